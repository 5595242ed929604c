//! Derives goals, explains failures and writes certificates, for any calculus.
//!
//! A [`Program`] is a theory analysed once. A [`Session`] runs it, on one thread. The engine is not
//! trusted: a [`Derived`] exists only for what the kernel has checked. Nothing here is random.
//!
//! `docs/engine.md` describes the parts. Each imports only those before it in this list:
//! `budget`, `outcome`, `observe`, `machine`, `plan`, `proof`, `table`, `workspace`, `direct`,
//! `program`, `query`, `solve`, `session`, `explain`, `apply`, `reduce`, `goals`.

mod apply;
mod budget;
mod direct;
mod explain;
mod goals;
pub(crate) mod machine;
mod observe;
mod outcome;
pub(crate) mod plan;
mod program;
mod proof;
mod query;
mod recursion;
mod reduce;
mod session;
pub(crate) mod solve;
mod table;
#[cfg(test)]
mod tests;
mod workspace;

pub(crate) use {
    apply::{Given, Misfit, Use, apply, concludes, fill_in, first_misfit},
    budget::{Budget, Cutoff},
    explain::{explain, show_condition, show_condition_within},
    goals::{read_goal, read_state},
    observe::{PremiseFailures, Profile, Stopwatch},
    outcome::{Completeness, Inconclusive, Limit, Outcome},
    program::Program,
    proof::{Derived, Proofs, Step, StepId},
    query::{Query, Solution, Solutions},
    reduce::{step, step_goal},
    session::Session,
};
