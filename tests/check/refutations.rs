//! Refutations, from a manifest to `gavel check` and `gavel-kernel`.

use crate::common::{Folder, Run};
use std::process::Command;

const MANIFEST: &str = r#"version = 1
[[calculus]]
rules = "stlc"
[calculus.refute]
self-application = "⊢ λx:Bool. x x : ?"
"#;
const FILE: &str = "stlc/self-application.refutation";

fn built() -> Folder {
    let folder = Folder::with("manifest.toml", MANIFEST);
    folder.gavel(&["artifacts", "manifest.toml"]).exits(0);
    folder
}

#[test]
fn both_programs_say_what_a_refutation_shows() {
    let folder = built();
    folder
        .gavel(&["check", "stlc", FILE])
        .exits(0)
        .says("accepted: not derivable: · ⊢ λx:Bool. x x : ?");
    let report = folder.gavel(&["check", "stlc", FILE, "--json"]).exits(0).json();
    assert_eq!(report["files"][0]["derived"], serde_json::json!([]));
    assert_eq!(report["files"][0]["refuted"].as_array().map(Vec::len), Some(1));
    let mut kernel = Command::new(env!("CARGO_BIN_EXE_gavel-kernel"));
    let kernel = kernel.args(["stlc/theory.core", FILE]).current_dir(folder.path(""));
    Run::of(kernel).exits(0).says("refutation: refuted (_⊢_:_ (·) (λ_:_._ #0 (Bool)");
}

#[test]
fn a_refutation_meets_no_claim() {
    let run = built().gavel(&["check", "stlc", FILE, "--claim", "⊢ λx:Bool. x x : Bool"]);
    run.exits(1).says("a refutation derives nothing");
}

#[test]
fn a_refutation_is_rejected_under_rules_that_derive_its_goal() {
    let folder = built();
    folder.write("loose.rules", "extends stlc\n\n--- T-Any\nΓ ⊢ _e : Bool\n");
    folder
        .gavel(&["check", "loose.rules", FILE])
        .exits(1)
        .says("a case of rule T-Any is left with no step");
}

#[test]
fn a_claim_about_a_property_names_the_alternative_and_the_values() {
    let text = "gavel-refutation 1\nterm 0 true\nterm 1 __ 0 0\nunknown 2 e\npart 0 progress 1 1 2\n\
        table\nterm 3 is-v 1\ncall 1 3\nstep 0 premise 1 1\nstep 1 condition 2 case 0 0\nproof 0 1\nend\n";
    let run = Folder::with("stuck.refutation", text).gavel(&["check", "stlc", "stuck.refutation"]);
    run.exits(0).says("accepted: alternative 1 of 2 of progress fails for e = true true\n");
}

#[test]
fn a_goal_that_must_fail_and_does_not_writes_nothing() {
    let folder = Folder::with("manifest.toml", MANIFEST.replace("x x", "x"));
    folder.gavel(&["artifacts", "manifest.toml"]).exits(1).says("must fail, but it is derivable");
    assert!(!folder.path("stlc").exists());
}
