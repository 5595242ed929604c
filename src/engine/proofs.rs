//! Finished derivations, as steps that cite earlier ones. Nothing here has been checked yet.

use super::Engine;
use super::heap::{Value, blank};
use super::solve::{Frame, Link};
use crate::logic::instantiate_atom;
use crate::term::{Store, Term};
use crate::theory::{RuleId, Theory};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StepId(pub(super) u32);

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

    pub(super) fn clear(&mut self) {
        self.steps.clear();
        self.values.clear();
        self.cited.clear();
    }

    pub fn add(&mut self, step: Step) -> StepId {
        self.push(step.rule, step.values.iter().copied(), step.cited.iter().copied())
    }

    #[inline]
    pub(super) fn push(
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
        let (rule, values, cited) = self.places(id);
        Step { rule, values: &self.values[values], cited: &self.cited[cited] }
    }

    #[inline]
    pub fn rule(&self, id: StepId) -> RuleId {
        self.steps[id.index()][0] as usize
    }

    /// A step's rule, and the places of its values and of its citations.
    #[inline]
    pub(super) fn places(&self, id: StepId) -> (RuleId, Range<usize>, Range<usize>) {
        let before = id.index().checked_sub(1).map_or([0; 3], |before| self.steps[before]);
        let [rule, values, cited] = self.steps[id.index()].map(|each| each as usize);
        (rule, before[1] as usize..values, before[2] as usize..cited)
    }

    #[inline]
    pub(super) fn value_at(&self, place: usize) -> Term {
        self.values[place]
    }

    #[inline]
    pub(super) fn cited_at(&self, place: usize) -> StepId {
        self.cited[place]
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

impl Engine<'_> {
    /// Turns what a link leads to into steps. No condition may still be waiting in it.
    #[inline]
    pub(super) fn seal(&mut self, link: u32) -> Option<StepId> {
        match self.link(link) {
            Link::Step(step) => Some(step),
            Link::Frame(frame) => self.nested(|engine| engine.seal_frame(frame)),
            Link::Join(args) => self.seal_join(args),
        }
    }

    fn seal_frame(&mut self, frame: Frame) -> Option<StepId> {
        let Some(rule) = frame.rule(&self.cells) else { return self.seal(frame.link(0)) };
        let mut cited = blank(self.program.citations[rule], StepId::ASSUMED);
        for (index, step) in cited.iter_mut().enumerate() {
            *step = self.seal(frame.link(index))?;
        }
        let base = frame.base(&self.cells);
        let mut values = blank(self.program.theory.rules[rule].variables.len(), Term(0));
        for (index, value) in values.iter_mut().enumerate() {
            *value = self.complete(Value::variable(base + index))?;
        }
        Some(self.proofs.add(Step { rule, values: &values, cited: &cited }))
    }
}
