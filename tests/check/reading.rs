//! The ways in which a correct derivation may be written, and what a malformed one is told.

use crate::common::{Folder, edit};
use crate::{APPLICATION, check};
use insta::assert_snapshot;

#[track_caller]
fn accepted(rules: &str, text: &str) {
    check(rules, text).exits(0);
}

#[test]
fn layout_does_not_matter() {
    let clean = check("stlc", APPLICATION).exits(0);
    let variants = [
        APPLICATION.replace('⊢', "|-").replace('λ', "\\").replace('→', "->"),
        APPLICATION.replace(" {", "{").replace('\n', ""),
        APPLICATION.replace(" by ", " (* a (* nested *) one *) by // why\n"),
        APPLICATION.replace("{}\n", "{};\n").trim_end().to_owned() + ";",
        APPLICATION.replace("T-Abs", "\"T-Abs\"").replace("T-Var", "T-Var(* here *)"),
        APPLICATION.replace("  ", "\t").replace(" by", "\u{3000}by").replace('\n', "\r\n"),
        format!("\u{FEFF}{APPLICATION}// no final newline"),
    ];
    for variant in variants {
        assert_eq!(check("stlc", &variant), clean, "{variant}");
    }
}

#[test]
fn abbreviations_take_their_sort_from_their_name_or_their_body() {
    let text = APPLICATION.replace("λx:Bool. x", "$id").replace("x:Bool ⊢", "$Γ1 ⊢");
    let definitions = "def $b = Bool; def $id = λx:$b. x; def $Γ1 = x:$b;\n";
    accepted("stlc", &format!("{definitions}{text}"));
    check("stlc", &text).exits(2).says("the abbreviation `$id` is not defined");
}

#[test]
fn side_premises_may_be_written() {
    accepted("stlc", "x:Bool, y:Bool ⊢ x : Bool by T-Var { x:Bool ∈ x:Bool, y:Bool by There {} }");
    accepted("stlc", &edit(APPLICATION, "T-Var {}", "T-Var { x:Bool ∈ x:Bool by Here {} }"));
    check("stlc", &edit(APPLICATION, "T-Var {}", "T-Var { x:Bool ∈ x:Bool by There {} }")).exits(1);
}

#[test]
fn premise_may_rename_the_bound_name() {
    accepted("stlc", &edit(APPLICATION, "x:Bool ⊢ x", "z:Bool ⊢ z"));
    accepted(
        "stlc",
        "x:Bool ⊢ λx:Bool. x : Bool → Bool by T-Abs { x:Bool, y:Bool ⊢ y : Bool by T-Var {} }",
    );
}

#[test]
fn name_keeps_the_sort_of_its_binder() {
    accepted("gmu", "⊢ fix x:1. ⟨⟩ : 1 by ty-fix { ·; ·; x:1 ⊢ ⟨⟩ : 1 by ty-unit {} }");
    accepted("gmu", "⊢ λf:1. f : 1 → 1 by ty-lam { ·; ·; f:1 ⊢ f : 1 by ty-var {} }");
}

#[test]
fn rule_says_which_judgment_an_ambiguous_text_is() {
    accepted("gmu", "· ⊢ · : · by sol-empty {}\n· ⊢ · : · by env-empty {}");
}

#[test]
fn each_element_is_a_premise() {
    let clause = |pattern: &str, rule: &str, context: &str| {
        format!(
            "⊢ {pattern} ⇒ ⟨⟩ : 1 ⇒ 1 by ty-clause {{ ⊢ {pattern} ↓ 1 ⇒ (·; {context}) by {rule} {{}}; \
             ·; ·; {context} ⊢ ⟨⟩ : 1 by ty-unit {{}} }}"
        )
    };
    let (unit, variable) = (clause("⟨⟩", "pat-unit", "·"), clause("x", "pat-var", "x:1"));
    let clauses = |premises: &[&str]| {
        let premises = premises.join(";\n");
        check("gmu", &format!("⊢ (⟨⟩ ⇒ ⟨⟩ | x ⇒ ⟨⟩) :: 1 ⇒ 1 by ty-clauses {{\n{premises} }}"))
    };
    clauses(&[&unit, &variable]).exits(0);
    clauses(&[&variable, &unit]).exits(1).says("wrong order");
    clauses(&[&unit]).exits(1).says("a premise for each element");
    clauses(&[&unit, &unit]).exits(1).says("premise 2 is not what ty-clauses needs");
}

#[test]
fn all_of_several_derivations_must_be_right() {
    let folder = Folder::with("a.deriv", format!("{APPLICATION}⊢ false : Bool by T-False {{}}"));
    folder.gavel(&["check", "stlc", "a.deriv", "--claim", "⊢ false : Bool"]).exits(0);
    check("stlc", &format!("{APPLICATION}⊢ false : Bool by T-True {{}}")).exits(1);
}

#[test]
fn malformed_files_are_told_the_cause() {
    let texts = [
        "// nothing yet\n".to_owned(),
        format!("{APPLICATION}I hope that this is right.\n"),
        format!("Exercise 3, second try:\n{APPLICATION}"),
        format!("# Exercise 3\n{APPLICATION}"),
        format!("{APPLICATION}}}"),
        edit(APPLICATION, "{}\n}\n", "{}\n"),
        edit(APPLICATION, "  };", "  }"),
        edit(APPLICATION, "T-True {}", "T-True"),
        edit(APPLICATION, " by T-True {}", ";"),
        edit(APPLICATION, "x : Bool by", "x : Вool by"),
        edit(APPLICATION, "  };", "  }; (* to do"),
    ];
    assert_snapshot!(texts.map(|text| check("stlc", &text).exits(2).stderr).concat());
}
