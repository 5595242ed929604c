//! The parts that one search works with, and the few operations that touch several at once.

use super::agenda::{Agenda, Branch, Choice, Mark, Round, Task};
use super::frame::{Goal, SavedGoal};
use super::policy::Policy;
use crate::engine::budget::Cutoff;
use crate::engine::direct::{Evaluator, Walks};
use crate::engine::machine::{Machine, Values, propagate};
use crate::engine::plan::Procedure;
use crate::engine::program::Program;
use crate::engine::recursion::Recursive;
use crate::engine::workspace::{Rigour, Workspace};
use crate::logic::RuleId;
use rustc_hash::FxHashMap;

pub(super) struct State<'s, 'p> {
    pub program: &'p Program,
    pub space: &'s mut Workspace<'p>,
    pub agenda: &'s mut Agenda<'p>,
    pub walks: &'s mut Walks<'p>,
    pub policy: Option<&'s mut dyn Policy>,
    pub rigour: Rigour,
}

impl Recursive for State<'_, '_> {
    #[inline(always)]
    fn nesting(&mut self) -> &mut u32 {
        self.space.machine.nesting()
    }
}

impl<'p> State<'_, 'p> {
    #[inline(always)]
    pub fn machine(&mut self) -> &mut Machine<'p> {
        &mut self.space.machine
    }

    #[inline]
    pub fn procedure(&self, goal: Goal) -> &'p Procedure {
        &self.program.procedures()[goal.search as usize]
    }

    #[inline]
    pub fn evaluator(&mut self) -> Evaluator<'_, 'p> {
        Evaluator::new(self.program.routines(), self.space, self.walks, self.rigour)
    }

    #[inline]
    pub fn load(&self, saved: SavedGoal) -> (Goal, Values) {
        saved.load(&self.space.machine, self.program.procedures())
    }

    /// Whether a goal keeps only its first answer.
    #[inline]
    pub fn commits(&self, goal: Goal) -> bool {
        self.procedure(goal).commits && self.rigour != Rigour::NoCommitment
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        let Workspace { machine, tables, .. } = &*self.space;
        Mark { machine: machine.mark(), tables: tables.mark(), tasks: self.agenda.task_count() }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.space.machine.undo(mark.machine);
        self.space.tables.undo(mark.tables);
        self.agenda.forget_tasks(mark.tasks);
    }

    #[inline]
    pub fn push_choice(&mut self, branch: Branch) {
        let (mark, continuation) = (self.mark(), self.agenda.continuation);
        self.agenda.choices.push(Choice { mark, continuation, branch });
    }

    pub fn begin_round(&mut self, depth: u32, allowance: u32) {
        let number = self.agenda.round.number.wrapping_add(1);
        self.agenda.round = Round { number, depth, allowance };
        self.agenda.too_deep = None;
        self.machine().meter.forget_kinds();
    }

    /// Reconsiders what bindings have woken, and has the policy invert what asks for it.
    #[inline(always)]
    pub fn propagate(&mut self) -> bool {
        propagate(self.machine())
            && self.machine().next_inversion().is_none_or(|it| self.invert(it))
    }

    #[inline(never)]
    fn invert(&mut self, first: crate::engine::machine::Substitution) -> bool {
        let (machine, Some(policy)) = (&mut self.space.machine, &mut self.policy) else {
            return false;
        };
        // The other ways are not tried, so a failure after this proves nothing.
        machine.meter.cut_off(Cutoff::Guess);
        let mut next = Some(first);
        while let Some(substitution) = next {
            if !(policy.invert(machine, substitution) && propagate(machine)) {
                return false;
            }
            next = machine.next_inversion();
        }
        true
    }

    /// Gives up the current branch, and on the first such occasion in a round notes whom to blame.
    pub fn cut_off(&mut self, cutoff: Cutoff) {
        if !self.space.machine.meter.has_met(cutoff) && self.policy.is_none() {
            self.agenda.suspect = self.busiest_rule().or(self.agenda.suspect);
        }
        self.machine().meter.cut_off(cutoff);
    }

    /// The rule with the most uses in progress; of equals, a declared one, and then the innermost.
    pub fn busiest_rule(&self) -> Option<RuleId> {
        let mut uses = FxHashMap::<RuleId, (usize, bool, std::cmp::Reverse<usize>)>::default();
        for (distance, task) in self.agenda.pending().enumerate() {
            if let Task::Body { frame, .. } = task
                && let Some(rule) = frame.rule(&self.space.machine)
            {
                let is_declared = self.program.theory().is_declared(rule);
                uses.entry(rule).or_insert((0, is_declared, std::cmp::Reverse(distance))).0 += 1;
            }
        }
        uses.into_iter().max_by_key(|(_, rank)| *rank).map(|(rule, _)| rule)
    }
}
