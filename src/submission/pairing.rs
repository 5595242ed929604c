//! Says which of a rule's premises each written premise is.

use crate::engine::{Given, StepId};
use crate::term::{OpId, Store, Term, Terms};
use crate::theory::{RuleId, Theory, WrittenForm};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// Only `@side` and `@each` premises leave a choice, so a real rule has a few pairings at most.
const MOST_TRIALS: usize = 4096;

/// A written premise, with its derivation if that is correct.
pub(super) type Written = (Term, StepId);
pub(super) type Pairing = SmallVec<[Given; 4]>;

/// A judgment with an unknown for each argument that is not `known`.
pub(super) fn with_unknowns(
    store: &mut Store,
    op: OpId,
    known: impl Fn(usize) -> Option<Term>,
) -> Term {
    let signature = store.signature().clone();
    let sorts = signature.op(op).args.iter().enumerate();
    let args: Terms =
        sorts.map(|(at, &sort)| known(at).unwrap_or_else(|| store.meta(sort, "?"))).collect();
    store.apply(op, &args)
}

/// The premises of a rule that may be written, each with its index.
pub(super) fn forms(theory: &Theory, rule: RuleId) -> impl Iterator<Item = (usize, WrittenForm)> {
    let premises = theory.rules[rule].premises.iter().enumerate();
    premises.filter_map(|(index, premise)| Some((index, theory.written_form(premise)?)))
}

/// The ways to pair written premises with a rule's, in order. With `gaps`, that many which must be
/// written are missing, and stand as judgments of unknowns.
pub(super) fn pairings(
    theory: &Theory,
    store: &mut Store,
    rule: RuleId,
    written: &[Written],
    gaps: usize,
) -> SmallVec<[Pairing; 1]> {
    let forms: SmallVec<[_; 8]> = forms(theory, rule).collect();
    let mut search =
        Search { theory, store, current: Pairing::new(), found: SmallVec::new(), effort: 0 };
    let _ = search.extend(&forms, written, gaps);
    search.found
}

struct Search<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    current: Pairing,
    found: SmallVec<[Pairing; 1]>,
    effort: usize,
}

impl Search<'_> {
    fn extend(
        &mut self,
        forms: &[(usize, WrittenForm)],
        written: &[Written],
        gaps: usize,
    ) -> ControlFlow<()> {
        self.effort += 1;
        if self.effort > MOST_TRIALS && !self.found.is_empty() || self.effort > 64 * MOST_TRIALS {
            return ControlFlow::Break(());
        }
        let Some((&(premise, form), later)) = forms.split_first() else {
            self.found.extend((written.is_empty() && gaps == 0).then(|| self.current.clone()));
            return ControlFlow::Continue(());
        };
        let is_needed = !form.is_optional && !form.repeats;
        // A judgment of the wrong form still takes a needed premise's place, to be told so.
        let fits = |(judgment, _): &&Written| {
            self.store
                .op(*judgment)
                .is_some_and(|op| op == form.op || is_needed && !self.theory.judgment(op).is_side)
        };
        let most =
            written.iter().take(if form.repeats { usize::MAX } else { 1 }).take_while(fits).count();
        let length = self.current.len();
        self.current.extend(written[..most].iter().map(|&(judgment, step)| Given {
            premise,
            judgment,
            step,
        }));
        for count in (usize::from(is_needed)..=most).rev() {
            self.current.truncate(length + count);
            self.extend(later, &written[count..], gaps)?;
        }
        self.current.truncate(length);
        if is_needed && gaps > 0 {
            let judgment = with_unknowns(self.store, form.op, |_| None);
            self.current.push(Given { premise, judgment, step: StepId::ASSUMED });
            self.extend(later, written, gaps - 1)?;
            self.current.pop();
        }
        ControlFlow::Continue(())
    }
}
