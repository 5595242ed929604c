//! Grows a random derivation from its goal.
//!
//! Each premise that has a subject to make up gets a share of the size, and once it has a
//! derivation that choice is final. The other premises go to the solver, which the generator
//! steers, and wait there until the unknowns that they check have been decided by use.

use super::generator::Generator;
use super::grammar::{Sampler, Surroundings};
use super::growth::{Growth, Shape};
use super::tuning::Tuning;
use crate::engine::machine::{
    Constraint, Machine, Slot, SuspensionId, Value, Values, filled, invert, is_invertible,
    substitute, unify,
};
use crate::engine::plan::{Action, Candidates, Clause, Modes, Operation, Plan, Procedure};
use crate::engine::solve::{Frame, Goal, Link, Solver};
use crate::engine::{Budget, Query, Session, Solution};
use crate::logic::JudgmentKind;
use crate::logic::analysis::modes::members;
use crate::term::{Term, recurse};
use crate::theory::SearchId;
use smallvec::SmallVec;

/// A random solution with about `size` rules that have a grown premise, unless this attempt comes
/// to nothing. It is not yet certified.
pub(super) fn grow<'p>(
    generator: &mut Generator<'p>,
    session: &mut Session<'p>,
    query: &'p Query,
    values: &[Term],
    size: usize,
) -> Option<Solution> {
    let (mut solver, fuel) =
        (session.solver(), 2 * Tuning::CHECK_FUEL.0 + Tuning::FUEL_PER_SIZE * size as u64);
    solver.begin(Budget(fuel), Tuning::COMPLETE_REACH);
    let (mark, frame) = (solver.mark(), solver.open_query(query, values));
    generator.last_declared = None;
    let mut grower = Grower { generator, session, low_fuel: fuel / 2, used: 0 };
    let is_grown =
        grower.actions(query.plan(), &Shape::of_query(query.plan()), 0, frame, size as i32, None);
    let is_finished = is_grown && grower.finish(query, frame);
    let mut solver = session.solver();
    let solution = is_finished.then(|| solver.close_query(query, frame)).flatten();
    solver.undo(mark);
    solver.end();
    solution
}

struct Grower<'a, 'p> {
    generator: &'a mut Generator<'p>,
    session: &'a mut Session<'p>,
    /// With less fuel than this it wraps up, so that the attempt is not lost.
    low_fuel: u64,
    /// How much of the size the derivation has so far.
    used: i32,
}

/// Growing.
impl<'p> Grower<'_, 'p> {
    #[inline]
    fn solver(&mut self) -> Solver<'_, 'p> {
        self.session.solver().steered_by(self.generator)
    }

    #[inline]
    fn machine(&mut self) -> &mut Machine<'p> {
        self.session.machine()
    }

    #[inline]
    fn fuel(&mut self) -> u64 {
        self.machine().meter().fuel()
    }

    #[inline]
    fn procedure(&self, search: SearchId) -> &'p Procedure {
        &self.generator.program.procedures()[search]
    }

    #[inline]
    fn run_woken(&mut self) -> bool {
        !self.machine().has_calls() || self.solver().run_woken(Tuning::CHECK_FUEL)
    }

    /// Performs a plan's actions from `at` on, sharing a size among those that grow.
    fn actions(
        &mut self,
        plan: &'p Plan,
        shape: &Shape,
        mut at: usize,
        frame: Frame,
        size: i32,
        caller: Option<SearchId>,
    ) -> bool {
        let mut shares =
            self.generator.random.split(size.max(0) as usize, shape.branches - shape.asides.len());
        let mut unused = 0;
        while at < plan.actions.len() {
            let group = plan.actions[at].growth();
            let length = plan.actions[at..].iter().take_while(|it| it.growth() == group).count();
            let range = at..at + length;
            at += length;
            if group.is_none() {
                let checks = &plan.actions[range];
                if !self.solver().run_actions(
                    checks,
                    frame,
                    Tuning::STEERED_REACH,
                    Tuning::CHECK_FUEL,
                ) {
                    return false;
                }
                continue;
            }
            if !self.run_woken() {
                return false;
            }
            for index in self.order(plan, range, frame) {
                let is_aside = shape.asides.contains(&index);
                let share = match is_aside {
                    _ if size < 0 => size,
                    true => self.generator.random.below(Tuning::ASIDE_SIZES.min(size as usize + 2))
                        as i32,
                    false => shares.pop().unwrap_or(0) as i32 + unused,
                };
                let before = self.used;
                if !self.premise(&plan.actions[index], frame, share, caller) {
                    return false;
                }
                match is_aside {
                    true => self.used = before,
                    false => unused = (share - (self.used - before)).max(0),
                }
            }
        }
        self.run_woken()
    }

    /// Independent premises in random order, but first those whose subject is already begun.
    fn order(
        &mut self,
        plan: &Plan,
        range: std::ops::Range<usize>,
        frame: Frame,
    ) -> SmallVec<[usize; 12]> {
        let mut order = filled(range.len(), 0);
        order.iter_mut().zip(range).for_each(|(place, index)| *place = index);
        if order.len() > 1 {
            self.generator.random.shuffle(&mut order);
            let (procedures, machine) = (self.generator.program.procedures(), &*self.machine());
            order.sort_by_key(|&index| {
                let Operation::Call { search, args, .. } = &plan.actions[index].operation else {
                    return false;
                };
                let subject =
                    args.get(procedures[*search].indexed_arg).and_then(|it| it.variable());
                subject.is_some_and(|it| {
                    machine.resolve(frame.variables(machine).get(it)).is_unknown()
                })
            });
        }
        order
    }

    fn premise(
        &mut self,
        action: &Action,
        frame: Frame,
        mut size: i32,
        caller: Option<SearchId>,
    ) -> bool {
        let Operation::Call { search, args, citation, .. } = &action.operation else {
            return false;
        };
        let machine = self.machine();
        let mut args = machine.build_all(args, frame.variables(machine));
        if matches!(self.procedure(*search).kind, JudgmentKind::Each(_))
            && caller != Some(*search)
            && size >= 0
        {
            size += self.generator.random.one_of(Tuning::SEQUENCE_BONUSES);
        }
        let link = citation.map_or(Link::NONE, |index| frame.link(index));
        let goal = Goal { search: *search as u32, link, reach: Tuning::STEERED_REACH };
        recurse(|| self.goal(goal, &mut args, size))
    }

    fn goal(&mut self, goal: Goal, args: &mut [Value], mut size: i32) -> bool {
        let procedure = self.procedure(goal.search as usize);
        for index in members(procedure.subjects | procedure.asked_about, args.len()) {
            args[index] = self.machine().settled(args[index]);
        }
        if procedure.subjects != 0 && procedure.subjects & !Modes::of(args).ground == 0 {
            return self.solver().run_goal(goal, args, Tuning::CHECK_FUEL);
        }
        if self.fuel() < self.low_fuel {
            size = size.min(0);
        }
        if size < -Tuning::OVERDRAFT || !self.machine().meter().spend() {
            return false;
        }
        let mark = self.solver().mark();
        if size > 0 && self.plant_template(procedure, args) {
            let planted: Values = args.iter().map(|&arg| self.machine().resolve(arg)).collect();
            if self.rules(goal, &planted, size) {
                return true;
            }
        }
        self.solver().undo(mark);
        self.rules(goal, args, size)
    }

    /// Now and then binds an unknown subject to a template. After `false`, undo.
    fn plant_template(&mut self, procedure: &Procedure, args: &[Value]) -> bool {
        let Some(&subject) = args.get(procedure.indexed_arg).filter(|arg| arg.is_unknown()) else {
            return false;
        };
        let (generator, machine) = (&mut *self.generator, self.session.machine());
        // Aids that steer by a known goal choose better forms for it than a template would be.
        let is_planted = procedure.kind == JudgmentKind::Declared
            && procedure.asked_about & !procedure.inputs == 0
            && procedure.inputs != procedure.all
            && generator.random.chance(generator.swarm.template_rate);
        let Some(template) =
            is_planted.then(|| generator.draw_template(machine.sort_of(subject))).flatten()
        else {
            return false;
        };
        let variables = generator.program.theory().rules[template.rule].variables.iter();
        let slots: SmallVec<[Slot; 16]> = variables.map(|it| Slot::unbound(it.sort)).collect();
        let variables = machine.new_variables(&slots);
        let form = machine.build(&template.pattern, variables);
        machine.bind(subject, form);
        self.solver().propagate() && self.run_woken()
    }

    /// Draws rules for a goal until one can be grown.
    fn rules(&mut self, goal: Goal, args: &[Value], mut size: i32) -> bool {
        let (program, blueprint) = (self.generator.program, self.generator.blueprint);
        let (procedure, modes) = (self.procedure(goal.search as usize), Modes::of(args));
        let known = procedure.known(modes) & (modes.ground | !procedure.subjects);
        let is_begun = args.get(procedure.indexed_arg).is_some_and(|arg| !arg.is_unknown());
        let mut candidates = Candidates::new();
        procedure.find_candidates(self.machine(), args, modes, true, &mut candidates);
        let mut options = SmallVec::<[(&Clause, &Growth); 32]>::new();
        for clause in candidates.iter().map(|&index| &procedure.clauses[index as usize]) {
            options.push((clause, blueprint.growth(program, clause, known)));
        }
        // A rule that is the only way on, or that only follows a template, costs no size.
        let cost = i32::from(match size > 0 {
            true => candidates.len() > 1 || is_begun,
            false => !is_begun || procedure.subjects.count_ones() > 1,
        });
        let (mark, used, mut costly_tries) = (self.solver().mark(), self.used, 0);
        let mut weights = SmallVec::<[f32; 32]>::new();
        while self.fuel() > 0 {
            if weights.is_empty() {
                options
                    .iter()
                    .for_each(|&option| weights.push(self.weight(option, size, is_begun)));
            }
            let Some(drawn) = self.generator.random.weighted(&weights) else { break };
            let (clause, Growth { plan, shape, .. }) = options.swap_remove(drawn);
            weights.swap_remove(drawn);
            let fuel = self.fuel();
            self.used += if shape.branches > 0 { cost } else { 0 };
            if let Some(frame) = self.solver().enter(clause, plan, args)
                && self.actions(plan, shape, plan.guards, frame, size - cost, Some(clause.search))
            {
                goal.link.set_frame(self.machine(), frame);
                return true;
            }
            self.solver().undo(mark);
            let was_costly =
                self.used > used + cost || fuel.saturating_sub(self.fuel()) > Tuning::COSTLY_FUEL;
            self.used = used;
            if shape.branches > 0 && was_costly {
                costly_tries += 1;
                options.retain(|other| other.0.source.rule != clause.source.rule);
                weights.clear();
            }
            if costly_tries >= Tuning::COSTLY_TRIES {
                if size <= 0 {
                    options.retain(|other| other.1.shape.branches == 0);
                }
                size = size.min(0);
                weights.clear();
            }
        }
        false
    }

    #[inline]
    fn weight(&self, (clause, growth): (&Clause, &Growth), size: i32, is_begun: bool) -> f32 {
        let takes_apart = clause.indexed_op.is_some();
        let for_size = match (size, growth.shape.branches) {
            _ if is_begun && takes_apart => 1.0,
            (0, 1) if growth.eliminates && !takes_apart => Tuning::CONVERSION_AT_LEAF,
            (..=0, _) if growth.eliminates => 0.0,
            (..=0, 0) => 1.0,
            (..=0, branches) => Tuning::INTRODUCTION_AT_LEAF / branches as f32,
            (size, 0) => Tuning::EARLY_LEAF / (size * size) as f32,
            _ if is_begun => Tuning::DETOUR,
            (2.., 2..) => Tuning::BRANCHING,
            _ => 1.0,
        };
        let swarm = self.generator.swarm.of_rule(clause.source.rule);
        let swarm = if growth.looks_up {
            Tuning::LOOKUP * swarm.max(Tuning::LEAST_FOR_VARIABLES)
        } else {
            swarm
        };
        let is_root_elimination = self.used == 0 && growth.eliminates && takes_apart;
        let for_place = if is_root_elimination { Tuning::ELIMINATION_AT_ROOT } else { 1.0 };
        for_size * swarm * for_place * clause.source.weight
    }
}

/// Finishing.
impl Grower<'_, '_> {
    /// Settles, by random choices, all that still waits, and then the unknowns that nothing constrains.
    fn finish(&mut self, query: &Query, frame: Frame) -> bool {
        self.machine().meter().add(Tuning::CHECK_FUEL);
        self.low_fuel = self.fuel() / 2;
        while let Some(id) = self.solver().next_pending() {
            let mark = self.solver().mark();
            let is_settled = (0..Tuning::SETTLING_TRIES).any(|attempt| {
                self.solver().undo(mark);
                self.machine().meter().spend()
                    && self.settle(id, attempt)
                    && self.solver().propagate()
                    && self.run_woken()
            });
            if !is_settled {
                return false;
            }
        }
        let variables = frame.variables(self.machine());
        query.sought.iter().all(|&variable| self.fill(variables.get(variable)))
    }

    fn settle(&mut self, id: SuspensionId, attempt: usize) -> bool {
        let (suspension, is_early) =
            (*self.machine().suspension(id), attempt < Tuning::SETTLING_TRIES_WITH_SIZE);
        let size = if is_early { self.generator.random.one_of(Tuning::FILLER_SIZES) } else { 0 };
        match suspension.constraint {
            Constraint::Call(saved) => {
                self.machine().release(id);
                let (goal, mut args) = self.solver().waiting_goal(saved);
                args.iter_mut().for_each(|arg| *arg = self.machine().resolve(*arg));
                self.goal(Goal { reach: Tuning::STEERED_REACH, ..goal }, &mut args, size as i32)
            }
            Constraint::Substitute(mut how) if is_invertible(self.machine(), id) => {
                self.machine().release(id);
                how.is_eager = true;
                if is_early {
                    substitute(self.machine(), how)
                } else {
                    invert(self.machine(), how, None)
                }
            }
            _ if attempt + 1 == Tuning::SETTLING_TRIES => self.solver().guess(id),
            _ => {
                let machine = self.session.machine();
                let sort = machine.sort_of(suspension.blocker);
                let mut sampler = Sampler::new(self.generator, machine.store());
                let term = sampler.term(sort, size + attempt / 2, &mut Surroundings::default());
                term.is_some_and(|term| unify(machine, suspension.blocker, term.into()))
            }
        }
    }

    /// Gives each unknown in a value a random term.
    fn fill(&mut self, value: Value) -> bool {
        let (machine, mut pending) = (self.session.machine(), Values::from_slice(&[value]));
        while let Some(value) = pending.pop() {
            let value = machine.settled(value);
            if value.is_unknown() {
                let sort = machine.sort_of(value);
                match Sampler::new(self.generator, machine.store()).filler(sort) {
                    Some(term) => machine.bind(value, term.into()),
                    None => return false,
                }
            } else if value.term().is_none() {
                pending.extend(machine.args_of(value));
            }
        }
        true
    }
}
