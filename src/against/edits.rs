//! Edits that know only the grammar. They make a near miss, shrink it, and respell bound names.

use super::question::constants;
use crate::engine::Program;
use crate::generate::Random;
use crate::generate::positions::{positions, replace, replace_all};
use crate::term::{Store, Term, Terms, View};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

/// How many of the smallest known terms are tried in place of a part.
const SMALL_TERMS_TRIED: usize = 6;
const SPELLINGS_TRIED: u32 = 6;

/// The parts of recent cases, by sort. Edits draw on these alone, so a near miss has no form that
/// generated terms lack, such as one that only reduction makes.
#[derive(Default)]
pub(super) struct Parts(Vec<IndexSet<Term>>);

impl Parts {
    pub fn add(&mut self, store: &Store, term: Term) {
        self.0.resize_with(store.signature().sorts.len(), IndexSet::new);
        for part in store.subterms(term) {
            self.0[store.sort(part).index()].insert(part);
        }
    }

    fn like(&self, store: &Store, term: Term) -> impl Iterator<Item = Term> {
        self.0.get(store.sort(term).index()).into_iter().flatten().copied()
    }

    /// The smaller of two parts that could take a term's place.
    fn draw(&self, store: &Store, term: Term, random: &mut Random) -> Option<Term> {
        let parts = self.0.get(store.sort(term).index()).filter(|parts| !parts.is_empty())?;
        let drawn = [(); 2].map(|()| parts[random.below(parts.len())]);
        drawn.into_iter().min_by_key(|&part| store.size(part))
    }
}

/// The term with one change at a random place, such as a slip of the pen might make.
pub(super) fn slip(
    program: &Program,
    store: &mut Store,
    parts: &Parts,
    term: Term,
    random: &mut Random,
) -> Option<Term> {
    let places = positions(program, store, term);
    let at = random.below(places.len());
    let old = places[at].term;
    let is_alike = |store: &Store, it: Term| store.sort(it) == store.sort(old);
    let new = match random.below(4) {
        // Another part of the same term, which may be out of its scope here.
        0 => {
            let own = places.iter().map(|place| place.term).filter(|&it| is_alike(store, it));
            *random.pick(&own.collect::<Terms>())?
        }
        // Another form around it, or around one of its arguments.
        1 => {
            let outer = parts.draw(store, old, random)?;
            let inner = *random.pick(&[&[old], store.args(old)].concat())?;
            let mut args = Terms::from_slice(store.args(outer));
            let fitting: Vec<usize> =
                (0..args.len()).filter(|&at| store.sort(args[at]) == store.sort(inner)).collect();
            args[*random.pick(&fitting)?] = inner;
            store.apply(store.op(outer)?, &args)
        }
        // A constant, or a name that nothing binds.
        2 if store.is_name(old) => store.nth_name(store.sort(old), random.below(8) as u32),
        2 => {
            let leaves = parts.like(store, old).filter(|&it| store.args(it).is_empty());
            *random.pick(&leaves.collect::<Terms>())?
        }
        _ => parts.draw(store, old, random)?,
    };
    (new != old).then(|| replace(store, &places, at, new))
}

/// The same term with its bound names spelt `x`, `y` and so on, as far as that changes no meaning.
/// If they `may_shadow`, each takes the first spelling that captures nothing.
pub(super) fn respelt(store: &mut Store, term: Term, may_shadow: bool) -> Term {
    let mut names = store.subterms(term);
    names.retain(|&name| store.is_name(name) && !store.is_free(name, term));
    names.into_iter().fold(term, |term, name| {
        let parts = if may_shadow { vec![] } else { store.subterms(term) };
        for index in 0..SPELLINGS_TRIED {
            let spelling = store.nth_name(store.sort(name), index);
            if spelling == name {
                break;
            }
            let new = replace_all(store, term, &FxHashMap::from_iter([(name, spelling)]));
            if !parts.contains(&spelling) && store.alpha_equal(term, new) {
                return new;
            }
        }
        term
    })
}

/// The smaller terms that one change makes of a term, the smallest first.
pub(super) fn smaller(
    program: &Program,
    store: &mut Store,
    parts: &Parts,
    term: Term,
) -> Vec<Term> {
    let (places, mut found) = (positions(program, store, term), IndexSet::new());
    for (at, place) in places.iter().enumerate() {
        let (old, sort) = (place.term, store.sort(place.term));
        let mut known: Vec<Term> = parts.like(store, old).collect();
        known.sort_by_key(|&part| store.size(part));
        known.truncate(SMALL_TERMS_TRIED);
        let mut news: Vec<Term> =
            constants(program.theory(), sort).map(|op| store.constant(op)).collect();
        news.extend(known.into_iter().chain(store.subterms(old)));
        news.retain(|&new| store.sort(new) == sort && store.size(new) < store.size(old));
        if let View::Integer(..=-1 | 1..) = store.view(old) {
            news.push(store.integer(sort, 0));
        }
        for new in news {
            found.insert(replace(store, &places, at, new));
            // A type, say, may have to change everywhere at once.
            found.insert(replace_all(store, term, &FxHashMap::from_iter([(old, new)])));
        }
    }
    found.sort_by_cached_key(|&candidate| store.size(candidate));
    found.into_iter().collect()
}
