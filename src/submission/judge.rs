//! Judges each step of a tree by itself, and has the kernel check those that rest on no fault.

use super::diagnose::{Diagnosis, diagnose};
use super::explain::{add_need, explain};
use super::pairing::{Written, pairings};
use super::tree::{Citation, StepId, Tree};
use super::{Fault, FaultKind, MOST_EXPLAINED};
use crate::engine::Budget;
use crate::engine::{self, Inconclusive, Limit, Session, Use};
use crate::term::Term;
use crate::theory::RuleId;
use hashbrown::HashTable;
use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

const UNPROVED: engine::StepId = engine::StepId::ASSUMED;

/// The step that a rule makes of these judgments, if they are a correct use of it.
pub(super) fn apply(
    engine: &mut Session,
    rule: RuleId,
    conclusion: Term,
    written: &[Written],
    budget: Budget,
) -> Result<Option<engine::StepId>, Limit> {
    let mut outcome = Ok(None);
    for premises in pairings(engine.theory(), engine.store_mut(), rule, written, 0) {
        match engine::apply(engine, Use { rule, conclusion, premises: &premises, budget }) {
            Ok(None) => {}
            Ok(step) => return Ok(step),
            Err(limit) => outcome = Err(limit),
        }
    }
    outcome
}

pub(super) struct Judge<'a, 'p> {
    engine: &'a mut Session<'p>,
    tree: &'a Tree,
    /// For the next step.
    budget: Budget,
    /// For each step so far, its derivation if the kernel has checked one.
    pub proofs: Vec<engine::StepId>,
    /// One of each set of equal subtrees that have a proof.
    proved: HashTable<StepId>,
    /// In the order of their steps.
    pub faults: Vec<Fault>,
}

/// All that a step's proof depends on.
fn key<'a>(
    tree: &'a Tree,
    proofs: &'a [engine::StepId],
    id: StepId,
) -> impl Iterator<Item = usize> + 'a {
    let step = tree.step(id);
    let premises = tree.premises(id).iter().map(|&premise| proofs[premise as usize].index());
    [step.judgment.index(), step.rule().unwrap_or(usize::MAX)].into_iter().chain(premises)
}

fn hash(key: impl Iterator<Item = usize>) -> u64 {
    let mut hasher = FxHasher::default();
    key.for_each(|word| word.hash(&mut hasher));
    hasher.finish()
}

impl<'a, 'p> Judge<'a, 'p> {
    pub fn run(engine: &'a mut Session<'p>, tree: &'a Tree) -> Self {
        let proofs = Vec::with_capacity(tree.steps.len());
        let mut judge = Judge {
            engine,
            tree,
            budget: Budget::GOAL,
            proofs,
            proved: HashTable::new(),
            faults: vec![],
        };
        for id in 0..tree.steps.len() as StepId {
            let proof = judge.proof(id);
            judge.proofs.push(proof);
        }
        judge
    }

    fn written(&self, id: StepId) -> SmallVec<[Written; 4]> {
        let written = |&id: &StepId| (self.tree.step(id).judgment, self.proofs[id as usize]);
        self.tree.premises(id).iter().map(written).collect()
    }

    fn proof(&mut self, id: StepId) -> engine::StepId {
        let (tree, step) = (self.tree, self.tree.step(id));
        let own_hash = hash(key(tree, &self.proofs, id));
        let is_same =
            |&other: &StepId| key(tree, &self.proofs, other).eq(key(tree, &self.proofs, id));
        if let Some(&same) = self.proved.find(own_hash, is_same) {
            return self.proofs[same as usize];
        }
        let written = self.written(id);
        let applied = step.rule().map_or(Ok(None), |rule| {
            apply(self.engine, rule, step.judgment, &written, self.budget)
        });
        let cause = match applied {
            Ok(None) => {
                self.reject(id, &written);
                return UNPROVED;
            }
            Ok(Some(_)) if written.iter().any(|premise| premise.1 == UNPROVED) => return UNPROVED,
            Ok(Some(proof)) => match self.engine.certify(proof, step.judgment) {
                Ok(derived) => {
                    self.proved
                        .insert_unique(own_hash, id, |&id| hash(key(tree, &self.proofs, id)));
                    return derived.step();
                }
                Err(refusal) => Inconclusive::Refused(refusal),
            },
            Err(limit) => Inconclusive::Limit(limit),
        };
        self.budget = self.slight_budget();
        self.record(id, Diagnosis::Inconclusive(cause));
        UNPROVED
    }

    /// The fuel of a search that only serves a message, or that follows an inconclusive one. It
    /// dwindles, so that many faults take little longer than a few.
    fn slight_budget(&self) -> Budget {
        Budget((500_000 / (10 + self.faults.len() as u64)).max(400))
    }

    fn record(&mut self, step: StepId, diagnosis: Diagnosis) {
        let (written, budget) = (self.written(step), self.slight_budget());
        let explanation = (self.faults.len() < MOST_EXPLAINED)
            .then(|| Box::new(explain(self.engine, self.tree, step, &written, &diagnosis, budget)));
        self.faults.push(Fault { step, kind: diagnosis.kind(), explanation });
    }

    fn fault_at(&self, step: StepId) -> Option<usize> {
        self.faults.binary_search_by_key(&step, |fault| fault.step).ok()
    }

    fn reject(&mut self, id: StepId, written: &[Written]) {
        let (step, premises) = (self.tree.step(id), self.tree.premises(id));
        let budget = self.slight_budget();
        let is_wrong = |&at: &usize| {
            self.fault_at(premises[at]).is_some_and(|it| self.faults[it].kind.doubts_the_judgment())
        };
        let doubted: Vec<usize> = (0..premises.len()).filter(is_wrong).collect();
        let diagnosis = match (step.rule(), step.citation) {
            (Some(_), _) if self.faults.len() >= MOST_EXPLAINED && doubted.is_empty() => {
                Diagnosis::Unexplained
            }
            (Some(rule), _) => {
                diagnose(self.engine, rule, step.judgment, written, &doubted, budget)
            }
            (None, Citation::Hole) => Diagnosis::Hole,
            (None, _) => Diagnosis::UnknownRule,
        };
        if !self.passes_the_blame(id, &diagnosis, &doubted) {
            self.record(id, diagnosis);
        }
    }

    /// A slip in a premise's judgment breaks two steps, and is reported once: at the premise, if
    /// what this step needs there would mend that too.
    fn passes_the_blame(&mut self, id: StepId, diagnosis: &Diagnosis, doubted: &[usize]) -> bool {
        let Diagnosis::Premises(needs) = diagnosis else { return false };
        let premises = self.tree.premises(id);
        let would_mend = |&(at, needed): &(usize, Term)| {
            let (rule, written) = (self.tree.step(premises[at]).rule(), self.written(premises[at]));
            doubted.contains(&at)
                && rule.is_some_and(|rule| {
                    let pairings =
                        pairings(self.engine.theory(), self.engine.store_mut(), rule, &written, 0);
                    let budget = self.slight_budget();
                    let mut uses = pairings.iter().map(|premises| Use {
                        rule,
                        conclusion: needed,
                        premises,
                        budget,
                    });
                    uses.any(|mended| crate::engine::fill_in(self.engine, mended).is_some())
                })
        };
        if !needs.iter().all(would_mend) {
            return false;
        }
        for &(at, needed) in needs {
            let written = self.tree.step(premises[at]).judgment;
            if let Some(error) =
                self.fault_at(premises[at]).and_then(|it| self.faults[it].explanation.as_mut())
            {
                add_need(error, self.engine, self.tree, id, needed, written);
            }
        }
        true
    }
}

impl FaultKind {
    /// Whether the step's judgment may be what is wrong with it.
    fn doubts_the_judgment(self) -> bool {
        matches!(
            self,
            FaultKind::Conclusion | FaultKind::Premise | FaultKind::Condition | FaultKind::NotFresh
        )
    }
}
