//! Lexing, parsing and printing of a user's syntax.
//!
//! Productions are compiled to [`forms`], which have no optional parts and carry their precedence
//! as guards. The parser runs an LR(1) [`automaton`] that is built as it is visited, and forks
//! where that offers a choice. The printer obeys the same guards, and reads back what it wrote.

mod automaton;
mod derived;
mod dots;
mod errors;
mod fork;
mod forms;
mod grammar;
mod layout;
mod lexer;
mod lists;
mod names;
mod parser;
mod precedence;
mod printer;
mod readings;
mod spellings;
mod surface;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use dots::{
    Indexed, Respelling, SPREAD, as_index, dot_forms, is_dots, lone_indexed, with_lowered_indices,
};
pub(crate) use errors::{Cause, ParseError};
pub(crate) use forms::cost::LAST_RESORT;
pub(crate) use grammar::{Columns, Fixity, Grammar, Hidden, Implicit, Item, Production, Spelling};
pub(crate) use layout::Event;
pub(crate) use lexer::unquote;
pub(crate) use lists::ListShape;
pub(crate) use parser::{Options, Parser};
pub(crate) use spellings::SPELLINGS;
pub(crate) use words::{
    Piece, VECTOR, bare_length, identifier_length, is_identifier, quoted_length, split_production,
    stem_of,
};

use crate::source::Span;
use crate::term::{OpId, Signature, SortId, Store, Term};
use automaton::Tables;
use derived::DerivedForms;
use forms::Forms;
use lexer::{Lexer, Lexicon};
use parser::Workspace;
use std::sync::{Arc, Mutex, OnceLock};

/// What a text may hold besides the grammar's tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Names.
    #[default]
    Term,
    /// Names, and the unknowns `?` and `?name`.
    Goal,
    /// Metavariables, and the productions that only rules may use.
    Rule,
    /// Names and unknowns, and the productions that only rules may use.
    GoalWithCalls,
}

impl Mode {
    fn has_sugar(self) -> bool {
        matches!(self, Mode::Rule | Mode::GoalWithCalls)
    }
}

/// The productions in force for terms, or for rules.
struct Dialect {
    lexicon: Lexicon,
    tables: Tables,
}

/// A grammar, ready to parse and print.
pub(crate) struct Notation {
    signature: Arc<Signature>,
    grammar: Grammar,
    /// For each operator, the index of the production that prints it.
    printed: Vec<Option<usize>>,
    derived: Option<DerivedForms>,
    forms: OnceLock<Forms>,
    dialects: [OnceLock<Dialect>; 2],
    /// What finished parsers left behind. Each has its own automata, so parsing takes no lock.
    idle: Mutex<Vec<Workspace>>,
}

impl std::fmt::Debug for Notation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.grammar.fmt(out)
    }
}

impl Notation {
    pub fn new(signature: Arc<Signature>, grammar: Grammar) -> Self {
        let mut printed = vec![None; signature.ops.len()];
        for (index, production) in grammar.productions.iter().enumerate() {
            printed[production.op.index()].get_or_insert(index);
        }
        let (forms, dialects, idle) = Default::default();
        Self { signature, grammar, printed, derived: None, forms, dialects, idle }
    }

    /// The same notation, for a signature and a grammar that have grown.
    pub fn regrown(self, signature: Arc<Signature>, grammar: Grammar) -> Self {
        Self { derived: self.derived, ..Self::new(signature, grammar) }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The production that prints an operator.
    pub fn production(&self, op: OpId) -> Option<&Production> {
        Some(&self.grammar.productions[(*self.printed.get(op.index())?)?])
    }

    /// The production that rules write an operator in, which leaves out its parameters.
    pub fn short_production(&self, op: OpId) -> Option<&Production> {
        let is_implicit = |fixed: &(usize, OpId)| self.grammar.implicit(fixed.1).is_some();
        let mut own = self.grammar.productions.iter().filter(|it| it.op == op);
        own.find(|it| it.fixed.iter().any(is_implicit)).or(self.production(op))
    }

    /// Parses the whole of a text.
    pub fn parse(
        &self,
        store: &mut Store,
        text: &str,
        sort: SortId,
        mode: Mode,
    ) -> Result<Term, ParseError> {
        self.parser().parse(store, text, sort, &Options { mode, ..Options::default() })
    }

    /// The metavariables of a rule's text, in order, spelt as [`Mode::Rule`] spells them. Those of
    /// a dot form are left out, since none can be changed alone.
    pub fn metavariables(&self, text: &str) -> Vec<(String, Span)> {
        let lexicon = &self.dialect(Mode::Rule).lexicon;
        let dot_forms = dot_forms(text, &|word| lexicon.metavariable(word).is_some());
        let is_alone = |span: &Span| dot_forms.iter().all(|form| !form.span.contains(&span.start));
        let readings = self.readings(text).into_iter().filter(|it| is_alone(&it.span));
        readings.filter_map(|reading| Some((reading.metavariable?, reading.span))).collect()
    }

    /// The metavariables of a rule's text, with the sequences and the elements that they speak of.
    pub fn mentioned(&self, text: &str) -> Vec<String> {
        let mut found = Vec::new();
        for name in self.readings(text).into_iter().filter_map(|reading| reading.metavariable) {
            let indexed =
                Indexed::new(&name).filter(|it| it.spelt() == name && !it.index.is_ascii_digit());
            let name = indexed.map_or_else(
                || name.clone(),
                |indexed| {
                    found.push(name.clone());
                    indexed.sequence()
                },
            );
            if name.contains(VECTOR) {
                let element = name.replace(VECTOR, "");
                let (base, primes) = element.split_at(element.trim_end_matches('\'').len());
                found.extend(['ᵢ', 'ⱼ', 'ₖ'].map(|index| format!("{base}{index}{primes}")));
            }
            found.push(name);
        }
        found
    }

    /// The sort that a metavariable's stem belongs to, in any of its spellings.
    pub fn sort_named(&self, stem: &str) -> Option<SortId> {
        self.dialect(Mode::Term).lexicon.stem(stem).map(|(_, _, sort)| sort)
    }

    /// The offset of the next thing that is neither blank nor a comment.
    pub fn skip_blanks(&self, text: &str, offset: usize) -> Result<usize, ParseError> {
        let mut lexer = Lexer::new(&self.dialect(Mode::Term).lexicon, text, offset, Mode::Term);
        if lexer.skip_blanks(true) { Ok(lexer.at) } else { Err(ParseError::open_comment(lexer.at)) }
    }

    fn forms(&self) -> &Forms {
        self.forms.get_or_init(|| Forms::new(&self.signature, &self.grammar))
    }

    fn dialect(&self, mode: Mode) -> &Dialect {
        let for_rules = mode.has_sugar();
        self.dialects[usize::from(for_rules)].get_or_init(|| Dialect {
            lexicon: Lexicon::new(&self.signature, &self.grammar, self.forms(), for_rules),
            tables: Tables::new(self.forms(), for_rules),
        })
    }
}
