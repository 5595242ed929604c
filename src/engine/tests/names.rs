//! A verdict does not depend on how bound names are spelt, or on which name is taken for a fresh one.

use super::goals::{bundled, sample_goals};
use super::{check, load, parse};
use crate::engine::{Budget, Completeness, Outcome, Program, Session, explain};
use crate::generate::Random;
use crate::term::{Store, Term, Terms};

/// An α-equivalent term whose binders take, where they can, names from `pool`.
fn respelt(store: &mut Store, term: Term, pool: &[Term], random: &mut Random) -> Term {
    let Some(op) = store.op(term) else { return term };
    let mut args = Terms::from_slice(store.args(term));
    args.iter_mut().for_each(|arg| *arg = respelt(store, *arg, pool, random));
    let term = store.apply(op, &args);
    for (index, binder) in store.signature().op(op).binders.clone().iter().enumerate() {
        for old in store.declared(args[binder.arg]) {
            let alike: Vec<Term> =
                pool.iter().copied().filter(|&it| store.sort(it) == store.sort(old)).collect();
            let (mut renamed, new) = (args.clone(), *random.pick(&alike).unwrap_or(&old));
            store.rebind(op, &mut renamed, index, &[(old, new)]);
            let candidate = store.apply(op, &renamed);
            if store.alpha_equal(candidate, term) {
                args = renamed;
            }
        }
    }
    store.apply(op, &args)
}

#[test]
fn respelling_bound_names_changes_no_verdict() {
    let (mut random, mut compared) = (Random::new(0, 0), [0, 0]);
    for theory in bundled().filter(|it| it.signature.ops.iter().any(|op| !op.binders.is_empty())) {
        let program = Program::new(theory.clone());
        let (mut session, (mut store, goals)) =
            (Session::new(&program), sample_goals(&program, 1200));
        for goal in goals {
            let mut pool = store.subterms(goal);
            pool.retain(|&part| store.is_name(part));
            let other = respelt(&mut store, goal, &pool, &mut random);
            if other == goal {
                continue;
            }
            let verdicts = [goal, other].map(|goal| {
                session.clear();
                let goal = session.store_mut().import_all(&store, &[goal])[0];
                session.derive(goal, Budget(40_000)).unwrap().into_result().map(|it| it.is_some())
            });
            if let [Ok(first), Ok(second)] = verdicts {
                let [goal, other] = [goal, other].map(|it| theory.notation.print(&store, it));
                assert_eq!(first, second, "{}:\n{goal}\n{other}", theory.name);
                compared[usize::from(first)] += 1;
            }
        }
    }
    assert!(compared[0] > 100 && compared[1] > 1000, "{compared:?}");
}

const BODIES: &str = "
names x, y

syntax e ::=
  | x
  | λx. e    @bind x in e
  | e1 e2    @left 9

judgment e has body e'   @out e'

--- body
λx. e has body e

judgment e binds x

--- binds
λx. e binds x

judgment e may give y

e has body e'
e' = y y
--- give
e may give y
";

#[test]
fn a_bound_name_that_escapes_may_be_any_name() {
    let yes = ["λx. x has body y", "λx. x binds y", "λx. x x may give y", "λx. x y has body z y"];
    check(BODIES, &yes.map(|goal| (goal, goal)));
    let no = ["λx. x y has body y y", "λx. y binds y", "λx. x y may give y"];
    check(BODIES, &no.map(|goal| (goal, "no")));
}

#[test]
fn so_may_the_names_of_a_pattern() {
    let rules = "
names x, y
syntax p ::=
  | x          @declares x
  | ⟨p1, p2⟩   @declares p1 p2
syntax e ::=
  | x
  | e1 e2      @left 9
  | λp. e      @bind p in e

judgment e has body e'

--- body
λp. e has body e
";
    let yes = "λ⟨x, y⟩. x y has body y z";
    check(rules, &[(yes, yes), ("λ⟨x, y⟩. x y has body z z", "no")]);
    // Here only a premise shows which pattern is meant.
    let rules = format!(
        "{rules}\njudgment e opens to e'\n\ne = λp. e1\ne1 = e'\n--- opens\ne opens to e'\n"
    );
    let yes = "λ⟨x, y⟩. x y opens to y z";
    check(&rules, &[(yes, yes), ("λ⟨x, y⟩. x y opens to z z", "no")]);
}

#[test]
fn a_rule_that_moves_a_binder_captures_only_if_it_must() {
    let rules = "extends stlc

syntax e +=
  | let x = e1 in e2   @bind x in e2

--- R-Float
(let x = e1 in e2) e3 ↪ let x = e1 in (e2 e3)
";
    let apart = "(let x = true in x) x ↪ let z = true in z x";
    check(
        rules,
        &[
            (apart, apart),
            ("(let x = true in x) x ↪ ?", "(let x = true in x) x ↪ let y = true in y x"),
        ],
    );
}

#[test]
fn a_fresh_name_is_a_choice() {
    let rules = "
names x
syntax μ ::= · | μ, x

judgment μ gives x   @out x

x ∉ fv(μ)
--- New
μ gives x

judgment μ has two

μ gives x1
μ gives x2
x1 ≠ x2
--- Two
μ has two

judgment μ may give x

μ gives x1
μ, x1 gives x2
x2 = x
--- Later
μ may give x
";
    let yes = ["· has two", "a may give b"];
    check(rules, &[(yes[0], yes[0]), (yes[1], yes[1]), ("a may give a", "no")]);
}

#[test]
fn an_unknown_under_a_binder_may_hold_a_name_spelt_like_it() {
    let rules = "
names α, β
syntax τ ::=
  | α
  | Unit
  | ∀α. τ      @bind α in τ
syntax e ::=
  | fail
  | Λα. e      @bind α in e
  | e [τ]      @left 9

judgment e : τ   @out τ

--- Fail @any τ
fail : τ

e : τ
--- TAbs
Λα. e : ∀α. τ

e : ∀α. τ
--- TApp
e [τ'] : τ[α ↦ τ']
";
    let goal = "(Λβ. fail) [Unit] : β";
    check(rules, &[(goal, goal)]);
}

const AIDED: &str = "
syntax t ::= A | B | C

judgment t gives t'   @out t'

--- ab
A gives B

--- ac
A gives C

judgment t reaches C

t gives t'
t' = C
--- reach
t reaches C
";

#[test]
fn an_aid_that_loses_a_derivation_is_overruled() {
    let yes = [("A reaches C", "A reaches C"), ("B reaches C", "no")];
    check(&format!("{AIDED}\nsearch t gives t'  @first\n  | *\n"), &yes);
    check(&format!("{AIDED}\nsearch t gives t'\n  | ab\n  | ac  @generate\n"), &yes);
}

#[test]
fn a_rule_that_no_aid_cites_is_used() {
    let program = load(&format!("{AIDED}\nsearch t gives t'\n  | ab\n"));
    let mut session = Session::new(&program);
    let goal = parse(&mut session, "A gives ?");
    assert_eq!(session.derive_many(goal, 9, Budget::GOAL).unwrap().len(), 2);
}

#[test]
fn a_failure_that_only_the_aids_show_names_them() {
    let program = load("extends gmu");
    let mut session = Session::new(&program);
    let goal = parse(&mut session, "·; ·; · ⊢ fst(⟨⟩) : ?");
    let outcome = session.derive(goal, Budget(200_000)).unwrap();
    assert!(
        matches!(outcome, Outcome::Exhausted(Completeness::AssumingAids(aids)) if !aids.is_empty())
    );
}

#[test]
fn an_explanation_shows_no_name_that_lowering_made_up() {
    let rules = "
syntax n ::= Z | S n

function pred(n) = n'
  pred(S n) = n

judgment n1 over n2  @out n2

--- one
S Z over Z

judgment n ok

n over S pred(_n)
--- ok
n ok

judgment n loops

S n over n'
n loops
--- again
n loops
";
    let program = load(rules);
    let mut session = Session::new(&program);
    let mut explained = |goal: &str| {
        let goal = parse(&mut session, goal);
        explain(&mut session, goal).lines.join("\n")
    };
    let text = explained("Z ok");
    assert!(text.contains("needs Z over S n") && !text.contains('_'), "{text}");
    assert!(explained("Z loops").ends_with("which needs itself"));
}

#[test]
fn a_failure_with_too_many_names_to_try_says_so() {
    let rules = "
names x
syntax e ::=
  | x
  | e1 e2      @left 9
  | λx. e      @bind x in e

judgment e has body e'   @out e'

--- body
λx. e has body e

judgment e ends in e'

e has body e'
e' ends in e0
--- under
e ends in e0

--- name
x ends in x
";
    let program = load(rules);
    let mut session = Session::new(&program);
    let goal = "λk. λb. λc. λd. λe. λf. λg. λh. k b c d e f g h ends in p q r s t u v w";
    let goal = parse(&mut session, goal);
    let outcome = session.derive(goal, Budget(200_000)).unwrap();
    assert!(matches!(outcome, Outcome::Exhausted(Completeness::AssumingNames)));
}
