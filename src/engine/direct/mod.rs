//! Direct evaluation: solves goals whose inputs are known with no unknowns, trail or choice points.
//!
//! Most goals in a campaign are of this kind. Each gets all its answers at once, and they go into
//! the solver's own tables. Where that cannot be done (an unknown would have to be kept, a goal
//! meets itself, the answers are many) evaluation gives up, and the solver takes over with what
//! has been finished so far. No goal is tried here twice.

mod code;
mod compile;
mod evaluator;
mod instructions;
mod registers;
mod routines;
mod walks;

pub(super) use {
    code::Script,
    evaluator::{DEEPEST, Depth, Evaluator},
    routines::Routines,
    walks::Walks,
};
