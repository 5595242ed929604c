//! Terms, names, α-equivalence and substitution.
//!
//! Terms keep the names that they were written with, so that they print as they were read and a
//! binder opens for free. They are hash-consed in a [`Store`]: equal ids are equal terms, and
//! different ids can be α-equivalent only if both hold a binder.

mod binding;
mod signature;
mod store;
mod substitution;

pub(crate) use signature::{Binder, Op, OpId, Signature, Sort, SortId, SortKind};
pub(crate) use store::{Store, Term, Terms, View, mix, spread};
pub(crate) use substitution::Replace;

/// Runs one level of a recursion over users' data, on a new stack segment if this one is low.
#[inline]
pub(crate) fn recurse<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 * 1024, 4 * 1024 * 1024, level)
}
