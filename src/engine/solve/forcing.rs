//! Finishes a derivation in which conditions still wait for unknowns that nothing will bind.

use super::agenda::Branch;
use super::state::State;
use crate::engine::budget::Cutoff;
use crate::engine::machine::{
    Constraint, Machine, SuspensionId, Value, invert, is_invertible, pairs, snapshot, unify,
};
use crate::term::{SortId, SortKind, Term, View};

/// What is forced first comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Inversion,
    Call,
    // The rest need a blind guess.
    Rewriting,
    Demand,
    Prohibition,
}

fn urgency(machine: &Machine, id: SuspensionId) -> Urgency {
    match machine.suspension(id).constraint {
        Constraint::Substitute(_) if is_invertible(machine, id) => Urgency::Inversion,
        Constraint::Call(_) => Urgency::Call,
        Constraint::Substitute(_) | Constraint::Swap(..) => Urgency::Rewriting,
        Constraint::Occurs { .. } | Constraint::Arithmetic(..) => Urgency::Demand,
        Constraint::Differ(..) | Constraint::Fresh(..) | Constraint::Significant(_) => {
            Urgency::Prohibition
        }
    }
}

/// The waiting suspension from `since` on that is best forced first.
///
/// A `@first` search would commit to a guess, so with the `args` of its goal this gives only one
/// that needs no blind guess, and no call about an unknown that the caller may yet decide.
pub(super) fn next_pending(
    machine: &mut Machine,
    since: SuspensionId,
    args: Option<&[Value]>,
) -> Option<SuspensionId> {
    if !machine.has_waiting() {
        return None;
    }
    machine.meter.charge(machine.suspensions_since(since), 64);
    let ranked = machine.waiting_since(since).map(|id| (urgency(machine, id), id));
    let Some(args) = args else { return ranked.min().map(|(_, id)| id) };
    let mut ranked: Vec<_> = ranked.filter(|it| it.0 <= Urgency::Call).collect();
    ranked.sort_unstable();
    let is_own = |&(urgency, id): &(Urgency, SuspensionId)| {
        let blocker = machine.suspension(id).blocker;
        urgency == Urgency::Inversion
            || args.iter().all(|&arg| machine.find_unknown(arg, |it| it == blocker).is_none())
    };
    ranked.into_iter().find(is_own).map(|(_, id)| id)
}

/// Takes the way numbered `next` to unblock a suspension, and leaves a choice for the others.
pub(super) fn guess(state: &mut State, id: SuspensionId, next: u32) -> bool {
    let suspension = *state.machine().suspension(id);
    let others = Branch::Guess { suspension: id, next: next + 1 };
    if let Constraint::Substitute(how) = suspension.constraint
        && is_invertible(state.machine(), id)
    {
        let pairs = pairs(state.machine(), how).unwrap_or_default();
        if (next as usize) < pairs.len() {
            state.push_choice(others);
        }
        state.machine().release(id);
        return invert(
            state.machine(),
            how,
            next.checked_sub(1).map(|pair| pairs[pair as usize].0),
        );
    }
    let sort = state.machine().sort_of(suspension.blocker);
    let Some(term) = nth_guess(state.machine(), sort, suspension.constraint, next as usize) else {
        if !are_guesses_complete(state.machine(), sort, suspension.constraint) {
            state.cut_off(Cutoff::Guess);
        }
        return false;
    };
    state.push_choice(others);
    unify(state.machine(), suspension.blocker, term.into())
}

fn are_guesses_complete(machine: &mut Machine, sort: SortId, constraint: Constraint) -> bool {
    let sorts = machine.sorts;
    match (sorts.kind(sort), constraint) {
        (SortKind::Data, _) => {
            sorts.constructors(sort).iter().all(|&op| sorts.op(op).args.is_empty())
        }
        (SortKind::Names, Constraint::Occurs { target, .. }) => machine.ground(target).is_some(),
        _ => false,
    }
}

fn nth_guess(
    machine: &mut Machine,
    sort: SortId,
    constraint: Constraint,
    index: usize,
) -> Option<Term> {
    let sorts = machine.sorts;
    match (sorts.kind(sort), constraint) {
        (SortKind::Data, _) => {
            sorts.simplest_with(machine.store(), *sorts.constructors_by_cost(sort).get(index)?)
        }
        (SortKind::Names, Constraint::Occurs { target, .. }) => {
            let target_sort = machine.sort_of(machine.resolve(target));
            let (target, store) =
                (snapshot(machine, target, target_sort, &mut vec![]), machine.store());
            let names = store.subterms(target).into_iter();
            names.filter(|&name| store.sort(name) == sort && store.is_name(name)).nth(index)
        }
        (SortKind::Names, _) => (index == 0).then(|| machine.store.fresh_name(sort)),
        (SortKind::Strings, _) => Some(machine.store.string(sort, ["", "a", "z"].get(index)?)),
        (SortKind::Integers, _) => {
            let mut guesses = vec![0, 1, -1];
            if let Constraint::Arithmetic(_, operands) = constraint {
                let known = operands.into_iter().filter_map(|each| integer(machine, each));
                guesses.extend(known.flat_map(|n| [n, n.saturating_add(1), n.saturating_sub(1)]));
            }
            guesses.extend(2..10);
            Some(machine.store.integer(sort, *guesses.get(index)?))
        }
    }
}

fn integer(machine: &Machine, value: Value) -> Option<i64> {
    match machine.store.view(machine.resolve(value).term()?) {
        View::Integer(value) => Some(value),
        _ => None,
    }
}
