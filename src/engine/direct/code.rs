//! Straight-line code for a rule or query whose inputs are known. Each register is set once.

use super::registers::{Hole, Register};
use crate::engine::machine::Slot;
use crate::engine::observe::PremiseNumber;
use crate::engine::proof::StepId;
use crate::logic::analysis::modes::Mask;
use crate::logic::{Builtin, Pattern, RuleId};
use crate::term::{OpId, Replace, SortId};

/// The place of the whole among the arguments of `E[e] = e'`.
pub(super) const WHOLE: usize = 2;

/// The goal is one for the solver.
pub(in crate::engine) struct GaveUp;

/// Something that has one result or fails.
pub(super) enum Instruction {
    /// Tests a term's operator, and puts its arguments in the registers from `to` on.
    Unpack {
        from: Register,
        op: OpId,
        to: Register,
    },
    Build {
        op: OpId,
        args: Box<[Register]>,
        to: Register,
    },
    Literal {
        pattern: Box<Pattern>,
        to: Register,
    },
    Equal(Register, Register),
    Differ(Register, Register),
    /// A name, and a term in which it is not free.
    Fresh(Register, Register),
    NewName {
        sort: SortId,
        to: Register,
    },
    /// `term[name ↦ value]`, for one name.
    Substitute {
        replace: Replace,
        operands: [Register; 3],
        to: Register,
    },
    Impose(Box<Imposition>),
    GiveUp,
}

/// A side condition that is left to the unifier.
pub(super) struct Imposition {
    pub builtin: Builtin,
    pub operands: Vec<Pattern>,
    pub slots: Vec<Slot>,
    /// The variables that are known before it, and those that it must determine.
    pub given: Vec<(usize, Register)>,
    pub sought: Vec<(usize, Register)>,
}

pub(super) struct Call {
    pub search: u32,
    pub known: Mask,
    pub args: Box<[Register]>,
    /// Where an answer goes: its step, and then a term for each unknown argument.
    pub to: Register<StepId>,
    pub outputs: usize,
    /// What an answer must pass to fit the premise.
    pub fit: Box<[Instruction]>,
}

/// A search for the hole of a context.
pub(super) struct Decomposition {
    pub search: u32,
    pub whole: Register,
    pub hole: Register<Hole>,
    pub fit: Box<[Instruction]>,
    /// How many of the next stages read nothing but the hole, if `fit` reads nothing else either.
    pub local: Option<usize>,
}

pub(super) enum Work {
    Test(Box<[Instruction]>),
    /// Instructions that build the arguments, and the call.
    Call(Box<[Instruction]>, Call),
    Decompose(Box<[Instruction]>, Decomposition),
    /// Builds the context around a hole. Its step goes in `to`, and the context after that.
    Enclose {
        hole: Register<Hole>,
        to: Register<StepId>,
    },
    Not(Box<[Stage]>),
}

pub(super) struct Stage {
    pub work: Work,
    pub premise: Option<PremiseNumber>,
}

impl Stage {
    /// Instructions that belong to no premise, unless there are none.
    pub fn of(code: Vec<Instruction>) -> Option<Stage> {
        (!code.is_empty()).then(|| Stage { work: Work::Test(code.into()), premise: None })
    }
}

/// A test, and the premise that has failed if it does.
type Guard = (Box<[Instruction]>, Option<PremiseNumber>);

/// A clause, for one choice of known arguments. They come in the first registers.
pub(super) struct Rule {
    pub rule: Option<RuleId>,
    pub head: Box<[Instruction]>,
    /// Conditions that other bound names may let through, each with its premise.
    pub guards: Box<[Guard]>,
    pub binds: bool,
    /// The spelling of a name that it binds or makes up can decide what it derives.
    pub chooses_names: bool,
    pub body: Box<[Stage]>,
    pub values: Box<[Register]>,
    pub cited: Box<[Register<StepId>]>,
    pub outputs: Box<[Register]>,
}

impl Rule {
    /// For a production of a context: the tests on its other parts, and the call for the context in
    /// it unless it is the hole. The last stage builds the context.
    #[inline]
    pub fn descent(&self) -> (&[Stage], Option<&Call>) {
        match &self.body[..] {
            [tests @ .., Stage { work: Work::Call(_, call), .. }, _]
                if call.known == 1 << WHOLE =>
            {
                (tests, Some(call))
            }
            [tests @ .., _] | tests => (tests, None),
        }
    }
}

/// A search, for one choice of known arguments.
pub(super) struct Routine {
    pub rules: Vec<Rule>,
    pub indexed: Register,
    /// The rules to try for each constructor of that argument, and last for any other term.
    pub index: Vec<Box<[u32]>>,
    pub answers: Answers,
    /// It is `@first`, so it may have more answers than the one that it gives.
    pub commits: bool,
    /// It only takes its inputs apart, so no depth is too much for it.
    pub is_structural: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answers {
    One,
    /// Two derivations never give the same one.
    Distinct,
    Any,
}

/// A query. Its given variables come in the first registers.
pub(in crate::engine) struct Script {
    pub(super) body: Box<[Stage]>,
    pub(super) sought: Box<[Register]>,
    pub(super) cited: Box<[Register<StepId>]>,
}
