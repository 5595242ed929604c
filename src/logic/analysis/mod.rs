//! Static analyses of rules and of the grammar. None of them searches.

pub(crate) mod binders;
pub(crate) mod calls;
pub(crate) mod determinism;
pub(crate) mod modes;
pub(crate) mod overlap;
pub(crate) mod sorts;
