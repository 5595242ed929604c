//! Finds the places in a term where a context's hole can be, by one walk.
//!
//! Most places hold no redex, so the context and its derivation are made only once a rule asks.

use super::code::{Call, Decomposition, Register, Registers, Rule, Stage, Work};
use super::{GaveUp, Outcome, Sink};
use crate::engine::Engine;
use crate::term::Term;

/// A production of the context, on the way to the hole.
#[derive(Clone, Copy)]
struct Layer<'p> {
    rule: &'p Rule,
    whole: Term,
}

/// A layer that a walk went into.
struct Place<'p> {
    layer: Layer<'p>,
    /// How many layers were around it.
    height: u32,
    /// What fills the hole, if the layer is one.
    filling: Option<Term>,
}

#[derive(Default)]
pub(in crate::engine) struct Walks<'p> {
    /// The layers around the holes that are being visited.
    layers: Vec<Layer<'p>>,
    /// The search and the term of the last walk, if it went to its end. Several rules mostly look
    /// for a hole in one term, one after the other.
    finished: Option<(u32, Term)>,
    places: Vec<Place<'p>>,
}

impl Walks<'_> {
    pub fn clear(&mut self) {
        self.finished = None;
    }
}

/// A walk under way.
struct Walker<'p, Visit> {
    /// Where its own layers start.
    first: usize,
    depth: u32,
    places: Vec<Place<'p>>,
    visit: Visit,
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
        let (first, whole) = (self.walks.layers.len(), registers[how.whole]);
        let visit = |engine: &mut Self, hole| {
            registers[how.hole] = hole;
            registers[how.hole.after(1)] = Term(first as u32);
            registers[how.hole.after(2)] = Term(engine.walks.layers.len() as u32);
            Ok(engine.execute(&how.fit, registers, false)?
                && engine.run_stages(rest, registers, depth, sink)?)
        };
        let is_known = self.walks.finished.take() == Some((how.search, whole));
        let places = std::mem::take(&mut self.walks.places);
        let mut walker = Walker { first, depth, places, visit };
        let outcome = if is_known {
            self.retrace(&mut walker)
        } else {
            walker.places.clear();
            self.walk(how.search, whole, &mut walker)
        };
        let is_finished = is_known || matches!(outcome, Ok(false));
        self.walks.finished = is_finished.then_some((how.search, whole));
        self.walks.places = walker.places;
        self.walks.layers.truncate(first);
        outcome
    }

    fn walk(
        &mut self,
        search: u32,
        whole: Term,
        walker: &mut Walker<'p, impl FnMut(&mut Self, Term) -> Outcome>,
    ) -> Outcome {
        self.spend_directly()?;
        let routine = self.program.routine(search, 1 << WHOLE);
        let height = (self.walks.layers.len() - walker.first) as u32;
        let mut registers = Registers::default();
        registers[Register::FIRST.after(WHOLE)] = whole;
        for rule in self.rules_for(routine, &registers) {
            if !self.fits_layer(rule, &mut registers, walker.depth)? {
                continue;
            }
            let (layer, call) = (Layer { rule, whole }, rule.descent().1);
            let filling = call.is_none().then(|| registers[rule.outputs[1]]);
            self.walks.layers.push(layer);
            walker.places.push(Place { layer, height, filling });
            let has_ended = match call {
                None => (walker.visit)(self, registers[rule.outputs[1]])?,
                Some(call) => {
                    let part = registers[call.args[WHOLE]];
                    self.nested(|engine| engine.walk(call.search, part, walker))?
                }
            };
            self.walks.layers.pop();
            if has_ended {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits the holes that a finished walk found.
    fn retrace(
        &mut self,
        walker: &mut Walker<'p, impl FnMut(&mut Self, Term) -> Outcome>,
    ) -> Outcome {
        for place in &walker.places {
            self.walks.layers.truncate(walker.first + place.height as usize);
            self.walks.layers.push(place.layer);
            if let Some(filling) = place.filling {
                self.spend_directly()?;
                if (walker.visit)(self, filling)? {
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
        Ok(self.execute(&rule.head, registers, false)?
            && (tests.is_empty()
                || self.run_stages(tests, registers, depth, &mut Sink::Nowhere)?))
    }

    /// The step and the context for the hole that a decomposition has reached.
    pub(super) fn enclose(&mut self, [hole, first, end]: [Term; 3]) -> Result<[Term; 2], GaveUp> {
        let (mut inner, mut registers) = ([hole; 2], Registers::default());
        for at in (first.index()..end.index()).rev() {
            self.spend_directly()?;
            let Layer { rule, whole } = self.walks.layers[at];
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
