//! Existential datatypes: Läufer and Odersky, "An Extension of ML with First-Class Abstract Types".
//!
//! An elaborated program is erased to a term of `exists`, which has no annotations. Algorithm TC
//! infers that term's typing, and the kernel checks it.

mod datatypes;
mod derivation;
mod erase;
mod infer;
mod matches;
#[cfg(test)]
mod tests;
mod types;

pub(super) use erase::erase;

use super::Failure;
use super::target::Target;
use crate::engine::Derived;
use crate::source::Diagnostic;
use crate::term::Term;
use infer::Inference;

/// Derives a claim `· ⊢ e : τ`, if τ is an instance of the type that TC infers.
pub(super) fn certify(target: &mut Target, claim: Term) -> Result<Derived, Failure> {
    let [term, claimed] = [1, 2].map(|at| target.engine.store().arg(claim, at));
    let mut inference = Inference::new(target);
    let derived = match inference.infer(term) {
        Some(type_) if inference.types.specialise(type_, claimed) => inference.certify(),
        Some(_) => Err("it is no instance of the type that TC infers".to_owned()),
        None => Err("TC infers no type for it".to_owned()),
    };
    derived.map_err(|cause| {
        let error = Diagnostic::new("the program's type could not be certified in exists");
        Failure::Inconclusive(error.note(cause))
    })
}
