//! What each instruction does.

use super::code::{GaveUp, Imposition, Instruction};
use super::registers::{Register, Registers};
use crate::engine::machine::{Machine, Values, impose, refresh_binders};
use crate::logic::instantiate;
use crate::term::{OpId, Store};

/// False if an instruction fails. With `renames`, each binder that is taken apart gets new names.
#[inline(always)]
pub(super) fn execute(
    machine: &mut Machine,
    code: &[Instruction],
    registers: &mut Registers,
    renames: bool,
) -> Result<bool, GaveUp> {
    for instruction in code {
        let holds = match *instruction {
            Instruction::Unpack { from, op, to } => {
                let Some(args) = machine.store.args_if(registers[from], op) else {
                    return Ok(false);
                };
                registers.fill(to, args.iter().copied());
                !renames || rename_binders(machine, op, to, registers)?
            }
            Instruction::Equal(left, right) => {
                machine.store.alpha_equal(registers[left], registers[right])
            }
            _ => compute(machine, instruction, registers)?,
        };
        if !holds {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a goal has the operators that this code looks for, whatever its names.
pub(super) fn has_form(store: &Store, code: &[Instruction], registers: &mut Registers) -> bool {
    let mut matching =
        code.iter().take_while(|it| !matches!(it, Instruction::Impose(_) | Instruction::GiveUp));
    matching.all(|instruction| {
        let Instruction::Unpack { from, op, to } = *instruction else { return true };
        let args = store.args_if(registers[from], op);
        args.inspect(|args| registers.fill(to, args.iter().copied())).is_some()
    })
}

fn compute(
    machine: &mut Machine,
    instruction: &Instruction,
    registers: &mut Registers,
) -> Result<bool, GaveUp> {
    let store = &mut machine.store;
    let (to, term) = match *instruction {
        Instruction::Differ(left, right) => {
            let clashes = store.alpha_equal(registers[left], registers[right]);
            machine.names_clashed |= clashes;
            return Ok(!clashes);
        }
        Instruction::Fresh(name, term) => {
            let clashes = store.is_free(registers[name], registers[term]);
            machine.names_clashed |= clashes;
            return Ok(!clashes);
        }
        Instruction::Build { op, ref args, to } if args.is_empty() => (to, store.constant(op)),
        Instruction::Build { op, ref args, to } => {
            (to, store.apply_to(op, args.iter().map(|&arg| registers[arg])))
        }
        Instruction::Literal { ref pattern, to } => (to, instantiate(store, pattern, &[])),
        Instruction::NewName { sort, to } => (to, store.fresh_name(sort)),
        Instruction::Substitute { replace, operands, to } => {
            let [term, name, value] = operands.map(|operand| registers[operand]);
            let before = store.count();
            let result = store.substitute(term, replace, &[(name, value)]);
            machine.meter.charge(store.count() - before, 4);
            (to, result)
        }
        Instruction::Impose(ref imposition) => return impose_now(machine, imposition, registers),
        Instruction::Unpack { .. } | Instruction::Equal(..) | Instruction::GiveUp => {
            return Err(GaveUp);
        }
    };
    registers[to] = term;
    Ok(true)
}

#[cold]
fn rename_binders(
    machine: &mut Machine,
    op: OpId,
    first: Register,
    registers: &mut Registers,
) -> Result<bool, GaveUp> {
    let places = (0..machine.sorts.op(op).args.len()).map(|index| first.after(index));
    let mut args: Values = places.clone().map(|place| registers[place].into()).collect();
    if !refresh_binders(machine, op, &mut args) {
        return Err(GaveUp);
    }
    for (place, arg) in places.zip(args) {
        registers[place] = arg.term().ok_or(GaveUp)?;
    }
    Ok(true)
}

/// Gives up unless the condition is decided at once, and determines all that it should.
#[inline(never)]
fn impose_now(
    machine: &mut Machine,
    how: &Imposition,
    registers: &mut Registers,
) -> Result<bool, GaveUp> {
    let (mark, cutoffs) = (machine.mark(), machine.meter.cutoffs());
    let variables = machine.new_variables(&how.slots);
    for &(variable, register) in &how.given {
        machine.initialise(variables.get(variable), registers[register].into());
    }
    let operands = machine.build_all(&how.operands, variables);
    let holds = impose(machine, how.builtin, &operands, false);
    let mut is_decided = machine.meter.fuel() > 0 && machine.meter.cutoffs() == cutoffs;
    if holds {
        is_decided &= !machine.has_more_waiting(mark)
            && how.sought.iter().all(|&(variable, register)| {
                let term = machine.ground(variables.get(variable));
                term.inspect(|&term| registers[register] = term).is_some()
            });
    }
    machine.undo(mark);
    if is_decided { Ok(holds) } else { Err(GaveUp) }
}
