//! Sorts, constructors, subsorts and contexts, and the forms of judgments and functions.

use super::names::{self, Names};
use super::represented::Representation;
use super::rules::ParsedRule;
use super::{Lowering, one_line, remarks};
use crate::ott::Standing;
use crate::ott::calculus::*;
use crate::ott::grammar::{CategoryId, Element, ProductionId};
use crate::ott::parse::{Goal, parse};
use crate::ott::prover::Expression;
use crate::ott::spec::Kind;
use crate::ott::tree::Tree;
use crate::source::Diagnostic;
use rustc_hash::FxHashSet;

impl Lowering<'_> {
    pub fn sort(&self, category: CategoryId) -> SortId {
        self.sorts[&category]
    }

    /// Whether terms of this category are data, and not formulas or judgments.
    pub fn is_syntax(&self, category: CategoryId) -> bool {
        category != self.grammar.formula && category != self.grammar.judgement
    }

    /// Whether a production builds terms, and does not stand for other terms.
    pub fn is_constructor(&self, id: ProductionId) -> bool {
        let production = &self.grammar[id];
        !production.written.is_meta
            && production.definition.is_none()
            && self.is_syntax(production.category)
            && !self.has_formula(&production.elements)
            && !self.grammar.is_grouping(id)
            && self.join_shape(id).is_none()
            && !self.represented.contains_key(&production.category)
    }

    pub fn has_formula(&self, elements: &[Element]) -> bool {
        elements.iter().any(|element| match element {
            Element::Terminal(_) => false,
            Element::Slot(symbol) => !self.is_syntax(symbol.category),
            Element::List(list) => self.has_formula(&list.elements),
        })
    }

    /// Whether a metavariable ranges over numbers. Provers also use `nat` for mere names.
    pub fn is_numeric(&self, id: CategoryId) -> bool {
        let (grammar, annotations) = (self.grammar, &self.grammar[id].annotations);
        let is_integer_type = annotations
            .prover_homs()
            .any(|hom| hom.name != "ocaml" && ["Z", "int", "integer"].contains(&hom.text.as_str()));
        let is_operand = grammar[grammar.formula].productions.iter().any(|&formula| {
            let production = &grammar[formula];
            let mut operands = Expression::of_homs(production).into_iter().flat_map(|it| it.numeric_arguments());
            operands.any(|index| {
                matches!(production.arguments().nth(index), Some(Element::Slot(it)) if it.category == id)
            })
        });
        let is_numeral = matches!(annotations.hom("lex"), Some("numeral" | "numeric"));
        (is_integer_type || is_operand || is_numeral) && !self.is_ever_bound(id)
    }

    fn sort_kind(&mut self, id: CategoryId, rules: &[ParsedRule]) -> SortKind {
        let (grammar, category) = (self.grammar, &self.grammar[id]);
        let is_capitalised = category.annotations.hom("lex") == Some("Alphanum");
        let parts = || rules.iter().flat_map(ParsedRule::trees).flat_map(Tree::parts);
        match category.kind {
            Kind::Index => SortKind::Integers,
            Kind::Metavariable if self.is_numeric(id) => SortKind::Integers,
            // A rule cannot mention a particular name, so such names become constants.
            Kind::Metavariable
                if parts().any(|it| matches!(it, Tree::Concrete(of, _) if *of == id))
                    && !self.is_ever_bound(id) =>
            {
                SortKind::Syntax
            }
            Kind::Metavariable => SortKind::Names { is_capitalised },
            Kind::Nonterminal if category.productions.iter().any(|&it| self.is_constructor(it)) => {
                SortKind::Syntax
            }
            Kind::Nonterminal if category.top != id || self.represented.contains_key(&id) => {
                SortKind::Syntax
            }
            Kind::Nonterminal => {
                let name = grammar[id].name();
                let message = format!("`{name}` has no constructors, so its terms are names");
                self.note(Standing::Changed, &category.place, message);
                SortKind::Names { is_capitalised }
            }
        }
    }

    pub fn declare_sorts(&mut self, rules: &[ParsedRule]) {
        let grammar = self.grammar;
        self.represented =
            grammar.category_ids().filter_map(|id| Some((id, self.representation(id)?))).collect();
        let mut categories: Vec<_> =
            grammar.category_ids().filter(|&id| self.is_syntax(id)).collect();
        categories
            .sort_by_key(|id| matches!(self.represented.get(id), Some(Representation::Number(_))));
        for &id in &categories {
            let mut stems = Vec::new();
            for root in &grammar[id].roots {
                let mut stem = names::word(&root.name);
                while stem != root.name
                    && (grammar.symbol(&stem).is_some()
                        || self.stems.values().any(|it| *it == stem))
                {
                    stem.push('_');
                }
                self.stems.insert(root.name.clone(), stem.clone());
                stems.push(stem);
            }
            // An index of one declaration may bound a list of another, so they share a sort.
            let shared = match self.represented.get(&id) {
                Some(&Representation::Number(numbers)) => Some(self.sort(numbers)),
                _ => self.declared_index_sort().filter(|_| grammar[id].kind == Kind::Index),
            };
            if let Some(sort) = shared {
                self.out[sort].stems.extend(stems);
                self.sorts.insert(id, sort);
                continue;
            }
            let kind = self.sort_kind(id, rules);
            let sort = self.out.add_sort(stems, kind);
            self.out[sort].remarks = remarks(&grammar[id].annotations);
            self.sorts.insert(id, sort);
        }
        for &id in &categories {
            let sort = self.sort(id);
            if grammar[id].top != id {
                self.out[sort].kind = SortKind::Subsort { whole: self.sort(grammar[id].top) };
            } else if let Some(&Representation::List(element)) = self.represented.get(&id) {
                self.represent_as_list(id, element);
            } else if grammar[id].kind == Kind::Metavariable
                && self.out[sort].kind == SortKind::Syntax
            {
                self.add_other_names(sort, "stands for the names that no rule mentions");
            }
        }
        let parts = rules.iter().flat_map(ParsedRule::trees).flat_map(Tree::parts);
        let built: FxHashSet<CategoryId> = parts
            .filter_map(|part| match part {
                Tree::Node(production, _) => Some(grammar[*production].category),
                _ => None,
            })
            .collect();
        // One that rules take apart, or that is in a subrule, stays syntax and gets a function.
        for &[context, whole, hole] in &grammar.contexts {
            let is_alone =
                categories.iter().all(|&it| (grammar[it].top == context) == (it == context));
            if is_alone && !built.contains(&context) && !grammar[context].productions.is_empty() {
                let [whole, hole] = [whole, hole].map(|it| self.sort(grammar[it].top));
                let sort = self.sort(context);
                self.out[sort].kind = SortKind::Context { whole, hole };
            }
        }
    }

    fn declared_index_sort(&self) -> Option<SortId> {
        let mut indices =
            self.grammar.category_ids().filter(|&id| self.grammar[id].kind == Kind::Index);
        self.sorts.get(&indices.next()?).copied()
    }

    pub fn index_sort(&mut self) -> SortId {
        let is_integers = |&sort: &SortId| self.out[sort].kind == SortKind::Integers;
        let declared = self.declared_index_sort().or_else(|| self.out.sort_ids().find(is_integers));
        declared.unwrap_or_else(|| {
            self.out.add_sort(vec![self.unused_word("index")], SortKind::Integers)
        })
    }

    /// Gives a sort a production that is any name.
    fn add_other_names(&mut self, sort: SortId, why: &str) {
        let stem = self.unused_word(&format!("other_{}", self.out[sort].stems[0]));
        let names =
            self.out.add_sort(vec![stem.clone()], SortKind::Names { is_capitalised: false });
        let items = vec![Item::Slot(Variable { name: stem.clone(), sort: names })];
        let form = self.out.add_form(Role::Constructor, &stem, items, Some(sort));
        self.out[form].remarks.beside = Some(format!("added: it {why}"));
    }

    /// The notation of these elements. `is_syntax`: its lists are written in users' terms.
    pub fn items(&mut self, id: ProductionId, elements: &[Element], is_syntax: bool) -> Vec<Item> {
        let mut names = Names::default();
        let mut items = Vec::new();
        for element in elements {
            let argument = items.iter().filter(|it| matches!(it, Item::Slot(_))).count();
            items.push(match element {
                Element::Terminal(text) => {
                    if names::token(text) != *text {
                        let message = format!("has `{}` in place of `{text}`", names::token(text));
                        self.note_on(Standing::Changed, id, &message);
                    }
                    Item::Token(names::token(text))
                }
                Element::Slot(symbol) => {
                    Item::Slot(names.fresh(&self.plain_name(symbol), self.sort(symbol.category)))
                }
                Element::List(list) => {
                    let sort = self.list_sort(id, argument, list, is_syntax);
                    let stem = self.sequence_stem(sort, &list.elements);
                    Item::Slot(names.fresh(&stem, sort))
                }
            });
        }
        if items.is_empty() {
            items.push(Item::Token(EMPTY.to_owned()));
        }
        items
    }

    pub fn add_form(&mut self, id: ProductionId, role: Role) -> FormId {
        let production = &self.grammar[id];
        let items = self.items(id, &production.elements, role == Role::Constructor);
        let sort = self.sorts.get(&production.category).map(|&sort| self.out.whole(sort));
        let form = self.out.add_form(role, &production.written.name, items, sort);
        self.out[form].remarks = remarks(&production.written.annotations);
        if let Some(tex) = production.written.annotations.hom("tex") {
            self.out[form].remarks.above.push(format!("TeX: {}", one_line(tex)));
        }
        self.forms.insert(id, form);
        form
    }

    pub fn declare_forms(&mut self) {
        let grammar = self.grammar;
        for id in grammar.production_ids().filter(|&id| self.is_constructor(id)).collect::<Vec<_>>()
        {
            if self.out[self.sort(grammar[id].category)].kind == SortKind::Syntax {
                let form = self.add_form(id, Role::Constructor);
                self.out[form].attributes = self.binding_attributes(id, form);
                if grammar[id].elements.is_empty() {
                    self.out[form].attributes.push("@silent".to_owned());
                }
            }
        }
        self.out.form_ids().for_each(|form| self.allow_last_separator(form));
        for id in grammar.production_ids() {
            let production = &grammar[id];
            if production.definition.is_some() && !self.has_formula(&production.elements) {
                let is_judgment = production.category == grammar.judgement;
                self.add_form(id, if is_judgment { Role::Judgment } else { Role::Function });
            }
        }
        for id in grammar.category_ids() {
            self.note_representation(id);
        }
        self.inhabit_sorts();
    }

    /// Where `d` may be empty, Ott reads `c;` as `c; d`. The rule language would want no `;`.
    fn allow_last_separator(&mut self, id: FormId) {
        let form = &self.out[id];
        let ([first, .., Item::Token(_), Item::Slot(rest)], Role::Constructor) =
            (&form.items[..], form.role)
        else {
            return;
        };
        let is_silent = |&it: &FormId| {
            it.0 < id.0 && self.out[it].attributes.iter().any(|attribute| attribute == "@silent")
        };
        if Some(rest.sort) == form.sort
            && matches!(first, Item::Slot(it) if it.sort != rest.sort)
            && form.tokens().last().is_some_and(|it| [";", ","].contains(&it))
            && self.out[rest.sort].constructors.iter().any(is_silent)
            && form.tokens().all(|it| it != "where")
        {
            let notation = self.out.notation(id, false);
            let shorter = notation.strip_suffix(&rest.name).unwrap_or(&notation).trim_end();
            let attribute = format!("@also {shorter} where {} = {EMPTY}", rest.name);
            self.out[id].attributes.push(attribute);
        }
    }

    /// A prover's type, such as a set, may equate terms that differ as syntax.
    fn note_representation(&mut self, id: CategoryId) {
        let category = &self.grammar[id];
        let Some(hom) = category.annotations.prover_homs().next() else { return };
        let has_arguments = |&it: &ProductionId| {
            self.is_constructor(it) && self.grammar[it].arguments().next().is_some()
        };
        let is_list = hom.text.contains("list") && self.list_ends(id).is_some();
        if category.productions.iter().any(has_arguments) && !is_list {
            let (name, meaning) = (category.name(), one_line(&hom.text));
            let message = format!("`{name}` is plain syntax, where a prover has `{meaning}`");
            self.note(Standing::Changed, &category.place, message);
        }
    }

    /// A sort must have a finite term, which a fragment of a calculus may leave it without.
    fn inhabit_sorts(&mut self) {
        loop {
            let out = &self.out;
            let mut inhabited: Vec<bool> =
                out.sorts.iter().map(|it| it.kind != SortKind::Syntax).collect();
            let is_finite =
                |form: FormId, known: &[bool]| out.slot_sorts(form).iter().all(|it| known[it.0]);
            while let Some(sort) = out.sort_ids().find(|&sort| {
                !inhabited[sort.0]
                    && out[sort].constructors.iter().any(|&it| is_finite(it, &inhabited))
            }) {
                inhabited[sort.0] = true;
            }
            let needs_only_itself = |sort: &SortId| {
                let mut slots = out[*sort].constructors.iter().flat_map(|&it| out.slot_sorts(it));
                slots.all(|slot| slot == *sort || inhabited[slot.0])
            };
            let mut empty = out.sort_ids().filter(|sort| !inhabited[sort.0]);
            let Some(sort) = empty.clone().find(needs_only_itself).or_else(|| empty.next()) else {
                return;
            };
            self.add_other_names(sort, "gives the sort a finite term");
            let grammar = self.grammar;
            if let Some(id) = grammar.category_ids().find(|id| self.sorts.get(id) == Some(&sort)) {
                let message = format!(
                    "`{}` has no finite term, so names are added to it",
                    grammar[id].name()
                );
                self.note(Standing::Changed, &grammar[id].place, message);
            }
        }
    }

    pub fn define_subsorts_and_contexts(&mut self) -> Result<(), Diagnostic> {
        let grammar = self.grammar;
        for id in grammar.production_ids().filter(|&id| self.is_constructor(id)).collect::<Vec<_>>()
        {
            let (production, category) = (&grammar[id], grammar[id].category);
            let (sort, written) = (self.sort(category), &production.written);
            let is_frame = grammar.contexts.iter().any(|it| it[0] == category);
            let goal = match self.out[sort].kind {
                SortKind::Subsort { .. } => Goal::Production(id),
                _ if is_frame => Goal::Frame(category),
                _ => continue,
            };
            self.place = written.place.clone();
            let tree = parse(grammar, &written.text(), &written.place, goal)?.tree;
            let is_hole = |part: &&Tree| match part {
                Tree::Variable(symbol) => {
                    grammar.contexts.iter().any(|it| it[0] == symbol.category)
                }
                other => **other == Tree::Hole,
            };
            if is_frame && tree.parts().filter(is_hole).count() != 1 {
                return Err(Diagnostic::at(
                    &written.place,
                    "a context has one hole in each production",
                ));
            }
            if is_frame && self.out[sort].kind == SortKind::Syntax {
                self.add_filling_equation(id, &tree)?;
                continue;
            }
            let conclusion = self.pattern(&tree, is_frame.then_some(category));
            let remarks = remarks(&written.annotations);
            self.out[sort].patterns.push(Rule {
                name: remarks.beside.unwrap_or_default(),
                premises: vec![],
                conclusion,
                comments: remarks.above,
                place: written.place.clone(),
            });
        }
        Ok(())
    }
}
