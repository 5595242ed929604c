//! Cross-examines a failure before it is reported as a counterexample.

use super::trial::{Aim, Care};
use super::{Campaign, Counterexample, Finding, replay};
use crate::engine::{Outcome, Query};
use crate::refutation::certify_counterexample;
use crate::theory::Condition;
use crate::verdict::{Evidence, Grounds};
use indexmap::IndexSet;

/// Why a failure is no counterexample. Its case is inconclusive instead.
#[derive(Clone, Copy)]
pub(super) enum Objection {
    Refused,
    MissesPremises,
    Overturned,
    /// What a `not` among the premises denies is derivable after all, or may be.
    Denial,
    /// The failure itself may be real, so its property cannot be said to hold.
    OverturnedOnceShrunk,
}

impl Objection {
    pub fn describe(self) -> &'static str {
        match self {
            Objection::Refused => {
                "internal error: the kernel finds a side condition of the premises false"
            }
            Objection::MissesPremises => {
                "the search misses a derivation that the generator found, so that its failures show nothing"
            }
            Objection::Overturned => "a search aid misses a derivation that the rules have",
            Objection::Denial => "what a premise denies could not be shown to have no derivation",
            Objection::OverturnedOnceShrunk => {
                "it fails, but so does a smaller case, and only because a search aid misses a derivation"
            }
        }
    }
}

/// What the failure rests on, as far as the searches that found it can tell.
fn searched(campaign: &Campaign, finding: &Finding) -> Grounds {
    let conclusions = finding.property(campaign).alternatives.iter().flatten();
    let lines = finding.lines(campaign);
    let premises = lines.iter().flat_map(|line| &line.statement.conditions);
    let denied = premises.filter(|it| matches!(it, Condition::Not(_)));
    let failed = conclusions.flat_map(|it| &it.conditions).chain(denied);
    Grounds::of_search(campaign.theory(), campaign.program.procedures().completeness(failed))
}

/// A certificate that the conclusions fail, and that each `not` among the premises holds.
fn certified(campaign: &Campaign, finding: &Finding, required: Evidence) -> Option<Grounds> {
    let violation = &finding.violation;
    // It speaks of one property, so it cannot cover a `not` on the way there.
    if violation.detour.is_some() && finding.lines(campaign).iter().any(|it| it.statement.denies())
    {
        return None;
    }
    let (property, budget) = (finding.property(campaign), required.refuter_budget());
    certify_counterexample(campaign.theory(), &finding.store, property, &violation.values, budget)
        .map(Grounds::certified)
}

/// The best grounds for a failure, unless it is overturned.
fn grounds(campaign: &Campaign, finding: &Finding) -> Result<Grounds, Objection> {
    certified(campaign, finding, Evidence::Assumed).map_or_else(|| decided(campaign, finding), Ok)
}

/// What the failure rests on, unless a search with no shortcuts overturns it.
fn decided(campaign: &Campaign, finding: &Finding) -> Result<Grounds, Objection> {
    let mut denials = Vec::new();
    for line in finding.lines(campaign) {
        for condition in &line.statement.conditions {
            if let Condition::Not(denied) = condition {
                let variables = &line.check.property(campaign.theory()).variables;
                denials.push((
                    Query::new(&campaign.program, variables, line.check.known(), denied.clone()),
                    line.values,
                ));
            }
        }
    }
    let alternatives = &finding.group(campaign).checks[finding.violation.check].alternatives;
    let conclusions = alternatives
        .iter()
        .map(|it| (&it.query, &finding.violation.values[..], Objection::Overturned));
    let (mut engine, mut assumptions) = (campaign.engine(), IndexSet::new());
    for (query, values, objection) in
        conclusions.chain(denials.iter().map(|(query, values)| (query, *values, Objection::Denial)))
    {
        let values = engine.store_mut().import_all(&finding.store, values);
        match engine.decide(query, &values, Care::Usual.budget().times(4)) {
            Outcome::Exhausted(completeness) => {
                assumptions.extend(Grounds::of_search(campaign.theory(), completeness).assumptions)
            }
            Outcome::Derived(_) | Outcome::Limit(_) => return Err(objection),
        }
    }
    let evidence = if assumptions.is_empty() { Evidence::Exhaustive } else { Evidence::Assumed };
    Ok(Grounds { assumptions: assumptions.into_iter().collect(), evidence, refutation: None })
}

/// Whether the search denies the premises too, which are known to hold, while a conclusion relies on
/// the same judgment.
fn misses_premises(campaign: &Campaign, finding: &Finding) -> bool {
    let (mut engine, group) = (campaign.engine(), finding.group(campaign));
    let conclusions = finding.property(campaign).alternatives.iter().flatten();
    let mut concluded = conclusions.flat_map(|it| &it.conditions).flat_map(Condition::judgments);
    let main = group.main.as_ref().and_then(Condition::atom).map(|atom| atom.op);
    let values = engine.store_mut().import_all(&finding.store, finding.case(campaign));
    concluded.any(|op| Some(op) == main)
        && matches!(
            engine.solve_once(&group.recheck_with_outputs, &values, Care::Usual.budget()),
            Ok(None)
        )
        && !replay::reproduces(campaign, finding)
}

/// Lets a failure end the run, or objects to it. One that rests on a search aid is shrunk, if it
/// `may_shrink`, since a search without aids gets furthest on a small case.
pub(super) fn screen(
    campaign: &Campaign,
    finding: Finding,
    may_shrink: bool,
) -> Result<Finding, Objection> {
    let lines = finding.lines(campaign);
    if lines.iter().any(|line| line.is_checked(campaign.theory(), &finding.store).is_none()) {
        return Err(Objection::Refused);
    }
    if certified(campaign, &finding, Evidence::Assumed).is_some() {
        return Ok(finding);
    }
    if misses_premises(campaign, &finding) {
        return Err(Objection::MissesPremises);
    }
    if decided(campaign, &finding)?.evidence > Evidence::Assumed {
        return Ok(finding);
    }
    if !replay::reproduces(campaign, &finding) {
        return Err(Objection::MissesPremises);
    }
    let small = if may_shrink { finding.shrunk(campaign, false) } else { return Ok(finding) };
    match grounds(campaign, &small) {
        Ok(_) => Ok(small),
        Err(_) => Err(Objection::OverturnedOnceShrunk),
    }
}

/// Shrinks a failure that has been screened. The result is one that fails from its printed form too,
/// if any does.
pub(super) fn smallest(campaign: &Campaign, finding: Finding, thorough: bool) -> Finding {
    let mut small = finding.shrunk(campaign, thorough);
    // What was undecided of a large term may be decided of a small one.
    if let Some(detour) = &small.violation.detour
        && let Some(direct) = small.retried(
            campaign,
            Aim { only: Some(detour.check), is_detour: false, asks_refuter: true },
        )
        && grounds(campaign, &direct).is_ok_and(|it| it.evidence > Evidence::Assumed)
    {
        small = direct.shrunk(campaign, false);
    }
    let is_sound = replay::reproduces(campaign, &small) && grounds(campaign, &small).is_ok();
    if is_sound { small } else { finding }
}

/// Puts a failure into words, with the best evidence that can be had for it.
pub(super) fn conclude(campaign: &Campaign, finding: Finding) -> (Counterexample, Finding) {
    let graded = |finding: Finding| {
        let grounds = certified(campaign, &finding, campaign.required)
            .or_else(|| decided(campaign, &finding).ok())
            .unwrap_or_else(|| searched(campaign, &finding));
        (grounds.clone(), Finding { refutation: grounds.refutation, ..finding })
    };
    let leads_on = finding.group(campaign).checks[finding.violation.check].leads_on();
    let sequel =
        leads_on.then(|| finding.retried(campaign, Aim { is_detour: true, ..Aim::default() }));
    let sequel = sequel.flatten().filter(|it| it.violation.detour.is_some()).map(graded);
    let (grounds, finding) = graded(finding);
    // A stuck term does not say which property is false, so it is shown only for better evidence.
    let enough = campaign.required.max(Evidence::Exhaustive);
    match sequel {
        Some((better, sequel)) if grounds.evidence < enough.min(better.evidence) => {
            (Counterexample::new(campaign, &sequel, better, None), sequel)
        }
        _ => (
            Counterexample::new(campaign, &finding, grounds, sequel.as_ref().map(|it| &it.1)),
            finding,
        ),
    }
}
