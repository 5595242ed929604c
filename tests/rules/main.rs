//! Rule files: what loads, and what a faulty one is told.

#[path = "../common/mod.rs"]
mod common;
mod derived;
mod errors;
mod meaning;
mod notation;
mod textbook;
mod warnings;
