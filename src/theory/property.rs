//! Reads properties and labels.

use super::file::RuleText;
use super::line::Entry;
use super::load::Loader;
use super::lower::Scope;
use super::rule::{Label, LabelTest, Property, Statement, WrittenLine};
use crate::logic;
use crate::term::Term;

impl Loader {
    pub fn read_property(&mut self, text: &RuleText) -> Option<Property> {
        let above: Vec<_> = text.above.iter().map(|entry| self.parse_premise(entry)).collect();
        let mut below: Vec<Vec<Option<WrittenLine>>> = vec![vec![]];
        for entry in &text.below {
            let mut entry = entry.clone();
            if let Some(rest) = entry.line.after_keyword("or") {
                below.push(vec![]);
                entry.line = rest;
            }
            if !entry.line.text.is_empty() {
                let line = self.parse_premise(&entry);
                below.last_mut()?.push(line);
            }
        }
        if below.iter().any(Vec::is_empty) {
            self.errors.push(text.bar.line.error("each side of an `or` needs a line"));
            return None;
        }
        let above: Vec<WrittenLine> = above.into_iter().collect::<Option<_>>()?;
        let below: Vec<Vec<WrittenLine>> =
            below.into_iter().map(|lines| lines.into_iter().collect()).collect::<Option<_>>()?;
        let shared = self.shared_metavariables(above.iter().chain(below.iter().flatten()));
        let mut scope = Scope::default();
        let hypotheses = self.statements(above, &shared, &mut scope);
        let universal = (scope.names.clone(), scope.imposed.clone());
        let mut alternatives = Vec::new();
        for lines in below {
            (scope.names, scope.imposed) = universal.clone();
            alternatives.push(self.statements(lines, &shared, &mut scope));
        }
        let (name, place) = (text.bar.line.text.clone(), text.bar.line.place.clone());
        let logic = logic::Property { name, variables: scope.variables, hypotheses, alternatives };
        Some(Property { logic, place })
    }

    fn statements(
        &mut self,
        lines: Vec<WrittenLine>,
        shared: &[Term],
        scope: &mut Scope,
    ) -> Vec<Statement> {
        let lower = |written: WrittenLine| {
            self.premise(&written, shared, scope);
            self.check_certifiable(&scope.conditions, &written.line, true);
            Statement { written, conditions: std::mem::take(&mut scope.conditions) }
        };
        lines.into_iter().map(lower).collect()
    }

    pub fn read_label(&mut self, entry: &Entry) -> Label {
        if !entry.has("rule") {
            self.errors.push(
                entry
                    .line
                    .error("a label needs a rule")
                    .help("write it like `label \"applies\" @rule R-Beta`"),
            );
        }
        let conditions: Vec<Term> = entry
            .all("if")
            .filter_map(|line| self.parse(line, self.syntax.judgment_sort))
            .collect();
        let mut tests = Vec::new();
        for name in entry.words("rule") {
            let Some(rule) = self.rule_named(&name) else { continue };
            let mut scope = Scope::of(&self.rules[rule].variables, &self.rules[rule].premises);
            conditions.iter().for_each(|&condition| self.condition(condition, &mut scope));
            tests.push(LabelTest {
                rule,
                variables: scope.variables,
                conditions: scope.conditions,
            });
        }
        Label { text: entry.line.text.trim_matches('"').to_owned(), tests }
    }
}
