//! What a "no" rests on.

use crate::engine::{Completeness, Session};
use crate::refutation::{self, Refutation};
use crate::source::Diagnostic;
use crate::term::Term;
use crate::theory::Theory;
use serde::{Deserialize, Serialize};

/// What backs a "no", from the weakest to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evidence {
    /// A search found nothing, but it relied on something unproved, such as a search aid.
    Assumed,
    /// A complete search of the declared rules found nothing.
    Exhaustive,
    /// The refuter checked a certificate of failure.
    Certified,
}

impl Evidence {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Evidence::Assumed => "assumed",
            Evidence::Exhaustive => "exhaustive",
            Evidence::Certified => "certified",
        }
    }

    /// The evidence in a sentence, which names what it assumes.
    pub(crate) fn describe(self, assumptions: &[String]) -> String {
        let reason = match self {
            Evidence::Assumed => {
                format!("derivations may have been missed by {}", assumptions.join(", or "))
            }
            Evidence::Exhaustive => "a complete search of the rules found nothing".to_owned(),
            Evidence::Certified => "the refuter has checked a certificate of failure".to_owned(),
        };
        format!("{}: {reason}", self.word())
    }

    /// The work to spend on a certificate, if this evidence is required. One that is not needed must
    /// not hold up the answer.
    pub(crate) fn refuter_budget(self) -> u64 {
        if self == Evidence::Certified { 5 * refutation::BUDGET } else { refutation::BUDGET / 5 }
    }

    /// Why a "no" with this evidence does not count, if more is required.
    pub(crate) fn shortfall(self, required: Evidence) -> Option<Diagnostic> {
        let (own, wanted) = (self.word(), required.word());
        let message = format!("inconclusive: the evidence is only {own}, and {wanted} is required");
        (self < required).then(|| Diagnostic::new(message).past_limit())
    }
}

/// The evidence for one failure, with its particulars.
#[derive(Clone, Debug)]
pub(crate) struct Grounds {
    pub evidence: Evidence,
    /// For `assumed`, each thing that it relies on.
    pub assumptions: Vec<String>,
    /// For `certified`, the certificate.
    pub refutation: Option<Refutation>,
}

impl Grounds {
    /// The grounds for a search that ran to its end.
    pub fn of_search(theory: &Theory, completeness: Completeness) -> Grounds {
        let aid = |op| format!("the search aid for `{}`", theory.judgment(op).place.text().trim());
        let assumptions = match completeness {
            Completeness::Exhaustive => return Grounds::exhaustive(),
            Completeness::AssumingAids(judgments) => judgments.into_iter().map(aid).collect(),
            Completeness::AssumingNames => {
                vec!["trying only some spellings of bound and fresh names".to_owned()]
            }
        };
        Grounds { evidence: Evidence::Assumed, assumptions, refutation: None }
    }

    pub fn exhaustive() -> Grounds {
        Grounds { evidence: Evidence::Exhaustive, assumptions: vec![], refutation: None }
    }

    pub fn certified(refutation: Refutation) -> Grounds {
        Grounds { evidence: Evidence::Certified, assumptions: vec![], refutation: Some(refutation) }
    }

    /// The grounds that a certificate gives, if one can be found for this goal.
    pub fn certify(session: &Session, goal: Term, required: Evidence) -> Option<Grounds> {
        let budget = required.refuter_budget();
        refutation::certify_failure(session.theory(), session.store(), goal, budget)
            .map(Grounds::certified)
    }

    pub fn describe(&self) -> String {
        self.evidence.describe(&self.assumptions)
    }

    /// Adds the keys `evidence` and, if there are any, `assumptions`.
    pub fn add_to(&self, json: &mut serde_json::Value) {
        json["evidence"] = self.evidence.word().into();
        if !self.assumptions.is_empty() {
            json["assumptions"] = self.assumptions.clone().into();
        }
    }
}
