//! Ill-typed programs are refused, and the reason names the premise that fails.

use crate::common::{Folder, Run, edit, gavel};
use crate::programs::TYPECASE_GOALS;
use crate::typing;

#[track_caller]
fn refused(rules: &str, term: &str) -> Run {
    gavel(&["derive", rules, &typing(term)]).exits(1).says("not derivable")
}

#[test]
fn typecase_with_a_missing_branch() {
    refused("typecase-data", "typecase bool of {ℓint ⇒ 2}⟨λα:⋆. int ↾ U⟩")
        .says("wf:typecase needs · ⊢ {ℓbool} ⊑ {ℓint}");
}

#[test]
fn equality_at_a_function_type() {
    let goals = edit(TYPECASE_GOALS, "⊢ $lists : bool", "⊢ $closedEq[int → int] : ?");
    Folder::with("manifest.toml", goals)
        .gavel(&["artifacts", "manifest.toml"])
        .exits(1)
        .says("wf:tapp needs")
        .says("{ℓ→} ⊑ {ℓint} ∪ {ℓbool} ∪ {ℓ×} ∪ {ℓlist}");
}

#[test]
fn label_that_escapes_its_new() {
    refused("typecase", "new ι:⋆ = int in {2}+[ι = int]").says("wf:new needs ι ∉ fv(ι)");
    refused("typecase", "new ι:⋆ = int in Λα:⋆↾{ι}. 2").says("wf:new needs ι ∉ fv(∀α:⋆↾{ι}. int)");
}

#[test]
fn coercion_outside_the_scope_of_its_label() {
    // The function is handed the label, but not its definition.
    let reveal = "Λι:L(⋆). λx:ι. {x}-[ι = int]";
    refused("typecase", &format!("new ι1:⋆ = int in ({reveal})[^ι1] {{2}}+[ι1 = int]"))
        .says("wf:out needs ι:κ = int ∈ ι1:⋆ = int");
    refused("typecase", "(new ι:⋆ = int in λx:int. x) {{2}+[ι = int]}-[ι = int]")
        .says("wf:out needs ι:κ = int ∈ ·");
}

#[test]
fn coercion_of_a_term_of_the_wrong_type() {
    refused("typecase", "new ι:⋆ = int in {{λx:int. x}+[ι = int]}-[ι = int]").says("wf:in needs");
}

#[test]
fn polymorphic_type_is_analysable_only_in_the_full_language() {
    let term = "(Λα:⋆↾U. 1)[∀β:⋆↾∅. β]";
    refused("typecase", term).says("wf:tapp needs · ⊢ ∀β:⋆↾∅. β |");
    gavel(&["derive", "typecase-full", &typing(term)]).exits(0);
}

#[test]
fn uncoercion_under_a_function() {
    refused("typecase-extended", "new ι:⋆ = int in ⟦λx:ι. 1 : λα:⋆. α → int⟧[ι = int]⟨λα:⋆. int⟩")
        .says("{ℓ→} ⊑ data");
}

#[test]
fn type_operators_that_differ() {
    let goal = "· ⊢ λα:⋆. λβ:⋆. α ≡ λα:⋆. λβ:⋆. β : ?";
    gavel(&["derive", "fomega", goal]).exits(1);
    gavel(&["derive", "fomega", "·; · ⊢ (Λα:⋆ → ⋆. 1)[int] : ?"]).exits(1).says("T-TApp needs");
}
