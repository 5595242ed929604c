//! Terms with unknowns in them, and how to take back what was done to them.
//!
//! A term with no unknown lives in the store, where comparing it is free. Only the rest is here.

use super::Engine;
use crate::term::{OpId, SortId, Term, Terms, View, recurse};
use crate::theory::Pattern;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// A term that may hold unknowns. The low two bits say where it lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value(pub u32);

pub(super) type Values = SmallVec<[Value; 12]>;

/// A short list to fill in, which is quicker than pushing to one.
#[inline(always)]
pub(super) fn blank<T: Copy>(length: usize, filler: T) -> SmallVec<[T; 12]> {
    match length {
        0..=12 => SmallVec::from_buf_and_len([filler; 12], length),
        _ => SmallVec::from_elem(filler, length),
    }
}

pub(super) enum Kind {
    Ground(Term),
    Variable(usize),
    /// In the cells: the operator and arity, the term that it has become or an unknown that was
    /// last seen in it, and the arguments.
    Node(usize),
    /// The `_` of a shape on the right of `≠`.
    Wildcard,
}

impl Value {
    pub const NONE: Value = Value(3);

    #[inline]
    pub fn variable(index: usize) -> Value {
        Value((index as u32) << 2 | 1)
    }

    #[inline]
    pub fn kind(self) -> Kind {
        let index = self.0 >> 2;
        match self.0 & 3 {
            0 => Kind::Ground(Term(index)),
            1 => Kind::Variable(index as usize),
            2 => Kind::Node(index as usize),
            _ => Kind::Wildcard,
        }
    }

    #[inline]
    pub fn term(self) -> Option<Term> {
        (self.0 & 3 == 0).then_some(Term(self.0 >> 2))
    }

    /// The variable that this is. It is unbound if this value has been resolved.
    #[inline]
    pub fn unknown(self) -> Option<usize> {
        (self.0 & 3 == 1).then_some(self.0 as usize >> 2)
    }
}

impl From<Term> for Value {
    #[inline]
    fn from(term: Term) -> Value {
        Value(term.0 << 2)
    }
}

/// The end of a chain of cells, or no cell at all.
pub(super) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub value: Value,
    /// A chain of cells, each a suspension and the next.
    pub waiters: u32,
    pub sort: SortId,
}

impl Slot {
    pub fn unbound(sort: SortId) -> Slot {
        Slot { value: Value::NONE, waiters: NOWHERE, sort }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Change {
    Bound(u32),
    Waiter(u32),
    Frozen(u32),
    Woken(u32),
    /// A table's entry, and the choice that was evaluating it.
    Evaluating(u32, u32),
}

/// A state to come back to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    slots: u32,
    cells: u32,
    trail: u32,
    tasks: u32,
    pub suspensions: u32,
    pub waiting: u32,
}

#[cold]
#[inline(never)]
fn with_room<R>(level: impl FnOnce() -> R) -> R {
    recurse(level)
}

impl Engine<'_> {
    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            slots: self.slots.len() as u32,
            cells: self.cells.len() as u32,
            trail: self.trail.len() as u32,
            tasks: self.tasks.len() as u32,
            suspensions: self.suspensions.len() as u32,
            waiting: self.waiting,
        }
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail as usize {
            match self.trail.pop() {
                Some(Change::Bound(slot)) => self.slots[slot as usize].value = Value::NONE,
                Some(Change::Waiter(slot)) => {
                    let slot = &mut self.slots[slot as usize];
                    slot.waiters = self.cells[slot.waiters as usize + 1];
                }
                Some(Change::Frozen(node)) => self.cells[node as usize + 1] = Value::NONE.0,
                Some(Change::Woken(index)) => self.suspensions[index as usize].is_waiting = true,
                Some(Change::Evaluating(entry, choice)) => self.tables[entry].evaluating = choice,
                None => {}
            }
        }
        self.slots.truncate(mark.slots as usize);
        self.cells.truncate(mark.cells as usize);
        self.tasks.truncate(mark.tasks as usize);
        self.suspensions.truncate(mark.suspensions as usize);
        self.waiting = mark.waiting;
        self.woken.clear();
        self.ready.clear();
    }

    /// Runs one level of a recursion over values. Asking how much stack is left takes time, so
    /// only some levels ask.
    #[inline(always)]
    pub(super) fn nested<R>(&mut self, level: impl FnOnce(&mut Self) -> R) -> R {
        self.nesting += 1;
        let result = match self.nesting % 8 {
            7 => with_room(|| level(self)),
            _ => level(self),
        };
        self.nesting -= 1;
        result
    }

    /// Adds cells that hold [`NOWHERE`], and gives the first.
    #[inline(always)]
    pub(super) fn new_cells(&mut self, count: usize) -> usize {
        let first = self.cells.len();
        if count <= 8 {
            self.cells.extend_from_slice(&[NOWHERE; 8]);
            self.cells.truncate(first + count);
        } else {
            self.cells.resize(first + count, NOWHERE);
        }
        first
    }

    pub(super) fn new_variable(&mut self, sort: SortId) -> Value {
        self.slots.push(Slot::unbound(sort));
        Value::variable(self.slots.len() - 1)
    }

    /// Follows bound variables.
    #[inline(always)]
    pub(super) fn resolve(&self, mut value: Value) -> Value {
        while let Some(index) = value.unknown() {
            match self.slots[index].value {
                Value::NONE => break,
                bound => value = bound,
            }
        }
        value
    }

    /// Binds an unbound variable, with no occurs check, and wakes what waits for it.
    #[inline(always)]
    pub(super) fn bind(&mut self, variable: usize, value: Value) {
        let slot = &mut self.slots[variable];
        slot.value = value;
        let waiters = slot.waiters;
        self.trail.push(Change::Bound(variable as u32));
        if waiters != NOWHERE {
            self.wake(waiters);
        }
    }

    fn wake(&mut self, mut link: u32) {
        while link != NOWHERE {
            self.woken.push(self.cells[link as usize]);
            link = self.cells[link as usize + 1];
        }
    }

    /// The operator of a resolved value.
    #[inline(always)]
    pub(super) fn op_of(&self, value: Value) -> Option<OpId> {
        match value.kind() {
            Kind::Ground(term) => self.store.op(term),
            Kind::Node(node) => Some(OpId(self.cells[node] as u16)),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn arity_of(&self, value: Value) -> usize {
        match value.kind() {
            Kind::Ground(term) => self.store.args(term).len(),
            Kind::Node(node) => self.cells[node] as usize >> 16,
            _ => 0,
        }
    }

    /// An argument of a resolved value, resolved.
    #[inline(always)]
    pub(super) fn arg_of(&self, value: Value, index: usize) -> Value {
        match value.kind() {
            Kind::Ground(term) => self.store.arg(term, index).into(),
            Kind::Node(node) => self.resolve(Value(self.cells[node + 2 + index])),
            _ => Value::NONE,
        }
    }

    pub(super) fn args_of(&self, value: Value) -> Values {
        let mut args = blank(self.arity_of(value), Value::NONE);
        args.iter_mut().enumerate().for_each(|(index, arg)| *arg = self.arg_of(value, index));
        args
    }

    /// The sort of a resolved value that is no wildcard.
    #[inline]
    pub(super) fn sort_of(&self, value: Value) -> SortId {
        match value.kind() {
            Kind::Ground(term) => self.store.sort(term),
            Kind::Variable(index) => self.slots[index].sort,
            _ => self.op_of(value).map_or(SortId(0), |op| self.program.op(op).sort),
        }
    }

    pub(super) fn make(&mut self, op: OpId, args: &[Value]) -> Value {
        if args.iter().all(|arg| arg.term().is_some()) {
            return self.store.apply_to(op, args.iter().map(|arg| Term(arg.0 >> 2))).into();
        }
        let node = self.cells.len() as u32;
        self.cells.extend([u32::from(op.0) | (args.len() as u32) << 16, Value::NONE.0]);
        self.cells.extend(args.iter().map(|arg| arg.0));
        Value(node << 2 | 2)
    }

    /// A pattern's value, where its variables start at the slot `base`.
    #[inline(always)]
    pub(super) fn build(&mut self, pattern: &Pattern, base: usize) -> Value {
        match pattern {
            Pattern::Variable(index) => self.resolve(Value::variable(base + *index as usize)),
            _ => self.build_compound(pattern, base),
        }
    }

    fn build_compound(&mut self, pattern: &Pattern, base: usize) -> Value {
        match pattern {
            Pattern::Apply(op, args) if args.is_empty() => self.store.constant(*op).into(),
            Pattern::Apply(op, args) => {
                let (node, mut tags) = (self.new_cells(2 + args.len()), 0);
                for (cell, arg) in (node + 2..).zip(args) {
                    let value = self.build(arg, base);
                    self.cells[cell] = value.0;
                    tags |= value.0 & 3;
                }
                if tags != 0 {
                    let header = [u32::from(op.0) | (args.len() as u32) << 16, Value::NONE.0];
                    self.cells[node..node + 2].copy_from_slice(&header);
                    return Value((node as u32) << 2 | 2);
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
    pub(super) fn build_all(&mut self, patterns: &[Pattern], base: usize) -> Values {
        let mut values = blank(patterns.len(), Value::NONE);
        for (value, pattern) in values.iter_mut().zip(patterns) {
            *value = self.build(pattern, base);
        }
        values
    }

    /// The term that a value has become, if no unknown is left in it.
    #[inline(always)]
    pub(super) fn ground(&mut self, value: Value) -> Option<Term> {
        let value = self.resolve(value);
        match value.kind() {
            Kind::Ground(term) => Some(term),
            Kind::Node(node) => self.freeze(node).ok(),
            _ => None,
        }
    }

    #[inline]
    fn freeze(&mut self, node: usize) -> Result<Term, Value> {
        let known = Value(self.cells[node + 1]);
        match known.kind() {
            Kind::Ground(term) => Ok(term),
            Kind::Variable(index) if self.slots[index].value == Value::NONE => Err(known),
            _ => self.nested(|engine| engine.freeze_args(node)),
        }
    }

    /// Interns a node, or else finds an unknown in it. Either is remembered.
    fn freeze_args(&mut self, node: usize) -> Result<Term, Value> {
        let (op, arity) = (OpId(self.cells[node] as u16), self.cells[node] as usize >> 16);
        let first = self.frozen.len();
        let frozen = (node + 2..node + 2 + arity).try_for_each(|cell| {
            let arg = self.resolve(Value(self.cells[cell]));
            let term = match arg.kind() {
                Kind::Ground(term) => term,
                Kind::Node(inner) => self.freeze(inner)?,
                _ => return Err(arg),
            };
            self.frozen.push(term);
            Ok(())
        });
        let frozen = frozen.map(|()| self.store.apply(op, &self.frozen[first..]));
        self.frozen.truncate(first);
        self.cells[node + 1] = frozen.map_or_else(|unknown| unknown, Value::from).0;
        self.trail.push(Change::Frozen(node as u32));
        if self.trail.len().is_multiple_of(4) {
            self.spend();
        }
        frozen
    }

    /// Resolves a value, and moves it to the store if it can.
    #[inline(always)]
    pub(super) fn settled(&mut self, value: Value) -> Value {
        let value = self.resolve(value);
        match value.kind() {
            Kind::Node(node) => self.freeze(node).map_or(value, Value::from),
            _ => value,
        }
    }

    /// The leftmost unknown that `wanted` accepts. Shared parts cost fuel each time they are met.
    pub(super) fn find_unknown(
        &mut self,
        value: Value,
        wanted: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        self.find_unknown_in(value, &wanted, &mut 0).break_value().flatten()
    }

    /// Breaks with nothing if the fuel runs out.
    fn find_unknown_in(
        &mut self,
        value: Value,
        wanted: &impl Fn(usize) -> bool,
        visited: &mut u32,
    ) -> ControlFlow<Option<usize>> {
        match self.resolve(value).kind() {
            Kind::Variable(index) if wanted(index) => ControlFlow::Break(Some(index)),
            Kind::Node(node) if Value(self.cells[node + 1]).term().is_none() => {
                *visited += 1;
                if visited.is_multiple_of(16) && !self.spend() {
                    return ControlFlow::Break(None);
                }
                for cell in node + 2..node + 2 + (self.cells[node] as usize >> 16) {
                    let arg = self.resolve(Value(self.cells[cell]));
                    match arg.kind() {
                        Kind::Variable(index) if wanted(index) => {
                            return ControlFlow::Break(Some(index));
                        }
                        Kind::Node(_) => {
                            self.nested(|engine| engine.find_unknown_in(arg, wanted, visited))?
                        }
                        _ => {}
                    }
                }
                ControlFlow::Continue(())
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// A goal as a value. `unknowns` pairs each named unknown with its variable.
    pub(super) fn open(&mut self, term: Term, unknowns: &mut Vec<(Term, Value)>) -> Value {
        if !self.store.has_meta(term) {
            return term.into();
        }
        if let Some(op) = self.store.op(term) {
            let args = Terms::from_slice(self.store.args(term));
            let args: Values =
                args.iter().map(|&arg| recurse(|| self.open(arg, unknowns))).collect();
            return self.make(op, &args);
        }
        let is_anonymous = matches!(self.store.view(term), View::Meta("?" | ""));
        if let Some(known) = unknowns.iter().find(|known| known.0 == term && !is_anonymous) {
            return known.1;
        }
        let variable = self.new_variable(self.store.sort(term));
        unknowns.push((term, variable));
        variable
    }

    /// A value as a term to show, with `?1`, `?2` and so on for the unknowns listed in `seen`.
    pub(super) fn snapshot(&mut self, value: Value, sort: SortId, seen: &mut Vec<Value>) -> Term {
        let value = self.settled(value);
        if let Some(term) = value.term() {
            return term;
        }
        if value == Value::NONE {
            return self.store.meta(sort, "_");
        }
        let Some(op) = self.op_of(value).filter(|_| self.spend()) else {
            let index = seen.iter().position(|&other| other == value).unwrap_or_else(|| {
                seen.push(value);
                seen.len() - 1
            });
            return self.store.meta(sort, &format!("?{}", index + 1));
        };
        let args = self.args_of(value).into_iter().zip(&self.program.op(op).args);
        let args: Terms =
            args.map(|(arg, &sort)| recurse(|| self.snapshot(arg, sort, seen))).collect();
        self.store.apply(op, &args)
    }
}
