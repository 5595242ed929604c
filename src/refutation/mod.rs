//! Finds refutations, which show that a judgment has no derivation, and has the refuter check them.
//!
//! Nothing here is trusted. It works from the core theory and the refuter's own cases, and shares
//! nothing with the engine, so a search aid cannot mislead it.

mod claim;
mod conditions;
mod pattern;
mod prove;
mod solve;
mod widen;
mod write;

pub(crate) use conditions::check_conditions;

use crate::refuter::{self, read::read, term::Terms};
use crate::term::{Store, Term};
use crate::theory::{Part, Property, Role, Theory};
use claim::Claims;
use solve::{Outcome, PRECISIONS, Solver};

/// The refuter's units of work for one goal that a user has asked about: about a second's worth.
pub(crate) const BUDGET: u64 = 20_000_000;

/// A table has a call for each part of a term, so large claims get a budget for each this many terms.
const TERMS_PER_BUDGET: usize = 400;

/// The text of a refutation that the refuter has accepted. Only this module makes one.
#[derive(Clone, Debug)]
pub(crate) struct Refutation(String);

impl Refutation {
    pub fn text(&self) -> &str {
        &self.0
    }
}

/// Shows that no instance of a judgment is derivable. Its metavariables are the unknowns.
pub(crate) fn certify_failure(
    theory: &Theory,
    store: &Store,
    goal: Term,
    budget: u64,
) -> Option<Refutation> {
    let mut claims = Claims::new(store);
    claims.add_judgment(goal);
    certify(theory, &claims.text(), budget)
}

/// Shows the negative half of a counterexample: no alternative of the property holds, and each
/// `not` among its premises does.
///
/// `values` has a term for each of the property's variables up to the last that its premises use.
pub(crate) fn certify_counterexample(
    theory: &Theory,
    store: &Store,
    property: &Property,
    values: &[Term],
    budget: u64,
) -> Option<Refutation> {
    let must_fail = |role| matches!(role, Role::Alternative(_) | Role::Unless(None));
    certify_parts(theory, store, property, values, must_fail, budget)
}

/// Shows that some parts of a property have no solution, such as one alternative.
pub(crate) fn certify_parts(
    theory: &Theory,
    store: &Store,
    property: &Property,
    values: &[Term],
    is_wanted: impl Fn(Role) -> bool,
    budget: u64,
) -> Option<Refutation> {
    let (parts, mut claims) = (Part::all(property), Claims::new(store));
    let universal = &parts[0].variables;
    for (number, part) in parts.iter().enumerate().filter(|(_, part)| is_wanted(part.role)) {
        let value = |&variable: &usize| match universal.contains(&variable) {
            true => values.get(variable).copied().map(Ok),
            false => Some(Err(property.variables[variable].sort)),
        };
        let values: Vec<_> = part.variables.iter().map(value).collect::<Option<_>>()?;
        claims.add_part(&property.name, number, &values);
    }
    certify(theory, &claims.text(), budget)
}

/// Looks for a table that is closed and leaves the claims no answers, more finely each time.
fn certify(theory: &Theory, claims: &str, budget: u64) -> Option<Refutation> {
    let mut budget = budget.saturating_mul(1 + (claims.lines().count() / TERMS_PER_BUDGET) as u64);
    let core = theory.kernel.as_deref()?;
    for precision in PRECISIONS {
        let mut terms = Terms::new(core, budget);
        let table = read(&mut terms, format!("{claims}end").as_bytes()).ok()?;
        let mut solver = Solver::new(terms, precision);
        match solver.refute(&table.calls).ok()? {
            Outcome::Refuted => {
                let text = format!("{claims}{}", write::table(&solver, &table));
                let checked = refuter::accept(core, text.as_bytes()).map(drop);
                debug_assert!(
                    checked.as_ref().err().is_none_or(|it| it.status() == 3),
                    "{checked:?}"
                );
                return checked.is_ok().then_some(Refutation(text));
            }
            Outcome::Derivable => return None,
            Outcome::TooCoarse => budget = budget.min(solver.terms.work),
        }
    }
    None
}

#[cfg(test)]
mod tests;
