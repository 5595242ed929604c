//! How a search can end.

use super::budget::Cutoff;
use crate::logic::RuleId;
use crate::term::OpId;
use crate::theory::Theory;

#[derive(Clone, Debug)]
pub(crate) enum Outcome<T> {
    Derived(T),
    /// Every branch failed, and none was cut short.
    Exhausted(Completeness),
    Limit(Limit),
}

/// What an exhausted search shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Completeness {
    /// It tried every use of the declared rules, so there is no derivation.
    Exhaustive,
    /// It tried only what the search aids for these judgments allow.
    AssumingAids(Vec<OpId>),
    /// It took one spelling for each bound or fresh name. The others were too many to try.
    AssumingNames,
}

impl<T> Outcome<T> {
    pub fn derived(self) -> Option<T> {
        match self {
            Outcome::Derived(found) => Some(found),
            _ => None,
        }
    }

    /// For a caller that has no use for the completeness. `None` if the search was exhausted.
    pub fn into_result(self) -> Result<Option<T>, Limit> {
        match self {
            Outcome::Limit(limit) => Err(limit),
            outcome => Ok(outcome.derived()),
        }
    }

    pub(super) fn try_map<U, E>(
        self,
        map: impl FnOnce(T) -> Result<U, E>,
    ) -> Result<Outcome<U>, E> {
        Ok(match self {
            Outcome::Derived(found) => Outcome::Derived(map(found)?),
            Outcome::Exhausted(completeness) => Outcome::Exhausted(completeness),
            Outcome::Limit(limit) => Outcome::Limit(limit),
        })
    }
}

/// Why a search is inconclusive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub cutoff: Cutoff,
    /// The rule that was most in use when the search gave up.
    pub rule: Option<RuleId>,
}

impl Limit {
    pub fn describe(&self, theory: &Theory) -> String {
        let cause = match self.cutoff {
            Cutoff::Depth => "the search reached its depth limit",
            Cutoff::Allowance | Cutoff::Fuel => "the search reached its step limit",
            Cutoff::Guess => "the search had to guess a term that nothing determines",
            Cutoff::Overflow => "an integer or a string grew too large",
        };
        match self.rule {
            Some(rule) => format!("{cause}, in rule {}", theory.rules[rule].name),
            None => cause.to_owned(),
        }
    }
}

/// Why the kernel did not accept a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub message: String,
}

impl Refusal {
    pub fn describe(&self) -> String {
        format!("the kernel refused the derivation that was found: {}", self.message)
    }
}

/// Why a goal was neither derived nor shown to have no derivation.
#[derive(Clone, Debug)]
pub(crate) enum Inconclusive {
    Limit(Limit),
    /// The engine found a derivation that the kernel did not accept.
    Refused(Refusal),
}

impl From<Limit> for Inconclusive {
    fn from(limit: Limit) -> Self {
        Inconclusive::Limit(limit)
    }
}

impl From<Refusal> for Inconclusive {
    fn from(refusal: Refusal) -> Self {
        Inconclusive::Refused(refusal)
    }
}

impl Inconclusive {
    pub fn describe(&self, theory: &Theory) -> String {
        match self {
            Inconclusive::Limit(limit) => limit.describe(theory),
            Inconclusive::Refused(refusal) => refusal.describe(),
        }
    }
}
