//! Joins and splits lists by walking them. The rules for it would make a choice at each entry, and
//! most splits are rejected at once, so the derivation is written only if it is kept.

use super::agenda::Branch;
use super::frame::{Goal, Justification, SavedGoal};
use super::state::State;
use crate::engine::machine::{Machine, Value, Values, complete, unify};
use crate::engine::plan::Procedure;
use crate::engine::proof::StepId;
use crate::logic::RuleId;
use crate::term::{OpId, Terms};

/// A list's entries, outermost first, each as the list that ends with it; then what they rest on.
fn spine(machine: &mut Machine, list: Value) -> Values {
    let (mut spine, mut list) = (Values::new(), machine.resolve(list));
    while machine.arity_of(list) > 0 {
        spine.push(list);
        list = machine.arg_of(list, 0);
    }
    spine.push(list);
    machine.meter.charge(spine.len(), 4);
    spine
}

/// Puts these entries, outermost first, on another list.
fn restack(machine: &mut Machine, entries: &[Value], mut list: Value) -> Value {
    for &entry in entries.iter().rev() {
        let Some(op) = machine.op_of(entry) else { continue };
        let mut args = machine.args_of(entry);
        args[0] = list;
        list = machine.make(op, &args);
    }
    list
}

/// Solves `front, back = whole`. None if the length of neither `back` nor `whole` is known.
pub(super) fn join(state: &mut State, goal: Goal, args: &[Value], empty: OpId) -> Option<bool> {
    let (&[front, back, whole], machine) = (args, state.machine()) else { return None };
    let (saved, backs) = (goal.save(machine, args), spine(machine, back));
    let (&end, entries) = backs.split_last()?;
    goal.link.set(machine, Justification::Join(saved));
    if machine.op_of(end) == Some(empty) {
        let joined = restack(machine, entries, front);
        return Some(unify(machine, whole, joined));
    }
    let wholes = spine(machine, whole);
    let count = machine.op_of(*wholes.last()?).map(|_| wholes.len())?;
    let policy = state.policy.as_mut().filter(|_| goal.reach.is_steered);
    let first = policy.map_or(0, |policy| policy.first_split(count));
    Some(split(state, saved, first as u32, count as u32))
}

/// Tries `left` splits, from the one that puts `next` entries in the back, and round again.
pub(super) fn split(state: &mut State, saved: SavedGoal, mut next: u32, mut left: u32) -> bool {
    let (goal, args) = state.load(saved);
    let (&[front, back, whole], Some(empty)) = (&args[..], state.procedure(goal).empty_list) else {
        return false;
    };
    let machine = state.machine();
    let (wholes, front, empty) =
        (spine(machine, whole), machine.resolve(front), machine.make(empty, &[]));
    goal.link.set(machine, Justification::Join(saved));
    while left > 0 {
        let (entries, rest) = wholes.split_at(next as usize % wholes.len());
        (next, left) = (next + 1, left - 1);
        let machine = state.machine();
        if machine.op_of(front).is_some_and(|op| machine.op_of(rest[0]) != Some(op)) {
            continue;
        }
        if left > 0 {
            state.push_choice(Branch::Split { saved, next, left });
        }
        let machine = state.machine();
        return unify(machine, front, rest[0]) && {
            let entries = restack(machine, entries, empty);
            unify(machine, back, entries)
        };
    }
    false
}

/// Writes the steps for a join.
pub(super) fn seal_join(state: &mut State, saved: SavedGoal) -> Option<StepId> {
    let (goal, args) = state.load(saved);
    let procedure = state.procedure(goal);
    let (machine, proofs) = (&mut state.space.machine, &mut state.space.proofs);
    let (front, back) = (complete(machine, args[0])?, complete(machine, args[1])?);
    let (backs, store) = (spine(machine, back.into()), machine.store());
    let (mut step, mut joined) =
        (proofs.push(rule_for(procedure, procedure.empty_list?)?, [front], []), front);
    for list in backs.iter().rev().skip(1).filter_map(|list| list.term()) {
        let (op, mut args) = (store.op(list)?, Terms::from_slice(store.args(list)));
        let values = [front, args[0], joined].into_iter().chain(args[1..].iter().copied());
        step = proofs.push(rule_for(procedure, op)?, values, [step]);
        args[0] = joined;
        joined = store.apply(op, &args);
    }
    Some(step)
}

/// The rule for a back that has this operator.
fn rule_for(procedure: &Procedure, op: OpId) -> Option<RuleId> {
    let mut clauses = procedure.clauses.iter().map(|clause| &clause.source);
    clauses.find(|source| source.conclusion.args[1].op() == Some(op))?.rule
}
