use super::goals::{bundled, sample_goals};
use super::{check, load, parse};
use crate::engine::workspace::Rigour;
use crate::engine::{Budget, Program, Session};
use crate::engine::{read_state, step};
use crate::source::Source;
use crate::term::{Store, Term};
use crate::theory::Theory;

/// All the answers, in `store`, unless there are many or the search gives up.
fn answers(
    session: &mut Session,
    rigour: Rigour,
    store: &mut Store,
    goal: Term,
) -> Option<Vec<Term>> {
    session.clear();
    let (program, search) = (session.program(), session.theory().judgment(store.op(goal)?).search);
    let goal = session.store_mut().import_all(store, &[goal])[0];
    let found = session.solver_with(program, rigour).find(search, goal, 8, Budget(40_000));
    let found = found.ok().filter(|found| found.len() < 8)?;
    let certify = |(judgment, step)| session.certify(step, judgment).unwrap().judgment();
    let judgments: Vec<Term> = found.into_iter().map(certify).collect();
    Some(store.import_all(session.store(), &judgments))
}

#[test]
fn it_gives_the_answers_that_the_search_gives() {
    let models = [
        include_str!("../../../benches/redex/stlc.rules"),
        include_str!("../../../benches/redex/let-poly.rules"),
    ];
    let models = models.map(|rules| Theory::from_text("test.rules", rules).unwrap());
    let mut underivable = 0;
    for theory in bundled().chain(models) {
        let (program, mut derivable) = (Program::new(theory.clone()), 0);
        // With subsumption or transitivity and no aid, most goals have too many answers to compare.
        let is_declarative = ["fj", "fsub", "ml-callcc", "records"].contains(&theory.name.as_str());
        let count = if is_declarative { 150 } else { 1500 };
        let (mut session, (mut store, goals)) =
            (Session::new(&program), sample_goals(&program, count));
        for &goal in &goals {
            let Some(expected) = answers(&mut session, Rigour::SolverOnly, &mut store, goal) else {
                continue;
            };
            let shown = format!("{}: {}", theory.name, theory.notation.print(&store, goal));
            let found = answers(&mut session, Rigour::Quick, &mut store, goal).expect(&shown);
            assert_eq!(found.len(), expected.len(), "{shown}");
            for answer in found {
                assert!(expected.iter().any(|&it| store.alpha_equal(it, answer)), "{shown}");
            }
            *if expected.is_empty() { &mut underivable } else { &mut derivable } += 1;
        }
        let least = match (is_declarative, theory.properties.is_empty()) {
            (true, _) => 0,
            (_, true) => 10,
            _ => 500,
        };
        assert!(derivable > least, "{}: {derivable}", theory.name);
    }
    assert!(underivable > 300, "{underivable}");
}

const NUMBERS: &str = "
syntax n ::= Z | S n

function twice(n) = n'
  twice(Z) = Z
  twice(S n) = S S twice(n)

judgment n' below n  @out n'

--- previous
n below S n

n' below n
--- earlier
n' below S n

judgment n has n'  @out n'

--- anything @any n'
n has n'

judgment n even

--- zero
Z even

n even
--- next
S S n even

judgment n passes

n' below twice(twice(twice(twice(twice(twice(twice(twice(twice(twice(n))))))))))
n' = S Z
--- many-and-deep
n passes

judgment n guesses

n has n'
n' = S n
--- unknown-output
n guesses
";

#[test]
fn the_search_takes_over_where_it_gives_up() {
    let cases = [("S Z passes", "S Z passes"), ("Z passes", "no"), ("S Z guesses", "S Z guesses")];
    check(NUMBERS, &cases);
}

const CONTEXTS: &str = "
syntax e ::= A | B | f(e) | g(e1, e2)

context E ⊂ e ::= □ | f(F) | g(E, e)

context F ⊂ e ::= f(E) | g(e, F)

judgment e ⟶ e'  @out e'  @step

--- step
E[A] ⟶ E[B]
";

#[test]
fn contexts_may_hold_each_other() {
    let cases = [
        ("g(B, A) ⟶ ?", "no"),
        ("f(g(B, f(A))) ⟶ ?", "f(g(B, f(A))) ⟶ f(g(B, f(B)))"),
        ("f(g(f(A), B)) ⟶ ?", "no"),
    ];
    check(CONTEXTS, &cases);
}

#[test]
fn the_work_of_a_step_is_linear_in_its_depth() {
    let program = load(CONTEXTS);
    let work = |depth: usize| {
        let mut engine = Session::new(&program);
        let goal =
            parse(&mut engine, &format!("{}A{} ⟶ ?", "g(".repeat(depth), ", B)".repeat(depth)));
        assert!(engine.derive(goal, Budget::GOAL).unwrap().derived().is_some());
        engine.work()
    };
    assert!(work(1000) < 11 * work(100));
}

#[test]
fn a_step_of_a_large_term_does_no_work_for_the_parts_that_it_has_seen() {
    let program = load("extends stlc");
    let work = |depth: usize| {
        let mut session = Session::new(&program);
        let term = format!("{}true{}", "(λx:Bool. x) (".repeat(depth), ")".repeat(depth));
        let mut state = read_state(&mut session, &Source::new("term", term)).unwrap();
        let mut steps = 0;
        while let Some((next, _)) = step(&mut session, state, Budget::GOAL).unwrap().derived() {
            (state, steps) = (next, steps + 1);
        }
        assert_eq!(steps, depth);
        session.work()
    };
    assert!(work(8000) < 2 * work(1000));
}

#[test]
fn the_work_of_typing_is_linear_in_the_depth_of_shadowing() {
    let program = load("extends stlc");
    let work = |depth: usize| {
        let mut session = Session::new(&program);
        let goal = parse(&mut session, &format!("⊢ {}x : ?", "λx:Bool. ".repeat(depth)));
        assert!(session.derive(goal, Budget::GOAL).unwrap().derived().is_some());
        session.work()
    };
    assert!(work(3000) < 5 * work(1000) && work(1000) < 20 * 1000);
}
