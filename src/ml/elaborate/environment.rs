//! What names mean, scope by scope.

use super::modules::{Functor, Signature, Structure};
use crate::ml::typed::{Expression, Variable};
use crate::ml::types::{Constructor, Scheme, Type};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::rc::Rc;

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

impl<T: Clone> Scope<T> {
    fn since(&self, start: usize) -> IndexMap<String, T> {
        self.entries[start..].iter().cloned().collect()
    }

    fn open(&mut self, members: &IndexMap<String, T>) {
        members.iter().for_each(|(name, meaning)| self.bind(name, meaning.clone()));
    }

    /// A name bound since `recent` that has two bindings since `start`.
    fn redeclared(&self, start: usize, recent: usize) -> Option<&str> {
        let is_repeated =
            |name: &&str| self.positions[*name].iter().rev().nth(1).is_some_and(|&at| at >= start);
        self.entries[recent..].iter().map(|entry| entry.0.as_str()).find(is_repeated)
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
    /// The library's value of this name, which is not elaborated until it is used. It has no type yet.
    Library(String),
}

#[derive(Clone)]
pub(super) enum TypeMeaning {
    /// A type with parameters, or a class.
    Type(Scheme),
    /// A type whose constructors come with its name.
    Datatype(Scheme),
    /// `MSG` or `OBJ`, whose last parameter is a class.
    OverClass(Scheme),
    Object,
}

impl TypeMeaning {
    /// Nothing if it takes a class.
    pub fn scheme(&self) -> Option<&Scheme> {
        match self {
            Self::Type(scheme) | Self::Datatype(scheme) => Some(scheme),
            Self::OverClass(_) | Self::Object => None,
        }
    }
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
    pub structures: Scope<Rc<Structure>>,
    pub functors: Scope<Rc<Functor>>,
    pub signatures: Scope<Signature>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub values: usize,
    types: usize,
    variables: usize,
    structures: usize,
    functors: usize,
    signatures: usize,
}

impl Environment {
    pub fn mark(&self) -> Mark {
        Mark {
            values: self.values.entries.len(),
            types: self.types.entries.len(),
            variables: self.variables.entries.len(),
            structures: self.structures.entries.len(),
            functors: self.functors.entries.len(),
            signatures: self.signatures.entries.len(),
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
        self.structures.hide(from.structures, to.structures);
        self.functors.hide(from.functors, to.functors);
        self.signatures.hide(from.signatures, to.signatures);
    }

    /// The structure of all that was bound since a mark.
    pub fn since(&self, mark: Mark) -> Structure {
        Structure {
            values: self.values.since(mark.values),
            types: self.types.since(mark.types),
            structures: self.structures.since(mark.structures),
            functors: self.functors.since(mark.functors),
        }
    }

    pub fn open(&mut self, structure: &Structure) {
        self.values.open(&structure.values);
        self.types.open(&structure.types);
        self.structures.open(&structure.structures);
        self.functors.open(&structure.functors);
    }

    /// A name bound since `recent` that has two bindings of one kind since `start`.
    pub fn redeclared(&self, start: Mark, recent: Mark) -> Option<&str> {
        (self.values.redeclared(start.values, recent.values))
            .or(self.types.redeclared(start.types, recent.types))
            .or(self.structures.redeclared(start.structures, recent.structures))
            .or(self.functors.redeclared(start.functors, recent.functors))
    }

    pub fn absorb(&mut self, other: Self) {
        self.values.extend(other.values.entries);
        self.types.extend(other.types.entries);
    }
}
