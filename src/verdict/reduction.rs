//! Reduces a term by the `@step` judgment, and says how that ended.

use super::{Answers, Evidence, Grounds};
use crate::engine::{Budget, Derived, Outcome, Session, step, step_goal};
use crate::source::{Diagnostic, counted};
use crate::term::{SortId, Term};
use crate::theory::{JudgmentKind, Theory};
use serde_json::{Value, json};

/// How far a reduction goes when no limit is given. Steps differ in cost, so their work counts too.
const DEFAULT_STEPS: u64 = 1_000_000;
const DEFAULT_WORK: u64 = 200_000_000;
/// A term that is still growing after this much work gets slower at each step, and seldom ends.
const WORK_WHILE_GROWING: u64 = 30_000_000;
/// Tables can keep the steps of a huge term cheap while it fills the memory, so steps count too.
const STEPS_WHILE_HUGE: u64 = 100_000;
const HUGE: u32 = 500_000;
/// It is growing if its size has more than doubled while the work or steps grew this many times.
const GROWTH_SPAN: u64 = 8;
/// The terms and steps that derivations may hold while they wait to be written: about a gigabyte.
const MOST_KEPT: usize = 8_000_000;
/// Only so many steps are examined for a second way to go on, since that doubles their cost.
const STEPS_EXAMINED: u64 = 32;

pub(crate) enum End {
    /// No step applies. That is stuck if the calculus has values, and this is none.
    Normal {
        is_stuck: bool,
        grounds: Grounds,
    },
    /// The term comes back after this many steps.
    Cycle(u64),
    Limit(Diagnostic),
}

pub(crate) struct Reduction {
    pub state: Term,
    pub steps: u64,
    pub end: End,
    /// The first step that was seen to have another result, counted from 1.
    pub branches_at: Option<u64>,
}

/// Decides when to give up on a reduction.
struct Patience {
    most_steps: Option<u64>,
    start: u64,
    /// The largest size in the first part of the work.
    early_size: u32,
}

impl Patience {
    fn exhausted(&mut self, engine: &Session, state: Term, steps: u64) -> Option<Diagnostic> {
        let (work, size) = (engine.work() - self.start, engine.store().size(state));
        if work <= WORK_WHILE_GROWING / GROWTH_SPAN && steps <= STEPS_WHILE_HUGE / GROWTH_SPAN {
            self.early_size = self.early_size.max(size);
        }
        let is_late = work > WORK_WHILE_GROWING || steps > STEPS_WHILE_HUGE && size > HUGE;
        let is_growing = is_late && size / 2 >= self.early_size;
        let verb = match self.most_steps {
            Some(most) if steps >= most => "reduces",
            None if is_growing => "grows",
            None if steps >= DEFAULT_STEPS || work > DEFAULT_WORK => "reduces",
            _ => return None,
        };
        let message = format!("inconclusive: it still {verb} after {steps} steps");
        Some(Diagnostic::new(message).past_limit())
    }
}

impl Reduction {
    /// Takes steps until none applies, and shows `visit` each state that it leaves, with the step.
    /// The engine's other terms are forgotten.
    pub fn run(
        engine: &mut Session,
        start: Term,
        most_steps: Option<u64>,
        required: Evidence,
        visit: &mut dyn FnMut(&Session, Term, &Derived),
    ) -> Reduction {
        let mut patience = Patience { most_steps, start: engine.work(), early_size: 0 };
        // Brent's method: each state is compared with the one at the last power of two.
        let ([mut state, mut marked], mut marked_at) = ([start; 2], 0);
        let (mut steps, mut branches_at) = (0, None);
        let end = loop {
            let (next, derived) = match step_or_end(engine, state, required) {
                Ok(step) => step,
                Err(end) => break end,
            };
            if let Some(why) = patience.exhausted(engine, state, steps) {
                break End::Limit(why);
            }
            visit(engine, state, &derived);
            steps += 1;
            if branches_at.is_none() && steps <= STEPS_EXAMINED {
                let goal = step_goal(engine, state);
                branches_at = goal.filter(|&it| Answers::are_several(engine, it)).map(|_| steps);
            }
            state = next;
            // One who names a number of steps gets them all.
            if most_steps.is_none() && engine.store().alpha_equal(state, marked) {
                break End::Cycle(steps - marked_at);
            }
            if steps.is_power_of_two() {
                (marked, marked_at) = (state, steps);
            }
            let mut kept = [state, marked];
            engine.collect_garbage(&mut kept);
            [state, marked] = kept;
        };
        Reduction { state, steps, end, branches_at }
    }

    /// Takes the first steps of a reduction again, and keeps their derivations. To keep them the first
    /// time would fill the memory for a term that never ends.
    pub fn derivations(
        engine: &mut Session,
        mut state: Term,
        steps: u64,
    ) -> Result<Vec<Derived>, Diagnostic> {
        let mut kept = Vec::new();
        for _ in 0..steps {
            let has_room = engine.store().count() + engine.proofs().count() < MOST_KEPT;
            let Some((next, derived)) =
                step_or_end(engine, state, Evidence::Assumed).ok().filter(|_| has_room)
            else {
                let message =
                    format!("the derivations of {} are too large to keep", counted(steps, "step"));
                return Err(Diagnostic::new(message).past_limit());
            };
            state = next;
            kept.push(derived);
        }
        Ok(kept)
    }

    /// Why there is no result, if there is none.
    pub fn unfinished(&self) -> Option<Diagnostic> {
        match &self.end {
            End::Normal { .. } => None,
            End::Cycle(length) => {
                let period =
                    if *length == 1 { "step".to_owned() } else { counted(*length, "step") };
                let message =
                    format!("no result: this is a cycle, whose term repeats every {period}");
                Some(Diagnostic::new(message).past_limit())
            }
            End::Limit(why) => Some(why.clone()),
        }
    }

    /// The object for `--json`, without the trace.
    pub fn to_json(&self, engine: &Session) -> Result<Value, Diagnostic> {
        let mut json = json!({ "version": 1, "outcome": "inconclusive", "steps": self.steps });
        match &self.end {
            End::Normal { is_stuck, grounds } => {
                json["outcome"] = if *is_stuck { "stuck" } else { "reduced" }.into();
                json["result"] = engine.term_text(self.state)?.into();
                grounds.add_to(&mut json);
            }
            End::Cycle(length) => json["cycle"] = (*length).into(),
            End::Limit(_) => {}
        }
        if let Some(why) = self.unfinished() {
            json["explanation"] = json!([why.message]);
        }
        if let Some(step) = self.branches_at {
            json["branches_at"] = step.into();
        }
        Ok(json)
    }
}

/// The next state and the step to it, or how the reduction ends at this state.
pub(super) fn step_or_end(
    engine: &mut Session,
    state: Term,
    required: Evidence,
) -> Result<(Term, Derived), End> {
    let theory = engine.theory();
    let limit = |cause| End::Limit(Diagnostic::new(format!("inconclusive: {cause}")).past_limit());
    let mut searched = match step(engine, state, Budget::GOAL) {
        Ok(Outcome::Derived(step)) => return Ok(step),
        Ok(Outcome::Exhausted(completeness)) => Ok(Grounds::of_search(theory, completeness)),
        Ok(Outcome::Limit(cause)) => Err(limit(cause.describe(theory))),
        Err(refusal) => return Err(limit(refusal.describe())),
    };
    let is_stuck = is_stuck(engine, state);
    // That a value takes no step is certified only on request.
    if is_stuck || !searched.as_ref().is_ok_and(|grounds| grounds.evidence >= required) {
        let certified =
            step_goal(engine, state).and_then(|it| Grounds::certify(engine, it, required));
        searched = certified.map_or(searched, Ok);
    }
    let grounds = searched?;
    Err(match grounds.evidence.shortfall(required) {
        Some(shortfall) => End::Limit(shortfall.note(grounds.describe())),
        None => End::Normal { is_stuck, grounds },
    })
}

/// Whether the program in a state belongs to none of its sort's subsorts, such as the values.
fn is_stuck(engine: &mut Session, state: Term) -> bool {
    let (theory, store) = (engine.theory(), engine.store());
    let Some((judgment, _)) = theory.step else { return false };
    let changed = &theory.signature.op(judgment).args[store.args(state).len()..];
    let mut parts: Vec<Term> = store.args(state).to_vec();
    parts.retain(|&part| changed.contains(&store.sort(part)));
    // A sort such as `⟨e, μ⟩` only holds the parts of a state together.
    let is_wrapper = |sort: SortId| {
        let mut forms = theory.constructors(sort).iter();
        subsorts(theory, sort).is_empty()
            && forms.all(|&form| !theory.signature.op(form).args.contains(&sort))
    };
    let inner =
        parts.iter().filter(|&&it| is_wrapper(store.sort(it))).flat_map(|&it| store.args(it));
    let all = parts.iter().chain(inner).copied();
    let program = (all.filter(|&part| !subsorts(theory, store.sort(part)).is_empty()))
        .max_by_key(|&part| theory.constructors(store.sort(part)).len());
    program.is_some_and(|program| {
        subsorts(theory, engine.store().sort(program)).into_iter().all(|subsort| {
            let goal = engine.store_mut().apply(subsort, &[program]);
            matches!(engine.derive(goal, Budget::GOAL), Ok(Outcome::Exhausted(_)))
        })
    })
}

/// The judgments to which a sort's subsorts lower.
fn subsorts(theory: &Theory, sort: SortId) -> Vec<crate::term::OpId> {
    let all =
        theory.judgments.values().filter(|it| it.kind == JudgmentKind::Subsort && !it.is_auxiliary);
    all.map(|it| it.op).filter(|&op| theory.signature.op(op).args == [sort]).collect()
}
