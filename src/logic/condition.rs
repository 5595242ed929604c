//! What a premise can ask for: a judgment, a side condition, or the failure of either.

use super::pattern::{Atom, Pattern};
use crate::term::Replace;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concatenate,
    Length,
    Decimal,
    Character,
    Code,
}

/// A side condition that the kernel decides itself. The comments give the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Equal,
    /// A term, and a shape that may hold [`Pattern::Any`].
    Differ,
    /// A binder, and a term in which none of its names is free.
    Fresh,
    /// A name, and a term in which it is free.
    Occurs,
    /// The result, the term, the names, and their replacements.
    Substitute(Replace),
    Less,
    AtMost,
    /// The result, then the arguments.
    Compute(Primitive),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Holds(Atom),
    Builtin(Builtin, Vec<Pattern>),
    /// These cannot all be derived. Never in a rule of the core theory.
    Not(Vec<Condition>),
}

impl Condition {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Condition::Holds(Atom { args, .. }) | Condition::Builtin(_, args) => {
                args.iter().collect()
            }
            Condition::Not(conditions) => conditions.iter().flat_map(Condition::patterns).collect(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.patterns().into_iter().flat_map(Pattern::variables)
    }

    /// The judgments that it asserts or denies.
    pub fn judgments(&self) -> Vec<crate::term::OpId> {
        match self {
            Condition::Holds(atom) => vec![atom.op],
            Condition::Builtin(..) => vec![],
            Condition::Not(denied) => denied.iter().flat_map(Condition::judgments).collect(),
        }
    }

    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Condition::Holds(atom) => Some(atom),
            _ => None,
        }
    }
}
