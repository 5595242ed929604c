//! Locally nameless terms: those that differ only in bound names are equal.

use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    pub sort: Rc<str>,
    pub spelling: Rc<str>,
}

pub type Names = BTreeSet<Name>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// A constructor or a judgment. The argument that a constructor binds is `Bound(0)`.
    Apply(Rc<str>, Rc<[Term]>),
    /// An argument in the scope of its constructor's binder.
    Scope(Rc<Term>),
    Free(Name),
    /// A de Bruijn index: 1 is the name that the nearest scope binds.
    Bound(usize),
}

impl Term {
    fn parts(&self) -> &[Term] {
        match self {
            Term::Apply(_, args) => args,
            Term::Scope(body) => std::slice::from_ref(body),
            Term::Free(_) | Term::Bound(_) => &[],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Term::size).sum::<usize>()
    }

    pub fn free_names(&self) -> Names {
        match self {
            Term::Free(name) => Names::from([name.clone()]),
            _ => self.parts().iter().flat_map(Term::free_names).collect(),
        }
    }

    /// Replaces the outermost parts for which `change` gives a term. It is told how many scopes
    /// lie around each.
    pub fn rewrite(&self, depth: usize, change: &impl Fn(&Term, usize) -> Option<Term>) -> Term {
        change(self, depth).unwrap_or_else(|| match self {
            Term::Apply(op, args) => {
                Term::Apply(op.clone(), args.iter().map(|it| it.rewrite(depth, change)).collect())
            }
            Term::Scope(body) => Term::Scope(Rc::new(body.rewrite(depth + 1, change))),
            leaf => leaf.clone(),
        })
    }

    /// The scope that binds `name` in this term.
    pub fn close(&self, name: &Term) -> Term {
        let bind = |part: &Term, depth| (part == name).then_some(Term::Bound(depth + 1));
        Term::Scope(Rc::new(self.rewrite(0, &bind)))
    }

    /// The body of this scope, with `name` for what it binds.
    pub fn open(&self, name: &Term) -> Term {
        let unbind = |part: &Term, depth| (*part == Term::Bound(depth + 1)).then(|| name.clone());
        self.parts()[0].rewrite(0, &unbind)
    }

    pub fn replace(&self, old: &Term, new: &Term) -> Term {
        self.rewrite(0, &|part, _| (part == old).then(|| new.clone()))
    }
}

/// Each of these names that has the sort, and one more. Rules treat all new names alike.
pub fn choices(sort: &Rc<str>, in_use: &Names) -> Vec<Name> {
    let numbered = |number| Name { sort: sort.clone(), spelling: format!("#{number}").into() };
    let new = (0..).map(numbered).find(|name| !in_use.contains(name));
    in_use.iter().filter(|name| name.sort == *sort).cloned().chain(new).collect()
}
