//! Inversion for judgments with subsumption or transitivity, which needs induction.

use super::{Attempt, Conjecture, Templates};
use crate::logic::RuleId;
use crate::prover::formulas::{matches, variables, with_argument};
use crate::prover::inversion::{Case, Cases, Inversion, avoided, general};
use crate::prover::search::Method;
use crate::rocq::{Formula, Rule, Term};
use crate::term::OpId;

fn attempt(judgment: Term, cases: Cases) -> Attempt {
    let inversion = Inversion { name: "".into(), judgment, cases };
    let fixed = inversion.variables().into_iter().filter(|var| *var == avoided()).collect();
    Attempt {
        statement: inversion.statement(),
        method: Method { induction: Some(0), fixed },
        inversion: Some(inversion),
    }
}

/// The arguments in which a premise differs from the conclusion.
fn differences(rule: &Rule, premise: &Term) -> Vec<usize> {
    (0..premise.args().len())
        .filter(|&place| premise.args()[place] != rule.conclusion.args()[place])
        .collect()
}

impl<'m> Templates<'m> {
    pub(super) fn inversions(&self, op: OpId) -> Vec<Conjecture> {
        let [rule] = self.roles.structural_rules(op).collect::<Vec<_>>()[..] else { return vec![] };
        let (own, others): (Vec<&Term>, Vec<&Term>) =
            rule.premises.iter().partition(|premise| premise.judgment() == Some(op));
        let changes: Vec<Vec<usize>> =
            own.iter().map(|premise| differences(rule, premise)).collect();
        match (&changes.concat()[..], own.len()) {
            (&[place], 1) => self.generation(rule, own[0], place, &others),
            (&[one, other], 2) => {
                self.through_transitivity(op, rule, [one.min(other), one.max(other)])
            }
            _ => vec![],
        }
    }

    fn rules_but(&self, op: OpId, excluded: &Rule) -> Vec<(RuleId, &'m Rule)> {
        let rules =
            self.model.theory.judgment(op).rules.iter().map(|id| (*id, &self.model.rules[id]));
        rules.filter(|(_, rule)| rule.name != excluded.name).collect()
    }

    fn conjecture(&self, op: OpId, constructor: OpId, attempts: Vec<Attempt>) -> Conjecture {
        let name = self.name(op, &format!("invert_{}", self.model.op_names[&constructor]));
        Conjecture { name, title: "inversion", attempts, is_guess: false }
    }

    /// A term has a type by the rule for its constructor, and then one use of subsumption.
    fn generation(
        &self,
        subsumption: &Rule,
        premise: &Term,
        place: usize,
        conditions: &[&Term],
    ) -> Vec<Conjecture> {
        let (model, Some(op)) = (self.model, premise.judgment()) else { return vec![] };
        let Some(&subject) = self.roles.keys(op).iter().find(|&&key| key != place) else {
            return vec![];
        };
        let for_constructor = |&constructor: &OpId| {
            let judgment = general(model, (op, Some((subject, constructor))), true);
            let mut vars = self.variables(&variables(&judgment));
            let least = vars.of(self.roles.sort((op, place)));
            let (inner, mut values) = (with_argument(&judgment, place, least.clone()), Vec::new());
            let _ = matches(&subsumption.conclusion, &judgment, &mut values)
                && matches(premise, &inner, &mut values);
            let case = |(id, rule): (RuleId, &Rule)| {
                let mut case = Case::new(model, rule, &inner, &vars.taken)?;
                case.parts.extend(
                    conditions.iter().map(|condition| condition.substitute(&values).into()),
                );
                Some((Some(id), case.formula(&variables(&least))))
            };
            let cases = self.rules_but(op, subsumption).into_iter().filter_map(case).collect();
            self.conjecture(op, constructor, vec![attempt(judgment, cases)])
        };
        model
            .theory
            .constructors(self.roles.sort((op, subject)))
            .iter()
            .map(for_constructor)
            .collect()
    }

    /// What lies below a type with a given constructor does so by a rule other than transitivity.
    fn through_transitivity(
        &self,
        op: OpId,
        transitivity: &Rule,
        [lower, upper]: [usize; 2],
    ) -> Vec<Conjecture> {
        let model = self.model;
        let is_reflexivity =
            |rule: &Rule| rule.conclusion.args()[lower] == rule.conclusion.args()[upper];
        let mut found = Vec::new();
        for &constructor in model.theory.constructors(self.roles.sort((op, upper))) {
            let open = general(model, (op, Some((upper, constructor))), true);
            // A context may put a variable below anything, and the empty one cannot.
            let empty = |judgment: Term, place: usize| {
                with_argument(
                    &judgment,
                    place,
                    model.inhabitants()[self.roles.sort((op, place)).index()].clone(),
                )
            };
            let judgment = self.roles.contexts_of(op).into_iter().fold(open, empty);
            let cases = |with_reflexivity: bool| {
                let rules = self
                    .rules_but(op, transitivity)
                    .into_iter()
                    .filter(|(_, rule)| with_reflexivity || !is_reflexivity(rule));
                let cases = rules.filter_map(|(id, rule)| {
                    Some((Some(id), Case::new(model, rule, &judgment, &[])?.formula(&[])))
                });
                cases.collect::<Vec<_>>()
            };
            if cases(true).iter().all(|case| case.1 != Formula::And(vec![])) {
                found.push(self.conjecture(
                    op,
                    constructor,
                    [false, true].map(|it| attempt(judgment.clone(), cases(it))).into(),
                ));
            }
        }
        found
    }
}
