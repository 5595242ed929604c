//! The verdict on one judgment.

use super::{Evidence, Grounds};
use crate::engine::{Budget, Derived, Outcome, Session, explain};
use crate::source::Diagnostic;
use crate::term::Term;
use serde_json::{Value, json};

pub(crate) enum Decision {
    Derived(Derived),
    NotDerivable { why: Diagnostic, grounds: Grounds },
    Inconclusive(Diagnostic),
}

impl Decision {
    /// Searches for a derivation. A "no" with less than the `required` evidence is inconclusive.
    pub fn of(engine: &mut Session, goal: Term, budget: Budget, required: Evidence) -> Decision {
        let theory = engine.theory();
        let inconclusive =
            |cause: String| Diagnostic::new(format!("inconclusive: {cause}")).past_limit();
        if let Some(fault) = crate::theory::ill_formed(theory, engine.store_mut(), goal) {
            let why = Diagnostic::new(format!("not derivable: {fault}"));
            let grounds = Grounds::of_search(theory, crate::engine::Completeness::Exhaustive);
            return Decision::NotDerivable { why, grounds };
        }
        let grounds = match engine.derive(goal, budget) {
            Ok(Outcome::Derived(derived)) => return Decision::Derived(derived),
            Ok(Outcome::Exhausted(completeness)) => Grounds::of_search(theory, completeness),
            Ok(Outcome::Limit(limit)) => {
                let help =
                    "write out the unknowns, raise `--effort`, or give the rule file a search aid";
                return Decision::Inconclusive(inconclusive(limit.describe(theory)).help(help));
            }
            Err(refusal) => return Decision::Inconclusive(inconclusive(refusal.describe())),
        };
        let explanation = explain(engine, goal);
        let why = Diagnostic::new(format!("not derivable: {}", explanation.headline));
        let why = why.note(explanation.lines.join("\n")).note(grounds.describe());
        match grounds.evidence.shortfall(required) {
            Some(shortfall) => Decision::Inconclusive(Diagnostic { notes: why.notes, ..shortfall }),
            None => Decision::NotDerivable { why, grounds },
        }
    }

    /// The object for `--json`, without the derivation.
    pub fn to_json(&self, engine: &Session) -> Result<Value, Diagnostic> {
        let explained = |outcome: &str, why: &Diagnostic| {
            let lines = std::iter::once(&why.message).chain(&why.notes).flat_map(|it| it.lines());
            json!({ "version": 1, "outcome": outcome, "explanation": lines.collect::<Vec<_>>() })
        };
        Ok(match self {
            Decision::Derived(derived) => {
                let judgment = engine.term_text(derived.judgment())?;
                json!({ "version": 1, "outcome": "derived", "judgment": judgment })
            }
            Decision::NotDerivable { why, grounds } => {
                let mut json = explained("not derivable", why);
                grounds.add_to(&mut json);
                json
            }
            Decision::Inconclusive(why) => explained("inconclusive", why),
        })
    }
}
