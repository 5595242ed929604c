//! A proof-carrying metatheory checker.
//!
//! A [`Calculus`] is a rule file, loaded. It derives judgments, checks written derivations, reduces
//! terms, generates derivable judgments and tests properties. The [`kernel`] has rechecked whatever
//! it calls derived.
//!
//! ```
//! use gavel::{Calculus, Outcome};
//!
//! let stlc = Calculus::load("stlc")?;
//! let typing = stlc.derive("⊢ (λx:Bool. x) true : ?")?;
//! assert_eq!(typing.judgment().to_string(), "· ⊢ (λx:Bool. x) true : Bool");
//! assert_eq!(stlc.eval("(λx:Bool. x) true")?.to_string(), "true");
//! assert_eq!(stlc.campaign().cases(100).run()?.outcome(), Outcome::Holds);
//! # Ok::<(), gavel::Error>(())
//! ```
//!
//! To test a compiler or a type checker against a calculus, use a [`Generator`]. The cargo feature
//! `proptest` makes it a `Strategy`, and `quickcheck` adds the `Arbitrary` type `Generated`. The
//! example `evaluator` shows both.

mod against;
mod artifacts;
mod campaign;
#[doc(hidden)]
pub mod cli;
mod engine;
mod generate;
pub mod kernel;
mod library;
mod logic;
mod lsp;
mod ml;
mod notation;
mod ott;
mod present;
mod prover;
mod refutation;
pub mod refuter;
mod render;
mod rocq;
mod source;
mod submission;
mod term;
mod theory;
mod verdict;

pub use library::*;
