//! `gavel merge`.

use super::{Outcome, Requirement, test};
use crate::campaign::{self, Record, Shard};
use crate::present::folder::Folder;
use crate::source::Diagnostic;
use std::path::PathBuf;

/// Join the reports of a campaign's shards
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The `--out` folder of each shard
    #[arg(required = true, value_name = "DIR")]
    shards: Vec<PathBuf>,
    /// Save the joined report, and a counterexample's certificates, in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    requirement: Requirement,
    /// List each rule's uses, and its premises that never failed
    #[arg(long)]
    coverage: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let read = |path: &PathBuf| {
        Folder(path).record().map(|record| (crate::source::path_name(path), record))
    };
    let shards = arguments.shards.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let place = |path: &PathBuf| path.canonicalize().ok();
    if let Some(out) = &arguments.out
        && arguments.shards.iter().any(|shard| place(shard) == place(out))
    {
        return Err(Diagnostic::new(format!(
            "`--out` would replace the shard in {}",
            out.display()
        ))
        .into());
    }
    let (campaign, ending) = campaign::merge(&shards, test::jobs(None))?;
    let first = &shards[0].1;
    let report = ending.report.clone().requiring(arguments.requirement.require);
    let status = test::print(&report, &first.rules_name(), arguments.json, arguments.coverage);
    if let Some(path) = &arguments.out {
        let record = Record::of_ending(&ending, first.run.setup.clone(), Shard::WHOLE);
        Folder(path).save(&campaign, &ending, &record)?;
    }
    Ok(status)
}
