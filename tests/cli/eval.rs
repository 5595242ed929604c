//! `gavel eval`.

use crate::common::{Folder, gavel};
use insta::assert_snapshot;

const TWO_STEPS: &str = "(λx:Bool. if x then false else true) true";

#[test]
fn prints_the_result() {
    assert_eq!(gavel(&["eval", "stlc", TWO_STEPS]).exits(0).stdout, "false\n");
    assert_eq!(gavel(&["eval", "stlc", "true"]).exits(0).stdout, "true\n");
}

#[test]
fn a_trace_ends_with_the_result() {
    let run = gavel(&["eval", "stlc", TWO_STEPS, "--trace"]).exits(0);
    assert_eq!(run.last_line(), "false");
    assert_snapshot!(run);
}

#[test]
fn json_counts_the_steps() {
    assert_snapshot!(gavel(&["eval", "stlc", TWO_STEPS, "--trace", "--json"]));
}

#[test]
fn substitution_does_not_capture() {
    let run = gavel(&["eval", "stlc", "(λx:Bool. λy:Bool. x) (λz:Bool. y)"]).exits(0);
    assert!(run.last_line().ends_with(". y") && !run.last_line().starts_with("λy:"), "{run}");
}

#[test]
fn a_stuck_term_is_a_result_with_a_warning() {
    assert_snapshot!(gavel(&["eval", "stlc", "(λx:Bool. x true) false"]).exits(0));
    assert_eq!(gavel(&["eval", "stlc", TWO_STEPS]).stderr, "");
}

#[test]
fn a_term_that_loops_is_inconclusive() {
    let omega = "(λx:Bool. x x) (λx:Bool. x x)";
    assert_snapshot!(gavel(&["eval", "stlc", omega, "--steps", "100"]).exits(3));
}

#[test]
fn the_step_limit_is_exact() {
    gavel(&["eval", "stlc", TWO_STEPS, "--steps", "2"]).exits(0);
    gavel(&["eval", "stlc", TWO_STEPS, "--steps", "1"]).exits(3);
}

#[test]
fn a_calculus_needs_a_step_judgment() {
    assert_snapshot!(gavel(&["eval", "tests/cli/subtyping.rules", "zero"]).exits(2));
}

#[test]
fn each_step_that_it_writes_is_accepted() {
    let folder = Folder::empty();
    for file in ["steps.deriv", "steps.cert"] {
        let run = folder.gavel(&["eval", "stlc", TWO_STEPS, "--out", file]).exits(0);
        assert_eq!(run.last_line(), "false");
        folder.gavel(&["check", "stlc", file]).exits(0);
    }
    assert_eq!(folder.kernel("stlc", "steps.cert").exits(0).stdout.lines().count(), 2);
}

#[test]
fn a_term_that_takes_no_step_has_no_certificate() {
    let folder = Folder::empty();
    folder.gavel(&["eval", "stlc", "true", "--out", "none.cert"]).exits(2).says("takes no step");
    assert!(!folder.path("none.cert").exists());
}
