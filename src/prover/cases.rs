//! Proves a sequent: simplifies it, searches backwards, and if that fails, splits it into cases.
//!
//! A split loses nothing, so none is ever undone. The one chosen leaves the fewest cases open.

use super::backward::{Goal, Solver};
use super::equations::Absurd;
use super::formulas::{clash, constructor, matches};
use super::inversion::{Cases, Inversion, is_impossible};
use super::script::{Note, Proof, Reason, Step};
use super::sequent::{Introduced, Sequent};
use crate::logic::RuleId;
use crate::rocq::{Formula, Term};
use std::rc::Rc;

/// How many lemmas and hypotheses a backward search may use, one above another.
const DEEPEST_SEARCH: usize = 4;
/// Facts of a later generation are left alone, so that inversion ends.
const LAST_GENERATION: usize = 8;
const MOST_FORWARD_ROUNDS: usize = 4;
const MOST_SPLITS: usize = 14;
/// Of these, how many may close none of their cases.
const MOST_IDLE_SPLITS: usize = 3;
/// How deep assertions may nest.
const DEEPEST_NESTING: usize = 2;

/// A sequent that could not be proved.
pub(super) type Stuck<'p> = Box<Sequent<'p>>;

/// A step that leaves a goal for each case.
struct Split<'p> {
    step: Step,
    cases: Vec<Case<'p>>,
}

struct Case<'p> {
    sequent: Sequent<'p>,
    rule: Option<RuleId>,
    added: Introduced,
    /// Its proof, if that needs no further split.
    proof: Option<Proof>,
}

impl Split<'_> {
    fn open(&self) -> usize {
        self.cases.iter().filter(|case| case.proof.is_none()).count()
    }
}

impl<'p> Sequent<'p> {
    /// The lemma that gives the cases of a fact, if they are worth telling apart.
    fn inversion(&self, index: usize) -> Option<Rc<Inversion>> {
        let (fact, prover) = (&self.facts[index], self.prover);
        let atom =
            fact.normal.as_ref().filter(|_| !fact.is_spent && fact.generation < LAST_GENERATION)?;
        if let Some(proved) = prover.proved_inversions.iter().find(|it| it.applies_to(atom)) {
            return Some(proved.clone());
        }
        let op = atom.judgment().filter(|&op| !prover.roles.needs_induction(op))?;
        let is_inductive = prover.roles.follows_terms(op);
        let keys = prover
            .roles
            .keys(op)
            .iter()
            .filter(|&&key| !is_inductive || !prover.model.theory.judgment(op).outputs[key]);
        let fitting = |&(key, _): &(usize, _)| {
            prover
                .model
                .rules_of(op)
                .filter(|rule| !clash(&rule.conclusion.args()[key], &atom.args()[key]))
                .count()
        };
        let key = keys
            .filter_map(|&key| Some((key, constructor(&atom.args()[key])?)))
            .min_by_key(fitting);
        (key.is_some() || !is_inductive).then(|| prover.inversion((op, key)))
    }

    /// The cases of a fact, what to call the step, and a proof of their disjunction.
    fn alternatives(&self, index: usize) -> Option<(Cases, Reason, String)> {
        let fact = &self.facts[index];
        if let Formula::Or(parts) = &fact.formula {
            let cases = parts.iter().map(|part| (None, part.clone())).collect();
            return (!fact.is_spent).then(|| (cases, Reason::Alternatives, fact.name.to_string()));
        }
        let (inversion, atom) = (self.inversion(index)?, fact.normal.clone()?);
        let (lemma, cases) = inversion.instance(self.prover.model, &atom, self.everything());
        Some((cases, Reason::Inversion(atom), format!("({lemma} {})", self.cite(fact)?)))
    }

    /// Whether a rule with no premises gives the fact as it stands, and no other could.
    fn is_evident(&self, atom: &Term) -> bool {
        let rules = atom.judgment().into_iter().flat_map(|op| self.prover.model.rules_of(op));
        let mut fitting = rules.filter(|rule| !clash(&rule.conclusion, atom)).peekable();
        fitting.peek().is_some()
            && fitting.all(|rule| {
                rule.premises.is_empty() && matches(&rule.conclusion, atom, &mut vec![])
            })
    }

    /// Inverts a fact that has at most one case, preferring one that has none. False if there is no such fact.
    fn invert(&mut self) -> Result<bool, Absurd> {
        let mut chosen = None;
        for index in 0..self.facts.len() {
            let (Some(inversion), Some(atom)) = (self.inversion(index), &self.facts[index].normal)
            else {
                continue;
            };
            if inversion.cases.len() > 1 {
                continue;
            }
            if self.is_evident(atom) {
                self.facts[index].is_spent = true;
                continue;
            }
            let cases = inversion.instance(self.prover.model, atom, self.everything()).1;
            if cases.iter().all(|case| is_impossible(&case.1)) {
                chosen = Some(index);
                break;
            }
            chosen = chosen.or(Some(index));
        }
        let Some((index, (cases, reason, proof))) =
            chosen.and_then(|index| Some((index, self.alternatives(index)?)))
        else {
            return Ok(false);
        };
        let Some((_, case)) = cases.first() else { return Err(self.absurd(&proof)) };
        let mut added = Introduced::default();
        (self.facts[index].is_spent, self.generation) = (true, self.facts[index].generation + 1);
        let pattern = self.assume(case, &mut added);
        let step = Step::defining(format!("pose proof {proof} as {pattern}"), added.names.clone());
        if !added.names.is_empty() {
            self.steps.push(step.noting(Note::Obtains(reason, added.atoms)));
        }
        Ok(true)
    }

    /// Takes every step that leaves one goal and loses nothing.
    fn simplify(&mut self, uses_all_hypotheses: bool) -> Result<(), Absurd> {
        for _ in 0..MOST_FORWARD_ROUNDS {
            self.use_equations()?;
            while self.prover.spend(1) && (self.invert()? || self.reopen()) {
                self.use_equations()?;
            }
            if !self.derive_forwards(uses_all_hypotheses) {
                break;
            }
        }
        self.use_equations()
    }

    fn search_backwards(&self) -> Option<Proof> {
        let mut solver = Solver::new(self);
        let mut proof = None;
        for depth in 0..=DEEPEST_SEARCH {
            let node = solver.node(self.goal.clone());
            solver.was_cut = false;
            let accept = &mut |solver: &mut Solver| {
                proof = solver.proof(node);
                proof.is_some()
            };
            if solver.attempt(|solver| solver.solve(&[Goal::new(node, depth)], accept))
                || !solver.was_cut
            {
                break;
            }
        }
        proof
    }

    /// A proof with no split, if there is one. Either way the sequent is simplified.
    fn close(&mut self) -> Option<Proof> {
        let mut rest = Proof::default();
        for uses_all_hypotheses in [false, true] {
            let known = self.facts.len();
            if self.simplify(uses_all_hypotheses).is_err() {
                break;
            }
            let is_worth_trying = !uses_all_hypotheses || self.facts.len() > known;
            match is_worth_trying.then(|| self.search_backwards()).flatten() {
                Some(proof) => rest = proof,
                None if uses_all_hypotheses => return None,
                None => continue,
            }
            break;
        }
        rest.steps.splice(0..0, std::mem::take(&mut self.steps));
        Some(rest)
    }

    /// Splits a fact, unless more than `most` cases would stay open.
    fn split(&self, index: usize, most: usize) -> Option<Split<'p>> {
        let (alternatives, reason, proof) = self.alternatives(index)?;
        let (mut cases, mut patterns, mut open) = (Vec::new(), Vec::new(), 0);
        for (rule, formula) in alternatives {
            let (mut sequent, mut added) = (self.branch(), Introduced::default());
            (sequent.facts[index].is_spent, sequent.generation) =
                (true, self.facts[index].generation + 1);
            patterns.push(sequent.assume(&formula, &mut added));
            let proof = sequent.close();
            open += usize::from(proof.is_none());
            if open > most {
                return None;
            }
            cases.push(Case { sequent, rule, added, proof });
        }
        let pattern = patterns
            .into_iter()
            .rev()
            .reduce(|rest, first| format!("[{first} | {rest}]"))
            .unwrap_or("[]".into());
        Some(Split {
            step: Step::new(format!("pose proof {proof} as {pattern}"))
                .noting(Note::Splits(reason)),
            cases,
        })
    }

    fn best_split(&self) -> Option<Split<'p>> {
        let size = |index: usize| match &self.facts[index].formula {
            Formula::Or(parts) => Some((parts.len(), index)),
            _ => Some((self.inversion(index)?.cases.len(), index)),
        };
        let mut candidates: Vec<(usize, usize)> =
            (self.first_own..self.facts.len()).filter_map(size).collect();
        candidates.sort();
        // An old fact is preferred, or one with ever smaller parts could be split for ever.
        let (mut best, mut least) = (None, usize::MAX);
        for (_, index) in candidates {
            let penalty = self.facts[index].generation / 2;
            if let Some(split) = self.split(index, least.saturating_sub(penalty + 1)) {
                if split.open() == 0 {
                    return Some(split);
                }
                (least, best) = (split.open() + penalty, Some(split));
            }
        }
        best
    }

    pub fn prove(mut self) -> Result<Proof, Stuck<'p>> {
        self.close().map_or_else(|| self.prove_by_cases(MOST_SPLITS, MOST_IDLE_SPLITS), Ok)
    }

    fn prove_by_cases(mut self, splits: usize, idle_splits: usize) -> Result<Proof, Stuck<'p>> {
        let Some(split) = (splits > 0 && self.prover.spend(1)).then(|| self.best_split()).flatten()
        else {
            return Err(self.into());
        };
        let is_idle = split.open() == split.cases.len();
        let Some(idle_splits) = idle_splits.checked_sub(usize::from(is_idle)) else {
            return Err(self.into());
        };
        let (is_single, mut cases) = (split.open() == 1, Vec::new());
        let inverted = match &split.step.note {
            Some(Note::Splits(Reason::Inversion(atom))) => atom.judgment(),
            _ => None,
        };
        for Case { sequent, rule, added, proof } in split.cases {
            let recurs =
                added.atoms.iter().any(|atom| inverted.is_some() && atom.judgment() == inverted);
            match proof.map_or_else(|| sequent.prove_by_cases(splits - 1, idle_splits), Ok) {
                Ok(proof) => cases.push(Proof { rule, assumptions: added.atoms, ..proof }),
                // The goal to show the user is the last one that a split made simpler.
                Err(stuck) => {
                    return Err(if !is_idle && (is_single && !recurs || inverted.is_none()) {
                        stuck
                    } else {
                        self.into()
                    });
                }
            }
        }
        self.steps.push(split.step);
        Ok(Proof { steps: self.steps, cases, ..Proof::default() })
    }

    /// Proves an implication that a lemma or hypothesis has as a premise.
    pub fn prove_apart(&self, goal: Formula) -> Option<Proof> {
        if self.nesting >= DEEPEST_NESTING {
            return None;
        }
        let mut inner = Sequent {
            goal,
            nesting: self.nesting + 1,
            first_own: self.facts.len(),
            generation: 0,
            ..self.branch()
        };
        inner.introduce(&mut Introduced::default());
        inner.close().or_else(|| inner.prove_by_cases(2, 1).ok())
    }
}
