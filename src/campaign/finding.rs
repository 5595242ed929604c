//! A failing case, kept apart from the engine that found it.

use super::case::Case;
use super::group::{Check, Group};
use super::trial::{Aim, Care, Trial, Violation};
use super::{Binding, Campaign, shrink};
use crate::engine::Outcome;
use crate::engine::{Derived, Query, Session};
use crate::logic::instantiate_atom;
use crate::refutation::{Refutation, check_conditions};
use crate::term::{Store, Term};
use crate::theory::{Condition, Property, Statement, Theory};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(crate) struct Finding {
    pub(super) group: usize,
    /// Holds the violation's terms.
    pub(super) store: Store,
    pub(super) violation: Violation,
    /// The size of the subject that was generated, if this one was shrunk from it.
    pub(super) original_size: Option<u32>,
    /// The certificate that its conclusion fails, once it has been reported.
    pub refutation: Option<Refutation>,
}

impl Finding {
    pub(super) fn new(group: usize, from: &Store, mut violation: Violation) -> Self {
        let (mut store, mut copied) = (Store::new(from.signature().clone()), FxHashMap::default());
        let steps = violation.detour.iter_mut().flat_map(|detour| &mut detour.steps).flatten();
        for term in violation.values.iter_mut().chain(steps) {
            *term = store.import(from, *term, &mut copied);
        }
        Finding { group, store, violation, original_size: None, refutation: None }
    }

    /// The failure that a trial finds at values which satisfy the group's premises.
    pub(super) fn by_trial<'c>(
        campaign: &'c Campaign,
        engine: &mut Session<'c>,
        group: usize,
        values: &[Term],
        aim: Aim,
        care: Care,
    ) -> Option<Finding> {
        let violation = Trial::run(engine, &campaign.groups[group], values, aim, care).violation?;
        Some(Finding::new(group, engine.store(), violation))
    }

    pub(super) fn group<'c>(&self, campaign: &'c Campaign) -> &'c Group {
        &campaign.groups[self.group]
    }

    /// The property whose conclusion fails.
    pub(super) fn property<'c>(&self, campaign: &'c Campaign) -> &'c Property {
        self.group(campaign).checks[self.violation.check].property(campaign.theory())
    }

    pub(super) fn case(&self, campaign: &Campaign) -> &[Term] {
        self.violation.case(self.group(campaign))
    }

    /// The syntax nodes of its subject.
    pub(super) fn size(&self, campaign: &Campaign) -> u32 {
        let mut store = self.store.clone();
        let subject = self.group(campaign).subject_in(&mut store, self.case(campaign));
        subject.map_or(0, |subject| campaign.blueprint.ruler().size(&store, subject))
    }

    /// Another failure at the same case, looked for with the effort that a replay gets.
    pub(super) fn retried(&self, campaign: &Campaign, aim: Aim) -> Option<Finding> {
        let mut engine = campaign.engine();
        let values = engine.store_mut().import_all(&self.store, self.case(campaign));
        let found =
            Finding::by_trial(campaign, &mut engine, self.group, &values, aim, Care::Patient)?;
        Some(Finding { original_size: self.original_size, ..found })
    }

    /// A failure at smaller values, if shrinking finds any that fail by themselves.
    pub(super) fn shrunk(&self, campaign: &Campaign, thorough: bool) -> Finding {
        let original_size = self.original_size.or(Some(self.size(campaign)));
        let found = shrink::failure(campaign, self, thorough).unwrap_or_else(|| self.clone());
        Finding { original_size, ..found }
    }

    /// The query that leads back to it. That is given the inputs alone, unless they lead to other
    /// outputs first, of which the property holds.
    pub(super) fn premises_to_replay<'c>(&self, campaign: &'c Campaign) -> &'c Query {
        let (mut engine, group) = (campaign.engine(), self.group(campaign));
        let values = engine.store_mut().import_all(&self.store, self.case(campaign));
        let case = Case::with(&mut engine, &group.recheck, &values, Care::Usual).ok().flatten();
        let trial = case.map(|it| {
            Trial::run(&mut engine, group, &it.values, self.violation.aim(), Care::Usual)
        });
        match trial.is_some_and(|trial| trial.violation.is_some()) {
            true => &group.recheck,
            false => &group.recheck_with_outputs,
        }
    }

    /// The text from which it can be replayed.
    pub(super) fn inputs(&self, campaign: &Campaign) -> Vec<Binding> {
        let (group, given) = (self.group(campaign), &self.premises_to_replay(campaign).given);
        Binding::all(campaign.theory(), group, given, &self.store, self.case(campaign))
    }

    /// The lines that hold, each with its values: the property's premises, and any steps of a detour.
    pub(super) fn lines<'a>(&'a self, campaign: &'a Campaign) -> Vec<Premise<'a>> {
        let (group, Violation { check, values, detour, .. }) =
            (self.group(campaign), &self.violation);
        let lines = |check: usize, skipped: usize, values: &'a [Term]| {
            let check = &group.checks[check];
            let statements = check.property(campaign.theory()).hypotheses[skipped..].iter();
            statements.map(move |statement| Premise { check, statement, values })
        };
        let Some(detour) = detour else { return lines(*check, 0, values).collect() };
        let shared = group.premises.len();
        let steps = detour.steps.iter().enumerate();
        let steps = steps.flat_map(|(at, it)| lines(detour.check, at.min(1) * shared, it));
        steps.chain(lines(*check, shared, values)).collect()
    }

    /// The judgments among those lines, each derived in `engine` and checked by the kernel.
    pub fn premises<'c>(&self, campaign: &'c Campaign, engine: &mut Session<'c>) -> Vec<Derived> {
        let mut found = Vec::new();
        for Premise { statement, values, .. } in self.lines(campaign) {
            if let Some(atom) = statement.conditions.last().and_then(Condition::atom) {
                let values = engine.store_mut().import_all(&self.store, values);
                let judgment = instantiate_atom(engine.store_mut(), atom, &values);
                found.extend(
                    engine.derive(judgment, Care::Patient.budget()).ok().and_then(Outcome::derived),
                );
            }
        }
        found
    }
}

/// A premise of a property, and terms for its variables.
pub(super) struct Premise<'a> {
    pub check: &'a Check,
    pub statement: &'a Statement,
    pub values: &'a [Term],
}

impl Premise<'_> {
    /// Whether the kernel vouches for it, or `None` if the kernel finds a side condition false. A
    /// judgment was checked when it was derived.
    pub fn is_checked(&self, theory: &Theory, store: &Store) -> Option<bool> {
        let is_judgment = |condition: &Condition| condition.atom().is_some();
        if self.statement.conditions.iter().all(is_judgment) {
            return Some(true);
        }
        let has_checked =
            check_conditions(theory, store, self.check.property(theory), None, self.values);
        Some(has_checked.ok()? && !self.statement.denies())
    }
}
