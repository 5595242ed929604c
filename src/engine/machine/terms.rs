//! Carries terms into the machine and out of it.

use super::heap::Machine;
use super::value::{Value, Values};
use crate::term::{SortId, Term, Terms, View, recurse};
use rustc_hash::FxHashSet;

/// A goal as a value. `unknowns` pairs each named unknown with its variable.
pub(crate) fn open(machine: &mut Machine, term: Term, unknowns: &mut Vec<(Term, Value)>) -> Value {
    if !machine.store.has_meta(term) {
        return term.into();
    }
    if let Some(op) = machine.store.op(term) {
        let args = Terms::from_slice(machine.store.args(term));
        let args: Values = args.iter().map(|&it| recurse(|| open(machine, it, unknowns))).collect();
        return machine.make(op, &args);
    }
    let is_anonymous = matches!(machine.store.view(term), View::Meta("?" | ""));
    if let Some(known) = unknowns.iter().find(|known| known.0 == term && !is_anonymous) {
        return known.1;
    }
    let variable = machine.new_variable(machine.store.sort(term));
    unknowns.push((term, variable));
    variable
}

/// A value as a term to show, with `?1`, `?2` and so on for the unknowns listed in `seen`.
pub(crate) fn snapshot(
    machine: &mut Machine,
    value: Value,
    sort: SortId,
    seen: &mut Vec<Value>,
) -> Term {
    let value = machine.settled(value);
    if let Some(term) = value.term() {
        return term;
    }
    if value == Value::NONE {
        return machine.store.meta(sort, "_");
    }
    let Some(op) = machine.op_of(value).filter(|_| machine.meter.spend()) else {
        let index = seen.iter().position(|&other| other == value).unwrap_or_else(|| {
            seen.push(value);
            seen.len() - 1
        });
        return machine.store.meta(sort, &format!("?{}", index + 1));
    };
    let args = machine.args_of(value).into_iter().zip(&machine.sorts.op(op).args);
    let args: Terms =
        args.map(|(arg, &sort)| recurse(|| snapshot(machine, arg, sort, seen))).collect();
    machine.store.apply(op, &args)
}

/// Binds each unknown in a value, on which nothing may be waiting, to the simplest term.
#[inline(always)]
pub(crate) fn complete(machine: &mut Machine, value: Value) -> Option<Term> {
    machine.ground(value).or_else(|| complete_unknowns(machine, value))
}

fn complete_unknowns(machine: &mut Machine, value: Value) -> Option<Term> {
    loop {
        if let Some(term) = machine.ground(value) {
            return Some(term);
        }
        let unknown = machine.find_unknown(value, |_| true)?;
        let sort = machine.sort_of(unknown);
        let term = machine.sorts.simplest(&mut machine.store, sort)?;
        machine.bind(unknown, term.into());
    }
}

/// The names that may be free in these values and, with `everywhere`, in any variable's.
pub(crate) fn names_in_use(machine: &mut Machine, values: &[Value], everywhere: bool) -> Vec<Term> {
    let mut roots = values.to_vec();
    roots.extend(machine.all_variables().filter(|_| everywhere));
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(root) = roots.pop() {
        let root = machine.resolve(root);
        if !seen.insert(root.0) {
            continue;
        }
        let Some(term) = root.term() else {
            roots.extend(machine.args_of(root));
            continue;
        };
        let store = &machine.store;
        let parts = store.subterms(term);
        machine.meter.charge(parts.len(), 8);
        names.extend(parts.into_iter().filter(|&it| store.is_name(it) && store.is_free(it, term)));
    }
    machine.meter.charge(seen.len(), 8);
    names.sort_unstable();
    names.dedup();
    names
}
