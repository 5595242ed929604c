//! The edits that the shrinker tries. Each returns whether it has improved on the best case.

use super::Shrinker;
use crate::campaign::positions::{
    Position, change_at, drop_entries, map_args, path, positions, replace, replace_all,
};
use crate::engine::{Random, Surroundings};
use crate::term::{SortKind, Store, Term};
use rustc_hash::FxHashMap;

const SMALL_TERMS_TRIED: usize = 24;

impl Shrinker<'_> {
    /// A context and a substitution for it, say, must lose an entry together.
    pub(super) fn forget_names(&mut self) -> bool {
        let mut improved = false;
        for name in self.names().into_iter().rev() {
            let mut values = self.best.clone();
            for &input in &self.premises.given {
                values[input] = drop_entries(&mut self.store, values[input], name);
            }
            improved |= values != self.best && self.test(values) == Some(true);
        }
        improved
    }

    /// A pattern, its type and a value, say, must change at the same place together.
    pub(super) fn edit_in_step(&mut self) -> bool {
        let Some(&last) = self.group.inputs.last() else { return false };
        let places = positions(&self.campaign.program, &self.store, self.best[last]);
        (1..places.len()).any(|at| {
            let path = path(&places, at);
            let Some((&index, above)) = path.split_last() else { return false };
            let lift = |store: &mut Store, whole: Term| {
                store
                    .args(whole)
                    .get(index)
                    .copied()
                    .filter(|&part| store.sort(part) == store.sort(whole))
            };
            let forget = |store: &mut Store, part: Term| Some(store.meta(store.sort(part), "?"));
            self.change_together(above, &lift) || self.change_together(&path, &forget)
        })
    }

    fn change_together(
        &mut self,
        path: &[usize],
        change: &dyn Fn(&mut Store, Term) -> Option<Term>,
    ) -> bool {
        let (mut values, mut changed) = (self.best.clone(), 0);
        for &input in &self.premises.given {
            if let Some(value) = change_at(&mut self.store, values[input], path, change) {
                values[input] = value;
                changed += 1;
            }
        }
        changed > 1 && self.test(values) == Some(true)
    }

    pub(super) fn edit(
        &mut self,
        input: usize,
        places: &[Position],
        at: usize,
        depth: usize,
    ) -> bool {
        let old = places[at].term;
        let parts = match depth {
            0 => self.inner_parts(old),
            1 => self.small_terms(&places[at]),
            _ => self.rearrangements(old),
        };
        parts.into_iter().filter(|&part| part != old).any(|part| {
            let mut values = self.best.clone();
            values[input] = replace(&mut self.store, places, at, part);
            if self.attempt(values) {
                return true;
            }
            // A type, say, may have to change everywhere at once.
            let pairs = FxHashMap::from_iter([(old, part)]);
            let everywhere = self
                .best
                .clone()
                .into_iter()
                .map(|value| replace_all(&mut self.store, value, &pairs))
                .collect();
            self.test(everywhere) == Some(true)
        })
    }

    /// The parts of a term that could take its place, smallest first, after the simplest term.
    fn inner_parts(&mut self, term: Term) -> Vec<Term> {
        let sort = self.store.sort(term);
        let mut parts = self.store.subterms(term);
        parts.retain(|&part| self.store.sort(part) == sort);
        let nearest: Vec<Term> =
            parts.iter().copied().filter(|it| self.store.args(term).contains(it)).collect();
        parts.sort_by_key(|&part| self.store.size(part));
        let mut found = nearest;
        found.extend(parts.into_iter().take(40));
        if self.store.signature().sort(sort).kind == SortKind::Data {
            found.insert(0, self.store.meta(sort, "?"));
        }
        found
    }

    /// Terms of a position's sort that are no larger than what is there.
    fn small_terms(&mut self, place: &Position) -> Vec<Term> {
        let (sort, size) = (self.store.sort(place.term), self.store.size(place.term));
        if self.store.is_name(place.term) {
            return vec![];
        }
        self.engine.clear();
        self.engine.random = Random::new(0, u64::from(size));
        let scope = self.engine.store.import_all(&self.store, &place.scope);
        let mut around = Surroundings { scope, ..Surroundings::default() };
        let draws = (0..120)
            .filter_map(|draw| self.engine.random_term(sort, draw / 70 + draw / 110, &mut around));
        let mut terms: Vec<Term> = draws.collect();
        terms.sort_by_key(|&term| (self.engine.store.size(term), term));
        terms.dedup();
        terms.retain(|&term| self.engine.store.size(term) <= size);
        terms.truncate(SMALL_TERMS_TRIED);
        self.store.import_all(&self.engine.store, &terms)
    }

    /// The term with a bound variable replaced by one of its parts, or with parts left to the search.
    fn rearrangements(&mut self, term: Term) -> Vec<Term> {
        let sort = self.store.sort(term);
        let mut parts = self.store.subterms(term);
        parts.retain(|&part| self.store.sort(part) == sort && part != term);
        parts.truncate(12);
        let is_variable =
            |store: &Store, part: Term| matches!(store.args(part), [name] if store.is_name(*name));
        let mut found = Vec::new();
        for &body in &parts {
            let mut variables = self.store.subterms(body);
            variables.retain(|&it| is_variable(&self.store, it) && self.store.sort(it) == sort);
            variables.retain(|&it| !self.store.is_free(self.store.arg(it, 0), term));
            for (variable, &value) in variables
                .into_iter()
                .take(2)
                .flat_map(|it| parts.iter().map(move |value| (it, value)))
            {
                let filled =
                    replace_all(&mut self.store, body, &FxHashMap::from_iter([(variable, value)]));
                found.extend((self.store.size(filled) < self.store.size(term)).then_some(filled));
            }
        }
        let hole = self.store.meta(sort, "?");
        let shell =
            map_args(
                &mut self.store,
                term,
                |store, arg| if store.sort(arg) == sort { hole } else { arg },
            );
        found.extend(self.store.has_meta(shell).then_some(shell));
        found
    }
}
