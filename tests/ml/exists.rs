//! `--calculus exists`, and the rules that it runs programs in.

use crate::common::{Folder, Run, edit, gavel, repository};
use crate::{example, value_of};

const KEY: &str = "data (μβ. Key ∃γ. γ × (γ → int)) in";

pub fn run(program: &str) -> Run {
    Folder::with("test.sml", program).gavel(&["run", "test.sml", "--calculus", "exists"])
}

#[test]
fn each_example_prints_its_snapshot() {
    for name in ["keys", "stacks", "hope"] {
        let path = format!("examples/exists/{name}.sml");
        insta::assert_snapshot!(name, gavel(&["run", &path, "--calculus", "exists"]));
    }
}

#[test]
fn the_saved_typing_checks_in_both_formats() {
    let folder = Folder::with("keys.sml", example("exists/keys"));
    for file in ["keys.deriv", "keys.cert"] {
        folder.gavel(&["run", "keys.sml", "--calculus", "exists", "--out", file]).exits(0);
        folder.gavel(&["check", "exists", file]).exits(0);
    }
    assert!(folder.read("keys.deriv").contains("by PAT"));
    folder.kernel("exists", "keys.cert").exits(0);
}

#[test]
fn a_run_that_fails_prints_the_bindings_before_it() {
    let run = run("val first = [1]\nval second = 1 div 0\nval third = 3").exits(1);
    assert_eq!(value_of("first", &run), "[1]");
    assert!(!run.stdout.contains("third"));
    run.says("uncaught exception Div").says("test.sml:2:");
}

/// Section 4 of the paper. The value restriction is all that differs, and these avoid it.
#[test]
fn a_plain_program_prints_what_it_does_in_ml() {
    let names = ["01-let-polymorphism", "02-shadowing", "04-first-match", "05-negative-div-mod"];
    let more = ["07-search-tree", "08-mutual-datatypes", "10-type-abbreviations", "11-precedence"];
    let rejected =
        ["17-lambda-bound-monomorphic", "22-group-monomorphic", "23-datatype-generativity"];
    for name in [&names[..], &more, &rejected].concat() {
        let path = format!("tests/ml/plain/{name}.sml");
        assert_eq!(gavel(&["run", &path, "--calculus", "exists"]), gavel(&["run", &path]));
    }
}

#[test]
fn an_ill_typed_term_goes_wrong() {
    let term = format!("{KEY} let Key p = Key (true, λx. add (x, 1)) in snd p (fst p)");
    gavel(&["derive", "exists", &format!("⊢ {term} : ?")]).exits(1);
    assert_eq!(gavel(&["eval", "exists", &term]).last_line(), "wrong");
}

#[test]
fn well_typed_terms_never_go_wrong() {
    let report = gavel(&["test", "exists", "--cases", "600", "--json"]).exits(0).json();
    let unused = report["rules_unused"].as_array().expect("a list");
    for rule in ["VAR", "PAIR", "APPL", "ABS", "LET", "DATA", "CONS", "TEST", "PAT", "E-PAT"] {
        assert!(!unused.contains(&rule.into()), "no case used {rule}");
    }
}

#[test]
fn a_campaign_refutes_each_weakening() {
    let rules = std::fs::read_to_string(repository("rules/exists.rules")).expect("the rules");
    let lets_types_escape = ("FS(τ') ⊆ FS(A)\n", "");
    let guesses_hidden_types = ("skolem(A, η) = τ\ngen(A, τ) = σ", "η ≤ τ\ngen(A, τ) = σ");
    for (old, new) in [lets_types_escape, guesses_hidden_types] {
        let folder = Folder::with("weak.rules", edit(&rules, old, new));
        folder.gavel(&["test", "weak.rules", "--cases", "20000"]).exits(1);
    }
}

#[test]
fn pat_as_printed_opens_a_package_whose_constructor_is_out_of_scope() {
    let goal = "⊢ let K x = data (μβ. K int) in K 1 in x : int";
    gavel(&["derive", "examples/errata/exists-pat.rules", goal]).exits(0);
    gavel(&["derive", "exists", goal]).exits(1);
}

#[test]
fn the_rules_allow_a_constructor_twice_and_the_front_end_does_not() {
    let goal = "⊢ data (μβ. K int + K bool) in K true : ?";
    crate::common::gavel(&["derive", "exists", goal]).exits(0);
    run("datatype t = K of int | K of bool").exits(1).says("declared twice");
}
