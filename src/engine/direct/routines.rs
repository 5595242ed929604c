//! The compiled code of a calculus, made when first needed.

use super::code::{Routine, Rule, Script, WHOLE, Work};
use super::compile;
use super::registers::Registers;
use crate::engine::machine::Slot;
use crate::engine::plan::{Cache, Plan, Plans};
use crate::engine::table::UNKNOWN;
use crate::logic::analysis::modes::{Mask, bit};
use crate::term::Store;
use rustc_hash::FxHashSet;

pub(in crate::engine) struct Routines {
    plans: Plans,
    /// By search, for each set of known arguments.
    compiled: Vec<Cache<Mask, Routine>>,
}

impl Routines {
    pub fn new(plans: Plans) -> Self {
        Routines { compiled: Cache::many(plans.procedures().iter().len()), plans }
    }

    #[inline]
    pub fn plans(&self) -> &Plans {
        &self.plans
    }

    #[inline]
    pub(super) fn get(&self, search: u32, known: Mask) -> &Routine {
        let make =
            || compile::routine(&self.plans, &self.plans.procedures()[search as usize], known);
        self.compiled[search as usize].get(known, make)
    }

    /// The rules of a routine that the index lists for the goal in these registers.
    #[inline]
    pub(super) fn rules_for<'r>(
        &self,
        routine: &'r Routine,
        store: &Store,
        registers: &Registers,
    ) -> impl Iterator<Item = &'r Rule> + use<'r> {
        let indexed = Some(registers[routine.indexed]).filter(|&it| it != UNKNOWN);
        let position =
            self.plans.procedures().sorts().position(indexed.and_then(|it| store.op(it)));
        let listed = &routine.index[position.min(routine.index.len() - 1)];
        listed.iter().map(|&index| &routine.rules[index as usize])
    }

    /// Compiles each search for its usual modes, and all that those can call.
    pub fn prepare(&self) {
        let searches = (0..).zip(self.plans.procedures().iter());
        let mut pending: Vec<_> =
            searches.flat_map(|(id, it)| [(id, it.inputs), (id, it.all)]).collect();
        let mut seen = FxHashSet::default();
        while let Some((search, known)) = pending.pop() {
            if seen.insert((search, known)) {
                let stages = self.get(search, known).rules.iter().flat_map(|rule| &rule.body);
                pending.extend(stages.filter_map(|stage| match &stage.work {
                    Work::Call(_, call) => Some((call.search, call.known)),
                    Work::Decompose(_, how) => Some((how.search, bit(WHOLE))),
                    _ => None,
                }));
            }
        }
    }

    /// The code for a query, unless it has too many variables.
    pub fn script(
        &self,
        plan: &Plan,
        slots: &[Slot],
        given: &[usize],
        sought: &[usize],
    ) -> Option<Script> {
        compile::script(self.plans.procedures(), plan, slots, given, sought)
    }
}
