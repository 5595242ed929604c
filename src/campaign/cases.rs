//! Makes cases. Each depends only on the seed, its index, and the earlier cases of its block.

use super::Campaign;
use super::group::Group;
use super::positions::{positions, replace};
use crate::engine::{Derived, Engine, Inconclusive, Query, Random, Solution, Style, Surroundings};
use crate::term::{Store, Term};
use crate::theory::Pattern;
use rustc_hash::FxHashMap;

const MOST_ATTEMPTS: u64 = 200;
/// The fuel for finding out whether a term that was made up blindly satisfies the premises.
const EFFORT_FOR_FILTERING: u64 = 40_000;
const LARGEST_MUTANT: u32 = 70;

/// Values for a group's variables, and the kernel's word that its premises hold of them.
#[derive(Clone)]
pub(super) struct Case {
    pub values: Vec<Term>,
    pub premises: Vec<Derived>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Grow a derivation of the premises.
    Derivation,
    /// Draw a subject from the grammar, and see whether the premises hold.
    Grammar,
    /// Likewise, but change a part of an earlier subject.
    Mutation,
}

/// The earlier cases of a block, for the groups that make new ones out of them.
pub(super) struct Pool {
    store: Store,
    cases: Vec<Vec<Vec<Term>>>,
}

impl Pool {
    pub fn new(campaign: &Campaign) -> Self {
        Pool { store: campaign.theory().new_store(), cases: vec![vec![]; campaign.groups.len()] }
    }

    pub fn clear(&mut self) {
        self.store.clear();
        self.cases.iter_mut().for_each(Vec::clear);
    }
}

pub(super) fn import_all(to: &mut Store, from: &Store, terms: &[Term]) -> Vec<Term> {
    let mut copied = FxHashMap::default();
    terms.iter().map(|&term| to.import(from, term, &mut copied)).collect()
}

pub(super) struct Made {
    pub group: usize,
    /// None if every attempt came to nothing.
    pub case: Result<Option<Case>, Inconclusive>,
    pub discards: u64,
}

impl Campaign {
    fn budget(&self, index: u64, random: &mut Random) -> usize {
        let ramp = if self.starts_small { 3 + index / 6 } else { u64::MAX };
        let ceiling = ramp.min(self.size as u64) as usize;
        let floor = ceiling / 4;
        floor + 1 + random.below(ceiling - floor)
    }

    /// Clears the engine, and makes the case with this index in it.
    pub(super) fn make_case<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        pool: &mut Pool,
        seed: u64,
        index: u64,
    ) -> Made {
        engine.random = Random::new(seed, index);
        let group = engine.random.weighted(&self.shares).unwrap_or(0);
        let budget = self.budget(index, &mut engine.random);
        self.make_case_of(engine, pool, group, budget)
    }

    pub(super) fn make_case_of<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        pool: &mut Pool,
        index: usize,
        budget: usize,
    ) -> Made {
        let group = &self.groups[index];
        for attempt in 0..MOST_ATTEMPTS {
            engine.clear();
            engine.style = Style::draw(&mut engine.random);
            let is_blind = group.stages.last().is_some_and(|stage| stage.checker.is_some())
                && (group.is_algorithmic || attempt >= 20);
            let has_pool = !pool.cases[index].is_empty();
            let weights = [
                0.1,
                if is_blind { 1.0 } else { 0.0 },
                if is_blind && has_pool { 2.0 } else { 0.0 },
            ];
            let method = [Method::Derivation, Method::Grammar, Method::Mutation]
                [engine.random.weighted(&weights).unwrap_or(0)];
            // What keeps failing at one size may yet work at a smaller one.
            let budget = if attempt < 8 { budget } else { engine.random.below(budget + 1) };
            let solved = match method {
                Method::Mutation => self.mutated(engine, pool, index),
                _ => self.staged(engine, group, method, budget),
            };
            let Some(solved) = solved else { continue };
            let case = certified(engine, &solved).map(Some);
            if let (true, Ok(Some(case))) = (group.is_algorithmic, &case) {
                pool.cases[index].push(import_all(&mut pool.store, &engine.store, &case.values));
            }
            return Made { group: index, case, discards: attempt };
        }
        Made { group: index, case: Ok(None), discards: MOST_ATTEMPTS }
    }

    fn staged<'c>(
        &self,
        engine: &mut Engine<'c>,
        group: &'c Group,
        method: Method,
        budget: usize,
    ) -> Option<Vec<(&'c Query, Solution)>> {
        if group.stages.is_empty() {
            return Some(vec![(&group.recheck, filter(engine, &group.recheck, &[])?)]);
        }
        let mut solved: Vec<(&Query, Solution)> = Vec::new();
        for (index, stage) in group.stages.iter().enumerate() {
            let mut values = solved
                .last()
                .map_or_else(|| vec![Term(0); group.variables.len()], |it| it.1.values.clone());
            let is_last = index + 1 == group.stages.len();
            let subject = group.subject.as_ref().and_then(Pattern::variable);
            solved.push(match (&stage.checker, subject) {
                (Some(checker), Some(subject)) if method == Method::Grammar => {
                    let budget = 1 + engine.random.below(budget.min(6));
                    let mut around = Surroundings {
                        uses_seeds: engine.random.chance(0.6),
                        ..Surroundings::default()
                    };
                    values[subject] =
                        engine.random_term(group.variables[subject].sort, budget, &mut around)?;
                    (checker, filter(engine, checker, &values)?)
                }
                _ => {
                    let budget =
                        if is_last { budget } else { 1 + engine.random.below(budget.min(4) + 3) };
                    (&stage.generator, engine.generate(&stage.generator, &values, budget)?)
                }
            });
        }
        Some(solved)
    }

    fn mutated<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        pool: &Pool,
        index: usize,
    ) -> Option<Vec<(&'c Query, Solution)>> {
        let (group, earlier) = (&self.groups[index], &pool.cases[index]);
        let subject = group.subject.as_ref()?.variable()?;
        let recent = earlier.len() - 1 - engine.random.below(earlier.len().min(8));
        let mut values = import_all(&mut engine.store, &pool.store, &earlier[recent]);
        let sort = engine.store.sort(values[subject]);
        let places = positions(&self.program, &engine.store, values[subject]);
        let fitting: Vec<usize> =
            (0..places.len()).filter(|&at| engine.store.sort(places[at].term) == sort).collect();
        let at = *engine.random.pick(&fitting)?;
        let scion = engine.random.chance(0.6).then_some(places[at].term);
        let mut around = Surroundings { scope: places[at].scope.to_vec(), scion, uses_seeds: true };
        let budget = [0, 1, 1, 1, 2, 2][engine.random.below(6)];
        let part = engine
            .random_term(sort, budget, &mut around)
            .filter(|&part| part != places[at].term)?;
        values[subject] = replace(&mut engine.store, &places, at, part);
        if engine.store.size(values[subject]) > LARGEST_MUTANT {
            return None;
        }
        Some(vec![(&group.recheck, filter(engine, &group.recheck, &values)?)])
    }
}

fn filter<'c>(engine: &mut Engine<'c>, query: &'c Query, values: &[Term]) -> Option<Solution> {
    let effort = std::mem::replace(&mut engine.effort, EFFORT_FOR_FILTERING);
    let solution = engine.solve_once(query, values).ok().flatten();
    engine.effort = effort;
    solution
}

pub(super) fn certified(
    engine: &mut Engine,
    solved: &[(&Query, Solution)],
) -> Result<Case, Inconclusive> {
    let mut premises = Vec::new();
    for (query, solution) in solved {
        engine.certify_solution(query, solution, |derived| premises.push(derived))?;
    }
    Ok(Case { values: solved.last().map_or(vec![], |last| last.1.values.clone()), premises })
}

impl Group {
    /// The case with these inputs, in which a `Meta` is left to the search, if the premises hold.
    pub fn case_with<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        values: &[Term],
    ) -> Result<Option<Case>, Inconclusive> {
        let solution = engine.solve_once(&self.recheck, values)?;
        solution.map(|solution| certified(engine, &[(&self.recheck, solution)])).transpose()
    }
}
