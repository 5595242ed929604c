//! Simultaneous, capture-avoiding substitution.

use super::binding::SMALL;
use super::{OpId, Store, Term, Terms, View, recurse};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Which occurrences of a name a substitution replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Replace {
    /// The variables made from it by this operator, each by a term of the operator's sort.
    Variables(OpId),
    /// All of them, each by a name.
    Names,
}

struct Substitution<'a> {
    replace: Replace,
    pairs: &'a [(Term, Term)],
    bits: u64,
    done: FxHashMap<Term, Term>,
}

impl Store {
    /// Replaces the free occurrences of each name at once. The first pair for a name counts.
    pub fn substitute(&mut self, term: Term, replace: Replace, pairs: &[(Term, Term)]) -> Term {
        let bits = pairs
            .iter()
            .filter(|pair| pair.0 <= term)
            .fold(0, |bits, &(name, _)| bits | self.node(name).names);
        self.walk(term, &mut Substitution { replace, pairs, bits, done: FxHashMap::default() })
    }

    fn walk(&mut self, term: Term, how: &mut Substitution) -> Term {
        if self.node(term).names & how.bits == 0 {
            return term;
        }
        let lookup =
            |name: Term| how.pairs.iter().find(|pair| pair.0 == name).map_or(term, |pair| pair.1);
        let op = match (self.op(term), how.replace) {
            (None, Replace::Names) => return lookup(term),
            (None, Replace::Variables(_)) => return term,
            (Some(op), Replace::Variables(variable)) if op == variable => {
                return lookup(self.arg(term, 0));
            }
            (Some(op), _) => op,
        };
        if self.size(term) <= SMALL {
            return self.walk_args(op, term, how);
        }
        if let Some(&result) = how.done.get(&term) {
            return result;
        }
        let result = recurse(|| self.walk_args(op, term, how));
        how.done.insert(term, result);
        result
    }

    fn walk_args(&mut self, op: OpId, term: Term, how: &mut Substitution) -> Term {
        let mut args = Terms::from_slice(self.args(term));
        if self.signature().op(op).binders.is_empty() {
            for arg in &mut args {
                *arg = self.walk(*arg, how);
            }
            return self.apply(op, &args);
        }
        self.avoid_capture(op, &mut args, how.pairs);
        let before = args.clone();
        for (index, arg) in args.iter_mut().enumerate() {
            if self.node(*arg).names & how.bits == 0 {
                continue;
            }
            let bound = self.bound_in(op, &before, index);
            let visible: SmallVec<[_; 4]> =
                how.pairs.iter().copied().filter(|(name, _)| !bound.contains(name)).collect();
            *arg = if visible.len() == how.pairs.len() {
                self.walk(*arg, how)
            } else {
                self.substitute(*arg, how.replace, &visible)
            };
        }
        self.apply(op, &args)
    }

    /// Renames each name bound by `op` that would capture a name of a replacement.
    fn avoid_capture(&mut self, op: OpId, args: &mut Terms, pairs: &[(Term, Term)]) {
        let incoming = pairs.iter().fold(0, |bits, &(_, value)| bits | self.node(value).names);
        for binder in 0..self.signature().op(op).binders.len() {
            let pattern = args[self.signature().op(op).binders[binder].arg];
            if self.node(pattern).names & incoming == 0 {
                continue;
            }
            for bound in self.declared(pattern) {
                let covers = |index: &usize| self.signature().op(op).binders[binder].covers(*index);
                let captures = |&(name, value): &(Term, Term)| {
                    self.is_free(bound, value)
                        && (0..args.len()).filter(covers).any(|index| {
                            self.is_free(name, args[index])
                                && !self.bound_in(op, args, index).contains(&name)
                        })
                };
                if pairs.iter().any(captures) {
                    let fresh = self.fresh_variant(bound);
                    self.rebind(op, args, binder, &[(bound, fresh)]);
                }
            }
        }
    }

    /// Renames what one of `op`'s binders binds. The caller sees to it that nothing is captured.
    pub fn rebind(&mut self, op: OpId, args: &mut [Term], binder: usize, pairs: &[(Term, Term)]) {
        let signature = self.signature().clone();
        let binders = &signature.op(op).binders;
        let before = Terms::from_slice(args);
        for index in (0..args.len()).filter(|&index| binders[binder].covers(index)) {
            let mut visible: SmallVec<[_; 4]> = pairs.into();
            for inner in binders[binder + 1..].iter().filter(|inner| inner.covers(index)) {
                let hidden = self.declared(before[inner.arg]);
                visible.retain(|(name, _)| !hidden.contains(name));
            }
            args[index] = self.substitute(args[index], Replace::Names, &visible);
        }
    }

    /// A name that no term in this store holds, spelt like `name` where that is its own word.
    pub fn fresh_variant(&mut self, name: Term) -> Term {
        let sort = self.sort(name);
        let View::Name(spelling) = self.view(name) else { return self.fresh_name(sort) };
        let stem = spelling.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        if stem.is_empty() || self.signature().sort(sort).stems.iter().any(|known| known == stem) {
            return self.fresh_name(sort);
        }
        let stem = stem.to_owned();
        for suffix in 1..10 {
            let count = self.count();
            let variant = self.name(sort, &format!("{stem}{suffix}"));
            if variant.index() >= count {
                return variant;
            }
        }
        self.fresh_name(sort)
    }
}
