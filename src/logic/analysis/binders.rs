//! What a rule does with the names that it binds or makes up.
//!
//! A rule is *compatible* with the variable convention if any new name serves it as well as any
//! other: see Urban, Berghofer and Norrish, "Barendregt's Variable Convention in Rule Inductions".
//! Only then may a search settle on one spelling.

use super::sorts::Sorts;
use crate::logic::condition::{Builtin, Condition};
use crate::logic::pattern::Pattern;
use crate::logic::rule::Inference;
use crate::term::{Signature, SortKind};

/// The variables of a rule that stand for binders, or for names that it asks to be fresh.
#[derive(Clone, Default)]
pub(crate) struct Binders {
    /// Its conclusion has a binder.
    pub binds: bool,
    /// Some part of it has a binder, or makes up a name.
    pub touches_names: bool,
    /// The names that stand where a name is declared.
    pub declared: Vec<usize>,
    /// Those of them of which it does not ask that they be fresh.
    pub unguarded: Vec<usize>,
    /// The unguarded binders of its conclusion that a premise opens, which may therefore shadow.
    pub shadowing: Vec<usize>,
    /// Those whose spelling can decide what it derives. It is compatible if there are none.
    pub significant: Vec<usize>,
    /// Pairs of a binder and a variable that the conclusion moves into its scope.
    pub captures: Vec<[usize; 2]>,
}

impl Binders {
    pub fn of(sorts: &Sorts, rule: &Inference) -> Self {
        let signature = sorts.signature();
        let conclusion = || rule.conclusion.args.iter().flat_map(Pattern::parts);
        let premises = rule.premises.iter().flat_map(|it| it.patterns()).flat_map(Pattern::parts);
        let parts: Vec<&Pattern> = conclusion().chain(premises).collect();
        let is_name = |it: &usize| sorts.kind(rule.variables[*it].sort) == SortKind::Names;
        let guarded: Vec<usize> =
            rule.premises.iter().filter_map(|it| fresh_variable(it)).collect();

        let declared = parts.iter().flat_map(|part| declaring_args(signature, part));
        let declared = sorted(declared.filter_map(Pattern::variable).filter(is_name));
        let is_opened = |variable: usize| {
            let mut judgments = rule.premises.iter().filter(|it| it.atom().is_some());
            judgments.any(|it| it.variables().any(|other| other == variable))
        };
        let own_binders = conclusion().flat_map(|part| binding_args(signature, part));
        let mut shadowing: Vec<usize> = own_binders.filter_map(Pattern::variable).collect();
        shadowing.retain(|variable| is_opened(*variable) && !guarded.contains(variable));

        let bound = parts.iter().flat_map(|part| binding_args(signature, part));
        let bound = bound.flat_map(|binder| declared_by(signature, binder));
        let named = sorted(bound.chain(guarded.iter().copied().filter(is_name)));
        let renamings = || named.iter().map(|&binder| Renaming::new(sorts, rule, binder));
        Binders {
            binds: conclusion().any(|part| binding_args(signature, part).next().is_some()),
            touches_names: !named.is_empty(),
            unguarded: declared.iter().copied().filter(|it| !guarded.contains(it)).collect(),
            significant: renamings().filter(|it| !it.is_harmless()).map(|it| it.binder).collect(),
            captures: renamings().flat_map(|it| it.captures()).collect(),
            declared,
            shadowing,
        }
    }
}

/// The variable on the left of a freshness condition.
pub(crate) fn fresh_variable(condition: &Condition) -> Option<usize> {
    match condition {
        Condition::Builtin(Builtin::Fresh, operands) => operands[0].variable(),
        _ => None,
    }
}

fn sorted(variables: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut variables: Vec<usize> = variables.collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// The arguments of a pattern that bind names in others.
fn binding_args<'a>(
    signature: &'a Signature,
    pattern: &'a Pattern,
) -> impl Iterator<Item = &'a Pattern> {
    let binders = pattern.op().into_iter().flat_map(|op| &signature.op(op).binders);
    binders.map(|binder| &pattern.args()[binder.arg])
}

/// Those, and the arguments whose names the pattern declares.
fn declaring_args<'a>(
    signature: &'a Signature,
    pattern: &'a Pattern,
) -> impl Iterator<Item = &'a Pattern> {
    let declares = pattern.op().into_iter().flat_map(|op| &signature.op(op).declares);
    binding_args(signature, pattern).chain(declares.map(|&index| &pattern.args()[index]))
}

/// The variables whose names a pattern declares when it stands as a binder.
fn declared_by(signature: &Signature, binder: &Pattern) -> Vec<usize> {
    let Some(op) = binder.op() else { return Vec::from_iter(binder.variable()) };
    let declares = signature.op(op).declares.iter();
    declares.flat_map(|&index| declared_by(signature, &binder.args()[index])).collect()
}

/// The variables of some patterns, by whether one binder has them in its scope.
#[derive(Default)]
struct Occurrences {
    inside: Vec<usize>,
    outside: Vec<usize>,
}

/// An attempt to turn any use of a rule into one with the same conclusion, in which one binder has
/// new names. It swaps the old and the new names in some variables, and keeps the others.
struct Renaming<'a> {
    signature: &'a Signature,
    rule: &'a Inference<'a>,
    binder: usize,
    /// For each variable, whether the binder's names cannot be free in it, so a swap does nothing.
    is_unaffected: Vec<bool>,
}

impl<'a> Renaming<'a> {
    fn new(sorts: &'a Sorts, rule: &'a Inference<'a>, binder: usize) -> Self {
        let signature = &**sorts.signature();
        let mut is_unaffected = vec![true; rule.variables.len()];
        for names in sorts.names_within(rule.variables[binder].sort) {
            for (is_unaffected, variable) in is_unaffected.iter_mut().zip(rule.variables) {
                *is_unaffected &= !sorts.can_hold(variable.sort, names);
            }
        }
        let is_name = |it: usize| sorts.kind(rule.variables[it].sort) == SortKind::Names;
        for condition in &rule.premises {
            let Condition::Builtin(builtin, operands) = condition else { continue };
            let names = [operands[0].variable(), operands[1].variable()];
            if let (Builtin::Fresh | Builtin::Differ, [Some(left), Some(right)]) = (builtin, names)
                && is_name(left)
                && is_name(right)
            {
                is_unaffected[left] |= right == binder;
                is_unaffected[right] |= left == binder;
            } else if *builtin == Builtin::Fresh
                && declared_by(signature, &operands[0]).contains(&binder)
            {
                mark_unbound(signature, &operands[1], &mut is_unaffected);
            }
        }
        is_unaffected[binder] = false;
        Renaming { signature, rule, binder, is_unaffected }
    }

    fn scan(&self, pattern: &Pattern, is_inside: bool, found: &mut Occurrences) {
        if let Some(variable) = pattern.variable().filter(|&it| !self.is_unaffected[it]) {
            if is_inside { &mut found.inside } else { &mut found.outside }.push(variable);
        }
        let binders = pattern.op().map_or(&[][..], |op| &self.signature.op(op).binders);
        for (index, arg) in pattern.args().iter().enumerate() {
            let mut covering = binders.iter().filter(|binder| binder.covers(index));
            let is_covered =
                covering.any(|binder| self.is_declared_by(&pattern.args()[binder.arg]));
            self.scan(arg, is_inside || is_covered, found);
        }
    }

    fn is_declared_by(&self, binder: &Pattern) -> bool {
        declared_by(self.signature, binder).contains(&self.binder)
    }

    fn in_conclusion(&self) -> Occurrences {
        let mut found = Occurrences::default();
        self.rule.conclusion.args.iter().for_each(|arg| self.scan(arg, false, &mut found));
        found
    }

    fn in_premise(&self, condition: &Condition) -> Occurrences {
        let mut found = Occurrences::default();
        match condition {
            // A new name meets any such condition.
            Condition::Builtin(Builtin::Fresh, operands) if self.is_declared_by(&operands[0]) => {}
            // A substitution binds its names in its term.
            Condition::Builtin(Builtin::Substitute(_), operands) => {
                let binds = self.is_declared_by(&operands[2]);
                for (index, operand) in operands.iter().enumerate() {
                    self.scan(operand, binds && matches!(index, 1 | 2), &mut found);
                }
            }
            _ => condition.patterns().iter().for_each(|it| self.scan(it, false, &mut found)),
        }
        found
    }

    /// The conclusion must not change, so what it has outside the binder's scope is kept. A premise
    /// that mentions a kept variable must not change either. Any other is swapped whole, and stays
    /// derivable because rules treat all names alike.
    fn is_harmless(&self) -> bool {
        let Occurrences { inside: mut swapped, outside: mut kept } = self.in_conclusion();
        swapped.push(self.binder);
        let mut premises: Vec<_> =
            self.rule.premises.iter().map(|it| self.in_premise(it)).collect();
        while let Some(at) = premises.iter().position(|premise| {
            premise.inside.iter().chain(&premise.outside).any(|it| kept.contains(it))
        }) {
            let premise = premises.swap_remove(at);
            swapped.extend(premise.inside);
            kept.extend(premise.outside);
        }
        !swapped.iter().any(|variable| kept.contains(variable))
    }

    fn captures(&self) -> Vec<[usize; 2]> {
        let Occurrences { inside, outside } = self.in_conclusion();
        let is_moved = |it: &usize| outside.contains(it) && !outside.contains(&self.binder);
        sorted(inside.into_iter().filter(is_moved))
            .into_iter()
            .map(|it| [self.binder, it])
            .collect()
    }
}

/// Marks the variables of a pattern that no binder in it covers.
fn mark_unbound(signature: &Signature, pattern: &Pattern, marks: &mut [bool]) {
    pattern.variable().into_iter().for_each(|variable| marks[variable] = true);
    let binders = pattern.op().map_or(&[][..], |op| &signature.op(op).binders);
    for (index, arg) in pattern.args().iter().enumerate() {
        if !binders.iter().any(|binder| binder.covers(index)) {
            mark_unbound(signature, arg, marks);
        }
    }
}
