//! The earlier cases of a block, from which new ones are made by small changes.
//!
//! A case is kept under each rule that it used. Drawing a seldom used rule first, and then one of
//! its cases, keeps the search near what is hard to reach.

use super::Campaign;
use super::cases::{Case, import_all};

use crate::engine::Engine;
use crate::term::{Store, Term};

/// How many of the latest cases are kept for each rule.
const KEPT: usize = 6;

#[derive(Clone, Default)]
struct Shelf {
    count: usize,
    /// How often a case was drawn from it.
    draws: usize,
    latest: [usize; KEPT],
    /// The size and number of its smallest case, which has the least to get in the way.
    smallest: (u32, usize),
}

pub(super) struct Pool {
    store: Store,
    cases: Vec<Vec<Term>>,
    /// For each group, a shelf for each rule, or none while it has no case.
    shelves: Vec<Vec<Shelf>>,
}

impl Pool {
    pub fn new(campaign: &Campaign) -> Self {
        let shelves = vec![vec![]; campaign.groups.len()];
        Pool { store: campaign.theory().new_store(), cases: vec![], shelves }
    }

    pub fn clear(&mut self) {
        self.store.clear();
        self.cases.clear();
        self.shelves.iter_mut().for_each(Vec::clear);
    }

    /// Whether there are enough cases for a change to one to beat a new draw.
    pub fn is_stocked(&self, group: usize) -> bool {
        self.cases.len() >= 100 && !self.shelves[group].is_empty()
    }

    /// Keeps the case that the engine has just been working on.
    fn keep(&mut self, group: usize, engine: &Engine, values: &[Term], size: u32) {
        let (number, shelves) = (self.cases.len(), &mut self.shelves[group]);
        self.cases.push(import_all(&mut self.store, &engine.store, values));
        shelves.resize(engine.theory().rules.len(), Shelf::default());
        for &step in engine.checked_steps() {
            let shelf = &mut shelves[engine.proofs.get(step).rule];
            if shelf.count == 0 || shelf.latest[(shelf.count - 1) % KEPT] != number {
                if shelf.count == 0 || size <= shelf.smallest.0 {
                    shelf.smallest = (size, number);
                }
                shelf.latest[shelf.count % KEPT] = number;
                shelf.count += 1;
            }
        }
    }

    /// Whets the engine's appetite for the rules that a group's cases have seldom used.
    pub fn steer(&self, group: usize, engine: &mut Engine) {
        let appetite =
            |shelf: &Shelf| 1.0 + self.cases.len() as f32 / (10.0 + 4.0 * shelf.count as f32);
        engine.appetites.clear();
        engine.appetites.extend(self.shelves[group].iter().map(appetite));
    }

    /// Copies one of a group's cases into the engine's store.
    pub fn draw(&mut self, group: usize, engine: &mut Engine) -> Option<Vec<Term>> {
        let rarity = |shelf: &Shelf| match shelf.count {
            0 => 0.0,
            count => (count as f32 + shelf.draws as f32 / 16.0).powi(-2),
        };
        let weights: Vec<f32> = self.shelves[group].iter().map(rarity).collect();
        let shelf = &mut self.shelves[group][engine.random.weighted(&weights)?];
        shelf.draws += 1;
        let latest = shelf.latest[engine.random.below(shelf.count.min(KEPT))];
        let case = if engine.random.chance(0.5) { shelf.smallest.1 } else { latest };
        Some(import_all(&mut engine.store, &self.store, &self.cases[case]))
    }
}

impl Campaign {
    /// Keeps a case for later ones to be made from, if its group makes any that way.
    pub(super) fn remember(&self, pool: &mut Pool, index: usize, engine: &mut Engine, case: &Case) {
        let group = &self.groups[index];
        if group.is_algorithmic
            && let Some(subject) = self.subject(group, &mut engine.store, &case.values)
        {
            pool.keep(index, engine, &case.values, engine.store.size(subject));
        }
    }
}
