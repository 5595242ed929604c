//! Rules, and the terms in them.

use super::lists::{Iteration, ListVariable};
use super::names::Names;
use super::{Lowering, one_line, prose};
use crate::ott::Standing;
use crate::ott::calculus::*;
use crate::ott::grammar::{CategoryId, Element, ProductionId};
use crate::ott::parse::{Goal, parse};
use crate::ott::spec::{self, Kind};
use crate::ott::symbol::{Suffix, Symbol};
use crate::ott::tree::Tree;
use crate::source::{Diagnostic, Place};
use indexmap::IndexMap;

/// A line above the bar.
pub(super) enum Line {
    Formula(Tree),
    /// `{{ … }}`: prover text, with the terms between its `[[ ]]`.
    Inline(Vec<Tree>),
}

pub(super) struct ParsedRule {
    pub production: ProductionId,
    pub written: spec::Rule,
    pub premises: Vec<(Place, Line)>,
    /// For a clause of a function, the call.
    pub conclusion: Tree,
    pub result: Option<Tree>,
}

impl ParsedRule {
    pub fn trees(&self) -> impl Iterator<Item = &Tree> + Clone {
        let premises = self.premises.iter().flat_map(|(_, line)| match line {
            Line::Formula(tree) => std::slice::from_ref(tree),
            Line::Inline(trees) => trees,
        });
        [&self.conclusion].into_iter().chain(&self.result).chain(premises)
    }
}

/// What is known of the variables of one rule.
#[derive(Default)]
pub(super) struct Scope {
    pub names: Names,
    pub variables: IndexMap<Symbol, Variable>,
    /// The variables of the quantifiers around the current formula, the innermost last.
    pub quantified: Vec<(Symbol, Variable)>,
    pub lists: Vec<ListVariable>,
    /// The list forms around the current term, the innermost last.
    pub iterations: Vec<Iteration>,
    /// The index variables that are used as numbers.
    pub used_indices: Vec<String>,
    /// Sequences that some line already makes equally long.
    pub linked: Vec<Vec<Variable>>,
    /// Conditions that a term needs, such as the value of an index `n-1`.
    pub conditions: Vec<Premise>,
    /// In a production, `t1` is not the first of `t1 .. tn`.
    pub is_pattern: bool,
    /// The context whose production this is.
    pub frame: Option<CategoryId>,
}

impl Lowering<'_> {
    pub fn parse_rules(&mut self) -> Result<Vec<ParsedRule>, Vec<Diagnostic>> {
        let (grammar, mut parsed, mut errors) = (self.grammar, Vec::new(), Vec::new());
        for id in grammar.production_ids() {
            let Some(definition) = grammar[id].definition else { continue };
            for rule in &grammar.spec.definitions[definition].rules {
                match self.parse_rule(id, rule) {
                    Ok(rule) => parsed.push(rule),
                    Err(error) if self.options.skips_bad_rules => {
                        let place = error.place.as_ref().unwrap_or(&rule.conclusion);
                        let message =
                            format!("the rule `{}` is dropped: {}", rule.name, error.message);
                        self.note(Standing::Changed, place, message);
                    }
                    Err(error) => errors.push(error),
                }
            }
        }
        match errors.pop() {
            None => Ok(parsed),
            Some(last) => {
                errors.push(last.note("`--skip-bad-rules` imports the other rules"));
                Err(errors)
            }
        }
    }

    fn parse_line(&mut self, place: &Place, goal: Goal) -> Result<Tree, Diagnostic> {
        let parsed = parse(self.grammar, place.text(), place, goal)?;
        if parsed.is_ambiguous {
            let message =
                format!("`{}` has several parses; the simplest is taken", one_line(place.text()));
            self.note(Standing::Changed, place, message);
        }
        Ok(parsed.tree)
    }

    fn parse_premise(&mut self, place: &Place) -> Result<Line, Diagnostic> {
        let text = place.text();
        if !(text.starts_with("{{") && text.ends_with("}}")) {
            // `[[:name]]` names a premise for Coq.
            let end = text.rfind("[[:").filter(|_| text.ends_with("]]")).unwrap_or(text.len());
            let formula = Goal::Category(self.grammar.formula);
            return self.parse_line(&place.part(0..end), formula).map(Line::Formula);
        }
        let (mut trees, mut at) = (Vec::new(), 0);
        while let Some(start) = text[at..].find("[[").map(|found| at + found + 2) {
            let Some(length) = text[start..].find("]]") else { break };
            trees.push(self.parse_line(&place.part(start..start + length), Goal::Anything)?);
            at = start + length + 2;
        }
        Ok(Line::Inline(trees))
    }

    fn parse_rule(
        &mut self,
        production: ProductionId,
        rule: &spec::Rule,
    ) -> Result<ParsedRule, Diagnostic> {
        let (category, line) = (self.grammar[production].category, &rule.conclusion);
        if self.has_formula(&self.grammar[production].elements) {
            let message = "a judgment about formulas cannot be imported";
            return Err(Diagnostic::at(&self.grammar[production].written.place, message));
        }
        let mut premises = Vec::new();
        for place in &rule.premises {
            premises.push((place.clone(), self.parse_premise(place)?));
        }
        let (mut call, mut result) = (line.clone(), None);
        if category != self.grammar.judgement {
            let sign = line.text().find("===");
            let sign =
                sign.ok_or_else(|| Diagnostic::at(line, "a clause of a function needs `===`"))?;
            call = line.part(0..sign);
            let right = line.part(sign + 3..line.span.len());
            result = Some(self.parse_line(&right, Goal::Category(category))?);
        }
        let conclusion = self.parse_line(&call, Goal::Production(production))?;
        Ok(ParsedRule { production, written: rule.clone(), premises, conclusion, result })
    }

    /// Starts a rule with these trees. Variables keep the names that they have, if they can.
    pub fn open_scope<'t>(
        &mut self,
        trees: impl Iterator<Item = &'t Tree> + Clone,
        is_pattern: bool,
    ) {
        self.scope = Scope { is_pattern, ..Scope::default() };
        trees.clone().for_each(|tree| self.find_lists(tree));
        for symbol in trees.flat_map(Tree::symbols) {
            let is_plain = self.sorts.contains_key(&symbol.category)
                && self.plain_name(symbol) == symbol.to_string();
            if is_plain && self.position_in_list(symbol).is_none() {
                self.plain_variable(symbol);
            }
        }
    }

    pub fn add_rule(&mut self, rule: &ParsedRule) {
        self.open_scope(rule.trees(), false);
        self.place = rule.written.conclusion.clone();
        let mut conclusion = self.term(&rule.conclusion);
        if let Some(result) = &rule.result {
            conclusion = Term::Apply(built_in::EQUAL, vec![conclusion, self.term(result)]);
        }
        let mut premises = Vec::new();
        for (place, line) in &rule.premises {
            self.place = place.clone();
            let formula = match line {
                Line::Formula(tree) => self.formula(tree),
                Line::Inline(trees) => self.inline_formula(trees),
            };
            premises.extend(self.premises(formula));
        }
        self.place = rule.written.conclusion.clone();
        premises.extend(self.length_conditions());
        premises.append(&mut self.scope.conditions);
        self.share_variables(&mut premises, &conclusion);
        if rule.result.is_some() {
            premises = self.without_each(premises);
        }
        let form = self.forms[&rule.production];
        let (mut name, annotations) = (rule.written.name.clone(), &rule.written.annotations);
        let is_taken =
            |name: &str| self.out.forms.iter().flat_map(|it| &it.rules).any(|it| it.name == name);
        if rule.result.is_none() && (name.is_empty() || is_taken(&name)) {
            while name.is_empty() || is_taken(&name) {
                name.push('\'');
            }
            let message =
                format!("the name `{}` is taken, so this rule is `{name}`", rule.written.name);
            self.note(Standing::Changed, &rule.written.conclusion, message);
        }
        let comments =
            annotations.comments.iter().cloned().chain(annotations.hom("com").map(prose));
        let place = self.place.clone();
        self.out[form].rules.push(Rule {
            name,
            premises,
            conclusion,
            comments: comments.collect(),
            place,
        });
    }

    /// A variable of just one line belongs to that line if it has `@each` or `not`. In Ott it
    /// belongs to the rule.
    fn share_variables(&self, premises: &mut Vec<Premise>, conclusion: &Term) {
        for variable in self.scope.variables.values() {
            let mut lines = premises.iter().filter(|it| it.variables().any(|it| it == variable));
            let is_local = matches!((lines.next(), lines.next()), (Some(only), None) if !only.each.is_empty() || only.line.form() == Some(built_in::NOT));
            if is_local && conclusion.variables().all(|it| it != variable) {
                premises.push(Term::Apply(built_in::EQUAL, vec![variable.into(); 2]).into());
            }
        }
    }

    /// A production of a subsort, or with `frame` of that context.
    pub fn pattern(&mut self, tree: &Tree, frame: Option<CategoryId>) -> Term {
        self.open_scope(std::iter::once(tree), true);
        self.scope.frame = frame;
        self.term(tree)
    }

    /// A symbol's name with no index in it, which the rule language has no place for.
    pub fn plain_name(&self, symbol: &Symbol) -> String {
        let mut name = self.stems[&symbol.root].clone();
        for item in &symbol.suffix {
            match item {
                Suffix::Number(digits) => name += digits,
                Suffix::Mark('\'') => name.push('\''),
                _ => {}
            }
        }
        name
    }

    pub fn plain_variable(&mut self, symbol: &Symbol) -> Variable {
        if let Some((_, bound)) = self.scope.quantified.iter().rfind(|it| it.0 == *symbol) {
            return bound.clone();
        }
        if !self.scope.variables.contains_key(symbol) {
            let (name, sort) = (self.plain_name(symbol), self.sort(symbol.category));
            let variable = self.scope.names.fresh(&name, sort);
            self.scope.variables.insert(symbol.clone(), variable);
        }
        self.scope.variables[symbol].clone()
    }

    /// Works on an equation that has these variables, and then goes back to the current rule.
    pub fn with_names<T>(&mut self, names: Names, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, Scope { names, ..Scope::default() });
        let result = work(self);
        self.scope = outer;
        result
    }

    /// A new variable of the current rule.
    pub fn temporary(&mut self, sort: SortId) -> Variable {
        let mut names = std::mem::take(&mut self.scope.names);
        let variable = self.variable(&mut names, sort);
        self.scope.names = names;
        variable
    }

    pub fn hole(&self, context: CategoryId) -> Term {
        let rule = self.grammar.contexts.iter().find(|it| it[0] == context);
        let sort = self.out.whole(self.sort(rule.map_or(context, |it| it[2])));
        Term::Variable(Variable { name: format!("{}{HOLE_SUFFIX}", self.out[sort].stems[0]), sort })
    }

    /// The term of a tree whose category is syntax, or of a judgment.
    pub fn term(&mut self, tree: &Tree) -> Term {
        match tree {
            Tree::Variable(symbol) if self.grammar[symbol.category].kind == Kind::Index => {
                self.index(&symbol.root)
            }
            Tree::Variable(symbol) => {
                let variable = self
                    .list_element(symbol)
                    .unwrap_or_else(|| (&self.plain_variable(symbol)).into());
                let is_context = self.grammar.contexts.iter().any(|it| it[0] == symbol.category);
                match self.scope.frame.filter(|_| is_context) {
                    Some(frame) => self.fill(symbol.category, variable, self.hole(frame)),
                    None => variable,
                }
            }
            Tree::Concrete(category, text) => self.constant(*category, text),
            Tree::Hole => self.hole(self.scope.frame.unwrap_or(self.grammar.formula)),
            Tree::Node(id, children) => {
                self.node(self.grammar[*id].promoted.unwrap_or(*id), children, tree)
            }
            Tree::List(_) => unreachable!("a list is lowered with the element that it fills"),
        }
    }

    fn node(&mut self, id: ProductionId, children: &[Tree], tree: &Tree) -> Term {
        let (grammar, production) = (self.grammar, &self.grammar[id]);
        self.used.insert(id);
        if grammar.is_grouping(id) {
            return self.term(&children[0]).grouped();
        } else if self.has_formula(&production.elements) {
            return self.opaque_term(id, tree);
        }
        let arguments = self.arguments(id, children);
        match (self.forms.get(&id), &production.elements[..]) {
            (Some(&form), _) => Term::Apply(form, arguments),
            (None, [Element::Slot(only)])
                if grammar[only.category].top == grammar[production.category].top =>
            {
                arguments.into_iter().next().expect("a slot has a child")
            }
            (None, _) => self.meta_term(id, arguments),
        }
    }

    /// The terms for the arguments of a production that has no formula in it.
    pub fn arguments(&mut self, id: ProductionId, children: &[Tree]) -> Vec<Term> {
        let slots = self.forms.get(&id).map(|&form| self.out.slot_sorts(form));
        let elements = self.grammar[id].arguments().zip(children).enumerate();
        let argument = |(index, pair): (usize, (&Element, &Tree))| match pair {
            (Element::List(list), Tree::List(entries)) => {
                let declared = slots.as_ref().map(|slots: &Vec<SortId>| slots[index]);
                let sort = declared.unwrap_or_else(|| self.list_sort(id, index, list, false));
                self.list(self.out.whole(sort), list, entries)
            }
            (_, child) => self.term(child),
        };
        elements.map(argument).collect()
    }

    fn constant(&mut self, category: CategoryId, text: &str) -> Term {
        let sort = self.sort(category);
        if let (SortKind::Integers, Ok(value)) = (&self.out[sort].kind, text.parse()) {
            return Term::Literal(value, sort);
        }
        let form = self.helper(format!("constant {text} {sort:?}"), |this| {
            let is_syntax = this.out[sort].kind == SortKind::Syntax;
            let role = if is_syntax { Role::Constructor } else { Role::Function };
            let form =
                this.out.add_form(role, text, vec![Item::Token(text.to_owned())], Some(sort));
            if !is_syntax {
                let why = "a rule cannot mention a particular name that may be bound";
                this.mark_missing(form, &this.place.clone(), &format!("`{text}`: {why}"));
            }
            form
        });
        Term::Apply(form, vec![])
    }
}
