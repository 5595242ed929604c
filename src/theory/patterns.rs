//! Renaming, substitution and unification of the patterns of rules.

use super::rule::{Atom, Condition, Pattern, Variable};
use crate::logic;
use crate::logic::analysis::overlap::have_one_form;
use crate::term::Signature;
use rustc_hash::FxHashMap;

/// A pattern with each variable replaced for which `replace` gives one.
pub(super) fn substituted(
    pattern: &Pattern,
    replace: &mut impl FnMut(usize) -> Option<Pattern>,
) -> Pattern {
    match pattern {
        Pattern::Apply(op, args) => {
            Pattern::Apply(*op, args.iter().map(|it| substituted(it, replace)).collect())
        }
        _ => pattern.variable().and_then(replace).unwrap_or_else(|| pattern.clone()),
    }
}

pub(super) fn variable(index: usize) -> Pattern {
    Pattern::Variable(index as u32)
}

pub(super) fn shifted(pattern: &Pattern, offset: usize) -> Pattern {
    substituted(pattern, &mut |index| Some(variable(index + offset)))
}

pub(super) fn map_condition(
    condition: &Condition,
    map: &mut impl FnMut(&Pattern) -> Pattern,
) -> Condition {
    match condition {
        Condition::Holds(Atom { op, args }) => {
            Condition::Holds(Atom { op: *op, args: args.iter().map(map).collect() })
        }
        Condition::Builtin(builtin, args) => {
            Condition::Builtin(*builtin, args.iter().map(map).collect())
        }
        Condition::Not(inner) => {
            Condition::Not(inner.iter().map(|it| map_condition(it, map)).collect())
        }
    }
}

/// Drops the variables that a rule does not mention, since a step must give a value for each.
pub(super) fn drop_unused(rule: &mut logic::Rule) {
    let mut is_used = vec![false; rule.variables.len()];
    let premises = rule.premises.iter().flat_map(|premise| premise.condition.variables());
    premises
        .chain(rule.conclusion.args.iter().flat_map(Pattern::variables))
        .for_each(|it| is_used[it] = true);
    let mut renumber = |pattern: &Pattern| {
        substituted(pattern, &mut |index| {
            Some(variable(is_used[..index].iter().filter(|&&it| it).count()))
        })
    };
    rule.premises
        .iter_mut()
        .for_each(|it| it.condition = map_condition(&it.condition, &mut renumber));
    rule.conclusion.args.iter_mut().for_each(|arg| *arg = renumber(arg));
    let kept = std::mem::take(&mut rule.variables).into_iter().zip(&is_used).filter(|it| *it.1);
    let rename = |(index, (own, _)): (usize, (Variable, _))| match own.is_anonymous() {
        true => Variable { name: format!("_{index}"), ..own },
        false => own,
    };
    rule.variables = kept.enumerate().map(rename).collect();
}

/// What must hold of variables for some patterns to stand for equal terms.
#[derive(Default)]
pub(super) struct Unifier {
    values: FxHashMap<usize, Pattern>,
    /// Terms with binders were met, whose parts may differ though they are equal.
    pub is_partial: bool,
}

impl Unifier {
    pub fn resolved(&self, pattern: &Pattern) -> Pattern {
        substituted(pattern, &mut |index| self.values.get(&index).map(|value| self.resolved(value)))
    }

    /// Unifies two patterns. Says yes only if no terms that they stand for are equal.
    pub fn clashes(&mut self, signature: &Signature, left: &Pattern, right: &Pattern) -> bool {
        let (left, right) = (self.resolved(left), self.resolved(right));
        match (&left, &right) {
            _ if left == right => false,
            (Pattern::Variable(index), other) | (other, Pattern::Variable(index)) => {
                other.variables().any(|it| it == *index as usize)
                    || self.values.insert(*index as usize, other.clone()).is_some()
            }
            (Pattern::Apply(op, lefts), Pattern::Apply(other, rights)) if op == other => {
                let binders = &signature.op(*op).binders;
                self.is_partial |= !binders.is_empty();
                (0..lefts.len()).any(|at| match binders.iter().any(|binder| binder.covers(at)) {
                    true => !have_one_form(&lefts[at], &rights[at]),
                    false => self.clashes(signature, &lefts[at], &rights[at]),
                })
            }
            _ => true,
        }
    }
}

pub(super) fn all_overlap(lefts: &[Pattern], rights: &[Pattern]) -> bool {
    lefts.iter().zip(rights).all(|(left, right)| have_one_form(left, right))
}

/// Whether every term that a pattern stands for has a shape.
pub(super) fn has_shape(pattern: &Pattern, shape: &Pattern) -> bool {
    match (pattern, shape) {
        (_, Pattern::Any) => true,
        (Pattern::Apply(op, args), Pattern::Apply(other, shapes)) => {
            op == other && args.iter().zip(shapes).all(|(arg, shape)| has_shape(arg, shape))
        }
        _ => pattern == shape,
    }
}
