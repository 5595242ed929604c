//! Checks one written use of a rule: recovers its instantiation, and derives what was left out.

use super::heap::{Slot, Value};
use super::order::{Item, Planner};
use super::plan::{Action, Plan, Purpose};
use super::program::mask;
use super::solve::{Frame, Link, Task};
use super::{Engine, Limit, StepId};
use crate::term::Term;
use crate::theory::{Atom, RuleId};

/// Where a use of a rule goes wrong.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    /// The conclusion does not have the rule's form.
    Conclusion,
    /// What was given for the premise with this index is not what the rule needs there.
    Given(usize),
    /// The premise with this index was left to the engine, and does not hold.
    Derived(usize),
    Limit(Limit),
}

pub(crate) struct Misfit {
    pub fault: Fault,
    /// What was known of each of the rule's variables just before. An unknown has its own name.
    pub values: Vec<Term>,
}

/// For each of a rule's premises, its judgment and step if it was written.
pub(crate) type Given<'a> = &'a [Option<(Term, StepId)>];

impl<'p> Engine<'p> {
    /// The step that uses a rule with this conclusion and these premises. It is not yet certified.
    ///
    /// A premise whose own derivation is wrong can be given with [`StepId::ASSUMED`].
    pub fn apply(
        &mut self,
        rule: RuleId,
        conclusion: Term,
        given: Given,
    ) -> Result<StepId, Misfit> {
        let mut parts = vec![(None, conclusion)];
        parts.extend(
            given.iter().enumerate().filter_map(|(at, each)| Some((Some(at), each.as_ref()?.0))),
        );
        let misfit = match self.apply_in_order(rule, &parts, given) {
            Ok(step) => return Ok(step),
            Err(misfit) => misfit,
        };
        // A premise may open a binder under another name, and then that name must be met first.
        let mut reversed = parts.clone();
        reversed.reverse();
        parts.rotate_left(1);
        let mut orders = [reversed, parts].into_iter().filter(|order| order.len() > 1);
        orders.find_map(|order| self.apply_in_order(rule, &order, given).ok()).ok_or(misfit)
    }

    fn apply_in_order(
        &mut self,
        id: RuleId,
        parts: &[(Option<usize>, Term)],
        given: Given,
    ) -> Result<StepId, Misfit> {
        let (rule, mark) = (&self.program.theory.rules[id], self.mark());
        self.fuel = self.effort;
        let link = self.new_link();
        let frame = self.push_frame(Some(id), &[], self.program.citations[id]);
        self.slots.extend(rule.variables.iter().map(|variable| Slot::unbound(variable.sort)));
        self.set_link(link, Link::Frame(frame));
        let judgments =
            rule.premises.iter().zip(given).filter(|it| it.0.condition.atom().is_some());
        for (index, (_, given)) in judgments.enumerate() {
            given.iter().for_each(|given| self.set_link(frame.link(index), Link::Step(given.1)));
        }
        let matched = parts.iter().try_for_each(|&(premise, term)| {
            let before = self.mark();
            let atom =
                premise.map_or(Some(&rule.conclusion), |at| rule.premises[at].condition.atom());
            if atom.is_some_and(|atom| self.match_atom(atom, term, frame)) {
                return Ok(());
            }
            self.undo(before);
            let fault = premise.map_or(Fault::Conclusion, Fault::Given);
            Err(Misfit { fault, values: self.frame_values(id, frame) })
        });
        let outcome = matched.and_then(|()| self.finish_use(id, frame, link, given));
        self.undo(mark);
        outcome
    }

    fn match_atom(&mut self, atom: &Atom, term: Term, frame: Frame) -> bool {
        let base = frame.base(&self.cells);
        self.store.op(term) == Some(atom.op)
            && atom.args.iter().enumerate().all(|(index, pattern)| {
                let built = self.build(pattern, base);
                self.unify(built, self.store.arg(term, index).into())
            })
            && self.propagate()
    }

    fn completion(&self, id: RuleId, given: Given) -> &'p Plan {
        let (program, rule) = (self.program, &self.program.theory.rules[id]);
        let is_given = |index: usize| given.get(index).is_some_and(Option::is_some);
        let key = mask((0..given.len()).filter(|&index| is_given(index)));
        program.completions[id].get((key, Purpose::Derive), || {
            let mut planner = Planner::new(program, &rule.variables, Purpose::Derive);
            planner.learn(rule.conclusion.args.iter().flat_map(|arg| arg.variables()));
            let conditions = rule.premises.iter().map(|premise| (&premise.condition, None));
            let mut left = Vec::new();
            for (index, item) in
                Item::premises(program, Some(id), conditions).into_iter().enumerate()
            {
                match is_given(index) {
                    true => planner.learn(rule.premises[index].condition.variables()),
                    false => left.push(item),
                }
            }
            Plan::new(planner.order(left, None), program.citations[id])
        })
    }

    fn finish_use(
        &mut self,
        id: RuleId,
        frame: Frame,
        link: u32,
        given: Given,
    ) -> Result<StepId, Misfit> {
        let actions = &self.completion(id, given).actions[..];
        let mut step = None;
        let outcome = match actions {
            [] if self.waiting == 0 => {
                step = self.seal(link);
                Ok(())
            }
            _ => self.search(
                |engine, reach| engine.push_task(Task::Body { actions, after: None, frame, reach }),
                |engine| {
                    step = engine.seal(link);
                    step.is_none()
                },
            ),
        };
        if let Some(step) = step {
            return Ok(step);
        }
        if let Err(limit) = outcome {
            return Err(Misfit {
                fault: Fault::Limit(limit),
                values: self.frame_values(id, frame),
            });
        }
        let (failed, values) = self.first_failure(id, actions, frame);
        Err(Misfit { fault: failed.map_or(Fault::Conclusion, Fault::Derived), values })
    }

    /// The premise that ends the longest run of actions that can all succeed, and the rule's
    /// variables after the first way for that run to do so.
    pub(super) fn first_failure(
        &mut self,
        rule: RuleId,
        actions: &'p [Action],
        frame: Frame,
    ) -> (Option<usize>, Vec<Term>) {
        let (mut values, mut reached) = (self.frame_values(rule, frame), 0);
        while reached + 1 < actions.len() {
            let Some(later) = self.values_after(rule, &actions[..=reached], frame) else { break };
            (values, reached) = (later, reached + 1);
        }
        let premise = actions.get(reached).and_then(|action| action.premise);
        (premise.map(|premise| premise as usize - self.program.premise_number(rule, 0)), values)
    }

    fn values_after(
        &mut self,
        rule: RuleId,
        actions: &'p [Action],
        frame: Frame,
    ) -> Option<Vec<Term>> {
        let mut values = None;
        let start = |engine: &mut Self, reach| {
            // A stop of its own, so that what still waits is not guessed.
            engine.push_task(Task::Stop);
            engine.push_task(Task::Body { actions, after: None, frame, reach });
        };
        let found = |engine: &mut Self| {
            values = Some(engine.frame_values(rule, frame));
            false
        };
        self.search(start, found).ok().and(values)
    }

    fn frame_values(&mut self, rule: RuleId, frame: Frame) -> Vec<Term> {
        let (variables, mark) = (&self.program.theory.rules[rule].variables, self.mark());
        let (base, ready, fuel) = (frame.base(&self.cells), self.ready.clone(), self.fuel);
        self.fuel = self.effort;
        for (index, variable) in variables.iter().enumerate() {
            if let Some(unknown) = self.resolve(Value::variable(base + index)).unknown() {
                let name = self.store.meta(variable.sort, &variable.name);
                self.bind(unknown, name.into());
            }
        }
        let mut seen = Vec::new();
        let values = variables.iter().enumerate().map(|(index, variable)| {
            self.snapshot(Value::variable(base + index), variable.sort, &mut seen)
        });
        let values = values.collect();
        self.undo(mark);
        (self.ready, self.fuel) = (ready, fuel);
        values
    }
}
