//! Sorts and operators: the shapes that terms can have.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub(crate) struct SortId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct OpId(pub u16);

impl SortId {
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl OpId {
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SortKind {
    /// Terms are operators applied to terms.
    Data,
    Names,
    Integers,
    Strings,
}

#[derive(Clone, Debug)]
pub(crate) struct Sort {
    pub name: String,
    pub kind: SortKind,
    /// The declared spellings of its metavariables, from which new names are made too.
    pub stems: Vec<String>,
}

/// An argument that binds the names it declares, in itself and in other arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Binder {
    pub arg: usize,
    pub scope: Vec<usize>,
}

impl Binder {
    #[inline]
    pub fn covers(&self, arg: usize) -> bool {
        self.arg == arg || self.scope.contains(&arg)
    }
}

/// A constructor, a judgment form, or a form that only rules may use.
#[derive(Clone, Debug)]
pub(crate) struct Op {
    /// Unique in the signature.
    pub name: String,
    pub sort: SortId,
    pub args: Vec<SortId>,
    /// Where two binders cover one argument, the later one is the inner one.
    pub binders: Vec<Binder>,
    /// The arguments whose names this term declares when it stands as a binder.
    pub declares: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub sorts: Vec<Sort>,
    pub ops: Vec<Op>,
}

impl Signature {
    #[inline]
    pub fn sort(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.index()]
    }

    #[inline]
    pub fn op(&self, op: OpId) -> &Op {
        &self.ops[op.index()]
    }

    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len() as u16).map(SortId)
    }

    pub fn op_ids(&self) -> impl Iterator<Item = OpId> + use<> {
        (0..self.ops.len() as u16).map(OpId)
    }

    pub fn add_sort(&mut self, sort: Sort) -> SortId {
        self.sorts.push(sort);
        SortId(self.sorts.len() as u16 - 1)
    }

    pub fn add_op(&mut self, op: Op) -> OpId {
        self.ops.push(op);
        OpId(self.ops.len() as u16 - 1)
    }
}
