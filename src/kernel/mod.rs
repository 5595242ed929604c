//! The trusted checker: it reads a core theory, and accepts or rejects derivations in it.
//!
//! It does no search and uses nothing but `std`. This file is its whole interface, and the only
//! place that makes a [`Step`] or a [`Theorem`]. The formats are in `docs/formats.md`.

mod binding;
mod certificate;
mod check;
mod error;
mod rule;
mod show;
mod store;
mod theory;
mod words;

pub use error::{Error, ErrorKind, limits};
pub use theory::Theory;
pub use words::quote;

use error::{Result, ensure};
use std::io::BufRead;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use store::{Head, Id, Store};
use theory::SortKind;

/// A sort of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(u32);

/// A constructor or judgment form of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OpId(u32);

/// A rule of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(u32);

/// A well-sorted term. Two terms of one checker are `==` exactly when they are α-equivalent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    id: Id,
    /// Tells it from the terms of other checkers, and from those made before a `clear`.
    era: u32,
}

/// A checked use of a rule, which later steps may cite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step(Term);

/// A claim that a checked step concludes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Theorem(Term);

impl Theorem {
    /// What was derived.
    pub fn judgment(self) -> Term {
        self.0
    }
}

/// Builds terms and checks steps under one theory.
pub struct Checker {
    theory: Arc<Theory>,
    store: Store,
    era: u32,
    /// The instantiation of the step being checked, kept for its capacity.
    values: Vec<Id>,
}

impl Checker {
    /// A checker that holds no terms.
    pub fn new(theory: Arc<Theory>) -> Self {
        Self { theory, store: Store::new(), era: next_era(), values: Vec::new() }
    }

    /// Forgets every term, step and theorem. Using one afterwards is an error.
    pub fn clear(&mut self) {
        self.store.clear();
        self.era = next_era();
    }

    /// The free name with this spelling.
    pub fn name(&mut self, sort: SortId, spelling: &str) -> Result<Term> {
        self.literal(sort, SortKind::Names, spelling.chars().map(u32::from))
    }

    /// An integer literal.
    pub fn integer(&mut self, sort: SortId, value: i64) -> Result<Term> {
        self.literal(sort, SortKind::Integers, store::integer_words(value))
    }

    /// A string literal.
    pub fn string(&mut self, sort: SortId, text: &str) -> Result<Term> {
        self.literal(sort, SortKind::Strings, text.chars().map(u32::from))
    }

    /// Applies a constructor or judgment form. Its binders capture the names that they declare.
    pub fn apply(&mut self, op: OpId, args: &[Term]) -> Result<Term> {
        let form = self.theory.ops.get(op.0 as usize).ok_or_else(foreign)?;
        let (wanted, given) = (form.args.len(), args.len());
        ensure!(wanted == given, Arity, "{} takes {wanted} arguments, not {given}", form.name);
        self.store.begin();
        for (&arg, &sort) in args.iter().zip(&form.args) {
            let id = self.sorted(arg, sort, &form.name)?;
            self.store.stack.push(id);
        }
        Ok(Term { id: self.store.apply(&self.theory, op, 0)?, era: self.era })
    }

    /// Checks one use of a rule, given a term for each variable and a step for each premise.
    pub fn step(&mut self, rule: RuleId, values: &[Term], premises: &[Step]) -> Result<Step> {
        let rule = self.theory.rules.get(rule.0 as usize).ok_or_else(foreign)?;
        let (name, wanted, given) = (&rule.name, rule.variables.len(), values.len());
        ensure!(wanted == given, Arity, "rule {name} has {wanted} variables, not {given}");
        let (wanted, given) = (rule.premises.len(), premises.len());
        ensure!(wanted == given, Arity, "rule {name} has {wanted} premises, not {given}");
        self.store.begin();
        self.values.clear();
        for (&value, &sort) in values.iter().zip(&rule.variables) {
            self.values.push(self.sorted(value, sort, name)?);
        }
        for (number, (pattern, cited)) in (1..).zip(rule.premises.iter().zip(premises)) {
            let cited = self.own(cited.0)?;
            let fits = self.store.matches(&self.theory, &self.values, pattern, cited)?;
            ensure!(fits, Premise, "premise {number} of rule {name} is not what its step derives");
        }
        for (condition, text) in &rule.conditions {
            let holds = self.store.holds(&self.theory, &self.values, condition)?;
            ensure!(holds, Condition, "the condition `{text}` of rule {name} does not hold");
        }
        let id = self.store.build(&self.theory, &self.values, &rule.conclusion)?;
        Ok(Step(Term { id, era: self.era }))
    }

    /// Checks that a step concludes exactly the claim.
    pub fn theorem(&self, step: Step, claim: Term) -> Result<Theorem> {
        ensure!(self.own(step.0)? == self.own(claim)?, Claim, "the step derives something else");
        Ok(Theorem(claim))
    }

    /// Prints a theorem as an s-expression. Bound names are `#0`, `#1`, `#1.1` and so on.
    pub fn show(&self, theorem: Theorem) -> Result<String> {
        show::show(&self.theory, &self.store, self.own(theorem.0)?)
    }

    /// Clears the checker, checks every step of a certificate, and returns its claims.
    pub fn read_certificate(&mut self, input: impl BufRead) -> Result<Vec<Theorem>> {
        self.clear();
        certificate::read(self, input)
    }

    fn literal(
        &mut self,
        sort: SortId,
        kind: SortKind,
        words: impl IntoIterator<Item = u32>,
    ) -> Result<Term> {
        let found = self.theory.sorts.get(sort.0 as usize).ok_or_else(foreign)?;
        ensure!(found.kind == kind, Sort, "{} is not a sort of {}", found.name, kind.plural());
        let head = if kind == SortKind::Names { Head::Name(sort) } else { Head::Literal(sort) };
        self.store.begin();
        Ok(Term { id: self.store.leaf(head, words)?, era: self.era })
    }

    fn own(&self, term: Term) -> Result<Id> {
        if term.era == self.era && self.store.has(term.id) { Ok(term.id) } else { Err(foreign()) }
    }

    #[inline]
    fn sorted(&self, term: Term, sort: SortId, user: &str) -> Result<Id> {
        let id = self.own(term)?;
        self.theory.expect_sort(self.store.sort(&self.theory, id), sort, user)?;
        Ok(id)
    }
}

fn next_era() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

#[cold]
fn foreign() -> Error {
    Error::new(ErrorKind::Foreign, "a handle is from another checker or theory, or was cleared")
}
