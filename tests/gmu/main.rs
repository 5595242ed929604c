//! λ2,Gμ against its paper: the programs, the solver and the errata.

#[path = "../common/mod.rs"]
mod common;

mod errata;
mod programs;
mod solver;
