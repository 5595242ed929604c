//! Mutation testing: how much the properties would catch.

use crate::campaign::mutate::{self, Verdict};
use std::fmt;

/// The verdict on each one-edit change to the rules. [`Campaign::mutate`](super::Campaign::mutate)
/// gives it.
pub struct Mutation(pub(super) mutate::Mutation);

impl Mutation {
    /// Each change that no property caught: the rule's name, and the edit in words.
    pub fn survivors(&self) -> Vec<(&str, &str)> {
        let results = self.0.mutants.iter().zip(&self.0.verdicts);
        let survivors = results.filter(|(_, verdict)| matches!(verdict, Verdict::Survived { .. }));
        survivors.map(|(mutant, _)| (mutant.subject.as_str(), mutant.change.as_str())).collect()
    }

    /// All of it, as `gavel mutate --json` prints it.
    pub fn to_json(&self) -> String {
        format!("{:#}", self.0.to_json())
    }
}

impl fmt::Debug for Mutation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.0.counts()).finish()
    }
}
