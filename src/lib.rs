//! A proof-carrying metatheory checker.

#![allow(dead_code)]

#[doc(hidden)]
pub mod cli;
pub mod kernel;
mod ml;
mod notation;
mod source;
mod term;
mod theory;
