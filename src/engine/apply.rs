//! Checks one written use of a rule: recovers its instantiation, and derives what was left out.

use super::heap::{Slot, Value};
use super::order::{Item, Planner};
use super::plan::{Action, Operation, Plan, Purpose};
use super::program::{Mask, bit, count_calls};
use super::solve::{Frame, Link, Reach, Task};
use super::{Engine, Limit, StepId};
use crate::term::Term;
use crate::theory::{Atom, Builtin, Condition, Pattern, Premise, RuleId};
use smallvec::SmallVec;

/// In a set of a rule's premises, this stands for its conclusion's outputs.
const OUTPUTS: Mask = 1 << 63;
const MOST_NAMINGS: usize = 256;

/// A use of a rule, as it was written. A `Meta` in one of its judgments is an unknown.
#[derive(Clone, Copy)]
pub(crate) struct Use<'a> {
    pub rule: RuleId,
    pub conclusion: Term,
    pub premises: &'a [Given],
}

/// A written premise, or one element of a premise with `@each`.
#[derive(Clone, Copy)]
pub(crate) struct Given {
    /// Its index among the rule's premises.
    pub premise: usize,
    pub judgment: Term,
    /// [`StepId::ASSUMED`] if it has no correct derivation.
    pub step: StepId,
}

/// The first thing that goes wrong in a use of a rule.
pub(crate) enum Misfit {
    /// A sequence is not as long as the premises that were written for it.
    Elements,
    /// What precedes the written premise with this index asks for another judgment there.
    Given(usize, Term),
    /// A premise of this rule that was left to the engine does not hold, with these values.
    Derived(RuleId, usize, Vec<Term>),
}

/// A rule in a use: the one that was cited, or one that an `@each` lowers to.
#[derive(Clone, Copy)]
struct Instance {
    rule: RuleId,
    frame: Frame,
    /// The premises that need no search, and those of them whose terms are known.
    given: Mask,
    known: Mask,
}

/// A use of a rule, laid out on the heap.
struct Layout<'p> {
    link: u32,
    instances: SmallVec<[Instance; 1]>,
    /// The conclusion and then each written premise, with the pattern that it must match.
    parts: SmallVec<[(Term, &'p Atom, Frame); 4]>,
}

/// Which part of a use gets to choose the names that the rule binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Namer {
    Conclusion,
    LastPremise,
    FirstPremise,
    /// The conclusion, but for names that the rule needs to be fresh and are not.
    Freshness,
}

/// Variables of a rule, each with the name that a written premise may have chosen for it.
type NewNames = Vec<(usize, Term)>;

impl<'p> Engine<'p> {
    /// The step that a use of a rule makes, if it is a correct one. It is not yet certified.
    pub fn apply(&mut self, written: Use) -> Result<Option<StepId>, Limit> {
        self.try_namers(written, true, |engine, layout| engine.seal(layout.link))
    }

    /// The conclusion and the written premises of a use, with what the rule makes of their
    /// unknowns, if they can be correct. Nothing is derived for a premise that is given.
    pub fn fill_in(&mut self, written: Use) -> Option<Vec<Term>> {
        let filled = self.try_namers(written, false, |engine, layout| {
            Some(engine.needed(layout, 0..layout.parts.len()))
        });
        filled.ok().flatten()
    }

    /// Whether a judgment has the form of a rule's conclusion, whatever the premises.
    pub fn concludes(&mut self, rule: RuleId, judgment: Term) -> bool {
        let mark = self.mark();
        self.fuel = self.effort;
        let link = self.new_link();
        let frame = self.instance(rule, link).frame;
        let fits = self.match_part((judgment, &self.theory().rules[rule].conclusion, frame));
        self.undo(mark);
        fits
    }

    /// Goes through a use whose conclusion has the rule's form, from left to right.
    pub fn first_misfit(&mut self, written: Use) -> Option<Misfit> {
        let mark = self.mark();
        let layout = self.lay_out(written);
        let unmatched = layout.parts.iter().position(|&part| {
            let before = self.mark();
            let fits = self.match_part(part);
            if !fits {
                self.undo(before);
            }
            !fits
        });
        let misfit = match unmatched {
            Some(0) => Some(Misfit::Elements),
            Some(part) => Some(Misfit::Given(part - 1, self.needed(&layout, part..part + 1)[0])),
            None => layout.instances.iter().find_map(|&Instance { rule, frame, given, known }| {
                let actions = self.completion(rule, given, known);
                if self.values_after(rule, actions, frame).is_some() {
                    return None;
                }
                let (premise, values) = self.first_failure(rule, actions, frame);
                Some(Misfit::Derived(rule, premise?, values))
            }),
        };
        self.undo(mark);
        misfit
    }

    /// A premise may open a binder under another name, and then that name must be met first. It may
    /// also choose a name that the rule only asks to be new, and hold it where no pattern does.
    fn try_namers<T>(
        &mut self,
        written: Use,
        may_guess: bool,
        answer: impl Fn(&mut Self, &Layout) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        let (mut outcome, mut later) = (Ok(None), None);
        let mut attempt = (Namer::Conclusion, NewNames::new());
        loop {
            let mark = self.mark();
            let layout = self.lay_out(written);
            let base = layout.instances[0].frame.base(&self.cells);
            let mut names = attempt.1.iter();
            if names
                .all(|&(variable, name)| self.unify(Value::variable(base + variable), name.into()))
                && self.match_parts(&layout, attempt.0)
            {
                outcome = self.finish(&layout, may_guess, &answer);
            }
            self.undo(mark);
            if !matches!(outcome, Ok(None)) {
                return outcome;
            }
            let later =
                later.get_or_insert_with(|| self.other_namings(written, &layout).into_iter());
            match later.next() {
                Some(next) => attempt = next,
                None => return outcome,
            }
        }
    }

    fn other_namings(&self, written: Use, layout: &Layout) -> Vec<(Namer, NewNames)> {
        let Instance { rule, given, known, .. } = layout.instances[0];
        let mut choices = vec![NewNames::new()];
        for action in self.completion(rule, given, known) {
            let Operation::NewName(variable) = action.operation else { continue };
            let sort = self.theory().rules[rule].variables[variable].sort;
            let mut names: Vec<Term> = Vec::new();
            for &Given { judgment, .. } in written.premises {
                let is_new = |&name: &Term| {
                    self.store.sort(name) == sort
                        && self.store.is_name(name)
                        && self.store.is_free(name, judgment)
                        && !self.store.is_free(name, written.conclusion)
                };
                names.extend(self.store.subterms(judgment).into_iter().filter(is_new));
            }
            let extended = choices.iter().flat_map(|chosen| {
                names.iter().map(move |&name| [&chosen[..], &[(variable, name)]].concat())
            });
            let extended: Vec<_> =
                extended.take(MOST_NAMINGS.saturating_sub(choices.len())).collect();
            choices.extend(extended);
        }
        let namers = [Namer::Conclusion, Namer::LastPremise, Namer::FirstPremise, Namer::Freshness];
        let namers = &namers[..if self.binds(layout) { namers.len() } else { 1 }];
        let all = namers
            .iter()
            .flat_map(|&namer| choices.iter().map(move |names| (namer, names.clone())));
        all.skip(1).collect()
    }

    fn binds(&self, layout: &Layout) -> bool {
        let patterns = layout.parts.iter().flat_map(|part| &part.1.args).flat_map(Pattern::parts);
        patterns.filter_map(Pattern::op).any(|op| !self.program.op(op).binders.is_empty())
    }

    fn instance(&mut self, rule: RuleId, link: u32) -> Instance {
        let frame = self.push_frame(Some(rule), &[], self.program.citations[rule]);
        let variables = &self.theory().rules[rule].variables;
        self.slots.extend(variables.iter().map(|variable| Slot::unbound(variable.sort)));
        self.set_link(link, Link::Frame(frame));
        Instance { rule, frame, given: 0, known: OUTPUTS }
    }

    /// Marks a premise as needing no search, and gives its judgment and the link to its step.
    fn supply(&self, instance: &mut Instance, premise: usize) -> (&'p Atom, u32) {
        let premises = &self.theory().rules[instance.rule].premises;
        let earlier = count_calls(premises[..premise].iter().map(|it| &it.condition));
        instance.given |= bit(premise);
        let atom = premises[premise].condition.atom().expect("only judgments are written");
        (atom, instance.frame.link(earlier))
    }

    fn give(
        &mut self,
        instance: &mut Instance,
        premise: usize,
        given: &Given,
    ) -> (Term, &'p Atom, Frame) {
        let (atom, link) = self.supply(instance, premise);
        self.set_link(link, Link::Step(given.step));
        instance.known |= if self.store.has_meta(given.judgment) { 0 } else { bit(premise) };
        (given.judgment, atom, instance.frame)
    }

    fn lay_out(&mut self, written: Use) -> Layout<'p> {
        let (theory, link) = (self.theory(), self.new_link());
        self.fuel = self.effort;
        let (rule, mut root) = (&theory.rules[written.rule], self.instance(written.rule, link));
        root.known = if self.store.has_meta(written.conclusion) { 0 } else { OUTPUTS };
        let mut layout = Layout { link, instances: SmallVec::new(), parts: SmallVec::new() };
        layout.parts.push((written.conclusion, &rule.conclusion, root.frame));
        let mut rest = written.premises;
        for (index, premise) in rule.premises.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|it| it.premise == index).count());
            match theory.written_form(premise) {
                Some(form) if form.repeats && !(form.is_optional && own.is_empty()) => {
                    self.lay_out_each(&mut layout, &mut root, index, own);
                }
                _ => layout.parts.extend(own.iter().map(|it| self.give(&mut root, index, it))),
            }
        }
        layout.instances.insert(0, root);
        layout
    }

    /// Derives an `@each` premise from its elements, by its rule for a longer sequence for each,
    /// and then by its rule for an empty one.
    fn lay_out_each(
        &mut self,
        layout: &mut Layout<'p>,
        root: &mut Instance,
        premise: usize,
        elements: &[Given],
    ) {
        let (theory, first_part) = (self.theory(), layout.parts.len());
        let ((mut goal, mut link), mut outer) = (self.supply(root, premise), root.frame);
        let rules = &theory.judgment(goal.op).rules;
        for element in elements.iter().rev().map(Some).chain([None]) {
            let mut instance = self.instance(rules[usize::from(element.is_some())], link);
            let rule = &theory.rules[instance.rule];
            for (wanted, own) in goal.args.iter().zip(&rule.conclusion.args) {
                let wanted = self.build(wanted, outer.base(&self.cells));
                let own = self.build(own, instance.frame.base(&self.cells));
                if !self.unify(wanted, own) {
                    // No conclusion fits, as the rule itself fixes another length.
                    layout.parts[0].0 = self.store.meta(theory.judgment_sort, "?");
                }
            }
            if let Some(element) = element {
                let is_rest = |it: &Premise| it.condition.atom().is_some_and(|it| it.op == goal.op);
                let rest = rule.premises.iter().position(is_rest).expect("it recurs");
                ((goal, link), outer) = (self.supply(&mut instance, rest), instance.frame);
                layout.parts.push(self.give(&mut instance, rule.premises.len() - 1, element));
            }
            layout.instances.push(instance);
        }
        layout.parts[first_part..].reverse();
    }

    fn match_parts(&mut self, layout: &Layout, namer: Namer) -> bool {
        let mut parts = layout.parts.clone();
        match namer {
            Namer::Conclusion => {}
            Namer::LastPremise => parts.reverse(),
            Namer::FirstPremise => parts.rotate_left(1),
            Namer::Freshness => {
                let Instance { rule, frame, .. } = layout.instances[0];
                for premise in &self.theory().rules[rule].premises {
                    if let Condition::Builtin(Builtin::Fresh, operands) = &premise.condition {
                        let [binder, target] =
                            [0, 1].map(|at| self.build(&operands[at], frame.base(&self.cells)));
                        self.fresh(binder, target);
                    }
                }
            }
        }
        parts.into_iter().all(|part| self.match_part(part))
    }

    fn match_part(&mut self, (term, atom, frame): (Term, &Atom, Frame)) -> bool {
        let base = frame.base(&self.cells);
        self.store.op(term) == Some(atom.op)
            && atom.args.iter().enumerate().all(|(index, pattern)| {
                let written = self.open(self.store.arg(term, index), &mut vec![]);
                let built = self.build(pattern, base);
                self.unify(built, written)
            })
            && self.propagate()
    }

    /// What is left to do of a rule.
    fn completion(&self, id: RuleId, given: Mask, known: Mask) -> &'p [Action] {
        let (program, rule) = (self.program, &self.program.theory.rules[id]);
        let plan = program.completions[id].get((given, known), || {
            let mut planner = Planner::new(program, &rule.variables, Purpose::Derive);
            let outputs = &program.theory.judgment(rule.conclusion.op).outputs;
            let args = rule.conclusion.args.iter().zip(outputs);
            let args = args.filter(|&(_, &is_output)| !is_output || known & OUTPUTS != 0);
            planner.learn(args.flat_map(|(arg, _)| arg.variables()));
            let conditions = rule.premises.iter().map(|premise| (&premise.condition, None));
            let mut left = Vec::new();
            for (index, item) in
                Item::premises(program, Some(id), conditions).into_iter().enumerate()
            {
                if known & bit(index) != 0 {
                    planner.learn(rule.premises[index].condition.variables());
                } else if given & bit(index) == 0 {
                    left.push(item);
                }
            }
            Plan::new(planner.order(left, None), program.citations[id])
        });
        &plan.actions
    }

    /// Derives the premises that were left out, and takes the first answer.
    fn finish<T>(
        &mut self,
        layout: &Layout,
        may_guess: bool,
        answer: impl Fn(&mut Self, &Layout) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        let body = |it: &Instance| (self.completion(it.rule, it.given, it.known), it.frame);
        let mut bodies: SmallVec<[_; 1]> = layout.instances.iter().map(body).collect();
        bodies.retain(|(actions, _)| !actions.is_empty());
        if bodies.is_empty() && self.waiting == 0 {
            return Ok(answer(self, layout));
        }
        let start = |engine: &mut Self, reach: Reach| {
            if !may_guess {
                engine.push_task(Task::Stop);
            }
            for &(actions, frame) in bodies.iter().rev() {
                engine.push_task(Task::Body { actions, after: None, frame, reach });
            }
        };
        let mut found = None;
        let outcome = self.search(start, |engine| {
            found = answer(engine, layout);
            found.is_none()
        });
        outcome.map(|()| found)
    }

    /// What some parts of a use must be, as far as is known.
    fn needed(&mut self, layout: &Layout, parts: std::ops::Range<usize>) -> Vec<Term> {
        layout.instances.iter().for_each(|it| self.name_unknowns(it.rule, it.frame));
        let (sort, mut seen) = (self.theory().judgment_sort, Vec::new());
        let instantiate = |&(_, atom, frame): &(Term, &Atom, Frame)| {
            let args = self.build_all(&atom.args, frame.base(&self.cells));
            let judgment = self.make(atom.op, &args);
            self.snapshot(judgment, sort, &mut seen)
        };
        layout.parts[parts].iter().map(instantiate).collect()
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
        self.name_unknowns(rule, frame);
        let mut seen = Vec::new();
        let values = variables.iter().enumerate().map(|(index, variable)| {
            self.snapshot(Value::variable(base + index), variable.sort, &mut seen)
        });
        let values = values.collect();
        self.undo(mark);
        (self.ready, self.fuel) = (ready, fuel);
        values
    }

    /// Binds each unknown of a frame to a metavariable, as the rule spells it.
    fn name_unknowns(&mut self, rule: RuleId, frame: Frame) {
        let base = frame.base(&self.cells);
        for (index, variable) in self.program.theory.rules[rule].variables.iter().enumerate() {
            if let Some(unknown) = self.resolve(Value::variable(base + index)).unknown() {
                let name = self.store.meta(variable.sort, &variable.name);
                self.bind(unknown, name.into());
            }
        }
    }
}
