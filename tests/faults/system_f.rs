//! A calculus that gavel does not bundle, and that has no search aids.

use crate::common::gavel;

#[test]
fn holds_as_written() {
    let options = ["--cases", "2000", "--seed", "1", "--jobs", "1", "--json"];
    let report = gavel(&[&["test", "examples/system-f.rules"], &options[..]].concat());
    let report = report.exits(0).json();
    assert_eq!(report["outcome"], "holds");
    assert_eq!(report["rules_unused"], serde_json::json!([]));
}

faults! {
    include_str!("../../examples/system-f.rules");

    an_application_ignores_the_type_of_its_argument: "preservation",
        "Γ ⊢ e2 : τ1\n" => "Γ ⊢ e2 : τ3\n";

    a_type_abstraction_captures_a_variable_of_the_context: "preservation",
        "- T-TAbs\n" => "- T-TAbs @shadow\n";

    a_type_application_ignores_its_argument: "preservation",
        "τ[α ↦ τ']" => "τ[α ↦ Unit]";

    an_injection_checks_the_wrong_side: "preservation",
        "inr{τ1 + τ2}(e) : τ1 + τ2" => "inr{τ2 + τ1}(e) : τ2 + τ1";

    the_branches_of_a_case_may_differ: "preservation",
        "⊢ e2 : τ\n" => "⊢ e2 : τ'\n";

    a_case_takes_the_wrong_branch: "preservation",
        "↪ e2[y ↦ v]" => "↪ e1[x ↦ v]";

    a_type_redex_substitutes_the_wrong_type: "preservation",
        "↪ e[α ↦ τ]" => "↪ e[α ↦ Unit]";

    nothing_reduces_under_a_type_application: "progress",
        "  | E [τ]\n" => "";

    an_injection_is_no_value: "progress",
        "  | inr{τ}(v)\n" => "";
}
