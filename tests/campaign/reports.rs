use super::common::{Folder, gavel};
use super::{WRONG_BRANCH, untimed};

#[test]
fn a_counterexample_is_shrunk_explained_and_certified() {
    let folder = Folder::with("bad.rules", WRONG_BRANCH);
    let run = folder.gavel(&["test", "bad.rules", "--out", "out"]).exits(1);
    let (explanation, verdict) = run.stdout.trim_end().rsplit_once('\n').unwrap();
    insta::assert_snapshot!(explanation);
    assert!(verdict.starts_with("refuted: "));
    folder.kernel("bad.rules", "out/counterexample.cert").exits(0);
    folder.kernel("bad.rules", "out/counterexample.refutation").exits(0);
    folder.gavel(&["check", "bad.rules", "out/counterexample.deriv"]).exits(0);
}

#[test]
fn one_case_can_be_tried_again() {
    let folder = Folder::with("bad.rules", WRONG_BRANCH);
    let found = folder.gavel(&["test", "bad.rules", "--json"]).exits(1).json();
    let term = found["counterexample"]["term"].as_str().unwrap();
    folder.gavel(&["test", "bad.rules", "--with", &format!("e={term}")]).exits(1);
    folder.gavel(&["test", "bad.rules", "--case", "if true then true else false"]).exits(0);
    folder.gavel(&["test", "stlc", "--case", term]).exits(2).says("does not satisfy the premises");
    folder
        .gavel(&["test", "stlc", "--case", "true", "--with", "e=true"])
        .exits(2)
        .says("given twice");
    folder.gavel(&["test", "stlc", "--with", "z=true"]).exits(2).says("its inputs are: e");
}

/// `true` has two types, and only the second is lost by a step.
const TWO_TYPES: &str = "extends stlc

Γ ⊢ e : Bool
e ≠ true
e ≠ false
--- T-Coerce
Γ ⊢ e : Bool → Bool

remove progress

search Γ ⊢ e : τ
  | * except T-Coerce
  | T-Coerce
";

#[test]
fn a_counterexample_that_needs_a_certain_type_is_shrunk_and_replayed_with_it() {
    let folder = Folder::with("bad.rules", TWO_TYPES);
    let report = folder.gavel(&["test", "bad.rules", "--json"]).exits(1).json();
    let found = &report["counterexample"];
    assert_eq!(found["size"], 4);
    assert_eq!(found["inputs"][1]["name"], "τ");
    let term = found["term"].as_str().unwrap();
    folder.gavel(&["test", "bad.rules", "--case", term]).exits(1);
    folder.gavel(&["test", "bad.rules", "--case", term, "--with", "τ=Bool"]).exits(0);
    folder.gavel(&["test", "bad.rules", "--case", term, "--with", "τ=Bool → Bool"]).exits(1);
}

#[test]
fn a_search_that_misses_the_premises_refutes_nothing() {
    let rules = "extends stlc

search Γ ⊢ e : τ
  | * except T-If
  | T-If  @generate
";
    let run = Folder::with("own.rules", rules).gavel(&["test", "own.rules", "--cases", "300"]);
    run.exits(3).says("the search misses a derivation that the generator found");
}

#[test]
fn threads_do_not_change_the_report() {
    let report =
        |jobs| gavel(&["test", "gmu", "--cases", "400", "--json", "--jobs", jobs]).exits(0).json();
    assert_eq!(untimed(report("1")), untimed(report("3")));
}

#[test]
fn gmu_cases_exercise_what_the_paper_is_about() {
    let report = gavel(&["test", "gmu", "--cases", "4000", "--json"]).exits(0).json();
    assert!(report["mean_size"].as_f64().unwrap() >= 25.0);
    assert!(report["distinct"].as_u64().unwrap() >= 3600);
    assert!(report["inconclusive"].as_u64().unwrap() <= 4);
    for label in report["labels"].as_array().unwrap() {
        assert!(label["share"].as_f64().unwrap() >= 0.1, "{label}");
    }
}

#[test]
fn generated_judgments_are_derivable_and_follow_the_seed() {
    let lines = |seed| gavel(&["gen", "gmu", "--cases", "8", "--seed", seed]).exits(0).stdout;
    assert_eq!(lines("1"), lines("1"));
    assert_ne!(lines("1"), lines("2"));
    assert_eq!(lines("1").lines().count(), 8);
    lines("1").lines().for_each(|judgment| _ = gavel(&["derive", "gmu", judgment]).exits(0));
}

#[test]
fn a_weak_pass_is_warned_of() {
    let rules = "extends stlc

syntax e += | oops

judgment e odd

--- Odd
oops odd

remove preservation

· ⊢ e : Bool
e = true
e ⟶ e'
=== progress
e odd
";
    let run = Folder::with("weak.rules", rules).gavel(&["test", "weak.rules", "--cases", "50"]);
    run.exits(3).says("no case used").says("cases were distinct").says("held in only 0 of its 50");
}

#[test]
fn premises_that_never_hold_are_no_pass() {
    let rules = "extends stlc\n\nremove progress\n\n· ⊢ e : Bool\n· ⊢ e : Bool → Bool\n=== preservation\ne = e\n";
    let run = Folder::with("none.rules", rules).gavel(&["test", "none.rules", "--cases", "5"]);
    run.exits(3).says("nothing was found that satisfies the premises of preservation");
}

#[test]
fn a_search_that_diverges_is_inconclusive() {
    let rules = "extends stlc

integers i, j

judgment i halts

--- Halt
0 halts

j = i + 2
j halts
--- Climb
i halts

· ⊢ e : τ
=== halting
1 halts
";
    let run = Folder::with("loop.rules", rules).gavel(&["test", "loop.rules", "--cases", "3"]);
    run.exits(3).says("in rule Climb");
}

#[test]
fn coverage_tells_which_premises_have_failed() {
    let report = gavel(&["test", "stlc", "--cases", "300", "--json", "--profile"]).exits(0).json();
    let failures = |rule: &str, premise: usize| {
        let mut rules = report["rules"].as_array().unwrap().iter();
        rules.find(|it| it["name"] == rule).unwrap()["premises"][premise]["failures"]
            .as_u64()
            .unwrap()
    };
    assert!(failures("Step", 0) > 0);
    assert_eq!(failures("T-App", 1), 0);
    assert!(report["profile"].as_array().unwrap().iter().any(|cost| cost["name"] == "T-App"));
}

#[test]
fn bad_usage_is_named() {
    gavel(&["test", "stlc", "--property", "progres"]).exits(2).says("progress");
    gavel(&["test", "copl/Nat"]).exits(2).says("no property");
    for flag in [
        ["--cases", "0"],
        ["--time", "NaN"],
        ["--shard", "0/2"],
        ["--shard", "3/2"],
        ["--size", "0"],
    ] {
        gavel(&["test", "stlc", flag[0], flag[1]]).exits(2).says(flag[0]);
    }
}

/// The scrutinee's type is unconstrained under the contradiction, until the patterns decide it.
#[test]
fn a_first_search_commits_to_no_guess() {
    let goal = "T : (*) → *, d : ∀. 1 → (1)T; 1 ≡ 1 * 1; · ⊢ \
        case ⟨⟩[1] return 1 of (d[](x) ⇒ x) : 1";
    gavel(&["derive", "gmu", goal]).exits(0);
}
