//! The command line: `rules`, `derive`, `eval`, `artifacts`, and the files that every command reads.

#[path = "../common/mod.rs"]
mod common;

mod artifacts;
mod derive;
mod eval;
mod evidence;
mod rules;
mod saved_files;
