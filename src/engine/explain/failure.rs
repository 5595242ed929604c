//! The trace of a failure.

use crate::logic::RuleId;
use crate::term::{Term, recurse};

/// A goal with no derivation.
pub(super) struct Failure {
    pub goal: Term,
    pub cause: Cause,
}

pub(super) enum Cause {
    /// No rule concludes a judgment of this form.
    NoRule,
    /// This judgment, with the same inputs, is derivable instead.
    Derives(Term),
    /// It has this instance, but the rule that needs it cannot use that.
    Unusable(Term),
    /// The rules that got furthest.
    Rules(Vec<Attempt>),
    /// It is one of the goals that it was meant to serve.
    Circular,
    /// It was not looked into.
    Unexplained,
}

/// A rule whose conclusion fits, and the premise at which it stops.
pub(super) struct Attempt {
    pub rule: RuleId,
    pub premise: usize,
    /// How many written premises come before that one.
    pub passed: usize,
    /// What was known of the rule's variables.
    pub values: Vec<Term>,
    /// Why that premise fails, if it is a judgment.
    pub failure: Option<Failure>,
}

impl Failure {
    /// How much an explanation tells: a deep one, or one that ends in a clear mismatch.
    fn insight(&self) -> usize {
        match &self.cause {
            Cause::Derives(_) | Cause::Unusable(_) => 2,
            Cause::Rules(attempts) => attempts.first().map_or(0, Attempt::insight),
            Cause::NoRule | Cause::Circular | Cause::Unexplained => 0,
        }
    }
}

impl Attempt {
    pub fn is_circular(&self) -> bool {
        matches!(self.failure, Some(Failure { cause: Cause::Circular, .. }))
    }

    pub fn insight(&self) -> usize {
        1 + self.passed + self.failure.as_ref().map_or(0, |failure| recurse(|| failure.insight()))
    }
}
