//! The arena in which terms are made, each once.

use super::{OpId, Signature, SortId, SortKind, recurse};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;
use std::sync::Arc;

/// A term in a [`Store`]. Ids are dense, and a term's is higher than its arguments'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(pub u32);

impl Term {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Terms = SmallVec<[Term; 6]>;

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View<'s> {
    Apply(OpId, &'s [Term]),
    Name(&'s str),
    Integer(i64),
    String(&'s str),
    /// A rule's metavariable, or an unknown in a goal.
    Meta(&'s str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Leaf {
    Name,
    Integer(i64),
    String,
    Meta,
}

const LEAF: u16 = u16::MAX;
pub(super) const HAS_BINDER: u8 = 1;
/// Holds a name that shares its bit of `names` with another.
pub(super) const HAS_SHARED_BIT: u8 = 2;
const HAS_META: u8 = 4;

#[derive(Clone, Copy)]
pub(super) struct Node {
    op: u16,
    sort: SortId,
    pub flags: u8,
    arity: u16,
    /// An index into `args`, or into `leaves`.
    start: u32,
    size: u32,
    hash: u32,
    /// A hash that ignores names, so α-equivalent terms agree on it.
    pub shape: u32,
    /// One bit for each free name. Names share bits once there are too many: see [`NameBits`].
    pub names: u64,
}

#[derive(Clone)]
pub(crate) struct Store {
    signature: Arc<Signature>,
    nodes: Vec<Node>,
    args: Vec<Term>,
    leaves: Vec<(Leaf, std::ops::Range<usize>)>,
    text: String,
    /// Room to spell a name in.
    spelling: String,
    table: HashTable<Term>,
    name_bits: NameBits,
    /// For each sort, how many spellings [`Store::fresh_name`] has tried.
    spellings_tried: Vec<u32>,
    /// For each operator that takes no arguments, its term, once that has been asked for.
    constants: Vec<Option<Term>>,
}

/// Hands out the bits of [`Node::names`]. Names that nothing can bind, such as constructors, are
/// free in every value, so they get bits of their own: else substitution would walk into values.
#[derive(Clone)]
struct NameBits {
    is_bindable: Vec<bool>,
    /// How many of the high bits are for the names that nothing can bind.
    reserved: u32,
    variables: u32,
    constants: Vec<Term>,
}

impl NameBits {
    fn new(signature: &Signature) -> Self {
        let mut is_bindable = vec![false; signature.sorts.len()];
        for op in &signature.ops {
            for arg in op.binders.iter().map(|binder| binder.arg).chain(op.declares.clone()) {
                is_bindable[op.args[arg].index()] = true;
            }
        }
        let has_names = |bindable: bool| {
            let mut sorts = signature.sorts.iter().zip(&is_bindable);
            sorts.any(|(sort, &it)| sort.kind == SortKind::Names && it == bindable)
        };
        let reserved = match (has_names(true), has_names(false)) {
            (_, false) => 0,
            (true, true) => 12,
            (false, true) => 64,
        };
        Self { is_bindable, reserved, variables: 0, constants: Vec::new() }
    }

    /// The bit for a new name, and whether an older name has it too.
    fn take(&mut self, name: Term, sort: SortId) -> (u64, bool) {
        let (first, width, count) = if self.is_bindable[sort.index()] {
            self.variables += 1;
            (0, 64 - self.reserved, self.variables - 1)
        } else {
            self.constants.push(name);
            (64 - self.reserved, self.reserved, self.constants.len() as u32 - 1)
        };
        (1 << (first + count % width), count >= width)
    }
}

#[inline]
pub(crate) fn mix(hash: u32, word: u32) -> u32 {
    (hash.rotate_left(13) ^ word).wrapping_mul(0x9E37_79B1)
}

/// The table reads both ends of a hash.
#[inline]
pub(crate) fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash ^ hash >> 15)
}

impl Store {
    pub fn new(signature: Arc<Signature>) -> Self {
        Self {
            spellings_tried: vec![0; signature.sorts.len()],
            name_bits: NameBits::new(&signature),
            constants: vec![None; signature.ops.len()],
            signature,
            nodes: Vec::new(),
            args: Vec::new(),
            leaves: Vec::new(),
            text: String::new(),
            spelling: String::new(),
            table: HashTable::new(),
        }
    }

    pub fn signature(&self) -> &Arc<Signature> {
        &self.signature
    }

    /// Forgets every term.
    pub fn clear(&mut self) {
        // Clearing costs the table's capacity, so one large use must not tax all later ones.
        if self.table.capacity() > 8 * self.nodes.len().max(1024) {
            self.table = HashTable::new();
        }
        self.table.clear();
        self.nodes.clear();
        self.args.clear();
        self.leaves.clear();
        self.text.clear();
        self.name_bits.variables = 0;
        self.name_bits.constants.clear();
        self.spellings_tried.fill(0);
        self.constants.fill(None);
    }

    /// The names of the sorts that nothing binds, in the order that they were made.
    pub fn constant_names(&self) -> &[Term] {
        &self.name_bits.constants
    }

    /// How many terms have been made.
    #[inline]
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    #[inline]
    pub fn apply(&mut self, op: OpId, args: &[Term]) -> Term {
        self.apply_to(op, args.iter().copied())
    }

    #[inline]
    pub fn apply_to(&mut self, op: OpId, args: impl Iterator<Item = Term> + Clone) -> Term {
        debug_assert!(
            args.clone().map(|arg| self.sort(arg)).eq(self.signature.op(op).args.iter().copied())
        );
        let hash = args.clone().fold(mix(1, op.0.into()), |hash, arg| mix(hash, arg.0));
        let same = |&term: &Term| {
            self.args_if(term, op).is_some_and(|own| args.clone().zip(own).all(|(a, &b)| a == b))
        };
        if let Some(&term) = self.table.find(spread(hash), same) {
            return term;
        }
        let start = self.args.len();
        self.args.extend(args);
        self.add_application(op, start, hash)
    }

    /// The same as applying an operator to nothing, but quicker.
    #[inline]
    pub fn constant(&mut self, op: OpId) -> Term {
        self.constants[op.index()].unwrap_or_else(|| {
            let term = self.apply(op, &[]);
            *self.constants[op.index()].insert(term)
        })
    }

    /// Adds the term whose arguments are the last ones, from `start` on.
    fn add_application(&mut self, op: OpId, start: usize, hash: u32) -> Term {
        let (declared, args) = (self.signature.op(op), &self.args[start..]);
        let mut node = Node {
            op: op.0,
            sort: declared.sort,
            flags: 0,
            arity: args.len() as u16,
            start: start as u32,
            size: 1,
            hash,
            shape: mix(2, op.0.into()),
            names: 0,
        };
        for &arg in args {
            let arg = self.node(arg);
            node.flags |= arg.flags;
            node.size = node.size.saturating_add(arg.size);
            node.shape = mix(node.shape, arg.shape);
            node.names |= arg.names;
        }
        if !declared.binders.is_empty() {
            node.flags |= HAS_BINDER;
            node.names = self.free_name_bits(op, args);
        }
        self.insert(node)
    }

    fn insert(&mut self, node: Node) -> Term {
        let term = Term(self.nodes.len() as u32);
        self.nodes.push(node);
        let nodes = &self.nodes;
        self.table.insert_unique(spread(node.hash), term, |old| spread(nodes[old.index()].hash));
        term
    }

    fn find_leaf(&self, sort: SortId, leaf: Leaf, text: &str) -> Result<Term, u32> {
        let hash = (FxBuildHasher.hash_one((sort, leaf, text)) >> 16) as u32;
        let same = |&term: &Term| {
            let node = self.node(term);
            node.op == LEAF && node.sort == sort && self.leaf_of(node) == (leaf, text)
        };
        self.table.find(spread(hash), same).copied().ok_or(hash)
    }

    fn leaf_of(&self, node: &Node) -> (Leaf, &str) {
        let (leaf, text) = &self.leaves[node.start as usize];
        (*leaf, &self.text[text.clone()])
    }

    fn leaf(&mut self, sort: SortId, leaf: Leaf, text: &str) -> Term {
        self.find_leaf(sort, leaf, text).unwrap_or_else(|hash| {
            let start = self.leaves.len() as u32;
            let mut node = Node {
                op: LEAF,
                sort,
                flags: 0,
                arity: 0,
                start,
                size: 1,
                hash,
                shape: hash,
                names: 0,
            };
            if leaf == Leaf::Name {
                node.shape = mix(3, sort.0.into());
                let is_shared;
                (node.names, is_shared) = self.name_bits.take(Term(self.count() as u32), sort);
                node.flags = if is_shared { HAS_SHARED_BIT } else { 0 };
            } else if leaf == Leaf::Meta {
                node.flags = HAS_META;
            }
            self.leaves.push((leaf, self.text.len()..self.text.len() + text.len()));
            self.text.push_str(text);
            self.insert(node)
        })
    }

    pub fn name(&mut self, sort: SortId, spelling: &str) -> Term {
        self.leaf(sort, Leaf::Name, spelling)
    }

    pub fn integer(&mut self, sort: SortId, value: i64) -> Term {
        self.leaf(sort, Leaf::Integer(value), "")
    }

    pub fn string(&mut self, sort: SortId, value: &str) -> Term {
        self.leaf(sort, Leaf::String, value)
    }

    pub fn meta(&mut self, sort: SortId, spelling: &str) -> Term {
        self.leaf(sort, Leaf::Meta, spelling)
    }

    fn spell(&self, sort: SortId, index: u32, spelling: &mut String) {
        let stems = &self.signature.sort(sort).stems;
        spelling.clone_from(&stems[index as usize % stems.len()]);
        let round = index / stems.len() as u32;
        let powers = round.checked_ilog10().map_or(0..0, |highest| 0..highest + 1);
        spelling.extend(
            powers.rev().filter_map(|power| char::from_digit(round / 10_u32.pow(power) % 10, 10)),
        );
    }

    /// The name at `index` of the series `x`, `y`, `x1`, `y1`, … that a sort's stems give.
    pub fn nth_name(&mut self, sort: SortId, index: u32) -> Term {
        let mut spelling = std::mem::take(&mut self.spelling);
        self.spell(sort, index, &mut spelling);
        let name = self.name(sort, &spelling);
        self.spelling = spelling;
        name
    }

    /// A name that no term in this store holds.
    pub fn fresh_name(&mut self, sort: SortId) -> Term {
        loop {
            let count = self.count();
            let name = self.nth_name(sort, self.spellings_tried[sort.index()]);
            self.spellings_tried[sort.index()] += 1;
            if name.index() >= count {
                return name;
            }
        }
    }

    #[inline]
    pub fn view(&self, term: Term) -> View<'_> {
        let node = self.node(term);
        if node.op != LEAF {
            return View::Apply(OpId(node.op), self.args(term));
        }
        match self.leaf_of(node) {
            (Leaf::Name, text) => View::Name(text),
            (Leaf::Integer(value), _) => View::Integer(value),
            (Leaf::String, text) => View::String(text),
            (Leaf::Meta, text) => View::Meta(text),
        }
    }

    #[inline]
    pub fn op(&self, term: Term) -> Option<OpId> {
        let op = self.node(term).op;
        (op != LEAF).then_some(OpId(op))
    }

    /// The arguments of a term; none for a leaf.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        match self.node(term) {
            Node { arity: 0, .. } => &[],
            node => &self.args[node.start as usize..][..node.arity.into()],
        }
    }

    /// The arguments of a term, if it has this operator.
    #[inline]
    pub fn args_if(&self, term: Term, op: OpId) -> Option<&[Term]> {
        let node = self.node(term);
        (node.op == op.0).then(|| &self.args[node.start as usize..][..node.arity.into()])
    }

    #[inline]
    pub fn arg(&self, term: Term, index: usize) -> Term {
        self.args[self.node(term).start as usize + index]
    }

    #[inline]
    pub fn sort(&self, term: Term) -> SortId {
        self.node(term).sort
    }

    #[inline]
    pub fn is_name(&self, term: Term) -> bool {
        let node = self.node(term);
        node.op == LEAF && node.names != 0
    }

    #[inline]
    pub fn has_meta(&self, term: Term) -> bool {
        self.node(term).flags & HAS_META != 0
    }

    /// A hash of a term that holds no name, which is the same in every store.
    #[inline]
    pub fn nameless_hash(&self, term: Term) -> Option<u32> {
        let node = self.node(term);
        (node.names == 0 && node.flags & HAS_BINDER == 0).then_some(node.shape)
    }

    /// A hash that ignores names, so that α-equivalent terms agree on it.
    pub fn shape(&self, term: Term) -> u32 {
        self.node(term).shape
    }

    /// The number of operators and leaves in the term written out, up to `u32::MAX`.
    #[inline]
    pub fn size(&self, term: Term) -> u32 {
        self.node(term).size
    }

    /// The distinct parts of a term, itself first.
    pub fn subterms(&self, term: Term) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                found.push(term);
                pending.extend(self.args(term).iter().rev());
            }
        }
        found
    }

    /// Copies terms from another store over the same signature.
    pub fn import_all(&mut self, from: &Store, terms: &[Term]) -> Vec<Term> {
        let mut copied = FxHashMap::default();
        terms.iter().map(|&term| self.import(from, term, &mut copied)).collect()
    }

    /// Copies a term from another store over the same signature. `copied` keeps its sharing.
    pub fn import(&mut self, from: &Store, term: Term, copied: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&copy) = copied.get(&term) {
            return copy;
        }
        let copy = match from.op(term) {
            Some(op) => {
                let args = from.args(term).iter();
                let args: Terms =
                    args.map(|&arg| recurse(|| self.import(from, arg, copied))).collect();
                self.apply(op, &args)
            }
            None => {
                let (leaf, text) = from.leaf_of(from.node(term));
                self.leaf(from.sort(term), leaf, text)
            }
        };
        copied.insert(term, copy);
        copy
    }
}
