//! Tries every name where a rule's spelling is significant.
//!
//! Rules treat all names alike. So it is enough to try each name that is in use, and one new name.

use super::agenda::{Branch, NameScope, Task};
use super::frame::Frame;
use super::state::State;
use crate::engine::machine::{Cell, Machine, Value, Values, names_in_use, open, unify};
use crate::engine::machine::{Constraint, Respelling};
use crate::engine::table::UNKNOWN;
use crate::logic::Pattern;
use crate::term::{Replace, SortKind, Term};

/// The value that a goal has where a pattern has a variable, and whether a binder is around it.
fn locate(
    machine: &mut Machine,
    pattern: &Pattern,
    value: Value,
    variable: usize,
) -> Vec<(Term, bool)> {
    let value = machine.resolve(value);
    if pattern.variable() == Some(variable) {
        return Vec::from_iter(machine.ground(value).map(|term| (term, false)));
    }
    let Some(op) = pattern.op().filter(|&op| machine.op_of(value) == Some(op)) else {
        return vec![];
    };
    let mut found = Vec::new();
    for (index, arg) in pattern.args().iter().enumerate() {
        let is_covered = machine.sorts.op(op).binders.iter().any(|binder| binder.covers(index));
        let inner = locate(machine, arg, machine.arg_of(value, index), variable);
        found.extend(inner.into_iter().map(|(term, is_bound)| (term, is_bound || is_covered)));
    }
    found
}

/// Pushes the tasks that choose the `significant` variables of a frame, which is to match `args`
/// against `patterns`.
pub(super) fn plan_choices(
    state: &mut State,
    frame: Frame,
    significant: &[usize],
    patterns: &[Pattern],
    args: &[Value],
) {
    let (variables, mut unknowns) = (frame.variables(state.machine()), Values::new());
    for &variable in significant {
        let (machine, own) = (state.machine(), variables.get(variable));
        let places =
            patterns.iter().zip(args).flat_map(|(it, &arg)| locate(machine, it, arg, variable));
        match places.min_by_key(|&(_, is_bound)| is_bound) {
            Some((term, false)) => _ = unify(machine, own, term.into()),
            _ if machine.sorts.kind(machine.sort_of(machine.resolve(own))) == SortKind::Names => {
                unknowns.push(own)
            }
            Some((binder, true)) => {
                let blank = with_unknown_names(machine, binder, &mut unknowns);
                unify(machine, own, blank);
            }
            // A premise will find out how many names this binder has.
            None => _ = machine.suspend(Constraint::Significant(own), &[machine.resolve(own)]),
        }
    }
    let escapes = args.iter().any(|&arg| state.machine().ground(arg).is_none());
    push_choices(state, &unknowns, args, escapes);
}

/// Pushes the tasks that choose a binder's names, and then make the unification that it held up.
pub(super) fn respell(state: &mut State, Respelling { binder, model, sides }: Respelling) {
    let mut unknowns = Values::new();
    let blank = with_unknown_names(state.machine(), model, &mut unknowns);
    state.agenda.push(Task::Unify(sides[0], sides[1]));
    push_choices(state, &unknowns, &[], true);
    state.agenda.push(Task::Unify(binder, blank));
}

fn push_choices(state: &mut State, unknowns: &[Value], args: &[Value], escapes: bool) {
    let (machine, values) = (state.machine(), [args, unknowns].concat());
    let scope =
        NameScope { values: machine.save(&[], &values), count: values.len() as u32, escapes };
    unknowns.iter().rev().for_each(|&name| state.agenda.push(Task::ChooseName { name, scope }));
}

/// A binder with a new unknown for each name that it declares.
fn with_unknown_names(machine: &mut Machine, binder: Term, unknowns: &mut Values) -> Value {
    let store = machine.store();
    let numbered = store.declared(binder).into_iter().enumerate();
    let pairs: Vec<_> =
        numbered.map(|(at, it)| (it, store.meta(store.sort(it), &format!("?{at}")))).collect();
    let (blank, mut opened) = (store.substitute(binder, Replace::Names, &pairs), Vec::new());
    let value = open(machine, blank, &mut opened);
    unknowns.extend(opened.into_iter().map(|(_, unknown)| unknown));
    value
}

pub(super) fn choose_name(state: &mut State, name: Value, scope: NameScope) -> bool {
    let machine = &mut state.space.machine;
    let name = machine.resolve(name);
    if !name.is_unknown() {
        return true;
    }
    let (sort, values) =
        (machine.sort_of(name), machine.saved_values(scope.values, scope.count as usize));
    let in_use = names_in_use(machine, &values, scope.escapes);
    let mut names = vec![Value::from(machine.store.fresh_name(sort))];
    names.extend(in_use.into_iter().filter(|&it| machine.store.sort(it) == sort).map(Value::from));
    let first = machine.save(&[], &names);
    if scope.escapes {
        keep_from_tables(state);
    }
    try_names(state, name, first, names.len() as u32)
}

pub(super) fn try_names(state: &mut State, name: Value, next: Cell, left: u32) -> bool {
    if left > 1 {
        state.push_choice(Branch::Names { name, next: next.after(1), left: left - 1 });
    }
    let chosen = state.machine().saved_values(next, 1)[0];
    unify(state.machine(), name, chosen)
}

/// The enclosing goals that have unknowns would get other answers from another caller.
fn keep_from_tables(state: &mut State) {
    let tables = &mut state.space.tables;
    state.space.machine.meter.charge(state.agenda.choices.len(), 16);
    for (index, choice) in state.agenda.choices.iter().enumerate().rev() {
        let Branch::Evaluation(evaluation) = choice.branch else { continue };
        if tables.progress(evaluation.entry).evaluating != Some(index as u32) {
            continue;
        }
        let search = evaluation.saved.goal(&state.space.machine).search;
        let arity = state.program.procedures()[search as usize].arity;
        if tables.args(evaluation.entry, arity).all(|arg| arg != UNKNOWN) {
            return;
        }
        let progress = tables.progress_mut(evaluation.entry);
        (progress.is_open, progress.is_contextual) = (true, true);
    }
}
