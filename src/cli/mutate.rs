//! `gavel mutate`.

use super::{Failure, Outcome, Status, files, output, test};
use crate::campaign::mutate::{Mutant, Mutation, Test, Verdict};
use crate::present::{pages, summary};
use crate::source::Diagnostic;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

/// Change one rule at a time, and report which changes the properties catch
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// Change only this rule, function, subsort or context, named as in the report; may be repeated
    #[arg(long, value_name = "NAME")]
    rule: Vec<String>,
    /// Test only this property; may be repeated
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,
    /// How many cases each mutant gets
    #[arg(long, value_name = "N", default_value = "4000")]
    cases: NonZeroU64,
    /// How many seconds each mutant gets at most
    #[arg(long, value_name = "SECS", value_parser = test::seconds, default_value = "5")]
    time: Duration,
    /// The same seed gives the same cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Save report.html and report.json in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let theory = files::load_rules(&arguments.rules)?;
    let Arguments { cases, time, seed, .. } = *arguments;
    let test = Test { properties: &arguments.property, cases: cases.get(), time, seed };
    let show = |mutant: &Mutant, verdict: &Verdict| {
        if !arguments.json {
            output::line(summary::mutant(mutant, verdict));
        }
        arguments.out.is_some() || !output::is_closed()
    };
    let run = Mutation::run(&theory, &arguments.rule, &test, test::jobs(arguments.jobs), &show)?;
    if let Some(refusal) = run.refusal() {
        let status = test::print(&run.original, &arguments.rules, arguments.json, false);
        return Err(Failure::new(status, Diagnostic::new(refusal)));
    }
    match arguments.json {
        true => output::json(&run.to_json()),
        false => output::line(summary::mutation(&run)),
    }
    if let Some(folder) = &arguments.out {
        files::write(&folder.join("report.json"), format!("{:#}\n", run.to_json()))?;
        files::write(&folder.join("report.html"), pages::mutation(&run))?;
    }
    Ok(Status::Success)
}
