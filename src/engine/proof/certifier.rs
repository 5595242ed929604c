//! Hands derivations to the kernel, each term and each step once.

use super::steps::{Proofs, StepId};
use crate::engine::outcome::Refusal;
use crate::engine::recursion::Recursive;
use crate::kernel;
use crate::term::{Store, Term, View, mix, spread};
use crate::theory::Theory;
use hashbrown::HashTable;

/// What the kernel calls a theory's sorts, operators and rules. It knows none that serve aids only.
pub(in crate::engine) struct KernelNames {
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

impl From<kernel::Error> for Refusal {
    fn from(error: kernel::Error) -> Self {
        Refusal { message: error.to_string() }
    }
}

#[cold]
fn outside_core(what: &str) -> Refusal {
    Refusal { message: format!("{what} is not in the core theory") }
}

/// A judgment that the kernel has checked. Only the [`Certifier`] makes one.
#[derive(Clone, Copy)]
pub(crate) struct Derived {
    judgment: Term,
    step: StepId,
    _theorem: kernel::Theorem,
}

impl Derived {
    pub fn judgment(self) -> Term {
        self.judgment
    }

    pub fn step(self) -> StepId {
        self.step
    }
}

pub(in crate::engine) struct Certifier<'p> {
    names: &'p KernelNames,
    checker: kernel::Checker,
    /// What the kernel has made of each term and each step.
    terms: Vec<Option<kernel::Term>>,
    steps: Vec<Option<kernel::Step>>,
    /// The steps that it has checked, in that order.
    checked: Vec<StepId>,
    /// The same, by rule and values. The search often makes one step twice.
    index: HashTable<(u32, StepId)>,
    /// Stacks of what is being handed over.
    args: Vec<kernel::Term>,
    cited: Vec<kernel::Step>,
    nesting: u32,
}

impl Recursive for Certifier<'_> {
    #[inline(always)]
    fn nesting(&mut self) -> &mut u32 {
        &mut self.nesting
    }
}

impl<'p> Certifier<'p> {
    pub fn new(theory: &Theory, names: &'p KernelNames) -> Self {
        Certifier {
            names,
            checker: kernel::Checker::new(
                theory.kernel.clone().expect("loading gives a theory its core"),
            ),
            terms: vec![],
            steps: vec![],
            checked: vec![],
            index: HashTable::new(),
            args: vec![],
            cited: vec![],
            nesting: 0,
        }
    }

    pub fn clear(&mut self) {
        self.checker.clear();
        self.terms.clear();
        self.steps.clear();
        // Clearing costs the table's capacity, so one large use must not tax all later ones.
        if self.index.capacity() > 8 * self.checked.len().max(1024) {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.checked.clear();
        self.args.clear();
        self.cited.clear();
    }

    pub fn checked_steps(&self) -> &[StepId] {
        &self.checked
    }

    /// Has the kernel check that a step, with all that it rests on, derives exactly this judgment.
    pub fn certify(
        &mut self,
        store: &Store,
        proofs: &Proofs,
        step: StepId,
        judgment: Term,
    ) -> Result<Derived, Refusal> {
        self.make_room(store);
        self.steps.resize(proofs.count(), None);
        let checked = self.step(store, proofs, step)?;
        let claim = self.term(store, judgment)?;
        Ok(Derived { judgment, step, _theorem: self.checker.theorem(checked, claim)? })
    }

    fn make_room(&mut self, store: &Store) {
        let is_first = self.terms.is_empty();
        self.terms.resize(store.count(), None);
        // The kernel skips a term whose free names are all older than the one that it looks for,
        // so the names that nothing binds go first.
        for &name in store.constant_names().iter().take_while(|_| is_first) {
            self.term(store, name).ok();
        }
    }

    #[inline(always)]
    fn term(&mut self, store: &Store, term: Term) -> Result<kernel::Term, Refusal> {
        match self.terms[term.index()] {
            Some(known) => Ok(known),
            None => self.nested(|certifier| certifier.translate(store, term)),
        }
    }

    fn translate(&mut self, store: &Store, term: Term) -> Result<kernel::Term, Refusal> {
        let first = self.args.len();
        for &arg in store.args(term) {
            let arg = self.term(store, arg)?;
            self.args.push(arg);
        }
        let names = self.names;
        let sort = || names.sorts[store.sort(term).index()].ok_or_else(|| outside_core("a sort"));
        let made = match store.view(term) {
            View::Apply(op, _) => {
                let op = names.ops[op.index()].ok_or_else(|| outside_core("a form"))?;
                self.checker.apply(op, &self.args[first..])
            }
            View::Name(spelling) => self.checker.name(sort()?, spelling),
            View::Integer(value) => self.checker.integer(sort()?, value),
            View::String(text) => self.checker.string(sort()?, text),
            View::Meta(_) => return Err(outside_core("an unknown")),
        }?;
        self.args.truncate(first);
        self.terms[term.index()] = Some(made);
        Ok(made)
    }

    #[inline(always)]
    fn step(
        &mut self,
        store: &Store,
        proofs: &Proofs,
        id: StepId,
    ) -> Result<kernel::Step, Refusal> {
        match self.steps.get(id.index()) {
            Some(Some(known)) => Ok(*known),
            Some(None) => self.nested(|certifier| certifier.check(store, proofs, id)),
            None => Err(outside_core("an assumption")),
        }
    }

    /// A checked step that the kernel could not tell from this one, whose premises are checked.
    #[inline]
    fn checked_twin(&self, proofs: &Proofs, id: StepId, hash: u32) -> Option<kernel::Step> {
        let is_twin = |&(known, other): &(u32, StepId)| {
            known == hash && {
                let (own, other) = (proofs.get(id), proofs.get(other));
                let premise = |cited: &StepId| self.steps[cited.index()];
                (own.rule, own.values) == (other.rule, other.values)
                    && own.cited.iter().map(premise).eq(other.cited.iter().map(premise))
            }
        };
        self.steps[self.index.find(spread(hash), is_twin)?.1.index()]
    }

    fn check(
        &mut self,
        store: &Store,
        proofs: &Proofs,
        id: StepId,
    ) -> Result<kernel::Step, Refusal> {
        let (own, first_arg, first_cited) = (proofs.get(id), self.args.len(), self.cited.len());
        for &cited in own.cited {
            let step = self.step(store, proofs, cited)?;
            self.cited.push(step);
        }
        let hash = own.values.iter().fold(mix(1, own.rule as u32), |hash, it| mix(hash, it.0));
        let step = match self.checked_twin(proofs, id, hash) {
            Some(twin) => twin,
            None => {
                for &value in own.values {
                    let value = self.term(store, value)?;
                    self.args.push(value);
                }
                let rule =
                    self.names.rules[own.rule].ok_or_else(|| outside_core("a search aid"))?;
                let step =
                    self.checker.step(rule, &self.args[first_arg..], &self.cited[first_cited..])?;
                self.checked.push(id);
                self.index.insert_unique(spread(hash), (hash, id), |old| spread(old.0));
                step
            }
        };
        self.args.truncate(first_arg);
        self.cited.truncate(first_cited);
        self.steps[id.index()] = Some(step);
        Ok(step)
    }
}
