use crate::campaign::Campaign;
use crate::engine::tests::{check, load};
use crate::engine::{Engine, Random};
use crate::notation::Mode;
use crate::term::{OpId, Store, Term};
use crate::theory::{JudgmentKind, Theory};
use rustc_hash::FxHashMap;

/// The goals of a derivation's steps, with unknown outputs. Each comes again with one input taken
/// from another goal, which mostly makes it false.
fn goals_behind(engine: &mut Engine, judgment: Term, random: &mut Random) -> Vec<Term> {
    let theory = engine.theory();
    let root = engine.derive(judgment).ok().flatten().map(|derived| derived.step);
    let mut inputs: Vec<(OpId, Vec<Term>)> = Vec::new();
    for step in engine.proofs.support(root.as_slice()) {
        let conclusion = engine.proofs.conclusion(theory, &mut engine.store, step);
        let op = engine.store.op(conclusion).unwrap();
        let mut args = engine.store.args(conclusion).to_vec();
        for (arg, _) in args.iter_mut().zip(&theory.judgment(op).outputs).filter(|it| *it.1) {
            *arg = engine.store.meta(engine.store.sort(*arg), "?");
        }
        if matches!(theory.judgment(op).kind, JudgmentKind::Declared | JudgmentKind::Function) {
            inputs.push((op, args));
        }
    }
    let mut goals = Vec::new();
    for (op, args) in &inputs {
        let alike: Vec<_> = inputs.iter().filter(|other| other.0 == *op).collect();
        let (mut mixed, at) = (args.clone(), random.below(args.len()));
        mixed[at] = random.pick(&alike).unwrap().1[at];
        goals.extend([args, &mixed].map(|args| engine.store.apply(*op, args)));
    }
    goals
}

/// All the answers, in `store`, unless there are many or the search gives up.
fn answers(engine: &mut Engine, store: &mut Store, goal: Term) -> Option<Vec<Term>> {
    engine.clear();
    let goal = engine.store.import(store, goal, &mut FxHashMap::default());
    let found = engine.derive_many(goal, 8).ok().filter(|found| found.len() < 8)?;
    let import = |judgment| store.import(&engine.store, judgment, &mut FxHashMap::default());
    Some(found.iter().map(|derived| derived.judgment).map(import).collect())
}

#[test]
fn it_gives_the_answers_that_the_search_gives() {
    let models = [
        include_str!("../../../benches/redex/stlc.rules"),
        include_str!("../../../benches/redex/let-poly.rules"),
    ];
    let bundled = ["extends gmu", "extends exists", "extends typecase", "extends fomega"];
    let mut underivable = 0;
    for rules in bundled.into_iter().chain(models) {
        let campaign = Campaign::new(Theory::from_text("test.rules", rules).unwrap(), &[]).unwrap();
        let theory = campaign.theory();
        let (mut store, mut goals, mut random) = (theory.new_store(), vec![], Random::new(0, 0));
        campaign.generate(0, 200, |engine, derived| {
            let mut own = goals_behind(engine, derived.judgment, &mut random);
            if let Some((_, state)) = theory.step
                && let [sort] = engine.program.op(state).args[..]
                && let Some(&term) = engine
                    .store
                    .args(derived.judgment)
                    .iter()
                    .find(|&&it| engine.store.sort(it) == sort)
            {
                let state = engine.store.apply(state, &[term]);
                let goal = engine.step_goal(state).unwrap();
                own.extend(goals_behind(engine, goal, &mut random));
            }
            let copied = &mut FxHashMap::default();
            goals.extend(own.into_iter().map(|goal| store.import(&engine.store, goal, copied)));
            goals.len() < 2000
        });
        let (mut direct, mut general) = (campaign.engine(), campaign.engine());
        general.only_searches = true;
        let mut derivable = 0;
        for goal in goals {
            let Some(expected) = answers(&mut general, &mut store, goal) else { continue };
            let shown = theory.notation.print(&store, goal);
            let found = answers(&mut direct, &mut store, goal).expect(&shown);
            assert_eq!(found.len(), expected.len(), "{shown}");
            for answer in found {
                assert!(expected.iter().any(|&it| store.alpha_equal(it, answer)), "{shown}");
            }
            *if expected.is_empty() { &mut underivable } else { &mut derivable } += 1;
        }
        assert!(derivable > 500, "{derivable}");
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
        let (mut engine, theory) = (Engine::new(&program), &program.theory);
        let goal = format!("{}A{} ⟶ ?", "g(".repeat(depth), ", B)".repeat(depth));
        let goal =
            theory.notation.parse(&mut engine.store, &goal, theory.judgment_sort, Mode::Goal);
        assert!(engine.derive(goal.unwrap()).unwrap().is_some());
        engine.work()
    };
    assert!(work(1000) < 11 * work(100));
}
