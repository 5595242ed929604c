//! How much a search may do, and the count of what it has done and left undone.
//!
//! Limits are counted and never timed, so a result is the same on every machine.

/// The fuel for one search. Calling a rule takes about one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Budget(pub u64);

impl Budget {
    /// Enough for derivations of some hundred thousand steps, and spent in a second or two.
    pub const GOAL: Budget = Budget(6_000_000);

    pub fn times(self, factor: u64) -> Budget {
        Budget(self.0.saturating_mul(factor))
    }

    /// The share for an attempt that is made in the hope of a quick answer.
    pub(super) fn for_quick_attempt(self) -> Budget {
        Budget(self.0 / 8)
    }

    /// For searching again after a failure. Such a search often has no end, so a large budget
    /// gives it a smaller share.
    pub(super) fn for_second_opinion(self) -> Budget {
        Budget((self.0 / 64).max(30_000)).min(self.for_quick_attempt())
    }
}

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

/// Stands for the branches given up so far. If two are equal, none was given up between them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cutoffs(u32);

/// The running account of the search in progress.
#[derive(Default)]
pub(crate) struct Meter {
    fuel: u64,
    work: u64,
    cutoffs: Cutoffs,
    /// The kinds of cutoff since [`Meter::forget_kinds`], one bit each.
    kinds: u8,
}

impl Meter {
    pub fn refuel(&mut self, budget: Budget) {
        self.fuel = budget.0;
    }

    /// Leaves at most this much fuel, and gives the rest, to be added again later.
    #[inline]
    pub fn hold_back(&mut self, most: Budget) -> Budget {
        let reserve = self.fuel.saturating_sub(most.0);
        self.fuel -= reserve;
        Budget(reserve)
    }

    #[inline]
    pub fn add(&mut self, more: Budget) {
        self.fuel += more.0;
    }

    #[inline]
    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    /// Takes one unit of fuel. Once there is none, everything fails and the search ends.
    #[inline]
    pub fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }

    /// Takes fuel for a walk over `length` things, of which `per_unit` cost as much as a call.
    #[inline]
    pub fn charge(&mut self, length: usize, per_unit: usize) {
        let units = (length / per_unit) as u64;
        (self.fuel, self.work) = (self.fuel.saturating_sub(units), self.work + units);
    }

    #[inline]
    pub fn count_task(&mut self) {
        self.work += 1;
    }

    /// The goals that all searches so far have tried, and their long walks, in units of fuel.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn cut_off(&mut self, cutoff: Cutoff) {
        self.kinds |= 1 << cutoff as u8;
        self.repeat_cutoff();
    }

    /// Notes that a result which was cut short earlier has been used again.
    pub fn repeat_cutoff(&mut self) {
        self.cutoffs.0 = self.cutoffs.0.wrapping_add(1);
    }

    #[inline]
    pub fn cutoffs(&self) -> Cutoffs {
        self.cutoffs
    }

    pub fn has_met(&self, cutoff: Cutoff) -> bool {
        self.kinds & 1 << cutoff as u8 != 0
    }

    pub fn has_met_any(&self) -> bool {
        self.kinds != 0
    }

    pub fn forget_kinds(&mut self) {
        self.kinds = 0;
    }
}
