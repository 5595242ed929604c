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

const CHOICE: &str = "
syntax e ::= heads | tails | broken | again | e1 or e2  @left 1

syntax v ⊂ e ::= heads | tails

judgment e ⟶ e'  @out e'  @step

--- Left
e1 or _e2 ⟶ e1

--- Right
_e1 or e2 ⟶ e2

--- Again
again ⟶ again or heads
";

#[test]
fn a_term_that_repeats_is_a_cycle() {
    let folder = Folder::with("own.rules", CHOICE);
    let report = folder.gavel(&["eval", "own.rules", "again or tails", "--json"]).exits(3).json();
    assert_eq!(report["cycle"], 2);
    gavel(&["eval", "stlc", "(λx:Bool. x x) (λy:Bool. y y)"]).exits(3).says("repeats every step");
}

#[test]
fn other_results_are_mentioned_and_listed() {
    let folder = Folder::with("own.rules", CHOICE);
    let eval = |more: &[&str]| folder.gavel(&[&["eval", "own.rules"], more].concat());
    assert_eq!(eval(&["heads or tails"]).exits(0).says("`--all`").stdout, "heads\n");
    assert_eq!(eval(&["heads or heads"]).stderr, "");
    let all = eval(&["again or tails or broken", "--all"]).exits(0).says("end in a cycle");
    assert_eq!(all.stdout, "broken  // stuck\ntails\nheads\n");
    eval(&["again or tails or broken", "--all", "--steps", "3"]).exits(3).says("unexplored");
    eval(&["heads or tails", "--all", "--out", "all.cert"]).exits(0);
    assert_eq!(folder.kernel("own.rules", "all.cert").exits(0).stdout.lines().count(), 2);
    eval(&["again or tails", "--all", "--out", "all.html"]).exits(0);
    assert_eq!(folder.read("all.html").matches("<rect").count(), 5);
    let answers = folder.gavel(&["derive", "own.rules", "heads or tails ⟶ ?", "--all"]).exits(0);
    assert_eq!(answers.stdout, "heads or tails ⟶ heads\nheads or tails ⟶ tails\n");
    folder.gavel(&["derive", "own.rules", "heads or tails ⟶ ?"]).says("there are other answers");
}

#[test]
fn a_stuck_term_inside_a_state_is_stuck() {
    let outcome = |run: crate::common::Run| run.exits(0).json()["outcome"].take();
    assert_eq!(outcome(gavel(&["eval", "typecase", "builtin; 1 2", "--json"])), "stuck");
    assert_eq!(outcome(gavel(&["eval", "typecase", "builtin; 1", "--json"])), "reduced");
    let machine = "extends stlc

syntax S ::= run(e)

judgment e ⟶ e'  @out e'

judgment S ⟹ S'  @out S'  @step

e ⟶ e'
--- Run
run(e) ⟹ run(e')
";
    let folder = Folder::with("own.rules", machine);
    assert_eq!(outcome(folder.gavel(&["eval", "own.rules", "run(true true)", "--json"])), "stuck");
    assert_eq!(outcome(folder.gavel(&["eval", "own.rules", "run(true)", "--json"])), "reduced");
}

#[test]
fn a_term_that_keeps_growing_is_given_up_and_nothing_is_written() {
    let (folder, term) = (Folder::empty(), "(λx:Bool. x x x) (λx:Bool. x x x)");
    folder.gavel(&["eval", "stlc", term, "--out", "steps.deriv"]).exits(3).says("it still grows");
    assert!(!folder.path("steps.deriv").exists());
}
