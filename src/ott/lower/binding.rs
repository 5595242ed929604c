//! Binding specifications. `bind` becomes `@bind`, and an auxiliary function becomes `@declares`.

use super::{Lowering, one_line};
use crate::ott::Standing;
use crate::ott::calculus::{FormId, Term};
use crate::ott::grammar::{CategoryId, Element, Grammar, ProductionId, arguments};
use crate::ott::spec::{Kind, unquoted};
use crate::ott::symbol::Symbol;
use crate::source::Place;
use rustc_hash::FxHashMap;

/// An argument of a production, and for a list the argument of its entry.
type Position = (usize, Option<usize>);

/// Where names come from: a metavariable, or a function of a nonterminal.
#[derive(Clone, Debug)]
pub(super) struct Binder {
    pub function: Option<String>,
    pub position: Position,
    pub category: CategoryId,
}

enum Specification {
    Bind(Vec<Binder>, usize),
    Function(String, Vec<Binder>),
}

#[derive(Clone, Default)]
pub(super) struct Bindings {
    /// For each production, the arguments that bind and the argument that each binds in.
    binds: FxHashMap<ProductionId, Vec<(usize, usize)>>,
    /// The positions whose names a production declares, when it is itself a binder.
    declares: FxHashMap<ProductionId, Vec<Position>>,
    /// The positions in lists that the entries of a binding list declare.
    entries: FxHashMap<ProductionId, Vec<Position>>,
    /// The binders that could not be imported, each with its production and the argument that it binds in.
    dropped: Vec<(ProductionId, usize, Binder)>,
    /// The function whose names `@declares` gives for a category, which has room for just one.
    functions: FxHashMap<CategoryId, Option<String>>,
}

impl Bindings {
    /// The binders that the rule file does not have.
    pub fn dropped(&self) -> impl Iterator<Item = &Binder> {
        self.dropped.iter().map(|it| &it.2)
    }

    /// The arguments of its entries that a list declares.
    pub fn declared_in_list(&self, production: ProductionId, argument: usize) -> Vec<usize> {
        let positions =
            [&self.declares, &self.entries].into_iter().filter_map(|it| it.get(&production));
        let mut inner: Vec<usize> =
            positions.flatten().filter(|it| it.0 == argument).filter_map(|it| it.1).collect();
        inner.sort_unstable();
        inner.dedup();
        inner
    }
}

/// The symbols of a production, those in its lists too.
fn positions(grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = (Position, &Symbol)> {
    let elements =
        grammar[id].arguments().enumerate().flat_map(|(argument, element)| match element {
            Element::List(list) => arguments(&list.elements)
                .enumerate()
                .map(|(inner, it)| ((argument, Some(inner)), it))
                .collect(),
            _ => vec![((argument, None), element)],
        });
    elements.filter_map(|(position, element)| match element {
        Element::Slot(symbol) => Some((position, symbol)),
        _ => None,
    })
}

fn position(grammar: &Grammar, id: ProductionId, word: &str) -> Option<(Position, CategoryId)> {
    positions(grammar, id)
        .find(|it| it.1.to_string() == word)
        .map(|(position, symbol)| (position, symbol.category))
}

/// Reads `a union f(b1 .. bn) union {}`. A list is known by its first symbol.
fn binders(grammar: &Grammar, id: ProductionId, words: &[&str]) -> Option<Vec<Binder>> {
    let binder = |words: &[&str]| {
        let (function, word) = match words {
            [function, "(", "</", word, ..] | [function, "(" | "</", word, ..] => {
                (Some(*function), word)
            }
            ["</", word, ..] | [word, ..] => (None, word),
            [] => return None,
        };
        let (position, category) = position(grammar, id, unquoted(word))?;
        Some(Binder { function: function.map(str::to_owned), position, category })
    };
    words.split(|word| *word == "union").filter(|words| *words != ["{}"]).map(binder).collect()
}

/// The specifications in one `(+ … +)`, or nothing if one is of a kind that is not imported.
fn specifications(
    grammar: &Grammar,
    id: ProductionId,
    place: &Place,
) -> Option<Vec<Specification>> {
    let lines = place.text().lines().map(|line| line.split('%').next().unwrap_or_default());
    let marks = ["(", ")", "=", "#", "</", "//", "/>", "{}", ".."];
    let text = marks.iter().fold(lines.collect::<Vec<_>>().join(" "), |text, mark| {
        text.replace(mark, &format!(" {mark} "))
    });
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_start = |&at: &usize| at == 0 || words[at] == "bind" || words.get(at + 1) == Some(&"=");
    let starts: Vec<usize> = (0..words.len()).filter(is_start).chain([words.len()]).collect();
    let specification = |span: &[usize]| match &words[span[0]..span[1]] {
        ["bind", names @ .., "in", scope] => {
            let ((scope, None), _) = position(grammar, id, unquoted(scope))? else { return None };
            Some(Specification::Bind(binders(grammar, id, names)?, scope))
        }
        [function, "=", names @ ..] if *function != ")" => {
            Some(Specification::Function((*function).to_owned(), binders(grammar, id, names)?))
        }
        _ => None,
    };
    starts.windows(2).map(specification).collect()
}

fn all_specifications(grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = Specification> {
    let places = grammar[id].written.bindings.iter();
    places.filter_map(move |place| specifications(grammar, id, place)).flatten()
}

impl Lowering<'_> {
    /// Whether any specification takes names from this metavariable.
    pub fn is_ever_bound(&self, category: CategoryId) -> bool {
        let grammar = self.grammar;
        grammar.production_ids().flat_map(|id| all_specifications(grammar, id)).any(|it| {
            let (Specification::Bind(binders, _) | Specification::Function(_, binders)) = it;
            binders.iter().any(|binder| binder.category == category)
        })
    }

    pub fn resolve_bindings(&mut self) {
        let grammar = self.grammar;
        let is_own = |&id: &ProductionId| {
            self.is_constructor(id) && grammar[grammar[id].category].top == grammar[id].category
        };
        let productions: Vec<_> = grammar.production_ids().filter(is_own).collect();
        for &id in &productions {
            for place in &grammar[id].written.bindings {
                let Some(specifications) = specifications(grammar, id, place) else {
                    let message = format!("`(+ {} +)` has no effect", one_line(place.text()));
                    self.note(Standing::Changed, place, message);
                    continue;
                };
                for specification in specifications {
                    let Specification::Bind(binders, scope) = specification else { continue };
                    for binder in binders {
                        if let Err(why) = self.bind(id, &binder, scope) {
                            let message = format!(
                                "`(+ {} +)` does not make terms equal up to renaming: {why}",
                                one_line(place.text())
                            );
                            self.note(Standing::Changed, place, message);
                            self.bindings.dropped.push((id, scope, binder));
                        }
                    }
                }
            }
        }
        productions.iter().for_each(|&id| self.drop_binders_of_binders(id));
    }

    /// Whether a term is of a sort that some specification binds.
    pub fn is_bindable(&self, term: &Term) -> bool {
        let of_sort = |id: &CategoryId| self.sorts.get(id).copied() == self.out.sort_of(term);
        self.grammar.category_ids().filter(of_sort).any(|id| self.is_ever_bound(id))
    }

    pub fn production_of(&self, form: FormId) -> Option<ProductionId> {
        self.forms.iter().find(|it| *it.1 == form).map(|it| *it.0)
    }

    /// The binders over an argument of a constructor that it has in Ott, and not here.
    pub fn lost_binders(&self, form: FormId, argument: usize) -> Vec<Binder> {
        let is_over = |it: &&(ProductionId, usize, Binder)| {
            self.forms.get(&it.0) == Some(&form) && it.1 == argument
        };
        self.bindings.dropped.iter().filter(is_over).map(|it| it.2.clone()).collect()
    }

    /// Where an auxiliary function takes its names from, in a term of this constructor.
    pub fn function_clause(&self, form: FormId, function: &str) -> Vec<Binder> {
        let all = self
            .production_of(form)
            .into_iter()
            .flat_map(|id| all_specifications(self.grammar, id));
        let clause = |specification| match specification {
            Specification::Function(name, binders) if name == function => binders,
            _ => vec![],
        };
        all.flat_map(clause).collect()
    }

    fn bind(
        &mut self,
        id: ProductionId,
        binder: &Binder,
        scope: usize,
    ) -> Result<(), &'static str> {
        let mut bindings = self.bindings.clone();
        self.declare(binder, &mut bindings)?;
        let [names, others] = self.parts(id, binder, &bindings);
        let own = binder.position.0;
        let is_recursive = all_specifications(self.grammar, id).any(|it| {
matches!(it, Specification::Bind(binders, scope) if scope == own && binders.iter().any(|it| it.position.0 == own))
});
        if !is_recursive && self.can_hold(others, &names) {
            return Err("the names would be bound in the terms beside them too");
        }
        if !names.is_empty() {
            bindings.binds.entry(id).or_default().push((binder.position.0, scope));
            bindings.entries.entry(id).or_default().push(binder.position);
            self.bindings = bindings;
        }
        Ok(())
    }

    /// The metavariables that a binder declares, and the categories of its other parts.
    fn parts(
        &self,
        id: ProductionId,
        binder: &Binder,
        bindings: &Bindings,
    ) -> [Vec<CategoryId>; 2] {
        let grammar = self.grammar;
        let beside = positions(grammar, id)
            .filter(|it| it.0.0 == binder.position.0 && it.0 != binder.position);
        let mut others: Vec<CategoryId> = beside.map(|it| it.1.category).collect();
        let (mut declared, mut next) = (vec![grammar[binder.category].top], 0);
        while let Some(&category) = declared.get(next) {
            for &inner in
                grammar[category].productions.iter().filter(|&&it| self.is_constructor(it))
            {
                for (position, symbol) in positions(grammar, inner) {
                    let top = grammar[symbol.category].top;
                    let is_declared =
                        bindings.declares.get(&inner).is_some_and(|it| it.contains(&position));
                    let found = if is_declared { &mut declared } else { &mut others };
                    found.extend((!found.contains(&top)).then_some(top));
                }
            }
            next += 1;
        }
        declared.retain(|&it| grammar[it].kind == Kind::Metavariable);
        [declared, others]
    }

    /// Whether a term of one of these categories can hold one of those names.
    fn can_hold(&self, mut reached: Vec<CategoryId>, names: &[CategoryId]) -> bool {
        let (grammar, mut next) = (self.grammar, 0);
        while let Some(&category) = reached.get(next) {
            let productions = grammar[grammar[category].top]
                .productions
                .iter()
                .filter(|&&it| self.is_constructor(it));
            for (_, symbol) in productions.flat_map(|&it| positions(grammar, it)) {
                reached.extend((!reached.contains(&symbol.category)).then_some(symbol.category));
            }
            next += 1;
        }
        names.iter().any(|name| reached.contains(name))
    }

    /// Adds the `@declares` that a binder needs.
    fn declare(&self, binder: &Binder, bindings: &mut Bindings) -> Result<(), &'static str> {
        let (grammar, category) = (self.grammar, self.grammar[binder.category].top);
        if grammar[category].kind != Kind::Nonterminal {
            let is_name = self.out.is_names(self.sort(category));
            return if is_name { Ok(()) } else { Err("only names can be bound") };
        }
        match bindings.functions.insert(category, binder.function.clone()) {
            Some(known) if known == binder.function => return Ok(()),
            Some(_) => return Err("a term declares the same names wherever it is a binder"),
            None => {}
        }
        let productions =
            grammar[category].productions.iter().filter(|&&id| self.is_constructor(id));
        let productions: Vec<ProductionId> = productions.copied().collect();
        let Some(function) = &binder.function else {
            let only = match productions[..] {
                [only] => Some((only, grammar[only].arguments().collect::<Vec<_>>())),
                _ => None,
            };
            let Some((only, [Element::Slot(name)])) =
                only.as_ref().map(|(id, all)| (*id, &all[..]))
            else {
                return Err("only a name can be bound, and this has several parts or forms");
            };
            bindings.declares.insert(only, vec![(0, None)]);
            let inner = Binder { function: None, position: (0, None), category: name.category };
            return self.declare(&inner, bindings);
        };
        for id in productions {
            for specification in all_specifications(grammar, id) {
                let Specification::Function(name, binders) = specification else { continue };
                for inner in binders.iter().filter(|_| name == *function) {
                    self.declare(inner, bindings)?;
                    bindings.declares.entry(id).or_default().push(inner.position);
                }
            }
        }
        Ok(())
    }

    /// In the rule language, no binder covers another, or an argument whose names are declared.
    fn drop_binders_of_binders(&mut self, id: ProductionId) {
        let Some(binds) = self.bindings.binds.get_mut(&id) else { return };
        let declared: Vec<usize> =
            self.bindings.declares.get(&id).into_iter().flatten().map(|it| it.0).collect();
        let binders: Vec<usize> = binds.iter().map(|it| it.0).collect();
        let covers = |&mut (own, scope): &mut (usize, usize)| {
            declared.contains(&own)
                || declared.contains(&scope)
                || scope != own && binders.contains(&scope)
        };
        let lost: Vec<(usize, usize)> = binds.extract_if(.., covers).collect();
        for specification in all_specifications(self.grammar, id) {
            let Specification::Bind(binders, scope) = specification else { continue };
            for binder in binders.into_iter().filter(|it| lost.contains(&(it.position.0, scope))) {
                self.bindings.dropped.push((id, scope, binder));
                let message =
                    "does not make terms equal up to renaming where one binder covers another";
                self.note_on(Standing::Changed, id, message);
            }
        }
    }

    pub fn binding_attributes(&self, id: ProductionId, form: FormId) -> Vec<String> {
        let slots: Vec<&str> = self.out[form].slots().map(|slot| slot.name.as_str()).collect();
        let listed = |arguments: &[usize]| {
            let chosen = (0..slots.len()).filter(|index| arguments.contains(index));
            chosen.map(|index| slots[index]).collect::<Vec<_>>().join(" ")
        };
        let binds = self.bindings.binds.get(&id).map_or(&[][..], Vec::as_slice);
        let mut attributes = Vec::new();
        for (binder, name) in slots.iter().enumerate() {
            let scope: Vec<usize> =
                binds.iter().filter(|it| it.0 == binder).map(|it| it.1).collect();
            attributes
                .extend((!scope.is_empty()).then(|| format!("@bind {name} in {}", listed(&scope))));
        }
        if let Some(positions) = self.bindings.declares.get(&id) {
            let declared: Vec<usize> = positions.iter().map(|it| it.0).collect();
            attributes.push(format!("@declares {}", listed(&declared)));
        }
        attributes
    }
}
