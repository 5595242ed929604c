//! The tokens of a rule's line as its author wrote them, parentheses and all.

use super::lexer::{Class, Lexer};
use super::{Mode, Notation};

/// A token, and what it may have been read as.
pub(crate) struct Reading {
    /// White space was written before it.
    pub spaced: bool,
    pub written: String,
    /// The metavariable and the terminals that it is another spelling of.
    pub meanings: Vec<String>,
}

impl Notation {
    pub fn readings(&self, text: &str) -> Vec<Reading> {
        let lexicon = &self.dialect(Mode::Rule).lexicon;
        let mut lexer = Lexer::new(lexicon, text, 0, Mode::Rule);
        let mut end = 0;
        let next = || {
            let token = Some(lexer.next()).filter(|token| token.class != Class::End)?;
            let written = &text[token.span()];
            let respelt = lexicon.entry(token.entry).respelt.iter();
            let terminals = respelt.filter_map(|&it| self.forms().text(it)).map(str::to_owned);
            let metavariable = lexicon.metavariable(written).map(|(spelling, _)| spelling);
            Some(Reading {
                spaced: token.start > std::mem::replace(&mut end, token.end),
                written: written.to_owned(),
                meanings: metavariable.into_iter().chain(terminals).collect(),
            })
        };
        std::iter::from_fn(next).collect()
    }
}
