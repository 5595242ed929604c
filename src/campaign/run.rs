//! Runs cases in blocks, on any number of threads, with the result that one thread would get.

use super::cases::CaseMaker;
use super::trial::Care;
use super::{
    Campaign, Counterexample, Finding, Outcome, Report, Scope, Tally, census, confirm, replay,
};
use crate::engine::{PremiseFailures, Stopwatch};
use crate::engine::{Profile, Session};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

const REASONS_INVESTIGATED: usize = 2;

/// Which blocks a run takes: those whose number leaves the remainder `index - 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    fn block(self, turn: u64) -> u64 {
        turn.saturating_mul(self.count).saturating_add(self.index - 1)
    }
}

/// How far a run has got, at the end of a block. A run can start again from here.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Progress {
    /// How many of the shard's blocks the tally covers.
    pub blocks: u64,
    pub seconds: f64,
    pub tally: Tally,
}

pub(crate) struct Options<'a> {
    pub seed: u64,
    /// The cases of all shards together.
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub jobs: usize,
    pub shard: Shard,
    pub resume: Progress,
    pub profile: bool,
    /// Spend longer on shrinking.
    pub thorough: bool,
    /// Ends the run when set.
    pub stop: Option<&'a AtomicBool>,
    pub on_progress: Option<&'a (dyn Fn(&Progress) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            seed: 0,
            cases: None,
            time: None,
            jobs: 1,
            shard: Shard::WHOLE,
            resume: Progress::default(),
            profile: false,
            thorough: true,
            stop: None,
            on_progress: None,
        }
    }
}

/// What a run came to.
pub(crate) struct Ending {
    pub report: Report,
    /// The counterexample, for its certificates.
    pub finding: Option<Finding>,
    /// All that the report counts, and the part of it from which a run could go on.
    pub tally: Tally,
    pub progress: Progress,
}

struct Found {
    finding: Finding,
    case: u64,
    seconds: f64,
}

/// What one block, or the part of it that was run, came to.
#[derive(Default)]
struct Part {
    tally: Tally,
    found: Option<Found>,
    is_whole: bool,
}

/// The blocks that are done. They count only in their order, whichever ended first.
#[derive(Default)]
struct Ledger {
    progress: Progress,
    early: BTreeMap<u64, Part>,
    /// The block that ended the run, if one did.
    last: Option<Part>,
    /// It was told to stop before its budget ran out.
    was_stopped: bool,
    profiles: Vec<Profile>,
}

struct Run<'a> {
    campaign: &'a Campaign,
    options: &'a Options<'a>,
    start: Instant,
    next_turn: AtomicU64,
    /// No block after this one can count.
    last_turn: AtomicU64,
    ledger: Mutex<Ledger>,
}

/// Does the same work on this thread and on others, `jobs` in all.
pub(super) fn on_threads(jobs: usize, work: impl Fn() + Sync) {
    std::thread::scope(|scope| {
        for _ in 1..jobs {
            // With fewer threads than were asked for, the result is the same.
            let _ = std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, &work);
        }
        work();
    });
}

/// Looks into the commonest reasons why a run is inconclusive. That may give a counterexample, and
/// the index of the case that led to it.
pub(super) fn investigate(
    campaign: &Campaign,
    tally: &Tally,
    report: &mut Report,
) -> Option<(Finding, u64)> {
    let most = if report.outcome == Outcome::Inconclusive { REASONS_INVESTIGATED } else { 0 };
    report.inconclusive_reasons.iter_mut().take(most).find_map(|cases| {
        let (_, first) = tally
            .reasons()
            .find(|it| (it.0, &it.1.property) == (&cases.reason, &cases.property))?;
        Some((cases.investigate(campaign)?, first.case))
    })
}

/// Runs a campaign, and shrinks its counterexample if there is one.
pub(super) fn run(campaign: &Campaign, options: &Options) -> Ending {
    let start = Instant::now();
    let ledger = Run::all_blocks(campaign, options);
    let mut tally = ledger.progress.tally.clone();
    let found = ledger.last.and_then(|last| {
        tally.add(&last.tally);
        last.found
    });
    let seconds = || options.resume.seconds + start.elapsed().as_secs_f64();
    // A shard is only a part of a run: the verdict comes when the parts are merged.
    let scope = if options.shard == Shard::WHOLE { Scope::Run } else { Scope::Shard };
    let mut report = Report::new(campaign, &tally, options.seed, scope);
    let looks_further = options.thorough && scope == Scope::Run && !ledger.was_stopped;
    let found = found.or_else(|| {
        let (finding, case) =
            looks_further.then(|| investigate(campaign, &tally, &mut report))??;
        Some(Found { finding, case, seconds: seconds() })
    });
    let finding = found.map(|Found { finding, case, seconds }| {
        let finding = confirm::smallest(campaign, finding, options.thorough);
        let (described, finding) = confirm::conclude(campaign, finding);
        report.refute(Counterexample { seconds, case, ..described });
        if !replay::reproduces(campaign, &finding) {
            report.warnings.push(
                "the search alone does not find its premises again, so it may not replay".into(),
            );
        }
        finding
    });
    report.seconds = seconds();
    report.add_profile(campaign.theory(), &ledger.profiles);
    if ledger.was_stopped && finding.is_none() {
        report = report.unfinished();
    }
    Ending { report, finding, tally, progress: ledger.progress }
}

impl<'a> Run<'a> {
    fn all_blocks(campaign: &'a Campaign, options: &'a Options<'a>) -> Ledger {
        let run = Run {
            campaign,
            options,
            start: Instant::now(),
            next_turn: AtomicU64::new(options.resume.blocks),
            last_turn: AtomicU64::new(u64::MAX),
            ledger: Mutex::new(Ledger { progress: options.resume.clone(), ..Ledger::default() }),
        };
        on_threads(options.jobs, || run.work());
        run.ledger.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn work(&self) {
        let (mut engine, mut maker) = (self.campaign.engine(), CaseMaker::new(self.campaign));
        let failures =
            Rc::new(PremiseFailures::new(self.campaign.program.procedures().premise_count()));
        let stopwatch = self
            .options
            .profile
            .then(|| Rc::new(Stopwatch::new(self.campaign.theory().rules.len())));
        engine.observe(failures.clone());
        stopwatch.iter().for_each(|stopwatch| engine.observe(stopwatch.clone()));
        loop {
            let turn = self.next_turn.fetch_add(1, Relaxed);
            if turn > self.last_turn.load(Relaxed) {
                break;
            }
            let mut part = self.run_block(&mut engine, &mut maker, turn);
            part.tally.premise_failures = failures.take().map(u64::from).collect();
            self.enter(turn, part);
        }
        self.ledger().profiles.extend(stopwatch.map(|stopwatch| stopwatch.profile()));
    }

    fn ledger(&self) -> std::sync::MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    fn is_over(&self, turn: u64) -> bool {
        turn > self.last_turn.load(Relaxed)
            || self.is_stopped()
            || self.options.time.is_some_and(|time| self.seconds() >= time.as_secs_f64())
    }

    fn is_stopped(&self) -> bool {
        self.options.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    fn seconds(&self) -> f64 {
        self.options.resume.seconds + self.start.elapsed().as_secs_f64()
    }

    fn run_block(&self, engine: &mut Session<'a>, maker: &mut CaseMaker<'a>, turn: u64) -> Part {
        let (mut part, options) = (Part::default(), self.options);

        // Past the last index there are only empty blocks.
        let mut indices = maker.begin_block(options.shard.block(turn));
        part.is_whole = !indices.is_empty()
            && indices.all(|index| {
                if options.cases.is_some_and(|cases| index >= cases)
                    || index > 0 && self.is_over(turn)
                {
                    return false;
                }
                let finding = self.run_case(engine, maker, index, &mut part.tally);
                part.found =
                    finding.map(|finding| Found { finding, case: index, seconds: self.seconds() });
                part.found.is_none()
            });
        part
    }

    /// Makes and tests one case, and adds it to a tally.
    fn run_case(
        &self,
        engine: &mut Session<'a>,
        maker: &mut CaseMaker<'a>,
        index: u64,
        tally: &mut Tally,
    ) -> Option<Finding> {
        let made = maker.make(engine, self.options.seed, index);
        tally.discards += made.discards;
        let Ok(Some(case)) = made.case else {
            census::count_unmade(self.campaign, made.group, made.case.err(), index, tally);
            return None;
        };
        let finding = census::test_case(
            self.campaign,
            engine,
            made.group,
            &case,
            (Some(index), Care::Usual),
            tally,
        );
        census::count_rules(self.campaign, engine, tally);
        maker.remember(engine, made.group, &case);
        finding
    }

    fn enter(&self, turn: u64, part: Part) {
        if !part.is_whole {
            self.last_turn.fetch_min(turn, Relaxed);
        }
        let ledger = &mut *self.ledger();
        ledger.early.insert(turn, part);
        while ledger.last.is_none()
            && let Some(part) = ledger.early.remove(&ledger.progress.blocks)
        {
            if !part.is_whole {
                (ledger.last, ledger.was_stopped) = (Some(part), self.is_stopped());
                break;
            }
            ledger.progress.tally.add(&part.tally);
            ledger.progress.blocks += 1;
            ledger.progress.seconds = self.seconds();
            self.options.on_progress.iter().for_each(|report| report(&ledger.progress));
        }
    }
}
