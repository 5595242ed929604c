//! Which names a term binds or leaves free, and α-equivalence.

use super::store::{HAS_BINDER, HAS_SHARED_BIT};
use super::{OpId, Store, Term, Terms, recurse};
use rustc_hash::FxHashSet;

/// Below this size a walk is cheaper than remembering where it has been.
pub(super) const SMALL: u32 = 48;

/// Pairs of names bound in the same place on the two sides of a comparison, innermost last.
#[derive(Default)]
struct Correspondence {
    pairs: Vec<(Term, Term)>,
    bits: u64,
    /// Large terms found equal under exactly these pairs.
    equal: FxHashSet<(Term, Term)>,
}

impl Store {
    /// The names that a term declares when it stands as a binder, from left to right.
    pub fn declared(&self, binder: Term) -> Terms {
        let mut names = Terms::new();
        if self.is_name(binder) {
            names.push(binder);
            return names;
        }
        let mut pending = Terms::from_slice(&[binder]);
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if self.node(term).names == 0 || self.size(term) > SMALL && !seen.insert(term) {
                continue;
            }
            match self.op(term) {
                Some(op) => {
                    let declares = self.signature().op(op).declares.iter();
                    pending.extend(declares.rev().map(|&arg| self.arg(term, arg)));
                }
                None if names.contains(&term) => {}
                None => names.push(term),
            }
        }
        names
    }

    /// The names that `op` binds in its argument at `index`, outermost first.
    pub fn bound_in(&self, op: OpId, args: &[Term], index: usize) -> Terms {
        let mut names = Terms::new();
        for binder in self.signature().op(op).binders.iter().filter(|binder| binder.covers(index)) {
            match args[binder.arg] {
                name if self.op(name).is_none() => names.push(name),
                pattern => names.extend(self.declared(pattern)),
            }
        }
        names
    }

    pub(super) fn free_name_bits(&self, op: OpId, args: &[Term]) -> u64 {
        let mut free = 0;
        for (index, &arg) in args.iter().enumerate() {
            let node = self.node(arg);
            if node.names & !free == 0 {
                continue;
            }
            let bound = self.bound_in(op, args, index);
            let mut bits = node.names;
            for &name in &bound {
                let bit = self.node(name).names;
                let exact = (node.flags | self.node(name).flags) & HAS_SHARED_BIT == 0;
                if bits & bit != 0 && (exact || !self.may_have_other(arg, bit, &bound)) {
                    bits &= !bit;
                }
            }
            free |= bits;
        }
        free
    }

    /// Whether a name with this bit, and not one of `known`, may be free. Says yes if in doubt.
    fn may_have_other(&self, term: Term, bit: u64, known: &[Term]) -> bool {
        let mut pending = Terms::from_slice(&[term]);
        for _ in 0..2048 {
            let Some(term) = pending.pop() else { return false };
            if self.op(term).is_none() && !known.contains(&term) {
                return true;
            }
            pending.extend(
                self.args(term).iter().copied().filter(|&arg| self.node(arg).names & bit != 0),
            );
        }
        true
    }

    #[inline]
    pub fn is_free(&self, name: Term, term: Term) -> bool {
        let (wanted, node) = (self.node(name), self.node(term));
        // A term is made after its parts, so it cannot hold a name that is younger.
        node.names & wanted.names != 0
            && name <= term
            && ((node.flags | wanted.flags) & HAS_SHARED_BIT == 0 || self.find_free(name, term))
    }

    fn find_free(&self, name: Term, term: Term) -> bool {
        let bit = self.node(name).names;
        let mut pending = vec![term];
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if term == name {
                return true;
            }
            let Some(op) = self.op(term) else { continue };
            // Only a walk that branches can meet a part twice.
            if !pending.is_empty() && self.size(term) > SMALL && !seen.insert(term) {
                continue;
            }
            let (args, binds) = (self.args(term), !self.signature().op(op).binders.is_empty());
            for (index, &arg) in args.iter().enumerate() {
                if self.node(arg).names & bit != 0
                    && name <= arg
                    && !(binds && self.bound_in(op, args, index).contains(&name))
                {
                    pending.push(arg);
                }
            }
        }
        false
    }

    /// Whether two terms are equal up to the renaming of bound names.
    #[inline]
    pub fn alpha_equal(&self, left: Term, right: Term) -> bool {
        left == right || {
            let (a, b) = (self.node(left), self.node(right));
            a.flags & b.flags & HAS_BINDER != 0
                && a.shape == b.shape
                && self.correspond(left, right, &mut Correspondence::default())
        }
    }

    fn correspond(&self, left: Term, right: Term, scope: &mut Correspondence) -> bool {
        let (a, b) = (self.node(left), self.node(right));
        if left == right && a.names & scope.bits == 0 {
            return true;
        }
        if a.shape != b.shape || self.op(left) != self.op(right) {
            return false;
        }
        let Some(op) = self.op(left) else {
            let binding = scope.pairs.iter().rev().find(|&&(a, b)| a == left || b == right);
            return binding.map_or(left == right, |&pair| pair == (left, right));
        };
        let large = self.size(left) > SMALL;
        if large && scope.equal.contains(&(left, right)) {
            return true;
        }
        let (lefts, rights) = (self.args(left), self.args(right));
        let equal = (0..lefts.len()).all(|index| {
            let (a, b) = (self.bound_in(op, lefts, index), self.bound_in(op, rights, index));
            if a.is_empty() && b.is_empty() {
                return recurse(|| self.correspond(lefts[index], rights[index], scope));
            }
            let outer = (scope.pairs.len(), scope.bits, std::mem::take(&mut scope.equal));
            scope.pairs.extend(a.iter().copied().zip(b.iter().copied()));
            scope.bits |= a.iter().chain(&b).fold(0, |bits, &name| bits | self.node(name).names);
            let equal = a.len() == b.len()
                && recurse(|| self.correspond(lefts[index], rights[index], scope));
            scope.pairs.truncate(outer.0);
            (scope.bits, scope.equal) = (outer.1, outer.2);
            equal
        });
        if large && equal {
            scope.equal.insert((left, right));
        }
        equal
    }
}
