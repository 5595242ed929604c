//! `gavel test`.

use super::folder::Folder;
use super::watch::Watched;
use super::{Failure, Outcome, Status, files, output, summary};
use crate::campaign::{
    self, Binding, Campaign, Ending, Options, Progress, Record, Report, SavedCases, Setup, Shard,
};
use crate::source::{Diagnostic, grouped};
use crate::theory::Theory;
use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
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
    /// Test just one case, with this term for a variable of the properties; may be repeated
    #[arg(long, value_name = "NAME=TERM", value_parser = binding)]
    with: Vec<Binding>,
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
    let mut campaign = Campaign::new(theory, &arguments.property)?;
    campaign.size = arguments.size.unwrap_or(campaign.size);
    let (cases, time) = match (arguments.cases, arguments.time) {
        (None, None) => (Some(DEFAULT_CASES), Some(DEFAULT_TIME)),
        (cases, time) => (cases.map(u64::from), time),
    };
    let mut options = Options {
        seed: arguments.seed,
        cases,
        time,
        jobs: jobs(arguments.jobs),
        shard: arguments.shard.unwrap_or(Shard::WHOLE),
        profile: arguments.profile,
        stop: Some(stop),
        ..Options::default()
    };
    let (setup, shard) = (Setup::new(&campaign, &options), options.shard);
    let folder = arguments.out.as_deref().map(Folder);
    let subject =
        arguments.case.iter().map(|term| Binding { name: String::new(), term: term.clone() });
    let given: Vec<Binding> = subject.chain(arguments.with.iter().cloned()).collect();
    let mut replayed = (!given.is_empty()).then(|| campaign.replay(&given)).transpose()?;
    if let Some(folder) = folder {
        let (earlier, saved) = folder.contents()?;
        let is_same = |Record { report, run }: &Record| {
            (report.seed, run.shard) == (options.seed, shard)
                && run.setup.difference(&setup).is_none()
                && replayed.is_none()
        };
        match earlier {
            Some(earlier) if is_same(&earlier) && earlier.report.unfinished => {
                let cases = grouped(earlier.run.progress.tally.cases);
                output::aside(format_args!("resuming after {cases} cases"));
                options.resume = earlier.run.progress;
            }
            // A scheduler may start all shards again for the sake of one.
            Some(earlier) if is_same(&earlier) && shard != Shard::WHOLE => {
                output::aside("this shard has already finished");
                return Ok(print(
                    &earlier.report,
                    &arguments.rules,
                    arguments.json,
                    arguments.coverage,
                ));
            }
            earlier => {
                if let Some(unfinished) = earlier.filter(|earlier| earlier.report.unfinished) {
                    folder.set_aside(&unfinished)?;
                }
                replayed = replayed.or_else(|| retry_saved(&campaign, &saved));
            }
        }
    }
    let is_replay = replayed.is_some();
    let ending = match replayed {
        Some(ending) => {
            Ending { report: Report { seed: arguments.seed, ..ending.report }, ..ending }
        }
        None => search(&campaign, options, &setup, folder)?,
    };
    let status = print(&ending.report, &arguments.rules, arguments.json, arguments.coverage);
    if let Some(folder) = folder {
        let mut record = Record::of_ending(&ending, setup, shard);
        record.run.is_replay = is_replay;
        folder.save(&campaign, &ending, &record)?;
    }
    Ok(status)
}

/// The ending for a saved counterexample that still is one.
fn retry_saved(campaign: &Campaign, saved: &SavedCases) -> Option<Ending> {
    let (ending, unfit) = saved.replay(campaign);
    if ending.is_some() {
        output::aside("a saved counterexample still fails");
    } else if unfit > 0 {
        let count = saved.cases.len();
        output::aside(format_args!(
            "{unfit} of {count} saved counterexamples no longer parse or satisfy the premises"
        ));
    }
    ending
}

fn search(
    campaign: &Campaign,
    options: Options,
    setup: &Setup,
    folder: Option<Folder>,
) -> Result<Ending, Diagnostic> {
    let Options { seed, cases, time, shard, .. } = options;
    let checkpoint = |progress: &Progress| {
        folder.map_or(Ok(()), |folder| {
            let report =
                campaign.report(&progress.tally, seed, progress.seconds, None).unfinished();
            folder.write_record(&Record::new(report, setup.clone(), shard, progress.clone()))
        })
    };
    // A folder that cannot be written is found out now, and no finished report outlives its run.
    checkpoint(&options.resume)?;
    let (bar, saved_at) = (progress_bar(), Mutex::new(options.resume.seconds));
    let on_progress = |progress: &Progress| {
        if !bar.is_hidden() {
            let done = progress.tally.cases as f64 * shard.count as f64;
            let by_cases = cases.map_or(0.0, |cases| done / cases as f64);
            let by_time = time.map_or(0.0, |time| progress.seconds / time.as_secs_f64());
            bar.set_position((1000.0 * by_cases.max(by_time)) as u64);
            bar.set_message(format!("{} cases", grouped(progress.tally.cases)));
        }
        if let Ok(mut saved_at) = saved_at.lock()
            && progress.seconds - *saved_at > (progress.seconds / 10.0).clamp(0.25, 10.0)
        {
            *saved_at = progress.seconds;
            checkpoint(progress).unwrap_or_else(|error| output::report(&error.warning()));
        }
    };
    let ending = campaign.run(&Options { on_progress: Some(&on_progress), ..options });
    bar.finish_and_clear();
    Ok(ending)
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
