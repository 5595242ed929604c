//! The solver, as the rest of gavel sees it.

use super::agenda::{Agenda, Mark, Task};
use super::clauses::{enter, match_conclusion};
use super::deepening::{Next, search};
use super::forcing::{guess, next_pending};
use super::frame::{Frame, Goal, Link, Reach, SavedGoal};
use super::naming::plan_choices;
use super::policy::Policy;
use super::run::{backtrack, run};
use super::sealing::seal;
use super::state::State;
use crate::engine::budget::Budget;
use crate::engine::direct::Walks;
use crate::engine::machine::{Cell, Machine, SuspensionId, Value, Values, complete, open};
use crate::engine::observe::Activity;
use crate::engine::outcome::Limit;
use crate::engine::plan::{Action, Clause, Plan};
use crate::engine::program::Program;
use crate::engine::proof::StepId;
use crate::engine::query::{Query, Solution, Solutions};
use crate::engine::workspace::{Rigour, Workspace};
use crate::logic::analysis::binders::Binders;
use crate::logic::{Atom, Inference, Pattern};
use crate::term::{OpId, Term};
use crate::theory::SearchId;

/// Where all answers are wanted there is no point in looking for the shortest first, so the first
/// round allows this many rationed rules in a row.
const ALLOWANCE_FOR_ALL_ANSWERS: u32 = 12;

/// A session's parts, lent for some searches. It is cheap to make.
pub(crate) struct Solver<'s, 'p>(State<'s, 'p>);

impl<'s, 'p> Solver<'s, 'p> {
    #[inline]
    pub(in crate::engine) fn new(
        program: &'p Program,
        (space, agenda, walks): (&'s mut Workspace<'p>, &'s mut Agenda<'p>, &'s mut Walks<'p>),
        rigour: Rigour,
    ) -> Self {
        space.machine.always_renames = rigour == Rigour::EveryName;
        Solver(State { program, space, agenda, walks, policy: None, rigour })
    }

    #[inline]
    pub fn machine(&mut self) -> &mut Machine<'p> {
        self.0.machine()
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        self.0.mark()
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.0.undo(mark);
    }

    /// False if a condition that bindings have woken fails.
    #[inline]
    pub fn propagate(&mut self) -> bool {
        self.0.propagate()
    }

    /// Matches a clause's conclusion and checks its guards. After a failure the caller must undo.
    #[inline]
    pub fn enter(&mut self, clause: &Clause, plan: &Plan, args: &[Value]) -> Option<Frame> {
        let is_steered = self.0.policy.is_some();
        enter(&mut self.0, clause, plan, args, is_steered)
    }

    /// The same, with no guard checked.
    pub(in crate::engine) fn enter_unguarded(
        &mut self,
        clause: &Clause,
        plan: &Plan,
        args: &[Value],
    ) -> Option<Frame> {
        match_conclusion(self.machine(), clause, plan, args, false).filter(|_| self.propagate())
    }

    /// The frame for a query, with its given variables set. A `Meta` in one is an unknown.
    pub fn open_query(&mut self, query: &Query, values: &[Term]) -> Frame {
        let machine = self.machine();
        let frame = Frame::new(machine, None, &query.slots, query.plan().citations);
        for &variable in &query.given {
            let value = open(machine, values[variable], &mut vec![]);
            machine.initialise(frame.variables(machine).get(variable), value);
        }
        frame
    }

    /// The solution that a query's frame has reached. No condition may still be waiting.
    pub fn close_query(&mut self, query: &Query, frame: Frame) -> Option<Solution> {
        close_query(&mut self.0, query, frame)
    }
}

/// Complete searches.
impl<'p> Solver<'_, 'p> {
    /// The distinct instances of a goal, up to `most` of them, each with its step. A `Meta` in the
    /// goal is an unknown.
    pub(in crate::engine) fn find(
        &mut self,
        search_id: SearchId,
        goal: Term,
        most: usize,
        budget: Budget,
    ) -> Result<Vec<(Term, StepId)>, Limit> {
        let (mark, machine) = (self.mark(), self.machine());
        let (value, link) = (open(machine, goal, &mut vec![]), Link::new(machine));
        let args = machine.args_of(value);
        let mut found: Vec<(Term, StepId)> = Vec::new();
        let start = |state: &mut State, reach| {
            let saved = Goal { search: search_id as u32, link, reach }.save(state.machine(), &args);
            state.agenda.push(Task::Call(saved));
        };
        let searched = search(&mut self.0, budget, 0, start, |state, _| {
            if let Some(judgment) = complete(state.machine(), value)
                && !found.iter().any(|old| state.space.machine.store.alpha_equal(old.0, judgment))
            {
                found.extend(seal(state, link).map(|step| (judgment, step)));
            }
            if found.len() < most { Next::Backtrack } else { Next::Finish }
        });
        self.undo(mark);
        searched.map(|()| found)
    }

    /// Adds a query's distinct solutions to `found`, until there are `most`.
    #[inline]
    pub(in crate::engine) fn solve(
        &mut self,
        query: &'p Query,
        values: &[Term],
        most: usize,
        budget: Budget,
        found: &mut Solutions,
    ) -> Result<(), Limit> {
        let chosen = match self.0.rigour {
            Rigour::EveryName => significant_names(self.0.program, query),
            _ => vec![],
        };
        self.machine().meter.refuel(budget.for_quick_attempt());
        if chosen.is_empty() && self.solve_directly(query, values, most, found) {
            return Ok(());
        }
        let (mark, frame) = (self.mark(), self.open_query(query, values));
        let start = |state: &mut State<'_, 'p>, reach| {
            state.agenda.push(Task::Body {
                actions: &query.plan().actions,
                after: None,
                frame,
                reach,
            });
            if !chosen.is_empty() {
                let variables = frame.variables(state.machine());
                let given: Values = query.given.iter().map(|&it| variables.get(it)).collect();
                plan_choices(state, frame, &chosen, &[], &given);
            }
        };
        let allowance = if most > 1 { ALLOWANCE_FOR_ALL_ANSWERS } else { 0 };
        let searched = search(&mut self.0, budget, allowance, start, |state, _| {
            if let Some(solution) = close_query(state, query, frame) {
                query.add_if_new(&state.space.machine.store, solution, found);
            }
            if found.len() < most { Next::Backtrack } else { Next::Finish }
        });
        self.undo(mark);
        searched
    }

    /// False, with nothing added, if direct evaluation cannot finish.
    #[inline]
    fn solve_directly(
        &mut self,
        query: &'p Query,
        values: &[Term],
        most: usize,
        found: &mut Solutions,
    ) -> bool {
        let (given, before) = (query.given.iter().map(|&it| values[it]), found.len());
        let is_ground = given.clone().all(|term| !self.0.space.machine.store.has_meta(term));
        let Some(script) = query.script.as_ref().filter(|_| is_ground) else { return false };
        let evaluated = self.0.evaluator().run_script(script, given, |store, row| {
            let mut solution = query.blank_solution();
            query.given.iter().for_each(|&it| solution.values[it] = values[it]);
            query
                .sought
                .iter()
                .zip(row.sought())
                .for_each(|(&it, term)| solution.values[it] = term);
            row.cited().for_each(|step| solution.steps.push(step));
            query.add_if_new(store, solution, found);
            found.len() >= most
        });
        evaluated.inspect_err(|_| found.truncate(before)).is_ok()
    }

    /// Performs the rest of some frames, and gives the step that `link` then leads to.
    pub(in crate::engine) fn finish(
        &mut self,
        bodies: &[(&'p [Action], Frame)],
        link: Link,
        budget: Budget,
    ) -> Result<Option<StepId>, Limit> {
        if bodies.is_empty() && !self.machine().has_waiting() {
            return Ok(seal(&mut self.0, link));
        }
        let mut found = None;
        let start = |state: &mut State<'_, 'p>, reach| push_bodies(state, bodies, reach);
        let searched = search(&mut self.0, budget, 0, start, |state, _| {
            found = seal(state, link);
            if found.is_some() { Next::Finish } else { Next::Backtrack }
        });
        searched.map(|()| found)
    }

    /// Performs some bodies in turn, and shows `reached` the machine each time that it has got
    /// further than before, with how many are done. Nothing that still waits is guessed.
    pub(in crate::engine) fn trace(
        &mut self,
        bodies: &[(&'p [Action], Frame)],
        budget: Budget,
        mut reached: impl FnMut(&mut Machine, usize),
    ) {
        reached(self.machine(), 0);
        let start = |state: &mut State<'_, 'p>, reach| {
            for (done, body) in bodies.iter().enumerate().rev() {
                state.agenda.push(Task::Stop(done as u32 + 1));
                push_bodies(state, std::slice::from_ref(body), reach);
            }
        };
        let mut furthest = 0;
        let stopped = |state: &mut State, label: u32| {
            if label as usize > furthest {
                furthest = label as usize;
                reached(state.machine(), furthest);
            }
            if furthest == bodies.len() { Next::Finish } else { Next::Proceed }
        };
        // A limit only means that the trace ends where it has got to.
        let _ = (!bodies.is_empty()).then(|| search(&mut self.0, budget, 0, start, stopped));
    }
}

/// Searches that a policy steers. Each goes to its first answer, and leaves no choice behind. After
/// a failure the caller must undo.
impl<'s, 'p> Solver<'s, 'p> {
    #[inline]
    pub fn steered_by(mut self, policy: &'s mut dyn Policy) -> Self {
        self.0.policy = Some(policy);
        self
    }

    /// Sets the fuel for all that follows, and the reach of the complete searches within it.
    pub fn begin(&mut self, budget: Budget, reach: Reach) {
        self.0.begin_round(reach.depth, reach.allowance);
        self.machine().meter.refuel(budget);
    }

    /// Says that the work since [`Solver::begin`] is over.
    pub fn end(&mut self) {
        self.0.space.observers.begin(|| Activity::Other);
    }

    #[inline]
    pub fn run_actions(
        &mut self,
        actions: &'p [Action],
        frame: Frame,
        reach: Reach,
        most: Budget,
    ) -> bool {
        self.run_once(Some(Task::Body { actions, after: None, frame, reach }), most)
    }

    pub fn run_goal(&mut self, goal: Goal, args: &[Value], most: Budget) -> bool {
        let saved = goal.save(self.machine(), args);
        self.run_once(Some(Task::Call(saved)), most)
    }

    /// Runs the goals that bindings have woken.
    #[inline]
    pub fn run_woken(&mut self, most: Budget) -> bool {
        !self.machine().has_calls() || self.run_once(None, most)
    }

    fn run_once(&mut self, task: Option<Task<'p>>, most: Budget) -> bool {
        let (floor, state) = (self.0.agenda.choice_count(), &mut self.0);
        let reserve = state.machine().meter.hold_back(most);
        state.agenda.restart();
        task.into_iter().for_each(|task| state.agenda.push(task));
        let succeeds = run(state, floor).is_some();
        state.agenda.cut(floor);
        state.machine().meter.add(reserve);
        succeeds
    }

    /// The waiting suspension that is best settled first.
    pub fn next_pending(&mut self) -> Option<SuspensionId> {
        next_pending(self.machine(), SuspensionId::FIRST, None)
    }

    /// The goal of a [`Constraint::Call`](crate::engine::machine::Constraint::Call).
    pub fn waiting_goal(&self, saved: Cell) -> (Goal, Values) {
        self.0.load(SavedGoal(saved))
    }

    /// Unblocks a suspension as a complete search would first try to.
    pub fn guess(&mut self, id: SuspensionId) -> bool {
        let (floor, state) = (self.0.agenda.choice_count(), &mut self.0);
        let is_guessed = guess(state, id, 0) && state.propagate() || backtrack(state, floor);
        state.agenda.cut(floor);
        is_guessed
    }
}

fn push_bodies<'p>(state: &mut State<'_, 'p>, bodies: &[(&'p [Action], Frame)], reach: Reach) {
    for &(actions, frame) in bodies.iter().rev() {
        state.agenda.push(Task::Body { actions, after: None, frame, reach });
    }
}

fn close_query(state: &mut State, query: &Query, frame: Frame) -> Option<Solution> {
    let (variables, mut solution) = (frame.variables(state.machine()), query.blank_solution());
    for &variable in query.given.iter().chain(&query.sought) {
        solution.values[variable] = complete(state.machine(), variables.get(variable))?;
    }
    for index in 0..query.plan().citations {
        solution.steps.push(seal(state, frame.link(index))?);
    }
    Some(solution)
}

/// The sought names of a query whose spelling can matter. It is read as a rule whose conclusion has
/// the given variables.
fn significant_names(program: &Program, query: &Query) -> Vec<usize> {
    let args = query.given.iter().map(|&it| Pattern::Variable(it as u32)).collect();
    let (premises, conclusion) = (query.conditions.iter().collect(), &Atom { op: OpId(0), args });
    let rule = Inference { variables: &query.variables, premises, conclusion };
    let mut significant = Binders::of(program.sorts(), &rule).significant;
    significant.retain(|variable| query.sought.contains(variable));
    significant
}
