//! Makes plans, and keeps those that are used again.

use super::action::{Head, Plan};
use super::cache::Cache;
use super::clause::Clause;
use super::order::{Item, Planner, Purpose};
use super::procedures::Procedures;
use crate::logic::analysis::modes::{Mask, bit, inputs, variables_in};
use crate::logic::{Condition, RuleId, Variable};

/// What a written use of a rule supplies, so that only the rest is left to search for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Given {
    /// The premises that need no search.
    pub premises: Mask,
    /// Those of them whose terms are known.
    pub known: Mask,
    pub has_outputs: bool,
}

pub(crate) struct Plans {
    procedures: Procedures,
    /// By clause, for each set of known arguments.
    derivations: Vec<Cache<Mask, Plan>>,
    /// By rule.
    completions: Vec<Cache<Given, Plan>>,
    citations: Vec<usize>,
}

fn count_calls<'c>(conditions: impl IntoIterator<Item = &'c Condition>) -> usize {
    conditions.into_iter().filter_map(Condition::atom).count()
}

impl Plans {
    pub(in crate::engine) fn new(procedures: Procedures) -> Self {
        let rules = &procedures.theory().rules;
        Plans {
            derivations: Cache::many(procedures.clause_count()),
            completions: Cache::many(rules.len()),
            citations: rules.iter().map(|it| count_calls(it.inference().premises)).collect(),
            procedures,
        }
    }

    #[inline]
    pub fn procedures(&self) -> &Procedures {
        &self.procedures
    }

    /// How many steps a use of a rule cites.
    #[inline]
    pub fn citations(&self, rule: RuleId) -> usize {
        self.citations[rule]
    }

    /// How to derive a goal by a clause, when these of its arguments are known.
    #[inline]
    pub fn derivation(&self, clause: &Clause, known: Mask) -> &Plan {
        let make = || self.for_clause(clause, known, Purpose::Derive);
        self.derivations[clause.number].get(known, make)
    }

    pub fn for_clause(&self, clause: &Clause, known: Mask, purpose: Purpose) -> Plan {
        let (procedures, source) = (&self.procedures, &clause.source);
        let args = &source.conclusion.args;
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&index| (known & bit(index) == 0, args[index].op().is_none()));
        let (signature, mut seen) =
            (procedures.sorts().signature(), vec![false; source.variables.len()]);
        let head =
            order.iter().map(|&at| (at, Head::new(signature, &args[at], &mut seen))).collect();

        let mut planner = Planner::new(procedures, &source.variables, purpose);
        planner.learn(variables_in(args, known));
        let premises = source.premises.iter().map(|(condition, route)| (condition, *route));
        let mut premises = Item::premises(procedures, source.rule, premises);
        let mut actions = planner.guards(&mut premises);
        actions.extend(planner.order(Item::hints(procedures, &source.before), None));
        actions.extend(planner.order(premises, Some(clause)));
        actions.extend(planner.order(Item::hints(procedures, &source.after), None));
        Plan::new(head, actions, count_calls(source.premises.iter().map(|premise| &premise.0)))
    }

    /// How to solve some conditions together or, with `grown`, to generate the judgment at that
    /// position among them.
    pub(in crate::engine) fn for_query(
        &self,
        variables: &[Variable],
        given: &[usize],
        conditions: &[Condition],
        grown: Option<usize>,
    ) -> Plan {
        let purpose = if grown.is_some() { Purpose::Generate } else { Purpose::Derive };
        let mut planner = Planner::new(&self.procedures, variables, purpose);
        planner.learn(given.iter().copied());
        let mut items =
            Item::premises(&self.procedures, None, conditions.iter().map(|it| (it, None)));
        if let Some(grown) = grown.filter(|&grown| conditions[grown].atom().is_some()) {
            items[grown].grows =
                conditions[grown].variables().filter(|it| !given.contains(it)).collect();
        }
        Plan::new(vec![], planner.order(items, None), count_calls(conditions))
    }

    /// What is left to do of a written use of a rule.
    pub(in crate::engine) fn completion(&self, id: RuleId, given: Given) -> &Plan {
        self.completions[id].get(given, || {
            let theory = self.procedures.theory();
            let rule = &theory.rules[id];
            let mut planner = Planner::new(&self.procedures, &rule.variables, Purpose::Derive);
            let inputs = inputs(&theory.judgment(rule.conclusion.op).outputs);
            planner.learn(variables_in(
                &rule.conclusion.args,
                if given.has_outputs { !0 } else { inputs },
            ));
            let conditions = rule.premises.iter().map(|premise| (&premise.condition, None));
            let mut left = Vec::new();
            for (index, item) in
                Item::premises(&self.procedures, Some(id), conditions).into_iter().enumerate()
            {
                if given.known & bit(index) != 0 {
                    planner.learn(rule.premises[index].condition.variables());
                } else if given.premises & bit(index) == 0 {
                    left.push(item);
                }
            }
            Plan::new(vec![], planner.order(left, None), self.citations[id])
        })
    }
}
