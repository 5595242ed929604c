//! Nonterminals that provers represent as numbers or as lists. Their productions are no
//! constructors: each stands for a number or a list, as its prover text says.

use super::Lowering;
use super::names::{self, Names};
use crate::ott::Standing;
use crate::ott::calculus::built_in::EQUAL;
use crate::ott::calculus::*;
use crate::ott::grammar::{CategoryId, Element, ProductionId};
use crate::ott::prover::{Expression, Operator};
use crate::ott::spec::Kind;

/// What a nonterminal's terms are, in terms of another category.
#[derive(Clone, Copy)]
pub(super) enum Representation {
    Number(CategoryId),
    List(CategoryId),
}

impl Lowering<'_> {
    pub fn representation(&self, id: CategoryId) -> Option<Representation> {
        let (grammar, category) = (self.grammar, &self.grammar[id]);
        let types: Vec<&str> =
            category.annotations.prover_homs().map(|it| it.text.as_str()).collect();
        let has_meaning = |&it: &ProductionId| {
            let production = &grammar[it];
            production.written.is_meta
                || production.definition.is_some()
                || !Expression::of_homs(production).is_empty()
        };
        let is_alone = || grammar.category_ids().all(|it| (grammar[it].top == id) == (it == id));
        if types.is_empty()
            || category.kind != Kind::Nonterminal
            || !self.is_syntax(id)
            || !is_alone()
            || !category.productions.iter().all(has_meaning)
        {
            return None;
        }
        let number = category.productions.iter().find_map(|&it| match &grammar[it].elements[..] {
            [Element::Slot(only)]
                if Expression::of_homs(&grammar[it]).contains(&Expression::Argument(0)) =>
            {
                let kind = grammar[only.category].kind;
                (kind == Kind::Index
                    || kind == Kind::Metavariable && self.is_numeric(only.category))
                .then_some(only.category)
            }
            _ => None,
        });
        let element = |text: &&str| match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["list" | "List", element] | [element, "list"] => {
                let is_type = |it: &CategoryId| {
                    grammar[*it].annotations.prover_homs().any(|hom| hom.text == element)
                };
                grammar.category_named(element).or_else(|| grammar.category_ids().find(is_type))
            }
            _ => None,
        };
        let element = types
            .iter()
            .find_map(element)
            .filter(|&it| it != id && self.is_syntax(it) && self.list_ends(id).is_none());
        number.map(Representation::Number).or(element.map(Representation::List))
    }

    /// Makes a nonterminal's sort a sequence, with the separator of a production that joins two.
    pub fn represent_as_list(&mut self, id: CategoryId, element: CategoryId) {
        let grammar = self.grammar;
        let separator =
            grammar[id].productions.iter().find_map(|&it| match &grammar[it].elements[..] {
                [Element::Slot(_), Element::Slot(_)] => Some(None),
                [Element::Slot(_), Element::Terminal(text), Element::Slot(_)] => {
                    Some(Some(names::token(text)))
                }
                [Element::List(list)] => Some(list.separator.as_deref().map(names::token)),
                _ => None,
            });
        let element_sort = self.sort(grammar[element].top);
        self.make_sequence(self.sort(id), element_sort, separator.unwrap_or(Some(",".to_owned())));
        let message =
            format!("`{}` is a sequence of `{}`", grammar[id].name(), grammar[element].name());
        self.note(Standing::Recognised, &grammar[id].place, message);
    }

    /// Reads prover text as a term of a sort. Lists and numbers do not show their own.
    pub fn prover_term_of(
        &mut self,
        sort: SortId,
        expression: &Expression,
        arguments: &[Term],
    ) -> Option<Term> {
        let Some(sequence) = self.out.sequence(sort).cloned() else {
            return match self.prover_term(expression, arguments)? {
                Term::Integer(value) if self.out[sort].kind == SortKind::Integers => {
                    Some(Term::Literal(value, sort))
                }
                term => Some(term).filter(|it| self.out.sort_of(it) == Some(sort)),
            };
        };
        let (elements, lists) = match expression {
            Expression::List(elements) => (&elements[..], &[][..]),
            Expression::Infix(Operator::Cons, sides) => sides.split_at(1),
            Expression::Infix(Operator::Append, sides) => sides.split_at(0),
            Expression::Call(name, operands) => match (name.as_str(), operands.len()) {
                ("nil" | "Nil" | "NIL", 0) | ("app" | "List.app", 2) => operands.split_at(0),
                ("cons" | "Cons" | "CONS", 2) => operands.split_at(1),
                _ => return None,
            },
            other => {
                return self
                    .prover_term(other, arguments)
                    .filter(|it| self.out.sort_of(it) == Some(sort));
            }
        };
        let sorts = elements
            .iter()
            .map(|it| (sequence.element, it))
            .chain(lists.iter().map(|it| (sort, it)));
        let parts: Vec<Term> = sorts
            .map(|(sort, it)| self.prover_term_of(sort, it, arguments))
            .collect::<Option<_>>()?;
        let parts = parts.into_iter().filter(|part| part.form() != Some(sequence.empty));
        Some(self.in_turn(sort, parts.collect()))
    }

    /// A function for a production that is arithmetic, which may not stand inside a term.
    pub fn arithmetic(&mut self, id: ProductionId, expression: &Expression) -> Option<FormId> {
        let form = self.add_form(id, Role::Function);
        let mut names = Names(self.out[form].slots().map(|slot| slot.name.clone()).collect());
        let operands: Vec<Term> = self.out[form].slots().map(Term::from).collect();
        let result = Term::from(&self.variable(&mut names, self.out[form].sort?));
        let condition =
            Term::Apply(EQUAL, vec![result.clone(), self.prover_term(expression, &operands)?]);
        self.add_equation(form, operands, result, vec![condition]);
        // With the rule language's own signs, it would be read in their place.
        let has_sign = self.out[form].tokens().any(|it| ["+", "-", "*"].contains(&it));
        self.out[form].is_tagged = has_sign;
        Some(form)
    }

    /// The list in a term whose sort has just one production, which is a list.
    pub fn unwrapped(&mut self, term: &Term) -> Option<Term> {
        let &[wrapper] = &self.out[self.out.sort_of(term)?].constructors[..] else { return None };
        let &[list] = &self.out.slot_sorts(wrapper)[..] else { return None };
        self.out.sequence(list)?;
        if term.form() == Some(wrapper) {
            return term.children().first().cloned();
        }
        let sort = self.out[wrapper].sort?;
        let form = self.helper(format!("elements {sort:?}"), |this| {
            let [whole, inner] = this.variables(&mut Names::default(), [sort, list]);
            let form =
                this.add_helper("elements", this.call_notation("elements", &[whole]), list, "");
            this.add_equation(
                form,
                vec![Term::Apply(wrapper, vec![(&inner).into()])],
                (&inner).into(),
                vec![],
            );
            form
        });
        Some(Term::Apply(form, vec![term.clone()]))
    }
}
