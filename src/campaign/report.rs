//! The result of a campaign, as `--json` prints it and `report.json` keeps it.

use super::{Campaign, Counterexample, Tally};
use crate::engine::Profile;
use crate::theory::{Reason, RuleId, Theory};
use serde::{Deserialize, Serialize};

pub(crate) const REPORT_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Holds,
    Refuted,
    Inconclusive,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PropertyCoverage {
    pub name: String,
    pub cases: u64,
    /// The cases in which all its premises held.
    pub tested: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PremiseCoverage {
    pub premise: String,
    /// How often it had no derivation when the rule was tried.
    pub failures: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RuleCoverage {
    pub name: String,
    /// How many steps by it the kernel checked.
    pub uses: u64,
    pub premises: Vec<PremiseCoverage>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LabelShare {
    pub label: String,
    pub cases: u64,
    pub share: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InconclusiveCases {
    pub reason: String,
    pub cases: u64,
    /// The subject of the first of them.
    pub example: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub name: String,
    pub seconds: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    pub version: u32,
    pub calculus: String,
    pub seed: u64,
    pub outcome: Outcome,
    /// It has not used up its budget, so it is inconclusive.
    pub unfinished: bool,
    pub cases: u64,
    pub distinct: u64,
    /// There were too many distinct cases to count exactly.
    pub distinct_is_estimate: bool,
    pub steps: u64,
    pub inconclusive: u64,
    pub discards: u64,
    pub mean_size: f64,
    /// The share of bound names that their scope mentions.
    pub binders_used: f64,
    pub seconds: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
    pub warnings: Vec<String>,
    pub inconclusive_reasons: Vec<InconclusiveCases>,
    pub properties: Vec<PropertyCoverage>,
    pub labels: Vec<LabelShare>,
    pub rules_unused: Vec<String>,
    pub rules: Vec<RuleCoverage>,
    /// How many cases had each size, and each number of steps. The last bar may stand for more.
    pub sizes: Vec<u64>,
    pub reduction_lengths: Vec<u64>,
    /// The time in the kernel and in each rule, largest first, if it was asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<Cost>,
}

fn at(counts: &[u64], index: usize) -> u64 {
    counts.get(index).copied().unwrap_or(0)
}

fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Report {
    pub fn unfinished(self) -> Report {
        Report { outcome: Outcome::Inconclusive, unfinished: true, ..self }
    }

    pub fn new(
        campaign: &Campaign,
        tally: &Tally,
        seed: u64,
        seconds: f64,
        counterexample: Option<Counterexample>,
    ) -> Report {
        let theory = campaign.theory();
        let declared = (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule));
        let rules: Vec<RuleCoverage> =
            declared.map(|rule| RuleCoverage::new(campaign, tally, rule)).collect();
        let label = |(index, label): (usize, &crate::theory::Label)| LabelShare {
            label: label.text.clone(),
            cases: at(&tally.labels, index),
            share: ratio(at(&tally.labels, index), tally.cases),
        };
        let property = |&index: &usize| PropertyCoverage {
            name: theory.properties[index].name.clone(),
            cases: at(&tally.property_cases, index),
            tested: at(&tally.property_tests, index),
        };
        let mut reasons: Vec<InconclusiveCases> = (tally.doubts.iter())
            .map(|(reason, it)| InconclusiveCases {
                reason: reason.clone(),
                cases: it.count,
                example: it.term.clone(),
            })
            .collect();
        reasons.sort_by_key(|reason| std::cmp::Reverse(reason.cases));
        let mut report = Report {
            version: REPORT_VERSION,
            calculus: theory.name.clone(),
            seed,
            outcome: match counterexample {
                Some(_) => Outcome::Refuted,
                None if tally.inconclusive.saturating_mul(100) > tally.cases => {
                    Outcome::Inconclusive
                }
                None => Outcome::Holds,
            },
            unfinished: false,
            cases: tally.cases,
            distinct: tally.distinct(),
            distinct_is_estimate: tally.is_distinct_estimated(),
            steps: tally.steps,
            inconclusive: tally.inconclusive,
            discards: tally.discards,
            mean_size: ratio(
                tally.total_size,
                tally.sizes.iter().fold(0, |sum, &it| it.saturating_add(sum)),
            ),
            binders_used: ratio(tally.binders_used, tally.binders),
            seconds,
            counterexample,
            warnings: vec![],
            inconclusive_reasons: reasons,
            properties: campaign.properties.iter().map(property).collect(),
            labels: theory.labels.iter().enumerate().map(label).collect(),
            rules_unused: rules
                .iter()
                .filter(|it| it.uses == 0)
                .map(|it| it.name.clone())
                .collect(),
            rules,
            sizes: tally.sizes.clone(),
            reduction_lengths: tally.lengths.clone(),
            profile: vec![],
        };
        if report.outcome != Outcome::Refuted {
            report.warnings = report.weaknesses(theory);
        }
        report
    }

    /// Why a pass may mean less than it seems to.
    fn weaknesses(&self, theory: &Theory) -> Vec<String> {
        let mut warnings = Vec::new();
        let tests_all = self.properties.len() == theory.properties.len();
        if tests_all && !self.rules_unused.is_empty() {
            warnings.push(format!("no case used {}", self.rules_unused.join(", ")));
        }
        if self.distinct.saturating_mul(2) < self.cases {
            warnings.push(format!("only {} of {} cases were distinct", self.distinct, self.cases));
        }
        for property in &self.properties {
            let PropertyCoverage { name, cases, tested } = property;
            if *cases == 0 {
                warnings.push(format!("no case tested {name}"));
            } else if tested.saturating_mul(20) < *cases {
                warnings.push(format!(
                    "the premises of {name} held in only {tested} of its {cases} cases"
                ));
            }
        }
        warnings
    }

    pub(super) fn add_profile(&mut self, theory: &Theory, profiles: &[Profile]) {
        let rules = theory.rules.iter().enumerate().map(|(id, rule)| Cost {
            name: rule.name.clone(),
            seconds: profiles.iter().map(|profile| profile.rules[id].as_secs_f64()).sum(),
        });
        let kernel = profiles.iter().map(|profile| profile.kernel.as_secs_f64()).sum();
        let mut costs: Vec<Cost> =
            rules.chain([Cost { name: "(the kernel)".to_owned(), seconds: kernel }]).collect();
        costs.retain(|cost| cost.seconds > 0.0);
        costs.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.profile = costs;
    }
}

impl RuleCoverage {
    fn new(campaign: &Campaign, tally: &Tally, id: RuleId) -> RuleCoverage {
        let rule = &campaign.theory().rules[id];
        let premise = |(line, written): (usize, &crate::theory::WrittenLine)| {
            let own = rule.premises.iter().enumerate().filter(|(_, premise)| {
                [Reason::Written(line), Reason::Within(Some(line))].contains(&premise.reason)
            });
            let failures = own.map(|(index, _)| {
                at(&tally.premise_failures, campaign.program.premise_number(id, index))
            });
            PremiseCoverage {
                premise: written.line.text.clone(),
                failures: failures.fold(0, u64::saturating_add),
            }
        };
        RuleCoverage {
            name: rule.name.clone(),
            uses: at(&tally.rule_uses, id),
            premises: rule.written_premises.iter().enumerate().map(premise).collect(),
        }
    }
}
