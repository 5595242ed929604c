//! The choices that the solver leaves to a generator.

use crate::engine::machine::{Machine, Substitution, Variables};
use crate::engine::plan::{Clause, Procedure};
use crate::logic::Builtin;

/// Asked only about goals whose [`Reach`](super::frame::Reach) is steered. The solver takes every
/// other goal's choices in their written order, and tries them all.
pub(crate) trait Policy {
    /// Puts some of a procedure's clauses in the order in which to try them. `depth` is what the
    /// goal has left.
    fn order_clauses(&mut self, procedure: &Procedure, depth: u32, candidates: &mut [u32]);

    /// May choose the names that a clause declares, where its conclusion has left them open.
    fn name_binders(&mut self, machine: &mut Machine, clause: &Clause, variables: Variables);

    /// Which of `count` ways to split a list to try first.
    fn first_split(&mut self, count: usize) -> usize;

    /// Whether a side condition is to be settled early, at the cost of some of its solutions.
    fn is_eager(&mut self, builtin: Builtin, is_hint: bool) -> bool;

    /// Chooses the top of the unknown term of an eager substitution. False if none fits.
    fn invert(&mut self, machine: &mut Machine, substitution: Substitution) -> bool;
}
