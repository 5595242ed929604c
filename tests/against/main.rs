//! `gavel test --against`. The implementations here are shell loops, most of which ask gavel itself
//! about a calculus with a planted fault. `.ci/checks/against` tries the example in Python.

#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;
mod faults;

use common::{Folder, Run};
use serde_json::json;

const CHECKER: &str = r#"while read -r term; do
    if typing=$("$GAVEL" derive mine.rules "⊢ $term : ?" 2>/dev/null); then
        typing=${typing%% by *}; echo "${typing##* : }"
    else echo 'refused: no type'; fi
done"#;
const INTERPRETER: &str =
    r#"while read -r term; do "$GAVEL" eval mine.rules "$term" 2>/dev/null || echo refused; done"#;

/// A folder in which `mine.rules` is stlc with these changes.
fn stlc_with(changes: &str) -> Folder {
    Folder::with("mine.rules", format!("extends stlc\n\n{changes}\n"))
}

fn against(folder: &Folder, rules: &str, script: &str, flags: &[&str]) -> Run {
    let mut command = common::command(&[&["test", rules, "--against", script], flags].concat());
    Run::of(command.env("GAVEL", env!("CARGO_BIN_EXE_gavel")).current_dir(folder.path("")))
}

/// The status of a run on one term, of a command that always gives one answer.
fn status_of(rules: &str, term: &str, answer: &str, flags: &[&str]) -> i32 {
    let script = format!("while read -r line; do echo '{answer}'; done");
    against(&stlc_with(rules), "mine.rules", &script, &[&["--case", term], flags].concat()).status
}

#[test]
fn a_right_checker_holds_and_is_started_once() {
    let (folder, script) = (stlc_with(""), format!("echo started >>log; tee sent | {CHECKER}"));
    let report = against(&folder, "stlc", &script, &["--cases", "40", "--json"]).exits(0).json();
    let count = |key: &str| report[key].as_u64().unwrap();
    assert_eq!((count("agreed"), count("sent")), (count("sent"), 40 + count("near_misses")));
    assert!(count("near_misses") > 20, "{report}");
    assert_eq!(folder.read("log"), "started\n");

    let sent = folder.read("sent");
    assert_eq!(sent.lines().count() as u64, count("sent"));
    against(&folder, "stlc", &script, &["--cases", "40"])
        .exits(0)
        .says("holds: the command agrees");
    assert_eq!(folder.read("sent"), sent);
}

#[test]
fn bound_names_often_shadow_each_other() {
    let (folder, script) =
        (Folder::empty(), "tee sent | while read -r term; do echo unsupported; done");
    against(&folder, "stlc", script, &["--cases", "100", "--no-near-misses"]).exits(3);
    let sent = folder.read("sent");
    assert!(sent.lines().filter(|term| term.contains("λx:Bool. λx:")).count() >= 3, "{sent}");
}

#[test]
fn a_wrong_refusal_is_shrunk_and_certified() {
    let folder = stlc_with("remove There");
    let flags = ["--cases", "300", "--json", "--out", "found"];
    let found = &against(&folder, "stlc", CHECKER, &flags).exits(1).json()["disagreement"];
    assert_eq!(
        (&found["answer"], &found["evidence"]),
        (&json!("refused: no type"), &json!("certified"))
    );
    assert_eq!(found["term"].as_str().unwrap().matches(['λ', ' ']).count(), 4, "{found}");
    folder.kernel("stlc", "found/disagreement.cert").exits(0);
    let claim = found["derived"].as_str().unwrap();
    folder.gavel(&["check", "stlc", "found/disagreement.deriv", "--claim", claim]).exits(0);

    against(
        &stlc_with(""),
        "stlc",
        CHECKER,
        &["--case", "true", "--out", folder.path("found").to_str().unwrap()],
    )
    .exits(0);
    assert!(!folder.path("found/disagreement.cert").exists());
}

#[test]
fn only_a_near_miss_shows_a_checker_that_accepts_too_much() {
    let folder = stlc_with(
        "Γ ⊢ e1 : Bool\nΓ ⊢ e2 : τ\nΓ ⊢ e3 : _τ\n--- T-If\nΓ ⊢ if e1 then e2 else e3 : τ",
    );
    against(&folder, "stlc", CHECKER, &["--cases", "40", "--no-near-misses"]).exits(0);
    let found = &against(&folder, "stlc", CHECKER, &["--cases", "300", "--json"]).exits(1).json()["disagreement"];
    let term = found["term"].as_str().unwrap();
    assert!(
        term.starts_with("if ") && term.split(' ').count() == 7 && found["derived"].is_null(),
        "{found}"
    );
}

#[test]
fn a_disagreement_is_explained_and_its_command_replays_it() {
    let (folder, script) = (Folder::empty(), "while read -r term; do echo Bool; done");
    let run = against(&folder, "stlc", script, &["--case", "λx:Bool. x"]).exits(1);
    insta::assert_snapshot!(run.stdout.rsplit_once(" in ").unwrap().0);
    let line = run.stdout.lines().find(|line| line.contains("gavel test")).unwrap();
    let words = shlex::split(line).unwrap();
    folder.gavel(&words[1..].iter().map(String::as_str).collect::<Vec<_>>()).exits(1);
    folder.kernel("stlc", "disagreement/disagreement.cert").exits(0);
    let refutation = folder.gavel(&["check", "stlc", "disagreement/disagreement.refutation"]);
    refutation.exits(0).says("not derivable: · ⊢ λ");
}

#[test]
fn a_wrong_value_comes_with_every_step() {
    against(&stlc_with(""), "stlc", INTERPRETER, &["--values", "--cases", "30"]).exits(0);
    let folder = stlc_with("--- R-False\nif false then e2 else e3 ↪ e2");
    let flags = ["--values", "--cases", "300", "--json", "--out", "found"];
    let found = &against(&folder, "stlc", INTERPRETER, &flags).exits(1).json()["disagreement"];
    assert!(
        found["term"].as_str().unwrap().starts_with("if false") && found["size"] == 4,
        "{found}"
    );
    assert_eq!(folder.kernel("stlc", "found/disagreement.cert").exits(0).stdout.lines().count(), 2);
}

#[test]
fn an_answer_may_rename_bound_names_and_leave_parts_open() {
    let answers = [
        (r"\\y:Bool. y", 0),
        ("λy:?. ?", 0),
        ("?", 0),
        ("λy:Bool. true", 1),
        ("true", 1),
        ("refused", 1),
        ("unsupported", 3),
    ];
    for (answer, status) in answers {
        assert_eq!(status_of("", "λx:Bool. x", answer, &["--values"]), status, "{answer}");
    }
    assert_eq!(status_of("", "λx:Bool. x", "? -> Bool\r", &[]), 0);
}

#[test]
fn any_answer_that_the_rules_allow_is_right() {
    let two_types = "--- T-Also\nΓ ⊢ true : Bool → Bool";
    assert_eq!(status_of(two_types, "true", "Bool → Bool", &[]), 0);
    assert_eq!(status_of(two_types, "false", "Bool → Bool", &[]), 1);
    let two_values = "--- R-Either\nif true then e2 else e3 ↪ e3";
    assert_eq!(status_of(two_values, "if true then true else false", "false", &["--values"]), 0);
    // An interpreter need not check types, but it must not give a value for what is stuck.
    for (term, answer, status) in [
        ("(λx:Bool → Bool. x) true", "true", 0),
        ("(λx:Bool → Bool. x) true", "refused", 0),
        ("true true", "true", 1),
    ] {
        assert_eq!(status_of("", term, answer, &["--values"]), status, "{term}: {answer}");
    }
}

#[test]
fn a_search_aid_cannot_make_a_right_answer_wrong() {
    let poor_aid = "--- T-Also\nΓ ⊢ true : Bool → Bool\n\nsearch Γ ⊢ e : τ\n  | * except T-Also";
    assert_eq!(status_of(poor_aid, "true", "Bool → Bool", &[]), 0);
    assert_eq!(status_of(poor_aid, "false", "Bool → Bool", &["--require", "certified"]), 1);
    assert_eq!(status_of("", "true", "false", &["--values", "--require", "certified"]), 3);
}

#[test]
fn trees_go_both_ways_at_any_depth() {
    let (folder, script) = (Folder::empty(), r#"read -r tree; echo "$tree" >sent; echo "$tree""#);
    against(&folder, "stlc", script, &["--trees", "--values", "--case", "λx:Bool. x"]).exits(0);
    assert_eq!(folder.read("sent"), "[\"λ_:_._\",\"x\",[\"Bool\"],[\"e.x\",\"x\"]]\n");
    let deep = "λx:Bool. ".repeat(200) + "true";
    against(&folder, "stlc", script, &["--trees", "--values", "--case", &deep]).exits(0);
    assert_eq!(status_of("", "λx:Bool. x", r#" [ "_→_", null, ["Bool"] ]"#, &["--trees"]), 0);
    for nonsense in
        [r#"["bool"]"#, r#"["Bool", 1]"#, r#"["_→_", null]"#, r#"["Bool"] 1"#, "Bool", "[", "[[]]"]
    {
        assert_eq!(status_of("", "true", nonsense, &["--trees"]), 2, "{nonsense}");
    }
}

#[test]
fn any_judgment_can_be_asked_with_tabs_between_its_inputs() {
    let folder = Folder::with(
        "sums.rules",
        "integers i\njudgment i1 plus i2 is i3 @out i3\n\ni3 = i1 + i2\n--- Add\ni1 plus i2 is i3\n",
    );
    let sum = "while IFS='\t' read -r a b; do echo $((a + b)); done";
    against(&folder, "sums.rules", sum, &[]).exits(2).says("--premise");
    let flags = ["--premise", "i1 plus i2 is i3", "--cases", "100"];
    against(&folder, "sums.rules", sum, &flags)
        .exits(0)
        .says("sending i1 and i2 of i1 plus i2 is i3, for i3");
    against(&folder, "sums.rules", &sum.replace('+', "-"), &flags)
        .exits(1)
        .says("--with 'i1=0' --with");
    against(&folder, "sums.rules", sum, &[&flags[..], &["--values"]].concat())
        .exits(2)
        .says("@step");
    against(&folder, "sums.rules", sum, &[&flags[..2], &["--with", "i1=1"]].concat())
        .exits(2)
        .says("no `i2`");
}
