//! Whether two rules can apply to the same inputs. If not, a match of one leaves no choice behind.

use crate::theory::{Alternative, Builtin, Condition, Pattern, Theory};

/// A pattern of the first alternative or, with `true`, of the second.
type Side<'a> = (&'a Pattern, bool);

struct Unifier<'a> {
    theory: &'a Theory,
    bound: Vec<((usize, bool), Side<'a>)>,
    /// Cyclic bindings would otherwise be followed for ever.
    steps_left: u32,
}

impl<'a> Unifier<'a> {
    fn resolve(&self, mut side: Side<'a>) -> Side<'a> {
        let lookup = |(pattern, second): Side| {
            let key = (pattern.variable()?, second);
            self.bound.iter().find(|binding| binding.0 == key).map(|binding| binding.1)
        };
        while let Some(next) = lookup(side) {
            side = next;
        }
        side
    }

    /// False only if no terms could make the two equal.
    fn unify(&mut self, left: Side<'a>, right: Side<'a>) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        self.steps_left = self.steps_left.saturating_sub(1);
        if left == right || self.steps_left == 0 {
            return true;
        }
        match (left.0, right.0) {
            (Pattern::Variable(index), _) => self.bound.push(((*index as usize, left.1), right)),
            (_, Pattern::Variable(index)) => self.bound.push(((*index as usize, right.1), left)),
            // Under a binder, equal terms need not have equal parts.
            (Pattern::Apply(op, lefts), Pattern::Apply(other, rights)) if op == other => {
                let mut pairs = lefts.iter().zip(rights);
                return !self.theory.signature.op(*op).binders.is_empty()
                    || pairs.all(|(a, b)| self.unify((a, left.1), (b, right.1)));
            }
            (a, b) => return a == b,
        }
        true
    }

    fn breaks(&self, alternative: &'a Alternative, second: bool) -> bool {
        alternative.premises.iter().any(|(condition, _)| match condition {
            Condition::Builtin(Builtin::Differ, operands) => {
                self.resolve((&operands[0], second)) == self.resolve((&operands[1], second))
            }
            _ => false,
        })
    }
}

pub(super) fn can_overlap(
    theory: &Theory,
    outputs: &[bool],
    first: &Alternative,
    second: &Alternative,
) -> bool {
    let mut unifier = Unifier { theory, bound: vec![], steps_left: 200 };
    let args = first.conclusion.args.iter().zip(&second.conclusion.args).zip(outputs);
    args.filter(|(_, is_output)| !**is_output)
        .all(|((a, b), _)| unifier.unify((a, false), (b, true)))
        && !unifier.breaks(first, false)
        && !unifier.breaks(second, true)
}
