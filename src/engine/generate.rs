//! Grows a random derivation from its goal.
//!
//! Each premise that has a subject to make up gets a share of a size budget, and once it has a
//! derivation that choice is final. The other premises go to the ordinary search, in random order,
//! and wait there until the unknowns that they check have been decided by use.

use super::constraints::Constraint;
use super::heap::{NOWHERE, Value, Values, blank};
use super::order::{Item, Planner};
use super::plan::{Action, Operation, Plan, Purpose};
use super::program::{Clause, Procedure, bit, count_calls};
use super::sample::Surroundings;
use super::solve::{Candidates, Frame, Goal, Link, Modes, Reach, Task};
use super::{Engine, Program, Query, Solution};
use crate::term::{SortId, Term, recurse};
use crate::theory::{Condition, JudgmentKind, Variable};
use smallvec::SmallVec;

/// The reach of the premises that are searched for and not grown.
pub(super) const RANDOM_REACH: Reach = Reach { depth: 60, allowance: 4, is_random: true };
const FUEL_FOR_CHECKS: u64 = 3000;
const FUEL_FOR_EACH_RULE: u64 = 400;
/// How many rules one goal may grow into and see fail, before it settles for a small derivation.
const COSTLY_TRIES: u32 = 2;
/// How far below zero a budget may go, to build a term of a type that has no leaf.
const OVERDRAFT: i32 = 5;

impl Query {
    /// A query to generate solutions of. `grown` is the judgment among its conditions to grow.
    pub fn for_generation(
        program: &Program,
        variables: &[Variable],
        given: &[usize],
        conditions: Vec<Condition>,
        grown: usize,
    ) -> Self {
        let mut planner = Planner::new(program, variables, Purpose::Generate);
        planner.learn(given.iter().copied());
        let mut items = Item::premises(program, None, conditions.iter().map(|each| (each, None)));
        if conditions[grown].atom().is_some() {
            items[grown].grows =
                conditions[grown].variables().filter(|it| !given.contains(it)).collect();
        }
        let plan = Plan::new(planner.order(items, None), count_calls(&conditions));
        Query::with_plan(plan, variables, given, conditions)
    }
}

impl<'p> Engine<'p> {
    /// A random solution with about `budget` rules that have a grown premise, unless this attempt
    /// comes to nothing. It is not yet certified.
    pub fn generate(
        &mut self,
        query: &'p Query,
        values: &[Term],
        budget: usize,
    ) -> Option<Solution> {
        let mark = self.mark();
        self.round.begin(2000, 3);
        self.fuel = 2 * FUEL_FOR_CHECKS + FUEL_FOR_EACH_RULE * budget as u64;
        (self.is_generating, self.low_fuel, self.grown) = (true, self.fuel / 2, 0);

        let frame = self.open_query(query, values);
        let is_grown = self.grow_actions(&query.plan, 0, frame, budget as i32, None);
        self.fuel += FUEL_FOR_CHECKS;
        self.low_fuel = self.fuel / 2;
        let base = frame.base(&self.cells);
        let is_finished = is_grown
            && self.finish_pending()
            && query.sought.iter().all(|&variable| self.fill(Value::variable(base + variable)));
        let solution = is_finished.then(|| self.close_query(query, frame)).flatten();
        self.is_generating = false;
        self.undo(mark);
        self.pause_profile();
        solution
    }

    /// Runs a task, and the calls that are ready, to a first answer. After a failure, undo.
    fn run_once(&mut self, task: Option<Task<'p>>) -> bool {
        if task.is_none() && self.ready.is_empty() {
            return true;
        }
        let (floor, reserve) = (self.choices.len(), self.fuel.saturating_sub(FUEL_FOR_CHECKS));
        self.fuel -= reserve;
        self.next_task = NOWHERE;
        self.push_task(Task::Stop);
        task.into_iter().for_each(|task| self.push_task(task));
        let succeeds = self.run(floor);
        self.choices.truncate(floor);
        self.fuel += reserve;
        succeeds
    }

    /// Performs a plan's actions from `at` on, sharing a budget among those that grow.
    fn grow_actions(
        &mut self,
        plan: &'p Plan,
        mut at: usize,
        frame: Frame,
        budget: i32,
        caller: Option<usize>,
    ) -> bool {
        let mut shares = self.split(budget.max(0) as usize, plan.branches - plan.asides.len());
        let mut unspent = 0;
        while at < plan.actions.len() {
            let group = plan.actions[at].growth();
            let length = plan.actions[at..].iter().take_while(|it| it.growth() == group).count();
            let range = at..at + length;
            at += length;
            if group.is_none() {
                let actions = &plan.actions[range];
                if !self.run_once(Some(Task::Body {
                    actions,
                    after: None,
                    frame,
                    reach: RANDOM_REACH,
                })) {
                    return false;
                }
                continue;
            }
            if !self.run_once(None) {
                return false;
            }
            for index in self.growth_order(plan, range, frame) {
                let is_aside = plan.asides.contains(&index);
                let share = match is_aside {
                    _ if budget < 0 => budget,
                    true => self.random.below(4.min(budget as usize + 2)) as i32,
                    false => shares.pop().unwrap_or(0) as i32 + unspent,
                };
                let before = self.grown;
                if !self.grow_call(&plan.actions[index], frame, share, caller) {
                    return false;
                }
                match is_aside {
                    true => self.grown = before,
                    false => unspent = (share - (self.grown - before)).max(0),
                }
            }
        }
        self.run_once(None)
    }

    /// Independent premises in random order, but first those whose subject is already begun.
    fn growth_order(
        &mut self,
        plan: &Plan,
        range: std::ops::Range<usize>,
        frame: Frame,
    ) -> SmallVec<[usize; 12]> {
        let mut order = blank(range.len(), 0);
        order.iter_mut().zip(range).for_each(|(place, index)| *place = index);
        if order.len() > 1 {
            self.random.shuffle(&mut order);
            let base = frame.base(&self.cells);
            order.sort_by_key(|&index| match &plan.actions[index].operation {
                Operation::Call { search, args, .. } => {
                    let subject = args.get(self.program.procedures[*search].indexed_arg);
                    let variable = subject.and_then(|subject| subject.variable());
                    variable.is_some_and(|it| {
                        self.resolve(Value::variable(base + it)).unknown().is_some()
                    })
                }
                _ => false,
            });
        }
        order
    }

    fn grow_call(
        &mut self,
        action: &Action,
        frame: Frame,
        mut budget: i32,
        caller: Option<usize>,
    ) -> bool {
        let Operation::Call { search, args, link, .. } = &action.operation else { return false };
        let mut values = self.build_all(args, frame.base(&self.cells));
        // A sequence that is empty for want of budget would mostly test nothing.
        if matches!(self.program.procedures[*search].kind, JudgmentKind::Each(_))
            && caller != Some(*search)
            && budget >= 0
        {
            budget += 1 + self.random.below(2) as i32;
        }
        let link = link.map_or(NOWHERE, |index| frame.link(index));
        let goal = Goal { search: *search as u32, link, reach: RANDOM_REACH };
        recurse(|| self.grow(goal, &mut values, budget))
    }

    fn grow(&mut self, goal: Goal, args: &mut [Value], mut budget: i32) -> bool {
        let procedure = &self.program.procedures[goal.search as usize];
        let inspected = procedure.subjects | procedure.asked_about;
        for index in (0..args.len()).filter(|&index| inspected & bit(index) != 0) {
            args[index] = self.settled(args[index]);
        }
        if procedure.subjects != 0 && procedure.subjects & !Modes::of(args).ground == 0 {
            let saved = self.save(goal, args);
            return self.run_once(Some(Task::Call(saved)));
        }
        if self.fuel < self.low_fuel {
            budget = budget.min(0);
        }
        if budget < -OVERDRAFT || !self.spend() {
            return false;
        }
        let mark = self.mark();
        if budget > 0 && self.plant_seed(procedure, args) {
            let mut seeded: Values = args.iter().map(|&arg| self.resolve(arg)).collect();
            if self.try_rules(goal, &mut seeded, budget) {
                return true;
            }
        }
        self.undo(mark);
        self.try_rules(goal, args, budget)
    }

    /// Now and then binds an unknown subject to a nested form. After `false`, undo.
    fn plant_seed(&mut self, procedure: &Procedure, args: &[Value]) -> bool {
        let Some(unknown) = args.get(procedure.indexed_arg).and_then(|arg| arg.unknown()) else {
            return false;
        };
        let sort = self.slots[unknown].sort;
        // Aids that steer by a known goal choose better forms for it than a seed would be.
        let is_seeded = procedure.kind == JudgmentKind::Declared
            && procedure.asked_about & !procedure.inputs == 0
            && procedure.inputs != procedure.all
            && self.random.chance(self.style.seeding);
        let Some(index) = is_seeded.then(|| self.draw_seed(sort)).flatten() else { return false };
        let (seed, base) = (&self.program.seeds[sort.index()][index], self.slots.len());
        self.program.theory.rules[seed.rule]
            .variables
            .iter()
            .for_each(|variable| _ = self.new_variable(variable.sort));
        let form = self.build(&seed.pattern, base);
        self.bind(unknown, form);
        self.propagate() && self.run_once(None)
    }

    fn try_rules(&mut self, goal: Goal, args: &mut [Value], mut budget: i32) -> bool {
        let (program, modes) = (self.program, Modes::of(args));
        let procedure = &program.procedures[goal.search as usize];
        let known = modes.known(procedure) & (modes.ground | !procedure.subjects);
        let is_begun = args.get(procedure.indexed_arg).is_some_and(|arg| arg.unknown().is_none());
        let mut candidates = Candidates::new();
        self.find_candidates(procedure, args, modes, true, &mut candidates);
        let option = |index: u32| {
            let clause = &procedure.clauses[index as usize];
            (clause, program.plan(clause, known, Purpose::Generate))
        };
        let cost = i32::from(if budget > 0 {
            candidates.len() > 1 || is_begun
        } else {
            !is_begun || procedure.subjects.count_ones() > 1
        });
        let (mark, grown, mut tries) = (self.mark(), self.grown, 0);
        let mut weights = SmallVec::<[f32; 32]>::new();
        while self.fuel > 0 {
            if weights.is_empty() {
                weights = SmallVec::from_elem(0.0, candidates.len());
                for (weight, &index) in weights.iter_mut().zip(&candidates) {
                    let (clause, plan) = option(index);
                    *weight = self.rule_weight(clause, plan, budget, is_begun);
                }
            }
            let Some(drawn) = self.random.weighted(&weights) else { break };
            let (clause, plan) = option(candidates.swap_remove(drawn));
            weights.swap_remove(drawn);
            let fuel = self.fuel;
            self.grown += if plan.branches > 0 { cost } else { 0 };
            if let Some(frame) = self.enter(clause, plan, args, true)
                && self.grow_actions(plan, plan.guards, frame, budget - cost, Some(clause.search))
            {
                self.set_link(goal.link, Link::Frame(frame));
                return true;
            }
            self.undo(mark);
            let went_further = self.grown > grown + cost || fuel - self.fuel.min(fuel) > 40;
            self.grown = grown;
            if plan.branches > 0 && went_further {
                tries += 1;
                candidates.retain(|other| option(*other).0.source.rule != clause.source.rule);
                weights.clear();
            }
            if tries >= COSTLY_TRIES {
                if budget <= 0 {
                    candidates.retain(|other| option(*other).1.branches == 0);
                }
                budget = budget.min(0);
                weights.clear();
            }
        }
        false
    }

    #[inline]
    fn rule_weight(&self, clause: &Clause, plan: &Plan, budget: i32, is_begun: bool) -> f32 {
        let takes_apart = clause.indexed_op.is_some();
        let size = match (budget, plan.branches) {
            _ if is_begun && takes_apart => 1.0,
            // A conversion adds nothing to the term, and at a leaf it matters most.
            (0, 1) if plan.eliminates && !takes_apart => 0.3,
            (..=0, _) if plan.eliminates => 0.0,
            (..=0, 0) => 1.0,
            (..=0, branches) => 0.02 / branches as f32,
            (budget, 0) => 0.4 / (budget * budget) as f32,
            _ if is_begun => 0.1,
            // Rules with more premises are the ones that join things up.
            (2.., 2..) => 2.0,
            _ => 1.0,
        };
        let leaning = self.style.of_rule(clause.source.rule);
        let leaning = if plan.looks_up { 3.0 * leaning.max(0.5) } else { leaning };
        // A whole term that is an introduction is mostly a value, and takes no step.
        let place = if self.grown == 0 && plan.eliminates && takes_apart { 4.0 } else { 1.0 };
        size * leaning * place * clause.source.weight
    }

    /// Settles, by random choices, all that is still waiting.
    fn finish_pending(&mut self) -> bool {
        while let Some(index) = self.next_pending(0, None) {
            let mark = self.mark();
            let is_settled = (0..5).any(|attempt| {
                self.undo(mark);
                self.spend()
                    && self.settle_at_random(index, attempt)
                    && self.propagate()
                    && self.run_once(None)
            });
            if !is_settled {
                return false;
            }
        }
        true
    }

    fn settle_at_random(&mut self, index: u32, attempt: usize) -> bool {
        let suspension = self.suspensions[index as usize];
        let budget = if attempt < 3 { self.small_budget() } else { 0 };
        match suspension.constraint {
            Constraint::Call(saved) => {
                self.release(index);
                let mut args = self.saved_args(saved);
                args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
                self.grow(Goal { reach: RANDOM_REACH, ..saved.goal }, &mut args, budget as i32)
            }
            Constraint::Substitute(mut how) if self.is_invertible(index) => {
                self.release(index);
                how.is_eager = true;
                if attempt < 3 { self.substitute(how) } else { self.invert(how, None) }
            }
            _ if attempt == 4 => {
                let floor = self.choices.len();
                self.next_task = NOWHERE;
                let is_guessed = self.guess(index, 0) && self.propagate() || self.backtrack(floor);
                self.choices.truncate(floor);
                is_guessed
            }
            _ => {
                let sort = self.sort_of(suspension.blocker);
                let term =
                    self.random_term(sort, budget + attempt / 2, &mut Surroundings::default());
                term.is_some_and(|term| self.unify(suspension.blocker, term.into()))
            }
        }
    }

    fn small_budget(&mut self) -> usize {
        [0, 0, 0, 0, 1, 1, 2, 3][self.random.below(8)]
    }

    /// A small term or, where names could be, often a larger one with loose names in it. Rules that
    /// forget to ask for a well-formed term go wrong only on those.
    fn unconstrained_term(&mut self, sort: SortId) -> Option<Term> {
        let (mut budget, mut around) = (self.small_budget(), Surroundings::default());
        let name_sorts = &self.program.sorts.names_within[sort.index()];
        if !name_sorts.is_empty() && self.random.chance(0.5) {
            budget += self.random.below(4);
            around.scope = name_sorts.iter().map(|&sort| self.common_name(sort)).collect();
        }
        self.random_term(sort, budget, &mut around)
    }

    /// Gives each unknown in a value, which no condition constrains, a random term.
    fn fill(&mut self, value: Value) -> bool {
        let mut pending = Values::from_slice(&[value]);
        while let Some(value) = pending.pop() {
            let value = self.resolve(value);
            if let Some(variable) = value.unknown() {
                match self.unconstrained_term(self.slots[variable].sort) {
                    Some(term) => self.bind(variable, term.into()),
                    None => return false,
                }
            } else if value.term().is_none() && self.ground(value).is_none() {
                pending.extend(self.args_of(value));
            }
        }
        true
    }
}
