//! Names and tokens that the rule language can read.

use super::Lowering;
use crate::notation::{is_identifier, stem_of};
use crate::ott::calculus::{Item, SortId, Variable};
use crate::theory::is_keyword;
use rustc_hash::FxHashSet;

/// The variables that one rule, equation or form has named so far.
#[derive(Clone, Default)]
pub(super) struct Names(pub FxHashSet<String>);

impl Names {
    /// `wanted` if it is free, and otherwise `wanted` with a number.
    pub fn fresh(&mut self, wanted: &str, sort: SortId) -> Variable {
        let numbered = (1..).map(|number| format!("{wanted}{number}"));
        let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
        let name = candidates.find(|name| !is_keyword(name) && self.0.insert(name.clone()));
        Variable { name: name.unwrap_or_default(), sort }
    }
}

/// A terminal without the marks of comments, strings and attributes.
pub(super) fn token(terminal: &str) -> String {
    let mut text = terminal.replace("//", "⫽").replace('"', "〃");
    if text.len() > 1 && text.starts_with('@') && text[1..].starts_with(char::is_alphabetic) {
        text.insert(1, ' ');
    }
    text
}

/// A text as one word.
pub(super) fn word(text: &str) -> String {
    if is_identifier(text) && text.starts_with(char::is_alphabetic) {
        return text.to_owned();
    }
    let letters = text.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_');
    let letters: String = letters.collect();
    if letters.starts_with(char::is_alphabetic) { letters } else { format!("x{letters}") }
}

impl Lowering<'_> {
    pub fn is_metavariable(&self, word: &str) -> bool {
        let stems = self.out.sorts.iter().flat_map(|sort| &sort.stems);
        stem_of(word, stems.map(String::as_str)).is_some()
    }

    /// A word like this one that is neither a metavariable nor a terminal.
    pub fn unused_word(&self, wanted: &str) -> String {
        let mut word = word(wanted);
        while self.is_metavariable(&word) || self.grammar.terminals.contains(&word) {
            word = self::word(&format!("{word}_"));
        }
        word
    }

    pub fn variable(&self, names: &mut Names, sort: SortId) -> Variable {
        let stems = self.out[sort].stems.iter();
        names.fresh(stems.min_by_key(|stem| stem.chars().count()).map_or("", |it| it), sort)
    }

    /// A variable of each sort.
    pub fn variables<const N: usize>(
        &self,
        names: &mut Names,
        sorts: [SortId; N],
    ) -> [Variable; N] {
        sorts.map(|sort| self.variable(names, sort))
    }

    /// The notation `name(a, b)`.
    pub fn call_notation(&self, name: &str, arguments: &[Variable]) -> Vec<Item> {
        let mut name = name.to_owned();
        if self.is_metavariable(&name) {
            name = self.unused_word(&name);
        }
        let mut items = vec![Item::Token(name)];
        for (index, argument) in arguments.iter().enumerate() {
            items.push(Item::Token(if index == 0 { "(" } else { "," }.to_owned()));
            items.push(Item::Slot(argument.clone()));
        }
        items.extend((!arguments.is_empty()).then(|| Item::Token(")".to_owned())));
        items
    }
}
