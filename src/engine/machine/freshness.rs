//! `x ∉ fv(e)` and `x ∈ fv(e)`.

use super::constraint::Constraint;
use super::heap::Machine;
use super::value::Value;
use crate::engine::budget::Cutoff;
use crate::engine::recursion::Recursive;
use crate::term::{Term, recurse};

/// Imposes that no name which `binder` declares is free in `target`.
pub(super) fn fresh(machine: &mut Machine, binder: Value, target: Value) -> bool {
    let binder = machine.resolve(binder);
    match (binder.term(), machine.op_of(binder)) {
        (Some(name), None) => avoids(machine, name, target),
        (Some(pattern), _) => {
            machine.meter.charge(machine.store.size(pattern) as usize, 2);
            machine.store.declared(pattern).iter().all(|&name| avoids(machine, name, target))
        }
        (None, Some(op)) => machine.sorts.op(op).declares.iter().all(|&index| {
            let part = machine.arg_of(binder, index);
            recurse(|| fresh(machine, part, target))
        }),
        (None, None) => machine.suspend(Constraint::Fresh(binder, target), &[binder]),
    }
}

/// Imposes that a name is not free in a value.
#[inline(always)]
pub(super) fn avoids(machine: &mut Machine, name: Term, target: Value) -> bool {
    let target = machine.resolve(target);
    let Some(term) = target.term() else {
        return !machine.sorts.can_hold(machine.sort_of(target), machine.store.sort(name))
            || machine.nested(|machine| keep_from(machine, name, target));
    };
    let is_free = machine.store.is_free(name, term);
    machine.names_clashed |= is_free;
    !is_free
}

/// The same, for a resolved value with unknowns.
fn keep_from(machine: &mut Machine, name: Term, target: Value) -> bool {
    let constraint = Constraint::Fresh(name.into(), target);
    let Some(op) = machine.op_of(target) else {
        return is_kept_from(machine, name, target) || machine.suspend(constraint, &[target]);
    };
    let mut hiding = Vec::new();
    for binder in &machine.sorts.op(op).binders {
        let pattern = machine.arg_of(target, binder.arg);
        if !machine.sorts.can_hold(machine.sort_of(pattern), machine.store.sort(name)) {
            continue;
        }
        match machine.ground(pattern) {
            Some(pattern) if machine.store.declared(pattern).contains(&name) => hiding.push(binder),
            Some(_) => {}
            None => return machine.suspend_within(constraint, pattern),
        }
    }
    machine.meter.spend()
        && (0..machine.arity_of(target)).all(|index| {
            let arg = machine.arg_of(target, index);
            hiding.iter().any(|binder| binder.covers(index)) || avoids(machine, name, arg)
        })
}

/// Whether this is an unknown in which a waiting condition already forbids the name.
pub(super) fn is_kept_from(machine: &Machine, name: Term, value: Value) -> bool {
    machine.waiting_on(value).any(|constraint| {
        matches!(*constraint, Constraint::Fresh(own, target) if (own, target) == (name.into(), value))
    })
}

/// Imposes that a name is free in a value.
pub(super) fn occurs(machine: &mut Machine, name: Value, target: Value, is_eager: bool) -> bool {
    let constraint = Constraint::Occurs { name, target, is_eager };
    match (machine.ground(name), machine.ground(target)) {
        (Some(name), Some(target)) => machine.store.is_free(name, target),
        (None, _) => machine.suspend(constraint, &[machine.resolve(name)]),
        (Some(name), None) if is_seen_in(machine, name, target) => true,
        _ if is_eager => {
            machine.meter.cut_off(Cutoff::Guess);
            false
        }
        _ => machine.suspend_within(constraint, target),
    }
}

/// Whether a name is sure to be free in a value, whatever its unknowns become.
fn is_seen_in(machine: &mut Machine, name: Term, value: Value) -> bool {
    let value = machine.resolve(value);
    if let Some(term) = value.term() {
        return machine.store.is_free(name, term);
    }
    let Some(op) = machine.op_of(value) else { return false };
    machine.sorts.op(op).binders.iter().all(|binder| {
        let pattern = machine.ground(machine.arg_of(value, binder.arg));
        pattern.is_some_and(|pattern| !machine.store.declared(pattern).contains(&name))
    }) && machine.meter.spend()
        && machine.args_of(value).iter().any(|&arg| recurse(|| is_seen_in(machine, name, arg)))
}
