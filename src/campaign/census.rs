//! Counts what each case was like, and what it exercised.

use super::case::Case;
use super::shape::fingerprint;
use super::tally::{Doubt, Tally, count, count_bar};
use super::{Campaign, Finding, trial};
use crate::engine::{Engine, Inconclusive};

const WIDEST_EXAMPLE: usize = 300;

/// Counts a case whose premises were not shown to hold, with the cause if there is one.
pub(super) fn count_unmade(
    campaign: &Campaign,
    group: usize,
    cause: Option<Inconclusive>,
    index: u64,
    tally: &mut Tally,
) {
    let name = &campaign.theory().properties[campaign.groups[group].checks[0].property].name;
    let reason = cause.map_or_else(
        || format!("nothing was found that satisfies the premises of {name}"),
        |cause| cause.describe(campaign.theory()),
    );
    tally.cases += 1;
    tally.inconclusive += 1;
    tally.add_doubt(&reason, Doubt { count: 1, case: index, term: String::new() });
}

/// Tests a case, and adds it to a tally.
pub(super) fn test_case<'c>(
    campaign: &'c Campaign,
    engine: &mut Engine<'c>,
    group: usize,
    case: &Case,
    index: u64,
    tally: &mut Tally,
) -> Option<Finding> {
    let (number, group) = (group, &campaign.groups[group]);
    let mut trial = trial::try_case(engine, group, case, None);
    if trial.refutation.as_ref().is_some_and(|it| trial::is_suspect(engine, group, it)) {
        (trial.refutation, trial.doubt) = (None, Some(Inconclusive::Incomplete));
    }
    let subject = group.subject_in(&mut engine.store, &case.values);
    let shape = subject
        .map(|it| campaign.ruler.shape(&campaign.program, &engine.store, it))
        .unwrap_or_default();
    tally.cases += 1;
    tally.steps += trial.steps as u64;
    tally.total_size += u64::from(shape.size);
    tally.binders += u64::from(shape.binders);
    tally.binders_used += u64::from(shape.binders_used);
    count_bar(&mut tally.sizes, shape.size as usize);
    if group.follows_reductions() {
        count_bar(&mut tally.lengths, trial.steps);
    }
    let inputs = group.inputs.iter().map(|&input| case.values[input]);
    tally.add_fingerprint(fingerprint(&engine.store, inputs) ^ number as u64);
    for (check, &was_tested) in group.checks.iter().zip(&trial.tested) {
        count(&mut tally.property_cases, check.property, 1);
        count(&mut tally.property_tests, check.property, was_tested.into());
    }
    count_rules(campaign, engine, tally);
    if let (Some(doubt), None) = (&trial.doubt, &trial.refutation) {
        let term = subject
            .map(|it| campaign.theory().notation.print_short(&engine.store, it, WIDEST_EXAMPLE));
        tally.inconclusive += 1;
        let first = Doubt { count: 1, case: index, term: term.unwrap_or_default() };
        tally.add_doubt(&doubt.describe(campaign.theory()), first);
    }
    trial.refutation.map(|it| Finding::new(number, it.check, &engine.store, &it.values))
}

/// Counts the steps that the kernel has checked, and the labels that they earn.
fn count_rules<'c>(campaign: &'c Campaign, engine: &mut Engine<'c>, tally: &mut Tally) {
    tally.rule_uses.resize(campaign.theory().rules.len(), 0);
    let mut earned = smallvec::SmallVec::<[usize; 8]>::new();
    for at in 0..engine.checked_steps().len() {
        let id = engine.checked_steps()[at];
        let rule = engine.proofs.rule(id);
        tally.rule_uses[rule] += 1;
        for (label, query) in &campaign.labels[rule] {
            if !earned.contains(label) {
                let values = engine.proofs.get(id).values.to_vec();
                if query.conditions.is_empty()
                    || matches!(engine.solve_once(query, &values), Ok(Some(_)))
                {
                    earned.push(*label);
                    count(&mut tally.labels, *label, 1);
                }
            }
        }
    }
}
