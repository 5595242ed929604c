//! The general search: depth first, with tabling and iterative deepening.
//!
//! Its stacks are explicit, so no derivation is too deep for it. `agenda.rs` holds what is left to
//! do, `run.rs` is the loop that does it, and each other file is one kind of task or choice.
//! [`Solver`] is the interface.

mod agenda;
mod calls;
mod clauses;
mod deepening;
mod forcing;
mod frame;
mod lists;
mod naming;
mod policy;
mod run;
mod sealing;
mod solver;
mod state;
mod tabling;

pub(super) use agenda::Agenda;
pub(crate) use {
    frame::{Frame, Goal, Link, Reach},
    policy::Policy,
    solver::Solver,
};
