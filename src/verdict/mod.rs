//! The verdict on a goal or a reduction, and what it rests on.
//!
//! The engine only searches. Here a search that found nothing gets its [`Evidence`], and results get
//! the JSON that `docs/formats.md` describes.

mod annotations;
mod answers;
mod evidence;
mod goal;
mod graph;
mod reduction;

pub(crate) use answers::Answers;
pub use evidence::Evidence;
pub(crate) use evidence::Grounds;
pub(crate) use goal::Decision;
pub(crate) use graph::Graph;
pub(crate) use reduction::{End, Reduction};
