//! Looks for a proof that needs no case analysis, as Prolog would: from facts, by rules and lemmas.
//!
//! Terms are compared in normal form. The proof is written afterwards, by `emit.rs`.

use super::formulas::{as_atom, clash, constructor, implication, map_atoms, substitute};
use super::script::Proof;
use super::sequent::Sequent;
use crate::logic::JudgmentKind;
use crate::rocq::{Formula, Head, Term, Var};
use crate::term::SortId;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many goals one attempt may try.
const MOST_GOALS: usize = 4000;
/// Rules that take a term apart are not counted in the depth. This ends those that also build one.
const TALLEST: usize = 30;

/// An implication, by its name in Rocq.
#[derive(Clone)]
pub(super) struct Clause {
    pub name: Rc<str>,
    pub formula: Formula,
}

#[derive(Clone)]
pub(super) enum Why {
    /// Not yet known; or an equation or a condition of freshness, whose proof needs no search.
    Direct,
    Fact(usize),
    Clause {
        name: Rc<str>,
        args: Vec<Term>,
        conclusion: Formula,
        premises: Vec<usize>,
    },
    /// An implication, with a proof of its own.
    Asserted(Rc<Proof>),
    And(Vec<usize>),
    /// Which alternative holds, and of how many.
    Or(usize, usize, usize),
    Exists(Vec<Term>, usize),
}

#[derive(Clone)]
pub(super) struct Goal {
    pub node: usize,
    /// How many more lemmas and hypotheses may be used, one above another.
    pub depth: usize,
    pub height: usize,
    /// The clause that it is the first premise of. To use that again would gain nothing.
    pub barred: Option<Rc<str>>,
    pub needs_fact: bool,
}

impl Goal {
    pub fn new(node: usize, depth: usize) -> Goal {
        Goal { node, depth, height: 0, barred: None, needs_fact: false }
    }
}

/// Called with each solution. It returns true to accept one.
type Accept<'a, 's> = &'a mut dyn FnMut(&mut Solver<'s>) -> bool;

pub(super) struct Solver<'s> {
    pub sequent: &'s Sequent<'s>,
    pub nodes: Vec<(Formula, Why)>,
    values: Vec<Option<Term>>,
    trail: Vec<u32>,
    /// Goals with no unknown, and the greatest depth at which each has failed.
    failed: FxHashMap<Term, usize>,
    asserted: FxHashMap<Formula, Option<Rc<Proof>>>,
    goals_left: usize,
    /// A deeper search might find more.
    pub was_cut: bool,
}

pub(super) fn has_unknown(term: &Term) -> bool {
    matches!(term, Term::Unknown(..)) || term.args().iter().any(has_unknown)
}

/// A substitution whose result is not known yet.
fn is_pending(term: &Term) -> bool {
    matches!(term.head(), Some(Head::Sub(_))) && has_unknown(term)
}

impl<'s> Solver<'s> {
    pub fn new(sequent: &'s Sequent<'s>) -> Self {
        let (nodes, values, trail, failed, asserted) = Default::default();
        Solver {
            sequent,
            nodes,
            values,
            trail,
            failed,
            asserted,
            goals_left: MOST_GOALS,
            was_cut: false,
        }
    }

    pub fn node(&mut self, formula: Formula) -> usize {
        self.nodes.push((formula, Why::Direct));
        self.nodes.len() - 1
    }

    fn unknown(&mut self, sort: SortId) -> Term {
        self.values.push(None);
        Term::Unknown(self.values.len() as u32 - 1, sort)
    }

    pub fn unknowns(&mut self, vars: &[Var]) -> Vec<(Var, Term)> {
        vars.iter().map(|var| (var.clone(), self.unknown(var.sort))).collect()
    }

    pub fn resolve(&self, term: &Term) -> Term {
        term.replace(&|part| match part {
            Term::Unknown(index, _) => {
                self.values[*index as usize].as_ref().map(|value| self.resolve(value))
            }
            _ => None,
        })
    }

    /// Puts the values of unknowns in a formula, whose own variables must not capture theirs.
    pub fn resolve_formula(&self, formula: &Formula, resolve: &dyn Fn(&Term) -> Term) -> Formula {
        if let Formula::Atom(atom) = formula {
            return resolve(atom).into();
        }
        let stand_in = |part: &Term| match part {
            Term::Unknown(index, sort) => Some(Var::new(&format!("?{index}"), *sort)),
            _ => None,
        };
        let parts = super::formulas::atoms(formula).into_iter().flat_map(Term::parts);
        let values: Vec<(Var, Term)> =
            parts.filter_map(|part| Some((stand_in(part)?, resolve(part)))).collect();
        substitute(
            &map_atoms(formula, &|atom| atom.replace(&|part| Some(stand_in(part)?.term()))),
            &values,
        )
    }

    fn normal(&self, term: &Term) -> Term {
        self.sequent.normal(&self.resolve(term))
    }

    /// Runs an attempt, and undoes what it bound if it fails.
    pub fn attempt(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let (bound, nodes) = (self.trail.len(), self.nodes.len());
        let has_succeeded = attempt(self);
        if !has_succeeded {
            self.trail.drain(bound..).for_each(|index| self.values[index as usize] = None);
            self.nodes.truncate(nodes);
        }
        has_succeeded
    }

    /// With `later`, an equation with a pending substitution is put off. Without, it is read as a constructor.
    pub fn unify(&mut self, left: &Term, right: &Term, mut later: Option<&mut Vec<Term>>) -> bool {
        let [left, right] = [left, right].map(|term| {
            if matches!(term, Term::Unknown(..)) { self.resolve(term) } else { term.clone() }
        });
        match (&left, &right, &mut later) {
            _ if left == right => true,
            (unknown @ Term::Unknown(index, _), value, _)
            | (value, unknown @ Term::Unknown(index, _), _) => {
                let value = self.resolve(value);
                let is_finite = !value.contains(unknown);
                if is_finite {
                    self.values[*index as usize] = Some(value);
                    self.trail.push(*index);
                }
                is_finite
            }
            (_, _, Some(later)) if is_pending(&left) || is_pending(&right) => {
                later.push(Term::pair(Head::Equal, &left, &right));
                true
            }
            (Term::Apply(a, lefts), Term::Apply(b, rights), _)
                if a == b && lefts.len() == rights.len() =>
            {
                lefts
                    .iter()
                    .zip(rights.iter())
                    .all(|(left, right)| self.unify(left, right, later.as_deref_mut()))
            }
            _ => false,
        }
    }

    /// The lower, the sooner a goal is tried.
    fn urgency(&self, goal: &Goal) -> usize {
        let formula = &self.nodes[goal.node].0;
        let is_known = || {
            super::formulas::atoms(formula)
                .into_iter()
                .all(|atom| !has_unknown(&self.resolve(atom)))
        };
        match formula {
            Formula::Atom(Term::Apply(Head::Judgment(op), args)) => {
                let is_given =
                    |position: usize| !matches!(self.resolve(&args[position]), Term::Unknown(..));
                let outputs = &self.sequent.prover.model.theory.judgment(*op).outputs;
                match (0..args.len()).all(|position| outputs[position] || is_given(position)) {
                    true => 1,
                    false
                        if goal.needs_fact
                            || self
                                .sequent
                                .prover
                                .roles
                                .keys(*op)
                                .iter()
                                .any(|&key| is_given(key)) =>
                    {
                        2
                    }
                    false => 4,
                }
            }
            Formula::Atom(atom @ Term::Apply(Head::Equal, _))
                if self.normal(atom).parts().any(is_pending) =>
            {
                3
            }
            Formula::Atom(Term::Apply(Head::Equal, _))
            | Formula::And(_)
            | Formula::Exists(..)
            | Formula::Or(_) => 0,
            Formula::Atom(_) if is_known() => 0,
            Formula::All(..) if is_known() => 3,
            _ => 5,
        }
    }

    pub fn solve(&mut self, goals: &[Goal], accept: Accept<'_, 's>) -> bool {
        let next = if goals.len() == 1 {
            Some(0)
        } else {
            (0..goals.len()).min_by_key(|&index| self.urgency(&goals[index]))
        };
        let Some(next) = next else { return accept(self) };
        self.goals_left = self.goals_left.saturating_sub(1);
        if self.goals_left == 0 || !self.sequent.prover.spend(1) {
            return false;
        }
        let (goal, rest) = (&goals[next], &[&goals[..next], &goals[next + 1..]].concat());
        let formula = self.nodes[goal.node].0.clone();
        let within = |node| Goal { node, ..goal.clone() };
        match &formula {
            Formula::Atom(atom) => self.atom(goal, &self.normal(atom), rest, accept),
            Formula::And(parts) => {
                let nodes: Vec<usize> = parts.iter().map(|part| self.node(part.clone())).collect();
                self.conclude(
                    goal,
                    Why::And(nodes.clone()),
                    nodes.into_iter().map(within).collect(),
                    rest,
                    accept,
                )
            }
            Formula::Or(parts) => parts.iter().enumerate().any(|(index, part)| {
                self.attempt(|solver| {
                    let node = solver.node(part.clone());
                    solver.conclude(
                        goal,
                        Why::Or(index, parts.len(), node),
                        vec![within(node)],
                        rest,
                        accept,
                    )
                })
            }),
            Formula::Exists(vars, body) => {
                let values = self.unknowns(vars);
                let node = self.node(substitute(body, &values));
                let why = Why::Exists(values.into_iter().map(|pair| pair.1).collect(), node);
                self.conclude(goal, why, vec![within(node)], rest, accept)
            }
            Formula::All(..) => self.implication(goal, &formula, rest, accept),
        }
    }

    fn conclude(
        &mut self,
        goal: &Goal,
        why: Why,
        mut new: Vec<Goal>,
        rest: &[Goal],
        accept: Accept<'_, 's>,
    ) -> bool {
        self.nodes[goal.node].1 = why;
        new.extend_from_slice(rest);
        self.solve(&new, accept)
    }

    fn implication(
        &mut self,
        goal: &Goal,
        formula: &Formula,
        rest: &[Goal],
        accept: Accept<'_, 's>,
    ) -> bool {
        let (sequent, formula) =
            (self.sequent, self.resolve_formula(formula, &|term| self.resolve(term)));
        if let Some(index) = sequent.facts.iter().position(|fact| fact.formula == formula) {
            return self.conclude(goal, Why::Fact(index), vec![], rest, accept);
        }
        if super::formulas::atoms(&formula).into_iter().any(has_unknown) {
            return false;
        }
        let proof = self
            .asserted
            .entry(formula.clone())
            .or_insert_with(|| sequent.prove_apart(formula).map(Rc::new));
        proof
            .clone()
            .is_some_and(|proof| self.conclude(goal, Why::Asserted(proof), vec![], rest, accept))
    }

    fn atom(&mut self, goal: &Goal, atom: &Term, rest: &[Goal], accept: Accept<'_, 's>) -> bool {
        let (sequent, model) = (self.sequent, self.sequent.prover.model);
        let is_about_names =
            |name| atom.head() != Some(&Head::Differ) || model.is_name(model.sort_of(name));
        match (atom.head(), atom.args()) {
            (Some(Head::Equal), [left, right]) => self.attempt(|solver| {
                solver.unify(left, right, None)
                    && solver.conclude(goal, Why::Direct, vec![], rest, accept)
            }),
            (Some(Head::Fresh | Head::Differ | Head::Avoids), [name, term])
                if is_about_names(name) =>
            {
                let candidates = match name {
                    Term::Unknown(_, sort) => sequent
                        .vars
                        .iter()
                        .rev()
                        .filter(|var| var.sort == *sort)
                        .map(Var::term)
                        .collect(),
                    _ => vec![name.clone()],
                };
                candidates
                    .iter()
                    .filter(|it| sequent.normaliser(false).fresh.prove(it, term).is_some())
                    .any(|candidate| {
                        self.attempt(|solver| {
                            solver.unify(name, candidate, None)
                                && solver.conclude(goal, Why::Direct, vec![], rest, accept)
                        })
                    })
            }
            (Some(Head::Differ), [left, right])
                if constructor(left).zip(constructor(right)).is_some_and(|(a, b)| a != b) =>
            {
                self.conclude(goal, Why::Direct, vec![], rest, accept)
            }
            _ if has_unknown(atom) => self.judgment(goal, atom, rest, accept),
            // One proof of a goal with no unknown is as good as another.
            _ if self.failed.get(atom).is_some_and(|&depth| depth >= goal.depth) => false,
            _ if self.judgment(goal, atom, &[], &mut |_| true) => self.solve(rest, accept),
            _ => {
                if goal.barred.is_none() && !goal.needs_fact {
                    self.failed.insert(atom.clone(), goal.depth);
                }
                false
            }
        }
    }

    fn judgment(
        &mut self,
        goal: &Goal,
        atom: &Term,
        rest: &[Goal],
        accept: Accept<'_, 's>,
    ) -> bool {
        let (sequent, prover) = (self.sequent, self.sequent.prover);
        for (index, fact) in sequent.facts.iter().enumerate() {
            let Some(normal) = fact.normal.as_ref().filter(|normal| normal.head() == atom.head())
            else {
                continue;
            };
            let by_fact = |solver: &mut Self| {
                solver.meet(goal, normal, atom).is_some_and(|later| {
                    solver.conclude(goal, Why::Fact(index), later, rest, accept)
                })
            };
            if self.attempt(by_fact) {
                return true;
            }
        }
        let Some(op) = atom.judgment().filter(|_| !goal.needs_fact && goal.height < TALLEST) else {
            return false;
        };
        let hypotheses = sequent
            .facts
            .iter()
            .filter(|fact| fact.normal.is_none())
            .map(|fact| (&fact.name, &fact.formula, false));
        let rules = prover.rules[&op].iter().map(|rule| (&rule.name, &rule.formula, true));
        let lemmas = prover.lemmas.iter().rev().map(|lemma| (&lemma.name, &lemma.formula, false));
        for (name, formula, is_rule) in hypotheses.chain(rules).chain(lemmas) {
            let (vars, premises, conclusion) = implication(formula);
            let Some(head) =
                as_atom(conclusion).filter(|head| head.head() == atom.head() && !clash(head, atom))
            else {
                continue;
            };
            let judgment = prover.model.theory.judgment(op);
            let descends = |at: usize| {
                (!judgment.outputs[at] || judgment.kind == JudgmentKind::Plug)
                    && constructor(&head.args()[at]).and(constructor(&atom.args()[at])).is_some()
            };
            let cost = usize::from(!is_rule || !(0..atom.args().len()).any(descends));
            self.was_cut |= cost > goal.depth;
            if cost > goal.depth || goal.barred.as_ref() == Some(name) {
                continue;
            }
            let by_clause = |solver: &mut Self| {
                let values = solver.unknowns(vars);
                let head = head.substitute(&values);
                let Some(later) = solver.meet(goal, &sequent.normal(&head), atom) else {
                    return false;
                };
                let nodes: Vec<usize> = premises
                    .iter()
                    .map(|premise| solver.node(substitute(premise, &values)))
                    .collect();
                let first = premises.iter().position(|premise| {
                    cost > 0 && super::formulas::judgment_of(premise) == Some(op)
                });
                let premise = |(index, &node): (usize, &usize)| {
                    let barred = (first == Some(index)).then(|| name.clone());
                    Goal {
                        node,
                        depth: goal.depth - cost,
                        height: goal.height + 1,
                        barred,
                        needs_fact: false,
                    }
                };
                let new = nodes.iter().enumerate().map(premise).chain(later).collect();
                let args = values.into_iter().map(|pair| pair.1).collect();
                solver.conclude(
                    goal,
                    Why::Clause {
                        name: name.clone(),
                        args,
                        conclusion: head.into(),
                        premises: nodes,
                    },
                    new,
                    rest,
                    accept,
                )
            };
            if self.attempt(by_clause) {
                return true;
            }
        }
        false
    }

    /// Unifies two judgments. A substitution in an output waits for the premises, as a goal that is returned.
    fn meet(&mut self, goal: &Goal, known: &Term, wanted: &Term) -> Option<Vec<Goal>> {
        let theory = self.sequent.prover.model.theory;
        let mut later = Vec::new();
        for (position, (known, wanted)) in known.args().iter().zip(wanted.args()).enumerate() {
            let is_output = wanted_outputs(theory, &self.nodes[goal.node].0)
                .is_some_and(|outputs| outputs[position]);
            self.unify(known, wanted, is_output.then_some(&mut later)).then_some(())?;
        }
        Some(later.into_iter().map(|equation| Goal::new(self.node(equation.into()), 0)).collect())
    }
}

fn wanted_outputs<'t>(theory: &'t crate::theory::Theory, goal: &Formula) -> Option<&'t [bool]> {
    Some(&theory.judgment(super::formulas::judgment_of(goal)?).outputs)
}
