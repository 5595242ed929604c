//! Derivations, right or wrong, as callers hand them over.

use crate::term::{Store, Term};
use crate::theory::{RuleId, Theory};

/// What is wrong with a step, or with a file as a whole.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// Its line in the file.
    pub line: Option<usize>,
    pub message: String,
    pub notes: Vec<String>,
}

impl Fault {
    pub(super) fn headline(&self) -> String {
        self.line.map(|line| format!("Line {line}: ")).unwrap_or_default() + &self.message
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub judgment: Term,
    /// None for a hole, or a name that no rule has.
    pub rule: Option<RuleId>,
    /// The rule's name as the step gives it.
    pub label: String,
    /// A term for each of the rule's variables, or none at all if they are not known.
    pub values: Vec<Term>,
    /// Earlier steps. Several steps may cite one.
    pub premises: Vec<usize>,
    pub faults: Vec<Fault>,
}

/// Derivations in one calculus. They are flat, so that no depth can overflow the stack.
pub(crate) struct Tree<'t> {
    pub theory: &'t Theory,
    /// The store of every term in the steps.
    pub store: Store,
    pub steps: Vec<Step>,
    pub roots: Vec<usize>,
}

impl<'t> Tree<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        Self { theory, store: theory.new_store(), steps: vec![], roots: vec![] }
    }

    /// How many steps each has when it is written out, up to `u64::MAX`.
    pub(super) fn sizes(&self) -> Vec<u64> {
        let mut sizes: Vec<u64> = Vec::new();
        for step in &self.steps {
            sizes.push(step.premises.iter().map(|&it| sizes[it]).fold(1, u64::saturating_add));
        }
        sizes
    }

    pub fn size(&self) -> u64 {
        let sizes = self.sizes();
        self.roots.iter().map(|&root| sizes[root]).fold(0, u64::saturating_add)
    }
}
