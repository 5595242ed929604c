//! The first cases of a run whose subjects are drawn blindly: each small outline in turn.
//!
//! Terms have one outline if they differ only in constants and annotations. There are far fewer
//! outlines than terms, and fewer still that use every name they bind.

use super::generator::Generator;
use super::grammar::{Sampler, Surroundings};
use super::measure::outline;
use super::tuning::Tuning;
use crate::term::{SortId, Store, Term};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(crate) struct Survey {
    /// How many sizes are used up.
    finished: usize,
    tries: FxHashMap<u64, u32>,
    last: u64,
}

impl Survey {
    pub(super) fn is_over(&self) -> bool {
        self.finished >= Tuning::LARGEST_OUTLINE
    }

    pub(super) fn draw(
        &mut self,
        generator: &mut Generator,
        store: &mut Store,
        sort: SortId,
    ) -> Option<Term> {
        let (program, ruler) = (generator.program, generator.blueprint.ruler());
        for _ in 0..Tuning::SURVEY_PATIENCE {
            let term = Sampler::new(generator, store).term(
                sort,
                self.finished + 1,
                &mut Surroundings::default(),
            )?;
            let measures = ruler.measure(program, store, term);
            if measures.binders_used < measures.binders {
                continue;
            }
            self.last = outline(program, store, term);
            let tries = self.tries.entry(self.last).or_default();
            if *tries < Tuning::TRIES_PER_OUTLINE {
                *tries += 1;
                return Some(term);
            }
        }
        self.finished += 1;
        None
    }

    /// The last term has satisfied the premises, so its outline is done.
    pub(super) fn note_success(&mut self) {
        self.tries.insert(self.last, Tuning::TRIES_PER_OUTLINE);
    }
}
