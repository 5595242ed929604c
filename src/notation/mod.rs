//! Lexing, parsing and printing of a user's syntax.

mod grammar;

pub(crate) use grammar::{Fixity, Grammar, Item, Production, Spelling};
