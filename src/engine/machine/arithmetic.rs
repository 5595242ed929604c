//! Comparisons and computations on integers and strings.

use super::constraint::Constraint;
use super::heap::Machine;
use super::unify::unify;
use super::value::Value;
use crate::engine::budget::Cutoff;
use crate::logic::{Builtin, Primitive};
use crate::term::{SortId, Store, Term, View};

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

/// The value of a primitive on terms, if it has one that fits.
pub(crate) fn evaluate(
    store: &mut Store,
    primitive: Primitive,
    args: &[Term],
    sort: SortId,
) -> Option<Term> {
    match compute(primitive, store.view(*args.first()?), store.view(*args.last()?))? {
        Computed::Integer(value) => Some(store.integer(sort, value.try_into().ok()?)),
        Computed::String(text) => Some(store.string(sort, &text)),
    }
}

/// A sum or a difference also runs backwards, from its result and one operand.
pub(super) fn arithmetic(machine: &mut Machine, builtin: Builtin, operands: [Value; 3]) -> bool {
    use Primitive::{Add, Subtract};
    let [a, b, c] = operands.map(|operand| machine.resolve(operand));
    match (builtin, a.term(), b.term(), c.term()) {
        (Builtin::Compute(primitive), _, Some(b), Some(c)) => yields(machine, a, primitive, b, c),
        (Builtin::Compute(Add), Some(a), Some(b), None) => yields(machine, c, Subtract, a, b),
        (Builtin::Compute(Add), Some(a), None, Some(c)) => yields(machine, b, Subtract, a, c),
        (Builtin::Compute(Subtract), Some(a), Some(b), None) => yields(machine, c, Subtract, b, a),
        (Builtin::Compute(Subtract), Some(a), None, Some(c)) => yields(machine, b, Add, a, c),
        (Builtin::Less | Builtin::AtMost, Some(a), Some(b), _) => {
            let order = match (machine.store.view(a), machine.store.view(b)) {
                (View::Integer(a), View::Integer(b)) => a.cmp(&b),
                (View::String(a), View::String(b)) => a.cmp(b),
                _ => return false,
            };
            if builtin == Builtin::Less { order.is_lt() } else { order.is_le() }
        }
        _ => {
            let mut awaited = [b, c, a];
            awaited.sort_by_key(|operand| !operand.is_unknown());
            machine.suspend(Constraint::Arithmetic(builtin, [a, b, c]), &awaited)
        }
    }
}

fn yields(machine: &mut Machine, result: Value, primitive: Primitive, a: Term, b: Term) -> bool {
    let sort = machine.sort_of(result);
    let term = match compute(primitive, machine.store.view(a), machine.store.view(b)) {
        None => return false,
        Some(Computed::Integer(value)) => {
            value.try_into().ok().map(|value| machine.store.integer(sort, value))
        }
        Some(Computed::String(text)) => {
            machine.meter.charge(text.len(), 64);
            (text.len() <= LONGEST_STRING).then(|| machine.store.string(sort, &text))
        }
    };
    if term.is_none() && result.is_unknown() {
        machine.meter.cut_off(Cutoff::Overflow);
    }
    term.is_some_and(|term| unify(machine, result, term.into()))
}
