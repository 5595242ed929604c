//! The second trusted checker: it accepts or rejects a proof that a judgment has no derivation.
//!
//! The proof is a closed table: calls, each with answers that hold every derivable instance of it.
//! The refuter follows each rule through each call as the proof directs, and checks that every case
//! is impossible or ends in an answer. By induction on derivations the table is then right, so a
//! call with no answers has no derivable instance.
//!
//! It does no search, and uses nothing but `std` and the kernel's reader of theories. It never picks
//! a spelling for a bound name: that is an unknown, which may equal any name that the rule does not
//! keep it from. `docs/refutations.md` has the format and the argument.

mod binding;
pub(crate) mod case;
mod conditions;
pub(crate) mod read;
pub(crate) mod rule;
pub(crate) mod table;
pub(crate) mod term;

use crate::kernel::{
    self, Condition, Error, ErrorKind, JUDGMENT, Kind, Op, OpId, Pattern as Source,
};
use crate::kernel::{Result, Rule, RuleId, SortId, Theory, Words, ensure, error, quote};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::{io::BufRead, rc::Rc};
use term::{Head, Id, Shape, Terms, Unknown, Visit, deeper};
use {
    case::Case, case::Pattern, rule::Action, rule::Template, table::Call, table::Step, table::Table,
};

const HEADER: &str = "gavel-refutation";

/// Passing any of these is an [`ErrorKind::Limit`](crate::kernel::ErrorKind::Limit).
pub mod limits {
    /// Distinct terms, with those that the refuter makes for itself.
    pub const TERMS: usize = 1 << 22;
    /// Units of work allowed from the start. Visiting a term costs one.
    pub const WORK: u64 = 1 << 26;
    /// Further units for each line, so that time is linear in the input.
    pub const WORK_PER_LINE: u64 = 4096;
    /// Bytes in all the printed claims.
    pub const SHOWN_BYTES: usize = 1 << 25;
}

/// Whether a file that starts with these bytes says that it is a refutation.
pub fn is_refutation(start: &[u8]) -> bool {
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    start.trim_ascii_start().starts_with(HEADER.as_bytes())
}

/// Checks a refutation, and prints its claims. No instance of any of them follows from the theory.
pub fn check(theory: &Theory, input: impl BufRead) -> Result<Vec<String>> {
    let (terms, table) = accept(theory, input)?;
    let (claims, mut room) = (table.calls.iter().filter(|it| it.is_claim), limits::SHOWN_BYTES);
    claims.map(|claim| show(&terms, claim, &mut room)).collect()
}

pub(crate) fn accept(theory: &Theory, input: impl BufRead) -> Result<(Terms<'_>, Table)> {
    let mut terms = Terms::new(theory, limits::WORK);
    let table = read::read(&mut terms, input)?;
    table.check(&mut terms).map(|()| (terms, table))
}

/// Prints a claim as the kernel prints one. An unknown is `#?` and a number.
fn show(terms: &Terms, claim: &Call, room: &mut usize) -> Result<String> {
    let (theory, full) = (terms.theory, || error!(Limit, "the claims are too long to print"));
    let mut fit = |text: String| {
        *room = room.checked_sub(text.len()).ok_or_else(full)?;
        Ok(text)
    };
    let view = |term: Id| match &terms[term].head {
        Head::Constant(sort, words) => Ok(match theory.kind(*sort) {
            Kind::Names => (kernel::Head::Name(*sort), &words[..]),
            _ => (kernel::Head::Literal(*sort), &words[..]),
        }),
        Head::Apply(op) => Ok((kernel::Head::Apply(*op), &terms[term].args[..])),
        Head::Index(_, index) => Ok((kernel::Head::Bound, &index[..])),
        _ => Err(format!("#?{}", terms.unknown(term).map_or(0, |it| it.number))),
    };
    let Some((property, number, rule)) = &claim.part else {
        return fit(kernel::show(theory, claim.pattern.term, view)?);
    };
    let mut variables: Vec<_> = theory.rules[rule.0 as usize].variable_ids.iter().collect();
    variables.sort_by_key(|variable| variable.1);
    let mut out = fit(format!("(#part {} {number}", quote(property)))?;
    for ((name, _), &value) in variables.into_iter().zip(&*terms[claim.pattern.term].args) {
        out += &fit(format!(" {} {}", quote(name), kernel::show(theory, value, view)?))?;
    }
    Ok(out + ")")
}
