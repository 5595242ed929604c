//! Counts what each case was like, and what it exercised.

use super::case::Case;
use super::tally::{Example, Tally, count, count_bar};
use super::trial::{Aim, Care, Trial};
use super::{Campaign, Finding, confirm};
use crate::engine::{Inconclusive, Session};
use crate::generate::measure::fingerprint;

/// Counts a case whose premises were not shown to hold, with the cause if there is one.
pub(super) fn count_unmade(
    campaign: &Campaign,
    group: usize,
    cause: Option<Inconclusive>,
    index: u64,
    tally: &mut Tally,
) {
    let (theory, checks) = (campaign.theory(), &campaign.groups[group].checks);
    let name = &checks[0].property(theory).name;
    let reason = cause.map_or_else(
        || format!("nothing was found that satisfies the premises of {name}"),
        |cause| cause.describe(theory),
    );
    tally.cases += 1;
    tally.inconclusive += 1;
    for check in checks {
        count(&mut tally.property_cases, check.property, 1);
        count(&mut tally.property_undecided, check.property, 1);
    }
    tally.add_undecided(&reason, name, index, || Example {
        property: name.clone(),
        ..Example::default()
    });
}

/// Tests a case, and adds it to a tally. One that a user gave has no index, and is never shrunk.
pub(super) fn test_case<'c>(
    campaign: &'c Campaign,
    engine: &mut Session<'c>,
    number: usize,
    case: &Case,
    (index, care): (Option<u64>, Care),
    tally: &mut Tally,
) -> Option<Finding> {
    let (theory, group) = (campaign.theory(), &campaign.groups[number]);
    // Where many cases are undecided, the refuter gets only the first of each block.
    let aim = Aim { asks_refuter: tally.inconclusive == 0, ..Aim::default() };
    let trial = Trial::run(engine, group, &case.values, aim, care);
    count_shape(campaign, engine, number, case, index, tally);
    tally.steps += trial.steps as u64;
    if group.follows_reductions() {
        count_bar(&mut tally.lengths, trial.steps);
    }
    for (check, &was_tested) in group.checks.iter().zip(&trial.tested) {
        count(&mut tally.property_cases, check.property, 1);
        count(&mut tally.property_tests, check.property, was_tested.into());
    }
    let undecided =
        trial.undecided.into_iter().map(|it| (it.check, it.cause.describe(theory), it.values));
    let mut undecided: Vec<_> = undecided.collect();
    if let Some(violation) = trial.violation {
        let (check, values) = (violation.check, violation.case(group).to_vec());
        let finding = Finding::new(number, engine.store(), violation);
        match confirm::screen(campaign, finding, index.is_some()) {
            Ok(finding) => return Some(finding),
            Err(objection) => {
                undecided.retain(|it| it.0 != check);
                undecided.push((check, objection.describe().to_owned(), values));
            }
        }
    }
    tally.inconclusive += u64::from(!undecided.is_empty());
    for (check, reason, values) in undecided {
        count(&mut tally.property_undecided, group.checks[check].property, 1);
        let example = || Example::new(campaign, number, check, engine.store_mut(), &values);
        tally.add_undecided(
            &reason,
            &group.checks[check].property(theory).name,
            index.unwrap_or(0),
            example,
        );
    }
    None
}

fn count_shape(
    campaign: &Campaign,
    engine: &mut Session,
    number: usize,
    case: &Case,
    index: Option<u64>,
    tally: &mut Tally,
) {
    let (group, store) = (&campaign.groups[number], engine.store_mut());
    let subject = group.subject_in(store, &case.values);
    let shape = subject
        .map(|it| campaign.blueprint.ruler().measure(&campaign.program, store, it))
        .unwrap_or_default();
    tally.cases += 1;
    tally.total_size += u64::from(shape.size);
    tally.binders += u64::from(shape.binders);
    tally.binders_used += u64::from(shape.binders_used);
    count_bar(&mut tally.sizes, shape.size as usize);
    let inputs = group.inputs.iter().map(|&input| case.values[input]);
    tally.add_fingerprint(fingerprint(store, inputs) ^ number as u64);
    if let (Some(index), Some(subject)) = (index.filter(|it| it.is_power_of_two()), subject) {
        tally.add_typical((index, campaign.theory().notation.print(store, subject)));
    }
}

/// Counts the steps that the kernel has checked, and the labels that they earn.
pub(super) fn count_rules<'c>(campaign: &'c Campaign, engine: &mut Session<'c>, tally: &mut Tally) {
    tally.rule_uses.resize(campaign.theory().rules.len(), 0);
    let mut earned = smallvec::SmallVec::<[usize; 8]>::new();
    for at in 0..engine.checked_steps().len() {
        let id = engine.checked_steps()[at];
        let rule = engine.proofs().rule(id);
        tally.rule_uses[rule] += 1;
        for (label, query) in &campaign.labels[rule] {
            if !earned.contains(label) {
                let values = engine.proofs().get(id).values.to_vec();
                if query.conditions.is_empty()
                    || matches!(
                        engine.solve_once(query, &values, Care::Usual.budget()),
                        Ok(Some(_))
                    )
                {
                    earned.push(*label);
                    count(&mut tally.labels, *label, 1);
                }
            }
        }
    }
}
