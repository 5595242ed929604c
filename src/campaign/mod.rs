//! Tests a calculus's properties on generated cases, and shrinks what refutes them.
//!
//! `docs/campaigns.md` says how cases are made and what a result means.

mod cases;
mod counterexample;
mod group;
mod merge;
pub(crate) mod mutate;
mod pool;
mod positions;
mod record;
mod replay;
mod report;
mod run;
mod shape;
mod shrink;
mod survey;
mod tally;
mod trial;
mod variation;

pub(crate) use {
    counterexample::{Binding, Counterexample, Finding},
    merge::merge,
    record::{Record, SavedCases, Setup},
    report::{Outcome, Report},
    run::{Options, Progress, Shard},
    tally::Tally,
};

use crate::engine::{Engine, Program, Query, instantiate};
use crate::source::Diagnostic;
use crate::term::{Store, Term};
use crate::theory::Theory;
use group::Group;
use std::sync::Arc;
use std::time::Instant;

pub(crate) const LARGEST_SIZE: usize = 2000;

/// The largest usual budget of a case: about that many inner nodes. The fewer rules a calculus
/// has, the less each node costs, and the larger the terms that it can afford.
fn default_size(theory: &Theory) -> usize {
    let rules = declared_rules(theory).max(1);
    (750 / rules).clamp((1900 / rules).clamp(6, 10), 27)
}

fn declared_rules(theory: &Theory) -> usize {
    (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule)).count()
}

/// Properties, ready to be tested.
pub(crate) struct Campaign {
    pub program: Program,
    pub size: usize,
    /// How many nodes a case may have for each unit of its budget. Rich calculi annotate more.
    nodes_for_each_rule: u32,
    /// The first cases are small, since small counterexamples come cheapest.
    pub starts_small: bool,
    properties: Vec<usize>,
    groups: Vec<Group>,
    /// How often a case is made for each group.
    shares: Vec<f32>,
    /// For each rule, the labels that a use of it can earn, and on what conditions.
    labels: Vec<Vec<(usize, Query)>>,
    ruler: shape::Ruler,
}

/// What a run came to.
pub(crate) struct Ending {
    pub report: Report,
    /// The counterexample, for [`Campaign::evidence`].
    pub finding: Option<Finding>,
    /// All that the report counts, and the part of it from which a run could go on.
    pub tally: Tally,
    pub progress: Progress,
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
        let program = Program::new(theory);
        program.prepare();
        let groups = Group::all(&program, &properties);
        let mut labels: Vec<Vec<_>> = program.theory.rules.iter().map(|_| vec![]).collect();
        for (index, label) in program.theory.labels.iter().enumerate() {
            for test in &label.tests {
                let given: Vec<usize> =
                    (0..program.theory.rules[test.rule].variables.len()).collect();
                let query = Query::new(&program, &test.variables, &given, test.conditions.clone());
                labels[test.rule].push((index, query));
            }
        }
        Ok(Campaign {
            size: default_size(&program.theory),
            nodes_for_each_rule: (declared_rules(&program.theory) as u32 / 8).max(8),
            starts_small: true,
            shares: shares(&groups),
            ruler: shape::Ruler::new(&program),
            program,
            properties,
            groups,
            labels,
        })
    }

    pub fn theory(&self) -> &Theory {
        &self.program.theory
    }

    pub fn engine(&self) -> Engine<'_> {
        let mut engine = Engine::new(&self.program);
        engine.effort = trial::EFFORT;
        engine
    }

    fn subject(&self, group: &Group, store: &mut Store, values: &[Term]) -> Option<Term> {
        group.subject.as_ref().map(|subject| instantiate(store, subject, values))
    }

    pub fn run(&self, options: &Options) -> Ending {
        let start = Instant::now();
        let ledger = self.run_blocks(options);
        let mut tally = ledger.progress.tally.clone();
        let found = ledger.last.and_then(|last| {
            tally.add(&last.tally);
            last.found
        });
        let shrunk = found.map(|found| {
            let finding = self.shrunk(&found.finding, options.thorough);
            let original_size = self.finding_size(&found.finding);
            let (seconds, case) = (found.seconds, found.case);
            (Counterexample { seconds, case, original_size, ..self.describe(&finding) }, finding)
        });
        let (counterexample, finding) = shrunk.unzip();
        let mut report = self.report(
            &tally,
            options.seed,
            options.resume.seconds + start.elapsed().as_secs_f64(),
            counterexample,
        );
        report.profile = self.costs(&ledger.profiles);
        if ledger.was_stopped && finding.is_none() {
            report = report.unfinished();
        }
        Ending { report, finding, tally, progress: ledger.progress }
    }

    /// Makes the first cases of a run, and passes on the main premise of each as the kernel checked
    /// it, until `each` returns false. Gives the number of cases that could not be made.
    pub fn generate<'c>(
        &'c self,
        seed: u64,
        cases: u64,
        mut each: impl FnMut(&mut Engine<'c>, crate::engine::Derived) -> bool,
    ) -> u64 {
        let (mut engine, mut pool, mut missing) = (self.engine(), pool::Pool::new(self), 0);
        for block in (0..).map(|number| self.block(number)).take_while(|block| block.start < cases)
        {
            pool.begin_block(self, block.start);
            for index in block.start..block.end.min(cases) {
                let made = self.make_case(&mut engine, &mut pool, seed, index);
                let main = self.groups[made.group].main.as_ref().and_then(|main| main.atom());
                let derived = made.case.ok().flatten().and_then(|case| {
                    self.remember(&mut pool, made.group, &mut engine, &case);
                    let main = main.map(|it| {
                        crate::engine::instantiate_atom(&mut engine.store, it, &case.values)
                    });
                    let mut premises = case.premises.into_iter().rev();
                    premises.find(|premise| main.is_none_or(|main| main == premise.judgment))
                });
                match derived {
                    Some(derived) if !each(&mut engine, derived) => return missing,
                    Some(_) => {}
                    None => missing += 1,
                }
            }
        }
        missing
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
