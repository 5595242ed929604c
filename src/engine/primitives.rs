//! Comparisons and computations on integers and strings.

use super::constraints::Constraint;
use super::heap::Value;
use super::{Cutoff, Engine};
use crate::term::{Term, View};
use crate::theory::{Builtin, Primitive};

const LONGEST_STRING: usize = 1 << 22;

enum Computed {
    Integer(i128),
    String(String),
}

fn floor_divide(dividend: i128, divisor: i128) -> Option<i128> {
    (dividend * divisor.signum()).checked_div_euclid(divisor.abs())
}

/// `None` where the primitive is undefined. One of a single argument is given it twice.
fn compute(primitive: Primitive, first: View, second: View) -> Option<Computed> {
    use {Computed::*, Primitive::*};
    Some(match (first, second) {
        (View::Integer(a), View::Integer(b)) => {
            let (a, b) = (i128::from(a), i128::from(b));
            match primitive {
                Add => Integer(a + b),
                Subtract => Integer(a - b),
                Multiply => Integer(a * b),
                Divide => Integer(floor_divide(a, b)?),
                Modulo => Integer(a - floor_divide(a, b)? * b),
                Decimal => String(a.to_string()),
                Character => String(char::from_u32(a.try_into().ok()?)?.into()),
                _ => return None,
            }
        }
        (View::String(text), View::Integer(index)) => {
            Integer(u32::from(text.chars().nth(index.try_into().ok()?)?).into())
        }
        (View::String(text), _) if primitive == Length => Integer(text.chars().count() as i128),
        (View::String(front), View::String(back)) => String([front, back].concat()),
        _ => return None,
    })
}

impl Engine<'_> {
    pub(super) fn primitive(&mut self, builtin: Builtin, operands: [Value; 3]) -> bool {
        let [a, b, c] = operands.map(|operand| self.resolve(operand));
        match (builtin, a.term(), b.term(), c.term()) {
            (Builtin::Compute(primitive), _, Some(b), Some(c)) => self.yields(a, primitive, b, c),
            (Builtin::Compute(Primitive::Add), Some(sum), Some(b), None) => {
                self.yields(c, Primitive::Subtract, sum, b)
            }
            (Builtin::Compute(Primitive::Add), Some(sum), None, Some(c)) => {
                self.yields(b, Primitive::Subtract, sum, c)
            }
            (Builtin::Compute(Primitive::Subtract), Some(difference), Some(b), None) => {
                self.yields(c, Primitive::Subtract, b, difference)
            }
            (Builtin::Compute(Primitive::Subtract), Some(difference), None, Some(c)) => {
                self.yields(b, Primitive::Add, difference, c)
            }
            (Builtin::Less | Builtin::AtMost, Some(a), Some(b), _) => {
                let order = match (self.store.view(a), self.store.view(b)) {
                    (View::Integer(a), View::Integer(b)) => a.cmp(&b),
                    (View::String(a), View::String(b)) => a.cmp(b),
                    _ => return false,
                };
                if builtin == Builtin::Less { order.is_lt() } else { order.is_le() }
            }
            _ => {
                let mut awaited = [b, c, a];
                awaited.sort_by_key(|operand| operand.unknown().is_none());
                self.suspend(Constraint::Primitive(builtin, [a, b, c]), &awaited)
            }
        }
    }

    fn yields(&mut self, result: Value, primitive: Primitive, first: Term, second: Term) -> bool {
        let sort = self.sort_of(result);
        let term = match compute(primitive, self.store.view(first), self.store.view(second)) {
            None => return false,
            Some(Computed::Integer(value)) => {
                value.try_into().ok().map(|value| self.store.integer(sort, value))
            }
            Some(Computed::String(text)) => {
                self.charge(text.len() as u64, 64);
                (text.len() <= LONGEST_STRING).then(|| self.store.string(sort, &text))
            }
        };
        if term.is_none() && result.unknown().is_some() {
            self.cut_off(Cutoff::Overflow);
        }
        term.is_some_and(|term| self.unify(result, term.into()))
    }
}
