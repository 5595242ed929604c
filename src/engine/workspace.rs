//! What the solver and direct evaluation both work on.

use super::machine::Machine;
use super::observe::Observers;
use super::proof::Proofs;
use super::table::Tables;

pub(super) struct Workspace<'p> {
    pub machine: Machine<'p>,
    pub tables: Tables,
    pub proofs: Proofs,
    pub observers: Observers,
}

/// Which shortcuts a search takes. Each rigour needs tables of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rigour {
    /// Binders keep their spelling unless it is seen to clash, and a fresh name is one new name.
    Quick,
    /// As that, for one step of a reduction, where only the first answer is of use.
    Stepping,
    /// Binders get new names, and where a name's spelling is significant every name is tried.
    EveryName,
    /// A `@first` search gives all its answers.
    NoCommitment,
    /// As `Quick`, but with no direct evaluation, so that the two can be compared.
    #[cfg(test)]
    SolverOnly,
}
