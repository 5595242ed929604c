//! The evaluator's registers. A register's type says what the compiler has put in it.

use crate::engine::proof::StepId;
use crate::engine::table::UNKNOWN;
use crate::term::Term;
use std::marker::PhantomData;

const COUNT: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Register<T = Term>(u8, PhantomData<T>);

/// A place where a context's hole can be. It takes three registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hole {
    pub filling: Term,
    pub surround: Surround,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Surround {
    /// Where the layers around it start and end, among those of all walks under way.
    Layers(u32, u32),
    /// The context has been built, as the redex with this number.
    Built(u32),
}

impl<T> Register<T> {
    /// Never written. It holds [`UNKNOWN`].
    pub const UNKNOWN: Self = Register(COUNT as u8 - 1, PhantomData);

    #[inline]
    pub fn nth(index: usize) -> Option<Self> {
        (index < COUNT - 1).then_some(Register(index as u8, PhantomData))
    }

    /// The term that is `count` registers further on.
    #[inline]
    pub fn after(self, count: usize) -> Register {
        Register(self.0.wrapping_add(count as u8), PhantomData)
    }
}

impl Register {
    /// A goal's arguments come in the first registers.
    #[inline]
    pub fn argument(index: usize) -> Register {
        Register(index as u8, PhantomData)
    }
}

impl Register<Hole> {
    pub fn filling(self) -> Register {
        self.after(0)
    }
}

#[derive(Clone)]
pub(super) struct Registers([Term; COUNT]);

impl Registers {
    #[inline(always)]
    pub fn fill(&mut self, mut to: Register, terms: impl Iterator<Item = Term>) {
        for term in terms {
            self[to] = term;
            to = to.after(1);
        }
    }

    #[inline]
    pub fn step(&self, register: Register<StepId>) -> StepId {
        StepId(self[register.after(0)].0)
    }

    /// Puts a step in a register, and its outputs in those after it.
    #[inline(always)]
    pub fn set_answer(
        &mut self,
        to: Register<StepId>,
        step: StepId,
        outputs: impl Iterator<Item = Term>,
    ) {
        self[to.after(0)] = Term(step.0);
        self.fill(to.after(1), outputs);
    }

    pub fn hole(&self, register: Register<Hole>) -> Hole {
        let surround = match [1, 2].map(|it| self[register.after(it)]) {
            [redex, UNKNOWN] => Surround::Built(redex.0),
            [first, end] => Surround::Layers(first.0, end.0),
        };
        Hole { filling: self[register.filling()], surround }
    }

    #[inline]
    pub fn set_hole(&mut self, to: Register<Hole>, hole: Hole) {
        let words = match hole.surround {
            Surround::Layers(first, end) => [hole.filling, Term(first), Term(end)],
            Surround::Built(redex) => [hole.filling, Term(redex), UNKNOWN],
        };
        self.fill(to.filling(), words.into_iter());
    }
}

impl Default for Registers {
    #[inline]
    fn default() -> Self {
        Registers([UNKNOWN; COUNT])
    }
}

impl std::ops::Index<Register> for Registers {
    type Output = Term;

    #[inline]
    fn index(&self, register: Register) -> &Term {
        &self.0[usize::from(register.0) % COUNT]
    }
}

impl std::ops::IndexMut<Register> for Registers {
    #[inline]
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[usize::from(register.0) % COUNT]
    }
}
