//! Uses the equations of a sequent: to replace variables, to rename scopes, or to refute the case.
//!
//! Binders are not injective: `bind x a = bind y b` gives neither `x = y` nor `a = b`.

use super::formulas::{atoms, clash, constructor, variables};
use super::normal::Rewrite;
use super::script::{Note, Reason, Step};
use super::sequent::{Introduced, Sequent};
use crate::logic::JudgmentKind;
use crate::rocq::{Formula, Head, Term, Var, applied};

/// The case has been shown to be impossible.
pub(super) struct Absurd;

/// Whether `body` stands in the term outside the scope of `name`.
fn is_exposed(body: &Term, name: &Term, term: &Term) -> bool {
    match (term.head(), term.args()) {
        _ if term == body => true,
        (Some(Head::Bind), [binder, _]) if binder == name => false,
        (Some(Head::Sub(_)), [replaced, value, _]) if replaced == name => {
            is_exposed(body, name, value)
        }
        (_, args) => args.iter().any(|arg| is_exposed(body, name, arg)),
    }
}

impl Sequent<'_> {
    pub fn absurd(&mut self, proof: &str) -> Absurd {
        self.steps.push(Step::new(format!("exact (False_ind _ ({proof}))")).noting(Note::Absurd));
        Absurd
    }

    pub fn use_equations(&mut self) -> Result<(), Absurd> {
        while !self.equations.is_empty() && self.prover.spend(1) {
            let refuting =
                self.equations.iter().position(|(_, it)| clash(&it.args()[0], &it.args()[1]));
            let (name, equation) = self.equations.remove(refuting.unwrap_or(0));
            let (normal, proof) = self.normaliser(true).normal(&equation);
            if normal.args()[0] != normal.args()[1] {
                let name = match proof {
                    Some(proof) => self.assert(&normal, &format!("(cast {proof} {name})")),
                    None if normal == equation => name,
                    None => self.assert(&normal, &name),
                };
                self.use_equation(&name, &normal.args()[0], &normal.args()[1])?;
            }
        }
        self.renormalise();
        self.find_contradiction().map_or(Ok(()), |proof| Err(self.absurd(&proof)))
    }

    fn find_contradiction(&self) -> Option<String> {
        let (model, fresh) = (self.prover.model, self.normaliser(true).fresh);
        let mut suspects = self.known.iter().filter(|known| known.term.contains(&known.name));
        let of_names = suspects.find_map(|known| {
            let (name, proof) =
                (model.argument(&known.name), fresh.prove(&known.name, &known.name)?);
            Some(format!("@fresh_neq _ {name} {name} {proof} eq_refl"))
        });
        of_names.or_else(|| {
            self.facts.iter().find_map(|fact| match &fact.normal {
                Some(Term::Apply(Head::Differ, sides)) if sides[0] == sides[1] => {
                    Some(self.cite(fact)? + " eq_refl")
                }
                _ => (fact.formula == Formula::FALSE).then(|| fact.name.to_string()),
            })
        })
    }

    /// When a variable came into the proof.
    fn age(&self, term: &Term) -> Option<usize> {
        self.vars.iter().position(|var| Some(var) == term.var())
    }

    /// The hypothesis `name` says that two normal terms, which differ, are equal.
    fn use_equation(&mut self, name: &str, left: &Term, right: &Term) -> Result<(), Absurd> {
        let reversed = format!("(eq_sym {name})");
        match (left, right) {
            (_, Term::Var(var)) if self.age(left) < self.age(right) && !left.contains(right) => {
                self.eliminate(var, left, name)
            }
            (Term::Var(var), _) if !right.contains(left) => self.eliminate(var, right, &reversed),
            (Term::Apply(Head::Constructor(a), _), Term::Apply(Head::Constructor(b), _))
                if a != b =>
            {
                return Err(self.absurd(&format!("clash {name} eq_refl")));
            }
            (
                Term::Apply(Head::Constructor(_), lefts),
                Term::Apply(Head::Constructor(_), rights),
            ) => {
                for (index, (left, right)) in
                    lefts.iter().zip(rights.iter()).enumerate().filter(|(_, (a, b))| a != b)
                {
                    let [a, b] = [left, right].map(|side| self.prover.model.argument(side));
                    self.equate(
                        left,
                        right,
                        &format!(
                            "(enc_inj {a} {b} (same_field {} {name}))",
                            lefts.len() - 1 - index
                        ),
                    );
                }
            }
            (Term::Apply(Head::Bind, a), Term::Apply(Head::Bind, b)) if a[0] == b[0] => {
                let args = [&a[0], &a[1], &b[1]].map(|term| self.prover.model.argument(term));
                self.equate(&a[1], &b[1], &format!("({} {name})", applied("bind_inj", args)));
            }
            (Term::Apply(Head::Bind, a), Term::Apply(Head::Bind, b)) => {
                let is_right_newer = self.age(&a[0]) < self.age(&b[0]);
                match (self.is_opened(left), self.is_opened(right), is_right_newer) {
                    (true, true, true) => self.transport(left, right, name),
                    (true, true, false) => self.transport(right, left, &reversed),
                    (false, true, _) | (false, false, true) => self.rewrite(left, right, name),
                    _ => self.rewrite(right, left, &reversed),
                }
            }
            _ if constructor(left).is_none() && left.var().is_none() && !right.contains(left) => {
                self.rewrite(left, right, name)
            }
            _ if constructor(right).is_none() && right.var().is_none() && !left.contains(right) => {
                self.rewrite(right, left, &reversed)
            }
            _ => {}
        }
        Ok(())
    }

    fn eliminate(&mut self, var: &Var, value: &Term, proof: &str) {
        let note = Note::Identifies(var.clone(), value.clone());
        self.steps.push(Step::new(format!("destruct {proof}")).noting(note));
        self.replace(var, value);
    }

    fn equate(&mut self, left: &Term, right: &Term, proof: &str) {
        let equation = Term::pair(Head::Equal, left, right);
        let name = self.assert(&equation, proof);
        self.equations.push((name, equation));
    }

    fn rewrite(&mut self, from: &Term, to: &Term, proof: &str) {
        let hypothesis = match proof.starts_with('(') {
            true => self.assert(&Term::pair(Head::Equal, from, to), proof),
            false => proof.into(),
        };
        self.rewrites.push(Rewrite { from: from.clone(), to: to.clone(), hypothesis });
    }

    /// Whether something is known of a scope's body as it is spelt, so that the spelling matters.
    fn is_opened(&self, scope: &Term) -> bool {
        let mut body = scope;
        while let (Some(Head::Bind), [_, inner]) = (body.head(), body.args()) {
            body = inner;
        }
        // A context holds the parts of a scope apart, but says nothing of them.
        let is_telling = |atom: &&Term| {
            atom.judgment()
                .is_some_and(|op| self.prover.model.theory.judgment(op).kind != JudgmentKind::Plug)
        };
        let mut facts = self
            .facts
            .iter()
            .filter_map(|fact| super::formulas::as_atom(&fact.formula))
            .filter(is_telling);
        body.var().is_none() || facts.any(|fact| is_exposed(body, &scope.args()[0], fact))
    }

    /// Two derivations have opened one scope at different names. Renames the newer to match.
    fn transport(&mut self, old: &Term, new: &Term, proof: &str) {
        let model = self.prover.model;
        let ([x, a], [y, b]) = (old.args(), new.args()) else { return };
        let swapped = |term: &Term| Term::new(Head::Swap, [x, y, term].map(Term::clone));
        let show = |terms: &[&Term]| applied("", terms.iter().map(|term| model.argument(term)));
        let is_about_body =
            |atom: &Term| variables(new).iter().any(|var| is_exposed(&var.term(), y, atom));
        for fact in self.facts.clone() {
            let Formula::Atom(atom @ Term::Apply(head @ Head::Judgment(op), args)) = &fact.formula
            else {
                continue;
            };
            if is_about_body(atom) {
                let renamed = Term::new(head.clone(), args.iter().map(swapped));
                let args = show(&args.iter().collect::<Vec<_>>());
                let name = self.assert(
                    &renamed,
                    &format!(
                        "({}_ren (inj_swap{}){args} {})",
                        model.op_names[op],
                        show(&[x, y]),
                        fact.name
                    ),
                );
                self.record(name, renamed.into());
            }
        }
        self.equate(&swapped(b), a, &format!("(bind_swap{} {proof})", show(&[x, a, y, b])));
    }

    /// Opens at a new name a scope that a substitution cannot enter. False if there is none.
    pub fn reopen(&mut self) -> bool {
        let formulas = self.facts.iter().map(|fact| &fact.formula).chain([&self.goal]);
        let normal: Vec<Term> = formulas.flat_map(atoms).map(|atom| self.normal(atom)).collect();
        let is_blocked = |part: &&Term| match (part.head(), part.args()) {
            (Some(Head::Sub(_)), [_, _, scope @ Term::Apply(Head::Bind, bound)]) => {
                variables(part).iter().all(|var| self.vars.contains(var))
                    && bound[0].var().is_some_and(|name| !self.reopened.contains(name))
                    && !self.is_opened(scope)
            }
            _ => false,
        };
        let Some(scope) =
            normal.iter().flat_map(Term::parts).find(is_blocked).map(|it| it.args()[2].clone())
        else {
            return false;
        };
        let [Term::Var(name), Term::Var(body)] = scope.args() else { return false };
        let (model, avoided) = (self.prover.model, self.everything());
        let new: Vec<Term> =
            self.declare(&[name.clone(), body.clone()]).into_iter().map(|pair| pair.1).collect();
        self.reopened.extend(new[0].var().cloned());
        let (renamed, mut added) = (Term::new(Head::Bind, new.clone()), Introduced::default());
        let avoids = self.assume(&Term::pair(Head::Avoids, &new[0], &avoided).into(), &mut added);
        let equation = self.prover.hypothesis("H");
        let [new_name, new_body, avoided] =
            [&new[0], &new[1], &avoided].map(|term| model.argument(term));
        let tactic = format!(
            "destruct (rebind {} {} {avoided}) as ({new_name} & {new_body} & {avoids} & {equation})",
            name.name, body.name
        );
        self.steps.push(Step::new(tactic).noting(Note::Obtains(
            Reason::Renaming,
            vec![Term::pair(Head::Equal, &scope, &renamed)],
        )));
        self.rewrite(&scope, &renamed, &equation);
        true
    }
}
