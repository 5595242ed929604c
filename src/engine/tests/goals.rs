//! Goals for any calculus, true and false, taken from derivations that the generator grows.

use crate::engine::{Budget, Program, Query, Session, StepId, step};
use crate::generate::{Blueprint, Corpus, Generator, Order, Random, Stage, make};
use crate::logic::{Atom, Condition, JudgmentKind, Pattern, Variable};
use crate::term::{OpId, Store, Term};
use crate::theory::{BUNDLED, Theory};
use std::sync::Arc;

/// Every bundled calculus that stands by itself.
pub(super) fn bundled() -> impl Iterator<Item = Arc<Theory>> {
    let names = BUNDLED.iter().map(|entry| entry.0).filter(|name| !name.contains("common/"));
    names.map(|name| Theory::bundled(name).unwrap())
}

/// The goals of a derivation's steps, with unknown outputs. Each comes again with one input taken
/// from another goal, which mostly makes it false.
fn goals_behind(session: &mut Session, root: StepId, random: &mut Random) -> Vec<Term> {
    let theory = session.theory();
    let mut inputs: Vec<(OpId, Vec<Term>)> = Vec::new();
    for step in session.proofs().support(&[root]) {
        let (conclusion, store) = (session.conclusion(step), session.store_mut());
        let (op, mut args) = (store.op(conclusion).unwrap(), store.args(conclusion).to_vec());
        for (arg, _) in args.iter_mut().zip(&theory.judgment(op).outputs).filter(|it| *it.1) {
            *arg = store.meta(store.sort(*arg), "?");
        }
        if matches!(theory.judgment(op).kind, JudgmentKind::Declared | JudgmentKind::Function)
            && !args.is_empty()
        {
            inputs.push((op, args));
        }
    }
    let mut goals = Vec::new();
    for (op, args) in &inputs {
        let alike: Vec<_> = inputs.iter().filter(|other| other.0 == *op).collect();
        let (mut mixed, at) = (args.clone(), random.below(args.len()));
        mixed[at] = random.pick(&alike).unwrap().1[at];
        goals.extend([args, &mixed].map(|args| session.store_mut().apply(*op, args)));
    }
    goals
}

/// The goals behind a derivation, and behind the step that its subject takes.
fn with_reduction(session: &mut Session, root: StepId, random: &mut Random) -> Vec<Term> {
    let (mut goals, judgment) = (goals_behind(session, root, random), session.conclusion(root));
    let (theory, store) = (session.theory(), session.store_mut());
    if let Some((_, state)) = theory.step
        && let [sort] = theory.signature.op(state).args[..]
        && let Some(&term) = store.args(judgment).iter().find(|&&it| store.sort(it) == sort)
    {
        let state = store.apply(state, &[term]);
        if let Some((_, derived)) = step(session, state, Budget(40_000)).unwrap().derived() {
            goals.extend(goals_behind(session, derived.step(), random));
        }
    }
    goals
}

/// About `count` goals, and the store that holds them.
pub(super) fn sample_goals(program: &Program, count: usize) -> (Store, Vec<Term>) {
    let (theory, mut random) = (program.theory(), Random::new(0, 0));
    let (mut store, mut goals) = (theory.new_store(), Vec::new());
    let mut add = |session: &mut Session, root: StepId| {
        let own = with_reduction(session, root, &mut random);
        goals.extend(store.import_all(session.store(), &own));
        goals.len() < count
    };
    match crate::campaign::Campaign::new(theory.clone(), &[]) {
        Ok(campaign) => {
            _ = campaign.generate(0, 1000, |session, derived| add(session, derived.step()))
        }
        Err(_) => grow_each_judgment(program, add),
    }
    (store, goals)
}

/// For a calculus with no property: grows each declared judgment in turn, until `each` has enough.
fn grow_each_judgment(program: &Program, mut each: impl FnMut(&mut Session, StepId) -> bool) {
    let (theory, blueprint) = (program.theory(), Blueprint::new(program));
    let declared =
        theory.judgments.values().filter(|it| it.kind == JudgmentKind::Declared && !it.is_aid);
    let prepare = |op: OpId| {
        let sorts = &theory.signature.op(op).args;
        let variables: Vec<_> =
            sorts.iter().map(|&sort| Variable { name: String::new(), sort }).collect();
        let atom = Condition::Holds(Atom {
            op,
            args: (0..sorts.len() as u32).map(Pattern::Variable).collect(),
        });
        let generator = Query::for_generation(program, &variables, &[], vec![atom], 0);
        (variables, [Stage { generator, checker: None }])
    };
    let orders: Vec<_> = declared.map(|judgment| prepare(judgment.op)).collect();
    let (mut session, mut generator) = (Session::new(program), Generator::new(program, &blueprint));
    for (index, (variables, stages)) in (0..60).zip(orders.iter().cycle()) {
        generator.reseed(0, index);
        let recheck = &stages[0].generator;
        let order = Order {
            variables,
            fixed: None,
            stages,
            recheck,
            subject: None,
            is_algorithmic: false,
            size: 4,
            is_early: true,
        };
        let (solved, _) =
            make(&mut generator, &mut session, &mut Corpus::new(theory.new_store()), None, order);
        if solved.is_some_and(|solved| !each(&mut session, solved[0].1.steps[0])) {
            return;
        }
    }
}
