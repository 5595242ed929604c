//! The public API. It is small because each item in it is a promise, and it only wraps the rest.

#[cfg(any(test, feature = "quickcheck"))]
mod arbitrary;
mod calculus;
mod campaign;
mod error;
mod generator;
mod mutation;
#[cfg(any(test, feature = "proptest"))]
mod strategy;
mod term;
#[cfg(test)]
mod tests;

#[cfg(any(test, feature = "quickcheck"))]
pub use arbitrary::{Generated, Judgments};
pub use calculus::{Calculus, Derivation};
pub use campaign::{Campaign, Outcome, Report};
pub use error::{Error, ErrorKind};
pub use generator::{Case, Generator};
pub use mutation::Mutation;
#[cfg(any(test, feature = "proptest"))]
pub use strategy::CaseTree;
pub use term::{Term, View};

pub use crate::verdict::Evidence;
