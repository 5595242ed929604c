//! What a premise says, in terms of connectives and quantifiers.

use super::meta::is_arithmetic;
use super::{Lowering, one_line};
use crate::ott::Standing;
use crate::ott::calculus::built_in::{AT_MOST, DIFFER, EQUAL, LESS};
use crate::ott::calculus::*;
use crate::ott::grammar::{Element, ProductionId};
use crate::ott::prover::{Expression, Operator};
use crate::ott::spec::Kind;
use crate::ott::symbol::{Range, Suffix, Symbol};
use crate::ott::tree::Tree;

#[derive(Clone, Debug)]
pub(super) enum Formula {
    /// A judgment, or a built-in condition.
    Atom(Term),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Not(Box<Formula>),
    /// It holds for each element of these sequences.
    Each(Vec<(Variable, Term)>, Box<Formula>),
    Exists(Vec<Variable>, Box<Formula>),
    /// A formula, and another that is its negation.
    Decided(Box<[Formula; 2]>),
    /// An equation with a call that may have no result, so that `≠` is not its negation.
    Partial(Box<Formula>),
}

impl Formula {
    pub fn relation(form: FormId, left: Term, right: Term) -> Formula {
        Formula::Atom(Term::Apply(form, vec![left, right]))
    }

    pub fn negated(self) -> Formula {
        Formula::Not(Box::new(self))
    }
}

/// The arguments of a formula's production. Each is a term or a formula.
#[derive(Default)]
struct Operands {
    terms: Vec<Term>,
    formulas: Vec<Formula>,
}

impl Lowering<'_> {
    pub fn formula(&mut self, tree: &Tree) -> Formula {
        let grammar = self.grammar;
        let Tree::Node(id, children) = tree else {
            return self.opaque_formula(std::slice::from_ref(tree));
        };
        let (id, production) = (*id, &grammar[*id]);
        self.used.insert(id);
        if production.category == grammar.judgement && self.forms.contains_key(&id) {
            return Formula::Atom(self.term(tree));
        } else if !self.has_formula(&production.elements) {
            let terms = self.arguments(id, children);
            return self.predicate(id, terms);
        }
        let is_formula = |element: &Element| matches!(element, Element::Slot(it) if !self.is_syntax(it.category));
        let meaning = match (&production.elements[..], &children[..]) {
            ([Element::Slot(_)], [only]) => Some(self.formula(only)),
            (_, [Tree::List(entries)]) => {
                let is_plain = matches!(&production.elements[..], [Element::List(it)] if it.elements.len() == 1);
                is_plain.then(|| self.formula_list(entries))
            }
            _ if production.arguments().all(is_formula) => {
                let operands = Operands {
                    formulas: children.iter().map(|it| self.formula(it)).collect(),
                    terms: vec![],
                };
                let mut expressions = Expression::of_homs(production)
                    .into_iter()
                    .chain(Expression::of_notation(production));
                expressions.find_map(|it| self.prover_formula(&it, &operands))
            }
            _ => self.quantified(id, children),
        };
        meaning.unwrap_or_else(|| self.opaque_formula(std::slice::from_ref(tree)))
    }

    /// A formula about terms: what its prover text or its notation says, or else a new judgment.
    fn predicate(&mut self, id: ProductionId, terms: Vec<Term>) -> Formula {
        if let Some(&form) = self.forms.get(&id) {
            return Formula::Atom(Term::Apply(form, terms));
        }
        let (production, operands) = (&self.grammar[id], Operands { terms, formulas: vec![] });
        let homs = Expression::of_homs(production);
        if let Some(formula) = homs.iter().find_map(|it| self.prover_formula(it, &operands)) {
            return formula;
        }
        let has_text = production.written.annotations.prover_homs().next().is_some();
        let notation = Expression::of_notation(production).filter(|_| !has_text);
        if let Some(formula) = notation.and_then(|it| self.prover_formula(&it, &operands)) {
            self.note_on(Standing::Recognised, id, "means what its notation says");
            return formula;
        }
        match self.recognise(id, &operands.terms) {
            Some((formula, meaning)) => {
                self.note_on(Standing::Recognised, id, meaning);
                formula
            }
            None => {
                Formula::Atom(Term::Apply(self.add_missing(id, Role::Judgment), operands.terms))
            }
        }
    }

    /// `forall i isin 1 - n . F`, `exists i isin 1 - n . F` or `exists x y . F`.
    fn quantified(&mut self, id: ProductionId, children: &[Tree]) -> Option<Formula> {
        let (grammar, production) = (self.grammar, &self.grammar[id]);
        let (Some(Element::Terminal(word)), Some(Element::Slot(last))) =
            (production.elements.first(), production.elements.last())
        else {
            return None;
        };
        let (body, variables) = children.split_last().filter(|_| !self.is_syntax(last.category))?;
        let symbol = |tree: &Tree| match tree {
            Tree::Variable(symbol) if self.is_syntax(symbol.category) => Some(symbol.clone()),
            _ => None,
        };
        let symbols: Vec<Symbol> = variables.iter().map(symbol).collect::<Option<_>>()?;
        let lower = production.terminals().find_map(|it| it.parse::<i64>().ok());
        let range = match (&symbols[..], lower) {
            ([index, upper], Some(lower))
                if [index, upper].iter().all(|it| grammar[it.category].kind == Kind::Index) =>
            {
                Some((index, Range { lower, upper: Suffix::Index(upper.root.clone()) }))
            }
            (_, None)
                if production
                    .terminals()
                    .skip(1)
                    .all(|it| [".", ",", "(", ")", "st", "s.t."].contains(&it)) =>
            {
                None
            }
            _ => return None,
        };
        match (word.trim_start_matches('\\').to_lowercase().as_str(), range) {
            ("forall" | "∀", Some((index, range))) => {
                let (body, each) = self.iterate(&index.root, &range, |this| this.formula(body));
                Some(Formula::Each(each, Box::new(body)))
            }
            ("exists" | "∃", range) => {
                let bound = range.as_ref().map_or(&symbols[..], |_| &symbols[..1]);
                let (depth, mut variables) = (self.scope.quantified.len(), Vec::new());
                for symbol in bound {
                    let (name, sort) = (self.plain_name(symbol), self.sort(symbol.category));
                    variables.push(self.scope.names.fresh(&name, sort));
                    self.scope
                        .quantified
                        .extend(variables.last().map(|it| (symbol.clone(), it.clone())));
                }
                let mut parts = vec![self.formula(body)];
                self.scope.quantified.truncate(depth);
                if let Some((_, range)) = range {
                    let (index, upper) = (Term::from(&variables[0]), self.index(&symbols[1].root));
                    parts.push(Formula::relation(
                        AT_MOST,
                        Term::Integer(range.lower),
                        index.clone(),
                    ));
                    parts.push(Formula::relation(AT_MOST, index, upper));
                }
                Some(Formula::Exists(variables, Box::new(Formula::All(parts))))
            }
            _ => None,
        }
    }

    /// A premise that is prover text, with these trees between its `[[ ]]`.
    pub fn inline_formula(&mut self, trees: &[Tree]) -> Formula {
        let is_term = |tree: &Tree| match tree {
            Tree::Node(id, _) => self.is_syntax(self.grammar[*id].category),
            Tree::Variable(symbol) => self.is_syntax(symbol.category),
            _ => true,
        };
        let mut operands = Operands::default();
        if trees.iter().all(is_term) {
            operands.terms = trees.iter().map(|tree| self.term(tree)).collect();
        } else if !trees.iter().any(is_term) {
            operands.formulas = trees.iter().map(|tree| self.formula(tree)).collect();
        }
        let (place, mut indices) = (self.place.clone(), 0..);
        let text = place.text().trim_start_matches('{').trim_end_matches('}');
        let expression = Expression::parse(text, &mut |_| indices.next());
        expression
            .and_then(|it| self.prover_formula(&it, &operands))
            .unwrap_or_else(|| self.opaque_formula(trees))
    }

    fn prover_formula(&mut self, expression: &Expression, operands: &Operands) -> Option<Formula> {
        match expression {
            Expression::Argument(index) => operands.formulas.get(*index).cloned(),
            Expression::Not(inner) => Some(self.prover_formula(inner, operands)?.negated()),
            Expression::Infix(
                operator @ (Operator::And | Operator::Or | Operator::Implies),
                sides,
            ) => {
                let [left, right] =
                    sides.each_ref().map(|side| self.prover_formula(side, operands));
                Some(match operator {
                    Operator::And => Formula::All(vec![left?, right?]),
                    Operator::Or => Formula::Any(vec![left?, right?]),
                    _ => Formula::Any(vec![left?.negated(), right?]),
                })
            }
            Expression::Infix(operator, sides) => {
                match sides.each_ref().map(|side| self.prover_term(side, &operands.terms)) {
                    [Some(left), Some(right)] => self.comparison(*operator, left, right),
                    [None, Some(value)] if *operator == Operator::Equal => {
                        self.truth_value(&sides[0], value, operands)
                    }
                    [Some(value), None] if *operator == Operator::Equal => {
                        self.truth_value(&sides[1], value, operands)
                    }
                    _ => None,
                }
            }
            Expression::Call(name, inner) => {
                let terms: Option<Vec<Term>> =
                    inner.iter().map(|it| self.prover_term(it, &operands.terms)).collect();
                match (name.as_str(), terms) {
                    ("Is_true", _) if inner.len() == 1 => self.prover_formula(&inner[0], operands),
                    (_, Some(terms)) => self.prover_predicate(name, terms),
                    _ => None,
                }
            }
            Expression::Number(_) | Expression::List(_) => None,
        }
    }

    fn prover_predicate(&mut self, name: &str, terms: Vec<Term>) -> Option<Formula> {
        let grammar = self.grammar;
        let judgment =
            grammar.production_named(name).filter(|&id| grammar[id].category == grammar.judgement);
        if let Some(&form) = judgment.and_then(|id| self.forms.get(&id)) {
            let fits = terms.iter().map(|it| self.out.sort_of(it)).eq(self
                .out
                .slot_sorts(form)
                .into_iter()
                .map(Some));
            return fits.then_some(Formula::Atom(Term::Apply(form, terms)));
        }
        match (name, &terms[..]) {
            ("True" | "true" | "T", []) => Some(Formula::All(vec![])),
            ("False" | "false" | "F", []) => Some(Formula::Any(vec![])),
            (_, [term]) => {
                // Ott defines `is_v_of_t` for a subrule `v <:: t`.
                let (part, _) = name.strip_prefix("is_")?.rsplit_once("_of_")?;
                let sort = *self.sorts.get(&grammar.category_named(part)?)?;
                let member = (Some(self.out.whole(sort)) == self.out.sort_of(term))
                    .then(|| self.temporary(sort))?;
                let equation = Formula::relation(EQUAL, term.clone(), (&member).into());
                Some(Formula::Exists(vec![member], Box::new(equation)))
            }
            _ => None,
        }
    }

    fn comparison(&mut self, operator: Operator, left: Term, right: Term) -> Option<Formula> {
        if matches!(operator, Operator::Cons | Operator::Append) {
            return None;
        }
        let are_numbers = self.are_numbers(&[left.clone(), right.clone()]);
        let sort = self.out.sort_of(&left).or(self.out.sort_of(&right))?;
        if !are_numbers
            && (operator.is_numeric() || self.out.sort_of(&left) != self.out.sort_of(&right))
        {
            return None;
        }
        Some(match operator {
            Operator::Less => Formula::relation(LESS, left, right),
            Operator::AtMost => Formula::relation(AT_MOST, left, right),
            Operator::Greater => Formula::relation(LESS, right, left),
            Operator::AtLeast => Formula::relation(AT_MOST, right, left),
            // The rule language computes only on the right of `=`, and in `<` and `≤`.
            Operator::Equal | Operator::Differ if is_arithmetic(&left) || is_arithmetic(&right) => {
                let (left, right) =
                    if is_arithmetic(&left) { (right, left) } else { (left, right) };
                let sides = [[&left, &right], [&right, &left]];
                let [less, more] =
                    sides.map(|[a, b]| Formula::relation(LESS, a.clone(), b.clone()));
                let mut equal = Formula::relation(EQUAL, left.clone(), right.clone());
                if is_arithmetic(&left) {
                    let value = self.temporary(sort);
                    let both =
                        [left, right].map(|side| Formula::relation(EQUAL, (&value).into(), side));
                    equal = Formula::Exists(vec![value], Box::new(Formula::All(both.into())));
                }
                let equal = Formula::Decided(Box::new([equal, Formula::Any(vec![less, more])]));
                if operator == Operator::Equal { equal } else { equal.negated() }
            }
            Operator::Equal => Formula::relation(EQUAL, left, right),
            Operator::Differ => Formula::relation(DIFFER, left, right),
            _ => return None,
        })
    }

    /// `(n1 < n2) = b`, where the sort of `b` has the constants `true` and `false`.
    fn truth_value(
        &mut self,
        test: &Expression,
        value: Term,
        operands: &Operands,
    ) -> Option<Formula> {
        let constructors = &self.out[self.out.sort_of(&value)?].constructors;
        let constant = |word: &str| {
            let is_word = |&&form: &&FormId| matches!(&self.out[form].items[..], [Item::Token(it)] if it.eq_ignore_ascii_case(word));
            Some(Formula::relation(
                EQUAL,
                value.clone(),
                Term::Apply(*constructors.iter().find(is_word)?, vec![]),
            ))
        };
        let (is_true, is_false) = (constant("true")?, constant("false")?);
        let test = self.prover_formula(test, operands)?;
        Some(Formula::Any(vec![
            Formula::All(vec![test.clone(), is_true]),
            Formula::All(vec![test.negated(), is_false]),
        ]))
    }

    fn opaque_formula(&mut self, trees: &[Tree]) -> Formula {
        let parameters = self.variables_in(trees);
        Formula::Atom(self.missing_condition(&parameters, "a formula"))
    }

    /// A new judgment, for a part of the current line that the rule language cannot say.
    pub fn missing_condition(&mut self, parameters: &[Variable], part: &str) -> Term {
        let (name, place) = (self.numbered("formula"), self.place.clone());
        let form =
            self.out.add_form(Role::Judgment, &name, self.call_notation(&name, parameters), None);
        self.mark_missing(
            form,
            &place,
            &format!("`{name}` stands for {part} in `{}`", one_line(place.text())),
        );
        Term::Apply(form, parameters.iter().map(Term::from).collect())
    }
}
