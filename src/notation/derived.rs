//! Derived forms: productions that stand for other terms.
//!
//! The parser expands them and the printer folds them back, so no other part meets one.

use super::Notation;
use crate::term::{OpId, Store, Term, Terms, View, recurse};
use rustc_hash::FxHashMap;

struct DerivedForm {
    op: OpId,
    /// A metavariable for each argument. The meaning has all of them, and no other.
    parameters: Vec<Term>,
    /// It holds no derived form, and is no lone metavariable.
    meaning: Term,
}

pub(super) struct DerivedForms {
    /// The store of the parameters and meanings.
    store: Store,
    forms: Vec<DerivedForm>,
}

impl Notation {
    /// From now on `op`, applied to the parameters, stands for `meaning`.
    pub fn derive_form(&mut self, op: OpId, from: &Store, parameters: &[Term], meaning: Term) {
        let derived = self.derived.get_or_insert_with(|| DerivedForms {
            store: Store::new(self.signature.clone()),
            forms: vec![],
        });
        let mut copied = FxHashMap::default();
        let mut import = |&term: &Term| derived.store.import(from, term, &mut copied);
        let (parameters, meaning) =
            (parameters.iter().map(&mut import).collect(), import(&meaning));
        derived.forms.push(DerivedForm { op, parameters, meaning });
    }

    /// The operator that a term prints as, which may be a derived form, and its arguments.
    pub fn printed_form(&self, store: &Store, term: Term) -> Option<(OpId, Terms)> {
        let op = store.op(term)?;
        let derived = self.derived.as_ref().and_then(|derived| derived.form_of(store, term));
        Some(derived.unwrap_or_else(|| (op, Terms::from_slice(store.args(term)))))
    }
}

impl DerivedForms {
    pub fn expand(&self, store: &mut Store, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        let Some(op) = store.op(term) else { return term };
        if let Some(&expanded) = done.get(&term) {
            return expanded;
        }
        let mut args = Terms::from_slice(store.args(term));
        args.iter_mut().for_each(|arg| *arg = recurse(|| self.expand(store, *arg, done)));
        let expanded = match self.forms.iter().find(|form| form.op == op) {
            Some(form) => {
                let mut values = form.parameters.iter().copied().zip(args).collect();
                store.import(&self.store, form.meaning, &mut values)
            }
            None => store.apply(op, &args),
        };
        done.insert(term, expanded);
        expanded
    }

    pub fn form_of(&self, from: &Store, term: Term) -> Option<(OpId, Terms)> {
        self.forms.iter().find_map(|form| {
            let mut values = FxHashMap::default();
            self.matches(form.meaning, from, term, &mut values)
                .then(|| (form.op, form.parameters.iter().map(|meta| values[meta]).collect()))
        })
    }

    fn matches(
        &self,
        pattern: Term,
        from: &Store,
        term: Term,
        values: &mut FxHashMap<Term, Term>,
    ) -> bool {
        match (self.store.view(pattern), from.view(term)) {
            (View::Meta(_), _) => *values.entry(pattern).or_insert(term) == term,
            (View::Apply(wanted, patterns), View::Apply(op, args)) => {
                wanted == op
                    && (patterns.iter().zip(args))
                        .all(|(&pattern, &arg)| self.matches(pattern, from, arg, values))
            }
            (wanted, found) => wanted == found,
        }
    }
}
