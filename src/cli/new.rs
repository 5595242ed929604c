//! `gavel new`.

use super::{Outcome, Status, files, output};
use crate::source::Diagnostic;
use std::path::PathBuf;

const RULES: &str = include_str!("template/calculus.rules");
const MANIFEST: &str = include_str!("template/manifest.toml");

/// Start a calculus: a folder with a small commented rule file and a manifest
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder to make; the calculus is named after its last part
    #[arg(value_name = "NAME")]
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: &Arguments) -> Outcome {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
    let is_name =
        |name: &&str| name.starts_with(char::is_alphanumeric) && name.chars().all(is_allowed);
    let name =
        folder.file_name().and_then(|name| name.to_str()).filter(is_name).ok_or_else(|| {
            Diagnostic::new(format!("`{}` cannot name a calculus", folder.display()))
                .help("start with a letter or digit, and go on with those, `-` and `_`")
        })?;
    let (rules, manifest) =
        (folder.join(format!("{name}.rules")), folder.join("artifacts").join("manifest.toml"));
    if let Some(taken) = [&rules, &manifest].into_iter().find(|it| it.symlink_metadata().is_ok()) {
        let message = Diagnostic::new(format!("{} is there already", taken.display()));
        return Err(message.help("choose another name").into());
    }
    files::write(&rules, RULES)?;
    files::write(&manifest, MANIFEST.replace("NAME", name))?;
    output::line(format_args!("wrote {} and {}", rules.display(), manifest.display()));
    output::line(format_args!(
        "in that folder, try `gavel test {name}.rules` and `gavel artifacts`"
    ));
    Ok(Status::Success)
}
