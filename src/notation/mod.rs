//! Lexing, parsing and printing of a user's syntax.
//!
//! Productions are compiled to [`forms`], which have no optional parts and carry their precedence
//! as guards. The parser runs an LR(1) [`automaton`] that is built as it is visited, and forks
//! where that offers a choice. The printer obeys the same guards, and reads back what it wrote.

mod automaton;
mod derived;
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
#[cfg(test)]
mod tests;
mod words;

pub(crate) use errors::{Cause, ParseError};
pub(crate) use grammar::{Fixity, Grammar, Item, Production, Spelling};
pub(crate) use layout::Event;
pub(crate) use lexer::unquote;
pub(crate) use parser::{Options, Parser};
pub(crate) use spellings::SPELLINGS;
pub(crate) use words::{
    identifier_length, is_identifier, quoted_length, split_production, stem_of,
};

use crate::source::Span;
use crate::term::{OpId, Signature, SortId, Store, Term};
use automaton::Tables;
use derived::DerivedForms;
use forms::Forms;
use lexer::{Class, Lexer, Lexicon};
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

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The production that prints an operator.
    pub fn production(&self, op: OpId) -> Option<&Production> {
        Some(&self.grammar.productions[(*self.printed.get(op.index())?)?])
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

    /// The metavariables of a rule's text, in order, spelt as [`Mode::Rule`] spells them.
    pub fn metavariables(&self, text: &str) -> Vec<(String, Span)> {
        let lexicon = &self.dialect(Mode::Rule).lexicon;
        let mut lexer = Lexer::new(lexicon, text, 0, Mode::Rule);
        let mut found = Vec::new();
        loop {
            let token = lexer.next();
            match token.class {
                Class::End => return found,
                Class::Metavariable(_) => {
                    let spelling = lexicon.metavariable(&text[token.span()]);
                    found.extend(spelling.map(|(spelling, _)| (spelling, token.span())));
                }
                _ => {}
            }
        }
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
        let for_rules = mode == Mode::Rule;
        self.dialects[usize::from(for_rules)].get_or_init(|| Dialect {
            lexicon: Lexicon::new(&self.signature, &self.grammar, self.forms(), for_rules),
            tables: Tables::new(self.forms(), for_rules),
        })
    }
}
