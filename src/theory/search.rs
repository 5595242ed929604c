//! Reads search aids. Each alternative is a copy of the rule that it cites, with its premises routed.

use super::extend::search_key;
use super::file::BlockText;
use super::line::{Entry, Line};
use super::load::Loader;
use super::lower::Scope;
use super::rule::{Alternative, Atom, Condition, JudgmentKind, Reason, RuleId, Search, SearchId};
use crate::term::{OpId, Term, View};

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
    loader: &'l mut Loader,
    all: Vec<Search>,
    named: Vec<(String, SearchId)>,
}

/// Every judgment's usual search, then the named ones and those that braces make.
pub(super) fn read(loader: &mut Loader, texts: &[BlockText]) -> Vec<Search> {
    let mut searches = Searches { loader, all: vec![], named: vec![] };
    for op in searches.loader.syntax.judgments.keys().copied().collect::<Vec<_>>() {
        let id = searches.add(op, false);
        searches.loader.syntax.judgments[&op].search = id;
        let rules = &searches.loader.syntax.judgments[&op].rules;
        searches.all[id].alternatives = rules.iter().map(|&rule| searches.citing(rule)).collect();
    }
    let headers: Vec<_> = texts.iter().map(|text| searches.declare(text)).collect();
    for (text, header) in texts.iter().zip(headers) {
        let Some((id, parameters)) = header else { continue };
        let alternatives =
            text.items.iter().flat_map(|entry| searches.alternatives(id, &parameters, entry));
        searches.all[id].alternatives = alternatives.collect();
    }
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
    fn add(&mut self, op: OpId, is_aid: bool) -> SearchId {
        let outputs = self.loader.syntax.judgments[&op].outputs.clone();
        self.all.push(Search { op, outputs, first: false, is_aid, alternatives: vec![] });
        self.all.len() - 1
    }

    /// Reads a search's first line, and gives its metavariables.
    fn declare(&mut self, text: &BlockText) -> Option<(SearchId, Vec<String>)> {
        let (header, key) = (&text.header, search_key(text));
        let is_named = key.text != header.line.text;
        let line = if is_named { header.line.split_once(" for ")?.1 } else { header.line.clone() };
        let term = self.loader.parse(&line, self.loader.syntax.judgment_sort)?;
        let store = &self.loader.store;
        let spelling = |&arg: &Term| match store.view(arg) {
            View::Meta(name) => Some(name.to_owned()),
            _ => None,
        };
        let parameters: Option<Vec<String>> = store.args(term).iter().map(spelling).collect();
        let op = store.op(term).filter(|op| self.loader.syntax.judgments.contains_key(op));
        let (Some(op), Some(parameters)) = (op, parameters) else {
            self.loader.errors.push(
                line.error(
                    "a search is for a declared judgment, with a metavariable in each place",
                ),
            );
            return None;
        };
        let id =
            if is_named { self.add(op, true) } else { self.loader.syntax.judgments[&op].search };
        if is_named {
            if self.loader.rules.iter().any(|rule| rule.name == key.text) {
                self.loader.errors.push(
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
                self.loader
                    .errors
                    .push(name.error(format!("`{}` is not in the search's first line", name.text)));
            }
            found
        };
        entry.words(attribute).iter().filter_map(position).collect()
    }

    fn citing(&self, id: RuleId) -> Alternative {
        Alternative::citing(id, &self.loader.rules[id])
    }

    fn handing_to(&self, target: SearchId) -> Alternative {
        let op = self.all[target].op;
        let mut scope = Scope::default();
        let args = self
            .loader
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
        let rule = self.loader.rule_named(&tactic.name)?;
        let mut alternative = self.citing(rule);
        let mut next = 0;
        for entry in &tactic.entries {
            let route = (entry.name.text != "_").then(|| self.route(entry, within));
            let fits = |&index: &usize| {
                let premise = &self.loader.rules[rule].premises[index];
                let op = premise.condition.atom().map(|atom| atom.op);
                match route {
                    Some(Some(route)) => op == Some(self.all[route].op),
                    _ => matches!(premise.reason, Reason::Written(_)),
                }
            };
            // An entry that fits no premise is left over from one that has been edited away.
            if let Some(index) = (next..alternative.premises.len()).find(fits) {
                alternative.premises[index].1 = route.flatten();
                next = index + 1;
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
    ) -> Vec<Alternative> {
        let (op, line) = (self.all[id].op, &entry.line);
        let mut found = Vec::new();
        if let Some(rest) = line.after_keyword("*") {
            let except = rest.after_keyword("except").unwrap_or(rest).words();
            let except: Vec<RuleId> =
                except.iter().filter_map(|name| self.loader.rule_named(name)).collect();
            let rules = self.loader.syntax.judgments[&op]
                .rules
                .iter()
                .filter(|rule| !except.contains(rule));
            found.extend(rules.map(|&rule| self.citing(rule)));
        } else if let Some(tactic) = read_tactic(line, 0) {
            found.extend(self.resolve(&tactic, id));
        } else {
            self.loader.errors.push(line.error("expected `*`, a name, or `rule { entry; … }`"));
        }
        if found.iter().any(|alternative| alternative.conclusion.op != op) {
            self.loader
                .errors
                .push(line.error("this derives another judgment than the search is for"));
            return vec![];
        }
        let sort = self.loader.syntax.judgment_sort;
        let [before, after] = ["if", "then"].map(|name| {
            entry.all(name).filter_map(|hint| self.loader.parse(hint, sort)).collect::<Vec<_>>()
        });
        let [known, unknown] =
            ["known", "unknown"].map(|name| self.positions(entry, name, parameters));
        let weight = entry.get("weight").map_or(1.0, |weight| {
            weight
                .text
                .parse::<f32>()
                .ok()
                .filter(|weight| (0.001..=1000.0).contains(weight))
                .unwrap_or_else(|| {
                    self.loader.errors.push(weight.error("expected a weight from 0.001 to 1000"));
                    1.0
                })
        });
        for alternative in &mut found {
            let premises =
                alternative.rule.map_or(&[][..], |rule| &self.loader.rules[rule].premises);
            let mut scope = Scope::of(&alternative.variables, premises);
            scope.imposed.retain(|atom| {
                self.loader.syntax.judgments[&atom.op].kind == JudgmentKind::Subsort
            });
            scope.names.extend(
                parameters.iter().cloned().zip(alternative.conclusion.args.iter().cloned()),
            );
            [alternative.before, alternative.after] = [&before, &after].map(|hints| {
                hints.iter().for_each(|&hint| self.loader.condition(hint, &mut scope));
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
