//! Conditions that are to be refuted together.

use crate::term::{Signature, SortId};
use crate::theory::draft::Draft;
use crate::theory::patterns::{map_condition, substituted, variable};
use crate::theory::rule::{Builtin, Condition, JudgmentKind, Pattern};

/// Given the `known` variables, no values of the others satisfy all the conditions.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub conditions: Vec<Condition>,
    pub sorts: Vec<SortId>,
    pub known: Vec<usize>,
}

impl Goal {
    pub fn is_known(&self, pattern: &Pattern) -> bool {
        pattern.variables().all(|it| self.known.contains(&it))
    }

    pub fn unknowns(&self, condition: &Condition) -> Vec<usize> {
        condition.variables().filter(|it| !self.known.contains(it)).collect()
    }

    pub fn add(&mut self, sort: SortId) -> Pattern {
        self.sorts.push(sort);
        variable(self.sorts.len() - 1)
    }

    /// Solves the equations that need no value. Says no if one can never hold.
    pub fn simplify(&mut self, signature: &Signature) -> bool {
        let mut at = 0;
        while let Some(condition) = self.conditions.get(at).cloned() {
            at += 1;
            let Condition::Builtin(Builtin::Equal, sides) = condition else { continue };
            let solves = |[own, other]: [&Pattern; 2]| {
                let index = own.variable().filter(|it| !self.known.contains(it))?;
                other.variables().all(|it| it != index).then(|| (index, other.clone()))
            };
            let solution =
                solves([&sides[1], &sides[0]]).or_else(|| solves([&sides[0], &sides[1]]));
            let parts = match (&sides[0], &sides[1]) {
                (left, right) if left == right || solution.is_some() => vec![],
                (Pattern::Variable(_), _) | (_, Pattern::Variable(_)) => continue,
                (Pattern::Apply(op, lefts), Pattern::Apply(other, rights)) if op == other => {
                    if !signature.op(*op).binders.is_empty() {
                        continue;
                    }
                    lefts.iter().zip(rights).map(|(left, right)| equal(left, right)).collect()
                }
                _ => return false,
            };
            self.conditions.splice(at - 1..at, parts);
            if let Some((index, value)) = solution {
                let mut solve = |it: &Pattern| {
                    substituted(it, &mut |own| (own == index).then(|| value.clone()))
                };
                self.conditions.iter_mut().for_each(|it| *it = map_condition(it, &mut solve));
            }
            at = 0;
        }
        true
    }

    /// The same goal with its variables numbered in order, the known ones first, and the values of those.
    /// A known argument of a judgment becomes one variable, so that recursion gives the same goal again.
    pub fn canonical(mut self, signature: &Signature) -> (Goal, Vec<Pattern>) {
        let mut abstracted = Vec::new();
        for mut condition in std::mem::take(&mut self.conditions) {
            if let Condition::Holds(atom) = &mut condition {
                for (arg, &sort) in atom.args.iter_mut().zip(&signature.op(atom.op).args) {
                    if arg.variable().is_none() && self.is_known(arg) {
                        self.known.push(self.sorts.len());
                        abstracted.push((self.sorts.len(), std::mem::replace(arg, self.add(sort))));
                    }
                }
            }
            self.conditions.push(condition);
        }
        let used: indexmap::IndexSet<usize> =
            self.conditions.iter().flat_map(Condition::variables).collect();
        let (known, unknown): (Vec<usize>, Vec<usize>) =
            used.iter().partition(|it| self.known.contains(it));
        let order = [&known[..], &unknown].concat();
        let mut renumber = |it: &Pattern| {
            substituted(it, &mut |own| order.iter().position(|&it| it == own).map(variable))
        };
        let goal = Goal {
            conditions: self.conditions.iter().map(|it| map_condition(it, &mut renumber)).collect(),
            sorts: order.iter().map(|&index| self.sorts[index]).collect(),
            known: (0..known.len()).collect(),
        };
        let value = |index: usize| {
            abstracted.iter().find(|it| it.0 == index).map_or(variable(index), |it| it.1.clone())
        };
        (goal, known.into_iter().map(value).collect())
    }

    /// The condition to decide next: a test or a match, then a computation, then a judgment.
    /// `is_test` marks the judgments that compute nothing.
    pub fn next(&self, draft: &Draft, is_test: &dyn Fn(&Condition) -> bool) -> Option<usize> {
        let all_known = |patterns: &[Pattern]| patterns.iter().all(|it| self.is_known(it));
        let rank = |condition: &Condition| match condition {
            Condition::Builtin(Builtin::Equal, sides) => {
                sides.iter().any(|it| self.is_known(it)).then_some(0)
            }
            Condition::Builtin(Builtin::Compute(_) | Builtin::Substitute(_), operands) => {
                all_known(&operands[1..]).then_some(1)
            }
            Condition::Builtin(_, operands) => all_known(operands).then_some(0),
            Condition::Holds(atom) if !is_test(condition) => {
                let judgment = &draft.syntax.judgments[&atom.op];
                let knows = |mode: bool| {
                    atom.args
                        .iter()
                        .zip(&judgment.outputs)
                        .all(|(arg, &it)| it != mode || self.is_known(arg))
                };
                let splits = matches!(judgment.kind, JudgmentKind::Append | JudgmentKind::Plug);
                if knows(false) || splits && knows(true) {
                    Some(2)
                } else {
                    atom.args.iter().any(|arg| self.is_known(arg)).then_some(3)
                }
            }
            _ => self.unknowns(condition).is_empty().then_some(2),
        };
        let ranks = self.conditions.iter().enumerate().filter_map(|(at, it)| Some((rank(it)?, at)));
        ranks.min().map(|(_, at)| at)
    }
}

pub(super) fn equal(left: &Pattern, right: &Pattern) -> Condition {
    Condition::Builtin(Builtin::Equal, vec![left.clone(), right.clone()])
}
