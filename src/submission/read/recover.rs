//! Reads on past syntax errors, so that an editor can have the other steps judged.
//!
//! A line that cannot be read is skipped, but its braces still count. Its premises become roots.
//! The step that it is a premise of becomes a hole, whose judgment still serves the step below.

use super::{Open, Reader};
use crate::source::{Diagnostic, Source};
use crate::submission::tree::{Citation, Step, StepId, Tree};
use crate::term::{Store, Term};
use crate::theory::Theory;
use std::sync::Arc;

/// After this many, the rest of a file is not read.
const MOST_ERRORS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Damage {
    None,
    /// One of the step's premises could not be read.
    Premise,
    /// The step itself could not be read.
    Step,
}

pub(in crate::submission) struct Recovered {
    pub tree: Tree,
    pub errors: Vec<Diagnostic>,
    /// The holes that the author did not write.
    pub unjudged: Vec<StepId>,
}

pub(in crate::submission) fn read_despite_errors(
    theory: &Theory,
    store: &mut Store,
    source: &Arc<Source>,
) -> Recovered {
    let mut reader = Reader::new(theory, store, source);
    let mut errors = Vec::from_iter(reader.move_to(0).err());
    if errors.is_empty() {
        let ending = reader.all_that_can_be_read(&mut errors);
        errors.extend(ending.err());
    }
    errors.dedup_by_key(|error| error.place.as_ref().map(|place| place.span.start));
    while let Some(open) = reader.open.pop() {
        reader.close(Open { damage: open.damage.max(Damage::Premise), ..open });
    }
    let roots = [reader.finished, reader.orphans].concat();
    Recovered { tree: Tree { roots, ..reader.tree }, errors, unjudged: reader.unjudged }
}

impl Reader<'_> {
    fn all_that_can_be_read(&mut self, errors: &mut Vec<Diagnostic>) -> Result<(), Diagnostic> {
        while self.at < self.text.len() {
            let start = self.at;
            let read = match self.definition() {
                Ok(true) => continue,
                other => other.and_then(|_| self.step()),
            };
            match read {
                Ok(()) => {}
                Err(error) if errors.len() >= MOST_ERRORS => return Err(error),
                Err(error) => {
                    // A judgment may span lines. One that is cut short ends before the error's.
                    let at = error.place.as_ref().map_or(start, |place| place.span.start);
                    errors.push(error);
                    let before = self.text[..at.max(start)].trim_end().len();
                    self.skip(start, before.max(start))?;
                }
            }
            // A missing `;` leaves the reader at the next step.
            errors.extend(self.close_steps().err());
        }
        // Skipped braces may be why a step is left open.
        if errors.is_empty() { self.expect_all_closed() } else { Ok(()) }
    }

    /// Skips from the start of a step to the end of the line that holds `last`.
    fn skip(&mut self, start: usize, last: usize) -> Result<(), Diagnostic> {
        let end = self.text[last..].find('\n').map_or(self.text.len(), |at| last + at);
        let skipped = self.text[start..end].split("//").next().unwrap_or_default();
        if let Some(parent) = self.open.last_mut() {
            parent.damage = parent.damage.max(Damage::Premise);
        }
        let (opened, closed) = (skipped.matches('{').count(), skipped.matches('}').count());
        for _ in closed..opened {
            let unread = Step {
                judgment: Term(0),
                citation: Citation::Unknown,
                judgment_span: 0..0,
                citation_span: 0..0,
                premises: 0..0,
            };
            let binders = self.terms.open_binders(unread.judgment, None);
            let first_premise = self.finished.len();
            self.open.push(Open { step: unread, first_premise, binders, damage: Damage::Step });
        }
        for _ in opened..closed {
            let Some(open) = self.open.pop() else { break };
            self.close(open);
        }
        self.move_to(end)
    }

    pub(super) fn close_damaged(&mut self, Open { step, first_premise, damage, .. }: Open) {
        self.orphans.extend(self.finished.drain(first_premise..));
        if damage == Damage::Premise {
            self.unjudged.push(self.tree.steps.len() as StepId);
            self.finish(Step { citation: Citation::Hole, ..step });
        }
    }
}
