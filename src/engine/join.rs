//! Joins and splits lists by walking them. The rules for it would make a choice at each entry, and
//! most splits are rejected at once, so the derivation is written only if it is kept.

use super::heap::{Value, Values};
use super::program::Procedure;
use super::solve::{Branch, Goal, Link, SavedGoal};
use super::{Engine, StepId};
use crate::term::{OpId, Terms};

/// A list's entries, outermost first, each as the list that ends with it; then what they rest on.
type Spine = Values;

impl Engine<'_> {
    fn spine(&mut self, list: Value) -> Spine {
        let (mut spine, mut list) = (Spine::new(), self.resolve(list));
        while self.arity_of(list) > 0 {
            spine.push(list);
            list = self.arg_of(list, 0);
        }
        spine.push(list);
        self.charge(spine.len() as u64, 4);
        spine
    }

    /// Puts these entries, outermost first, on another list.
    fn restack(&mut self, entries: &[Value], mut list: Value) -> Value {
        for &entry in entries.iter().rev() {
            let Some(op) = self.op_of(entry) else { continue };
            let mut args = self.args_of(entry);
            args[0] = list;
            list = self.make(op, &args);
        }
        list
    }

    /// Solves `front, back = whole`. None if the length of neither `back` nor `whole` is known.
    pub(super) fn join(&mut self, goal: Goal, args: &[Value], empty: OpId) -> Option<bool> {
        let &[front, back, whole] = args else { return None };
        self.cells.push(goal.search);
        let saved = self.save(goal, args);
        let spine = self.spine(back);
        let (&end, entries) = spine.split_last()?;
        self.set_link(saved.goal.link, Link::Join(saved.args));
        if self.op_of(end) == Some(empty) {
            let joined = self.restack(entries, front);
            return Some(self.unify(whole, joined));
        }
        let count = self.spine(whole).into_iter().map(|list| self.op_of(list).map(|_| 1));
        let count: usize = count.sum::<Option<usize>>()?;
        let first = if saved.goal.reach.is_random { self.random.below(count) } else { 0 };
        Some(self.split_list(saved, first as u32, count as u32))
    }

    /// Tries `left` splits, from the one that puts `next` entries in the back, and round again.
    pub(super) fn split_list(&mut self, saved: SavedGoal, mut next: u32, mut left: u32) -> bool {
        let [front, back, whole] = [0, 1, 2].map(|at| Value(self.cells[saved.args as usize + at]));
        let procedure = &self.program.procedures[saved.goal.search as usize];
        let (spine, front) = (self.spine(whole), self.resolve(front));
        let Some(empty) = procedure.empty_list.map(|op| self.make(op, &[])) else { return false };
        self.set_link(saved.goal.link, Link::Join(saved.args));
        while left > 0 {
            let (entries, rest) = spine.split_at(next as usize % spine.len());
            (next, left) = (next + 1, left - 1);
            if self.op_of(front).is_some_and(|op| self.op_of(rest[0]) != Some(op)) {
                continue;
            }
            if left > 0 {
                self.push_choice(Branch::Split { saved, next, left });
            }
            return self.unify(front, rest[0]) && {
                let entries = self.restack(entries, empty);
                self.unify(back, entries)
            };
        }
        false
    }

    /// The steps for a join whose arguments start at this cell.
    pub(super) fn seal_join(&mut self, args: u32) -> Option<StepId> {
        let procedure = &self.program.procedures[self.cells[args as usize - 1] as usize];
        let front = self.complete(Value(self.cells[args as usize]))?;
        let back = self.complete(Value(self.cells[args as usize + 1]))?;
        let spine = self.spine(back.into());
        let mut step = self.proofs.push(rule_for(procedure, procedure.empty_list?)?, [front], []);
        let mut joined = front;
        for list in spine.iter().rev().skip(1).filter_map(|list| list.term()) {
            let (op, mut args) = (self.store.op(list)?, Terms::from_slice(self.store.args(list)));
            let values = [front, args[0], joined].into_iter().chain(args[1..].iter().copied());
            step = self.proofs.push(rule_for(procedure, op)?, values, [step]);
            args[0] = joined;
            joined = self.store.apply(op, &args);
        }
        Some(step)
    }
}

/// The rule for a back that has this operator.
fn rule_for(procedure: &Procedure, op: OpId) -> Option<usize> {
    let mut clauses = procedure.clauses.iter().map(|clause| &clause.source);
    clauses.find(|source| source.conclusion.args[1].op() == Some(op))?.rule
}
