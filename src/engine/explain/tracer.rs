//! Traces a failure: runs each rule that fits a goal, and records the premise at which it stops.

use super::failure::{Attempt, Cause, Failure};
use crate::engine::budget::Budget;
use crate::engine::machine::{Machine, open, snapshot};
use crate::engine::plan::{Action, Candidates, Clause, Modes};
use crate::engine::session::Session;
use crate::engine::solve::Frame;
use crate::logic::{JudgmentKind, Premise, Reason, Rule, RuleId, instantiate_atom};
use crate::term::{Store, Term, Terms, View, recurse};
use crate::theory::{SearchId, Theory};
use rustc_hash::FxHashSet;

/// The fuel for each rule. The verdict is in already, so running out only shortens the trace.
const BUDGET: Budget = Budget(100_000);
const MOST_GOALS: usize = 600;
const MOST_ATTEMPTS_SHOWN: usize = 3;

pub(super) fn trace(session: &mut Session, goal: Term) -> Failure {
    let Some(op) = session.store().op(goal) else { return Failure { goal, cause: Cause::NoRule } };
    let search = session.theory().judgment(op).search;
    Tracer { session, count: 0, enclosing: vec![] }.failure(search, goal)
}

/// The first of a frame's actions that no solution gets past, as a premise of its rule, and the
/// rule's variables in the first solution that reached it. None if all can succeed.
///
/// With `blames_last`, the last action is taken to fail.
pub(in crate::engine) fn furthest_premise<'p>(
    session: &mut Session<'p>,
    (rule, frame): (RuleId, Frame),
    actions: &'p [Action],
    blames_last: bool,
    budget: Budget,
) -> Option<(usize, Vec<Term>)> {
    let program = session.program();
    let tried = &actions[..actions.len().saturating_sub(blames_last.into())];
    let bodies: Vec<_> = tried.chunks(1).map(|action| (action, frame)).collect();
    let mut furthest = (0, vec![]);
    session.solver().trace(&bodies, budget, |machine, done| {
        furthest = (done, values(machine, &program.theory().rules[rule], frame, budget));
    });
    let premise = actions.get(furthest.0)?.premise? as usize - program.premise_number(rule, 0);
    Some((premise, furthest.1))
}

/// What is known of a frame's variables.
fn values(machine: &mut Machine, rule: &Rule, frame: Frame, budget: Budget) -> Vec<Term> {
    let (fuel, variables, mut found) = (machine.meter.fuel(), frame.variables(machine), vec![]);
    machine.meter.refuel(budget);
    machine.tentatively(|machine| {
        name_unknowns(machine, rule, frame);
        let (own, seen) = (rule.variables.iter().enumerate(), &mut vec![]);
        found.extend(own.map(|(at, it)| snapshot(machine, variables.get(at), it.sort, seen)));
        false
    });
    machine.meter.refuel(Budget(fuel));
    found
}

/// Binds each unknown of a frame to a metavariable, as the rule spells it. One that lowering made
/// up is spelt as its sort is, with enough primes to tell it from the others.
pub(in crate::engine) fn name_unknowns(machine: &mut Machine, rule: &Rule, frame: Frame) {
    let mut taken: Vec<String> = rule.variables.iter().map(|it| it.name.clone()).collect();
    let (lowered, written): (Vec<_>, Vec<_>) =
        rule.variables.iter().enumerate().partition(|it| it.1.is_lowered());
    for (index, variable) in written.into_iter().chain(lowered) {
        let value = machine.resolve(frame.variables(machine).get(index));
        if !value.is_unknown() {
            continue;
        }
        let mut name = variable.name.clone();
        if variable.is_lowered() {
            let sort = machine.sorts.signature().sort(variable.sort);
            name.clone_from(sort.stems.first().unwrap_or(&sort.name));
            while taken.contains(&name) {
                name.push('\'');
            }
            taken.push(name.clone());
        }
        let name = machine.store.meta(variable.sort, &name);
        machine.bind(value, name.into());
    }
}

struct Tracer<'s, 'p> {
    session: &'s mut Session<'p>,
    /// How many goals have been looked into.
    count: usize,
    /// The goals that the current one serves, as [`Tracer::key`] gives them.
    enclosing: Vec<(SearchId, Term)>,
}

impl<'p> Tracer<'_, 'p> {
    fn failure(&mut self, search: SearchId, goal: Term) -> Failure {
        self.count += 1;
        if let Some(derived) = self.with_other_outputs(search, goal) {
            return Failure { goal, cause: Cause::Derives(derived) };
        }
        let is_membership =
            self.session.program().procedures()[search].kind == JudgmentKind::Subsort;
        if self.count > MOST_GOALS || is_membership {
            return Failure { goal, cause: Cause::Unexplained };
        }
        let key = self.key(search, goal);
        self.enclosing.push(key);
        let mut attempts = recurse(|| self.attempts(search, goal));
        if attempts.iter().all(Attempt::is_circular) {
            // The expected outputs may hide the rule that fits the inputs.
            let open = self.without_outputs(search, goal, |_, _| true);
            let others = recurse(|| self.attempts(search, open));
            if attempts.is_empty() || !others.iter().all(Attempt::is_circular) {
                attempts = others;
            }
        }
        self.enclosing.pop();
        // Conversion and the like only ask the same question again, which says the least.
        let rank = |attempt: &Attempt| if attempt.is_circular() { 0 } else { attempt.insight() };
        let best = attempts.iter().map(rank).max();
        attempts.retain(|attempt| Some(rank(attempt)) == best);
        attempts.truncate(if best > Some(4) { 1 } else { MOST_ATTEMPTS_SHOWN });
        Failure {
            goal,
            cause: if attempts.is_empty() { Cause::NoRule } else { Cause::Rules(attempts) },
        }
    }

    /// A goal with `?` for each output that `is_dropped`.
    fn without_outputs(
        &mut self,
        search: SearchId,
        goal: Term,
        is_dropped: impl Fn(&Store, Term) -> bool,
    ) -> Term {
        let (search, store) = (&self.session.theory().searches[search], self.session.store_mut());
        let mut args = Terms::from_slice(store.args(goal));
        for (arg, _) in args.iter_mut().zip(&search.outputs).filter(|(_, is_output)| **is_output) {
            if is_dropped(store, *arg) {
                *arg = store.meta(store.sort(*arg), "?");
            }
        }
        store.apply(search.op, &args)
    }

    /// The same for two goals that differ only in the names of wholly unknown outputs.
    fn key(&mut self, search: SearchId, goal: Term) -> (SearchId, Term) {
        (
            search,
            self.without_outputs(search, goal, |store, it| matches!(store.view(it), View::Meta(_))),
        )
    }

    fn with_other_outputs(&mut self, search: SearchId, goal: Term) -> Option<Term> {
        let (open, store) = (self.without_outputs(search, goal, |_, _| true), self.session.store());
        // An output that shares an unknown with an input says nothing apart from that input.
        let inputs = named_unknowns(store, open);
        let outputs = store.args(goal).iter().zip(store.args(open));
        let mut outputs = outputs.filter(|(given, opened)| given != opened).map(|pair| *pair.0);
        if open == goal || outputs.any(|output| !named_unknowns(store, output).is_disjoint(&inputs))
        {
            return None;
        }
        self.first_instance(search, open)
    }

    fn first_instance(&mut self, search: SearchId, goal: Term) -> Option<Term> {
        let (judgment, step) = self.session.solver().find(search, goal, 1, BUDGET).ok()?.pop()?;
        self.session.certify(step, judgment).ok().map(|derived| derived.judgment())
    }

    fn attempts(&mut self, search: SearchId, goal: Term) -> Vec<Attempt> {
        let (stops, handovers) = self.run_clauses(search, goal);
        let mut attempts = Vec::new();
        for (mut attempt, clause) in stops {
            let (condition, route) = &clause.source.premises[attempt.premise];
            if let Some(atom) = condition.atom() {
                let callee = route.unwrap_or(self.session.theory().judgment(atom.op).search);
                let subgoal = instantiate_atom(self.session.store_mut(), atom, &attempt.values);
                attempt.failure = Some(self.premise_failure((search, goal), callee, subgoal));
            }
            attempts.push(attempt);
        }
        for target in handovers {
            let key = self.key(target, goal);
            if !self.enclosing.contains(&key)
                && let Cause::Rules(inner) = self.failure(target, goal).cause
            {
                attempts.extend(inner);
            }
        }
        attempts
    }

    fn premise_failure(
        &mut self,
        caller: (SearchId, Term),
        search: SearchId,
        goal: Term,
    ) -> Failure {
        let [outer, own] =
            [caller, (search, goal)].map(|it| self.without_outputs(it.0, it.1, |_, _| true));
        let key = self.key(search, goal);
        if outer == own || self.enclosing.contains(&key) {
            return Failure { goal, cause: Cause::Circular };
        }
        match self
            .session
            .store()
            .has_meta(goal)
            .then(|| self.first_instance(search, goal))
            .flatten()
        {
            Some(instance) => Failure { goal, cause: Cause::Unusable(instance) },
            None => self.failure(search, goal),
        }
    }

    /// Where each rule that fits a goal stops, and the searches that the goal is handed to.
    fn run_clauses(
        &mut self,
        search: SearchId,
        goal: Term,
    ) -> (Vec<(Attempt, &'p Clause)>, Vec<SearchId>) {
        let (program, mut solver) = (self.session.program(), self.session.solver());
        let (procedure, mark, machine) =
            (&program.procedures()[search], solver.mark(), solver.machine());
        let opened = open(machine, goal, &mut vec![]);
        let (args, mut candidates) = (machine.args_of(opened), Candidates::new());
        procedure.find_candidates(machine, &args, Modes::of(&args), false, &mut candidates);
        let (before, mut stops, mut handovers) = (solver.mark(), Vec::new(), Vec::new());
        for clause in candidates.iter().map(|&index| &procedure.clauses[index as usize]) {
            let Some(rule) = clause.source.rule else {
                handovers.extend(clause.source.premises.first().and_then(|premise| premise.1));
                continue;
            };
            let plan = program.plans().derivation(clause, procedure.known(Modes::of(&args)));
            let mut solver = self.session.solver();
            solver.machine().meter.refuel(BUDGET);
            let entered =
                solver.enter(clause, plan, &args).map(|frame| (frame, plan.guards)).or_else(|| {
                    solver.undo(before);
                    solver.enter_unguarded(clause, plan, &args).map(|frame| (frame, 0))
                });
            let stop = entered.and_then(|(frame, done)| {
                furthest_premise(self.session, (rule, frame), &plan.actions[done..], true, BUDGET)
            });
            self.session.solver().undo(before);
            let premises = &program.theory().rules[rule].premises;
            if let Some((premise, values)) = stop
                && !is_shape_of_conclusion(program.theory(), &premises[premise])
                && !stops.iter().any(|(old, _): &(Attempt, _)| {
                    (old.rule, old.premise, &old.values) == (rule, premise, &values)
                })
            {
                let is_written = |it: &&Premise| matches!(it.reason, Reason::Written(_));
                let passed = premises.iter().take(premise).filter(is_written).count();
                stops.push((Attempt { rule, premise, passed, values, failure: None }, clause));
            }
        }
        self.session.solver().undo(mark);
        (stops, handovers)
    }
}

fn named_unknowns(store: &Store, term: Term) -> FxHashSet<Term> {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        if store.has_meta(term) && seen.insert(term) {
            pending.extend(store.args(term));
        }
    }
    seen.retain(|&term| matches!(store.view(term), View::Meta(name) if name != "?"));
    seen
}

/// Whether a premise only splits a list or a term as the conclusion shows it. A rule that stops
/// there does not fit at all.
fn is_shape_of_conclusion(theory: &Theory, premise: &Premise) -> bool {
    let kind = premise.condition.atom().map(|atom| theory.judgment(atom.op).kind);
    premise.reason == Reason::Within(None)
        && matches!(kind, Some(JudgmentKind::Append | JudgmentKind::Plug))
}
