//! Picks the clauses that may fit a goal, and enters one.

use super::agenda::{Branch, Choice, Task};
use super::frame::{Frame, Goal, SavedGoal};
use super::naming::plan_choices;
use super::state::State;
use crate::engine::budget::Cutoff;
use crate::engine::machine::{
    Cell, Machine, Value, Variables, bind_checked, impose, refresh_binders, unify,
};
use crate::engine::plan::{Action, Candidates, Clause, Head, Modes, Operation, Plan};
use crate::engine::workspace::Rigour;

/// Starts on the rules for a goal.
#[inline]
pub(super) fn expand(state: &mut State, goal: Goal, args: &[Value], modes: Modes) -> bool {
    let (procedure, mut candidates) = (state.procedure(goal), Candidates::new());
    procedure.find_candidates(state.machine(), args, modes, goal.reach.is_steered, &mut candidates);
    match candidates[..] {
        [] => return false,
        _ if goal.reach.depth == 0 => {
            state.cut_off(Cutoff::Depth);
            return false;
        }
        [only] => return start_clause(state, goal, args, modes, &procedure.clauses[only as usize]),
        _ => {}
    }
    if goal.reach.is_steered
        && let Some(policy) = &mut state.policy
    {
        policy.order_clauses(procedure, goal.reach.depth, &mut candidates);
    }
    let saved = goal.save(state.machine(), args);
    let first = state.machine().save(&candidates, &[]);
    try_clauses(state, (saved, goal, args), modes, first, candidates.len() as u32)
}

/// Enters the first of some clauses that fits, and leaves a choice if a later one may fit too.
pub(super) fn try_clauses(
    state: &mut State,
    (saved, goal, args): (SavedGoal, Goal, &[Value]),
    modes: Modes,
    mut next: Cell,
    count: u32,
) -> bool {
    let (procedure, mark, continuation) =
        (state.procedure(goal), state.mark(), state.agenda.continuation);
    for left in (0..count).rev() {
        let clause = &procedure.clauses[state.machine().word(next) as usize];
        next = next.after(1);
        if !start_clause(state, goal, args, modes, clause) {
            state.undo(mark);
            continue;
        }
        // Overlap is about known inputs, and a clause that has been seen to match them.
        let is_vague = procedure.inputs & !modes.ground != 0 || is_deferred(state, clause);
        let rest = state.machine().words(next, left as usize);
        if rest.iter().any(|&other| is_vague || clause.overlaps[other as usize]) {
            let branch = Branch::Clauses { saved, next, left };
            state.agenda.choices.push(Choice { mark, continuation, branch });
        }
        return true;
    }
    false
}

/// Whether a clause's names are chosen first, and its conclusion is matched by a later task.
#[inline]
fn is_deferred(state: &State, clause: &Clause) -> bool {
    state.rigour == Rigour::EveryName && clause.binders.touches_names
}

fn start_clause<'p>(
    state: &mut State<'_, 'p>,
    mut goal: Goal,
    args: &[Value],
    modes: Modes,
    clause: &'p Clause,
) -> bool {
    let procedure = state.procedure(goal);
    goal.reach.depth -= 1;
    if clause.is_rationed {
        let Some(allowance) = goal.reach.allowance.checked_sub(1) else {
            state.machine().meter.cut_off(Cutoff::Allowance);
            state.agenda.suspect = clause.source.rule;
            return false;
        };
        goal.reach.allowance = allowance;
    } else if clause.consumes && procedure.subjects & !modes.ground == 0 {
        goal.reach.allowance = state.agenda.round.allowance;
    }
    let plan = state.program.plans().derivation(clause, procedure.known(modes));
    if is_deferred(state, clause) {
        let frame = Frame::new(state.machine(), clause.source.rule, &clause.slots, plan.citations);
        let saved = goal.save(state.machine(), args);
        state.agenda.push(Task::Enter { saved, clause, frame });
        plan_choices(
            state,
            frame,
            &clause.binders.significant,
            &clause.source.conclusion.args,
            args,
        );
        return true;
    }
    let Some(frame) = enter(state, clause, plan, args, goal.reach.is_steered) else { return false };
    begin_body(state, goal, frame, &plan.actions[plan.guards..]);
    true
}

#[inline]
fn begin_body<'p>(state: &mut State<'_, 'p>, goal: Goal, frame: Frame, actions: &'p [Action]) {
    goal.link.set_frame(state.machine(), frame);
    if !actions.is_empty() {
        state.agenda.push(Task::Body { actions, after: None, frame, reach: goal.reach });
    }
}

/// Matches a clause some of whose names are chosen. The goal's binders are renamed to fit them.
pub(super) fn enter_with_names<'p>(
    state: &mut State<'_, 'p>,
    saved: SavedGoal,
    clause: &'p Clause,
    frame: Frame,
) -> bool {
    let (goal, args) = state.load(saved);
    let plan =
        state.program.plans().derivation(clause, state.procedure(goal).known(Modes::of(&args)));
    begin_body(state, goal, frame, &plan.actions);
    let machine = state.machine();
    let variables = frame.variables(machine);
    plan.head.iter().all(|&(index, _)| {
        let pattern = machine.build(&clause.source.conclusion.args[index], variables);
        unify(machine, pattern, args[index])
    })
}

/// Matches a clause's conclusion and checks its guards. After a failure the caller must undo.
///
/// Bound names are kept as they are unless that is what fails.
pub(super) fn enter(
    state: &mut State,
    clause: &Clause,
    plan: &Plan,
    args: &[Value],
    is_steered: bool,
) -> Option<Frame> {
    let mark = state.mark();
    state.machine().names_clashed = false;
    state.space.observers.begin(|| clause.source.rule.into());
    for renames in [false, true] {
        let mut failed = None;
        if let Some(frame) = match_conclusion(state.machine(), clause, plan, args, renames) {
            let variables = frame.variables(state.machine());
            if is_steered
                && !clause.binders.declared.is_empty()
                && let Some(policy) = &mut state.policy
            {
                policy.name_binders(&mut state.space.machine, clause, variables);
            }
            if state.propagate() {
                let mut guards = plan.actions[..plan.guards].iter();
                failed = guards.find(|guard| !perform(state, guard, variables, is_steered));
                if failed.is_none() {
                    return Some(frame);
                }
            }
        }
        if renames || !(clause.binders.binds && state.machine().names_clashed) {
            state
                .space
                .observers
                .premise_unmet(failed.filter(|_| !is_steered).and_then(|it| it.premise));
            break;
        }
        state.undo(mark);
    }
    None
}

/// With `renames`, each binder of the goal that the conclusion takes apart gets new names.
#[inline(always)]
pub(super) fn match_conclusion(
    machine: &mut Machine,
    clause: &Clause,
    plan: &Plan,
    args: &[Value],
    renames: bool,
) -> Option<Frame> {
    let frame = Frame::new(machine, clause.source.rule, &clause.slots, plan.citations);
    let (variables, mut heads) = (frame.variables(machine), plan.head.iter());
    heads
        .all(|(at, head)| match_head(machine, head, args[*at], variables, renames))
        .then_some(frame)
}

#[inline(always)]
fn match_head(
    machine: &mut Machine,
    head: &Head,
    value: Value,
    variables: Variables,
    renames: bool,
) -> bool {
    match head {
        Head::First(index) => {
            machine.initialise(variables.get(*index as usize), value);
            true
        }
        _ => match_compound(machine, head, value, variables, renames),
    }
}

fn match_compound(
    machine: &mut Machine,
    head: &Head,
    value: Value,
    variables: Variables,
    renames: bool,
) -> bool {
    let (op, args, pattern, is_new) = match head {
        Head::Apply { op, args, pattern, is_new } => (*op, args, pattern, *is_new),
        Head::Unify(pattern) => {
            let built = machine.build(pattern, variables);
            return unify(machine, built, value);
        }
        Head::First(_) => return false,
    };
    let value = machine.resolve(value);
    if value.is_unknown() {
        let built = machine.build(pattern, variables);
        if !is_new {
            return bind_checked(machine, value, built);
        }
        machine.bind(value, built);
        return true;
    }
    if machine.op_of(value) != Some(op) {
        return false;
    }
    if renames {
        let mut values = machine.args_of(value);
        return refresh_binders(machine, op, &mut values)
            && args
                .iter()
                .zip(values)
                .all(|(head, arg)| match_head(machine, head, arg, variables, true));
    }
    args.iter().enumerate().all(|(index, head)| {
        let arg = machine.arg_of(value, index);
        match_head(machine, head, arg, variables, false)
    })
}

/// Performs an action that needs no search.
pub(super) fn perform(
    state: &mut State,
    action: &Action,
    variables: Variables,
    is_steered: bool,
) -> bool {
    let machine = &mut state.space.machine;
    let holds = match &action.operation {
        Operation::Builtin(builtin, operands) => {
            let policy = state.policy.as_mut().filter(|_| is_steered);
            let is_eager = policy.is_some_and(|it| it.is_eager(*builtin, action.premise.is_none()));
            let operands = machine.build_all(operands, variables);
            impose(machine, *builtin, &operands, is_eager)
        }
        Operation::NewName(variable) => {
            let name = machine.resolve(variables.get(*variable));
            if name.is_unknown() {
                let new = machine.store.fresh_name(machine.sort_of(name));
                machine.bind(name, new.into());
            }
            true
        }
        Operation::Call { .. } | Operation::Not(_) => false,
    };
    if !holds && machine.meter.has_met(Cutoff::Overflow) && state.agenda.suspect.is_none() {
        state.agenda.suspect = state.busiest_rule();
    }
    holds && state.propagate()
}
