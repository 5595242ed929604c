//! Reads what users ask for: a judgment to derive, or a term to reduce.

use super::session::Session;
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::Term;
use std::sync::Arc;

/// Parses a judgment, which may have unknowns.
pub(crate) fn read_goal(session: &mut Session, text: &Arc<Source>) -> Result<Term, Diagnostic> {
    let (theory, store) = (session.theory(), session.store_mut());
    let goal = theory.notation.parse(store, &text.text, theory.judgment_sort, Mode::Goal);
    let goal = goal.map_err(|error| error.at(&Place::whole(text)))?;
    if store.op(goal).is_some_and(|op| theory.judgment(op).is_aid) {
        let message = "this judgment is an `@aid`, so the kernel has no rules to check it by";
        return Err(Diagnostic::at(&Place::whole(text), message));
    }
    Ok(goal)
}

/// Parses the inputs of the `@step` judgment.
pub(crate) fn read_state(session: &mut Session, text: &Arc<Source>) -> Result<Term, Diagnostic> {
    let theory = session.theory();
    let (_, op) = theory.step.ok_or_else(|| {
        Diagnostic::new(format!("{} does not say how to take a step", theory.name))
            .help("mark its reduction judgment `@step`, or use `gavel derive`")
    })?;
    let sort = theory.signature.op(op).sort;
    let state = theory.notation.parse(session.store_mut(), &text.text, sort, Mode::Term);
    state.map_err(|error| error.at(&Place::whole(text)))
}
