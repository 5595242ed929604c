//! The handles by which the machine's memory is named.

use crate::logic::Variable;
use crate::term::{SortId, Term};
use smallvec::SmallVec;

/// A term that may hold unknowns. The low two bits say where it lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Value(pub(super) u32);

pub(crate) type Values = SmallVec<[Value; 12]>;

/// A short list to fill in, which is quicker than pushing to one.
#[inline(always)]
pub(crate) fn filled<T: Copy>(length: usize, filler: T) -> SmallVec<[T; 12]> {
    match length {
        0..=12 => SmallVec::from_buf_and_len([filler; 12], length),
        _ => SmallVec::from_elem(filler, length),
    }
}

pub(super) enum Kind {
    /// In the store, where comparing it is free.
    Ground(Term),
    /// In this slot.
    Variable(usize),
    /// An operator applied to values, from this cell on.
    Node(usize),
    /// The `_` of a shape on the right of `≠`.
    Wildcard,
}

impl Value {
    /// The wildcard, which also stands for no value at all.
    pub const NONE: Value = Value(3);

    #[inline]
    pub(super) fn variable(slot: usize) -> Value {
        Value((slot as u32) << 2 | 1)
    }

    #[inline]
    pub(super) fn node(cell: usize) -> Value {
        Value((cell as u32) << 2 | 2)
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        let index = self.0 >> 2;
        match self.0 & 3 {
            0 => Kind::Ground(Term(index)),
            1 => Kind::Variable(index as usize),
            2 => Kind::Node(index as usize),
            _ => Kind::Wildcard,
        }
    }

    #[inline]
    pub fn term(self) -> Option<Term> {
        (self.0 & 3 == 0).then_some(Term(self.0 >> 2))
    }

    /// Whether this is a variable. It is unbound if this value has been resolved.
    #[inline]
    pub fn is_unknown(self) -> bool {
        self.0 & 3 == 1
    }

    #[inline]
    pub(super) fn slot(self) -> Option<usize> {
        self.is_unknown().then_some(self.0 as usize >> 2)
    }
}

impl From<Term> for Value {
    #[inline]
    fn from(term: Term) -> Value {
        Value(term.0 << 2)
    }
}

/// The variables of one use of a rule, which lie side by side.
#[derive(Clone, Copy)]
pub(crate) struct Variables(pub(in crate::engine) u32);

impl Variables {
    /// The variable with this index in the rule, not yet resolved.
    #[inline]
    pub fn get(self, index: usize) -> Value {
        Value::variable(self.0 as usize + index)
    }
}

/// A word of scratch memory, which lives until the machine is undone to before it was allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell(pub(in crate::engine) u32);

impl Cell {
    /// What a new cell holds, and the end of a chain of cells.
    pub const NONE: Cell = Cell(u32::MAX);

    #[inline]
    pub fn after(self, count: usize) -> Cell {
        Cell(self.0 + count as u32)
    }
}

/// A variable, with the conditions that wait for it: an attributed variable, in Prolog's terms.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(super) value: Value,
    /// A chain of pairs of cells, each a suspension and the next pair.
    pub(super) waiters: Cell,
    pub sort: SortId,
}

impl Slot {
    pub fn unbound(sort: SortId) -> Slot {
        Slot { value: Value::NONE, waiters: Cell::NONE, sort }
    }

    /// An unbound slot for each variable, to be copied for each use of their rule.
    pub fn for_each(variables: &[Variable]) -> Vec<Slot> {
        variables.iter().map(|variable| Slot::unbound(variable.sort)).collect()
    }
}
