//! Lists the mutants of a calculus.

use super::mutant::{Edit, Kind, Mutant, replace};
use crate::notation::{Item, Mode, stem_of};
use crate::source::{Place, Span};
use crate::term::{Store, Term};
use crate::theory::{
    Condition, DeclaredSort, JudgmentKind, Line, Reason, Rule, Theory, WrittenLine, lines,
};
use indexmap::IndexSet;
use std::sync::Arc;

/// A line that is only a comment neither counts nor ends its block.
const NO_LINE: &str = "//";

/// Every mutant, in the order of the files. Properties and search aids are never changed.
pub(crate) fn mutants(theory: &Theory) -> Vec<Mutant> {
    let logical_lines = theory.sources.iter().flat_map(|(_, source)| lines(source)).flatten();
    let mut maker = Maker { theory, logical_lines: logical_lines.collect(), made: vec![] };
    theory
        .sorts
        .iter()
        .filter(|sort| !sort.is_implied)
        .for_each(|sort| maker.drop_productions(sort));
    for rule in &theory.rules {
        if let Some(conclusion) = &rule.written_conclusion
            && !theory.judgment(rule.conclusion.op).is_aid
            && theory.sources.iter().any(|(_, source)| Arc::ptr_eq(source, &rule.place.source))
        {
            maker.mutate(rule, conclusion);
        }
    }
    let mut made = maker.made;
    made.sort_by_key(|Mutant { place, .. }| {
        let file = theory.sources.iter().position(|(_, it)| Arc::ptr_eq(it, &place.source));
        (file, place.span.start)
    });
    made
}

struct Maker<'t> {
    theory: &'t Theory,
    /// The lines of every file, each with its attributes and continuations.
    logical_lines: Vec<Line>,
    made: Vec<Mutant>,
}

fn tidy(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// An attribute, put after a rule's name or on its equation.
fn annotate(rule: &Rule, attribute: &str) -> (Span, String) {
    (rule.place.span.end..rule.place.span.end, format!(" {attribute} "))
}

impl Maker<'_> {
    fn logical_line<'l>(&'l self, part: &'l Line) -> &'l Line {
        let Place { source, span } = &part.place;
        let holds = |line: &&Line| {
            Arc::ptr_eq(&line.place.source, source) && line.place.span.contains(&span.start)
        };
        self.logical_lines.iter().find(holds).unwrap_or(part)
    }

    fn is_equation(&self, rule: &Rule) -> bool {
        self.theory.judgment(rule.conclusion.op).kind == JudgmentKind::Function
    }

    /// An equation with no name of its own goes by its function's notation.
    fn subject(&self, rule: &Rule) -> String {
        if rule.place.text() == rule.name {
            return rule.name.clone();
        }
        let header = tidy(self.theory.judgment(rule.conclusion.op).place.text());
        header.rsplit_once(" = ").map_or(&header[..], |(call, _)| call).to_owned()
    }

    fn add(&mut self, rule: &Rule, kind: Kind, place: &Place, change: String, edit: Edit) {
        let (subject, judgment) = (self.subject(rule), rule.conclusion.op);
        let (place, rule) = (place.clone(), (kind != Kind::Rule).then(|| rule.name.clone()));
        self.made.push(Mutant { kind, subject, change, place, judgment, rule, edit });
    }

    /// Only those of a subsort or context: without any other, the rules would not parse.
    fn drop_productions(&mut self, sort: &DeclaredSort) {
        let Some(judgment) = sort.judgment else { return };
        for (entry, _) in &sort.productions {
            let (own, whole) = (entry.place().span, self.logical_line(&entry.line));
            let before = whole.text[..own.start - whole.place.span.start].trim_end();
            let after = whole.text[own.end - whole.place.span.start..].trim_start();
            let cut = match before.strip_suffix('|') {
                Some("") => (whole.place.span.clone(), NO_LINE.to_owned()),
                Some(kept) => (whole.place.span.start + kept.len()..own.end, String::new()),
                None => {
                    let kept = after.strip_prefix('|').unwrap_or(after);
                    (own.start..whole.place.span.end - kept.len(), String::new())
                }
            };
            self.made.push(Mutant {
                kind: if sort.is_context { Kind::Context } else { Kind::Production },
                subject: sort.stems[0].clone(),
                change: format!("without `{}`", tidy(&entry.line.text)),
                place: entry.line.place.clone(),
                judgment,
                rule: None,
                edit: Edit::Text(vec![cut]),
            });
        }
    }

    fn mutate(&mut self, rule: &Rule, conclusion: &WrittenLine) {
        self.drop_rule(rule, &conclusion.line);
        if rule.premises.iter().any(|premise| premise.reason == Reason::VariableConvention) {
            let change = "without the variable convention".to_owned();
            let edit = Edit::Text(vec![annotate(rule, "@shadow")]);
            self.add(rule, Kind::SideCondition, &rule.place, change, edit);
        }
        let lines: Vec<&WrittenLine> = rule.written_premises.iter().chain([conclusion]).collect();
        let mut seen = IndexSet::from([self.shape(&lines, None)]);
        for (index, written) in lines.iter().enumerate() {
            if index < rule.written_premises.len() {
                self.drop_premise(rule, index);
            }
            let mut swaps = self.swaps(&written.line);
            swaps.retain(|swap| !self.only_mirrors(written, swap));
            let swaps = swaps.into_iter().map(|swap| (Kind::Swap, swap));
            let omissions = self.substitutions(written).into_iter();
            let omissions = omissions.map(|span| (Kind::Substitution, vec![(span, String::new())]));
            for (kind, replacements) in swaps.chain(omissions) {
                let text = replace(&written.line.text, &replacements);
                if seen.insert(self.shape(&lines, Some((index, &text)))) {
                    let place = &written.line.place;
                    let change = format!("with `{}`", tidy(&text));
                    let edit = Edit::Text(vec![(place.span.clone(), text)]);
                    self.add(rule, kind, place, change, edit);
                }
            }
        }
    }

    fn drop_rule(&mut self, rule: &Rule, conclusion: &Line) {
        if rule.place.text() == rule.name {
            let edit = Edit::Remove(rule.name.clone());
            self.add(rule, Kind::Rule, &rule.place, "removed".to_owned(), edit);
        } else {
            let cut = (self.logical_line(conclusion).place.span.clone(), NO_LINE.to_owned());
            let change = format!("without `{}`", tidy(&conclusion.text));
            self.add(rule, Kind::Rule, &conclusion.place, change, Edit::Text(vec![cut]));
        }
    }

    fn drop_premise(&mut self, rule: &Rule, index: usize) {
        let line = &rule.written_premises[index].line;
        let whole = self.logical_line(line);
        let cut = if self.is_equation(rule) {
            let before = &whole.text[..line.place.span.start - whole.place.span.start];
            let start = whole.place.span.start + before.rfind("@if").unwrap_or(before.len());
            (start..line.place.span.end, String::new())
        } else if rule
            .written_premises
            .iter()
            .filter(|it| std::ptr::eq(self.logical_line(&it.line), whole))
            .count()
            > 1
        {
            // Attributes belong to the last of the premises that stand side by side.
            let rest = whole.text[line.place.span.end - whole.place.span.start..].trim_start();
            let end = if rest.starts_with('@') { &whole.place.span } else { &line.place.span }.end;
            (line.place.span.start..end, String::new())
        } else {
            (whole.place.span.clone(), NO_LINE.to_owned())
        };
        // What only this premise determined may now be anything.
        let text = if self.is_equation(rule) { &line.text } else { &whole.text };
        let freed = self.theory.notation.mentioned(text).into_iter();
        let any = annotate(rule, &format!("@any {}", freed.collect::<Vec<_>>().join(" ")));
        let is_side = own_condition(rule, index).and_then(Condition::atom).is_none_or(|atom| {
            let judgment = self.theory.judgment(atom.op);
            judgment.is_side && !matches!(judgment.kind, JudgmentKind::Each(_))
        });
        let kind = if is_side { Kind::SideCondition } else { Kind::Premise };
        let change = format!("without `{}`", tidy(&line.text));
        self.add(rule, kind, &line.place, change, Edit::Text(vec![cut, any]));
    }

    /// The declaration that a metavariable belongs to. A subsort counts as a sort of its own.
    fn declaration(&self, metavariable: &str) -> Option<usize> {
        let stems = self.theory.sorts.iter().flat_map(|sort| &sort.stems).map(String::as_str);
        let stem = stem_of(metavariable, stems)?;
        self.theory.sorts.iter().position(|sort| sort.stems.iter().any(|own| own == stem))
    }

    /// Each way to exchange a metavariable with the next of its sort in the line.
    fn swaps(&self, line: &Line) -> Vec<Vec<(Span, String)>> {
        let found = self.theory.notation.metavariables(&line.text);
        let swap = |(index, (name, span)): (usize, &(String, Span))| {
            let sort = self.declaration(name)?;
            let (other, other_span) =
                found[index + 1..].iter().find(|(next, _)| self.declaration(next) == Some(sort))?;
            Some(vec![(span.clone(), other.clone()), (other_span.clone(), name.clone())])
        };
        found.iter().enumerate().filter_map(swap).collect()
    }

    /// A line before and after an edit, if it still parses.
    fn reparse(
        &self,
        written: &WrittenLine,
        replacements: &[(Span, String)],
    ) -> Option<(Store, Term, Term)> {
        let (text, sort) = (&written.line.text, self.theory.written.sort(written.term));
        let mut store = self.theory.new_store();
        let mut parse = |text: &str| self.theory.notation.parse(&mut store, text, sort, Mode::Rule);
        let (old, new) = (parse(text).ok()?, parse(&replace(text, replacements)).ok()?);
        Some((store, old, new))
    }

    /// Whether a swap merely exchanges the sides of `=` or `≠`.
    fn only_mirrors(&self, written: &WrittenLine, swap: &[(Span, String)]) -> bool {
        let Some((store, old, new)) = self.reparse(written, swap) else { return false };
        let form = store.op(old).and_then(|op| self.theory.notation.production(op));
        let is_symmetric = form.filter(|form| form.rules_only).is_some_and(|form| {
            matches!(&form.items[..], [_, Item::Token { text, .. }, _] if text == "=" || text == "≠")
        });
        is_symmetric && store.args(old).iter().rev().eq(store.args(new))
    }

    /// The brackets of each substitution: built in, or a function that is written like one.
    fn substitutions(&self, written: &WrittenLine) -> Vec<Span> {
        let mut spans = square_brackets(&written.line.text);
        spans.retain(|span| {
            let parsed = self.reparse(written, &[(span.clone(), String::new())]);
            parsed.is_some_and(|(store, old, new)| self.lacks_one_call(&store, old, new))
        });
        spans
    }

    /// Whether `new` is `old` with one call replaced by its first argument.
    fn lacks_one_call(&self, store: &Store, old: Term, new: Term) -> bool {
        let Some(op) = store.op(old) else { return false };
        let is_call = self.theory.notation.production(op).is_some_and(|form| form.rules_only);
        if is_call
            && store.args(old).iter().find(|&&it| store.sort(it) == store.sort(old)) == Some(&new)
        {
            return true;
        }
        let pairs = store.args(old).iter().zip(store.args(new));
        let differing: Vec<_> = pairs.filter(|(old, new)| old != new).collect();
        store.op(new) == Some(op)
            && matches!(differing[..], [(&old, &new)] if self.lacks_one_call(store, old, new))
    }

    /// A rule's text, perhaps with one line changed, up to the names of its metavariables.
    fn shape(&self, lines: &[&WrittenLine], changed: Option<(usize, &str)>) -> String {
        let line = |(index, written): (usize, &&WrittenLine)| match changed {
            Some((at, text)) if at == index => text.to_owned(),
            _ => written.line.text.clone(),
        };
        let text = lines.iter().enumerate().map(line).collect::<Vec<_>>().join("\n");
        let mut names = IndexSet::new();
        let number = |(name, span): (String, Span)| {
            (span, format!("<{:?} {}>", self.declaration(&name), names.insert_full(name).0))
        };
        let found = self.theory.notation.metavariables(&text);
        replace(&text, &found.into_iter().map(number).collect::<Vec<_>>())
    }
}

/// What the premise with this index says, apart from the calls in it.
fn own_condition(rule: &Rule, index: usize) -> Option<&Condition> {
    let premise = rule.premises.iter().find(|premise| premise.reason == Reason::Written(index));
    premise.map(|premise| &premise.condition)
}

fn square_brackets(text: &str) -> Vec<Span> {
    let (mut open, mut spans) = (Vec::new(), Vec::new());
    for (at, character) in text.char_indices() {
        match character {
            '[' => open.push(at),
            ']' => spans.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    spans
}
