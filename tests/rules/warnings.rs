//! A rule file that almost surely does not mean what it says loads, with a warning. Its cure has none.

use crate::common::{Folder, edit};

#[track_caller]
fn warns(rules: &str, cause: &str, (old, new): (&str, &str)) {
    let load = |text: &str| Folder::with("a.rules", text).gavel(&["rules", "a.rules"]).exits(0);
    load(rules).says("warning").says(cause);
    assert_eq!(load(&edit(rules, old, new)).stderr, "");
}

#[test]
fn a_metavariable_that_only_a_difference_mentions() {
    let rule = "extends stlc\n\njudgment τ base\n\nτ ≠ τ1 → τ2\n--- Base\nτ base\n";
    warns(rule, "write `_τ1` and `_τ2`", ("τ1 → τ2", "_τ1 → _τ2"));
    let property = "extends stlc\n\n· ⊢ e : τ\n=== never-a-value\ne ≠ v\n";
    warns(property, "write `_v`", ("≠ v", "≠ _v"));
}

#[test]
fn equations_that_overlap() {
    let cause = "give different results";
    let rules = "syntax b ::= yes | no\nsyntax n ::= z | s n\n\n\
                 function iszero(n) = b\n  iszero(z) = yes\n  iszero(_n) = no\n";
    warns(rules, cause, ("= no", "= no  @otherwise"));
    warns(rules, cause, ("= b\n", "= b  @ordered\n"));
    let lookup = "extends stlc\n\nfunction Γ(x) = τ\n  (Γ, x:τ)(x) = τ\n  (Γ, y:τ)(x) = Γ(x)\n";
    warns(lookup, cause, ("= Γ(x)", "= Γ(x)  @if x ≠ y"));
}

#[test]
fn a_let_that_is_a_letrec() {
    let rules = "names x\nsyntax d ::= x = e  @declares x\nsyntax d⃗ ::= d1; …; dn\n\
                 syntax e ::=\n | x\n | let d⃗ in e  @bind d⃗ in e\n";
    warns(rules, "as in a `letrec`", ("@bind d⃗ in e", "@bind d⃗ in d⃗ e"));
    warns(rules, "plain `let`", ("d⃗ in e  @bind d⃗", "x1 = e1; …; xn = en in e  @bind x⃗"));
}

#[test]
fn an_aid_for_premises_that_a_rule_does_not_have() {
    let rules = "extends stlc\n\nsearch Γ ⊢ e : τ\n | T-True { T-Var }\n | * except T-True\n";
    warns(rules, "T-True has no premise left for `T-Var`", (" { T-Var }", ""));
}

#[test]
fn a_metavariable_only_below_the_bar() {
    let rules = "extends stlc\n\ne ⟶ e'\n=== stable\ne[x ↦ true] ⟶ e'[x ↦ true]\n";
    warns(rules, "`x` is only below the bar", ("e ⟶ e'\n", "∀x\ne ⟶ e'\n"));
    warns(rules, "for some x", ("\ne[x", "\n∃x. e[x"));
}

#[test]
fn a_spelling_for_no_token() {
    let rules = "syntax A ::= Unit | [] A\n\nlatex [] as \\square\n";
    warns(rules, "`[]` is no token", ("| [] A", "| \"[]\" A"));
}

#[test]
fn dots_between_items_that_are_not_alike() {
    let rules = "names X\nsyntax T ::= X | all X1, …, Tn. T\n";
    warns(rules, "these dots are a keyword", ("Tn", "Xn"));
}
