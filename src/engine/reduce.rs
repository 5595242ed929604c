//! Reduces a state by the `@step` judgment.
//!
//! A state is a term of the operator that [`Theory::step`](crate::theory::Theory::step) names second.

use super::budget::Budget;
use super::outcome::{Outcome, Refusal};
use super::proof::Derived;
use super::session::Session;
use super::workspace::Rigour;
use crate::term::{Term, Terms};

/// The `@step` judgment for a state, with unknown outputs. None if the calculus has none.
pub(crate) fn step_goal(session: &mut Session, state: Term) -> Option<Term> {
    let ((judgment, _), sorts) = (session.theory().step?, session.program().sorts());
    let store = session.store_mut();
    let mut args = Terms::from_slice(store.args(state));
    args.extend(sorts.op(judgment).args[args.len()..].iter().map(|&sort| store.meta(sort, "?")));
    Some(store.apply(judgment, &args))
}

/// Takes one certified step from a state, and gives the next state too.
pub(crate) fn step(
    session: &mut Session,
    state: Term,
    budget: Budget,
) -> Result<Outcome<(Term, Derived)>, Refusal> {
    let goal = step_goal(session, state).unwrap_or(state);
    let outcome = session.derive_with(goal, budget, Rigour::Stepping)?;
    outcome.try_map(|derived| Ok((next_state(session, state, derived), derived)))
}

/// The state after a step. Its outputs replace inputs of their sorts, counted from the right.
fn next_state(session: &mut Session, state: Term, step: Derived) -> Term {
    let store = session.store_mut();
    let (inputs, outputs) = store.args(step.judgment()).split_at(store.args(state).len());
    let (mut next, mut places) = (Terms::from_slice(inputs), (0..inputs.len()).rev());
    for &output in outputs.iter().rev() {
        let place = places.find(|&at| store.sort(inputs[at]) == store.sort(output));
        place.into_iter().for_each(|at| next[at] = output);
    }
    store.op(state).map_or(state, |op| store.apply(op, &next))
}
