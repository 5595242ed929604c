//! Straight-line code for a rule or query whose inputs are known. Each register is set once.

use crate::engine::heap::Slot;
use crate::term::{OpId, Replace, SortId, Term};
use crate::theory::{Builtin, Pattern, RuleId};

use crate::engine::program::Mask;
use crate::engine::table::UNKNOWN;

const REGISTERS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Register(u8);

impl Register {
    /// Always holds [`UNKNOWN`].
    pub const UNKNOWN: Register = Register(REGISTERS as u8 - 1);

    pub const FIRST: Register = Register(0);

    #[inline]
    pub fn nth(index: usize) -> Option<Register> {
        (index < REGISTERS - 1).then_some(Register(index as u8))
    }

    #[inline]
    pub fn after(self, count: usize) -> Register {
        Register(self.0.wrapping_add(count as u8))
    }
}

/// Terms, and the steps that derive premises.
pub(super) struct Registers([Term; REGISTERS]);

impl Registers {
    #[inline(always)]
    pub fn fill(&mut self, mut to: Register, terms: impl Iterator<Item = Term>) {
        for term in terms {
            self[to] = term;
            to = to.after(1);
        }
    }
}

impl Default for Registers {
    #[inline]
    fn default() -> Self {
        Registers([UNKNOWN; REGISTERS])
    }
}

impl std::ops::Index<Register> for Registers {
    type Output = Term;

    #[inline]
    fn index(&self, register: Register) -> &Term {
        &self.0[usize::from(register.0) % REGISTERS]
    }
}

impl std::ops::IndexMut<Register> for Registers {
    #[inline]
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[usize::from(register.0) % REGISTERS]
    }
}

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
    /// Puts the step for a decomposition in `to`, and its context after that.
    Enclose {
        hole: Register,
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
    pub to: Register,
    pub width: usize,
    /// What an answer must pass to fit the premise.
    pub fit: Box<[Instruction]>,
}

/// A search for the hole of a context.
pub(super) struct Decomposition {
    pub search: u32,
    pub whole: Register,
    /// The two registers after it say where the layers around it start and end.
    pub hole: Register,
    pub fit: Box<[Instruction]>,
}

pub(super) enum Work {
    Test(Box<[Instruction]>),
    /// Instructions that build the arguments, and the call.
    Call(Box<[Instruction]>, Call),
    Decompose(Box<[Instruction]>, Decomposition),
    Not(Box<[Stage]>),
}

pub(super) struct Stage {
    pub work: Work,
    /// See [`crate::engine::plan::Action::premise`].
    pub premise: Option<u32>,
}

impl Stage {
    /// Instructions that belong to no premise, unless there are none.
    pub fn of(code: Vec<Instruction>) -> Option<Stage> {
        (!code.is_empty()).then(|| Stage { work: Work::Test(code.into()), premise: None })
    }
}

/// A test, and the premise that has failed if it does.
type Guard = (Box<[Instruction]>, Option<u32>);

/// A clause, for one choice of known arguments. They come in the first registers.
pub(super) struct Rule {
    pub rule: Option<RuleId>,
    pub head: Box<[Instruction]>,
    /// Conditions that other bound names may let through, each with its premise.
    pub guards: Box<[Guard]>,
    pub binds: bool,
    pub body: Box<[Stage]>,
    pub values: Box<[Register]>,
    pub cited: Box<[Register]>,
    pub outputs: Box<[Register]>,
}

/// A search, for one choice of known arguments.
pub(in crate::engine) struct Routine {
    pub(super) rules: Vec<Rule>,
    pub(super) indexed: Register,
    /// The rules to try for each constructor of that argument, and last for any other term.
    pub(super) index: Vec<Box<[u32]>>,
    pub(super) answers: Answers,
    /// It only takes its inputs apart, so no depth is too much for it.
    pub(super) is_structural: bool,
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
    pub(super) cited: Box<[Register]>,
}
