//! `gavel artifacts`.

use super::{Failure, Outcome, Status, files, output};
use crate::artifacts::{self, Artifacts, Difference};
use crate::source::{Diagnostic, path_name};
use std::path::{Path, PathBuf};

/// Derive the goals of a manifest, and write their theories, derivations and certificates
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A manifest, or the folder of a manifest.toml; the files go in folders beside it
    #[arg(default_value = "artifacts/manifest.toml")]
    manifest: PathBuf,
    /// Write nothing, and fail if a file is stale, missing or left over
    #[arg(long)]
    check: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let artifacts = build(&arguments.manifest)?;
    let differences = artifacts.differences()?;
    let of_kind = |kind| differences.iter().filter(move |it| it.1 == kind).map(|it| &it.0);
    let outdated = || of_kind(Difference::Stale).chain(of_kind(Difference::Missing));
    if !arguments.check {
        artifacts.check_room()?;
        outdated().try_for_each(|path| files::write(path, &artifacts.files[path]))?;
    }
    let (total, fails) = (artifacts.files.len(), arguments.check && !differences.is_empty());
    if arguments.json {
        let names = |kind| of_kind(kind).map(|it| path_name(it)).collect::<Vec<_>>();
        output::json(&serde_json::json!({
            "version": 1,
            "outcome": if fails { "stale" } else { "current" },
            "files": total,
            "stale": names(Difference::Stale),
            "missing": names(Difference::Missing),
            "left_over": names(Difference::LeftOver),
        }));
    } else if arguments.check {
        for (path, difference) in &differences {
            output::line(format_args!("{}: {}", difference.word(), path_name(path)));
        }
        output::line(match fails {
            true => "out of date: run this without `--check`, and delete what is left over".into(),
            false => format!("all {total} files are up to date"),
        });
    } else {
        for path in of_kind(Difference::LeftOver) {
            let message = Diagnostic::new(format!("{} is left over", path_name(path)));
            output::report(&message.help("no goal gives it: delete or move it").warning());
        }
        output::line(format_args!("wrote {} of {total} files", outdated().count()));
    }
    Ok(if fails { Status::Rejected } else { Status::Success })
}

fn build(path: &Path) -> Result<Artifacts, Failure> {
    let manifest = if path.is_dir() { path.join("manifest.toml") } else { path.to_owned() };
    Artifacts::build(&manifest).map_err(|failure| match failure {
        artifacts::Failure::Unusable(messages) => messages.into(),
        artifacts::Failure::Unproved(messages) => {
            let is_open = messages.iter().any(|message| message.is_limit);
            let status = if is_open { Status::Inconclusive } else { Status::Rejected };
            Failure { status, messages }
        }
    })
}
