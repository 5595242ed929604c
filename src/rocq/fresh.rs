//! Proves that a name is fresh for a term, from what is known of other terms.

use super::model::Model;
use super::term::{Head, Term};
use std::rc::Rc;

/// How many binders may have to be told apart, one for the sake of another, to use a fact.
const DEEPEST: usize = 2;

/// A name is fresh for a term. The proof mentions hypotheses, and no variable.
#[derive(Clone)]
pub(crate) struct Known {
    pub name: Term,
    pub term: Term,
    pub proof: Rc<str>,
}

impl Known {
    /// What this hypothesis says of freshness.
    pub fn of(model: &Model, atom: &Term, hypothesis: &str) -> Option<Known> {
        let [name, term] = atom.args() else { return None };
        let proof = match atom.head()? {
            Head::Fresh => hypothesis.into(),
            Head::Differ if model.is_name(model.sort_of(name)) => {
                format!("(neq_fresh {hypothesis})").into()
            }
            _ => return None,
        };
        Some(Known { name: name.clone(), term: term.clone(), proof })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Freshness<'a> {
    pub model: &'a Model<'a>,
    pub known: &'a [Known],
    /// If not, every proof is left empty, which is quicker.
    pub explains: bool,
}

impl Freshness<'_> {
    pub fn say(&self, proof: impl FnOnce() -> String) -> String {
        if self.explains { proof() } else { String::new() }
    }

    pub fn prove(&self, name: &Term, term: &Term) -> Option<String> {
        self.under(name, term, &[], DEEPEST)
    }

    /// The name differs from each of the `passed` binders, by the hypothesis `H0n`.
    fn under(&self, name: &Term, term: &Term, passed: &[&Term], depth: usize) -> Option<String> {
        let show = |term| self.model.argument(term);
        if !self.model.holds_names(self.model.sort_of(term), self.model.sort_of(name)) {
            return Some(
                self.say(|| format!("(fresh_none {} {} eq_refl)", show(name), show(term))),
            );
        }
        if let Some(index) = passed.iter().position(|binder| *binder == term) {
            return Some(self.say(|| format!("H0{index}")));
        }
        if let Some(proof) = self.recall(name, term, passed, depth) {
            return Some(proof);
        }
        let part = |part| self.under(name, part, passed, depth);
        match (term.head()?, term.args()) {
            (Head::Constructor(op), args) => {
                let parts = args.iter().map(part).collect::<Option<Vec<_>>>()?;
                Some(self.say(|| {
                    let all = match self.model.variable_kind(*op) {
                        Some(_) => parts.concat(),
                        None => parts
                            .iter()
                            .fold("I".into(), |all, part| format!("(conj {all} {part})")),
                    };
                    format!("(fresh_fields {} {} {all})", show(name), show(term))
                }))
            }
            (Head::Bind, [binder, body]) if binder == name => {
                Some(self.say(|| format!("(fresh_bound {} {})", show(name), show(body))))
            }
            (Head::Bind, [binder, body]) => {
                let inner = self.under(name, body, &[passed, &[binder]].concat(), depth)?;
                Some(self.say(|| {
                    let [name, binder, body] = [name, binder, body].map(show);
                    format!(
                        "(fresh_bind {name} {binder} {body} (fun H0{} => {inner}))",
                        passed.len()
                    )
                }))
            }
            (Head::Sub(_), [_, value, body]) => {
                let [in_body, in_value] = [part(body)?, part(value)?];
                Some(self.say(|| {
                    let args: Vec<String> = term.args().iter().map(show).collect();
                    format!("(fresh_sub {} {} {in_body} {in_value})", show(name), args.join(" "))
                }))
            }
            _ => None,
        }
    }

    fn recall(&self, name: &Term, term: &Term, passed: &[&Term], depth: usize) -> Option<String> {
        self.known.iter().find_map(|known| {
            if known.name == *name && known.term.contains(term) {
                self.within(
                    name,
                    &known.term,
                    self.say(|| known.proof.to_string()),
                    term,
                    passed,
                    depth,
                )
            } else if known.name == *term && known.term.contains(name) {
                let proof = self.within(
                    term,
                    &known.term,
                    self.say(|| known.proof.to_string()),
                    name,
                    &[],
                    depth,
                )?;
                let [name, term] = [name, term].map(|it| self.say(|| self.model.argument(it)));
                Some(self.say(|| format!("(fresh_sym ({proof} : fresh {term} {name}))")))
            } else {
                None
            }
        })
    }

    /// From a proof that the name is fresh for `whole`, one that it is for a part of it.
    fn within(
        &self,
        name: &Term,
        whole: &Term,
        proof: String,
        part: &Term,
        passed: &[&Term],
        depth: usize,
    ) -> Option<String> {
        if whole == part {
            return Some(proof);
        }
        match (whole.head()?, whole.args()) {
            (Head::Constructor(_), args) => {
                let mut fields =
                    args.iter().rev().enumerate().filter(|(_, arg)| arg.contains(part));
                fields.find_map(|(after, arg)| {
                    self.within(
                        name,
                        arg,
                        self.say(|| format!("(fresh_field {after} {proof})")),
                        part,
                        passed,
                        depth,
                    )
                })
            }
            (Head::Bind, [binder, body]) if binder != name && body.contains(part) => {
                let differs = self.under(name, binder, passed, depth.checked_sub(1)?)?;
                let proof = self.say(|| {
                    let [name, binder, body] =
                        [name, binder, body].map(|it| self.model.argument(it));
                    format!("(fresh_body {name} {binder} {body} {proof} {differs})")
                });
                self.within(name, body, proof, part, passed, depth)
            }
            _ => None,
        }
    }
}
