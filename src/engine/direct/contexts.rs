//! Finds the places in a term where a context's hole can be, by one walk.
//!
//! Most places hold no redex, so the context and its derivation are made only once a rule asks.

use super::code::{Call, Decomposition, Register, Registers, Rule, Stage, Work};
use super::{GaveUp, Outcome, Sink};
use crate::engine::Engine;
use crate::term::Term;

/// A production of the context, on the way to the hole.
pub(in crate::engine) struct Layer<'p> {
    rule: &'p Rule,
    whole: Term,
}

/// The place of the whole among the arguments of `E[e] = e'`, and the mode in which it is known.
pub(super) const WHOLE: usize = 2;

impl Rule {
    /// For a production of a context: the tests on its other parts, and the call for the context in
    /// it unless it is the hole. The last stage builds the context.
    #[inline]
    fn descent(&self) -> (&[Stage], Option<&Call>) {
        match &self.body[..] {
            [tests @ .., Stage { work: Work::Call(_, call), .. }, _]
                if call.known == 1 << WHOLE =>
            {
                (tests, Some(call))
            }
            [tests @ .., _] | tests => (tests, None),
        }
    }
}

impl<'p> Engine<'p> {
    /// Runs `rest` for each place of the hole, outermost and leftmost first.
    pub(super) fn decompose(
        &mut self,
        how: &Decomposition,
        rest: &'p [Stage],
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Outcome {
        let first = self.layers.len();
        let outcome = self.walk(how.search, registers[how.whole], depth, &mut |engine, hole| {
            registers[how.hole] = hole;
            registers[how.hole.after(1)] = Term(first as u32);
            registers[how.hole.after(2)] = Term(engine.layers.len() as u32);
            Ok(engine.execute(&how.fit, registers, false)?
                && engine.run_stages(rest, registers, depth, sink)?)
        });
        self.layers.truncate(first);
        outcome
    }

    fn walk(
        &mut self,
        search: u32,
        whole: Term,
        depth: u32,
        visit: &mut dyn FnMut(&mut Self, Term) -> Outcome,
    ) -> Outcome {
        self.spend_directly()?;
        let routine = self.program.routine(search, 1 << WHOLE);
        let mut registers = Registers::default();
        registers[Register::FIRST.after(WHOLE)] = whole;
        for rule in self.rules_for(routine, &registers) {
            if !self.fits_layer(rule, &mut registers, depth)? {
                continue;
            }
            self.layers.push(Layer { rule, whole });
            let has_ended = match rule.descent().1 {
                None => visit(self, registers[rule.outputs[1]])?,
                Some(call) => {
                    let part = registers[call.args[WHOLE]];

                    self.nested(|engine| engine.walk(call.search, part, depth, visit))?
                }
            };
            self.layers.pop();
            if has_ended {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn fits_layer(
        &mut self,
        rule: &'p Rule,
        registers: &mut Registers,
        depth: u32,
    ) -> Result<bool, GaveUp> {
        let (tests, _) = rule.descent();
        Ok(self.execute(&rule.head, registers, false)?
            && (tests.is_empty()
                || self.run_stages(tests, registers, depth, &mut Sink::Nowhere)?))
    }

    /// The step and the context for the hole that a decomposition has reached.
    pub(super) fn enclose(&mut self, [hole, first, end]: [Term; 3]) -> Result<[Term; 2], GaveUp> {
        let (mut inner, mut registers) = ([hole; 2], Registers::default());
        for at in (first.index()..end.index()).rev() {
            self.spend_directly()?;
            let Layer { rule, whole } = self.layers[at];
            registers[Register::FIRST.after(WHOLE)] = whole;
            self.fits_layer(rule, &mut registers, 0)?;
            if let (_, Some(call)) = rule.descent() {
                registers.fill(call.to, [inner[0], inner[1], hole].into_iter());
            }
            let end = &rule.body[rule.body.len().saturating_sub(1)..];
            self.run_stages(end, &mut registers, 0, &mut Sink::Nowhere)?;
            inner = [Term(self.write_step(rule, &registers)?.0), registers[rule.outputs[0]]];
        }
        Ok(inner)
    }
}
