//! The export to Rocq, and the search for proofs. `.ci/checks/` has the tests that need `coqc`.

#[path = "../common/mod.rs"]
mod common;
mod export;
mod prove;
