//! Has `coqc` check a project that is on disk, and reads what each theorem rests on.

use super::project::{CHECK, HEADING};
use crate::rocq::Project;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// Lists what has been checked, by a hash of each module's source, its result, and all before it.
const STAMPS: &str = ".gavel-checked";
const POLLING: Duration = Duration::from_millis(5);
const CLOSED: &str = "Closed under the global context";

pub(crate) enum Unchecked {
    NotInstalled,
    OutOfTime,
    /// A module, and what `coqc` said of it.
    Refused(String, String),
    Failed(io::Error),
}

impl From<io::Error> for Unchecked {
    fn from(error: io::Error) -> Self {
        Unchecked::Failed(error)
    }
}

pub(crate) struct Checked {
    /// The first line of `coqc --version`.
    pub version: String,
    /// For each property that has a theorem, all that Rocq says it assumes.
    pub assumptions: Vec<(usize, Vec<String>)>,
}

/// Whether it succeeded, and all that it printed.
fn coqc(folder: &Path, arguments: &[&str], deadline: Instant) -> Result<(bool, String), Unchecked> {
    let mut log = tempfile::tempfile()?;
    let mut command = Command::new("coqc");
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
    let mut child = command.spawn().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => Unchecked::NotInstalled,
        _ => error.into(),
    })?;
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if Instant::now() < deadline => thread::sleep(POLLING),
            None => {
                return child
                    .kill()
                    .and_then(|()| child.wait())
                    .map_or_else(|error| Err(error.into()), |_| Err(Unchecked::OutOfTime));
            }
        }
    };
    let mut printed = Vec::new();
    log.rewind().and_then(|()| log.read_to_end(&mut printed))?;
    Ok((status.success(), String::from_utf8_lossy(&printed).into_owned()))
}

/// Only Rocq's own words for it mean that a theorem assumes nothing.
fn assumptions(printed: &str) -> Vec<(usize, Vec<String>)> {
    let read = |section: &str| {
        let (index, answer) = section.split_once('\n')?;
        let entries = answer.lines().filter(|line| {
            !line.starts_with(' ') && !line.is_empty() && !line.ends_with("Axioms:")
        });
        let mut names: Vec<String> =
            entries.map(|line| line.split(" :").next().unwrap_or(line).to_owned()).collect();
        match answer.trim() == CLOSED {
            true => names.clear(),
            false if names.is_empty() => names.push("an answer that gavel cannot read".into()),
            false => {}
        }
        Some((index.trim().parse().ok()?, names))
    };
    printed.split(HEADING).skip(1).filter_map(read).collect()
}

/// Compiles the modules that have changed, and those after them. The check itself is always run.
pub(crate) fn check(
    folder: &Path,
    project: &Project,
    deadline: Instant,
    on_progress: &dyn Fn(&str),
) -> Result<Checked, Unchecked> {
    let version =
        coqc(folder, &["--version"], deadline)?.1.lines().next().unwrap_or_default().to_owned();
    let earlier = fs::read_to_string(folder.join(STAMPS)).unwrap_or_default();
    let (mut history, mut stamps, mut printed) =
        (DefaultHasher::new(), String::new(), String::new());
    version.hash(&mut history);
    for (module, _) in &project.modules {
        let source = format!("{module}.v");
        fs::read(folder.join(&source))?.hash(&mut history);
        let stamp = || {
            let mut hasher = history.clone();
            fs::read(folder.join(format!("{module}.vo"))).ok().hash(&mut hasher);
            format!("{:016x} {module}\n", hasher.finish())
        };
        if module == CHECK || !earlier.contains(&stamp()) {
            on_progress(&source);
            let has_succeeded;
            (has_succeeded, printed) =
                coqc(folder, &["-q", "-noglob", "-Q", ".", "Calculus", &source], deadline)?;
            if !has_succeeded {
                return Err(Unchecked::Refused(source, printed));
            }
        }
        let stamp = stamp();
        stamp.hash(&mut history);
        stamps += &stamp;
        fs::write(folder.join(STAMPS), &stamps)?;
    }
    Ok(Checked { version, assumptions: assumptions(&printed) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_exact_answer_means_no_assumption() {
        let answers = [
            CLOSED,
            "Axioms:\nmine.cheat : False\nlong\n  : nat",
            "",
            &format!("{CLOSED}\nAxioms:\nf is assumed to be guarded."),
        ];
        let printed: String = answers
            .iter()
            .enumerate()
            .map(|(index, answer)| format!("{HEADING}{index}\n{answer}\n"))
            .collect();
        let found = assumptions(&printed);
        assert_eq!(
            found[..2],
            [(0, vec![]), (1, vec!["mine.cheat".to_owned(), "long".to_owned()])]
        );
        assert!(found.len() == 4 && found[2..].iter().all(|(_, names)| !names.is_empty()));
    }
}
