//! Substitution into terms that are only partly known, and its inverse.

use super::constraints::Constraint;
use super::heap::{Value, Values};
use super::{Cutoff, Engine};
use crate::term::{Replace, Term, recurse};
use smallvec::SmallVec;

/// `result = term[names ↦ values]`, for one name or for a list of them.
#[derive(Clone, Copy)]
pub(super) struct Substitution {
    pub replace: Replace,
    pub result: Value,
    pub term: Value,
    pub names: Value,
    pub values: Value,
    /// The generator inverts it as soon as the result is known, instead of waiting for the term.
    pub is_eager: bool,
}

pub(super) type Pairs = SmallVec<[(Term, Value); 4]>;

impl Engine<'_> {
    pub(super) fn substitute(&mut self, how: Substitution) -> bool {
        let Some(names) = self.ground(how.names) else {
            return self.suspend_within(Constraint::Substitute(how), how.names);
        };
        let Some(pairs) = self.pairs(names, how.values) else { return false };
        let (term, result) = (self.resolve(how.term), self.resolve(how.result));
        if term.unknown().is_some() && self.can_change(term, &pairs, how.replace) {
            if let Some(earlier) = self.pending_result(term, how) {
                return self.unify(earlier, result);
            }
            return match (how.is_eager, result.unknown()) {
                (true, None) => self.invert_at_random(how, &pairs),
                (true, Some(_)) => self.suspend(Constraint::Substitute(how), &[term, result]),
                (false, _) => self.suspend(Constraint::Substitute(how), &[term]),
            };
        }
        self.substituted(term, &pairs, how).is_some_and(|value| self.unify(result, value))
    }

    /// Pairs each name with its replacement, making an unknown list of them long enough.
    pub(super) fn pairs(&mut self, mut names: Term, mut values: Value) -> Option<Pairs> {
        let mut pairs = Pairs::new();
        if self.store.op(names).is_none() {
            pairs.push((names, self.settled(values)));
            return Some(pairs);
        }
        loop {
            values = self.resolve(values);
            let arity = self.store.args(names).len();
            if let Some(variable) = values.unknown() {
                let mut links = self.program.theory.constructors(self.sort_of(values)).iter();
                let &link = links.find(|&&op| self.program.op(op).args.len() == arity)?;
                let sorts = self.program.op(link).args.iter();
                let args: Values = sorts.map(|&sort| self.new_variable(sort)).collect();
                values = self.make(link, &args);
                self.bind(variable, values);
            }
            match (self.store.args(names), self.arity_of(values)) {
                ([], 0) => break,
                (&[earlier, name], 2) if self.store.is_name(name) => {
                    pairs.push((name, self.settled(self.arg_of(values, 1))));
                    (names, values) = (earlier, self.arg_of(values, 0));
                }
                _ => return None,
            }
        }
        pairs.reverse();
        Some(pairs)
    }

    fn can_change(&self, value: Value, pairs: &Pairs, replace: Replace) -> bool {
        pairs.first().is_some_and(|&(name, _)| {
            let replaced = match replace {
                Replace::Variables(op) => self.program.op(op).sort,
                Replace::Names => self.store.sort(name),
            };
            self.program.can_hold(self.sort_of(value), replaced)
                && !pairs.iter().all(|&(name, _)| self.is_kept_from(name, value))
        })
    }

    /// Substitutes as far as the term is known, and leaves new unknowns for the rest.
    fn substituted(&mut self, term: Value, pairs: &Pairs, how: Substitution) -> Option<Value> {
        let term = self.settled(term);
        if let Some(term) = term.term() {
            if pairs.iter().all(|&(name, _)| !self.store.is_free(name, term)) {
                return Some(term.into());
            }
            let known = pairs.iter().map(|&(name, value)| Some((name, value.term()?)));
            if let Some(known) = known.collect::<Option<SmallVec<[_; 4]>>>() {
                let before = self.store.count();
                let result = self.store.substitute(term, how.replace, &known);
                self.charge((self.store.count() - before) as u64, 4);
                return Some(result.into());
            }
        }
        if !self.can_change(term, pairs, how.replace) {
            return Some(term);
        }
        let op = self.op_of(term);
        let name = match (op, how.replace) {
            (None, _) => Some(term),
            (Some(op), Replace::Variables(variable)) if op == variable => {
                Some(self.arg_of(term, 0))
            }
            _ => None,
        };
        if let Some(name) = name {
            return Some(match name.term() {
                Some(name) => pairs.iter().find(|pair| pair.0 == name).map_or(term, |pair| pair.1),
                None => self.postponed(term, name, how),
            });
        }
        let op = op.filter(|_| self.spend())?;
        let mut args = self.args_of(term);
        for (index, binder) in self.program.op(op).binders.iter().enumerate().rev() {
            let Some(pattern) = self.ground(args[binder.arg]) else {
                let blocker = Value::variable(self.find_unknown(args[binder.arg], |_| true)?);
                return Some(self.postponed(term, blocker, how));
            };
            let is_involved = |&bound: &Term| {
                pairs.iter().any(|&(name, value)| {
                    name == bound
                        || value.term().is_some_and(|term| self.store.is_free(bound, term))
                })
            };
            let renames =
                term.term().is_some() || self.store.declared(pattern).iter().any(is_involved);
            if renames && !self.refresh(op, &mut args, index)
                || !self.fresh(args[binder.arg], how.values)
            {
                return None;
            }
        }
        for arg in &mut args {
            *arg = recurse(|| self.substituted(*arg, pairs, how))?;
        }
        Some(self.make(op, &args))
    }

    /// The result of the same substitution into the same unknown, if that is already waiting.
    /// Sharing it lets the occurs check see a cycle that would otherwise unfold for ever.
    fn pending_result(&self, unknown: Value, how: Substitution) -> Option<Value> {
        let same = |a: Value, b: Value| self.resolve(a) == self.resolve(b);
        self.waiting_on(unknown.unknown()?).find_map(|constraint| match constraint {
            Constraint::Substitute(other)
                if other.replace == how.replace
                    && same(other.term, unknown)
                    && same(other.names, how.names)
                    && same(other.values, how.values) =>
            {
                Some(other.result)
            }
            _ => None,
        })
    }

    fn postponed(&mut self, term: Value, blocker: Value, how: Substitution) -> Value {
        if let Some(earlier) = self.pending_result(term, how) {
            return earlier;
        }
        let result = self.new_variable(self.sort_of(term));
        let awaited = [blocker, if how.is_eager && blocker == term { result } else { Value::NONE }];
        self.suspend(Constraint::Substitute(Substitution { term, result, ..how }), &awaited);
        result
    }

    /// Decides the top of an unknown term from its result: a copy of that, or this pair's name.
    pub(super) fn invert(&mut self, how: Substitution, pair: Option<(Term, Value)>) -> bool {
        let result = self.resolve(how.result);
        let layer = match (pair, how.replace, self.op_of(result)) {
            (Some((name, _)), Replace::Variables(op), _) => self.make(op, &[name.into()]),
            (Some((name, _)), Replace::Names, _) => name.into(),
            (None, _, None) => result,
            (None, _, Some(op)) => {
                let (declared, mut args) = (self.program.op(op), self.args_of(result));
                for (index, arg) in args.iter_mut().enumerate() {
                    if declared.binders.iter().all(|binder| binder.arg != index) {
                        *arg = self.new_variable(declared.args[index]);
                    }
                }
                match how.replace {
                    Replace::Variables(variable) if variable == op => result,
                    _ => self.make(op, &args),
                }
            }
        };
        self.sort_of(layer) == self.sort_of(result)
            && self.unify(how.term, layer)
            && self.substitute(how)
    }

    fn invert_at_random(&mut self, how: Substitution, pairs: &Pairs) -> bool {
        // The other ways are not tried, so a failure after this must not go into a table.
        self.cut_off(Cutoff::Guess);
        let result = self.settled(how.result);
        let first = self.random.below(pairs.len());
        for &(name, value) in pairs[first..].iter().chain(&pairs[..first]) {
            let value = self.settled(value);
            let chance = match (value.term(), result.term()) {
                _ if self.sort_of(value) != self.sort_of(result) => continue,
                _ if value.unknown().is_some() && self.arity_of(result) < 2 => 0.7,
                _ if value.unknown().is_some() => 0.3,
                (Some(value), Some(result)) if self.store.alpha_equal(value, result) => 0.8,
                (Some(_), Some(_)) => continue,
                _ if self.op_of(value) == self.op_of(result) => 0.6,
                _ => continue,
            };
            if self.random.chance(chance) {
                let (mark, woken, ready) = (self.mark(), self.woken.clone(), self.ready.clone());
                if self.invert(how, Some((name, value))) {
                    return true;
                }
                self.undo(mark);
                (self.woken, self.ready) = (woken, ready);
            }
        }
        recurse(|| self.invert(how, None))
    }
}
