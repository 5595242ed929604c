//! Hash-consed terms that may hold unknowns. Bound names are indices, as in the kernel.

use super::*;

pub type Id = u32;

/// An index into [`Terms::shapes`]. `None` allows every term.
pub type Shape = Option<usize>;

/// Stands for any term of its sort and shape whose loose indices are all below `depth`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Unknown {
    pub number: u64,
    pub sort: SortId,
    pub depth: u32,
    pub shape: Shape,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Apply(OpId),
    /// A free name, an integer or a string, in the kernel's words.
    Constant(SortId, Rc<[u32]>),
    /// How many binders lie between it and its own, and which of that binder's names it is.
    Index(SortId, [u32; 2]),
    Unknown(Unknown),
    /// The `_` of `differ`.
    Wildcard,
    /// The operands of a condition, or the lines of a rule.
    Tuple,
}

pub struct Node {
    pub head: Head,
    pub args: Rc<[Id]>,
    pub sort: SortId,
    /// In every instance, each loose index is below this.
    pub loose: u32,
    /// A bit for each sort of names that an instance may have free. Sorts may share a bit.
    pub names: u64,
    pub has_unknown: bool,
}

/// What a rewrite does with a term: replace it, or go on in the arguments of this one.
pub enum Visit {
    Replace(Id),
    Enter(Id),
}

pub struct Terms<'t> {
    pub theory: &'t Theory,
    /// The constructors that each shape allows, with the shapes of their arguments. Every shape
    /// allows every leaf, and none lists a constructor that a substitution could replace.
    pub shapes: Vec<HashMap<OpId, Vec<Shape>>>,
    pub work: u64,
    nodes: Vec<Node>,
    ids: HashMap<(Head, Rc<[Id]>), Id>,
    /// For each sort, the [`Node::names`] of an unknown.
    names: Vec<u64>,
}

impl std::ops::Index<Id> for Terms<'_> {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl<'t> Terms<'t> {
    pub fn new(theory: &'t Theory, work: u64) -> Self {
        let mut holders = vec![Vec::new(); theory.sorts.len()];
        for op in &theory.ops {
            op.args.iter().for_each(|arg| holders[arg.0 as usize].push(op.sort.0 as usize));
        }
        let mut names = vec![0; holders.len()];
        let of_names = (0..names.len()).filter(|&sort| theory.sorts[sort].1 == Kind::Names);
        let mut pending: Vec<_> =
            of_names.zip(0..).map(|(sort, n)| (sort, 1 << (n % 64))).collect();
        while let Some((sort, bit)) = pending.pop() {
            if names[sort] & bit == 0 {
                names[sort] |= bit;
                pending.extend(holders[sort].iter().map(|&holder| (holder, bit)));
            }
        }
        Terms { theory, shapes: Vec::new(), work, nodes: Vec::new(), ids: HashMap::new(), names }
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        ensure!(self.work >= work as u64, Limit, "too much work for an input of this length");
        self.work -= work as u64;
        Ok(())
    }

    pub fn make(&mut self, head: Head, args: &[Id]) -> Result<Id> {
        self.spend(4 + args.len())?;
        let key = (head, Rc::from(args));
        if let Some(&id) = self.ids.get(&key) {
            return Ok(id);
        }
        ensure!(self.nodes.len() < limits::TERMS, Limit, "the terms do not fit in the refuter");
        let (sort, mut loose, mut names) = match key.0 {
            Head::Apply(op) => (self.theory.form(op).sort, 0, 0),
            Head::Constant(sort, _) => (sort, 0, self.names[sort.0 as usize]),
            Head::Index(sort, [depth, _]) => (sort, depth + 1, 0),
            Head::Unknown(it) => (it.sort, it.depth, self.names[it.sort.0 as usize]),
            Head::Wildcard | Head::Tuple => (JUDGMENT, 0, 0),
        };
        let mut has_unknown = matches!(key.0, Head::Unknown(_));
        for (at, &arg) in args.iter().enumerate() {
            loose = loose.max(self[arg].loose.saturating_sub(self.binders_over(&key.0, at)));
            (names, has_unknown) = (names | self[arg].names, has_unknown || self[arg].has_unknown);
        }
        let (id, (head, args)) = (self.nodes.len() as Id, key.clone());
        self.nodes.push(Node { head, args, sort, loose, names, has_unknown });
        self.ids.insert(key, id);
        Ok(id)
    }

    pub fn binders_over(&self, head: &Head, arg: usize) -> u32 {
        let Head::Apply(op) = head else { return 0 };
        self.theory.form(*op).covers[arg].len() as u32
    }

    pub fn pairs(&self, left: Id, right: Id) -> impl Iterator<Item = (Id, Id)> {
        self[left].args.iter().copied().zip(self[right].args.iter().copied())
    }

    pub fn unknown(&self, term: Id) -> Option<Unknown> {
        if let Head::Unknown(unknown) = self[term].head { Some(unknown) } else { None }
    }

    /// Whether every instance of this term is a free name, and so no index.
    pub fn is_name(&self, term: Id) -> bool {
        self.theory.kind(self[term].sort) == Kind::Names && self[term].loose == 0
    }

    /// The names and unknowns of a term that could be, or hold, a name of the same sort as `name`.
    pub fn rivals(&mut self, name: Id, term: Id) -> Result<Vec<Id>> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![term], HashSet::new());
        while let Some(term) = pending.pop() {
            self.spend(1)?;
            if self[term].names & self[name].names != 0 && seen.insert(term) {
                found.extend(self[term].args.is_empty().then_some(term));
                pending.extend(self[term].args.iter());
            }
        }
        Ok(found)
    }

    /// Rebuilds the parts of a term that `matters` picks. Each comes with its depth under binders.
    pub fn rewrite(
        &mut self,
        (root, depth): (Id, u32),
        matters: impl Fn(&Node, u32) -> bool,
        mut visit: impl FnMut(&mut Self, Id, u32) -> Result<Visit>,
    ) -> Result<Id> {
        let (mut pending, mut done) = (vec![(root, depth, None)], Vec::new());
        let mut memo = HashMap::new();
        while let Some((term, depth, entered)) = pending.pop() {
            self.spend(1)?;
            let result = if let Some(inner) = entered {
                let (node, first) = (&self[inner], done.len() - self[inner].args.len());
                let same = done[first..] == *node.args;
                let made = if same { inner } else { self.make(node.head.clone(), &done[first..])? };
                done.truncate(first);
                *memo.entry((term, depth)).or_insert(made)
            } else if !matters(&self[term], depth) {
                term
            } else if let Some(&known) = memo.get(&(term, depth)) {
                known
            } else {
                match visit(self, term, depth)? {
                    Visit::Replace(result) => *memo.entry((term, depth)).or_insert(result),
                    Visit::Enter(inner) => {
                        pending.push((term, depth, Some(inner)));
                        for (at, &arg) in self[inner].args.iter().enumerate().rev() {
                            let depth = deeper(depth, self.binders_over(&self[inner].head, at))?;
                            pending.push((arg, depth, None));
                        }
                        continue;
                    }
                }
            };
            done.push(result);
        }
        Ok(done[0])
    }

    /// Whether every instance of a term has a shape.
    pub fn has_shape(&mut self, term: Id, shape: Shape) -> Result<bool> {
        let (mut parts, mut shapes, mut seen) = (vec![(term, shape)], Vec::new(), HashSet::new());
        while let Some((term, shape)) = parts.pop() {
            self.spend(1)?;
            match (&self[term].head, shape) {
                (Head::Unknown(unknown), _) => shapes.push((unknown.shape, shape)),
                (Head::Apply(op), Some(shape)) => {
                    let Some(below) = self.shapes[shape].get(op) else { return Ok(false) };
                    parts.extend(self[term].args.iter().copied().zip(below.iter().copied()));
                }
                _ => {}
            }
        }
        // Terms are finite, so a pair of shapes that comes round again may be assumed.
        while let Some(pair) = shapes.pop() {
            self.spend(1)?;
            match pair {
                (None, Some(_)) => return Ok(false),
                (Some(inner), Some(outer)) if seen.insert(pair) => {
                    self.spend(self.shapes[inner].len())?;
                    for (op, args) in &self.shapes[inner] {
                        let Some(below) = self.shapes[outer].get(op) else { return Ok(false) };
                        shapes.extend(args.iter().copied().zip(below.iter().copied()));
                    }
                }
                _ => {}
            }
        }
        Ok(true)
    }
}

/// Adds to a depth, and keeps it far enough from the end of `u32` that one more cannot wrap.
pub fn deeper(depth: u32, more: u32) -> Result<u32> {
    let sum = depth.checked_add(more).filter(|&sum| sum < 1 << 30);
    sum.ok_or_else(|| error!(Limit, "binders nest too deep"))
}
