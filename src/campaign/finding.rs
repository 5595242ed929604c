//! A failing case, kept apart from the engine that found it.

use super::case::Case;
use super::group::Group;
use super::{Campaign, shrink, trial};
use crate::engine::{Derived, Engine, Query, instantiate_atom};
use crate::term::{Store, Term};
use crate::theory::{Condition, Property};

#[derive(Clone)]
pub(crate) struct Finding {
    pub(super) group: usize,
    pub(super) check: usize,
    pub(super) store: Store,
    /// A term for each variable of the property's premises, and then anything.
    pub(super) values: Vec<Term>,
}

impl Finding {
    pub(super) fn new(group: usize, check: usize, from: &Store, values: &[Term]) -> Self {
        let mut store = Store::new(from.signature().clone());
        Finding { group, check, values: store.import_all(from, values), store }
    }

    pub(super) fn group<'c>(&self, campaign: &'c Campaign) -> &'c Group {
        &campaign.groups[self.group]
    }

    pub(super) fn property<'c>(&self, campaign: &'c Campaign) -> &'c Property {
        &campaign.theory().properties[self.group(campaign).checks[self.check].property]
    }

    /// The syntax nodes of its subject.
    pub(super) fn size(&self, campaign: &Campaign) -> u32 {
        let mut store = self.store.clone();
        let subject = self.group(campaign).subject_in(&mut store, &self.values);
        subject.map_or(0, |subject| campaign.ruler.size(&store, subject))
    }

    /// A failure at smaller values, if shrinking finds any that fail by themselves.
    pub(super) fn shrunk(&self, campaign: &Campaign, thorough: bool) -> Finding {
        let (check, store, values) = shrink::shrink(campaign, self, thorough);
        let mut engine = campaign.engine();
        let case = Case { values: engine.store.import_all(&store, &values), premises: vec![] };
        match trial::try_case(&mut engine, self.group(campaign), &case, Some(check)).refutation {
            Some(it) => Finding::new(self.group, check, &engine.store, &it.values),
            None => self.clone(),
        }
    }

    /// The query that leads back to it. That is given the inputs alone, unless they lead to other
    /// outputs, of which the property holds.
    pub(super) fn premises_to_replay<'c>(&self, campaign: &'c Campaign) -> &'c Query {
        let (mut engine, group) = (campaign.engine(), self.group(campaign));
        let values = engine.store.import_all(&self.store, &self.values);
        match trial::fails_from_inputs(&mut engine, group, self.check, &values) {
            true => &group.recheck,
            false => &group.recheck_with_outputs,
        }
    }

    /// The judgments among its premises, each derived in `engine` and checked by the kernel.
    pub fn premises<'c>(&self, campaign: &'c Campaign, engine: &mut Engine<'c>) -> Vec<Derived> {
        let values = engine.store.import_all(&self.store, &self.values);
        let own = self.property(campaign).hypotheses.iter().filter_map(|it| it.conditions.last());
        let mut found = Vec::new();
        for atom in own.filter_map(Condition::atom) {
            let judgment = instantiate_atom(&mut engine.store, atom, &values);
            found.extend(engine.derive(judgment).ok().flatten());
        }
        found
    }
}
