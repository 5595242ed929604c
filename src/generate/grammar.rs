//! Random terms from the grammar alone.

use super::blueprint::ConstructorTraits;
use super::generator::Generator;
use super::templates::Template;
use super::tuning::Tuning;
use crate::engine::machine::filled;
use crate::logic::Pattern;
use crate::logic::analysis::sorts::Sorts;
use crate::term::{OpId, SortId, SortKind, Store, Term, Terms, recurse};
use smallvec::SmallVec;

/// What a random term may draw on.
#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    /// The names that may be used, innermost last.
    pub scope: Vec<Term>,
    /// Terms to put in one place each, where their sort fits.
    pub splices: Vec<Term>,
    /// Templates count as productions.
    pub uses_templates: bool,
}

pub(crate) struct Sampler<'a, 'p> {
    generator: &'a mut Generator<'p>,
    store: &'a mut Store,
    sorts: &'p Sorts,
}

impl<'a, 'p> Sampler<'a, 'p> {
    pub fn new(generator: &'a mut Generator<'p>, store: &'a mut Store) -> Self {
        Sampler { sorts: generator.program.sorts(), generator, store }
    }

    /// A term with about `size` operators that are not leaves. None if the sort has no term.
    pub fn term(&mut self, sort: SortId, size: usize, around: &mut Surroundings) -> Option<Term> {
        let random = &mut self.generator.random;
        match self.sorts.kind(sort) {
            SortKind::Data => recurse(|| self.data(sort, size, around)),
            SortKind::Names => {
                let fits = |name: &&Term| self.store.sort(**name) == sort;
                let names: Terms = around.scope.iter().filter(fits).copied().collect();
                let name = random.pick(&names).copied();
                Some(name.unwrap_or_else(|| self.generator.common_name(self.store, sort)))
            }
            SortKind::Integers => Some(self.store.integer(sort, random.one_of(Tuning::INTEGERS))),
            SortKind::Strings => Some(self.store.string(sort, random.one_of(Tuning::STRINGS))),
        }
    }

    /// A term for an unknown that nothing constrains: a small one or, where names could be, often a
    /// larger one with loose names in it.
    pub(super) fn filler(&mut self, sort: SortId) -> Option<Term> {
        let (random, mut around) = (&mut self.generator.random, Surroundings::default());
        let mut size = random.one_of(Tuning::FILLER_SIZES);
        let mut name_sorts = self.sorts.names_within(sort).filter(|&it| it != sort).peekable();
        if name_sorts.peek().is_some() && random.chance(Tuning::LOOSE_NAMES) {
            size += random.below(Tuning::LOOSE_SIZES);
            around.scope =
                name_sorts.map(|sort| self.generator.common_name(self.store, sort)).collect();
        }
        self.term(sort, size, &mut around)
    }

    fn data(&mut self, sort: SortId, size: usize, around: &mut Surroundings) -> Option<Term> {
        let (sorts, generator) = (self.sorts, &mut *self.generator);
        if around.splices.last().is_some_and(|&splice| self.store.sort(splice) == sort)
            && size == 0
            && generator.random.chance(Tuning::SPLICE)
        {
            return around.splices.pop();
        }
        if around.uses_templates
            && size > 0
            && !generator.blueprint.templates(sort).is_empty()
            && generator.random.chance(Tuning::TEMPLATE_NODE)
        {
            let template = generator.draw_template(sort)?;
            let holes = self.holes(template);
            let mut shares = self.generator.random.split(size - 1, holes);
            return self.fill_template(&template.pattern, sort, &mut shares, around);
        }
        let constructors = sorts.constructors_by_cost(sort);
        let mut weights = filled(constructors.len(), 0.0);
        for (weight, &op) in weights.iter_mut().zip(constructors) {
            *weight = self.constructor_weight(op, size, around);
        }
        let random = &mut self.generator.random;
        let op = *constructors.get(random.weighted(&weights).unwrap_or(0))?;
        let (args, grows) = (&sorts.op(op).args, |arg: SortId| !sorts.is_flat(arg));
        let mut shares =
            random.split(size.saturating_sub(1), args.iter().filter(|&&it| grows(it)).count());
        self.node(op, around, |sampler, index, around| {
            let share = if grows(args[index]) { shares.pop()? } else { 0 };
            sampler.term(args[index], share, around)
        })
    }

    /// How many parts of a template get a share of the size.
    fn holes(&self, template: &Template) -> usize {
        let variables = &self.generator.program.theory().rules[template.rule].variables;
        let is_hole = |part: &&Pattern| match part.args() {
            [Pattern::Variable(name)] => {
                self.sorts.kind(variables[*name as usize].sort) == SortKind::Names
            }
            _ => part.variable().is_some_and(|it| !self.sorts.is_flat(variables[it].sort)),
        };
        template.pattern.parts().filter(is_hole).count()
    }

    #[inline]
    fn constructor_weight(&self, op: OpId, size: usize, around: &Surroundings) -> f32 {
        let ConstructorTraits { is_leaf, name, is_refined } =
            self.generator.blueprint.constructor(op);
        let is_in_scope = |sort| around.scope.iter().any(|&it| self.store.sort(it) == sort);
        let for_size = match (size, is_leaf) {
            (0, false) => 0.0,
            (0, true) | (_, false) => 1.0,
            (_, true) => Tuning::EARLY_CONSTANT / (size * size) as f32,
        };
        let swarm = self.generator.swarm.of_constructor(op);
        match name {
            Some(sort) if is_leaf && is_in_scope(sort) => {
                Tuning::VARIABLE_IN_SCOPE * for_size * swarm.max(Tuning::LEAST_FOR_VARIABLES)
            }
            // A form that asks for a subsort would seldom get one here.
            _ if is_refined => 0.0,
            Some(_) if self.sorts.apparent_binders(op).is_empty() => {
                for_size * Tuning::FREE_NAME * swarm
            }
            _ => for_size * swarm,
        }
    }

    /// Applies an operator to random arguments, each with the names that the operator binds in it.
    fn node(
        &mut self,
        op: OpId,
        around: &mut Surroundings,
        mut arg: impl FnMut(&mut Self, usize, &mut Surroundings) -> Option<Term>,
    ) -> Option<Term> {
        let (binders, mut args) = (self.sorts.apparent_binders(op), Terms::new());
        for (index, &sort) in self.sorts.op(op).args.iter().enumerate() {
            let outer = around.scope.len();
            for binder in binders.iter().filter(|it| it.arg < index && it.covers(index)) {
                around.scope.extend(self.store.declared(args[binder.arg]));
            }
            let is_bound_name = binders.iter().any(|it| it.arg == index)
                && self.sorts.kind(sort) == SortKind::Names;
            let term = match is_bound_name {
                true if self.generator.random.chance(Tuning::DISTINCT_BINDER) => {
                    Some(self.store.nth_name(sort, outer as u32))
                }
                true => Some(self.generator.common_name(self.store, sort)),
                false => arg(self, index, around),
            };
            around.scope.truncate(outer);
            args.push(term?);
        }
        Some(self.store.apply(op, &args))
    }

    fn fill_template(
        &mut self,
        pattern: &Pattern,
        sort: SortId,
        shares: &mut SmallVec<[usize; 12]>,
        around: &mut Surroundings,
    ) -> Option<Term> {
        let Pattern::Apply(op, args) = pattern else {
            let share = if self.sorts.is_flat(sort) { 0 } else { shares.pop().unwrap_or(0) };
            return self.term(sort, share, around);
        };
        let sorts = &self.sorts.op(*op).args;
        // Where the rule has a name, any term will do: `get r` is a hint to apply `get`.
        if args.len() == 1 && self.sorts.kind(sorts[0]) == SortKind::Names {
            return self.term(sort, shares.pop().unwrap_or(0), around);
        }
        self.node(*op, around, |sampler, index, around| {
            sampler.fill_template(&args[index], sorts[index], shares, around)
        })
    }

    /// A new name, and the term of this sort that is its variable.
    pub fn new_variable(&mut self, sort: SortId) -> Option<(Term, Term)> {
        let name_sort = |&op: &OpId| match self.sorts.op(op).args[..] {
            [name] if self.sorts.kind(name) == SortKind::Names => Some((op, name)),
            _ => None,
        };
        let (op, name_sort) = self.sorts.constructors(sort).iter().find_map(name_sort)?;
        let name = self.store.fresh_name(name_sort);
        Some((name, self.store.apply(op, &[name])))
    }

    /// A form that gives `name` the value `value` in `body`, such as a `let` or a redex.
    pub fn binding(&mut self, name: Term, value: Term, body: Term) -> Option<Term> {
        let sort = self.store.sort(body);
        let form = self.generator.random.pick(self.generator.blueprint.binding_forms(sort))?;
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
            return fitting.or_else(|| self.term(sort, 0, &mut Surroundings::default()));
        };
        let (sorts, binders) = (&self.sorts.op(*op).args, self.sorts.apparent_binders(*op));
        let arg = |index: usize| {
            let is_inside = is_inside || binders.iter().any(|binder| binder.covers(index));
            self.fill_binding(&args[index], sorts[index], parts, is_inside)
        };
        let args: Terms = (0..args.len()).map(arg).collect::<Option<_>>()?;
        Some(self.store.apply(*op, &args))
    }
}
