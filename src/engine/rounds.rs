//! Makes the search fair: it runs again, with more reach, for as long as reach was what it lacked.

use super::Engine;
use super::heap::NOWHERE;
use super::solve::{Reach, Task};
use crate::theory::{RuleId, Theory};
use rustc_hash::FxHashMap;

/// Why a branch was given up although it might have led to a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cutoff {
    Depth,
    /// Too many uses, one upon another, of a rule such as transitivity.
    Allowance,
    /// An unknown that nothing determines had to be guessed.
    Guess,
    Overflow,
    Fuel,
}

/// Why a search is inconclusive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub cutoff: Cutoff,
    /// The rule that was most in use when the search gave up.
    pub rule: Option<RuleId>,
}

impl Limit {
    pub fn describe(&self, theory: &Theory) -> String {
        let cause = match self.cutoff {
            Cutoff::Depth => "the search reached its depth limit",
            Cutoff::Allowance | Cutoff::Fuel => "the search reached its step limit",
            Cutoff::Guess => "the search had to guess a term that nothing determines",
            Cutoff::Overflow => "an integer or a string grew too large",
        };
        match self.rule {
            Some(rule) => format!("{cause}, in rule {}", theory.rules[rule].name),
            None => cause.to_owned(),
        }
    }
}

#[derive(Default)]
pub(super) struct Round {
    pub number: u32,
    pub depth: u32,
    pub allowance: u32,
    /// The kinds of cutoff that it has met, one bit each.
    met: u8,
}

impl Round {
    pub fn reach(&self) -> Reach {
        Reach { depth: self.depth, allowance: self.allowance, is_random: false }
    }

    pub fn begin(&mut self, depth: u32, allowance: u32) {
        *self = Round { number: self.number.wrapping_add(1).max(1), depth, allowance, met: 0 };
    }

    fn has_met(&self, cutoff: Cutoff) -> bool {
        self.met & 1 << cutoff as u8 != 0
    }
}

const DEEPEST: u32 = 400_000;
const SHALLOWEST: u32 = 6;

impl Engine<'_> {
    pub(super) fn cut_off(&mut self, cutoff: Cutoff) {
        if !self.round.has_met(cutoff) && cutoff != Cutoff::Allowance && !self.is_generating {
            self.suspect = self.busiest_rule().or(self.suspect);
        }
        self.round.met |= 1 << cutoff as u8;
        self.cutoffs = self.cutoffs.wrapping_add(1);
    }

    /// The rule with the most uses in progress; of equals, a declared one, and then the innermost.
    fn busiest_rule(&self) -> Option<RuleId> {
        let mut uses = FxHashMap::<RuleId, (usize, bool, u32)>::default();
        let mut index = self.next_task;
        while let Some(&(task, next)) = self.tasks.get(index as usize) {
            if let Task::Body { frame, .. } = task
                && let Some(rule) = frame.rule(&self.cells)
            {
                uses.entry(rule).or_insert((0, self.program.theory.is_declared(rule), index)).0 +=
                    1;
            }
            index = next;
        }
        uses.into_iter().max_by_key(|(_, rank)| *rank).map(|(rule, _)| rule)
    }

    /// Calls `found` at each answer to the tasks that `start` pushes, for as long as it asks for
    /// more. It may see an answer again. All is undone afterwards.
    pub(super) fn search(
        &mut self,
        start: impl Fn(&mut Self, Reach),
        mut found: impl FnMut(&mut Self) -> bool,
    ) -> Result<(), Limit> {
        let (mark, floor) = (self.mark(), self.choices.len());
        let ready = self.ready.clone();
        // Most goals need no care, so plain depth-first search gets a share of the fuel first.
        let mut reserve = self.effort - self.effort / 8;
        let (mut depth, mut allowance) = (DEEPEST, std::mem::take(&mut self.first_allowance));
        (self.fuel, self.suspect) = (self.effort / 8, None);
        loop {
            self.round.begin(depth, allowance);
            self.next_task = NOWHERE;
            self.push_task(Task::Stop);
            self.push_task(Task::Commit { since: 0, goal: None, keep: NOWHERE });
            self.ready.extend_from_slice(&ready);
            start(self, self.round.reach());
            let mut is_satisfied = false;
            while self.run(floor) {
                is_satisfied = !found(self);
                if is_satisfied || !self.backtrack(floor) {
                    break;
                }
            }
            let is_spent = self.fuel == 0;
            if is_spent && self.suspect.is_none() {
                self.suspect = self.busiest_rule();
            }
            self.choices.truncate(floor);
            self.undo(mark);
            self.pause_profile();
            if is_satisfied || self.round.met == 0 && !is_spent {
                return Ok(());
            }
            let lacks_depth = self.round.has_met(Cutoff::Depth);
            let lacks_allowance = self.round.has_met(Cutoff::Allowance);
            if reserve > 0 && (is_spent || lacks_depth) {
                self.fuel += std::mem::take(&mut reserve);
                depth = SHALLOWEST;
            } else if !is_spent && (lacks_allowance || lacks_depth && depth < DEEPEST) {
                depth = if lacks_depth { (depth * 2).min(DEEPEST) } else { depth };
                allowance += if lacks_allowance { (allowance / 2).max(1) } else { 0 };
                if allowance > DEEPEST {
                    return Err(Limit { cutoff: Cutoff::Allowance, rule: self.suspect });
                }
            } else {
                let met = [Cutoff::Depth, Cutoff::Overflow, Cutoff::Guess].into_iter();
                let mut met = met.filter(|&cutoff| !is_spent && self.round.has_met(cutoff));
                return Err(Limit {
                    cutoff: met.next().unwrap_or(Cutoff::Fuel),
                    rule: self.suspect,
                });
            }
        }
    }
}
