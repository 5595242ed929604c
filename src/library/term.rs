//! Terms that own their storage.

use crate::notation::Mode;
use crate::term::{self, Store};
use crate::theory::Theory;
use std::fmt;
use std::sync::Arc;

pub(super) struct Home {
    pub theory: Arc<Theory>,
    pub store: Store,
}

/// A term or a judgment. It displays in its calculus's notation, and is cheap to clone.
///
/// Two terms are equal if they differ at most in the names that they bind.
#[derive(Clone)]
pub struct Term {
    pub(super) home: Arc<Home>,
    pub(super) id: term::Term,
}

/// The outermost layer of a [`Term`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View<'t> {
    /// A production or a judgment, and its arguments from left to right.
    ///
    /// It is named as in `gavel rules --core`: by its text with `_` for each argument, such as
    /// `λ_:_._` or `if_then_else_`.
    Form(&'t str, Vec<Term>),
    /// A name, bound or free.
    Name(&'t str),
    /// An integer.
    Integer(i64),
    /// A string.
    String(&'t str),
}

impl Term {
    /// Takes one term out of a store that may hold many more.
    pub(super) fn copy(theory: &Arc<Theory>, from: &Store, term: term::Term) -> Term {
        let mut store = theory.new_store();
        let id = store.import(from, term, &mut Default::default());
        Term { home: Arc::new(Home { theory: theory.clone(), store }), id }
    }

    /// Takes the term apart.
    ///
    /// ```
    /// use gavel::{Calculus, View};
    ///
    /// let term = Calculus::load("stlc")?.parse("e", r"\x:Bool. x")?;
    /// let View::Form("λ_:_._", parts) = term.view() else { panic!("not a function") };
    /// assert_eq!(parts[0].view(), View::Name("x"));
    /// assert_eq!(parts[1].to_string(), "Bool");
    /// # Ok::<(), gavel::Error>(())
    /// ```
    pub fn view(&self) -> View<'_> {
        match self.home.store.view(self.id) {
            term::View::Apply(op, args) => {
                let args = args.iter().map(|&id| Term { home: self.home.clone(), id });
                View::Form(&self.home.theory.signature.op(op).name, args.collect())
            }
            term::View::Name(name) | term::View::Meta(name) => View::Name(name),
            term::View::Integer(value) => View::Integer(value),
            term::View::String(text) => View::String(text),
        }
    }

    /// The first name of its sort in the rule file, such as `e` or `τ`.
    pub fn sort(&self) -> &str {
        &self.home.theory.signature.sort(self.home.store.sort(self.id)).name
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let theory = &self.home.theory;
        let mut store = theory.new_store();
        let own = store.import(&self.home.store, self.id, &mut Default::default());
        let other = match Arc::ptr_eq(theory, &other.home.theory) {
            true => Some(store.import(&other.home.store, other.id, &mut Default::default())),
            // Each load numbers the operators in its own way.
            false if self.sort() == other.sort() => {
                let sort = store.sort(own);
                theory.notation.parse(&mut store, &other.to_string(), sort, Mode::Term).ok()
            }
            false => None,
        };
        other.is_some_and(|other| store.alpha_equal(own, other))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&self.home.theory.notation.print(&self.home.store, self.id))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
