//! The places in a term at which it can be changed.

use crate::engine::Program;
use crate::term::{Store, Term, Terms, recurse};
use rustc_hash::FxHashMap;

const MOST_POSITIONS: usize = 5000;

pub(crate) struct Position {
    pub term: Term,
    /// The position of the term that holds this one, and which argument this one is.
    pub parent: Option<(usize, usize)>,
    /// The names bound around it.
    pub scope: Terms,
}

/// The positions of a term, outermost first.
pub(crate) fn positions(program: &Program, store: &Store, term: Term) -> Vec<Position> {
    let mut found = vec![Position { term, parent: None, scope: Terms::new() }];
    let mut next = 0;
    while next < found.len().min(MOST_POSITIONS) {
        let term = found[next].term;
        let binders = store.op(term).map_or(&[][..], |op| program.sorts().apparent_binders(op));
        for (index, &arg) in store.args(term).iter().enumerate() {
            let mut scope = found[next].scope.clone();
            for binder in binders.iter().filter(|binder| binder.scope.contains(&index)) {
                scope.extend(store.declared(store.arg(term, binder.arg)));
            }
            found.push(Position { term: arg, parent: Some((next, index)), scope });
        }
        next += 1;
    }
    found
}

/// The whole term, with `part` at one of its positions.
pub(crate) fn replace(
    store: &mut Store,
    positions: &[Position],
    mut at: usize,
    mut part: Term,
) -> Term {
    while let Some((parent, index)) = positions[at].parent {
        let mut args = Terms::from_slice(store.args(positions[parent].term));
        args[index] = part;
        part = store.op(positions[parent].term).map_or(part, |op| store.apply(op, &args));
        at = parent;
    }
    part
}

pub(crate) fn map_args(
    store: &mut Store,
    term: Term,
    mut map: impl FnMut(&mut Store, Term) -> Term,
) -> Term {
    let Some(op) = store.op(term) else { return term };
    let mut args = Terms::from_slice(store.args(term));
    args.iter_mut().for_each(|arg| *arg = recurse(|| map(store, *arg)));
    store.apply(op, &args)
}

/// The argument indices that lead to a position, outermost first.
pub(crate) fn path(positions: &[Position], at: usize) -> Vec<usize> {
    let steps =
        std::iter::successors(positions[at].parent, |&(parent, _)| positions[parent].parent);
    let mut path: Vec<usize> = steps.map(|(_, index)| index).collect();
    path.reverse();
    path
}

/// Changes the part at the end of a path, if there is one and `change` takes it.
pub(crate) fn change_at(
    store: &mut Store,
    term: Term,
    path: &[usize],
    change: &dyn Fn(&mut Store, Term) -> Option<Term>,
) -> Option<Term> {
    let Some((&index, rest)) = path.split_first() else { return change(store, term) };
    let mut args = Terms::from_slice(store.args(term));
    let part = *args.get(index)?;
    args[index] = recurse(|| change_at(store, part, rest, change))?;
    Some(store.apply(store.op(term)?, &args))
}

/// If a term is a list, leaves out the entries that mention a name.
pub(crate) fn drop_entries(store: &mut Store, term: Term, name: Term) -> Term {
    let mut args = Terms::from_slice(store.args(term));
    let is_list = |part: Term| store.sort(part) == store.sort(term);
    let (Some(op), [front, entry @ ..]) = (store.op(term), &args[..]) else { return term };
    if !is_list(*front) || entry.iter().any(|&part| is_list(part)) {
        return term;
    }
    let is_dropped = entry.iter().any(|&part| store.is_free(name, part));
    args[0] = recurse(|| drop_entries(store, args[0], name));
    if is_dropped { args[0] } else { store.apply(op, &args) }
}

/// Replaces each occurrence of some terms, with no regard for binders.
pub(crate) fn replace_all(store: &mut Store, term: Term, pairs: &FxHashMap<Term, Term>) -> Term {
    match pairs.get(&term) {
        Some(&new) => new,
        None => map_args(store, term, |store, arg| replace_all(store, arg, pairs)),
    }
}
