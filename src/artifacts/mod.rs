//! Turns the goals of a manifest into files. The same goal always gives the same bytes.

mod folder;
mod manifest;
mod proofs;

pub(crate) use folder::Difference;

use crate::engine::{Budget, Outcome};
use crate::engine::{Derived, Program, Session};
use crate::refutation::{BUDGET, certify_failure};
use crate::render::html::{self, Listing};
use crate::source::Diagnostic;
use crate::term::Term;
use crate::theory::{Origin, Theory};
use crate::verdict::{Decision, Evidence, Reduction};
use manifest::{Goal, Task};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const CORE_FILE: &str = "theory.core";
const PAGE_FILE: &str = "rules.html";
const INDEX_FILE: &str = "index.html";

/// The files that a manifest gives, none of them written yet.
pub(crate) struct Artifacts {
    /// The manifest's folder.
    folder: PathBuf,
    pub files: BTreeMap<PathBuf, String>,
}

pub(crate) enum Failure {
    /// A manifest, rule file or goal cannot be read.
    Unusable(Vec<Diagnostic>),
    /// A goal has the wrong verdict, or none.
    Unproved(Vec<Diagnostic>),
}

impl Artifacts {
    /// Derives every goal, and reports all that fail.
    pub fn build(manifest: &Path) -> Result<Self, Failure> {
        let folder = manifest.parent().unwrap_or(Path::new("")).to_owned();
        let (mut files, mut unusable, mut unproved) = (BTreeMap::new(), Vec::new(), Vec::new());
        let mut listings = Vec::new();
        for calculus in manifest::read(manifest).map_err(Failure::Unusable)? {
            let theory = Theory::load_with(&calculus.origin, &Origin::read);
            let program = Program::new(theory.map_err(Failure::Unusable)?);
            let folder = folder.join(&program.theory().name);
            files.insert(folder.join(CORE_FILE), program.theory().core());
            files.insert(folder.join(PAGE_FILE), html::calculus(program.theory()));
            let mut listing = Listing::new(program.theory(), PAGE_FILE, CORE_FILE);
            for goal in &calculus.goals {
                match goal_files(&program, goal) {
                    Ok(made) => {
                        let extensions = made.iter().map(|file| file.0).collect();
                        listing.add_goal(&goal.name, &goal.text.text, extensions);
                        files.extend(made.into_iter().map(|(extension, text)| {
                            (folder.join(format!("{}.{extension}", goal.name)), text)
                        }));
                    }
                    Err(Failure::Unusable(messages)) => unusable.extend(messages),
                    Err(Failure::Unproved(messages)) => unproved.extend(messages),
                }
            }
            match proofs::files(program.theory(), &calculus.theorems) {
                Ok(made) => files.extend(
                    made.into_iter()
                        .map(|(name, text)| (folder.join(proofs::FOLDER).join(name), text)),
                ),
                Err(Failure::Unusable(messages)) => unusable.extend(messages),
                Err(Failure::Unproved(messages)) => unproved.extend(messages),
            }
            listings.push(listing);
        }
        files.insert(folder.join(INDEX_FILE), html::index(&listings));
        match (unusable.is_empty(), unproved.is_empty()) {
            (true, true) => Ok(Artifacts { folder, files }),
            (true, false) => Err(Failure::Unproved(unproved)),
            (false, _) => Err(Failure::Unusable([unusable, unproved].concat())),
        }
    }
}

/// Each file's extension and text. The engine is new, so that no goal affects another.
fn goal_files(program: &Program, goal: &Goal) -> Result<Vec<(&'static str, String)>, Failure> {
    let mut engine = Session::new(program);
    let unusable = |error: Diagnostic| {
        Failure::Unusable(vec![error.note(format!("this is the goal at {}", goal.place))])
    };
    let roots = match goal.task {
        Task::Derive => {
            let judgment = crate::engine::read_goal(&mut engine, &goal.text).map_err(unusable)?;
            match Decision::of(&mut engine, judgment, Budget::GOAL, Evidence::Assumed) {
                Decision::Derived(derived) => Ok(vec![derived]),
                Decision::NotDerivable { why, .. } | Decision::Inconclusive(why) => Err(why),
            }
        }
        Task::Eval => {
            let state = crate::engine::read_state(&mut engine, &goal.text).map_err(unusable)?;
            reduce(&mut engine, state)
        }
        Task::Refute => {
            let judgment = crate::engine::read_goal(&mut engine, &goal.text).map_err(unusable)?;
            let text = refute(&mut engine, judgment).map_err(|why| unproved(goal, why))?;
            return Ok(vec![("refutation", text)]);
        }
    };
    let roots = roots.map_err(|why| unproved(goal, why))?;
    let derivation = engine.derivation_text(&roots).map_err(|why| unproved(goal, why))?;
    Ok(vec![("cert", engine.certificate_text(&roots)), ("deriv", derivation)])
}

fn reduce(engine: &mut Session, state: Term) -> Result<Vec<Derived>, Diagnostic> {
    // A run forgets its engine's terms, so the steps are counted in another.
    let mut counter = Session::new(engine.program());
    let start = counter.store_mut().import_all(engine.store(), &[state])[0];
    let reduction = Reduction::run(&mut counter, start, None, Evidence::Assumed, &mut |_, _, _| {});
    match reduction.unfinished() {
        Some(why) => Err(why),
        None if reduction.steps == 0 => Err(Diagnostic::new("this term takes no step")),
        None => Reduction::derivations(engine, state, reduction.steps),
    }
}

fn refute(engine: &mut Session, judgment: Term) -> Result<String, Diagnostic> {
    if let Some(refutation) = certify_failure(engine.theory(), engine.store(), judgment, BUDGET) {
        return Ok(refutation.text().to_owned());
    }
    Err(match engine.derive(judgment, Budget::GOAL) {
        Ok(Outcome::Derived(derived)) => {
            Diagnostic::new("this goal must fail, but it is derivable")
                .note(engine.term_text(derived.judgment())?)
        }
        _ => {
            Diagnostic::new("inconclusive: no derivation was found, and no refutation").past_limit()
        }
    })
}

fn unproved(goal: &Goal, why: Diagnostic) -> Failure {
    Failure::Unproved(vec![Diagnostic { place: Some(goal.place.clone()), ..why }])
}
