//! The core theory says all that the rule file says, and what is printed reads back as itself.

use crate::common::{Folder, Run, gavel};

pub fn derive(rules: &str, goal: &str) -> Run {
    Folder::with("a.rules", rules).gavel(&["derive", "a.rules", goal])
}

pub fn check(rules: &str, derivation: &str) -> Run {
    let folder = Folder::with("a.rules", rules);
    folder.write("a.deriv", derivation);
    folder.gavel(&["check", "a.rules", "a.deriv"])
}

#[test]
fn two_binders_of_a_conclusion_are_kept_apart() {
    let rules = "extends stlc\n\nsyntax e +=\n  | fun y(x:τ1):τ2. e  @bind y in e  @bind x in e\n\n\
                 Γ, x:τ1, y:τ1 → τ2 ⊢ e : τ2\n--- T-Fun\nΓ ⊢ fun y(x:τ1):τ2. e : τ1 → τ2\n";
    let derivation = |body: &str, x: &str, y: &str| {
        let context = format!("{x}:Bool, {y}:Bool → Bool");
        format!(
            "⊢ fun f(x:Bool):Bool. {body} true : Bool → Bool by T-Fun {{
               {context} ⊢ {y} true : Bool by T-App {{
                 {context} ⊢ {y} : Bool → Bool by T-Var {{}}; {context} ⊢ true : Bool by T-True {{}} }} }}"
        )
    };
    check(rules, &derivation("f", "x", "f")).exits(0);
    check(rules, &derivation("x", "z", "z")).exits(1);
    derive(rules, "⊢ fun x(x:Bool):Bool. x : Bool → Bool").exits(0);
}

#[test]
fn nested_binders_of_an_axiom_are_kept_apart() {
    let rules = "extends stlc\n\njudgment e gives e'  @out e'\n\n\
                 --- Two\n(λx:τ. λy:τ'. e) v v' gives e[x ↦ v][y ↦ v']\n";
    derive(rules, "(λz:Bool. λz:Bool. z) true false gives false").exits(0);
    check(rules, "(λz:Bool. λz:Bool. z) true false gives true by Two {}").exits(1);
}

#[test]
fn nested_binders_of_a_premise_are_kept_apart() {
    let rules = "extends stlc\n\njudgment e gives e'  @out e'\n\ne1 = λx:τ. λy:τ'. e\n\
                 --- Two\ne1 v v' gives e[x ↦ v][y ↦ v']\n";
    derive(rules, "(λz:Bool. λz:Bool. z) true false gives false").exits(0);
    derive(rules, "(λz:Bool. λz:Bool. z) true false gives true").exits(1);
}

#[test]
fn a_subsort_holds_in_a_sequence() {
    let rules = "names X\nsyntax X⃗ ::= X1, …, Xn\nsyntax T ::=\n | X\n | Int\n | ∀X⃗. T  @bind X⃗ in T\n\
                 syntax τ ⊂ T ::= X | Int\nsyntax τ⃗ ::= τ1, …, τn\n\njudgment T1 <: T2\n\n\
                 --- Inst\n∀X⃗. T <: T[X⃗ ↦ τ⃗]\n";
    derive(rules, "∀A. A <: Int").exits(0);
    derive(rules, "∀A. A <: ∀B. B").exits(1);
}

const BOXES: &str = "extends stlc\n\nsyntax e += box(v)\n\njudgment e ok\n\n--- Any\n_e ok\n\n\
                     judgment τ made\n\ne = box(true true)\n--- Made\nτ made\n";

#[test]
fn a_subsort_holds_in_a_production() {
    derive(BOXES, "box(true) ok").exits(0);
    derive(BOXES, "box(true true) ok").exits(1).says("`true true` is not a v");
    derive(BOXES, "Bool made").exits(1);
    check(BOXES, "box(true true) ok by Any {}").exits(2).says("`true true` is not a v");
}

#[test]
fn a_subsort_holds_in_a_shape() {
    let rules =
        |shape| format!("extends stlc\n\njudgment e busy\n\ne ≠ {shape}\n--- Busy\ne busy\n");
    for (shape, unlike, like) in [
        ("_v", "true true", "λx:Bool. x"),
        ("_v _e", "(true true) true", "true (true true)"),
        ("λ_x:_τ. _v", "λx:Bool. x", "λx:Bool. true"),
        ("λ_x:_τ. true", "λx:Bool. false", "λx:Bool. true"),
    ] {
        derive(&rules(shape), &format!("{unlike} busy")).exits(0);
        derive(&rules(shape), &format!("{like} busy")).exits(1);
    }
}

#[test]
fn a_metavariable_is_one_however_its_prime_or_index_is_typed() {
    for (above, below) in [("e'", "e′"), ("e1", "e₁"), ("e''", "e″"), ("e_1", "e1")] {
        let rules = format!(
            "extends stlc\nremove progress\n\n--- R-True\nif true then e2 else e3 ↪ true\n\n\
             · ⊢ e : τ\ne ⟶ {above}\n=== preservation\n· ⊢ {below} : τ\n"
        );
        let run = Folder::with("a.rules", rules).gavel(&["test", "a.rules", "--cases", "2000"]);
        run.exits(1).says("looks like");
    }
}

#[test]
fn brackets_are_no_part_of_a_rules_name() {
    let rules = "syntax e ::= true\n\njudgment e ok\n\n-----[T-True]\ntrue ok\n";
    check(rules, "true ok by T-True {}").exits(0);
    check(rules, "true ok by [T-True] {}").exits(0);
    let replaced = "extends stlc\n\n--- (T-True)\nΓ ⊢ true : Bool → Bool\n";
    derive(replaced, "⊢ true : Bool").exits(1);
}

#[test]
fn a_context_groups_as_its_parent_does() {
    gavel(&["derive", "typecase", "□ int int ⇝ ?"]).exits(0).says("□[int][int]");
}

#[test]
fn a_binder_is_respelt_where_it_would_take_a_name_of_another_sort() {
    let rules = "names x\nnames l\nsyntax e ::=\n | x\n | l\n | new\n | λx. e  @bind x in e\n | e1 e2  @left 9\n\
                 syntax v ⊂ e ::= l | λx. e\ncontext E ⊂ e ::= □ | E e | v E\n\n\
                 judgment e ⟶ e'  @out e'  @step\n\n--- Beta\nE[(λx. e) v] ⟶ E[e[x ↦ v]]\n\n\
                 l ∉ fv(E)\n--- New\nE[new] ⟶ E[l]\n";
    let folder = Folder::with("a.rules", rules);
    folder.gavel(&["eval", "a.rules", "(λr. λl. r) new", "--out", "a.deriv"]).exits(0);
    folder.gavel(&["check", "a.rules", "a.deriv"]).exits(0);
}

#[test]
fn a_name_may_be_spelt_by() {
    let folder = Folder::empty();
    for goal in ["⊢ λby:Bool. by : ?", "by:Bool, f:Bool → Bool ⊢ f by : ?"] {
        folder.gavel(&["derive", "stlc", goal, "--out", "a.deriv"]).exits(0);
        folder.gavel(&["check", "stlc", "a.deriv"]).exits(0);
    }
}
