//! Runs cases in blocks, on any number of threads, with the result that one thread would get.

use super::Campaign;
use super::counterexample::Finding;
use super::pool::Pool;
use super::shape::fingerprint;
use super::tally::{Doubt, Tally, count, count_bar};
use crate::engine::{Engine, Inconclusive, Profile};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

const GROWING_BLOCKS: u64 = 127;
const WIDEST_EXAMPLE: usize = 300;

/// The block with this number. Blocks grow at first: small ones share out a short run evenly, and
/// long ones let cases build on each other.
fn block(number: u64, scale: u64) -> Range<u64> {
    let growing = number.min(GROWING_BLOCKS);
    let start = (growing * (growing + 1) / 2)
        .saturating_add((number - growing).saturating_mul(growing + 1));
    start.saturating_mul(scale)..start.saturating_add(growing + 1).saturating_mul(scale)
}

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

pub(super) struct Found {
    pub finding: Finding,
    pub case: u64,
    pub seconds: f64,
}

/// What one block, or the part of it that was run, came to.
#[derive(Default)]
pub(super) struct Part {
    pub tally: Tally,
    pub found: Option<Found>,
    pub is_whole: bool,
}

/// The blocks that are done. They count only in their order, whichever ended first.
#[derive(Default)]
pub(super) struct Ledger {
    pub progress: Progress,
    early: BTreeMap<u64, Part>,
    /// The block that ended the run, if one did.
    pub last: Option<Part>,
    /// It was told to stop before its budget ran out.
    pub was_stopped: bool,
    pub profiles: Vec<Profile>,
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

impl Campaign {
    /// The indices of a block's cases.
    pub(super) fn block(&self, number: u64) -> Range<u64> {
        let builds = self.groups.iter().any(|group| group.is_algorithmic);
        block(number, if builds { 128 } else { 1 })
    }

    pub(super) fn run_blocks(&self, options: &Options) -> Ledger {
        let run = Run {
            campaign: self,
            options,
            start: Instant::now(),
            next_turn: AtomicU64::new(options.resume.blocks),
            last_turn: AtomicU64::new(u64::MAX),
            ledger: Mutex::new(Ledger { progress: options.resume.clone(), ..Ledger::default() }),
        };
        std::thread::scope(|scope| {
            for _ in 1..options.jobs {
                // With fewer threads than were asked for, the result is the same.
                let _ = std::thread::Builder::new()
                    .stack_size(64 << 20)
                    .spawn_scoped(scope, || run.work());
            }
            run.work();
        });
        run.ledger.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner)
    }

    /// Makes and tests one case, and adds it to a tally.
    fn run_case<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        pool: &mut Pool,
        seed: u64,
        index: u64,
        tally: &mut Tally,
    ) -> Option<Finding> {
        let made = self.make_case(engine, pool, seed, index);
        let group = &self.groups[made.group];
        tally.discards += made.discards;
        match made.case {
            Ok(Some(case)) => {
                let finding = self.tally_case(engine, made.group, &case, index, tally);
                self.remember(pool, made.group, engine, &case);
                return finding;
            }
            failed => {
                let name = group
                    .checks
                    .first()
                    .map_or("", |it| &self.theory().properties[it.property].name);
                let reason = failed.err().map_or_else(
                    || format!("nothing was found that satisfies the premises of {name}"),
                    |doubt| doubt.describe(self.theory()),
                );
                tally.cases += 1;
                tally.inconclusive += 1;
                tally.add_doubt(&reason, Doubt { count: 1, case: index, term: String::new() });
            }
        }
        None
    }

    pub(super) fn tally_case<'c>(
        &'c self,
        engine: &mut Engine<'c>,
        group: usize,
        case: &super::cases::Case,
        index: u64,
        tally: &mut Tally,
    ) -> Option<Finding> {
        let (number, group) = (group, &self.groups[group]);
        let mut trial = self.try_case(engine, group, case, None);
        if trial.refutation.as_ref().is_some_and(|it| self.is_suspect(engine, group, it)) {
            (trial.refutation, trial.doubt) = (None, Some(Inconclusive::Incomplete));
        }
        let subject = self.subject(group, &mut engine.store, &case.values);
        let shape = subject
            .map(|it| self.ruler.shape(&self.program, &engine.store, it))
            .unwrap_or_default();
        tally.cases += 1;
        tally.steps += trial.steps as u64;
        tally.total_size += u64::from(shape.size);
        tally.binders += u64::from(shape.binders);
        tally.binders_used += u64::from(shape.binders_used);
        count_bar(&mut tally.sizes, shape.size as usize);
        if group.follows_reductions() {
            count_bar(&mut tally.lengths, trial.steps);
        }
        let inputs = group.inputs.iter().map(|&input| case.values[input]);
        tally.add_fingerprint(fingerprint(&engine.store, inputs) ^ number as u64);
        for (check, &was_tested) in group.checks.iter().zip(&trial.tested) {
            count(&mut tally.property_cases, check.property, 1);
            count(&mut tally.property_tests, check.property, was_tested.into());
        }
        self.tally_rules(engine, tally);
        if let (Some(doubt), None) = (&trial.doubt, &trial.refutation) {
            let term = subject
                .map(|it| self.theory().notation.print_short(&engine.store, it, WIDEST_EXAMPLE));
            tally.inconclusive += 1;
            let first = Doubt { count: 1, case: index, term: term.unwrap_or_default() };
            tally.add_doubt(&doubt.describe(self.theory()), first);
        }
        trial.refutation.map(|it| Finding::new(self, number, it.check, &engine.store, &it.values))
    }

    /// Counts the steps that the kernel has checked, and the labels that they earn.
    fn tally_rules<'c>(&'c self, engine: &mut Engine<'c>, tally: &mut Tally) {
        tally.rule_uses.resize(self.theory().rules.len(), 0);
        let mut earned = smallvec::SmallVec::<[usize; 8]>::new();
        for at in 0..engine.checked_steps().len() {
            let id = engine.checked_steps()[at];
            let rule = engine.proofs.rule(id);
            tally.rule_uses[rule] += 1;
            for (label, query) in &self.labels[rule] {
                if !earned.contains(label) {
                    let values = engine.proofs.get(id).values.to_vec();
                    if query.conditions.is_empty()
                        || matches!(engine.solve_once(query, &values), Ok(Some(_)))
                    {
                        earned.push(*label);
                        count(&mut tally.labels, *label, 1);
                    }
                }
            }
        }
    }
}

impl Run<'_> {
    fn work(&self) {
        let (mut engine, mut pool) = (self.campaign.engine(), Pool::new(self.campaign));
        if self.options.profile {
            engine.start_profile();
        }
        loop {
            let turn = self.next_turn.fetch_add(1, Relaxed);
            if turn > self.last_turn.load(Relaxed) {
                break;
            }
            let part = self.run_block(&mut engine, &mut pool, turn);
            self.enter(turn, part);
        }
        self.ledger().profiles.extend(engine.take_profile());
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

    fn run_block<'c>(&'c self, engine: &mut Engine<'c>, pool: &mut Pool, turn: u64) -> Part {
        let (mut part, options) = (Part::default(), self.options);

        // Past the last index there are only empty blocks.
        let mut indices = self.campaign.block(options.shard.block(turn));
        pool.begin_block(self.campaign, indices.start);
        part.is_whole = !indices.is_empty()
            && indices.all(|index| {
                if options.cases.is_some_and(|cases| index >= cases)
                    || index > 0 && self.is_over(turn)
                {
                    return false;
                }
                let finding =
                    self.campaign.run_case(engine, pool, options.seed, index, &mut part.tally);

                part.found =
                    finding.map(|finding| Found { finding, case: index, seconds: self.seconds() });
                part.found.is_none()
            });
        part.tally.premise_failures = engine.take_failures().into_iter().map(u64::from).collect();
        part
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

#[cfg(test)]
mod tests {
    #[test]
    fn blocks_cover_every_index_once() {
        for scale in [1, 24] {
            assert_eq!(super::block(0, scale).start, 0);
            assert!(
                (0..600).all(|number| super::block(number, scale).end
                    == super::block(number + 1, scale).start)
            );
        }
    }
}
