//! Puts a refutation into the user's notation, with the reasons why the conclusion fails.

use super::Campaign;
use super::cases::Case;
use crate::engine::{Derived, Engine, Query, instantiate_atom, show_condition};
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

/// A failing case, with the store that holds it.
#[derive(Clone)]
pub(crate) struct Finding {
    pub(super) group: usize,
    pub(super) check: usize,
    pub(super) store: Store,
    /// A term for each variable of the property's premises, and then anything.
    pub(super) values: Vec<Term>,
}

impl Finding {
    pub(super) fn new(
        campaign: &Campaign,
        group: usize,
        check: usize,
        from: &Store,
        values: &[Term],
    ) -> Self {
        let mut store = campaign.theory().new_store();
        Finding { group, check, values: store.import_all(from, values), store }
    }
}

impl Campaign {
    /// A failure at smaller values, if shrinking finds any that fail by themselves.
    pub(super) fn shrunk(&self, finding: &Finding, thorough: bool) -> Finding {
        let (check, store, values) = self.shrink(finding, thorough);
        let (mut engine, group) = (self.engine(), &self.groups[finding.group]);
        let case = Case { values: engine.store.import_all(&store, &values), premises: vec![] };
        match self.try_case(&mut engine, group, &case, Some(check)).refutation {
            Some(it) => Finding::new(self, finding.group, check, &engine.store, &it.values),
            None => finding.clone(),
        }
    }

    /// The query that leads back to a failure. It is given the inputs alone, unless they lead to other
    /// outputs, of which the property holds.
    pub(super) fn premises_to_replay(&self, finding: &Finding) -> &Query {
        let (mut engine, group) = (self.engine(), &self.groups[finding.group]);
        let values = engine.store.import_all(&finding.store, &finding.values);
        match self.fails_from_inputs(&mut engine, group, finding.check, &values) {
            true => &group.recheck,
            false => &group.recheck_with_outputs,
        }
    }

    fn property_of(&self, finding: &Finding) -> &Property {
        &self.theory().properties[self.groups[finding.group].checks[finding.check].property]
    }

    pub(super) fn finding_size(&self, finding: &Finding) -> u32 {
        let mut store = finding.store.clone();
        let subject = self.subject(&self.groups[finding.group], &mut store, &finding.values);
        subject.map_or(0, |subject| self.ruler.size(&store, subject))
    }

    /// The judgments among a finding's premises, each derived in `engine` and checked by the kernel.
    pub fn evidence<'c>(&'c self, engine: &mut Engine<'c>, finding: &Finding) -> Vec<Derived> {
        let values = engine.store.import_all(&finding.store, &finding.values);
        let own = self.property_of(finding).hypotheses.iter().filter_map(|it| it.conditions.last());
        let mut found = Vec::new();
        for atom in own.filter_map(Condition::atom) {
            let judgment = instantiate_atom(&mut engine.store, atom, &values);
            found.extend(engine.derive(judgment).ok().flatten());
        }
        found
    }

    pub(super) fn describe(&self, finding: &Finding) -> Counterexample {
        let (theory, group, property) =
            (self.theory(), &self.groups[finding.group], self.property_of(finding));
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
        let subject = self.subject(group, &mut store, &values);
        let binding = |&input: &usize| Binding {
            name: property.variables[input].name.clone(),
            term: theory.notation.print(&store, values[input]),
        };
        let inputs = self.premises_to_replay(finding).given.iter().map(binding).collect();
        let own = property.hypotheses.iter().filter_map(|statement| statement.conditions.last());
        Counterexample {
            property: property.name.clone(),
            term: subject.map_or(String::new(), |subject| theory.notation.print(&store, subject)),
            size: subject.map_or(0, |subject| self.ruler.size(&store, subject)),
            seconds: 0.0,
            case: 0,
            original_size: 0,
            inputs,
            premises: own
                .map(|condition| show_condition(theory, &mut store, condition, &values))
                .collect(),
            unmet: (property.alternatives.iter())
                .filter_map(|lines| self.first_unmet(property, lines, &known, &store, &values))
                .collect(),
        }
    }

    /// The first condition of an alternative that cannot be met along with those before it.
    fn first_unmet(
        &self,
        property: &Property,
        lines: &[Statement],
        known: &[usize],
        store: &Store,
        values: &[Term],
    ) -> Option<Unmet> {
        let theory = self.theory();
        let query = |conditions: Vec<Condition>| {
            Query::new(&self.program, &property.variables, known, conditions)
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
        let mut engine = self.engine();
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
