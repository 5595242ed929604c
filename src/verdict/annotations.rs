//! Finds the annotations that a goal leaves out, which the search may have had to guess.

use crate::notation::{Item, Production};
use crate::term::{OpId, SortId, Store, Term};
use crate::theory::Theory;

const WIDEST_QUOTED: usize = 60;

/// Says where the goal first leaves out an annotation, and how one is written.
pub(super) fn advice(theory: &Theory, store: &Store, goal: Term) -> Option<String> {
    store.subterms(goal).into_iter().skip(1).find_map(|term| {
        let omitted = store.args(term).iter().find(|&&arg| is_omitted(theory, store, arg))?;
        let forms: Vec<_> = constructors(theory, store.sort(*omitted))
            .filter_map(|op| theory.notation.production(op).filter(|it| !it.silent))
            .map(|production| format!("`{}`", schema(theory, production)))
            .collect();
        let term = theory.notation.print_short(store, term, WIDEST_QUOTED);
        (!forms.is_empty())
            .then(|| format!("`{term}` leaves out an annotation: add {}", forms.join(" or ")))
    })
}

/// A silent constant is an annotation that was left out, unless it is an empty list.
fn is_omitted(theory: &Theory, store: &Store, term: Term) -> bool {
    let sort = store.sort(term);
    store.op(term).and_then(|op| theory.notation.production(op)).is_some_and(|it| it.silent)
        && constructors(theory, sort).all(|op| !theory.signature.op(op).args.contains(&sort))
}

fn constructors(theory: &Theory, sort: SortId) -> impl Iterator<Item = OpId> {
    let is_written = |op| theory.notation.production(op).is_some_and(|it| !it.rules_only);
    let signature = &theory.signature;
    signature.op_ids().filter(move |&op| signature.op(op).sort == sort && is_written(op))
}

/// A production with a metavariable in each slot.
fn schema(theory: &Theory, production: &Production) -> String {
    let mut slots = theory.signature.op(production.op).args.iter();
    let mut text = String::new();
    for item in &production.items {
        let (Item::Token { spaced, .. } | Item::Slot { spaced }) = item;
        if *spaced && !text.is_empty() {
            text.push(' ');
        }
        let mut stem = || slots.next().and_then(|&sort| theory.signature.sort(sort).stems.first());
        text += item.token().or_else(|| stem().map(String::as_str)).unwrap_or("?");
    }
    text
}
