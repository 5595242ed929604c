//! What a wrong step is told.

use crate::common::{Folder, edit};
use crate::{APPLICATION, check};
use insta::assert_snapshot;

#[track_caller]
fn rejected(rules: &str, text: &str) -> String {
    check(rules, text).exits(1).to_string()
}

#[track_caller]
fn slip(old: &str, new: &str) -> String {
    rejected("stlc", &edit(APPLICATION, old, new))
}

#[test]
fn wrong_conclusion_is_marked() {
    assert_snapshot!(slip("true : Bool by T-App", "true : Bool → Bool by T-App"));
}

#[test]
fn correct_premise_of_the_wrong_judgment_is_the_parent_s_fault() {
    assert_snapshot!(slip("⊢ true : Bool by T-True", "⊢ false : Bool by T-False"));
}

#[test]
fn slip_in_a_premise_is_not_the_parent_s_fault() {
    assert_snapshot!(slip("⊢ x : Bool by", "⊢ y : Bool by"));
}

#[test]
fn another_rule_would_fit() {
    assert_snapshot!(slip("T-True", "T-False"));
}

#[test]
fn misspelt_rule() {
    assert_snapshot!(slip("T-Abs", "t-abs") + &slip("T-Var", "T–Var"));
}

#[test]
fn swapped_premises() {
    let text = "1 + 2 evalto 3 by E-Plus {\n  2 evalto 2 by E-Int {};\n  1 evalto 1 by E-Int {};\n  \
                1 plus 2 is 3 by B-Plus {}\n}";
    assert_snapshot!(rejected("copl/EvalML1", text));
}

#[test]
fn missing_premise() {
    assert_snapshot!(slip("  ⊢ true : Bool by T-True {}\n", ""));
}

#[test]
fn surplus_premise() {
    assert_snapshot!(slip("T-True {}", "T-True { ⊢ true : Bool by T-True {} }"));
}

#[test]
fn name_that_is_not_fresh() {
    let text =
        "x:Bool ⊢ λx:Bool. x : Bool → Bool by T-Abs {\n  x:Bool, x:Bool ⊢ x : Bool by T-Var {}\n}";
    assert_snapshot!(rejected("stlc", text));
}

#[test]
fn renaming_must_not_capture() {
    let text =
        "y:Bool ⊢ λx:Bool. y : Bool → Bool by T-Abs {\n  y:Bool, y:Bool ⊢ y : Bool by T-Var {}\n}";
    assert_snapshot!(rejected("stlc", text));
}

#[test]
fn wrong_substitution() {
    assert_snapshot!(rejected("stlc", "(λx:Bool. λy:Bool. x) true ↪ λy:Bool. y by R-Beta {}"));
}

#[test]
fn argument_that_is_no_value() {
    assert_snapshot!(rejected("stlc", "(λx:Bool. x) (f true) ↪ f true by R-Beta {}"));
}

#[test]
fn wrong_arithmetic() {
    assert_snapshot!(rejected("copl/EvalML1", "6 times 7 is 48 by B-Times {}"));
}

#[test]
fn failed_lookup() {
    assert_snapshot!(rejected("copl/EvalML4", "x = 1 |- y evalto 1 by E-Var {}"));
}

#[test]
fn holes_list_what_remains() {
    let text = "⊢ (λx:Bool. x) true : Bool by T-App {\n  ⊢ λx:Bool. x : Bool → Bool ?;\n  ⊢ true : Bool ?\n}";
    assert_snapshot!(rejected("stlc", text));
}

#[test]
fn written_side_premise_must_be_the_rule_s() {
    assert_snapshot!(slip("T-Var {}", "T-Var { y:Bool ∈ y:Bool by Here {} }"));
}

#[test]
fn each_element_needs_its_premise() {
    assert_snapshot!(rejected("gmu", "·; ·; · ⊢ (x ⇒ x) :: 1 ⇒ 1 by ty-clauses {}"));
}

#[test]
fn every_wrong_step_is_reported_at_its_own_place() {
    let text = edit(&edit(APPLICATION, "T-App", "T-If"), "T-Var", "T-True");
    let folder = Folder::with("a.deriv", edit(&text, "by T-True {}\n}", "?\n}"));
    let report = folder.gavel(&["check", "stlc", "a.deriv", "--json"]).exits(1).json();
    let errors = report["files"][0]["errors"].as_array().unwrap().iter();
    let places: Vec<_> =
        errors.map(|it| format!("{}:{} {}", it["line"], it["column"], it["kind"])).collect();
    assert_eq!(places, [r#"1:1 "conclusion""#, r#"3:5 "conclusion""#, r#"5:3 "hole""#]);
}

#[test]
fn parent_that_is_wrong_too_is_still_reported() {
    let text = edit(APPLICATION, "⊢ true : Bool by T-True", "⊢ false : Bool by T-Var");
    check("stlc", &text).exits(1).says("2 wrong steps");
}

#[test]
fn correct_derivation_of_something_else() {
    let folder = Folder::with("a.deriv", APPLICATION);
    let claim = |claim| folder.gavel(&["check", "stlc", "a.deriv", "--claim", claim]);
    claim(r"|- (\y:Bool. y) true : Bool").exits(0);
    claim("⊢ (λx:Bool. x) true : ?").exits(2).says("--claim:1:");
    assert_snapshot!(claim("⊢ (λx:Bool. x) false : Bool").exits(1));
}
