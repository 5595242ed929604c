//! Searches for proofs of a calculus's properties, and has Rocq check them.
//!
//! Nothing here is trusted but `project.rs`, `coqc.rs` and `verdict.rs`. `docs/proofs.md` describes the method.

mod backward;
mod cases;
mod conjectures;
pub(crate) mod coqc;
mod diagnose;
mod emit;
mod equations;
mod formulas;
mod forward;
mod inversion;
mod normal;
mod plan;
mod project;
mod prose;
mod roles;
mod script;
mod search;
mod sequent;
mod show;
mod verdict;

pub(crate) use plan::{Development, Request, develop};
pub(crate) use project::hand_module;
pub(crate) use verdict::{Standing, Verdict};
