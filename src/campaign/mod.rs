//! Tests a calculus's properties on generated cases, and shrinks what refutes them.
//!
//! A run takes each case through these parts. `docs/campaigns.md` says what its result means.
//!
//! | part | its job |
//! |---|---|
//! | `group` | splits properties into what is generated and what is checked |
//! | `cases` | makes a case |
//! | `trial` | tests it, and the terms that it reduces to |
//! | `census`, `tally` | count what it exercised |
//! | `shrink`, `confirm`, `counterexample` | make a failure small, check it again, and put it into words |
//! | `inconclusive` | does the same for a case that met a limit |
//! | `run`, `report` | share cases among threads, and give the verdict |
//! | `record`, `resume`, `merge` | save a run, go on with it, and join its shards |

mod case;
mod cases;
mod census;
mod confirm;
mod counterexample;
mod finding;
mod group;
mod inconclusive;
mod merge;
pub(crate) mod mutate;
mod premises;
mod record;
mod replay;
mod report;
mod resume;
mod run;
mod shrink;
mod tally;
mod trial;
mod weakness;

pub(crate) use {
    counterexample::{Binding, Counterexample},
    finding::Finding,
    inconclusive::InconclusiveCases,
    merge::merge,
    record::{Record, SavedCases, Setup},
    report::{Outcome, Report, Scope, quantile},
    resume::Resumption,
    run::{Ending, Options, Progress, Shard},
    tally::Tally,
};

use crate::engine::{Derived, Program, Query, Session};
use crate::generate::{Blueprint, Tuning};
use crate::logic::instantiate_atom;
use crate::source::Diagnostic;
use crate::term::{Store, Term};
use crate::theory::{Atom, Condition, Theory, Variable};
use crate::verdict::Evidence;
use cases::CaseMaker;
use group::Group;
use std::sync::Arc;

pub(crate) const LARGEST_SIZE: usize = 2000;

/// Properties, ready to be tested, and the mix of cases that they get. It never changes during a run,
/// so threads share it.
pub(crate) struct Campaign {
    pub program: Program,
    pub size: usize,
    /// The evidence that is worth more work to reach.
    pub required: Evidence,
    /// Terms that every case has, as text and as the values of each group's variables.
    given: Vec<Binding>,
    fixed: (Store, Vec<Vec<Term>>),
    /// The first cases are small, since small counterexamples come cheapest.
    pub starts_small: bool,
    properties: Vec<usize>,
    groups: Vec<Group>,
    /// How often a case is made for each group.
    shares: Vec<f32>,
    /// For each rule, the labels that a use of it can earn, and on what conditions.
    labels: Vec<Vec<(usize, Query)>>,
    blueprint: Blueprint,
}

impl Campaign {
    /// A campaign for the properties with these names, or for all if there are none.
    pub fn new(theory: Arc<Theory>, names: &[String]) -> Result<Self, Diagnostic> {
        let all = || theory.properties.iter().map(|property| property.name.as_str());
        if let Some(unknown) = names.iter().find(|name| all().all(|known| known != *name)) {
            let error = Diagnostic::new(format!("{} has no property `{unknown}`", theory.name));
            let known = all().collect::<Vec<_>>().join(", ");
            return Err(error.suggest(unknown, all()).note(format!("its properties are: {known}")));
        }
        if theory.properties.is_empty() {
            let error = Diagnostic::new(format!("{} has no property to test", theory.name));
            return Err(error.help("write one like a rule, with a bar of `=`"));
        }
        let is_chosen =
            |&index: &usize| names.is_empty() || names.contains(&theory.properties[index].name);
        let properties: Vec<usize> = (0..theory.properties.len()).filter(is_chosen).collect();
        Ok(Campaign::of(theory, properties, &[]))
    }

    /// A campaign that only generates cases for these premises, one a line.
    pub fn for_premises(theory: &Theory, premises: &str) -> Result<Campaign, Vec<Diagnostic>> {
        premises::campaign(theory, premises)
    }

    fn of(theory: Arc<Theory>, properties: Vec<usize>, given: &[Binding]) -> Self {
        let program = Program::new(theory);
        program.prepare();
        let blueprint = Blueprint::new(&program);
        let names: Vec<&str> = given.iter().map(|binding| binding.name.as_str()).collect();
        let groups = Group::all(&program, &properties, &names);
        let mut labels: Vec<Vec<_>> = program.theory().rules.iter().map(|_| vec![]).collect();
        for (index, label) in program.theory().labels.iter().enumerate() {
            for test in &label.tests {
                let given: Vec<usize> =
                    (0..program.theory().rules[test.rule].variables.len()).collect();
                let query = Query::new(&program, &test.variables, &given, test.conditions.clone());
                labels[test.rule].push((index, query));
            }
        }
        Campaign {
            required: Evidence::Assumed,
            given: given.to_vec(),
            fixed: (program.theory().new_store(), vec![]),
            size: Tuning::default_size(blueprint.declared_rules()),
            starts_small: true,
            shares: shares(&groups),
            blueprint,
            program,
            properties,
            groups,
            labels,
        }
    }

    /// The campaign whose cases all have these terms. None if they leave no subject to generate, so
    /// that they are a case to [`replay`](Self::replay).
    pub fn given(&self, bindings: &[Binding]) -> Result<Option<Campaign>, Diagnostic> {
        let Some(properties) = replay::properties_to_generate(self, bindings)? else {
            return Ok(None);
        };
        let mut campaign = Campaign::of(self.program.theory().clone(), properties, bindings);
        let (store, values) = &mut campaign.fixed;
        let read = |group| replay::read_case(self.theory(), store, group, bindings);
        *values = campaign.groups.iter().map(read).collect::<Result<_, _>>()?;
        Ok(Some(Campaign { size: self.size, required: self.required, ..campaign }))
    }

    /// The group that tests a property, and the index of its check.
    fn check_named(&self, name: &str) -> Option<(usize, usize)> {
        self.groups.iter().enumerate().find_map(|(number, group)| {
            let mut checks = group.checks.iter();
            Some((number, checks.position(|check| check.property(self.theory()).name == name)?))
        })
    }

    pub fn theory(&self) -> &Theory {
        self.program.theory()
    }

    pub fn engine(&self) -> Session<'_> {
        Session::new(&self.program)
    }

    pub fn run(&self, options: &Options) -> Ending {
        run::run(self, options)
    }

    /// Tests the case that these terms give, against each property that it fits. A binding with no
    /// name is the subject. What they leave open is filled in up to `ways` ways.
    pub fn replay(&self, bindings: &[Binding], ways: Option<u64>) -> Result<Ending, Diagnostic> {
        replay::replay(self, bindings, ways)
    }

    /// Makes the first cases of a run, and passes on the main premise of each as the kernel checked
    /// it, until `each` returns false. Gives the number of cases that could not be made.
    pub fn generate<'c>(
        &'c self,
        seed: u64,
        cases: u64,
        mut each: impl FnMut(&mut Session<'c>, Derived) -> bool,
    ) -> u64 {
        CaseMaker::new(self).generate(seed, cases, |engine, group, case| {
            let main = group.main.as_ref().and_then(Condition::atom);
            let main = main.map(|it| instantiate_atom(engine.store_mut(), it, &case.values));
            let mut premises = case.premises.iter();
            let main = premises.rfind(|premise| main.is_none_or(|main| main == premise.judgment()));
            main.is_none_or(|&main| each(engine, main))
        })
    }

    /// Makes the first cases of a run, and passes on the premises of each as [`case::Case::print`]
    /// gives them, until `each` returns false. Gives the number of cases that could not be made.
    pub fn print(
        &self,
        seed: u64,
        cases: u64,
        mut each: impl FnMut(Vec<(String, bool)>) -> bool,
    ) -> u64 {
        CaseMaker::new(self).generate(seed, cases, |engine, group, case| {
            each(case.print(self.theory(), engine.store_mut(), group))
        })
    }

    /// The variables of the first group, and its last premise that has an input to make up.
    pub fn generated(&self) -> (&[Variable], Option<&Atom>) {
        (&self.groups[0].variables, self.groups[0].main.as_ref().and_then(Condition::atom))
    }

    /// The variables in the term that the first group's main premise is about.
    pub fn subject_variables(&self) -> impl Iterator<Item = usize> {
        self.groups[0].subject.iter().flat_map(|subject| subject.variables())
    }

    /// The conditions that the first group generates.
    pub fn generated_conditions(&self) -> impl Iterator<Item = &Condition> {
        self.groups[0].premises.iter().flat_map(|premise| &premise.conditions)
    }

    /// A case of the first group that depends on the seed alone, and the store that holds it.
    pub fn sample(&self, seed: u64, size: usize) -> Option<(Store, Vec<Term>)> {
        CaseMaker::new(self).sample(seed, size)
    }

    /// The smaller cases that one edit makes of a case of the first group, smallest first, and the
    /// store that holds them. The kernel has checked the premises of each.
    pub fn smaller_cases(&self, store: &Store, values: &[Term]) -> (Store, Vec<Vec<Term>>) {
        shrink::smaller_cases(self, store, values)
    }
}

/// Groups that follow reductions test the most, and get nine tenths of the cases.
fn shares(groups: &[Group]) -> Vec<f32> {
    let following = groups.iter().filter(|group| group.follows_reductions()).count();
    let share = |group: &Group| match group.follows_reductions() {
        true => 9.0 / following as f32,
        false if following == 0 => (group.checks.len() as f32).powi(2),
        false => 1.0 / (groups.len() - following) as f32,
    };
    groups.iter().map(share).collect()
}
