//! Writes derivations as a certificate for the kernel.

use super::certifier::Derived;
use super::steps::{Proofs, StepId};
use crate::kernel::quote;
use crate::term::{Store, Term, View};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};

/// A certificate that claims these judgments.
pub(crate) fn certificate_text(
    theory: &Theory,
    store: &Store,
    proofs: &Proofs,
    claims: &[Derived],
) -> String {
    let mut writer = Writer { store, numbers: FxHashMap::default(), out: String::new() };
    writer.certificate(theory, proofs, claims).expect("a string takes every write");
    writer.out
}

struct Writer<'a> {
    store: &'a Store,
    /// The terms that have been written.
    numbers: FxHashMap<Term, usize>,
    out: String,
}

impl Writer<'_> {
    fn certificate(&mut self, theory: &Theory, proofs: &Proofs, claims: &[Derived]) -> fmt::Result {
        writeln!(self.out, "gavel-certificate 1")?;
        let steps = proofs.support(&claims.iter().map(|claim| claim.step()).collect::<Vec<_>>());
        let values = steps.iter().flat_map(|&step| proofs.get(step).values.iter().copied());
        for term in values.chain(claims.iter().map(|claim| claim.judgment())) {
            self.term_with_parts(term)?;
        }
        let (out, terms) = (&mut self.out, &self.numbers);
        let numbers: FxHashMap<StepId, usize> = steps.iter().copied().zip(0..).collect();
        for (number, &id) in steps.iter().enumerate() {
            let step = proofs.get(id);
            write!(out, "step {number} {}", quote(&theory.rules[step.rule].name))?;
            step.values.iter().try_for_each(|value| write!(out, " {}", terms[value]))?;
            write!(out, "{}", if step.cited.is_empty() { "" } else { " from" })?;
            step.cited.iter().try_for_each(|cited| write!(out, " {}", numbers[cited]))?;
            writeln!(out)?;
        }
        for claim in claims {
            writeln!(out, "claim {} {}", numbers[&claim.step()], terms[&claim.judgment()])?;
        }
        writeln!(out, "end")
    }

    fn term_with_parts(&mut self, root: Term) -> fmt::Result {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let height = pending.len();
            if !self.numbers.contains_key(&term) {
                let args = self.store.args(term).iter().rev();
                pending.extend(args.filter(|arg| !self.numbers.contains_key(arg)));
                if pending.len() > height {
                    continue;
                }
                self.term(term)?;
            }
            pending.pop();
        }
        Ok(())
    }

    /// Writes a term whose arguments have been written.
    fn term(&mut self, term: Term) -> fmt::Result {
        let (out, number, signature) = (&mut self.out, self.numbers.len(), self.store.signature());
        let sort = quote(&signature.sort(self.store.sort(term)).name);
        match self.store.view(term) {
            View::Apply(op, args) => {
                write!(out, "term {number} {}", quote(&signature.op(op).name))?;
                args.iter().try_for_each(|arg| write!(out, " {}", self.numbers[arg]))?;
                writeln!(out)?;
            }
            View::Name(name) | View::Meta(name) => {
                writeln!(out, "name {number} {sort} {}", quote(name))?
            }
            View::Integer(value) => writeln!(out, "int {number} {sort} {value}")?,
            View::String(text) => writeln!(out, "string {number} {sort} {}", quote(text))?,
        }
        self.numbers.insert(term, number);
        Ok(())
    }
}
