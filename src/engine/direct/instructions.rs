//! What each instruction does.

use super::GaveUp;
use super::code::{Imposition, Instruction, Register, Registers};
use crate::engine::heap::{Value, Values};
use crate::engine::{Engine, instantiate};
use crate::term::OpId;

impl Engine<'_> {
    /// False if an instruction fails. With `renames`, each binder that is taken apart gets new names.
    #[inline(always)]
    pub(super) fn execute(
        &mut self,
        code: &[Instruction],
        registers: &mut Registers,
        renames: bool,
    ) -> Result<bool, GaveUp> {
        for instruction in code {
            let holds = match *instruction {
                Instruction::Unpack { from, op, to } => {
                    let Some(args) = self.store.args_if(registers[from], op) else {
                        return Ok(false);
                    };
                    registers.fill(to, args.iter().copied());
                    !renames || self.rename_binders(op, to, registers)?
                }
                Instruction::Equal(left, right) => {
                    self.store.alpha_equal(registers[left], registers[right])
                }
                _ => self.compute(instruction, registers)?,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn compute(
        &mut self,
        instruction: &Instruction,
        registers: &mut Registers,
    ) -> Result<bool, GaveUp> {
        let clashes = match *instruction {
            Instruction::Differ(left, right) => {
                self.store.alpha_equal(registers[left], registers[right])
            }
            Instruction::Fresh(name, term) => self.store.is_free(registers[name], registers[term]),
            Instruction::Build { op, ref args, to } if args.is_empty() => {
                registers[to] = self.store.constant(op);
                false
            }
            Instruction::Build { op, ref args, to } => {
                registers[to] = self.store.apply_to(op, args.iter().map(|&arg| registers[arg]));
                false
            }
            Instruction::Literal { ref pattern, to } => {
                registers[to] = instantiate(&mut self.store, pattern, &[]);
                false
            }
            Instruction::NewName { sort, to } => {
                registers[to] = self.store.fresh_name(sort);
                false
            }
            Instruction::Substitute { replace, operands, to } => {
                let [term, name, value] = operands.map(|operand| registers[operand]);
                let before = self.store.count();
                registers[to] = self.store.substitute(term, replace, &[(name, value)]);
                self.charge((self.store.count() - before) as u64, 4);
                false
            }
            Instruction::Enclose { hole, to } => {
                let place = [0, 1, 2].map(|offset| registers[hole.after(offset)]);
                [registers[to], registers[to.after(1)]] = self.enclose(place)?;
                false
            }
            Instruction::Impose(ref imposition) => return self.impose_now(imposition, registers),
            _ => return Err(GaveUp),
        };
        self.names_clashed |= clashes;
        Ok(!clashes)
    }

    #[cold]
    fn rename_binders(
        &mut self,
        op: OpId,
        first: Register,
        registers: &mut Registers,
    ) -> Result<bool, GaveUp> {
        let declared = self.program.op(op);
        let places = (0..declared.args.len()).map(|index| first.after(index));
        let mut args: Values = places.clone().map(|place| registers[place].into()).collect();
        if !(0..declared.binders.len()).rev().all(|binder| self.refresh(op, &mut args, binder)) {
            return Err(GaveUp);
        }
        for (place, arg) in places.zip(args) {
            registers[place] = arg.term().ok_or(GaveUp)?;
        }
        Ok(true)
    }

    /// Gives up unless the condition is decided at once, and determines all that it should.
    #[inline(never)]
    fn impose_now(&mut self, how: &Imposition, registers: &mut Registers) -> Result<bool, GaveUp> {
        let (mark, base, cutoffs) = (self.mark(), self.slots.len(), self.cutoffs);
        self.slots.extend_from_slice(&how.slots);
        for &(variable, register) in &how.given {
            self.slots[base + variable].value = registers[register].into();
        }
        let operands = self.build_all(&how.operands, base);
        let holds = self.impose_builtin(how.builtin, &operands, true);
        let mut is_decided = self.fuel > 0 && self.cutoffs == cutoffs;
        if holds {
            is_decided &= self.waiting == mark.waiting
                && how.sought.iter().all(|&(variable, register)| {
                    let term = self.ground(Value::variable(base + variable));
                    term.inspect(|&term| registers[register] = term).is_some()
                });
        }
        self.undo(mark);
        if is_decided { Ok(holds) } else { Err(GaveUp) }
    }
}
