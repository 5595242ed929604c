//! One try at making a case for a group.

use super::pool::Pool;
use super::{MOST_ATTEMPTS, variation};
use crate::campaign::Campaign;
use crate::campaign::group::{Group, Stage};
use crate::engine::{Engine, Query, Solution, Style, Surroundings};
use crate::term::{SortId, Term};

/// How often one premise is tried before those that came before it are given up too.
const STAGE_TRIES: usize = 2;
/// The fuel for finding out whether a term that was made up blindly satisfies the premises.
const EFFORT_FOR_FILTERING: u64 = 40_000;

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

/// Solutions that together cover a group's premises. The last has all the values.
type Solved<'c> = Vec<(&'c Query, Solution)>;

pub(super) struct Attempt<'a, 'c> {
    pub campaign: &'c Campaign,
    pub engine: &'a mut Engine<'c>,
    pub pool: &'a mut Pool,
    pub group: usize,
    pub budget: usize,
    /// How many tries before it came to nothing.
    pub discards: u64,
}

impl<'c> Attempt<'_, 'c> {
    fn group(&self) -> &'c Group {
        &self.campaign.groups[self.group]
    }

    /// After many discards any method is worth a try, and any case is better than none.
    fn keeps_failing(&self) -> bool {
        self.discards >= MOST_ATTEMPTS / 3
    }

    fn method(&mut self) -> Method {
        let can_check = self.group().stages.last().is_some_and(|stage| stage.checker.is_some());
        let is_blind = can_check && (self.group().is_algorithmic || self.keeps_failing());
        if is_blind
            && !self.keeps_failing()
            && self.pool.surveys.get(self.group).is_some_and(|survey| !survey.is_over())
        {
            return Method::Survey;
        }
        let weights = [
            if self.keeps_failing() { 1.0 } else { 0.005 },
            if is_blind { 1.0 } else { 0.0 },
            if is_blind && self.pool.is_stocked(self.group) { 4.0 } else { 0.0 },
        ];
        let methods = [Method::Derivation, Method::Grammar, Method::Variation];
        methods[self.engine.random.weighted(&weights).unwrap_or(0)]
    }

    pub fn solve(&mut self) -> Option<Solved<'c>> {
        let (group, method) = (self.group(), self.method());
        let Some((last, earlier)) = group.stages.split_last() else {
            return Some(vec![self.filter(&group.recheck, &[])?]);
        };
        let (mut solved, mut values) =
            (Solved::new(), self.campaign.first_values(self.group, &mut self.engine.store));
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
                let values = variation::vary(self.campaign, self.engine, self.pool, self.group)?;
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
        if !self.pool.is_new(self.group, &self.engine.store, inputs) && !self.keeps_failing() {
            return None;
        }
        let effort = std::mem::replace(&mut self.engine.effort, EFFORT_FOR_FILTERING);
        let solution = self.engine.solve_once(query, values).ok().flatten();
        self.engine.effort = effort;
        Some((query, solution?))
    }

    /// Types that share unknowns can double at each rule.
    pub fn is_oversized(&mut self, solved: &Solved) -> bool {
        let values = solved.last().map_or(&[][..], |last| &last.1.values);
        let subject = self.group().subject_in(&mut self.engine.store, values);
        let largest = 60 + self.campaign.nodes_for_each_rule * self.budget as u32;
        subject.is_some_and(|subject| self.engine.store.size(subject) > largest)
            && !self.keeps_failing()
    }
}
