//! The earlier cases of a block, from which new ones are made by small changes.
//!
//! A case is filed under each rule that it used. Drawing a seldom used rule first, and then one of
//! its cases, keeps the search near what is hard to reach.

use super::measure::fingerprint;
use super::random::Random;
use super::tuning::Tuning;
use crate::engine::Session;
use crate::term::{Store, Term};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy)]
struct Filed {
    /// A hash of its type and the rules that it used. Of each kind the smallest is kept, so that a
    /// rule's cases stay both varied and plain.
    kind: usize,
    size: u32,
    /// Its position among all the cases.
    number: usize,
}

#[derive(Clone, Default)]
struct RuleCases {
    /// How many cases have used the rule, and how often one was drawn for it.
    count: usize,
    draws: usize,
    kept: Vec<Filed>,
}

pub(crate) struct Corpus {
    store: Store,
    cases: Vec<Vec<Term>>,
    /// For each rule, or none while there is no case.
    by_rule: Vec<RuleCases>,
    /// The fingerprints of the inputs that have been made up blindly.
    tried: FxHashSet<u64>,
    /// What a first premise made up, such as a signature, and how many more cases are to get it.
    setting: (Vec<Term>, u32),
}

impl Corpus {
    pub fn new(store: Store) -> Self {
        Corpus {
            store,
            cases: vec![],
            by_rule: vec![],
            tried: FxHashSet::default(),
            setting: (vec![], 0),
        }
    }

    pub fn clear(&mut self) {
        self.store.clear();
        self.cases.clear();
        self.by_rule.clear();
        self.tried.clear();
        self.setting.1 = 0;
    }

    /// Whether no inputs that differ from these only in their names have been tried.
    pub(super) fn is_new(&mut self, store: &Store, inputs: impl Iterator<Item = Term>) -> bool {
        self.tried.insert(fingerprint(store, inputs))
    }

    pub(super) fn keep_setting(&mut self, store: &Store, values: &[Term]) {
        self.setting = (self.store.import_all(store, values), Tuning::SETTING_REUSES);
    }

    /// Copies the setting into a store, unless it is used up.
    pub(super) fn reuse_setting(&mut self, store: &mut Store) -> Option<Vec<Term>> {
        self.setting.1 = self.setting.1.checked_sub(1)?;
        Some(store.import_all(&self.store, &self.setting.0))
    }

    pub(super) fn is_stocked(&self) -> bool {
        self.cases.len() >= Tuning::LEAST_CORPUS
    }

    /// For each rule, a weight that is higher the fewer cases have used it.
    pub(super) fn rarities(&self) -> impl Iterator<Item = f32> {
        self.by_rule.iter().map(|rule| Tuning::rarity(rule.count, self.cases.len()))
    }

    /// Copies a case that used a rare rule into a store.
    pub(super) fn draw_rare(
        &mut self,
        random: &mut Random,
        store: &mut Store,
    ) -> Option<Vec<Term>> {
        self.draw(random, store, |rule| Tuning::rare_parent(rule.count, rule.draws))
    }

    /// Likewise, but any rule will do.
    pub(super) fn draw_any(&mut self, random: &mut Random, store: &mut Store) -> Option<Vec<Term>> {
        self.draw(random, store, |rule| Tuning::any_parent(rule.count))
    }

    fn draw(
        &mut self,
        random: &mut Random,
        store: &mut Store,
        weight: impl Fn(&RuleCases) -> f32,
    ) -> Option<Vec<Term>> {
        let weight = |rule: &RuleCases| if rule.count == 0 { 0.0 } else { weight(rule) };
        let weights: Vec<f32> = self.by_rule.iter().map(weight).collect();
        let rule = &mut self.by_rule[random.weighted(&weights)?];
        rule.draws += 1;
        let rivals = (0..Tuning::TOURNAMENT).filter_map(|_| random.pick(&rule.kept));
        let smallest = rivals.min_by_key(|filed| filed.size)?;
        Some(store.import_all(&self.store, &self.cases[smallest.number]))
    }

    /// Keeps the case that the session has been working on. `outputs` is what its premises compute.
    pub fn add(
        &mut self,
        session: &Session,
        values: &[Term],
        subject: Term,
        outputs: impl Iterator<Item = Term>,
    ) {
        let mut is_used = vec![false; session.theory().rules.len()];
        session
            .checked_steps()
            .iter()
            .for_each(|&step| is_used[session.proofs().rule(step)] = true);
        let (store, used) = (session.store(), || (0..is_used.len()).filter(|&rule| is_used[rule]));
        let mix = |hash: u64, rule| (hash ^ rule as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let filed = Filed {
            kind: (used().fold(fingerprint(store, outputs), mix) >> 32) as usize
                % Tuning::KINDS_PER_RULE,
            size: store.size(subject),
            number: self.cases.len(),
        };
        self.cases.push(self.store.import_all(store, values));
        self.by_rule.resize(is_used.len(), RuleCases::default());
        for rule in used() {
            let rule = &mut self.by_rule[rule];
            rule.count += 1;
            match rule.kept.iter_mut().find(|old| old.kind == filed.kind) {
                Some(old) if old.size < filed.size => {}
                Some(old) => *old = filed,
                None => rule.kept.push(filed),
            }
        }
    }
}
