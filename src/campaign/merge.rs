//! Joins the reports of shards into the report that one run would have given.

use super::{
    Campaign, Counterexample, Ending, Options, Progress, Record, Report, Scope, Tally, confirm, run,
};
use crate::source::Diagnostic;

/// A refuted run counts just the cases up to its counterexample, and shards run past that. So those
/// cases are run again, unless there are more than this.
const MOST_CASES_RERUN: u64 = 1_000_000;
const MOST_LISTED: usize = 10;

fn refuse<T>(message: String) -> Result<T, Vec<Diagnostic>> {
    Err(vec![Diagnostic::new(message)])
}

/// Refuses anything but one finished report for each shard of one campaign.
fn check_shards(shards: &[(String, Record)]) -> Result<(), Vec<Diagnostic>> {
    let Some((first_name, first)) = shards.first() else {
        return refuse("no reports to merge".into());
    };
    let count = first.run.shard.count;
    for (at, (name, record)) in shards.iter().enumerate() {
        let difference = (record.run.setup.difference(&first.run.setup))
            .or((record.report.seed != first.report.seed).then_some("another seed"))
            .or((record.run.shard.count != count).then_some("another number of shards"));
        if let Some(difference) = difference {
            return refuse(format!("{name} was run with {difference} than {first_name}"));
        }
        let index = record.run.shard.index;
        if let Some((twin, _)) = shards[..at].iter().find(|other| other.1.run.shard.index == index)
        {
            return refuse(format!(
                "shard {index}/{count} is repeated: it is in {twin} and in {name}"
            ));
        }
        if record.report.unfinished {
            let error =
                Diagnostic::new(format!("shard {index}/{count}, in {name}, has not finished"));
            return Err(vec![error.help("run its command again, and it will resume")]);
        }
    }
    let is_missing = |index: &u64| shards.iter().all(|shard| shard.1.run.shard.index != *index);
    let missing: Vec<String> = (1..=count)
        .filter(is_missing)
        .take(MOST_LISTED)
        .map(|it| format!("{it}/{count}"))
        .collect();
    match count - shards.len() as u64 {
        0 => Ok(()),
        1 => refuse(format!("shard {} is missing", missing[0])),
        many => refuse(format!("{many} shards are missing, among them {}", missing.join(", "))),
    }
}

/// Merges named reports. The campaign is made from the rules that they hold.
pub(crate) fn merge(
    shards: &[(String, Record)],
    jobs: usize,
) -> Result<(Campaign, Ending), Vec<Diagnostic>> {
    check_shards(shards)?;
    let first = &shards[0].1;
    let (campaign, seed) = (first.run.setup.campaign(&first.report.calculus)?, first.report.seed);
    let (mut tally, mut refutations) = (Tally::default(), Vec::new());
    for (name, record) in shards {
        tally.add(&record.run.progress.tally);
        let found = match (&record.report.counterexample, record.report.outcome) {
            (Some(found), super::Outcome::Refuted) => found,
            (Some(_), _) | (_, super::Outcome::Refuted) => {
                return refuse(format!(
                    "the outcome in {name} does not agree with its counterexample"
                ));
            }
            _ => continue,
        };
        let confirms = |ending: &Ending| {
            let again = ending.report.counterexample.as_ref();
            again.is_some_and(|again| again.term == found.term)
        };
        let alone = Campaign::new(campaign.program.theory().clone(), &found.properties());
        match alone.and_then(|alone| alone.replay(&found.inputs, None)).ok().filter(confirms) {
            Some(_) => refutations.push((found, record.run.is_replay)),
            None => {
                return refuse(format!(
                    "the counterexample in {name} does not refute {}",
                    found.property
                ));
            }
        }
    }
    let seconds = shards.iter().map(|shard| shard.1.report.seconds).sum();
    let Some((found, is_replay)) = refutations.into_iter().min_by_key(|(found, _)| found.case)
    else {
        let mut report = Report { seconds, ..Report::new(&campaign, &tally, seed, Scope::Run) };
        let finding = run::investigate(&campaign, &tally, &mut report).map(|(finding, case)| {
            let (found, finding) =
                confirm::conclude(&campaign, confirm::smallest(&campaign, finding, true));
            report.refute(Counterexample { seconds, case, ..found });
            finding
        });
        return Ok((campaign, Ending { report, finding, tally, progress: Progress::default() }));
    };
    let reruns = !is_replay && found.case < MOST_CASES_RERUN && first.run.setup.is_this_release();
    let rerun = reruns.then(|| {
        campaign.run(&Options { seed, cases: Some(found.case + 1), jobs, ..Options::default() })
    });
    let ending = match rerun.filter(|ending| ending.finding.is_some()) {
        Some(ending) => ending,
        None => {
            let finding =
                campaign.replay(&found.inputs, None).map_err(|error| vec![error])?.finding;
            let mut report = Report { seconds, ..Report::new(&campaign, &tally, seed, Scope::Run) };
            report.refute(found.clone());
            report.warnings.push("the counts include cases after the counterexample".to_owned());
            Ending { report, finding, tally, progress: Progress::default() }
        }
    };
    Ok((campaign, ending))
}
