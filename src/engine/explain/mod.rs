//! Says why a goal has no derivation.
//!
//! `tracer.rs` follows the rules that came nearest to giving one, and records a [`Failure`]: a tree
//! of goals, rules and premises. `describe.rs` reads that tree and puts it into words.

mod describe;
mod failure;
mod show;
mod tracer;

pub(super) use tracer::{furthest_premise, name_unknowns};
pub(crate) use {
    describe::Explanation,
    show::{show_condition, show_condition_within},
};

use super::session::Session;
use crate::term::Term;

/// Explains a goal for which [`Session::derive`] found no derivation.
pub(crate) fn explain(session: &mut Session, goal: Term) -> Explanation {
    let failure = tracer::trace(session, goal);
    describe::describe(session.theory(), session.store_mut(), &failure)
}
