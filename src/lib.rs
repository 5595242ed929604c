//! A proof-carrying metatheory checker.

#![allow(dead_code)]

mod artifacts;
mod campaign;
#[doc(hidden)]
pub mod cli;
mod engine;
pub mod kernel;
mod ml;
mod notation;
mod source;
mod submission;
mod term;
mod theory;
