//! Reads what users ask for: a judgment to derive, or a term to reduce.

use super::budget::Budget;
use super::machine::evaluate;
use super::session::Session;
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::{OpId, SortId, Term, recurse};
use crate::theory::Call;
use std::sync::Arc;

/// Parses a judgment, which may have unknowns.
pub(crate) fn read_goal(session: &mut Session, text: &Arc<Source>) -> Result<Term, Diagnostic> {
    let theory = session.theory();
    let goal = read(session, text, theory.judgment_sort, Mode::Goal)?;
    if session.store_mut().op(goal).is_some_and(|op| theory.judgment(op).is_aid) {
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
    read(session, text, sort, Mode::Term)
}

/// Parses a term, or else a term with calls and arithmetic in it, which are then worked out.
fn read(
    session: &mut Session,
    text: &Arc<Source>,
    sort: SortId,
    mode: Mode,
) -> Result<Term, Diagnostic> {
    let (theory, store, place) = (session.theory(), session.store_mut(), Place::whole(text));
    let error = match theory.notation.parse(store, &text.text, sort, mode) {
        Ok(term) => return Ok(term),
        Err(error) => error.at(&place),
    };
    let is_plain = |op: OpId| match theory.calls.get(&op) {
        Some(Call::Judgment(op)) => theory.judgments.get(op).is_some_and(|it| !it.is_aid),
        call => !matches!(call, Some(Call::OnlyInRules)),
    };
    let term =
        theory.notation.parse(store, &text.text, sort, Mode::GoalWithCalls).ok().filter(|&term| {
            let parts = store.subterms(term).into_iter();
            parts.filter_map(|part| store.op(part)).all(is_plain)
                && (mode == Mode::Goal || !store.has_meta(term))
        });
    work_out(session, term.ok_or(error)?, &place)
}

fn work_out(session: &mut Session, term: Term, place: &Place) -> Result<Term, Diagnostic> {
    let (theory, store) = (session.theory(), session.store_mut());
    let Some(op) = store.op(term) else { return Ok(term) };
    let args = store.args(term).to_vec().into_iter();
    let args = args.map(|arg| recurse(|| work_out(session, arg, place)));
    let mut args = args.collect::<Result<Vec<Term>, _>>()?;
    let store = session.store_mut();
    let (sort, shown) = (
        store.sort(term),
        theory.calls.contains_key(&op).then(|| theory.notation.print_short(store, term, 60)),
    );
    let fault = |cause: &str| {
        Diagnostic::at(place, format!("`{}` {cause}", shown.as_deref().unwrap_or_default()))
    };
    let value = match theory.calls.get(&op) {
        None => Some(store.apply(op, &args)),
        Some(Call::Identity | Call::OnlyInRules) => args.pop(),
        Some(_) if args.iter().any(|&arg| store.has_meta(arg)) => {
            return Err(fault("has an unknown in it"));
        }
        Some(&Call::Primitive(primitive, sort)) => evaluate(store, primitive, &args, sort),
        Some(&Call::Judgment(judgment)) => {
            args.push(store.meta(sort, "?result"));
            let goal = store.apply(judgment, &args);
            let outcome =
                session.derive(goal, Budget::GOAL).ok().and_then(|it| it.into_result().ok());
            let derived = outcome.ok_or_else(|| fault("could not be worked out").past_limit())?;
            derived.map(|derived| session.store_mut().arg(derived.judgment(), args.len() - 1))
        }
    };
    value.ok_or_else(|| fault("has no value"))
}
