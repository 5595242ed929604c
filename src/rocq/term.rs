//! Terms and formulas, shaped as Rocq has them: a binder is no argument, but wraps its scope.

use crate::term::{OpId, SortId};
use std::rc::Rc;

/// The sort of a list of terms for a name to avoid.
pub(crate) const LIST: SortId = SortId(u16::MAX);

/// A variable of a rule or lemma. Its name is a Rocq identifier.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Var {
    pub name: Rc<str>,
    pub sort: SortId,
}

impl Var {
    pub fn new(name: &str, sort: SortId) -> Var {
        Var { name: name.into(), sort }
    }

    pub fn term(&self) -> Term {
        Term::Var(self.clone())
    }
}

/// A side condition that is defined in `Conditions.v`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Occurs,
    AllFresh,
    /// Simultaneous substitution for variables of this kind.
    Substituted(usize),
    Renamed,
    /// With the mask that hides the wildcards of the shape.
    Unlike(Rc<str>),
    Compares(&'static str),
    /// The result comes first.
    Computes(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Constructor(OpId),
    /// A name and its scope.
    Bind,
    /// A pattern or sequence, and its scope.
    Binds,
    /// A name, what replaces this constructor applied to it, and the term in which it does.
    Sub(OpId),
    /// Two names, and the term in which they change places.
    Swap,
    /// As Rocq spells it.
    Literal(SortId, Rc<str>),
    /// Terms to avoid. The last may be a variable that stands for more.
    List,
    Judgment(OpId),
    Equal,
    Differ,
    Fresh,
    /// A name, and a list in which it is not free.
    Avoids,
    Side(Side),
}

/// A term, or an atomic formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Var(Var),
    /// What a search has yet to find.
    Unknown(u32, SortId),
    Apply(Head, Rc<[Term]>),
}

impl Term {
    pub fn new(head: Head, args: impl IntoIterator<Item = Term>) -> Term {
        Term::Apply(head, args.into_iter().collect())
    }

    pub fn pair(head: Head, left: &Term, right: &Term) -> Term {
        Term::new(head, [left.clone(), right.clone()])
    }

    pub fn head(&self) -> Option<&Head> {
        match self {
            Term::Apply(head, _) => Some(head),
            _ => None,
        }
    }

    pub fn args(&self) -> &[Term] {
        match self {
            Term::Apply(_, args) => args,
            _ => &[],
        }
    }

    pub fn var(&self) -> Option<&Var> {
        match self {
            Term::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn judgment(&self) -> Option<OpId> {
        match self {
            Term::Apply(Head::Judgment(op), _) => Some(*op),
            _ => None,
        }
    }

    /// This term and all those inside it, from left to right.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        let mut pending = smallvec::SmallVec::<[&Term; 16]>::from_elem(self, 1);
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.args().iter().rev());
            Some(part)
        })
    }

    pub fn contains(&self, part: &Term) -> bool {
        self == part || self.args().iter().any(|arg| arg.contains(part))
    }

    /// Replaces the outermost parts for which there is a replacement.
    pub fn replace(&self, replacement: &impl Fn(&Term) -> Option<Term>) -> Term {
        self.replaced(replacement).unwrap_or_else(|| self.clone())
    }

    /// None if nothing changes, so that unchanged terms stay shared.
    fn replaced(&self, replacement: &impl Fn(&Term) -> Option<Term>) -> Option<Term> {
        replacement(self).or_else(|| {
            let args = self.args();
            let changed = |(index, arg): (usize, &Term)| Some((index, arg.replaced(replacement)?));
            let (first, new) = args.iter().enumerate().find_map(changed)?;
            let rest = args[first + 1..].iter().map(|arg| arg.replace(replacement));
            Some(Term::new(
                self.head()?.clone(),
                args[..first].iter().cloned().chain([new]).chain(rest),
            ))
        })
    }

    pub fn substitute(&self, values: &[(Var, Term)]) -> Term {
        self.replace(&|part| {
            let var = part.var()?;
            values.iter().find(|pair| pair.0 == *var).map(|pair| pair.1.clone())
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Formula {
    Atom(Term),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Exists(Vec<Var>, Rc<Formula>),
    /// For all values of the variables, the premises imply the conclusion.
    All(Vec<Var>, Vec<Formula>, Rc<Formula>),
}

impl From<Term> for Formula {
    fn from(atom: Term) -> Self {
        Formula::Atom(atom)
    }
}

impl Formula {
    pub const FALSE: Formula = Formula::Or(Vec::new());

    pub fn and(mut parts: Vec<Formula>) -> Formula {
        if parts.len() == 1 { parts.remove(0) } else { Formula::And(parts) }
    }

    pub fn or(mut parts: Vec<Formula>) -> Formula {
        if parts.len() == 1 { parts.remove(0) } else { Formula::Or(parts) }
    }

    pub fn exists(vars: Vec<Var>, body: Formula) -> Formula {
        if vars.is_empty() { body } else { Formula::Exists(vars, body.into()) }
    }

    pub fn all(vars: Vec<Var>, premises: Vec<Formula>, conclusion: Formula) -> Formula {
        match vars.is_empty() && premises.is_empty() {
            true => conclusion,
            false => Formula::All(vars, premises, conclusion.into()),
        }
    }

    /// The variables that it binds, and its immediate parts.
    pub fn layer(&self) -> (&[Var], Vec<&Formula>) {
        match self {
            Formula::Atom(_) => (&[], vec![]),
            Formula::And(parts) | Formula::Or(parts) => (&[], parts.iter().collect()),
            Formula::Exists(vars, body) => (vars, vec![body]),
            Formula::All(vars, premises, conclusion) => {
                (vars, premises.iter().chain([&**conclusion]).collect())
            }
        }
    }

    /// Each once, in order of appearance.
    pub fn free_variables(&self) -> Vec<Var> {
        let (bound, parts) = self.layer();
        let found: Vec<Var> = match self {
            Formula::Atom(atom) => atom.parts().filter_map(Term::var).cloned().collect(),
            _ => parts.into_iter().flat_map(Formula::free_variables).collect(),
        };
        let free: indexmap::IndexSet<Var> =
            found.into_iter().filter(|var| !bound.contains(var)).collect();
        free.into_iter().collect()
    }
}
