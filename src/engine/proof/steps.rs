//! Finished derivations, as steps that cite earlier ones. Nothing here has been checked yet.

use crate::logic::{RuleId, instantiate_atom};
use crate::term::{Store, Term};
use crate::theory::Theory;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(in crate::engine) u32);

impl StepId {
    /// Stands for the derivation of a premise that is taken on trust. The kernel refuses it.
    pub const ASSUMED: StepId = StepId(u32::MAX >> 1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One use of a rule.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub rule: RuleId,
    /// A term for each of the rule's variables.
    pub values: &'a [Term],
    /// A step for each of its premises that is a judgment, in order.
    pub cited: &'a [StepId],
}

#[derive(Default)]
pub(crate) struct Proofs {
    /// Each step's rule, and where its values and its citations end.
    steps: Vec<[u32; 3]>,
    values: Vec<Term>,
    cited: Vec<StepId>,
}

impl Proofs {
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.steps.clear();
        self.values.clear();
        self.cited.clear();
    }

    #[inline]
    pub(in crate::engine) fn push(
        &mut self,
        rule: RuleId,
        values: impl IntoIterator<Item = Term>,
        cited: impl IntoIterator<Item = StepId>,
    ) -> StepId {
        self.values.extend(values);
        self.cited.extend(cited);
        self.steps.push([rule, self.values.len(), self.cited.len()].map(|each| each as u32));
        StepId(self.steps.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, id: StepId) -> Step<'_> {
        let before = id.index().checked_sub(1).map_or([0; 3], |before| self.steps[before]);
        let [rule, values, cited] = self.steps[id.index()].map(|each| each as usize);
        let (values, cited) = (before[1] as usize..values, before[2] as usize..cited);
        Step { rule, values: &self.values[values], cited: &self.cited[cited] }
    }

    #[inline]
    pub fn rule(&self, id: StepId) -> RuleId {
        self.steps[id.index()][0] as usize
    }

    pub fn conclusion(&self, theory: &Theory, store: &mut Store, id: StepId) -> Term {
        let step = self.get(id);
        instantiate_atom(store, &theory.rules[step.rule].conclusion, step.values)
    }

    /// The steps that these rest on, themselves included, each once and after those that it cites.
    pub fn support(&self, roots: &[StepId]) -> Vec<StepId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut found, mut pending) = (Vec::new(), Vec::new());
        pending.extend(roots.iter().rev().map(|&root| (root, false)));
        while let Some((id, is_finished)) = pending.pop() {
            if is_finished {
                found.push(id);
            } else if id != StepId::ASSUMED && seen.insert(id) {
                pending.push((id, true));
                pending.extend(self.get(id).cited.iter().rev().map(|&cited| (cited, false)));
            }
        }
        found
    }
}
