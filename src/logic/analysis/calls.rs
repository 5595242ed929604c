//! The call graph: which relations a relation's rules can lead to.

pub(crate) struct CallGraph {
    /// For each relation, whether one premise or more lead from it to each other.
    reaches: Vec<Vec<bool>>,
}

impl CallGraph {
    /// `callees` has, for each relation, those that its premises mention.
    pub fn new(callees: &[Vec<usize>]) -> Self {
        let from = |start: &Vec<usize>| {
            let (mut reached, mut pending) = (vec![false; callees.len()], start.clone());
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut reached[next], true) {
                    pending.extend(&callees[next]);
                }
            }
            reached
        };
        CallGraph { reaches: callees.iter().map(from).collect() }
    }

    #[inline]
    pub fn reaches(&self, from: usize, to: usize) -> bool {
        self.reaches[from][to]
    }

    pub fn is_recursive(&self, relation: usize) -> bool {
        self.reaches(relation, relation)
    }

    /// Whether a premise of `caller` that mentions `callee` can lead back to `caller`.
    pub fn leads_back(&self, caller: usize, callee: usize) -> bool {
        callee == caller || self.reaches(callee, caller)
    }

    /// The relations that one premise or more lead to.
    pub fn below(&self, from: usize) -> impl Iterator<Item = usize> {
        (0..self.reaches.len()).filter(move |&to| self.reaches(from, to))
    }

    /// A relation, and then those below it.
    pub fn closure(&self, from: usize) -> impl Iterator<Item = usize> {
        std::iter::once(from).chain(self.below(from).filter(move |&to| to != from))
    }
}
