//! Finds a text for each line that gavel reads back as the same term.
//!
//! The two notations settle ambiguity in different ways, so nothing is assumed. The declarations are
//! loaded first, and each line is tried with gavel's own parser: as the author bracketed it, then
//! with all parentheses, then with tags. What turns out not to be needed is taken out again.

use super::calculus::*;
use super::layout::Emphasis;
use super::write::{self, Frame, Spellings};
use crate::notation::{self, Mode, Options};
use crate::source::{Diagnostic, Place};
use crate::term::{self, OpId, Store, View};
use crate::theory::{Judgment, JudgmentKind, Theory, is_keyword};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Where a term is written, which decides how it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Position {
    Premise,
    /// It concludes a rule of this judgment, or an equation of this function.
    Conclusion(FormId),
    /// It is a production of a subsort or a context.
    Pattern,
}

/// The text of a rule file that loads, and in which each line means what the calculus says.
pub(super) fn rule_file(calculus: &mut Calculus, frame: &Frame) -> Result<String, Vec<Diagnostic>> {
    let spellings = loop {
        match spell_all(calculus)? {
            Ok(spellings) => break spellings,
            Err(functions) => functions.into_iter().for_each(|id| calculus[id].is_tagged = true),
        }
    };
    let text = write::rule_file(calculus, &spellings, frame);
    let mut reader = Reader::new(calculus, &text)?;
    for (term, position, place) in lines(calculus) {
        let line = &spellings.lines[&(term.clone(), position)];
        if !reader.reads(line, term, position) {
            return Err(unwritable(place, line));
        }
    }
    Ok(text)
}

fn unwritable(place: &Place, line: &str) -> Vec<Diagnostic> {
    let error = Diagnostic::at(place, "the rule language cannot write this without ambiguity");
    let error = error.note(format!("it would be `{line}`"));
    vec![error.help("give one of the productions that it uses another notation")]
}

fn lines(calculus: &Calculus) -> Vec<(&Term, Position, &Place)> {
    let patterns = calculus.sorts.iter().flat_map(|sort| &sort.patterns);
    let mut lines: Vec<_> =
        patterns.map(|it| (&it.conclusion, Position::Pattern, &it.place)).collect();
    for id in write::needed_forms(calculus) {
        for rule in &calculus[id].rules {
            lines.push((&rule.conclusion, Position::Conclusion(id), &rule.place));
            lines.extend(rule.premises.iter().map(|it| (&it.line, Position::Premise, &rule.place)));
        }
    }
    lines
}

/// The spellings, or else the functions whose notation makes some line ambiguous.
fn spell_all(calculus: &Calculus) -> Result<Result<Spellings, Vec<FormId>>, Vec<Diagnostic>> {
    let mut reader = Reader::new(calculus, &write::declarations(calculus))?;
    let (mut spellings, mut culprits) = (Spellings::default(), Vec::new());
    for (term, position, place) in lines(calculus) {
        if let Some(emphases) = reader.emphases(term, position) {
            let tagged =
                term.parts().zip(&emphases).filter(|(_, emphasis)| **emphasis == Emphasis::Tagged);
            spellings.tagged.extend(tagged.filter_map(|(part, _)| part.form()));
            spellings.lines.insert((term.clone(), position), calculus.text(term, &emphases));
            continue;
        }
        let mut functions =
            term.parts().filter_map(Term::form).filter(|&id| calculus[id].is_function());
        culprits.push(
            functions
                .find(|&id| !calculus[id].is_tagged)
                .ok_or_else(|| unwritable(place, &calculus.text(term, &[])))?,
        );
    }
    Ok(if culprits.is_empty() { Ok(spellings) } else { Err(culprits) })
}

/// A rule file, loaded, to read lines with.
struct Reader<'c> {
    calculus: &'c Calculus,
    theory: Arc<Theory>,
    store: Store,
    /// The judgment of each judgment and function, by the text that declares it.
    judgments: FxHashMap<String, OpId>,
}

impl<'c> Reader<'c> {
    fn new(calculus: &'c Calculus, text: &str) -> Result<Self, Vec<Diagnostic>> {
        let theory = Theory::from_text("<imported>", text).map_err(|mut errors| {
            errors.retain(|error| !error.is_warning);
            errors
                .insert(0, Diagnostic::new("the rule file made of these Ott files does not load"));
            errors
        })?;
        let is_written =
            |it: &&Judgment| matches!(it.kind, JudgmentKind::Declared | JudgmentKind::Function);
        let judgments = theory
            .judgments
            .values()
            .filter(is_written)
            .map(|it| (it.place.text().to_owned(), it.op))
            .collect();
        Ok(Reader { calculus, store: theory.new_store(), theory, judgments })
    }

    /// The least emphasis under which a term is read back, if there is any.
    fn emphases(&mut self, term: &Term, position: Position) -> Option<Vec<Emphasis>> {
        let mut written = Vec::new();
        self.add_written(term, false, &mut written);
        // The call in an equation is a part of the equation's own form.
        let fixed = matches!(position, Position::Conclusion(id) if self.calculus[id].is_function())
            .then_some(1);
        let raised = |level: Emphasis| -> Vec<Emphasis> {
            let raise = |(index, least): (usize, &Emphasis)| {
                if fixed == Some(index) { Emphasis::Bare } else { level.max(*least) }
            };
            written.iter().enumerate().map(raise).collect()
        };
        let least = raised(Emphasis::Bare);
        let mut attempts =
            [Emphasis::Bare, Emphasis::Bracketed, Emphasis::Tagged].map(raised).into_iter();
        let mut best =
            attempts.find(|it| self.reads(&self.calculus.text(term, it), term, position))?;
        for level in [Emphasis::Bracketed, Emphasis::Bare] {
            for index in (0..best.len()).filter(|&index| least[index] <= level) {
                let mut lighter = best.clone();
                lighter[index] = level.min(best[index]);
                let [text, before] = [&lighter, &best].map(|it| self.calculus.text(term, it));
                if text == before || self.reads(&text, term, position) {
                    best = lighter;
                }
            }
        }
        Some(best)
    }

    /// The author's parentheses. Those around a production with no token belong inside it.
    fn add_written(&self, term: &Term, is_grouped: bool, found: &mut Vec<Emphasis>) {
        let is_grouped = is_grouped || matches!(term, Term::Grouped(_));
        found.push(if is_grouped { Emphasis::Bracketed } else { Emphasis::Bare });
        let is_invisible = term.form().is_some_and(|id| self.calculus[id].items.len() == 1);
        term.children()
            .iter()
            .for_each(|child| self.add_written(child, is_grouped && is_invisible, found));
    }

    fn reads(&mut self, text: &str, term: &Term, position: Position) -> bool {
        let (calculus, theory) = (self.calculus, &self.theory);
        let first = text.split_whitespace().next().unwrap_or_default();
        let is_other_line = is_keyword(first) || text.starts_with("---") || text.starts_with("===");
        if is_other_line && position != Position::Pattern || text.ends_with(" \\") {
            return false;
        }
        let (sort, root) = match position {
            Position::Premise => (Some(theory.judgment_sort), None),
            Position::Pattern => (calculus.sort_of(term).and_then(|it| self.sort(it)), None),
            Position::Conclusion(id) => {
                let root = self.judgments.get(&write::header(calculus, id)).copied();
                (root.map(|op| theory.signature.op(op).sort), root)
            }
        };
        let Some(sort) = sort else { return false };
        let mut parse = |root| {
            let options = Options { mode: Mode::Rule, root, ..Options::default() };
            theory.notation.parser().parse(&mut self.store, text, sort, &options).ok()
        };
        // As in loading, a rule's own judgment counts only if the line could be of several.
        let is_equation = sort != theory.judgment_sort && root.is_some();
        let read =
            if is_equation { parse(root) } else { parse(None).or_else(|| parse(Some(root?))) };
        match (read, term.children()) {
            (Some(read), [call, result]) if is_equation => {
                let written: Vec<&Term> = call.children().iter().chain([result]).collect();
                self.store.op(read) == root && self.are_same(&written, read)
            }
            (Some(read), _) => self.is_same(term, read),
            (None, _) => false,
        }
    }

    fn sort(&self, sort: SortId) -> Option<term::SortId> {
        self.theory.notation.sort_named(&self.calculus[sort].stems[0])
    }

    fn are_same(&self, written: &[&Term], read: term::Term) -> bool {
        let children = self.store.args(read);
        written.len() == children.len()
            && written.iter().zip(children).all(|(ours, &theirs)| self.is_same(ours, theirs))
    }

    fn is_same(&self, written: &Term, read: term::Term) -> bool {
        let (theory, sort) = (&self.theory, self.store.sort(read));
        let items = self
            .store
            .op(read)
            .and_then(|op| theory.notation.production(op))
            .map_or(&[][..], |it| &it.items);
        match (written.ungrouped(), self.store.view(read)) {
            // The parser wraps the operands of some built-in forms in sorts of its own.
            (_, View::Apply(_, &[only])) if items.len() == 1 && sort > theory.judgment_sort => {
                self.is_same(written, only)
            }
            (Term::Variable(variable), View::Meta(name)) => variable.name == name,
            (Term::Integer(value) | Term::Literal(value, _), View::Integer(other)) => {
                *value == other
            }
            (Term::Apply(id, children), View::Apply(op, _)) => {
                let form = &self.calculus[*id];
                let is_declared = theory.judgments.contains_key(&op);
                form.sort.is_none_or(|it| self.sort(it) == Some(sort))
                    && (form.role == Role::Judgment) == is_declared
                    && outline(form)
                        == items
                            .iter()
                            .map(|it| notation::Item::token(it).unwrap_or(SLOT))
                            .collect::<String>()
                    && self.are_same(&children.iter().collect::<Vec<_>>(), read)
            }
            _ => false,
        }
    }
}

const SLOT: &str = "\0";

/// A form's tokens and slots, run together, since the two languages split tokens differently.
fn outline(form: &Form) -> String {
    let piece = |item: &Item| match item {
        Item::Token(text) => text.replace(' ', ""),
        Item::Slot(_) => SLOT.to_owned(),
    };
    let inner: String = form.items.iter().map(piece).collect();
    if form.is_tagged { format!("{}({inner})", form.tag) } else { inner }
}
