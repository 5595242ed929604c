//! Splits properties into what is generated and what is checked. Those that generate the same
//! premises form a group, and share their cases.

use crate::engine::{Program, Query};
use crate::generate::{Stage, is_algorithmic};
use crate::logic::analysis::modes::{directions, variables_in};
use crate::logic::instantiate;
use crate::term::{OpId, Store, Term};
use crate::theory::{
    Atom, Condition, JudgmentKind, Pattern, Property, Statement, Theory, Variable,
};

/// A reduct to test in turn: the new values of the group's variables.
pub(super) struct Successor {
    pub assignments: Vec<(usize, Pattern)>,
    /// The conclusion does not show all the group's premises of it.
    pub needs_check: bool,
}

pub(super) struct Alternative {
    pub query: Query,
    pub successor: Option<Successor>,
}

/// What one property asks of a case.
pub(super) struct Check {
    pub property: usize,
    /// The premises that are not generated.
    pub rest: Option<Query>,
    pub alternatives: Vec<Alternative>,
    /// The group's variables that it uses on a detour. None if it needs the main premise's judgment,
    /// which is what a detour avoids.
    pub needs_on_detour: Option<Vec<usize>>,
}

impl Check {
    pub fn property<'t>(&self, theory: &'t Theory) -> &'t Property {
        &theory.properties[self.property]
    }

    /// Whether its conclusion shows the group's premises of a reduct.
    pub fn leads_on(&self) -> bool {
        self.alternatives.iter().any(|it| it.successor.is_some())
    }

    /// The variables that its premises give values to.
    pub fn known(&self) -> &[usize] {
        self.alternatives.first().map_or(&[], |first| &first.query.given)
    }

    /// Values for its premises' variables, with an unknown for each other variable.
    pub fn with_unknowns(&self, theory: &Theory, store: &mut Store, values: &[Term]) -> Vec<Term> {
        let value = |(index, variable): (usize, &Variable)| match self.known().contains(&index) {
            true => values[index],
            false => store.meta(variable.sort, &variable.name),
        };
        self.property(theory).variables.iter().enumerate().map(value).collect()
    }
}

pub(super) struct Group {
    pub variables: Vec<Variable>,
    pub premises: Vec<Statement>,
    pub stages: Vec<Stage>,
    /// The variables that are given or made up. The others follow from them.
    pub inputs: Vec<usize>,
    /// Those of them that the user has given.
    pub fixed: Vec<usize>,
    /// The premises, for given inputs.
    pub recheck: Query,
    /// Likewise, with what they compute given too: a term may have several types.
    pub recheck_with_outputs: Query,
    /// The last premise with an input to make up, and the term that it is about.
    pub main: Option<Condition>,
    pub subject: Option<Pattern>,
    /// The term that stands for a case. It is the subject, unless that is a mere key or name and an
    /// earlier premise makes up something larger.
    pub topic: Option<Pattern>,
    /// See [`is_algorithmic`].
    pub is_algorithmic: bool,
    pub checks: Vec<Check>,
}

fn conditions(statements: &[Statement]) -> Vec<Condition> {
    statements.iter().flat_map(|statement| statement.conditions.clone()).collect()
}

/// The judgments that a property mentions.
pub(super) fn judgments_of(property: &Property) -> impl Iterator<Item = OpId> {
    let statements = property.hypotheses.iter().chain(property.alternatives.iter().flatten());
    statements.flat_map(|it| &it.conditions).flat_map(Condition::judgments)
}

fn asserted_variables(conditions: &[Condition]) -> Vec<usize> {
    let asserted = conditions.iter().filter(|each| !matches!(each, Condition::Not(_)));
    let mut variables: Vec<usize> = asserted.flat_map(Condition::variables).collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// The ways in which a condition can compute: if the variables of one are known, all become so.
fn modes(theory: &Theory, condition: &Condition) -> Vec<Vec<usize>> {
    let directions = directions(condition, |op| &theory.judgment(op).logic).into_iter();
    directions.map(|direction| variables_in(condition.patterns(), direction)).collect()
}

/// The variables of a line that nothing computes from those already known.
fn new_inputs(theory: &Theory, statement: &Statement, known: &[usize]) -> Vec<usize> {
    let (mut known, mut inputs) = (known.to_vec(), Vec::new());
    let is_known = |known: &[usize], mode: &[usize]| mode.iter().all(|it| known.contains(it));
    let mut left: Vec<&Condition> =
        statement.conditions.iter().filter(|it| !matches!(it, Condition::Not(_))).collect();
    while !left.is_empty() {
        let computes =
            |it: &&Condition| modes(theory, it).iter().any(|mode| is_known(&known, mode));
        let is_subsort = |it: &&Condition| {
            it.atom().is_some_and(|atom| theory.judgment(atom.op).kind == JudgmentKind::Subsort)
        };
        let at =
            left.iter().position(computes).or_else(|| left.iter().position(|it| !is_subsort(it)));
        let condition = left.remove(at.unwrap_or(0));
        let ways = modes(theory, condition);
        if !ways.iter().any(|mode| is_known(&known, mode)) {
            let needed = ways.into_iter().next_back().filter(|_| condition.atom().is_none());
            let needed = needed.or_else(|| modes(theory, condition).into_iter().next());
            for variable in needed.unwrap_or_else(|| condition.variables().collect()) {
                if !known.contains(&variable) && !inputs.contains(&variable) {
                    inputs.push(variable);
                }
            }
        }
        known.extend(condition.variables());
    }
    inputs
}

/// How many of a property's premises are generated: up to the last with a new input, and then
/// those that only constrain.
fn generated_count(theory: &Theory, property: &Property) -> usize {
    let (mut known, mut count) = (Vec::new(), 0);
    for (index, statement) in property.hypotheses.iter().enumerate() {
        let own = asserted_variables(&statement.conditions);
        let is_named = |variable: &usize| !property.variables[*variable].is_anonymous();
        let constrains =
            own.iter().filter(|it| is_named(it)).all(|variable| known.contains(variable));
        if !new_inputs(theory, statement, &known).is_empty() || constrains && count == index {
            count = index + 1;
        }
        known.extend(own);
    }
    count
}

impl Group {
    /// Variables with the `fixed` names are not made up.
    pub fn all(program: &Program, properties: &[usize], fixed: &[&str]) -> Vec<Group> {
        let theory = program.theory();
        let mut groups: Vec<Group> = Vec::new();
        for &index in properties {
            let property = &theory.properties[index];
            let premises = &property.hypotheses[..generated_count(theory, property)];
            let shares = |group: &Group| {
                let mut variables = group.variables.iter().zip(&property.variables);
                conditions(&group.premises) == conditions(premises)
                    && theory.properties[group.checks[0].property].subject == property.subject
                    && variables.all(|(a, b)| {
                        (a.sort, &a.name) == (b.sort, &b.name)
                            || a.is_anonymous() && a.sort == b.sort
                    })
            };
            let at = groups.iter().position(shares).unwrap_or_else(|| {
                groups.push(Group::new(program, property, premises, fixed));
                groups.len() - 1
            });
            let check = groups[at].check(program, index);
            groups[at].checks.push(check);
        }
        groups
    }

    fn new(
        program: &Program,
        property: &Property,
        premises: &[Statement],
        fixed: &[&str],
    ) -> Group {
        let (theory, all) = (program.theory(), conditions(premises));
        let count = all.iter().flat_map(Condition::variables).max().map_or(0, |last| last + 1);
        let variables = property.variables[..count].to_vec();
        let fixed: Vec<usize> =
            (0..count).filter(|&it| fixed.contains(&&*variables[it].name)).collect();
        // Each stage: its conditions, which of them is grown, and the inputs that it makes up.
        let mut drafts: Vec<(Vec<Condition>, usize, Vec<usize>)> = Vec::new();
        let (mut known, mut waiting) = (fixed.clone(), Vec::new());
        for statement in premises {
            let (inputs, own) =
                (new_inputs(theory, statement, &known), asserted_variables(&statement.conditions));
            let introduces = |draft: &(Vec<Condition>, usize, Vec<usize>)| {
                draft.2.iter().any(|variable| own.contains(variable))
            };
            let is_filter = waiting.is_empty()
                && own.iter().all(|it| known.contains(it) || variables[*it].is_anonymous());
            let is_last_about_it = |at: usize| {
                let later = drafts[at + 1..].iter().flat_map(|draft| asserted_variables(&draft.0));
                let earlier: Vec<usize> =
                    drafts[..=at].iter().flat_map(|draft| asserted_variables(&draft.0)).collect();
                later
                    .into_iter()
                    .all(|variable| earlier.contains(&variable) || !own.contains(&variable))
            };
            let home = drafts.iter().rposition(introduces).filter(|&at| is_last_about_it(at));
            match home.or(drafts.len().checked_sub(1)).filter(|_| inputs.is_empty() && is_filter) {
                Some(at) => drafts[at].0.extend(statement.conditions.iter().cloned()),
                None => waiting.extend(statement.conditions.iter().cloned()),
            }
            if !inputs.is_empty() {
                let grown = waiting.len() - 1;
                drafts.push((std::mem::take(&mut waiting), grown, inputs));
            }
            known.extend(own);
        }
        if let Some(last) = drafts.last_mut() {
            last.0.append(&mut waiting);
        }
        let main = drafts.last().map(|(conditions, grown, _)| conditions[*grown].clone());
        let subject = drafts
            .last()
            .zip(main.as_ref())
            .and_then(|(draft, main)| subject_of(program, main, &draft.2));
        let is_recursive = |pattern: &Pattern| {
            let sort = pattern.variable().map(|it| variables[it].sort);
            let forms = |sort| theory.constructors(sort).iter().map(|&it| theory.signature.op(it));
            sort.is_none_or(|sort| forms(sort).any(|form| form.args.contains(&sort)))
        };
        let is_in_main = |variable| main.iter().any(|it| it.variables().any(|it| it == variable));
        let subjects = drafts.iter().filter_map(|it| subject_of(program, &it.0[it.1], &it.2));
        let larger = subjects.rev().find(|it| is_recursive(it) && !it.variables().any(is_in_main));
        let named =
            property.subject.filter(|&it| it < count).map(|it| Pattern::Variable(it as u32));
        let topic = named.or(subject.clone().filter(is_recursive)).or(larger).or(subject.clone());
        let (mut stages, mut given) = (Vec::new(), fixed.clone());
        for (index, (conditions, grown, _)) in drafts.iter().enumerate() {
            let generator =
                Query::for_generation(program, &variables, &given, conditions.clone(), *grown);
            let made_up = match index + 1 == drafts.len() {
                true => subject.as_ref().and_then(Pattern::variable).map(|subject| vec![subject]),
                false => Some(generator.sought.clone()),
            };
            let checker = made_up.map(|made_up| {
                Query::new(
                    program,
                    &variables,
                    &[&given[..], &made_up].concat(),
                    conditions.clone(),
                )
            });
            given.extend(generator.sought.iter().copied());
            stages.push(Stage { generator, checker });
        }
        let made_up = drafts.into_iter().flat_map(|draft| draft.2);
        let inputs: Vec<usize> = fixed.iter().copied().chain(made_up).collect();
        let sort = subject.as_ref().and_then(Pattern::variable).map(|it| variables[it].sort);
        let is_algorithmic = match (main.as_ref().and_then(Condition::atom), sort) {
            (Some(atom), Some(sort)) => is_algorithmic(program, atom.op, sort),
            (None, sort) => sort.is_some(),
            _ => false,
        };
        let recheck = Query::new(program, &variables, &inputs, all.clone());
        let outputs = recheck.sought.iter().filter(|&&it| !variables[it].is_anonymous());
        let named: Vec<usize> = inputs.iter().chain(outputs).copied().collect();
        Group {
            recheck_with_outputs: Query::new(program, &variables, &named, all),
            recheck,
            premises: premises.to_vec(),
            checks: vec![],
            variables,
            stages,
            inputs,
            fixed,
            topic,
            main,
            subject,
            is_algorithmic,
        }
    }

    fn check(&self, program: &Program, index: usize) -> Check {
        let property = &program.theory().properties[index];
        let mut known = asserted_variables(&conditions(&self.premises));
        let rest = conditions(&property.hypotheses[self.premises.len()..]);
        let rest =
            (!rest.is_empty()).then(|| Query::new(program, &property.variables, &known, rest));
        let reducts = rest.as_ref().map_or(&[][..], |rest| &rest.sought);
        known.extend(reducts);
        let alternative = |statements: &Vec<Statement>| {
            let query = Query::new(program, &property.variables, &known, conditions(statements));
            Alternative { successor: self.successor(&query.conditions, reducts), query }
        };
        let alternatives: Vec<_> = property.alternatives.iter().map(alternative).collect();
        let searched = alternatives.iter().filter(|it| it.successor.is_none()).map(|it| &it.query);
        let searched = || searched.clone().chain(&rest).flat_map(|query| &query.conditions);
        let main = self.main.as_ref().and_then(Condition::atom).map(|atom| atom.op);
        let needs =
            searched().flat_map(Condition::variables).filter(|&it| it < self.variables.len());
        let avoids_main = searched().flat_map(Condition::judgments).all(|op| Some(op) != main);
        let needs_on_detour = avoids_main.then(|| needs.collect());
        Check { property: index, rest, alternatives, needs_on_detour }
    }

    /// Finds the group's main premise among these conclusions, said of one of the `reducts`.
    fn successor(&self, conclusions: &[Condition], reducts: &[usize]) -> Option<Successor> {
        let (main, subject) = (self.main.as_ref()?.atom()?, self.subject.as_ref()?);
        let shown = || conclusions.iter().filter_map(Condition::atom);
        let mut assignments = shown().find_map(|atom| {
            let mut found = Vec::new();
            let is_reduct = |(variable, value): &(usize, Pattern)| {
                subject.variables().any(|it| it == *variable)
                    && value.variables().any(|it| reducts.contains(&it))
            };
            (main.generalises(atom, &mut found) && found.iter().any(is_reduct)).then_some(found)
        })?;
        // Another premise may say what becomes of its own variables, as a store's typing does.
        for atom in self.recheck.conditions.iter().filter_map(Condition::atom) {
            let extended = |other| {
                let mut found = assignments.clone();
                atom.generalises(other, &mut found).then_some(found)
            };
            assignments = shown().find_map(extended).unwrap_or(assignments);
        }
        let is_changed = |variable: usize| {
            assignments
                .iter()
                .any(|(own, value)| *own == variable && value.variable() != Some(variable))
        };
        let is_shown = |condition: &Condition| {
            let is_instance = |atom: &Atom| {
                let mut found = assignments.clone();
                shown().any(|other| {
                    atom.generalises(other, &mut found) && found.len() == assignments.len()
                })
            };
            !condition.variables().any(is_changed) || condition.atom().is_some_and(is_instance)
        };
        let needs_check = !self.recheck.conditions.iter().all(is_shown);
        assignments.retain(|(variable, value)| value.variable() != Some(*variable));
        Some(Successor { assignments, needs_check })
    }

    /// The term that a case with these values is about.
    pub fn subject_in(&self, store: &mut Store, values: &[Term]) -> Option<Term> {
        self.topic.as_ref().map(|subject| instantiate(store, subject, values))
    }

    pub fn follows_reductions(&self) -> bool {
        self.checks.iter().any(Check::leads_on)
    }
}

/// The argument of a premise that it is about: of those with a new input, one that its rules take
/// apart, and else the last.
fn subject_of(program: &Program, premise: &Condition, inputs: &[usize]) -> Option<Pattern> {
    let patterns = premise.patterns();
    let is_new = |&index: &usize| patterns[index].variables().any(|it| inputs.contains(&it));
    let taken_apart = premise.atom().and_then(|atom| program.subjects(atom.op).find(is_new));
    let index = taken_apart.or_else(|| (0..patterns.len()).rfind(is_new));
    index
        .map(|index| patterns[index].clone())
        .or_else(|| Some(Pattern::Variable(*inputs.last()? as u32)))
}
