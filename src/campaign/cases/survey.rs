//! The first cases of a group whose subjects are drawn blindly: each small outline in turn.
//!
//! Terms have one outline if they differ only in constants and annotations. There are far fewer
//! outlines than terms, and fewer still that use every name they bind.

use crate::campaign::Campaign;
use crate::campaign::shape::outline;
use crate::engine::{Engine, Surroundings};
use crate::term::{SortId, Term};
use rustc_hash::FxHashMap;

/// The most inner nodes of an outline.
const LARGEST: usize = 3;
/// After this many draws in a row with nothing new, the outlines of one size count as used up.
const PATIENCE: usize = 32;
/// How many terms of one outline are tried, if none satisfies the premises.
const TRIES: u32 = 3;

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// How many sizes are used up.
    finished: usize,
    tries: FxHashMap<u64, u32>,
    last: u64,
}

impl Survey {
    pub fn is_over(&self) -> bool {
        self.finished >= LARGEST
    }

    pub fn draw(&mut self, campaign: &Campaign, engine: &mut Engine, sort: SortId) -> Option<Term> {
        for _ in 0..PATIENCE {
            let term = engine.random_term(sort, self.finished + 1, &mut Surroundings::default())?;
            let shape = campaign.ruler.shape(&campaign.program, &engine.store, term);
            if shape.binders_used < shape.binders {
                continue;
            }
            self.last = outline(&campaign.program, &engine.store, term);
            let tries = self.tries.entry(self.last).or_default();
            if *tries < TRIES {
                *tries += 1;
                return Some(term);
            }
        }
        self.finished += 1;
        None
    }

    /// The last term has satisfied the premises, so its outline is done.
    pub fn note_success(&mut self) {
        self.tries.insert(self.last, TRIES);
    }
}
