//! The grammar that Ott files declare together: merged, with every word of a production resolved.

use super::spec::{self, Annotations, Declaration, Definition, Kind, Priority, Root, Spec, Word};
use super::symbol::{Ends, Symbol};
use crate::source::{Diagnostic, Place};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CategoryId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ProductionId(pub usize);

/// A nonterminal or a metavariable, with all its roots.
#[derive(Debug)]
pub(super) struct Category {
    pub kind: Kind,
    pub roots: Vec<Root>,
    pub annotations: Annotations,
    pub productions: Vec<ProductionId>,
    /// Itself, then all that it is a subrule of, directly or not.
    pub within: Vec<CategoryId>,
    /// The one of those that is a subrule of nothing.
    pub top: CategoryId,
    pub place: Place,
}

impl Category {
    pub fn name(&self) -> &str {
        &self.roots[0].name
    }
}

#[derive(Clone, Debug)]
pub(super) enum Element {
    Terminal(String),
    Slot(Symbol),
    List(List),
}

/// A dot form or a comprehension in a production.
#[derive(Clone, Debug)]
pub(super) struct List {
    /// Those of its first entry.
    pub elements: Vec<Element>,
    pub separator: Option<String>,
    /// How many entries it has at least, when they are all written out.
    pub shortest: usize,
}

#[derive(Debug)]
pub(super) struct Production {
    pub category: CategoryId,
    pub elements: Vec<Element>,
    pub written: spec::Production,
    /// The `defn` or `fun` that it is the form of.
    pub definition: Option<usize>,
    /// In a subrule, the production of the top rule that it is a case of.
    pub promoted: Option<ProductionId>,
}

impl Production {
    /// The elements that are no terminals.
    pub fn arguments(&self) -> impl Iterator<Item = &Element> {
        arguments(&self.elements)
    }

    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.elements.iter().filter_map(|element| match element {
            Element::Terminal(text) => Some(text.as_str()),
            _ => None,
        })
    }
}

pub(super) fn arguments(elements: &[Element]) -> impl Iterator<Item = &Element> {
    elements.iter().filter(|element| !matches!(element, Element::Terminal(_)))
}

pub(super) struct Grammar {
    pub spec: Spec,
    pub categories: Vec<Category>,
    pub productions: Vec<Production>,
    /// Longest first.
    pub roots: Vec<(String, CategoryId)>,
    pub indices: Vec<String>,
    pub terminals: FxHashSet<String>,
    /// The TeX that the rule `terminals` gives.
    pub typeset: Vec<(String, String)>,
    pub priorities: Vec<(ProductionId, Priority, ProductionId)>,
    /// A context, the category that it is part of, and that of its hole.
    pub contexts: Vec<[CategoryId; 3]>,
    pub formula: CategoryId,
    pub judgement: CategoryId,
}

impl std::ops::Index<CategoryId> for Grammar {
    type Output = Category;

    fn index(&self, id: CategoryId) -> &Category {
        &self.categories[id.0]
    }
}

impl std::ops::Index<ProductionId> for Grammar {
    type Output = Production;

    fn index(&self, id: ProductionId) -> &Production {
        &self.productions[id.0]
    }
}

type Checked<T> = Result<T, Diagnostic>;

impl Grammar {
    /// `start` is where the declarations that Ott adds by itself are said to be.
    pub fn new(mut spec: Spec, start: &Place) -> Checked<Grammar> {
        let implicit = ["formula", "judgement"].map(|name| Declaration {
            kind: Kind::Nonterminal,
            roots: vec![Root { name: name.to_owned(), tex: None }],
            annotations: Annotations::default(),
            productions: vec![],
            place: start.clone(),
        });
        let written = std::mem::take(&mut spec.declarations);
        let mut declarations = merge_declarations(implicit.into_iter().chain(written))?;
        spec.definitions = merge_definitions(std::mem::take(&mut spec.definitions))?;
        add_hom_blocks(&mut spec, &mut declarations)?;
        let mut grammar = Grammar {
            spec,
            categories: vec![],
            productions: vec![],
            roots: vec![],
            indices: vec![],
            terminals: FxHashSet::default(),
            typeset: take_terminals(&mut declarations),
            priorities: vec![],
            contexts: vec![],
            formula: CategoryId(0),
            judgement: CategoryId(1),
        };
        declarations.iter().try_for_each(|declaration| grammar.add_category(declaration))?;
        grammar.roots.sort_by_key(|(root, _)| std::cmp::Reverse(root.len()));
        for (index, declaration) in declarations.into_iter().enumerate() {
            for production in declaration.productions {
                grammar.add_production(CategoryId(index), production, None)?;
            }
        }
        grammar.add_definitions(start)?;
        grammar.add_subrules()?;
        grammar.add_priorities_and_contexts()?;
        Ok(grammar)
    }

    pub fn category_ids(&self) -> impl Iterator<Item = CategoryId> + use<> {
        (0..self.categories.len()).map(CategoryId)
    }

    pub fn production_ids(&self) -> impl Iterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId)
    }

    pub fn category_named(&self, name: &str) -> Option<CategoryId> {
        self.roots.iter().find(|(root, _)| root == name).map(|(_, category)| *category)
    }

    pub fn production_named(&self, name: &str) -> Option<ProductionId> {
        self.production_ids().find(|&id| self[id].written.name == name)
    }

    fn declared(&self, name: &str, place: &Place) -> Checked<CategoryId> {
        self.category_named(name).ok_or_else(|| {
            Diagnostic::at(place, format!("`{name}` is not a nonterminal or metavariable"))
                .suggest(name, self.roots.iter().map(|(root, _)| root.as_str()))
        })
    }

    /// Whether a production only puts parentheses around a term of its own category.
    pub fn is_grouping(&self, id: ProductionId) -> bool {
        use Element::{Slot, Terminal};
        matches!(&self[id].elements[..], [Terminal(open), Slot(inner), Terminal(close)]
            if open == "(" && close == ")" && inner.category == self[id].category)
    }

    fn add_category(&mut self, declaration: &Declaration) -> Checked<()> {
        let id = CategoryId(self.categories.len());
        for root in &declaration.roots {
            if root.name.is_empty() || self.category_named(&root.name).is_some() {
                let message = format!("the name `{}` is empty or already taken", root.name);
                return Err(Diagnostic::at(&declaration.place, message));
            }
            self.roots.push((root.name.clone(), id));
            self.indices.extend((declaration.kind == Kind::Index).then(|| root.name.clone()));
        }
        self.categories.push(Category {
            kind: declaration.kind,
            roots: declaration.roots.clone(),
            annotations: declaration.annotations.clone(),
            productions: vec![],
            within: vec![id],
            top: id,
            place: declaration.place.clone(),
        });
        Ok(())
    }

    fn add_production(
        &mut self,
        category: CategoryId,
        written: spec::Production,
        definition: Option<usize>,
    ) -> Checked<()> {
        let elements =
            self.elements(&written.words).map_err(|cause| Diagnostic::at(&written.place, cause))?;
        let words = written.words.iter().filter(|word| self.symbol(&word.text).is_none());
        let terminals: Vec<String> = words.map(|word| word.text.clone()).collect();
        // The bounds of a comprehension are no terminals.
        let is_bound = |text: &String| text.parse::<u8>().is_ok() && written.text().contains("</");
        self.terminals.extend(terminals.into_iter().filter(|text| !is_bound(text)));
        self.categories[category.0].productions.push(ProductionId(self.productions.len()));
        self.productions.push(Production {
            category,
            elements,
            written,
            definition,
            promoted: None,
        });
        Ok(())
    }

    fn element(&self, word: &Word) -> Element {
        self.symbol(&word.text).map_or_else(|| Element::Terminal(word.text.clone()), Element::Slot)
    }

    fn elements(&self, mut words: &[Word]) -> Result<Vec<Element>, &'static str> {
        let is = |word: &Word, mark: &str| !word.is_quoted && word.text == mark;
        let mut elements = Vec::new();
        while let [word, rest @ ..] = words {
            words = rest;
            if is(word, "</") {
                let end = rest.iter().position(|word| is(word, "/>"));
                let end = end.ok_or("a comprehension in this production has no `/>`")?;
                let (body, separator) =
                    match rest[..end].split(|w| is(w, "//")).collect::<Vec<_>>()[..] {
                        [body @ [_, ..], _] => (body, None),
                        [body @ [_, ..], [separator], _] => (body, Some(separator.text.clone())),
                        _ => return Err("a comprehension is written like `</ ti // , // i />`"),
                    };
                let entry = body.iter().map(|word| self.element(word)).collect();
                elements.push(Element::List(List { elements: entry, separator, shortest: 0 }));
                words = &rest[end + 1..];
            } else if ["..", "...", "...."].iter().any(|dots| is(word, dots)) {
                let after: Vec<Element> = rest.iter().map(|word| self.element(word)).collect();
                let (length, mut list) = dot_form(&elements, &after)
                    .ok_or("the two sides of the dots must be the same but for one index")?;
                list.shortest = word.text.len() - 2;
                elements.truncate(elements.len() - length);
                elements.push(Element::List(list));
                words = &rest[length..];
            } else {
                elements.push(self.element(word));
            }
        }
        Ok(elements)
    }

    fn add_definitions(&mut self, start: &Place) -> Checked<()> {
        for (index, definition) in self.spec.definitions.clone().into_iter().enumerate() {
            let category = match &definition.result {
                Some(result) => self.declared(result, &definition.form.place)?,
                None => self.judgement,
            };
            self.add_production(category, definition.form, Some(index))?;
        }
        let is_judgement = |&id: &ProductionId| self[id].written.text() == "judgement";
        if !self[self.formula].productions.iter().any(is_judgement) {
            let production = spec::Production {
                name: "formula_judgement".to_owned(),
                words: vec![Word { text: "judgement".to_owned(), is_quoted: false }],
                is_meta: false,
                bindings: vec![],
                annotations: Annotations::default(),
                place: start.clone(),
            };
            self.add_production(self.formula, production, None)?;
        }
        Ok(())
    }

    fn add_subrules(&mut self) -> Checked<()> {
        for (lower, upper) in self.spec.subrules.clone() {
            let [part, whole] = [&lower, &upper].map(|place| self.declared(place.text(), place));
            let (part, whole) = (part?, whole?);
            let is_syntax = |id: CategoryId| id.0 > 1 && self[id].kind == Kind::Nonterminal;
            if !is_syntax(part) || !is_syntax(whole) {
                return Err(Diagnostic::at(&lower, "a subrule relates two rules of the grammar"));
            } else if self[whole].within.contains(&part) {
                return Err(Diagnostic::at(&lower, "the subrules go round in a circle"));
            }
            let above = self[whole].within.clone();
            for category in self.categories.iter_mut().filter(|it| it.within.contains(&part)) {
                let new: Vec<_> = above.iter().filter(|id| !category.within.contains(id)).collect();
                category.within.extend(new);
            }
        }
        for id in self.category_ids() {
            let mut tops = self[id].within.iter().filter(|&&above| self[above].within.len() == 1);
            let (Some(&top), None) = (tops.next(), tops.next()) else {
                let message = format!("`{}` is a subrule of two unrelated rules", self[id].name());
                return Err(Diagnostic::at(&self[id].place, message));
            };
            self.categories[id.0].top = top;
        }
        for id in self.production_ids() {
            self.productions[id.0].promoted = self.promotion(id)?;
        }
        Ok(())
    }

    fn promotion(&self, id: ProductionId) -> Checked<Option<ProductionId>> {
        let (production, top) = (&self[id], self[self[id].category].top);
        if top == production.category {
            return Ok(None);
        }
        let mut candidates = self[top].productions.iter().copied();
        let found = candidates.find(|&it| self.is_case(&production.elements, &self[it].elements));
        let is_inclusion = matches!(&production.elements[..],
            [Element::Slot(only)] if self[only.category].top == top);
        let stands_alone = production.written.is_meta || production.definition.is_some();
        if found.is_none() && !is_inclusion && !stands_alone && !self.is_grouping(id) {
            let message =
                format!("`{}` has no production that this is a case of", self[top].name());
            return Err(Diagnostic::at(&production.written.place, message));
        }
        Ok(found)
    }

    /// Whether all that `lower` describes, `upper` does too.
    pub fn is_case(&self, lower: &[Element], upper: &[Element]) -> bool {
        lower.len() == upper.len()
            && lower.iter().zip(upper).all(|pair| match pair {
                (Element::Terminal(a), Element::Terminal(b)) => a == b,
                (Element::Slot(a), Element::Slot(b)) => {
                    self[a.category].within.contains(&b.category)
                }
                (Element::List(a), Element::List(b)) => {
                    a.separator == b.separator && self.is_case(&a.elements, &b.elements)
                }
                _ => false,
            })
    }

    fn add_priorities_and_contexts(&mut self) -> Checked<()> {
        for (first, priority, second) in self.spec.priorities.clone() {
            let [first, second] = [first, second].map(|name| {
                self.production_named(name.text()).ok_or_else(|| {
                    let names = self.productions.iter().map(|it| it.written.name.as_str());
                    Diagnostic::at(&name, format!("no production is named `{}`", name.text()))
                        .suggest(name.text(), names)
                })
            });
            self.priorities.push((first?, priority, second?));
        }
        for rule in self.spec.contexts.clone() {
            let [context, whole, hole] =
                [&rule.context, &rule.whole, &rule.hole].map(|it| self.declared(it.text(), it));
            let categories = [context?, whole?, hole?];
            let is_syntax = |id: &CategoryId| id.0 > 1 && self[*id].kind == Kind::Nonterminal;
            if !categories.iter().all(is_syntax) {
                let message = "a context rule relates three rules of the grammar";
                return Err(Diagnostic::at(&rule.context, message));
            }
            self.contexts.push(categories);
        }
        for substitution in &self.spec.substitutions {
            for name in [&substitution.terms, &substitution.variables] {
                self.declared(name.text(), name)?;
            }
        }
        Ok(())
    }
}

/// The longest list that dots between these elements stand for, and how many it takes each side.
fn dot_form(before: &[Element], after: &[Element]) -> Option<(usize, List)> {
    let separator = match (before.last(), after.first()) {
        (Some(Element::Terminal(a)), Some(Element::Terminal(b))) if a == b => Some(a.clone()),
        _ => None,
    };
    [separator, None].into_iter().find_map(|separator| {
        let skipped = usize::from(separator.is_some());
        (skipped + 1..=before.len().min(after.len())).rev().find_map(|length| {
            let first = &before[before.len() - length..before.len() - skipped];
            let mut ends = Ends::default();
            let agree = first.iter().zip(&after[skipped..length]).all(|pair| match pair {
                (Element::Terminal(a), Element::Terminal(b)) => a == b,
                (Element::Slot(a), Element::Slot(b)) => ends.generalise(a, b).is_some(),
                _ => false,
            });
            let list = List { elements: first.to_vec(), separator: separator.clone(), shortest: 0 };
            (agree && ends.index().is_some()).then_some((length, list))
        })
    })
}

/// Joins the declarations of one name, and each rule with the one that it is `quotient-with`.
fn merge_declarations(all: impl Iterator<Item = Declaration>) -> Checked<Vec<Declaration>> {
    let (quotients, plain): (Vec<_>, Vec<_>) =
        all.partition(|declaration| declaration.annotations.hom("quotient-with").is_some());
    let mut merged: Vec<Declaration> = Vec::new();
    for declaration in plain.into_iter().chain(quotients) {
        let name =
            declaration.annotations.hom("quotient-with").unwrap_or(&declaration.roots[0].name);
        let has_name = |earlier: &&mut Declaration| earlier.roots.iter().any(|it| it.name == name);
        let Some(earlier) = merged.iter_mut().find(has_name) else {
            merged.push(declaration);
            continue;
        };
        if earlier.kind != declaration.kind {
            let message = format!("`{name}` is already declared, as another kind of thing");
            let error = Diagnostic::at(&declaration.place, message);
            return Err(error.note(format!("the other is at {}", earlier.place)));
        }
        for root in declaration.roots.clone() {
            match earlier.roots.iter_mut().find(|known| known.name == root.name) {
                Some(known) => known.tex = known.tex.take().or(root.tex),
                None => earlier.roots.push(root),
            }
        }
        let Declaration { mut annotations, mut productions, .. } = declaration;
        if let Some(first) = productions.first_mut() {
            first.annotations.comments.splice(0..0, annotations.comments.drain(..));
        }
        earlier.annotations.merge(annotations);
        for production in productions {
            let is_same = |known: &spec::Production| {
                known.name == production.name && known.text() == production.text()
            };
            if !earlier.productions.iter().any(is_same) {
                earlier.productions.push(production);
            }
        }
    }
    for declaration in &mut merged {
        declaration.productions.retain(|it| it.annotations.hom("quotient-remove").is_none());
    }
    Ok(merged)
}

fn merge_definitions(all: Vec<Definition>) -> Checked<Vec<Definition>> {
    let mut merged: Vec<Definition> = Vec::new();
    for definition in all {
        let Definition { form, result, .. } = &definition;
        let is_same = |it: &&mut Definition| it.form.name == form.name && it.result == *result;
        match merged.iter_mut().find(is_same) {
            Some(earlier) if earlier.form.words.len() != form.words.len() => {
                let message = format!("`{}` is already defined, with another form", form.name);
                let error = Diagnostic::at(&form.place, message);
                return Err(error.note(format!("the other is at {}", earlier.form.place)));
            }
            Some(earlier) => {
                let Definition { mut form, mut rules, .. } = definition;
                if let Some(first) = rules.first_mut() {
                    first.annotations.comments.splice(0..0, form.annotations.comments.drain(..));
                }
                earlier.form.annotations.merge(form.annotations);
                earlier.rules.extend(rules);
            }
            None => merged.push(definition),
        }
    }
    Ok(merged)
}

fn add_hom_blocks(spec: &mut Spec, declarations: &mut [Declaration]) -> Checked<()> {
    for addition in std::mem::take(&mut spec.additions) {
        let productions = declarations.iter_mut().flat_map(|it| &mut it.productions);
        let mut forms = productions.chain(spec.definitions.iter_mut().map(|it| &mut it.form));
        let Some(form) = forms.find(|form| form.name == addition.name) else {
            let message = format!("no production or definition is named `{}`", addition.name);
            return Err(Diagnostic::at(&addition.place, message));
        };
        form.bindings.extend(addition.bindings);
        form.annotations.merge(addition.annotations);
    }
    Ok(())
}

/// Removes the rule `terminals`, which only says how to typeset them, and gives what it says.
fn take_terminals(declarations: &mut Vec<Declaration>) -> Vec<(String, String)> {
    let rules = declarations.extract_if(.., |rule| rule.roots[0].name == "terminals");
    let typeset = |it: spec::Production| Some((it.text(), it.annotations.hom("tex")?.to_owned()));
    rules.flat_map(|rule| rule.productions).filter_map(typeset).collect()
}
