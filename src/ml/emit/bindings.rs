//! Sequences of declarations.
//!
//! To open a binder the kernel walks to each use of its variable, so nested `let`s whose variables
//! all live long cost the cube of their number. When many are live, the oldest are packed into a
//! tuple, and later uses take them from there.

use super::Emitter;
use crate::ml::typed::{Binding, Expression, Otherwise};
use crate::term::Term;
use rustc_hash::FxHashMap;

const MOST_LIVE: usize = 32;
const PACKED_AT_ONCE: usize = 16;

/// Where a variable is kept: a variable for a pair, and `fst(_)` or `snd(_)`.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pair: Term,
    selector: &'static str,
}

/// A `let` that packs variables, with the names that it gives slots.
struct Pack {
    name: Term,
    tuple: Term,
    members: Vec<Term>,
}

fn value(binding: &Binding) -> &Expression {
    let (Binding::Value(_, value) | Binding::Match(_, value) | Binding::Report(value, _)) = binding;
    value
}

impl Emitter<'_, '_> {
    /// The expression for a variable.
    pub(super) fn access(&mut self, name: Term) -> Term {
        self.uses.push(name);
        let Some(&Slot { pair, selector }) = self.slots.get(&name) else {
            return self.target.expression("x", &[name]);
        };
        let pair = self.access(pair);
        self.target.expression(selector, &[pair])
    }

    pub(super) fn let_in(&mut self, name: Term, value: Term, body: Term) -> Term {
        self.target.expression("let_=_in_end", &[name, value, body])
    }

    /// Puts bindings around a body of type `result`. Returns the whole and its type.
    pub(super) fn bindings(
        &mut self,
        bindings: &[Binding],
        body: &Expression,
        mut result: Term,
    ) -> (Term, Term) {
        // What follows a pattern that cannot match was checked under a contradiction.
        let failing = bindings.iter().position(|it| matches!(it, Binding::Match(None, _)));
        let unit = Expression::UNIT;
        let (bindings, body) = failing.map_or((bindings, body), |at| (&bindings[..=at], &unit));
        let mut last_uses = self.last_uses(bindings, body);
        let (mut live, mut emitted) = (Vec::new(), Vec::new());
        for (at, binding) in bindings.iter().enumerate() {
            live.retain(|name| last_uses.get(name).is_some_and(|&last| last >= at));
            let mut packs = Vec::new();
            while live.len() > MOST_LIVE {
                let members: Vec<_> = live.drain(..PACKED_AT_ONCE).collect();
                let pack = self.pack(&members);
                let last = members.iter().map(|name| last_uses[name]).max();
                last_uses.insert(pack.name, last.unwrap_or(at));
                live.push(pack.name);
                packs.push(pack);
            }
            emitted.push((packs, self.expression(value(binding))));
            if !last_uses.is_empty() {
                live.extend(binding.declared().into_iter().map(|it| self.variable("x", it)));
            }
        }
        let mut whole = self.expression(body);
        for (binding, (packs, value)) in bindings.iter().zip(emitted).rev() {
            whole = match binding {
                Binding::Value(variable, _) => {
                    let name = self.variable("x", *variable);
                    self.let_in(name, value, whole)
                }
                Binding::Match(pattern, _) => {
                    let clause = pattern.as_ref().map(|pattern| (pattern, whole));
                    self.cases(value, clause.as_slice(), Otherwise::Bind, result)
                }
                Binding::Report(_, type_) => {
                    let type_ = self.type_(*type_);
                    result = self.target.make("τ", "_*_", &[type_, result]);
                    self.tuple(&[value, whole])
                }
            };
            for pack in packs.into_iter().rev() {
                pack.members.iter().for_each(|member| _ = self.slots.remove(member));
                whole = self.let_in(pack.name, pack.tuple, whole);
            }
        }
        (whole, result)
    }

    /// The position of each variable's last use, found by a trial. Nothing if there are few.
    fn last_uses(&mut self, bindings: &[Binding], body: &Expression) -> FxHashMap<Term, usize> {
        let mut last_uses = FxHashMap::default();
        if bindings.len() > MOST_LIVE && !self.is_trial {
            self.is_trial = true;
            for (at, part) in bindings.iter().map(value).chain([body]).enumerate() {
                self.uses.clear();
                self.expression(part);
                last_uses.extend(self.uses.iter().map(|&name| (name, at)));
            }
            self.is_trial = false;
        }
        last_uses
    }

    /// A balanced tuple. Each inner pair has a name too, which only [`Self::slots`] knows.
    fn pack(&mut self, names: &[Term]) -> Pack {
        if let &[name] = names {
            return Pack { name, tuple: self.access(name), members: Vec::new() };
        }
        let (left, right) = names.split_at(names.len() / 2);
        let (halves, pair) =
            ([self.pack(left), self.pack(right)], self.target.fresh("x", "earlier"));
        let (tuple, mut members) = (self.tuple(&[halves[0].tuple, halves[1].tuple]), Vec::new());
        for (half, selector) in halves.into_iter().zip(["fst(_)", "snd(_)"]) {
            self.slots.insert(half.name, Slot { pair, selector });
            members.extend(half.members.into_iter().chain([half.name]));
        }
        Pack { name: pair, tuple, members }
    }
}
