//! `gavel prove`, with no `coqc`: a proof that is found stays unchecked.

use crate::common::{Folder, Run, command, edit, repository};

fn prove(folder: &Folder, rules: &str, options: &[&str]) -> Run {
    let path = repository(rules);
    let rules = if path.is_file() { path.to_str().expect("UTF-8") } else { rules };
    let mut command = command(&[&["prove", rules], options].concat());
    Run::of(command.current_dir(folder.path("")).env("PATH", folder.path("nothing")))
}

/// The outcome of each property.
fn outcomes(rules: &str, options: &[&str]) -> Vec<String> {
    let json = prove(&Folder::empty(), rules, &[&["--json", "--no-test"], options].concat())
        .exits(3)
        .json();
    assert_eq!(json["outcome"], "not proved");
    let properties = json["properties"].as_array().expect("a list").iter();
    properties.map(|property| property["outcome"].as_str().expect("a word").to_owned()).collect()
}

fn faulty_stlc(old: &str, new: &str) -> Folder {
    Folder::with("faulty.rules", edit(include_str!("../../rules/stlc.rules"), old, new))
}

#[test]
fn a_proof_is_not_called_proved_until_rocq_has_checked_it() {
    let folder = Folder::empty();
    let run = prove(&folder, "stlc", &["--out", "out"]).exits(3).says("`coqc` is not installed");
    assert_eq!(run.last_line(), "preservation has a proof that is not checked");
    assert!(folder.read("out/proofs.html").contains("Not proved"));
    assert!(folder.read("out/Check.v").contains("Print Assumptions progress_checked."));
    insta::assert_snapshot!(
        folder.read("out/proofs.tex").split("\\begin{document}").last().expect("a body")
    );
}

#[test]
fn soundness_needs_no_stated_lemma() {
    for rules in [
        "src/cli/template/calculus.rules",
        "examples/system-f.rules",
        "tests/rocq/subsumption.rules",
        "tests/rocq/references.rules",
        "tests/campaign/calculi/existentials.rules",
    ] {
        assert_eq!(outcomes(rules, &[]), ["unchecked"; 2], "{rules}");
    }
}

#[test]
fn nor_do_determinism_and_unique_types() {
    assert_eq!(outcomes("tests/rocq/determinism.rules", &[]), ["unchecked"; 2]);
}

#[test]
fn a_false_property_gets_its_counterexample() {
    let folder = faulty_stlc("if true then e2 else e3 ↪ e2", "if true then e2 else e3 ↪ true");
    prove(&folder, "faulty.rules", &[]).exits(1).says("preservation fails for");
    assert_eq!(prove(&folder, "faulty.rules", &["--json"]).exits(1).json()["outcome"], "refuted");
    prove(&folder, "faulty.rules", &["--property", "progress", "--assume", "preservation"])
        .exits(1);
}

#[test]
fn a_false_goal_is_blamed_on_its_rule() {
    let folder = faulty_stlc("if true then e2 else e3 ↪ e2", "if true then e2 else e3 ↪ true");
    let json = prove(&folder, "faulty.rules", &["--no-test", "--json"]).exits(3).json();
    assert_eq!(json["properties"][0]["outcome"], "unchecked");
    let gap = &json["properties"][1]["gaps"][0];
    assert_eq!(
        [&gap["lemma"], &gap["case"], &gap["test"]],
        ["preservation_of_redex", "R-True", "refuted"]
    );
}

#[test]
fn a_true_goal_asks_for_a_lemma() {
    insta::assert_snapshot!(prove(
        &Folder::empty(),
        "tests/rocq/addition.rules",
        &["--out", "out"]
    ));
}

#[test]
fn properties_serve_as_lemmas_in_any_order() {
    assert_eq!(outcomes("tests/rocq/lemmas.rules", &["--property", "commutative"]), ["unchecked"]);
    assert_eq!(
        outcomes("tests/rocq/lemmas.rules", &["--assume", "right-zero"]),
        ["unchecked", "assumed", "unchecked"]
    );
}

#[test]
fn a_proof_by_hand_is_used_and_left_alone() {
    let folder = Folder::with("out/commutative_by_hand.v", "(* Mine. *)");
    prove(&folder, "tests/rocq/addition.rules", &["--out", "out"]).exits(3).says("not checked");
    assert_eq!(folder.read("out/commutative_by_hand.v"), "(* Mine. *)");
    assert!(folder.read("out/_CoqProject").contains("commutative_by_hand.v\nProofs.v"));
}

#[test]
fn a_search_that_runs_out_of_time_says_so() {
    let run =
        prove(&Folder::empty(), "examples/system-f.rules", &["--no-test", "--time", "0.000001"]);
    run.exits(3).says("ran out of time").says("preservation has no proof");
}

#[test]
fn an_unknown_property_is_an_error() {
    for option in ["--property", "--assume"] {
        prove(&Folder::empty(), "stlc", &[option, "progres"])
            .exits(2)
            .says("no property `progres`");
    }
}

#[test]
fn a_manifest_lists_theorems() {
    let manifest = "version = 1\n[[calculus]]\nrules = \"stlc\"\nprove = [\"progress\"]\n";
    let folder = Folder::with("manifest.toml", manifest);
    folder.gavel(&["artifacts", "manifest.toml"]).exits(0);
    assert!(folder.read("stlc/rocq/Proofs.v").contains("Theorem progress_proof"));
    folder.gavel(&["artifacts", "manifest.toml", "--check"]).exits(0);
    folder.write("stlc/rocq/Proofs.v", "(* Mine. *)");
    folder.gavel(&["artifacts", "manifest.toml"]).exits(2).says("is in the way");
    folder.write("manifest.toml", edit(manifest, "progress", "progres"));
    folder.gavel(&["artifacts", "manifest.toml"]).exits(2).says("no property `progres`");
    folder.write("addition.rules", include_str!("addition.rules"));
    folder.write(
        "manifest.toml",
        edit(&edit(manifest, "stlc", "addition.rules"), "progress", "commutative"),
    );
    folder.gavel(&["artifacts", "manifest.toml"]).exits(1).says("no proof was found");
}
