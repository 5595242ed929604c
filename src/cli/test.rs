//! `gavel test`.

use super::{Outcome, Status, files, output, summary};
use crate::campaign::{self, Binding, Campaign, Ending, Options, Progress, Report};
use crate::source::Diagnostic;
use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// With no budget given, a campaign ends at whichever of these comes first.
const DEFAULT_CASES: u64 = 100_000;
const DEFAULT_TIME: Duration = Duration::from_secs(8);

/// Test a calculus's properties on generated terms
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// Test only this property; may be repeated
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,
    /// Stop after this many cases
    #[arg(long, value_name = "N")]
    cases: Option<NonZeroU64>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECS", value_parser = seconds)]
    time: Option<Duration>,
    /// The same seed gives the same cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The most rules with premises that a case's derivation should have
    #[arg(long, value_name = "N", value_parser = size_parser())]
    size: Option<usize>,
    /// Test just this term, as the subject of the properties
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    case: Option<String>,
    /// Test just one case, with this term for a variable of the properties; may be repeated
    #[arg(long, value_name = "NAME=TERM", value_parser = binding)]
    with: Vec<Binding>,
    /// Save the report, and a counterexample's certificates, in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// List each rule's uses, and its premises that never failed
    #[arg(long)]
    coverage: bool,
    /// Show the time spent in each rule
    #[arg(long)]
    profile: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn size_parser() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=2000)
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

fn binding(text: &str) -> Result<Binding, String> {
    let (name, term) = text.split_once('=').ok_or("expected NAME=TERM")?;
    Ok(Binding { name: name.trim().to_owned(), term: term.to_owned() })
}

pub(super) fn jobs(asked: Option<NonZeroUsize>) -> usize {
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from).min(1024)
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut campaign = Campaign::new(files::load_rules(&arguments.rules)?, &arguments.property)?;
    campaign.size = arguments.size.unwrap_or(campaign.size);
    let subject =
        arguments.case.iter().map(|term| Binding { name: String::new(), term: term.clone() });
    let given: Vec<Binding> = subject.chain(arguments.with.iter().cloned()).collect();
    let ending =
        if given.is_empty() { search(&campaign, arguments) } else { campaign.replay(&given)? };
    let status = print(&ending.report, &arguments.rules, arguments.json, arguments.coverage);
    if let Some(folder) = &arguments.out {
        save(&campaign, &ending, folder)?;
    }
    Ok(status)
}

fn search(campaign: &Campaign, arguments: &Arguments) -> Ending {
    let (cases, time) = match (arguments.cases, arguments.time) {
        (None, None) => (Some(DEFAULT_CASES), Some(DEFAULT_TIME)),
        (cases, time) => (cases.map(u64::from), time),
    };
    let (bar, start) = (progress_bar(), Instant::now());
    let show = |progress: &Progress| {
        if !bar.is_hidden() {
            let by_cases = cases.map_or(0.0, |cases| progress.tally.cases as f64 / cases as f64);
            let by_time = time.map_or(0.0, |time| start.elapsed().div_duration_f64(time));
            bar.set_position((1000.0 * by_cases.max(by_time)) as u64);
            bar.set_message(format!("{} cases", summary::grouped(progress.tally.cases)));
        }
    };
    let ending = campaign.run(&Options {
        seed: arguments.seed,
        cases,
        time,
        jobs: jobs(arguments.jobs),
        profile: arguments.profile,
        on_progress: Some(&show),
        ..Options::default()
    });
    bar.finish_and_clear();
    ending
}

/// It draws only on a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {msg}");
    ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

pub(super) fn print(report: &Report, rules: &str, json: bool, with_coverage: bool) -> Status {
    match json {
        true => output::line(serde_json::to_string_pretty(report).unwrap_or_default()),
        false => output::text(summary::text(report, rules, with_coverage)),
    }
    match report.outcome {
        campaign::Outcome::Holds => Status::Success,
        campaign::Outcome::Refuted => Status::Rejected,
        campaign::Outcome::Inconclusive => Status::Inconclusive,
    }
}

fn save(campaign: &Campaign, ending: &Ending, folder: &Path) -> Result<(), Diagnostic> {
    if let Some(finding) = &ending.finding {
        let mut engine = campaign.engine();
        let premises = campaign.evidence(&mut engine, finding);
        let (mut certificate, mut derivations) = (Vec::new(), Vec::new());
        let written = engine.write_certificate(&premises, &mut certificate).and_then(|()| {
            premises
                .iter()
                .try_for_each(|premise| engine.write_derivation(premise, &mut derivations))
        });
        written
            .map_err(|error| Diagnostic::new(format!("cannot write the certificate: {error}")))?;
        files::write(&folder.join("theory.core"), campaign.theory().core())?;
        files::write(&folder.join("counterexample.cert"), certificate)?;
        files::write(&folder.join("counterexample.deriv"), derivations)?;
    }
    let report = serde_json::to_string_pretty(&ending.report).unwrap_or_default();
    files::write(&folder.join("report.json"), report + "\n")
}
