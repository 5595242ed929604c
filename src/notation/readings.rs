//! The tokens of a rule's line as its author wrote them, parentheses and all.

use super::dots::{last_indexed, lone_indexed};
use super::lexer::{Class, Lexer};
use super::{Mode, Notation};
use crate::source::Span;

/// A token, and what it may have been read as.
pub(crate) struct Reading {
    /// White space was written before it.
    pub spaced: bool,
    pub span: Span,
    pub written: String,
    /// The metavariable that it is, with any index lowered.
    pub metavariable: Option<String>,
    /// The metavariable and the terminals that it is another spelling of.
    pub meanings: Vec<String>,
}

impl Notation {
    pub fn readings(&self, text: &str) -> Vec<Reading> {
        let lexicon = &self.dialect(Mode::Rule).lexicon;
        let is_metavariable = |word: &str| lexicon.metavariable(word).is_some();
        let mut indexed = lone_indexed(text, &is_metavariable);
        indexed.retain(|(span, _)| lexicon.find(&text[span.clone()]).is_none());
        indexed.extend(last_indexed(text, &is_metavariable));
        let mut lexer = Lexer::new(lexicon, text, 0, Mode::Rule);
        let mut end = 0;
        let next = || {
            let mut token = Some(lexer.next()).filter(|token| token.class != Class::End)?;
            let indexed = indexed.iter().find(|(span, _)| span.start == token.start);
            if let Some((span, _)) = indexed {
                (token.end, lexer.at) = (span.end, span.end);
            } else if text[token.start..].starts_with("...") && token.end < token.start + 3 {
                (token.end, token.entry, lexer.at) = (token.start + 3, 0, token.start + 3);
            }
            let written = &text[token.span()];
            let respelt = lexicon.entry(token.entry).respelt.iter();
            let terminals = respelt.filter_map(|&it| self.forms().text(it)).map(str::to_owned);
            let word = indexed.map_or_else(|| written.to_owned(), |(_, indexed)| indexed.spelt());
            let metavariable = lexicon.metavariable(&word).map(|(spelling, _)| spelling);
            Some(Reading {
                spaced: token.start > std::mem::replace(&mut end, token.end),
                span: token.span(),
                written: written.to_owned(),
                meanings: metavariable.iter().cloned().chain(terminals).collect(),
                metavariable,
            })
        };
        std::iter::from_fn(next).collect()
    }
}
