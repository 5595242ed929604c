//! Lowers a parsed line to plain conditions: each call, substitution and subsort becomes a premise.

use super::draft::Draft;
use super::indices::Resolved;
use super::rule::{Atom, Builtin, Condition, JudgmentKind, Pattern};
use super::scope::Scope;
use super::syntax::Sugar;
use super::{collections, each, unordered};
use crate::term::{OpId, Term, View};

fn args(draft: &mut Draft, term: Term, scope: &mut Scope) -> Vec<Pattern> {
    draft.store.args(term).to_vec().into_iter().map(|arg| pattern(draft, arg, scope)).collect()
}

/// The arguments of a call, or of a judgment that has no outputs.
pub(super) fn inputs(draft: &mut Draft, term: Term, scope: &mut Scope) -> Vec<Pattern> {
    scope.matching(false, |scope| args(draft, term, scope))
}

pub(super) fn pattern(draft: &mut Draft, term: Term, scope: &mut Scope) -> Pattern {
    let sort = draft.store.sort(term);
    match draft.store.view(term) {
        View::Integer(value) => Pattern::Integer(draft.syntax.computed_sort(sort), value),
        View::String(value) => Pattern::String(draft.syntax.computed_sort(sort), value.to_owned()),
        View::Meta(_) | View::Name(_) => {
            let variable = variable(draft, term, scope);
            unordered::occurrence(draft, term, variable, scope)
        }
        View::Apply(op, _) => match draft.sugar(term) {
            None => {
                let args = args(draft, term, scope);
                refine(draft, op, &args, scope);
                unordered::application(draft, op, args, scope)
            }
            Some(Sugar::Wrapper) => pattern(draft, draft.store.arg(term, 0), scope),
            Some(Sugar::Spread(extend)) => each::spread(draft, term, extend, scope),
            Some(Sugar::Columns) => {
                let args = args(draft, term, scope);
                each::columns(draft, term, args, scope)
            }
            Some(_) => call(draft, term, None, scope),
        },
    }
}

pub(super) fn variable(draft: &Draft, meta: Term, scope: &mut Scope) -> Pattern {
    let (name, sort) = (draft.spelling(meta), draft.store.sort(meta));
    let pattern = match scope.names.get(name) {
        Some(known) => known.clone(),
        None if name.starts_with('_') => scope.anonymous(sort),
        None => scope.add(name.to_owned(), sort),
    };
    if !name.starts_with('_') {
        scope.names.insert(name.to_owned(), pattern.clone());
    }
    if let Some(subsort) = subsort_of(draft, meta) {
        scope.impose(subsort, &pattern);
    }
    pattern
}

pub(super) fn subsort_of(draft: &Draft, meta: Term) -> Option<OpId> {
    let stem = draft.syntax.stem(draft.spelling(meta));
    stem.filter(|stem| stem.sort == draft.store.sort(meta))?.subsort
}

fn refine(draft: &Draft, op: OpId, args: &[Pattern], scope: &mut Scope) {
    for &(index, subsort) in draft.syntax.refinements.get(&op).into_iter().flatten() {
        scope.impose(subsort, &args[index]);
    }
}

/// Adds the condition that a call, substitution or computation has a result: this one, or any.
fn call(draft: &mut Draft, term: Term, result: Option<Term>, scope: &mut Scope) -> Pattern {
    let (sugar, mut operands) = match (draft.sugar(term), draft.store.args(term)) {
        (Some(Sugar::Substitution), &[body, replacement]) => {
            let body = scope.matching(false, |scope| pattern(draft, body, scope));
            (draft.sugar(replacement), [vec![body], inputs(draft, replacement, scope)].concat())
        }
        (sugar @ Some(Sugar::Call(op)), _) if splits(draft, op) => {
            (sugar, args(draft, term, scope))
        }
        (sugar, _) => (sugar, inputs(draft, term, scope)),
    };
    let result = match result {
        Some(result) => side(draft, result, scope),
        None => scope.anonymous(draft.syntax.computed_sort(draft.store.sort(term))),
    };
    let builtin = match sugar {
        Some(Sugar::Replacement(replace)) => Builtin::Substitute(replace),
        Some(Sugar::Primitive(primitive)) => Builtin::Compute(primitive),
        Some(Sugar::Call(op)) => {
            scope.holds(op, operands.iter().chain([&result]));
            return result;
        }
        Some(Sugar::Collection(operation)) => {
            operands.push(result.clone());
            collections::lower(draft, operation, term, operands, scope);
            return result;
        }
        _ => unreachable!("only calls, substitutions and computations stand for terms"),
    };
    operands.insert(0, result.clone());
    scope.conditions.push(Condition::Builtin(builtin, operands));
    result
}

/// Whether a call can also take its result apart, as a join or a context can.
fn splits(draft: &Draft, op: OpId) -> bool {
    matches!(draft.syntax.judgments[&op].kind, JudgmentKind::Plug | JudgmentKind::Append)
}

fn is_call(draft: &Draft, term: Term) -> bool {
    use Sugar::{Call, Collection, Primitive, Substitution};
    matches!(draft.sugar(term), Some(Call(_) | Substitution | Primitive(_) | Collection(_)))
}

pub(super) fn is_known(draft: &Draft, term: Term, scope: &Scope) -> bool {
    draft.metavariables(term).iter().all(|meta| scope.known.contains(meta))
}

/// One side of an `=`, which takes the other apart if it has a new metavariable.
pub(super) fn side(draft: &mut Draft, term: Term, scope: &mut Scope) -> Pattern {
    scope.matching(!is_known(draft, term, scope), |scope| pattern(draft, term, scope))
}

pub(super) fn has_wildcard(draft: &Draft, term: Term) -> bool {
    draft.metavariables(term).into_iter().any(|meta| draft.is_wildcard(meta))
}

/// Whether the kernel can compare a term with this shape: its wildcards range over whole sorts,
/// under constructors alone, and under a binder there is nothing but wildcards.
fn is_plain_shape(draft: &Draft, term: Term) -> bool {
    let Some(op) = draft.store.op(term) else {
        return !draft.is_wildcard(term) || subsort_of(draft, term).is_none();
    };
    let args = draft.store.args(term);
    let binders = &draft.syntax.signature.op(op).binders;
    let is_covered = |index: usize| binders.iter().any(|binder| binder.covers(index));
    !has_wildcard(draft, term)
        || draft.sugar(term).is_none()
            && args.iter().all(|&arg| is_plain_shape(draft, arg))
            && (0..args.len()).all(|index| !is_covered(index) || draft.is_wildcard(args[index]))
}

fn shape(draft: &mut Draft, term: Term, scope: &mut Scope) -> Pattern {
    match draft.store.op(term) {
        _ if !has_wildcard(draft, term) => pattern(draft, term, scope),
        Some(op) => {
            let args = draft.store.args(term).to_vec().into_iter();
            Pattern::Apply(op, args.map(|arg| shape(draft, arg, scope)).collect())
        }
        None => Pattern::Any,
    }
}

/// The arguments of a judgment. A conclusion takes its inputs apart, and a premise its outputs.
fn moded_args(draft: &mut Draft, term: Term, is_premise: bool, scope: &mut Scope) -> Vec<Pattern> {
    let outputs = draft.store.op(term).map(|op| draft.syntax.judgments[&op].outputs.clone());
    let args = draft.store.args(term).to_vec().into_iter().zip(outputs.unwrap_or_default());
    let lower = |(arg, is_output): (Term, bool)| {
        scope.matching(is_output == is_premise, |scope| pattern(draft, arg, scope))
    };
    args.map(lower).collect()
}

/// A judgment that a rule concludes.
pub(super) fn conclusion(draft: &mut Draft, op: OpId, line: &Resolved, scope: &mut Scope) -> Atom {
    scope.place = line.line.place.clone();
    let args = moded_args(draft, line.term, false, scope);
    refine(draft, op, &args, scope);
    each::links(draft, &line.links, scope);
    Atom { op, args }
}

/// Adds what a premise, or a line of a property, lowers to. Its own condition comes last.
pub(super) fn premise(draft: &mut Draft, line: &Resolved, scope: &mut Scope) {
    scope.place = line.line.place.clone();
    each::links(draft, &line.links, scope);
    if line.each.is_empty() {
        condition(draft, line.term, scope);
    } else {
        each::premise(draft, line, scope);
    }
    if draft.sugar(line.term) != Some(Sugar::Not) {
        scope.known.extend(line.metavariables(draft));
    }
}

/// Adds that what `lower` adds does not hold. What is first named there means nothing outside it.
fn deny(scope: &mut Scope, lower: impl FnOnce(&mut Scope)) {
    let mut inner = Scope { conditions: vec![], ..scope.clone() };
    lower(&mut inner);
    scope.variables = inner.variables;
    scope.conditions.push(Condition::Not(inner.conditions));
}

fn equal(draft: &mut Draft, left: Term, right: Term, scope: &mut Scope) {
    if unordered::compares(draft, left, right, scope) {
        return;
    }
    if is_call(draft, left) || is_call(draft, right) {
        let (term, other) = if is_call(draft, right) { (right, left) } else { (left, right) };
        let is_matching = !is_known(draft, term, scope);
        scope.matching(is_matching, |scope| call(draft, term, Some(other), scope));
    } else {
        let sides = [left, right].map(|term| side(draft, term, scope));
        scope.builtin(Builtin::Equal, &sides[0], &sides[1]);
    }
}

fn differ(draft: &mut Draft, left: Term, right: Term, scope: &mut Scope) {
    let (term, other) = if has_wildcard(draft, left) { (right, left) } else { (left, right) };
    if is_plain_shape(draft, other) && !unordered::ignores_order(draft, left, right) {
        let sides = [pattern(draft, term, scope), shape(draft, other, scope)];
        return scope.builtin(Builtin::Differ, &sides[0], &sides[1]);
    }
    let mut named = [draft.metavariables(term), draft.metavariables(other)].concat();
    named.retain(|&meta| !draft.is_wildcard(meta));
    named.iter().for_each(|&meta| drop(variable(draft, meta, scope)));
    scope.known.extend(named);
    deny(scope, |scope| equal(draft, term, other, scope));
}

/// Adds what a line lowers to. The line's own condition comes last.
pub(super) fn condition(draft: &mut Draft, term: Term, scope: &mut Scope) {
    let Some(op) = draft.store.op(term) else { return };
    match (draft.sugar(term), draft.store.args(term)) {
        (Some(Sugar::Builtin(Builtin::Equal)), &[left, right]) => equal(draft, left, right, scope),
        (Some(Sugar::Builtin(Builtin::Differ)), &[left, right]) => {
            differ(draft, left, right, scope)
        }
        (Some(sugar @ (Sugar::Builtin(builtin) | Sugar::Converse(builtin))), _) => {
            let mut operands = inputs(draft, term, scope);
            if sugar == Sugar::Converse(builtin) {
                operands.reverse();
            }
            scope.conditions.push(Condition::Builtin(builtin, operands));
        }
        (Some(Sugar::Collection(operation)), _) => {
            collections::condition(draft, operation, term, scope)
        }
        (Some(Sugar::Not), &[inner]) => deny(scope, |scope| condition(draft, inner, scope)),
        (Some(_), _) => {
            let error = crate::source::Diagnostic::at(&scope.place, "dots cannot stand here");
            draft.errors.push(error);
        }
        (None, _) => {
            let args = moded_args(draft, term, true, scope);
            scope.holds(op, &args);
        }
    }
}
