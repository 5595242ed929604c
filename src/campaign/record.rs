//! What a campaign keeps in its folder: enough to resume it, to merge it, and to try its
//! counterexamples again.

use super::report::REPORT_VERSION;
use super::{Binding, Campaign, Counterexample, Ending, Options, Progress, Report, Shard};
use crate::source::{Diagnostic, Place, Source};
use crate::theory::{Origin, Theory};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const SAVED_CASES_VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct RuleFile {
    name: String,
    is_bundled: bool,
    text: String,
}

/// All that decides which cases a campaign runs, apart from its seed and shard.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Setup {
    /// Another release may make other cases from the same seed.
    gavel: String,
    properties: Vec<String>,
    size: usize,
    pub(super) cases: Option<u64>,
    time: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    given: Vec<Binding>,
    /// The rule file, last, after those that it extends.
    rules: Vec<RuleFile>,
}

impl Setup {
    pub fn new(campaign: &Campaign, options: &Options) -> Self {
        let theory = campaign.theory();
        let file = |(origin, source): &(Origin, Arc<Source>)| RuleFile {
            name: source.name.clone(),
            is_bundled: matches!(origin, Origin::Bundled(_)),
            text: source.text.clone(),
        };
        Setup {
            gavel: env!("CARGO_PKG_VERSION").to_owned(),
            properties: campaign
                .properties
                .iter()
                .map(|&it| theory.properties[it].name.clone())
                .collect(),
            size: campaign.size,
            given: campaign.given.clone(),
            cases: options.cases,
            time: options.time.map(|time| time.as_secs_f64()),
            rules: theory.sources.iter().map(file).collect(),
        }
    }

    /// The first thing in which two setups differ, if there is one. Where files lie is none.
    pub fn difference(&self, other: &Setup) -> Option<&'static str> {
        let texts = self.rules.iter().map(|file| &file.text);
        let differences = [
            (texts.ne(other.rules.iter().map(|file| &file.text)), "other rules"),
            (self.gavel != other.gavel, "another release of gavel"),
            (self.properties != other.properties, "other properties"),
            (self.given != other.given, "other inputs"),
            (self.size != other.size, "another size"),
            ((self.cases, self.time) != (other.cases, other.time), "another budget"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    pub(super) fn is_this_release(&self) -> bool {
        self.gavel == env!("CARGO_PKG_VERSION")
    }

    pub(super) fn campaign(&self, name: &str) -> Result<Campaign, Vec<Diagnostic>> {
        let sources: Vec<_> =
            self.rules.iter().map(|file| Source::new(&file.name, &file.text)).collect();
        let campaign = Campaign::new(Theory::from_sources(name, &sources)?, &self.properties);
        let campaign = Campaign { size: self.size, ..campaign.map_err(|error| vec![error])? };
        let given = (!self.given.is_empty()).then(|| campaign.given(&self.given)).transpose();
        Ok(given.map_err(|error| vec![error])?.flatten().unwrap_or(campaign))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Run {
    pub shard: Shard,
    /// It ended at a counterexample that an earlier run had saved.
    pub is_replay: bool,
    pub setup: Setup,
    /// Where to go on from or, once it has finished, all that it counted.
    pub progress: Progress,
}

/// The contents of `report.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(flatten)]
    pub report: Report,
    pub run: Run,
}

/// Reads a JSON file that has a `version`, and places any fault in it.
fn read_versioned<T: DeserializeOwned>(
    source: &Arc<Source>,
    what: &str,
    newest: u32,
) -> Result<T, Diagnostic> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let placed = |error: serde_json::Error| {
        let lines = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let start = lines.map(str::len).sum();
        Diagnostic::at(&Place::new(source, start..start), format!("this is not {what}: {error}"))
    };
    match serde_json::from_str::<Header>(&source.text).map_err(placed)?.version {
        version if version == newest => serde_json::from_str(&source.text).map_err(placed),
        version => Err(Diagnostic::new(format!(
            "{} has version {version}, and this release of gavel reads version {newest}",
            source.name
        ))),
    }
}

impl Record {
    pub fn new(report: Report, setup: Setup, shard: Shard, progress: Progress) -> Self {
        Record { report, run: Run { shard, is_replay: false, setup, progress } }
    }

    pub fn of_ending(ending: &Ending, setup: Setup, shard: Shard) -> Self {
        let progress = match ending.report.unfinished {
            true => ending.progress.clone(),
            false => Progress { tally: ending.tally.clone(), ..Progress::default() },
        };
        Record::new(ending.report.clone(), setup, shard, progress)
    }

    /// How a command would name its rules.
    pub fn rules_name(&self) -> String {
        let file = self.run.setup.rules.last().filter(|file| !file.is_bundled);
        file.map_or(&self.report.calculus, |file| &file.name).clone()
    }

    pub fn read(source: &Arc<Source>) -> Result<Record, Diagnostic> {
        let record: Record = read_versioned(source, "a campaign's report", REPORT_VERSION)?;
        let Run { shard, setup, .. } = &record.run;
        if !(1..=shard.count).contains(&shard.index)
            || !(1..=super::LARGEST_SIZE).contains(&setup.size)
        {
            return Err(Diagnostic::new(format!(
                "{} has an impossible shard or size",
                source.name
            )));
        }
        Ok(record)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedCase {
    pub property: String,
    pub inputs: Vec<Binding>,
}

/// The contents of `counterexamples.json`: each case that has ever refuted a run in its folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedCases {
    version: u32,
    pub cases: Vec<SavedCase>,
}

impl Default for SavedCases {
    fn default() -> Self {
        SavedCases { version: SAVED_CASES_VERSION, cases: vec![] }
    }
}

impl SavedCases {
    pub fn read(source: &Arc<Source>) -> Result<Self, Diagnostic> {
        read_versioned(source, "a list of counterexamples", SAVED_CASES_VERSION)
    }

    pub fn add(&mut self, found: &Counterexample) {
        let case = SavedCase { property: found.property.clone(), inputs: found.inputs.clone() };
        if !self.cases.contains(&case) {
            self.cases.push(case);
        }
    }

    /// The newest of them that still refutes something, and how many newer ones no longer fit the rules.
    pub fn replay(&self, campaign: &Campaign) -> (Option<Ending>, usize) {
        let mut unfit = 0;
        let refuted = self.cases.iter().rev().find_map(|case| {
            let ending = campaign.replay(&case.inputs, None).inspect_err(|_| unfit += 1);
            ending.ok().filter(|ending| ending.finding.is_some())
        });
        (refuted, unfit)
    }
}
