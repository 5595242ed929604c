//! The random source of one thread, and the choices that it makes for the solver.

use super::blueprint::Blueprint;
use super::random::Random;
use super::swarm::Swarm;
use super::templates::Template;
use super::tuning::Tuning;
use crate::engine::Program;
use crate::engine::machine::{
    Machine, Substitution, Value, Variables, filled, invert, pairs, substitute,
};
use crate::engine::plan::{Clause, Procedure};
use crate::engine::solve::Policy;
use crate::logic::Builtin;
use crate::term::{SortId, Store, Term};
use smallvec::SmallVec;

pub(crate) struct Generator<'p> {
    pub(super) program: &'p Program,
    pub(super) blueprint: &'p Blueprint,
    pub(super) random: Random,
    pub(super) swarm: Swarm,
    /// For each rule, how much more often than usual to plant the templates that it looks for.
    pub(super) template_weights: Vec<f32>,
    /// In the derivation that is being grown.
    pub(super) last_declared: Option<Term>,
}

impl<'p> Generator<'p> {
    pub fn new(program: &'p Program, blueprint: &'p Blueprint) -> Self {
        Generator {
            program,
            blueprint,
            random: Random::new(0, 0),
            swarm: Swarm::default(),
            template_weights: vec![],
            last_declared: None,
        }
    }

    /// Starts on the stream for one case, which depends on nothing but these two numbers.
    pub fn reseed(&mut self, seed: u64, index: u64) -> &mut Random {
        (self.random, self.swarm) = (Random::new(seed, index), Swarm::default());
        &mut self.random
    }

    /// The size for a case, which is mostly no more than the ceiling.
    pub fn draw_size(&mut self, ceiling: usize) -> usize {
        let floor = Tuning::size_floor(ceiling);
        let size = floor + 1 + self.random.below(ceiling - floor);
        if self.random.below(Tuning::CASES_PER_LARGE_ONE) == 0 {
            Tuning::LARGE_FACTOR * size
        } else {
            size
        }
    }

    /// One of the first few names of a sort, so that names meet.
    pub(super) fn common_name(&mut self, store: &mut Store, sort: SortId) -> Term {
        store.nth_name(sort, self.random.below(self.swarm.pool_size) as u32)
    }

    pub(super) fn draw_template(&mut self, sort: SortId) -> Option<&'p Template> {
        let templates = self.blueprint.templates(sort);
        let weight = |(index, template): (usize, &Template)| {
            self.swarm.of_template(index) * self.template_weights.get(template.rule).unwrap_or(&1.0)
        };
        let weights: SmallVec<[f32; 16]> = templates.iter().enumerate().map(weight).collect();
        templates.get(self.random.weighted(&weights)?)
    }
}

impl Policy for Generator<'_> {
    fn order_clauses(&mut self, procedure: &Procedure, depth: u32, candidates: &mut [u32]) {
        let levels = Tuning::STEERED_REACH.depth.saturating_sub(depth + 1);
        let damping = Tuning::OUTPUT_DAMPING.powi(levels as i32);
        let mut weights = filled(candidates.len(), 0.0);
        for (weight, &index) in weights.iter_mut().zip(&*candidates) {
            let clause = &procedure.clauses[index as usize];
            *weight = clause.source.weight
                * self.swarm.of_rule(clause.source.rule)
                * if clause.grows_output { damping } else { 1.0 }
                * if clause.is_rationed { Tuning::RATIONED_CLAUSE } else { 1.0 };
        }
        let weights = &mut weights[..];
        for first in 0..candidates.len().saturating_sub(1) {
            let drawn = first + self.random.weighted(&weights[first..]).unwrap_or(0);
            candidates.swap(first, drawn);
            weights.swap(first, drawn);
        }
    }

    /// Names are new, or from the pool where they may shadow.
    fn name_binders(&mut self, machine: &mut Machine, clause: &Clause, variables: Variables) {
        for variable in &clause.binders.declared {
            let unknown = machine.resolve(variables.get(*variable));
            if !unknown.is_unknown() {
                continue;
            }
            let (sort, store) = (machine.sort_of(unknown), machine.store());
            let may_shadow =
                self.program.theory().shadows(sort) || clause.binders.shadowing.contains(variable);
            let repeated = self.last_declared.filter(|&last| {
                store.sort(last) == sort
                    && clause.binders.unguarded.contains(variable)
                    && self.random.chance(Tuning::REPEATED_NAME)
            });
            let name = match (may_shadow, repeated) {
                (true, _) => self.common_name(store, sort),
                (false, Some(last)) => last,
                (false, None) => store.fresh_name(sort),
            };
            self.last_declared = Some(name);
            machine.bind(unknown, name.into());
        }
    }

    fn first_split(&mut self, count: usize) -> usize {
        self.random.below(count)
    }

    fn is_eager(&mut self, builtin: Builtin, is_hint: bool) -> bool {
        match builtin {
            Builtin::Substitute(_) => is_hint || self.random.chance(Tuning::EAGER_SUBSTITUTION),
            // Nothing would steer the rest of the term to put the name there.
            Builtin::Occurs => true,
            _ => false,
        }
    }

    fn invert(&mut self, machine: &mut Machine, how: Substitution) -> bool {
        // Its term may have become known since it asked.
        if !machine.resolve(how.term).is_unknown() {
            return substitute(machine, how);
        }
        let Some(pairs) = pairs(machine, how) else { return false };
        let (result, first) = (machine.settled(how.result), self.random.below(pairs.len()));
        pairs[first..].iter().chain(&pairs[..first]).any(|&(name, value)| {
            abstraction_chance(machine, value, result).is_some_and(|it| self.random.chance(it))
                && machine.tentatively(|machine| invert(machine, how, Some(name)))
        }) || invert(machine, how, None)
    }
}

/// How likely a result is to be taken for this replacement. None if it cannot be.
fn abstraction_chance(machine: &mut Machine, replacement: Value, result: Value) -> Option<f32> {
    let replacement = machine.settled(replacement);
    match (replacement.term(), result.term()) {
        _ if machine.sort_of(replacement) != machine.sort_of(result) => None,
        _ if replacement.is_unknown() && machine.arity_of(result) < 2 => {
            Some(Tuning::ABSTRACT_SMALL_PART)
        }
        _ if replacement.is_unknown() => Some(Tuning::ABSTRACT_LARGE_PART),
        (Some(a), Some(b)) => {
            machine.store().alpha_equal(a, b).then_some(Tuning::ABSTRACT_EQUAL_PART)
        }
        _ => (machine.op_of(replacement) == machine.op_of(result))
            .then_some(Tuning::ABSTRACT_SIMILAR_PART),
    }
}
