//! What names mean, scope by scope.

use crate::ml::typed::{Expression, Variable};
use crate::ml::types::{Constructor, Scheme, Type};
use rustc_hash::FxHashMap;

/// Names with meanings, where later ones hide earlier ones until their scope ends.
pub(super) struct Scope<T> {
    entries: Vec<(String, T)>,
    positions: FxHashMap<String, Vec<usize>>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<T> Scope<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.positions.get(name)?.last().map(|&position| &self.entries[position].1)
    }

    pub fn bind(&mut self, name: &str, meaning: T) {
        self.positions.entry(name.to_owned()).or_default().push(self.entries.len());
        self.entries.push((name.to_owned(), meaning));
    }

    pub fn entries(&self) -> &[(String, T)] {
        &self.entries
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.0.as_str())
    }

    fn remove_from(&mut self, start: usize) -> Vec<(String, T)> {
        let removed = self.entries.split_off(start);
        for (name, _) in &removed {
            self.positions.get_mut(name).map(Vec::pop);
        }
        removed
    }

    fn extend(&mut self, entries: Vec<(String, T)>) {
        for (name, meaning) in entries {
            self.bind(&name, meaning);
        }
    }

    fn hide(&mut self, start: usize, end: usize) {
        let kept = self.remove_from(start).split_off(end - start);
        self.extend(kept);
    }
}

#[derive(Clone)]
pub(super) struct Value {
    pub scheme: Scheme,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub(super) enum Meaning {
    /// A variable, or a member of a group of recursive functions.
    Variable(Expression),
    /// Bound inside this many quotations, where it stands for code.
    Staged(Variable, usize),
    Boolean(bool),
    Constructor(Constructor),
    /// A tag, and the type of its argument.
    Exception(Expression, Option<Type>),
    Primitive(&'static str),
}

#[derive(Clone)]
pub(super) enum TypeMeaning {
    /// A type with parameters, or a class.
    Type(Scheme),
    /// `MSG` or `OBJ`, whose last parameter is a class.
    OverClass(Scheme),
    Object,
}

#[derive(Clone, Copy)]
pub(super) struct TypeVariable {
    pub type_: Type,
    /// Quantified by a `withtype` that does not list it, so an inner `withtype` has its own.
    pub is_implicit: bool,
}

#[derive(Default)]
pub(super) struct Environment {
    pub values: Scope<Value>,
    pub types: Scope<TypeMeaning>,
    pub variables: Scope<TypeVariable>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub values: usize,
    types: usize,
    variables: usize,
}

impl Environment {
    pub fn mark(&self) -> Mark {
        Mark {
            values: self.values.entries.len(),
            types: self.types.entries.len(),
            variables: self.variables.entries.len(),
        }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.hide(mark, self.mark());
    }

    /// Forgets what was bound between two marks, and keeps what was bound since.
    pub fn hide(&mut self, from: Mark, to: Mark) {
        self.values.hide(from.values, to.values);
        self.types.hide(from.types, to.types);
        self.variables.hide(from.variables, to.variables);
    }

    pub fn absorb(&mut self, other: Self) {
        self.values.extend(other.values.entries);
        self.types.extend(other.types.entries);
    }
}
