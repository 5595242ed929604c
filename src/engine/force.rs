//! Finishes a derivation in which conditions still wait for unknowns that nothing will bind.

use super::constraints::Constraint;
use super::heap::Value;
use super::solve::Branch;
use super::{Cutoff, Engine};
use crate::term::{SortId, SortKind, Term, View};

/// What is forced first comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    Inversion,
    Call,
    // The rest need a blind guess.
    Rewriting,
    Demand,
    Prohibition,
}

impl Engine<'_> {
    /// The waiting suspension from `since` on that is best forced first.
    ///
    /// A `@first` search would commit to a guess, so with the `args` of its goal this gives only one
    /// that needs no blind guess, and no call about an unknown that the caller may yet decide.
    pub(super) fn next_pending(&mut self, since: u32, args: Option<&[Value]>) -> Option<u32> {
        if self.waiting == 0 {
            return None;
        }
        self.charge(self.suspensions.len() as u64 - u64::from(since), 64);
        let waiting = (since..self.suspensions.len() as u32)
            .filter(|&index| self.suspensions[index as usize].is_waiting);
        let urgency = |index: u32| match self.suspensions[index as usize].constraint {
            Constraint::Substitute(_) if self.is_invertible(index) => Urgency::Inversion,
            Constraint::Call(_) => Urgency::Call,
            Constraint::Substitute(_) | Constraint::Swap(..) => Urgency::Rewriting,
            Constraint::Occurs(..) | Constraint::Primitive(..) => Urgency::Demand,
            Constraint::Differ(..) | Constraint::Fresh(..) => Urgency::Prohibition,
        };
        let ranked = waiting.map(|index| (urgency(index), index));
        let Some(args) = args else { return ranked.min().map(|(_, index)| index) };
        let mut ranked: Vec<_> = ranked.filter(|it| it.0 <= Urgency::Call).collect();
        ranked.sort_unstable();
        let is_own = |&(urgency, index): &(Urgency, u32)| {
            let blocker = self.suspensions[index as usize].blocker.unknown();
            urgency == Urgency::Inversion
                || args
                    .iter()
                    .all(|&arg| self.find_unknown(arg, |it| Some(it) == blocker).is_none())
        };
        ranked.into_iter().find(is_own).map(|(_, index)| index)
    }

    /// Whether this is a substitution into an unknown, with a result to work back from.
    pub(super) fn is_invertible(&self, index: u32) -> bool {
        let suspension = &self.suspensions[index as usize];
        matches!(suspension.constraint, Constraint::Substitute(how)
            if self.resolve(how.term) == suspension.blocker
                && self.resolve(how.result).unknown().is_none())
    }

    pub(super) fn force(&mut self, index: u32) -> bool {
        if let Constraint::Call(saved) = self.suspensions[index as usize].constraint {
            self.release(index);
            return self.call(saved.goal, &mut self.saved_args(saved), false);
        }
        self.guess(index, 0)
    }

    /// Takes the way numbered `next` to unblock a suspension, and leaves a choice for the others.
    pub(super) fn guess(&mut self, index: u32, next: u32) -> bool {
        let suspension = self.suspensions[index as usize];
        let others = Branch::Guess { suspension: index, next: next + 1 };
        if let Constraint::Substitute(how) = suspension.constraint
            && self.is_invertible(index)
        {
            let pairs = self.ground(how.names).and_then(|names| self.pairs(names, how.values));
            let pairs = pairs.unwrap_or_default();
            if (next as usize) < pairs.len() {
                self.push_choice(others);
            }
            self.release(index);
            return self.invert(how, next.checked_sub(1).map(|pair| pairs[pair as usize]));
        }
        let sort = self.sort_of(suspension.blocker);
        let Some(term) = self.nth_guess(sort, suspension.constraint, next as usize) else {
            if !self.are_guesses_complete(sort, suspension.constraint) {
                self.cut_off(Cutoff::Guess);
            }
            return false;
        };
        self.push_choice(others);
        self.unify(suspension.blocker, term.into())
    }

    fn are_guesses_complete(&mut self, sort: SortId, constraint: Constraint) -> bool {
        match (self.store.signature().sort(sort).kind, constraint) {
            (SortKind::Data, _) => {
                let mut constructors = self.program.theory.constructors(sort).iter();
                constructors.all(|&op| self.program.op(op).args.is_empty())
            }
            (SortKind::Names, Constraint::Occurs(_, target)) => self.ground(target).is_some(),
            _ => false,
        }
    }

    fn nth_guess(&mut self, sort: SortId, constraint: Constraint, index: usize) -> Option<Term> {
        match (self.store.signature().sort(sort).kind, constraint) {
            (SortKind::Data, _) => {
                let &op = self.program.sorts.by_cost[sort.index()].get(index)?;
                self.program.sorts.simplest_with(&mut self.store, op)
            }
            (SortKind::Names, Constraint::Occurs(_, target)) => {
                let target = self.snapshot(target, self.sort_of(self.resolve(target)), &mut vec![]);
                let mut names = self.store.subterms(target);
                names.retain(|&name| self.store.sort(name) == sort && self.store.is_name(name));
                names.get(index).copied()
            }
            (SortKind::Names, _) => (index == 0).then(|| self.store.fresh_name(sort)),
            (SortKind::Strings, _) => Some(self.store.string(sort, ["", "a", "z"].get(index)?)),
            (SortKind::Integers, _) => {
                let mut guesses = vec![0, 1, -1];
                if let Constraint::Primitive(_, operands) = constraint {
                    let known = operands.into_iter().filter_map(|each| self.integer(each));
                    guesses
                        .extend(known.flat_map(|n| [n, n.saturating_add(1), n.saturating_sub(1)]));
                }
                guesses.extend(2..10);
                Some(self.store.integer(sort, *guesses.get(index)?))
            }
        }
    }

    pub(super) fn integer(&self, value: Value) -> Option<i64> {
        match self.store.view(self.resolve(value).term()?) {
            View::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// Binds each unknown in a value, on which nothing may be waiting, to the simplest term.
    #[inline(always)]
    pub(super) fn complete(&mut self, value: Value) -> Option<Term> {
        self.ground(value).or_else(|| self.complete_unknowns(value))
    }

    fn complete_unknowns(&mut self, value: Value) -> Option<Term> {
        loop {
            if let Some(term) = self.ground(value) {
                return Some(term);
            }
            let variable = self.find_unknown(value, |_| true)?;
            let term = self.program.sorts.simplest(&mut self.store, self.slots[variable].sort)?;
            self.bind(variable, term.into());
        }
    }

    /// One of the first few names of a sort, so that names meet.
    pub(super) fn common_name(&mut self, sort: SortId) -> Term {
        let index = self.random.below(self.style.spare_names + 1) as u32;
        self.store.nth_name(sort, index)
    }
}
