//! Meta productions: substitutions, the filling of contexts, and sugar for other terms.

use super::names::Names;
use super::{Lowering, one_line};
use crate::ott::Standing;
use crate::ott::calculus::built_in::{ADD, FILL, MULTIPLY, SUBSTITUTE, SUBTRACT};
use crate::ott::calculus::*;
use crate::ott::grammar::{CategoryId, Element, ProductionId};
use crate::ott::parse::{Goal, parse};
use crate::ott::prover::{Expression, Operator};
use crate::ott::tree::Tree;
use crate::source::{Diagnostic, Place};

impl Lowering<'_> {
    /// The term that a production which is no constructor stands for.
    pub fn meta_term(&mut self, id: ProductionId, arguments: Vec<Term>) -> Term {
        let sort = self.out.whole(self.sort(self.grammar[id].category));
        let is_right = |this: &Self, term: &Term| this.out.sort_of(term) == Some(sort);
        for expression in Expression::of_homs(&self.grammar[id]) {
            if let Some(term) = self.prover_term_of(sort, &expression, &arguments) {
                if is_arithmetic(&term)
                    && let Some(form) = self.arithmetic(id, &expression)
                {
                    return Term::Apply(form, arguments);
                }
                let is_ott_function =
                    |form| matches!(form, SUBSTITUTE | FILL) || self.out[form].role == Role::Helper;
                let is_represented = self.represented.contains_key(&self.grammar[id].category);
                if !term.form().is_some_and(is_ott_function) && !is_represented {
                    self.note_on(
                        Standing::Recognised,
                        id,
                        "is replaced by the term that its prover text gives",
                    );
                }
                return term;
            }
        }
        let term = (self.joined(id, &arguments))
            .or_else(|| self.substitution_by_notation(id, &arguments))
            .or_else(|| self.filling_by_notation(id, &arguments));
        match term.filter(|term| is_right(self, term)) {
            Some(term) => term,
            None => Term::Apply(self.add_missing(id, Role::Function), arguments),
        }
    }

    /// Reads prover text that uses only what Ott itself defines, and arithmetic.
    pub fn prover_term(&mut self, expression: &Expression, arguments: &[Term]) -> Option<Term> {
        let grammar = self.grammar;
        match expression {
            Expression::Argument(index) => arguments.get(*index).cloned(),
            Expression::Number(value) => Some(Term::Integer(*value)),
            Expression::Infix(operator, operands) => {
                let operands: Vec<Term> = operands
                    .iter()
                    .map(|it| self.prover_term(it, arguments))
                    .collect::<Option<_>>()?;
                let form = match operator {
                    Operator::Add => ADD,
                    Operator::Multiply => MULTIPLY,
                    Operator::Subtract if operands.iter().any(|it| self.is_signed(it)) => SUBTRACT,
                    _ => return None,
                };
                self.are_numbers(&operands).then_some(Term::Apply(form, operands))
            }
            Expression::Call(name, operands) => {
                let named = grammar
                    .production_named(name)
                    .filter(|it| grammar[*it].category != grammar.judgement);
                let Some(&form) = named.and_then(|id| self.forms.get(&id)) else {
                    let operands = operands
                        .iter()
                        .map(|it| self.prover_term(it, arguments))
                        .collect::<Option<_>>()?;
                    return self.prover_call(name, operands);
                };
                let slots =
                    Some(self.out.slot_sorts(form)).filter(|it| it.len() == operands.len())?;
                let operands = slots.into_iter().zip(operands).map(|(sort, it)| {
                    self.prover_term_of(sort, it, arguments).filter(|it| !is_arithmetic(it))
                });
                Some(Term::Apply(form, operands.collect::<Option<_>>()?))
            }
            Expression::Not(_) | Expression::List(_) => None,
        }
    }

    /// Whether these terms are integers, of one sort.
    pub fn are_numbers(&self, terms: &[Term]) -> bool {
        let sort = terms.iter().find_map(|term| self.out.sort_of(term));
        sort.is_some_and(|sort| self.out[sort].kind == SortKind::Integers)
            && terms.iter().all(|it| matches!(it, Term::Integer(_)) || self.out.sort_of(it) == sort)
    }

    /// Whether a number may be negative. Provers' subtraction of natural numbers stops at 0.
    fn is_signed(&self, term: &Term) -> bool {
        let of_sort = |id: &CategoryId| self.sorts.get(id).copied() == self.out.sort_of(term);
        self.grammar.category_ids().filter(of_sort).any(|id| {
            let mut homs = self.grammar[id].annotations.prover_homs();
            homs.any(|hom| {
                hom.name != "ocaml" && ["Z", "int", "integer"].contains(&hom.text.as_str())
            })
        })
    }

    fn prover_call(&mut self, name: &str, operands: Vec<Term>) -> Option<Term> {
        let grammar = self.grammar;
        let sorts: Vec<SortId> = operands.iter().filter_map(|it| self.out.sort_of(it)).collect();
        let is_sequence = sorts.first().is_some_and(|&sort| self.out.sequence(sort).is_some());
        let is_family =
            |family: &str| name.strip_prefix(family).is_some_and(|rest| rest.starts_with('_'));
        match &operands[..] {
            [list] if is_sequence && name.contains("make_list") => Some(list.clone()),
            [list] if is_sequence && name.to_lowercase().ends_with("length") => {
                Some(self.length(list.clone()))
            }
            [context, filler] if is_family("appctx") => self.fill_if_context(context, filler),
            [pairs, body] => {
                let mut multiples = grammar.spec.substitutions.iter().filter(|it| !it.is_single);
                let declared = multiples.find(|it| is_family(&it.name))?;
                let sort = |name: &Place| {
                    Some(self.out.whole(*self.sorts.get(&grammar.category_named(name.text())?)?))
                };
                self.simultaneous(body, pairs, [sort(&declared.variables)?, sort(&declared.terms)?])
            }
            [replacement, variable, body] => {
                let mut singles = grammar.spec.substitutions.iter().filter(|it| it.is_single);
                singles.find(|it| is_family(&it.name))?;
                self.substitution(body, variable, replacement)
            }
            _ => None,
        }
    }

    /// `{t/x}t'`, `[x |-> t]t'`, `t'[t/x]` and the like, where `x` is bound somewhere.
    fn substitution_by_notation(&mut self, id: ProductionId, arguments: &[Term]) -> Option<Term> {
        let (grammar, production) = (self.grammar, &self.grammar[id]);
        let [first, second, third] = arguments else { return None };
        let is_bracket = |element: Option<&Element>| matches!(element, Some(Element::Terminal(text)) if text.contains(['[', ']', '{', '}', '<', '>']));
        let (body, pair) =
            match [production.elements.first(), production.elements.last()].map(is_bracket) {
                [true, false] => (third, [first, second]),
                [false, true] => (first, [second, third]),
                _ => return None,
            };
        let mut homs = production.written.annotations.prover_homs().peekable();
        let is_about_it = homs.peek().is_none()
            || homs.any(|hom| {
                let names = grammar.spec.substitutions.iter().map(|it| it.name.as_str());
                names.chain(["subst", "open_"]).any(|name| hom.text.contains(name))
            });

        // Between two names, `/` has the new one first, and an arrow has it last.
        let at = match pair.map(|it| self.is_bindable(it)) {
            [true, true] => usize::from(production.terminals().any(|it| it == "/")),
            [first, second] if first || second => usize::from(second),
            _ => return None,
        };
        let term = is_about_it.then(|| self.substitution(body, pair[at], pair[1 - at]))??;
        self.note_on(Standing::Recognised, id, "is substitution");
        Some(term)
    }

    /// `E[t]` or `E.t`, with no prover text.
    fn filling_by_notation(&mut self, id: ProductionId, arguments: &[Term]) -> Option<Term> {
        let [context, filler] = arguments else { return None };
        let has_text = self.grammar[id].written.annotations.prover_homs().next().is_some();
        let term = if has_text { None } else { self.fill_if_context(context, filler) }?;
        self.note_on(Standing::Recognised, id, "fills the hole of a context");
        Some(term)
    }

    fn fill_if_context(&mut self, context: &Term, filler: &Term) -> Option<Term> {
        let is_sort =
            |id: CategoryId, term| Some(self.out.whole(self.sort(id))) == self.out.sort_of(term);
        let rule = self
            .grammar
            .contexts
            .iter()
            .find(|it| is_sort(it[0], context) && is_sort(it[2], filler))?;
        Some(self.fill(rule[0], context.clone(), filler.clone()))
    }

    pub fn fill(&mut self, category: CategoryId, context: Term, filler: Term) -> Term {
        let is_built_in = matches!(self.out[self.sort(category)].kind, SortKind::Context { .. });
        let form = if is_built_in { FILL } else { self.filling_function(category) };
        Term::Apply(form, vec![context, filler])
    }

    /// `E[t]`, for a context that is declared as syntax.
    fn filling_function(&mut self, category: CategoryId) -> FormId {
        let rule =
            self.grammar.contexts.iter().find(|it| it[0] == category).expect("it is a context");
        let [context, whole, hole] = rule.map(|it| self.out.whole(self.sort(it)));
        self.helper(format!("fill {context:?}"), |this| {
            let [context, hole] =
                this.variables(&mut Names::default(), [context, hole]).map(Item::Slot);
            let items =
                vec![context, Item::Token("[".to_owned()), hole, Item::Token("]".to_owned())];
            this.add_helper("fill", items, whole, "fills the hole")
        })
    }

    /// The equation for a production of such a context. `filled` is its text, read as a term.
    pub fn add_filling_equation(
        &mut self,
        id: ProductionId,
        filled: &Tree,
    ) -> Result<(), Diagnostic> {
        let (category, written) = (self.grammar[id].category, &self.grammar[id].written);
        let frame =
            parse(self.grammar, &written.text(), &written.place, Goal::Production(id))?.tree;
        let result = self.pattern(filled, Some(category));
        self.scope.frame = None;
        let (frame, hole) = (self.term(&frame), self.hole(category));
        let filler =
            Term::from(&self.temporary(self.out.sort_of(&hole).expect("a hole has a sort")));
        let result =
            result.replace(&mut |it| (Some(it) == hole.variable()).then(|| filler.clone()));
        let form = self.filling_function(category);
        self.add_equation(form, vec![frame, filler], result, vec![]);
        Ok(())
    }

    /// The variables of a tree that cannot be lowered, each once.
    pub fn variables_in(&mut self, trees: &[Tree]) -> Vec<Variable> {
        let mut found: Vec<Variable> = Vec::new();
        for symbol in trees.iter().flat_map(Tree::symbols) {
            if self.is_syntax(symbol.category) {
                found.extend(self.variables_of(symbol));
            }
        }
        super::premises::distinct(found)
    }

    /// A term with a formula in it, such as a set comprehension, becomes a missing function.
    pub fn opaque_term(&mut self, id: ProductionId, tree: &Tree) -> Term {
        let (written, place) = (&self.grammar[id].written, self.place.clone());
        let sort = self.out.whole(self.sort(self.grammar[id].category));
        let (name, parameters) =
            (self.numbered("term"), self.variables_in(std::slice::from_ref(tree)));
        let form = self.out.add_form(
            Role::Function,
            &name,
            self.call_notation(&name, &parameters),
            Some(sort),
        );
        let what =
            format!("`{name}` stands for the `{}` in `{}`", written.text(), one_line(place.text()));
        self.mark_missing(form, &place, &what);
        Term::Apply(form, parameters.iter().map(Term::from).collect())
    }
}

pub(super) fn is_arithmetic(term: &Term) -> bool {
    matches!(term.form(), Some(ADD | SUBTRACT | MULTIPLY))
}
