//! Puts a refutation into the user's notation, with the reasons why the conclusion fails.

use super::{Campaign, Finding};
use crate::engine::{Query, instantiate_atom, show_condition};
use crate::term::{Store, Term};
use crate::theory::{Condition, Property, Statement};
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
}

impl Counterexample {
    pub(super) fn new(campaign: &Campaign, finding: &Finding) -> Counterexample {
        let (theory, group, property) =
            (campaign.theory(), &campaign.groups[finding.group], finding.property(campaign));
        let mut store = finding.store.clone();
        let mut values = finding.values.clone();
        let check = &group.checks[finding.check];
        let known = check.alternatives.first().map_or(vec![], |first| first.query.given.clone());
        values.resize(property.variables.len(), Term(0));
        for (index, variable) in
            property.variables.iter().enumerate().filter(|it| !known.contains(&it.0))
        {
            values[index] = store.meta(variable.sort, &variable.name);
        }
        let subject = group.subject_in(&mut store, &values);
        let binding = |&input: &usize| Binding {
            name: property.variables[input].name.clone(),
            term: theory.notation.print(&store, values[input]),
        };
        let inputs = finding.premises_to_replay(campaign).given.iter().map(binding).collect();
        let own = property.hypotheses.iter().filter_map(|statement| statement.conditions.last());
        Counterexample {
            property: property.name.clone(),
            term: subject.map_or(String::new(), |subject| theory.notation.print(&store, subject)),
            size: subject.map_or(0, |subject| campaign.ruler.size(&store, subject)),
            seconds: 0.0,
            case: 0,
            original_size: 0,
            inputs,
            premises: own
                .map(|condition| show_condition(theory, &mut store, condition, &values))
                .collect(),
            unmet: (property.alternatives.iter())
                .filter_map(|lines| {
                    Unmet::first(campaign, property, lines, &known, &store, &values)
                })
                .collect(),
        }
    }
}

impl Unmet {
    /// The first condition of an alternative that cannot be met along with those before it.
    fn first(
        campaign: &Campaign,
        property: &Property,
        lines: &[Statement],
        known: &[usize],
        store: &Store,
        values: &[Term],
    ) -> Option<Unmet> {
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
        let mut values = engine.store.import_all(store, values);
        let failed = prefixes
            .iter()
            .position(|it| !matches!(engine.solve_once(it, &values), Ok(Some(_))))?;
        let line = &lines[failed];
        let written = line.written.line.text.clone();
        let Ok(Some(solution)) = engine.solve_once(&partials[failed], &values) else {
            let reasons = vec!["a function in it is undefined here".to_owned()];
            return Some(Unmet { instance: written.clone(), written, reasons });
        };
        partials[failed]
            .sought
            .iter()
            .for_each(|&variable| values[variable] = solution.values[variable]);
        let condition = line.conditions.last()?;
        let mut reasons = vec![];
        if let Some(atom) = condition.atom() {
            let goal = instantiate_atom(&mut engine.store, atom, &values);
            let is_declared =
                theory.judgment(atom.op).kind == crate::theory::JudgmentKind::Declared;
            if is_declared && matches!(engine.derive(goal), Ok(None)) {
                reasons = engine.explain(goal).describe(theory, &mut engine.store);
            }
        }
        Some(Unmet {
            instance: show_condition(theory, &mut engine.store, condition, &values),
            written,
            reasons,
        })
    }
}
