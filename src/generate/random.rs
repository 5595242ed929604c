//! Random draws that mean the same in every release.

use crate::engine::machine::filled;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use smallvec::SmallVec;

#[derive(Clone)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    /// The stream for one case, which depends on nothing but these two numbers.
    pub fn new(seed: u64, index: u64) -> Self {
        let mixed = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(mixed ^ index.wrapping_mul(0xD1B5_4A32_D192_ED03)))
    }

    /// A number below `bound`, or 0 if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        (((self.0.next_u64() >> 32) * bound as u64) >> 32) as usize
    }

    pub fn fraction(&mut self) -> f32 {
        (self.0.next_u64() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.fraction() < probability
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// An index, drawn in proportion to the weights. None if they are all zero.
    pub fn weighted(&mut self, weights: &[f32]) -> Option<usize> {
        let mut left = self.fraction() * weights.iter().sum::<f32>();
        let drawn = weights.iter().position(|&weight| {
            left -= weight;
            left < 0.0
        });
        drawn.or_else(|| weights.iter().rposition(|&weight| weight > 0.0))
    }

    /// One of some choices, of which there is at least one.
    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Splits a size unevenly, so that chains and bushes both come about.
    pub fn split(&mut self, size: usize, parts: usize) -> SmallVec<[usize; 12]> {
        let mut shares = filled(parts, size);
        if parts < 2 || size == 0 {
            return shares;
        }
        let mut weights = filled(parts, 0.0);
        // Squaring makes them uneven, and what is added keeps their sum from being zero.
        weights.fill_with(|| self.fraction().powi(2) + 0.001);
        let (mut weight_left, mut left) = (weights.iter().sum::<f32>(), size);
        for (share, &weight) in shares.iter_mut().zip(&weights) {
            *share = ((left as f32 * weight / weight_left).round() as usize).min(left);
            (weight_left, left) = (weight_left - weight, left - *share);
        }
        shares
    }
}
