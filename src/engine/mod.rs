//! Derives goals, explains failures and writes certificates, for any calculus.
//!
//! A [`Program`] is a theory analysed once. An [`Engine`] runs it, on one thread. The engine is not
//! trusted: a [`Derived`] exists only for what the kernel has checked. `docs/search.md` says how the
//! search works.

mod apply;
mod certify;
mod choose;
mod constraints;
mod describe;
mod determinism;
mod direct;
mod explain;
mod force;
mod generate;
mod goals;
mod habits;
mod heap;
mod join;
mod measure;
mod order;
mod overlap;
mod plan;
mod primitives;
mod program;
mod proofs;
mod query;
mod random;
mod rounds;
mod sample;
mod solve;
mod sorts;
mod style;
mod substitute;
mod table;
#[cfg(test)]
mod tests;
mod unify;
mod write;

pub(crate) use {
    apply::{Given, Misfit, Use},
    certify::{Derived, Refusal},
    describe::show_condition,
    measure::Profile,
    program::Program,
    proofs::{Proofs, Step, StepId},
    query::{Query, Solution, Solutions},
    random::Random,
    rounds::{Cutoff, Limit},
    sample::Surroundings,
    style::Style,
};

pub(crate) use crate::logic::{instantiate, instantiate_atom};

use crate::term::{Store, Term, Terms};
use crate::theory::{RuleId, SearchId, Theory};
use rustc_hash::FxHashMap;
use solve::{Goal, Task};

/// Enough for derivations of some hundred thousand steps, and spent in a second or two.
const DEFAULT_EFFORT: u64 = 6_000_000;
/// [`Engine::collect_garbage`] lets this many terms, steps and goals pile up at least.
const LEAST_GARBAGE: usize = 60_000;
/// Past this many, it collects more often, to save memory.
const AMPLE_GARBAGE: usize = 1_000_000;

pub(crate) struct Engine<'p> {
    pub program: &'p Program,
    /// Holds every term that goes in or comes out.
    pub store: Store,
    pub proofs: Proofs,
    /// The fuel that one search gets. Calling a rule takes about one unit.
    pub effort: u64,
    pub random: Random,
    pub style: Style,
    /// For each rule, how much more often than usual to plant the forms that it looks for.
    pub appetites: Vec<f32>,
    certifier: certify::Certifier,
    tables: table::Tables,
    /// How many terms the last collection kept.
    survivors: usize,

    slots: Vec<heap::Slot>,
    cells: Vec<u32>,
    trail: Vec<heap::Change>,
    /// The arguments of terms that are being frozen.
    frozen: Vec<Term>,
    /// How deep the recursions over values are.
    nesting: u32,
    walks: direct::Walks<'p>,
    /// What is left to do, each task with the index of the one after it.
    tasks: Vec<(Task<'p>, u32)>,
    next_task: u32,
    choices: Vec<solve::Choice>,
    suspensions: Vec<constraints::Suspension>,
    /// How many suspensions are still waiting.
    waiting: u32,
    woken: Vec<u32>,
    /// Woken calls, which run before anything else.
    ready: Vec<solve::SavedGoal>,

    fuel: u64,
    /// The work of all searches so far.
    tasks_run: u64,
    round: rounds::Round,
    /// The allowance that the next search starts with, if more than none.
    first_allowance: u32,
    /// A reduction is taking a step, so the other steps that it could take are of no use.
    is_stepping: bool,
    cutoffs: u32,
    suspect: Option<RuleId>,
    /// Something has failed that other bound names might have let through.
    names_clashed: bool,
    is_generating: bool,
    /// With less fuel than this, the generator wraps up.
    low_fuel: u64,
    /// How much of its budget the generator has used.
    grown: i32,
    last_declared: Option<Term>,

    failures: Vec<u32>,
    stopwatch: Option<Box<measure::Stopwatch>>,
    /// Turns direct evaluation off, so that it can be compared with the search.
    #[cfg(test)]
    only_searches: bool,
}

/// Why a goal was neither derived nor shown to have no derivation.
#[derive(Clone, Debug)]
pub(crate) enum Inconclusive {
    Limit(Limit),
    /// The engine found a derivation that the kernel did not accept.
    Refused(Refusal),
}

impl From<Limit> for Inconclusive {
    fn from(limit: Limit) -> Self {
        Inconclusive::Limit(limit)
    }
}

impl From<Refusal> for Inconclusive {
    fn from(refusal: Refusal) -> Self {
        Inconclusive::Refused(refusal)
    }
}

impl Inconclusive {
    pub fn describe(&self, theory: &Theory) -> String {
        match self {
            Inconclusive::Limit(limit) => limit.describe(theory),
            Inconclusive::Refused(refusal) => {
                format!("the kernel refused the derivation that was found: {}", refusal.message)
            }
        }
    }
}

impl<'p> Engine<'p> {
    pub fn new(program: &'p Program) -> Self {
        Engine {
            program,
            store: program.theory.new_store(),
            proofs: Proofs::default(),
            effort: DEFAULT_EFFORT,
            random: Random::new(0, 0),
            certifier: certify::Certifier::new(program.theory.kernel.clone()),
            tables: table::Tables::default(),
            survivors: 0,
            slots: vec![],
            cells: vec![],
            trail: vec![],
            frozen: vec![],
            nesting: 0,
            walks: direct::Walks::default(),
            tasks: vec![],
            next_task: heap::NOWHERE,
            choices: vec![],
            suspensions: vec![],
            waiting: 0,
            woken: vec![],
            ready: vec![],
            fuel: 0,
            tasks_run: 0,
            round: rounds::Round::default(),
            first_allowance: 0,
            is_stepping: false,
            cutoffs: 0,
            suspect: None,
            names_clashed: false,
            is_generating: false,
            low_fuel: 0,
            grown: 0,
            last_declared: None,
            style: Style::default(),
            appetites: vec![],
            failures: vec![0; program.first_premise.last().copied().unwrap_or(0)],
            stopwatch: None,
            #[cfg(test)]
            only_searches: false,
        }
    }

    pub fn theory(&self) -> &'p Theory {
        &self.program.theory
    }

    /// Forgets every term and step.
    pub fn clear(&mut self) {
        self.store.clear();
        self.proofs.clear();
        self.tables.clear();
        self.walks.clear();
        self.certifier.clear();
        self.last_declared = None;
    }

    /// Derives a judgment, in which each `Meta` is an unknown. `None` if the search ran to its end.
    pub fn derive(&mut self, goal: Term) -> Result<Option<Derived>, Inconclusive> {
        Ok(self.derive_many(goal, 1)?.pop())
    }

    /// Derives the distinct instances of a judgment, up to `most` of them.
    pub fn derive_many(&mut self, goal: Term, most: usize) -> Result<Vec<Derived>, Inconclusive> {
        let judgment = self.store.op(goal).and_then(|op| self.theory().judgments.get(&op));
        let Some(judgment) = judgment else { return Ok(vec![]) };
        let found = self.find(judgment.search, goal, most)?;
        found.into_iter().map(|(judgment, step)| Ok(self.certify(step, judgment)?)).collect()
    }

    fn find(
        &mut self,
        search: SearchId,
        goal: Term,
        most: usize,
    ) -> Result<Vec<(Term, StepId)>, Limit> {
        let mark = self.mark();
        let (value, link) = (self.open(goal, &mut vec![]), self.new_link());
        let args = self.args_of(value);
        let mut found: Vec<(Term, StepId)> = Vec::new();
        let outcome = self.search(
            |engine, reach| {
                let saved = engine.save(Goal { search: search as u32, link, reach }, &args);
                engine.push_task(Task::Call(saved));
            },
            |engine| {
                if let Some(judgment) = engine.complete(value)
                    && !found.iter().any(|old| engine.store.alpha_equal(old.0, judgment))
                {
                    found.extend(engine.seal(link).map(|step| (judgment, step)));
                }
                found.len() < most
            },
        );
        self.undo(mark);
        outcome.map(|()| found)
    }

    /// The `@step` judgment for a state, with unknown outputs. None if the calculus has none.
    ///
    /// A state is a term of the operator that [`Theory::step`] names second.
    pub fn step_goal(&mut self, state: Term) -> Option<Term> {
        let (judgment, _) = self.theory().step?;
        let mut args = Terms::from_slice(self.store.args(state));
        let outputs = &self.program.op(judgment).args[args.len()..];
        args.extend(outputs.iter().map(|&sort| self.store.meta(sort, "?")));
        Some(self.store.apply(judgment, &args))
    }

    /// Takes one certified step from a state, and gives the next state too. `None` if none applies.
    pub fn step(&mut self, state: Term) -> Result<Option<(Term, Derived)>, Inconclusive> {
        let (Some(goal), Some(op)) = (self.step_goal(state), self.store.op(state)) else {
            return Ok(None);
        };
        self.is_stepping = true;
        let derived = self.derive(goal);
        self.is_stepping = false;
        let Some(derived) = derived? else { return Ok(None) };
        let (inputs, outputs) =
            self.store.args(derived.judgment).split_at(self.store.args(state).len());
        let mut next = Terms::from_slice(inputs);
        // The outputs replace inputs of their sorts, counted from the right.
        let mut places = (0..inputs.len()).rev();
        for &output in outputs.iter().rev() {
            let place = places.find(|&at| self.store.sort(inputs[at]) == self.store.sort(output));
            place.into_iter().for_each(|at| next[at] = output);
        }
        Ok(Some((self.store.apply(op, &next), derived)))
    }

    /// If enough has piled up, forgets every step and all terms but `kept`, which get new ids.
    /// Calling it after each step keeps a long reduction's memory in proportion to its state.
    pub fn collect_garbage(&mut self, kept: &mut [Term]) {
        let held = self.store.count() + self.proofs.count() + self.tables.count();
        if held < LEAST_GARBAGE + (16 * self.survivors).min(AMPLE_GARBAGE + 4 * self.survivors) {
            return;
        }
        let old = std::mem::replace(&mut self.store, self.program.theory.new_store());
        self.clear();
        let mut copied = FxHashMap::default();
        kept.iter_mut().for_each(|term| *term = self.store.import(&old, *term, &mut copied));
        self.survivors = self.store.count();
    }
}
