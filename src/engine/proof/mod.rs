//! Derivations once they are found: their steps, their check by the kernel, and their written forms.

mod certificate;
mod certifier;
mod steps;
mod written;

pub(super) use certifier::{Certifier, KernelNames};
pub(crate) use {
    certificate::certificate_text,
    certifier::Derived,
    steps::{Proofs, Step, StepId},
    written::{derivation_text, term_text, written_premises},
};
