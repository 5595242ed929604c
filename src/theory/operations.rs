//! The rules for the operations of [maps and sets](super::collections).
//!
//! A later entry of a map hides an earlier one with the same key.

use super::auxiliary::{Heading, define, extended, rule};
use super::collections::EntryForm;
use super::draft::Draft;
use super::rule::{Builtin, Pattern};
use super::scope::Scope;
use super::syntax::Syntax;
use super::unordered;
use crate::source::Place;
use crate::term::{OpId, SortId};

/// Which entries of a list are kept: those whose keys another list has, or the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Filter {
    Within,
    Without,
}

/// An entry, as a pattern of new variables.
pub(super) struct Entry {
    pub form: EntryForm,
    pub args: Vec<Pattern>,
    pub key: Pattern,
    values: Vec<Pattern>,
}

impl Entry {
    pub fn new(draft: &Draft, form: EntryForm, scope: &mut Scope) -> Entry {
        let signature = &draft.syntax.signature;
        let Some(constructor) = form.inside else {
            let args = scope.all_anonymous(&signature.op(form.extend).args[1..]);
            let mut values = args.clone();
            return Entry { form, key: values.remove(form.key), args, values };
        };
        let parts = scope.all_anonymous(&signature.op(constructor).args);
        let (key, args) = (parts[form.key].clone(), vec![Pattern::Apply(constructor, parts)]);
        Entry { form, key, values: args.clone(), args }
    }

    pub fn after(&self, list: &Pattern) -> Pattern {
        extended(self.form.extend, list, &self.args)
    }

    /// Adds that its key is not this one, unless their sorts say so already.
    pub fn differs(&self, key: &Pattern, sort: SortId, scope: &mut Scope) {
        if self.form.key_sort == sort {
            scope.builtin(Builtin::Differ, key, &self.key);
        }
    }
}

/// The sorts of what a lookup finds: an entry's other arguments, or the whole if its key is inside.
pub(super) fn value_sorts(syntax: &Syntax, form: &EntryForm) -> Vec<SortId> {
    let args = syntax.signature.op(form.extend).args[1..].iter().enumerate();
    args.filter(|&(at, _)| form.inside.is_some() || at != form.key).map(|it| *it.1).collect()
}

fn empty(draft: &Draft, sort: SortId) -> Pattern {
    Pattern::Apply(draft.syntax.keyed[&sort].empty, vec![])
}

/// Adds a rule for each form of entry for which `write`, given a shorter list, gives a conclusion.
pub(super) fn for_each_entry(
    draft: &mut Draft,
    op: OpId,
    sort: SortId,
    mut write: impl FnMut(&mut Draft, &Pattern, &Entry, &mut Scope) -> Option<Vec<Pattern>>,
) {
    for form in draft.syntax.keyed[&sort].entries.clone() {
        let mut scope = Scope::new(&draft.syntax.judgments[&op].place);
        let (shorter, entry) = (scope.anonymous(sort), Entry::new(draft, form, &mut scope));
        if let Some(args) = write(draft, &shorter, &entry, &mut scope) {
            draft.add_rule(scope.into_rule(super::rule::Atom { op, args }));
        }
    }
}

/// That a list has a key, or that it lacks it.
pub(super) fn contains(
    draft: &mut Draft,
    has: bool,
    key: SortId,
    sort: SortId,
    place: &Place,
) -> OpId {
    let is_map = draft.syntax.keyed[&sort].is_map;
    let template =
        format!("_ {} {}", if has { "∈" } else { "∉" }, if is_map { "dom~(~_~)" } else { "_" });
    let heading =
        Heading::relation(draft, if has { "has" } else { "lacks" }, &template, &[key, sort]);
    define(draft, heading, place, |draft, op| {
        if has {
            for_each_entry(draft, op, sort, |_, shorter, entry, _| {
                (entry.form.key_sort == key).then(|| vec![entry.key.clone(), entry.after(shorter)])
            });
        } else {
            rule(draft, op, |draft, scope| vec![scope.anonymous(key), empty(draft, sort)]);
        }
        for_each_entry(draft, op, sort, |_, shorter, entry, scope| {
            let wanted = scope.anonymous(key);
            entry.differs(&wanted, key, scope);
            scope.holds(op, [&wanted, shorter]);
            Some(vec![wanted, entry.after(shorter)])
        });
    })
}

fn add_contains(
    draft: &mut Draft,
    has: bool,
    entry: &Entry,
    (list, sort): (&Pattern, SortId),
    scope: &mut Scope,
) {
    let op = contains(draft, has, entry.form.key_sort, sort, &scope.place);
    scope.holds(op, [&entry.key, list]);
}

/// A map, a key, and the values of its entry, which has this form.
pub(super) fn lookup(draft: &mut Draft, form: EntryForm, place: &Place) -> OpId {
    let (extend, values) =
        (draft.syntax.signature.op(form.extend), value_sorts(&draft.syntax, &form));
    let (sort, word) = (extend.sort, format!("lookup.{}", extend.name));
    let (template, sorts) = (
        format!("(~_~)~(~_~) ={}", " _".repeat(values.len())),
        [&[sort, form.key_sort], &values[..]].concat(),
    );
    let heading = match values.len() {
        1 => Heading::function(draft, &word, &template, &sorts),
        outputs => Heading { outputs, ..Heading::relation(draft, &word, &template, &sorts) },
    };
    define(draft, heading, place, |draft, op| {
        for_each_entry(draft, op, sort, |_, shorter, entry, _| {
            let found =
                || [vec![entry.after(shorter), entry.key.clone()], entry.values.clone()].concat();
            (entry.form.extend == form.extend).then(found)
        });
        for_each_entry(draft, op, sort, |_, shorter, entry, scope| {
            let found = scope.all_anonymous(&sorts[1..]);
            entry.differs(&found[0], form.key_sort, scope);
            scope.holds(op, [shorter].into_iter().chain(&found));
            Some([vec![entry.after(shorter)], found].concat())
        });
    })
}

/// A map, a key, a value, and the map with that entry: in the place of the old one, or else last.
pub(super) fn update(draft: &mut Draft, form: EntryForm, place: &Place) -> OpId {
    let extend = draft.syntax.signature.op(form.extend);
    let (sort, word) = (extend.sort, format!("update.{}", extend.name));
    let sorts = [sort, form.key_sort, value_sorts(&draft.syntax, &form)[0], sort];
    define(
        draft,
        Heading::function(draft, &word, "(~_~)~[~_ ↦ _~] = _", &sorts),
        place,
        |draft, op| {
            for_each_entry(draft, op, sort, |draft, shorter, old, scope| {
                let mut new = Entry::new(draft, form, scope);
                new.args[form.key] = old.key.clone();
                scope.builtin(Builtin::Equal, &new.key, &old.key);
                let args = vec![
                    old.after(shorter),
                    old.key.clone(),
                    new.values[0].clone(),
                    new.after(shorter),
                ];
                (old.form.key_sort == form.key_sort).then_some(args)
            });
            for_each_entry(draft, op, sort, |draft, shorter, other, scope| {
                let (new, updated) = (Entry::new(draft, form, scope), scope.anonymous(sort));
                other.differs(&new.key, form.key_sort, scope);
                add_contains(draft, true, &new, (shorter, sort), scope);
                scope.holds(op, [shorter, &new.key, &new.values[0], &updated]);
                Some(vec![
                    other.after(shorter),
                    new.key.clone(),
                    new.values[0].clone(),
                    other.after(&updated),
                ])
            });
            rule(draft, op, |draft, scope| {
                let (map, new) = (scope.anonymous(sort), Entry::new(draft, form, scope));
                add_contains(draft, false, &new, (&map, sort), scope);
                vec![map.clone(), new.key.clone(), new.values[0].clone(), new.after(&map)]
            });
        },
    )
}

pub(super) fn domain(draft: &mut Draft, sort: SortId, set: SortId, place: &Place) -> OpId {
    let element = draft.syntax.keyed[&set].entries[0];
    define(
        draft,
        Heading::function(draft, "dom", "dom~(~_~) = _", &[sort, set]),
        place,
        |draft, op| {
            rule(draft, op, |draft, _| vec![empty(draft, sort), empty(draft, set)]);
            for_each_entry(draft, op, sort, |_, shorter, entry, scope| {
                let mut keys = scope.anonymous(set);
                scope.holds(op, [shorter, &keys]);
                if entry.form.key_sort == element.key_sort {
                    keys = extended(element.extend, &keys, std::slice::from_ref(&entry.key));
                }
                Some(vec![entry.after(shorter), keys])
            });
        },
    )
}

pub(super) fn distinct(draft: &mut Draft, sort: SortId, place: &Place) -> OpId {
    define(
        draft,
        Heading::relation(draft, "distinct", "distinct (~_~)", &[sort]),
        place,
        |draft, op| {
            rule(draft, op, |draft, _| vec![empty(draft, sort)]);
            for_each_entry(draft, op, sort, |draft, shorter, entry, scope| {
                scope.holds(op, [shorter]);
                add_contains(draft, false, entry, (shorter, sort), scope);
                Some(vec![entry.after(shorter)])
            });
        },
    )
}

/// A list, another whose keys decide, and the entries of the first that are kept.
pub(super) fn filter(
    draft: &mut Draft,
    filter: Filter,
    sort: SortId,
    keys: SortId,
    place: &Place,
) -> OpId {
    let (word, template) = if filter == Filter::Within {
        ("within", "(~_~) ∩ (~_~) = _")
    } else {
        ("without", "(~_~) ∖ (~_~) = _")
    };
    define(
        draft,
        Heading::function(draft, word, template, &[sort, keys, sort]),
        place,
        |draft, op| {
            rule(draft, op, |draft, scope| {
                vec![empty(draft, sort), scope.anonymous(keys), empty(draft, sort)]
            });
            for has in [false, true] {
                for_each_entry(draft, op, sort, |draft, shorter, entry, scope| {
                    let (other, kept) = (scope.anonymous(keys), scope.anonymous(sort));
                    add_contains(draft, has, entry, (&other, keys), scope);
                    scope.holds(op, [shorter, &other, &kept]);
                    let kept =
                        if has == (filter == Filter::Within) { entry.after(&kept) } else { kept };
                    Some(vec![entry.after(shorter), other, kept])
                });
            }
        },
    )
}

/// A list without the entries that have the key of this one.
fn without(
    draft: &mut Draft,
    list: &Pattern,
    entry: &Entry,
    sort: SortId,
    scope: &mut Scope,
) -> Pattern {
    let (op, rest) =
        (filter(draft, Filter::Without, sort, sort, &scope.place), scope.anonymous(sort));
    scope.holds(op, [list, &entry.after(&empty(draft, sort)), &rest]);
    rest
}

pub(super) fn subset(draft: &mut Draft, sort: SortId, place: &Place) -> OpId {
    define(
        draft,
        Heading::relation(draft, "subset", "(~_~) ⊆ (~_~)", &[sort; 2]),
        place,
        |draft, op| {
            rule(draft, op, |draft, scope| vec![empty(draft, sort), scope.anonymous(sort)]);
            for_each_entry(draft, op, sort, |draft, shorter, entry, scope| {
                let larger = scope.anonymous(sort);
                let mut rest = shorter.clone();
                if draft.syntax.keyed[&sort].is_map {
                    let sorts = value_sorts(&draft.syntax, &entry.form);
                    let values = entry.values.iter().zip(sorts);
                    let found: Vec<_> = values
                        .map(|(value, sort)| unordered::like(draft, value, sort, scope))
                        .collect();
                    scope.holds(
                        lookup(draft, entry.form, place),
                        [&larger, &entry.key].into_iter().chain(&found),
                    );
                    rest = without(draft, shorter, entry, sort, scope);
                } else {
                    add_contains(draft, true, entry, (&larger, sort), scope);
                }
                scope.holds(op, [&rest, &larger]);
                Some(vec![entry.after(shorter), larger])
            });
        },
    )
}

/// Each entry of the second list is added to the first, in place of any with its key.
pub(super) fn union(draft: &mut Draft, sort: SortId, place: &Place) -> OpId {
    define(
        draft,
        Heading::function(draft, "union", "(~_~) ∪ (~_~) = _", &[sort; 3]),
        place,
        |draft, op| {
            rule(draft, op, |draft, scope| {
                let first = scope.anonymous(sort);
                vec![first.clone(), empty(draft, sort), first]
            });
            for has in [false, true] {
                for_each_entry(draft, op, sort, |draft, shorter, entry, scope| {
                    let [first, both] = [sort; 2].map(|sort| scope.anonymous(sort));
                    scope.holds(op, [&first, shorter, &both]);
                    add_contains(draft, has, entry, (&both, sort), scope);
                    let result = match (has, draft.syntax.keyed[&sort].is_map) {
                        (false, _) => entry.after(&both),
                        (true, false) => both,
                        (true, true) => entry.after(&without(draft, &both, entry, sort, scope)),
                    };
                    Some(vec![first, entry.after(shorter), result])
                });
            }
        },
    )
}

pub(super) fn disjoint_union(draft: &mut Draft, sort: SortId, place: &Place) -> OpId {
    define(
        draft,
        Heading::function(draft, "disjoint", "(~_~) ⊎ (~_~) = _", &[sort; 3]),
        place,
        |draft, op| {
            rule(draft, op, |draft, scope| {
                let first = scope.anonymous(sort);
                vec![first.clone(), empty(draft, sort), first]
            });
            for_each_entry(draft, op, sort, |draft, shorter, entry, scope| {
                let [first, both] = [sort; 2].map(|sort| scope.anonymous(sort));
                add_contains(draft, false, entry, (&first, sort), scope);
                scope.holds(op, [&first, shorter, &both]);
                Some(vec![first, entry.after(shorter), entry.after(&both)])
            });
        },
    )
}

/// A term, some names, and those with every name of the term added, whether it is free or bound.
fn all_names(draft: &mut Draft, sort: SortId, set: SortId, place: &Place) -> OpId {
    let element = draft.syntax.keyed[&set].entries[0];
    let heading =
        Heading::function(draft, "names", "the names of _ after _ are _", &[sort, set, set]);
    define(draft, heading, place, |draft, op| {
        if sort == element.key_sort {
            rule(draft, op, |_, scope| {
                let (name, before) = (scope.anonymous(sort), scope.anonymous(set));
                vec![name.clone(), before.clone(), extended(element.extend, &before, &[name])]
            });
        }
        for constructor in draft.syntax.constructors(sort).collect::<Vec<_>>() {
            rule(draft, op, |draft, scope| {
                let sorts = draft.syntax.signature.op(constructor).args.clone();
                let (args, before) = (scope.all_anonymous(&sorts), scope.anonymous(set));
                let mut so_far = before.clone();
                for (arg, &sort) in args.iter().zip(&sorts) {
                    if draft.syntax.can_hold(sort, &[element.key_sort]) {
                        let more = scope.anonymous(set);
                        scope.holds(all_names(draft, sort, set, place), [arg, &so_far, &more]);
                        so_far = more;
                    }
                }
                vec![Pattern::Apply(constructor, args), before, so_far]
            });
        }
    })
}

/// A term, and its free names, each once. The kernel's own test of freshness says which are free.
pub(super) fn free_names(draft: &mut Draft, sort: SortId, set: SortId, place: &Place) -> OpId {
    let heading =
        Heading::function(draft, "free", "those free in _ among _ are _", &[sort, set, set]);
    let keep_free = define(draft, heading, place, |draft, op| {
        rule(draft, op, |draft, scope| {
            vec![scope.anonymous(sort), empty(draft, set), empty(draft, set)]
        });
        for (test, is_seen) in
            [(Builtin::Fresh, None), (Builtin::Occurs, Some(true)), (Builtin::Occurs, Some(false))]
        {
            for_each_entry(draft, op, set, |draft, shorter, name, scope| {
                let (term, kept) = (scope.anonymous(sort), scope.anonymous(set));
                scope.builtin(test, &name.key, &term);
                is_seen
                    .into_iter()
                    .for_each(|has| add_contains(draft, has, name, (shorter, set), scope));
                scope.holds(op, [&term, shorter, &kept]);
                Some(vec![
                    term,
                    name.after(shorter),
                    if is_seen == Some(false) { name.after(&kept) } else { kept },
                ])
            });
        }
    });
    define(
        draft,
        Heading::function(draft, "fv", "fv~(~_~) = _", &[sort, set]),
        place,
        |draft, op| {
            rule(draft, op, |draft, scope| {
                let (term, all, free) =
                    (scope.anonymous(sort), scope.anonymous(set), scope.anonymous(set));
                scope.holds(all_names(draft, sort, set, place), [&term, &empty(draft, set), &all]);
                scope.holds(keep_free, [&term, &all, &free]);
                vec![term, free]
            });
        },
    )
}
