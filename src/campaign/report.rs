//! The result of a campaign, as `--json` prints it and `report.json` keeps it.

use super::confirm::Objection;
use super::{Campaign, Counterexample, InconclusiveCases, Tally, weakness};
use crate::engine::Profile;
use crate::theory::{Reason, RuleId, Theory};
use crate::verdict::Evidence;
use indexmap::IndexSet;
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
    #[serde(default)]
    pub inconclusive: u64,
    /// None if the run ended before it could have one, or the given case does not test it.
    #[serde(default)]
    pub outcome: Option<Outcome>,
}

/// What a report covers. That decides what it means if no case tested a property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The property is inconclusive.
    Run,
    /// Another shard may test it.
    Shard,
    /// A given case need only test one of the properties.
    Case,
}

/// A few undecided cases do not spoil a pass, but over 1% do.
fn is_too_many(inconclusive: u64, cases: u64) -> bool {
    inconclusive.saturating_mul(100) > cases
}

impl PropertyCoverage {
    fn new(theory: &Theory, tally: &Tally, index: usize, scope: Scope) -> Self {
        let name = theory.properties[index].name.clone();
        let [cases, tested, inconclusive] =
            [&tally.property_cases, &tally.property_tests, &tally.property_undecided]
                .map(|it| at(it, index));
        let may_be_false = tally.reasons().any(|(reason, first)| {
            let mut grave = [Objection::Refused, Objection::OverturnedOnceShrunk].into_iter();
            first.property == name && grave.any(|it| it.describe() == reason)
        });
        let outcome = match tested {
            _ if may_be_false || is_too_many(inconclusive, cases) => Some(Outcome::Inconclusive),
            0 => (scope == Scope::Run).then_some(Outcome::Inconclusive),
            _ => Some(Outcome::Holds),
        };
        PropertyCoverage { name, cases, tested, inconclusive, outcome }
    }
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
    /// What a refutation rests on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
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
    /// Why a pass means less than it seems to, in a few words each.
    #[serde(default)]
    pub weaknesses: Vec<String>,
    /// The labels, equations and forms of contexts and subsorts that no case reached.
    #[serde(default)]
    pub unreached: Vec<String>,
    /// The subjects of a few cases.
    #[serde(default)]
    pub typical: Vec<String>,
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

pub(super) fn at(counts: &[u64], index: usize) -> u64 {
    counts.get(index).copied().unwrap_or(0)
}

fn ratio(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Report {
    pub fn unfinished(mut self) -> Report {
        self.properties.iter_mut().for_each(|property| property.outcome = None);
        Report { outcome: Outcome::Inconclusive, unfinished: true, ..self }
    }

    pub fn new(campaign: &Campaign, tally: &Tally, seed: u64, scope: Scope) -> Report {
        let theory = campaign.theory();
        let declared = (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule));
        let rules: Vec<RuleCoverage> =
            declared.map(|rule| RuleCoverage::new(campaign, tally, rule)).collect();
        let label = |(index, label): (usize, &crate::theory::Label)| LabelShare {
            label: label.text.clone(),
            cases: at(&tally.labels, index),
            share: ratio(at(&tally.labels, index), tally.cases),
        };
        let property = |&index: &usize| PropertyCoverage::new(theory, tally, index, scope);
        let properties: Vec<_> = campaign.properties.iter().map(property).collect();
        let verdicts = || properties.iter().filter_map(|it| it.outcome);
        let is_open = is_too_many(tally.inconclusive, tally.cases)
            || verdicts().any(|it| it == Outcome::Inconclusive)
            || scope == Scope::Case && verdicts().next().is_none();
        let mut reasons: Vec<_> =
            tally.reasons().map(|(reason, it)| InconclusiveCases::new(reason, it)).collect();
        reasons.sort_by_key(|reason| std::cmp::Reverse(reason.cases));
        let mut report = Report {
            version: REPORT_VERSION,
            calculus: theory.name.clone(),
            seed,
            outcome: if is_open { Outcome::Inconclusive } else { Outcome::Holds },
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
            seconds: 0.0,
            counterexample: None,
            evidence: None,
            weaknesses: vec![],
            unreached: vec![],
            typical: IndexSet::<_>::from_iter(tally.typical.iter().map(|it| it.1.clone()))
                .into_iter()
                .collect(),
            warnings: vec![],
            inconclusive_reasons: reasons,
            properties,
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
        if scope != Scope::Case {
            weakness::add_to(&mut report, campaign, tally);
        }
        report
    }

    /// Records a counterexample. The run ended at it, so the other properties have no verdict.
    pub(super) fn refute(&mut self, found: Counterexample) {
        for property in &mut self.properties {
            property.outcome = (property.name == found.property).then_some(Outcome::Refuted);
        }
        (self.warnings, self.weaknesses, self.unreached) = Default::default();
        (self.outcome, self.evidence) = (Outcome::Refuted, found.evidence);
        self.counterexample = Some(found);
    }

    /// The same, but inconclusive if its counterexample has less evidence than is required.
    pub fn requiring(mut self, required: Evidence) -> Report {
        if self.outcome == Outcome::Refuted && self.evidence.unwrap_or(Evidence::Assumed) < required
        {
            (self.outcome, self.evidence) = (Outcome::Inconclusive, None);
            let verdicts = self.properties.iter_mut().filter_map(|it| it.outcome.as_mut());
            verdicts.for_each(|it| *it = Outcome::Inconclusive);
        }
        self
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

/// The value below which this share of a histogram lies.
pub(crate) fn quantile(histogram: &[u64], share: f64) -> usize {
    let mut left = share * histogram.iter().map(|&count| count as f64).sum::<f64>();
    let reaches = |&count: &u64| {
        left -= count as f64;
        left <= 0.0 && count > 0
    };
    histogram.iter().position(reaches).unwrap_or(0)
}
