//! Random terms from the grammar alone.

use super::Engine;
use super::habits::Seed;
use super::heap::blank;
use super::sorts::Form;
use crate::term::{OpId, SortId, SortKind, Term, Terms, recurse};
use crate::theory::Pattern;
use smallvec::SmallVec;

/// What a random term may draw on.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    /// The names that may be used, innermost last.
    pub scope: Vec<Term>,
    /// Terms to put in one place each, where their sort fits.
    pub scions: Vec<Term>,
    /// Nested forms that rules look for count as productions.
    pub uses_seeds: bool,
}

impl Engine<'_> {
    /// A term with about `budget` operators that are not leaves. None if the sort has no term.
    pub fn random_term(
        &mut self,
        sort: SortId,
        budget: usize,
        around: &mut Surroundings,
    ) -> Option<Term> {
        match self.store.signature().sort(sort).kind {
            SortKind::Data => recurse(|| self.random_data(sort, budget, around)),
            SortKind::Names => {
                let fits = |name: &&Term| self.store.sort(**name) == sort;
                let names: Terms = around.scope.iter().filter(fits).copied().collect();
                let name = self.random.pick(&names).copied();
                Some(name.unwrap_or_else(|| self.common_name(sort)))
            }
            SortKind::Integers => {
                let value =
                    *self.random.pick(&[0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5, 7, 10, 100, -1, -2])?;
                Some(self.store.integer(sort, value))
            }
            SortKind::Strings => {
                let text = *self.random.pick(&["", "a", "a", "b", "ab", "0"])?;
                Some(self.store.string(sort, text))
            }
        }
    }

    fn random_data(
        &mut self,
        sort: SortId,
        budget: usize,
        around: &mut Surroundings,
    ) -> Option<Term> {
        if let Some(&scion) = around.scions.last()
            && self.store.sort(scion) == sort
            && budget == 0
            && self.random.chance(0.8)
        {
            return around.scions.pop();
        }
        let program = self.program;
        let seeds = &program.seeds[sort.index()];
        if around.uses_seeds && budget > 0 && !seeds.is_empty() && self.random.chance(0.75) {
            let seed = &seeds[self.draw_seed(sort)?];
            let variables = &program.theory.rules[seed.rule].variables;
            let is_hole = |part: &&Pattern| match part.args() {
                [Pattern::Variable(name)] => {
                    program.theory.signature.sort(variables[*name as usize].sort).kind
                        == SortKind::Names
                }
                _ => part.variable().is_some_and(|it| !program.sorts.is_flat(variables[it].sort)),
            };
            let holes = seed.pattern.parts().filter(is_hole).count();

            let mut shares = self.split(budget - 1, holes);

            return self.fill_seed(&seed.pattern, sort, &mut shares, around);
        }
        let constructors = &program.sorts.by_cost[sort.index()];
        let mut weights = blank(constructors.len(), 0.0);
        for (weight, &op) in weights.iter_mut().zip(constructors) {
            *weight = self.constructor_weight(op, budget, around);
        }
        let op = *constructors.get(self.random.weighted(&weights).unwrap_or(0))?;
        let args = &program.op(op).args;
        let grows = |arg: SortId| !program.sorts.is_flat(arg);
        let mut shares =
            self.split(budget.saturating_sub(1), args.iter().filter(|&&it| grows(it)).count());
        self.random_node(op, around, |engine, index, around| {
            let share = if grows(args[index]) { shares.pop()? } else { 0 };
            engine.random_term(args[index], share, around)
        })
    }

    pub(super) fn draw_seed(&mut self, sort: SortId) -> Option<usize> {
        let weight = |(index, seed): (usize, &Seed)| {
            self.style.of_seed(index) * self.appetites.get(seed.rule).unwrap_or(&1.0)
        };
        let weights: SmallVec<[f32; 16]> =
            self.program.seeds[sort.index()].iter().enumerate().map(weight).collect();
        self.random.weighted(&weights)
    }

    #[inline]
    fn constructor_weight(&self, op: OpId, budget: usize, around: &Surroundings) -> f32 {
        let Form { is_leaf, name, is_refined } = self.program.sorts.forms[op.index()];
        let is_in_scope = |sort| around.scope.iter().any(|&it| self.store.sort(it) == sort);
        let size = match (budget, is_leaf) {
            (0, false) => 0.0,
            (0, true) | (_, false) => 1.0,
            (_, true) => 0.3 / (budget * budget) as f32,
        };
        let names = match name {
            Some(sort) if is_leaf && is_in_scope(sort) => {
                return 10.0 * size * self.style.of_constructor(op).max(0.5);
            }
            Some(_) if self.program.binding_args(op).is_empty() => 0.04,
            _ => 1.0,
        };
        // A form that asks for a subsort would seldom get one here.
        let fit = if is_refined { 0.0 } else { 1.0 };
        size * names * fit * self.style.of_constructor(op)
    }

    /// Applies an operator to random arguments, each with the names that the operator binds in it.
    fn random_node(
        &mut self,
        op: OpId,
        around: &mut Surroundings,
        mut arg: impl FnMut(&mut Self, usize, &mut Surroundings) -> Option<Term>,
    ) -> Option<Term> {
        let (sorts, binders) = (&self.program.op(op).args, self.program.binding_args(op));
        let mut args = Terms::new();
        for (index, &sort) in sorts.iter().enumerate() {
            let outer = around.scope.len();
            for binder in binders.iter().filter(|it| it.arg < index && it.covers(index)) {
                around.scope.extend(self.store.declared(args[binder.arg]));
            }
            let is_bound_name = binders.iter().any(|binder| binder.arg == index)
                && self.store.signature().sort(sort).kind == SortKind::Names;
            let term = match is_bound_name {
                true if self.random.chance(0.7) => Some(self.store.nth_name(sort, outer as u32)),
                true => Some(self.common_name(sort)),
                false => arg(self, index, around),
            };
            around.scope.truncate(outer);
            args.push(term?);
        }
        Some(self.store.apply(op, &args))
    }

    fn fill_seed(
        &mut self,
        pattern: &Pattern,
        sort: SortId,
        shares: &mut SmallVec<[usize; 12]>,
        around: &mut Surroundings,
    ) -> Option<Term> {
        let Pattern::Apply(op, args) = pattern else {
            let share =
                if self.program.sorts.is_flat(sort) { 0 } else { shares.pop().unwrap_or(0) };
            return self.random_term(sort, share, around);
        };
        let (program, sorts) = (self.program, &self.program.op(*op).args);
        // A variable of the rule's stands for any term: `get r` is a hint to apply `get`.
        if args.len() == 1 && program.theory.signature.sort(sorts[0]).kind == SortKind::Names {
            return self.random_term(sort, shares.pop().unwrap_or(0), around);
        }
        self.random_node(*op, around, |engine, index, around| {
            engine.fill_seed(&args[index], sorts[index], shares, around)
        })
    }

    /// A new name, and the term of this sort that is its variable.
    pub fn new_variable_term(&mut self, sort: SortId) -> Option<(Term, Term)> {
        let signature = &self.program.theory.signature;
        let name_sort = |&op: &OpId| match signature.op(op).args[..] {
            [name] if signature.sort(name).kind == SortKind::Names => Some((op, name)),
            _ => None,
        };
        let (op, name_sort) = self.program.theory.constructors(sort).iter().find_map(name_sort)?;
        let name = self.store.fresh_name(name_sort);
        Some((name, self.store.apply(op, &[name])))
    }

    /// A form that gives `name` the value `value` in `body`, such as a `let` or a redex.
    pub fn random_binding(&mut self, name: Term, value: Term, body: Term) -> Option<Term> {
        let sort = self.store.sort(body);
        let form = self.random.pick(&self.program.binding_forms[sort.index()])?;
        self.fill_binding(form, sort, [name, value, body], false)
    }

    fn fill_binding(
        &mut self,
        form: &Pattern,
        sort: SortId,
        parts: [Term; 3],
        is_inside: bool,
    ) -> Option<Term> {
        let Pattern::Apply(op, args) = form else {
            let fitting = [parts[0], parts[if is_inside { 2 } else { 1 }]];
            let fitting = fitting.into_iter().find(|&part| self.store.sort(part) == sort);
            return fitting.or_else(|| self.random_term(sort, 0, &mut Surroundings::default()));
        };
        let (sorts, binders) = (&self.program.op(*op).args, self.program.binding_args(*op));
        let arg = |index: usize| {
            let is_inside = is_inside || binders.iter().any(|binder| binder.covers(index));
            self.fill_binding(&args[index], sorts[index], parts, is_inside)
        };
        let args: Terms = (0..args.len()).map(arg).collect::<Option<_>>()?;
        Some(self.store.apply(*op, &args))
    }

    /// Splits a budget unevenly, so that chains and bushes both come about.
    pub(super) fn split(&mut self, budget: usize, parts: usize) -> SmallVec<[usize; 12]> {
        let mut shares = blank(parts, budget);
        if parts < 2 || budget == 0 {
            return shares;
        }
        let mut weights = blank(parts, 0.0);
        weights.fill_with(|| self.random.fraction().powi(2) + 0.001);
        let (mut weight_left, mut left) = (weights.iter().sum::<f32>(), budget);
        for (share, &weight) in shares.iter_mut().zip(&weights) {
            *share = ((left as f32 * weight / weight_left).round() as usize).min(left);
            (weight_left, left) = (weight_left - weight, left - *share);
        }
        shares
    }
}
