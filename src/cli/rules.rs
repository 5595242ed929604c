//! `gavel rules`.

use super::{Outcome, Status, files, output};
use crate::theory::BUNDLED;

/// List the bundled calculi, or check a rule file and print it
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: Option<String>,
    /// Print the core theory, which is what the kernel reads, in place of the source
    #[arg(long, requires = "rules")]
    core: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let Some(name) = &arguments.rules else {
        list();
        return Ok(Status::Success);
    };
    let theory = files::load_rules(name)?;
    if arguments.core {
        output::text(theory.core());
    } else if let Some((_, source)) = theory.sources.last() {
        output::line(source.text.trim_end());
    }
    Ok(Status::Success)
}

/// Each name, with the comment that its file starts with.
fn list() {
    let width = BUNDLED.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
    for (name, text) in BUNDLED {
        let comment = text.lines().next().and_then(|line| line.strip_prefix("//"));
        output::line(format!("{name:width$}  {}", comment.unwrap_or_default().trim()).trim_end());
    }
}
