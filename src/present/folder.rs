//! The folder in which a campaign is kept, so that it can be resumed and its counterexamples retried.

use super::pages;
use crate::campaign::{
    Campaign, Ending, Options, Progress, Record, Report, Resumption, SavedCases, Scope, Setup,
};
use crate::source::{Diagnostic, Source, grouped, path_name, write_file};
use std::path::Path;
use std::sync::{Arc, Mutex};

const REPORT: &str = "report.json";
const SET_ASIDE: &str = "unfinished.json";
const PAGE: &str = "report.html";
const SAVED_CASES: &str = "counterexamples.json";
const CORE: &str = "theory.core";
const EVIDENCE: [&str; 3] =
    ["counterexample.cert", "counterexample.deriv", "counterexample.refutation"];

#[derive(Clone, Copy)]
pub(crate) struct Folder<'p>(pub &'p Path);

/// A report, and whether it could be saved. One that could not is still worth showing.
pub(crate) struct Kept {
    pub report: Report,
    pub saved: Result<(), Diagnostic>,
}

/// Is told what is done about an earlier run, and of checkpoints that could not be written.
pub(crate) type Notify<'a> = &'a (dyn Fn(&str) + Sync);

/// Reads a file exactly as it is, since it holds other files' texts.
fn read_json(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let text = std::fs::read_to_string(path);
    let text =
        text.map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path_name(path))))?;
    Ok(Source::new(path_name(path), text.trim_start_matches('\u{feff}')))
}

impl Folder<'_> {
    /// Runs a campaign and saves it, unless `replayed` is its ending already.
    pub fn run(
        self,
        campaign: &Campaign,
        mut options: Options,
        mut replayed: Option<Ending>,
        notify: Notify,
    ) -> Result<Kept, Diagnostic> {
        let (setup, seed, shard) = (Setup::new(campaign, &options), options.seed, options.shard);
        let (earlier, saved) = self.contents()?;
        let resumption = match replayed {
            Some(_) => Resumption::restart(earlier),
            None => Resumption::new(earlier, &setup, seed, shard),
        };
        match resumption {
            Resumption::Continue(progress) => {
                notify(&format!("resuming after {} cases", grouped(progress.tally.cases)));
                options.resume = *progress;
            }
            Resumption::Finished(record) => {
                notify("this shard has already finished");
                return Ok(Kept { report: record.report, saved: Ok(()) });
            }
            Resumption::Restart { unfinished } => {
                if let Some(record) = unfinished {
                    self.write_json(SET_ASIDE, &record)?;
                    let path = self.0.join(SET_ASIDE);
                    notify(&format!(
                        "another command's unfinished run is kept as {}",
                        path_name(&path)
                    ));
                }
                replayed = replayed.or_else(|| retry(campaign, &saved, notify));
            }
        }
        let is_replay = replayed.is_some();
        let ending = match replayed {
            Some(ending) => Ending { report: Report { seed, ..ending.report }, ..ending },
            None => self.search(campaign, options, &setup, notify)?,
        };
        let mut record = Record::of_ending(&ending, setup, shard);
        record.run.is_replay = is_replay;
        Ok(Kept { saved: self.save(campaign, &ending, &record), report: record.report })
    }

    /// Runs a campaign, and saves its progress as it goes.
    fn search(
        self,
        campaign: &Campaign,
        options: Options,
        setup: &Setup,
        notify: Notify,
    ) -> Result<Ending, Diagnostic> {
        let Options { seed, shard, on_progress: observer, .. } = options;
        let checkpoint = |progress: &Progress| {
            let report = Report::new(campaign, &progress.tally, seed, Scope::Shard);
            let report = Report { seconds: progress.seconds, ..report };
            self.write_record(&Record::new(
                report.unfinished(),
                setup.clone(),
                shard,
                progress.clone(),
            ))
        };
        // A folder that cannot be written is found out now, and no finished report outlives its run.
        checkpoint(&options.resume)?;
        let saved_at = Mutex::new(options.resume.seconds);
        let on_progress = |progress: &Progress| {
            observer.inspect(|observer| observer(progress));
            if let Ok(mut saved_at) = saved_at.lock()
                && progress.seconds - *saved_at > (progress.seconds / 10.0).clamp(0.25, 10.0)
            {
                *saved_at = progress.seconds;
                checkpoint(progress).unwrap_or_else(|error| notify(&error.warning().render(false)));
            }
        };
        Ok(campaign.run(&Options { on_progress: Some(&on_progress), ..options }))
    }

    /// What an earlier run has left.
    fn contents(self) -> Result<(Option<Record>, SavedCases), Diagnostic> {
        if self.0.exists() && !self.0.is_dir() {
            return Err(Diagnostic::new(format!("{} is not a folder", path_name(self.0))));
        }
        let record = self.0.join(REPORT).exists().then(|| self.record()).transpose();
        let contents = record.and_then(|record| Ok((record, self.saved_cases()?)));
        contents.map_err(|error| error.help("move the file away, or give `--out` another folder"))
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
        write_file(&self.0.join(name), text + "\n")
    }

    fn write_record(self, record: &Record) -> Result<(), Diagnostic> {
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
        let evidence = evidence(campaign, ending);
        if evidence.iter().any(Option::is_some) {
            write_file(&self.0.join(CORE), campaign.theory().core())?;
        }
        for (name, text) in EVIDENCE.iter().zip(evidence) {
            match text {
                Some(text) => write_file(&self.0.join(name), text)?,
                // An earlier run's certificate would seem to belong to this one.
                None => _ = std::fs::remove_file(self.0.join(name)),
            }
        }
        write_file(&self.0.join(PAGE), pages::campaign(campaign, ending)?)?;
        self.write_record(record)
    }
}

/// The contents of those [`EVIDENCE`] files that there are.
fn evidence(campaign: &Campaign, ending: &Ending) -> [Option<String>; 3] {
    let Some(finding) = &ending.finding else { return Default::default() };
    let mut engine = campaign.engine();
    let premises = Some(finding.premises(campaign, &mut engine)).filter(|it| !it.is_empty());
    [
        premises.as_ref().map(|it| engine.certificate_text(it)),
        premises.and_then(|it| engine.derivation_text(&it).ok()),
        finding.refutation.as_ref().map(|it| it.text().to_owned()),
    ]
}

/// The ending for a saved counterexample that still is one.
fn retry(campaign: &Campaign, saved: &SavedCases, notify: Notify) -> Option<Ending> {
    let (ending, unfit) = saved.replay(campaign);
    if ending.is_some() {
        notify("a saved counterexample still fails");
    } else if unfit > 0 {
        let count = saved.cases.len();
        notify(&format!(
            "{unfit} of {count} saved counterexamples no longer parse or satisfy the premises"
        ));
    }
    ending
}
