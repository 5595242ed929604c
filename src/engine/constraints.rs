//! Side conditions. Each is decided as far as its operands are known, and waits for the rest.

use super::heap::{Change, Kind, NOWHERE, Value};
use super::solve::SavedGoal;
use super::substitute::Substitution;
use super::{Cutoff, Engine};
use crate::term::{Term, recurse};
use crate::theory::Builtin;

#[derive(Clone, Copy)]
pub(super) enum Constraint {
    Call(SavedGoal),
    Differ(Value, Value),
    /// A binder, and what its names must not be free in.
    Fresh(Value, Value),
    Occurs(Value, Value),
    Substitute(Substitution),
    /// Exchanging these names turns each value into the other.
    Swap([Term; 2], Value, Value),
    /// A comparison or computation, with operands as in [`Builtin`].
    Primitive(Builtin, [Value; 3]),
}

#[derive(Clone, Copy)]
pub(super) struct Suspension {
    pub constraint: Constraint,
    /// The unknown to guess if nothing else ever binds it.
    pub blocker: Value,
    pub is_waiting: bool,
}

enum Comparison {
    Same,
    Different,
    Waits(Value, Value),
}

impl Engine<'_> {
    /// Sets a constraint aside until one of these values, of which the first is unknown, is bound.
    pub(super) fn suspend(&mut self, constraint: Constraint, awaited: &[Value]) -> bool {
        let index = self.suspensions.len() as u32;
        self.suspensions.push(Suspension { constraint, blocker: awaited[0], is_waiting: true });
        self.waiting += 1;
        for variable in awaited.iter().filter_map(|value| value.unknown()) {
            let link = self.cells.len() as u32;
            self.cells.extend([index, self.slots[variable].waiters]);
            self.slots[variable].waiters = link;
            self.trail.push(Change::Waiter(variable as u32));
        }
        true
    }

    /// Waits for an unknown inside a value. False if there is no fuel left to find one.
    pub(super) fn suspend_within(&mut self, constraint: Constraint, value: Value) -> bool {
        self.find_unknown(value, |_| true)
            .is_some_and(|variable| self.suspend(constraint, &[Value::variable(variable)]))
    }

    pub(super) fn waiting_on(&self, variable: usize) -> impl Iterator<Item = Constraint> {
        let links = |link: u32| (link != NOWHERE).then_some(link as usize);
        std::iter::successors(links(self.slots[variable].waiters), move |link| {
            links(self.cells[link + 1])
        })
        .map(|link| &self.suspensions[self.cells[link] as usize])
        .filter_map(|suspension| suspension.is_waiting.then_some(suspension.constraint))
    }

    /// Ends a suspension's wait, and gives its constraint unless that had already ended.
    pub(super) fn release(&mut self, index: u32) -> Option<Constraint> {
        let suspension = &mut self.suspensions[index as usize];
        if !std::mem::take(&mut suspension.is_waiting) {
            return None;
        }
        self.trail.push(Change::Woken(index));
        self.waiting -= 1;
        Some(suspension.constraint)
    }

    /// Reconsiders what bindings have woken. Calls are left in `ready`, since they may branch.
    #[inline(always)]
    pub(super) fn propagate(&mut self) -> bool {
        self.woken.is_empty() || self.reconsider()
    }

    #[inline(never)]
    fn reconsider(&mut self) -> bool {
        while let Some(index) = self.woken.pop() {
            if let Some(constraint) = self.release(index)
                && !(self.spend() && self.impose(constraint))
            {
                return false;
            }
        }
        true
    }

    pub(super) fn impose_builtin(
        &mut self,
        builtin: Builtin,
        operands: &[Value],
        is_hint: bool,
    ) -> bool {
        let (a, b) = (operands[0], operands[1]);
        let holds = match builtin {
            Builtin::Equal => self.unify(a, b),
            Builtin::Differ => self.differ(a, b),
            Builtin::Fresh => self.fresh(a, b),
            Builtin::Occurs => self.occurs(a, b),
            Builtin::Substitute(replace) => {
                let (names, values) = (operands[2], operands[3]);
                let is_eager = self.is_generating && (is_hint || self.random.chance(0.6));
                self.substitute(Substitution {
                    replace,
                    result: a,
                    term: b,
                    names,
                    values,
                    is_eager,
                })
            }
            Builtin::Less | Builtin::AtMost | Builtin::Compute(_) => {
                self.primitive(builtin, [a, b, operands.get(2).copied().unwrap_or(b)])
            }
        };
        holds && self.propagate()
    }

    fn impose(&mut self, constraint: Constraint) -> bool {
        match constraint {
            Constraint::Call(goal) => {
                self.ready.push(goal);
                true
            }
            Constraint::Differ(left, right) => self.differ(left, right),
            Constraint::Fresh(binder, target) => self.fresh(binder, target),
            Constraint::Occurs(name, target) => self.occurs(name, target),
            Constraint::Substitute(substitution) => self.substitute(substitution),
            Constraint::Primitive(builtin, operands) => self.primitive(builtin, operands),
            Constraint::Swap(names, left, right) => {
                let (left, right) = (self.resolve(left), self.resolve(right));
                if left == right {
                    return names.iter().all(|&name| self.avoids(name, left));
                }
                let (known, other) =
                    if left.unknown().is_some() { (right, left) } else { (left, right) };
                if known.unknown().is_some() {
                    return self.suspend(constraint, &[left, right]);
                }
                let swapped = self.swapped(known, names);
                self.unify(swapped, other)
            }
        }
    }

    fn differ(&mut self, left: Value, right: Value) -> bool {
        match self.compare(left, right) {
            Comparison::Different => true,
            Comparison::Same => {
                self.names_clashed = true;
                false
            }
            Comparison::Waits(a, b) => self.suspend(Constraint::Differ(left, right), &[a, b]),
        }
    }

    fn compare(&mut self, left: Value, right: Value) -> Comparison {
        let (left, right) = (self.settled(left), self.settled(right));
        match (left.kind(), right.kind()) {
            _ if left == right => return Comparison::Same,
            (Kind::Wildcard, _) | (_, Kind::Wildcard) => return Comparison::Same,
            (Kind::Ground(a), Kind::Ground(b)) if self.store.alpha_equal(a, b) => {
                return Comparison::Same;
            }
            (Kind::Ground(_), Kind::Ground(_)) => return Comparison::Different,
            (Kind::Variable(_), _) => return Comparison::Waits(left, right),
            (_, Kind::Variable(_)) => return Comparison::Waits(right, left),
            _ => {}
        }
        let Some(op) = self.op_of(left).filter(|&op| self.op_of(right) == Some(op)) else {
            return Comparison::Different;
        };
        let mut verdict = Comparison::Same;
        for index in 0..self.arity_of(left) {
            if !self.spend() {
                return Comparison::Same;
            }
            match recurse(|| self.compare(self.arg_of(left, index), self.arg_of(right, index))) {
                Comparison::Same => {}
                Comparison::Different if self.program.op(op).binders.is_empty() => {
                    return Comparison::Different;
                }
                // The difference may be one of bound names only, which finished terms will tell.
                Comparison::Different => {
                    let unknown = self.find_unknown(left, |_| true);
                    let unknown = unknown.or_else(|| self.find_unknown(right, |_| true));
                    return unknown.map_or(Comparison::Different, |variable| {
                        Comparison::Waits(Value::variable(variable), Value::NONE)
                    });
                }
                waits => verdict = waits,
            }
        }
        verdict
    }

    /// Imposes that no name which `binder` declares is free in `target`.
    pub(super) fn fresh(&mut self, binder: Value, target: Value) -> bool {
        let binder = self.resolve(binder);
        match (binder.kind(), self.op_of(binder)) {
            (Kind::Ground(name), None) => self.avoids(name, target),
            (Kind::Ground(pattern), _) => {
                self.charge(self.store.size(pattern).into(), 2);
                self.store.declared(pattern).iter().all(|&name| self.avoids(name, target))
            }
            (_, Some(op)) => {
                let mut declares = self.program.op(op).declares.iter();
                declares.all(|&index| recurse(|| self.fresh(self.arg_of(binder, index), target)))
            }
            _ => self.suspend(Constraint::Fresh(binder, target), &[binder]),
        }
    }

    /// Imposes that a name is not free in a value.
    #[inline(always)]
    pub(super) fn avoids(&mut self, name: Term, target: Value) -> bool {
        let target = self.resolve(target);
        let Some(term) = target.term() else {
            return !self.program.can_hold(self.sort_of(target), self.store.sort(name))
                || self.nested(|engine| engine.keep_from(name, target));
        };
        let is_free = self.store.is_free(name, term);
        self.names_clashed |= is_free;
        !is_free
    }

    /// The same, for a resolved value with unknowns.
    fn keep_from(&mut self, name: Term, target: Value) -> bool {
        let constraint = Constraint::Fresh(name.into(), target);
        let Some(op) = self.op_of(target) else {
            return self.is_kept_from(name, target) || self.suspend(constraint, &[target]);
        };
        let mut hiding = Vec::new();
        for binder in &self.program.op(op).binders {
            let pattern = self.arg_of(target, binder.arg);
            if !self.program.can_hold(self.sort_of(pattern), self.store.sort(name)) {
                continue;
            }
            match self.ground(pattern) {
                Some(pattern) if self.store.declared(pattern).contains(&name) => {
                    hiding.push(binder)
                }
                Some(_) => {}
                None => return self.suspend_within(constraint, pattern),
            }
        }
        if !self.spend() {
            return false;
        }
        for index in 0..self.arity_of(target) {
            if !hiding.iter().any(|binder| binder.covers(index))
                && !self.avoids(name, self.arg_of(target, index))
            {
                return false;
            }
        }
        true
    }

    /// Whether this is an unknown in which a waiting condition already forbids the name.
    pub(super) fn is_kept_from(&self, name: Term, value: Value) -> bool {
        let mut link = value.unknown().map_or(NOWHERE, |variable| self.slots[variable].waiters);
        while link != NOWHERE {
            let suspension = &self.suspensions[self.cells[link as usize] as usize];
            if let (true, Constraint::Fresh(binder, target)) =
                (suspension.is_waiting, suspension.constraint)
                && (binder, target) == (name.into(), value)
            {
                return true;
            }
            link = self.cells[link as usize + 1];
        }
        false
    }

    fn occurs(&mut self, name: Value, target: Value) -> bool {
        let constraint = Constraint::Occurs(name, target);
        match (self.ground(name), self.ground(target)) {
            (Some(name), Some(target)) => self.store.is_free(name, target),
            (None, _) => self.suspend(constraint, &[self.resolve(name)]),
            (Some(name), None) if self.is_seen_in(name, target) => true,
            // Nothing would steer the generator to put the name there.
            _ if self.is_generating => {
                self.cut_off(Cutoff::Guess);
                false
            }
            _ => self.suspend_within(constraint, target),
        }
    }

    /// Whether a name is sure to be free in a value, whatever its unknowns become.
    fn is_seen_in(&mut self, name: Term, value: Value) -> bool {
        let value = self.resolve(value);
        if let Some(term) = value.term() {
            return self.store.is_free(name, term);
        }
        let Some(op) = self.op_of(value) else { return false };
        self.program.op(op).binders.iter().all(|binder| {
            let pattern = self.ground(self.arg_of(value, binder.arg));
            pattern.is_some_and(|pattern| !self.store.declared(pattern).contains(&name))
        }) && self.spend()
            && self.args_of(value).iter().any(|&arg| recurse(|| self.is_seen_in(name, arg)))
    }
}
