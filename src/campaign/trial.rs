//! Tests one case against its group's properties, and then the terms that it reduces to.
//!
//! Where it cannot be decided whether a reduct satisfies the premises, as whether it is well typed,
//! the trial takes a **detour**: it supposes so, and reduces on. If another property then fails, one
//! of the two is false, and no search had to show that a term lacks a type.

use super::case::Case;
use super::group::{Check, Group, Successor};
use crate::engine::Budget;
use crate::engine::Completeness;
use crate::engine::{Cutoff, Inconclusive, Limit, Session, Solution, Solutions};
use crate::logic::instantiate;
use crate::refutation::{BUDGET, certify_counterexample};
use crate::term::Term;
use smallvec::SmallVec;

const REFUTER_BUDGET: u64 = BUDGET / 10;
/// How many reducts of one case are tested in turn.
const MOST_STEPS: usize = 24;
/// How many ways of satisfying a property's other premises are tested.
const MOST_SOLUTIONS: usize = 256;

/// How much the searches of one case may cost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// For a shrinker's candidates. Their failures are not searched again without shortcuts.
    Brief,
    Usual,
    /// For a single case, which is worth more than one of many.
    Patient,
}

impl Care {
    /// The fuel for each search.
    pub fn budget(self) -> Budget {
        Budget(match self {
            Care::Brief => 40_000,
            Care::Usual => 240_000,
            Care::Patient => 2_400_000,
        })
    }
}

/// Which failures a trial looks for. Checks are indices into the group's.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Aim {
    /// Only those of this check.
    pub only: Option<usize>,
    /// Take the detour at once.
    pub is_detour: bool,
    /// Where a conclusion's search meets a limit, try for a certificate that it fails.
    pub asks_refuter: bool,
}

/// The steps from a case to a term that is only supposed to satisfy the premises.
#[derive(Clone)]
pub(super) struct Detour {
    /// The check whose conclusion is supposed.
    pub check: usize,
    /// For each step, values that satisfy that check's other premises. The first are of the case.
    pub steps: Vec<Vec<Term>>,
}

/// Values that satisfy the premises of a property, and none of its conclusions.
#[derive(Clone)]
pub(super) struct Violation {
    pub check: usize,
    pub values: Vec<Term>,
    pub detour: Option<Detour>,
    /// A search met a limit, and it was the refuter that showed the failure.
    pub needs_refuter: bool,
}

/// A check that met a limit, and the values of the group's variables at which it did.
pub(super) struct Undecided {
    pub check: usize,
    pub cause: Inconclusive,
    pub values: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Trial {
    pub violation: Option<Violation>,
    /// At most one for each check.
    pub undecided: Vec<Undecided>,
    pub steps: usize,
    /// For each of the group's checks, whether all its premises ever held.
    pub tested: Vec<bool>,
}

/// A term that the case reduces to.
struct State {
    /// For the group's variables. On a detour, those that only a conclusion would give are unknown.
    values: Vec<Term>,
    detour: Option<Detour>,
}

struct Tester<'a, 'c> {
    engine: &'a mut Session<'c>,
    group: &'c Group,
    aim: Aim,
    care: Care,
    trial: Trial,
    states: Vec<State>,
    /// The engine's count of work at which the case is given up.
    most_work: u64,
}

impl Violation {
    /// Values that are known to satisfy the group's premises, and lead to the failure.
    pub fn case(&self, group: &Group) -> &[Term] {
        let start = self.detour.as_ref().map_or(&self.values, |detour| &detour.steps[0]);
        &start[..group.variables.len()]
    }

    /// The aim of a trial that looks for the same failure.
    pub fn aim(&self) -> Aim {
        Aim {
            only: Some(self.check),
            is_detour: self.detour.is_some(),
            asks_refuter: self.needs_refuter,
        }
    }
}

impl Trial {
    /// Tests values that satisfy a group's premises.
    pub fn run<'c>(
        engine: &mut Session<'c>,
        group: &'c Group,
        values: &[Term],
        aim: Aim,
        care: Care,
    ) -> Trial {
        let trial = Trial { tested: vec![false; group.checks.len()], ..Trial::default() };
        let states = vec![State { values: values.to_vec(), detour: None }];
        let most_work = engine.work() + 2 * care.budget().max(Care::Usual.budget()).0;
        let mut tester = Tester { engine, group, aim, care, trial, states, most_work };
        tester.trial.violation = tester.test_states();
        tester.trial
    }
}

impl<'c> Tester<'_, 'c> {
    fn size(&self, state: usize) -> u64 {
        let values = &self.states[state].values;
        self.group.inputs.iter().map(|&it| u64::from(self.engine.store().size(values[it]))).sum()
    }

    fn test_states(&mut self) -> Option<Violation> {
        let (group, largest, mut pending) = (self.group, 3 * self.size(0) + 200, vec![0]);
        while let Some(state) = pending.pop() {
            let known = self.states.len();
            // A search for all reducts leaves a table that a search for one can use.
            let checks = || group.checks.iter().enumerate();
            let with_rest = checks().filter(|(_, check)| check.rest.is_some());
            for (index, check) in with_rest.chain(checks().filter(|(_, it)| it.rest.is_none())) {
                let counts = self.aim.only.is_none_or(|only| only == index);
                if !counts && !check.leads_on() || !self.applies(check, state) {
                    continue;
                }
                match self.test(index, state) {
                    Ok(Some(violation)) if counts => return Some(violation),
                    Ok(_) => {}
                    Err(cause) => self.note(index, state, cause),
                }
            }
            let is_spent = !self.trial.undecided.is_empty() && self.engine.work() > self.most_work;
            if is_spent || self.trial.steps >= MOST_STEPS {
                break;
            }
            pending.extend((known..self.states.len()).rev().filter(|&it| self.size(it) <= largest));
            self.trial.steps += usize::from(!pending.is_empty());
        }
        None
    }

    /// On a detour, a check must do without the undecided judgment and the unknown values.
    fn applies(&self, check: &Check, state: usize) -> bool {
        let State { values, detour } = &self.states[state];
        let is_known = |&it: &usize| !self.engine.store().has_meta(values[it]);
        detour.is_none() || check.needs_on_detour.as_ref().is_some_and(|it| it.iter().all(is_known))
    }

    fn note(&mut self, check: usize, state: usize, cause: Inconclusive) {
        let (State { values, detour }, undecided) =
            (&self.states[state], &mut self.trial.undecided);
        if detour.is_none() && undecided.iter().all(|it| it.check != check) {
            undecided.push(Undecided { check, cause, values: values.clone() });
        }
    }

    fn test(&mut self, index: usize, state: usize) -> Result<Option<Violation>, Inconclusive> {
        let (check, values) = (&self.group.checks[index], &self.states[state].values);
        let (mut solutions, mut outcome) = (Solutions::new(), Ok(None));
        match &check.rest {
            Some(rest) => {
                let searched = self.engine.solve(
                    rest,
                    values,
                    MOST_SOLUTIONS,
                    self.care.budget(),
                    &mut solutions,
                );
                outcome = searched.map(|()| None).map_err(Inconclusive::from);
            }
            None => {
                let values = SmallVec::from_slice(values);
                solutions.push(Solution { values, steps: SmallVec::new() });
            }
        }
        for solution in &solutions {
            if self.engine.work() > self.most_work {
                return Err(Limit { cutoff: Cutoff::Fuel, rule: None }.into());
            }
            if let Some(rest) = &check.rest {
                self.engine.certify_solution(rest, solution, |_| ())?;
            }
            self.trial.tested[index] |= self.states[state].detour.is_none();
            let mut holds = self.conclude(index, state, &solution.values, false);
            if matches!(holds, Ok(false)) && self.doubts_failure(check) {
                holds = self.conclude(index, state, &solution.values, true);
            }
            let needs_refuter = match holds {
                Ok(true) => continue,
                Ok(false) => false,
                Err(Inconclusive::Limit(_)) if self.is_refuted(check, &solution.values) => true,
                Err(cause) => return Err(cause),
            };
            let (values, detour) = (solution.values.to_vec(), self.states[state].detour.clone());
            return Ok(Some(Violation { check: index, values, detour, needs_refuter }));
        }
        outcome
    }

    /// Whether to search again, with no shortcuts, for a conclusion that has failed. What rests on a
    /// search aid is cross-examined later instead, so that the user hears of an aid that is wrong.
    fn doubts_failure(&self, check: &Check) -> bool {
        let conclusions = check.alternatives.iter().flat_map(|it| &it.query.conditions);
        self.care != Care::Brief
            && self.engine.program().procedures().completeness(conclusions)
                == Completeness::Exhaustive
    }

    /// Asks the refuter, at most once in a trial, since it is slow to give up.
    fn is_refuted(&mut self, check: &Check, values: &[Term]) -> bool {
        let (theory, store) = (self.engine.theory(), self.engine.store());
        std::mem::take(&mut self.aim.asks_refuter)
            && certify_counterexample(theory, store, check.property(theory), values, REFUTER_BUDGET)
                .is_some()
    }

    /// Whether one of a check's alternatives holds, or is supposed to. False only if every search
    /// ran to its end. Unless it `decides`, the searches take shortcuts that may lose a derivation.
    fn conclude(
        &mut self,
        index: usize,
        state: usize,
        values: &[Term],
        decides: bool,
    ) -> Result<bool, Inconclusive> {
        let check = &self.group.checks[index];
        let is_detour = self.aim.is_detour || self.states[state].detour.is_some();
        // The alternatives that did not fail, and the limit that one of them met.
        let (mut open, mut limit) = (SmallVec::<[_; 2]>::new(), None);
        for alternative in &check.alternatives {
            if is_detour && alternative.successor.is_some() {
                open.push(alternative);
                continue;
            }
            let (query, budget) = (&alternative.query, self.care.budget());
            let searched = match decides {
                true => self.engine.decide(query, values, budget).into_result(),
                false => self.engine.solve_once(query, values, budget),
            };
            match searched {
                Ok(None) => {}
                Err(cause) => {
                    open.push(alternative);
                    limit = Some(cause);
                }
                Ok(Some(solution)) => {
                    self.engine.certify_solution(&alternative.query, &solution, |_| ())?;
                    if let Some(successor) = &alternative.successor {
                        self.follow(successor, &solution.values)?;
                    }
                    return Ok(true);
                }
            }
        }
        if let [only] = open[..]
            && let Some(successor) = only.successor.as_ref().filter(|it| !it.needs_check)
        {
            self.suppose(index, state, successor, values);
        }
        limit.map_or(Ok(!open.is_empty()), |limit| Err(limit.into()))
    }

    fn reduct(&mut self, successor: &Successor, values: &[Term]) -> Vec<Term> {
        let mut next = values[..self.group.variables.len()].to_vec();
        for (variable, pattern) in &successor.assignments {
            next[*variable] = instantiate(self.engine.store_mut(), pattern, values);
        }
        next
    }

    fn follow(&mut self, successor: &Successor, values: &[Term]) -> Result<(), Inconclusive> {
        let mut values = self.reduct(successor, values);
        if successor.needs_check {
            let Some(case) = Case::with(self.engine, &self.group.recheck, &values, self.care)?
            else {
                return Ok(());
            };
            values = case.values;
        }
        self.add(State { values, detour: None });
        Ok(())
    }

    /// Goes on to a reduct as if a check's conclusion held.
    fn suppose(&mut self, index: usize, state: usize, successor: &Successor, values: &[Term]) {
        let check = &self.group.checks[index];
        let start = || Detour { check: index, steps: vec![] };
        let mut detour = self.states[state].detour.clone().unwrap_or_else(start);
        if detour.check != index {
            return;
        }
        let values = check.with_unknowns(self.engine.theory(), self.engine.store_mut(), values);
        let next = self.reduct(successor, &values);
        detour.steps.push(values);
        self.add(State { values: next, detour: Some(detour) });
    }

    fn add(&mut self, new: State) {
        let is_same = |old: &State| {
            let mut inputs = self.group.inputs.iter();
            inputs.all(|&it| self.engine.store().alpha_equal(old.values[it], new.values[it]))
        };
        if !self.states.iter().any(is_same) {
            self.states.push(new);
        }
    }
}
