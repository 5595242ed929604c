//! Hash-consed terms. Equal contents have one id; a hash only says where to look.

use super::*;

pub(super) type Id = u32;

pub(super) const NONE: Id = Id::MAX;

/// What a node is, and so what its words mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Head {
    /// The words are the arguments, nameless where the operator binds.
    Apply(OpId),
    /// The code points of a free name.
    Name(SortId),
    /// The code points of a string, or the halves of an integer.
    Literal(SortId),
    /// How many binders lie between it and its own, and which of that binder's names it is.
    Bound,
    /// No term, but a record that closing these named arguments gave the node's `link`.
    Closing(OpId),
}

/// A superset of a term's free names: those with one of these bits and an id in this range.
#[derive(Clone, Copy)]
pub(super) struct Free {
    pub bits: u64,
    pub low: Id,
    pub high: Id,
}

pub(super) struct Node {
    pub head: Head,
    pub free: Free,
    /// For a name, where it may be in the walk's selection; for a closing, its result.
    pub link: u32,
    hash: u32,
    start: u32,
    end: u32,
}

#[derive(Default)]
pub(super) struct Store {
    pub nodes: Vec<Node>,
    words: Vec<u32>,
    /// Hashes and ids, by linear probing. Its length is a power of two, and it is half empty.
    table: Vec<(u32, Id)>,
    names: u32,
    work: u64,
    /// The values of the step being checked, and above them the words of the nodes being made.
    pub stack: Vec<u32>,
    pub walk: binding::Walk,
}

pub(crate) fn integer_words(value: i64) -> [u32; 2] {
    [value as u32, (value >> 32) as u32]
}

pub(crate) fn integer(words: &[u32]) -> i64 {
    words.iter().rev().fold(0, |value, &half| value << 32 | i64::from(half))
}

impl Store {
    pub fn clear(&mut self) {
        // Sized for the last use, so that one large case does not slow every later one.
        let least = self.table.len().clamp(1 << 8, 1 << 11);
        let slots = (4 * self.nodes.len()).next_power_of_two().clamp(least, 1 << 14);
        self.nodes.clear();
        self.words.clear();
        self.resize(slots);
        (self.names, self.work) = (0, limits::WORK);
    }

    /// Starts on one term or step of the input, which earns some work.
    pub fn begin(&mut self) {
        self.stack.clear();
        self.work = self.work.saturating_add(limits::WORK_PER_ITEM);
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<()> {
        ensure!(self.work >= work as u64, Limit, "too much work for an input of this length");
        self.work -= work as u64;
        Ok(())
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    pub fn words(&self, id: Id) -> &[u32] {
        let node = self.node(id);
        &self.words[node.start as usize..node.end as usize]
    }

    pub fn sort(&self, theory: &Theory, id: Id) -> SortId {
        match self.node(id).head {
            Head::Apply(op) => theory.form(op).sort,
            Head::Name(sort) | Head::Literal(sort) => sort,
            Head::Bound | Head::Closing(_) => JUDGMENT,
        }
    }

    pub fn free_in(&self, terms: impl IntoIterator<Item = u32>) -> Free {
        let mut all = Free { bits: 0, low: NONE, high: 0 };
        for Free { bits, low, high } in terms.into_iter().map(|id| self.node(id).free) {
            all = Free { bits: all.bits | bits, low: all.low.min(low), high: all.high.max(high) };
        }
        all
    }

    pub fn leaf(&mut self, head: Head, words: impl IntoIterator<Item = u32>) -> Result<Id> {
        let base = self.stack.len();
        self.stack.extend(words);
        self.intern(head, base)
    }

    /// Makes a node of the words on the stack from `base` up, and pops them.
    #[inline(always)]
    pub fn intern(&mut self, head: Head, base: usize) -> Result<Id> {
        let label = match head {
            Head::Apply(op) => op.0,
            Head::Closing(op) => !op.0,
            Head::Name(sort) | Head::Literal(sort) => sort.0 | 1 << 30,
            Head::Bound => 1 << 29,
        };
        let words = &self.stack[base..];
        let mix = |hash: u64, &word| {
            (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = (words.iter().fold(mix(0, &label), mix) >> 32) as u32;
        let (mask, mut probes) = (self.table.len() - 1, 0);
        let id = loop {
            let slot = (hash as usize).wrapping_add(probes) & mask;
            let (known, id) = self.table[slot];
            probes += 1;
            if id == NONE {
                break self.insert(head, base, hash, slot)?;
            }
            if known == hash && self.node(id).head == head && self.words(id).iter().eq(words) {
                break id;
            }
        };
        self.stack.truncate(base);
        self.spend(probes).map(|()| id)
    }

    #[inline(always)]
    fn insert(&mut self, head: Head, base: usize, hash: u32, slot: usize) -> Result<Id> {
        self.spend(7)?;
        let (words, start) = (&self.stack[base..], self.words.len());
        let room = self.nodes.len() < limits::TERMS && start + words.len() <= limits::WORDS;
        ensure!(room, Limit, "the terms do not fit in the kernel's store");
        let id = self.nodes.len() as Id;
        self.names += u32::from(matches!(head, Head::Name(_)));
        let free = match head {
            Head::Apply(_) => self.free_in(words.iter().copied()),
            Head::Name(_) => Free { bits: 1 << (self.names % 64), low: id, high: id },
            _ => self.free_in([]),
        };
        // A node has few words, so a call to copy them would cost more.
        words.iter().for_each(|&word| self.words.push(word));
        let (start, end) = (start as u32, self.words.len() as u32);
        self.nodes.push(Node { head, free, link: NONE, hash, start, end });
        self.table[slot] = (hash, id);
        if 2 * self.nodes.len() > self.table.len() {
            self.resize(2 * self.table.len());
        }
        Ok(id)
    }

    #[cold]
    fn resize(&mut self, slots: usize) {
        self.table.clear();
        self.table.resize(slots, (NONE, NONE));
        for (id, node) in (0..).zip(&self.nodes) {
            let mut slot = node.hash as usize & (slots - 1);
            while self.table[slot].1 != NONE {
                slot = (slot + 1) & (slots - 1);
            }
            self.table[slot] = (node.hash, id);
        }
    }
}
