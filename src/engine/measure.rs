//! Counts the premises that fail, and on request the time that each rule takes.

use super::Engine;
use super::plan::Action;
use super::solve::{Frame, Reach};
use std::time::{Duration, Instant};

/// Time by rule. That of a premise goes to the rule that derives it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profile {
    pub rules: Vec<Duration>,
    pub kernel: Duration,
}

pub(super) struct Stopwatch {
    profile: Profile,
    since: Instant,
    rule: Option<usize>,
}

impl Stopwatch {
    #[cold]
    fn switch_to(&mut self, rule: Option<usize>) -> Duration {
        let now = Instant::now();
        let lap = now - std::mem::replace(&mut self.since, now);
        if let Some(rule) = std::mem::replace(&mut self.rule, rule) {
            self.profile.rules[rule] += lap;
        }
        lap
    }
}

impl Engine<'_> {
    /// About how many goals all searches so far have tried.
    pub fn work(&self) -> u64 {
        self.tasks_run
    }

    pub fn start_profile(&mut self) {
        let rules = vec![Duration::ZERO; self.program.theory.rules.len()];
        let profile = Profile { rules, kernel: Duration::ZERO };
        self.stopwatch = Some(Box::new(Stopwatch { profile, since: Instant::now(), rule: None }));
    }

    pub fn take_profile(&mut self) -> Option<Profile> {
        self.stopwatch.take().map(|stopwatch| stopwatch.profile)
    }

    #[inline]
    pub(super) fn note_time(&mut self, frame: Frame) {
        if let Some(stopwatch) = &mut self.stopwatch {
            stopwatch.switch_to(frame.rule(&self.cells));
        }
    }

    #[inline]
    pub(super) fn note_rule(&mut self, rule: Option<usize>) {
        if let Some(stopwatch) = &mut self.stopwatch {
            stopwatch.switch_to(rule);
        }
    }

    pub(super) fn pause_profile(&mut self) {
        self.note_rule(None);
    }

    pub(super) fn charge_kernel(&mut self) {
        if let Some(stopwatch) = &mut self.stopwatch {
            let lap = stopwatch.switch_to(None);
            stopwatch.profile.kernel += lap;
        }
    }

    /// How often each premise has had no derivation, by [`super::Program::premise_number`].
    pub fn take_failures(&mut self) -> Vec<u32> {
        let none = vec![0; self.failures.len()];
        std::mem::replace(&mut self.failures, none)
    }

    pub(super) fn note_failure(&mut self, action: &Action, is_random: bool) {
        self.count_failure(action.premise.filter(|_| !is_random));
    }

    #[inline]
    pub(super) fn count_failure(&mut self, premise: Option<u32>) {
        if let Some(premise) = premise {
            self.failures[premise as usize] = self.failures[premise as usize].wrapping_add(1);
        }
    }

    /// Counts a premise as failed until [`Self::note_progress`] says otherwise.
    #[inline]
    pub(super) fn note_attempt(&mut self, frame: Frame, action: &Action, reach: Reach) {
        if let (Some(premise), false) = (action.premise, reach.is_random) {
            self.note_failure(action, false);
            self.cells[frame.attempt()] = premise + 1;
        }
    }

    #[inline]
    pub(super) fn note_progress(&mut self, frame: Frame, derived: Option<&Action>) {
        self.note_time(frame);
        if let Some(premise) = derived.and_then(|action| action.premise)
            && self.cells[frame.attempt()] == premise + 1
        {
            self.cells[frame.attempt()] = 0;
            self.failures[premise as usize] = self.failures[premise as usize].wrapping_sub(1);
        }
    }
}
