//! What is worked out before any search: the clause index, and the order of each rule's premises.
//!
//! A search of the rule file becomes a [`Procedure`], and each of its alternatives a [`Clause`].
//! For each set of known arguments, a clause has a [`Plan`].

mod action;
mod cache;
mod clause;
mod order;
mod plans;
mod procedure;
mod procedures;
mod searches;

pub(crate) use {
    action::{Action, Head, Operation, Plan},
    cache::Cache,
    clause::Clause,
    order::Purpose,
    plans::{Given, Plans},
    procedure::{Candidates, Modes, Procedure},
    procedures::Procedures,
    searches::Aids,
};
