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
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// The arguments that it has no slot for, in order, each with the constant that it then is.
    pub fixed: Vec<(usize, OpId)>,
}

/// Something that texts leave out: a parameter, or a binder with a fixed name such as `this`.
#[derive(Clone, Debug)]
pub(crate) struct Implicit {
    /// The constant that stands for it while a text is parsed or laid out.
    pub placeholder: OpId,
    pub spelling: String,
    pub is_name: bool,
    /// A parameter's value where none is given.
    pub default: Option<OpId>,
}

/// An argument that is [`Implicit`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hidden {
    pub op: OpId,
    pub index: usize,
    pub placeholder: OpId,
}

/// A constructor that holds a list as its columns, so that one column can bind without covering
/// the others: `let x1 = e1, …, xn = en in e` is `let(x⃗, e⃗, e)`.
#[derive(Clone, Debug)]
pub(crate) struct Columns {
    /// The operator that is parsed, with the list at `index`.
    pub written: OpId,
    /// The constructor, with the columns from `index` on.
    pub core: OpId,
    pub index: usize,
    /// The operators of the empty list and of a longer one.
    pub rows: (OpId, OpId),
    pub columns: Vec<(OpId, OpId)>,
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
    /// Each sort of contexts, with the sort that it is part of.
    pub contexts: Vec<(SortId, SortId)>,
    /// Each sort of sequences with that of its elements, for which its metavariables may stand.
    pub sequences: Vec<(SortId, SortId)>,
    pub implicits: Vec<Implicit>,
    pub hidden: Vec<Hidden>,
    pub columns: Vec<Columns>,
}

impl Grammar {
    pub fn implicit(&self, placeholder: OpId) -> Option<&Implicit> {
        self.implicits.iter().find(|implicit| implicit.placeholder == placeholder)
    }

    /// Whether every argument of every term is written, in its place.
    pub(super) fn is_literal(&self) -> bool {
        self.implicits.is_empty() && self.columns.is_empty()
    }
}
