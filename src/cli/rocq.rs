//! `gavel render --rocq`, and the folder that holds a Rocq project.

use super::{Outcome, Status, files, output};
use crate::engine::{Derived, Program, Session};
use crate::render::html;
use crate::rocq::{self, Derivation, Model, Project, Use};
use crate::source::{Diagnostic, Source};
use crate::submission::{self, Verdict};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::path::Path;
use std::sync::Arc;

pub(super) fn write(folder: &Path, project: &Project) -> Result<(), Diagnostic> {
    replace_own(folder, project.files())
}

fn is_own(text: &str) -> bool {
    rocq::is_generated(text) || html::is_own_page(text) || text.starts_with("% gavel-latex ")
}

/// Writes the files that have changed, or none if one of the user's is in the way.
pub(super) fn replace_own(folder: &Path, files: Vec<(String, String)>) -> Result<(), Diagnostic> {
    let mut changed = Vec::new();
    for (name, text) in files {
        let path = folder.join(name);
        match std::fs::read(&path) {
            Ok(old) if old == text.as_bytes() => {}
            Ok(old) if !is_own(&String::from_utf8_lossy(&old)) => {
                let error = Diagnostic::new(format!(
                    "gavel did not write {}, and will not replace it",
                    path.display()
                ));
                return Err(error.help("rename it, or give another folder"));
            }
            _ => changed.push((path, text)),
        }
    }
    changed.into_iter().try_for_each(|(path, text)| files::write(&path, text))
}

fn derivation<'e>(engine: &'e Session, roots: &[Derived]) -> Derivation<'e> {
    let steps = engine.proofs().support(&roots.iter().map(|root| root.step()).collect::<Vec<_>>());
    let places: FxHashMap<_, usize> = steps.iter().copied().zip(0..).collect();
    let used = |&id| {
        let step = engine.proofs().get(id);
        Use {
            rule: step.rule,
            values: step.values.to_vec(),
            cited: step.cited.iter().map(|it| places[it]).collect(),
        }
    };
    let claims = roots.iter().map(|root| (root.judgment(), places[&root.step()])).collect();
    Derivation { store: engine.store(), uses: steps.iter().map(used).collect(), claims }
}

/// Exports a calculus, with the derivation in `source` if the kernel accepts it.
pub(super) fn export(theory: &Arc<Theory>, source: Option<&Arc<Source>>, folder: &Path) -> Outcome {
    let model = Model::new(theory);
    let Some(source) = source else {
        write(folder, &model.project(None))?;
        return Ok(Status::Success);
    };
    let program = Program::new(theory.clone());
    let report = submission::grade(&program, source, None, false);
    report.messages.iter().for_each(|message| output::aside(&message.text));
    if report.verdict == Verdict::Accepted {
        let mut engine = Session::new(&program);
        let roots = match submission::replay(&mut engine, source) {
            Some(roots) => roots,
            None => submission::check(&mut engine, source)?.derived,
        };
        write(folder, &model.project(Some(&derivation(&engine, &roots))))?;
    }
    Ok(report.verdict.into())
}
