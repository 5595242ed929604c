//! Pushes substitutions inwards and applies known equations, with a proof that nothing changed.

use crate::rocq::{Freshness, Head, Term, applied, congruence};
use crate::term::OpId;
use std::rc::Rc;

/// Equations are oriented so that rewriting ends. This only guards against a cycle that slips through.
const DEEPEST: usize = 40;

/// An equation that is used from left to right.
#[derive(Clone)]
pub(super) struct Rewrite {
    pub from: Term,
    pub to: Term,
    pub hypothesis: Rc<str>,
}

/// A term, and a proof that another equals it. There is none if Rocq sees that by computing.
pub(super) type Equal = (Term, Option<String>);

#[derive(Clone, Copy)]
pub(super) struct Normaliser<'a> {
    pub fresh: Freshness<'a>,
    pub rewrites: &'a [Rewrite],
}

fn is_reducible(term: &Term) -> bool {
    matches!(term.head(), Some(Head::Sub(_) | Head::Swap)) || term.args().iter().any(is_reducible)
}

impl Normaliser<'_> {
    pub fn normal(&self, term: &Term) -> Equal {
        self.at_depth(term, 0)
    }

    /// A proof of `to` from a proof of `from`, if they have one normal form.
    pub fn convert(&self, from: &Term, to: &Term, proof: String) -> Option<String> {
        if from == to {
            return Some(proof);
        }
        let ((left, forwards), (right, backwards)) = (self.normal(from), self.normal(to));
        let proof = forwards
            .into_iter()
            .fold(proof, |proof, equation| format!("(cast {equation} {proof})"));
        let proof = backwards
            .into_iter()
            .fold(proof, |proof, equation| format!("(cast (eq_sym {equation}) {proof})"));
        (left == right).then_some(proof)
    }

    fn law(&self, name: &str, terms: &[&Term], proofs: &[&str]) -> Option<String> {
        let terms = terms.iter().map(|term| self.fresh.model.argument(term));
        Some(self.fresh.say(|| format!("({})", applied(&applied(name, terms), proofs))))
    }

    fn chain(&self, first: Option<String>, second: Option<String>) -> Option<String> {
        match (first, second) {
            (Some(first), Some(second)) => {
                Some(self.fresh.say(|| format!("(eq_trans {first} {second})")))
            }
            (first, second) => first.or(second),
        }
    }

    fn at_depth(&self, term: &Term, depth: usize) -> Equal {
        let Term::Apply(head, args) = term else { return (term.clone(), None) };
        let is_opaque = matches!(head, Head::Side(_) | Head::List | Head::Avoids | Head::Binds);
        if is_opaque || depth > DEEPEST || self.rewrites.is_empty() && !is_reducible(term) {
            return (term.clone(), None);
        }
        let (args, proofs): (Vec<Term>, Vec<_>) =
            args.iter().map(|arg| self.at_depth(arg, depth)).unzip();
        let inside = proofs
            .iter()
            .any(Option::is_some)
            .then(|| self.fresh.say(|| self.congruent(head, &args, proofs)));
        let term = Term::new(head.clone(), args);
        let Some((next, step)) = self.step(&term) else { return (term, inside) };
        let (normal, rest) = self.at_depth(&next, depth + usize::from(step.is_some()));
        (normal, self.chain(inside, self.chain(step, rest)))
    }

    fn congruent(&self, head: &Head, args: &[Term], proofs: Vec<Option<String>>) -> String {
        let model = self.fresh.model;
        let function = match head {
            Head::Constructor(op) | Head::Judgment(op) => model.op_names[op].as_str(),
            Head::Bind => "bind",
            Head::Sub(_) => "sub",
            Head::Swap => "(fun a b => ren (swap a b))",
            Head::Differ => "(fun a b => a <> b)",
            Head::Fresh => "fresh",
            _ => "eq",
        };
        let proof = |(proof, arg): (Option<String>, &Term)| {
            proof.unwrap_or_else(|| format!("eq_refl {}", model.argument(arg)))
        };
        congruence(function, proofs.into_iter().zip(args).map(proof))
    }

    /// One step at the root of a term whose arguments are normal.
    fn step(&self, term: &Term) -> Option<Equal> {
        if let Some(rewrite) = self.rewrites.iter().find(|rewrite| rewrite.from == *term) {
            return Some((
                rewrite.to.clone(),
                Some(self.fresh.say(|| rewrite.hypothesis.to_string())),
            ));
        }
        match (term.head()?, term.args()) {
            (Head::Sub(op), [name, value, body]) => self.substitute(*op, name, value, body),
            (Head::Swap, [left, right, body]) => self.swap(left, right, body),
            (Head::Bind, [name, Term::Apply(Head::Swap, swapped)]) if swapped[0] == *name => {
                let scope = Term::new(Head::Bind, swapped[1..].iter().cloned());
                let proof = self.fresh.prove(name, &scope)?;
                Some((
                    scope,
                    self.law("bind_swapped", &[name, &swapped[1], &swapped[2]], &[&proof]),
                ))
            }
            _ => None,
        }
    }

    fn substitute(&self, op: OpId, name: &Term, value: &Term, body: &Term) -> Option<Equal> {
        let model = self.fresh.model;
        let can_change = |term: &Term| model.holds_variable(model.sort_of(term), op);
        let inside = |part: &Term| Term::new(Head::Sub(op), [name, value, part].map(Term::clone));
        match (body.head(), body.args()) {
            _ if !can_change(body) => return Some((body.clone(), None)),
            (Some(Head::Constructor(own)), [held]) if *own == op && held == name => {
                return Some((
                    value.clone(),
                    self.law("sub_variable", &[name, value, body], &["eq_refl"]),
                ));
            }
            (Some(head @ Head::Constructor(own)), fields) if *own != op => {
                let fields = fields
                    .iter()
                    .map(|field| if can_change(field) { inside(field) } else { field.clone() });
                return Some((Term::new(head.clone(), fields), None));
            }
            _ => {}
        }
        if let Some(proof) = self.fresh.prove(name, body) {
            return Some((body.clone(), self.law("sub_fresh", &[name, value, body], &[&proof])));
        }
        if let Some((to, equation)) =
            self.renamed_scope(name, body).filter(|_| model.respects_alpha(model.sort_of(body), op))
        {
            let [new_name, new_body] = to.args() else { return None };
            let proof = self.law(
                "sub_alpha",
                &[name, body, new_name, new_body, value],
                &["eq_refl", &equation],
            );
            return Some((
                Term::new(Head::Sub(op), [new_name, value, new_body].map(Term::clone)),
                proof,
            ));
        }
        let passes = |binder, name, value| {
            Some([self.fresh.prove(binder, name)?, self.fresh.prove(binder, value)?])
        };
        match (body.head()?, body.args()) {
            (Head::Bind, [binder, scope]) => {
                let [first, second] = passes(binder, name, value)?;
                let proof = self.law("sub_bind", &[name, value, binder, scope], &[&first, &second]);
                Some((Term::pair(Head::Bind, binder, &inside(scope)), proof))
            }
            // Two substitutions change places only if they could not then change back.
            (head @ Head::Sub(_), [other, replacement, scope])
                if passes(name, other, replacement).is_none() =>
            {
                let [first, second] = passes(other, name, value)?;
                let proof = self.law(
                    "sub_sub",
                    &[name, value, other, replacement, scope],
                    &[&first, &second],
                );
                Some((
                    Term::new(head.clone(), [other.clone(), inside(replacement), inside(scope)]),
                    proof,
                ))
            }
            _ => None,
        }
    }

    /// Another spelling of the scope `bind name body`, and the equation between the two.
    fn renamed_scope(&self, name: &Term, body: &Term) -> Option<(Term, String)> {
        let scope = Term::pair(Head::Bind, name, body);
        if let Some(rewrite) = self.rewrites.iter().find(|rewrite| rewrite.from == scope) {
            return (rewrite.to.head() == Some(&Head::Bind))
                .then(|| (rewrite.to.clone(), rewrite.hypothesis.to_string()));
        }
        // Of two binders over one body, the outer may have been substituted for already.
        let (Some(Head::Sub(op)), [outer, value, inner]) = (body.head(), body.args()) else {
            return None;
        };
        let (whole, model) = (Term::pair(Head::Bind, name, inner), self.fresh.model);
        let from = Term::pair(Head::Bind, outer, &whole);
        let rewrite = self.rewrites.iter().find(|rewrite| {
            rewrite.from == from && model.respects_alpha(model.sort_of(inner), *op)
        })?;
        let [new_outer, new_whole @ Term::Apply(Head::Bind, parts)] = rewrite.to.args() else {
            return None;
        };
        let passing = |outer, binder, inner| {
            let [first, second] =
                [self.fresh.prove(binder, outer)?, self.fresh.prove(binder, value)?];
            self.law("sub_bind", &[outer, value, binder, inner], &[&first, &second])
        };
        let (before, after) =
            (passing(outer, name, inner)?, passing(new_outer, &parts[0], &parts[1])?);
        let between = self.law(
            "sub_alpha",
            &[outer, &whole, new_outer, new_whole, value],
            &["eq_refl", &rewrite.hypothesis],
        )?;
        let new_body = Term::new(Head::Sub(*op), [new_outer, value, &parts[1]].map(Term::clone));
        Some((
            Term::pair(Head::Bind, &parts[0], &new_body),
            format!("(eq_trans (eq_sym {before}) (eq_trans {between} {after}))"),
        ))
    }

    fn swap(&self, left: &Term, right: &Term, body: &Term) -> Option<Equal> {
        if body == right {
            return Some((left.clone(), self.law("swap_right", &[left, right], &[])));
        }
        if let (Some(first), Some(second)) =
            (self.fresh.prove(left, body), self.fresh.prove(right, body))
        {
            return Some((
                body.clone(),
                self.law("swap_fresh", &[left, right, body], &[&first, &second]),
            ));
        }
        let parts: Vec<&Term> = body.args().iter().collect();
        let by = |law: &str| {
            self.law(&format!("{law} {}", self.law("inj_swap", &[left, right], &[])?), &parts, &[])
        };
        let proof = match body.head()? {
            Head::Constructor(_) => None,
            Head::Bind => by("ren_bind"),
            Head::Sub(_) => by("ren_sub"),
            _ => return None,
        };
        let swapped =
            parts.iter().map(|&part| Term::new(Head::Swap, [left, right, part].map(Term::clone)));
        Some((Term::new(body.head()?.clone(), swapped), proof))
    }
}
