//! Substitution into terms that are only partly known, and its inverse.

use super::constraint::{Constraint, Substitution, SuspensionId};
use super::freshness::{fresh, is_kept_from};
use super::heap::Machine;
use super::unify::{refresh, unify};
use super::value::{Value, Values};
use crate::term::{Replace, Term, recurse};
use smallvec::SmallVec;

/// Names, each with its replacement.
type Pairs = SmallVec<[(Term, Value); 4]>;

pub(crate) fn substitute(machine: &mut Machine, how: Substitution) -> bool {
    if machine.ground(how.names).is_none() {
        return machine.suspend_within(Constraint::Substitute(how), how.names);
    }
    let Some(pairs) = pairs(machine, how) else { return false };
    let (term, result) = (machine.resolve(how.term), machine.resolve(how.result));
    if term.is_unknown() && can_change(machine, term, &pairs, how.replace) {
        if let Some(earlier) = pending_result(machine, term, how) {
            return unify(machine, earlier, result);
        }
        if how.is_eager && !result.is_unknown() {
            machine.queue_inversion(how);
            return true;
        }
        let awaited = [term, if how.is_eager { result } else { Value::NONE }];
        return machine.suspend(Constraint::Substitute(how), &awaited);
    }
    substituted(machine, term, &pairs, how).is_some_and(|value| unify(machine, result, value))
}

/// Pairs each name with its replacement, making an unknown list of replacements long enough.
pub(crate) fn pairs(machine: &mut Machine, how: Substitution) -> Option<Pairs> {
    let (mut names, mut values, mut pairs) = (machine.ground(how.names)?, how.values, Pairs::new());
    if machine.store.op(names).is_none() {
        pairs.push((names, machine.settled(values)));
        return Some(pairs);
    }
    loop {
        values = machine.resolve(values);
        let (sorts, arity) = (machine.sorts, machine.store.args(names).len());
        if values.is_unknown() {
            let mut links = sorts.constructors(machine.sort_of(values)).iter();
            let &link = links.find(|&&op| sorts.op(op).args.len() == arity)?;
            let args: Values =
                sorts.op(link).args.iter().map(|&it| machine.new_variable(it)).collect();
            let list = machine.make(link, &args);
            machine.bind(std::mem::replace(&mut values, list), list);
        }
        match (machine.store.args(names), machine.arity_of(values)) {
            ([], 0) => break,
            (&[earlier, name], 2) if machine.store.is_name(name) => {
                pairs.push((name, machine.settled(machine.arg_of(values, 1))));
                (names, values) = (earlier, machine.arg_of(values, 0));
            }
            _ => return None,
        }
    }
    pairs.reverse();
    Some(pairs)
}

fn can_change(machine: &Machine, value: Value, pairs: &Pairs, replace: Replace) -> bool {
    pairs.first().is_some_and(|&(name, _)| {
        let replaced = match replace {
            Replace::Variables(op) => machine.sorts.op(op).sort,
            Replace::Names => machine.store.sort(name),
        };
        machine.sorts.can_hold(machine.sort_of(value), replaced)
            && !pairs.iter().all(|&(name, _)| is_kept_from(machine, name, value))
    })
}

/// Substitutes as far as the term is known, and leaves new unknowns for the rest.
fn substituted(
    machine: &mut Machine,
    term: Value,
    pairs: &Pairs,
    how: Substitution,
) -> Option<Value> {
    let term = machine.settled(term);
    if let Some(term) = term.term() {
        if pairs.iter().all(|&(name, _)| !machine.store.is_free(name, term)) {
            return Some(term.into());
        }
        let known = pairs.iter().map(|&(name, value)| Some((name, value.term()?)));
        if let Some(known) = known.collect::<Option<SmallVec<[_; 4]>>>() {
            let before = machine.store.count();
            let result = machine.store.substitute(term, how.replace, &known);
            machine.meter.charge(machine.store.count() - before, 4);
            return Some(result.into());
        }
    }
    if !can_change(machine, term, pairs, how.replace) {
        return Some(term);
    }
    let op = machine.op_of(term);
    let name = match (op, how.replace) {
        (None, _) => Some(term),
        (Some(op), Replace::Variables(variable)) if op == variable => Some(machine.arg_of(term, 0)),
        _ => None,
    };
    if let Some(name) = name {
        return Some(match name.term() {
            Some(name) => pairs.iter().find(|pair| pair.0 == name).map_or(term, |pair| pair.1),
            None => postponed(machine, term, name, how),
        });
    }
    let op = op.filter(|_| machine.meter.spend())?;
    let mut args = machine.args_of(term);
    for (index, binder) in machine.sorts.op(op).binders.iter().enumerate().rev() {
        let Some(pattern) = machine.ground(args[binder.arg]) else {
            let blocker = machine.find_unknown(args[binder.arg], |_| true)?;
            return Some(postponed(machine, term, blocker, how));
        };
        let store = &machine.store;
        let is_involved = |&bound: &Term| {
            let holds_it = |value: Value| value.term().is_some_and(|it| store.is_free(bound, it));
            pairs.iter().any(|&(name, value)| name == bound || holds_it(value))
        };
        let renames = term.term().is_some() || store.declared(pattern).iter().any(is_involved);
        if renames && !refresh(machine, op, &mut args, index)
            || !fresh(machine, args[binder.arg], how.values)
        {
            return None;
        }
    }
    for arg in &mut args {
        *arg = recurse(|| substituted(machine, *arg, pairs, how))?;
    }
    Some(machine.make(op, &args))
}

/// The result of the same substitution into the same unknown, if that is already waiting.
/// Sharing it lets the occurs check see a cycle that would otherwise unfold for ever.
fn pending_result(machine: &Machine, unknown: Value, how: Substitution) -> Option<Value> {
    let same = |a: Value, b: Value| machine.resolve(a) == machine.resolve(b);
    machine.waiting_on(unknown).find_map(|constraint| match constraint {
        Constraint::Substitute(other)
            if other.replace == how.replace
                && same(other.term, unknown)
                && same(other.names, how.names)
                && same(other.values, how.values) =>
        {
            Some(other.result)
        }
        _ => None,
    })
}

/// An unknown for the result of substituting into `term`, which must wait for `blocker`.
fn postponed(machine: &mut Machine, term: Value, blocker: Value, how: Substitution) -> Value {
    if let Some(earlier) = pending_result(machine, term, how) {
        return earlier;
    }
    let result = machine.new_variable(machine.sort_of(term));
    let awaited = [blocker, if how.is_eager && blocker == term { result } else { Value::NONE }];
    machine.suspend(Constraint::Substitute(Substitution { term, result, ..how }), &awaited);
    result
}

/// Whether this is a substitution into an unknown, with a result to work back from.
pub(crate) fn is_invertible(machine: &Machine, id: SuspensionId) -> bool {
    let suspension = machine.suspension(id);
    matches!(suspension.constraint, Constraint::Substitute(how)
        if machine.resolve(how.term) == suspension.blocker && !machine.resolve(how.result).is_unknown())
}

/// Decides the top of an unknown term from its result: it is the variable of `name` or, with none,
/// has the result's own operator.
pub(crate) fn invert(machine: &mut Machine, how: Substitution, name: Option<Term>) -> bool {
    let result = machine.resolve(how.result);
    let layer = match (name, how.replace, machine.op_of(result)) {
        (Some(name), Replace::Variables(op), _) => machine.make(op, &[name.into()]),
        (Some(name), Replace::Names, _) => name.into(),
        (None, _, None) => result,
        (None, Replace::Variables(variable), Some(op)) if variable == op => result,
        (None, _, Some(op)) => {
            let (declared, mut args) = (machine.sorts.op(op), machine.args_of(result));
            for (index, arg) in args.iter_mut().enumerate() {
                if declared.binders.iter().all(|binder| binder.arg != index) {
                    *arg = machine.new_variable(declared.args[index]);
                }
            }
            machine.make(op, &args)
        }
    };
    machine.sort_of(layer) == machine.sort_of(result)
        && unify(machine, how.term, layer)
        && substitute(machine, how)
}
