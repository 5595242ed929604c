//! Reads search aids. Each alternative is a copy of the rule that it cites, with its premises routed.

use super::draft::Draft;
use super::extend::search_key;
use super::file::BlockText;
use super::indices::Resolved;
use super::line::{Entry, Line};
use super::rule::{Alternative, Atom, Condition, JudgmentKind, Reason, RuleId, Search, SearchId};
use super::scope::Scope;
use super::{Origin, negation, property, read};
use crate::source::{Place, Source};
use crate::term::{OpId, Term, View};
use std::sync::Arc;

const DEEPEST_BRACES: usize = 32;

/// `name`, or `name { tactic; … }`.
struct Tactic {
    name: Line,
    entries: Vec<Tactic>,
}

fn read_tactic(line: &Line, depth: usize) -> Option<Tactic> {
    let Some((name, rest)) = line.split_once("{") else {
        return (!line.text.is_empty() && !line.text.contains(['}', ' ']))
            .then(|| Tactic { name: line.clone(), entries: vec![] });
    };
    let inside =
        rest.part(0..rest.text.strip_suffix('}').filter(|_| depth < DEEPEST_BRACES)?.len());
    let (mut entries, mut start, mut open) = (Vec::new(), 0, 0);
    for (at, c) in inside.text.char_indices().chain([(inside.text.len(), ';')]) {
        match c {
            '{' => open += 1,
            '}' => open -= 1,
            ';' if open == 0 => {
                let entry = inside.part(start..at);
                if !entry.text.is_empty() {
                    entries.push(read_tactic(&entry, depth + 1)?);
                }
                start = at + 1;
            }
            _ => {}
        }
    }
    (open == 0).then_some(Tactic { name, entries })
}

struct Searches<'l> {
    draft: &'l mut Draft,
    sources: &'l [(Origin, Arc<Source>)],
    all: Vec<Search>,
    named: Vec<(String, SearchId)>,
}

/// The `@if` and `@then` conditions of an alternative.
type Hints = [Vec<Resolved>; 2];

/// Parses the hints of each alternative of each search.
pub(super) fn read_hints(draft: &mut Draft, texts: &[BlockText]) -> Vec<Vec<Hints>> {
    let mut hints =
        |entry: &Entry| ["if", "then"].map(|name| property::conditions(draft, entry.all(name)));
    texts.iter().map(|text| text.items.iter().map(&mut hints).collect()).collect()
}

/// Every judgment's usual search, then the named ones and those that braces make.
pub(super) fn read(
    draft: &mut Draft,
    texts: &[BlockText],
    hints: &[Vec<Hints>],
    sources: &[(Origin, Arc<Source>)],
) -> Vec<Search> {
    let mut searches = Searches { draft, sources, all: vec![], named: vec![] };
    let count = searches.add_usual(0);
    let headers: Vec<_> = texts.iter().map(|text| searches.declare(text)).collect();
    for ((text, header), hints) in texts.iter().zip(headers).zip(hints) {
        let Some((id, parameters)) = header else { continue };
        let items = text.items.iter().zip(hints);
        let alternatives =
            items.flat_map(|(entry, hints)| searches.alternatives(id, &parameters, entry, hints));
        searches.all[id].alternatives = alternatives.collect();
    }
    // A hint may have needed auxiliary judgments of its own.
    if searches.draft.syntax.judgments.len() > count && !searches.draft.has_errors() {
        negation::eliminate(searches.draft);
    }
    searches.add_usual(count);
    let mut all = searches.all;
    inline_plain_handovers(&mut all);
    all
}

/// A search that is merely named in another costs no step, and its rules compete as equals.
fn inline_plain_handovers(searches: &mut [Search]) {
    let original = searches.to_vec();
    for search in searches {
        let inline = |alternative: &Alternative| {
            let is_plain = alternative.rule.is_none()
                && alternative.before.len()
                    + alternative.after.len()
                    + alternative.known.len()
                    + alternative.unknown.len()
                    == 0;
            let target = alternative
                .premises
                .first()
                .and_then(|premise| premise.1)
                .map(|target| &original[target]);
            let Some(target) = target
                .filter(|target| is_plain && !target.first && target.outputs == search.outputs)
            else {
                return vec![alternative.clone()];
            };
            let inherit = |inner: &Alternative| Alternative {
                derives: inner.derives && alternative.derives,
                generates: inner.generates && alternative.generates,
                weight: inner.weight * alternative.weight,
                ..inner.clone()
            };
            target.alternatives.iter().map(inherit).collect()
        };
        search.alternatives = search.alternatives.iter().flat_map(inline).collect();
    }
}

impl Searches<'_> {
    /// Gives each judgment from this one on the search that tries all its rules. Says how many there are.
    fn add_usual(&mut self, first: usize) -> usize {
        for op in self.draft.syntax.judgments.keys().skip(first).copied().collect::<Vec<_>>() {
            let id = self.add(op, false);
            self.draft.syntax.judgments[&op].search = id;
            let rules = &self.draft.syntax.judgments[&op].rules;
            self.all[id].alternatives = rules.iter().map(|&rule| self.citing(rule)).collect();
        }
        self.draft.syntax.judgments.len()
    }

    /// Warns of an entry that fits no premise, unless a later file has replaced the rule.
    fn warn_of_stray(&mut self, entry: &Line, rule: RuleId) {
        let file =
            |place: &Place| self.sources.iter().position(|it| Arc::ptr_eq(&it.1, &place.source));
        let rule = &self.draft.rules[rule];
        if file(&rule.place) <= file(&entry.place) {
            let warning = entry
                .error(format!("{} has no premise left for `{}`, so this entry does nothing", rule.name, entry.text))
                .help("each entry goes to the next premise of its own judgment; remove it, or mend the order");
            self.draft.errors.push(warning.warning());
        }
    }

    fn add(&mut self, op: OpId, is_aid: bool) -> SearchId {
        let outputs = self.draft.syntax.judgments[&op].outputs.clone();
        self.all.push(Search { op, outputs, first: false, is_aid, alternatives: vec![] });
        self.all.len() - 1
    }

    /// Reads a search's first line, and gives its metavariables.
    fn declare(&mut self, text: &BlockText) -> Option<(SearchId, Vec<String>)> {
        let (header, key) = (&text.header, search_key(text));
        let is_named = key.text != header.line.text;
        let line = if is_named { header.line.split_once(" for ")?.1 } else { header.line.clone() };
        let term = read::parse(self.draft, &line, self.draft.syntax.judgment_sort)?;
        let store = &self.draft.store;
        let spelling = |&arg: &Term| match store.view(arg) {
            View::Meta(name) => Some(name.to_owned()),
            _ => None,
        };
        let parameters: Option<Vec<String>> = store.args(term).iter().map(spelling).collect();
        let op = store.op(term).filter(|op| self.draft.syntax.judgments.contains_key(op));
        let (Some(op), Some(parameters)) = (op, parameters) else {
            self.draft.errors.push(
                line.error(
                    "a search is for a declared judgment, with a metavariable in each place",
                ),
            );
            return None;
        };
        let id =
            if is_named { self.add(op, true) } else { self.draft.syntax.judgments[&op].search };
        if is_named {
            if self.draft.rules.iter().any(|rule| rule.name == key.text) {
                self.draft.errors.push(
                    key.error(format!("duplicate name `{}`: a rule already has it", key.text)),
                );
            }
            self.named.push((key.text, id));
        }
        if header.has("out") {
            let outputs = self.positions(header, "out", &parameters);
            self.all[id].outputs =
                (0..parameters.len()).map(|index| outputs.contains(&index)).collect();
        }
        (self.all[id].first, self.all[id].is_aid) = (header.has("first"), true);
        Some((id, parameters))
    }

    fn positions(&mut self, entry: &Entry, attribute: &str, parameters: &[String]) -> Vec<usize> {
        let position = |name: &Line| {
            let found = parameters.iter().position(|parameter| *parameter == name.text);
            if found.is_none() {
                self.draft
                    .errors
                    .push(name.error(format!("`{}` is not in the search's first line", name.text)));
            }
            found
        };
        entry.words(attribute).iter().filter_map(position).collect()
    }

    fn citing(&self, id: RuleId) -> Alternative {
        Alternative::citing(id, &self.draft.rules[id])
    }

    fn handing_to(&self, target: SearchId) -> Alternative {
        let op = self.all[target].op;
        let mut scope = Scope::new(&self.draft.syntax.judgments[&op].place);
        let args = self
            .draft
            .syntax
            .signature
            .op(op)
            .args
            .iter()
            .map(|&sort| scope.anonymous(sort))
            .collect();
        let conclusion = Atom { op, args };
        let premises = vec![(Condition::Holds(conclusion.clone()), Some(target))];
        Alternative::plain(None, scope.variables, conclusion, premises)
    }

    fn search_named(&self, tactic: &Tactic) -> Option<SearchId> {
        self.named
            .iter()
            .find(|(name, _)| *name == tactic.name.text && tactic.entries.is_empty())
            .map(|found| found.1)
    }

    fn resolve(&mut self, tactic: &Tactic, within: SearchId) -> Option<Alternative> {
        if let Some(target) = self.search_named(tactic) {
            return Some(self.handing_to(target));
        }
        let rule = self.draft.rule_named(&tactic.name)?;
        let mut alternative = self.citing(rule);
        let mut next = 0;
        for entry in &tactic.entries {
            let route = (entry.name.text != "_").then(|| self.route(entry, within));
            let fits = |&index: &usize| {
                let premise = &self.draft.rules[rule].premises[index];
                let op = premise.condition.atom().map(|atom| atom.op);
                match route {
                    Some(Some(route)) => op == Some(self.all[route].op),
                    _ => matches!(premise.reason, Reason::Written(_)),
                }
            };
            if let Some(index) = (next..alternative.premises.len()).find(fits) {
                alternative.premises[index].1 = route.flatten();
                next = index + 1;
            } else if route != Some(None) {
                self.warn_of_stray(&entry.name, rule);
            }
        }
        Some(alternative)
    }

    fn route(&mut self, tactic: &Tactic, within: SearchId) -> Option<SearchId> {
        self.search_named(tactic).or_else(|| {
            let alternative = self.resolve(tactic, within)?;
            let id = self.add(alternative.conclusion.op, true);
            if self.all[id].op == self.all[within].op {
                self.all[id].outputs = self.all[within].outputs.clone();
            }
            self.all[id].alternatives.push(alternative);
            Some(id)
        })
    }

    fn alternatives(
        &mut self,
        id: SearchId,
        parameters: &[String],
        entry: &Entry,
        hints: &Hints,
    ) -> Vec<Alternative> {
        let (op, line) = (self.all[id].op, &entry.line);
        let mut found = Vec::new();
        if let Some(rest) = line.after_keyword("*") {
            let except = rest.after_keyword("except").unwrap_or(rest).words();
            let except: Vec<RuleId> =
                except.iter().filter_map(|name| self.draft.rule_named(name)).collect();
            let rules =
                self.draft.syntax.judgments[&op].rules.iter().filter(|rule| !except.contains(rule));
            found.extend(rules.map(|&rule| self.citing(rule)));
        } else if let Some(tactic) = read_tactic(line, 0) {
            found.extend(self.resolve(&tactic, id));
        } else {
            self.draft.errors.push(line.error("expected `*`, a name, or `rule { entry; … }`"));
        }
        if found.iter().any(|alternative| alternative.conclusion.op != op) {
            self.draft
                .errors
                .push(line.error("this derives another judgment than the search is for"));
            return vec![];
        }
        let [known, unknown] =
            ["known", "unknown"].map(|name| self.positions(entry, name, parameters));
        let weight = entry.get("weight").map_or(1.0, |weight| {
            weight
                .text
                .parse::<f32>()
                .ok()
                .filter(|weight| (0.001..=1000.0).contains(weight))
                .unwrap_or_else(|| {
                    self.draft.errors.push(weight.error("expected a weight from 0.001 to 1000"));
                    1.0
                })
        });
        for alternative in &mut found {
            let premises =
                alternative.rule.map_or(&[][..], |rule| &self.draft.rules[rule].premises);
            let mut scope = Scope::of(&line.place, &alternative.variables, premises);
            scope
                .imposed
                .retain(|atom| self.draft.syntax.judgments[&atom.op].kind == JudgmentKind::Subsort);
            scope.names.extend(
                parameters.iter().cloned().zip(alternative.conclusion.args.iter().cloned()),
            );
            [alternative.before, alternative.after] = hints.each_ref().map(|hints| {
                property::lower_conditions(self.draft, hints, &mut scope);
                std::mem::take(&mut scope.conditions)
            });
            alternative.variables = scope.variables;
            (alternative.known, alternative.unknown, alternative.weight) =
                (known.clone(), unknown.clone(), weight);
            alternative.derives = entry.has("derive") || !entry.has("generate");
            alternative.generates = entry.has("generate") || !entry.has("derive");
        }
        found
    }
}
