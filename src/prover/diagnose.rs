//! Describes a gap in the user's notation, and tests it, to tell a false goal from a missing lemma.

use super::formulas::{as_atom, closed};
use super::plan::Gap;
use super::show::Notation;
use crate::campaign::{Campaign, Options, Outcome};
use crate::rocq::{Formula, Head, Model};
use crate::source::Source;
use crate::theory::Theory;
use serde::Serialize;
use std::time::Duration;

const CASES: u64 = 1000;
const TIME: Duration = Duration::from_secs(2);
const NAME: &str = "open-goal";

#[derive(Serialize)]
pub(crate) struct Diagnosis {
    pub lemma: String,
    pub statement: String,
    /// The judgment of the induction, and the rule of the case.
    pub induction: Option<String>,
    pub case: Option<String>,
    pub hypotheses: Vec<String>,
    pub induction_hypotheses: Vec<String>,
    pub goal: String,
    /// `refuted`, `holds` or `not tested`.
    pub test: &'static str,
    /// For a goal that is refuted: the premises and what fails, as `gavel test` gives them.
    pub counterexample: Option<crate::campaign::Counterexample>,
    /// The goal as the property that was tested.
    pub property: Option<String>,
}

fn test(theory: &Theory, property: &str) -> Option<crate::campaign::Report> {
    let sources = theory.sources.iter().map(|(_, source)| source.clone());
    let sources: Vec<_> = sources.chain([Source::new(NAME, property)]).collect();
    let campaign =
        Campaign::new(Theory::from_sources(&theory.name, &sources).ok()?, &[NAME.to_owned()])
            .ok()?;
    Some(
        campaign
            .run(&Options { cases: Some(CASES), time: Some(TIME), jobs: 1, ..Options::default() })
            .report,
    )
}

pub(crate) fn diagnose(model: &Model, gap: &Gap) -> Diagnosis {
    let (mut notation, open) = (Notation::new(model), &gap.open);
    // Conditions go last, as the premises of a property are generated in order.
    let mut premises = open.facts.clone();
    premises.sort_by_key(|fact| {
        as_atom(fact).is_some_and(|atom| matches!(atom.head(), Some(Head::Fresh | Head::Differ)))
    });
    premises.retain(|fact| !matches!(fact, Formula::Or(_)));
    let property = notation.property(NAME, &closed(premises, open.goal.clone()));
    let report = property.as_ref().and_then(|property| test(model.theory, property));
    let mut texts = |formulas: &[Formula]| {
        formulas.iter().map(|formula| notation.text(formula)).collect::<Vec<_>>()
    };
    let (hypotheses, induction_hypotheses) =
        (texts(&open.facts), texts(&open.induction_hypotheses));
    let own = model
        .properties
        .iter()
        .position(|property| gap.name.strip_suffix("_proof") == Some(&property.name));
    Diagnosis {
        lemma: own
            .map_or(gap.name.to_string(), |index| model.theory.properties[index].name.clone()),
        statement: notation.text(&gap.statement),
        induction: open.case.as_ref().map(|(judgment, _)| notation.text(&judgment.clone().into())),
        case: open.case.as_ref().map(|(_, rule)| model.rule_label(*rule)),
        hypotheses,
        induction_hypotheses,
        goal: notation.text(&open.goal),
        test: match report.as_ref().map(|report| report.outcome) {
            Some(Outcome::Refuted) => "refuted",
            Some(Outcome::Holds) => "holds",
            _ => "not tested",
        },
        property: property.filter(|_| report.is_some()),
        counterexample: report.and_then(|report| report.counterexample),
    }
}
