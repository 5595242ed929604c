//! `gavel prove`.

use super::{Outcome, Status, files, output, rocq, test};
use crate::campaign::{self, Campaign, Options};
use crate::present::summary;
use crate::prover::coqc::{self, Checked, Unchecked};
use crate::prover::{self, Development, Request, Standing, Verdict};
use crate::render::html::{self, Tone};
use crate::render::latex;
use crate::rocq::Model;
use crate::source::Diagnostic;
use indicatif::ProgressBar;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The first test is only to spare the search a property that is plainly false.
const TEST_CASES: u64 = 3000;
const TEST_TIME: Duration = Duration::from_secs(1);
/// No clock can count to every duration.
const LONGEST: Duration = Duration::from_secs(1 << 30);

/// Prove a calculus's properties, and have Rocq (Coq) check the proofs
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// Prove only this property; it may be given more than once
    #[arg(long, value_name = "NAME")]
    property: Vec<String>,
    /// Test this property, and use it as a lemma with no proof; it may be given more than once
    #[arg(long, value_name = "NAME")]
    assume: Vec<String>,
    /// Keep the Rocq project and the proofs in words here; what has not changed is not checked again
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Give up after this many seconds
    #[arg(long, value_name = "SECS", value_parser = test::seconds, default_value = "600")]
    time: Duration,
    /// Do not look for a counterexample first
    #[arg(long)]
    no_test: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let deadline = Instant::now() + arguments.time.min(LONGEST);
    let theory = files::load_rules(&arguments.rules)?;
    // A campaign refuses a name that is no property's, even where all are to be tested.
    let mut campaign =
        Campaign::new(theory.clone(), &[&arguments.property[..], &arguments.assume].concat())?;
    if arguments.property.is_empty() && !arguments.assume.is_empty() {
        campaign = Campaign::new(theory.clone(), &[])?;
    }
    // It draws only on a terminal.
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(Duration::from_millis(100));
    if !arguments.no_test {
        spinner.set_message("testing");
        let time = Some(TEST_TIME.min(arguments.time));
        let report = campaign
            .run(&Options { cases: Some(TEST_CASES), time, jobs: 1, ..Options::default() })
            .report;
        if report.outcome == campaign::Outcome::Refuted {
            spinner.finish_and_clear();
            match arguments.json {
                true => output::json(
                    &json!({ "version": 1, "outcome": "refuted", "counterexample": report.counterexample }),
                ),
                false => output::text(summary::text(&report, &arguments.rules, false)),
            }
            return Ok(Status::Rejected);
        }
    }

    let model = Model::new(&theory);
    let chosen = |is_chosen: &dyn Fn(usize) -> bool| {
        (0..theory.properties.len()).filter(|&index| is_chosen(index)).collect::<Vec<_>>()
    };
    let is_among = |names: &[String], index: usize| names.contains(&theory.properties[index].name);
    let wanted =
        chosen(&|index| arguments.property.is_empty() || is_among(&arguments.property, index));
    let assumed = chosen(&|index| is_among(&arguments.assume, index));
    let hand_file =
        |index| Some(arguments.out.as_ref()?.join(prover::hand_module(&model, index) + ".v"));
    let by_hand = chosen(&|index| hand_file(index).is_some_and(|path| path.is_file()));
    let on_progress = &|lemma: &str| spinner.set_message(format!("proving {lemma}"));
    let development = prover::develop(
        &model,
        &Request {
            wanted: &wanted,
            assumed: &assumed,
            by_hand: &by_hand,
            deadline: Some(deadline),
            on_progress,
        },
    );
    let checked = check(&model, &development, arguments.out.as_deref(), deadline, &spinner);
    spinner.finish_and_clear();
    let checked = checked?;

    let verdicts: Vec<Verdict> =
        wanted.iter().map(|&index| development.verdict(&model, index, checked.as_ref())).collect();
    let is_proved = verdicts.iter().all(|verdict| verdict.outcome == Standing::Proved);
    if development.is_out_of_time {
        output::report(
            &Diagnostic::new("the search ran out of time")
                .help("give it more with `--time`")
                .warning(),
        );
    }
    let checker = checked.map(|checked| checked.version);
    if arguments.json {
        let outcome = if is_proved { "proved" } else { "not proved" };
        output::json(
            &json!({ "version": 1, "outcome": outcome, "checker": checker, "properties": verdicts }),
        );
    } else {
        for (verdict, &index) in verdicts.iter().zip(&wanted) {
            verdict.gaps.iter().for_each(output::text);
            if let Some(path) = hand_file(index).filter(|_| verdict.outcome == Standing::NoProof) {
                let (path, name) = (path.display(), &model.properties[index].name);
                output::line(format_args!(
                    "To prove it by hand, write `Theorem proof : {name}` in {path}.\n"
                ));
            }
        }
        verdicts.iter().for_each(|verdict| output::line(verdict.headline()));
        checker.iter().for_each(|checker| output::line(format_args!("Checked by {checker}")));
    }
    if let Some(folder) = &arguments.out {
        write_in_words(&model, &development, &verdicts, folder)?;
    }
    Ok(if is_proved { Status::Success } else { Status::Inconclusive })
}

/// Writes the project and has it checked. None, after a message, if Rocq has not accepted it.
fn check(
    model: &Model,
    development: &Development,
    out: Option<&Path>,
    deadline: Instant,
    spinner: &ProgressBar,
) -> Result<Option<Checked>, Diagnostic> {
    let temporary;
    let folder = match out {
        Some(folder) => folder,
        None => {
            temporary = tempfile::tempdir().map_err(|error| {
                Diagnostic::new(format!("cannot make a temporary folder: {error}"))
            })?;
            temporary.path()
        }
    };
    let project = development.project(model);
    rocq::write(folder, &project)?;
    if development.settled().next().is_none() {
        return Ok(None);
    }
    let message = match coqc::check(folder, &project, deadline, &|file| {
        spinner.set_message(format!("checking {file}"))
    }) {
        Ok(checked) => return Ok(Some(checked)),
        Err(Unchecked::NotInstalled) => {
            Diagnostic::new("a proof was found, but `coqc` is not installed")
                .help("install Rocq or Coq, as with `apt install coq`")
        }
        Err(Unchecked::OutOfTime) => {
            Diagnostic::new("`coqc` ran out of time").help("give it more with `--time`")
        }
        Err(Unchecked::Refused(file, printed)) => {
            Diagnostic::new(format!("`coqc` refuses {file}")).note(printed.trim().to_owned())
        }
        Err(Unchecked::Failed(error)) => Diagnostic::new(format!("cannot run `coqc`: {error}")),
    };
    spinner.suspend(|| output::report(&message));
    Ok(None)
}

fn write_in_words(
    model: &Model,
    development: &Development,
    verdicts: &[Verdict],
    folder: &Path,
) -> Result<(), Diagnostic> {
    let proofs = development.in_words(model);
    let summary = verdicts.iter().map(Verdict::headline).collect::<Vec<_>>().join("; ") + ".";
    let verdict = match verdicts.iter().all(|verdict| verdict.outcome == Standing::Proved) {
        true => html::Verdict::new(Tone::Good, "Checked by Rocq", &summary),
        false => html::Verdict::new(Tone::Open, "Not proved", &summary),
    };
    let pages = [
        ("proofs.html", html::proofs(&proofs, &verdict)),
        ("proofs.tex", latex::proofs(&proofs, &summary)),
    ];
    rocq::replace_own(folder, pages.map(|(name, text)| (name.to_owned(), text)).into())
}
