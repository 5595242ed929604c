//! What users ask for: a judgment to derive, or a term to reduce.

use super::{Derived, Engine, Inconclusive};
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::Term;
use std::sync::Arc;

/// How far a reduction goes when no limit is given. One that grows takes longer at each step, so
/// the work of its searches counts too.
const DEFAULT_STEPS: u64 = 1_000_000;
const DEFAULT_TASKS: u64 = 200_000_000;

/// How far a reduction got.
pub(crate) struct Reduction {
    pub state: Term,
    pub steps: u64,
    /// The derivation of each step, if they were to be kept.
    pub kept: Vec<Derived>,
    /// Why it stopped, unless that is because no step applies.
    pub unfinished: Option<Diagnostic>,
}

impl Engine<'_> {
    /// Parses a judgment, which may have unknowns.
    pub fn read_goal(&mut self, text: &Arc<Source>) -> Result<Term, Diagnostic> {
        let theory = self.theory();
        let goal =
            theory.notation.parse(&mut self.store, &text.text, theory.judgment_sort, Mode::Goal);
        let goal = goal.map_err(|error| error.at(&Place::whole(text)))?;
        if self.store.op(goal).is_some_and(|op| theory.judgment(op).is_aid) {
            let message = "this judgment is an `@aid`, so the kernel has no rules to check it by";
            return Err(Diagnostic::at(&Place::whole(text), message));
        }
        Ok(goal)
    }

    /// Parses the inputs of the `@step` judgment.
    pub fn read_state(&mut self, text: &Arc<Source>) -> Result<Term, Diagnostic> {
        let theory = self.theory();
        let (_, op) = theory.step.ok_or_else(|| {
            Diagnostic::new(format!("{} does not say how to take a step", theory.name))
                .help("mark its reduction judgment `@step`, or use `gavel derive`")
        })?;
        let sort = theory.signature.op(op).sort;
        let state = theory.notation.parse(&mut self.store, &text.text, sort, Mode::Term);
        state.map_err(|error| error.at(&Place::whole(text)))
    }

    /// Derives a goal, or says why not. The message is past a limit if the search was inconclusive.
    pub fn derive_or_explain(&mut self, goal: Term) -> Result<Derived, Diagnostic> {
        let theory = self.theory();
        match self.derive(goal) {
            Ok(Some(derived)) => Ok(derived),
            Ok(None) => {
                let failure = self.explain(goal);
                let shown = failure.headline(theory, &mut self.store);
                let lines = failure.describe(theory, &mut self.store);
                let message = Diagnostic::new(format!("not derivable: {shown}"));
                let message = Diagnostic { notes: vec![lines.join("\n")], ..message };
                Err(message.note(match theory.searches.iter().any(|search| search.is_aid) {
                    true => "the search ran to its end, guided by the rule file's search aids",
                    false => "the search ran to its end",
                }))
            }
            Err(cause) => Err(self.inconclusive(&cause)),
        }
    }

    fn inconclusive(&self, cause: &Inconclusive) -> Diagnostic {
        Diagnostic::new(format!("inconclusive: {}", cause.describe(self.theory()))).past_limit()
    }

    /// Takes steps until none applies, and shows `visit` each state that it leaves, with the step.
    /// Unless it `keeps` the derivations, the engine's other terms are forgotten.
    pub fn reduce(
        &mut self,
        state: Term,
        most_steps: Option<u64>,
        keeps: bool,
        visit: &mut dyn FnMut(&Self, Term, &Derived),
    ) -> Reduction {
        let mut reduction = Reduction { state, steps: 0, kept: vec![], unfinished: None };
        let most_tasks = self.tasks_run + DEFAULT_TASKS;
        reduction.unfinished = loop {
            let (next, derived) = match self.step(reduction.state) {
                Ok(Some(step)) => step,
                Ok(None) => break None,
                Err(cause) => break Some(self.inconclusive(&cause)),
            };
            let steps = reduction.steps;
            let is_spent = steps >= DEFAULT_STEPS || self.tasks_run > most_tasks;
            if most_steps.map_or(is_spent, |most| steps >= most) {
                let message = format!("inconclusive: it still reduces after {steps} steps");
                break Some(Diagnostic::new(message).past_limit());
            }
            visit(self, reduction.state, &derived);
            (reduction.state, reduction.steps) = (next, steps + 1);
            if keeps {
                reduction.kept.push(derived);
            } else {
                self.collect_garbage(std::slice::from_mut(&mut reduction.state));
            }
        };
        reduction
    }
}
