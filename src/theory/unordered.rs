//! Comparisons and patterns for which the order of a set, or of an unordered map, does not matter.

use super::auxiliary::{Heading, define, extended, rule};
use super::collections::Operation;
use super::draft::Draft;
use super::lower;
use super::operations::{for_each_entry, subset};
use super::rule::{Builtin, Pattern};
use super::scope::Scope;
use super::syntax::Sugar;
use crate::source::Place;
use crate::term::{OpId, SortId, Term};

/// Whether `=` and `≠` between these terms ignore order: they hold a set, or one computes a set.
pub(super) fn ignores_order(draft: &Draft, left: Term, right: Term) -> bool {
    let is_set = |term: Term| match draft.sugar(term) {
        Some(Sugar::Collection(operation)) => {
            !matches!(operation, Operation::Lookup(_) | Operation::Update(_))
        }
        _ => false,
    };
    let is_closed = |term: Term| !lower::has_wildcard(draft, term);
    is_closed(left)
        && is_closed(right)
        && (draft.syntax.unordered.contains(&draft.store.sort(left))
            || is_set(left)
            || is_set(right))
}

/// Lowers `left = right`, if it ignores order and has nothing to compute. Says whether it did.
pub(super) fn compares(draft: &mut Draft, left: Term, right: Term, scope: &mut Scope) -> bool {
    if !ignores_order(draft, left, right)
        || [left, right].iter().any(|&it| !lower::is_known(draft, it, scope))
    {
        return false;
    }
    let (sort, sides) =
        (draft.store.sort(left), [left, right].map(|it| lower::side(draft, it, scope)));
    let is_computed =
        [left, right].iter().any(|&it| matches!(draft.sugar(it), Some(Sugar::Collection(_))));
    let as_set = is_computed && draft.syntax.keyed.contains_key(&sort);
    scope.holds(equivalent(draft, sort, as_set, &scope.place.clone()), &sides);
    true
}

/// A pattern for the terms that are this one but for order.
pub(super) fn like(
    draft: &mut Draft,
    pattern: &Pattern,
    sort: SortId,
    scope: &mut Scope,
) -> Pattern {
    if !draft.syntax.unordered.contains(&sort) {
        return pattern.clone();
    }
    let other = scope.anonymous(sort);
    scope.holds(equivalent(draft, sort, false, &scope.place.clone()), [pattern, &other]);
    other
}

/// A metavariable that is matched when it has a value already is compared with that value.
pub(super) fn occurrence(
    draft: &mut Draft,
    meta: Term,
    variable: Pattern,
    scope: &mut Scope,
) -> Pattern {
    let sort = draft.store.sort(meta);
    if !scope.is_matching || !draft.syntax.unordered.contains(&sort) || draft.is_wildcard(meta) {
        variable
    } else if scope.known.contains(&meta) {
        like(draft, &variable, sort, scope)
    } else {
        scope.known.push(meta);
        variable
    }
}

/// A pattern `S, x` for an unordered list matches any of its entries, and not just the last.
pub(super) fn application(
    draft: &mut Draft,
    op: OpId,
    args: Vec<Pattern>,
    scope: &mut Scope,
) -> Pattern {
    let (sort, sorts) =
        (draft.syntax.signature.op(op).sort, draft.syntax.signature.op(op).args.clone());
    if !scope.is_matching
        || args.is_empty()
        || !draft.syntax.keyed.get(&sort).is_some_and(|it| it.is_unordered)
    {
        return Pattern::Apply(op, args);
    }
    let word = format!("select.{}", draft.syntax.signature.op(op).name);
    let template = format!("_ is _ with{}", " _".repeat(sorts.len() - 1));
    let heading = Heading::relation(draft, &word, &template, &[&[sort], &sorts[..]].concat());
    let select = define(
        draft,
        Heading { outputs: sorts.len(), ..heading },
        &scope.place,
        |draft, select| {
            rule(draft, select, |_, scope| {
                let parts = scope.all_anonymous(&sorts);
                [vec![extended(op, &parts[0], &parts[1..])], parts].concat()
            });
            for_each_entry(draft, select, sort, |_, shorter, skipped, scope| {
                let mut parts = scope.all_anonymous(&sorts);
                scope.holds(select, [shorter].into_iter().chain(&parts));
                parts[0] = skipped.after(&parts[0]);
                Some([vec![skipped.after(shorter)], parts].concat())
            });
        },
    );
    let whole = scope.anonymous(sort);
    scope.holds(select, [&whole].into_iter().chain(&args));
    whole
}

/// That two terms are equal but for order. With `as_set`, their own sort is taken to be unordered.
fn equivalent(draft: &mut Draft, sort: SortId, as_set: bool, place: &Place) -> OpId {
    let is_set = as_set || draft.syntax.keyed.get(&sort).is_some_and(|it| it.is_unordered);
    let heading = Heading::relation(
        draft,
        if is_set { "same-set" } else { "alike" },
        "_ is _ in some order",
        &[sort; 2],
    );
    define(draft, heading, place, |draft, op| {
        rule(draft, op, |_, scope| vec![scope.anonymous(sort); 2]);
        if is_set {
            return rule(draft, op, |draft, scope| {
                let [left, right] = [sort; 2].map(|sort| scope.anonymous(sort));
                let subset = subset(draft, sort, place);
                scope.builtin(Builtin::Differ, &left, &right);
                scope.holds(subset, [&left, &right]);
                scope.holds(subset, [&right, &left]);
                vec![left, right]
            });
        }
        for constructor in draft.syntax.constructors(sort).collect::<Vec<_>>() {
            let sorts = draft.syntax.signature.op(constructor).args.clone();
            if sorts.iter().any(|sort| draft.syntax.unordered.contains(sort)) {
                rule(draft, op, |draft, scope| {
                    let lefts = scope.all_anonymous(&sorts);
                    let rights = lefts
                        .iter()
                        .zip(&sorts)
                        .map(|(it, &sort)| like(draft, it, sort, scope))
                        .collect();
                    let sides = [lefts, rights].map(|args| Pattern::Apply(constructor, args));
                    scope.builtin(Builtin::Differ, &sides[0], &sides[1]);
                    sides.into()
                });
            }
        }
    })
}
