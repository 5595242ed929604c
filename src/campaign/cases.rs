//! Makes cases. Each depends only on the seed, its index, and the earlier cases of its block.

use super::Campaign;
use super::group::Group;
use super::pool::Pool;

use crate::engine::{Derived, Engine, Inconclusive, Query, Random, Solution, Style, Surroundings};
use crate::term::{Store, Term};
use crate::theory::{Atom, Condition, Pattern, Variable};
use rustc_hash::FxHashMap;

const MOST_ATTEMPTS: u64 = 100;
/// How often one premise is tried before those that came before it are given up too.
const STAGE_TRIES: usize = 2;
/// The fuel for finding out whether a term that was made up blindly satisfies the premises.
const EFFORT_FOR_FILTERING: u64 = 40_000;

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
    Variation,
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
        let budget = floor + 1 + random.below(ceiling - floor);
        if random.below(64) == 0 { 3 * budget } else { budget }
    }

    /// A case of the first group that depends on the seed alone, and the store that holds it.
    pub fn sample(&self, seed: u64, size: usize) -> Option<(Store, Vec<Term>)> {
        let mut engine = self.engine();
        engine.random = Random::new(seed, 0);
        let budget = 1 + engine.random.below(size);
        let case = self.make_case_of(&mut engine, &mut Pool::new(self), 0, budget).case.ok()??;
        Some((engine.store, case.values))
    }

    /// The variables of the first group, and its last premise that has an input to make up.
    pub fn generated(&self) -> (&[Variable], Option<&Atom>) {
        (&self.groups[0].variables, self.groups[0].main.as_ref().and_then(Condition::atom))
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
        pool.steer(index, engine);
        for attempt in 0..MOST_ATTEMPTS {
            engine.clear();
            let is_blind = group.stages.last().is_some_and(|stage| stage.checker.is_some())
                && (group.is_algorithmic || attempt >= 20);
            let has_pool = pool.is_stocked(index);
            let weights = [
                if attempt >= 40 { 1.0 } else { 0.005 },
                if is_blind { 1.0 } else { 0.0 },
                if is_blind && has_pool { 4.0 } else { 0.0 },
            ];
            let method = [Method::Derivation, Method::Grammar, Method::Variation]
                [engine.random.weighted(&weights).unwrap_or(0)];
            // What keeps failing at one size may yet work at a smaller one.
            let budget = if attempt < 8 { budget } else { engine.random.below(budget + 1) };
            // Blind draws are small, or few would satisfy the premises.
            let blind_budget = 1 + engine.random.below(if attempt % 2 == 0 { 3 } else { 8 });
            let budget = if method == Method::Grammar { blind_budget } else { budget };
            // Once many attempts have failed, a repeat is better than no case.
            let is_new = |pool: &mut Pool, engine: &Engine, values: &[Term]| {
                pool.is_new(index, &engine.store, group.inputs.iter().map(|&it| values[it]))
                    || attempt >= 40
            };
            let solved = match method {
                Method::Variation => {
                    engine.style = Style::draw(&mut engine.random);
                    let values = self.vary(engine, pool, index);
                    let values = values.filter(|values| is_new(pool, engine, values));
                    let solution =
                        values.and_then(|values| filter(engine, &group.recheck, &values));
                    solution.map(|solution| vec![(&group.recheck, solution)])
                }
                _ => self.staged(engine, group, method, budget, |engine, values| {
                    is_new(pool, engine, values)
                }),
            };
            let Some(solved) = solved else { continue };
            // Types that share unknowns can double at each rule.
            let values = solved.last().map_or(&[][..], |last| &last.1.values);
            let subject = self.subject(group, &mut engine.store, values);
            let largest = 60 + self.nodes_for_each_rule * budget as u32;
            if subject.is_some_and(|subject| engine.store.size(subject) > largest) && attempt < 20 {
                continue;
            }
            let case = certified(engine, &solved).map(Some);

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
        mut is_new: impl FnMut(&Engine, &[Term]) -> bool,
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
            // A signature or a context that lacked a kind of entry would leave the subject little to do.
            engine.style = if is_last { Style::draw(&mut engine.random) } else { Style::default() };
            let subject = group.subject.as_ref().and_then(Pattern::variable);
            solved.push(match (&stage.checker, subject) {
                (Some(checker), Some(subject)) if method == Method::Grammar => {
                    let mut around = Surroundings {
                        uses_seeds: engine.random.chance(0.3),
                        ..Surroundings::default()
                    };
                    values[subject] =
                        engine.random_term(group.variables[subject].sort, budget, &mut around)?;
                    (checker, is_new(engine, &values).then(|| filter(engine, checker, &values))??)
                }
                _ => {
                    let budget = if is_last { budget } else { 2 + engine.random.below(4) };
                    (
                        &stage.generator,
                        (0..STAGE_TRIES)
                            .find_map(|_| engine.generate(&stage.generator, &values, budget))?,
                    )
                }
            });
        }
        Some(solved)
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
