//! Campaigns, for a test suite to run.

use super::Error;
use crate::campaign::{self, Options};
use crate::theory::Theory;
use std::fmt;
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
    /// No case failed, but over 1% of them reached a limit.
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

    /// Runs it. A refutation is a report and not an error.
    pub fn run(&self) -> Result<Report, Error> {
        let campaign = campaign::Campaign::new(self.theory.clone(), &self.properties);
        let Campaign { time, seed, jobs, .. } = *self;
        let cases = self.cases.or(time.is_none().then_some(DEFAULT_CASES));
        let options = Options { cases, time, seed, jobs, ..Options::default() };
        Ok(Report(campaign.map_err(Error::invalid)?.run(&options).report))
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
