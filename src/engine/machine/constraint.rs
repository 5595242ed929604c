//! What can be left to wait for an unknown.

use super::value::{Cell, Value};
use crate::logic::Builtin;
use crate::term::{Replace, Term};

#[derive(Clone, Copy)]
pub(crate) enum Constraint {
    /// A goal, which the machine hands back unread once it is woken.
    Call(Cell),
    Differ(Value, Value),
    /// A binder, and what its names must not be free in.
    Fresh(Value, Value),
    /// An eager one does not wait for its target: the name must be seen there at once.
    Occurs {
        name: Value,
        target: Value,
        is_eager: bool,
    },
    Substitute(Substitution),
    /// Exchanging these names turns each value into the other.
    Swap([Term; 2], Value, Value),
    /// An unknown binder that may not just take the names of a term that it is unified with.
    Significant(Value),
    /// A comparison or computation, with operands as in [`Builtin`].
    Arithmetic(Builtin, [Value; 3]),
}

/// `result = term[names ↦ values]`, for one name or for a list of them.
#[derive(Clone, Copy)]
pub(crate) struct Substitution {
    pub replace: Replace,
    pub result: Value,
    pub term: Value,
    pub names: Value,
    pub values: Value,
    /// It does not wait for its term: once its result is known, it asks to be inverted.
    pub is_eager: bool,
}

/// A unification that is put off until someone has chosen the names of a significant binder.
#[derive(Clone, Copy)]
pub(crate) struct Respelling {
    /// The unknown binder, and the one whose form it must have.
    pub binder: Value,
    pub model: Term,
    pub sides: [Value; 2],
}

/// Suspensions are numbered in the order in which they are made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SuspensionId(pub(super) u32);

impl SuspensionId {
    pub const FIRST: SuspensionId = SuspensionId(0);
}

#[derive(Clone, Copy)]
pub(crate) struct Suspension {
    pub constraint: Constraint,
    /// The unknown to guess if nothing else ever binds it.
    pub blocker: Value,
    pub(super) is_waiting: bool,
}
