//! Binding specifications. `bind` becomes `@bind`, and an auxiliary function becomes `@declares`.

use super::{Lowering, one_line};
use crate::ott::Standing;
use crate::ott::calculus::{FormId, Term};
use crate::ott::grammar::{CategoryId, Element, Grammar, ProductionId, arguments};
use crate::ott::spec::{Kind, unquoted};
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

fn position(grammar: &Grammar, id: ProductionId, word: &str) -> Option<(Position, CategoryId)> {
    let named = |element: &Element| match element {
        Element::Slot(symbol) if symbol.to_string() == word => Some(symbol.category),
        _ => None,
    };
    grammar[id].arguments().enumerate().find_map(|(argument, element)| match element {
        Element::List(list) => arguments(&list.elements)
            .enumerate()
            .find_map(|(inner, element)| Some(((argument, Some(inner)), named(element)?))),
        _ => Some(((argument, None), named(element)?)),
    })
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
        if self.declare(binder, &mut bindings)?
            || binder.function.is_some() && self.declares_names(binder.category, &bindings, 0)
        {
            bindings.binds.entry(id).or_default().push((binder.position.0, scope));
            bindings.entries.entry(id).or_default().push(binder.position);
            self.bindings = bindings;
        }
        Ok(())
    }

    /// Whether a category that has its `@declares` can declare any name with them.
    fn declares_names(&self, category: CategoryId, bindings: &Bindings, depth: usize) -> bool {
        let grammar = self.grammar;
        let declared = |id: &ProductionId| {
            let positions = bindings.declares.get(id).into_iter().flatten();
            positions
                .filter_map(|&(argument, inner)| {
                    match (grammar[*id].arguments().nth(argument)?, inner) {
                        (Element::List(list), Some(inner)) => arguments(&list.elements).nth(inner),
                        (element, _) => Some(element),
                    }
                })
                .collect::<Vec<_>>()
        };
        let mut parts = grammar[grammar[category].top].productions.iter().flat_map(declared);
        grammar[category].kind == Kind::Metavariable
            || depth < DEEPEST_PATTERN && parts.any(|part| {
                matches!(part, Element::Slot(it) if it.category != category && self.declares_names(it.category, bindings, depth + 1))
            })
    }

    /// Adds the `@declares` that a binder needs. Says whether it is a name, or one in a wrapping.
    fn declare(&self, binder: &Binder, bindings: &mut Bindings) -> Result<bool, &'static str> {
        let (grammar, category) = (self.grammar, self.grammar[binder.category].top);
        if grammar[category].kind != Kind::Nonterminal {
            let is_name = self.out.is_names(self.sort(category));
            return if is_name { Ok(true) } else { Err("only names can be bound") };
        }
        match bindings.functions.insert(category, binder.function.clone()) {
            Some(known) if known == binder.function => return Ok(known.is_none()),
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
        Ok(false)
    }

    /// In the rule language, no binder covers an argument that binds or declares names itself.
    fn drop_binders_of_binders(&mut self, id: ProductionId) {
        let Some(binds) = self.bindings.binds.get_mut(&id) else { return };
        let declared = self.bindings.declares.get(&id).into_iter().flatten().map(|it| it.0);
        let binders: Vec<usize> = binds.iter().map(|it| it.0).chain(declared).collect();
        binds.retain(|(_, scope)| !binders.contains(scope));
        for specification in all_specifications(self.grammar, id) {
            if let Specification::Bind(lost, scope) = specification
                && binders.contains(&scope)
            {
                self.bindings.dropped.extend(lost.into_iter().map(|binder| (id, scope, binder)));
                let message =
                    "does not make terms equal up to renaming in a part that is itself a binder";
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

/// Patterns of one category hold patterns of at most this many others on the way to a name.
const DEEPEST_PATTERN: usize = 6;
