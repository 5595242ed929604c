//! Has the kernel check the lines of a property that are no judgments.

use crate::kernel::{self, Checker};
use crate::term::{Store, Term, View, recurse};
use crate::theory::{Part, Property, Role, Theory};
use rustc_hash::FxHashMap;

/// Has the kernel check the `=`, `≠`, freshness, substitution and arithmetic in a property's
/// premises or, given its index, in one alternative. Lines under `not` are left out.
///
/// `values` has a term for each of the property's variables, and only those that the lines use are
/// read. The answer is false if the property has no core form, and an error if a condition fails.
pub(crate) fn check_conditions(
    theory: &Theory,
    store: &Store,
    property: &Property,
    alternative: Option<usize>,
    values: &[Term],
) -> Result<bool, kernel::Error> {
    let role = alternative.map_or(Role::Premises, Role::Alternative);
    let Some(core) = &theory.kernel else { return Ok(false) };
    let parts = Part::all(property);
    let found = parts.iter().zip(core.parts(&property.name)).find(|(part, _)| part.role == role);
    let Some((part, &id)) = found else { return Ok(false) };
    let checker = Checker::new(core.clone());
    let mut copier = Copier { core, store, checker, copies: FxHashMap::default() };
    let terms = part.variables.iter().map(|&variable| copier.copy(values[variable]));
    let Some(terms) = terms.collect::<Option<Vec<_>>>() else { return Ok(false) };
    copier.checker.conditions(id, &terms).map(|()| true)
}

struct Copier<'a> {
    core: &'a kernel::Theory,
    store: &'a Store,
    checker: Checker,
    copies: FxHashMap<Term, kernel::Term>,
}

impl Copier<'_> {
    /// None for a term that holds an unknown, or is past the kernel's limits.
    fn copy(&mut self, term: Term) -> Option<kernel::Term> {
        if let Some(&copy) = self.copies.get(&term) {
            return Some(copy);
        }
        let (core, store, signature) = (self.core, self.store, self.store.signature());
        let sort = || core.sort(&signature.sort(store.sort(term)).name);
        let copy = match store.view(term) {
            View::Apply(op, args) => {
                let args = args.iter().map(|&arg| recurse(|| self.copy(arg)));
                let args: Vec<_> = args.collect::<Option<_>>()?;
                self.checker.apply(core.op(&signature.op(op).name)?, &args)
            }
            View::Name(spelling) => self.checker.name(sort()?, spelling),
            View::Integer(value) => self.checker.integer(sort()?, value),
            View::String(text) => self.checker.string(sort()?, text),
            View::Meta(_) => return None,
        };
        Some(*self.copies.entry(term).or_insert(copy.ok()?))
    }
}
