//! Hands derivations to the kernel, each term and each step once.

use super::{Engine, StepId};
use crate::kernel;
use crate::term::{Term, View, mix, spread};
use crate::theory::Theory;

use hashbrown::HashTable;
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

#[cold]
fn outside_core(what: &str) -> Refusal {
    Refusal { message: format!("{what} is not in the core theory") }
}

fn no_kernel() -> Refusal {
    outside_core("this derivation")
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
    /// The same, by rule and values. The search often makes one step twice.
    index: HashTable<(u32, StepId)>,
    /// What is being handed over.
    args: Vec<kernel::Term>,
    cited: Vec<kernel::Step>,
}

impl Certifier {
    pub fn new(core: Option<Arc<kernel::Theory>>) -> Self {
        let checker = core.map(kernel::Checker::new);
        Certifier {
            checker,
            terms: vec![],
            steps: vec![],
            checked: vec![],
            index: HashTable::new(),
            args: vec![],
            cited: vec![],
        }
    }

    pub fn clear(&mut self) {
        self.checker.iter_mut().for_each(kernel::Checker::clear);
        self.terms.clear();
        self.steps.clear();
        if self.index.capacity() > 8 * self.checked.len().max(1024) {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.checked.clear();
        self.args.clear();
        self.cited.clear();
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
        let theorem =
            self.certifier.checker.as_ref().ok_or_else(no_kernel)?.theorem(checked, claim)?;
        self.charge_kernel();
        Ok(Derived { judgment, step, _theorem: theorem })
    }

    /// The steps that the kernel has checked since the engine was last cleared.
    pub fn checked_steps(&self) -> &[StepId] {
        &self.certifier.checked
    }

    #[inline(always)]
    fn kernel_term(&mut self, term: Term) -> Result<kernel::Term, Refusal> {
        match self.certifier.terms[term.index()] {
            Some(known) => Ok(known),
            None => self.nested(|engine| engine.translate(term)),
        }
    }

    fn translate(&mut self, term: Term) -> Result<kernel::Term, Refusal> {
        let first = self.certifier.args.len();
        for index in 0..self.store.args(term).len() {
            let arg = self.kernel_term(self.store.arg(term, index))?;
            self.certifier.args.push(arg);
        }
        let (names, Certifier { checker, args, .. }) = (&self.program.kernel, &mut self.certifier);
        let checker = checker.as_mut().ok_or_else(no_kernel)?;
        let sort =
            || names.sorts[self.store.sort(term).index()].ok_or_else(|| outside_core("a sort"));
        let made = match self.store.view(term) {
            View::Apply(op, _) => checker.apply(
                names.ops[op.index()].ok_or_else(|| outside_core("a form"))?,
                &args[first..],
            ),
            View::Name(spelling) => checker.name(sort()?, spelling),
            View::Integer(value) => checker.integer(sort()?, value),
            View::String(text) => checker.string(sort()?, text),
            View::Meta(_) => return Err(outside_core("an unknown")),
        }?;
        args.truncate(first);
        self.certifier.terms[term.index()] = Some(made);
        Ok(made)
    }

    #[inline(always)]
    fn kernel_step(&mut self, id: StepId) -> Result<kernel::Step, Refusal> {
        match self.certifier.steps.get(id.index()) {
            Some(Some(known)) => Ok(*known),
            Some(None) => self.nested(|engine| engine.check(id)),
            None => Err(outside_core("an assumption")),
        }
    }

    /// A checked step that the kernel could not tell from this one, whose premises are checked.
    #[inline]
    fn checked_twin(&self, id: StepId, hash: u32) -> Option<kernel::Step> {
        let steps = &self.certifier.steps;
        let is_twin = |&(known, other): &(u32, StepId)| {
            known == hash && {
                let (own, other) = (self.proofs.get(id), self.proofs.get(other));
                let premise = |cited: &StepId| steps[cited.index()];
                (own.rule, own.values) == (other.rule, other.values)
                    && own.cited.iter().map(premise).eq(other.cited.iter().map(premise))
            }
        };
        steps[self.certifier.index.find(spread(hash), is_twin)?.1.index()]
    }

    fn check(&mut self, id: StepId) -> Result<kernel::Step, Refusal> {
        let (rule, values, cited) = self.proofs.places(id);
        let firsts = (self.certifier.args.len(), self.certifier.cited.len());
        for place in cited {
            let step = self.kernel_step(self.proofs.cited_at(place))?;
            self.certifier.cited.push(step);
        }
        let hash = values
            .clone()
            .fold(mix(1, rule as u32), |hash, at| mix(hash, self.proofs.value_at(at).0));
        if let Some(step) = self.checked_twin(id, hash) {
            self.certifier.cited.truncate(firsts.1);
            self.certifier.steps[id.index()] = Some(step);
            return Ok(step);
        }
        for place in values {
            let value = self.kernel_term(self.proofs.value_at(place))?;
            self.certifier.args.push(value);
        }
        let rule = self.program.kernel.rules[rule].ok_or_else(|| outside_core("a search aid"))?;
        let Certifier { checker, args, cited, steps, checked, index, .. } = &mut self.certifier;
        let checker = checker.as_mut().ok_or_else(no_kernel)?;
        let step = checker.step(rule, &args[firsts.0..], &cited[firsts.1..])?;
        args.truncate(firsts.0);
        cited.truncate(firsts.1);
        steps[id.index()] = Some(step);
        checked.push(id);
        index.insert_unique(spread(hash), (hash, id), |old| spread(old.0));
        Ok(step)
    }
}
