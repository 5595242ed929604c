//! Which relations are functional: their inputs leave them one answer at most.

use super::modes::{Dataflow, Mask, variables_in};
use crate::logic::condition::Condition;
use crate::logic::rule::Inference;

pub(crate) struct Relation<'a> {
    pub inputs: Mask,
    /// No two of its rules apply to the same inputs.
    pub is_exclusive: bool,
    /// Each rule, with the relation that each of its premises mentions, if any.
    pub rules: Vec<(Inference<'a>, Vec<Option<usize>>)>,
}

/// A greatest fixed point: every exclusive relation is functional until one of its rules is found
/// to leave a variable open.
pub(crate) fn functional(relations: &[Relation]) -> Vec<bool> {
    let mut is_functional: Vec<bool> = relations.iter().map(|it| it.is_exclusive).collect();
    loop {
        let is_wrong = |&index: &usize| {
            is_functional[index] && !is_determined(relations, &is_functional, &relations[index])
        };
        let wrong: Vec<usize> = (0..relations.len()).filter(is_wrong).collect();
        if wrong.is_empty() {
            return is_functional;
        }
        wrong.into_iter().for_each(|index| is_functional[index] = false);
    }
}

/// Whether a relation's inputs fix all the variables of each of its rules.
fn is_determined(relations: &[Relation], is_functional: &[bool], own: &Relation) -> bool {
    own.rules.iter().all(|(rule, callees)| {
        let mut flow = Dataflow::new(rule.variables.len());
        flow.learn(variables_in(&rule.conclusion.args, own.inputs));
        for (condition, callee) in rule.premises.iter().zip(callees) {
            match (condition, *callee) {
                (Condition::Holds(atom), Some(callee)) if is_functional[callee] => {
                    flow.add_flow(&atom.args, relations[callee].inputs);
                }
                (Condition::Builtin(builtin, operands), _) => flow.add_builtin(*builtin, operands),
                _ => {}
            }
        }
        (0..rule.variables.len()).all(|variable| flow.is_known(variable))
    })
}
