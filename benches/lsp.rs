//! The time from an edit to its diagnostics, through the pipes of `gavel lsp`.
//!
//! Each edit is made and then undone in `rules/typecase.rules`, the largest bundled file.

#[path = "../tests/lsp/client.rs"]
mod client;

use client::Client;
use std::path::Path;
use std::time::{Duration, Instant};

const FILE: &str = "typecase.rules";
const RUNS: usize = 50;

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    let [median, worst] =
        [times.len() / 2, times.len() - 1].map(|at| times[at].as_secs_f64() * 1e3);
    println!("{what:<32} {median:>9.1} {worst:>9.1}");
}

fn timed<T>(times: &mut Vec<Duration>, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push(start.elapsed());
    result
}

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("rules");
    let text = std::fs::read_to_string(folder.join(FILE)).expect("the rule file");
    let lines: Vec<&str> = text.lines().collect();
    let conclusion = 1 + lines.iter().rposition(|line| line.starts_with("---")).expect("a rule");
    let production = lines.iter().position(|line| line.starts_with("  | ")).expect("a production");
    let mut client = Client::start(&folder, &["--no-test"]);
    assert!(client.open(FILE, &text).is_empty(), "{FILE} has errors");

    println!("{:<32} median ms  worst ms   (of {RUNS})", "after");
    for (what, line, typed) in
        [("a slip in a rule", conclusion, ")"), ("a slip in the grammar", production, "|\n")]
    {
        let end = if typed.ends_with('\n') { (line + 1, 0) } else { (line, typed.len()) };
        let (mut breaking, mut mending) = (vec![], vec![]);
        for _ in 0..RUNS {
            assert!(!timed(&mut breaking, || client.edit(FILE, line, [0, 0], typed)).is_empty());
            assert!(timed(&mut mending, || client.replace(FILE, [(line, 0), end], "")).is_empty());
        }
        report(what, breaking);
        report("  and mending it", mending);
    }
    for what in ["hover", "semanticTokens/full"] {
        let mut times = vec![];
        (0..RUNS).for_each(|_| drop(timed(&mut times, || client.ask(what, FILE, (conclusion, 0)))));
        report(what, times);
    }
}
