//! The verdict on one judgment.

use super::{Evidence, Grounds};
use crate::engine::{Derived, Engine};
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
    pub fn of(engine: &mut Engine, goal: Term, required: Evidence) -> Decision {
        let mut why = match engine.derive_or_explain(goal) {
            Ok(derived) => return Decision::Derived(derived),
            Err(why) if why.is_limit => {
                let help =
                    "write out the unknowns, raise `--effort`, or give the rule file a search aid";
                return Decision::Inconclusive(why.help(help));
            }
            Err(why) => why,
        };
        let grounds = Grounds::of_search(engine.theory(), engine.store.op(goal));
        why.notes.truncate(1);
        let why = why.note(grounds.describe());
        match grounds.evidence.shortfall(required) {
            Some(shortfall) => Decision::Inconclusive(Diagnostic { notes: why.notes, ..shortfall }),
            None => Decision::NotDerivable { why, grounds },
        }
    }

    /// The object for `--json`, without the derivation.
    pub fn to_json(&self, engine: &Engine) -> Result<Value, Diagnostic> {
        let explained = |outcome: &str, why: &Diagnostic| {
            let lines = std::iter::once(&why.message).chain(&why.notes).flat_map(|it| it.lines());
            json!({ "version": 1, "outcome": outcome, "explanation": lines.collect::<Vec<_>>() })
        };
        Ok(match self {
            Decision::Derived(derived) => {
                let judgment = engine.term_text(derived.judgment)?;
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
