//! The differences between a term and its written form, besides [derived forms](super::derived).
//!
//! A text leaves out a parameter and a binder with a fixed name. It writes the columns of a `let`
//! side by side. And it cannot tell apart two names of different sorts that are spelt alike.

use super::grammar::{Columns, Grammar};
use super::{Mode, Notation, Options};
use crate::term::{OpId, Store, Term, Terms, View, recurse};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term as it is written, in a store of its own.
pub(super) struct Surface {
    pub store: Store,
    pub term: Term,
    /// What each of its subterms stands for.
    pub originals: FxHashMap<Term, Term>,
}

/// Which values of parameters a text leaves out.
#[derive(Clone, Copy)]
pub(super) enum Omit<'a> {
    All,
    These(&'a [Term]),
}

/// The entries of a list, each as the arguments after the shorter list, if it ends in `empty`.
fn entries(store: &Store, mut list: Term, (empty, extend): (OpId, OpId)) -> Option<Vec<Terms>> {
    let mut found = Vec::new();
    while let Some([shorter, entry @ ..]) = store.args_if(list, extend) {
        found.push(Terms::from_slice(entry));
        list = *shorter;
    }
    found.reverse();
    (store.op(list) == Some(empty)).then_some(found)
}

fn list_of(
    store: &mut Store,
    (empty, extend): (OpId, OpId),
    entries: impl Iterator<Item = Terms>,
) -> Term {
    let empty = store.apply(empty, &[]);
    entries.fold(empty, |list, entry| store.apply(extend, &[&[list], &entry[..]].concat()))
}

/// Puts in what a text that has been parsed left out.
pub(super) struct Completion<'a> {
    pub grammar: &'a Grammar,
    pub options: &'a Options<'a>,
    pub done: FxHashMap<Term, Term>,
    /// A parameter that was left out and has no default.
    pub missing: Option<&'a str>,
}

impl Completion<'_> {
    pub fn complete(&mut self, store: &mut Store, term: Term) -> Term {
        let Some(op) = store.op(term) else { return term };
        if let Some(&done) = self.done.get(&term) {
            return done;
        }
        let (sort, is_rule) = (store.sort(term), self.options.mode == Mode::Rule);
        let mut args = Terms::from_slice(store.args(term));
        args.iter_mut().for_each(|arg| *arg = recurse(|| self.complete(store, *arg)));
        let columns = self.grammar.columns.iter().find(|it| it.written == op && !is_rule);
        let result = match (self.grammar.implicit(op), columns) {
            (Some(implicit), _) if is_rule => store.meta(sort, &implicit.spelling),
            (Some(implicit), _) if implicit.is_name => store.name(sort, &implicit.spelling),
            (Some(implicit), _) => {
                let given = self.options.parameters.iter().find(|&&it| store.sort(it) == sort);
                let value = given.copied().or_else(|| Some(store.apply(implicit.default?, &[])));
                self.missing = self.missing.or(value.is_none().then_some(&implicit.spelling));
                value.unwrap_or(term)
            }
            (_, Some(columns)) => unzip(store, columns, &args),
            _ => store.apply(op, &args),
        };
        self.done.insert(term, result);
        result
    }
}

fn unzip(store: &mut Store, columns: &Columns, args: &[Term]) -> Term {
    let rows = entries(store, args[columns.index], columns.rows);
    let mut unzipped = args[..columns.index].to_vec();
    for (at, &ops) in columns.columns.iter().enumerate() {
        unzipped.push(match &rows {
            Some(rows) => list_of(store, ops, rows.iter().map(|row| Terms::from_slice(&[row[at]]))),
            None => {
                let sort = store.signature().op(ops.0).sort;
                store.meta(sort, &format!("?column{}_{at}", args[columns.index].index()))
            }
        });
    }
    unzipped.extend(&args[columns.index + 1..]);
    store.apply(columns.core, &unzipped)
}

/// The names of a term that are spelt like one of another sort, each with a spelling that is free.
pub(super) fn homonyms(store: &Store, term: Term) -> FxHashMap<Term, String> {
    let spelt = |name: Term| match store.view(name) {
        View::Name(spelling) => Some((spelling, name)),
        _ => None,
    };
    let mut names: Vec<_> = store.subterms(term).into_iter().filter_map(spelt).collect();
    names.sort_unstable_by_key(|&(spelling, name)| (spelling, store.sort(name)));
    names.dedup();
    let (mut found, mut taken) = (FxHashMap::default(), FxHashSet::<String>::default());
    for &(spelling, name) in names.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1).flatten() {
        let mut new = format!("{spelling}'");
        while names.binary_search_by_key(&new.as_str(), |it| it.0).is_ok() || taken.contains(&new) {
            new.push('\'');
        }
        taken.insert(new.clone());
        found.insert(name, new);
    }
    found
}

/// Copies a term into the form in which it is written.
struct Writer<'a> {
    notation: &'a Notation,
    from: &'a Store,
    omit: Omit<'a>,
    /// The new spellings of binders.
    respelt: &'a FxHashMap<Term, String>,
    store: Store,
    /// The bound names that have been respelt or hide one that has, the innermost last.
    scope: Vec<(Term, &'a str)>,
    /// Only terms outside every such scope.
    done: FxHashMap<Term, Term>,
    originals: FxHashMap<Term, Term>,
}

pub(super) fn surface(
    notation: &Notation,
    from: &Store,
    term: Term,
    omit: Omit,
    respelt: &FxHashMap<Term, String>,
) -> Option<Surface> {
    if notation.derived.is_none() && notation.grammar.is_literal() && respelt.is_empty() {
        return None;
    }
    let (store, (scope, done, originals)) = (Store::new(from.signature().clone()), <_>::default());
    let mut writer = Writer { notation, from, omit, respelt, store, scope, done, originals };
    let term = writer.write(term);
    Some(Surface { store: writer.store, term, originals: writer.originals })
}

impl<'a> Writer<'a> {
    fn write(&mut self, term: Term) -> Term {
        if let Some(&done) = self.done.get(&term).filter(|_| self.scope.is_empty()) {
            return done;
        }
        let derived = self.notation.derived.as_ref();
        let written = match (self.from.view(term), self.scope.iter().rfind(|it| it.0 == term)) {
            (_, Some(&(_, spelling))) => self.store.name(self.from.sort(term), spelling),
            (View::Apply(op, args), _) => {
                match derived.and_then(|it| it.form_of(self.from, term)) {
                    Some((op, mut args)) => {
                        args.iter_mut().for_each(|arg| *arg = recurse(|| self.write(*arg)));
                        self.store.apply(op, &args)
                    }
                    None => recurse(|| self.application(op, args)),
                }
            }
            _ => self.store.import(self.from, term, &mut FxHashMap::default()),
        };
        if self.scope.is_empty() {
            self.done.insert(term, written);
        }
        self.originals.insert(written, term);
        written
    }

    fn application(&mut self, op: OpId, args: &[Term]) -> Term {
        let grammar = &self.notation.grammar;
        let hidden = || grammar.hidden.iter().filter(move |it| it.op == op);
        let mut written = Terms::new();
        for (index, &arg) in args.iter().enumerate() {
            let own = hidden().find(|it| it.index == index);
            let own = own.and_then(|it| grammar.implicit(it.placeholder));
            let is_omitted = own.is_some_and(|implicit| match (self.omit, self.from.view(arg)) {
                _ if implicit.is_name => true,
                (Omit::All, _) => true,
                (_, View::Meta(spelling)) if spelling == implicit.spelling => true,
                (Omit::These(values), _) => values.contains(&arg),
            });
            if let Some(implicit) = own.filter(|_| is_omitted) {
                written.push(self.store.apply(implicit.placeholder, &[]));
                continue;
            }
            let outer = self.scope.len();
            if !self.respelt.is_empty() || hidden().next().is_some() || outer > 0 {
                for name in self.from.bound_in(op, args, index) {
                    let fixed = hidden().find(|it| args[it.index] == name);
                    let fixed = fixed.and_then(|it| grammar.implicit(it.placeholder));
                    self.open(name, fixed.map(|it| &it.spelling).or(self.respelt.get(&name)));
                }
            }
            written.push(self.write(arg));
            self.scope.truncate(outer);
        }
        let columns = grammar.columns.iter().find(|it| it.core == op);
        columns
            .and_then(|it| self.zip(it, &written))
            .unwrap_or_else(|| self.store.apply(op, &written))
    }

    fn open(&mut self, name: Term, new: Option<&'a String>) {
        let View::Name(own) = self.from.view(name) else { return };
        let spelling = new.map_or(own, String::as_str);
        if spelling != own || self.scope.iter().any(|it| it.0 == name) {
            self.scope.push((name, spelling));
        }
    }

    fn zip(&mut self, columns: &Columns, args: &[Term]) -> Option<Term> {
        let (before, rest) = args.split_at(columns.index);
        let (lists, after) = rest.split_at(columns.columns.len());
        let lists = lists.iter().zip(&columns.columns);
        let lists: Vec<_> =
            lists.map(|(&list, &ops)| entries(&self.store, list, ops)).collect::<Option<_>>()?;
        if lists.iter().any(|list| list.len() != lists[0].len()) {
            return None;
        }
        let rows = (0..lists[0].len()).map(|row| lists.iter().map(|list| list[row][0]).collect());
        let rows = list_of(&mut self.store, columns.rows, rows);
        Some(self.store.apply(columns.written, &[before, &[rows], after].concat()))
    }
}
