//! Makes cases. Each depends only on the seed, its index, and the earlier cases of its block.

use super::Campaign;
use super::group::{Group, Stage};
use super::pool::Pool;

use crate::engine::{Derived, Engine, Inconclusive, Query, Random, Solution, Style, Surroundings};
use crate::term::{SortId, Store, Term};
use crate::theory::{Atom, Condition, Variable};

/// Most bugs are common, so the first cases go to each group in turn, and shun no rule.
const EARLY_CASES: u64 = 24;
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
    /// Likewise, but take the next of the smallest outlines.
    Survey,
    /// Likewise, but change a part of an earlier subject.
    Variation,
}

pub(super) struct Made {
    pub group: usize,
    /// None if every attempt came to nothing.
    pub case: Result<Option<Case>, Inconclusive>,
    pub discards: u64,
}

impl Campaign {
    fn budget(&self, index: u64, random: &mut Random) -> usize {
        let ramp = if self.starts_small { 8 + index / 12 } else { u64::MAX };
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
        let is_early = self.starts_small && index < EARLY_CASES;
        let group = match is_early {
            true => index as usize % self.groups.len(),
            false => engine.random.weighted(&self.shares).unwrap_or(0),
        };
        let budget = self.budget(index, &mut engine.random);
        pool.is_early = is_early;
        self.make_case_of(engine, pool, group, budget)
    }

    pub(super) fn make_case_of<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        pool: &mut Pool,
        group: usize,
        budget: usize,
    ) -> Made {
        pool.steer(group, engine);
        for discards in 0..MOST_ATTEMPTS {
            engine.clear();
            // What keeps failing at one size may yet work at a smaller one.
            let budget = if discards < 8 { budget } else { engine.random.below(budget + 1) };
            let mut attempt = Attempt { campaign: self, engine, pool, group, budget, discards };
            if let Some(solved) = attempt.solve().filter(|solved| !attempt.is_oversized(solved)) {
                return Made { group, case: certified(engine, &solved).map(Some), discards };
            }
        }
        Made { group, case: Ok(None), discards: MOST_ATTEMPTS }
    }
}

/// Solutions that together cover a group's premises. The last has all the values.
type Solved<'c> = Vec<(&'c Query, Solution)>;

/// One try at a case.
struct Attempt<'a, 'c> {
    campaign: &'c Campaign,
    engine: &'a mut Engine<'c>,
    pool: &'a mut Pool,
    group: usize,
    budget: usize,
    /// How many tries before it came to nothing.
    discards: u64,
}

impl<'c> Attempt<'_, 'c> {
    fn group(&self) -> &'c Group {
        &self.campaign.groups[self.group]
    }

    /// After many discards any method is worth a try, and any case is better than none.
    fn is_desperate(&self) -> bool {
        self.discards >= MOST_ATTEMPTS / 3
    }

    fn method(&mut self) -> Method {
        let can_check = self.group().stages.last().is_some_and(|stage| stage.checker.is_some());
        let is_blind = can_check && (self.group().is_algorithmic || self.is_desperate());
        if is_blind
            && !self.is_desperate()
            && self.pool.surveys.get(self.group).is_some_and(|survey| !survey.is_over())
        {
            return Method::Survey;
        }
        let weights = [
            if self.is_desperate() { 1.0 } else { 0.005 },
            if is_blind { 1.0 } else { 0.0 },
            if is_blind && self.pool.is_stocked(self.group) { 4.0 } else { 0.0 },
        ];
        let methods = [Method::Derivation, Method::Grammar, Method::Variation];
        methods[self.engine.random.weighted(&weights).unwrap_or(0)]
    }

    fn solve(&mut self) -> Option<Solved<'c>> {
        let (group, method) = (self.group(), self.method());
        let Some((last, earlier)) = group.stages.split_last() else {
            return Some(vec![self.filter(&group.recheck, &[])?]);
        };
        let (mut solved, mut values) = (Solved::new(), vec![Term(0); group.variables.len()]);
        // A signature or a context that lacked a kind of entry would leave the subject little to do.
        self.engine.style = Style::default();
        for stage in earlier.iter().filter(|_| method != Method::Variation) {
            let budget = 2 + self.engine.random.below(4);
            solved.push(match solved.is_empty() && !self.pool.is_early {
                true => self.setting(stage, &values, budget)?,
                false => self.grow(stage, &values, budget)?,
            });
            values.copy_from_slice(&solved.last()?.1.values);
        }
        let style = Style::draw(&mut self.engine.random);
        self.engine.style =
            if self.pool.is_early || method == Method::Survey { style.even() } else { style };
        solved.push(match method {
            Method::Derivation => self.grow(last, &values, self.budget)?,
            Method::Grammar => {
                let subject = group.subject.as_ref()?.variable()?;
                values[subject] =
                    self.draw(group.variables[subject].sort, &last.generator.given, &values)?;
                self.filter(last.checker.as_ref()?, &values)?
            }
            Method::Survey => {
                let subject = group.subject.as_ref()?.variable()?;
                let (survey, sort) =
                    (&mut self.pool.surveys[self.group], group.variables[subject].sort);

                values[subject] = survey.draw(self.campaign, self.engine, sort)?;
                let solved = self.filter(last.checker.as_ref()?, &values)?;
                self.pool.surveys[self.group].note_success();
                solved
            }
            Method::Variation => {
                let values = self.campaign.vary(self.engine, self.pool, self.group)?;
                self.filter(&group.recheck, &values)?
            }
        });
        Some(solved)
    }

    fn grow(
        &mut self,
        stage: &'c Stage,
        values: &[Term],
        budget: usize,
    ) -> Option<(&'c Query, Solution)> {
        let solution =
            (0..STAGE_TRIES).find_map(|_| self.engine.generate(&stage.generator, values, budget));
        Some((&stage.generator, solution?))
    }

    /// Like [`Self::grow`] for a first stage, but mostly with the values of an earlier case.
    fn setting(
        &mut self,
        stage: &'c Stage,
        values: &[Term],
        budget: usize,
    ) -> Option<(&'c Query, Solution)> {
        if let Some(checker) = &stage.checker
            && let Some(values) = self.pool.reuse_setting(self.group, &mut self.engine.store)
        {
            return Some((checker, self.engine.solve_once(checker, &values).ok()??));
        }
        let grown = self.grow(stage, values, budget)?;
        self.pool.keep_setting(self.group, &self.engine.store, &grown.1.values);
        Some(grown)
    }

    /// A term from the grammar: a small one, or few would satisfy the premises. It may use the names
    /// of the inputs that are `given`, such as a context.
    fn draw(&mut self, sort: SortId, given: &[usize], values: &[Term]) -> Option<Term> {
        let store = &self.engine.store;
        let parts = given.iter().flat_map(|&input| store.subterms(values[input]));
        let scope = parts.filter(|&part| store.is_name(part)).collect();
        let random = &mut self.engine.random;
        let most = if self.discards.is_multiple_of(2) { 3 } else { 8 };
        let budget = 1 + random.below(most.min(self.budget + self.discards as usize / 4));
        let mut around = Surroundings { scope, scions: vec![], uses_seeds: random.chance(0.3) };
        self.engine.random_term(sort, budget, &mut around)
    }

    /// Searches for the premises of inputs that were made up blindly, unless they are a repeat.
    fn filter(&mut self, query: &'c Query, values: &[Term]) -> Option<(&'c Query, Solution)> {
        let inputs = query.given.iter().map(|&input| values[input]);
        if !self.pool.is_new(self.group, &self.engine.store, inputs) && !self.is_desperate() {
            return None;
        }
        let effort = std::mem::replace(&mut self.engine.effort, EFFORT_FOR_FILTERING);
        let solution = self.engine.solve_once(query, values).ok().flatten();
        self.engine.effort = effort;
        Some((query, solution?))
    }

    /// Types that share unknowns can double at each rule.
    fn is_oversized(&mut self, solved: &Solved) -> bool {
        let values = solved.last().map_or(&[][..], |last| &last.1.values);
        let subject = self.campaign.subject(self.group(), &mut self.engine.store, values);
        let largest = 60 + self.campaign.nodes_for_each_rule * self.budget as u32;
        subject.is_some_and(|subject| self.engine.store.size(subject) > largest)
            && !self.is_desperate()
    }
}

pub(super) fn certified(
    engine: &mut Engine,
    solved: &[(&Query, Solution)],
) -> Result<Case, Inconclusive> {
    let mut premises = Vec::new();
    for (query, solution) in solved {
        engine.certify_solution(query, solution, |derived| premises.push(derived))?;
    }
    Ok(Case { values: solved.last().map_or(vec![], |last| last.1.values.to_vec()), premises })
}

/// The case with the values that a query is given, in which a `Meta` is left to the search, if the
/// premises hold.
pub(super) fn case_with<'c>(
    engine: &mut Engine<'c>,
    premises: &'c Query,
    values: &[Term],
) -> Result<Option<Case>, Inconclusive> {
    let solution = engine.solve_once(premises, values)?;
    solution.map(|solution| certified(engine, &[(premises, solution)])).transpose()
}
