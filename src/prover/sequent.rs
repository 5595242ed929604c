//! What is known and what is to be shown at one point of a proof, with the steps that led there.

use super::formulas::{as_atom, substitute};
use super::normal::{Normaliser, Rewrite};
use super::script::Step;
use super::search::Prover;
use crate::rocq::{Formula, Freshness, Head, Known, LIST, Term, Var};
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Fact {
    /// The name of the hypothesis.
    pub name: Rc<str>,
    /// As Rocq has it.
    pub formula: Formula,
    /// The normal form of an atom.
    pub normal: Option<Term>,
    /// How many inversions and lemmas lie between it and the premises of the case.
    pub generation: usize,
    /// Its cases have been told apart, or there is nothing to gain by that.
    pub is_spent: bool,
}

#[derive(Clone)]
pub(super) struct Sequent<'p> {
    pub prover: &'p Prover<'p>,
    /// The oldest first.
    pub vars: Vec<Var>,
    /// Variables that have been replaced. Their names are not used again.
    pub retired: Vec<Var>,
    pub facts: Vec<Fact>,
    pub known: Vec<Known>,
    /// Hypotheses that are equations, and have yet to be used.
    pub equations: Vec<(Rc<str>, Term)>,
    pub rewrites: Vec<Rewrite>,
    /// What has been derived forwards, so that it is not derived again.
    pub derived: Vec<Formula>,
    /// The names that scopes have been opened at anew.
    pub reopened: Vec<Var>,
    pub goal: Formula,
    pub steps: Vec<Step>,
    /// How many assertions it lies within. It splits only the facts from `first_own` on.
    pub nesting: usize,
    pub first_own: usize,
    pub generation: usize,
}

/// What assuming a formula adds.
#[derive(Default)]
pub(super) struct Introduced {
    pub names: Vec<Rc<str>>,
    pub atoms: Vec<Term>,
}

impl<'p> Sequent<'p> {
    pub fn new(prover: &'p Prover<'p>, goal: Formula) -> Self {
        let (vars, retired, facts, known, equations, rewrites, derived, reopened, steps) =
            Default::default();
        Sequent {
            prover,
            vars,
            retired,
            facts,
            known,
            equations,
            rewrites,
            derived,
            reopened,
            goal,
            steps,
            nesting: 0,
            first_own: 0,
            generation: 0,
        }
    }

    /// The same knowledge, for a proof of its own.
    pub fn branch(&self) -> Self {
        Sequent {
            vars: self.vars.clone(),
            retired: self.retired.clone(),
            facts: self.facts.clone(),
            known: self.known.clone(),
            equations: self.equations.clone(),
            rewrites: self.rewrites.clone(),
            derived: self.derived.clone(),
            reopened: self.reopened.clone(),
            goal: self.goal.clone(),
            steps: vec![],
            ..*self
        }
    }

    pub fn normaliser(&self, explains: bool) -> Normaliser<'_> {
        let fresh = Freshness { model: self.prover.model, known: &self.known, explains };
        Normaliser { fresh, rewrites: &self.rewrites }
    }

    pub fn normal(&self, term: &Term) -> Term {
        self.normaliser(false).normal(term).0
    }

    /// Adds a variable like each of these, and gives the pairs.
    pub fn declare(&mut self, vars: &[Var]) -> Vec<(Var, Term)> {
        let mut declare = |var: &Var| {
            let is_used =
                |name: &str| self.vars.iter().chain(&self.retired).any(|it| &*it.name == name);
            let new = match var.sort {
                LIST => var.clone(),
                sort => Var::new(&self.prover.model.names.local(&var.name, is_used), sort),
            };
            self.vars.push(new.clone());
            (var.clone(), new.term())
        };
        vars.iter().map(&mut declare).collect()
    }

    /// All the variables that can hold a name, as a list to avoid.
    pub fn everything(&self) -> Term {
        let holds_names =
            |var: &&Var| var.sort != LIST && !self.prover.model.kinds[var.sort.index()].is_empty();
        let rest = self.vars.iter().filter(|var| var.sort == LIST);
        Term::new(Head::List, self.vars.iter().filter(holds_names).chain(rest).map(Var::term))
    }

    /// Adds a formula, taken apart. Gives the pattern that makes Rocq take it apart likewise.
    pub fn assume(&mut self, formula: &Formula, added: &mut Introduced) -> String {
        match formula {
            Formula::And(parts) if parts.is_empty() => "_".into(),
            Formula::And(parts) => {
                format!(
                    "({})",
                    parts
                        .iter()
                        .map(|part| self.assume(part, added))
                        .collect::<Vec<_>>()
                        .join(" & ")
                )
            }
            Formula::Exists(vars, body) => {
                let values = self.declare(vars);
                let names: Vec<Rc<str>> =
                    values.iter().filter_map(|pair| Some(pair.1.var()?.name.clone())).collect();
                added.names.extend(names.iter().cloned());
                format!(
                    "({} & {})",
                    names.join(" & "),
                    self.assume(&substitute(body, &values), added)
                )
            }
            _ => {
                let name = self.prover.hypothesis("H");
                added.names.push(name.clone());
                added.atoms.extend(as_atom(formula).cloned());
                self.record(name.clone(), formula.clone());
                name.to_string()
            }
        }
    }

    /// Files a hypothesis where it will be looked for.
    pub fn record(&mut self, name: Rc<str>, formula: Formula) {
        let model = self.prover.model;
        if let Formula::Atom(atom) = &formula {
            match (atom.head(), atom.args()) {
                (Some(Head::Equal), _) => return self.equations.push((name, atom.clone())),
                (Some(Head::Avoids), [avoider, list]) => {
                    let entries =
                        if list.var().is_some() { std::slice::from_ref(list) } else { list.args() };
                    for (index, entry) in entries.iter().enumerate() {
                        let proof = match model.sort_of(entry) {
                            LIST => format!("(fun k => {name} ({index} + k))"),
                            sort if model.holds_names(sort, model.sort_of(avoider)) => {
                                format!("({name} {index})")
                            }
                            _ => continue,
                        };
                        self.known.push(Known {
                            name: avoider.clone(),
                            term: entry.clone(),
                            proof: proof.into(),
                        });
                    }
                    return;
                }
                _ => {}
            }
            if let Some(known) = Known::of(model, atom, &name) {
                return self.known.push(known);
            }
        }
        let normal = as_atom(&formula).map(|atom| self.normal(atom));
        self.facts.push(Fact {
            name,
            formula,
            normal,
            generation: self.generation,
            is_spent: false,
        });
    }

    /// Moves the variables and premises of the goal into the context, and gives the premises' names.
    pub fn introduce(&mut self, added: &mut Introduced) -> Vec<String> {
        let mut patterns = Vec::new();
        while let Formula::All(vars, premises, conclusion) = self.goal.clone() {
            let values = self.declare(&vars);
            patterns.extend(values.iter().map(|pair| self.prover.model.term(&pair.1)));
            patterns.extend(
                premises.iter().map(|premise| self.assume(&substitute(premise, &values), added)),
            );
            self.goal = substitute(&conclusion, &values);
        }
        if !patterns.is_empty() {
            self.steps.push(Step::new(format!("intros {}", patterns.join(" "))));
        }
        patterns
    }

    /// Replaces a variable everywhere, as Rocq does when it eliminates an equation.
    pub fn replace(&mut self, var: &Var, value: &Term) {
        let values = [(var.clone(), value.clone())];
        self.vars.retain(|other| other != var);
        self.retired.push(var.clone());
        for known in &mut self.known {
            (known.name, known.term) =
                (known.name.substitute(&values), known.term.substitute(&values));
        }
        // A rewrite whose left side changes may no longer be the right way round.
        for rewrite in self.rewrites.extract_if(.., |rewrite| rewrite.from.contains(&var.term())) {
            self.equations
                .push((rewrite.hypothesis, Term::pair(Head::Equal, &rewrite.from, &rewrite.to)));
        }
        let terms = self
            .rewrites
            .iter_mut()
            .map(|it| &mut it.to)
            .chain(self.equations.iter_mut().map(|it| &mut it.1));
        terms.for_each(|term| *term = term.substitute(&values));
        let formulas = self
            .facts
            .iter_mut()
            .map(|fact| &mut fact.formula)
            .chain(&mut self.derived)
            .chain([&mut self.goal]);
        formulas.for_each(|formula| *formula = substitute(formula, &values));
    }

    /// Brings the normal forms of what is known up to date.
    pub fn renormalise(&mut self) {
        for index in 0..self.known.len() {
            let Known { name, term, proof } = &self.known[index];
            let normal = self.normal(term);
            if normal == *term
                || self.known.iter().any(|other| other.name == *name && other.term == normal)
            {
                continue;
            }
            let [from, to] = [term, &normal].map(|term| Term::pair(Head::Fresh, name, term));
            if let Some(proof) = self.normaliser(true).convert(&from, &to, proof.to_string()) {
                let hypothesis = self.assert(&to, &proof);
                self.record(hypothesis, to.into());
            }
        }
        for index in 0..self.facts.len() {
            self.facts[index].normal =
                as_atom(&self.facts[index].formula).map(|atom| self.normal(atom));
        }
    }

    /// Names a proof of an atom.
    pub fn assert(&mut self, atom: &Term, proof: &str) -> Rc<str> {
        let name = self.prover.hypothesis("H");
        let tactic = format!("assert ({name} : {}) by exact {proof}", self.prover.model.term(atom));
        self.steps.push(Step::defining(tactic, vec![name.clone()]));
        name
    }

    /// A proof of a fact's normal form.
    pub fn cite(&self, fact: &Fact) -> Option<String> {
        self.normaliser(true).convert(
            as_atom(&fact.formula)?,
            fact.normal.as_ref()?,
            fact.name.to_string(),
        )
    }
}
