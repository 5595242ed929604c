//! Goals and uses of rules, as they lie in the machine's cells.

use crate::engine::machine::{Cell, Machine, Slot, Value, Values, Variables};
use crate::engine::observe::PremiseNumber;
use crate::engine::plan::Procedures;
use crate::engine::proof::StepId;
use crate::logic::RuleId;

/// How far the search for a goal may go.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub depth: u32,
    /// How many rationed rules may still be used before one takes an input apart.
    pub allowance: u32,
    /// The [`Policy`](super::policy::Policy) makes the choices, and any answer will do.
    pub is_steered: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub search: u32,
    /// Where to say how the goal was derived.
    pub link: Link,
    pub reach: Reach,
}

/// A goal with its arguments, put by for later.
#[derive(Clone, Copy)]
pub(super) struct SavedGoal(pub Cell);

impl Goal {
    const WORDS: usize = 4;

    #[inline]
    pub(super) fn save(self, machine: &mut Machine, args: &[Value]) -> SavedGoal {
        let Reach { depth, allowance, is_steered } = self.reach;
        let words = [self.search, self.link.0.0, depth, allowance << 1 | u32::from(is_steered)];
        SavedGoal(machine.save(&words, args))
    }
}

impl SavedGoal {
    #[inline]
    pub fn goal(self, machine: &Machine) -> Goal {
        let words = machine.words(self.0, Goal::WORDS);
        let reach =
            Reach { depth: words[2], allowance: words[3] >> 1, is_steered: words[3] & 1 == 1 };
        Goal { search: words[0], link: Link(Cell(words[1])), reach }
    }

    #[inline]
    pub fn load(self, machine: &Machine, procedures: &Procedures) -> (Goal, Values) {
        let goal = self.goal(machine);
        let arity = procedures[goal.search as usize].arity;
        (goal, machine.saved_values(self.0.after(Goal::WORDS), arity))
    }
}

/// How a goal was derived.
#[derive(Clone, Copy)]
pub(super) enum Justification {
    Step(StepId),
    Frame(Frame),
    /// It joins two lists, and its steps are yet to be written.
    Join(SavedGoal),
}

/// A cell that holds a [`Justification`]. Backtracking leaves it stale, which does no harm: it is
/// read only after its goal has been derived again, and that writes it anew.
#[derive(Clone, Copy)]
pub(crate) struct Link(Cell);

impl Link {
    /// For a hint, whose derivation is not kept.
    pub const NONE: Link = Link(Cell::NONE);

    pub fn new(machine: &mut Machine) -> Link {
        Link(machine.allocate(1))
    }

    #[inline]
    pub(super) fn set(self, machine: &mut Machine, justification: Justification) {
        if self.0 != Cell::NONE {
            let word = match justification {
                Justification::Step(step) => step.0 << 1 | 1,
                Justification::Frame(frame) => frame.0.0 << 2,
                Justification::Join(goal) => goal.0.0 << 2 | 2,
            };
            machine.set_word(self.0, word);
        }
    }

    #[inline]
    pub fn set_step(self, machine: &mut Machine, step: StepId) {
        self.set(machine, Justification::Step(step));
    }

    #[inline]
    pub fn set_frame(self, machine: &mut Machine, frame: Frame) {
        self.set(machine, Justification::Frame(frame));
    }

    #[inline]
    pub(super) fn get(self, machine: &Machine) -> Justification {
        let word = machine.word(self.0);
        match word & 3 {
            0 => Justification::Frame(Frame(Cell(word >> 2))),
            2 => Justification::Join(SavedGoal(Cell(word >> 2))),
            _ => Justification::Step(StepId(word >> 1)),
        }
    }
}

/// A use of a rule. Its cells hold the rule, its variables, the premise that has been tried and has
/// no derivation yet, and then a link for each step that it cites.
#[derive(Clone, Copy)]
pub(crate) struct Frame(Cell);

impl Frame {
    #[inline]
    pub fn new(
        machine: &mut Machine,
        rule: Option<RuleId>,
        slots: &[Slot],
        citations: usize,
    ) -> Frame {
        let (first, variables) = (machine.allocate(3 + citations), machine.new_variables(slots));
        machine.set_word(first, rule.map_or(Cell::NONE.0, |rule| rule as u32));
        machine.set_word(first.after(1), variables.0);
        Frame(first)
    }

    #[inline]
    pub fn rule(self, machine: &Machine) -> Option<RuleId> {
        Some(machine.word(self.0)).filter(|&rule| rule != Cell::NONE.0).map(|rule| rule as usize)
    }

    #[inline]
    pub fn variables(self, machine: &Machine) -> Variables {
        Variables(machine.word(self.0.after(1)))
    }

    #[inline]
    pub fn link(self, citation: usize) -> Link {
        Link(self.0.after(3 + citation))
    }

    #[inline]
    pub(super) fn set_unmet(self, machine: &mut Machine, premise: PremiseNumber) {
        machine.set_word(self.0.after(2), premise);
    }

    /// Whether this premise was the unmet one. Afterwards it is not.
    #[inline]
    pub(super) fn take_unmet(self, machine: &mut Machine, premise: PremiseNumber) -> bool {
        let was_unmet = machine.word(self.0.after(2)) == premise;
        if was_unmet {
            machine.set_word(self.0.after(2), Cell::NONE.0);
        }
        was_unmet
    }
}
