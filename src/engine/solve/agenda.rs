//! What the solver has left to do, and the choices that it can come back to.

use super::frame::{Frame, Link, Reach, SavedGoal};
use crate::engine::budget::Cutoffs;
use crate::engine::machine::{self, Cell, SuspensionId, Value};
use crate::engine::observe::PremiseNumber;
use crate::engine::plan::{Action, Clause};
use crate::engine::table::EntryId;
use crate::logic::RuleId;

#[derive(Clone, Copy)]
pub(super) enum Task<'p> {
    /// Hands control back to the caller, with this label.
    Stop(u32),
    /// Performs the rest of a rule, after the premise `after` if that has just been derived.
    Body {
        actions: &'p [Action],
        after: Option<PremiseNumber>,
        frame: Frame,
        reach: Reach,
    },
    Call(SavedGoal),
    Unify(Value, Value),
    /// Records what the evaluation at this choice has derived. Choices from `guesses` on only
    /// served to finish the derivation.
    Answer {
        choice: u32,
        link: Link,
        guesses: u32,
    },
    /// Forces what has waited since `since`, or for a `@first` goal only a part of it, and then
    /// drops the choices from `keep` on.
    Commit {
        since: SuspensionId,
        goal: Option<SavedGoal>,
        keep: u32,
    },
    Force(SuspensionId),
    /// Binds an unknown name to a new one, and on backtracking to each that `scope` has in use.
    ChooseName {
        name: Value,
        scope: NameScope,
    },
    /// Matches a clause whose significant names have been chosen.
    Enter {
        saved: SavedGoal,
        clause: &'p Clause,
        frame: Frame,
    },
    Fail,
}

/// For `keep` and `guesses`: the choices that exist when the task first runs all stay.
pub(super) const ALL_CHOICES: u32 = u32::MAX;

/// The values whose names a chosen name may have to equal.
#[derive(Clone, Copy)]
pub(super) struct NameScope {
    pub values: Cell,
    pub count: u32,
    /// The goal has unknowns, through which the name may reach any of its callers.
    pub escapes: bool,
}

/// The ways still untried at a choice point.
#[derive(Clone, Copy)]
pub(super) enum Branch {
    /// The positions of the clauses are in `left` cells, from `next` on.
    Clauses {
        saved: SavedGoal,
        next: Cell,
        left: u32,
    },
    Evaluation(Evaluation),
    Replay {
        saved: SavedGoal,
        entry: EntryId,
        next: u32,
    },
    /// What a `not` denies has failed, which counts only if it met no limit.
    Negation(Cutoffs),
    Split {
        saved: SavedGoal,
        next: u32,
        left: u32,
    },
    Guess {
        suspension: SuspensionId,
        next: u32,
    },
    /// The names are in `left` cells, from `next` on.
    Names {
        name: Value,
        next: Cell,
        left: u32,
    },
}

/// The state of a tabled goal whose rules are being tried.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    pub saved: SavedGoal,
    pub entry: EntryId,
    /// How many of the entry's answers the caller has had.
    pub delivered: u32,
    /// The meter's cutoffs and the tables' version when this pass began.
    pub cutoffs: Cutoffs,
    pub version: u32,
    /// It met itself as a subgoal, which saw only the answers known by then.
    pub has_looped: bool,
    /// The choice of the outermost enclosing goal that a subgoal was. If there is one, there may be
    /// more answers than this evaluation finds.
    pub leader: Option<u32>,
}

/// A state of the whole solver to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(super) machine: machine::Mark,
    pub(super) tables: u32,
    pub(super) tasks: u32,
}

/// The tasks that are left, as the index of the first.
#[derive(Clone, Copy)]
pub(super) struct Continuation(u32);

impl Default for Continuation {
    fn default() -> Self {
        Continuation(u32::MAX)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub mark: Mark,
    pub continuation: Continuation,
    pub branch: Branch,
}

/// One pass of iterative deepening.
#[derive(Clone, Copy, Default)]
pub(super) struct Round {
    pub number: u32,
    pub depth: u32,
    pub allowance: u32,
}

impl Round {
    pub fn reach(self) -> Reach {
        Reach { depth: self.depth, allowance: self.allowance, is_steered: false }
    }
}

#[derive(Default)]
pub(in crate::engine) struct Agenda<'p> {
    /// Each task with those after it, so that a choice point can share a tail.
    tasks: Vec<(Task<'p>, Continuation)>,
    pub(super) continuation: Continuation,
    pub(super) choices: Vec<Choice>,
    pub(super) round: Round,
    /// The search and the depth of the last goal that was too deep for direct evaluation.
    pub(super) too_deep: Option<(u32, u32)>,
    /// The rule to name if the search ends at a limit.
    pub(super) suspect: Option<RuleId>,
}

impl<'p> Agenda<'p> {
    #[inline]
    pub(super) fn push(&mut self, task: Task<'p>) {
        self.tasks.push((task, self.continuation));
        self.continuation = Continuation(self.tasks.len() as u32 - 1);
    }

    /// Begins a new list of tasks, which ends with a stop.
    #[inline]
    pub(super) fn restart(&mut self) {
        self.continuation = Continuation::default();
        self.push(Task::Stop(0));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Task<'p> {
        let task;
        (task, self.continuation) = self.tasks[self.continuation.0 as usize];
        task
    }

    /// The tasks that are left, the next one first.
    pub(super) fn pending(&self) -> impl Iterator<Item = &Task<'p>> {
        let entry = |at: Continuation| self.tasks.get(at.0 as usize);
        std::iter::successors(entry(self.continuation), move |it| entry(it.1)).map(|it| &it.0)
    }

    #[inline]
    pub(super) fn task_count(&self) -> u32 {
        self.tasks.len() as u32
    }

    #[inline]
    pub(super) fn forget_tasks(&mut self, count: u32) {
        self.tasks.truncate(count as usize);
    }

    #[inline]
    pub(super) fn choice_count(&self) -> u32 {
        self.choices.len() as u32
    }

    /// Drops the choices from this one on.
    #[inline]
    pub(super) fn cut(&mut self, choice: u32) {
        self.choices.truncate(choice as usize);
    }
}
