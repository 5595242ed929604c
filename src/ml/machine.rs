//! Has the kernel check a program's type, and then each step of its reduction.

use super::Failure;
use crate::engine::{Budget, Derived, Outcome, Session, explain, step};
use crate::source::Diagnostic;
use crate::term::{Store, Term, View};

/// The fuel that the search for a program's typing gets, for each of the program's parts.
const EFFORT_PER_TERM: u64 = 40_000;

/// Keeps a runaway recursion from filling the memory.
const MAX_LIVE_TERMS: usize = 1_000_000;

/// A step that joins strings takes time in proportion to its result, so steps alone bound too little.
const MAX_CHARACTERS: usize = 1 << 30;

/// Derives the claim that a program is well typed.
pub(super) fn certify(engine: &mut Session, claim: Term) -> Result<Derived, Failure> {
    let budget = Budget::GOAL.max(Budget(EFFORT_PER_TERM * engine.store().count() as u64));
    let theory = engine.theory();
    let message = format!("the program's type could not be certified in {}", theory.name);
    let causes = match engine.derive(claim, budget) {
        Ok(Outcome::Derived(derived)) => return Ok(derived),
        Ok(Outcome::Exhausted(_)) => explain(engine, claim).lines,
        Ok(Outcome::Limit(limit)) => vec![limit.describe(theory)],
        Err(refusal) => vec![refusal.describe()],
    };
    Err(Failure::Inconclusive(causes.into_iter().fold(Diagnostic::new(message), Diagnostic::note)))
}

/// Where a reduction ended.
pub(super) struct Reduction {
    pub last: Term,
    /// The state before the last, or the last if no step was taken.
    pub previous: Term,
    pub steps: u64,
    /// Why it did not go on, unless no step applies.
    pub limit: Option<String>,
}

/// Reduces by the calculus's `@step` judgment. All older terms of the engine's store are lost.
pub(super) fn reduce(engine: &mut Session, start: Term, step_limit: u64) -> Reduction {
    let theory = engine.theory();
    let (_, inputs) = theory.step.expect("a calculus that runs programs has a step");
    let mut states = [engine.store_mut().apply(inputs, &[start]); 2];
    let (mut steps, mut characters) = (0, 0);
    let limit = loop {
        let older = engine.store().count();
        match step(engine, states[1], Budget::GOAL) {
            Ok(Outcome::Exhausted(_)) => break None,
            Ok(Outcome::Derived(_)) if steps == step_limit => {
                break Some(format!("the program did not end within {step_limit} steps"));
            }
            Ok(Outcome::Derived((next, _))) => (states, steps) = ([states[1], next], steps + 1),
            Ok(Outcome::Limit(limit)) => break Some(limit.describe(theory)),
            Err(refusal) => break Some(refusal.describe()),
        }
        characters += new_characters(engine.store(), states[1], older);
        if characters > MAX_CHARACTERS {
            break Some(format!(
                "the program built strings of over {MAX_CHARACTERS} characters in all"
            ));
        }
        let before = engine.store().count();
        engine.collect_garbage(&mut states);
        if (MAX_LIVE_TERMS..before).contains(&engine.store().count()) {
            break Some(format!("the program's stack and data have over {MAX_LIVE_TERMS} parts"));
        }
    };
    let [previous, last] = states.map(|state| engine.store().arg(state, 0));
    Reduction { last, previous, steps, limit }
}

/// The length of a string that is newer than the `older` terms, and ends the state, as the result of
/// a step does.
fn new_characters(store: &Store, mut term: Term, older: usize) -> usize {
    while term.index() >= older {
        match store.view(term) {
            View::String(text) => return text.len(),
            View::Apply(_, &[.., last]) => term = last,
            _ => break,
        }
    }
    0
}
