//! The machine's memory, and how to take back what was done to it.
//!
//! A node takes two cells and one more for each argument. The first has its operator and arity.
//! The second caches the term that the node has become, or else an unknown that was last seen in it.

use super::constraint::{Constraint, Respelling, Substitution, Suspension, SuspensionId};
use super::value::{Cell, Kind, Slot, Value, Values, Variables, filled};
use crate::engine::budget::Meter;
use crate::engine::recursion::Recursive;
use crate::logic::Pattern;
use crate::logic::analysis::sorts::Sorts;
use crate::term::{OpId, SortId, Store, Term};
use std::ops::ControlFlow;

/// An entry of the trail.
#[derive(Clone, Copy)]
enum Change {
    Bound(u32),
    AddedWaiter(u32),
    Cached(u32),
    Released(SuspensionId),
}

/// A state to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    slots: u32,
    cells: u32,
    trail: u32,
    suspensions: u32,
    waiting: u32,
}

impl Mark {
    /// The first suspension that is younger than the mark.
    pub fn next_suspension(self) -> SuspensionId {
        SuspensionId(self.suspensions)
    }
}

pub(crate) struct Machine<'p> {
    pub(in crate::engine) sorts: &'p Sorts,
    /// Holds every term that has no unknown.
    pub(in crate::engine) store: Store,
    pub(in crate::engine) meter: Meter,
    /// Something has failed that other bound names might have let through.
    pub(in crate::engine) names_clashed: bool,
    /// A binder gets new names whenever it is opened, and not only when its own are seen to clash.
    pub(in crate::engine) always_renames: bool,
    slots: Vec<Slot>,
    cells: Vec<u32>,
    trail: Vec<Change>,
    suspensions: Vec<Suspension>,
    /// How many suspensions are still waiting.
    waiting: u32,
    queues: Queues,
    /// The arguments of the nodes that are being interned.
    interned: Vec<Term>,
    nesting: u32,
}

/// What bindings have set going, and nobody has dealt with yet.
#[derive(Clone, Default)]
struct Queues {
    woken: Vec<SuspensionId>,
    calls: Vec<Cell>,
    inversions: Vec<Substitution>,
    respellings: Vec<Respelling>,
}

impl Recursive for Machine<'_> {
    #[inline(always)]
    fn nesting(&mut self) -> &mut u32 {
        &mut self.nesting
    }
}

fn header(op: OpId, arity: usize) -> [u32; 2] {
    [u32::from(op.0) | (arity as u32) << 16, Value::NONE.0]
}

/// Memory and the trail.
impl<'p> Machine<'p> {
    pub fn new(sorts: &'p Sorts) -> Self {
        Machine {
            sorts,
            store: Store::new(sorts.signature().clone()),
            meter: Meter::default(),
            names_clashed: false,
            always_renames: false,
            slots: vec![],
            cells: vec![],
            trail: vec![],
            suspensions: vec![],
            waiting: 0,
            queues: Queues::default(),
            interned: vec![],
            nesting: 0,
        }
    }

    #[inline]
    pub fn store(&mut self) -> &mut Store {
        &mut self.store
    }

    #[inline]
    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            slots: self.slots.len() as u32,
            cells: self.cells.len() as u32,
            trail: self.trail.len() as u32,
            suspensions: self.suspensions.len() as u32,
            waiting: self.waiting,
        }
    }

    /// Goes back to a mark, and empties the queues.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            match self.trail.pop() {
                Some(Change::Bound(slot)) => self.slots[slot as usize].value = Value::NONE,
                Some(Change::AddedWaiter(slot)) => {
                    let slot = &mut self.slots[slot as usize];
                    slot.waiters = Cell(self.cells[slot.waiters.0 as usize + 1]);
                }
                Some(Change::Cached(node)) => self.cells[node as usize + 1] = Value::NONE.0,
                Some(Change::Released(id)) => self.suspensions[id.0 as usize].is_waiting = true,
                None => {}
            }
        }
        self.slots.truncate(mark.slots as usize);
        self.cells.truncate(mark.cells as usize);
        self.suspensions.truncate(mark.suspensions as usize);
        self.waiting = mark.waiting;
        self.queues.woken.clear();
        self.queues.calls.clear();
        self.queues.inversions.clear();
        self.queues.respellings.clear();
    }

    /// Keeps what `attempt` does if it returns true. Otherwise all is as before, the queues too.
    pub fn tentatively(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let (mark, queues) = (self.mark(), self.queues.clone());
        let is_kept = attempt(self);
        if !is_kept {
            self.undo(mark);
            self.queues.clone_from(&queues);
        }
        is_kept
    }

    /// Adds cells that hold [`Cell::NONE`], and gives the first.
    #[inline(always)]
    pub fn allocate(&mut self, count: usize) -> Cell {
        let first = self.cells.len();
        // Copying a fixed length needs no loop.
        if count <= 8 {
            self.cells.extend_from_slice(&[Cell::NONE.0; 8]);
            self.cells.truncate(first + count);
        } else {
            self.cells.resize(first + count, Cell::NONE.0);
        }
        Cell(first as u32)
    }

    /// Adds cells that hold these words and then these values, and gives the first.
    #[inline]
    pub fn save(&mut self, words: &[u32], values: &[Value]) -> Cell {
        let first = Cell(self.cells.len() as u32);
        self.cells.extend_from_slice(words);
        self.cells.extend(values.iter().map(|value| value.0));
        first
    }

    #[inline]
    pub fn words(&self, first: Cell, count: usize) -> &[u32] {
        &self.cells[first.0 as usize..][..count]
    }

    #[inline]
    pub fn word(&self, cell: Cell) -> u32 {
        self.cells[cell.0 as usize]
    }

    /// Writes to a cell. Undoing does not bring the old word back.
    #[inline]
    pub fn set_word(&mut self, cell: Cell, word: u32) {
        self.cells[cell.0 as usize] = word;
    }

    #[inline]
    pub fn saved_values(&self, first: Cell, count: usize) -> Values {
        let mut values = filled(count, Value::NONE);
        values.iter_mut().zip(self.words(first, count)).for_each(|(it, &word)| *it = Value(word));
        values
    }
}

/// Variables.
impl Machine<'_> {
    pub fn new_variable(&mut self, sort: SortId) -> Value {
        self.slots.push(Slot::unbound(sort));
        Value::variable(self.slots.len() - 1)
    }

    #[inline]
    pub fn new_variables(&mut self, slots: &[Slot]) -> Variables {
        let first = Variables(self.slots.len() as u32);
        self.slots.extend_from_slice(slots);
        first
    }

    pub(super) fn all_variables(&self) -> impl Iterator<Item = Value> + use<> {
        (0..self.slots.len()).map(Value::variable)
    }

    /// Binds a variable that is younger than every mark, and so needs no entry on the trail.
    #[inline]
    pub fn initialise(&mut self, variable: Value, value: Value) {
        self.slots[variable.0 as usize >> 2].value = value;
    }

    /// Binds an unbound variable, with no occurs check, and wakes what waits for it.
    #[inline(always)]
    pub fn bind(&mut self, variable: Value, value: Value) {
        debug_assert!(variable.is_unknown());
        let slot = &mut self.slots[variable.0 as usize >> 2];
        slot.value = value;
        let waiters = slot.waiters;
        self.trail.push(Change::Bound(variable.0 >> 2));
        if waiters != Cell::NONE {
            self.wake(waiters);
        }
    }

    /// Follows bound variables.
    #[inline(always)]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(slot) = value.slot() {
            match self.slots[slot].value {
                Value::NONE => break,
                bound => value = bound,
            }
        }
        value
    }

    /// Whether a resolved value is an unknown for which nothing has waited.
    #[inline]
    pub fn is_unconstrained(&self, value: Value) -> bool {
        value.slot().is_some_and(|slot| self.slots[slot].waiters == Cell::NONE)
    }
}

/// Suspensions.
impl Machine<'_> {
    /// Sets a constraint aside until one of these values, of which the first is unknown, is bound.
    /// It is always true, since a condition that waits has not failed.
    pub fn suspend(&mut self, constraint: Constraint, awaited: &[Value]) -> bool {
        let id = self.suspensions.len() as u32;
        self.suspensions.push(Suspension { constraint, blocker: awaited[0], is_waiting: true });
        self.waiting += 1;
        for slot in awaited.iter().filter_map(|value| value.slot()) {
            self.slots[slot].waiters = self.save(&[id, self.slots[slot].waiters.0], &[]);
            self.trail.push(Change::AddedWaiter(slot as u32));
        }
        true
    }

    /// Waits for an unknown inside a value. False if there is no fuel left to find one.
    pub(super) fn suspend_within(&mut self, constraint: Constraint, value: Value) -> bool {
        self.find_unknown(value, |_| true).is_some_and(|it| self.suspend(constraint, &[it]))
    }

    fn wake(&mut self, mut waiter: Cell) {
        while waiter != Cell::NONE {
            self.queues.woken.push(SuspensionId(self.word(waiter)));
            waiter = Cell(self.word(waiter.after(1)));
        }
    }

    /// The constraints that still wait for a value, if it is an unknown.
    #[inline]
    pub(super) fn waiting_on(&self, value: Value) -> impl Iterator<Item = &Constraint> {
        let some = |cell: Cell| (cell != Cell::NONE).then_some(cell);
        let first = value.slot().and_then(|slot| some(self.slots[slot].waiters));
        std::iter::successors(first, move |waiter| some(Cell(self.word(waiter.after(1)))))
            .map(|waiter| &self.suspensions[self.word(waiter) as usize])
            .filter_map(|suspension| suspension.is_waiting.then_some(&suspension.constraint))
    }

    #[inline]
    pub fn has_waiting(&self) -> bool {
        self.waiting > 0
    }

    /// Whether more conditions wait now than did at the mark.
    #[inline]
    pub fn has_more_waiting(&self, mark: Mark) -> bool {
        self.waiting > mark.waiting
    }

    /// How many suspensions have been made from `first` on.
    pub fn suspensions_since(&self, first: SuspensionId) -> usize {
        self.suspensions.len() - first.0 as usize
    }

    /// Those of them that still wait.
    pub fn waiting_since(&self, first: SuspensionId) -> impl Iterator<Item = SuspensionId> {
        let numbered = (first.0..).zip(&self.suspensions[first.0 as usize..]);
        numbered.filter(|(_, suspension)| suspension.is_waiting).map(|(id, _)| SuspensionId(id))
    }

    pub fn suspension(&self, id: SuspensionId) -> &Suspension {
        &self.suspensions[id.0 as usize]
    }

    /// Ends a suspension's wait, and gives its constraint unless that had already ended.
    pub fn release(&mut self, id: SuspensionId) -> Option<Constraint> {
        let suspension = &mut self.suspensions[id.0 as usize];
        if !std::mem::take(&mut suspension.is_waiting) {
            return None;
        }
        self.trail.push(Change::Released(id));
        self.waiting -= 1;
        Some(suspension.constraint)
    }

    #[inline]
    pub(super) fn has_woken(&self) -> bool {
        !self.queues.woken.is_empty()
    }

    pub(super) fn next_woken(&mut self) -> Option<SuspensionId> {
        self.queues.woken.pop()
    }

    pub(super) fn queue_call(&mut self, goal: Cell) {
        self.queues.calls.push(goal);
    }

    /// Whether a goal or a respelling is queued, which the solver should see to before it goes on.
    #[inline]
    pub fn has_calls(&self) -> bool {
        !self.queues.calls.is_empty() || !self.queues.respellings.is_empty()
    }

    pub(super) fn queue_respelling(&mut self, respelling: Respelling) {
        self.queues.respellings.push(respelling);
    }

    #[inline]
    pub fn next_respelling(&mut self) -> Option<Respelling> {
        self.queues.respellings.pop()
    }

    /// A goal that has been woken. It may branch, so it is the solver's to run.
    #[inline]
    pub fn next_call(&mut self) -> Option<Cell> {
        self.queues.calls.pop()
    }

    pub(super) fn queue_inversion(&mut self, substitution: Substitution) {
        self.queues.inversions.push(substitution);
    }

    /// An eager substitution whose result is known. Someone must choose what its term is.
    #[inline]
    pub fn next_inversion(&mut self) -> Option<Substitution> {
        self.queues.inversions.pop()
    }
}

/// Nodes.
impl Machine<'_> {
    /// The operator of a resolved value.
    #[inline(always)]
    pub fn op_of(&self, value: Value) -> Option<OpId> {
        match value.kind() {
            Kind::Ground(term) => self.store.op(term),
            Kind::Node(node) => Some(OpId(self.cells[node] as u16)),
            _ => None,
        }
    }

    #[inline]
    pub fn arity_of(&self, value: Value) -> usize {
        match value.kind() {
            Kind::Ground(term) => self.store.args(term).len(),
            Kind::Node(node) => self.cells[node] as usize >> 16,
            _ => 0,
        }
    }

    /// An argument of a resolved value, resolved.
    #[inline(always)]
    pub fn arg_of(&self, value: Value, index: usize) -> Value {
        match value.kind() {
            Kind::Ground(term) => self.store.arg(term, index).into(),
            Kind::Node(node) => self.resolve(Value(self.cells[node + 2 + index])),
            _ => Value::NONE,
        }
    }

    pub fn args_of(&self, value: Value) -> Values {
        let mut args = filled(self.arity_of(value), Value::NONE);
        args.iter_mut().enumerate().for_each(|(index, arg)| *arg = self.arg_of(value, index));
        args
    }

    /// The sort of a resolved value that is no wildcard.
    #[inline]
    pub fn sort_of(&self, value: Value) -> SortId {
        match value.kind() {
            Kind::Ground(term) => self.store.sort(term),
            Kind::Variable(slot) => self.slots[slot].sort,
            _ => self.op_of(value).map_or(SortId(0), |op| self.sorts.op(op).sort),
        }
    }

    pub fn make(&mut self, op: OpId, args: &[Value]) -> Value {
        if args.iter().all(|arg| arg.term().is_some()) {
            return self.store.apply_to(op, args.iter().map(|arg| Term(arg.0 >> 2))).into();
        }
        Value::node(self.save(&header(op, args.len()), args).0 as usize)
    }

    /// A pattern's value, with these for its variables.
    #[inline(always)]
    pub fn build(&mut self, pattern: &Pattern, variables: Variables) -> Value {
        match pattern {
            Pattern::Variable(index) => self.resolve(variables.get(*index as usize)),
            _ => self.build_compound(pattern, variables),
        }
    }

    fn build_compound(&mut self, pattern: &Pattern, variables: Variables) -> Value {
        match pattern {
            Pattern::Apply(op, args) if args.is_empty() => self.store.constant(*op).into(),
            Pattern::Apply(op, args) => {
                let (node, mut tags) = (self.allocate(2 + args.len()).0 as usize, 0);
                for (cell, arg) in (node + 2..).zip(args) {
                    let value = self.build(arg, variables);
                    self.cells[cell] = value.0;
                    tags |= value.0 & 3;
                }
                if tags != 0 {
                    self.cells[node..node + 2].copy_from_slice(&header(*op, args.len()));
                    return Value::node(node);
                }
                let args = self.cells[node + 2..].iter().map(|word| Term(word >> 2));
                let term = self.store.apply_to(*op, args);
                self.cells.truncate(node);
                term.into()
            }
            Pattern::Integer(sort, value) => self.store.integer(*sort, *value).into(),
            Pattern::String(sort, value) => self.store.string(*sort, value).into(),
            Pattern::Any | Pattern::Variable(_) => Value::NONE,
        }
    }

    #[inline(always)]
    pub fn build_all(&mut self, patterns: &[Pattern], variables: Variables) -> Values {
        let mut values = filled(patterns.len(), Value::NONE);
        for (value, pattern) in values.iter_mut().zip(patterns) {
            *value = self.build(pattern, variables);
        }
        values
    }

    /// The term that a value has become, if no unknown is left in it.
    #[inline(always)]
    pub fn ground(&mut self, value: Value) -> Option<Term> {
        self.settled(value).term()
    }

    /// Resolves a value, and moves it to the store if no unknown is left in it.
    #[inline(always)]
    pub fn settled(&mut self, value: Value) -> Value {
        let value = self.resolve(value);
        match value.kind() {
            Kind::Node(node) => self.intern(node).map_or(value, Value::from),
            _ => value,
        }
    }

    /// A node as a term, or else an unknown in it.
    #[inline]
    fn intern(&mut self, node: usize) -> Result<Term, Value> {
        let cached = Value(self.cells[node + 1]);
        match cached.kind() {
            Kind::Ground(term) => Ok(term),
            Kind::Variable(slot) if self.slots[slot].value == Value::NONE => Err(cached),
            _ => self.nested(|machine| machine.intern_args(node)),
        }
    }

    fn intern_args(&mut self, node: usize) -> Result<Term, Value> {
        let (op, arity) = (OpId(self.cells[node] as u16), self.cells[node] as usize >> 16);
        let first = self.interned.len();
        let interned = (node + 2..node + 2 + arity).try_for_each(|cell| {
            let arg = self.resolve(Value(self.cells[cell]));
            let term = match arg.kind() {
                Kind::Ground(term) => term,
                Kind::Node(inner) => self.intern(inner)?,
                _ => return Err(arg),
            };
            self.interned.push(term);
            Ok(())
        });
        let interned = interned.map(|()| self.store.apply(op, &self.interned[first..]));
        self.interned.truncate(first);
        self.cells[node + 1] = interned.map_or_else(|unknown| unknown, Value::from).0;
        self.trail.push(Change::Cached(node as u32));
        if self.trail.len().is_multiple_of(4) {
            self.meter.spend();
        }
        interned
    }

    /// The leftmost unknown that `wanted` accepts. Shared parts cost fuel each time they are met.
    pub fn find_unknown(&mut self, value: Value, wanted: impl Fn(Value) -> bool) -> Option<Value> {
        self.find_unknown_in(self.resolve(value), &wanted, &mut 0).break_value().flatten()
    }

    /// Breaks with nothing if the fuel runs out.
    fn find_unknown_in(
        &mut self,
        value: Value,
        wanted: &impl Fn(Value) -> bool,
        visited: &mut u32,
    ) -> ControlFlow<Option<Value>> {
        match value.kind() {
            Kind::Variable(_) if wanted(value) => ControlFlow::Break(Some(value)),
            Kind::Node(node) if Value(self.cells[node + 1]).term().is_none() => {
                *visited += 1;
                if visited.is_multiple_of(16) && !self.meter.spend() {
                    return ControlFlow::Break(None);
                }
                for cell in node + 2..node + 2 + (self.cells[node] as usize >> 16) {
                    let arg = self.resolve(Value(self.cells[cell]));
                    match arg.kind() {
                        Kind::Variable(_) if wanted(arg) => return ControlFlow::Break(Some(arg)),
                        Kind::Node(_) => {
                            self.nested(|it| it.find_unknown_in(arg, wanted, visited))?
                        }
                        _ => {}
                    }
                }
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Continue(()),
        }
    }
}
