//! Puts a refutation into the user's notation, with the reasons why the conclusion fails.

use super::case::print_in_full;
use super::group::{Check, Group};
use super::trial::Care;
use super::{Campaign, Finding};
use crate::engine::Outcome;
use crate::engine::Query;
use crate::logic::instantiate_atom;
use crate::term::{Store, Term};
use crate::theory::{Condition, Property, Statement, Theory};
use crate::verdict::{Evidence, Grounds};
use serde::{Deserialize, Serialize};

/// A line of a property's conclusion that does not hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unmet {
    /// As the rule file has it, and with the counterexample's terms.
    pub written: String,
    pub instance: String,
    pub reasons: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Binding {
    pub name: String,
    pub term: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    pub property: String,
    /// The subject, shrunk, and its syntax nodes.
    pub term: String,
    pub size: u32,
    /// Until it was found, before shrinking.
    pub seconds: f64,
    /// The index of the case that it came from, and that case's size.
    pub case: u64,
    pub original_size: u32,
    /// All that was made up, the subject included, and the outputs if they matter. These replay it.
    pub inputs: Vec<Binding>,
    /// Each premise of the property, as it holds of the counterexample.
    pub premises: Vec<String>,
    /// For each alternative of the conclusion, the line that fails.
    pub unmet: Vec<Unmet>,
    /// The premises that rest on the search alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unchecked: Vec<String>,
    /// The weakest of its parts'. Only a report from the first release has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evidence: Option<Evidence>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    /// Set if the conclusion fails for a reduct: then this property may be the false one instead, as
    /// preservation may when a well-typed term gets stuck.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub or_property: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sequel: Option<Sequel>,
}

/// What a counterexample goes on to reduce to, until the conclusion of another property fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sequel {
    pub property: String,
    pub reducts: Vec<String>,
}

/// The first line of an alternative that was not shown to hold.
pub(super) struct Line {
    pub unmet: Unmet,
    /// Its search met a limit.
    pub is_undecided: bool,
    /// Its variables that no premise gives a value to.
    pub unknowns: Vec<String>,
}

impl Binding {
    /// The text of some of a group's variables.
    pub(super) fn all(
        theory: &Theory,
        group: &Group,
        variables: &[usize],
        store: &Store,
        values: &[Term],
    ) -> Vec<Binding> {
        let binding = |&variable: &usize| Binding {
            name: group.variables[variable].name.clone(),
            term: theory.notation.print(store, values[variable]),
        };
        variables.iter().map(binding).collect()
    }
}

impl Counterexample {
    /// `sequel` is a failure of another property, further on in the same term's reduction.
    pub(super) fn new(
        campaign: &Campaign,
        finding: &Finding,
        grounds: Grounds,
        sequel: Option<&Finding>,
    ) -> Counterexample {
        let (theory, group, violation) =
            (campaign.theory(), finding.group(campaign), &finding.violation);
        let mut store = finding.store.clone();
        let subject = group.subject_in(&mut store, finding.case(campaign));
        let (mut premises, mut unchecked) = (Vec::new(), Vec::new());
        for line in finding.lines(campaign) {
            let Some(condition) = line.statement.conditions.last() else { continue };
            let values = line.check.with_unknowns(theory, &mut store, line.values);
            premises.push(print_in_full(theory, &mut store, condition, &values));
            unchecked.extend(
                premises.last().filter(|_| line.is_checked(theory, &store) != Some(true)).cloned(),
            );
        }
        let lines =
            Line::first_unmet(campaign, &group.checks[violation.check], &store, &violation.values);
        let supposed = violation.detour.as_ref().map(|detour| &group.checks[detour.check]);
        let size = finding.size(campaign);
        Counterexample {
            property: finding.property(campaign).name.clone(),
            term: subject.map_or(String::new(), |subject| theory.notation.print(&store, subject)),
            size,
            seconds: 0.0,
            case: 0,
            original_size: finding.original_size.unwrap_or(size),
            inputs: finding.inputs(campaign),
            premises,
            unchecked,
            unmet: lines.into_iter().map(|line| line.unmet).collect(),
            evidence: Some(grounds.evidence),
            assumptions: grounds.assumptions,
            or_property: supposed.map(|check| check.property(theory).name.clone()),
            sequel: sequel.map(|sequel| Sequel::new(campaign, sequel)),
        }
    }

    /// The properties that it needs to be replayed. They cannot all be true.
    pub fn properties(&self) -> Vec<String> {
        self.or_property.iter().chain([&self.property]).cloned().collect()
    }
}

impl Sequel {
    fn new(campaign: &Campaign, finding: &Finding) -> Sequel {
        let (mut store, violation) = (finding.store.clone(), &finding.violation);
        let steps = violation.detour.iter().flat_map(|detour| &detour.steps[1..]);
        let print = |values: &Vec<Term>| {
            let subject = finding.group(campaign).subject_in(&mut store, values)?;
            Some(campaign.theory().notation.print(&store, subject))
        };
        let reducts = steps.chain([&violation.values]).filter_map(print).collect();
        Sequel { property: finding.property(campaign).name.clone(), reducts }
    }
}

impl Line {
    /// One for each alternative of a check's conclusion that does not hold of these values.
    pub fn first_unmet(
        campaign: &Campaign,
        check: &Check,
        store: &Store,
        values: &[Term],
    ) -> Vec<Line> {
        let (property, mut store) = (check.property(campaign.theory()), store.clone());
        let values = check.with_unknowns(campaign.theory(), &mut store, values);
        let first =
            |lines: &Vec<_>| Line::first(campaign, property, lines, check.known(), &store, &values);
        property.alternatives.iter().filter_map(first).collect()
    }

    /// The first condition of an alternative that cannot be met along with those before it.
    fn first(
        campaign: &Campaign,
        property: &Property,
        lines: &[Statement],
        known: &[usize],
        store: &Store,
        values: &[Term],
    ) -> Option<Line> {
        let theory = campaign.theory();
        let query = |conditions: Vec<Condition>| {
            Query::new(&campaign.program, &property.variables, known, conditions)
        };
        let before = |count: usize| lines[..count].iter().flat_map(|line| line.conditions.clone());
        let prefixes: Vec<Query> =
            (1..=lines.len()).map(|count| query(before(count).collect())).collect();
        // A line's calls are worked out, where they can be, so that the line shows their results.
        let computed = |count: usize| {
            let lowered =
                lines[count].conditions.split_last().map_or(&[][..], |(_, lowered)| lowered);
            let mut conditions: Vec<Condition> = before(count).collect();
            for condition in lowered {
                let so_far: Vec<usize> = conditions
                    .iter()
                    .flat_map(Condition::variables)
                    .chain(known.iter().copied())
                    .collect();
                let is_named =
                    |variable: &usize| !property.variables[*variable].name.starts_with('_');
                if condition.variables().filter(is_named).all(|variable| so_far.contains(&variable))
                {
                    conditions.push(condition.clone());
                }
            }
            query(conditions)
        };
        let partials: Vec<Query> = (0..lines.len()).map(computed).collect();
        let mut engine = campaign.engine();
        let mut values = engine.store_mut().import_all(store, values);
        let (failed, is_undecided) = prefixes.iter().enumerate().find_map(|(at, prefix)| {
            let solved = engine.solve_once(prefix, &values, Care::Usual.budget());
            (!matches!(solved, Ok(Some(_)))).then_some((at, solved.is_err()))
        })?;
        let line = &lines[failed];
        let written = line.written.line.text.clone();
        let mut unknowns: Vec<usize> =
            line.conditions.iter().flat_map(Condition::variables).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        let unknowns = unknowns.into_iter().filter(|it| !known.contains(it));
        let unknowns = unknowns.map(|it| property.variables[it].name.clone());
        let unknowns = unknowns.filter(|name| !name.starts_with('_')).collect();
        let Ok(Some(solution)) =
            engine.solve_once(&partials[failed], &values, Care::Usual.budget())
        else {
            let reasons = Vec::from_iter(
                (!is_undecided).then(|| "a function in it is undefined here".to_owned()),
            );
            let unmet = Unmet { instance: written.clone(), written, reasons };
            return Some(Line { unmet, is_undecided, unknowns });
        };
        partials[failed]
            .sought
            .iter()
            .for_each(|&variable| values[variable] = solution.values[variable]);
        let condition = line.conditions.last()?;
        let mut reasons = vec![];
        if let Some(atom) = condition.atom() {
            let goal = instantiate_atom(engine.store_mut(), atom, &values);
            let is_declared =
                theory.judgment(atom.op).kind == crate::theory::JudgmentKind::Declared;
            if is_declared
                && !is_undecided
                && matches!(engine.derive(goal, Care::Usual.budget()), Ok(Outcome::Exhausted(_)))
            {
                reasons = crate::engine::explain(&mut engine, goal).lines;
            }
        }
        let instance = print_in_full(theory, engine.store_mut(), condition, &values);
        Some(Line { unmet: Unmet { instance, written, reasons }, is_undecided, unknowns })
    }
}
