//! Turns what TC inferred into a derivation, for the kernel.
//!
//! TC gives each typing judgment. The engine derives the side conditions between them.

use super::infer::{Assumption, Inference, Meaning};
use crate::engine::{Budget, apply};
use crate::engine::{Derived, Given, StepId, Use};
use crate::term::Term;

impl Inference<'_, '_> {
    /// Certifies the typing of the term that was inferred last. The error says what went wrong.
    pub fn certify(mut self) -> Result<Derived, String> {
        let empty = self.types.target.make("A", "·", &[]);
        let mut contexts: Vec<Term> = Vec::new();
        for assumption in std::mem::take(&mut self.assumptions) {
            let earlier = assumption.earlier.map_or(empty, |at| contexts[at]);
            let parts = [earlier, assumption.name, self.scheme(&assumption)];
            contexts.push(self.types.target.make("A", "_,_:_", &parts));
        }
        let theory = self.types.target.engine.theory();
        let mut derived: Vec<(Term, StepId)> = Vec::new();
        for typing in &self.typings {
            let context = typing.context.map_or(empty, |at| contexts[at]);
            let parts = [context, typing.term, self.types.write(typing.type_)];
            let conclusion = self.types.target.make("judgment", "_⊢_:_", &parts);
            let rule = theory.rule_named(typing.rule).expect("TC follows the bundled rules");
            let own = &theory.rules[rule];
            let is_typing = |&at: &usize| {
                own.premises[at].condition.atom().is_some_and(|atom| atom.op == own.conclusion.op)
            };
            let places = (0..own.premises.len()).filter(is_typing);
            let given = |(premise, &at): (usize, &usize)| {
                let (judgment, step) = derived[at];
                Given { premise, judgment, step }
            };
            let premises: Vec<_> = places.zip(&typing.premises).map(given).collect();
            let step = apply(
                &mut self.types.target.engine,
                Use { rule, conclusion, premises: &premises, budget: Budget::GOAL },
            );
            let step = step.map_err(|limit| limit.describe(theory))?;
            derived.push((conclusion, step.ok_or_else(|| format!("{} does not apply", own.name))?));
        }
        let &(judgment, step) = derived.last().ok_or("nothing was inferred")?;
        self.types.target.engine.certify(step, judgment).map_err(|refusal| refusal.message)
    }

    fn scheme(&mut self, assumption: &Assumption) -> Term {
        let (type_, variables) = match &assumption.meaning {
            Meaning::Constructor(scheme, _) => return *scheme,
            Meaning::Variable(type_, variables) => (self.types.write(*type_), variables),
        };
        if variables.is_empty() {
            return self.types.target.make("σ", "τ", &[type_]);
        }
        let name = |&variable| {
            let variable = self.types.write(variable);
            self.types.store().arg(variable, 0)
        };
        let names: Vec<_> = variables.iter().map(name).collect();
        let names = self.types.target.sequence("α⃗", names);
        self.types.target.make("σ", "∀_._", &[names, type_])
    }
}
