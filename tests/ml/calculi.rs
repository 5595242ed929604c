//! Campaigns on the calculi that programs run in, as they are and with one rule spoilt.

use crate::common::{Folder, edit, gavel, repository};

fn is_refuted(calculus: &str, old: &str, new: &str) {
    let rules = std::fs::read_to_string(repository(&format!("rules/{calculus}.rules")));
    let folder = Folder::with("spoilt.rules", edit(&rules.expect(calculus), old, new));
    let run = folder.gavel(&[
        "test",
        "spoilt.rules",
        "--property",
        "preservation",
        "--cases",
        "20000",
        "--json",
    ]);
    assert_eq!(run.exits(1).json()["counterexample"]["property"], "preservation");
}

#[test]
fn progress_and_preservation_hold() {
    for calculus in ["gmu-ml", "gmu-objects"] {
        let report = gavel(&["test", calculus, "--cases", "500", "--json"]).exits(0).json();
        assert_eq!(report["cases"], 500);
    }
}

#[test]
fn references_need_the_value_restriction() {
    let rule = "u : τ\n------------------------------ ty-tlam\nΣ; Δ; Γ ⊢ Λα. u";
    is_refuted("gmu-ml", rule, &rule.replace('u', "e"));
}

#[test]
fn subclassing_cannot_be_reversed() {
    let premise = "τ1 <: τ2\n------------------------------ ty-discharge";
    is_refuted("gmu-objects", premise, &premise.replace("τ1 <: τ2", "τ2 <: τ1"));
}

#[test]
fn the_lemmas_of_gmu_hold_here_too() {
    for lemma in ["matching", "substitution", "regularity", "solver-soundness"] {
        gavel(&["test", "gmu-ml", "--property", lemma, "--cases", "100"]).exits(0);
    }
}
