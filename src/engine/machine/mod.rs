//! Terms with unknowns: nominal unification, side conditions that wait, and a trail to undo both.
//!
//! Nothing here knows a rule or makes a random choice. [`Machine`] holds the state, and each other
//! file decides one kind of side condition on it. `conditions.rs` dispatches among them.

mod arithmetic;
mod conditions;
mod constraint;
mod disequality;
mod freshness;
mod heap;
mod substitution;
mod terms;
mod unify;
mod value;

pub(crate) use {
    arithmetic::evaluate,
    conditions::{impose, propagate},
    constraint::{Constraint, Respelling, Substitution, SuspensionId},
    heap::{Machine, Mark},
    substitution::{invert, is_invertible, pairs, substitute},
    terms::{complete, names_in_use, open, snapshot},
    unify::{bind_checked, refresh_binders, unify},
    value::{Cell, Slot, Value, Values, Variables, filled},
};
