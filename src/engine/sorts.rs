//! What the grammar says of each sort: what its terms can hold, and which are the simplest.

use crate::term::{Binder, OpId, SortId, SortKind, Store, Term, Terms};
use crate::theory::Theory;

/// A free name makes a term less plain than a few more operators do.
const NAME_COST: u32 = 8;
const ENDLESS: u32 = u32::MAX;

/// What decides how often a constructor is drawn.
#[derive(Clone, Copy)]
pub(super) struct Form {
    /// Its arguments have a bounded size.
    pub is_leaf: bool,
    /// The sort of its first argument that is a name.
    pub name: Option<SortId>,
    /// It asks that an argument be in a subsort.
    pub is_refined: bool,
}

pub(super) struct Sorts {
    count: usize,
    holds: Vec<bool>,
    /// For each sort, whether its terms have a bounded size.
    flat: Vec<bool>,
    pub binders: Vec<Vec<Binder>>,
    pub forms: Vec<Form>,
    /// For each sort of data, the sorts of the names that its terms can hold.
    pub names_within: Vec<Vec<SortId>>,

    /// For each sort, the constructors that have a finite term, simplest first.
    pub by_cost: Vec<Vec<OpId>>,
    /// For each operator, its position among its sort's constructors.
    pub position: Vec<usize>,
}

impl Sorts {
    pub fn new(theory: &Theory) -> Self {
        let signature = &theory.signature;
        let count = signature.sorts.len();
        let mut holds = vec![false; count * count];
        let mut position = vec![usize::MAX; signature.ops.len()];
        for outer in signature.sort_ids() {
            let mut pending = vec![outer];
            while let Some(sort) = pending.pop() {
                if !std::mem::replace(&mut holds[outer.index() * count + sort.index()], true) {
                    let constructors = theory.constructors(sort).iter();
                    pending.extend(constructors.flat_map(|&op| &signature.op(op).args));
                }
            }
            let constructors = theory.constructors(outer).iter().enumerate();
            constructors.for_each(|(at, op)| position[op.index()] = at);
        }
        let cost = costs(theory);
        let by_cost = |sort| {
            let mut constructors = theory.constructors(sort).to_vec();
            constructors.retain(|op| cost[op.index()] != ENDLESS);
            constructors.sort_by_key(|op| cost[op.index()]);
            constructors
        };
        let can_hold = |outer: SortId, inner: SortId| holds[outer.index() * count + inner.index()];
        let recurs = |sort| {
            let mut args = theory.constructors(sort).iter().flat_map(|&op| &signature.op(op).args);
            args.any(|&arg| can_hold(arg, sort))
        };
        let recursive: Vec<SortId> = signature.sort_ids().filter(|&sort| recurs(sort)).collect();
        let is_flat = |sort| recursive.iter().all(|&inner| !can_hold(sort, inner));
        let flat: Vec<bool> = signature.sort_ids().map(is_flat).collect();
        let form = |op: OpId| {
            let mut args = signature.op(op).args.iter().copied();
            Form {
                is_leaf: args.clone().all(|arg| flat[arg.index()]),
                name: args.find(|&arg| signature.sort(arg).kind == SortKind::Names),
                is_refined: !theory.refinements(op).is_empty(),
            }
        };
        let names_within = |outer: SortId| {
            let is_held = |&inner: &SortId| {
                inner != outer
                    && signature.sort(inner).kind == SortKind::Names
                    && can_hold(outer, inner)
            };
            signature.sort_ids().filter(is_held).collect()
        };
        Sorts {
            names_within: signature.sort_ids().map(names_within).collect(),
            forms: signature.op_ids().map(form).collect(),
            flat,
            binders: apparent_binders(theory),
            by_cost: signature.sort_ids().map(by_cost).collect(),
            count,
            holds,
            position,
        }
    }

    pub fn is_flat(&self, sort: SortId) -> bool {
        self.flat[sort.index()]
    }

    #[inline]
    pub fn can_hold(&self, outer: SortId, inner: SortId) -> bool {
        self.holds[outer.index() * self.count + inner.index()]
    }

    /// The simplest term of a sort, with a new name where it needs one. None if it has no term.
    pub fn simplest(&self, store: &mut Store, sort: SortId) -> Option<Term> {
        match store.signature().sort(sort).kind {
            SortKind::Names => Some(store.fresh_name(sort)),
            SortKind::Integers => Some(store.integer(sort, 0)),
            SortKind::Strings => Some(store.string(sort, "")),
            SortKind::Data => self.simplest_with(store, *self.by_cost[sort.index()].first()?),
        }
    }

    pub fn simplest_with(&self, store: &mut Store, op: OpId) -> Option<Term> {
        let sorts = store.signature().op(op).args.clone();
        let args: Option<Terms> = sorts.iter().map(|&sort| self.simplest(store, sort)).collect();
        Some(store.apply(op, &args?))
    }
}

/// The declared binders. With none at all, a name before a body is taken to be bound in it.
fn apparent_binders(theory: &Theory) -> Vec<Vec<Binder>> {
    let signature = &theory.signature;
    let is_first_order = signature.ops.iter().all(|op| op.binders.is_empty());
    let binders = |op: &crate::term::Op| {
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

fn costs(theory: &Theory) -> Vec<u32> {
    let signature = &theory.signature;
    let mut of_op = vec![ENDLESS; signature.ops.len()];
    let initial = |sort| match signature.sort(sort).kind {
        SortKind::Data => ENDLESS,
        SortKind::Names => NAME_COST,
        SortKind::Integers | SortKind::Strings => 1,
    };
    let mut of_sort: Vec<u32> = signature.sort_ids().map(initial).collect();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &op in theory.user_sorts().flat_map(|sort| theory.constructors(sort)) {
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
