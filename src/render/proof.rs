//! Proofs in words, as callers hand them over.

use super::phrase::{Kind, Phrase};
use crate::term::{Store, Term};
use crate::theory::Theory;

/// A part of a sentence.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Words(String),
    /// The name of a rule.
    Rule(String),
    Term(Term),
    /// A sign between terms.
    Sign(&'static str),
}

/// Some sentences, and then the cases that they lead to.
#[derive(Default)]
pub(crate) struct Paragraph {
    pub text: Vec<Piece>,
    pub cases: Vec<Paragraph>,
}

/// A lemma or theorem.
pub(crate) struct Claim {
    pub heading: String,
    pub statement: Vec<Piece>,
    pub proof: Paragraph,
}

pub(crate) struct Proofs<'t> {
    pub theory: &'t Theory,
    /// The store of every term in the claims.
    pub store: Store,
    pub claims: Vec<Claim>,
}

/// A stretch of a sentence, which a format sets in one way.
pub(super) enum Run<'p> {
    Words(&'p str),
    Rule(&'p str),
    Formula(Phrase),
}

impl Proofs<'_> {
    pub(super) fn title(&self) -> String {
        format!("Proofs about {}", self.theory.name)
    }

    /// Joins terms and the signs between them into formulas.
    pub(super) fn runs<'p>(&self, pieces: &'p [Piece]) -> Vec<Run<'p>> {
        let mut runs = Vec::new();
        for piece in pieces {
            let tokens = match piece {
                Piece::Words(text) => {
                    runs.push(Run::Words(text));
                    continue;
                }
                Piece::Rule(name) => {
                    runs.push(Run::Rule(name));
                    continue;
                }
                Piece::Term(term) => Phrase::of_term(self.theory, &self.store, *term).tokens,
                Piece::Sign(sign) => Phrase::default().with(Kind::Variable, sign).tokens,
            };
            // A substitution comes as the text of one metavariable.
            let is_plain = |text: &str| !text.contains([' ', '(', ')']);
            let tokens = tokens.into_iter().flat_map(|token| match token.kind {
                Kind::Variable if !is_plain(&token.text) => {
                    Phrase::of_production(self.theory, &token.text).tokens
                }
                _ => vec![token],
            });
            match runs.last_mut() {
                Some(Run::Formula(phrase)) => phrase.tokens.extend(tokens),
                _ => runs.push(Run::Formula(Phrase { tokens: tokens.collect(), marked: vec![] })),
            }
        }
        runs
    }
}
