//! Hands each side condition to the file that decides it. It is decided as far as its operands are
//! known, and waits for the rest.

use super::arithmetic::arithmetic;
use super::constraint::{Constraint, Substitution};
use super::disequality::differ;
use super::freshness::{fresh, occurs};
use super::heap::Machine;
use super::substitution::substitute;
use super::unify::{swap, unify};
use super::value::Value;
use crate::logic::Builtin;

/// False if the condition is seen to fail. An eager one gives up completeness so as not to wait.
pub(crate) fn impose(
    machine: &mut Machine,
    builtin: Builtin,
    operands: &[Value],
    is_eager: bool,
) -> bool {
    let (a, b) = (operands[0], operands[1]);
    let holds = match builtin {
        Builtin::Equal => unify(machine, a, b),
        Builtin::Differ => differ(machine, a, b),
        Builtin::Fresh => fresh(machine, a, b),
        Builtin::Occurs => occurs(machine, a, b, is_eager),
        Builtin::Substitute(replace) => {
            let (names, values) = (operands[2], operands[3]);
            substitute(
                machine,
                Substitution { replace, result: a, term: b, names, values, is_eager },
            )
        }
        Builtin::Less | Builtin::AtMost | Builtin::Compute(_) => {
            arithmetic(machine, builtin, [a, b, operands.get(2).copied().unwrap_or(b)])
        }
    };
    holds && propagate(machine)
}

/// Reconsiders what bindings have woken. Goals and inversions are only queued, as they are choices.
#[inline(always)]
pub(crate) fn propagate(machine: &mut Machine) -> bool {
    !machine.has_woken() || reconsider_woken(machine)
}

#[inline(never)]
fn reconsider_woken(machine: &mut Machine) -> bool {
    while let Some(id) = machine.next_woken() {
        if let Some(constraint) = machine.release(id)
            && !(machine.meter.spend() && reconsider(machine, constraint))
        {
            return false;
        }
    }
    true
}

fn reconsider(machine: &mut Machine, constraint: Constraint) -> bool {
    match constraint {
        Constraint::Call(goal) => {
            machine.queue_call(goal);
            true
        }
        Constraint::Differ(left, right) => differ(machine, left, right),
        Constraint::Fresh(binder, target) => fresh(machine, binder, target),
        Constraint::Occurs { name, target, is_eager } => occurs(machine, name, target, is_eager),
        Constraint::Substitute(substitution) => substitute(machine, substitution),
        Constraint::Swap(names, left, right) => swap(machine, names, left, right),
        Constraint::Significant(binder) => {
            let binder = machine.resolve(binder);
            !binder.is_unknown() || machine.suspend(constraint, &[binder])
        }
        Constraint::Arithmetic(builtin, operands) => arithmetic(machine, builtin, operands),
    }
}
