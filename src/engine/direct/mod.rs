//! Solves goals whose inputs are known with no unknowns, trail or choice points.
//!
//! Most goals in a campaign are of this kind. Each gets all its answers at once, and they go into
//! the search's own tables. Where that cannot be done (an unknown would have to be kept, a goal
//! meets itself, the answers are many) evaluation gives up, and the search takes over with what
//! has been finished so far. No goal is tried here twice.

mod code;
mod compile;
mod contexts;
mod instructions;
#[cfg(test)]
mod tests;

pub(super) use code::{Routine, Script};
pub(super) use contexts::Walks;

use super::program::{Mask, bit};
use super::table::UNKNOWN;
use super::{Engine, Query, Solution, Solutions, StepId};
use crate::term::Term;
use crate::theory::JudgmentKind;
use code::{Answers, Call, Register, Registers, Rule, Stage, Work};

/// Deeper goals are left to the search, whose stacks are smaller and which can deepen fairly.
const DEEPEST: u32 = 400;
/// A goal with more answers may have no end of them, and the search finds only those it needs.
const MOST_ANSWERS: usize = 128;

pub(super) struct GaveUp;

/// Whether to stop looking for answers.
type Outcome = Result<bool, GaveUp>;

/// Where the answers of some stages go.
enum Sink<'a> {
    Table {
        entry: u32,
        rule: &'a Rule,
        answers: Answers,
    },
    Solutions(&'a mut dyn FnMut(&mut Engine, &Registers) -> bool),
    /// Only whether there is one matters.
    Nowhere,
}

impl<'p> Engine<'p> {
    /// Completes a table's entry if it can.
    pub(super) fn solve_entry(&mut self, search: u32, entry: u32, depth: u32) {
        let (mut registers, mut known) = (Registers::default(), 0);
        let procedure = &self.program.procedures[search as usize];
        for (index, arg) in self.tables.args(entry, procedure.arity).enumerate() {
            registers[Register::FIRST.after(index)] = arg;
            known |= if arg == UNKNOWN { 0 } else { bit(index) };
        }
        // A machine's step may come at once, while ruling out others would walk its whole stack.
        if self.is_stepping
            && procedure.kind == JudgmentKind::Declared
            && procedure.reaches[search as usize]
            && self.program.routine(search, known).answers != Answers::One
        {
            return;
        }
        let _ = self.complete_entry(search, known, entry, &mut registers, depth.min(DEEPEST));
    }

    /// Adds a query's distinct solutions to `found` until there are `most`, or else adds none.
    pub(super) fn solve_directly(
        &mut self,
        query: &'p Query,
        values: &[Term],
        most: usize,
        found: &mut Solutions,
    ) -> Result<(), GaveUp> {
        let script = query.script.as_ref().ok_or(GaveUp)?;
        let mut registers = Registers::default();
        for (index, &variable) in query.given.iter().enumerate() {
            if self.store.has_meta(values[variable]) {
                return Err(GaveUp);
            }
            registers[Register::nth(index).ok_or(GaveUp)?] = values[variable];
        }
        let before = found.len();
        let mut add = |engine: &mut Engine, registers: &Registers| {
            let mut solution = Solution::blank(query);
            query.given.iter().for_each(|&variable| solution.values[variable] = values[variable]);
            for (&variable, &register) in query.sought.iter().zip(&script.sought) {
                solution.values[variable] = registers[register];
            }
            script.cited.iter().for_each(|&it| solution.steps.push(StepId(registers[it].0)));
            query.add_if_new(&engine.store, solution, found);
            found.len() >= most
        };
        let sink = &mut Sink::Solutions(&mut add);
        let outcome = self.run_stages(&script.body, &mut registers, DEEPEST, sink);
        self.pause_profile();
        outcome.map(|_| ()).inspect_err(|_| found.truncate(before))
    }

    fn complete_entry(
        &mut self,
        search: u32,
        known: Mask,
        entry: u32,
        registers: &mut Registers,
        depth: u32,
    ) -> Result<(), GaveUp> {
        if std::mem::replace(&mut self.tables[entry].was_tried, true) {
            return Err(GaveUp);
        }
        self.spend_directly()?;
        let routine = self.program.routine(search, known);
        let depth = depth.checked_sub((!routine.is_structural).into()).ok_or(GaveUp)?;
        for rule in self.rules_for(routine, registers) {
            let sink = &mut Sink::Table { entry, rule, answers: routine.answers };
            match self.try_rule(rule, registers, depth, sink) {
                Ok(true) => break,
                Ok(false) => {}
                Err(GaveUp) => {
                    self.tables[entry].answers.clear();
                    return Err(GaveUp);
                }
            }
        }
        self.tables[entry].is_complete = true;
        Ok(())
    }

    #[inline]
    fn spend_directly(&mut self) -> Result<(), GaveUp> {
        #[cfg(test)]
        if self.only_searches {
            return Err(GaveUp);
        }
        self.tasks_run += 1;
        if self.spend() { Ok(()) } else { Err(GaveUp) }
    }

    #[inline]
    fn rules_for(
        &self,
        routine: &'p Routine,
        registers: &Registers,
    ) -> impl Iterator<Item = &'p Rule> + use<'p> {
        let op = Some(registers[routine.indexed]).filter(|&it| it != UNKNOWN);
        let op = op.and_then(|term| self.store.op(term));
        let position = op.map_or(usize::MAX, |op| self.program.sorts.position[op.index()]);
        let listed = &routine.index[position.min(routine.index.len() - 1)];
        listed.iter().map(|&index| &routine.rules[index as usize])
    }

    /// Bound names are kept as they are unless that is what fails, as in [`Self::enter`].
    #[inline]
    fn try_rule(
        &mut self,
        rule: &'p Rule,
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Outcome {
        self.note_rule(rule.rule);
        self.names_clashed = false;
        for renames in [false, true] {
            let mut failed = None;
            let mut holds = self.execute(&rule.head, registers, renames)?;
            for (guard, premise) in &rule.guards {
                if holds && !self.execute(guard, registers, false)? {
                    (holds, failed) = (false, *premise);
                }
            }
            if holds {
                return self.run_stages(&rule.body, registers, depth, sink);
            }
            if renames || !(rule.binds && self.names_clashed) {
                self.count_failure(failed);
                break;
            }
        }
        Ok(false)
    }

    fn run_stages(
        &mut self,
        mut stages: &'p [Stage],
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Outcome {
        while let [stage, rest @ ..] = stages {
            let holds = match &stage.work {
                Work::Test(code) => self.execute(code, registers, false)?,
                Work::Not(denied) => {
                    !self.run_stages(denied, registers, depth, &mut Sink::Nowhere)?
                }
                Work::Decompose(code, how) => {
                    self.execute(code, registers, false)?;
                    return self.decompose(how, rest, registers, depth, sink);
                }
                Work::Call(code, call) => {
                    self.execute(code, registers, false)?;
                    let entry = self.call_directly(call, registers, depth)?;
                    if let Sink::Table { rule, .. } = sink {
                        self.note_rule(rule.rule);
                    }
                    let mut has_fitted = false;
                    let last = self.tables[entry].answers.len().checked_sub(1);
                    for answer in 0..last.unwrap_or(0) {
                        if self.receive(call, entry, answer, registers)? {
                            has_fitted = true;
                            if !self.spend() {
                                return Err(GaveUp);
                            }
                            if self.run_stages(rest, registers, depth, sink)? {
                                return Ok(true);
                            }
                        }
                    }
                    match last {
                        Some(last) if self.receive(call, entry, last, registers)? => true,
                        _ if has_fitted => return Ok(false),
                        _ => false,
                    }
                }
            };
            if !holds {
                self.count_failure(stage.premise);
                return Ok(false);
            }
            stages = rest;
        }
        match sink {
            Sink::Table { entry, rule, answers } => {
                self.conclude(*entry, rule, *answers, registers)
            }
            Sink::Solutions(add) => Ok(add(self, registers)),
            Sink::Nowhere => Ok(true),
        }
    }

    /// The complete entry for a premise.
    #[inline]
    fn call_directly(
        &mut self,
        call: &Call,
        registers: &Registers,
        depth: u32,
    ) -> Result<u32, GaveUp> {
        let entry = self.tables.entry(call.search, call.args.iter().map(|&arg| registers[arg]));
        if !self.tables[entry].is_complete {
            let mut own = Registers::default();
            own.fill(Register::FIRST, call.args.iter().map(|&arg| registers[arg]));
            self.nested(|it| it.complete_entry(call.search, call.known, entry, &mut own, depth))?;
        }
        Ok(entry)
    }

    #[inline(always)]
    fn receive(
        &mut self,
        call: &Call,
        entry: u32,
        answer: usize,
        registers: &mut Registers,
    ) -> Result<bool, GaveUp> {
        registers.fill(
            call.to,
            self.tables.answer(entry, answer, call.width).iter().map(|&it| Term(it)),
        );
        self.execute(&call.fit, registers, false)
    }

    #[inline]
    fn conclude(
        &mut self,
        entry: u32,
        rule: &Rule,
        answers: Answers,
        registers: &Registers,
    ) -> Outcome {
        let outputs = rule.outputs.iter().map(|&output| registers[output]);
        if answers != Answers::One && self.tables[entry].answers.len() >= MOST_ANSWERS {
            return Err(GaveUp);
        }
        if answers == Answers::Any
            && self.tables.find_answer(&self.store, entry, outputs.clone()).is_some()
        {
            return Ok(false);
        }
        let step = self.write_step(rule, registers)?;
        self.tables.add_answer(entry, step, outputs);
        Ok(answers == Answers::One)
    }

    #[inline]
    fn write_step(&mut self, rule: &Rule, registers: &Registers) -> Result<StepId, GaveUp> {
        let mut cited = rule.cited.iter().map(|&link| StepId(registers[link].0));
        match rule.rule {
            Some(id) => {
                Ok(self.proofs.push(id, rule.values.iter().map(|&it| registers[it]), cited))
            }
            None => cited.next().ok_or(GaveUp),
        }
    }
}
