//! Finds what is wrong with a step, mostly by leaving one part out and seeing what the rest need.

use super::FaultKind;
use super::contrast::differs;
use super::judge::apply;
use super::pairing::{Pairing, Written, forms, pairings, with_unknowns};
use crate::engine::Budget;
use crate::engine::{Inconclusive, Misfit, Session, Use};
use crate::term::Term;
use crate::theory::{Builtin, Condition, RuleId};

/// Of more premises than this, only some are tried as the wrong one, and none in another order.
const MOST_SUSPECTS: usize = 32;
/// Every order of this many premises is tried. Of more, each exchange of two.
const MOST_PERMUTED: usize = 4;

pub(super) enum Diagnosis {
    Hole,
    UnknownRule,
    /// The conclusion does not have the rule's form.
    Form,
    /// The conclusion should be this.
    Conclusion(Term),
    /// The written premises with these indices should be these judgments.
    Premises(Vec<(usize, Term)>),
    /// The written premises, by their indices, in the order that the rule has them.
    Order(Vec<usize>),
    /// The premises that are missing, where that can be told.
    Missing(Vec<Term>),
    Surplus,
    Elements,
    /// A premise of this rule fails, with these values.
    Condition(RuleId, usize, Vec<Term>),
    /// The rule needs the name not to be free in the term.
    NotFresh(Term, Term),
    Unexplained,
    Inconclusive(Inconclusive),
}

impl Diagnosis {
    pub fn kind(&self) -> FaultKind {
        match self {
            Diagnosis::Hole => FaultKind::Hole,
            Diagnosis::UnknownRule => FaultKind::UnknownRule,
            Diagnosis::Form | Diagnosis::Conclusion(_) | Diagnosis::Unexplained => {
                FaultKind::Conclusion
            }
            Diagnosis::Premises(_) => FaultKind::Premise,
            Diagnosis::Order(_) => FaultKind::Order,
            Diagnosis::Missing(_) | Diagnosis::Surplus | Diagnosis::Elements => FaultKind::Count,
            Diagnosis::Condition(..) => FaultKind::Condition,
            Diagnosis::NotFresh(..) => FaultKind::NotFresh,
            Diagnosis::Inconclusive(_) => FaultKind::Inconclusive,
        }
    }
}

/// A step that is known to be wrong.
struct Case<'a, 'p> {
    engine: &'a mut Session<'p>,
    budget: Budget,
    rule: RuleId,
    conclusion: Term,
    written: &'a [Written],
}

/// `doubted` has the indices of the premises whose own steps are wrong.
pub(super) fn diagnose(
    engine: &mut Session,
    rule: RuleId,
    conclusion: Term,
    written: &[Written],
    doubted: &[usize],
    budget: Budget,
) -> Diagnosis {
    let mut case = Case { engine, rule, conclusion, written, budget };
    let inputs = case.without_outputs();
    if !crate::engine::concludes(case.engine, rule, inputs) {
        return Diagnosis::Form;
    }
    if let Some(order) = case.order() {
        return Diagnosis::Order(order);
    }
    let pairings = pairings(case.engine.theory(), case.engine.store_mut(), rule, written, 0);
    let is_concluded = crate::engine::concludes(case.engine, rule, conclusion);
    let Some(first) = pairings.first() else {
        return if is_concluded { case.count() } else { Diagnosis::Form };
    };
    let misfit = if is_concluded { case.first_misfit(first) } else { Diagnosis::Form };
    if matches!(misfit, Diagnosis::NotFresh(..)) && doubted.is_empty() {
        return misfit;
    }
    let mut pairings = pairings.iter().take(MOST_SUSPECTS);
    let found = pairings.find_map(|premises| case.one_wrong_part(inputs, premises, doubted));
    found.unwrap_or(misfit)
}

/// Each order in which these many premises may have been meant.
fn orders(count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::from_iter(0..count)];
    for first in 0..count {
        for base in 0..if count <= MOST_PERMUTED { orders.len() } else { 1 } {
            for second in first + 1..count {
                let mut order = orders[base].clone();
                order.swap(first, second);
                orders.push(order);
            }
        }
    }
    orders.split_off(1)
}

impl Case<'_, '_> {
    fn without_outputs(&mut self) -> Term {
        let Some(op) = self.engine.store().op(self.conclusion) else { return self.conclusion };
        let (outputs, args) = (
            &self.engine.theory().judgment(op).outputs,
            self.engine.store().args(self.conclusion).to_vec(),
        );
        with_unknowns(self.engine.store_mut(), op, |at| (!outputs[at]).then_some(args[at]))
    }

    fn order(&mut self) -> Option<Vec<usize>> {
        let count = Some(self.written.len()).filter(|&count| count <= MOST_SUSPECTS)?;
        orders(count).into_iter().find(|order| {
            let written: Vec<_> = order.iter().map(|&at| self.written[at]).collect();
            matches!(
                apply(self.engine, self.rule, self.conclusion, &written, self.budget),
                Ok(Some(_))
            )
        })
    }

    fn fill_in(&mut self, conclusion: Term, premises: &Pairing) -> Option<Vec<Term>> {
        crate::engine::fill_in(
            self.engine,
            Use { rule: self.rule, conclusion, premises, budget: self.budget },
        )
    }

    /// Explains a step whose premises cannot be paired with the rule's.
    fn count(&mut self) -> Diagnosis {
        let (theory, rule) = (self.engine.theory(), self.rule);
        let needed =
            forms(theory, rule).filter(|(_, form)| !form.is_optional && !form.repeats).count();
        for gaps in 1..=needed {
            let pairings = pairings(theory, self.engine.store_mut(), rule, self.written, gaps);
            for premises in pairings.iter().take(MOST_SUSPECTS) {
                if let Some(filled) = self.fill_in(self.conclusion, premises) {
                    let parts = premises.iter().zip(&filled[1..]);
                    let missing =
                        parts.filter(|(given, _)| self.engine.store().has_meta(given.judgment));
                    return Diagnosis::Missing(missing.map(|(_, &needed)| needed).collect());
                }
            }
        }
        if self.written.len() < needed { Diagnosis::Missing(vec![]) } else { Diagnosis::Surplus }
    }

    /// Looks for the part without which the rest agree: a premise that is wrong in itself, or else
    /// the conclusion's outputs, or else a premise, the later ones first.
    fn one_wrong_part(
        &mut self,
        inputs: Term,
        premises: &Pairing,
        doubted: &[usize],
    ) -> Option<Diagnosis> {
        let each_doubted = doubted.iter().take(MOST_SUSPECTS).map(std::slice::from_ref);
        let mut suspects = each_doubted.chain((doubted.len() > 1).then_some(doubted));
        if let Some(found) = suspects.find_map(|suspects| self.needs(premises, suspects)) {
            return Some(found);
        }
        if inputs != self.conclusion
            && let Some(filled) = self.fill_in(inputs, premises)
            && differs(self.engine.store(), filled[0], self.conclusion)
        {
            return Some(Diagnosis::Conclusion(filled[0]));
        }
        (0..premises.len()).rev().take(MOST_SUSPECTS).find_map(|at| self.needs(premises, &[at]))
    }

    /// What the rest of the step needs in place of these premises, if that is something else.
    fn needs(&mut self, premises: &Pairing, suspects: &[usize]) -> Option<Diagnosis> {
        let (theory, mut open) = (self.engine.theory(), premises.clone());
        for &at in suspects {
            let form = theory.written_form(&theory.rules[self.rule].premises[open[at].premise])?;
            open[at].judgment = with_unknowns(self.engine.store_mut(), form.op, |_| None);
        }
        let filled = self.fill_in(self.conclusion, &open)?;
        let mut needs: Vec<_> = suspects.iter().map(|&at| (at, filled[at + 1])).collect();
        needs.retain(|&(at, needed)| differs(self.engine.store(), needed, premises[at].judgment));
        (!needs.is_empty()).then_some(Diagnosis::Premises(needs))
    }

    fn first_misfit(&mut self, premises: &Pairing) -> Diagnosis {
        let written =
            Use { rule: self.rule, conclusion: self.conclusion, premises, budget: self.budget };
        match crate::engine::first_misfit(self.engine, written) {
            None => Diagnosis::Unexplained,
            Some(Misfit::Elements) => Diagnosis::Elements,
            Some(Misfit::Given(at, needed)) => Diagnosis::Premises(vec![(at, needed)]),
            Some(Misfit::Derived(rule, premise, values)) => self
                .clash(rule, premise, &values)
                .unwrap_or(Diagnosis::Condition(rule, premise, values)),
        }
    }

    /// The name that a freshness condition fails on.
    fn clash(&mut self, rule: RuleId, premise: usize, values: &[Term]) -> Option<Diagnosis> {
        let condition = &self.engine.theory().rules[rule].premises[premise].condition;
        let Condition::Builtin(Builtin::Fresh, operands) = condition else { return None };
        let store = self.engine.store_mut();
        let [binder, target] =
            [0, 1].map(|at| crate::logic::instantiate(store, &operands[at], values));
        let name = store.declared(binder).into_iter().find(|&name| store.is_free(name, target))?;
        Some(Diagnosis::NotFresh(name, target))
    }
}
