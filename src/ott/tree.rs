//! Symbolic terms: what the lines of Ott's rules parse to.

use super::grammar::{CategoryId, Grammar, ProductionId};
use super::symbol::{Ends, Range, Symbol};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Tree {
    Variable(Symbol),
    /// A particular name or number, where a `lex` hom allows one.
    Concrete(CategoryId, String),
    /// The `__` in a production of a context.
    Hole,
    /// A child for each element that is no terminal.
    Node(ProductionId, Rc<[Tree]>),
    List(Rc<[Entry]>),
}

/// A part of a list. It has a child for each element of the list's form that is no terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub children: Vec<Tree>,
    /// For a dot form or a comprehension, the index that varies and its range.
    pub repeats: Option<(String, Range)>,
}

impl Tree {
    /// This tree and all those inside it, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            match part {
                Tree::Node(_, children) => pending.extend(children.iter().rev()),
                Tree::List(entries) => {
                    pending.extend(entries.iter().flat_map(|entry| &entry.children).rev());
                }
                _ => {}
            }
            Some(part)
        })
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.parts().filter_map(|part| match part {
            Tree::Variable(symbol) => Some(symbol),
            _ => None,
        })
    }

    /// A hash that is the same for trees that differ only in where parentheses were read.
    pub fn meaning(&self, grammar: &Grammar) -> u64 {
        let mut hasher = std::hash::DefaultHasher::new();
        for part in self.parts() {
            match part {
                Tree::Node(production, _) if grammar.is_grouping(*production) => {}
                Tree::Node(id, _) => (0, grammar[*id].promoted.unwrap_or(*id)).hash(&mut hasher),
                Tree::Variable(symbol) => (1, symbol).hash(&mut hasher),
                Tree::Concrete(category, text) => (2, category, text).hash(&mut hasher),
                Tree::List(entries) => {
                    (3, entries.len()).hash(&mut hasher);
                    entries.iter().for_each(|entry| entry.repeats.hash(&mut hasher));
                }
                Tree::Hole => 4.hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}

impl Entry {
    /// The dot form that goes from `first` to `last`, if they differ in just one index.
    pub fn between(first: &[Tree], last: &[Tree]) -> Option<Entry> {
        let mut ends = Ends::default();
        let children = generalise(first, last, &mut ends)?;
        Some(Entry { children, repeats: Some((ends.index()?, ends.range()?)) })
    }
}

fn generalise(first: &[Tree], last: &[Tree], ends: &mut Ends) -> Option<Vec<Tree>> {
    let general = |pair: (&Tree, &Tree)| match pair {
        (Tree::Variable(a), Tree::Variable(b)) => ends.generalise(a, b).map(Tree::Variable),
        (Tree::Node(p, a), Tree::Node(q, b)) if p == q => {
            Some(Tree::Node(*p, generalise(a, b, ends)?.into()))
        }
        (Tree::List(a), Tree::List(b)) if a.len() == b.len() => {
            let entry = |(a, b): (&Entry, &Entry)| {
                let children = generalise(&a.children, &b.children, ends)?;
                (a.repeats == b.repeats).then(|| Entry { children, repeats: a.repeats.clone() })
            };
            a.iter().zip(b.iter()).map(entry).collect::<Option<_>>().map(Tree::List)
        }
        (a, b) => (a == b).then(|| a.clone()),
    };
    first.iter().zip(last).map(general).collect()
}
