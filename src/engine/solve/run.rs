//! The solver's loop: do the next task, and on failure take up the newest choice.

use super::agenda::{Branch, Choice, Task};
use super::calls::call;
use super::clauses::{enter_with_names, perform, try_clauses};
use super::forcing::{guess, next_pending};
use super::frame::{Frame, Goal, Link, Reach, SavedGoal};
use super::lists::split;
use super::naming::{choose_name, respell, try_names};
use super::state::State;
use super::tabling::{answer, finish_evaluation, replay};
use crate::engine::machine::{Constraint, SuspensionId, unify};
use crate::engine::observe::PremiseNumber;
use crate::engine::plan::{Action, Modes, Operation};
use crate::engine::workspace::Workspace;

/// Runs the tasks up to a stop, and gives its label. None if all choices from `floor` on fail, or
/// the fuel does.
pub(super) fn run(state: &mut State, floor: u32) -> Option<u32> {
    loop {
        state.machine().meter.count_task();
        while let Some(woken) = state.machine().next_call() {
            state.agenda.push(Task::Call(SavedGoal(woken)));
        }
        while let Some(respelling) = state.machine().next_respelling() {
            respell(state, respelling);
        }
        let succeeds = match state.agenda.pop() {
            Task::Stop(label) => return (state.machine().meter.fuel() > 0).then_some(label),
            Task::Body { actions, after, frame, reach } => {
                note_resumption(state, frame, after);
                body(state, actions, frame, reach)
            }
            Task::Call(saved) => {
                let (goal, mut args) = state.load(saved);
                call(state, goal, &mut args, true)
            }
            Task::Unify(left, right) => unify(state.machine(), left, right),
            Task::Answer { choice, link, guesses } => answer(state, choice, link, guesses),
            Task::Commit { since, goal, keep } => commit(state, since, goal, keep),
            Task::Force(suspension) => force(state, suspension),
            Task::ChooseName { name, scope } => choose_name(state, name, scope),
            Task::Enter { saved, clause, frame } => enter_with_names(state, saved, clause, frame),
            Task::Fail => false,
        };
        if !(succeeds && state.propagate() || backtrack(state, floor)) {
            return None;
        }
    }
}

/// Takes up the newest choice from `floor` on that has anything left to try.
pub(super) fn backtrack(state: &mut State, floor: u32) -> bool {
    while state.agenda.choice_count() > floor
        && state.machine().meter.spend()
        && let Some(Choice { mark, continuation, branch }) = state.agenda.choices.pop()
    {
        state.undo(mark);
        state.agenda.continuation = continuation;
        let resumes = match branch {
            Branch::Clauses { saved, next, left } => {
                let (goal, args) = state.load(saved);
                try_clauses(state, (saved, goal, &args), Modes::of(&args), next, left)
            }
            Branch::Evaluation(evaluation) => finish_evaluation(state, evaluation),
            Branch::Replay { saved, entry, next } => {
                let (goal, args) = state.load(saved);
                replay(state, (saved, goal, &args), entry, next)
            }
            Branch::Split { saved, next, left } => split(state, saved, next, left),
            Branch::Negation(cutoffs) => cutoffs == state.machine().meter.cutoffs(),
            Branch::Guess { suspension, next } => guess(state, suspension, next),
            Branch::Names { name, next, left } => try_names(state, name, next, left),
        };
        if resumes && state.propagate() {
            return true;
        }
    }
    false
}

#[inline]
fn note_resumption(state: &mut State, frame: Frame, derived: Option<PremiseNumber>) {
    let Workspace { machine, observers, .. } = &mut *state.space;
    observers.begin(|| frame.rule(machine).into());
    if let Some(premise) = derived.filter(|&premise| frame.take_unmet(machine, premise)) {
        observers.premise_met(premise);
    }
}

/// Performs actions up to the first that needs a search, and leaves a task for the rest.
fn body<'p>(state: &mut State<'_, 'p>, actions: &'p [Action], frame: Frame, reach: Reach) -> bool {
    let variables = frame.variables(state.machine());
    for (index, action) in actions.iter().enumerate() {
        let observed = action.premise.filter(|_| !reach.is_steered);
        let rest = Task::Body { actions: &actions[index + 1..], after: observed, frame, reach };
        match &action.operation {
            // Goals that have been woken go first, since they are likelier to fail.
            Operation::Call { .. } | Operation::Not(_) if state.machine().has_calls() => {
                state.agenda.push(Task::Body {
                    actions: &actions[index..],
                    after: None,
                    frame,
                    reach,
                });
                return true;
            }
            Operation::Call { search, args, citation, .. } => {
                if let Some(premise) = observed {
                    state.space.observers.premise_unmet(observed);
                    frame.set_unmet(state.machine(), premise);
                }
                // After the last premise, coming back serves only to tell the observers.
                if index + 1 < actions.len() || !reach.is_steered {
                    state.agenda.push(rest);
                }
                let mut args = state.machine().build_all(args, variables);
                let link = citation.map_or(Link::NONE, |index| frame.link(index));
                return call(state, Goal { search: *search as u32, link, reach }, &mut args, true);
            }
            Operation::Not(denied) => {
                state.agenda.push(rest);
                negate(state, denied, frame, reach);
                return true;
            }
            _ if perform(state, action, variables, reach.is_steered) => {}
            _ => {
                state.space.observers.premise_unmet(observed);
                return false;
            }
        }
    }
    true
}

/// Negation as failure: a solution of `denied` drops the choice that would go on, and fails.
fn negate<'p>(state: &mut State<'_, 'p>, denied: &'p [Action], frame: Frame, reach: Reach) {
    let (since, keep) = (state.machine().mark().next_suspension(), state.agenda.choice_count());
    let cutoffs = state.machine().meter.cutoffs();
    state.push_choice(Branch::Negation(cutoffs));
    state.agenda.push(Task::Fail);
    state.agenda.push(Task::Commit { since, goal: None, keep });
    let reach = Reach { is_steered: false, ..reach };
    state.agenda.push(Task::Body { actions: denied, after: None, frame, reach });
}

fn commit(state: &mut State, since: SuspensionId, goal: Option<SavedGoal>, keep: u32) -> bool {
    let keep = keep.min(state.agenda.choice_count());
    let args = goal.map(|goal| state.load(goal).1);
    match next_pending(state.machine(), since, args.as_deref()) {
        Some(pending) => {
            state.agenda.push(Task::Commit { since, goal, keep });
            force(state, pending)
        }
        None => {
            state.agenda.cut(keep);
            true
        }
    }
}

fn force(state: &mut State, id: SuspensionId) -> bool {
    let Constraint::Call(saved) = state.machine().suspension(id).constraint else {
        return guess(state, id, 0);
    };
    state.machine().release(id);
    let (goal, mut args) = state.load(SavedGoal(saved));
    call(state, goal, &mut args, false)
}
