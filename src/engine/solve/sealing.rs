//! Turns the frames of a finished search into steps, which outlive backtracking.

use super::frame::{Frame, Justification, Link};
use super::lists::seal_join;
use super::state::State;
use crate::engine::machine::{complete, filled};
use crate::engine::proof::StepId;
use crate::engine::recursion::Recursive;
use crate::term::Term;

/// The step that a link leads to. No condition may still be waiting in its derivation.
#[inline]
pub(super) fn seal(state: &mut State, link: Link) -> Option<StepId> {
    match link.get(state.machine()) {
        Justification::Step(step) => Some(step),
        Justification::Frame(frame) => state.nested(|state| seal_frame(state, frame)),
        Justification::Join(goal) => seal_join(state, goal),
    }
}

fn seal_frame(state: &mut State, frame: Frame) -> Option<StepId> {
    // A frame with no rule hands its goal to another search.
    let Some(rule) = frame.rule(state.machine()) else { return seal(state, frame.link(0)) };
    let mut cited = filled(state.program.plans().citations(rule), StepId::ASSUMED);
    for (index, step) in cited.iter_mut().enumerate() {
        *step = seal(state, frame.link(index))?;
    }
    let mut values = filled(state.program.theory().rules[rule].variables.len(), Term(0));
    let machine = state.machine();
    let variables = frame.variables(machine);
    for (index, value) in values.iter_mut().enumerate() {
        *value = complete(machine, variables.get(index))?;
    }
    Some(state.space.proofs.push(rule, values.iter().copied(), cited.iter().copied()))
}
