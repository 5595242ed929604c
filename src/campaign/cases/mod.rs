//! Makes cases. Each depends only on the seed, its index, and the earlier cases of its block.

mod attempt;
mod pool;
mod survey;
mod variation;

use super::Campaign;
use super::case::Case;
use super::group::Group;
use crate::engine::{Engine, Inconclusive, Random};
use crate::term::{Store, Term};
use attempt::Attempt;
use pool::Pool;
use std::ops::Range;

/// Most bugs are common, so the first cases go to each group in turn, and shun no rule.
const EARLY_CASES: u64 = 24;
const MOST_ATTEMPTS: u64 = 100;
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
    pool: Pool,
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
        CaseMaker { campaign, pool: Pool::new(campaign) }
    }

    /// Forgets the earlier cases, and gives the indices of this block's.
    pub fn begin_block(&mut self, number: u64) -> Range<u64> {
        let builds = self.campaign.groups.iter().any(|group| group.is_algorithmic);
        let indices = block(number, if builds { 128 } else { 1 });
        self.pool.begin_block(self.campaign, indices.start);
        indices
    }

    /// Clears the engine, and makes the case with this index in it.
    pub fn make(&mut self, engine: &mut Engine<'c>, seed: u64, index: u64) -> Made {
        let campaign = self.campaign;
        engine.random = Random::new(seed, index);
        self.pool.is_early = campaign.starts_small && index < EARLY_CASES;
        let group = match self.pool.is_early {
            true => index as usize % campaign.groups.len(),
            false => engine.random.weighted(&campaign.shares).unwrap_or(0),
        };
        let budget = self.budget(index, &mut engine.random);
        self.make_for(engine, group, budget)
    }

    fn budget(&self, index: u64, random: &mut Random) -> usize {
        // A larger size than the usual ones is reached as soon as they are.
        let pace = (self.campaign.size as u64 / 27).max(1);
        let ramp = if self.campaign.starts_small {
            8 + (index / 12).saturating_mul(pace).min(1 << 32)
        } else {
            u64::MAX
        };
        let ceiling = ramp.min(self.campaign.size as u64) as usize;
        let floor = ceiling / 4;
        let budget = floor + 1 + random.below(ceiling - floor);
        if random.below(64) == 0 { 3 * budget } else { budget }
    }

    /// Clears the engine, and makes a case for one group from the engine's random source.
    pub fn make_for(&mut self, engine: &mut Engine<'c>, group: usize, budget: usize) -> Made {
        let (campaign, pool) = (self.campaign, &mut self.pool);
        pool.steer(group, engine);
        for discards in 0..MOST_ATTEMPTS {
            engine.clear();
            // What keeps failing at one size may yet work at a smaller one.
            let budget = if discards < 8 { budget } else { engine.random.below(budget + 1) };
            let mut attempt = Attempt { campaign, engine, pool, group, budget, discards };
            if let Some(solved) = attempt.solve().filter(|solved| !attempt.is_oversized(solved)) {
                return Made { group, case: Case::certified(engine, &solved).map(Some), discards };
            }
        }
        Made { group, case: Ok(None), discards: MOST_ATTEMPTS }
    }

    /// Lets the block's later cases build on the one that the engine has been working on.
    pub fn remember(&mut self, engine: &mut Engine, group: usize, case: &Case) {
        self.pool.remember(self.campaign, group, engine, case);
    }

    /// See [`Campaign::sample`].
    pub fn sample(mut self, seed: u64, size: usize) -> Option<(Store, Vec<Term>)> {
        let mut engine = self.campaign.engine();
        engine.random = Random::new(seed, 0);
        let budget = 1 + engine.random.below(size);
        let case = self.make_for(&mut engine, 0, budget).case.ok()??;
        Some((engine.store, case.values))
    }

    /// See [`Campaign::print`].
    pub fn generate(
        mut self,
        seed: u64,
        cases: u64,
        mut each: impl FnMut(&mut Engine<'c>, &Group, &Case) -> bool,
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
