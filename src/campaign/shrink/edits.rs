//! Terms that might take the place of a part of a counterexample.

use crate::generate::positions::{Position, map_args, replace_all};
use crate::generate::{Generator, Sampler, Surroundings};
use crate::term::{SortKind, Store, Term};
use rustc_hash::FxHashMap;

const SMALL_TERMS_TRIED: usize = 24;

/// The parts of a term that could take its place, smallest first, after the simplest term.
pub(super) fn inner_parts(store: &mut Store, term: Term) -> Vec<Term> {
    let sort = store.sort(term);
    let mut parts = store.subterms(term);
    parts.retain(|&part| store.sort(part) == sort);
    let nearest: Vec<Term> =
        parts.iter().copied().filter(|it| store.args(term).contains(it)).collect();
    parts.sort_by_key(|&part| store.size(part));
    let mut found = nearest;
    found.extend(parts.into_iter().take(40));
    if store.signature().sort(sort).kind == SortKind::Data {
        found.insert(0, store.meta(sort, "?"));
    }
    found
}

/// Terms of a position's sort that are no larger than what is there. They are drawn in `scratch`.
pub(super) fn small_terms(
    generator: &mut Generator,
    scratch: &mut Store,
    store: &mut Store,
    place: &Position,
) -> Vec<Term> {
    let (sort, size) = (store.sort(place.term), store.size(place.term));
    if store.is_name(place.term) {
        return vec![];
    }
    generator.reseed(0, size.into());
    let scope = scratch.import_all(store, &place.scope);
    let mut around = Surroundings { scope, ..Surroundings::default() };
    let mut sampler = Sampler::new(generator, scratch);
    let draws = (0..120).filter_map(|draw| sampler.term(sort, draw / 70 + draw / 110, &mut around));
    let mut terms: Vec<Term> = draws.collect();
    terms.sort_by_key(|&term| (scratch.size(term), term));
    terms.dedup();
    terms.retain(|&term| scratch.size(term) <= size);
    terms.truncate(SMALL_TERMS_TRIED);
    store.import_all(scratch, &terms)
}

/// The term with a bound variable replaced by one of its parts, or with parts left to the search.
pub(super) fn rearrangements(store: &mut Store, term: Term) -> Vec<Term> {
    let sort = store.sort(term);
    let mut parts = store.subterms(term);
    parts.retain(|&part| store.sort(part) == sort && part != term);
    parts.truncate(12);
    let is_variable =
        |store: &Store, part: Term| matches!(store.args(part), [name] if store.is_name(*name));
    let mut found = Vec::new();
    for &body in &parts {
        let mut variables = store.subterms(body);
        variables.retain(|&it| is_variable(store, it) && store.sort(it) == sort);
        variables.retain(|&it| !store.is_free(store.arg(it, 0), term));
        for (variable, &value) in
            variables.into_iter().take(2).flat_map(|it| parts.iter().map(move |value| (it, value)))
        {
            let filled = replace_all(store, body, &FxHashMap::from_iter([(variable, value)]));
            found.extend((store.size(filled) < store.size(term)).then_some(filled));
        }
    }
    let hole = store.meta(sort, "?");
    let shell =
        map_args(store, term, |store, arg| if store.sort(arg) == sort { hole } else { arg });
    found.extend(store.has_meta(shell).then_some(shell));
    found
}
