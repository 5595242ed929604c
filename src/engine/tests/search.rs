use super::{check, load, parse};
use crate::engine::{Budget, Session, read_state, step};

#[test]
fn binders_are_renamed_only_where_they_clash() {
    check(
        "extends stlc",
        &[
            ("⊢ λx:Bool. x : ?", "· ⊢ λx:Bool. x : Bool → Bool"),
            (
                "⊢ λx:Bool. λx:Bool → Bool. x true : ?",
                "· ⊢ λx:Bool. λx:Bool → Bool. x true : Bool → (Bool → Bool) → Bool",
            ),
            ("⊢ λx:?. x true : ? → Bool", "· ⊢ λx:Bool → Bool. x true : (Bool → Bool) → Bool"),
            ("⊢ λx:?. x x : ?", "no"),
            ("⊢ true true : ?", "no"),
            (
                "(if true then false else true) true ⟶ ?",
                "(if true then false else true) true ⟶ false true",
            ),
            ("⊢ ? : Bool", "· ⊢ true : Bool"),
        ],
    );
}

const PAIRS: &str = "·, T : (*) → *, U : () → *, Unit : ∀. 1 → (1)T, \
    Pair : ∀α, β. (α)T * (β)T → (α * β)T";

#[test]
fn clauses_are_typed_under_their_equations() {
    let typed = |term: &str, ty: &str| format!("{}; ·; · ⊢ {term} : {ty}", PAIRS);
    let program = load("extends gmu");
    let mut engine = Session::new(&program);
    let mut derives = |text: String| {
        let goal = parse(&mut engine, &text);
        engine.derive(goal, Budget::GOAL).unwrap().into_result().unwrap().is_some()
    };
    let default = "fix f:∀α. (α)T → α. Λα. λx:(α)T. case x return α of \
        (Unit[](y) ⇒ y | Pair[α1, α2](⟨y, z⟩) ⇒ ⟨f[α1](y), f[α2](z)⟩)";
    assert!(derives(typed(default, "?")));
    assert!(derives(typed(default, "∀β. (β)T → β")));
    assert!(!derives(typed(default, "∀β. (β)T → 1")));
    assert!(!derives(typed(&default.replace("f[α2](z)", "f[α1](y)"), "?")));
    assert!(derives(typed("Λα. λx:α. Λα. λy:α. x", "∀α. α → ∀β. β → α")));
    assert!(!derives(typed("Λα. λx:α. Λα. λy:α. x", "∀α. α → ∀β. β → β")));
}

#[test]
fn a_first_answer_leaves_to_its_caller_what_only_the_caller_knows() {
    let goal = "·; ·; · ⊢ let x = Λα. λy:1. case ⟨⟩ of () in x end : ∀α. 1 → 1";
    let applied = "·; ·; · ⊢ let x = λy:1. case ⟨⟩ of () in fst(x(⟨⟩)) end : 1 → 1";
    check("extends gmu", &[(goal, goal), (applied, applied)]);
}

#[test]
fn under_contradictory_equations_a_pattern_may_be_of_any_datatype() {
    let goal =
        "T : () → *, A : () → *, c : ∀. 1 → ()A; 1 ≡ 1 * 1; x:()T ⊢ case x of (c[](y) ⇒ y) : 1";
    check("extends gmu", &[(goal, goal)]);
}

#[test]
fn a_first_answer_is_not_kept_if_a_better_one_was_out_of_reach() {
    let rules = "
syntax t ::= A | B | C | D

judgment t1 <: t2

--- ab
A <: B

--- bc
B <: C

t1 <: t2
t2 <: t3
--- trans
t1 <: t3

judgment t has top t'  @out t'

t <: C
--- reaches
t has top C

--- stays
t has top t

search t has top t'  @first
  | *

judgment t ok

t has top t'
t' ≠ t
--- top
t ok
";
    check(rules, &[("A ok", "A ok"), ("D ok", "no")]);
}

#[test]
fn a_type_that_is_wholly_unknown_is_generalised_on_the_spot() {
    let goal = "· ⊢ let x = fix (λy. y) in (x 1, x true) : int × bool";
    check("extends exists", &[(goal, goal)]);
}

#[test]
fn the_free_names_of_a_known_term_are_searched_to_their_end() {
    let rules = "extends stlc

judgment e mentions another than x

y ∈ fv(e)
y ≠ x
--- another
e mentions another than x
";
    let yes = "x y mentions another than x";
    check(rules, &[(yes, yes), ("x x mentions another than x", "no")]);
}

const ORDER: &str = "
syntax t ::= A | B | C | D | E

judgment t1 <: t2

--- ab
A <: B

t1 <: t2
t2 <: t3
--- trans
t1 <: t3

--- bc
B <: C

--- ca
C <: A

--- cd
C <: D
";

#[test]
fn a_finite_closure_is_searched_to_its_end() {
    check(ORDER, &[("A <: D", "A <: D"), ("B <: B", "B <: B"), ("A <: E", "no"), ("D <: ?", "no")]);
}

#[test]
fn a_diverging_rule_is_named_and_hides_no_other() {
    let rules = "
syntax n ::= Z | S n

judgment n up

S n up
S S n up
--- climb
n up

judgment n ok

n up
--- by-climbing
S n ok

--- directly
S Z ok
";
    let gives_up = "the search reached its step limit, in rule climb";
    check(
        rules,
        &[("Z up", gives_up), ("S Z ok", "S Z ok"), ("S S Z ok", gives_up), ("Z ok", "no")],
    );
}

#[test]
fn arithmetic_runs_backwards_and_overflow_is_no_refutation() {
    let rules = "
integers i, j, k

syntax e ::= i

judgment i plus j is k  @out k

k = i + j
--- plus
i plus j is k
";
    check(
        rules,
        &[
            ("1 plus ? is 5", "1 plus 4 is 5"),
            ("1 plus 1 is 3", "no"),
            ("9223372036854775807 plus 1 is ?", "an integer or a string grew too large"),
        ],
    );
}

/// The first rule always gives the step. The second would look for more, down the whole stack.
const UNWINDING: &str = "
syntax K ::= bottom | push(K) | mark(K)

judgment K ⟶ K'  @out K'  @step

--- Mark
push(K) ⟶ mark(push(K))

K ⟶ K'
--- Pop
push(K) ⟶ K'
";

#[test]
fn a_step_does_no_work_for_the_steps_that_it_does_not_take() {
    let program = load(UNWINDING);
    let work = |depth: usize| {
        let mut engine = Session::new(&program);
        let stack = format!("{}bottom{}", "push(".repeat(depth), ")".repeat(depth));
        let state = read_state(&mut engine, &crate::source::Source::new("stack", stack)).unwrap();
        assert!(step(&mut engine, state, Budget::GOAL).unwrap().derived().is_some());
        engine.work()
    };
    assert_eq!(work(100), work(3));
}
