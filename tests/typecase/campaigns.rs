//! Short seeded campaigns: the repaired calculi hold, and the printed rules are refuted.

use crate::common::gavel;
use crate::errata::{FAULTY, with_fault};

#[track_caller]
fn holds(rules: &str, cases: &str, most_unused: usize) {
    let report = gavel(&["test", rules, "--cases", cases, "--jobs", "1", "--json"]).exits(0).json();
    assert!(report["mean_size"].as_f64().is_some_and(|size| size >= 20.0), "{report}");
    let unused = report["rules_unused"].as_array().expect("a list of rules");
    assert!(unused.len() <= most_unused, "{unused:?}");
}

#[test]
fn fomega_holds() {
    holds("fomega", "400", 2);
}

#[test]
fn core_holds() {
    holds("typecase", "400", 6);
}

#[test]
fn full_language_holds() {
    holds("typecase-full", "250", 25);
}

#[test]
fn extensions_hold() {
    holds("typecase-extended", "200", 50);
    holds("typecase-data", "150", 50);
    holds("typecase-examples", "100", 120);
}

#[test]
fn printed_rules_are_refuted() {
    gavel(&["test", "typecase-printed", "--cases", "5000", "--jobs", "1"]).exits(1).says("refuted");
}

#[test]
fn campaign_finds_that_a_repeated_label_is_stuck() {
    let folder = with_fault("repeated label");
    let run = folder.gavel(&["test", FAULTY, "--cases", "5000", "--jobs", "1", "--json"]).exits(1);
    let counterexample = &run.json()["counterexample"];
    assert_eq!(counterexample["property"], "progress");
    assert!(counterexample["term"].as_str().is_some_and(|term| term.contains("setcase")), "{run}");
}
