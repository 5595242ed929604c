//! Unification up to the renaming of bound names.

use super::Engine;
use super::constraints::Constraint;
use super::heap::{Kind, NOWHERE, Value, Values};
use super::plan::Head;
use crate::term::{OpId, Replace, Term, Terms, recurse};

impl Engine<'_> {
    #[inline(always)]
    pub(super) fn unify(&mut self, left: Value, right: Value) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        left == right || self.unify_distinct(left, right)
    }

    fn unify_distinct(&mut self, left: Value, right: Value) -> bool {
        match (left.kind(), right.kind()) {
            (Kind::Ground(left), Kind::Ground(right)) => self.store.alpha_equal(left, right),
            (Kind::Variable(a), Kind::Variable(b)) => {
                // Binding the one that nothing waits for wakes nothing.
                let rank = |index: usize| (self.slots[index].waiters == NOWHERE, index);
                if rank(a) > rank(b) {
                    self.bind(a, right);
                } else {
                    self.bind(b, left);
                }
                true
            }
            (Kind::Variable(variable), _) => self.bind_checked(variable, right),
            (_, Kind::Variable(variable)) => self.bind_checked(variable, left),
            _ => match (self.op_of(left), self.op_of(right)) {
                (Some(op), Some(other)) if op == other && self.spend() => {
                    self.nested(|engine| engine.unify_args(op, left, right))
                }
                _ => false,
            },
        }
    }

    fn bind_checked(&mut self, variable: usize, value: Value) -> bool {
        let is_cyclic = value.term().is_none()
            && (self.find_unknown(value, |other| other == variable).is_some() || self.fuel == 0);
        if !is_cyclic {
            self.bind(variable, value);
        }
        !is_cyclic
    }

    fn unify_args(&mut self, op: OpId, left: Value, right: Value) -> bool {
        if self.program.op(op).binders.is_empty() {
            return (0..self.arity_of(left))
                .all(|index| self.unify(self.arg_of(left, index), self.arg_of(right, index)));
        }
        // Renaming a finished term is immediate, so that is the side to rename.
        let (left, right) = if left.term().is_some() { (right, left) } else { (left, right) };
        let (mut lefts, mut rights) = (self.args_of(left), self.args_of(right));
        self.align_binders(op, &mut lefts, &mut rights)
            && lefts.iter().zip(&rights).all(|(&left, &right)| self.unify(left, right))
    }

    /// Renames bound names so that the two sides can be unified argument by argument.
    fn align_binders(&mut self, op: OpId, lefts: &mut Values, rights: &mut Values) -> bool {
        let binders = &self.program.op(op).binders;
        for (index, binder) in binders.iter().enumerate() {
            let (left, right) = (lefts[binder.arg], rights[binder.arg]);
            let is_aligned = match (self.ground(left), self.ground(right)) {
                (Some(left), Some(right)) if left != right => {
                    // An inner binder must not capture the outer one's new names.
                    (index + 1..binders.len()).rev().all(|inner| self.refresh(op, rights, inner))
                        && self.rename(op, rights, index, &self.store.declared(left))
                }
                (None, Some(names)) if self.may_clash(left, names) => {
                    (index..binders.len()).rev().all(|inner| self.refresh(op, rights, inner))
                }
                (Some(names), None) if self.may_clash(right, names) => {
                    (index..binders.len()).rev().all(|inner| self.refresh(op, lefts, inner))
                }
                _ => true,
            };
            if !is_aligned {
                return false;
            }
        }
        true
    }

    /// Whether a condition on an unknown binder might rule out these names.
    fn may_clash(&mut self, binder: Value, names: Term) -> bool {
        let Some(variable) = self.resolve(binder).unknown() else { return self.waiting > 0 };
        let constraints: smallvec::SmallVec<[_; 4]> = self.waiting_on(variable).collect();
        constraints.into_iter().any(|constraint| match constraint {
            Constraint::Fresh(_, target) => self.ground(target).is_none_or(|target| {
                self.store.declared(names).iter().any(|&name| self.store.is_free(name, target))
            }),
            Constraint::Substitute(_) => false,
            _ => true,
        })
    }

    /// Gives one of `op`'s binders new names, if its names are known.
    pub(super) fn refresh(&mut self, op: OpId, args: &mut Values, binder: usize) -> bool {
        let Some(old) = self.ground(args[self.program.op(op).binders[binder].arg]) else {
            return true;
        };
        let old = self.store.declared(old);
        let new: Terms = old.iter().map(|&name| self.store.fresh_variant(name)).collect();
        self.rename(op, args, binder, &new)
    }

    /// Makes one of `op`'s binders bind these names, which must then not be free in its scope.
    fn rename(&mut self, op: OpId, args: &mut Values, binder: usize, new: &[Term]) -> bool {
        let binder = &self.program.op(op).binders[binder];
        let Some(old) = self.ground(args[binder.arg]) else { return false };
        let mut old = self.store.declared(old);
        self.charge((old.len() * old.len()) as u64, 2);
        let sort = |name: &Term| self.store.sort(*name);
        if !old.iter().map(sort).eq(new.iter().map(sort)) {
            return false;
        }
        let covered = || (0..args.len()).filter(|&index| binder.covers(index));
        let covered: smallvec::SmallVec<[usize; 4]> = covered().collect();
        for &name in new.iter().filter(|name| !old.contains(name)) {
            if !covered.iter().all(|&index| self.avoids(name, args[index])) {
                return false;
            }
        }
        for (at, &name) in new.iter().enumerate() {
            let current = old[at];
            if current == name {
                continue;
            }
            for &index in &covered {
                args[index] = self.swapped(args[index], [current, name]);
            }
            old.iter_mut().filter(|other| **other == name).for_each(|other| *other = current);
        }
        true
    }

    /// A value with two names exchanged throughout, later where it is still unknown.
    pub(super) fn swapped(&mut self, value: Value, [a, b]: [Term; 2]) -> Value {
        let value = self.settled(value);
        if let Some(term) = value.term() {
            return self.store.substitute(term, Replace::Names, &[(a, b), (b, a)]).into();
        }
        let sort = self.sort_of(value);
        if !self.program.can_hold(sort, self.store.sort(a)) || !self.spend() {
            return value;
        }
        let Some(op) = self.op_of(value) else {
            if self.is_kept_from(a, value) && self.is_kept_from(b, value) {
                return value;
            }
            let result = self.new_variable(sort);
            self.suspend(Constraint::Swap([a, b], value, result), &[value, result]);
            return result;
        };
        let mut args = self.args_of(value);
        args.iter_mut().for_each(|arg| *arg = recurse(|| self.swapped(*arg, [a, b])));
        self.make(op, &args)
    }

    /// Matches an argument of a rule's conclusion. With `renames`, each binder gets new names.
    #[inline(always)]
    pub(super) fn match_head(
        &mut self,
        head: &Head,
        value: Value,
        base: usize,
        renames: bool,
    ) -> bool {
        match head {
            Head::First(index) => {
                self.slots[base + *index as usize].value = value;
                true
            }
            _ => self.match_compound(head, value, base, renames),
        }
    }

    fn match_compound(&mut self, head: &Head, value: Value, base: usize, renames: bool) -> bool {
        let (op, args, pattern, is_new) = match head {
            Head::Apply { op, args, pattern, is_new } => (op, args, pattern, *is_new),
            Head::Unify(pattern) => {
                let built = self.build(pattern, base);
                return self.unify(built, value);
            }
            Head::First(_) => return false,
        };
        let value = self.resolve(value);
        if let Some(variable) = value.unknown() {
            let built = self.build(pattern, base);
            if !is_new {
                return self.bind_checked(variable, built);
            }
            self.bind(variable, built);
            return true;
        }
        if self.op_of(value) != Some(*op) {
            return false;
        }
        if renames {
            let mut values = self.args_of(value);
            let binders = self.program.op(*op).binders.len();
            return (0..binders).rev().all(|binder| self.refresh(*op, &mut values, binder))
                && args
                    .iter()
                    .zip(values)
                    .all(|(head, arg)| self.match_head(head, arg, base, true));
        }
        for (index, head) in args.iter().enumerate() {
            if !self.match_head(head, self.arg_of(value, index), base, false) {
                return false;
            }
        }
        true
    }
}
