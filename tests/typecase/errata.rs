//! Each fault of docs/errata.md, alone: its counterexample goes wrong with it, and not without.

use crate::common::{Folder, gavel};
use crate::typing;

const PRINTED: &str = include_str!("../../rules/typecase-printed.rules");
const REPAIRED: &str = "typecase-extended";
pub const FAULTY: &str = "faulty.rules";

/// The repaired rules, with the one section of the printed ones whose heading has these words.
pub fn with_fault(heading: &str) -> Folder {
    let has_heading = |section: &&str| section.lines().next().is_some_and(|l| l.contains(heading));
    let section = PRINTED.split("\n\n\n").find(has_heading).expect(heading);
    Folder::with(FAULTY, format!("extends {REPAIRED}\n\n{section}\n"))
}

/// The term that evaluation ends in.
#[track_caller]
fn result(folder: &Folder, rules: &str, term: &str) -> String {
    let run = folder.gavel(&["eval", rules, &format!("builtin; {term}")]).exits(0);
    run.last_line().split_once("; ").expect("a label set and a term").1.to_owned()
}

/// With the fault, a term is well typed, and its evaluation ends in one that starts like this.
#[track_caller]
fn gets_stuck(heading: &str, term: &str, stuck: &str) -> Folder {
    let folder = with_fault(heading);
    folder.gavel(&["derive", FAULTY, &typing(term)]).exits(0);
    let last = result(&folder, FAULTY, term);
    assert!(last.starts_with(stuck), "{last}");
    folder
}

/// As [`gets_stuck`], for a term that the repaired rules reduce to 0 by passing it to a function.
#[track_caller]
fn blocks_a_call(heading: &str, definition: &str, parameter: &str, argument: &str) {
    let term = format!("new {definition} in (λx:{parameter}. 0) {argument}");
    let folder = gets_stuck(heading, &term, "(λx:");
    assert_eq!(result(&folder, REPAIRED, &term), "0");
}

#[test]
fn polykinded_type_hides_a_quantifier() {
    let term = "typecase (λα:⋆. α)⟨λβ:⋆. β : ⋆ → ⋆ ↾ ∅⟩ of ∅⟨λα:⋆. int ↾ ∅⟩";
    gets_stuck("tan:polyk", term, "typecase");
    gavel(&["derive", REPAIRED, &typing(term)]).exits(1).says("{ℓ∀} ⊑ ∅");
}

#[test]
fn label_escapes_analysis_without_the_variable_convention() {
    let term = "(Λι:L(⋆). typecase (λι:L(⋆). ι) ^ℓint of {ι ⇒ 1}⟨λα:⋆. int ↾ U⟩)[^ℓ(20:⋆)]";
    gets_stuck("tan:labs", term, "typecase");
    gavel(&["derive", REPAIRED, &typing(term)]).exits(1).says("tan:labs needs");
}

#[test]
fn repeated_label_has_no_normal_form() {
    let term = "setcase {ℓint} ∪ {ℓint} of \
        {∅ ⇒ 0, {} ⇒ Λχ. Λι:L(χ). 1, ∪ ⇒ Λs1:Ls. Λs2:Ls. 2, U ⇒ 3} ⟨λs:Ls. int⟩";
    let folder = gets_stuck("repeated label", term, "setcase");
    assert_eq!(result(&folder, REPAIRED, term), "1");
}

#[test]
fn reduction_of_label_sets_loops() {
    for step in ["{ℓint} ∪ {ℓ→} ↓ {ℓ→} ∪ {ℓint}", "{ℓ→} ∪ {ℓint} ↓ {ℓint} ∪ {ℓ→}"]
    {
        gavel(&["derive", "typecase-printed", step]).exits(0);
    }
}

#[test]
fn coercion_of_a_join_needs_a_union() {
    let (map, empty) = ("∅ ⇒ λβ:⋆. β ↾ U", "∅⟨λβ:⋆. β ↾ U⟩");
    let argument = format!("{{{empty} ⋈ {empty} : λα:⋆. {map}}}+[ι = int]");
    blocks_a_call("ev:hc-join", "ι:⋆ = int", map, &argument);
}

#[test]
fn coercion_of_a_join_can_swap_the_domains() {
    let signature = "ℓ(20:⋆):⋆ = int";
    let term = "{∅⟨λβ:⋆. β ↾ U⟩ ⋈ {ℓint ⇒ 1}⟨λβ:⋆. β ↾ U⟩ : λα:⋆. {ℓint} ∪ ∅ ⇒ λβ:⋆. β ↾ U}\
        +[ℓ(20:⋆) = int]";
    let folder = with_fault("ev:hc-join");
    assert_eq!(types_before_and_after(&folder, FAULTY, signature, term), (0, 1));
    assert_eq!(types_before_and_after(&folder, REPAIRED, signature, term), (0, 0));
}

#[test]
fn coercion_of_a_type_abstraction_needs_the_same_bound() {
    let argument = "{Λβ:⋆↾∅. 1 : λα:⋆. ∀β:⋆↾∅ ∪ ∅. int}+[ι = int]";
    blocks_a_call("ev:hc-tabs", "ι:⋆ = int", "∀β:⋆↾∅. int", argument);
}

#[test]
fn coercion_under_a_quantifier_needs_an_abstraction() {
    for (kind, definition, quantifier, value) in [
        ("⋆ → ⋆", "λβ:⋆. int", "ℓ∀[⋆] α U", "Λβ:⋆↾U. 1"),
        ("Ls → ⋆", "λs:Ls. int", "ℓ∀# α", "Λs:Ls. 1"),
        ("L(⋆) → ⋆", "λι1:L(⋆). int", "ℓ∀*[⋆] α", "Λι1:L(⋆). 1"),
        ("∀χ. ⋆", "Λχ. int", "ℓ∀+ α", "Λχ. 1"),
    ] {
        let argument = format!("{{{value} : λα:{kind}. {quantifier}}}+[ι = {definition}]");
        let parameter = quantifier.replace('α', "ι");
        blocks_a_call("ev:hc-tabs", &format!("ι:{kind} = {definition}"), &parameter, &argument);
    }
}

const DEFAULT: &str = "{_ ⇒ fix x:∀χ. ∀α:χ↾U. (λβ:⋆. int)⟨α : χ ↾ U⟩. x}⟨λβ:⋆. int ↾ U⟩";

#[test]
fn default_branch_misses_the_arguments_of_its_label() {
    let (folder, term) = (with_fault("ev:typecase2"), format!("typecase int → int of {DEFAULT}"));
    assert_eq!(types_before_and_after(&folder, FAULTY, "·", &term), (0, 1));
    assert_eq!(types_before_and_after(&folder, REPAIRED, "·", &term), (0, 0));
}

#[test]
fn no_coercion_passes_a_default_branch() {
    let map = "U ⇒ λβ:⋆. int ↾ U";
    let argument = format!("{{{DEFAULT} : λα:⋆. {map}}}+[ι = int]");
    blocks_a_call("passes a default", "ι:⋆ = int", map, &argument);
}

/// The exit status of typing a term, and of giving its reduct the same type.
#[track_caller]
fn types_before_and_after(folder: &Folder, rules: &str, signature: &str, term: &str) -> (i32, i32) {
    let derive = |goal: String| folder.gavel(&["derive", rules, &goal]);
    let conclusion = |text: &str| text.split_once(" by ").expect("a derivation").0.to_owned();
    let before = derive(format!("·; · ⊢ {term} : ? | {signature}"));
    let typed = conclusion(&before.stdout);
    let rest =
        typed.strip_prefix(&format!("·; · ⊢ {term} : ")).expect("the term prints as written");
    let step = conclusion(&derive(format!("builtin; {term} ⟼ ?; ?")).exits(0).stdout);
    let reduct = step.split_once("⟼ builtin; ").expect("a step").1;
    (before.status, derive(format!("·; · ⊢ {reduct} : {rest}")).status)
}

#[test]
fn maps_of_section_2_3_1_exceed_their_bound() {
    for left in ["{ℓbool ⇒ true}", "{ℓbool ⇒ false, ℓint ⇒ true}"] {
        let left = format!("{left}⟨λα:⋆. bool ↾ {{ℓint}}⟩");
        let term = format!("λx:({{ℓint}} ⇒ (λα:⋆. bool) ↾ {{ℓint}}). typecase int ({left} ⋈ x)");
        gavel(&["derive", "typecase-examples", &typing(&term)]).exits(1).says("{ℓbool} ⊑ {ℓint}");
    }
}

#[test]
fn call_of_section_2_3_2_needs_both_repairs() {
    for (bound, definition, status) in
        [("", "int", 1), (", ℓlist", "int × int", 1), (", ℓlist", "int", 0)]
    {
        let term = format!(
            "λf:∀α:⋆↾{{ℓint, ℓ×, ℓ→{bound}}}. α → int. \
             new ι:⋆ = {definition} in let x = nil[ι] in f[list int] {{x : list}}-[ι]"
        );
        gavel(&["derive", "typecase-examples", &typing(&term)]).exits(status);
    }
}
