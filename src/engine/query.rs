//! Conditions on variables, such as the lines of a property, solved together.

use super::direct::Script;
use super::heap::{Slot, Value, blank};
use super::order::{Item, Planner};
use super::plan::{Plan, Purpose};
use super::program::count_calls;
use super::solve::{Frame, Task};
use super::{Derived, Engine, Limit, Program, Refusal, StepId};
use crate::logic::instantiate_atom;
use crate::term::{Store, Term};
use crate::theory::{Condition, Variable};
use smallvec::SmallVec;

pub(crate) struct Query {
    pub(super) plan: Plan,
    pub(super) slots: Vec<Slot>,
    pub(super) script: Option<Script>,
    pub conditions: Vec<Condition>,
    /// The variables whose values the caller gives.
    pub given: Vec<usize>,
    /// The other variables of its conditions.
    pub sought: Vec<usize>,
}

/// An answer to a query.
#[derive(Clone, Default)]
pub(crate) struct Solution {
    /// A term for each variable. That of one which is neither given nor sought means nothing.
    pub values: SmallVec<[Term; 12]>,
    /// A step for each condition that is a judgment.
    pub steps: SmallVec<[StepId; 4]>,
}

pub(crate) type Solutions = SmallVec<[Solution; 1]>;

impl Solution {
    pub(super) fn blank(query: &Query) -> Self {
        Solution { values: blank(query.slots.len(), Term(0)), steps: SmallVec::new() }
    }
}

impl Query {
    pub fn new(
        program: &Program,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
    ) -> Self {
        let mut planner = Planner::new(program, variables, Purpose::Derive);
        planner.learn(given.iter().copied());
        let items = Item::premises(program, None, conditions.iter().map(|each| (each, None)));
        let plan = Plan::new(planner.order(items, None), count_calls(&conditions));
        let query = Query::with_plan(plan, variables, given, conditions);
        let script = program.compile_script(&query.plan, &query.slots, given, &query.sought);
        Query { script, ..query }
    }

    pub(super) fn add_if_new(&self, store: &Store, new: Solution, found: &mut Solutions) {
        let is_same = |old: &Solution| {
            let mut variables = self.sought.iter().chain(&self.given);
            variables.all(|&variable| store.alpha_equal(old.values[variable], new.values[variable]))
        };
        if !found.iter().any(is_same) {
            found.push(new);
        }
    }

    pub(super) fn with_plan(
        plan: Plan,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
    ) -> Self {
        let asserted = conditions.iter().filter(|each| !matches!(each, Condition::Not(_)));
        let mut sought: Vec<usize> = asserted.flat_map(Condition::variables).collect();
        sought.sort_unstable();
        sought.dedup();
        sought.retain(|variable| !given.contains(variable));
        let slots = variables.iter().map(|variable| Slot::unbound(variable.sort)).collect();
        Query { plan, slots, script: None, conditions, given: given.to_vec(), sought }
    }
}

impl<'p> Engine<'p> {
    pub(super) fn open_query(&mut self, query: &Query, values: &[Term]) -> Frame {
        let frame = self.push_frame(None, &query.slots, query.plan.links);
        let base = frame.base(&self.cells);
        for &variable in &query.given {
            self.slots[base + variable].value = self.open(values[variable], &mut vec![]);
        }
        frame
    }

    pub(super) fn close_query(&mut self, query: &Query, frame: Frame) -> Option<Solution> {
        let base = frame.base(&self.cells);
        let mut values = blank(query.slots.len(), Term(0));
        for &variable in query.given.iter().chain(&query.sought) {
            values[variable] = self.complete(Value::variable(base + variable))?;
        }
        let steps = (0..query.plan.links).map(|index| self.seal(frame.link(index)));
        Some(Solution { values, steps: steps.collect::<Option<_>>()? })
    }

    /// Adds a query's distinct solutions to `found`, until there are `most`. Those found before a
    /// limit stay there. An unknown in one of the given `values` is solved for too.
    pub fn solve(
        &mut self,
        query: &'p Query,
        values: &[Term],
        most: usize,
        found: &mut Solutions,
    ) -> Result<(), Limit> {
        self.fuel = self.effort / 8;
        if self.solve_directly(query, values, most, found).is_ok() {
            return Ok(());
        }
        let mark = self.mark();
        let frame = self.open_query(query, values);
        let actions = &query.plan.actions[..];
        // Where all answers are wanted, there is no point in looking for the shortest first.
        self.first_allowance = if most > 1 { 12 } else { 0 };
        let outcome = self.search(
            |engine, reach| engine.push_task(Task::Body { actions, after: None, frame, reach }),
            |engine| {
                if let Some(solution) = engine.close_query(query, frame) {
                    query.add_if_new(&engine.store, solution, found);
                }
                found.len() < most
            },
        );
        self.undo(mark);
        outcome
    }

    pub fn solve_once(
        &mut self,
        query: &'p Query,
        values: &[Term],
    ) -> Result<Option<Solution>, Limit> {
        let mut found = Solutions::new();
        self.solve(query, values, 1, &mut found).map(|()| found.pop())
    }

    /// Has the kernel check each judgment of a solution, and passes it on.
    pub fn certify_solution(
        &mut self,
        query: &Query,
        solution: &Solution,
        mut checked: impl FnMut(Derived),
    ) -> Result<(), Refusal> {
        let atoms = query.conditions.iter().filter_map(Condition::atom);
        for (atom, &step) in atoms.zip(&solution.steps) {
            let judgment = instantiate_atom(&mut self.store, atom, &solution.values);
            checked(self.certify(step, judgment)?);
        }
        Ok(())
    }
}
