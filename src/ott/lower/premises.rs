//! Turns a formula into premises. A disjunction becomes a function with an equation for each case.

use super::formulas::Formula;
use super::names::Names;
use super::{Lowering, one_line};
use crate::ott::calculus::built_in::{AT_MOST, DIFFER, EQUAL, LESS, NOT};
use crate::ott::calculus::*;

/// Each variable once, in order.
pub(super) fn distinct(variables: impl IntoIterator<Item = Variable>) -> Vec<Variable> {
    variables.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

impl Formula {
    fn free_variables(&self) -> Vec<Variable> {
        let (found, bound): (Vec<Variable>, Vec<&Variable>) = match self {
            Formula::Atom(term) => (term.variables().cloned().collect(), vec![]),
            Formula::All(parts) | Formula::Any(parts) => {
                (parts.iter().flat_map(Formula::free_variables).collect(), vec![])
            }
            Formula::Not(inner) | Formula::Partial(inner) => (inner.free_variables(), vec![]),
            Formula::Decided(both) => (both[0].free_variables(), vec![]),
            Formula::Exists(variables, body) => (body.free_variables(), variables.iter().collect()),
            Formula::Each(each, body) => {
                let sequences = each.iter().flat_map(|it| it.1.variables().cloned());
                (
                    sequences.chain(body.free_variables()).collect(),
                    each.iter().map(|it| &it.0).collect(),
                )
            }
        };
        distinct(found.into_iter().filter(|variable| !bound.contains(&variable)))
    }
}

impl Lowering<'_> {
    pub fn premises(&mut self, formula: Formula) -> Vec<Premise> {
        let parameters = formula.free_variables();
        match formula {
            Formula::Atom(line) => vec![line.into()],
            Formula::All(parts) => parts.into_iter().flat_map(|part| self.premises(part)).collect(),
            Formula::Exists(_, inner) | Formula::Partial(inner) => self.premises(*inner),
            Formula::Decided(both) => self.premises(both[0].clone()),
            Formula::Not(inner) => {
                let opposite = self.opposite(*inner);
                self.premises(opposite)
            }
            Formula::Any(cases) => vec![self.one_of("either", &parameters, cases).into()],
            Formula::Each(each, body) => self.each(each, *body),
        }
    }

    /// A formula as the conditions of an equation.
    pub fn conditions(&mut self, formula: Formula) -> Vec<Term> {
        let premises = self.premises(formula);
        self.without_each(premises).into_iter().map(|premise| premise.line).collect()
    }

    /// The premise that one of these cases holds.
    fn one_of(&mut self, name: &str, parameters: &[Variable], cases: Vec<Formula>) -> Term {
        let remark = format!("from `{}`", one_line(self.place.text()));
        let form = self.add_condition(&self.numbered(name), parameters, &remark);
        let arguments: Vec<Term> = parameters.iter().map(Term::from).collect();
        for case in cases {
            let (conditions, truth) = (self.conditions(case), self.truth());
            self.add_equation(form, arguments.clone(), truth, conditions);
        }
        self.holds(form, arguments)
    }

    fn each(&mut self, sequences: Vec<(Variable, Term)>, body: Formula) -> Vec<Premise> {
        let (mut premises, mut each) = (Vec::new(), Vec::new());
        for (element, sequence) in sequences {
            let named = sequence.variable().cloned().unwrap_or_else(|| {
                let named = self.temporary(self.sequence_in(&sequence).0);
                premises.push(Term::Apply(EQUAL, vec![(&named).into(), sequence]).into());
                named
            });
            each.push((element, named));
        }
        let parts = match body {
            Formula::All(parts) if !parts.is_empty() => parts,
            other => vec![other],
        };
        for part in parts {
            let parameters = part.free_variables();
            let lowered = self.premises(part);
            let line = match &lowered[..] {
                [only]
                    if only.each.is_empty()
                        && only.variables().all(|it| parameters.contains(it)) =>
                {
                    only.line.clone()
                }
                _ => {
                    let lines =
                        self.without_each(lowered).into_iter().map(|it| Formula::Atom(it.line));
                    self.one_of("all", &parameters, vec![Formula::All(lines.collect())])
                }
            };
            premises.push(Premise { line, each: each.clone() });
        }
        premises
    }

    /// An equation has no `@each`, so there such a premise becomes a recursive function.
    pub fn without_each(&mut self, premises: Vec<Premise>) -> Vec<Premise> {
        let lowered = |premise: Premise| {
            if premise.each.is_empty() { premise } else { self.every(&premise).into() }
        };
        premises.into_iter().map(lowered).collect()
    }

    fn every(&mut self, Premise { line, each }: &Premise) -> Term {
        let shared =
            distinct(line.variables().filter(|it| each.iter().all(|pair| pair.0 != **it)).cloned());
        let arguments =
            shared.iter().chain(each.iter().map(|pair| &pair.1)).map(Term::from).collect();
        let shape: Vec<_> =
            each.iter().map(|(element, all)| (element, self.out.whole(all.sort))).collect();
        let form = self.helper(format!("every {line:?} {shape:?}"), |this| {
            let mut names = Names(
                line.variables()
                    .chain(each.iter().map(|it| &it.0))
                    .map(|it| it.name.clone())
                    .collect(),
            );
            let mut steps: Vec<_> = shared.iter().map(|it| (it.clone(), None)).collect();
            steps.extend(
                shape.iter().map(|&(element, sort)| {
                    (this.variable(&mut names, sort), Some(element.clone()))
                }),
            );
            let parameters: Vec<Variable> = steps.iter().map(|step| step.0.clone()).collect();
            let form = this.add_condition(&this.numbered("every"), &parameters, "for each element");
            let ([none, some], truth) = (this.unfolded(&steps), this.truth());
            this.add_equation(form, none, truth, vec![]);
            let earlier = Term::Apply(form, parameters.iter().map(Term::from).collect());
            this.add_equation(form, some, earlier, vec![line.clone()]);
            form
        });
        self.holds(form, arguments)
    }

    /// The negation of a formula, with no `not` at its top.
    fn opposite(&mut self, formula: Formula) -> Formula {
        let parameters = formula.free_variables();
        let negations = |parts: Vec<Formula>| parts.into_iter().map(Formula::negated).collect();
        let known = match formula {
            Formula::Not(inner) => Some(*inner),
            Formula::Decided(both) => Some(both[1].clone()),
            Formula::All(mut parts) if parts.len() == 1 => parts.pop().map(Formula::negated),
            Formula::All(parts) => Some(Formula::Any(negations(parts))),
            Formula::Any(parts) => Some(Formula::All(negations(parts))),
            Formula::Exists(variables, body) => self.mismatch(&variables, &body),
            Formula::Atom(Term::Apply(form, sides)) => Some(match (form, &sides[..]) {
                (EQUAL, [left, right]) => Formula::relation(DIFFER, left.clone(), right.clone()),
                (DIFFER, [left, right]) => Formula::relation(EQUAL, left.clone(), right.clone()),
                (LESS, [left, right]) => Formula::relation(AT_MOST, right.clone(), left.clone()),
                (AT_MOST, [left, right]) => Formula::relation(LESS, right.clone(), left.clone()),
                _ => self.refuted(form, sides),
            }),
            _ => None,
        };
        known.unwrap_or_else(|| Formula::Atom(self.missing_condition(&parameters, "a negation")))
    }

    /// The negation of `exists x. t = pattern` is that `t` does not have this shape.
    fn mismatch(&self, variables: &[Variable], body: &Formula) -> Option<Formula> {
        let sides = match body {
            Formula::All(parts) if parts.len() == 1 => return self.mismatch(variables, &parts[0]),
            Formula::Atom(equation) if equation.form() == Some(EQUAL) => equation.children(),
            _ => return None,
        };
        let is_open = |term: &Term| term.variables().any(|it| variables.contains(it));
        let (term, pattern) =
            if is_open(&sides[0]) { (&sides[1], &sides[0]) } else { (&sides[0], &sides[1]) };
        let is_linear =
            |it: &Variable| pattern.variables().filter(|other| *other == it).count() <= 1;
        let is_free = |it: &Variable| is_linear(it) && self.out.whole(it.sort) == it.sort;
        (!is_open(term) && variables.iter().all(is_free) && self.is_pattern(pattern)).then(|| {
            Formula::relation(
                DIFFER,
                term.clone(),
                self.shape(pattern, |it| variables.contains(it)),
            )
        })
    }

    /// Whether a term is made of constructors and variables alone.
    pub fn is_pattern(&self, term: &Term) -> bool {
        term.parts().filter_map(Term::form).all(|form| {
            let sequence = self.out[form].sort.and_then(|sort| self.out.sequence(sort));
            self.out[form].role == Role::Constructor
                || sequence.is_some_and(|it| [it.empty, it.extend].contains(&form))
        })
    }

    /// That a judgment has no derivation.
    fn refuted(&mut self, judgment: FormId, arguments: Vec<Term>) -> Formula {
        // A judgment that is still to be defined has no rules, so its negation would always hold.
        if self.options.denies_judgments && !self.out[judgment].is_missing {
            return Formula::Atom(Term::Apply(NOT, vec![Term::Apply(judgment, arguments)]));
        }
        let form = self.helper(format!("not {judgment:?}"), |this| {
            let token = |text: &str| Item::Token(text.to_owned());
            let inner = this.out[judgment].items.iter().cloned();
            let items =
                [token("not"), token("(")].into_iter().chain(inner).chain([token(")")]).collect();
            let (tag, place) = (format!("not_{}", this.out[judgment].tag), this.place.clone());
            let form = this.out.add_form(Role::Judgment, &tag, items, None);
            let what =
                format!("the negation in `{}` needs rules of its own", one_line(place.text()));
            this.mark_missing(form, &place, &what);
            form
        });
        Formula::Atom(Term::Apply(form, arguments))
    }
}
