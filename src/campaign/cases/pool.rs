//! The earlier cases of a block, from which new ones are made by small changes.
//!
//! A case is kept under each rule that it used. Drawing a seldom used rule first, and then one of
//! its cases, keeps the search near what is hard to reach.

use super::survey::Survey;
use crate::campaign::Campaign;
use crate::campaign::case::Case;
use crate::campaign::shape::fingerprint;
use crate::engine::Engine;
use crate::term::{Store, Term};
use rustc_hash::FxHashSet;

/// How many cases are kept for each rule.
const KEPT: usize = 48;
/// How many cases there must be for a change to one to beat a new draw.
const LEAST_STOCK: usize = 100;

/// How many more cases get a setting, once it has been made.
const REUSES: u32 = 3;

/// What a group's first premise made up, such as a signature. Checking it again is cheaper than
/// growing another.
#[derive(Clone, Default)]
struct Setting {
    values: Vec<Term>,
    uses_left: u32,
}

#[derive(Clone, Copy)]
struct Kept {
    /// A hash of its type and the rules that it used, below [`KEPT`]. Of each kind the smallest is
    /// kept, so that a shelf stays both varied and plain.
    kind: usize,
    size: u32,
    number: usize,
}

#[derive(Clone, Default)]
struct Shelf {
    /// How many cases have used the rule, and how often one was drawn for it.
    count: usize,
    draws: usize,
    cases: Vec<Kept>,
}

pub(super) struct Pool {
    store: Store,
    cases: Vec<Vec<Term>>,
    /// The fingerprints of the terms that have been made up blindly.
    tried: FxHashSet<u64>,
    /// For each group, a shelf for each rule, or none while it has no case.
    shelves: Vec<Vec<Shelf>>,
    settings: Vec<Setting>,
    /// For each group, while the run is in its first block.
    pub surveys: Vec<Survey>,
    /// The case being made is among the first few of the run.
    pub is_early: bool,
}

impl Pool {
    pub fn new(campaign: &Campaign) -> Self {
        let shelves = vec![vec![]; campaign.groups.len()];
        Pool {
            store: campaign.theory().new_store(),
            cases: vec![],
            tried: FxHashSet::default(),
            settings: vec![Setting::default(); campaign.groups.len()],
            surveys: vec![],
            is_early: false,
            shelves,
        }
    }

    pub fn begin_block(&mut self, campaign: &Campaign, first_index: u64) {
        self.surveys.clear();
        if first_index == 0 && campaign.starts_small {
            self.surveys.resize(campaign.groups.len(), Survey::default());
        }
        self.store.clear();
        self.cases.clear();
        self.tried.clear();
        self.settings.iter_mut().for_each(|setting| setting.uses_left = 0);
        self.shelves.iter_mut().for_each(Vec::clear);
    }

    /// Whether these are the first inputs of their shape that a group has tried in this block.
    pub fn is_new(
        &mut self,
        group: usize,
        store: &Store,
        inputs: impl Iterator<Item = Term>,
    ) -> bool {
        self.tried.insert(fingerprint(store, inputs) ^ group as u64)
    }

    pub fn keep_setting(&mut self, group: usize, store: &Store, values: &[Term]) {
        let values = self.store.import_all(store, values);
        self.settings[group] = Setting { values, uses_left: REUSES };
    }

    /// Copies a group's setting into a store, unless it is used up.
    pub fn reuse_setting(&mut self, group: usize, store: &mut Store) -> Option<Vec<Term>> {
        let setting = &mut self.settings[group];
        setting.uses_left = setting.uses_left.checked_sub(1)?;
        Some(store.import_all(&self.store, &setting.values))
    }

    pub fn is_stocked(&self, group: usize) -> bool {
        self.cases.len() >= LEAST_STOCK && !self.shelves[group].is_empty()
    }

    /// Whets the engine's appetite for the rules that a group's cases have seldom used.
    pub fn steer(&self, group: usize, engine: &mut Engine) {
        let appetite =
            |shelf: &Shelf| 1.0 + self.cases.len() as f32 / (10 + 4 * shelf.count) as f32;
        engine.appetites.clear();
        engine.appetites.extend(self.shelves[group].iter().map(appetite));
    }

    /// Copies a case that used a rare rule into the engine's store.
    pub fn draw_rare(&mut self, group: usize, engine: &mut Engine) -> Option<Vec<Term>> {
        self.draw(group, engine, |shelf| (shelf.count as f32 + shelf.draws as f32 / 16.0).powi(-2))
    }

    /// Likewise, but any rule will do.
    pub fn draw_any(&mut self, group: usize, engine: &mut Engine) -> Option<Vec<Term>> {
        self.draw(group, engine, |shelf| (shelf.count as f32).sqrt())
    }

    fn draw(
        &mut self,
        group: usize,
        engine: &mut Engine,
        weight: impl Fn(&Shelf) -> f32,
    ) -> Option<Vec<Term>> {
        let weight = |shelf: &Shelf| if shelf.count == 0 { 0.0 } else { weight(shelf) };
        let weights: Vec<f32> = self.shelves[group].iter().map(weight).collect();
        let shelf = &mut self.shelves[group][engine.random.weighted(&weights)?];
        shelf.draws += 1;
        let rivals = [(); 3].map(|()| engine.random.pick(&shelf.cases));
        let smallest = rivals.into_iter().flatten().min_by_key(|kept| kept.size)?;
        Some(engine.store.import_all(&self.store, &self.cases[smallest.number]))
    }

    /// Keeps the case that the engine has been working on, if its group makes new ones from old.
    pub fn remember(
        &mut self,
        campaign: &Campaign,
        index: usize,
        engine: &mut Engine,
        case: &Case,
    ) {
        let group = &campaign.groups[index];
        let subject =
            group.is_algorithmic.then(|| group.subject_in(&mut engine.store, &case.values));
        let Some(subject) = subject.flatten() else { return };
        let mut is_used = vec![false; campaign.theory().rules.len()];
        engine.checked_steps().iter().for_each(|&step| is_used[engine.proofs.rule(step)] = true);
        let used = || (0..is_used.len()).filter(|&rule| is_used[rule]);
        let outputs =
            fingerprint(&engine.store, group.recheck.sought.iter().map(|&it| case.values[it]));
        let hash = used()
            .fold(outputs, |hash, rule| (hash ^ rule as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let kept = Kept {
            kind: (hash >> 32) as usize % KEPT,
            size: engine.store.size(subject),
            number: self.cases.len(),
        };
        self.cases.push(self.store.import_all(&engine.store, &case.values));
        self.shelves[index].resize(is_used.len(), Shelf::default());
        for rule in used() {
            let shelf = &mut self.shelves[index][rule];
            shelf.count += 1;
            match shelf.cases.iter_mut().find(|old| old.kind == kept.kind) {
                Some(old) if old.size < kept.size => {}
                Some(old) => *old = kept,
                None => shelf.cases.push(kept),
            }
        }
    }
}
