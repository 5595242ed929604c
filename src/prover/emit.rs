//! Writes the steps for a proof that the backward search has found.

use super::backward::{Solver, Why};
use super::formulas::as_atom;
use super::inversion::choice;
use super::script::{Note, Proof, Step};
use crate::rocq::{Formula, Head, Term, applied};

impl Solver<'_> {
    /// A term with its unknowns resolved. Any value will do for one that nothing has decided.
    pub fn settled(&self, term: &Term) -> Term {
        self.resolve(term).replace(&|part| match part {
            Term::Unknown(_, sort) => self.sequent.prover.inhabitants.get(sort.index()).cloned(),
            _ => None,
        })
    }

    pub fn settled_formula(&self, formula: &Formula) -> Formula {
        self.resolve_formula(formula, &|term| self.settled(term))
    }

    /// None if terms that were unified do not have the same normal form after all.
    pub fn proof(&self, node: usize) -> Option<Proof> {
        let model = self.sequent.prover.model;
        let (formula, why) = &self.nodes[node];
        let after = |tactics: Vec<String>, node| {
            let mut proof = self.proof(node)?;
            proof.steps.splice(0..0, tactics.into_iter().map(Step::new));
            Some(proof)
        };
        match why {
            Why::Or(index, count, node) => after(choice(*index, *count), *node),
            Why::Exists(values, node) => {
                let witnesses: Vec<String> =
                    values.iter().map(|value| model.argument(&self.settled(value))).collect();
                after(vec![format!("exists {}", witnesses.join(", "))], *node)
            }
            Why::And(nodes) => {
                let pattern =
                    (1..nodes.len()).fold("_".to_owned(), |rest, _| format!("(conj _ {rest})"));
                let tactic =
                    if nodes.is_empty() { "exact I".into() } else { format!("refine {pattern}") };
                let cases = nodes.iter().map(|&node| self.proof(node)).collect::<Option<_>>()?;
                Some(Proof { steps: vec![Step::new(tactic)], cases, ..Proof::default() })
            }
            _ => {
                let mut steps = Vec::new();
                let term = self.term(node, &mut steps)?;
                let note = Note::Concludes(super::formulas::map_atoms(
                    &self.settled_formula(formula),
                    &|atom| self.sequent.normal(atom),
                ));
                steps.push(Step::new(format!("exact {term}")).noting(note));
                Some(Proof { steps, ..Proof::default() })
            }
        }
    }

    /// A proof term. What cannot be written as one is asserted first, in `steps`.
    pub fn term(&self, node: usize, steps: &mut Vec<Step>) -> Option<String> {
        let (sequent, model) = (self.sequent, self.sequent.prover.model);
        let (goal, why) = (self.settled_formula(&self.nodes[node].0), &self.nodes[node].1);
        let convert = |from: &Formula, proof: String| match (as_atom(from), as_atom(&goal)) {
            (Some(from), Some(to)) => sequent.normaliser(true).convert(from, to, proof),
            _ => Some(proof),
        };
        let proof = match why {
            Why::Fact(index) => {
                return convert(
                    &sequent.facts[*index].formula,
                    sequent.facts[*index].name.to_string(),
                );
            }
            Why::Clause { name, args, conclusion, premises } => {
                return convert(
                    &self.settled_formula(conclusion),
                    self.application(name, args, premises, steps)?,
                );
            }
            Why::Direct => {
                let (atom, proof) = self.direct(&sequent.normal(as_atom(&goal)?))?;
                return convert(&atom.into(), proof);
            }
            Why::Asserted(proof) => proof.clone(),
            _ => self.proof(node)?.into(),
        };
        let name = sequent.prover.hypothesis("H");
        let step = Step::defining(
            format!("assert ({name} : {})", model.formula(&goal)),
            vec![name.clone()],
        );
        steps.push(Step { claim: Some((goal, proof)), ..step });
        Some(name.to_string())
    }

    pub fn application(
        &self,
        name: &str,
        args: &[Term],
        premises: &[usize],
        steps: &mut Vec<Step>,
    ) -> Option<String> {
        let mut all: Vec<String> =
            args.iter().map(|arg| self.sequent.prover.model.argument(&self.settled(arg))).collect();
        for &premise in premises {
            all.push(self.term(premise, steps)?);
        }
        Some(if all.is_empty() { name.to_owned() } else { format!("({})", applied(name, all)) })
    }

    /// An atom that needs no search, and its proof.
    fn direct(&self, atom: &Term) -> Option<(Term, String)> {
        let (model, fresh) = (self.sequent.prover.model, self.sequent.normaliser(true).fresh);
        let [left, right] = atom.args() else { return None };
        let [a, b] = [left, right].map(|side| model.argument(side));
        let proof = match atom.head()? {
            Head::Equal => {
                return Some((Term::pair(Head::Equal, left, left), format!("(eq_refl {a})")));
            }
            Head::Differ if model.is_name(model.sort_of(left)) => {
                format!("(@fresh_neq _ {a} {b} {})", fresh.prove(left, right)?)
            }
            Head::Differ => format!("(fun H0 : {a} = {b} => clash H0 eq_refl)"),
            _ => fresh.prove(left, right)?,
        };
        Some((atom.clone(), proof))
    }
}
