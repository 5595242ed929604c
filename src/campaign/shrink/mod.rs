//! Makes a counterexample small and plain. Every candidate must satisfy the premises again.

use super::Campaign;
use super::cases::{Case, import_all};
use super::group::Group;
use super::pool::Pool;
use super::positions::{Position, map_args, positions, replace, replace_all};
use crate::engine::{Engine, Random, Surroundings};
use crate::term::{SortId, SortKind, Store, Term, View};
use crate::theory::Pattern;
use rustc_hash::{FxHashMap, FxHashSet};

/// Limits that are counted and not timed, so that the result is the same on every machine.
const MOST_TESTS: usize = 12_000;
const EFFORT: u64 = 40_000;
const SMALL_TERMS_TRIED: usize = 24;

/// The size of the subject, then that of everything, then how far its forms are from the simplest.
type Rank = (u32, u64, u64);

struct Shrinker<'c> {
    campaign: &'c Campaign,
    group: &'c Group,
    /// The check that must go on failing. With none, each smaller case is collected instead.
    check: Option<usize>,
    collected: Vec<(Rank, Vec<Term>)>,
    engine: Engine<'c>,
    /// Holds the best values so far and the candidates made from them.
    store: Store,
    best: Vec<Term>,
    rank: Rank,
    /// The sorts that the premises compute, whose terms the search can fill in: types, mostly.
    inferred: Vec<SortId>,
    tried: FxHashSet<Vec<Term>>,
    tests_left: usize,
}

impl Campaign {
    /// Smaller values for the variables of a group, and the check that fails at them: the same one,
    /// unless another fails at a smaller subject.
    pub(super) fn shrink(
        &self,
        group: usize,
        check: usize,
        store: &mut Store,
        values: &[Term],
        thorough: bool,
    ) -> (usize, Vec<Term>) {
        let (index, mut shrinker) = (group, self.shrinker(group, Some(check), store, values));
        shrinker.tests_left = if thorough { MOST_TESTS } else { MOST_TESTS / 8 };
        shrinker.descend();
        if thorough {
            shrinker.start_afresh(index);
            shrinker.descend();
        }
        shrinker.rename();
        (shrinker.check.unwrap_or(check), import_all(store, &shrinker.store, &shrinker.best))
    }

    /// The smaller cases that one edit makes of a case of the first group, smallest first, and the
    /// store that holds them. The kernel has checked the premises of each.
    pub fn smaller_cases(&self, store: &Store, values: &[Term]) -> (Store, Vec<Vec<Term>>) {
        let mut shrinker = self.shrinker(0, None, store, values);
        shrinker.descend();
        shrinker.collected.sort();
        shrinker.collected.dedup();
        (shrinker.store, shrinker.collected.into_iter().map(|(_, values)| values).collect())
    }

    fn shrinker(
        &self,
        group: usize,
        check: Option<usize>,
        store: &Store,
        values: &[Term],
    ) -> Shrinker<'_> {
        let group = &self.groups[group];
        let subject =
            group.subject.as_ref().and_then(Pattern::variable).map(|it| group.variables[it].sort);
        let outputs = group.recheck.sought.iter().map(|&variable| group.variables[variable].sort);
        let (mut engine, mut own) = (self.engine(), self.theory().new_store());
        engine.effort = EFFORT;
        let best = import_all(&mut own, store, &values[..group.variables.len()]);
        Shrinker {
            campaign: self,
            group,
            check,
            collected: vec![],
            engine,
            rank: rank(self, group, &mut own, &best),
            store: own,
            best,
            inferred: outputs.filter(|&sort| Some(sort) != subject).collect(),
            tried: FxHashSet::default(),
            tests_left: MOST_TESTS / 8,
        }
    }
}

fn rank(campaign: &Campaign, group: &Group, store: &mut Store, values: &[Term]) -> Rank {
    let subject =
        campaign.subject(group, store, values).map_or(0, |it| campaign.ruler.size(store, it));
    let inputs = || group.inputs.iter().map(|&input| values[input]);
    let oddness = |part: Term| match store.view(part) {
        View::Apply(op, _) => {
            let constructors = campaign.program.constructors_by_cost(store.sort(part));
            constructors.iter().position(|&other| other == op).unwrap_or(0) as u64
        }
        View::Integer(value) => value.unsigned_abs().min(1 << 20) * 2 + u64::from(value < 0),
        View::String(text) => text.len() as u64,
        View::Name(_) | View::Meta(_) => 0,
    };
    let size = inputs().map(|input| u64::from(store.size(input))).sum();
    (subject, size, inputs().flat_map(|input| store.subterms(input)).map(oddness).sum())
}

/// A term with an unknown in place of each part that is of one of these sorts.
fn without(store: &mut Store, term: Term, sorts: &[SortId]) -> Term {
    match store.sort(term) {
        sort if sorts.contains(&sort) => store.meta(sort, "?"),
        _ => map_args(store, term, |store, arg| without(store, arg, sorts)),
    }
}

impl Shrinker<'_> {
    /// Keeps what a case leads to, if that fails and is better than the best so far.
    fn consider(&mut self, case: &Case) -> bool {
        if self.check.is_none() {
            let rank = rank(self.campaign, self.group, &mut self.engine.store, &case.values);
            if rank < self.rank {
                self.collected
                    .push((rank, import_all(&mut self.store, &self.engine.store, &case.values)));
            }
            return false;
        }
        self.adopt_failure(case, self.check)
    }

    /// Likewise, for a failure of this check, or of any.
    fn adopt_failure(&mut self, case: &Case, only: Option<usize>) -> bool {
        let trial = self.campaign.try_case(&mut self.engine, self.group, case, only);
        let Some(refutation) = trial.refutation else { return false };
        let values = &refutation.values[..self.group.variables.len()];
        let rank = rank(self.campaign, self.group, &mut self.engine.store, values);
        if rank >= self.rank || Some(refutation.check) != self.check && rank.0 == self.rank.0 {
            return false;
        }
        self.check = Some(refutation.check);
        (self.best, self.rank) = (import_all(&mut self.store, &self.engine.store, values), rank);
        true
    }

    /// Whether these inputs satisfy the premises, and then whether they are an improvement.
    fn test(&mut self, values: Vec<Term>) -> Option<bool> {
        if self.tests_left == 0 || !self.tried.insert(values.clone()) {
            return None;
        }
        self.tests_left -= 1;
        self.engine.clear();
        let values = import_all(&mut self.engine.store, &self.store, &values);
        let case = self.group.case_with(&mut self.engine, &values).ok()??;
        Some(self.consider(&case))
    }

    /// Tries inputs as they are, and then with their types left to the search.
    fn attempt(&mut self, mut values: Vec<Term>) -> bool {
        if let Some(improves) = self.test(values.clone()) {
            return improves;
        }
        if let Some(subject) = self.group.subject.as_ref().and_then(Pattern::variable) {
            values[subject] = without(&mut self.store, values[subject], &self.inferred);
        }
        self.test(values) == Some(true)
    }

    /// Applies edits until none helps, the cheap and drastic ones first.
    fn descend(&mut self) {
        let mut depth = 0;
        while depth < 3 && self.tests_left > 0 {
            let mut improved = false;
            for &input in self.group.inputs.iter().rev() {
                let mut at = 0;
                loop {
                    let places = positions(&self.campaign.program, &self.store, self.best[input]);
                    if at >= places.len() || self.tests_left == 0 {
                        break;
                    }
                    let is_better = self.edit(input, &places, at, depth);
                    improved |= is_better;
                    at += usize::from(!is_better);
                }
            }
            depth = if improved { 0 } else { depth + 1 };
        }
    }

    fn edit(&mut self, input: usize, places: &[Position], at: usize, depth: usize) -> bool {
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
        let scope = import_all(&mut self.engine.store, &self.store, &place.scope);
        let mut around = Surroundings { scope, ..Surroundings::default() };
        let draws = (0..120)
            .filter_map(|draw| self.engine.random_term(sort, draw / 70 + draw / 110, &mut around));
        let mut terms: Vec<Term> = draws.collect();
        terms.sort_by_key(|&term| (self.engine.store.size(term), term));
        terms.dedup();
        terms.retain(|&term| self.engine.store.size(term) <= size);
        terms.truncate(SMALL_TERMS_TRIED);
        import_all(&mut self.store, &self.engine.store, &terms)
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

    /// Looks among small new cases for a failure that no edit of this one reaches.
    fn start_afresh(&mut self, group: usize) {
        let mut pool = Pool::new(self.campaign);
        pool.begin_block(self.campaign, 0);
        for index in 0..1500 {
            if self.rank.0 <= 3 {
                break;
            }

            self.engine.random = Random::new(u64::MAX, index);
            let budget = 1 + self.engine.random.below((self.rank.0 as usize / 3).clamp(1, 6));
            if let Ok(Some(case)) =
                self.campaign.make_case_of(&mut self.engine, &mut pool, group, budget).case
            {
                self.adopt_failure(&case, None);
            }
        }
        self.tests_left += MOST_TESTS / 4;
    }

    /// Spells the names `x`, `y`, `x1` and so on, in the order in which they appear.
    fn rename(&mut self) {
        let (mut pairs, mut counts) = (FxHashMap::default(), FxHashMap::<SortId, u32>::default());
        let mut names: Vec<Term> =
            self.best.iter().flat_map(|&value| self.store.subterms(value)).collect();
        names.retain(|&name| self.store.is_name(name));
        for name in names {
            if let std::collections::hash_map::Entry::Vacant(place) = pairs.entry(name) {
                let sort = self.store.sort(name);
                let count = counts.entry(sort).or_default();
                let spelling = self.store.nth_spelling(sort, *count);
                *count += 1;
                place.insert(self.store.name(sort, &spelling));
            }
        }
        self.best = self
            .best
            .clone()
            .into_iter()
            .map(|value| replace_all(&mut self.store, value, &pairs))
            .collect();
    }
}
