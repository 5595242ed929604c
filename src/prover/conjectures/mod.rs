//! Templates for the lemmas that proofs about a calculus usually need. A conjecture is used only
//! once it is proved, so a wrong one costs nothing but time.

mod contexts;
mod evaluation;
mod stores;
mod subtyping;

use super::inversion::Inversion;
use super::roles::Roles;
use super::search::Method;
use crate::rocq::{Formula, Head, Model, Rule, Term, Var};
use crate::term::{OpId, SortId};

pub(super) struct Conjecture {
    /// A wish for its name in Rocq.
    pub name: String,
    /// What a paper would call it.
    pub title: &'static str,
    /// Ways to state and prove it. The first that succeeds is kept.
    pub attempts: Vec<Attempt>,
    /// It is often false, so its failure explains nothing.
    pub is_guess: bool,
}

pub(super) struct Attempt {
    pub statement: Formula,
    pub method: Method,
    /// If it is to be used in place of plain inversion.
    pub inversion: Option<Inversion>,
}

impl Conjecture {
    fn new(name: String, title: &'static str, statement: Formula, method: Method) -> Self {
        Conjecture {
            name,
            title,
            attempts: vec![Attempt { statement, method, inversion: None }],
            is_guess: false,
        }
    }

    fn guess(self) -> Self {
        Conjecture { is_guess: true, ..self }
    }
}

/// Induction on this premise.
fn induction(premise: usize) -> Method {
    Method { induction: Some(premise), fixed: vec![] }
}

/// Makes variables that differ from one another.
struct Variables<'m> {
    model: &'m Model<'m>,
    taken: Vec<Var>,
}

impl Variables<'_> {
    fn named(&mut self, wanted: &str, sort: SortId) -> Var {
        let name =
            self.model.names.local(wanted, |name| self.taken.iter().any(|var| &*var.name == name));
        self.taken.push(Var::new(&name, sort));
        Var::new(&name, sort)
    }

    /// Its name is unlike those that rules tend to use.
    fn of(&mut self, sort: SortId) -> Term {
        self.named(&format!("{}0", self.model.stem(sort)), sort).term()
    }

    fn primed(&mut self, sort: SortId) -> Term {
        self.named(&format!("{}'", self.model.stem(sort)), sort).term()
    }

    /// A judgment or constructor, applied to new variables.
    fn applied(&mut self, op: OpId) -> Term {
        let args: Vec<Term> =
            self.model.signature.op(op).args.iter().map(|&sort| self.of(sort)).collect();
        self.model.apply(op, &args)
    }

    /// Extends `values` with a new variable for each of a rule's that it lacks.
    fn instantiate(&mut self, rule: &Rule, mut values: Vec<(Var, Term)>) -> Vec<(Var, Term)> {
        for var in &rule.vars {
            if values.iter().all(|pair| pair.0 != *var) {
                values.push((var.clone(), self.named(&var.name, var.sort).term()));
            }
        }
        values
    }
}

fn fresh(name: &Term, term: &Term) -> Formula {
    Term::pair(Head::Fresh, name, term).into()
}

#[derive(Clone, Copy)]
pub(super) struct Templates<'m> {
    pub model: &'m Model<'m>,
    pub roles: &'m Roles<'m>,
}

impl<'m> Templates<'m> {
    fn variables(&self, taken: &[Var]) -> Variables<'m> {
        Variables { model: self.model, taken: taken.to_vec() }
    }

    fn name(&self, op: OpId, suffix: &str) -> String {
        format!("{}_{suffix}", self.model.op_names[&op])
    }

    /// The lemmas about a judgment. Those about the judgments that it uses must come first.
    pub fn about_judgment(&self, op: OpId) -> Vec<Conjecture> {
        let mut found = self.freshness(op);
        found.extend(self.weakening(op));
        found.extend(self.substitution(op));
        found.extend(self.inversions(op));
        found.extend(self.stores(op));
        found
    }
}
