//! What a rule file says about how its terms are written.

use crate::term::{OpId, SortId};

/// One token or argument of a production. `spaced`: white space was written before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Item {
    Token {
        text: String,
        spaced: bool,
    },
    /// The operator's next argument.
    Slot {
        spaced: bool,
    },
}

impl Item {
    pub fn token(&self) -> Option<&str> {
        match self {
            Item::Token { text, .. } => Some(text),
            Item::Slot { .. } => None,
        }
    }
}

/// How a production groups with its neighbours. A higher level binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    /// Extends as far right as it can.
    Open,
    Left(u32),
    Right(u32),
    NonAssoc(u32),
    /// A postfix form that applies to the smallest term before it.
    Tightest,
}

/// One way to write an operator. The first production of an operator is the one that prints.
#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub op: OpId,
    pub items: Vec<Item>,
    pub fixity: Fixity,
    /// Only rules may use it: substitution, a function call, a side condition.
    pub rules_only: bool,
    /// Of two parses the cheaper wins. A built-in form costs something, so that a user's wins.
    pub cost: u32,
    /// It has no arguments, may be left out, and prints as nothing.
    pub silent: bool,
    /// An argument that it has no slot for, and the constant that this argument then is.
    pub fixed: Option<(usize, OpId)>,
}

/// Another way to write a symbol.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub symbol: String,
    pub spelling: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub productions: Vec<Production>,
    /// Every declared metavariable stem. A subsort's stems have its parent's sort.
    pub stems: Vec<(String, SortId)>,
    /// Sorts of judgments and the like, which take no parentheses and no unknown.
    pub phrase_sorts: Vec<SortId>,
    /// Sorts of names that a capitalised word belongs to, where several would fit.
    pub capitalised: Vec<SortId>,
    /// ASCII spellings beyond the built-in ones.
    pub ascii: Vec<Spelling>,
}
