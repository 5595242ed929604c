//! Hands derivations to the kernel, each term and each step once.

use super::{Engine, StepId};
use crate::kernel;
use crate::term::{Term, View, recurse};
use crate::theory::Theory;
use smallvec::SmallVec;
use std::sync::Arc;

/// What the kernel calls a theory's sorts, operators and rules. It knows none that serve aids only.
pub(super) struct KernelNames {
    sorts: Vec<Option<kernel::SortId>>,
    ops: Vec<Option<kernel::OpId>>,
    rules: Vec<Option<kernel::RuleId>>,
}

impl KernelNames {
    pub fn new(theory: &Theory) -> Self {
        let (core, signature) = (theory.kernel.as_deref(), &theory.signature);
        KernelNames {
            sorts: signature.sorts.iter().map(|sort| core?.sort(&sort.name)).collect(),
            ops: signature.ops.iter().map(|op| core?.op(&op.name)).collect(),
            rules: theory.rules.iter().map(|rule| core?.rule(&rule.name)).collect(),
        }
    }
}

/// Why the kernel did not accept a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub message: String,
}

impl From<kernel::Error> for Refusal {
    fn from(error: kernel::Error) -> Self {
        Refusal { message: error.to_string() }
    }
}

fn outside_core(what: &str) -> Refusal {
    Refusal { message: format!("{what} is not in the core theory") }
}

/// A judgment that the kernel has checked. Only [`Engine::certify`] makes one.
#[derive(Clone, Copy)]
pub(crate) struct Derived {
    pub judgment: Term,
    pub step: StepId,
    _theorem: kernel::Theorem,
}

pub(super) struct Certifier {
    checker: Option<kernel::Checker>,
    terms: Vec<Option<kernel::Term>>,
    steps: Vec<Option<kernel::Step>>,
    /// The steps that the kernel has checked, in that order.
    pub checked: Vec<StepId>,
}

impl Certifier {
    pub fn new(core: Option<Arc<kernel::Theory>>) -> Self {
        let checker = core.map(kernel::Checker::new);
        Certifier { checker, terms: vec![], steps: vec![], checked: vec![] }
    }

    pub fn clear(&mut self) {
        self.checker.iter_mut().for_each(kernel::Checker::clear);
        self.terms.clear();
        self.steps.clear();
        self.checked.clear();
    }

    fn checker(&mut self) -> Result<&mut kernel::Checker, Refusal> {
        self.checker.as_mut().ok_or_else(|| outside_core("this derivation"))
    }
}

impl Engine<'_> {
    /// Has the kernel check that a step, with all that it rests on, derives exactly this judgment.
    pub fn certify(&mut self, step: StepId, judgment: Term) -> Result<Derived, Refusal> {
        let is_first = self.certifier.terms.is_empty();
        self.certifier.terms.resize(self.store.count(), None);
        self.certifier.steps.resize(self.proofs.count(), None);
        self.pause_profile();
        // The kernel skips a term whose free names are all older than the one that it looks for.
        for index in 0..if is_first { self.store.constant_names().len() } else { 0 } {
            self.kernel_term(self.store.constant_names()[index]).ok();
        }
        let checked = self.kernel_step(step)?;
        let claim = self.kernel_term(judgment)?;
        let theorem = self.certifier.checker()?.theorem(checked, claim)?;
        self.charge_kernel();
        Ok(Derived { judgment, step, _theorem: theorem })
    }

    /// The steps that the kernel has checked since the engine was last cleared.
    pub fn checked_steps(&self) -> &[StepId] {
        &self.certifier.checked
    }

    #[inline]
    fn kernel_term(&mut self, term: Term) -> Result<kernel::Term, Refusal> {
        match self.certifier.terms[term.index()] {
            Some(known) => Ok(known),
            None => recurse(|| self.translate(term)),
        }
    }

    fn translate(&mut self, term: Term) -> Result<kernel::Term, Refusal> {
        let mut args = SmallVec::<[kernel::Term; 8]>::new();
        for index in 0..self.store.args(term).len() {
            args.push(self.kernel_term(self.store.arg(term, index))?);
        }
        let (names, checker) = (&self.program.kernel, self.certifier.checker()?);
        let sort =
            || names.sorts[self.store.sort(term).index()].ok_or_else(|| outside_core("a sort"));
        let made = match self.store.view(term) {
            View::Apply(op, _) => {
                checker.apply(names.ops[op.index()].ok_or_else(|| outside_core("a form"))?, &args)
            }
            View::Name(spelling) => checker.name(sort()?, spelling),
            View::Integer(value) => checker.integer(sort()?, value),
            View::String(text) => checker.string(sort()?, text),
            View::Meta(_) => return Err(outside_core("an unknown")),
        }?;
        self.certifier.terms[term.index()] = Some(made);
        Ok(made)
    }

    #[inline]
    fn kernel_step(&mut self, id: StepId) -> Result<kernel::Step, Refusal> {
        match self.certifier.steps.get(id.index()) {
            Some(Some(known)) => Ok(*known),
            Some(None) => recurse(|| self.check(id)),
            None => Err(outside_core("an assumption")),
        }
    }

    fn check(&mut self, id: StepId) -> Result<kernel::Step, Refusal> {
        let mut cited = SmallVec::<[kernel::Step; 8]>::new();
        for index in 0..self.proofs.get(id).cited.len() {
            cited.push(self.kernel_step(self.proofs.get(id).cited[index])?);
        }
        let mut values = SmallVec::<[kernel::Term; 16]>::new();
        let own = SmallVec::<[Term; 16]>::from_slice(self.proofs.get(id).values);
        for value in own {
            values.push(self.kernel_term(value)?);
        }
        let rule = self.program.kernel.rules[self.proofs.get(id).rule];
        let rule = rule.ok_or_else(|| outside_core("a search aid"))?;
        let step = self.certifier.checker()?.step(rule, &values, &cited)?;
        self.certifier.steps[id.index()] = Some(step);
        self.certifier.checked.push(id);
        Ok(step)
    }
}
