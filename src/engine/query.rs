//! Conditions on variables, such as the lines of a property, to be solved together.

use super::direct::Script;
use super::machine::{Slot, filled};
use super::plan::Plan;
use super::program::Program;
use super::proof::StepId;
use crate::logic::{Condition, Variable};
use crate::term::{Store, Term};
use smallvec::SmallVec;

pub(crate) struct Query {
    pub conditions: Vec<Condition>,
    /// The variables whose values the caller gives.
    pub given: Vec<usize>,
    /// The other variables of its conditions.
    pub sought: Vec<usize>,
    pub(super) variables: Vec<Variable>,
    pub(super) slots: Vec<Slot>,
    pub(super) script: Option<Script>,
    plan: Plan,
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

impl Query {
    pub fn new(
        program: &Program,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
    ) -> Self {
        let query = Query::planned(program, variables, given, conditions, None);
        Query {
            script: program.routines().script(&query.plan, &query.slots, given, &query.sought),
            ..query
        }
    }

    /// A query to generate solutions of. `grown` is the judgment among its conditions to grow.
    pub fn for_generation(
        program: &Program,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
        grown: usize,
    ) -> Self {
        Query::planned(program, variables, given, conditions, Some(grown))
    }

    fn planned(
        program: &Program,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
        grown: Option<usize>,
    ) -> Self {
        let asserted = conditions.iter().filter(|each| !matches!(each, Condition::Not(_)));
        let mut sought: Vec<usize> = asserted.flat_map(Condition::variables).collect();
        sought.sort_unstable();
        sought.dedup();
        sought.retain(|variable| !given.contains(variable));
        Query {
            plan: program.plans().for_query(variables, given, &conditions, grown),
            variables: variables.to_vec(),
            slots: Slot::for_each(variables),
            script: None,
            given: given.to_vec(),
            conditions,
            sought,
        }
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(super) fn blank_solution(&self) -> Solution {
        Solution { values: filled(self.slots.len(), Term(0)), steps: SmallVec::new() }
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
}
