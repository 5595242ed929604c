//! Parses symbolic terms as Ott does: with no lexer, in every way that the grammar allows.
//!
//! This is a chart parser. The phrases that start at a position are found when they are first
//! asked for, by trying every production there until no new phrase comes of it.

use super::grammar::{CategoryId, Element, Grammar, List, ProductionId};
use super::spec::Priority;
use super::symbol::{Range, Suffix, is_boundary};
use super::tree::{Entry, Tree};
use crate::source::{Diagnostic, Place};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Of the readings of one stretch of text, this many are kept. Two show an ambiguity.
const KEPT: usize = 3;
const LONGEST_LINE: usize = 2000;
const MOST_STEPS: usize = 5_000_000;

/// Of several readings the cheapest is taken, which is the one with the fewest productions.
mod cost {
    pub const PRODUCTION: u32 = 4;
    pub const META: u32 = 1;
    pub const LIST: u32 = 2;
    pub const CONCRETE: u32 = 8;
    /// A reading that costs this much more, as one with empty lists in it does, is no real rival.
    pub const FAR_FETCHED: u32 = 2 * PRODUCTION;
}

/// A stretch of text, read as something.
#[derive(Clone)]
struct Reading<T> {
    value: T,
    end: usize,
    cost: u32,
}

#[derive(Clone)]
struct Phrase {
    tree: Tree,
    meaning: u64,
    /// Its production, and those below it that cover the same text.
    spine: Vec<ProductionId>,
}

/// Children that have been read, and the spine of the last that took any text.
#[derive(Clone, Default)]
struct Children {
    trees: Vec<Tree>,
    last: Option<(usize, Vec<ProductionId>)>,
}

/// The cheapest reading of a line.
pub(super) struct Parsed {
    pub tree: Tree,
    pub is_ambiguous: bool,
}

/// What a text is to be read as.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Category(CategoryId),
    Production(ProductionId),
    /// A production of this context, as a term of the category that the context is part of.
    Frame(CategoryId),
    Anything,
}

/// `text` is that of `place`, unless it is the words of a production.
pub(super) fn parse(
    grammar: &Grammar,
    text: &str,
    place: &Place,
    goal: Goal,
) -> Result<Parsed, Diagnostic> {
    if text.len() > LONGEST_LINE {
        let message = format!("a line of a rule may have {LONGEST_LINE} bytes at most");
        return Err(Diagnostic::at(place, message).past_limit());
    }
    let context = grammar.contexts.iter().find(|it| matches!(goal, Goal::Frame(c) if c == it[0]));
    let mut parser = Parser {
        grammar,
        text,
        chart: FxHashMap::default(),
        hole: context.map(|it| it[2]),
        steps: 0,
    };
    let categories = match goal {
        Goal::Category(category) => vec![category],
        Goal::Production(production) => vec![grammar[production].category],
        Goal::Frame(_) => context.map(|it| it[1]).into_iter().collect(),
        Goal::Anything => grammar.category_ids().collect(),
    };
    let start = parser.after_blanks(0);
    let mut whole: Vec<_> =
        categories.into_iter().flat_map(|it| parser.phrases(it, start)).collect();
    whole.retain(|reading| match goal {
        Goal::Production(wanted) if !matches!(reading.value.tree, Tree::Node(id, _) if id == wanted) => false,
        _ => reading.end == text.len(),
    });
    whole.sort_by_key(|reading| reading.cost);
    match &whole[..] {
        _ if parser.steps > MOST_STEPS => {
            Err(Diagnostic::at(place, "this line can be read in too many ways")
                .help("add parentheses")
                .past_limit())
        }
        [best, others @ ..] => Ok(Parsed {
            tree: best.value.tree.clone(),
            is_ambiguous: !matches!(goal, Goal::Anything)
                && others.iter().any(|other| {
                    other.value.meaning != best.value.meaning
                        && other.cost < best.cost + cost::FAR_FETCHED
                }),
        }),
        [] => {
            let read = parser.furthest(start);
            let rest = place.part(if text == place.text() && read < text.len() {
                read..text.len()
            } else {
                0..place.span.len()
            });
            let what = match goal {
                Goal::Production(id) => format!("of the form `{}`", grammar[id].written.text()),
                Goal::Category(id) => format!("a `{}`", grammar[id].name()),
                Goal::Frame(_) => "a term with a hole".to_owned(),
                Goal::Anything => "a term of the grammar".to_owned(),
            };
            Err(Diagnostic::at(&rest, format!("this is not {what}")))
        }
    }
}

struct Parser<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    /// For each position, the phrases of each category that start there.
    chart: FxHashMap<usize, FxHashMap<CategoryId, Vec<Reading<Phrase>>>>,
    /// The category that `__` has, in a production of a context.
    hole: Option<CategoryId>,
    steps: usize,
}

/// Keeps the cheapest few readings that end at each place.
fn prune<T>(readings: &mut Vec<Reading<T>>) {
    readings.sort_by_key(|reading| (reading.end, reading.cost));
    let (mut end, mut count) = (usize::MAX, 0);
    readings.retain(|reading| {
        count = if std::mem::replace(&mut end, reading.end) == reading.end { count + 1 } else { 0 };
        count < 2 * KEPT
    });
}

impl Parser<'_> {
    fn after_blanks(&self, at: usize) -> usize {
        self.text.len() - self.text[at..].trim_start().len()
    }

    /// Where the next token starts, if this one is here.
    fn token(&self, token: &str, at: usize) -> Option<usize> {
        let end = at + token.len();
        (self.text[at..].starts_with(token) && is_boundary(self.text, end))
            .then(|| self.after_blanks(end))
    }

    fn dots(&self, at: usize) -> Option<usize> {
        ["....", "...", ".."].iter().find_map(|dots| self.token(dots, at))
    }

    /// How far some production got, which is where a line that has no reading goes wrong.
    fn furthest(&self, start: usize) -> usize {
        let ends = self.chart.values().flat_map(|row| row.values().flatten()).map(|it| it.end);
        ends.chain(self.chart.keys().copied()).max().unwrap_or(start)
    }

    fn phrases(&mut self, category: CategoryId, at: usize) -> Vec<Reading<Phrase>> {
        if !self.chart.contains_key(&at) {
            self.fill(at);
        }
        self.chart[&at].get(&category).cloned().unwrap_or_default()
    }

    fn fill(&mut self, at: usize) {
        let grammar = self.grammar;
        self.chart.insert(at, FxHashMap::default());
        self.add_leaves(at);
        let mut candidates: Vec<ProductionId> = grammar.production_ids().collect();
        self.add_annotated(at);
        loop {
            let mut has_grown = false;
            for &production in &candidates {
                has_grown |= self.add_nodes(production, at, at);
            }
            if !has_grown {
                return;
            }
            // One that starts with a terminal needs no phrase from this position.
            candidates
                .retain(|&it| !matches!(grammar[it].elements[..], [Element::Terminal(_), ..]));
        }
    }

    fn add_leaves(&mut self, at: usize) {
        let (grammar, rest) = (self.grammar, &self.text[at..]);
        for (symbol, length) in grammar.symbols_at(rest) {
            let mut categories = grammar[symbol.category].within.clone();
            if self.hole.is_some() {
                let contexts = grammar.contexts.iter().filter(|it| it[0] == symbol.category);
                categories.extend(contexts.map(|it| it[1]));
            }
            let (end, cost) = (self.after_blanks(at + length), symbol.suffix.len() as u32);
            for category in categories {
                self.add(category, at, Tree::Variable(symbol.clone()), vec![], (end, cost));
            }
        }
        if let (Some(hole), Some(end)) = (self.hole, self.token("__", at)) {
            for &category in &grammar[hole].within {
                self.add(category, at, Tree::Hole, vec![], (end, 0));
            }
        }
        for category in grammar.category_ids() {
            let word = grammar[category].annotations.hom("lex").and_then(|it| concrete(it, rest));
            let is_free =
                |word: &&str| !grammar.terminals.contains(*word) && grammar.symbol(word).is_none();
            if let Some(word) = word.filter(is_free) {
                let extent = (self.after_blanks(at + word.len()), cost::CONCRETE);
                self.add(category, at, Tree::Concrete(category, word.to_owned()), vec![], extent);
            }
        }
    }

    /// `:name:` before a term says which production it is.
    fn add_annotated(&mut self, at: usize) {
        let rest = self.text[at..].strip_prefix(':');
        let Some((name, _)) = rest.and_then(|rest| rest.split_once(':')) else { return };
        let start = self.after_blanks(at + name.len() + 2);
        if let Some(production) = self.grammar.production_named(name) {
            self.add_nodes(production, at, start);
        } else if name == "concrete" || name == "deeper" {
            for category in self.grammar.category_ids() {
                for Reading { value, end, cost } in self.phrases(category, start) {
                    self.add(category, at, value.tree, value.spine, (end, cost));
                }
            }
        }
    }

    /// Adds the phrases at `at` that a production makes of the text from `start`.
    fn add_nodes(&mut self, id: ProductionId, at: usize, start: usize) -> bool {
        let (grammar, mut has_grown) = (self.grammar, false);
        let production = &grammar[id];
        for Reading { value, end, cost } in self.children(id, &production.elements, start, false) {
            let mut spine = vec![id];
            spine
                .extend(value.last.filter(|last| last.0 == at).into_iter().flat_map(|last| last.1));
            // Ott ignores a category that derives itself without reading anything.
            if spine[1..].iter().any(|&below| grammar[below].category == production.category)
                || value.trees.iter().any(|child| self.is_only_variable(child, id, at, end))
            {
                continue;
            }
            let cost = cost + cost::PRODUCTION + cost::META * u32::from(production.written.is_meta);
            let tree = Tree::Node(id, value.trees.into());
            // No priority or restriction applies to a term that names its production.
            spine.retain(|_| start == at);
            has_grown |= self.add(production.category, at, tree, spine, (end, cost));
        }
        has_grown
    }

    /// Whether a child is a variable of its parent's category, and all of its parent's text.
    fn is_only_variable(&self, child: &Tree, parent: ProductionId, at: usize, end: usize) -> bool {
        let is_list_form = |part: &Tree| matches!(part, Tree::List(entries) if entries.iter().any(|it| it.repeats.is_some()));
        let category = self.grammar[parent].category;
        !child.parts().any(is_list_form)
            && child.symbols().next().is_some_and(|symbol| {
                self.grammar[symbol.category].within.contains(&category)
                    && symbol.to_string() == self.text[at..end].trim_end()
            })
    }

    /// Says whether the phrase is new, and among the cheapest of its kind.
    fn add(
        &mut self,
        category: CategoryId,
        at: usize,
        tree: Tree,
        spine: Vec<ProductionId>,
        (end, cost): (usize, u32),
    ) -> bool {
        let meaning = tree.meaning(self.grammar);
        let known = self.chart.entry(at).or_default().entry(category).or_default();
        let is_rival =
            |it: &Reading<Phrase>| it.end == end && it.value.spine.first() == spine.first();
        let rivals: Vec<usize> = (0..known.len()).filter(|&it| is_rival(&known[it])).collect();
        let same = rivals.iter().find(|&&it| known[it].value.meaning == meaning);
        let dearest =
            rivals.iter().max_by_key(|&&it| known[it].cost).filter(|_| rivals.len() >= KEPT);
        let reading = Reading { value: Phrase { tree, meaning, spine }, end, cost };
        match same.or(dearest) {
            Some(&rival) if known[rival].cost <= cost => return false,
            Some(&rival) => known[rival] = reading,
            None => known.push(reading),
        }
        true
    }

    /// Whether the `parsing` section lets a phrase be this child of a production.
    fn allows(&self, parent: ProductionId, spine: &[ProductionId], edges: [bool; 2]) -> bool {
        let [is_first, is_last] = edges;
        !self.grammar.priorities.iter().any(|&(first, priority, second)| {
            let refuses_first = is_first && second == parent && spine.contains(&first);
            let refuses_last = is_last && first == parent && spine.contains(&second);
            match priority {
                Priority::Looser => second == parent && spine.contains(&first),
                Priority::Left => refuses_last,
                Priority::Right => refuses_first,
                Priority::NonAssociative => refuses_first || refuses_last,
            }
        })
    }

    /// The ways to read the elements of a production, or of an entry of one of its lists.
    fn children(
        &mut self,
        parent: ProductionId,
        elements: &[Element],
        at: usize,
        is_entry: bool,
    ) -> Vec<Reading<Children>> {
        if matches!(elements, [Element::Terminal(first), ..] if self.token(first, at).is_none()) {
            return vec![];
        }
        let mut readings = vec![Reading { value: Children::default(), end: at, cost: 0 }];
        for (index, element) in elements.iter().enumerate() {
            let edges = [index == 0 && !is_entry, index + 1 == elements.len() && !is_entry];
            let mut longer = Vec::new();
            for before in readings {
                if let Element::Terminal(text) = element {
                    let value = Children { last: None, ..before.value };
                    let end = self.token(text, before.end);
                    longer.extend(end.map(|end| Reading { value, end, cost: before.cost }));
                    continue;
                }
                for child in self.argument(parent, element, before.end) {
                    let (tree, spine) = child.value;
                    // Ott does not break a list up into lists of the same production.
                    let is_nested = is_entry && elements.len() == 1 && spine.contains(&parent);
                    if !is_nested && self.allows(parent, &spine, edges) {
                        let mut value = before.value.clone();
                        value.trees.push(tree);
                        if child.end > before.end || value.last.is_none() && before.end == at {
                            value.last = Some((before.end, spine));
                        }
                        longer.push(Reading {
                            value,
                            end: child.end,
                            cost: before.cost + child.cost,
                        });
                    }
                }
            }
            self.steps += longer.len();
            if longer.is_empty() || self.steps > MOST_STEPS {
                return vec![];
            }
            prune(&mut longer);
            readings = longer;
        }
        readings
    }

    /// The trees that a slot or a list may be, each with its spine.
    fn argument(
        &mut self,
        parent: ProductionId,
        element: &Element,
        at: usize,
    ) -> Vec<Reading<(Tree, Vec<ProductionId>)>> {
        match element {
            Element::Slot(symbol) => {
                let phrases = self.phrases(symbol.category, at).into_iter();
                let child = |Reading { value, end, cost }: Reading<Phrase>| Reading {
                    value: (value.tree, value.spine),
                    end,
                    cost,
                };
                phrases.map(child).collect()
            }
            Element::List(list) => {
                let grammar = self.grammar;
                let child = |Reading { value, end, cost }: Reading<Vec<Entry>>| {
                    let spine = list_spine(grammar, list, &value);
                    Reading {
                        value: (Tree::List(value.into()), spine),
                        end,
                        cost: cost + cost::LIST,
                    }
                };
                let lists = self.lists(parent, list, at);
                lists.into_iter().map(child).collect()
            }
            Element::Terminal(_) => vec![],
        }
    }

    fn after_separator(&self, list: &List, at: usize) -> Option<usize> {
        list.separator.as_ref().map_or(Some(at), |separator| self.token(separator, at))
    }

    fn lists(&mut self, parent: ProductionId, list: &List, at: usize) -> Vec<Reading<Vec<Entry>>> {
        let mut found = Vec::new();
        let mut pending = BTreeMap::from([(at, vec![Reading { value: vec![], end: at, cost: 0 }])]);
        while let Some((end, mut readings)) = pending.pop_first() {
            prune(&mut readings);
            let start = if end == at { Some(at) } else { self.after_separator(list, end) };
            let entries = start.map(|start| self.entries(parent, list, start)).unwrap_or_default();
            for entry in entries.iter().filter(|entry| entry.end > end) {
                for before in &readings {
                    let value = [&before.value[..], std::slice::from_ref(&entry.value)].concat();
                    let longer = Reading { value, end: entry.end, cost: before.cost + entry.cost };
                    pending.entry(entry.end).or_default().push(longer);
                }
            }
            found.extend(readings.into_iter().filter(|Reading { value, .. }| {
                value.len() >= list.shortest || value.iter().any(|entry| entry.repeats.is_some())
            }));
        }
        found
    }

    /// A single entry, a dot form or a comprehension.
    fn entries(&mut self, parent: ProductionId, list: &List, at: usize) -> Vec<Reading<Entry>> {
        let mut found = Vec::new();
        for first in self.children(parent, &list.elements, at, true) {
            let dots = self.after_separator(list, first.end).and_then(|at| self.dots(at));
            let start = dots.and_then(|at| self.after_separator(list, at));
            let lasts = start.map(|at| self.children(parent, &list.elements, at, true));
            for last in lasts.unwrap_or_default() {
                let entry = Entry::between(&first.value.trees, &last.value.trees);
                found.extend(entry.map(|value| Reading { value, end: last.end, cost: first.cost }));
            }
            let value = Entry { children: first.value.trees, repeats: None };
            found.push(Reading { value, end: first.end, cost: first.cost });
        }
        let bodies = self.token("</", at).map(|at| self.children(parent, &list.elements, at, true));
        for body in bodies.unwrap_or_default() {
            if let Some((index, range, end)) = self.bound(list, body.end) {
                let value = Entry { children: body.value.trees, repeats: Some((index, range)) };
                found.push(Reading { value, end, cost: body.cost });
            }
        }
        found
    }

    /// `// i />`, `// i IN n />` or `// i IN 1 .. n />`. The first two count from 0.
    fn bound(&self, list: &List, at: usize) -> Option<(String, Range, usize)> {
        let at = self.token("//", at)?;
        let at = self.after_separator(list, at).and_then(|at| self.token("//", at)).unwrap_or(at);
        let item = |at: usize| {
            let items = self.grammar.suffixes_at(&self.text[at..]).into_iter();
            let (item, length) = items.max_by_key(|(_, length)| *length)?;
            Some((item, self.after_blanks(at + length)))
        };
        let (Suffix::Index(index), at) = item(at)? else { return None };
        let (range, at) = match self.token("IN", at).map(item) {
            None => (Range { lower: 0, upper: Suffix::Index(format!("all {index}")) }, at),
            Some(Some((Suffix::Index(length), at))) => {
                (Range { lower: 0, upper: Suffix::Previous(length) }, at)
            }
            Some(Some((Suffix::Number(lower), at))) => {
                let (upper, at) = item(self.dots(at)?)?;
                (Range { lower: lower.parse().ok()?, upper }, at)
            }
            Some(_) => return None,
        };
        Some((index, range, self.token("/>", at)?))
    }
}

/// The productions that cover the same text as a list, which has some if it is just one term.
fn list_spine(grammar: &Grammar, list: &List, entries: &[Entry]) -> Vec<ProductionId> {
    let ([Element::Slot(_)], [Entry { children, repeats: None }]) = (&list.elements[..], entries)
    else {
        return vec![];
    };
    let (mut spine, mut tree) = (Vec::new(), &children[0]);
    while let Tree::Node(production, children) = tree {
        spine.push(*production);
        match (&grammar[*production].elements[..], &children[..]) {
            ([Element::Slot(_)], [only]) => tree = only,
            _ => break,
        }
    }
    spine
}

/// The concrete name or number that a text starts with, given a metavariable's `lex` hom.
fn concrete<'t>(lex: &str, text: &'t str) -> Option<&'t str> {
    let first = text.chars().next()?;
    let starts = match lex {
        "numeral" | "numeric" => {
            let length = text.bytes().take_while(u8::is_ascii_digit).count();
            return (length > 0 && is_boundary(text, length)).then(|| &text[..length]);
        }
        "Alphanum" => first.is_ascii_uppercase(),
        "alphanum0" => first.is_ascii_lowercase(),
        "alphanum" => first.is_ascii_alphabetic(),
        _ => false,
    };
    let continues = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'');
    text.split(|c| !continues(c)).next().filter(|_| starts)
}
