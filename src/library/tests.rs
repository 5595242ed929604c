use super::*;
use proptest::strategy::Strategy;
use proptest::test_runner::{Config, TestError, TestRng, TestRunner};
use quickcheck::Arbitrary;
use std::sync::LazyLock;

static GMU: LazyLock<Calculus> = LazyLock::new(|| Calculus::load("gmu").unwrap());
static TYPED: LazyLock<Generator> =
    LazyLock::new(|| GMU.generator("Σ ok\nΣ; ·; · ⊢ e : τ").unwrap());

struct Typed;

impl Judgments for Typed {
    fn generator() -> &'static Generator {
        &TYPED
    }
}

fn runner(cases: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let rng = TestRng::deterministic_rng(config.rng_algorithm);
    TestRunner::new_with_rng(config, rng)
}

fn part(term: &Term, index: usize) -> Term {
    let View::Form(_, parts) = term.view() else { panic!("{term} has no parts") };
    parts[index].clone()
}

/// Whether a closed term is a value or a failed match, told from its form alone.
fn is_finished(term: &Term) -> bool {
    fn fails(term: &Term) -> bool {
        matches!(term.view(), View::Form(form, parts) if form.starts_with("case") || parts.iter().any(fails))
    }
    fn is_value(term: &Term) -> bool {
        let View::Form(form, parts) = term.view() else { return false };
        let mut inner = parts.iter().filter(|part| part.sort() == "e");
        form.contains(['λ', 'Λ'])
            || (form.contains('⟨') || form.contains("[_](_)")) && inner.all(is_value)
    }
    is_value(term) || fails(term)
}

fn steps_soundly(case: &Case) -> bool {
    match GMU.derive(&format!("{} ⟶ ?", case["e"])) {
        Ok(step) => {
            let reduct = part(step.judgment(), 1);
            GMU.derive(&format!("{}; ·; · ⊢ {reduct} : {}", case["Σ"], case["τ"])).is_ok()
        }
        Err(error) => error.kind() == ErrorKind::Rejected && is_finished(&case["e"]),
    }
}

#[test]
fn proptest_finds_gmu_sound() {
    let sound = |case: Case| {
        proptest::prop_assert!(steps_soundly(&case));
        Ok(())
    };
    runner(200).run(&*TYPED, sound).unwrap();
}

#[test]
fn quickcheck_finds_gmu_sound() {
    let sound: fn(Generated<Typed>) -> bool = |case| steps_soundly(&case);
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(10, 0))
        .tests(200)
        .quickcheck(sound);
}

#[test]
fn proptest_shrinks_to_a_small_derivable_case() {
    let stlc = Calculus::load("stlc").unwrap();
    let has_no_if = |case: Case| {
        assert!(stlc.derive(&case.judgment().to_string()).is_ok());
        proptest::prop_assert!(!case["e"].to_string().contains("if"));
        Ok(())
    };
    let generator = stlc.generator("· ⊢ e : τ").unwrap();
    let Err(TestError::Fail(_, case)) = runner(100).run(&generator, has_no_if) else {
        panic!("no `if`")
    };
    assert_eq!(case["e"], stlc.parse("e", "if true then true else true").unwrap());
}

fn closed_terms(size: usize) -> Generator {
    Calculus::load("stlc").unwrap().generator("· ⊢ e : τ").unwrap().size(size)
}

fn has_if(case: &Case) -> bool {
    case["e"].to_string().contains("if")
}

#[test]
fn the_strategy_keeps_proptest_s_contract() {
    let judgments = closed_terms(2).prop_map(|case| case.judgment().clone());
    proptest::strategy::check_strategy_sanity(judgments, None);
}

#[test]
fn a_filtered_strategy_shrinks_within_its_filter() {
    let conditionals = closed_terms(10).prop_filter("no `if`", has_if);
    let fails = |_| Err(proptest::test_runner::TestCaseError::fail("always"));
    let Err(TestError::Fail(_, case)) = runner(1000).run(&conditionals, fails) else { panic!() };
    assert_eq!(case["e"].to_string(), "if true then true else true");
}

#[test]
fn each_part_of_a_tuple_shrinks() {
    let one_lacks_if = |(left, right): (Case, Case)| {
        proptest::prop_assert!(!has_if(&left) || !has_if(&right));
        Ok(())
    };
    let pairs = (closed_terms(20), closed_terms(20));
    let Err(TestError::Fail(_, (left, right))) = runner(1000).run(&pairs, one_lacks_if) else {
        panic!("no `if`")
    };
    for case in [left, right] {
        assert_eq!(case["e"].to_string(), "if true then true else true");
    }
}

#[test]
fn quickcheck_s_size_governs_the_cases() {
    let length = |size| {
        let mut source = quickcheck::Gen::from_size_and_seed(size, 0);
        let cases = (0..60).map(|_| Generated::<Typed>::arbitrary(&mut source));
        cases.map(|case| case["e"].to_string().len()).sum::<usize>()
    };
    let lengths = [1, 100, 500].map(length);
    assert!(lengths.windows(2).all(|pair| 3 * pair[0] < 2 * pair[1]), "{lengths:?}");
}

#[test]
fn quickcheck_shrinks_only_to_derivable_cases() {
    let mut source = quickcheck::Gen::from_size_and_seed(10, 1);
    let cases = (0..3).map(|_| Generated::<Typed>::arbitrary(&mut source));
    let smaller: Vec<_> = cases.flat_map(|case| case.shrink().take(20)).collect();
    assert!(smaller.len() > 10);
    for case in smaller {
        GMU.derive(&case.judgment().to_string()).unwrap();
    }
}

#[test]
fn errors_have_the_kinds_of_exit_statuses() {
    let stlc = Calculus::load("stlc").unwrap();
    assert_eq!(Calculus::load("no-such").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(stlc.parse("z", "true").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(stlc.generator("· ⊢ q : τ").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(stlc.generator("").unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(stlc.check("⊢ true : Bool ?", None).unwrap_err().kind(), ErrorKind::Rejected);
    assert_eq!(stlc.campaign().property("z").run().unwrap_err().kind(), ErrorKind::Invalid);
    let typing = stlc.derive("⊢ λx:Bool. x : ?").unwrap();
    stlc.check(typing.certificate(), Some("⊢ λy:Bool. y : Bool → Bool")).unwrap();
}

#[test]
fn a_campaign_reports_a_planted_fault() {
    let faulty = "extends stlc\n\n--- R-True\nif true then e2 else e3 ↪ true\n";
    let report = Calculus::from_text("faulty.rules", faulty).unwrap().campaign().run().unwrap();
    assert_eq!(report.outcome(), Outcome::Refuted);
    assert_eq!(report.counterexample().unwrap().0, "preservation");
}
