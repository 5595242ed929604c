//! Measures a term: its size, the use that it makes of its binders, and what tells it from others.

use crate::engine::Program;
use crate::term::{Store, Term, View};
use rustc_hash::FxHashMap;
use std::hash::{BuildHasher, Hasher};

pub(super) struct Ruler {
    /// For each operator, whether it shows as a node of its own. Injections and the links of a
    /// list do not.
    is_node: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub size: u32,
    pub binders: u32,
    pub binders_used: u32,
}

/// A walk that has met this many parts stops, since sharing can make a term exponentially large.
const LONGEST_WALK: usize = 1 << 20;

impl Ruler {
    pub fn new(program: &Program) -> Self {
        let (signature, notation) = (&program.theory.signature, &program.theory.notation);
        let is_list = |sort| notation.grammar().list_shape(signature, sort).is_some();
        let lists: Vec<bool> = signature.sort_ids().map(is_list).collect();
        let is_node = |op| {
            let items = notation.production(op).map_or(&[][..], |production| &production.items);
            let is_invisible = notation.production(op).is_some_and(|production| production.silent)
                || items.len() < 2 && items.iter().all(|item| item.token().is_none());
            !is_invisible && !lists[signature.op(op).sort.index()]
        };
        Ruler { is_node: signature.op_ids().map(is_node).collect() }
    }

    pub fn size(&self, store: &Store, term: Term) -> u32 {
        let is_node = |&part: &Term| store.op(part).is_none_or(|op| self.is_node[op.index()]);
        parts(store, term).filter(is_node).count() as u32
    }

    pub fn shape(&self, program: &Program, store: &Store, term: Term) -> Shape {
        let mut shape = Shape::default();
        for part in parts(store, term) {
            let op = store.op(part);
            shape.size += u32::from(op.is_none_or(|op| self.is_node[op.index()]));
            for binder in op.map_or(&[][..], |op| program.binding_args(op)) {
                for name in store.declared(store.arg(part, binder.arg)) {
                    let mut scope = binder.scope.iter();
                    shape.binders += 1;
                    shape.binders_used +=
                        u32::from(scope.any(|&at| store.is_free(name, store.arg(part, at))));
                }
            }
        }
        shape
    }
}

/// Each occurrence of a subterm, in the order of the text.
fn parts(store: &Store, term: Term) -> impl Iterator<Item = Term> {
    let mut pending = smallvec::SmallVec::<[Term; 64]>::from_slice(&[term]);
    let next = move || {
        let part = pending.pop()?;
        store.args(part).iter().rev().for_each(|&arg| pending.push(arg));
        Some(part)
    };
    std::iter::from_fn(next).take(LONGEST_WALK)
}

/// A hash that is the same for terms that differ only in how their names are spelt.
pub(super) fn fingerprint(store: &Store, terms: impl Iterator<Item = Term>) -> u64 {
    let (mut hash, mut names) = (0x243F_6A88_85A3_08D3_u64, FxHashMap::default());
    for part in terms.flat_map(|term| parts(store, term)) {
        let word = match store.view(part) {
            View::Apply(op, _) => u64::from(op.0),
            View::Name(_) => {
                let next = names.len() as u64;
                1 << 32 | *names.entry(part).or_insert(next)
            }
            View::Integer(value) => !(value as u64),
            View::String(text) | View::Meta(text) => {
                let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
                hasher.write(text.as_bytes());
                hasher.finish()
            }
        };
        hash = (hash ^ word).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        hash ^= hash >> 29;
    }
    hash.wrapping_mul(0x94D0_49BB_1331_11EB)
}
