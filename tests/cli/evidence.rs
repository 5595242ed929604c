//! What a "no" from `derive`, `eval` or `test` rests on.

use crate::common::{Folder, gavel};

/// Only an invariant shows that 1 never climbs to 0, and the aid leaves out both Climb and Jump.
const AIDED: &str = "
integers i, j

syntax e ::= at i | done

syntax v ⊂ e ::= done

judgment i climbs

--- Top
0 climbs

j = i + 2
j climbs
--- Climb
i climbs

search i climbs
  | Top
  | Climb  @generate

judgment e ⟶ e'  @out e'  @step

i climbs
--- Arrive
at i ⟶ done

e = at 1
=== moves
e ⟶ e'
";

#[test]
fn a_failure_is_certified_and_its_certificate_saved() {
    let folder = Folder::empty();
    let derive =
        |more: &[&str]| folder.gavel(&[&["derive", "stlc", "⊢ true true : ?"], more].concat());
    assert_eq!(
        derive(&["--json", "--require", "certified"]).exits(1).json()["evidence"],
        "certified"
    );
    derive(&["--out", "no.refutation"]).exits(1);
    derive(&["--out", "beside.cert"]).exits(1).says("beside.refutation");
    assert!(!folder.path("beside.cert").exists());
    folder.kernel("stlc", "no.refutation").exits(0);
    folder.gavel(&["check", "stlc", "beside.refutation"]).exits(0);
    folder.gavel(&["derive", "stlc", "⊢ true : ?", "--out", "yes.refutation"]).exits(0);
    assert!(!folder.path("yes.refutation").exists());
}

#[test]
fn a_stuck_term_is_saved_in_both_halves() {
    let folder = Folder::empty();
    let run =
        folder.gavel(&["eval", "stlc", "(λx:Bool. x true) false", "--out", "a.cert", "--json"]);
    assert_eq!(run.exits(0).json()["evidence"], "certified");
    folder.kernel("stlc", "a.cert").exits(0);
    folder.kernel("stlc", "a.refutation").exits(0);
    let value =
        gavel(&["eval", "stlc", "true", "--require", "certified", "--json"]).exits(0).json();
    assert_eq!(value["evidence"], "certified");
}

#[test]
fn an_assumed_failure_names_its_aid_and_meets_no_higher_requirement() {
    let folder = Folder::with("own.rules", AIDED);
    for (command, status) in [
        (&["derive", "own.rules", "1 climbs"][..], 1),
        (&["eval", "own.rules", "at 1"], 0),
        (&["test", "own.rules", "--cases", "1"], 1),
    ] {
        let run = folder.gavel(&[command, &["--json"]].concat()).exits(status);
        assert_eq!(run.says("the search aid for `i climbs`").json()["evidence"], "assumed");
        let run = folder.gavel(&[command, &["--json", "--require", "exhaustive"]].concat());
        assert_eq!(run.exits(3).json()["outcome"], "inconclusive");
    }
}

#[test]
fn a_derivation_that_an_aid_misses_is_found_without_it() {
    let folder = Folder::with("own.rules", AIDED);
    folder.gavel(&["derive", "own.rules", "-4 climbs"]).exits(0).says("by Climb");
    let run = folder.gavel(&["eval", "own.rules", "at -4", "--out", "steps.cert"]).exits(0);
    assert_eq!(run.stdout, "done\n");
    folder.kernel("own.rules", "steps.cert").exits(0);
}

#[test]
fn the_refuter_decides_a_goal_whose_search_never_ends() {
    let rules = "syntax n ::= Z | S n\n\njudgment n halts\n\nS n halts\n--- Climb\nn halts\n";
    let run = Folder::with("own.rules", rules).gavel(&["derive", "own.rules", "Z halts", "--json"]);
    assert_eq!(run.exits(1).json()["evidence"], "certified");
}

#[test]
fn the_library_gives_the_evidence() {
    let stlc = gavel::Calculus::load("stlc").unwrap();
    let error = stlc.derive("⊢ true true : ?").unwrap_err();
    assert_eq!(error.evidence(), Some(gavel::Evidence::Certified));
    assert_eq!(stlc.campaign().cases(10).run().unwrap().evidence(), None);
}
