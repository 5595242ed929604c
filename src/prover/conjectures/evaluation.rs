//! The lemmas that a property suggests: itself for redexes and in evaluation contexts, a stronger
//! form that survives induction, and what shows two derivations of one judgment to agree.

use super::{Attempt, Conjecture, Templates, induction};
use crate::logic::JudgmentKind;
use crate::prover::formulas::{
    as_atom, closed, implication, judgment_of, matches, substitute, variables, with_argument,
};
use crate::prover::search::Method;
use crate::rocq::{Formula, Head, Rule, Term, Var};
use crate::term::OpId;

impl<'m> Templates<'m> {
    fn kind(&self, atom: &Term) -> Option<JudgmentKind> {
        Some(self.model.theory.judgment(atom.judgment()?).kind)
    }

    /// Induction on each premise, the last first, and then none.
    pub fn by_any_method(
        &self,
        name: String,
        title: &'static str,
        statement: &Formula,
    ) -> Conjecture {
        let premises = implication(statement).1.iter().enumerate().rev();
        let inductions = premises
            .filter(|(_, premise)| judgment_of(premise).is_some())
            .map(|(index, _)| induction(index));
        let attempt = |method| Attempt { statement: statement.clone(), method, inversion: None };
        Conjecture {
            name,
            title,
            attempts: inductions.chain([Method::default()]).map(attempt).collect(),
            is_guess: false,
        }
    }

    /// The lemmas to try before a property, in order.
    pub fn about_property(&self, name: &str, property: &Formula) -> Vec<Conjecture> {
        let stronger = self.strengthened(property);
        let statement = stronger.as_ref().unwrap_or(property);
        let judgments: Vec<OpId> =
            implication(statement).1.iter().filter_map(judgment_of).collect();
        let mut found = Vec::new();
        for (index, &op) in
            judgments.iter().enumerate().filter(|(index, op)| !judgments[..*index].contains(op))
        {
            if judgments[index + 1..].contains(&op) {
                found.extend(self.determinacy(op));
            }
            for rule in self.contextual_rules(op) {
                found.extend(self.for_redexes(name, statement, rule));
                found.extend(self.in_context(name, statement, rule));
            }
        }
        found.extend(stronger.map(|it| {
            self.by_any_method(format!("{name}_growing"), "the typing of the store only grows", &it)
        }));
        found
    }

    /// Where the conclusion asks for some context, as for a store's typing, asks that it include the given one.
    fn strengthened(&self, property: &Formula) -> Option<Formula> {
        let (vars, premises, Formula::Exists(witnesses, body)) = implication(property) else {
            return None;
        };
        let mut parts =
            if let Formula::And(parts) = &**body { parts.clone() } else { vec![(**body).clone()] };
        let count = parts.len();
        for witness in witnesses {
            let lookups = self
                .roles
                .contexts
                .iter()
                .find(|(position, _)| self.roles.sort(**position) == witness.sort);
            if let Some(((_, lookups), given)) =
                lookups.zip(vars.iter().find(|var| var.sort == witness.sort))
            {
                parts.extend(self.inclusion(
                    lookups,
                    &given.term(),
                    &witness.term(),
                    &[vars, witnesses].concat(),
                ));
            }
        }
        (parts.len() > count).then(|| {
            Formula::all(
                vars.to_vec(),
                premises.to_vec(),
                Formula::exists(witnesses.clone(), Formula::And(parts)),
            )
        })
    }

    /// The rules of a judgment that find their subject in an evaluation context.
    fn contextual_rules(&self, op: OpId) -> Vec<&'m Rule> {
        let is_contextual = |rule: &&Rule| {
            rule.premises.iter().any(|premise| self.kind(premise) == Some(JudgmentKind::Plug))
        };
        let is_declared = self.model.theory.judgment(op).kind == JudgmentKind::Declared;
        self.model.rules_of(op).filter(is_contextual).filter(|_| is_declared).collect()
    }

    /// The premise of a contextual rule that reduces the redex, and has the same form as the conclusion.
    fn redex_premise<'r>(&self, rule: &'r Rule) -> Option<&'r Term> {
        let form = |atom: &Term| Some(&self.model.signature.op(atom.judgment()?).args);
        rule.premises.iter().find(|premise| {
            self.kind(premise) == Some(JudgmentKind::Declared)
                && form(premise) == form(&rule.conclusion)
        })
    }

    fn for_redexes(&self, name: &str, property: &Formula, rule: &Rule) -> Option<Conjecture> {
        let (vars, premises, conclusion) = implication(property);
        let inner = self
            .redex_premise(rule)
            .filter(|inner| inner.head() != rule.conclusion.head())?
            .head()?;
        let replace = |premise: &Formula| match as_atom(premise) {
            Some(atom) if atom.head() == rule.conclusion.head() => {
                Term::new(inner.clone(), atom.args().iter().cloned()).into()
            }
            _ => premise.clone(),
        };
        let statement =
            Formula::all(vars.to_vec(), premises.iter().map(replace).collect(), conclusion.clone());
        Some(self.by_any_method(format!("{name}_of_redex"), "for a redex", &statement))
    }

    /// The property with the rule's premises in place of its conclusion, by induction on the context.
    fn in_context(&self, name: &str, property: &Formula, rule: &Rule) -> Option<Conjecture> {
        let (vars, premises, conclusion) = implication(property);
        let (mut new, mut unfolded, mut learnt) =
            (self.variables(vars), Vec::new(), Vec::<(Var, Term)>::new());
        for (index, premise) in premises.iter().enumerate() {
            let Some(step) = as_atom(premise).filter(|atom| atom.head() == rule.conclusion.head())
            else {
                unfolded.push(premise.clone());
                continue;
            };
            let pairs = || rule.conclusion.args().iter().zip(step.args());
            let values = new.instantiate(
                rule,
                pairs()
                    .filter_map(|(own, given)| Some((own.var()?.clone(), given.clone())))
                    .collect(),
            );
            for (own, given) in pairs().filter(|(own, _)| own.var().is_none()) {
                learnt.push((given.var()?.clone(), own.substitute(&values)));
            }
            for above in rule.premises.iter().map(|above| above.substitute(&values)) {
                // A rule that recurs needs the property of its premise, as an induction would give it.
                let mut renaming = Vec::new();
                unfolded.push(match matches(step, &above, &mut renaming) {
                    true => {
                        let others = [&premises[..index], &premises[index + 1..]].concat();
                        let rest = vars
                            .iter()
                            .filter(|var| !variables(step).contains(var))
                            .cloned()
                            .collect();
                        substitute(&Formula::all(rest, others, conclusion.clone()), &renaming)
                    }
                    false => above.into(),
                });
            }
        }
        let premise = unfolded.iter().position(|premise| {
            as_atom(premise).and_then(|atom| self.kind(atom)) == Some(JudgmentKind::Plug)
        })?;
        let statement = closed(
            unfolded.iter().map(|it| substitute(it, &learnt)).collect(),
            substitute(conclusion, &learnt),
        );
        Some(Conjecture::new(
            format!("{name}_in_context"),
            "in an evaluation context",
            statement,
            induction(premise),
        ))
    }

    /// Values take no step, and the judgments that this one uses are functions.
    fn determinacy(&self, op: OpId) -> Vec<Conjecture> {
        let (model, mut found) = (self.model, Vec::new());
        let mut vars = self.variables(&[]);
        let step = vars.applied(op);
        for used in self.roles.judgments_under(&step.clone().into()).into_iter().rev() {
            let declared = model.theory.judgment(used);
            if declared.kind == JudgmentKind::Subsort {
                let subject =
                    step.args().iter().find(|arg| model.sort_of(arg) == self.roles.sort((used, 0)));
                let Some(value) =
                    subject.map(|subject| Term::new(Head::Judgment(used), [subject.clone()]))
                else {
                    continue;
                };
                let statement = closed(vec![value.into(), step.clone().into()], Formula::FALSE);
                let name = self.name(used, "is_normal");
                let in_contexts = self
                    .contextual_rules(op)
                    .into_iter()
                    .filter_map(|rule| self.in_context(&name, &statement, rule));
                found.extend(
                    in_contexts
                        .chain([self.by_any_method(
                            name.clone(),
                            "values take no step",
                            &statement,
                        )])
                        .map(Conjecture::guess),
                );
            } else if used != op
                && (0..declared.outputs.len()).any(|place| self.roles.is_lookup((used, place)))
            {
                let first = vars.applied(used);
                let outputs: Vec<usize> =
                    (0..declared.outputs.len()).filter(|&place| declared.outputs[place]).collect();
                let second = outputs.iter().fold(first.clone(), |it, &place| {
                    with_argument(&it, place, vars.primed(self.roles.sort((used, place))))
                });
                let equal = outputs.iter().map(|&place| {
                    Term::pair(Head::Equal, &first.args()[place], &second.args()[place]).into()
                });
                let conclusion = Formula::and(equal.collect());
                let statement = closed(vec![first.into(), second.into()], conclusion);
                found.push(
                    Conjecture::new(
                        self.name(used, "unique"),
                        "a lookup has one result",
                        statement,
                        induction(0),
                    )
                    .guess(),
                );
            }
        }
        found
    }
}
