//! Terms with variables in them, as rules write them.

use crate::term::{OpId, SortId, Store, Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    /// An index into the variables of the rule.
    Variable(u32),
    Apply(OpId, Vec<Pattern>),
    Integer(SortId, i64),
    String(SortId, String),
    /// Only on the right of `≠`.
    Any,
}

impl Pattern {
    pub fn args(&self) -> &[Pattern] {
        match self {
            Pattern::Apply(_, args) => args,
            _ => &[],
        }
    }

    pub fn op(&self) -> Option<OpId> {
        match self {
            Pattern::Apply(op, _) => Some(*op),
            _ => None,
        }
    }

    /// This pattern and all those inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.args().iter().rev());
            Some(part)
        })
    }

    pub fn variable(&self) -> Option<usize> {
        match self {
            Pattern::Variable(index) => Some(*index as usize),
            _ => None,
        }
    }

    /// Each occurrence of a variable, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.parts().filter_map(Pattern::variable)
    }

    /// Whether `special` is an instance of this pattern. Adds what each variable stands for to
    /// `found`, and agrees with what is there already.
    pub fn generalises(&self, special: &Pattern, found: &mut Vec<(usize, Pattern)>) -> bool {
        match (self.variable(), self, special) {
            (Some(variable), ..) => match found.iter().find(|pair| pair.0 == variable) {
                Some(pair) => pair.1 == *special,
                None => {
                    found.push((variable, special.clone()));
                    true
                }
            },
            (_, Pattern::Apply(op, generals), Pattern::Apply(other, specials)) => {
                op == other && generals.iter().zip(specials).all(|(a, b)| a.generalises(b, found))
            }
            _ => self == special,
        }
    }
}

/// A judgment about patterns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub op: OpId,
    pub args: Vec<Pattern>,
}

impl Atom {
    /// See [`Pattern::generalises`].
    pub fn generalises(&self, special: &Atom, found: &mut Vec<(usize, Pattern)>) -> bool {
        self.op == special.op
            && self.args.iter().zip(&special.args).all(|(a, b)| a.generalises(b, found))
    }
}

/// A pattern with a term for each of its variables.
pub(crate) fn instantiate(store: &mut Store, pattern: &Pattern, values: &[Term]) -> Term {
    match pattern {
        Pattern::Variable(index) => values[*index as usize],
        Pattern::Apply(op, args) => {
            let sorts = (0..args.len()).map(|index| store.signature().op(*op).args[index]);
            let sorts: smallvec::SmallVec<[SortId; 8]> = sorts.collect();
            let one = |(arg, sort): (&Pattern, SortId)| match arg {
                Pattern::Any => store.meta(sort, "_"),
                _ => instantiate(store, arg, values),
            };
            let args: Terms = args.iter().zip(sorts).map(one).collect();
            store.apply(*op, &args)
        }
        Pattern::Integer(sort, value) => store.integer(*sort, *value),
        Pattern::String(sort, value) => store.string(*sort, value),
        Pattern::Any => store.meta(SortId(0), "_"),
    }
}

/// A judgment with a term for each of its variables.
pub(crate) fn instantiate_atom(store: &mut Store, atom: &Atom, values: &[Term]) -> Term {
    let args: Terms = atom.args.iter().map(|arg| instantiate(store, arg, values)).collect();
    store.apply(atom.op, &args)
}
