//! Derivations as they were written, right or wrong.

use crate::source::{Place, Source};
use crate::term::Term;
use crate::theory::RuleId;
use std::ops::Range;
use std::sync::Arc;

/// An index into [`Tree::steps`].
pub(crate) type StepId = u32;

/// What a step gives as its reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Citation {
    Rule(u16),
    /// A name that no rule has.
    Unknown,
    Hole,
}

/// Offsets have 32 bits, because a file may hold millions of steps.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub judgment: Term,
    pub citation: Citation,
    pub(super) judgment_span: Range<u32>,
    /// The rule's name, or the `?`.
    pub(super) citation_span: Range<u32>,
    pub(super) premises: Range<u32>,
}

impl Step {
    pub fn rule(&self) -> Option<RuleId> {
        match self.citation {
            Citation::Rule(rule) => Some(rule.into()),
            Citation::Unknown | Citation::Hole => None,
        }
    }
}

/// The derivations of one file. It is flat, so that no depth can overflow the stack.
pub(crate) struct Tree {
    pub source: Arc<Source>,
    /// Each comes after its premises.
    pub steps: Vec<Step>,
    pub roots: Vec<StepId>,
    pub(super) premises: Vec<StepId>,
}

impl Tree {
    pub fn step(&self, id: StepId) -> &Step {
        &self.steps[id as usize]
    }

    pub fn premises(&self, id: StepId) -> &[StepId] {
        &self.premises[widen(&self.step(id).premises)]
    }

    pub fn judgment_place(&self, id: StepId) -> Place {
        Place::new(&self.source, widen(&self.step(id).judgment_span))
    }

    pub fn citation_place(&self, id: StepId) -> Place {
        Place::new(&self.source, widen(&self.step(id).citation_span))
    }

    /// The rule's name as it was written, or `?`.
    pub fn cited_name(&self, id: StepId) -> &str {
        &self.source.text[widen(&self.step(id).citation_span)]
    }
}

fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
