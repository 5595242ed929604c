//! Makes the inconclusive cases of a run into something that a user can act on.

use super::counterexample::{Line, Unmet};
use super::shrink::{self, Shrunk};
use super::tally::Example;
use super::trial::{Aim, Care, Trial};
use super::{Binding, Campaign, Finding, confirm, replay};
use crate::engine::Session;
use crate::term::Term;
use serde::{Deserialize, Serialize};

/// The cases in which one property was undecided for one reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InconclusiveCases {
    pub reason: String,
    pub cases: u64,
    /// The subject of the first of them, shrunk if the run is inconclusive.
    pub example: String,
    #[serde(default)]
    pub property: String,
    /// These replay the example.
    #[serde(default)]
    pub inputs: Vec<Binding>,
    /// The line of the conclusion that met the limit, and its variables that the search had to find.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub conclusion: Option<Unmet>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknowns: Vec<String>,
}

impl InconclusiveCases {
    pub(super) fn new(reason: &str, first: &Example) -> Self {
        InconclusiveCases {
            reason: reason.to_owned(),
            cases: first.count,
            example: first.term.clone(),
            property: first.property.clone(),
            inputs: first.inputs.clone(),
            conclusion: None,
            unknowns: vec![],
        }
    }

    /// Shrinks the example, and finds the line at fault. An undecided case is often a fault in the
    /// rules, so this may well give a counterexample.
    pub(super) fn investigate(&mut self, campaign: &Campaign) -> Option<Finding> {
        let (number, check) = campaign.check_named(&self.property)?;
        let (mut engine, group) = (campaign.engine(), &campaign.groups[number]);
        let case = replay::first_case(
            &mut engine,
            group,
            Some(&self.inputs).filter(|it| !it.is_empty())?,
        )?;
        let mut candidates = vec![case.values.clone()];
        match shrink::undecided(campaign, number, check, engine.store(), &case.values) {
            Shrunk::Fails(finding) => return confirm::screen(campaign, *finding, true).ok(),
            Shrunk::Undecided(store, values) => {
                candidates.insert(0, engine.store_mut().import_all(&store, &values));
            }
        }
        for values in candidates {
            let mut patient = campaign.engine();
            let values = patient.store_mut().import_all(engine.store(), &values);
            let trial = Trial::run(
                &mut patient,
                group,
                &values,
                Aim { asks_refuter: true, ..Aim::default() },
                Care::Patient,
            );
            if let Some(violation) = trial.violation {
                let finding = Finding::new(number, patient.store(), violation);
                return confirm::screen(campaign, finding, true).ok();
            }
            if let Some(undecided) = trial.undecided.iter().find(|it| it.check == check) {
                let example =
                    Example::new(campaign, number, check, patient.store_mut(), &undecided.values);
                (self.example, self.inputs) = (example.term, example.inputs);
                break;
            }
        }
        self.find_line(campaign);
        None
    }

    /// Finds the line of the conclusion at which the example meets a limit, if it is one of those.
    pub(super) fn find_line(&mut self, campaign: &Campaign) -> Option<()> {
        let (group, check) = campaign.check_named(&self.property)?;
        let (mut engine, group) = (campaign.engine(), &campaign.groups[group]);
        let case = replay::first_case(
            &mut engine,
            group,
            Some(&self.inputs).filter(|it| !it.is_empty())?,
        )?;
        let check = &group.checks[check];
        let line =
            premise_values(&mut engine, check, case.values).into_iter().find_map(|values| {
                let lines = Line::first_unmet(campaign, check, engine.store(), &values);
                lines.into_iter().find(|line| line.is_undecided)
            })?;
        (self.conclusion, self.unknowns) = (Some(line.unmet), line.unknowns);
        Some(())
    }
}

/// The first few ways in which all of a check's premises hold of a case.
fn premise_values<'c>(
    engine: &mut Session<'c>,
    check: &'c super::group::Check,
    values: Vec<Term>,
) -> Vec<Vec<Term>> {
    let Some(rest) = &check.rest else { return vec![values] };
    let mut solutions = Default::default();
    // Those that were found before a limit will do.
    let _ = engine.solve(rest, &values, 4, Care::Usual.budget(), &mut solutions);
    solutions.iter().map(|solution| solution.values.to_vec()).collect()
}
