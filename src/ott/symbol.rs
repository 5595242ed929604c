//! Nonterminals and metavariables as they are written: a root and a suffix, such as `t'1` or `en-1`.

use super::grammar::{CategoryId, Grammar};
use super::spec::Kind;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Suffix {
    Number(String),
    /// A prime or an underscore.
    Mark(char),
    Index(String),
    /// `n-1`.
    Previous(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol {
    pub category: CategoryId,
    pub root: String,
    pub suffix: Vec<Suffix>,
}

impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.root)?;
        self.suffix.iter().try_for_each(|item| match item {
            Suffix::Number(text) | Suffix::Index(text) => out.write_str(text),
            Suffix::Mark(mark) => write!(out, "{mark}"),
            Suffix::Previous(index) => write!(out, "{index}-1"),
        })
    }
}

/// The indices of a list form. Lists with the same range in one rule are equally long.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Range {
    pub lower: i64,
    pub upper: Suffix,
}

/// Finds the range of a dot form, by comparing the symbols on its two sides.
#[derive(Default)]
pub(super) struct Ends(Option<(Suffix, Suffix)>);

impl Ends {
    /// What stands for the index in the body of a dot form. Ott cannot spell it.
    pub fn index(&self) -> Option<String> {
        self.0.as_ref().map(|ends| format!("{ends:?}"))
    }

    pub fn range(&self) -> Option<Range> {
        match self.0.clone()? {
            (Suffix::Number(lower), upper) => Some(Range { lower: lower.parse().ok()?, upper }),
            _ => None,
        }
    }

    /// The symbol that gives `first` at one end and `last` at the other.
    pub fn generalise(&mut self, first: &Symbol, last: &Symbol) -> Option<Symbol> {
        if first.root != last.root || first.suffix.len() != last.suffix.len() {
            return None;
        }
        let mut general = first.clone();
        for (item, other) in general.suffix.iter_mut().zip(&last.suffix) {
            if item != other {
                let ends = (item.clone(), other.clone());
                let are_indices = matches!(item, Suffix::Number(_) | Suffix::Index(_))
                    && !matches!(other, Suffix::Mark(_));
                if !are_indices || *self.0.get_or_insert(ends.clone()) != ends {
                    return None;
                }
                *item = Suffix::Index(self.index()?);
            }
        }
        Some(general)
    }
}

/// Whether a token may end here: one that ends in a letter or a digit is followed by neither.
pub(super) fn is_boundary(text: &str, at: usize) -> bool {
    let is_alphanumeric =
        |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
    at == 0 || !is_alphanumeric(at - 1) || !is_alphanumeric(at)
}

/// Bounds the ways to read a suffix, which double with each letter if `i` and `ii` are indices.
const MOST_READINGS: usize = 256;

impl Grammar {
    /// Each symbol that a text may start with, and its length. Longer roots come first.
    pub fn symbols_at(&self, text: &str) -> Vec<(Symbol, usize)> {
        let mut found = Vec::new();
        for (root, category) in self.roots.iter().filter(|(root, _)| text.starts_with(root)) {
            let bare = Symbol { category: *category, root: root.clone(), suffix: vec![] };
            let mut pending = vec![(bare, root.len())];
            for _ in 0..MOST_READINGS {
                let Some((symbol, end)) = pending.pop() else { break };
                if self[*category].kind != Kind::Index {
                    for (item, length) in self.suffixes_at(&text[end..]) {
                        let mut longer = symbol.clone();
                        longer.suffix.push(item);
                        pending.push((longer, end + length));
                    }
                }
                if is_boundary(text, end) {
                    found.push((symbol, end));
                }
            }
        }
        found
    }

    /// The symbol that a whole word is.
    pub fn symbol(&self, word: &str) -> Option<Symbol> {
        let mut symbols = self.symbols_at(word).into_iter();
        symbols.find(|(_, length)| *length == word.len()).map(|(symbol, _)| symbol)
    }

    /// Each item of a suffix that a text may start with, and its length.
    pub fn suffixes_at(&self, text: &str) -> Vec<(Suffix, usize)> {
        match text.chars().next() {
            Some(mark @ ('_' | '\'')) => vec![(Suffix::Mark(mark), 1)],
            Some('0'..='9') => {
                let length = text.bytes().take_while(u8::is_ascii_digit).count();
                vec![(Suffix::Number(text[..length].to_owned()), length)]
            }
            _ => {
                let mut found = Vec::new();
                for index in self.indices.iter().filter(|index| text.starts_with(*index)) {
                    found.push((Suffix::Index(index.clone()), index.len()));
                    if text[index.len()..].starts_with("-1") {
                        found.push((Suffix::Previous(index.clone()), index.len() + 2));
                    }
                }
                found
            }
        }
    }
}
