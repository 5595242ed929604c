//! The places in a term at which it can be changed.

use crate::engine::Program;
use crate::term::{Store, Term, Terms, recurse};
use rustc_hash::FxHashMap;

const MOST_POSITIONS: usize = 5000;

pub(super) struct Position {
    pub term: Term,
    /// The position of the term that holds this one, and which argument this one is.
    pub parent: Option<(usize, usize)>,
    /// The names bound around it.
    pub scope: Terms,
}

/// The positions of a term, outermost first.
pub(super) fn positions(program: &Program, store: &Store, term: Term) -> Vec<Position> {
    let mut found = vec![Position { term, parent: None, scope: Terms::new() }];
    let mut next = 0;
    while next < found.len().min(MOST_POSITIONS) {
        let term = found[next].term;
        let binders = store.op(term).map_or(&[][..], |op| program.binding_args(op));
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
pub(super) fn replace(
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

pub(super) fn map_args(
    store: &mut Store,
    term: Term,
    mut map: impl FnMut(&mut Store, Term) -> Term,
) -> Term {
    let Some(op) = store.op(term) else { return term };
    let mut args = Terms::from_slice(store.args(term));
    args.iter_mut().for_each(|arg| *arg = recurse(|| map(store, *arg)));
    store.apply(op, &args)
}

/// Replaces each occurrence of some terms, with no regard for binders.
pub(super) fn replace_all(store: &mut Store, term: Term, pairs: &FxHashMap<Term, Term>) -> Term {
    match pairs.get(&term) {
        Some(&new) => new,
        None => map_args(store, term, |store, arg| replace_all(store, arg, pairs)),
    }
}
