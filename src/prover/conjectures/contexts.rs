//! Weakening and substitution.
//!
//! Both are first stated for any two contexts, with the premise that what the rules look up in one
//! holds in the other. That needs no operation on contexts, and survives going under a binder.

use super::{Conjecture, Templates, fresh, induction};
use crate::prover::formulas::{closed, matches, variables, with_argument};
use crate::prover::roles::Position;
use crate::prover::search::Method;
use crate::rocq::{Formula, Head, Rule, Term, Var};
use crate::term::OpId;

/// An implication for all values of its variables but these.
fn for_all_but(free: &[Var], premises: Vec<Formula>, conclusion: Formula) -> Formula {
    let mut vars =
        Formula::All(vec![], premises.clone(), conclusion.clone().into()).free_variables();
    vars.retain(|var| !free.contains(var));
    Formula::all(vars, premises, conclusion)
}

impl Templates<'_> {
    /// A name that is fresh for a list is fresh for what is found in it.
    pub(super) fn freshness(&self, op: OpId) -> Vec<Conjecture> {
        let (model, mut found) = (self.model, Vec::new());
        let lookups: indexmap::IndexSet<&Position> =
            self.roles.contexts.values().flatten().filter(|it| it.0 == op).collect();
        for &&(_, place) in &lookups {
            for names in model.theory.user_sorts().filter(|&sort| model.is_name(sort)) {
                let mut vars = self.variables(&[]);
                let (lookup, name) = (vars.applied(op), vars.primed(names));
                let list = &lookup.args()[place];
                let holds = |arg: &&Term| model.holds_names(model.sort_of(arg), names);
                let parts: Vec<Formula> = lookup
                    .args()
                    .iter()
                    .filter(holds)
                    .filter(|arg| *arg != list)
                    .map(|arg| fresh(&name, arg))
                    .collect();
                if holds(&list) && !parts.is_empty() {
                    let statement = closed(
                        vec![lookup.clone().into(), fresh(&name, list)],
                        Formula::and(parts),
                    );
                    let method = Method { induction: Some(0), fixed: variables(&name) };
                    found.push(Conjecture::new(
                        self.name(op, &format!("fresh_{}", model.stem(names))),
                        "freshness",
                        statement,
                        method,
                    ));
                }
            }
        }
        found
    }

    /// Whatever these lookups find in one context, they find in the other.
    pub(super) fn inclusion(
        &self,
        lookups: &[Position],
        smaller: &Term,
        larger: &Term,
        free: &[Var],
    ) -> Vec<Formula> {
        let one = |&(op, place): &Position| {
            let lookup = self.variables(free).applied(op);
            let [before, after] =
                [smaller, larger].map(|context| with_argument(&lookup, place, context.clone()));
            for_all_but(free, vec![before.into()], after.into())
        };
        lookups.iter().map(one).collect()
    }

    pub(super) fn weakening(&self, op: OpId) -> Vec<Conjecture> {
        let (model, mut found) = (self.model, Vec::new());
        for place in self.roles.contexts_of(op) {
            let (mut vars, sort) = (self.variables(&[]), self.roles.sort((op, place)));
            let (judgment, larger) = (vars.applied(op), vars.primed(sort));
            let context = &judgment.args()[place];
            let mut premises = vec![judgment.clone().into()];
            premises.extend(self.inclusion(
                &self.roles.contexts[&(op, place)],
                context,
                &larger,
                &vars.taken,
            ));
            let statement = closed(premises, with_argument(&judgment, place, larger).into());
            found.push(Conjecture::new(
                self.name(op, &format!("include_{}", model.stem(sort))),
                "inclusion of contexts",
                statement,
                induction(0),
            ));
            for &entry in model.theory.constructors(sort) {
                let entry_term = vars.applied(entry);
                let Some(tail) =
                    entry_term.args().iter().position(|field| model.sort_of(field) == sort)
                else {
                    continue;
                };
                let names =
                    entry_term.args().iter().filter(|field| model.is_name(model.sort_of(field)));
                let premises = [judgment.clone().into()]
                    .into_iter()
                    .chain(names.map(|name| fresh(name, context)))
                    .collect();
                let statement = closed(
                    premises,
                    with_argument(
                        &judgment,
                        place,
                        with_argument(&entry_term, tail, context.clone()),
                    )
                    .into(),
                );
                let name = self.name(op, &format!("weaken_{}", model.op_names[&entry]));
                found.push(Conjecture::new(name, "weakening", statement, Method::default()));
            }
        }
        found
    }

    pub(super) fn substitution(&self, op: OpId) -> Vec<Conjecture> {
        let (model, places) = (self.model, self.roles.contexts_of(op));
        let mut rules: Vec<&Rule> =
            places.iter().flat_map(|&place| self.roles.variable_rules((op, place))).collect();
        rules.dedup_by_key(|rule| &rule.name);
        let sorts: Vec<_> = places.iter().map(|&place| self.roles.sort((op, place))).collect();
        let is_covered = |rule: &&Rule| {
            let mut own = rule.conclusion.judgment().into_iter().flat_map(|op| {
                self.roles.contexts_of(op).into_iter().map(move |place| (op, place))
            });
            own.all(|position| sorts.contains(&self.roles.sort(position)))
        };
        if rules.is_empty() || !rules.iter().all(is_covered) {
            return vec![];
        }
        // With no substitution, the lemma changes what the context says of a name, as narrowing does.
        let mut found = Vec::new();
        if rules.iter().any(|rule| {
            rule.conclusion.judgment().is_some_and(|op| {
                self.roles
                    .structural_rules(op)
                    .any(|it| it.premises.iter().all(|premise| premise.judgment() == Some(op)))
            })
        }) {
            found.push(self.morphism(op, &rules, None).guess());
        }
        let others = || model.signature.op(op).args.iter().filter(|sort| !sorts.contains(sort));
        for &variable in model
            .variable_ops
            .iter()
            .filter(|&&variable| others().any(|&sort| model.holds_variable(sort, variable)))
        {
            found.push(self.morphism(op, &rules, Some(variable)));
            found.extend(
                rules.iter().filter_map(|rule| self.single_substitution(op, rule, variable)),
            );
        }
        found
    }

    /// A judgment with the substitution `[name, value]` applied to all but its contexts.
    fn substituted(&self, judgment: &Term, variable: OpId, pair: &[Term; 2]) -> Term {
        let contexts = judgment.judgment().map(|op| self.roles.contexts_of(op)).unwrap_or_default();
        let places = (0..judgment.args().len()).filter(|place| !contexts.contains(place));
        let changed = places.filter(|&place| {
            self.model.holds_variable(self.model.sort_of(&judgment.args()[place]), variable)
        });
        changed.fold(judgment.clone(), |result, place| {
            with_argument(
                &result,
                place,
                Term::new(
                    Head::Sub(variable),
                    pair.iter().chain([&judgment.args()[place]]).cloned(),
                ),
            )
        })
    }

    /// If the substitution takes each use of a variable rule to a derivable judgment, it takes every judgment to one.
    fn morphism(&self, op: OpId, rules: &[&Rule], variable: Option<OpId>) -> Conjecture {
        let (model, mut vars) = (self.model, self.variables(&[]));
        let judgment = vars.applied(op);
        let sources = self.roles.contexts_of(op).into_iter().map(|place| &judgment.args()[place]);
        let contexts: Vec<(&Term, Term)> =
            sources.map(|source| (source, vars.primed(model.sort_of(source)))).collect();
        let pair = variable.map(|it| {
            (
                it,
                [vars.of(model.signature.op(it).args[0]), vars.primed(model.signature.op(it).sort)],
            )
        });
        let image = |judgment: &Term| {
            let moved = judgment.replace(&|part| {
                contexts.iter().find(|pair| pair.0 == part).map(|pair| pair.1.clone())
            });
            pair.as_ref()
                .map_or(moved.clone(), |(variable, pair)| self.substituted(&moved, *variable, pair))
        };
        let mut premises = vec![judgment.clone().into()];
        for rule in rules {
            let places =
                rule.conclusion.judgment().map(|op| self.roles.contexts_of(op)).unwrap_or_default();
            let own = places.into_iter().filter_map(|place| rule.conclusion.args()[place].var());
            let source = |var: &Var| {
                Some((
                    var.clone(),
                    contexts.iter().find(|pair| model.sort_of(pair.0) == var.sort)?.0.clone(),
                ))
            };
            let values =
                self.variables(&vars.taken).instantiate(rule, own.filter_map(source).collect());
            let above =
                rule.premises.iter().map(|premise| premise.substitute(&values).into()).collect();
            premises.push(for_all_but(
                &vars.taken,
                above,
                image(&rule.conclusion.substitute(&values)).into(),
            ));
        }
        let statement = closed(premises, image(&judgment).into());
        let (suffix, title) = match &pair {
            Some((_, [name, _])) => (
                format!("map_{}", model.stem(model.sort_of(name))),
                "substitution, between any contexts",
            ),
            None => ("map".into(), "change of context"),
        };
        let fixed = pair.iter().flat_map(|(_, pair)| pair.iter().flat_map(variables)).collect();
        Conjecture::new(
            self.name(op, &suffix),
            title,
            statement,
            Method { induction: Some(0), fixed },
        )
    }

    /// The usual lemma: a term for the newest entry of the context, which `rule` would look up.
    fn single_substitution(&self, op: OpId, rule: &Rule, variable: OpId) -> Option<Conjecture> {
        let model = self.model;
        let [lookup] = &rule.premises[..] else { return None };
        let newest = model.rules_of(lookup.judgment()?).find(|it| it.premises.is_empty())?;
        let mut vars = self.variables(&[]);
        let mut values = Vec::new();
        matches(
            lookup,
            &newest.conclusion.substitute(&vars.instantiate(newest, vec![])),
            &mut values,
        )
        .then_some(())?;
        let used = rule.conclusion.substitute(&vars.instantiate(rule, values));
        let occurrence =
            used.args().iter().find(|arg| arg.head() == Some(&Head::Constructor(variable)))?;
        let (name, value) = (occurrence.args()[0].clone(), vars.primed(model.sort_of(occurrence)));
        let extended =
            used.args().iter().find(|arg| *arg != occurrence && arg.args().contains(&name))?;
        let context =
            extended.args().iter().find(|field| model.sort_of(field) == model.sort_of(extended))?;
        let shorten =
            |judgment: &Term| judgment.replace(&|part| (part == extended).then(|| context.clone()));
        let mut judgment = vars.applied(op);
        for place in self.roles.contexts_of(op) {
            let shared =
                used.args().iter().find(|arg| model.sort_of(arg) == self.roles.sort((op, place)));
            judgment = with_argument(&judgment, place, shared?.clone());
        }
        let mut premises = vec![
            shorten(&used.replace(&|part| (part == occurrence).then(|| value.clone()))).into(),
            judgment.clone().into(),
        ];
        let holders = extended
            .args()
            .iter()
            .filter(|field| model.holds_variable(model.sort_of(field), variable));
        premises.extend(holders.map(|field| fresh(&name, field)));
        let wanted = self.name(op, &format!("sub_{}", model.stem(model.sort_of(&name))));
        let statement = closed(
            premises,
            self.substituted(&shorten(&judgment), variable, &[name, value]).into(),
        );
        Some(Conjecture::new(wanted, "substitution", statement, Method::default()))
    }
}
