//! `gavel import`.

use super::{Outcome, Status, files, output};
use crate::ott::{self, Note, Standing};
use crate::source::{Diagnostic, Source, counted};
use std::path::{Path, PathBuf};

/// Turn Ott files into a rule file
///
/// What the rule file lacks or changes is listed on standard error, and in the file itself.
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Several are merged in order, as by Ott's `-merge true`
    #[arg(value_name = "FILE.ott", required = true)]
    files: Vec<PathBuf>,
    /// Write the rule file here, and keep any other text that was there as NAME.rules.bak
    #[arg(long, value_name = "NAME.rules")]
    out: Option<PathBuf>,
    /// Leave out a rule that does not parse, and list it, where otherwise it is an error
    #[arg(long)]
    skip_bad_rules: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if let Some(out) =
        arguments.out.as_ref().filter(|out| out.extension().is_some_and(|it| it == "ott"))
    {
        let error = Diagnostic::new(format!("{} is the name of an Ott file", out.display()));
        return Err(error.help("end the name after `--out` with .rules").into());
    }
    let sources: Vec<_> =
        arguments.files.iter().map(|path| Source::read(path)).collect::<Result<_, _>>()?;
    let import = ott::import(&sources, arguments.skip_bad_rules)?;
    for Note { standing, place, message } in &import.notes {
        output::aside(format!("{place}: {standing}: {message}").replace(char::is_control, " "));
    }
    let Some(out) = &arguments.out else {
        output::text(&import.text);
        return Ok(Status::Success);
    };
    if let Some(copy) = keep_old_text(out, &import.text)? {
        output::line(format_args!("kept the old {} as {}", out.display(), copy.display()));
    }
    files::write(out, &import.text)?;
    let [rules, judgments] = [(import.rules, "rule"), (import.judgments, "judgment")]
        .map(|(count, noun)| counted(count as u64, noun));
    let missing =
        match import.notes.iter().filter(|note| note.standing == Standing::Missing).count() {
            0 => String::new(),
            count => format!(", with {} missing", counted(count as u64, "definition")),
        };
    output::line(format_args!("wrote {}: {rules} of {judgments}{missing}", out.display()));
    Ok(Status::Success)
}

/// Copies a file that is about to change to a free name, since its user may have edited it.
fn keep_old_text(path: &Path, new: &str) -> Result<Option<PathBuf>, Diagnostic> {
    if !path.is_file() {
        return Ok(None);
    }
    let old = std::fs::read(path)
        .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))?;
    if old.is_empty() || old == new.as_bytes() {
        return Ok(None);
    }
    let endings =
        std::iter::once(".bak".to_owned()).chain((2..).map(|number| format!(".bak{number}")));
    let mut names = endings.map(|ending| {
        let mut name = path.as_os_str().to_owned();
        name.push(ending);
        PathBuf::from(name)
    });
    let copy = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
    files::write(&copy, old)?;
    Ok(Some(copy))
}
