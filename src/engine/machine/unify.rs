//! Nominal unification: equality up to the renaming of bound names.
//!
//! To unify two binders, the names of one side are swapped for those of the other. A swap that
//! meets an unknown waits there. See Urban, Pitts and Gabbay, "Nominal Unification".

use super::constraint::{Constraint, Respelling};
use super::freshness::{avoids, is_kept_from};
use super::heap::Machine;
use super::value::{Kind, Value, Values};
use crate::engine::recursion::Recursive;
use crate::term::{OpId, Replace, Term, Terms, recurse};
use smallvec::SmallVec;

/// After a failure the caller must undo.
#[inline(always)]
pub(crate) fn unify(machine: &mut Machine, left: Value, right: Value) -> bool {
    let (left, right) = (machine.resolve(left), machine.resolve(right));
    left == right || unify_distinct(machine, left, right)
}

fn unify_distinct(machine: &mut Machine, left: Value, right: Value) -> bool {
    match (left.kind(), right.kind()) {
        (Kind::Ground(left), Kind::Ground(right)) => machine.store.alpha_equal(left, right),
        (Kind::Variable(a), Kind::Variable(b)) => {
            // Binding the one that nothing waits for wakes nothing.
            if (machine.is_unconstrained(left), a) > (machine.is_unconstrained(right), b) {
                machine.bind(left, right);
            } else {
                machine.bind(right, left);
            }
            true
        }
        (Kind::Variable(_), _) => bind_checked(machine, left, right),
        (_, Kind::Variable(_)) => bind_checked(machine, right, left),
        _ => match (machine.op_of(left), machine.op_of(right)) {
            (Some(op), Some(other)) if op == other && machine.meter.spend() => {
                machine.nested(|machine| unify_args(machine, op, left, right))
            }
            _ => false,
        },
    }
}

/// Binds an unbound variable, with the occurs check.
pub(crate) fn bind_checked(machine: &mut Machine, variable: Value, value: Value) -> bool {
    let is_cyclic = value.term().is_none()
        && (machine.find_unknown(value, |it| it == variable).is_some()
            || machine.meter.fuel() == 0);
    if !is_cyclic {
        machine.bind(variable, value);
    }
    !is_cyclic
}

fn unify_args(machine: &mut Machine, op: OpId, left: Value, right: Value) -> bool {
    if machine.sorts.op(op).binders.is_empty() {
        return (0..machine.arity_of(left)).all(|index| {
            let (a, b) = (machine.arg_of(left, index), machine.arg_of(right, index));
            unify(machine, a, b)
        });
    }
    // Renaming a finished term is immediate, so that is the side to rename.
    let (left, right) = if left.term().is_some() { (right, left) } else { (left, right) };
    let (mut lefts, mut rights) = (machine.args_of(left), machine.args_of(right));
    if machine.always_renames
        && let Some((binder, model)) = significant_binder(machine, op, [&lefts, &rights])
    {
        machine.queue_respelling(Respelling { binder, model, sides: [left, right] });
        return true;
    }
    let must_rename = machine.always_renames && machine.ground(right).is_some();
    align_binders(machine, op, [&mut lefts, &mut rights], must_rename)
        && lefts.iter().zip(&rights).all(|(&left, &right)| unify(machine, left, right))
}

/// A significant binder of one side that is still unknown, and the other side's, if that is known.
fn significant_binder(
    machine: &mut Machine,
    op: OpId,
    [lefts, rights]: [&Values; 2],
) -> Option<(Value, Term)> {
    let pairs = machine.sorts.op(op).binders.iter().map(|it| (lefts[it.arg], rights[it.arg]));
    pairs.flat_map(|(left, right)| [(left, right), (right, left)]).find_map(|(own, other)| {
        let is_significant =
            machine.waiting_on(own).any(|it| matches!(it, Constraint::Significant(_)));
        Some((own, machine.ground(other).filter(|_| is_significant)?))
    })
}

/// Renames bound names so that the two sides can be unified argument by argument. With
/// `must_rename`, an unknown binder on the left never takes the spelling of the right.
fn align_binders(
    machine: &mut Machine,
    op: OpId,
    [lefts, rights]: [&mut Values; 2],
    must_rename: bool,
) -> bool {
    machine.sorts.op(op).binders.iter().enumerate().all(|(index, binder)| {
        let (left, right) = (lefts[binder.arg], rights[binder.arg]);
        match (machine.ground(left), machine.ground(right)) {
            (Some(left), Some(right)) if left != right => {
                let names = machine.store.declared(left);
                // An inner binder must not capture the outer one's new names.
                refresh_from(machine, op, rights, index + 1)
                    && rename(machine, op, rights, index, &names)
            }
            (None, Some(names)) if must_rename || may_clash(machine, left, names) => {
                refresh_from(machine, op, rights, index)
            }
            (Some(names), None) if may_clash(machine, right, names) => {
                refresh_from(machine, op, lefts, index)
            }
            _ => true,
        }
    })
}

/// Whether a condition on an unknown binder might rule out these names.
fn may_clash(machine: &mut Machine, binder: Value, names: Term) -> bool {
    let binder = machine.resolve(binder);
    if !binder.is_unknown() {
        return machine.has_waiting();
    }
    let constraints: SmallVec<[_; 4]> = machine.waiting_on(binder).copied().collect();
    constraints.into_iter().any(|constraint| match constraint {
        Constraint::Fresh(_, target) => machine.ground(target).is_none_or(|target| {
            machine.store.declared(names).iter().any(|&name| machine.store.is_free(name, target))
        }),
        Constraint::Substitute(_) => false,
        _ => true,
    })
}

/// Gives new names to each of `op`'s binders whose names are known.
pub(crate) fn refresh_binders(machine: &mut Machine, op: OpId, args: &mut Values) -> bool {
    refresh_from(machine, op, args, 0)
}

fn refresh_from(machine: &mut Machine, op: OpId, args: &mut Values, first: usize) -> bool {
    (first..machine.sorts.op(op).binders.len()).rev().all(|it| refresh(machine, op, args, it))
}

/// Gives one of `op`'s binders new names, if its names are known.
pub(super) fn refresh(machine: &mut Machine, op: OpId, args: &mut Values, binder: usize) -> bool {
    let Some(old) = machine.ground(args[machine.sorts.op(op).binders[binder].arg]) else {
        return true;
    };
    let old = machine.store.declared(old);
    let new: Terms = old.iter().map(|&name| machine.store.fresh_variant(name)).collect();
    rename(machine, op, args, binder, &new)
}

/// Makes one of `op`'s binders bind these names, which must then not be free in its scope.
fn rename(machine: &mut Machine, op: OpId, args: &mut Values, binder: usize, new: &[Term]) -> bool {
    let binder = &machine.sorts.op(op).binders[binder];
    let Some(old) = machine.ground(args[binder.arg]) else { return false };
    let mut old = machine.store.declared(old);
    machine.meter.charge(old.len() * old.len(), 2);
    let sort = |name: &Term| machine.store.sort(*name);
    if !old.iter().map(sort).eq(new.iter().map(sort)) {
        return false;
    }
    let covered: SmallVec<[usize; 4]> = (0..args.len()).filter(|&it| binder.covers(it)).collect();
    for &name in new.iter().filter(|name| !old.contains(name)) {
        if !covered.iter().all(|&index| avoids(machine, name, args[index])) {
            return false;
        }
    }
    for (at, &name) in new.iter().enumerate() {
        let current = old[at];
        if current == name {
            continue;
        }
        for &index in &covered {
            args[index] = swapped(machine, args[index], [current, name]);
        }
        old.iter_mut().filter(|other| **other == name).for_each(|other| *other = current);
    }
    true
}

/// A value with two names exchanged throughout, later where it is still unknown.
fn swapped(machine: &mut Machine, value: Value, [a, b]: [Term; 2]) -> Value {
    let value = machine.settled(value);
    if let Some(term) = value.term() {
        let before = machine.store.count();
        let result = machine.store.substitute(term, Replace::Names, &[(a, b), (b, a)]);
        machine.meter.charge(machine.store.count() - before, 16);
        return result.into();
    }
    let sort = machine.sort_of(value);
    if !machine.sorts.can_hold(sort, machine.store.sort(a)) || !machine.meter.spend() {
        return value;
    }
    let Some(op) = machine.op_of(value) else {
        if is_kept_from(machine, a, value) && is_kept_from(machine, b, value) {
            return value;
        }
        let result = machine.new_variable(sort);
        machine.suspend(Constraint::Swap([a, b], value, result), &[value, result]);
        return result;
    };
    let mut args = machine.args_of(value);
    args.iter_mut().for_each(|arg| *arg = recurse(|| swapped(machine, *arg, [a, b])));
    machine.make(op, &args)
}

/// Imposes that exchanging two names turns each value into the other.
pub(super) fn swap(machine: &mut Machine, names: [Term; 2], left: Value, right: Value) -> bool {
    let (left, right) = (machine.resolve(left), machine.resolve(right));
    if left == right {
        return names.iter().all(|&name| avoids(machine, name, left));
    }
    let (known, other) = if left.is_unknown() { (right, left) } else { (left, right) };
    if known.is_unknown() {
        return machine.suspend(Constraint::Swap(names, left, right), &[left, right]);
    }
    let swapped = swapped(machine, known, names);
    unify(machine, swapped, other)
}
