//! The paper's theorems about TC, on generated terms.

use super::infer::Inference;
use crate::campaign::Campaign;
use crate::engine::Budget;
use crate::engine::{Program, Session};
use crate::generate::Random;
use crate::ml::target::Target;
use crate::source::Source;
use crate::term::{Store, Term, Terms};
use crate::theory::Theory;
use std::sync::Arc;

fn exists() -> Arc<Theory> {
    Theory::bundled("exists").expect("the calculus loads")
}

/// Gives `each` the judgments that are generated from these rules, until it returns false.
fn generate(theory: Arc<Theory>, cases: u64, mut each: impl FnMut(&mut Target, Term) -> bool) {
    let mut campaign = Campaign::new(theory, &["soundness".to_owned()]).expect("the property");
    campaign.starts_small = false;
    let mut target = Target::new(Session::new(&campaign.program));
    let missing = campaign.generate(1, cases, |engine, derived| {
        target.engine.clear();
        let store = target.engine.store_mut();
        let judgment = store.import(engine.store(), derived.judgment(), &mut Default::default());
        each(&mut target, judgment)
    });
    assert_eq!(missing, 0);
}

fn show(target: &Target, term: Term) -> String {
    target.engine.theory().notation.print(target.engine.store(), term)
}

/// What TC infers, as the kernel has checked it.
fn principal_type(target: &mut Target, term: Term) -> Option<Term> {
    let mut inference = Inference::new(target);
    inference.infer(term)?;
    let derived = inference.certify().unwrap_or_else(|why| panic!("{why}: {}", show(target, term)));
    Some(target.engine.store().arg(derived.judgment(), 2))
}

#[test]
fn each_generated_typing_is_an_instance_of_what_tc_infers() {
    let mut openings = 0;
    generate(exists(), 1000, |target, judgment| {
        if let Err(failure) = super::certify(target, judgment) {
            panic!("{}\n{failure:?}", show(target, judgment));
        }
        let (engine, skolem) = (&target.engine, target.engine.theory().rule_named("skolem-some"));
        let mut rules = engine.checked_steps().iter().map(|&step| engine.proofs().get(step).rule);
        openings += usize::from(rules.any(|rule| Some(rule) == skolem));
        true
    });
    assert!(openings > 100, "only {openings} cases open a package that hides a type");
}

#[test]
fn pat_as_printed_types_more_than_tc() {
    let printed = include_str!("../../../examples/errata/exists-pat.rules");
    let printed = Theory::from_text("printed.rules", printed).expect("the rules load");
    let mut is_complete = true;
    generate(printed, 500, |target, judgment| {
        let term = target.engine.store().arg(judgment, 1);
        is_complete = Inference::new(target).infer(term).is_some();
        is_complete
    });
    assert!(!is_complete);
}

fn replace(store: &mut Store, term: Term, [old, new]: [Term; 2]) -> Term {
    let Some(op) = store.op(term).filter(|_| term != old) else {
        return if term == old { new } else { term };
    };
    let args = Terms::from_slice(store.args(term));
    let args: Terms = args.iter().map(|&arg| replace(store, arg, [old, new])).collect();
    store.apply(op, &args)
}

#[test]
fn tc_and_the_search_agree_on_which_edited_terms_have_a_type() {
    let (mut random, mut verdicts) = (Random::new(1, 0), [0; 2]);
    generate(exists(), 600, |target, judgment| {
        let store = target.engine.store_mut();
        let (context, term) = (store.arg(judgment, 0), store.arg(judgment, 1));
        let mut parts = store.subterms(term);
        parts.retain(|&part| store.sort(part) == store.sort(term));
        let edit = [(); 2].map(|()| parts[random.below(parts.len())]);
        let term = replace(store, term, edit);
        let unknown = store.meta(store.sort(store.arg(judgment, 2)), "?");
        let goal = target.make("judgment", "_⊢_:_", &[context, term, unknown]);
        let has_type = principal_type(target, term).is_some();
        if let Ok(found) = target.engine.derive(goal, Budget::GOAL).unwrap().into_result() {
            assert_eq!(found.is_some(), has_type, "{}", show(target, term));
            verdicts[usize::from(has_type)] += 1;
        }
        true
    });
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

/// A closed term of Mini-ML, which may well have no type. `fun x -> ` is its only λ.
fn mini_ml(random: &mut Random, scope: &[&str], depth: usize) -> String {
    let Some(depth) = depth.checked_sub(1) else {
        return (*random.pick(&[scope, scope, &["0", "true"]].concat()).expect("a leaf"))
            .to_owned();
    };
    let name = ["x", "y", "z"][random.below(3)];
    let inner = [scope, &[name]].concat();
    let choice = random.below(9);
    let mut part = |scope| {
        let depth = if random.chance(0.7) { depth } else { 0 };
        mini_ml(random, scope, depth)
    };
    match choice {
        0..3 => format!("(fun {name} -> {})", part(&inner)),
        3..5 => format!("({} {})", part(scope), part(scope)),
        5 => format!("(if {} then {} else {})", part(scope), part(scope), part(scope)),
        6 => format!("(let {name} = {} in {})", part(scope), part(&inner)),
        _ => format!("(let {name} = fun {name} -> {} in {})", part(&inner), part(&inner)),
    }
}

/// Corollary 2, against the rules of ML that the CoPL exercises use.
#[test]
fn a_term_of_mini_ml_has_the_type_that_it_has_in_ml() {
    let ml = Program::new(Theory::bundled("copl/PolyTypingML4").expect("the calculus loads"));
    let (rules, mut verdicts) = (Program::new(exists()), [0; 2]);
    let (mut target, mut ml) = (Target::new(Session::new(&rules)), Session::new(&ml));
    for case in 0..1000 {
        let text = mini_ml(&mut Random::new(1, case), &[], 4);
        let spelt = format!("⊢ {} : ?", text.replace("fun ", "λ").replace(" ->", "."));
        let goal = crate::engine::read_goal(&mut target.engine, &Source::new("term", &spelt))
            .expect("a goal");
        let term = target.engine.store().arg(goal, 1);
        let type_ = principal_type(&mut target, term).map(|type_| show(&target, type_));
        let quoted = type_.as_deref().unwrap_or("?").replace('→', "->");
        let quoted = quoted.replace('α', "'a").replace('β', "'b").replace('γ', "'c");
        let goal = crate::engine::read_goal(
            &mut ml,
            &Source::new("term", format!("|- {text} : {quoted}")),
        );
        // Those rules guess what to generalise, so a few of their searches reach the limit.
        let Ok(found) = ml.derive(goal.expect("a goal"), Budget(200_000)).unwrap().into_result()
        else {
            continue;
        };
        assert_eq!(found.is_some(), type_.is_some(), "{text} : {quoted}");
        verdicts[usize::from(type_.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
    assert!(verdicts[0] + verdicts[1] >= 970, "too many were inconclusive: {verdicts:?}");
}
