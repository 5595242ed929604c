//! Each claim of docs/errata.md.

use crate::common::{Run, gavel};

const SIGNATURE: &str = "T : () → *, C : ∀. 1 → ()T, P : ∀α. α → ()T, E : (*) → *, U : ∀. 1 → (1)E";

fn variant(name: &str) -> String {
    format!("examples/errata/{name}.rules")
}

fn derives(rules: &str, goal: &str) -> bool {
    let run = gavel(&["derive", rules, goal]);
    assert!(run.status <= 1, "{run}");
    run.status == 0
}

fn has_type(rules: &str, term: &str, tau: &str) -> bool {
    derives(rules, &format!("{SIGNATURE}; ·; · ⊢ {term} : {tau}"))
}

fn is_stuck(rules: &str, term: &str) -> bool {
    gavel(&["eval", rules, term, "--json"]).exits(0).json()["outcome"] == "stuck"
}

/// Asserts that the term has the type and takes the step, and says if the reduct keeps the type.
fn preserves(rules: &str, term: &str, tau: &str, reduct: &str) -> bool {
    assert!(has_type(rules, term, tau) && derives(rules, &format!("{term} ⟶ {reduct}")));
    has_type(rules, reduct, tau)
}

#[test]
fn nothing_reduces_under_a_constructor() {
    let term = "C[](fix f:1. ⟨⟩)";
    for rules in [&variant("contexts"), "gmu-printed"] {
        assert!(has_type(rules, term, "()T") && is_stuck(rules, term));
    }
    assert!(!is_stuck("gmu", term));
}

#[test]
fn the_argument_of_a_constructor_is_not_typed() {
    let term = "C[](f)";
    for rules in [&variant("ty-cons"), "gmu-printed"] {
        assert!(has_type(rules, term, "()T") && is_stuck(rules, term));
    }
    assert!(!has_type("gmu", term, "?"));
}

#[test]
fn the_printed_solver_is_incomplete() {
    for (name, goal) in [
        ("decompose", "·; 1 ≡ 1, α ⊢ α ≡ α"),
        ("decompose", "·; α, β, α * α ≡ α * α, α ≡ β ⊢ α ≡ β"),
        ("forall-last", "·; (∀α. 1) ≡ (∀α. 1), 1 ≡ 1 ⊢ 1 ≡ 1"),
        ("forall-clash", "·; (∀α. 1) ≡ 1 ⊢ 1 ≡ 1"),
    ] {
        assert!(!derives(&variant(name), goal) && !derives("gmu-printed", goal), "{goal}");
        assert!(derives("gmu", goal), "{goal}");
    }
}

#[test]
fn variables_may_stand_among_the_equations() {
    assert!(derives("gmu-printed", "·; α, α ≡ 1, β, β ≡ α ⊢ β ≡ 1"));
}

#[test]
fn only_the_convention_stops_a_type_variable_escaping() {
    let term = "case P[1](⟨⟩) of (P[α](x) ⇒ x)";
    assert!(!preserves(&variant("escape"), term, "α", "⟨⟩"));
    assert!(!has_type("gmu-printed", term, "?") && !has_type("gmu", term, "?"));
}

#[test]
fn preservation_needs_a_contradiction_to_equate_all_types() {
    let body = |tau| format!("λx:({tau})E. case x return {tau} of (U[](y) ⇒ y)");
    let term = format!("(Λα. {})[1 * 1]", body("α"));
    let (tau, reduct) = ("(1 * 1)E → 1 * 1", body("1 * 1"));
    assert!(!preserves(&variant("no-contradiction"), &term, tau, &reduct));
    assert!(preserves("gmu", &term, tau, &reduct));
}

#[test]
fn a_bare_case_has_no_principal_type() {
    let term = "Λα. λx:(α)E. case x of (U[](y) ⇒ y)";
    assert!(has_type("gmu", term, "∀α. (α)E → α") && has_type("gmu", term, "∀α. (α)E → 1"));
}

#[test]
fn a_case_may_have_two_reducts_or_none() {
    for reduct in ["C[](⟨⟩)", "P[1](⟨⟩)"] {
        assert!(preserves("gmu", "case ⟨⟩ of (x ⇒ C[](x) | x ⇒ P[1](x))", "()T", reduct));
    }
    let missing = "case C[](⟨⟩) of (P[α](x) ⇒ ⟨⟩)";
    assert!(has_type("gmu", missing, "1") && is_stuck("gmu", missing));
}

#[test]
fn a_fix_variable_cannot_be_a_value() {
    let function = |inner: &str| format!("λx:1. fst(⟨x, Λα. {inner}⟩)");
    let term = format!("fix f:1 → 1. {}", function("f"));
    assert!(!preserves(&variant("fix-values"), &term, "1 → 1", &function(&term)));
    assert!(!has_type("gmu", &term, "?"));
}

#[test]
fn a_name_takes_its_sort_from_its_binder() {
    assert!(has_type("gmu", "λf:1. Λα. f", "1 → ∀α. 1"));
    assert!(!has_type("gmu", "fix x:1. x", "?"));
}

#[test]
fn a_type_application_cannot_be_the_body_of_a_type_abstraction() {
    assert!(!has_type("gmu", "λx:∀α. α → α. Λβ. x[β]", "?"));
    assert!(has_type("gmu", "λx:∀α. α → α. Λβ. λy:β. x[β](y)", "?"));
}

fn campaign(rules: &str, property: &str, cases: &str) -> Run {
    gavel(&["test", rules, "--property", property, "--cases", cases, "--seed", "1", "--jobs", "1"])
}

#[test]
fn campaigns_find_the_faults() {
    for property in ["progress", "reflexivity"] {
        campaign("gmu-printed", property, "5000").exits(1);
    }
    for (name, property) in [
        ("contexts", "progress"),
        ("ty-cons", "progress"),
        ("decompose", "reflexivity"),
        ("forall-last", "reflexivity"),
        ("forall-clash", "reflexivity"),
        ("fix-values", "preservation"),
        ("stronger-claims", "full-progress"),
        ("stronger-claims", "determinism"),
    ] {
        campaign(&variant(name), property, "5000").exits(1).says(&format!("{property} fails"));
    }
}

#[test]
fn campaigns_do_not_refute_a_skolem_with_fewer_variables() {
    campaign(&variant("variables-first"), "solver-soundness", "500").exits(0);
}

#[test]
fn substitution_can_make_the_equations_larger() {
    let goal = "α, β, α ≡ 1 * 1 * 1, α * α ≡ β goes from ? to ?";
    gavel(&["derive", &variant("solver-size"), goal]).exits(0).says("goes from 10 to 12");
}

#[test]
fn the_rule_for_quantifiers_can_add_a_variable() {
    let goal = "·; α, (∀β. β) ≡ (∀β. 1) ⊢ α ≡ 1";
    gavel(&["derive", "gmu-printed", goal]).exits(0).says("·; α, (α)");
}

#[test]
fn a_case_with_no_clauses_has_every_type() {
    let term = "case ⟨⟩ of ()";
    assert!(has_type("gmu", term, "1") && has_type("gmu", term, "()T") && is_stuck("gmu", term));
}
