//! Makes cases. Each depends only on the seed, its index, and the earlier cases of its block.

use super::Campaign;
use super::case::Case;
use super::group::Group;
use crate::engine::{Inconclusive, Session};
use crate::generate::{Corpus, Generator, Order, Survey, Tuning, make};
use crate::term::{Store, Term};
use std::ops::Range;

const GROWING_BLOCKS: u64 = 127;

pub(super) struct Made {
    pub group: usize,
    /// None if every attempt came to nothing.
    pub case: Result<Option<Case>, Inconclusive>,
    pub discards: u64,
}

/// The source of one thread's cases.
pub(super) struct CaseMaker<'c> {
    campaign: &'c Campaign,
    generator: Generator<'c>,
    /// For each group.
    corpora: Vec<Corpus>,
    /// Likewise, while the run is in its first block.
    surveys: Vec<Survey>,
}

/// The block with this number. Blocks grow at first: small ones share out a short run evenly, and
/// long ones let cases build on each other.
fn block(number: u64, scale: u64) -> Range<u64> {
    let growing = number.min(GROWING_BLOCKS);
    let start = (growing * (growing + 1) / 2)
        .saturating_add((number - growing).saturating_mul(growing + 1));
    start.saturating_mul(scale)..start.saturating_add(growing + 1).saturating_mul(scale)
}

impl<'c> CaseMaker<'c> {
    pub fn new(campaign: &'c Campaign) -> Self {
        let corpora =
            campaign.groups.iter().map(|_| Corpus::new(campaign.theory().new_store())).collect();
        CaseMaker {
            campaign,
            generator: Generator::new(&campaign.program, &campaign.blueprint),
            corpora,
            surveys: vec![],
        }
    }

    /// Forgets the earlier cases, and gives the indices of this block's.
    pub fn begin_block(&mut self, number: u64) -> Range<u64> {
        let builds = self.campaign.groups.iter().any(|group| group.is_algorithmic);
        let indices = block(number, if builds { 128 } else { 1 });
        let is_first = indices.start == 0 && self.campaign.starts_small;
        self.surveys = vec![Survey::default(); if is_first { self.corpora.len() } else { 0 }];
        self.corpora.iter_mut().for_each(Corpus::clear);
        indices
    }

    /// Clears the engine, and makes the case with this index in it.
    pub fn make(&mut self, engine: &mut Session<'c>, seed: u64, index: u64) -> Made {
        let (campaign, random) = (self.campaign, self.generator.reseed(seed, index));
        let is_early = campaign.starts_small && index < Tuning::EARLY_CASES;
        let group = match is_early {
            true => index as usize % campaign.groups.len(),
            false => random.weighted(&campaign.shares).unwrap_or(0),
        };
        let ceiling = if campaign.starts_small {
            Tuning::size_ceiling(index, campaign.size)
        } else {
            campaign.size
        };
        let size = self.generator.draw_size(ceiling);
        self.make_of_size(engine, group, size, is_early)
    }

    /// Likewise for one group, with any size up to `largest`.
    pub fn make_for(
        &mut self,
        engine: &mut Session<'c>,
        (seed, index): (u64, u64),
        group: usize,
        largest: usize,
    ) -> Made {
        let size = 1 + self.generator.reseed(seed, index).below(largest);
        self.make_of_size(engine, group, size, false)
    }

    fn make_of_size(
        &mut self,
        engine: &mut Session<'c>,
        number: usize,
        size: usize,
        is_early: bool,
    ) -> Made {
        let (group, (store, fixed)) = (&self.campaign.groups[number], &self.campaign.fixed);
        let order = Order {
            variables: &group.variables,
            fixed: fixed.get(number).map(|values| (store, &values[..])),
            stages: &group.stages,
            recheck: &group.recheck,
            subject: group.subject.as_ref(),
            is_algorithmic: group.is_algorithmic,
            size,
            is_early,
        };
        let (corpus, survey) = (&mut self.corpora[number], self.surveys.get_mut(number));
        let (solved, discards) = make(&mut self.generator, engine, corpus, survey, order);
        Made {
            group: number,
            case: solved.map(|it| Case::certified(engine, &it)).transpose(),
            discards,
        }
    }

    /// Lets the block's later cases build on the one that the engine has been working on.
    pub fn remember(&mut self, engine: &mut Session, number: usize, case: &Case) {
        let group = &self.campaign.groups[number];
        if group.is_algorithmic
            && let Some(subject) = group.subject_in(engine.store_mut(), &case.values)
        {
            let outputs = group.recheck.sought.iter().map(|&it| case.values[it]);
            self.corpora[number].add(engine, &case.values, subject, outputs);
        }
    }

    /// See [`Campaign::sample`].
    pub fn sample(mut self, seed: u64, size: usize) -> Option<(Store, Vec<Term>)> {
        let mut engine = self.campaign.engine();
        let case = self.make_for(&mut engine, (seed, 0), 0, size).case.ok()??;
        Some((engine.into_store(), case.values))
    }

    /// See [`Campaign::print`].
    pub fn generate(
        mut self,
        seed: u64,
        cases: u64,
        mut each: impl FnMut(&mut Session<'c>, &Group, &Case) -> bool,
    ) -> u64 {
        let (mut engine, mut missing) = (self.campaign.engine(), 0);
        for number in 0.. {
            for index in self.begin_block(number) {
                if index >= cases {
                    return missing;
                }
                let made = self.make(&mut engine, seed, index);
                let Ok(Some(case)) = made.case else {
                    missing += 1;
                    continue;
                };
                self.remember(&mut engine, made.group, &case);
                if !each(&mut engine, &self.campaign.groups[made.group], &case) {
                    return missing;
                }
            }
        }
        missing
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn blocks_cover_every_index_once() {
        for scale in [1, 24] {
            assert_eq!(super::block(0, scale).start, 0);
            assert!(
                (0..600).all(|number| super::block(number, scale).end
                    == super::block(number + 1, scale).start)
            );
        }
    }
}
