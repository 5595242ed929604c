//! The notation of papers. `tests/manual` runs the examples of its page too.

use crate::common::Folder;
use crate::meaning::{check, derive};

/// Asserts which goals are derivable.
#[track_caller]
fn decides(rules: &str, derivable: &[&str], others: &[&str]) {
    let folder = Folder::with("a.rules", rules);
    for goal in derivable {
        assert_eq!(
            folder.gavel(&["derive", "a.rules", goal, "--out", "a.deriv"]).exits(0).stderr,
            ""
        );
        folder.gavel(&["check", "a.rules", "a.deriv"]).exits(0);
    }
    for goal in others {
        folder.gavel(&["derive", "a.rules", goal]).exits(1);
    }
}

#[track_caller]
fn refuses(rules: &str, message: &str) {
    Folder::with("a.rules", rules).gavel(&["rules", "a.rules"]).exits(2).says(message);
}

const ANY: &str = "\n\njudgment T ok\n\n--- Any\n_T ok\n";

#[test]
fn dots_take_any_separator() {
    for (syntax, term) in [
        ("syntax φ ::= X | ¬X\nsyntax T ::= φ1 ∧ … ∧ φn", "a ∧ ¬b ∧ c"),
        ("syntax T ::= X | all X1, …, Xn. T", "all A, B. A"),
        ("syntax T ::= X | (T1 * ... * Tn)", "(a * (b * c) * d)"),
        ("syntax T ::= X | [X1 .. Xn]", "[a b c]"),
        ("syntax T ::= X | case {X1 ⇒ T1 | … | Xn ⇒ Tn} | top", "case {a ⇒ b | c ⇒ top}"),
        ("syntax T ::= X | <X1, X2, …, Xn>", "<a>"),
        ("syntax T ::= X | {X⃗ : T⃗}", "{a : b, c : {}}"),
    ] {
        decides(&format!("names X\n{syntax}{ANY}"), &[&format!("{term} ok")], &[]);
    }
}

const CALLS: &str = "names x\nintegers i\nsyntax τ ::= Int | (τ1, …, τn) → τ\n\
    syntax e ::=\n | x\n | i\n | fn(x1:τ1, …, xn:τn) e  @bind x1, …, xn in e\n | e(e⃗)  @left 9\n\
    syntax v ⊂ e ::= i | fn(x⃗:τ⃗) e\ncontext E ⊂ e ::= □ | E(e⃗) | v(v1, …, vm, E, e1, …, en)\n\
    map Γ ::= x:τ\n\njudgment e ⟶ e'  @out e'  @step\n\n\
    --- Beta\nE[(fn(x1:τ1, …, xn:τn) e)(v1, …, vn)] ⟶ E[e[x1 ↦ v1, …, xn ↦ vn]]\n\n\
    judgment Γ ⊢ e : τ  @out τ\n\n--- Int\nΓ ⊢ i : Int\n\n--- Var\nΓ ⊢ x : Γ(x)\n\n\
    Γ, x⃗:τ⃗ ⊢ e : τ\n--- Fn\nΓ ⊢ fn(x⃗:τ⃗) e : (τ⃗) → τ\n\n";

#[test]
fn a_premise_for_each_element_may_be_written_in_five_ways() {
    for premise in [
        "Γ ⊢ e⃗ : τ⃗",
        "Γ ⊢ ei : τi",
        "∀i ∈ 1..n. Γ ⊢ eᵢ : τᵢ",
        "Γ ⊢ e1 : τ1  …  Γ ⊢ en : τn",
        "Γ ⊢ e' : τ'  @each e' ∈ e⃗, τ' ∈ τ⃗",
    ] {
        let rules = format!("{CALLS}Γ ⊢ e : (τ⃗) → τ\n{premise}\n--- Call\nΓ ⊢ e(e⃗) : τ\n");
        let good = "⊢ (fn(a:Int, f:() → Int) f())(1, fn() 2) : Int";
        decides(&rules, &[good], &["⊢ (fn(a:Int) a)(1, 2) : ?", "⊢ (fn(a:Int) a)(fn() 2) : ?"]);
    }
}

#[test]
fn a_context_has_a_sequence_of_values_before_its_hole() {
    let run = Folder::with("a.rules", CALLS).gavel(&[
        "eval",
        "a.rules",
        "(fn(a:Int, b:Int) b)(1, (fn() 2)())",
    ]);
    assert_eq!(run.exits(0).last_line(), "2");
}

#[test]
fn dots_that_end_in_one_letter_are_equally_long() {
    let rules = |last| {
        format!("{CALLS}judgment e fits τ\n\n--- Fits\ne(e1, …, en) fits (τ1, …, {last}) → τ\n")
    };
    let (even, uneven) = ("f(1) fits (Int) → Int", "f(1, 2) fits (Int) → Int");
    decides(&rules("τn"), &[even], &[uneven]);
    decides(&rules("τm"), &[even, uneven], &[]);
}

#[test]
fn an_index_is_picked_by_a_range_and_names_stand_for_terms() {
    let rules = format!(
        "{CALLS}judgment e has Int\n\nj ∈ 1..n\n⊢ ej : Int\n--- Has\ne(e1, …, en) has Int\n\n\
         judgment e expands e'  @out e'\n\n--- Eta\nfn(x⃗:τ⃗) e expands fn(x⃗:τ⃗) e(x⃗)\n"
    );
    decides(
        &rules,
        &["f(a, 1, b) has Int", "fn(a:Int) f expands fn(a:Int) f(a)"],
        &["f(a, b) has Int"],
    );
}

#[test]
fn each_takes_patterns() {
    let rules = "names l\nsyntax T ::= Unit | {R⃗}\nsyntax R ::= l:T\nsyntax R⃗ ::= R1, …, Rn\n\
        syntax t ::= unit | {d⃗}\nsyntax d ::= l = t\nsyntax d⃗ ::= d1, …, dn\njudgment ⊢ t : T  @out T\n\n\
        --- T-Unit\n⊢ unit : Unit\n\n⊢ t : T  @each l = t ∈ d⃗, l:T ∈ R⃗\n--- T-Rcd\n⊢ {d⃗} : {R⃗}\n";
    decides(rules, &["⊢ {a = unit, b = {}} : {a:Unit, b:{}}"], &["⊢ {a = unit} : {b:Unit}"]);
}

#[test]
fn misused_dots_and_indices_are_told_what_to_write() {
    let rule =
        |above: &str, below: &str| format!("{CALLS}judgment e ok\n\n{above}\n--- Ok\n{below} ok\n");
    refuses(&rule("e1 ok", "e(e1, …, en)"), "`e1` also stands alone");
    refuses(&rule("ei ≠ ej", "e(e⃗)"), "two indices at once");
    refuses(&rule("e ok", "e(e1, …, vn)"), "dots stand between a first item and a last");
    refuses(&rule("e ok", "e⃗"), "`e⃗` is a sequence, but one term is needed");
    refuses(&rule("e(e1, …, em) ok", "e(e1, …, en)"), "another length");
}

#[test]
fn maps_and_sets_have_their_operations() {
    let rules = |sorts: &str, premise: &str| {
        let both = sorts.replace("A", "A1")
            + " ; "
            + &sorts.replace("A", "A2")
            + " ; "
            + &sorts.replace("A", "A3");
        format!(
            "names x\nintegers i\nmap MA ::= x ↦ i\nset SA ::= x\n\njudgment {both}\n\n{premise}\n--- R\n{both}\n"
        )
    };
    for (sort, premise, holds, fails) in [
        ("SA", "SA3 = SA1 ∪ SA2", "a, b ; b, c ; c, a, b", "a ; b ; a"),
        ("SA", "SA3 = SA1 ⊎ SA2", "a ; b ; b, a", "a ; a ; a"),
        ("SA", "SA3 = SA1 ∖ SA2", "a, b ; b, c ; a", "a, b ; b ; a, b"),
        ("SA", "SA3 = SA1 ∩ SA2", "a, b ; b, c ; b", "a ; b ; a"),
        ("SA", "SA1 ⊆ SA2", "b, a ; a, b, c ; ∅", "a, d ; a ; ∅"),
        ("SA", "SA1 ≠ SA2", "a ; a, b ; ∅", "a, b ; b, a ; ∅"),
        ("SA", "SA1 = SA2, x      x ∈ SA3", "a, b ; b ; a", "a, b ; b ; b"),
        ("MA", "MA3 = MA1 ∪ MA2", "a ↦ 1, b ↦ 2 ; a ↦ 3 ; a ↦ 3, b ↦ 2", "a ↦ 1 ; a ↦ 3 ; a ↦ 1"),
        ("MA", "MA1 ⊇ MA2", "a ↦ 1, b ↦ 2 ; b ↦ 7, b ↦ 2 ; ·", "a ↦ 1, a ↦ 2 ; a ↦ 1 ; ·"),
        ("MA", "dom(MA1) = dom(MA2)", "a ↦ 1, b ↦ 2 ; b ↦ 0, a ↦ 0 ; ·", "a ↦ 1 ; b ↦ 1 ; ·"),
        (
            "MA",
            "MA2 = x ↦ i      MA3 = MA1[x ↦ i]",
            "a ↦ 1, b ↦ 2 ; a ↦ 3 ; a ↦ 3, b ↦ 2",
            "a ↦ 1 ; b ↦ 3 ; b ↦ 3",
        ),
        ("MA", "MA2 = x ↦ i      x ↦ i ∉ MA1", "a ↦ 1, a ↦ 2 ; a ↦ 1 ; ·", "a ↦ 1 ; a ↦ 1 ; ·"),
        ("MA", "distinct MA1", "a ↦ 1, b ↦ 1 ; · ; ·", "a ↦ 1, a ↦ 2 ; · ; ·"),
    ] {
        let folder = Folder::with("a.rules", rules(sort, premise));
        folder.gavel(&["derive", "a.rules", holds]).exits(0);
        folder.gavel(&["derive", "a.rules", fails]).exits(1);
    }
}

const NUMBERS: &str = "syntax n ::= z | s n\n\njudgment n1 plus n2 is n3  @out n3\n\n--- P-Z\nz plus n is n\n\n\
                       n1 plus n2 is n3\n--- P-S\ns n1 plus n2 is s n3\n\n";

#[test]
fn a_negative_premise_holds_just_when_the_premise_fails() {
    for premise in ["n1 plus n2 is n3", "n1 plus _n is n3", "n1 plus n1 is s _n", "n1 twice n2"] {
        let rules = format!(
            "{NUMBERS}judgment n1 twice n2\n\nn1 plus n1 is n\nn plus z is n2\n--- Twice\nn1 twice n2\n\n\
             judgment yes n1 n2 n3\n\n{premise}\n--- Yes\nyes n1 n2 n3\n\n\
             judgment no n1 n2 n3\n\nnot {premise}\n--- No\nno n1 n2 n3\n\n\
             judgment n small\n\nn ≠ s s s s _n\n--- Small\nn small\n\n\
             n1 small      n2 small      n3 small\n=== either\nyes n1 n2 n3\nor no n1 n2 n3\n\n\
             n1 small      n2 small      n3 small      yes n1 n2 n3\n=== not-both\nnot no n1 n2 n3\n"
        );
        let folder = Folder::with("a.rules", rules);
        for number in 0..27 {
            let [a, b, c] = [1, 3, 9].map(|unit| format!("({}z)", "s ".repeat(number / unit % 3)));
            let [yes, no] = ["yes", "no"].map(|it| {
                folder.gavel(&["derive", "a.rules", &format!("{it} {a} {b} {c}")]).status
            });
            assert!(
                [[0, 1], [1, 0]].contains(&[yes, no]),
                "{premise}: {a} {b} {c} gave {yes}, {no}"
            );
        }
    }
}

#[test]
fn typing_can_be_denied_under_binders() {
    let rules = "extends stlc\n\njudgment e wrong\n\nnot · ⊢ e : τ\n--- Wrong\ne wrong\n";
    let wrong = ["λx:Bool. x x wrong", "λx:Bool → Bool. λx:Bool. x true wrong", "y wrong"];
    decides(
        rules,
        &wrong,
        &["λx:Bool. λx:Bool → Bool. x true wrong", "if true then false else true wrong"],
    );
}

#[test]
fn a_denial_that_cannot_be_certified_says_why() {
    let with = |rules: &str| {
        format!(
            "extends stlc\n\njudgment e ok\njudgment e bad\n\nnot e ok\n--- Bad\ne bad\n\n{rules}"
        )
    };
    refuses(&with("e bad\n--- Ok\ne ok\n"), "depends on the judgment that this rule concludes");
    refuses(&with("e ok\n--- Ok\ne ok\n"), "again and again");
    refuses(&with("e ≠ e1 e2\ne1 ⟶ e2\n--- Ok\ne ok\n"), "every value");
    refuses(&with("x ∈ fv(e2)\n--- Ok\n(λx:τ. e) e2 ok\n"), "opens a binder");
}

#[test]
fn arithmetic_stands_wherever_a_term_may() {
    let rules =
        "integers i, j\n\njudgment i squared j\n\ni ≥ 0      10 > i\n--- Sq\ni squared i * i + 0\n";
    decides(rules, &["7 squared 49"], &["7 squared 48", "-1 squared 1", "10 squared 100"]);
}

#[test]
fn a_goal_may_have_calls_and_arithmetic() {
    let rules = "integers i\n\nfunction half(i) = i'\n  half(i) = i / 2  @if 0 = i % 2\n\n\
                 judgment i next i'  @out i'\n\n--- Next\ni next i + 1\n";
    derive(rules, "half(3 * 4) + 1 next ?").exits(0).says("7 next 8");
    derive(rules, "half(3) next ?").exits(2).says("`half(3)` has no value");
    derive(rules, "? + 1 next 3").exits(2).says("has an unknown in it");
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    let rules = "syntax b ::= yes | no\nsyntax s ::=\n | skip\n | if b then s  @right 1\n | if b then s1 else s2  @right 2\n\n\
                 judgment s short\n\n--- Short\nif b then s short\n";
    decides(
        rules,
        &["if yes then if no then skip else skip short"],
        &["if yes then (if no then skip) else skip short"],
    );
}

#[test]
fn rules_may_be_typed_and_pasted_as_papers_set_them() {
    for bar in ["———", "–––", "−−−", "━━━", "___"] {
        let rules = format!(
            "extends stlc\n\nΓ ⊢ e1 : τ1 → τ2      Γ ⊢ e2 : τ1\n{bar} T-App\nΓ ⊢ e1 e2 : τ2\n\n{bar} T-True\n⋅ ⊢ true ∶ Bool\n"
        );
        decides(&rules, &["⊢ (λx:Bool. x) true : Bool"], &["⊢ λx:Bool. true : ?"]);
    }
}

#[test]
fn mutants_edit_indexed_premises_that_stand_side_by_side() {
    let rules = format!(
        "{CALLS}Γ ⊢ e : (τ⃗) → τ      Γ ⊢ ei : τi\n--- Call\nΓ ⊢ e(e⃗) : τ\n\n\
         ⊢ e : τ      e ⟶ e'\n=== preservation\n⊢ e' : τ\n"
    );
    let run = Folder::with("a.rules", rules)
        .gavel(&["mutate", "a.rules", "--rule", "Call", "--cases", "5"]);
    assert!(!run.stdout.contains("unloadable "), "{run}");
    run.says("Call without `Γ ⊢ ei : τi`").says("Call without `Γ ⊢ e : (τ⃗) → τ`");
}

#[test]
fn a_spelling_may_come_before_its_sort() {
    let rules = format!(
        "syntax T ::=\n | z\n | box b (T)  @also box (T) where b = on\n\nsyntax b ::= on | off{ANY}"
    );
    derive(&rules, "box (z) ok").exits(0).says("box on (z)");
}

#[test]
fn a_rule_that_is_left_out_on_purpose_has_the_authors_message() {
    let rules = "extends stlc\nremove T-True, T-Sub  @because \"do without it\"\n";
    check(rules, "⊢ true : Bool by T-True {}").exits(1).says("do without it");
    check(rules, "⊢ true : Bool by T-Sub {}").exits(1).says("do without it");
}
