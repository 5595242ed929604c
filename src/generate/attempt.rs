//! Makes values that satisfy some premises: picks a method, and tries again until one works.

use super::corpus::Corpus;
use super::generator::Generator;
use super::grammar::{Sampler, Surroundings};
use super::grow::grow;
use super::survey::Survey;
use super::swarm::Swarm;
use super::tuning::Tuning;
use super::variation::vary;
use crate::engine::{Query, Session, Solution};
use crate::logic::{Pattern, Variable, instantiate};
use crate::term::{SortId, Store, Term};

/// A premise with inputs to make up, and the later premises that only constrain those.
pub(crate) struct Stage {
    pub generator: Query,
    /// Its conditions again, for values that were made up by other means: the subject in the last
    /// stage, and all that an earlier one makes up.
    pub checker: Option<Query>,
}

/// What is to be made.
#[derive(Clone, Copy)]
pub(crate) struct Order<'p> {
    pub variables: &'p [Variable],
    /// The values of those that are not to be made up, and the store that holds them.
    pub fixed: Option<(&'p Store, &'p [Term])>,
    pub stages: &'p [Stage],
    /// All the premises, for given inputs.
    pub recheck: &'p Query,
    /// The term that the last stage is about.
    pub subject: Option<&'p Pattern>,
    /// See [`is_algorithmic`](super::growth::is_algorithmic).
    pub is_algorithmic: bool,
    pub size: usize,
    /// It is among the first few cases of a run, which shun no rule.
    pub is_early: bool,
}

/// Solutions that together cover the premises. The last has all the values.
pub(crate) type Solved<'p> = Vec<(&'p Query, Solution)>;

/// Clears the session, and makes a case in it. Also gives how many attempts came to nothing.
pub(crate) fn make<'p>(
    generator: &mut Generator<'p>,
    session: &mut Session<'p>,
    corpus: &mut Corpus,
    mut survey: Option<&mut Survey>,
    order: Order<'p>,
) -> (Option<Solved<'p>>, u64) {
    generator.template_weights.clear();
    generator.template_weights.extend(corpus.rarities());
    for discards in 0..Tuning::MOST_ATTEMPTS {
        session.clear();
        let size = match discards < Tuning::ATTEMPTS_AT_FULL_SIZE {
            true => order.size,
            false => generator.random.below(order.size + 1),
        };
        let (survey, order) =
            (survey.as_deref_mut().filter(|it| !it.is_over()), Order { size, ..order });
        let mut attempt = Attempt { generator, session, corpus, survey, order, discards };
        if let Some(solved) = attempt.solve().filter(|solved| !attempt.is_oversized(solved)) {
            return (Some(solved), discards);
        }
    }
    (None, Tuning::MOST_ATTEMPTS)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// Grow a derivation of the premises.
    Derivation,
    /// Draw a subject from the grammar, and see whether the premises hold.
    Grammar,
    /// Likewise, but take the next of the smallest outlines.
    Survey,
    /// Likewise, but change a part of an earlier subject.
    Variation,
}

struct Attempt<'a, 'p> {
    generator: &'a mut Generator<'p>,
    session: &'a mut Session<'p>,
    corpus: &'a mut Corpus,
    survey: Option<&'a mut Survey>,
    order: Order<'p>,
    /// How many attempts before it came to nothing.
    discards: u64,
}

impl<'p> Attempt<'_, 'p> {
    /// After many discards any method is worth a try, and any case is better than none.
    fn keeps_failing(&self) -> bool {
        self.discards >= Tuning::ATTEMPTS_BY_USUAL_METHOD
    }

    fn method(&mut self) -> Method {
        let can_check = self.order.stages.last().is_some_and(|stage| stage.checker.is_some());
        let is_blind = can_check && (self.order.is_algorithmic || self.keeps_failing());
        if is_blind && !self.keeps_failing() && self.survey.is_some() {
            return Method::Survey;
        }
        let weights = [
            if self.keeps_failing() { 1.0 } else { Tuning::DERIVATION_AMONG_BLIND },
            if is_blind { 1.0 } else { 0.0 },
            if is_blind && self.corpus.is_stocked() { Tuning::VARIATION } else { 0.0 },
        ];
        let methods = [Method::Derivation, Method::Grammar, Method::Variation];
        methods[self.generator.random.weighted(&weights).unwrap_or(0)]
    }

    fn solve(&mut self) -> Option<Solved<'p>> {
        let (order, method, mut solved) = (self.order, self.method(), Solved::new());
        let mut values = match order.fixed {
            Some((store, values)) => self.session.store_mut().import_all(store, values),
            None => vec![Term(0); order.variables.len()],
        };
        let Some((last, earlier)) = order.stages.split_last() else {
            return Some(vec![self.filter(order.recheck, &values)?]);
        };
        for stage in earlier.iter().filter(|_| method != Method::Variation) {
            self.generator.swarm = Swarm::for_setting(&mut self.generator.random);
            let size = self.generator.random.one_of(Tuning::SETTING_SIZES);
            solved.push(match solved.is_empty() && !order.is_early {
                true => self.setting(stage, &values, size)?,
                false => self.grow(stage, &values, size)?,
            });
            values.copy_from_slice(&solved.last()?.1.values);
        }
        let swarm = Swarm::draw(&mut self.generator.random);
        self.generator.swarm =
            if order.is_early || method == Method::Survey { swarm.even() } else { swarm };
        solved.push(match method {
            Method::Derivation => self.grow(last, &values, order.size)?,
            _ => self.blindly(method, last, values)?,
        });
        Some(solved)
    }

    fn grow(
        &mut self,
        stage: &'p Stage,
        values: &[Term],
        size: usize,
    ) -> Option<(&'p Query, Solution)> {
        let mut tries = 0..Tuning::STAGE_TRIES;
        let solution =
            tries.find_map(|_| grow(self.generator, self.session, &stage.generator, values, size));
        Some((&stage.generator, solution?))
    }

    /// Like [`Self::grow`] for a first stage, but mostly with the values of an earlier case.
    fn setting(
        &mut self,
        stage: &'p Stage,
        values: &[Term],
        size: usize,
    ) -> Option<(&'p Query, Solution)> {
        if let Some(checker) = &stage.checker
            && let Some(values) = self.corpus.reuse_setting(self.session.store_mut())
        {
            return Some((
                checker,
                self.session.solve_once(checker, &values, Tuning::SETTING_FUEL).ok()??,
            ));
        }
        let grown = self.grow(stage, values, size)?;
        self.corpus.keep_setting(self.session.store(), &grown.1.values);
        Some(grown)
    }

    /// Makes up the subject with no regard to the premises, and keeps it if they hold.
    fn blindly(
        &mut self,
        method: Method,
        stage: &'p Stage,
        mut values: Vec<Term>,
    ) -> Option<(&'p Query, Solution)> {
        let subject = self.order.subject?.variable()?;
        let (sort, store) = (self.order.variables[subject].sort, self.session.store_mut());
        values[subject] = match (method, &mut self.survey) {
            (Method::Variation, _) => {
                let values = vary(self.generator, store, self.corpus, subject)?;
                return self.filter(self.order.recheck, &values);
            }
            (Method::Survey, Some(survey)) => survey.draw(self.generator, store, sort)?,
            _ => self.draw(sort, &stage.generator.given, &values)?,
        };
        let solved = self.filter(stage.checker.as_ref()?, &values)?;
        if let (Method::Survey, Some(survey)) = (method, &mut self.survey) {
            survey.note_success();
        }
        Some(solved)
    }

    /// A term from the grammar. It may use the names of the inputs that are `given`, such as a context.
    fn draw(&mut self, sort: SortId, given: &[usize], values: &[Term]) -> Option<Term> {
        let (store, random) = (self.session.store_mut(), &mut self.generator.random);
        let parts = given.iter().flat_map(|&input| store.subterms(values[input]));
        let scope = parts.filter(|&part| store.is_name(part)).collect();
        let size = 1 + random.below(Tuning::largest_blind_size(self.order.size, self.discards));
        let uses_templates = random.chance(Tuning::BLIND_TEMPLATES);
        Sampler::new(self.generator, store).term(
            sort,
            size,
            &mut Surroundings { scope, splices: vec![], uses_templates },
        )
    }

    /// Searches for the premises of inputs that were made up blindly, unless they are a repeat.
    fn filter(&mut self, query: &'p Query, values: &[Term]) -> Option<(&'p Query, Solution)> {
        let inputs = query.given.iter().map(|&input| values[input]);
        if !self.corpus.is_new(self.session.store(), inputs) && !self.keeps_failing() {
            return None;
        }
        Some((query, self.session.solve_once(query, values, Tuning::FILTER_FUEL).ok()??))
    }

    fn is_oversized(&mut self, solved: &Solved) -> bool {
        let (values, store) =
            (solved.last().map_or(&[][..], |last| &last.1.values), self.session.store_mut());
        let subject = self.order.subject.map(|subject| instantiate(store, subject, values));
        let largest =
            Tuning::most_nodes(self.order.size, self.generator.blueprint.declared_rules());
        subject.is_some_and(|subject| store.size(subject) > largest) && !self.keeps_failing()
    }
}
