//! Decides how a goal is to be solved: later, from a table, by a walk, or by its clauses.

use super::agenda::Task;
use super::clauses::expand;
use super::frame::Goal;
use super::lists::join;
use super::state::State;
use super::tabling::call_tabled;
use crate::engine::machine::{Constraint, Machine, Value, Values};
use crate::engine::plan::Modes;
use crate::logic::JudgmentKind;
use crate::logic::analysis::modes::{Mask, members};

/// Unless it `may_wait`, a goal is tried even if all its subjects are unknown.
pub(super) fn call(state: &mut State, mut goal: Goal, args: &mut [Value], may_wait: bool) -> bool {
    let (procedure, machine) = (state.procedure(goal), &mut state.space.machine);
    let mut modes = settle(machine, args);
    let Modes { ground, unknown } = modes;
    if !machine.meter.spend() || procedure.rules_out(machine, args) {
        return false;
    }
    if may_wait && procedure.waits && procedure.subjects & !unknown == 0 {
        let awaited: Values = members(procedure.subjects, args.len()).map(|it| args[it]).collect();
        let saved = goal.save(machine, args);
        return machine.suspend(Constraint::Call(saved.0), &awaited);
    }
    // What an aid computes for its own use is not the policy's to choose.
    if goal.reach.is_steered
        && procedure.commits
        && state.program.theory().judgment(procedure.op).is_aid
    {
        goal.reach = state.agenda.round.reach();
    }
    let computes = matches!(
        procedure.kind,
        JudgmentKind::Function | JudgmentKind::Append | JudgmentKind::Plug
    );
    let has_inputs = procedure.inputs & !ground == 0;
    let may_table =
        if computes { has_inputs } else { !goal.reach.is_steered || ground == procedure.all };
    if may_table {
        // A function is tabled by its inputs alone, and its result is compared afterwards.
        if computes
            && let Some(result) = args.last_mut()
            && result.term().is_none()
            && !machine.is_unconstrained(*result)
        {
            let computed = machine.new_variable(machine.sort_of(*result));
            state.agenda.push(Task::Unify(std::mem::replace(result, computed), computed));
            modes = Modes::of(args);
        }
        let is_plain = |(index, &arg): (usize, &Value)| {
            arg.term().is_some() || machine.is_unconstrained(arg) && !args[..index].contains(&arg)
        };
        if ground == procedure.all
            || ground | modes.unknown == procedure.all && args.iter().enumerate().all(is_plain)
        {
            if goal.reach.is_steered {
                goal.reach = state.agenda.round.reach();
            }
            return call_tabled(state, goal, args);
        }
    }
    if let Some(holds) = procedure.empty_list.and_then(|empty| join(state, goal, args, empty)) {
        return holds;
    }
    if state.commits(goal) && (!goal.reach.is_steered || has_inputs) {
        let (since, keep) = (state.machine().mark().next_suspension(), state.agenda.choice_count());
        let goal = Some(goal.save(state.machine(), args));
        state.agenda.push(Task::Commit { since, goal, keep });
    }
    expand(state, goal, args, modes)
}

#[inline(always)]
fn settle(machine: &mut Machine, args: &mut [Value]) -> Modes {
    let mut modes = Modes { ground: 0, unknown: 0 };
    for (index, arg) in args.iter_mut().enumerate() {
        *arg = machine.settled(*arg);
        modes.ground |= Mask::from(arg.term().is_some()) << (index % 64);
        modes.unknown |= Mask::from(arg.is_unknown()) << (index % 64);
    }
    modes
}
