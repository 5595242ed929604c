//! Makes the search fair: it runs again, with more reach, for as long as reach was what it lacked.

use super::agenda::{ALL_CHOICES, Task};
use super::frame::Reach;
use super::run::{backtrack, run};
use super::state::State;
use crate::engine::budget::{Budget, Cutoff};
use crate::engine::machine::SuspensionId;
use crate::engine::observe::Activity;
use crate::engine::outcome::Limit;

const DEEPEST: u32 = 400_000;
const SHALLOWEST: u32 = 6;

/// What to do after a stop.
pub(super) enum Next {
    Finish,
    /// Look for another answer.
    Backtrack,
    /// Go on with the tasks after the stop.
    Proceed,
}

/// Calls `stopped` at each answer to the tasks that `start` pushes, and at each stop among them,
/// with its label. It may see an answer again. All is undone afterwards.
///
/// The first round may use this `allowance` of rationed rules in a row.
pub(super) fn search<'s, 'p>(
    state: &mut State<'s, 'p>,
    budget: Budget,
    mut allowance: u32,
    start: impl Fn(&mut State<'s, 'p>, Reach),
    mut stopped: impl FnMut(&mut State<'s, 'p>, u32) -> Next,
) -> Result<(), Limit> {
    // Most goals need no care, so plain depth-first search gets a share of the fuel first.
    let (mut depth, mut reserve) = (DEEPEST, budget.0 - budget.for_quick_attempt().0);
    state.machine().meter.refuel(budget.for_quick_attempt());
    state.agenda.suspect = None;
    loop {
        state.begin_round(depth, allowance);
        let is_finished = round(state, &start, &mut stopped);
        let (meter, rule) = (&mut state.space.machine.meter, state.agenda.suspect);
        let is_spent = meter.fuel() == 0;
        if is_finished || !meter.has_met_any() && !is_spent {
            return Ok(());
        }
        let (lacks_depth, lacks_allowance) =
            (meter.has_met(Cutoff::Depth), meter.has_met(Cutoff::Allowance));
        if reserve > 0 && (is_spent || lacks_depth) {
            meter.add(Budget(std::mem::take(&mut reserve)));
            depth = SHALLOWEST;
        } else if !is_spent && (lacks_allowance || lacks_depth && depth < DEEPEST) {
            depth = if lacks_depth { (depth * 2).min(DEEPEST) } else { depth };
            allowance += if lacks_allowance { (allowance / 2).max(1) } else { 0 };
            if allowance > DEEPEST {
                return Err(Limit { cutoff: Cutoff::Allowance, rule });
            }
        } else {
            let mut met = [Cutoff::Depth, Cutoff::Overflow, Cutoff::Guess].into_iter();
            let cutoff = met.find(|&cutoff| !is_spent && meter.has_met(cutoff));
            return Err(Limit { cutoff: cutoff.unwrap_or(Cutoff::Fuel), rule });
        }
    }
}

/// One depth-first pass. True if `stopped` has ended it.
fn round<'s, 'p>(
    state: &mut State<'s, 'p>,
    start: &impl Fn(&mut State<'s, 'p>, Reach),
    stopped: &mut impl FnMut(&mut State<'s, 'p>, u32) -> Next,
) -> bool {
    let (mark, floor) = (state.mark(), state.agenda.choice_count());
    state.agenda.restart();
    state.agenda.push(Task::Commit { since: SuspensionId::FIRST, goal: None, keep: ALL_CHOICES });
    start(state, state.agenda.round.reach());
    let is_finished = loop {
        match run(state, floor).map(|label| stopped(state, label)) {
            Some(Next::Finish) => break true,
            Some(Next::Proceed) => {}
            Some(Next::Backtrack) if backtrack(state, floor) => {}
            Some(Next::Backtrack) | None => break false,
        }
    };
    if state.machine().meter.fuel() == 0 && state.agenda.suspect.is_none() {
        state.agenda.suspect = state.busiest_rule();
    }
    state.agenda.cut(floor);
    state.undo(mark);
    state.space.observers.begin(|| Activity::Other);
    is_finished
}
