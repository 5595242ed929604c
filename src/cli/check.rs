//! `gavel check`.

use super::files::{self, DerivationFile};
use super::{Outcome, Status, output, thread_pool};
use crate::engine::{Program, Session};
use crate::source::{Diagnostic, Source, path_name};
use crate::submission::{self, Claim, Report, report};
use rayon::prelude::*;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

/// What gavel's other commands read or write, which may lie in a folder of submissions.
const OTHER_FORMATS: [&str; 7] = ["rules", "core", "toml", "html", "tex", "json", "xml"];

/// Check written derivations and certificates
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// Derivations, certificates, folders of them, or - for standard input
    #[arg(value_name = "FILE|DIR", required_unless_present = "junit")]
    paths: Vec<PathBuf>,
    /// Reject a file unless it derives this
    #[arg(long, value_name = "JUDGMENT", allow_hyphen_values = true)]
    claim: Option<String>,
    /// Print the verdicts and errors as one JSON object
    #[arg(long)]
    json: bool,
    /// Write a JUnit report to this file, or with no file print it
    #[arg(long, value_name = "FILE.xml", num_args = 0..=1)]
    junit: Option<Option<PathBuf>>,
    /// Write the scores and errors to this file, as Gradescope's results.json
    #[arg(long, value_name = "FILE.json")]
    gradescope: Option<PathBuf>,
    /// What all the files together are worth on Gradescope; each has an equal share
    #[arg(long, value_name = "N", default_value = "1", value_parser = points, requires = "gradescope")]
    points: f64,
    /// Show one file with its wrong steps marked, as .html or .tex; or if it is right, convert it
    /// to .cert or .deriv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How many files to check at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

fn points(text: &str) -> Result<f64, String> {
    let points = text.parse().ok().filter(|points: &f64| points.is_finite() && *points >= 0.0);
    points.ok_or_else(|| "expected a number that is not negative".into())
}

/// A file to check, or a path that gives none and why.
type Input = (PathBuf, Option<Diagnostic>);

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut paths = arguments.paths.clone();
    let mut junit = arguments.junit.clone();
    // In `--junit submissions/` the path is no place for the report.
    let is_input =
        |path: &mut PathBuf| path.extension().is_none_or(|it| !it.eq_ignore_ascii_case("xml"));
    paths.splice(0..0, junit.as_mut().and_then(|path| path.take_if(is_input)));
    if paths.is_empty() {
        return Err(Diagnostic::new("there is no file to check").into());
    }
    if arguments.json && junit == Some(None) {
        let error = Diagnostic::new("`--json` and `--junit` cannot both print their report");
        return Err(error.help("name a file for one: `--junit report.xml`").into());
    }
    // In `--gradescope *.deriv` the report would replace a submission.
    let is_json = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
    if let Some(path) = arguments.gradescope.as_deref().filter(|path| !is_json(path)) {
        let error = Diagnostic::new(format!("{} is no name for a JSON report", path_name(path)));
        return Err(error.help("write `--gradescope results.json`").into());
    }
    let out = arguments.out.as_deref().map(DerivationFile::new).transpose()?;
    let theory = files::load_rules(&arguments.rules)?;
    let claim =
        arguments.claim.as_ref().map(|text| Claim::read(&theory, &Source::typed("--claim", text)));
    let claim = claim.transpose()?;
    let mut inputs = Vec::new();
    paths.into_iter().for_each(|path| gather(path, &mut Vec::new(), &mut inputs));
    if out.is_some() && inputs.len() > 1 {
        let error =
            Diagnostic::new(format!("`--out` shows one file, and there are {}", inputs.len()));
        return Err(error.help("check each by itself").into());
    }

    let is_plain =
        arguments.json || junit.is_some() || arguments.gradescope.is_some() || out.is_some();
    let colour = !is_plain && output::wants_colour(&io::stderr());
    let program = Program::new(theory.clone());
    let check = |input: &Input| match read(input) {
        Ok(source) => {
            let report = submission::grade(&program, &source, claim.as_ref(), colour);
            let write = |out: &DerivationFile| {
                out.write_checked(&mut Session::new(&program), &source, &report)
            };
            let written = out.as_ref().map_or(Ok(()), write);
            (report, written)
        }
        Err(error) => (Report::unchecked(path_name(&input.0), &error, colour), Ok(())),
    };
    let pool = thread_pool(arguments.jobs)?;
    let mut reports: Vec<Report> = Vec::new();
    let prints_lines = !arguments.json && junit != Some(None);
    // In batches, so that verdicts appear as they are reached and still in order.
    for batch in inputs.chunks(32 * pool.current_num_threads()) {
        for (report, written) in pool.install(|| batch.par_iter().map(check).collect::<Vec<_>>()) {
            if prints_lines {
                report.messages.iter().for_each(|message| output::report_rendered(&message.text));
                output::line(report.line());
            }
            written?;
            reports.push(report);
        }
    }
    if prints_lines {
        output::line(report::total(&reports));
    } else if arguments.json {
        output::json(&report::json(&theory.name, &reports));
    }
    match junit {
        Some(Some(path)) => files::write(&path, report::junit(&theory.name, &reports))?,
        Some(None) => output::text(report::junit(&theory.name, &reports)),
        None => {}
    }
    if let Some(path) = &arguments.gradescope {
        files::write(path, format!("{:#}\n", report::gradescope(&reports, arguments.points)))?;
    }
    Ok(reports.iter().map(|report| report.verdict.into()).max().unwrap_or(Status::Invalid))
}

fn read((path, fault): &Input) -> Result<Arc<Source>, Diagnostic> {
    match fault {
        Some(fault) => Err(fault.clone()),
        None if path == Path::new("-") => Source::from_reader("-".into(), io::stdin(), 0),
        None => Source::read(path),
    }
}

/// Hidden files, editors' backups and the litter of zip archives are nobody's submission.
fn is_passed_over(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_other_format =
        path.extension().is_some_and(|it| OTHER_FORMATS.iter().any(|other| it == *other));
    name.starts_with('.')
        || name.ends_with('~')
        || name == "__MACOSX"
        || is_other_format && !path.is_dir()
}

/// Adds a file, or those under a folder in the order of their names. `above` holds the folders
/// that led here, so that a link to one of them is not followed.
fn gather(path: PathBuf, above: &mut Vec<PathBuf>, inputs: &mut Vec<Input>) {
    let fault = |cause: &dyn std::fmt::Display| {
        Some(Diagnostic::new(format!("cannot check {}: {cause}", path_name(&path))))
    };
    if !path.is_dir() {
        // Reading a pipe that lies in a folder would wait for ever.
        let is_special = !above.is_empty() && path.exists() && !path.is_file();
        let fault = fault(&"it is not a regular file").filter(|_| is_special);
        return inputs.push((path, fault));
    }
    let real = path.canonicalize().unwrap_or_else(|_| path.clone());
    if above.contains(&real) {
        return;
    }
    let entries =
        fs::read_dir(&path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = match entries {
        Ok(entries) => entries,
        Err(error) => return inputs.push((path.clone(), fault(&error))),
    };
    entries.retain(|entry| !is_passed_over(entry));
    entries.sort();
    let count = inputs.len();
    above.push(real);
    entries.into_iter().for_each(|entry| gather(entry, above, inputs));
    above.pop();
    if inputs.len() == count {
        inputs.push((path.clone(), fault(&"this folder has no derivation or certificate")));
    }
}
