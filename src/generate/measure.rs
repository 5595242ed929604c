//! Measures a term: its size, the use that it makes of its binders, and what tells it from others.

use crate::engine::Program;
use crate::term::{Store, Term, Terms};

pub(crate) struct Ruler {
    /// For each operator, whether it shows as a node of its own. Injections and the links of a
    /// list do not.
    is_node: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub size: u32,
    pub binders: u32,
    pub binders_used: u32,
}

/// A walk that has met this many parts stops, since sharing can make a term exponentially large.
const LONGEST_WALK: usize = 1 << 20;
/// A fingerprint tells this many names apart.
const MOST_NAMES: usize = 256;

impl Ruler {
    pub fn new(program: &Program) -> Self {
        let (signature, notation) = (&program.theory().signature, &program.theory().notation);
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
        let mut size = 0;
        walk(store, term, |part| {
            size += u32::from(store.op(part).is_none_or(|op| self.is_node[op.index()]));
            true
        });
        size
    }

    pub fn measure(&self, program: &Program, store: &Store, term: Term) -> Measures {
        let mut measures = Measures::default();
        walk(store, term, |part| {
            let op = store.op(part);
            measures.size += u32::from(op.is_none_or(|op| self.is_node[op.index()]));
            for binder in op.map_or(&[][..], |op| program.sorts().apparent_binders(op)) {
                for name in store.declared(store.arg(part, binder.arg)) {
                    let mut scope = binder.scope.iter();
                    measures.binders += 1;
                    measures.binders_used +=
                        u32::from(scope.any(|&at| store.is_free(name, store.arg(part, at))));
                }
            }
            true
        });
        measures
    }
}

/// Shows `visit` each occurrence of a subterm, in the order of the text, but not those inside one
/// for which it returns false.
fn walk(store: &Store, term: Term, mut visit: impl FnMut(Term) -> bool) {
    let mut pending = Vec::with_capacity(64);
    pending.push(term);
    for _ in 0..LONGEST_WALK {
        let Some(part) = pending.pop() else { return };
        if visit(part) {
            store.args(part).iter().rev().for_each(|&arg| pending.push(arg));
        }
    }
}

/// A hash that is the same for terms that differ only in how their names are spelt.
pub(crate) fn fingerprint(store: &Store, terms: impl Iterator<Item = Term>) -> u64 {
    hash_parts(store, terms, |part| store.nameless_hash(part))
}

/// Likewise, and for terms that differ in their constants and annotations.
pub(crate) fn outline(program: &Program, store: &Store, term: Term) -> u64 {
    let is_inner = |&arg: &Term| program.sorts().can_hold(store.sort(arg), store.sort(term));
    let is_filler =
        |part| store.nameless_hash(part).is_some() && !store.args(part).iter().any(is_inner);
    hash_parts(store, [term].into_iter(), |part| is_filler(part).then_some(0))
}

/// `whole` gives a hash for each part that is not to be taken apart.
fn hash_parts(
    store: &Store,
    terms: impl Iterator<Item = Term>,
    whole: impl Fn(Term) -> Option<u32>,
) -> u64 {
    let (mut hash, mut names) = (0x243F_6A88_85A3_08D3_u64, Terms::new());
    let mut add = |word: u64| {
        hash = (hash ^ word).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        hash ^= hash >> 29;
    };
    for term in terms {
        walk(store, term, |part| {
            let own = whole(part);
            add(match (own, store.op(part)) {
                (Some(hash), _) => 2 << 32 | u64::from(hash),
                (None, Some(op)) => op.0.into(),
                (None, None) => {
                    let place = names.iter().take(MOST_NAMES).position(|&name| name == part);
                    names.extend(place.is_none().then_some(part));
                    1 << 32 | place.unwrap_or(names.len() - 1) as u64
                }
            });
            own.is_none()
        });
    }
    hash.wrapping_mul(0x94D0_49BB_1331_11EB)
}
