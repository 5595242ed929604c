//! Each verdict of `gavel test` says what it rests on, and claims no more.

use super::WRONG_BRANCH;
use super::common::{Folder, Run, gavel};
use serde_json::{Value, json};

fn test(rules: &str, options: &[&str]) -> Run {
    Folder::with("own.rules", rules).gavel(&[&["test", "own.rules"], options].concat())
}

fn test_file(name: &str, options: &[&str]) -> Run {
    let path = format!("tests/campaign/calculi/{name}.rules");
    gavel(&[&["test", &path, "--jobs", "1"], options].concat())
}

/// Runs the first command that a report offers.
fn replay(folder: &Folder, report: &Run) -> Run {
    let line = report.stdout.lines().find(|line| line.starts_with("    gavel test")).unwrap();
    let words = shlex::split(line).unwrap();
    folder.gavel(&words[1..].iter().map(String::as_str).collect::<Vec<_>>())
}

fn outcomes(report: &Value) -> Vec<&Value> {
    report["properties"].as_array().unwrap().iter().map(|it| &it["outcome"]).collect()
}

const NEVER_TWO_STEPS: &str = "
syntax c ::= a | b

judgment c ⟶ c'  @out c'

--- AB
a ⟶ b

c ⟶ c1
=== one
c1 = b

c ⟶ c1
c1 ⟶ c2
=== two
c = c2
";

#[test]
fn a_property_that_no_case_tests_is_inconclusive() {
    let report = test(NEVER_TWO_STEPS, &["--cases", "50", "--json"]).exits(3).json();
    assert_eq!(outcomes(&report), ["holds", "inconclusive"]);
    test(NEVER_TWO_STEPS, &["--cases", "50"]).says("none of 50 cases tested two");
    test(NEVER_TWO_STEPS, &["--case", "a"]).exits(0);
    test(NEVER_TWO_STEPS, &["--case", "a", "--property", "two"]).exits(3);
}

#[test]
fn shards_leave_an_untested_property_to_the_merge() {
    let folder = Folder::with("own.rules", NEVER_TWO_STEPS);
    for (shard, out) in [("1/2", "first"), ("2/2", "second")] {
        folder
            .gavel(&["test", "own.rules", "--cases", "50", "--shard", shard, "--out", out])
            .exits(0);
    }
    folder.gavel(&["merge", "first", "second"]).exits(3);
}

const NO_DIAMOND: &str = "
syntax t ::= a | b | c

judgment t ⟶ t'  @out t'

--- Stay
t ⟶ t

--- AB
a ⟶ b

--- AC
a ⟶ c

t ⟶ t1
t ⟶ t2
=== diamond
t1 ⟶ t3
t2 ⟶ t3
";

#[test]
fn a_given_case_is_completed_in_every_way() {
    test(NO_DIAMOND, &["--case", "a"]).exits(1);
    test(NO_DIAMOND, &["--case", "?"]).exits(1);
    test(NO_DIAMOND, &["--case", "b"]).exits(0);
    test(NO_DIAMOND, &["--case", "a", "--with", "t1=a"]).exits(0);
    test(NO_DIAMOND, &["--case", "a", "--cases", "1"]).exits(0).says("there may be more");
}

#[test]
fn a_subject_that_is_not_given_is_generated() {
    let typed = "τ=Bool → Bool";
    let report =
        gavel(&["test", "stlc", "--with", typed, "--cases", "100", "--json"]).exits(0).json();
    assert!(report["distinct"].as_u64() > Some(90));
    let report =
        test(WRONG_BRANCH, &["--with", "τ=(Bool → Bool) → Bool", "--json"]).exits(1).json();
    let premise = report["counterexample"]["premises"][0].as_str().unwrap();
    assert!(premise.ends_with(": (Bool → Bool) → Bool"), "{premise}");
}

#[test]
fn a_counterexample_that_a_poor_aid_causes_is_not_reported() {
    test_file("records-with-poor-aids", &["--cases", "60"]).exits(3).says("misses a derivation");
}

/// The aid finds the generated term's type, and not its reduct's.
#[test]
fn the_rules_without_their_aids_overturn_a_failure() {
    let rules = "extends stlc

search Γ ⊢ e : τ
  | * except T-False, T-If
  | T-If { any; any; any }

search any for Γ ⊢ e : τ
  | *
";
    let run = test(rules, &["--case", "if true then false else true"]);
    run.exits(3).says("a search aid misses a derivation that the rules have");
}

#[test]
fn a_term_that_gets_stuck_refutes_soundness_though_its_typing_is_undecided() {
    let term = "(λg:Top → Top. g (λX<:Top. λy:X. y)) (λf:Top → Top. f f)";
    let report = test_file("fsub--arrow-covariant", &["--case", term, "--json"]).exits(1).json();
    let found = &report["counterexample"];
    let mut blamed = [&found["or_property"], &found["property"]].into_iter();
    assert!(blamed.any(|it| it == "preservation"), "{found}");
    assert_ne!(report["evidence"], "assumed");
}

/// That `wrong` is not fine takes an invariant, that an odd number never reaches 0 by steps of two.
const UNDECIDED_TYPING: &str = "
integers i, j

syntax e ::= done | wrong | wait e | slip e

judgment e fine

--- Done
done fine

e fine
--- Wait
wait e fine

e fine
--- Slip
slip e fine

judgment e ⟶ e'  @out e'

--- Waited
wait e ⟶ e

--- Slipped
slip e ⟶ wait wait wrong

judgment i climbs

--- Top
0 climbs

j = i + 2
j climbs
--- Climb
i climbs

1 climbs
--- Wrong
wrong fine

e fine
=== progress
e = done
or e ⟶ e'

e fine
e ⟶ e'
=== preservation
e' fine
";

#[test]
fn a_detour_is_shrunk_certified_and_replayed() {
    let folder = Folder::with("own.rules", UNDECIDED_TYPING);
    let run = folder.gavel(&["test", "own.rules", "--out", "out"]).exits(1);
    let run = run.says("fails for\n\n    slip done\n").says("wait wrong ⟶ wrong");
    replay(&folder, &run).exits(1);
    assert_eq!(folder.kernel("own.rules", "out/counterexample.cert").stdout.lines().count(), 4);
    folder.gavel(&["merge", "out"]).exits(1);
}

#[test]
fn a_lost_type_is_followed_to_the_stuck_term() {
    let term = "(if false then λx:Bool. x else if true then true else true) true";
    let report = test(WRONG_BRANCH, &["--case", term, "--json"]).exits(1).json();
    let reducts = ["(if true then true else true) true", "true true"];
    assert_eq!(
        report["counterexample"]["sequel"],
        json!({ "property": "progress", "reducts": reducts })
    );
    assert_eq!(outcomes(&report), [&Value::Null, &json!("refuted")]);
}

#[test]
fn an_inconclusive_case_is_shrunk_explained_and_replayed() {
    let rules = "extends stlc

integers i, j

judgment e halts at e' after i  @out e'

--- Halt
e halts at e after 0

j = i + 2
e halts at e' after j
--- Climb
e halts at e' after i

remove progress, preservation

· ⊢ e : τ
=== halting
e = e
e halts at e' after 1
";
    let folder = Folder::with("own.rules", rules);
    let report = folder.gavel(&["test", "own.rules", "--cases", "2", "--json"]).exits(3).json();
    let cases = &report["inconclusive_reasons"][0];
    assert_eq!((&cases["property"], &cases["unknowns"]), (&json!("halting"), &json!(["e'"])));
    assert_eq!(cases["conclusion"]["instance"], "true halts at e' after 1");
    replay(&folder, &folder.gavel(&["test", "own.rules", "--cases", "2"])).exits(3).says("Climb");
}

#[test]
fn only_what_the_kernel_checked_is_said_to_be_checked() {
    let rules = "extends stlc

remove progress, preservation

· ⊢ e : τ
τ ≠ Bool
not e ⟶ e'
=== no-functions
e = true
";
    let found = &test(rules, &["--json"]).exits(1).json()["counterexample"];
    assert_eq!(found["premises"].as_array().unwrap().len(), 3);
    let [unchecked] = &found["unchecked"].as_array().unwrap()[..] else { panic!("{found}") };
    assert!(unchecked.as_str().unwrap().starts_with("not "));
}

#[test]
fn json_cuts_no_term_short() {
    let long = format!("{}true{}", "(λx:Bool. x) (".repeat(40), ")".repeat(40));
    let term = format!("if false then λx:Bool. x else {long}");
    let run = test(WRONG_BRANCH, &["--case", &term, "--json"]).exits(1);
    let mut found = run.json()["counterexample"].take();
    found["unmet"][0]["reasons"].take();
    assert!(!found.to_string().contains('…'), "{found}");
}

#[test]
fn shrinking_ends_where_small_cases_are_hard_to_make() {
    let report =
        test_file("rbtrees--depth", &["--cases", "500", "--seed", "2", "--json"]).exits(1).json();
    assert!(report["counterexample"]["size"].as_u64() < Some(40));
}

#[test]
fn a_weak_pass_says_so_in_its_verdict() {
    let rules = "extends stlc

syntax e += | oops e

context E += | oops E

judgment e odd

--- Odd
oops e odd
";
    let run = test(rules, &["--cases", "200"]).exits(0).says("never    oops E").says("typical");
    assert!(run.last_line().ends_with("but the test is weak: 1 rule never used"), "{run}");
    assert!(!gavel(&["test", "stlc", "--cases", "200"]).exits(0).stdout.contains("weak"));
}

#[test]
fn a_size_takes_effect_or_is_warned_of() {
    let mean = |size| {
        let report = gavel(&["test", "stlc", "--cases", "150", "--size", size, "--json"]).json();
        report["mean_size"].as_f64().unwrap()
    };
    assert!(mean("200") > 2.0 * mean("20"));
    let options = ["--cases", "50", "--size", "200", "--property", "one"];
    test(NEVER_TWO_STEPS, &options).exits(0).says("a size of 200 had little effect");
}

#[test]
fn a_case_is_shown_by_its_tree_and_not_by_its_key() {
    let rules = "integers k

syntax t ::= E | T(t1, k, t2)

judgment t tree

--- Leaf
E tree

t1 tree
t2 tree
--- Node
T(t1, _k, t2) tree

judgment k key

--- Key
_k key

t tree
k key
=== root-differs
t ≠ T(_t, k, _t)
";
    let folder = Folder::with("own.rules", rules);
    let lines = folder.gavel(&["gen", "own.rules", "--cases", "5"]).exits(0).stdout;
    assert!(lines.lines().all(|line| line.contains(" tree    ") && line.ends_with(" key")));
    let json = folder.gavel(&["gen", "own.rules", "--cases", "5", "--json"]).json();
    assert_eq!(json["premises"][0][1], json["judgments"][0]);
    folder.gavel(&["test", "own.rules"]).exits(1).says("fails for\n\n    T(E, ");
    folder.gavel(&["test", "own.rules", "--case", "T(E, 3, E)", "--with", "k=3"]).exits(1);
}
