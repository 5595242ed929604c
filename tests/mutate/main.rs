//! `gavel mutate`.

#[path = "../common/mod.rs"]
mod common;

use common::{Folder, Run, gavel};
use serde_json::Value;

/// A budget that only the count of cases can end.
const BUDGET: [&str; 4] = ["--cases", "400", "--time", "1000"];

fn mutate(folder: &Folder, rules: &str, options: &[&str]) -> Run {
    folder.gavel(&[&["mutate", rules], &BUDGET[..], options].concat())
}

/// The mutants of some rules of `stlc`, as this text extends it.
fn mutants(extension: &str, rules: &[&str]) -> Vec<Value> {
    let folder = Folder::with("own.rules", format!("extends stlc\n\n{extension}"));
    let options: Vec<&str> =
        rules.iter().flat_map(|rule| ["--rule", rule]).chain(["--json"]).collect();
    mutate(&folder, "own.rules", &options).exits(0).json()["mutants"].as_array().unwrap().clone()
}

#[track_caller]
fn check(extension: &str, rules: &[&str], expected: &[&str]) {
    let line = |mutant: &Value| {
        ["verdict", "kind", "change"].map(|key| mutant[key].as_str().unwrap()).join(" ")
    };
    assert_eq!(mutants(extension, rules).iter().map(line).collect::<Vec<_>>(), expected);
}

#[test]
fn soundness_needs_each_premise_of_a_typing_rule_but_not_the_rule() {
    check(
        "",
        &["T-If"],
        &[
            "caught drop-premise without `Γ ⊢ e1 : Bool`",
            "caught drop-premise without `Γ ⊢ e2 : τ`",
            "caught drop-premise without `Γ ⊢ e3 : τ`",
            "survived drop-rule removed",
            "caught swap with `Γ ⊢ if e2 then e1 else e3 : τ`",
            "survived swap with `Γ ⊢ if e1 then e3 else e2 : τ`",
        ],
    );
}

#[test]
fn reductions_lose_their_rules_and_substitutions() {
    check(
        "",
        &["R-Beta", "R-True"],
        &[
            "caught drop-rule removed",
            "caught drop-substitution with `(λx:τ. e) v ↪ e`",
            "caught drop-rule removed",
            "survived swap with `if true then e3 else e2 ↪ e2`",
            "unloadable swap with `if true then e2 else e2 ↪ e3`",
        ],
    );
}

#[test]
fn productions_are_dropped_however_they_are_laid_out() {
    check(
        "syntax v ⊂ e ::= true | false | λx:τ. e",
        &["v", "E"],
        &[
            "unloadable drop-context without `□`",
            "caught drop-context without `E e`",
            "caught drop-context without `v E`",
            "caught drop-context without `if E then e2 else e3`",
            "caught drop-production without `true`",
            "caught drop-production without `false`",
            "caught drop-production without `λx:τ. e`",
        ],
    );
}

#[test]
fn equations_lose_their_conditions_across_continued_lines() {
    let lookup = "\
function find(Γ, x) = τ
  find((Γ, x:τ), x) = τ
  find((Γ, y:τ), x) = find(Γ, x)  \\
    @if x ≠ y  // the newest binding hides the others

------ T-Var
Γ ⊢ x : find(Γ, x)
";
    let found = mutants(lookup, &["find"]);
    let kinds: Vec<_> = found.iter().map(|it| it["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["drop-rule", "drop-rule", "swap", "drop-side-condition"]);
    assert_eq!(found[3]["place"], "own.rules:6:9");
    assert!(found[1..].iter().all(|it| it["verdict"] != "unloadable"), "{found:?}");
}

#[test]
fn a_search_aid_follows_the_rule_that_it_cites() {
    check(
        "search Γ ⊢ e : τ\n  | T-App\n  | * except T-App",
        &["T-App"],
        &[
            "caught drop-premise without `Γ ⊢ e1 : τ1 → τ2`",
            "caught swap with `Γ ⊢ e1 : τ2 → τ1`",
            "caught drop-premise without `Γ ⊢ e2 : τ1`",
            "survived drop-rule removed",
            "caught swap with `Γ ⊢ e2 e1 : τ2`",
        ],
    );
}

#[test]
fn a_rule_that_no_property_uses_gets_no_cases() {
    let folder =
        Folder::with("own.rules", "extends stlc\n\njudgment e idle\n\n--- Idle\ntrue idle");
    mutate(&folder, "own.rules", &["--rule", "Idle"]).exits(0).says("no property depends on it");
}

#[test]
fn a_counterexample_refutes_the_same_edit_made_by_a_user() {
    let found = mutants("", &["R-Beta"]);
    let counterexample = &found[1]["counterexample"];
    assert_eq!(counterexample["property"], "preservation");
    let term = counterexample["term"].as_str().unwrap();
    let folder = Folder::with("own.rules", "extends stlc\n\n--- R-Beta\n(λx:τ. e) v ↪ e");
    folder.gavel(&["test", "own.rules", "--case", term]).exits(1);
    folder.gavel(&["test", "stlc", "--case", term]).exits(0);
}

#[test]
fn threads_do_not_change_the_report() {
    let [one, three] = ["1", "3"].map(|jobs| {
        let run = mutate(&Folder::empty(), "stlc", &["--rule", "T-If", "--jobs", jobs]).exits(0);
        assert!(run.last_line().ends_with("4 caught, 2 survived, 0 inconclusive, 0 unloadable"));
        run.stdout.split_once("\n\n").unwrap().0.to_owned()
    });
    assert_eq!(one, three);
}

#[test]
fn a_calculus_that_is_already_refuted_is_not_mutated() {
    let folder = Folder::with("own.rules", "extends stlc\n\nremove R-True");
    mutate(&folder, "own.rules", &[]).exits(1).says("no mutant was tried").says("progress");
}

#[test]
fn bad_requests_are_explained() {
    gavel(&["mutate", "stlc", "--rule", "T-Ap"]).exits(2).says("did you mean `T-App`?");
    gavel(&["mutate", "stlc", "--property", "progres"]).exits(2).says("did you mean `progress`?");
    gavel(&["mutate", "copl/Nat"]).exits(2).says("no property to test");
}

/// These go wrong only on an ill-formed type, or a name that is declared twice.
#[test]
fn the_generator_tries_what_a_dropped_premise_no_longer_forbids() {
    let options = ["--rule", "sig-cons", "--property", "constructors", "--json"];
    let report = mutate(&Folder::empty(), "gmu", &options).exits(0).json();
    for premise in ["Σ ok", "Σ ⊢ ·, α⃗ ok", "Σ; ·, α⃗ ⊢ τ → (τ⃗)T : *"] {
        let mut mutants = report["mutants"].as_array().unwrap().iter();
        let mutant = mutants.find(|it| it["change"] == format!("without `{premise}`")).unwrap();
        assert_eq!(mutant["verdict"], "caught", "{premise}");
    }
}

#[test]
fn inputs_that_must_fit_each_other_are_shrunk_together() {
    let options = ["--rule", "miss-fst", "--property", "match-or-miss", "--seed", "1", "--json"];
    let report = mutate(&Folder::empty(), "gmu", &options).exits(0).json();
    let inputs = report["mutants"][0]["counterexample"]["inputs"].as_array().unwrap();
    let terms: Vec<_> = inputs.iter().map(|it| it["term"].as_str().unwrap()).collect();
    assert_eq!(terms, ["·", "·", "·", "⟨⟨⟩, ⟨⟩⟩", "1 * 1", "⟨⟨⟩, ⟨⟩⟩"]);
}
