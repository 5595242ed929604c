//! A case: terms for a group's variables, of which its premises hold.

use crate::engine::{Derived, Engine, Inconclusive, Query, Solution};
use crate::term::Term;

/// Values for a group's variables, and the kernel's word that its premises hold of them.
#[derive(Clone)]
pub(super) struct Case {
    pub values: Vec<Term>,
    pub premises: Vec<Derived>,
}

impl Case {
    /// Has the kernel check solutions that together cover the premises. The last has all the values.
    pub fn certified(
        engine: &mut Engine,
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
        engine: &mut Engine<'c>,
        premises: &'c Query,
        values: &[Term],
    ) -> Result<Option<Case>, Inconclusive> {
        let solution = engine.solve_once(premises, values)?;
        solution.map(|solution| Case::certified(engine, &[(premises, solution)])).transpose()
    }
}
