//! One thread's use of a program: the terms, steps and tables that its searches share.

use super::budget::Budget;
use super::direct::Walks;
use super::machine::Machine;
use super::observe::{Activity, Observer, Observers};
use super::outcome::{Completeness, Inconclusive, Limit, Outcome, Refusal};
use super::program::Program;
use super::proof::{self, Certifier, Derived, Proofs, StepId};
use super::query::{Query, Solution, Solutions};
use super::solve::{Agenda, Solver};
use super::table::Tables;
use super::workspace::{Rigour, Workspace};
use crate::logic::{Atom, Condition, instantiate_atom};
use crate::source::Diagnostic;
use crate::term::{Store, Term};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// [`Session::collect_garbage`] lets this many terms, steps and goals pile up at least.
const LEAST_GARBAGE: usize = 60_000;
/// Past this many, it collects more often, to save memory.
const AMPLE_GARBAGE: usize = 1_000_000;

/// See [`Session::escalate`]. Direct evaluation gets only an eighth of a budget.
const REPETITIONS: u64 = 32;

pub(crate) struct Session<'p> {
    program: &'p Program,
    space: Workspace<'p>,
    agenda: Agenda<'p>,
    walks: Walks<'p>,
    certifier: Certifier<'p>,
    /// How many terms the last collection kept.
    survivors: usize,
}

/// Terms and steps.
impl<'p> Session<'p> {
    pub fn new(program: &'p Program) -> Self {
        Session {
            program,
            space: Workspace {
                machine: Machine::new(program.sorts()),
                tables: Tables::default(),
                proofs: Proofs::default(),
                observers: Observers::default(),
            },
            agenda: Agenda::default(),
            walks: Walks::default(),
            certifier: Certifier::new(program.theory(), program.kernel_names()),
            survivors: 0,
        }
    }

    #[inline]
    pub fn program(&self) -> &'p Program {
        self.program
    }

    #[inline]
    pub fn theory(&self) -> &'p Theory {
        self.program.theory()
    }

    /// Holds every term that goes in or comes out.
    #[inline]
    pub fn store(&self) -> &Store {
        &self.space.machine.store
    }

    #[inline]
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.space.machine.store
    }

    pub fn into_store(self) -> Store {
        self.space.machine.store
    }

    #[inline]
    pub fn proofs(&self) -> &Proofs {
        &self.space.proofs
    }

    /// Adds a step that was found elsewhere. It is not yet certified.
    pub fn add_step(&mut self, step: proof::Step) -> StepId {
        self.space.proofs.push(step.rule, step.values.iter().copied(), step.cited.iter().copied())
    }

    #[cfg(test)]
    pub fn conclusion(&mut self, step: StepId) -> Term {
        self.space.proofs.conclusion(self.program.theory(), &mut self.space.machine.store, step)
    }

    pub fn observe(&mut self, observer: Rc<dyn Observer>) {
        self.space.observers.add(observer);
    }

    /// About how many goals all searches so far have tried.
    pub fn work(&self) -> u64 {
        self.space.machine.meter.work()
    }

    /// Forgets every term and step.
    pub fn clear(&mut self) {
        self.space.machine.store.clear();
        self.space.proofs.clear();
        self.space.tables.clear();
        self.walks.clear();
        self.certifier.clear();
    }

    /// If enough has piled up, forgets every step and all terms but `kept`, which get new ids.
    /// Calling it after each step keeps a long reduction's memory in proportion to its state.
    pub fn collect_garbage(&mut self, kept: &mut [Term]) {
        let held = self.store().count() + self.space.proofs.count() + self.space.tables.count();
        if held < LEAST_GARBAGE + (16 * self.survivors).min(AMPLE_GARBAGE + 4 * self.survivors) {
            return;
        }
        let old =
            std::mem::replace(&mut self.space.machine.store, self.program.theory().new_store());
        self.clear();
        let mut copied = FxHashMap::default();
        kept.iter_mut().for_each(|term| *term = self.store_mut().import(&old, *term, &mut copied));
        self.survivors = self.store().count();
    }
}

/// Searches.
impl<'p> Session<'p> {
    #[inline]
    pub fn machine(&mut self) -> &mut Machine<'p> {
        &mut self.space.machine
    }

    #[inline]
    pub fn solver(&mut self) -> Solver<'_, 'p> {
        self.solver_with(self.program, Rigour::Quick)
    }

    #[inline]
    pub(super) fn solver_with(&mut self, program: &'p Program, rigour: Rigour) -> Solver<'_, 'p> {
        Solver::new(program, (&mut self.space, &mut self.agenda, &mut self.walks), rigour)
    }

    /// Decides a judgment, in which each `Meta` is an unknown.
    pub fn derive(&mut self, goal: Term, budget: Budget) -> Result<Outcome<Derived>, Refusal> {
        self.derive_with(goal, budget, Rigour::Quick)
    }

    pub(super) fn derive_with(
        &mut self,
        goal: Term,
        budget: Budget,
        rigour: Rigour,
    ) -> Result<Outcome<Derived>, Refusal> {
        let Some(judgment) = self.store().op(goal).and_then(|op| self.theory().judgments.get(&op))
        else {
            return Ok(Outcome::Exhausted(Completeness::Exhaustive));
        };
        let root = [Condition::Holds(Atom { op: judgment.op, args: vec![] })];
        let find =
            |solver: &mut Solver, budget| Ok(solver.find(judgment.search, goal, 1, budget)?.pop());
        self.escalate(&root, budget, rigour, find)
            .try_map(|(judgment, step)| self.certify(step, judgment))
    }

    /// Derives distinct instances of a judgment, up to `most` of them. Those that need other
    /// spellings of bound or fresh names may be missed.
    pub fn derive_many(
        &mut self,
        goal: Term,
        most: usize,
        budget: Budget,
    ) -> Result<Vec<Derived>, Inconclusive> {
        let Some(judgment) = self.store().op(goal).and_then(|op| self.theory().judgments.get(&op))
        else {
            return Ok(vec![]);
        };
        let found = self.solver().find(judgment.search, goal, most, budget)?;
        found.into_iter().map(|(judgment, step)| Ok(self.certify(step, judgment)?)).collect()
    }

    /// Adds a query's distinct solutions to `found`, until there are `most`. Those found before a
    /// limit stay there. An unknown in one of the given `values` is solved for too.
    ///
    /// This takes every shortcut, so finding none is no verdict: [`Session::decide`] gives one.
    pub fn solve(
        &mut self,
        query: &'p Query,
        values: &[Term],
        most: usize,
        budget: Budget,
        found: &mut Solutions,
    ) -> Result<(), Limit> {
        self.solver().solve(query, values, most, budget, found)
    }

    /// The same, for one solution.
    pub fn solve_once(
        &mut self,
        query: &'p Query,
        values: &[Term],
        budget: Budget,
    ) -> Result<Option<Solution>, Limit> {
        let mut found = Solutions::new();
        self.solve(query, values, 1, budget, &mut found).map(|()| found.pop())
    }

    /// Decides whether a query has a solution. The solution is not yet certified.
    pub fn decide(
        &mut self,
        query: &'p Query,
        values: &[Term],
        budget: Budget,
    ) -> Outcome<Solution> {
        self.escalate(&query.conditions, budget, Rigour::Quick, |solver, budget| {
            let mut found = Solutions::new();
            solver.solve(query, values, 1, budget, &mut found).map(|()| found.pop())
        })
    }

    /// Makes an attempt with every shortcut and, before saying that it has failed, again without.
    fn escalate<T>(
        &mut self,
        roots: &[Condition],
        budget: Budget,
        first: Rigour,
        attempt: impl Fn(&mut Solver<'_, 'p>, Budget) -> Result<Option<T>, Limit>,
    ) -> Outcome<T> {
        let (program, before) = (self.program, self.work());
        match attempt(&mut self.solver_with(program, first), budget) {
            Ok(Some(found)) => return Outcome::Derived(found),
            Err(limit) => return Outcome::Limit(limit),
            Ok(None) => {}
        }
        // The later attempts are brief, but have room to do the first one's work many times over.
        let budget = budget
            .for_second_opinion()
            .max(Budget(self.work() - before).times(REPETITIONS))
            .min(budget);
        let mut again = |program, rigour, budget| {
            self.apart(|it| attempt(&mut it.solver_with(program, rigour), budget))
        };
        let completeness = program.procedures().completeness(roots);
        if completeness == Completeness::Exhaustive {
            return match again(program, Rigour::EveryName, budget) {
                Ok(Some(found)) => Outcome::Derived(found),
                Ok(None) => Outcome::Exhausted(completeness),
                Err(_) => Outcome::Exhausted(Completeness::AssumingNames),
            };
        }
        // These try to prove the aids wrong, or else to do without them.
        for rigour in [Rigour::EveryName, Rigour::NoCommitment] {
            if let Ok(Some(found)) = again(program, rigour, budget) {
                return Outcome::Derived(found);
            }
        }
        for rigour in [Rigour::Quick, Rigour::EveryName] {
            match again(program.without_aids(), rigour, budget) {
                Ok(Some(found)) => return Outcome::Derived(found),
                Ok(None) => {}
                Err(_) => return Outcome::Exhausted(completeness),
            }
        }
        Outcome::Exhausted(Completeness::Exhaustive)
    }

    /// Runs a search with tables of its own, and unobserved.
    pub(super) fn apart<R>(&mut self, search: impl FnOnce(&mut Self) -> R) -> R {
        let set_aside =
            (std::mem::take(&mut self.space.tables), std::mem::take(&mut self.space.observers));
        self.walks.clear();
        let result = search(self);
        self.walks.clear();
        (self.space.tables, self.space.observers) = set_aside;
        result
    }
}

/// The kernel's checks, and the texts of what has passed them.
impl Session<'_> {
    /// Has the kernel check that a step, with all that it rests on, derives exactly this judgment.
    pub fn certify(&mut self, step: StepId, judgment: Term) -> Result<Derived, Refusal> {
        let Workspace { machine, proofs, observers, .. } = &self.space;
        observers.begin(|| Activity::Kernel);
        let derived = self.certifier.certify(&machine.store, proofs, step, judgment);
        observers.begin(|| Activity::Other);
        derived
    }

    /// Has the kernel check each judgment of a solution, and passes it on.
    pub fn certify_solution(
        &mut self,
        query: &Query,
        solution: &Solution,
        mut checked: impl FnMut(Derived),
    ) -> Result<(), Refusal> {
        for (atom, &step) in
            query.conditions.iter().filter_map(Condition::atom).zip(&solution.steps)
        {
            let judgment = instantiate_atom(self.store_mut(), atom, &solution.values);
            checked(self.certify(step, judgment)?);
        }
        Ok(())
    }

    /// The steps that the kernel has checked since the session was last cleared.
    pub fn checked_steps(&self) -> &[StepId] {
        self.certifier.checked_steps()
    }

    pub fn certificate_text(&self, claims: &[Derived]) -> String {
        proof::certificate_text(self.theory(), self.store(), self.proofs(), claims)
    }

    pub fn derivation_text(&mut self, roots: &[Derived]) -> Result<String, Diagnostic> {
        proof::derivation_text(
            self.program.theory(),
            &mut self.space.machine.store,
            &self.space.proofs,
            roots,
        )
    }

    pub fn term_text(&self, term: Term) -> Result<String, Diagnostic> {
        proof::term_text(self.theory(), self.store(), term)
    }

    /// The premises of a step that people write out.
    pub fn written_premises(&self, step: StepId) -> Vec<StepId> {
        proof::written_premises(self.theory(), self.proofs(), step)
    }
}
