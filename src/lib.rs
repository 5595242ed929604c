//! A proof-carrying metatheory checker.

#![allow(dead_code)]

mod kernel;
mod notation;
mod source;
mod term;
