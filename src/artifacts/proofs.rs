//! The Rocq project for the theorems that a manifest lists. Checking it is left to `coqc`.

use super::Failure;
use crate::prover::{self, Request};
use crate::render::html::{self, Tone};
use crate::rocq::Model;
use crate::source::{Diagnostic, Place};
use crate::theory::Theory;

pub(super) const FOLDER: &str = "rocq";

/// Each file's name and text.
pub(super) fn files(
    theory: &Theory,
    theorems: &[(String, Place)],
) -> Result<Vec<(String, String)>, Failure> {
    if theorems.is_empty() {
        return Ok(vec![]);
    }
    let names = || theory.properties.iter().map(|property| property.name.as_str());
    let find = |(name, place): &(String, Place)| {
        let unknown = || {
            Diagnostic::at(place, format!("{} has no property `{name}`", theory.name))
                .suggest(name, names())
        };
        names().position(|known| known == name).ok_or_else(|| Failure::Unusable(vec![unknown()]))
    };
    let wanted = theorems.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let model = Model::new(theory);
    // With no deadline, the result does not depend on the machine.
    let request = Request {
        wanted: &wanted,
        assumed: &[],
        by_hand: &[],
        deadline: None,
        on_progress: &|_| (),
    };
    let development = prover::develop(&model, &request);
    let open = theorems
        .iter()
        .zip(&wanted)
        .filter(|(_, index)| development.settled().all(|it| it != **index));
    let unproved = |((_, place), _): (&(String, Place), _)| {
        Diagnostic::at(place, "no proof was found")
            .help("`gavel prove` shows where the search is stuck")
    };
    let errors: Vec<Diagnostic> = open.map(unproved).collect();
    if !errors.is_empty() {
        return Err(Failure::Unproved(errors));
    }
    let verdict = html::Verdict::new(
        Tone::Open,
        "Found",
        "by search. To check these proofs, build the Rocq project beside this page.",
    );
    let mut files = development.project(&model).files();
    files.push(("proofs.html".into(), html::proofs(&development.in_words(&model), &verdict)));
    Ok(files)
}
