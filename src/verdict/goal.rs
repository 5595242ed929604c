//! The verdict on one judgment.

use super::{Evidence, Grounds, annotations};
use crate::engine::{Budget, Cutoff, Derived, Outcome, Session, explain};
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
            return Decision::refused(why, grounds, required);
        }
        let searched = match engine.derive(goal, budget) {
            Ok(Outcome::Derived(derived)) => return Decision::Derived(derived),
            Ok(Outcome::Exhausted(completeness)) => Ok(Grounds::of_search(theory, completeness)),
            Ok(Outcome::Limit(limit)) => Err(limit),
            Err(refusal) => return Decision::Inconclusive(inconclusive(refusal.describe())),
        };
        // The refuter may close a table even where the search would never end.
        let grounds = match Grounds::certify(engine, goal, required).map_or(searched, Ok) {
            Ok(grounds) => grounds,
            Err(limit) => {
                let help =
                    "write out the unknowns, raise `--effort`, or give the rule file a search aid";
                let advice = (limit.cutoff == Cutoff::Guess)
                    .then(|| annotations::advice(theory, engine.store(), goal));
                let help = advice.flatten().unwrap_or_else(|| help.to_owned());
                return Decision::Inconclusive(inconclusive(limit.describe(theory)).help(help));
            }
        };
        let explanation = explain(engine, goal);
        let mut why = Diagnostic::new(format!("not derivable: {}", explanation.headline));
        why.notes.extend(Some(explanation.lines.join("\n")).filter(|it| !it.is_empty()));
        if grounds.evidence == Evidence::Assumed {
            // An aid that keeps its first answer may have guessed the annotation wrongly.
            why.help = annotations::advice(theory, engine.store(), goal);
        }
        Decision::refused(why.note(grounds.describe()), grounds, required)
    }

    fn refused(why: Diagnostic, grounds: Grounds, required: Evidence) -> Decision {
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
