//! Whether patterns can stand for the same term, by first-order unification. "No" is always right;
//! "yes" may be a failure to tell.

use super::modes::{Mask, members};
use crate::logic::condition::{Builtin, Condition};
use crate::logic::pattern::Pattern;
use crate::logic::rule::Inference;
use crate::term::Signature;

/// There is no occurs check, so this is what stops a walk round a cyclic binding.
const MOST_STEPS: u32 = 200;

/// A pattern of the first rule or, with `true`, of the second. Their variables are distinct.
type Side<'a> = (&'a Pattern, bool);

struct Unifier<'a> {
    signature: &'a Signature,
    bound: Vec<((usize, bool), Side<'a>)>,
    steps_left: u32,
}

impl<'a> Unifier<'a> {
    fn new(signature: &'a Signature) -> Self {
        Unifier { signature, bound: vec![], steps_left: MOST_STEPS }
    }

    fn resolve(&self, mut side: Side<'a>) -> Side<'a> {
        let lookup = |(pattern, is_second): Side| {
            let key = (pattern.variable()?, is_second);
            self.bound.iter().find(|binding| binding.0 == key).map(|binding| binding.1)
        };
        while let Some(next) = lookup(side) {
            side = next;
        }
        side
    }

    fn unify(&mut self, left: Side<'a>, right: Side<'a>) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        self.steps_left = self.steps_left.saturating_sub(1);
        if left == right || self.steps_left == 0 {
            return true;
        }
        match (left.0, right.0) {
            (Pattern::Any, _) | (_, Pattern::Any) => {}
            (Pattern::Variable(index), _) => self.bound.push(((*index as usize, left.1), right)),
            (_, Pattern::Variable(index)) => self.bound.push(((*index as usize, right.1), left)),
            // Under a binder, equal terms need not have equal parts: only their forms must agree.
            (Pattern::Apply(op, _), _) if !self.signature.op(*op).binders.is_empty() => {
                return have_one_form(left.0, right.0);
            }
            (Pattern::Apply(op, lefts), Pattern::Apply(other, rights)) if op == other => {
                return lefts
                    .iter()
                    .zip(rights)
                    .all(|(a, b)| self.unify((a, left.1), (b, right.1)));
            }
            (a, b) => return a == b,
        }
        true
    }

    /// Whether the bindings so far make the two sides of one of a rule's `≠` the same.
    fn contradicts(&self, rule: &Inference<'a>, is_second: bool) -> bool {
        rule.premises.iter().any(|condition| match condition {
            Condition::Builtin(Builtin::Differ, sides) => {
                self.resolve((&sides[0], is_second)) == self.resolve((&sides[1], is_second))
            }
            _ => false,
        })
    }
}

/// Whether one term could match both patterns, if no variable were repeated.
pub(crate) fn have_one_form(left: &Pattern, right: &Pattern) -> bool {
    match (left, right) {
        (Pattern::Variable(_) | Pattern::Any, _) | (_, Pattern::Variable(_) | Pattern::Any) => true,
        (Pattern::Apply(op, lefts), Pattern::Apply(other, rights)) => {
            op == other && lefts.iter().zip(rights).all(|(a, b)| have_one_form(a, b))
        }
        _ => left == right,
    }
}

/// Whether two rules for one judgment can apply to the same values of these arguments.
pub(crate) fn can_overlap(
    signature: &Signature,
    args: Mask,
    first: &Inference,
    second: &Inference,
) -> bool {
    let mut unifier = Unifier::new(signature);
    let (lefts, rights) = (&first.conclusion.args, &second.conclusion.args);
    members(args, lefts.len()).all(|at| unifier.unify((&lefts[at], false), (&rights[at], true)))
        && !unifier.contradicts(first, false)
        && !unifier.contradicts(second, true)
}
