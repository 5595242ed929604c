//! The folder that a campaign's `--out` names.

use super::{files, output, render};
use crate::campaign::{Campaign, Ending, Record, SavedCases};
use crate::source::{Diagnostic, Source, path_name};
use std::path::Path;
use std::sync::Arc;

const REPORT: &str = "report.json";
const SET_ASIDE: &str = "unfinished.json";
const PAGE: &str = "report.html";
const SAVED_CASES: &str = "counterexamples.json";
const EVIDENCE: [&str; 3] = ["theory.core", "counterexample.cert", "counterexample.deriv"];

#[derive(Clone, Copy)]
pub(super) struct Folder<'p>(pub &'p Path);

/// Reads a file exactly as it is, since it holds other files' texts.
fn read_json(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let text = std::fs::read_to_string(path);
    let text =
        text.map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path_name(path))))?;
    Ok(Source::new(path_name(path), text.trim_start_matches('\u{feff}')))
}

impl Folder<'_> {
    /// What an earlier run has left.
    pub fn contents(self) -> Result<(Option<Record>, SavedCases), Diagnostic> {
        if self.0.exists() && !self.0.is_dir() {
            return Err(Diagnostic::new(format!("{} is not a folder", path_name(self.0))));
        }
        let record = self.0.join(REPORT).exists().then(|| self.record()).transpose();
        let contents = record.and_then(|record| Ok((record, self.saved_cases()?)));
        contents.map_err(|error| error.help("move the file away, or give `--out` another folder"))
    }

    /// Keeps another command's unfinished run, which this one is about to replace.
    pub fn set_aside(self, record: &Record) -> Result<(), Diagnostic> {
        self.write_json(SET_ASIDE, record)?;
        let path = self.0.join(SET_ASIDE);
        output::aside(format_args!(
            "another command's unfinished run is kept as {}",
            path_name(&path)
        ));
        Ok(())
    }

    pub fn record(self) -> Result<Record, Diagnostic> {
        Record::read(&read_json(&if self.0.is_file() {
            self.0.to_owned()
        } else {
            self.0.join(REPORT)
        })?)
    }

    fn saved_cases(self) -> Result<SavedCases, Diagnostic> {
        let path = self.0.join(SAVED_CASES);
        if path.exists() { SavedCases::read(&read_json(&path)?) } else { Ok(SavedCases::default()) }
    }

    fn write_json(self, name: &str, contents: &impl serde::Serialize) -> Result<(), Diagnostic> {
        let text = serde_json::to_string_pretty(contents);
        let text =
            text.map_err(|error| Diagnostic::new(format!("cannot write {name}: {error}")))?;
        files::write(&self.0.join(name), text + "\n")
    }

    pub fn write_record(self, record: &Record) -> Result<(), Diagnostic> {
        self.write_json(REPORT, record)
    }

    /// Writes all that a run leaves. The report comes last, so that it vouches for the rest.
    pub fn save(
        self,
        campaign: &Campaign,
        ending: &Ending,
        record: &Record,
    ) -> Result<(), Diagnostic> {
        if let Some(found) = &ending.report.counterexample {
            let mut saved = self.saved_cases()?;
            saved.add(found);
            self.write_json(SAVED_CASES, &saved)?;
        }
        match evidence(campaign, ending) {
            Some(texts) => {
                EVIDENCE
                    .iter()
                    .zip(texts)
                    .try_for_each(|(name, text)| files::write(&self.0.join(name), text))?;
            }
            // An earlier run's certificate would seem to belong to this one.
            None => {
                EVIDENCE[1..].iter().for_each(|name| _ = std::fs::remove_file(self.0.join(name)))
            }
        }
        files::write(&self.0.join(PAGE), render::campaign(campaign, ending)?)?;
        self.write_record(record)
    }
}

/// The contents of the [`EVIDENCE`] files, if there is a counterexample with a premise to certify.
fn evidence(campaign: &Campaign, ending: &Ending) -> Option<[Vec<u8>; 3]> {
    let mut engine = campaign.engine();
    let premises = campaign.evidence(&mut engine, ending.finding.as_ref()?);
    let certificate = engine.certificate_text(&premises);
    let derivations = engine.derivation_text(&premises).ok()?;
    (!premises.is_empty())
        .then(|| [campaign.theory().core().into(), certificate.into(), derivations.into()])
}
