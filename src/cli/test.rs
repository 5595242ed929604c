//! `gavel test`.

mod against;

use super::watch::Watched;
use super::{Failure, Outcome, Requirement, Status, files, output};
use crate::campaign::{self, Binding, Campaign, Options, Progress, Report, Shard};
use crate::present::folder::{Folder, Kept};
use crate::present::summary;
use crate::source::{Diagnostic, grouped};
use crate::theory::Theory;
use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

const POLLING: Duration = Duration::from_millis(100);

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
    /// Run only part I of N of the cases, for `gavel merge` to join
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with_all = ["case", "with"])]
    shard: Option<Shard>,
    /// Run again whenever the rules are saved
    #[arg(long)]
    watch: bool,
    /// About how many rules with premises a case's derivation may use
    #[arg(long, value_name = "N", value_parser = size_parser())]
    size: Option<usize>,
    /// Test just this term, as the subject of the properties
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    case: Option<String>,
    /// Give a variable of the properties this term; an open subject is generated; may be repeated
    #[arg(long, value_name = "NAME=TERM", value_parser = binding)]
    with: Vec<Binding>,
    #[command(flatten)]
    requirement: Requirement,
    /// Save the report, and a counterexample's certificates, in this folder; resume from it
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
    #[command(flatten)]
    implementation: against::Flags,
}

impl Arguments {
    /// The most cases, and the most time.
    fn budget(&self) -> (Option<u64>, Option<Duration>) {
        match (self.cases, self.time) {
            (None, None) => (Some(DEFAULT_CASES), Some(DEFAULT_TIME)),
            (cases, time) => (cases.map(u64::from), time),
        }
    }

    /// The terms of `--case`, which has no name, and of `--with`.
    fn given(&self) -> Vec<Binding> {
        let subject = self.case.iter().map(|it| Binding { name: String::new(), term: it.clone() });
        subject.chain(self.with.iter().cloned()).collect()
    }
}

pub(super) fn size_parser() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=campaign::LARGEST_SIZE as u64)
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

fn binding(text: &str) -> Result<Binding, String> {
    let (name, term) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or("expected NAME=TERM")?;
    Ok(Binding { name: name.trim().to_owned(), term: term.to_owned() })
}

pub(super) fn jobs(asked: Option<NonZeroUsize>) -> usize {
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from).min(1024)
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    let shard = numbers.map(|(index, count)| Shard { index, count });
    shard
        .filter(|shard| (1..=shard.count).contains(&shard.index))
        .ok_or_else(|| "expected I/N, with I from 1 to N".into())
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let interrupted = Arc::new(AtomicBool::new(false));
    // A second Ctrl-C ends the process. If no handler can be set, so does the first.
    let _ = flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, interrupted.clone());
    for signal in [SIGINT, SIGTERM] {
        let _ = flag::register(signal, interrupted.clone());
    }
    if arguments.watch {
        return watch(arguments, &interrupted);
    }
    test(arguments, files::load_rules(&arguments.rules)?, &interrupted)
}

/// Tests the rules again each time they are saved. The status is that of the last run.
fn watch(arguments: &Arguments, interrupted: &AtomicBool) -> Outcome {
    loop {
        let (loaded, watched) = Watched::load(&arguments.rules);
        if watched.is_empty() {
            let error =
                Diagnostic::new(format!("{} is bundled, so it cannot change", arguments.rules));
            return Err(error.help("give the path of a rule file").into());
        }
        let stop = AtomicBool::new(false);
        let status = std::thread::scope(|scope| {
            scope.spawn(|| {
                while !interrupted.load(Relaxed) && !watched.has_changed() {
                    std::thread::sleep(POLLING);
                }
                stop.store(true, Relaxed);
            });
            let outcome = loaded.map_err(Failure::from).and_then(|theory| {
                theory.warnings.iter().for_each(output::report);
                test(arguments, theory, &stop)
            });
            let status = outcome.unwrap_or_else(Failure::report);
            output::aside(format_args!("watching {}; Ctrl-C ends", arguments.rules));
            status
        });
        if interrupted.load(Relaxed) || output::is_closed() {
            return Ok(status);
        }
        // An editor may still be writing.
        std::thread::sleep(POLLING);
    }
}

fn test(arguments: &Arguments, theory: Arc<Theory>, stop: &AtomicBool) -> Outcome {
    if let Some(command) = &arguments.implementation.against {
        return against::run(arguments, command, theory, stop);
    }
    let mut campaign = Campaign::new(theory, &arguments.property)?;
    campaign.size = arguments.size.unwrap_or(campaign.size);
    campaign.required = arguments.requirement.require;
    let ((cases, time), given) = (arguments.budget(), arguments.given());
    let mut replayed = None;
    if !given.is_empty() {
        match campaign.given(&given)? {
            Some(constrained) => campaign = constrained,
            None => replayed = Some(campaign.replay(&given, arguments.cases.map(u64::from))?),
        }
    }
    let (bar, shard) = (progress_bar(), arguments.shard.unwrap_or(Shard::WHOLE));
    let on_progress = |progress: &Progress| {
        if !bar.is_hidden() {
            let done = progress.tally.cases as f64 * shard.count as f64;
            let by_cases = cases.map_or(0.0, |cases| done / cases as f64);
            let by_time = time.map_or(0.0, |time| progress.seconds / time.as_secs_f64());
            bar.set_position((1000.0 * by_cases.max(by_time)) as u64);
            bar.set_message(format!("{} cases", grouped(progress.tally.cases)));
        }
    };
    let options = Options {
        seed: arguments.seed,
        cases,
        time,
        jobs: jobs(arguments.jobs),
        shard,
        profile: arguments.profile,
        stop: Some(stop),
        on_progress: Some(&on_progress),
        ..Options::default()
    };
    let kept = match &arguments.out {
        Some(path) => Folder(path).run(&campaign, options, replayed, &|text| output::aside(text)),
        None => {
            let report = replayed.unwrap_or_else(|| campaign.run(&options)).report;
            Ok(Kept { report: Report { seed: arguments.seed, ..report }, saved: Ok(()) })
        }
    };
    bar.finish_and_clear();
    let Kept { report, saved } = kept?;
    let report = report.requiring(arguments.requirement.require);
    let status = print(&report, &arguments.rules, arguments.json, arguments.coverage);
    Ok(saved.map(|()| status)?)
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
