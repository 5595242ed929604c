//! `gavel derive`.

use crate::common::{Folder, gavel};
use insta::assert_snapshot;

const SUBTYPING: &str = include_str!("subtyping.rules");

/// `1 grows` has no derivation, no end and no finite refutation; `small` has one that a depth-first search would miss.
const DIVERGING: &str = "\
syntax n ::= Z | S(n)

integers i, j

judgment i grows

----- Top
0 grows

j = i + 2
j grows
----- Up
i grows

judgment n small

S(n) small
----- Down
n small

----- Three
S(S(S(Z))) small
";

#[test]
fn prints_the_derivation_with_its_unknowns_solved() {
    assert_snapshot!(gavel(&["derive", "stlc", "⊢ (λx:Bool. x) true : ?"]));
}

#[test]
fn ascii_is_as_good_as_unicode() {
    let ascii = gavel(&["derive", "stlc", r"|- \f:Bool -> Bool. f : ?"]).exits(0);
    assert_eq!(ascii, gavel(&["derive", "stlc", "⊢ λf:Bool → Bool. f : ?"]));
}

#[test]
fn a_failure_names_the_deepest_premise() {
    assert_snapshot!(gavel(&["derive", "stlc", "⊢ λx:Bool. (λy:Bool. y) (λy:Bool. x) : ?"]));
}

#[test]
fn a_failure_says_what_was_derived_instead() {
    gavel(&["derive", "stlc", "⊢ if true then true else λx:Bool. x : ?"])
        .exits(1)
        .says("T-If")
        .says("expected")
        .says("Bool → Bool");
}

#[test]
fn failures_are_told_in_the_terms_of_the_rule_file() {
    let signature = "Box : () → *, Pack : ∀α. α → ()Box, Twice : ∀α. α * α → ()Box, Other : () → *";
    let explain = |term: &str| {
        gavel(&["derive", "gmu", &format!("{signature}; ·; · ⊢ {term} : ?")]).exits(1).stderr
    };
    let terms = [
        "λx:()Box. case x of (Pack[α](y) ⇒ y)",
        "λx:β. x",
        "Absent[](⟨⟩)",
        "Pack[](⟨⟩)",
        "λx:∀α. 1. Λα. x[α]",
        "λa:1. λb:1. λc:1. λd:1. λe:1. λx:1. fst(x)",
    ];
    assert_snapshot!(terms.map(explain).join("\n"));
}

#[test]
fn a_derivation_too_large_to_print_is_still_derived() {
    let rules = "syntax n ::= Z | S(n)\n\njudgment n ok\n\n--- Zero\nZ ok\n\nn ok\nn ok\n--- Twice\nS(n) ok\n";
    let (folder, goal) =
        (Folder::with("n.rules", rules), format!("{}Z{} ok", "S(".repeat(60), ")".repeat(60)));
    assert_eq!(
        folder.gavel(&["derive", "n.rules", &goal]).exits(0).says("too large").last_line(),
        goal
    );
    folder.gavel(&["derive", "n.rules", &goal, "--out", "n.deriv"]).exits(3).says(".cert");
    folder.gavel(&["derive", "n.rules", &goal, "--out", "n.cert"]).exits(0);
    folder.kernel("n.rules", "n.cert").exits(0);
}

#[test]
fn a_goal_that_does_not_parse_is_status_2() {
    assert_snapshot!(gavel(&["derive", "stlc", "⊢ λx:Bool x : ?"]));
    gavel(&["derive", "stlc", ""]).exits(2);
}

#[test]
fn what_it_writes_is_accepted() {
    let (folder, goal) = (Folder::empty(), "⊢ λx:Bool. λx:Bool → Bool. x : ?");
    folder.write("printed.deriv", folder.gavel(&["derive", "stlc", goal]).exits(0).stdout);
    for file in ["new/goal.deriv", "new/goal.cert"] {
        let run = folder.gavel(&["derive", "stlc", goal, "--out", file]).exits(0);
        assert!(run.last_line().ends_with(": Bool → (Bool → Bool) → Bool → Bool"), "{run}");
        folder.gavel(&["check", "stlc", file]).exits(0);
    }
    assert_eq!(folder.read("printed.deriv"), folder.read("new/goal.deriv"));
    folder.kernel("stlc", "new/goal.cert").exits(0).says("accepted");
}

#[test]
fn a_failure_leaves_the_output_file_alone() {
    let folder = Folder::with("goal.deriv", "earlier");
    folder.gavel(&["derive", "stlc", "⊢ true true : ?", "--out", "goal.deriv"]).exits(1);
    assert_eq!(folder.read("goal.deriv"), "earlier");
    folder.gavel(&["derive", "stlc", "⊢ true : ?", "--out", "goal.txt"]).exits(2).says(".cert");
}

#[test]
fn json_gives_each_outcome() {
    let folder = Folder::with("n.rules", DIVERGING);
    let derived = folder.gavel(&["derive", "stlc", "⊢ true : ?", "--json"]).exits(0);
    let refused = folder.gavel(&["derive", "stlc", "⊢ x : ?", "--json"]).exits(1);
    let open = folder.gavel(&["derive", "n.rules", "1 grows", "--json"]).exits(3);
    assert_eq!(open.json()["outcome"], "inconclusive");
    assert_snapshot!(format!("{derived}{refused}"));
}

#[test]
fn transitivity_and_subsumption_work_as_printed() {
    let folder = Folder::with("sub.rules", SUBTYPING);
    for goal in [
        "Bit <: Real",
        "Real → Bit <: Nat → Int",
        "(Nat → Int) → Bit <: (Int → Nat) → Top",
        "⊢ zero : Real",
        "⊢ (λx:Int. x) zero : ?",
        "⊢ (λf:Nat → Real. f zero) (λx:Int. x) : Top",
    ] {
        folder.gavel(&["derive", "sub.rules", goal, "--out", "goal.cert"]).exits(0);
        folder.kernel("sub.rules", "goal.cert").exits(0);
    }
}

#[test]
fn a_false_subtyping_is_never_derived() {
    let folder = Folder::with("sub.rules", SUBTYPING);
    let run = folder.gavel(&["derive", "sub.rules", "Real <: Nat"]);
    assert!(matches!(run.status, 1 | 3), "{run}");
}

#[test]
fn an_endless_rule_does_not_starve_a_later_one() {
    Folder::with("n.rules", DIVERGING).gavel(&["derive", "n.rules", "Z small"]).exits(0);
}

#[test]
fn a_search_that_diverges_names_the_rule() {
    Folder::with("n.rules", DIVERGING).gavel(&["derive", "n.rules", "1 grows"]).exits(3).says("Up");
}

#[test]
fn a_deep_goal_is_read_from_standard_input() {
    let depth = 20_000;
    let term = format!("{}true{}", "(λx:Bool. x) (".repeat(depth), ")".repeat(depth));
    let folder = Folder::with("goal.txt", format!("⊢ {term} : Bool"));
    let goal = std::fs::File::open(folder.path("goal.txt")).expect("the goal");
    let certificate = folder.path("goal.cert");
    let mut command = crate::common::command(&["derive", "stlc", "-", "--out"]);
    crate::common::Run::of(command.arg(certificate).stdin(goal)).exits(0);
    folder.kernel("stlc", "goal.cert").exits(0);
}

#[test]
fn a_judgment_that_only_aids_the_search_is_no_goal() {
    crate::common::gavel(&["derive", "gmu", "· ⊢ 1 fits x"]).exits(2).says("is an `@aid`");
}
