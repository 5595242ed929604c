//! What the grammar says of each sort: what its terms can hold, and which are the simplest.

use super::calls::CallGraph;
use crate::term::{Binder, Op, OpId, Signature, SortId, SortKind, Store, Term, Terms};
use std::sync::Arc;

/// A free name makes a term less plain than a few more operators do.
const NAME_COST: u32 = 8;
const ENDLESS: u32 = u32::MAX;

pub(crate) struct Sorts {
    signature: Arc<Signature>,
    constructors: Vec<Vec<OpId>>,
    /// A square matrix: see [`Sorts::can_hold`].
    holds: Vec<bool>,
    flat: Vec<bool>,
    names: Vec<Vec<SortId>>,
    binders: Vec<Vec<Binder>>,
    by_cost: Vec<Vec<OpId>>,
    positions: Vec<usize>,
}

impl Sorts {
    /// `constructors` has, for each sort, the operators that its terms are made of.
    pub fn new(signature: Arc<Signature>, constructors: Vec<Vec<OpId>>) -> Self {
        let parts = |ops: &Vec<OpId>| {
            ops.iter().flat_map(|&op| &signature.op(op).args).map(|sort| sort.index()).collect()
        };
        let graph = CallGraph::new(&constructors.iter().map(parts).collect::<Vec<_>>());
        let (graph, all) = (&graph, 0..constructors.len());
        let row = |outer| all.clone().map(move |it| it == outer || graph.reaches(outer, it));
        let mut positions = vec![usize::MAX; signature.ops.len()];
        for (position, op) in constructors.iter().flat_map(|ops| ops.iter().enumerate()) {
            positions[op.index()] = position;
        }
        let cost = costs(&signature, &constructors);
        let by_cost = |ops: &Vec<OpId>| {
            let mut finite = ops.clone();
            finite.retain(|op| cost[op.index()] != ENDLESS);
            finite.sort_by_key(|op| cost[op.index()]);
            finite
        };
        let is_flat = |sort| graph.closure(sort).all(|inner| !graph.is_recursive(inner));
        let names_within = |outer| {
            let held = signature.sort_ids().zip(row(outer)).filter(|it| it.1).map(|it| it.0);
            held.filter(|&sort| signature.sort(sort).kind == SortKind::Names).collect()
        };
        Sorts {
            names: all.clone().map(names_within).collect(),
            holds: all.clone().flat_map(row).collect(),
            flat: all.clone().map(is_flat).collect(),
            binders: apparent_binders(&signature),
            by_cost: constructors.iter().map(by_cost).collect(),
            positions,
            constructors,
            signature,
        }
    }

    #[inline]
    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    #[inline]
    pub fn op(&self, op: OpId) -> &Op {
        self.signature.op(op)
    }

    #[inline]
    pub fn kind(&self, sort: SortId) -> SortKind {
        self.signature.sort(sort).kind
    }

    pub fn constructors(&self, sort: SortId) -> &[OpId] {
        &self.constructors[sort.index()]
    }

    /// The constructors of a sort that have a finite term, simplest first.
    pub fn constructors_by_cost(&self, sort: SortId) -> &[OpId] {
        &self.by_cost[sort.index()]
    }

    /// The position of an operator among its sort's constructors. Past them all, for anything else.
    #[inline]
    pub fn position(&self, op: Option<OpId>) -> usize {
        op.map_or(usize::MAX, |op| self.positions[op.index()])
    }

    /// Whether the terms of a sort have a bounded size.
    pub fn is_flat(&self, sort: SortId) -> bool {
        self.flat[sort.index()]
    }

    /// Whether a term of the sort `outer` can be, or have inside it, one of the sort `inner`.
    #[inline]
    pub fn can_hold(&self, outer: SortId, inner: SortId) -> bool {
        self.holds[outer.index() * self.flat.len() + inner.index()]
    }

    /// The sorts of the names that a term of this sort can be or hold.
    pub fn names_within(&self, outer: SortId) -> impl Iterator<Item = SortId> {
        self.names[outer.index()].iter().copied()
    }

    /// What an operator binds or, in a syntax that declares no binder, looks as if it did.
    pub fn apparent_binders(&self, op: OpId) -> &[Binder] {
        &self.binders[op.index()]
    }

    /// The simplest term of a sort, with a new name where it needs one. None if it has no term.
    pub fn simplest(&self, store: &mut Store, sort: SortId) -> Option<Term> {
        match self.kind(sort) {
            SortKind::Names => Some(store.fresh_name(sort)),
            SortKind::Integers => Some(store.integer(sort, 0)),
            SortKind::Strings => Some(store.string(sort, "")),
            SortKind::Data => self.simplest_with(store, *self.by_cost[sort.index()].first()?),
        }
    }

    /// The simplest term that has this operator.
    pub fn simplest_with(&self, store: &mut Store, op: OpId) -> Option<Term> {
        let args = self.op(op).args.iter().map(|&sort| self.simplest(store, sort));
        let args: Terms = args.collect::<Option<_>>()?;
        Some(store.apply(op, &args))
    }
}

/// The declared binders. With none at all, a name before a body is taken to be bound in it.
fn apparent_binders(signature: &Signature) -> Vec<Vec<Binder>> {
    let is_first_order = signature.ops.iter().all(|op| op.binders.is_empty());
    let binders = |op: &Op| {
        let name = op.args.iter().position(|&arg| signature.sort(arg).kind == SortKind::Names);
        match name {
            Some(arg) if is_first_order && op.args.last() == Some(&op.sort) => {
                vec![Binder { arg, scope: vec![op.args.len() - 1] }]
            }
            _ => op.binders.clone(),
        }
    };
    signature.ops.iter().map(binders).collect()
}

/// For each constructor, the size of its smallest term.
fn costs(signature: &Signature, constructors: &[Vec<OpId>]) -> Vec<u32> {
    let mut of_op = vec![ENDLESS; signature.ops.len()];
    let initial = |sort| match signature.sort(sort).kind {
        SortKind::Data => ENDLESS,
        SortKind::Names => NAME_COST,
        SortKind::Integers | SortKind::Strings => 1,
    };
    let mut of_sort: Vec<u32> = signature.sort_ids().map(initial).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &op in constructors.iter().flatten() {
            let declared = signature.op(op);
            let args = declared.args.iter().map(|sort| of_sort[sort.index()]);
            let cost = args.fold(1, u32::saturating_add);
            if cost < of_op[op.index()] {
                of_op[op.index()] = cost;
                of_sort[declared.sort.index()] = cost.min(of_sort[declared.sort.index()]);
                has_changed = true;
            }
        }
    }
    of_op
}
