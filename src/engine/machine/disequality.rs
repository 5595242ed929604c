//! `a ≠ b`, where `b` may be a shape with wildcards.

use super::constraint::Constraint;
use super::heap::Machine;
use super::value::{Kind, Value};
use crate::term::recurse;

enum Comparison {
    Same,
    Different,
    /// Binding either of these may settle it.
    Waits(Value, Value),
}

pub(super) fn differ(machine: &mut Machine, left: Value, right: Value) -> bool {
    match compare(machine, left, right) {
        Comparison::Different => true,
        Comparison::Same => {
            machine.names_clashed = true;
            false
        }
        Comparison::Waits(a, b) => machine.suspend(Constraint::Differ(left, right), &[a, b]),
    }
}

fn compare(machine: &mut Machine, left: Value, right: Value) -> Comparison {
    let (left, right) = (machine.settled(left), machine.settled(right));
    match (left.kind(), right.kind()) {
        _ if left == right => return Comparison::Same,
        (Kind::Wildcard, _) | (_, Kind::Wildcard) => return Comparison::Same,
        (Kind::Ground(a), Kind::Ground(b)) if machine.store.alpha_equal(a, b) => {
            return Comparison::Same;
        }
        (Kind::Ground(_), Kind::Ground(_)) => return Comparison::Different,
        (Kind::Variable(_), _) => return Comparison::Waits(left, right),
        (_, Kind::Variable(_)) => return Comparison::Waits(right, left),
        _ => {}
    }
    let Some(op) = machine.op_of(left).filter(|&op| machine.op_of(right) == Some(op)) else {
        return Comparison::Different;
    };
    let mut verdict = Comparison::Same;
    for index in 0..machine.arity_of(left) {
        if !machine.meter.spend() {
            return Comparison::Same;
        }
        let (a, b) = (machine.arg_of(left, index), machine.arg_of(right, index));
        match recurse(|| compare(machine, a, b)) {
            Comparison::Same => {}
            Comparison::Different if machine.sorts.op(op).binders.is_empty() => {
                return Comparison::Different;
            }
            // The difference may be one of bound names only, which finished terms will tell.
            Comparison::Different => {
                let unknown = machine.find_unknown(left, |_| true);
                let unknown = unknown.or_else(|| machine.find_unknown(right, |_| true));
                return unknown
                    .map_or(Comparison::Different, |it| Comparison::Waits(it, Value::NONE));
            }
            waits => verdict = waits,
        }
    }
    verdict
}
