//! Says why a goal has no derivation, by following the rules that came nearest to giving one.

use super::Engine;
use super::plan::Purpose;
use super::solve::Modes;
use crate::logic::instantiate_atom;
use crate::term::{Term, Terms, View, recurse};
use crate::theory::{JudgmentKind, Premise, Reason, RuleId, SearchId};
use rustc_hash::FxHashSet;

/// A goal with no derivation.
pub(crate) struct Failure {
    pub goal: Term,
    pub cause: Cause,
}

pub(crate) enum Cause {
    /// No rule concludes a judgment of this form.
    NoRule,
    /// This judgment, with the same inputs, is derivable instead.
    Derives(Term),
    /// It has this instance, but the rule that needs it cannot use that.
    Unusable(Term),
    /// The rules that got furthest.
    Rules(Vec<Attempt>),
    /// It was not looked into.
    Unexplained,
}

/// A rule whose conclusion fits, and the premise at which it stops.
pub(crate) struct Attempt {
    pub rule: RuleId,
    pub premise: usize,
    /// How many written premises come before that one.
    passed: usize,
    /// What was known of the rule's variables.
    pub values: Vec<Term>,
    /// Why that premise fails, if it is a judgment.
    pub failure: Option<Failure>,
}

impl Failure {
    /// How much an explanation tells: a deep one, or one that ends in a clear mismatch.
    fn insight(&self) -> usize {
        match &self.cause {
            Cause::Derives(_) | Cause::Unusable(_) => 2,
            Cause::Rules(attempts) => attempts.first().map_or(0, Attempt::insight),
            Cause::NoRule | Cause::Unexplained => 0,
        }
    }
}

impl Attempt {
    fn insight(&self) -> usize {
        1 + self.passed + self.failure.as_ref().map_or(0, |failure| recurse(|| failure.insight()))
    }
}

const MOST_GOALS: usize = 600;
const MOST_ATTEMPTS_SHOWN: usize = 3;

/// The goals explained so far, and those that enclose the current one.
#[derive(Default)]
struct Trace {
    count: usize,
    enclosing: Vec<(SearchId, Term)>,
}

impl Engine<'_> {
    /// Explains a goal for which [`Engine::derive`] found no derivation.
    pub fn explain(&mut self, goal: Term) -> Failure {
        let Some(op) = self.store.op(goal) else { return Failure { goal, cause: Cause::NoRule } };
        let effort = self.effort;
        self.effort = effort.min(100_000);
        let search = self.program.theory.judgment(op).search;
        let failure = self.explain_in(search, goal, &mut Trace::default());
        self.effort = effort;
        failure
    }

    fn explain_in(&mut self, search: SearchId, goal: Term, trace: &mut Trace) -> Failure {
        trace.count += 1;
        if let Some(derived) = self.with_other_outputs(search, goal) {
            return Failure { goal, cause: Cause::Derives(derived) };
        }
        let is_lookup = self.program.procedures[search].kind == JudgmentKind::Subsort;
        if trace.count > MOST_GOALS || is_lookup {
            return Failure { goal, cause: Cause::Unexplained };
        }
        trace.enclosing.push((search, goal));
        let mut attempts = recurse(|| self.attempts(search, goal, trace));
        if attempts.is_empty() {
            // The expected outputs may hide the rule that fits the inputs.
            let open = self.without_outputs(search, goal);
            attempts = recurse(|| self.attempts(search, open, trace));
        }
        trace.enclosing.pop();
        let best = attempts.iter().map(Attempt::insight).max();
        attempts.retain(|attempt| Some(attempt.insight()) == best);
        attempts.truncate(if best > Some(4) { 1 } else { MOST_ATTEMPTS_SHOWN });
        Failure {
            goal,
            cause: if attempts.is_empty() { Cause::NoRule } else { Cause::Rules(attempts) },
        }
    }

    fn without_outputs(&mut self, search: SearchId, goal: Term) -> Term {
        let search = &self.program.theory.searches[search];
        let mut args = Terms::from_slice(self.store.args(goal));
        for (arg, _) in args.iter_mut().zip(&search.outputs).filter(|(_, is_output)| **is_output) {
            *arg = self.store.meta(self.store.sort(*arg), "?");
        }
        self.store.apply(search.op, &args)
    }

    fn with_other_outputs(&mut self, search: SearchId, goal: Term) -> Option<Term> {
        let open = self.without_outputs(search, goal);
        // An output that shares an unknown with an input says nothing apart from that input.
        let inputs = self.unknowns(open);
        let outputs = self.store.args(goal).iter().zip(self.store.args(open));
        let mut outputs = outputs.filter(|(given, opened)| given != opened).map(|pair| *pair.0);
        if open == goal || outputs.any(|output| !self.unknowns(output).is_disjoint(&inputs)) {
            return None;
        }
        self.first_instance(search, open)
    }

    fn unknowns(&self, term: Term) -> FxHashSet<Term> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            if self.store.has_meta(term) && seen.insert(term) {
                pending.extend(self.store.args(term));
            }
        }
        seen.retain(|&term| matches!(self.store.view(term), View::Meta(name) if name != "?"));
        seen
    }

    fn first_instance(&mut self, search: SearchId, goal: Term) -> Option<Term> {
        let (judgment, step) = self.find(search, goal, 1).ok()?.pop()?;
        self.certify(step, judgment).ok().map(|derived| derived.judgment)
    }

    /// Whether a premise only splits a list or a term as the conclusion shows it. A rule that stops
    /// there does not fit at all.
    fn is_shape_of_conclusion(&self, premise: &Premise) -> bool {
        let kind = premise.condition.atom().map(|atom| self.theory().judgment(atom.op).kind);
        premise.reason == Reason::Within(None)
            && matches!(kind, Some(JudgmentKind::Append | JudgmentKind::Plug))
    }

    fn attempts(&mut self, search: SearchId, goal: Term, trace: &mut Trace) -> Vec<Attempt> {
        let (program, mark) = (self.program, self.mark());
        let procedure = &program.procedures[search];
        let opened = self.open(goal, &mut vec![]);
        let args = self.args_of(opened);
        let (mut stops, mut handovers) = (Vec::new(), Vec::new());
        let mut candidates = Default::default();
        self.find_candidates(procedure, &args, Modes::of(&args), false, &mut candidates);
        for index in candidates {
            let clause = &procedure.clauses[index as usize];
            let Some(rule) = clause.source.rule else {
                handovers.extend(clause.source.premises.first().and_then(|premise| premise.1));
                continue;
            };
            let plan = program.plan(clause, Modes::of(&args).known(procedure), Purpose::Derive);
            let before = self.mark();
            self.fuel = self.effort;
            let entered = self.enter(clause, plan, &args, false).map(|frame| (frame, plan.guards));
            let entered = entered.or_else(|| {
                self.undo(before);
                let frame = self.push_frame(Some(rule), &clause.slots, plan.links);
                let base = frame.base(&self.cells);
                let mut heads = plan.head.iter();
                (heads.all(|(at, head)| self.match_head(head, args[*at], base, false))
                    && self.propagate())
                .then_some((frame, 0))
            });
            if let Some((frame, done)) = entered
                && let (Some(premise), values) =
                    self.first_failure(rule, &plan.actions[done..], frame)
            {
                let premises = &program.theory.rules[rule].premises;
                let is_written = |it: &&Premise| matches!(it.reason, Reason::Written(_));
                let passed = premises.iter().take(premise).filter(is_written).count();
                if !self.is_shape_of_conclusion(&premises[premise]) {
                    stops.push((Attempt { rule, premise, passed, values, failure: None }, clause));
                }
            }
            self.undo(before);
        }
        self.undo(mark);
        let mut attempts = Vec::new();
        for (mut attempt, clause) in stops {
            let (condition, route) = &clause.source.premises[attempt.premise];
            if let Some(atom) = condition.atom() {
                let callee = route.unwrap_or(program.theory.judgment(atom.op).search);
                let subgoal = instantiate_atom(&mut self.store, atom, &attempt.values);
                let inputs = self.without_outputs(callee, subgoal);
                // Conversion and the like only ask the same question again.
                if inputs == self.without_outputs(search, goal) {
                    continue;
                }
                if trace.enclosing.contains(&(callee, subgoal)) {
                    continue;
                }
                let instance =
                    self.store.has_meta(subgoal).then(|| self.first_instance(callee, subgoal));
                attempt.failure = Some(match instance.flatten() {
                    Some(instance) => Failure { goal: subgoal, cause: Cause::Unusable(instance) },
                    None => self.explain_in(callee, subgoal, trace),
                });
            }
            attempts.push(attempt);
        }
        for target in handovers {
            if !trace.enclosing.contains(&(target, goal))
                && let Cause::Rules(inner) = self.explain_in(target, goal, trace).cause
            {
                attempts.extend(inner);
            }
        }
        attempts
    }
}
