//! The artifacts' goals are derived, and each program ends in the value that it should.

use crate::common::{Folder, gavel};

pub const TYPECASE_GOALS: &str = include_str!("../../artifacts/goals/typecase.toml");
const FOMEGA_GOALS: &str = include_str!("../../artifacts/goals/fomega.toml");

/// Derives every goal, and checks how the last step of each named reduction ends.
#[track_caller]
fn check(goals: &str, results: &[(&str, &str)]) {
    let folder = Folder::with("manifest.toml", goals);
    folder.gavel(&["artifacts", "manifest.toml"]).exits(0);
    for (goal, result) in results {
        let text = folder.read(&format!("{goal}-run.deriv"));
        let last = text.lines().rfind(|line| !line.starts_with([' ', '}']) && !line.is_empty());
        let judgment = last.and_then(|line| line.rsplit_once(" by ")).expect("a step").0;
        assert!(judgment.ends_with(result), "{goal} ends with {judgment}");
    }
}

#[test]
fn both_type_encodings_drive_partial_evaluation() {
    check(FOMEGA_GOALS, &[("fomega/abstract", "⟶ 3"), ("fomega/functor", "⟶ 5")]);
}

#[test]
fn programs_of_the_typecase_paper_run() {
    check(
        TYPECASE_GOALS,
        &[
            ("typecase/shadow", "; 2"),
            ("typecase/coerce-function", "; 2"),
            ("typecase-data/closed-eq", "; true"),
            ("typecase-data/open-eq", "; true"),
            ("typecase-data/tostring", "; \"(1,...)\""),
            ("typecase-data/coerce-list", "; 1 :: 2 :: nil[int]"),
            ("typecase-data/settostring", "; \"0 1 9\""),
            ("typecase-data/higher-order", "; 1"),
            ("typecase-examples/generative", "; 5"),
            ("typecase-examples/select", "; 1"),
            ("typecase-examples/eq", "; true"),
            ("typecase-examples/shadowing", "; false"),
            ("typecase-examples/open", "; true"),
            ("typecase-examples/mapped", "; 7"),
            ("typecase-examples/free", "; 7"),
            ("typecase-extended/mapcase", "; 14"),
        ],
    );
}

#[test]
fn equality_can_be_false() {
    let goals = TYPECASE_GOALS.replace("(1 :: 2 :: nil[int])'", "(1 :: 3 :: nil[int])'");
    check(&goals, &[("typecase-data/closed-eq", "; false")]);
}

#[test]
fn derived_forms_print_as_they_are_written() {
    let goal = "· ⊢ ℓ∀[⋆] (λα:⋆. ℓ→ α ℓint) U : ?";
    gavel(&["derive", "typecase-full", goal]).exits(0).says("· ⊢ ∀α:⋆↾U. α → int : ⋆ by");
}

#[test]
fn new_label_may_vanish_from_a_type_by_conversion() {
    for (term, result) in [
        ("new ι:⋆ = int in {2 : λα:⋆. int}+[ι = int]", "int"),
        ("new ι:⋆ = int in Λα:⋆↾{ι} ∪ U. 2", "∀α:⋆↾U. int"),
    ] {
        let run = gavel(&["derive", "typecase", &crate::typing(term)]).exits(0);
        run.says(&format!("{term} : {result} | · by wf:new"));
    }
}

#[test]
fn core_analyses_a_polykinded_type_at_the_kind_of_types() {
    let derive = |type_: &str| {
        let term = format!("typecase {type_} of {{ℓint ⇒ 1}}⟨λα:⋆. int ↾ {{ℓint}}⟩");
        gavel(&["derive", "typecase", &crate::typing(&term)])
    };
    derive("(λα:⋆. α)⟨int : ⋆ ↾ ∅⟩").exits(0).says("tan:polyk");
    derive("(λα:⋆. α)⟨λβ:⋆. β : ⋆ → ⋆ ↾ ∅⟩").exits(1);
}

#[test]
fn map_in_a_typecase_is_told_its_annotation() {
    for term in [
        "Λα:⋆↾{ℓint} ∪ {ℓbool}. typecase α of {ℓint ⇒ 2} ⋈ {ℓbool ⇒ 3}",
        "fix f:∀α:⋆↾{ℓint}. α → α. Λα:⋆↾{ℓint}. typecase α of {ℓint ⇒ λx:int. x}",
        "Λα:⋆↾{ℓlist}. typecase α of {ℓlist ⇒ Λβ:⋆↾{ℓlist}. λx:list β. 0}",
    ] {
        let run = gavel(&["derive", "typecase-data", &crate::typing(term)]);
        run.says("leaves out an annotation").says("`⟨τ ↾ ℒ⟩`");
    }
}
