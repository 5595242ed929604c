//! Derives new facts from the lemmas and hypotheses that a backward search cannot use.

use super::backward::{Goal, Solver, has_unknown};
use super::formulas::{as_atom, atoms, implication, judgment_of, map_atoms, substitute};
use super::script::{Note, Reason, Step};
use super::sequent::{Introduced, Sequent};
use crate::rocq::{Formula, Head, Term, Var};
use std::rc::Rc;

/// How many instances one lemma may give at once.
const MOST_INSTANCES: usize = 12;

struct Instance {
    source: Rc<str>,
    conclusion: Formula,
    steps: Vec<Step>,
    proof: String,
}

impl Sequent<'_> {
    /// Adds what follows by one use of a lemma or hypothesis. With `all`, also by the hypotheses that
    /// conclude a judgment, which are better used backwards. False if nothing is new.
    pub fn derive_forwards(&mut self, all: bool) -> bool {
        let is_forward = |formula| judgment_of(implication(formula).2).is_none();
        let hypotheses = self.facts.iter().filter(|fact| {
            matches!(fact.formula, Formula::All(..)) && (all || is_forward(&fact.formula))
        });
        let lemmas = self.prover.lemmas.iter().filter(|lemma| is_forward(&lemma.formula));
        let mut found = Vec::new();
        hypotheses.for_each(|fact| self.instances(&fact.name, &fact.formula, 1, &mut found));
        lemmas.for_each(|lemma| self.instances(&lemma.name, &lemma.formula, 0, &mut found));
        let is_any = !found.is_empty();
        for Instance { source, conclusion, steps, proof } in found {
            let mut added = Introduced::default();
            self.derived.push(self.normal_formula(&conclusion));
            self.steps.extend(steps);
            let pattern = self.assume(&conclusion, &mut added);
            let step = Step::defining(format!("pose proof {proof} as {pattern}"), added.names);
            self.steps.push(step.noting(Note::Obtains(Reason::Use(source), added.atoms)));
        }
        is_any
    }

    fn normal_formula(&self, formula: &Formula) -> Formula {
        as_atom(formula)
            .map_or_else(|| formula.clone(), |_| map_atoms(formula, &|atom| self.normal(atom)))
    }

    fn is_known(&self, formula: &Formula) -> bool {
        match formula {
            Formula::Atom(Term::Apply(Head::Equal, sides)) => sides[0] == sides[1],
            Formula::Atom(Term::Apply(Head::Fresh, sides)) => {
                self.normaliser(false).fresh.prove(&sides[0], &sides[1]).is_some()
            }
            Formula::Atom(atom) => self.facts.iter().any(|fact| fact.normal.as_ref() == Some(atom)),
            Formula::And(parts) => parts.iter().all(|part| self.is_known(part)),
            _ => false,
        }
    }

    fn instances(
        &self,
        source: &Rc<str>,
        formula: &Formula,
        depth: usize,
        found: &mut Vec<Instance>,
    ) {
        let (vars, premises, conclusion) = implication(formula);
        let (mut solver, most) = (Solver::new(self), found.len() + MOST_INSTANCES);
        let values = solver.unknowns(vars);
        let conclusion = substitute(conclusion, &values);
        let nodes: Vec<usize> =
            premises.iter().map(|premise| solver.node(substitute(premise, &values))).collect();
        let trigger = premises.iter().position(|premise| judgment_of(premise).is_some());
        let goal = |(index, &node): (usize, &usize)| Goal {
            needs_fact: trigger == Some(index),
            ..Goal::new(node, depth)
        };
        let goals: Vec<Goal> = nodes.iter().enumerate().map(goal).collect();
        let is_in_premises =
            |var: &Var| premises.iter().any(|premise| premise.free_variables().contains(var));
        let open: Vec<&(Var, Term)> =
            values.iter().filter(|pair| !is_in_premises(&pair.0)).collect();
        let args: Vec<Term> = values.iter().map(|pair| pair.1.clone()).collect();
        solver.solve(&goals, &mut |solver| {
            self.choose(solver, &open, &mut |solver| {
                let conclusion = solver.resolve_formula(&conclusion, &|term| solver.resolve(term));
                let normal = self.normal_formula(&conclusion);
                let is_old = self.is_known(&normal)
                    || self.derived.contains(&normal)
                    || found.iter().any(|it| it.conclusion == conclusion);
                let mut steps = Vec::new();
                if !is_old && !atoms(&conclusion).into_iter().any(has_unknown) {
                    let proof = solver.application(source, &args, &nodes, &mut steps);
                    found.extend(proof.map(|proof| Instance {
                        source: source.clone(),
                        conclusion,
                        steps,
                        proof,
                    }));
                }
                found.len() >= most
            })
        });
    }

    /// Tries each variable of the right sort for those that the premises leave open.
    fn choose(
        &self,
        solver: &mut Solver,
        open: &[&(Var, Term)],
        accept: &mut dyn FnMut(&mut Solver) -> bool,
    ) -> bool {
        let [(var, unknown), rest @ ..] = open else { return accept(solver) };
        // The goal's own parts come first, as they may be more than variables.
        let parts = atoms(&self.goal).into_iter().flat_map(|atom| atom.args()).flat_map(Term::args);
        let is_closed = |part: &&Term| {
            part.head() != Some(&Head::Bind)
                && part.parts().filter_map(Term::var).all(|it| self.vars.contains(it))
        };
        let candidates = parts.filter(is_closed).cloned().chain(self.vars.iter().map(Var::term));
        candidates.filter(|it| self.prover.model.sort_of(it) == var.sort).any(|candidate| {
            solver.attempt(|solver| {
                solver.unify(unknown, &candidate, None) && self.choose(solver, rest, accept)
            })
        })
    }
}
