//! Reading and writing a store, for a judgment that checks it entry by entry against a typing.

use super::{Conjecture, Templates, fresh, induction};
use crate::prover::formulas::{closed, constructor, matches, variables, with_argument};
use crate::rocq::{Formula, Rule, Term, Var};
use crate::term::OpId;

/// The rule that checks one entry of a store against one of its typing.
struct Agreement<'r> {
    rule: &'r Rule,
    /// The premise about the rest of both lists.
    rest: &'r Term,
    store: usize,
    typing: usize,
}

impl Agreement<'_> {
    fn entry(&self, place: usize) -> &Term {
        &self.rule.conclusion.args()[place]
    }

    /// What the rule asks of an entry.
    fn conditions(&self, values: &[(Var, Term)]) -> Vec<Formula> {
        let others = self.rule.premises.iter().filter(|premise| *premise != self.rest);
        others.map(|premise| premise.substitute(values).into()).collect()
    }
}

impl<'m> Templates<'m> {
    fn agreement(&self, op: OpId) -> Option<Agreement<'m>> {
        let lists: Vec<usize> = self
            .roles
            .keys(op)
            .iter()
            .copied()
            .filter(|&place| self.roles.is_lookup((op, place)))
            .collect();
        let is_typing = |&place: &usize| {
            self.roles
                .contexts
                .keys()
                .any(|&context| self.roles.sort(context) == self.roles.sort((op, place)))
        };
        let (typings, stores): (Vec<usize>, Vec<usize>) = lists.into_iter().partition(is_typing);
        let (&[typing], &[store]) = (&typings[..], &stores[..]) else { return None };
        self.model.rules_of(op).find_map(|rule| {
            let rest = rule.premises.iter().find(|premise| premise.judgment() == Some(op))?;
            Some(Agreement { rule, rest, store, typing })
        })
    }

    /// The judgments other than `op` that look in a list like `entry`, each by the rule that finds
    /// the newest entry, said of that entry.
    fn accesses(&self, op: OpId, entry: &Term, taken: &[Var]) -> Vec<(Term, usize)> {
        let mut found = Vec::new();
        for other in self.model.judgments().filter(|&other| other != op) {
            let outputs = &self.model.theory.judgment(other).outputs;
            for rule in self.model.rules_of(other).filter(|rule| rule.premises.is_empty()) {
                let is_list =
                    |&place: &usize| !outputs[place] && self.roles.is_lookup((other, place));
                let mut values = Vec::new();
                if let Some(place) = (0..outputs.len())
                    .find(is_list)
                    .filter(|&place| matches(&rule.conclusion.args()[place], entry, &mut values))
                {
                    found.push((
                        rule.conclusion
                            .substitute(&self.variables(taken).instantiate(rule, values)),
                        place,
                    ));
                }
            }
        }
        found
    }

    pub(super) fn stores(&self, op: OpId) -> Vec<Conjecture> {
        let (model, Some(agreement)) = (self.model, self.agreement(op)) else { return vec![] };
        let (agrees, cell) = (agreement.rest, agreement.entry(agreement.store));
        let [store, typing] =
            [agreement.store, agreement.typing].map(|place| &agrees.args()[place]);
        let mut found = Vec::new();
        for name in cell.args().iter().filter(|field| model.is_name(model.sort_of(field))) {
            let statement =
                closed(vec![agrees.clone().into(), fresh(name, store)], fresh(name, typing));
            found.push(Conjecture::new(
                self.name(op, "fresh"),
                "a new location",
                statement,
                induction(0),
            ));
        }
        for (lookup, place) in
            self.accesses(op, agreement.entry(agreement.typing), &agreement.rule.vars)
        {
            let known: Vec<Formula> =
                vec![agrees.clone().into(), with_argument(&lookup, place, typing.clone()).into()];
            for (access, place) in self.accesses(op, cell, &agreement.rule.vars) {
                let Some(accessor) = access.judgment() else { continue };
                let outputs = &model.theory.judgment(accessor).outputs;
                let mut general = with_argument(&access, place, store.clone());
                let written = (0..outputs.len()).find(|&it| {
                    outputs[it] && constructor(&access.args()[it]) == constructor(cell)
                });
                let (needs, shows) = match written {
                    Some(output) => {
                        let (mut values, after) = (
                            Vec::new(),
                            self.variables(
                                &[&agreement.rule.vars[..], &variables(&access)].concat(),
                            )
                            .primed(model.sort_of(store)),
                        );
                        matches(cell, &access.args()[output], &mut values);
                        general = with_argument(&general, output, after.clone());
                        (
                            agreement.conditions(&values),
                            with_argument(agrees, agreement.store, after).into(),
                        )
                    }
                    None => (vec![], Formula::and(agreement.conditions(&[]))),
                };
                let results = general
                    .args()
                    .iter()
                    .zip(outputs)
                    .filter(|pair| *pair.1)
                    .flat_map(|pair| variables(pair.0));
                let possible = closed(
                    known.clone(),
                    Formula::exists(results.collect(), general.clone().into()),
                );
                found.push(Conjecture::new(
                    self.name(accessor, "possible"),
                    "a typed location is in the store",
                    possible,
                    induction(0),
                ));
                let safe = closed([known.clone(), vec![general.into()], needs].concat(), shows);
                found.push(Conjecture::new(
                    self.name(accessor, "safe"),
                    "the store keeps to its typing",
                    safe,
                    induction(0),
                ));
            }
        }
        found
    }
}
