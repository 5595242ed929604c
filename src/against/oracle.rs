//! What the rules say about a case, and whether an answer agrees. All searching is done here.

use super::question::{Case, Question, Start};
use super::wire::Answer;
use crate::engine::{Budget, Derived, Outcome, Session, step, step_goal};
use crate::logic::instantiate_atom;
use crate::refutation::{self, certify_failure};
use crate::term::{OpId, Store, Term, Terms, View, recurse};
use crate::theory::{Atom, JudgmentKind};
use crate::verdict::{Evidence, Graph, Grounds};

/// The fuel for each search, as in a campaign.
const BUDGET: Budget = Budget(240_000);
/// For a near miss, since another will do as well as one that is hard to settle.
const NEAR_MISS_BUDGET: Budget = Budget(10_000);
/// A term that reduces for longer, or grows larger, may never end, and is not sent.
const MOST_STEPS: usize = 500;
const LARGEST_STATE: u32 = 5000;
/// How many steps are tried in the search for another way to reduce a term.
const MOST_EXPLORED: u64 = 5000;
/// The refuter's work on a goal that the search cannot settle. Many near misses are such goals.
const REFUTER_BUDGET: u64 = refutation::BUDGET / 100;

/// A search reached a limit.
pub(super) struct Undecided;

/// What the rules make of a case.
pub(super) struct Expected {
    /// The judgment, unless the case is a near miss.
    pub derived: Option<Derived>,
    pub reduction: Option<Reduction>,
}

pub(super) struct Reduction {
    start: Term,
    end: Term,
    pub steps: Vec<Derived>,
    /// The subject's part of the last state.
    pub result: Term,
}

pub(super) enum Comparison {
    Agrees,
    Unsupported,
    /// With the judgment that the answer asserts and the rules do not derive, if there is one.
    Differs(Option<Term>),
}

/// Its store holds the terms of cases and answers.
pub(super) struct Oracle<'q> {
    question: &'q Question,
    engine: Session<'q>,
}

impl<'q> Oracle<'q> {
    pub fn new(question: &'q Question) -> Self {
        Oracle { question, engine: question.campaign.engine() }
    }

    pub fn store(&mut self) -> &mut Store {
        self.engine.store_mut()
    }

    /// Forgets every term.
    pub fn clear(&mut self) {
        self.engine.clear();
    }

    fn derive(&mut self, goal: Term) -> Result<Option<Derived>, Undecided> {
        self.derive_within(goal, BUDGET)
    }

    fn derive_within(&mut self, goal: Term, budget: Budget) -> Result<Option<Derived>, Undecided> {
        match self.engine.derive(goal, budget).map_err(|_| Undecided)?.into_result() {
            Ok(found) => Ok(found),
            // Under a rule such as subsumption, a search for what is false may never end.
            Err(_) => certify_failure(self.question.theory(), self.store(), goal, REFUTER_BUDGET)
                .map(|_| None)
                .ok_or(Undecided),
        }
    }

    fn step(&mut self, state: Term) -> Result<Option<(Term, Derived)>, Undecided> {
        let outcome = step(&mut self.engine, state, BUDGET).map_err(|_| Undecided)?;
        outcome.into_result().map_err(|_| Undecided)
    }

    pub fn holds(&mut self, atom: &Atom, case: &Case) -> bool {
        let goal = instantiate_atom(self.store(), atom, case);
        matches!(self.derive(goal), Ok(Some(_)))
    }

    fn is_in(&mut self, subsort: OpId, term: Term) -> Result<bool, Undecided> {
        let goal = self.store().apply(subsort, &[term]);
        Ok(self.derive(goal)?.is_some())
    }

    /// Whether each argument that the grammar wants in a subsort, as in `loc ↦ v`, is in it.
    pub fn is_grammatical(&mut self, term: Term) -> bool {
        let theory = self.question.theory();
        self.store().subterms(term).into_iter().all(|part| {
            let refinements = self.store().op(part).map_or(&[][..], |op| theory.refinements(op));
            refinements.iter().all(|&(at, subsort)| {
                let arg = self.store().arg(part, at);
                matches!(self.is_in(subsort, arg), Ok(true))
            })
        })
    }

    /// A term counts as a value if it is in a subsort, or if its sort has none.
    pub fn is_value(&mut self, term: Term) -> Result<bool, Undecided> {
        let (theory, sorts) = (self.question.theory(), [self.store().sort(term)]);
        let subsorts = theory
            .judgments
            .values()
            .filter(|it| it.kind == JudgmentKind::Subsort && !it.is_auxiliary);
        let mut is_value = true;
        for subsort in subsorts.filter(|it| theory.signature.op(it.op).args == sorts) {
            if self.is_in(subsort.op, term)? {
                return Ok(true);
            }
            is_value = false;
        }
        Ok(is_value)
    }

    pub fn goal(&mut self, case: &Case) -> Term {
        instantiate_atom(self.engine.store_mut(), &self.question.judgment, case)
    }

    pub fn derivation(&mut self, case: &Case) -> Result<Option<Derived>, Undecided> {
        let goal = self.goal(case);
        self.derive(goal)
    }

    /// Whether a short search shows that the case's judgment has no derivation.
    pub fn is_miss(&mut self, case: &Case) -> Result<bool, Undecided> {
        let goal = self.goal(case);
        Ok(self.derive_within(goal, NEAR_MISS_BUDGET)?.is_none())
    }

    /// Completes what [`Oracle::derivation`] gave.
    pub fn expected(
        &mut self,
        case: &Case,
        derived: Option<Derived>,
    ) -> Result<Expected, Undecided> {
        let (Some(parts), Some((_, op))) = (&self.question.start, self.question.theory().step)
        else {
            return Ok(Expected { derived, reduction: None });
        };
        let part = |start: &Start| match *start {
            Start::Variable(variable) => case[variable],
            Start::Empty(constant) => self.engine.store_mut().constant(constant),
        };
        let parts: Terms = parts.iter().map(part).collect();
        let start = self.store().apply(op, &parts);
        let (mut state, mut steps) = (start, Vec::new());
        while let Some((next, step)) = self.step(state)? {
            if steps.len() == MOST_STEPS || next == state || self.store().size(next) > LARGEST_STATE
            {
                return Err(Undecided);
            }
            steps.push(step);
            state = next;
        }
        Ok(Expected {
            derived,
            reduction: Some(Reduction { start, end: state, steps, result: self.result(state) }),
        })
    }

    fn result(&self, state: Term) -> Term {
        let mut parts = self.question.start.iter().flatten();
        let at = parts.position(|&part| part == Start::Variable(self.question.subject));
        self.engine.store().arg(state, at.unwrap_or(0))
    }

    pub fn compare(
        &mut self,
        case: &Case,
        expected: &Expected,
        answer: &Answer,
    ) -> Result<Comparison, Undecided> {
        let verdict =
            |agrees, denied| if agrees { Comparison::Agrees } else { Comparison::Differs(denied) };
        Ok(match (answer, &expected.reduction) {
            (Answer::Unsupported, _) => Comparison::Unsupported,
            (Answer::Refused, _) if expected.derived.is_none() => Comparison::Agrees,
            (Answer::Refused, None) => Comparison::Differs(None),
            (_, Some(reduction)) => {
                let agrees = self.fits(answer, reduction.result)?;
                verdict(agrees || self.can_end_in(reduction.start, answer)?, None)
            }
            (Answer::Terms(terms), None) => {
                let goal = self.goal(case);
                let mut args = Terms::from_slice(self.store().args(goal));
                self.question.outputs().zip(terms).for_each(|(at, &term)| args[at] = term);
                let asserted = self.engine.store_mut().apply(self.question.judgment.op, &args);
                let is_same =
                    |it: &Derived| self.engine.store().alpha_equal(it.judgment(), asserted);
                // With subtyping or polymorphism, another output may be right too.
                let agrees = expected.derived.as_ref().is_some_and(is_same);
                verdict(agrees || self.derive(asserted)?.is_some(), Some(asserted))
            }
        })
    }

    /// Whether an answer is right for a reduction with this result. One that ends in no value, as
    /// with an uncaught exception, may be refused.
    fn fits(&mut self, answer: &Answer, result: Term) -> Result<bool, Undecided> {
        let Answer::Terms(terms) = answer else { return Ok(!self.is_value(result)?) };
        let store = self.store();
        let masked = masked(store, result, terms[0]);
        Ok(masked == terms[0] || store.alpha_equal(masked, terms[0]))
    }

    /// Whether some order of steps ends in what the answer says.
    fn can_end_in(&mut self, start: Term, answer: &Answer) -> Result<bool, Undecided> {
        let graph = Graph::explore(&mut self.engine, start, Some(MOST_EXPLORED), Evidence::Assumed);
        for (state, _) in graph.results() {
            if self.fits(answer, self.result(state))? {
                return Ok(true);
            }
        }
        graph.unfinished().map_or(Ok(false), |_| Err(Undecided))
    }

    /// What the search's failure to derive a judgment rests on, if it ran to its end.
    pub fn grounds(&mut self, goal: Term) -> Option<Grounds> {
        match self.engine.derive(goal, BUDGET) {
            Ok(Outcome::Exhausted(how)) => Some(Grounds::of_search(self.question.theory(), how)),
            _ => None,
        }
    }

    /// What it rests on that a reduction goes no further.
    pub fn grounds_for_end(&mut self, reduction: &Reduction) -> Option<Grounds> {
        step_goal(&mut self.engine, reduction.end).and_then(|goal| self.grounds(goal))
    }

    /// Why a judgment has no derivation, if the search ends and so can tell.
    pub fn explain(&mut self, goal: Term) -> Vec<String> {
        match self.grounds(goal) {
            Some(_) => crate::engine::explain(&mut self.engine, goal).lines,
            None => vec![],
        }
    }

    /// The certificate of these judgments, and their written derivations unless those are too long.
    pub fn proofs(&mut self, roots: &[Derived]) -> (String, Option<String>) {
        (self.engine.certificate_text(roots), self.engine.derivation_text(roots).ok())
    }
}

/// A term with an unknown wherever `shown` has one.
fn masked(store: &mut Store, term: Term, shown: Term) -> Term {
    match store.view(shown) {
        View::Meta(_) => shown,
        View::Apply(op, parts) if store.has_meta(shown) && store.op(term) == Some(op) => {
            let pairs: Vec<(Term, Term)> =
                store.args(term).iter().copied().zip(parts.iter().copied()).collect();
            let mask = |(arg, part)| recurse(|| masked(store, arg, part));
            let args: Terms = pairs.into_iter().map(mask).collect();
            store.apply(op, &args)
        }
        _ => term,
    }
}
