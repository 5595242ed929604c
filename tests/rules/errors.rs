//! Each test edits `stlc.rules`, and pins the messages.

use crate::common::{Folder, Run, edit};
use insta::assert_snapshot;

const STLC: &str = include_str!("../../rules/stlc.rules");

fn load(text: &str) -> Run {
    Folder::with("faulty.rules", text).gavel(&["rules", "faulty.rules"])
}

#[track_caller]
fn errors(edits: &[(&str, &str)]) -> String {
    let text = edits.iter().fold(STLC.to_owned(), |text, (old, new)| edit(&text, old, new));
    load(&text).exits(2).stderr
}

#[track_caller]
fn errors_after(addition: &str) -> String {
    load(&format!("extends stlc\n\n{addition}")).exits(2).stderr
}

const UNDECLARED: (&str, &str) = ("Γ ⊢ e2 : τ1", "Γ ⊢ e2 : σ1");
const ILL_SORTED: (&str, &str) = ("Γ ⊢ e3 : τ", "Γ ⊢ τ : τ");
const LOOPING: (&str, &str) = ("  | x\n", "  | x\n  | e\n");
const DUPLICATE: (&str, &str) = ("T-False", "T-True");
const UNDETERMINED: (&str, &str) = ("e3 ↪ e2", "e3 ↪ e4");

#[test]
fn undeclared_metavariable() {
    assert_snapshot!(errors(&[UNDECLARED]));
}

#[test]
fn undeclared_metavariable_in_a_production_is_one_error() {
    assert_snapshot!(errors(&[("τ1 → τ2                  @right", "τ1 → σ2  @right")]));
}

#[test]
fn lone_undeclared_letter_is_named_as_the_cause() {
    assert_snapshot!(errors_after(
        "syntax e +=\n  | e as t\n\nΓ ⊢ e : τ\n--- T-As\nΓ ⊢ e as τ : τ\n"
    ));
}

#[test]
fn mistyped_metavariable() {
    assert_snapshot!(errors(&[("Γ ⊢ e1 : Bool", "Γ ⊢ ee1 : Bool"), ("@out e'  @step", "@out e2")]));
}

#[test]
fn input_that_occurs_once_is_a_warning() {
    assert_snapshot!(load(&edit(STLC, "Γ ⊢ e3 : τ", "Γ ⊢ e4 : τ")).exits(0).stderr);
}

#[test]
fn sort_errors() {
    assert_snapshot!(errors(&[
        ILL_SORTED,
        ("Γ ⊢ true : Bool", "Γ ⊢ true : true"),
        ("↪ e[x ↦ v]", "↪ e[x ↦ τ]"),
    ]));
}

#[test]
fn subsort_and_context_with_forms_that_the_parent_lacks() {
    assert_snapshot!(errors_after("syntax v +=\n  | nil\n\ncontext E +=\n  | succ E\n  | E E\n"));
}

#[test]
fn two_parses_are_both_shown() {
    assert_snapshot!(errors_after(
        "syntax e +=\n  | when e1 do e2\n  | when e1 do e2 otherwise e3\n\n\
         --- R-When\nwhen e1 do when e2 do e3 otherwise e4 ↪ e4\n"
    ));
}

#[test]
fn production_that_loops() {
    assert_snapshot!(errors(&[LOOPING]));
}

#[test]
fn productions_that_loop_through_one_another() {
    assert_snapshot!(errors_after("syntax a ::= b | Nil\nsyntax b ::= a\n"));
}

#[test]
fn sort_with_no_finite_term() {
    assert_snapshot!(errors_after("syntax s ::= e :: s\n"));
}

#[test]
fn subsort_with_no_finite_term() {
    assert_snapshot!(errors_after("syntax w ⊂ e ::= w e\n"));
}

#[test]
fn duplicate_names() {
    assert_snapshot!(errors(&[
        DUPLICATE,
        ("= preservation", "= progress"),
        ("names x, y", "names x, y, x\nsyntax τ ::= Unit"),
        ("  | x\n", "  | x\n  | y\n"),
    ]));
}

#[test]
fn output_that_nothing_determines() {
    assert_snapshot!(errors(&[UNDETERMINED]));
}

#[test]
fn properties_for_which_nothing_can_be_generated() {
    assert_snapshot!(errors_after(
        "judgment e halts\njudgment e spins\n\ne spins\n--- Spin\ne spins\n\n\
         e halts\n=== no-rule\ne = e\n\ne spins\n=== no-axiom\ne = e\n\n\
         true ↪ e\n=== no-form\ne = e\n\n· ⊢ e : τ\nτ ≠ τ\n=== never\ne = e\n"
    ));
}

#[test]
fn misshapen_declarations() {
    assert_snapshot!(errors_after(
        "judgmnet e ok\n\n--- Lonely\n\n---\ntrue ↪ true\n\nsyntax τ +=\n  | τ1 * τ2  @lefft 3\n\n\
         remove T-Iff\nalias Lam for T-Lam\n"
    ));
}

#[test]
fn silent_production_with_arguments() {
    load(&edit(STLC, "@bind x in e", "@silent")).exits(2).says("cannot be silent");
}

#[test]
fn file_that_extends_itself() {
    let folder = Folder::with("a.rules", "extends b\n");
    folder.write("b.rules", "extends a\n");
    assert_snapshot!(folder.gavel(&["rules", "a.rules"]).exits(2).stderr);
}

#[test]
fn all_errors_are_reported_in_order() {
    let vacuous = ("= preservation\n", "= preservation\n· ⊢ e' : τ\n\ntrue = false\n=== never\n");
    let all = errors(&[UNDECLARED, ILL_SORTED, LOOPING, DUPLICATE, UNDETERMINED, vacuous]);
    let headlines: Vec<&str> = all.lines().filter(|line| line.starts_with("error")).collect();
    assert_snapshot!(headlines.join("\n"));
}

#[test]
fn limits_hold_from_both_sides() {
    let sorts = |count: usize| -> String {
        let letters = |n: usize| [n / 26, n % 26].map(|digit| char::from(b'a' + digit as u8));
        (0..count).map(|n| format!("syntax s{} ::= Nil\n", String::from_iter(letters(n)))).collect()
    };
    load(&sorts(200)).exits(0);
    load(&sorts(201)).exits(3).says("200 sorts");

    let premises =
        |count: usize| format!("extends stlc\n\n{}--- Many\ne ↪ e\n", "e ⟶ e\n".repeat(count));
    load(&premises(63)).exits(0);
    load(&premises(64)).exits(3).says("63 premises");

    let lines = |count: usize| format!("names x\n{}", "latex x as y\n".repeat(count - 1));
    load(&lines(20_000)).exits(0);
    load(&lines(20_001)).exits(3).says("20000 lines");

    let run =
        load(&format!("names x\n{}", "nonsense\n\n".repeat(600))).says("100 more are not shown");
    assert_eq!(run.stderr.matches("neither a declaration").count(), 500);

    let wide = |count: usize| format!("syntax n ::= Z | node{}\n", " n".repeat(count));
    load(&wide(32)).exits(0);
    load(&wide(33)).exits(3).says("32 arguments");

    let deep = |depth: usize| {
        let numeral = format!("{}Z{}", "S(".repeat(depth), ")".repeat(depth));
        format!("syntax n ::= Z | S(n)\njudgment n ok\n\n--- Deep\n{numeral} ok\n")
    };
    load(&deep(250)).exits(0);
    load(&deep(260)).exits(3);
    load(&deep(100_000)).exits(3).says("1000 symbols");
}
