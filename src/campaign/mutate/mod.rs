//! Changes one rule at a time, and sees whether the properties notice.

mod driver;
mod edits;
mod mutant;

pub(crate) use driver::Mutation;
pub(crate) use mutant::Mutant;

use super::{Campaign, Counterexample, Options, Outcome, Report, group};
use crate::source::Diagnostic;
use crate::term::OpId;
use crate::theory::Theory;
use std::sync::Arc;
use std::time::Duration;

const FAVOUR: f32 = 3.0;

/// The campaign that each mutant gets.
pub(crate) struct Test<'a> {
    /// The names of its properties; none stands for all.
    pub properties: &'a [String],
    pub cases: u64,
    pub time: Duration,
    pub seed: u64,
}

pub(crate) enum Verdict {
    Caught(Box<Counterexample>),
    /// With no cases if no property depends on the rule.
    Survived {
        cases: u64,
    },
    /// Nothing refuted it, but too many of its cases met a limit.
    Inconclusive {
        reason: String,
    },
    Unloadable {
        reason: String,
    },
}

impl Verdict {
    const WORDS: [&str; 4] = ["caught", "survived", "inconclusive", "unloadable"];

    pub fn word(&self) -> &'static str {
        let [caught, survived, inconclusive, unloadable] = Verdict::WORDS;
        match self {
            Verdict::Caught(_) => caught,
            Verdict::Survived { .. } => survived,
            Verdict::Inconclusive { .. } => inconclusive,
            Verdict::Unloadable { .. } => unloadable,
        }
    }
}

impl Test<'_> {
    /// Tests the calculus as it is. Unless it passes, catching a mutant means nothing.
    fn original(&self, theory: &Arc<Theory>, jobs: usize) -> Result<Report, Diagnostic> {
        let campaign = Campaign::new(Arc::clone(theory), self.properties)?;
        Ok(campaign.run(&Options { jobs, ..self.options() }).report)
    }

    fn mutant(&self, original: &Theory, mutant: &Mutant) -> Verdict {
        let mut theory = match mutant.load(original) {
            Ok(theory) => theory,
            Err(messages) => {
                let error = messages.into_iter().find(|message| !message.is_warning);
                return Verdict::Unloadable {
                    reason: error.map(|it| it.message).unwrap_or_default(),
                };
            }
        };
        let properties = self.properties_that_use(original, mutant.judgment);
        if properties.is_empty() {
            return Verdict::Survived { cases: 0 };
        }
        if let (Some(theory), Some(rule)) = (Arc::get_mut(&mut theory), &mutant.rule) {
            favour(theory, rule);
        }
        let mut campaign = match Campaign::new(theory, &properties) {
            Ok(campaign) => campaign,
            Err(error) => return Verdict::Unloadable { reason: error.message },
        };
        // A lemma about the changed rule is its sharpest test, so lemmas get more cases than usual.
        campaign.shares.iter_mut().for_each(|share| *share = share.sqrt());
        let report = campaign.run(&self.options()).report;
        let reason = report.inconclusive_reasons.into_iter().next().map(|it| it.reason);
        let untested = report.properties.iter().find(|it| it.tested == 0 && report.cases > 0);
        let untested = untested.map(|it| format!("no case tested {}", it.name));
        match (report.counterexample, report.outcome) {
            (Some(counterexample), _) => Verdict::Caught(Box::new(counterexample)),
            (None, Outcome::Holds) if report.cases > 0 => Verdict::Survived { cases: report.cases },
            (None, _) => Verdict::Inconclusive {
                reason: reason.or(untested).unwrap_or_else(|| "no case ended in time".to_owned()),
            },
        }
    }

    fn options(&self) -> Options<'static> {
        let (cases, time) = (Some(self.cases), Some(self.time));
        Options { seed: self.seed, cases, time, thorough: false, ..Options::default() }
    }

    /// The cases all go to the properties that could notice a change to this judgment.
    fn properties_that_use(&self, theory: &Theory, judgment: OpId) -> Vec<String> {
        let is_chosen = |name| self.properties.is_empty() || self.properties.contains(name);
        let chosen = theory.properties.iter().filter(|property| is_chosen(&property.name));
        let users = chosen.filter(|property| {
            theory.judgments_behind(group::judgments_of(property)).contains(&judgment)
        });
        users.map(|property| property.name.clone()).collect()
    }
}

/// Has the generator try a rule more often. Only cases that use it can catch its mutant.
fn favour(theory: &mut Theory, name: &str) {
    let Some(rule) = theory.rule_named(name) else { return };
    let alternatives = theory.searches.iter_mut().flat_map(|search| &mut search.alternatives);
    alternatives.filter(|it| it.rule == Some(rule)).for_each(|it| it.weight *= FAVOUR);
}
