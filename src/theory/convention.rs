//! The variable convention, made explicit.

use super::load::Loader;
use super::lower::{Scope, metavariables};
use super::rule::{Atom, Builtin, Condition, Pattern, WrittenLine};
use super::syntax::Sugar;
use crate::term::{Signature, SortId, SortKind, Term};

/// The sorts that a term of `sort` can hold, itself included, through the arguments that `follow` picks.
fn reachable(
    signature: &Signature,
    sort: SortId,
    follow: impl Fn(&crate::term::Op, usize) -> bool,
) -> Vec<SortId> {
    let mut reached = vec![sort];
    let mut next = 0;
    while let Some(&sort) = reached.get(next) {
        for op in signature.ops.iter().filter(|op| op.sort == sort) {
            for (index, &arg) in op.args.iter().enumerate() {
                if follow(op, index) && !reached.contains(&arg) {
                    reached.push(arg);
                }
            }
        }
        next += 1;
    }
    reached
}

/// The sorts of names that a term of this sort can declare.
pub(super) fn declared_sorts(signature: &Signature, sort: SortId) -> Vec<SortId> {
    let mut sorts = reachable(signature, sort, |op, index| op.declares.contains(&index));
    sorts.retain(|&sort| signature.sort(sort).kind == SortKind::Names);
    sorts
}

impl Loader {
    /// Adds that each name which the conclusion binds and a premise opens is fresh for the conclusion.
    pub fn apply_convention(
        &self,
        premises: &[WrittenLine],
        written: Term,
        conclusion: &Atom,
        scope: &mut Scope,
    ) {
        let mut uses: Vec<Term> =
            premises.iter().map(|line| line.term).filter(|&term| self.is_derived(term)).collect();
        let mut binders: Vec<(Term, Vec<Term>)> = Vec::new();
        let mut pending = vec![written];
        pending.extend(premises.iter().map(|line| line.term));
        while let Some(term) = pending.pop() {
            let is_function = |op| self.syntax.functions.contains(&Some(op));
            uses.extend(
                matches!(self.sugar(term), Some(Sugar::Call(op)) if is_function(op))
                    .then_some(term),
            );
            pending.extend(self.store.args(term));
        }
        self.find_binders(written, &mut binders);
        for (binder, mut inside) in binders {
            inside.extend(metavariables(&self.store, binder));
            let mut names = declared_sorts(&self.syntax.signature, self.store.sort(binder));
            names.retain(|sort| !self.syntax.shadowing.contains(sort));
            if names.is_empty() || !uses.iter().any(|&term| self.opens(term, binder, &inside)) {
                continue;
            }
            let binder = self.pattern(binder, scope);
            let mut targets = Vec::new();
            for arg in &conclusion.args {
                self.outside_scope(arg, &binder, &mut targets);
            }
            for target in targets {
                let holds_names = |variable: usize| {
                    let is_constructor =
                        |op: &crate::term::Op, _| !op.name.contains(super::syntax::SUGAR_MARK);
                    let sorts = reachable(
                        &self.syntax.signature,
                        scope.variables[variable].sort,
                        is_constructor,
                    );
                    names.iter().any(|sort| sorts.contains(sort))
                };
                let condition =
                    Condition::Builtin(Builtin::Fresh, vec![binder.clone(), target.clone()]);
                if target.variables().any(holds_names) && !scope.conditions.contains(&condition) {
                    scope.conditions.push(condition);
                }
            }
        }
    }

    fn is_derived(&self, premise: Term) -> bool {
        self.sugar(premise).is_none()
    }

    /// Each binder in a term, with the metavariables in its scope.
    fn find_binders(&self, term: Term, found: &mut Vec<(Term, Vec<Term>)>) {
        let Some(op) = self.store.op(term) else { return };
        let args = self.store.args(term);
        for binder in &self.syntax.signature.op(op).binders {
            let inside =
                binder.scope.iter().flat_map(|&index| metavariables(&self.store, args[index]));
            let is_plain = |meta: &Term| !matches!(self.store.view(*meta), crate::term::View::Meta(name) if name.starts_with('_'));
            let pattern = args[binder.arg];
            match found.iter_mut().find(|(known, _)| *known == pattern) {
                Some((_, known)) => known.extend(inside),
                None if self.sugar(pattern).is_none()
                    && metavariables(&self.store, pattern).iter().all(is_plain) =>
                {
                    found.push((pattern, inside.collect()));
                }
                None => {}
            }
        }
        args.iter().for_each(|&arg| self.find_binders(arg, found));
    }

    /// Whether one of the metavariables `inside` stands in the term where `binder` does not bind.
    fn opens(&self, term: Term, binder: Term, inside: &[Term]) -> bool {
        let Some(op) = self.store.op(term) else { return inside.contains(&term) };
        let args = self.store.args(term);
        if self.sugar(term) == Some(Sugar::Substitution) && self.store.arg(args[1], 0) == binder {
            return self.opens(self.store.arg(args[1], 1), binder, inside);
        }
        let binders = &self.syntax.signature.op(op).binders;
        let is_bound =
            |index: usize| binders.iter().any(|own| args[own.arg] == binder && own.covers(index));
        (0..args.len()).any(|index| !is_bound(index) && self.opens(args[index], binder, inside))
    }

    /// The parts of a pattern that `binder` does not cover. One under another binder stays whole.
    fn outside_scope<'p>(
        &self,
        pattern: &'p Pattern,
        binder: &Pattern,
        found: &mut Vec<&'p Pattern>,
    ) {
        let Pattern::Apply(op, args) = pattern else { return found.push(pattern) };
        let binders = &self.syntax.signature.op(*op).binders;
        let is_bound =
            |index: usize| binders.iter().any(|own| args[own.arg] == *binder && own.covers(index));
        let outside: Vec<usize> = (0..args.len()).filter(|&index| !is_bound(index)).collect();
        if outside.iter().any(|&index| binders.iter().any(|other| other.covers(index))) {
            return found.push(pattern);
        }
        outside.into_iter().for_each(|index| self.outside_scope(&args[index], binder, found));
    }
}
