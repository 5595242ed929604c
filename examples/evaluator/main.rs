//! Tests a hand-written evaluator against the rules of `stlc`, with proptest and with quickcheck.
//!
//!     cargo run --example evaluator --features proptest,quickcheck
//!
//! The evaluator has a planted bug. Both libraries find it, and shrink it to a small well-typed term.

use gavel::{Calculus, Case, Generated, Generator, Judgments, Term, View};
use proptest::test_runner::{Config, TestError, TestRunner};
use std::process::ExitCode;
use std::sync::LazyLock;

#[derive(Clone)]
enum Value {
    Boolean(bool),
    Closure { parameter: String, body: Term, scope: Scope },
}

type Scope = Vec<(String, Value)>;

/// `None` if the term gets stuck.
fn evaluate(term: &Term, scope: &Scope) -> Option<Value> {
    let View::Form(form, parts) = term.view() else { return None };
    match (form, &parts[..]) {
        ("true", []) => Some(Value::Boolean(true)),
        ("false", []) => Some(Value::Boolean(false)),
        ("if_then_else_", [test, yes, no]) => match evaluate(test, scope)? {
            Value::Boolean(choice) => evaluate(if choice { yes } else { no }, scope),
            Value::Closure { .. } => None,
        },
        ("λ_:_._", [parameter, _, body]) => Some(Value::Closure {
            parameter: parameter.to_string(),
            body: body.clone(),
            scope: scope.clone(),
        }),
        (_, [function, argument]) => {
            let Value::Closure { parameter, body, scope: mut inner } = evaluate(function, scope)?
            else {
                return None;
            };
            // The bug: a closure forgets all but the last variable that it captured.
            inner.drain(..inner.len().saturating_sub(1));
            inner.push((parameter, evaluate(argument, scope)?));
            evaluate(&body, &inner)
        }
        (_, [variable]) => {
            let name = variable.to_string();
            scope.iter().rev().find(|(bound, _)| *bound == name).map(|(_, value)| value.clone())
        }
        _ => None,
    }
}

static STLC: LazyLock<Calculus> = LazyLock::new(|| Calculus::load("stlc").expect("it is bundled"));
static PROGRAMS: LazyLock<Generator> =
    LazyLock::new(|| STLC.generator("· ⊢ e : Bool").expect("this is a judgment of stlc"));

fn agrees_with_the_rules(case: &Case) -> bool {
    let expected = STLC.eval(&case["e"].to_string()).expect("stlc terminates").to_string();
    matches!(evaluate(&case["e"], &vec![]), Some(Value::Boolean(found)) if found.to_string() == expected)
}

fn with_proptest() -> Option<String> {
    let config = Config { cases: 2000, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&*PROGRAMS, |case| {
        proptest::prop_assert!(agrees_with_the_rules(&case));
        Ok(())
    });
    match outcome {
        Err(TestError::Fail(_, case)) => Some(format!("{case:?}")),
        _ => None,
    }
}

struct Programs;

impl Judgments for Programs {
    fn generator() -> &'static Generator {
        &PROGRAMS
    }
}

fn with_quickcheck() -> Option<String> {
    let property: fn(Generated<Programs>) -> bool = |case| agrees_with_the_rules(&case);
    let failure = quickcheck::QuickCheck::new().tests(2000).quicktest(property).err();
    failure.map(|failure| format!("{failure:?}"))
}

fn main() -> ExitCode {
    for (library, found) in [("proptest", with_proptest()), ("quickcheck", with_quickcheck())] {
        let Some(found) = found else {
            println!("{library} missed the bug");
            return ExitCode::FAILURE;
        };
        println!("{library} found: {found}");
    }
    ExitCode::SUCCESS
}
