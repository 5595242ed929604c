//! Checks one written use of a rule: recovers its instantiation, and derives what was left out.

use super::budget::Budget;
use super::explain::{furthest_premise, name_unknowns};
use super::machine::{Machine, Slot, impose, open, propagate, snapshot, unify};
use super::outcome::Limit;
use super::plan::{self, Action, Operation};
use super::program::Program;
use super::proof::StepId;
use super::session::Session;
use super::solve::{Frame, Link};
use super::workspace::Rigour;
use crate::logic::analysis::modes::bit;
use crate::logic::{Atom, Builtin, Condition, Pattern, Premise, RuleId};
use crate::term::{Store, Term};
use smallvec::SmallVec;

const MOST_NAMINGS: usize = 256;

/// A use of a rule, as it was written. A `Meta` in one of its judgments is an unknown.
#[derive(Clone, Copy)]
pub(crate) struct Use<'a> {
    pub rule: RuleId,
    pub conclusion: Term,
    pub premises: &'a [Given],
    /// For deriving the premises that were left out.
    pub budget: Budget,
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

/// The step that a use of a rule makes, if it is a correct one. It is not yet certified.
pub(crate) fn apply<'p>(session: &mut Session<'p>, written: Use) -> Result<Option<StepId>, Limit> {
    try_namings(session, written, |session, layout| {
        let bodies = layout.bodies();
        let finish = |session: &mut Session<'p>, rigour| {
            session.solver_with(layout.program, rigour).finish(&bodies, layout.link, written.budget)
        };
        match finish(session, Rigour::Quick)? {
            None => session.apart(|session| finish(session, Rigour::EveryName)),
            found => Ok(found),
        }
    })
}

/// The conclusion and the written premises of a use, with what the rule makes of their unknowns, if
/// they can be correct. Nothing is derived for a premise that is given.
pub(crate) fn fill_in(session: &mut Session, written: Use) -> Option<Vec<Term>> {
    let filled = try_namings(session, written, |session, layout| {
        let (bodies, mut found) = (layout.bodies(), None);
        session.solver().trace(&bodies, written.budget, |machine, done| {
            if done == bodies.len() {
                found = Some(layout.needed(machine, 0..layout.parts.len()));
            }
        });
        Ok(found)
    });
    filled.ok().flatten()
}

/// Whether a judgment has the form of a rule's conclusion, whatever the premises.
pub(crate) fn concludes(session: &mut Session, rule: RuleId, judgment: Term) -> bool {
    in_layout(
        session,
        Use { rule, conclusion: judgment, premises: &[], budget: Budget::GOAL },
        false,
        |session, layout| layout.parts[0].matches(session.machine()),
    )
}

/// Goes through a use whose conclusion has the rule's form, from left to right.
pub(crate) fn first_misfit(session: &mut Session, written: Use) -> Option<Misfit> {
    in_layout(session, written, true, |session, layout| {
        let mut solver = session.solver();
        let machine = solver.machine();
        match layout.parts.iter().position(|part| !machine.tentatively(|it| part.matches(it))) {
            Some(0) => Some(Misfit::Elements),
            Some(part) => Some(Misfit::Given(part - 1, layout.needed(machine, part..part + 1)[0])),
            None => layout.instances.iter().find_map(|it| {
                let actions = layout.completion(it);
                let (premise, values) =
                    furthest_premise(session, (it.rule, it.frame), actions, false, written.budget)?;
                Some(Misfit::Derived(it.rule, premise, values))
            }),
        }
    })
}

/// Lays a use out for as long as `work` runs.
fn in_layout<'p, R>(
    session: &mut Session<'p>,
    written: Use,
    has_premises: bool,
    work: impl FnOnce(&mut Session<'p>, &Layout<'p>) -> R,
) -> R {
    let (program, mut solver) = (session.program(), session.solver());
    let (mark, machine) = (solver.mark(), solver.machine());
    machine.meter.refuel(written.budget);
    let mut layout = Layout::new(program, machine, written);
    if has_premises {
        layout.add_premises(machine, written.premises);
    }
    let result = work(session, &layout);
    session.solver().undo(mark);
    result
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

/// A premise may open a binder under another name, and then that name must be met first. It may
/// also choose a name that the rule only asks to be new, and hold it where no pattern does.
fn try_namings<'p, T>(
    session: &mut Session<'p>,
    written: Use,
    finish: impl Fn(&mut Session<'p>, &Layout<'p>) -> Result<Option<T>, Limit>,
) -> Result<Option<T>, Limit> {
    let attempt = |session: &mut Session<'p>, (namer, names): &(Namer, NewNames)| {
        in_layout(session, written, true, |session, layout| {
            match layout.matches(session.machine(), *namer, names) {
                true => finish(session, layout),
                false => Ok(None),
            }
        })
    };
    if let Some(found) = attempt(session, &(Namer::Conclusion, vec![]))? {
        return Ok(Some(found));
    }
    let others =
        in_layout(session, written, true, |session, it| it.namings(session.store(), written));
    others.iter().skip(1).find_map(|naming| attempt(session, naming).transpose()).transpose()
}

/// A rule in a use: the one that was cited, or one that an `@each` lowers to.
#[derive(Clone, Copy)]
struct Instance {
    rule: RuleId,
    frame: Frame,
    given: plan::Given,
}

/// A written judgment, with the pattern that it must match.
#[derive(Clone, Copy)]
struct Part<'p> {
    judgment: Term,
    pattern: &'p Atom,
    frame: Frame,
}

impl Part<'_> {
    fn matches(&self, machine: &mut Machine) -> bool {
        let variables = self.frame.variables(machine);
        machine.store.op(self.judgment) == Some(self.pattern.op)
            && self.pattern.args.iter().enumerate().all(|(index, pattern)| {
                let written = machine.store.arg(self.judgment, index);
                let (written, built) =
                    (open(machine, written, &mut vec![]), machine.build(pattern, variables));
                unify(machine, built, written)
            })
            && propagate(machine)
    }
}

/// A use of a rule, laid out in the machine.
struct Layout<'p> {
    program: &'p Program,
    link: Link,
    /// The cited rule first.
    instances: SmallVec<[Instance; 1]>,
    /// The conclusion, and then each written premise.
    parts: SmallVec<[Part<'p>; 4]>,
}

impl<'p> Layout<'p> {
    fn new(program: &'p Program, machine: &mut Machine, written: Use) -> Self {
        let link = Link::new(machine);
        let mut layout =
            Layout { program, link, instances: SmallVec::new(), parts: SmallVec::new() };
        let frame = layout.add_instance(machine, written.rule, link);
        layout.instances[0].given.has_outputs = !machine.store.has_meta(written.conclusion);
        let pattern = &program.theory().rules[written.rule].conclusion;
        layout.parts.push(Part { judgment: written.conclusion, pattern, frame });
        layout
    }

    fn add_instance(&mut self, machine: &mut Machine, rule: RuleId, link: Link) -> Frame {
        let variables = self.program.theory().rules[rule].variables.iter();
        let slots: SmallVec<[Slot; 16]> = variables.map(|it| Slot::unbound(it.sort)).collect();
        let frame = Frame::new(machine, Some(rule), &slots, self.program.plans().citations(rule));
        link.set_frame(machine, frame);
        let given = plan::Given { premises: 0, known: 0, has_outputs: true };
        self.instances.push(Instance { rule, frame, given });
        frame
    }

    fn add_premises(&mut self, machine: &mut Machine, mut rest: &[Given]) {
        let theory = self.program.theory();
        for (index, premise) in theory.rules[self.instances[0].rule].premises.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|it| it.premise == index).count());
            match theory.written_form(premise) {
                Some(form) if form.repeats && !(form.is_optional && own.is_empty()) => {
                    self.add_each(machine, index, own)
                }
                _ => own.iter().for_each(|given| self.give(machine, 0, index, given)),
            }
        }
    }

    /// Marks a premise of an instance as needing no search, and gives its judgment and its link.
    fn supply(&mut self, instance: usize, premise: usize) -> (&'p Atom, Link) {
        let instance = &mut self.instances[instance];
        let premises = &self.program.theory().rules[instance.rule].premises;
        let earlier = premises[..premise].iter().filter_map(|it| it.condition.atom()).count();
        instance.given.premises |= bit(premise);
        let atom = premises[premise].condition.atom().expect("only judgments are written");
        (atom, instance.frame.link(earlier))
    }

    fn give(&mut self, machine: &mut Machine, instance: usize, premise: usize, given: &Given) {
        let (pattern, link) = self.supply(instance, premise);
        link.set_step(machine, given.step);
        let instance = &mut self.instances[instance];
        instance.given.known |=
            if machine.store.has_meta(given.judgment) { 0 } else { bit(premise) };
        self.parts.push(Part { judgment: given.judgment, pattern, frame: instance.frame });
    }

    /// Derives an `@each` premise from its elements, by its rule for a longer sequence for each,
    /// and then by its rule for an empty one.
    fn add_each(&mut self, machine: &mut Machine, premise: usize, elements: &[Given]) {
        let (theory, first_part) = (self.program.theory(), self.parts.len());
        let ((mut goal, mut link), mut outer) = (self.supply(0, premise), self.instances[0].frame);
        let rules = &theory.judgment(goal.op).rules;
        for element in elements.iter().rev().map(Some).chain([None]) {
            let (id, instance) = (rules[usize::from(element.is_some())], self.instances.len());
            let (rule, frame) = (&theory.rules[id], self.add_instance(machine, id, link));
            for (wanted, own) in goal.args.iter().zip(&rule.conclusion.args) {
                let wanted = machine.build(wanted, outer.variables(machine));
                let own = machine.build(own, frame.variables(machine));
                if !unify(machine, wanted, own) {
                    // No conclusion fits, as the rule itself fixes another length.
                    self.parts[0].judgment = machine.store.meta(theory.judgment_sort, "?");
                }
            }
            if let Some(element) = element {
                let is_rest = |it: &Premise| it.condition.atom().is_some_and(|it| it.op == goal.op);
                let rest = rule.premises.iter().position(is_rest).expect("it recurs");
                ((goal, link), outer) = (self.supply(instance, rest), frame);
                self.give(machine, instance, rule.premises.len() - 1, element);
            }
        }
        self.parts[first_part..].reverse();
    }

    fn matches(&self, machine: &mut Machine, namer: Namer, names: &NewNames) -> bool {
        let Instance { rule, frame, .. } = self.instances[0];
        let (variables, mut parts) = (frame.variables(machine), self.parts.clone());
        if !names
            .iter()
            .all(|&(variable, name)| unify(machine, variables.get(variable), name.into()))
        {
            return false;
        }
        match namer {
            Namer::Conclusion => {}
            Namer::LastPremise => parts.reverse(),
            Namer::FirstPremise => parts.rotate_left(1),
            Namer::Freshness => {
                for premise in &self.program.theory().rules[rule].premises {
                    if let Condition::Builtin(Builtin::Fresh, operands) = &premise.condition {
                        let operands = machine.build_all(operands, variables);
                        impose(machine, Builtin::Fresh, &operands, false);
                    }
                }
            }
        }
        parts.iter().all(|part| part.matches(machine))
    }

    /// Every way to name the rule's variables that is worth a try, the usual one first.
    fn namings(&self, store: &Store, written: Use) -> Vec<(Namer, NewNames)> {
        let mut choices = vec![NewNames::new()];
        for action in self.completion(&self.instances[0]) {
            let Operation::NewName(variable) = action.operation else { continue };
            let sort = self.program.theory().rules[written.rule].variables[variable].sort;
            let mut names: Vec<Term> = Vec::new();
            for &Given { judgment, .. } in written.premises {
                let is_new = |&name: &Term| {
                    store.sort(name) == sort
                        && store.is_name(name)
                        && store.is_free(name, judgment)
                        && !store.is_free(name, written.conclusion)
                };
                names.extend(store.subterms(judgment).into_iter().filter(is_new));
            }
            let extended = choices.iter().flat_map(|chosen| {
                names.iter().map(move |&name| [&chosen[..], &[(variable, name)]].concat())
            });
            let extended: Vec<_> =
                extended.take(MOST_NAMINGS.saturating_sub(choices.len())).collect();
            choices.extend(extended);
        }
        let patterns =
            self.parts.iter().flat_map(|part| &part.pattern.args).flat_map(Pattern::parts);
        let binds =
            patterns.filter_map(Pattern::op).any(|op| !store.signature().op(op).binders.is_empty());
        let namers = [Namer::Conclusion, Namer::LastPremise, Namer::FirstPremise, Namer::Freshness];
        let namers = namers[..if binds { namers.len() } else { 1 }].iter();
        namers.flat_map(|&namer| choices.iter().map(move |names| (namer, names.clone()))).collect()
    }

    /// What is left to do of a rule.
    fn completion(&self, instance: &Instance) -> &'p [Action] {
        &self.program.plans().completion(instance.rule, instance.given).actions
    }

    fn bodies(&self) -> SmallVec<[(&'p [Action], Frame); 1]> {
        let bodies = self.instances.iter().map(|it| (self.completion(it), it.frame));
        bodies.filter(|(actions, _)| !actions.is_empty()).collect()
    }

    /// What some parts of a use must be, as far as is known.
    fn needed(&self, machine: &mut Machine, parts: std::ops::Range<usize>) -> Vec<Term> {
        let (theory, mut seen) = (self.program.theory(), Vec::new());
        self.instances
            .iter()
            .for_each(|it| name_unknowns(machine, &theory.rules[it.rule], it.frame));
        let instantiate = |part: &Part| {
            let args = machine.build_all(&part.pattern.args, part.frame.variables(machine));
            let judgment = machine.make(part.pattern.op, &args);
            snapshot(machine, judgment, theory.judgment_sort, &mut seen)
        };
        self.parts[parts].iter().map(instantiate).collect()
    }
}
