//! Campaigns, for a test suite to run.

use super::{Error, ErrorKind, Evidence, Mutation};
use crate::campaign::{self, Options, mutate};
use crate::present::folder::Folder;
use crate::theory::Theory;
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

const DEFAULT_CASES: u64 = 10_000;

/// The settings of a campaign. With none changed it runs 10,000 cases from seed 0, on one thread.
///
/// ```
/// let stlc = gavel::Calculus::load("stlc")?;
/// let report = stlc.campaign().property("progress").cases(200).seed(7).run()?;
/// assert_eq!(report.outcome(), gavel::Outcome::Holds);
/// # Ok::<(), gavel::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Campaign {
    theory: Arc<Theory>,
    properties: Vec<String>,
    cases: Option<u64>,
    time: Option<Duration>,
    seed: u64,
    jobs: usize,
}

/// What a campaign came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// No case failed.
    Holds,
    /// There is a counterexample.
    Refuted,
    /// No case failed, but over 1% of some property's cases reached a limit, or none tested it.
    Inconclusive,
}

/// The result of a campaign.
#[derive(Clone, Debug)]
pub struct Report(campaign::Report);

impl Campaign {
    pub(super) fn new(theory: Arc<Theory>) -> Self {
        Campaign { theory, properties: vec![], cases: None, time: None, seed: 0, jobs: 1 }
    }

    /// Tests this property. Unless some are named, it tests all.
    pub fn property(mut self, name: &str) -> Self {
        self.properties.push(name.to_owned());
        self
    }

    /// Stops after this many cases. It always runs one.
    pub fn cases(self, cases: u64) -> Self {
        Campaign { cases: Some(cases.max(1)), ..self }
    }

    /// Stops after this long.
    pub fn time(self, time: Duration) -> Self {
        Campaign { time: Some(time), ..self }
    }

    /// The same seed gives the same cases.
    pub fn seed(self, seed: u64) -> Self {
        Campaign { seed, ..self }
    }

    /// Uses this many threads, which changes nothing but the time.
    pub fn jobs(self, jobs: usize) -> Self {
        Campaign { jobs, ..self }
    }

    fn prepare(&self) -> Result<(campaign::Campaign, Options<'static>), Error> {
        let campaign = campaign::Campaign::new(self.theory.clone(), &self.properties);
        let Campaign { time, seed, jobs, .. } = *self;
        let cases = self.cases.or(time.is_none().then_some(DEFAULT_CASES));
        let options = Options { cases, time, seed, jobs, ..Options::default() };
        Ok((campaign.map_err(Error::invalid)?, options))
    }

    /// Runs it. A refutation is a report and not an error.
    pub fn run(&self) -> Result<Report, Error> {
        let (campaign, options) = self.prepare()?;
        Ok(Report(campaign.run(&options).report))
    }

    /// Runs it as `gavel test --out` does. The folder gets the report and the certificates, a run that
    /// was killed goes on from where it was, and earlier counterexamples are tried first.
    pub fn run_in(&self, folder: impl AsRef<Path>) -> Result<Report, Error> {
        let (campaign, options) = self.prepare()?;
        let kept = Folder(folder.as_ref()).run(&campaign, options, None, &|_| ());
        kept.and_then(|kept| kept.saved.map(|()| Report(kept.report))).map_err(Error::invalid)
    }

    /// Runs it on each one-edit change to the rules. It is an error if the rules do not pass as they are.
    ///
    /// ```
    /// let stlc = gavel::Calculus::load("stlc")?;
    /// let mutation = stlc.campaign().cases(300).mutate()?;
    /// assert!(mutation.survivors().iter().all(|(rule, _)| *rule != "R-Beta"));
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn mutate(&self) -> Result<Mutation, Error> {
        let cases =
            self.cases.unwrap_or(if self.time.is_some() { u64::MAX } else { DEFAULT_CASES });
        let time = self.time.unwrap_or(Duration::MAX);
        let test = mutate::Test { properties: &self.properties, cases, time, seed: self.seed };
        let run = mutate::Mutation::run(&self.theory, &[], &test, self.jobs, &|_, _| true);
        let run = run.map_err(Error::invalid)?;
        match (run.refusal(), run.original.outcome) {
            (None, _) => Ok(Mutation(run)),
            (Some(why), campaign::Outcome::Refuted) => Err(Error::new(ErrorKind::Rejected, why)),
            (Some(why), _) => Err(Error::new(ErrorKind::Inconclusive, why)),
        }
    }
}

impl fmt::Debug for Campaign {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Campaign").field("calculus", &self.theory.name).finish_non_exhaustive()
    }
}

impl Report {
    /// The verdict.
    pub fn outcome(&self) -> Outcome {
        match self.0.outcome {
            campaign::Outcome::Holds => Outcome::Holds,
            campaign::Outcome::Refuted => Outcome::Refuted,
            campaign::Outcome::Inconclusive => Outcome::Inconclusive,
        }
    }

    /// What the counterexample rests on, if there is one.
    pub fn evidence(&self) -> Option<Evidence> {
        self.0.evidence
    }

    /// How many cases were run.
    pub fn cases(&self) -> u64 {
        self.0.cases
    }

    /// The refuted property's name, and the shrunk term that refutes it.
    pub fn counterexample(&self) -> Option<(&str, &str)> {
        self.0.counterexample.as_ref().map(|found| (found.property.as_str(), found.term.as_str()))
    }

    /// All of it, as `gavel test --json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(&self.0).unwrap_or_default()
    }
}
