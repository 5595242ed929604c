//! The trusted checker: it reads a core theory, and accepts or rejects derivations in it.
//!
//! It does no search and uses nothing but `std`. Only this file makes a [`Step`] or a [`Theorem`].
//! The refuter shares its readers, arithmetic and printer. The formats are in `docs/formats.md`.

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

pub(crate) use theory::{JUDGMENT, Kind, Op, look_up};
pub(crate) use {check::compute, check::is_ordered, error::Result, error::ensure, error::error};
pub(crate) use {rule::Condition, rule::Pattern, rule::Rule, show::show, words::Words};
pub(crate) use {store::Head, store::integer, store::integer_words, words::read_lines};

use std::sync::atomic::{AtomicU32, Ordering};
use std::{collections::HashMap, io::BufRead, sync::Arc};
use store::{Free, Id, Store};

/// A sort of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SortId(pub(crate) u32);

/// A constructor or judgment form of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OpId(pub(crate) u32);

/// A rule of one [`Theory`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleId(pub(crate) u32);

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
}

impl Checker {
    /// A checker that holds no terms.
    pub fn new(theory: Arc<Theory>) -> Self {
        let mut checker = Self { theory, store: Store::default(), era: 0 };
        checker.clear();
        checker
    }

    /// Forgets every term, step and theorem. Using one afterwards is an error.
    pub fn clear(&mut self) {
        static NEXT_ERA: AtomicU32 = AtomicU32::new(0);
        self.era = NEXT_ERA.fetch_add(1, Ordering::Relaxed);
        self.store.clear();
    }

    /// The free name with this spelling.
    pub fn name(&mut self, sort: SortId, spelling: &str) -> Result<Term> {
        self.leaf(sort, Kind::Names, spelling.chars().map(u32::from))
    }

    /// An integer literal.
    pub fn integer(&mut self, sort: SortId, value: i64) -> Result<Term> {
        self.leaf(sort, Kind::Integers, integer_words(value).into_iter())
    }

    /// A string literal.
    pub fn string(&mut self, sort: SortId, text: &str) -> Result<Term> {
        self.leaf(sort, Kind::Strings, text.chars().map(u32::from))
    }

    /// Applies a constructor or judgment form. Its binders capture the names that they declare.
    pub fn apply(&mut self, op: OpId, args: &[Term]) -> Result<Term> {
        let form = self.theory.ops.get(op.0 as usize).ok_or_else(foreign)?;
        let (wanted, given) = (form.args.len(), args.len());
        ensure!(wanted == given, Arity, "{} takes {wanted} arguments, not {given}", form.name);
        self.store.begin();
        for (&arg, &sort) in args.iter().zip(&form.args) {
            self.store.stack.push(self.sorted(arg, sort, &form.name)?);
        }
        Ok(Term { id: self.store.apply(&self.theory, op, 0)?, era: self.era })
    }

    /// Checks one use of a rule, given a term for each variable and a step for each premise.
    pub fn step(&mut self, rule: RuleId, values: &[Term], premises: &[Step]) -> Result<Step> {
        self.conditions(rule, values)?;
        let rule = &self.theory.rules[rule.0 as usize];
        let (name, wanted, given) = (&rule.name, rule.premises.len(), premises.len());
        ensure!(wanted == given, Arity, "rule {name} has {wanted} premises, not {given}");
        for (number, (pattern, cited)) in (1..).zip(rule.premises.iter().zip(premises)) {
            let fits = self.store.matches(&self.theory, pattern, self.own(cited.0)?)?;
            ensure!(fits, Premise, "premise {number} of rule {name} is not what its step derives");
        }
        Ok(Step(Term { id: self.store.build(&self.theory, &rule.conclusion)?, era: self.era }))
    }

    /// Checks the side conditions of a rule or a [part](Theory::parts), given its variables' terms.
    pub fn conditions(&mut self, rule: RuleId, values: &[Term]) -> Result<()> {
        let rule = self.theory.rules.get(rule.0 as usize).ok_or_else(foreign)?;
        let (name, wanted, given) = (&rule.name, rule.variables.len(), values.len());
        ensure!(wanted == given, Arity, "rule {name} has {wanted} variables, not {given}");
        self.store.begin();
        for (&value, &sort) in values.iter().zip(&rule.variables) {
            self.store.stack.push(self.sorted(value, sort, name)?);
        }
        for (condition, text) in &rule.conditions {
            let holds = self.store.holds(&self.theory, condition)?;
            ensure!(holds, Condition, "the condition `{text}` of rule {name} does not hold");
        }
        Ok(())
    }

    /// Checks that a step concludes exactly the claim.
    pub fn theorem(&self, step: Step, claim: Term) -> Result<Theorem> {
        ensure!(self.own(step.0)? == self.own(claim)?, Claim, "the step derives something else");
        Ok(Theorem(claim))
    }

    /// Prints a theorem as an s-expression. Bound names are `#0`, `#1`, `#1.1` and so on.
    pub fn show(&self, theorem: Theorem) -> Result<String> {
        let view = |id| Ok((self.store.node(id).head, self.store.words(id)));
        show(&self.theory, self.own(theorem.0)?, view)
    }

    /// Clears the checker, checks every step of a certificate, and returns its claims.
    pub fn read_certificate(&mut self, input: impl BufRead) -> Result<Vec<Theorem>> {
        self.clear();
        certificate::read(self, input)
    }

    fn leaf(&mut self, sort: SortId, kind: Kind, data: impl Iterator<Item = u32>) -> Result<Term> {
        self.theory.sorts.get(sort.0 as usize).ok_or_else(foreign)?;
        self.theory.expect_kind(sort, kind)?;
        let head = if kind == Kind::Names { Head::Name(sort) } else { Head::Literal(sort) };
        self.store.begin();
        Ok(Term { id: self.store.leaf(head, data)?, era: self.era })
    }

    fn own(&self, term: Term) -> Result<Id> {
        let held = term.era == self.era && (term.id as usize) < self.store.nodes.len();
        if held { Ok(term.id) } else { Err(foreign()) }
    }

    #[inline(always)]
    fn sorted(&self, term: Term, sort: SortId, user: &str) -> Result<Id> {
        let id = self.own(term)?;
        self.theory.expect_sort(self.store.sort(&self.theory, id), sort, user).map(|()| id)
    }
}

fn foreign() -> Error {
    error!(Foreign, "a handle is from another checker or theory, or was cleared")
}
