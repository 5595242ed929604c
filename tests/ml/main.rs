//! `gavel run`, and the calculi that it runs programs in.

#[path = "../common/mod.rs"]
mod common;

mod calculi;
mod cases;
mod command;
mod examples;
mod exists;
mod generated;
mod oracle;

use common::{Folder, Run};

fn run(program: &str) -> Run {
    Folder::with("test.sml", program).gavel(&["run", "test.sml"])
}

fn example(name: &str) -> String {
    std::fs::read_to_string(common::repository(&format!("examples/{name}.sml"))).expect(name)
}

/// The value that was printed last for a name.
#[track_caller]
fn value_of<'r>(name: &str, run: &'r Run) -> &'r str {
    let start = format!("val {name} = ");
    let line = run.stdout.lines().rev().find_map(|line| line.strip_prefix(&start));
    let value = line.and_then(|line| line.rsplit_once(" : "));
    value.unwrap_or_else(|| panic!("no value for `{name}` in\n{run}")).0
}
