//! The search itself: depth first, with explicit stacks, so that no derivation is too deep for it.

use super::constraints::Constraint;
use super::heap::{Mark, NOWHERE, Slot, Value, Values, blank};
use super::plan::{Action, Operation};
use super::program::{Mask, Procedure, bit};
use super::table::Evaluation;
use super::{Engine, StepId};
use crate::theory::{JudgmentKind, RuleId};
use smallvec::SmallVec;

/// How far the search for a goal may go.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub depth: u32,
    /// How many loose rules may still be used before one takes an input apart.
    pub allowance: u32,
    /// Rules are tried in random order, and any answer will do.
    pub is_random: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub search: u32,
    /// The cell that is to say how the goal was derived.
    pub link: u32,
    pub reach: Reach,
}

/// A goal, and the cell where its arguments start.
#[derive(Clone, Copy)]
pub(super) struct SavedGoal {
    pub goal: Goal,
    pub args: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Link {
    Step(StepId),
    Frame(Frame),
    /// The cell where the arguments of a join start. Its search is in the one before.
    Join(u32),
}

/// A use of a rule. In the cells: the rule, its first slot, the premise being tried, then its links.
#[derive(Clone, Copy)]
pub(super) struct Frame(pub u32);

impl Frame {
    pub fn rule(self, cells: &[u32]) -> Option<RuleId> {
        Some(cells[self.0 as usize]).filter(|&rule| rule != NOWHERE).map(|rule| rule as usize)
    }

    #[inline]
    pub fn base(self, cells: &[u32]) -> usize {
        cells[self.0 as usize + 1] as usize
    }

    pub fn attempt(self) -> usize {
        self.0 as usize + 2
    }

    pub fn link(self, index: usize) -> u32 {
        self.0 + 3 + index as u32
    }
}

#[derive(Clone, Copy)]
pub(super) enum Task<'p> {
    Stop,
    /// Performs the rest of a rule, after the premise `after` if it has just been derived.
    Body {
        actions: &'p [Action],
        after: Option<&'p Action>,
        frame: Frame,
        reach: Reach,
    },
    Call(SavedGoal),
    Unify(Value, Value),
    Answer {
        choice: u32,
        link: u32,
        guesses: u32,
    },
    /// Forces what has waited since `since`, or for a `@first` goal only a part of it, then drops the
    /// choices from `keep` on. With `NOWHERE`, it drops those that forcing makes.
    Commit {
        since: u32,
        goal: Option<SavedGoal>,
        keep: u32,
    },
    Fail,
}

#[derive(Clone, Copy)]
pub(super) enum Branch {
    /// The numbers of the clauses still to try are in this range of cells.
    Clauses {
        saved: SavedGoal,
        from: u32,
        to: u32,
    },
    Evaluation(Evaluation),
    Replay {
        saved: SavedGoal,
        entry: u32,
        next: u32,
    },
    /// What a `not` denies has failed, which counts only if it met no limit.
    Negation {
        cutoffs: u32,
    },
    Split {
        saved: SavedGoal,
        next: u32,
        left: u32,
    },
    Guess {
        suspension: u32,
        next: u32,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub mark: Mark,
    pub next_task: u32,
    pub branch: Branch,
}

pub(super) type Candidates = SmallVec<[u32; 32]>;

/// Which of a goal's arguments have no unknown in them, and which are just an unknown.
#[derive(Clone, Copy)]
pub(super) struct Modes {
    pub ground: Mask,
    pub unknown: Mask,
}

impl Modes {
    #[inline]
    pub fn of(args: &[Value]) -> Modes {
        let mut modes = Modes { ground: 0, unknown: 0 };
        for arg in args.iter().rev() {
            modes.ground = modes.ground << 1 | Mask::from(arg.term().is_some());
            modes.unknown = modes.unknown << 1 | Mask::from(arg.unknown().is_some());
        }
        modes
    }

    /// The arguments that premises can count on.
    pub fn known(self, procedure: &Procedure) -> Mask {
        self.ground | procedure.inputs & !self.unknown
    }
}

impl<'p> Engine<'p> {
    /// Takes one unit of fuel. Once there is none, everything fails and the search ends.
    #[inline]
    pub(super) fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    /// Takes fuel for a walk over `length` things, of which `per_unit` cost as much as a call.
    pub(super) fn charge(&mut self, length: u64, per_unit: u64) {
        self.fuel = self.fuel.saturating_sub(length / per_unit);
    }

    #[inline]
    pub(super) fn push_task(&mut self, task: Task<'p>) {
        self.tasks.push((task, self.next_task));
        self.next_task = self.tasks.len() as u32 - 1;
    }

    #[inline]
    pub(super) fn push_choice(&mut self, branch: Branch) {
        self.choices.push(Choice { mark: self.mark(), next_task: self.next_task, branch });
    }

    pub(super) fn new_link(&mut self) -> u32 {
        self.cells.push(NOWHERE);
        self.cells.len() as u32 - 1
    }

    /// Links are not trailed: a goal that is tried again sets its link again.
    #[inline]
    pub(super) fn set_link(&mut self, cell: u32, link: Link) {
        if cell != NOWHERE {
            self.cells[cell as usize] = match link {
                Link::Step(step) => step.0 << 1 | 1,
                Link::Frame(frame) => frame.0 << 2,
                Link::Join(args) => args << 2 | 2,
            };
        }
    }

    pub(super) fn link(&self, cell: u32) -> Link {
        let word = self.cells[cell as usize];
        match word & 3 {
            0 => Link::Frame(Frame(word >> 2)),
            2 => Link::Join(word >> 2),
            _ => Link::Step(StepId(word >> 1)),
        }
    }

    #[inline]
    pub(super) fn save(&mut self, goal: Goal, args: &[Value]) -> SavedGoal {
        let saved = SavedGoal { goal, args: self.cells.len() as u32 };
        self.cells.extend(args.iter().map(|arg| arg.0));
        saved
    }

    #[inline]
    pub(super) fn saved_args(&self, saved: SavedGoal) -> Values {
        let arity = self.program.procedures[saved.goal.search as usize].arity;
        let mut args = blank(arity, Value::NONE);
        let words = &self.cells[saved.args as usize..];
        args.iter_mut().zip(words).for_each(|(arg, &word)| *arg = Value(word));
        args
    }

    #[inline]
    pub(super) fn push_frame(
        &mut self,
        rule: Option<RuleId>,
        slots: &[Slot],
        links: usize,
    ) -> Frame {
        let first = self.new_cells(3 + links);
        let header = [rule.map_or(NOWHERE, |rule| rule as u32), self.slots.len() as u32, 0];
        self.cells[first..first + 3].copy_from_slice(&header);
        self.slots.extend_from_slice(slots);
        Frame(first as u32)
    }

    /// Runs the tasks up to a `Stop`. False if all choices from `floor` on fail, or the fuel does.
    pub(super) fn run(&mut self, floor: usize) -> bool {
        loop {
            self.tasks_run += 1;
            while let Some(woken) = self.ready.pop() {
                self.push_task(Task::Call(woken));
            }
            let task;
            (task, self.next_task) = self.tasks[self.next_task as usize];
            let succeeds = match task {
                Task::Stop => return self.fuel > 0,
                Task::Body { actions, after, frame, reach } => {
                    self.note_progress(frame, after);
                    self.body(actions, frame, reach)
                }
                Task::Call(saved) => self.call(saved.goal, &mut self.saved_args(saved), true),
                Task::Unify(left, right) => self.unify(left, right),
                Task::Answer { choice, link, guesses } => self.answer(choice, link, guesses),
                Task::Commit { since, goal, keep } => self.commit(since, goal, keep),
                Task::Fail => false,
            };
            if !(succeeds && self.propagate() || self.backtrack(floor)) {
                return false;
            }
        }
    }

    /// Takes up the newest choice from `floor` on that has anything left to try.
    pub(super) fn backtrack(&mut self, floor: usize) -> bool {
        while self.choices.len() > floor {
            if !self.spend() {
                break;
            }
            let Some(Choice { mark, next_task, branch }) = self.choices.pop() else { break };
            self.undo(mark);
            self.next_task = next_task;
            let resumes = match branch {
                Branch::Clauses { saved, from, to } => {
                    let args = self.saved_args(saved);
                    self.try_clauses(saved, &args, Modes::of(&args), from, to)
                }
                Branch::Evaluation(evaluation) => self.finish_evaluation(evaluation),
                Branch::Replay { saved, entry, next } => {
                    self.replay(saved, &self.saved_args(saved), entry, next)
                }
                Branch::Split { saved, next, left } => self.split_list(saved, next, left),
                Branch::Negation { cutoffs } => cutoffs == self.cutoffs,
                Branch::Guess { suspension, next } => self.guess(suspension, next),
            };
            if resumes && self.propagate() {
                return true;
            }
        }
        false
    }

    fn commit(&mut self, since: u32, goal: Option<SavedGoal>, keep: u32) -> bool {
        let keep = keep.min(self.choices.len() as u32);
        let args = goal.map(|goal| self.saved_args(goal));
        match self.next_pending(since, args.as_deref()) {
            Some(pending) => {
                self.push_task(Task::Commit { since, goal, keep });
                self.force(pending)
            }
            None => {
                self.choices.truncate(keep as usize);
                true
            }
        }
    }

    fn body(&mut self, actions: &'p [Action], frame: Frame, reach: Reach) -> bool {
        let base = frame.base(&self.cells);
        for (index, action) in actions.iter().enumerate() {
            let rest = |skipped: usize| Task::Body {
                actions: &actions[skipped..],
                after: (skipped > index).then_some(action),
                frame,
                reach,
            };
            match &action.operation {
                Operation::Call { .. } | Operation::Not(_) if !self.ready.is_empty() => {
                    self.push_task(rest(index));
                    return true;
                }
                Operation::Call { search, args, link, .. } => {
                    self.note_attempt(frame, action, reach);
                    // Coming back serves only to count failures, which a random search does not.
                    if index + 1 < actions.len() || !reach.is_random {
                        self.push_task(rest(index + 1));
                    }
                    let mut values = self.build_all(args, base);
                    let link = link.map_or(NOWHERE, |index| frame.link(index));
                    return self.call(
                        Goal { search: *search as u32, link, reach },
                        &mut values,
                        true,
                    );
                }
                Operation::Not(denied) => {
                    self.push_task(rest(index + 1));
                    let (since, keep) = (self.suspensions.len() as u32, self.choices.len() as u32);
                    self.push_choice(Branch::Negation { cutoffs: self.cutoffs });
                    self.push_task(Task::Fail);
                    self.push_task(Task::Commit { since, goal: None, keep });
                    let reach = Reach { is_random: false, ..reach };
                    self.push_task(Task::Body { actions: denied, after: None, frame, reach });
                    return true;
                }
                _ if self.perform(action, base) => {}
                _ => {
                    self.note_failure(action, reach.is_random);
                    return false;
                }
            }
        }
        true
    }

    /// Performs an action that needs no search.
    pub(super) fn perform(&mut self, action: &Action, base: usize) -> bool {
        match &action.operation {
            Operation::Builtin(builtin, operands) => {
                let values = self.build_all(operands, base);
                self.impose_builtin(*builtin, &values, action.premise.is_none())
            }
            Operation::NewName(variable) => {
                if let Some(unknown) = self.resolve(Value::variable(base + variable)).unknown() {
                    let name = self.store.fresh_name(self.slots[unknown].sort);
                    self.bind(unknown, name.into());
                }
                self.propagate()
            }
            Operation::Call { .. } | Operation::Not(_) => false,
        }
    }

    pub(super) fn call(&mut self, mut goal: Goal, args: &mut [Value], may_wait: bool) -> bool {
        let procedure = &self.program.procedures[goal.search as usize];
        let mut modes = Modes { ground: 0, unknown: 0 };
        for (index, arg) in args.iter_mut().enumerate() {
            *arg = self.settled(*arg);
            modes.ground |= Mask::from(arg.term().is_some()) << (index % 64);
            modes.unknown |= Mask::from(arg.unknown().is_some()) << (index % 64);
        }
        let Modes { ground, unknown } = modes;
        if !self.spend() || self.indexed(procedure, args).iter().all(Vec::is_empty) {
            return false;
        }
        if may_wait && procedure.waits && procedure.subjects & !unknown == 0 {
            let mut awaited = Values::new();
            for (index, &arg) in args.iter().enumerate() {
                if procedure.subjects & bit(index) != 0 {
                    awaited.push(arg);
                }
            }
            let saved = self.save(goal, args);
            return self.suspend(Constraint::Call(saved), &awaited);
        }
        if goal.reach.is_random && procedure.first && self.theory().judgment(procedure.op).is_aid {
            goal.reach = self.round.reach();
        }
        let computes = matches!(
            procedure.kind,
            JudgmentKind::Function | JudgmentKind::Append | JudgmentKind::Plug
        );
        let is_tabled = match computes {
            true => procedure.inputs & !ground == 0,
            false => !goal.reach.is_random || ground == procedure.all,
        };
        if is_tabled {
            if computes
                && let Some(result) = args.last_mut()
                && result.term().is_none()
                && !self.is_unconstrained(*result)
            {
                let computed = self.new_variable(self.sort_of(*result));
                self.push_task(Task::Unify(std::mem::replace(result, computed), computed));
                modes = Modes::of(args);
            }
            let is_plain = |(index, &arg): (usize, &Value)| {
                arg.term().is_some() || self.is_unconstrained(arg) && !args[..index].contains(&arg)
            };
            if ground == procedure.all
                || ground | modes.unknown == procedure.all && args.iter().enumerate().all(is_plain)
            {
                if goal.reach.is_random {
                    goal.reach = self.round.reach();
                }
                return self.call_tabled(goal, args);
            }
        }
        if let Some(holds) = procedure.empty_list.and_then(|empty| self.join(goal, args, empty)) {
            return holds;
        }
        if procedure.first && (!goal.reach.is_random || procedure.inputs & !ground == 0) {
            let (since, keep) = (self.suspensions.len() as u32, self.choices.len() as u32);
            let goal = Some(self.save(goal, args));
            self.push_task(Task::Commit { since, goal, keep });
        }
        self.expand(goal, args, modes)
    }

    fn is_unconstrained(&self, value: Value) -> bool {
        value.unknown().is_some_and(|variable| self.slots[variable].waiters == NOWHERE)
    }
}
