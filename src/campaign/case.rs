//! A case: terms for a group's variables, of which its premises hold.

use super::group::Group;
use super::trial::Care;
use crate::engine::{Derived, Inconclusive, Query, Session, Solution, show_condition_within};
use crate::term::{Store, Term};
use crate::theory::{Condition, Theory};

/// Values for a group's variables, and the kernel's word that its premises hold of them.
#[derive(Clone)]
pub(super) struct Case {
    pub values: Vec<Term>,
    pub premises: Vec<Derived>,
}

impl Case {
    /// Has the kernel check solutions that together cover the premises. The last has all the values.
    pub fn certified(
        engine: &mut Session,
        solved: &[(&Query, Solution)],
    ) -> Result<Case, Inconclusive> {
        let mut premises = Vec::new();
        for (query, solution) in solved {
            engine.certify_solution(query, solution, |derived| premises.push(derived))?;
        }
        Ok(Case { values: solved.last().map_or(vec![], |last| last.1.values.to_vec()), premises })
    }

    /// The case with the values that a query is given, if the premises hold. A `Meta` in one of them
    /// is left to the search.
    pub fn with<'c>(
        engine: &mut Session<'c>,
        premises: &'c Query,
        values: &[Term],
        care: Care,
    ) -> Result<Option<Case>, Inconclusive> {
        let solution = engine.solve_once(premises, values, care.budget())?;
        solution.map(|solution| Case::certified(engine, &[(premises, solution)])).transpose()
    }

    /// The same for a case that a user gave, whose premises are refused only after a search with no
    /// shortcuts.
    pub fn decided<'c>(
        engine: &mut Session<'c>,
        premises: &'c Query,
        values: &[Term],
    ) -> Result<Option<Case>, Inconclusive> {
        let solution = engine.decide(premises, values, Care::Patient.budget()).into_result()?;
        solution.map(|solution| Case::certified(engine, &[(premises, solution)])).transpose()
    }

    /// Each premise, with whether the case cannot be told without it: it is the main one, or has an
    /// input that the main one lacks.
    pub fn print(&self, theory: &Theory, store: &mut Store, group: &Group) -> Vec<(String, bool)> {
        let mut shown: Vec<usize> = group.main.iter().flat_map(Condition::variables).collect();
        let lines = group.premises.iter().filter_map(|premise| premise.conditions.last());
        let print = |line: &Condition| {
            let is_new =
                line.variables().any(|it| group.inputs.contains(&it) && !shown.contains(&it));
            shown.extend(line.variables());
            let is_needed = is_new || group.main.as_ref().is_none_or(|main| main == line);
            (print_in_full(theory, store, line, &self.values), is_needed)
        };
        lines.map(print).collect()
    }
}

/// A line of a property, with no term cut short.
pub(super) fn print_in_full(
    theory: &Theory,
    store: &mut Store,
    line: &Condition,
    values: &[Term],
) -> String {
    show_condition_within(theory, store, line, values, usize::MAX)
}
