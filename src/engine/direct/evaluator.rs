//! Runs compiled rules.

use super::code::{
    Answers, Call, Decomposition, GaveUp, Instruction, Rule, Script, Stage, WHOLE, Work,
};
use super::instructions::{execute, has_form};
use super::registers::{Hole, Register, Registers, Surround};
use super::routines::Routines;
use super::walks::{Layer, Redex, Walk, Walks, redex_key};
use crate::engine::observe::Activity;
use crate::engine::proof::StepId;
use crate::engine::recursion::Recursive;
use crate::engine::table::{EntryId, UNKNOWN};
use crate::engine::workspace::{Rigour, Workspace};
use crate::logic::JudgmentKind;
use crate::logic::analysis::modes::{Mask, bit};
use crate::term::{Store, Term};
use smallvec::SmallVec;
use std::ops::Range;

/// Deeper goals are left to the solver, whose stacks are smaller and which can deepen fairly.
pub(in crate::engine) const DEEPEST: u32 = 400;
/// A goal with more answers may have no end of them, and the solver finds only those it needs.
const MOST_ANSWERS: usize = 128;

/// For a smaller term, a walk is cheaper than a table of its parts' redexes.
const LARGEST_WALKED: u32 = 2000;

/// Whether an evaluation gave up for want of depth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) enum Depth {
    Sufficed,
    Exceeded,
}

/// Whether to stop looking for answers.
type Flow = Result<bool, GaveUp>;

/// Where the answers of some stages go.
enum Sink<'a> {
    Table {
        entry: EntryId,
        rule: &'a Rule,
        answers: Answers,
    },
    Solutions(&'a mut dyn FnMut(&Store, &Registers) -> bool),
    /// Only whether there is one matters.
    Nowhere,
}

/// One solution of a script.
pub(in crate::engine) struct Row<'a> {
    script: &'a Script,
    registers: &'a Registers,
}

impl Row<'_> {
    pub fn sought(&self) -> impl Iterator<Item = Term> {
        self.script.sought.iter().map(|&register| self.registers[register])
    }

    pub fn cited(&self) -> impl Iterator<Item = StepId> {
        self.script.cited.iter().map(|&register| self.registers.step(register))
    }
}

pub(in crate::engine) struct Evaluator<'e, 'p> {
    routines: &'p Routines,
    space: &'e mut Workspace<'p>,
    walks: &'e mut Walks<'p>,
    rigour: Rigour,
    depth: Depth,
    nesting: u32,
}

impl Recursive for Evaluator<'_, '_> {
    #[inline(always)]
    fn nesting(&mut self) -> &mut u32 {
        &mut self.nesting
    }
}

/// Goals and their rules.
impl<'e, 'p> Evaluator<'e, 'p> {
    #[inline]
    pub fn new(
        routines: &'p Routines,
        space: &'e mut Workspace<'p>,
        walks: &'e mut Walks<'p>,
        rigour: Rigour,
    ) -> Self {
        Evaluator { routines, space, walks, rigour, depth: Depth::Sufficed, nesting: 0 }
    }

    /// Completes a table's entry if it can.
    pub fn solve_entry(&mut self, search: u32, entry: EntryId, depth: u32) -> Depth {
        let (mut registers, mut known) = (Registers::default(), 0);
        let procedures = self.routines.plans().procedures();
        let procedure = &procedures[search as usize];
        for (index, arg) in self.space.tables.args(entry, procedure.arity).enumerate() {
            registers[Register::argument(index)] = arg;
            known |= if arg == UNKNOWN { 0 } else { bit(index) };
        }
        // An abstract machine's step may come at once, while ruling out others would walk its stack.
        if self.rigour == Rigour::Stepping
            && procedure.kind == JudgmentKind::Declared
            && procedures.graph().is_recursive(search as usize)
            && self.routines.get(search, known).answers != Answers::One
        {
            return self.depth;
        }
        let _ = self.complete_entry(search, known, entry, &mut registers, depth.min(DEEPEST));
        self.depth
    }

    /// Shows `found` each solution of a script, perhaps more than once, until it returns true.
    #[inline]
    pub fn run_script(
        &mut self,
        script: &'p Script,
        given: impl Iterator<Item = Term>,
        mut found: impl FnMut(&Store, Row) -> bool,
    ) -> Result<(), GaveUp> {
        let mut registers = Registers::default();
        registers.fill(Register::argument(0), given);
        let mut add =
            |store: &Store, registers: &Registers| found(store, Row { script, registers });
        let flow = self.run(&script.body, &mut registers, DEEPEST, &mut Sink::Solutions(&mut add));
        self.space.observers.begin(|| Activity::Other);
        flow.map(|_| ())
    }

    #[inline]
    fn spend(&mut self) -> Result<(), GaveUp> {
        #[cfg(test)]
        if self.rigour == Rigour::SolverOnly {
            return Err(GaveUp);
        }
        let meter = &mut self.space.machine.meter;
        meter.count_task();
        if meter.spend() { Ok(()) } else { Err(GaveUp) }
    }

    #[inline(always)]
    fn execute(&mut self, code: &[Instruction], registers: &mut Registers) -> Result<bool, GaveUp> {
        execute(&mut self.space.machine, code, registers, false)
    }

    fn complete_entry(
        &mut self,
        search: u32,
        known: Mask,
        entry: EntryId,
        registers: &mut Registers,
        depth: u32,
    ) -> Result<(), GaveUp> {
        if self.space.tables.was_tried(entry) {
            return Err(GaveUp);
        }
        self.space.tables.mark_tried(entry);
        self.spend()?;
        let routine = self.routines.get(search, known);
        if self.rigour == Rigour::NoCommitment && routine.commits {
            return Err(GaveUp);
        }
        let Some(depth) = depth.checked_sub((!routine.is_structural).into()) else {
            self.depth = Depth::Exceeded;
            return Err(GaveUp);
        };
        for rule in self.routines.rules_for(routine, &self.space.machine.store, registers) {
            let sink = &mut Sink::Table { entry, rule, answers: routine.answers };
            match self.try_rule(rule, registers, depth, sink) {
                Ok(true) => break,
                Ok(false) => {}
                Err(GaveUp) => {
                    self.space.tables.forget_answers(entry);
                    return Err(GaveUp);
                }
            }
        }
        self.space.tables.mark_complete(entry);
        Ok(())
    }

    /// Only the solver can try every name.
    #[inline(always)]
    fn leave_names_to_solver(&self, rule: &Rule, registers: &mut Registers) -> Result<(), GaveUp> {
        let must_choose = rule.chooses_names
            && self.rigour == Rigour::EveryName
            && has_form(&self.space.machine.store, &rule.head, registers);
        if must_choose { Err(GaveUp) } else { Ok(()) }
    }

    /// Bound names are kept as they are unless that is what fails, as in the solver.
    #[inline]
    fn try_rule(
        &mut self,
        rule: &'p Rule,
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Flow {
        self.leave_names_to_solver(rule, registers)?;
        self.space.observers.begin(|| rule.rule.into());
        self.space.machine.names_clashed = false;
        for renames in [false, true] {
            let mut failed = None;
            let mut holds = execute(&mut self.space.machine, &rule.head, registers, renames)?;
            for (guard, premise) in &rule.guards {
                if holds && !self.execute(guard, registers)? {
                    (holds, failed) = (false, *premise);
                }
            }
            if holds {
                return self.run(&rule.body, registers, depth, sink);
            }
            if renames || !(rule.binds && self.space.machine.names_clashed) {
                self.space.observers.premise_unmet(failed);
                break;
            }
        }
        Ok(false)
    }

    fn run(
        &mut self,
        mut stages: &'p [Stage],
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Flow {
        while let [stage, rest @ ..] = stages {
            let holds = match &stage.work {
                Work::Test(code) if self.rigour == Rigour::EveryName => {
                    self.test_any_spelling(code, registers)?
                }
                Work::Test(code) => self.execute(code, registers)?,
                Work::Not(denied) => !self.run(denied, registers, depth, &mut Sink::Nowhere)?,
                Work::Decompose(code, how) => {
                    self.execute(code, registers)?;
                    return self.decompose(how, rest, registers, depth, sink);
                }
                Work::Enclose { hole, to } => {
                    let Redex { step, context, .. } = self.enclose(registers.hole(*hole))?;
                    registers.set_answer(*to, step, [context].into_iter());
                    true
                }
                Work::Call(code, call) => {
                    self.execute(code, registers)?;
                    let entry = self.call(call, registers, depth)?;
                    if let Sink::Table { rule, .. } = sink {
                        self.space.observers.begin(|| rule.rule.into());
                    }
                    // The last answer needs no recursion, as nothing is tried after it.
                    let mut has_fitted = false;
                    let last = self.space.tables.answer_count(entry).checked_sub(1);
                    for answer in 0..last.unwrap_or(0) {
                        if self.receive(call, entry, answer, registers)? {
                            has_fitted = true;
                            if !self.space.machine.meter.spend() {
                                return Err(GaveUp);
                            }
                            if self.run(rest, registers, depth, sink)? {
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
                self.space.observers.premise_unmet(stage.premise);
                return Ok(false);
            }
            stages = rest;
        }
        match sink {
            Sink::Table { entry, rule, answers } => {
                self.conclude(*entry, rule, *answers, registers)
            }
            Sink::Solutions(add) => Ok(add(&self.space.machine.store, registers)),
            Sink::Nowhere => Ok(true),
        }
    }

    /// Runs a test, and gives up if it fails in a way that other bound names might have avoided.
    #[cold]
    fn test_any_spelling(
        &mut self,
        code: &[Instruction],
        registers: &mut Registers,
    ) -> Result<bool, GaveUp> {
        self.space.machine.names_clashed = false;
        let holds = self.execute(code, registers)?;
        if !holds && self.space.machine.names_clashed { Err(GaveUp) } else { Ok(holds) }
    }

    /// The complete entry for a premise.
    #[inline]
    fn call(&mut self, call: &Call, registers: &Registers, depth: u32) -> Result<EntryId, GaveUp> {
        let args = call.args.iter().map(|&arg| registers[arg]);
        let entry = self.space.tables.entry(call.search, args.clone());
        if !self.space.tables.is_complete(entry) {
            let mut own = Registers::default();
            own.fill(Register::argument(0), args);
            self.nested(|it| it.complete_entry(call.search, call.known, entry, &mut own, depth))?;
        }
        Ok(entry)
    }

    #[inline(always)]
    fn receive(
        &mut self,
        call: &Call,
        entry: EntryId,
        answer: usize,
        registers: &mut Registers,
    ) -> Result<bool, GaveUp> {
        let (step, outputs) = self.space.tables.answer(entry, answer);
        registers.set_answer(call.to, step, outputs.take(call.outputs));
        self.execute(&call.fit, registers)
    }

    #[inline]
    fn conclude(
        &mut self,
        entry: EntryId,
        rule: &Rule,
        answers: Answers,
        registers: &Registers,
    ) -> Flow {
        let Workspace { machine, tables, .. } = &*self.space;
        let outputs = rule.outputs.iter().map(|&output| registers[output]);
        if answers != Answers::One && tables.answer_count(entry) >= MOST_ANSWERS {
            return Err(GaveUp);
        }
        if answers == Answers::Any
            && tables.find_answer(&machine.store, entry, outputs.clone()).is_some()
        {
            return Ok(false);
        }
        let step = self.write_step(rule, registers)?;
        self.space.tables.add_answer(entry, step, outputs);
        Ok(answers == Answers::One)
    }

    #[inline]
    fn write_step(&mut self, rule: &Rule, registers: &Registers) -> Result<StepId, GaveUp> {
        let mut cited = rule.cited.iter().map(|&register| registers.step(register));
        match rule.rule {
            Some(id) => {
                Ok(self.space.proofs.push(id, rule.values.iter().map(|&it| registers[it]), cited))
            }
            None => cited.next().ok_or(GaveUp),
        }
    }
}

/// Evaluation contexts.
impl<'p> Evaluator<'_, 'p> {
    /// Runs `rest` for each place of the hole, outermost and leftmost first.
    fn decompose(
        &mut self,
        how: &Decomposition,
        rest: &'p [Stage],
        registers: &mut Registers,
        depth: u32,
        sink: &mut Sink,
    ) -> Flow {
        let whole = registers[how.whole];
        let tests = how.local.filter(|_| self.space.machine.store.size(whole) > LARGEST_WALKED);
        let tabled = tests
            .map(|count| self.redexes((how, &rest[..count], registers), how.search, whole, depth));
        let mut visit = |evaluator: &mut Self, hole| {
            registers.set_hole(how.hole, hole);
            Ok(evaluator.execute(&how.fit, registers)?
                && evaluator.run(rest, registers, depth, sink)?)
        };
        if let Some(numbers) = tabled {
            for number in numbers? {
                let filling = self.walks.redex(number).filling;
                if visit(self, Hole { filling, surround: Surround::Built(number) })? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let mut walk = self.walks.begin(how.search, whole);
        let flow = match walk.is_known {
            true => self.retrace(&walk, &mut visit),
            false => self.walk(how.search, whole, depth, &mut walk, &mut visit),
        };
        self.walks.end(walk, matches!(flow, Ok(false)));
        flow
    }

    fn walk(
        &mut self,
        search: u32,
        whole: Term,
        depth: u32,
        walk: &mut Walk<'p>,
        visit: &mut impl FnMut(&mut Self, Hole) -> Flow,
    ) -> Flow {
        self.spend()?;
        let (routine, mut registers) =
            (self.routines.get(search, bit(WHOLE)), Registers::default());
        registers[Register::argument(WHOLE)] = whole;
        for rule in self.routines.rules_for(routine, &self.space.machine.store, &registers) {
            self.leave_names_to_solver(rule, &mut registers)?;
            if !self.fits_layer(rule, &mut registers, depth)? {
                continue;
            }
            let call = rule.descent().1;
            let filling = call.is_none().then(|| registers[rule.outputs[1]]);
            let has_ended = match (self.walks.descend(walk, Layer { rule, whole }, filling), call) {
                (_, Some(call)) => {
                    let part = registers[call.args[WHOLE]];
                    self.nested(|evaluator| evaluator.walk(call.search, part, depth, walk, visit))?
                }
                (hole, None) => visit(self, hole.ok_or(GaveUp)?)?,
            };
            self.walks.ascend();
            if has_ended {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits the holes that a finished walk found.
    fn retrace(
        &mut self,
        walk: &Walk<'p>,
        visit: &mut impl FnMut(&mut Self, Hole) -> Flow,
    ) -> Flow {
        for place in &walk.places {
            if let Some(hole) = self.walks.retrace(walk, place) {
                self.spend()?;
                if visit(self, hole)? {
                    return Ok(true);
                }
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
        Ok(self.execute(&rule.head, registers)?
            && (tests.is_empty() || self.run(tests, registers, depth, &mut Sink::Nowhere)?))
    }

    /// The holes of a term whose fillings pass some tests, which run in a copy of `outer`.
    fn redexes(
        &mut self,
        (how, tests, outer): (&Decomposition, &'p [Stage], &Registers),
        search: u32,
        whole: Term,
        depth: u32,
    ) -> Result<Range<u32>, GaveUp> {
        let key = redex_key(how, search, whole);
        if let Some(numbers) = self.walks.tabled(key) {
            return Ok(numbers);
        }
        self.spend()?;
        let (routine, mut registers) =
            (self.routines.get(search, bit(WHOLE)), Registers::default());
        registers[Register::argument(WHOLE)] = whole;
        let mut found = SmallVec::<[Redex; 1]>::new();
        for rule in self.routines.rules_for(routine, &self.space.machine.store, &registers) {
            self.leave_names_to_solver(rule, &mut registers)?;
            if !self.fits_layer(rule, &mut registers, depth)? {
                continue;
            }
            let Some(call) = rule.descent().1 else {
                let (filling, own) = (registers[rule.outputs[1]], &mut outer.clone());
                own[how.hole.filling()] = filling;
                if self.execute(&how.fit, own)?
                    && self.run(tests, own, depth, &mut Sink::Nowhere)?
                {
                    found.push(self.wrap(rule, &mut registers, Redex::bare(filling))?);
                }
                continue;
            };
            let part = registers[call.args[WHOLE]];
            for number in
                self.nested(|it| it.redexes((how, tests, outer), call.search, part, depth))?
            {
                found.push(self.wrap(rule, &mut registers, self.walks.redex(number))?);
            }
        }
        if found.len() > MOST_ANSWERS { Err(GaveUp) } else { Ok(self.walks.table(key, &found)) }
    }

    /// The context for a hole, built from the inside out.
    fn enclose(&mut self, hole: Hole) -> Result<Redex, GaveUp> {
        let (first, end) = match hole.surround {
            Surround::Built(number) => return Ok(self.walks.redex(number)),
            Surround::Layers(first, end) => (first, end),
        };
        let (mut redex, mut registers) = (Redex::bare(hole.filling), Registers::default());
        for index in (first..end).rev() {
            self.spend()?;
            let Layer { rule, whole } = self.walks.layer(index);
            registers[Register::argument(WHOLE)] = whole;
            self.fits_layer(rule, &mut registers, 0)?;
            redex = self.wrap(rule, &mut registers, redex)?;
        }
        Ok(redex)
    }

    /// Puts a layer, which has been matched in these registers, around a redex.
    #[inline]
    fn wrap(
        &mut self,
        rule: &'p Rule,
        registers: &mut Registers,
        inner: Redex,
    ) -> Result<Redex, GaveUp> {
        if let (_, Some(call)) = rule.descent() {
            registers.set_answer(call.to, inner.step, [inner.context, inner.filling].into_iter());
        }
        let last = &rule.body[rule.body.len().saturating_sub(1)..];
        self.run(last, registers, 0, &mut Sink::Nowhere)?;
        Ok(Redex {
            step: self.write_step(rule, registers)?,
            context: registers[rule.outputs[0]],
            ..inner
        })
    }
}
