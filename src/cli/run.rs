//! `gavel run`.

use super::files::DerivationFile;
use super::{Failure, Outcome, Status, output};
use crate::ml::{self, Certified};
use crate::source::Source;
use serde_json::json;
use std::path::PathBuf;

/// Type, certify and run an ML program
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A program in Standard ML
    file: PathBuf,
    /// The type system that extends ML
    #[arg(long, value_enum, default_value_t = Calculus::Gmu)]
    calculus: Calculus,
    /// Save the typing derivation, in the format that the extension names
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print the elaborated term before running it
    #[arg(long)]
    show_term: bool,
    /// Give up after this many steps
    #[arg(long, value_name = "N", default_value_t = 2_000_000)]
    steps: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Calculus {
    /// Guarded recursive datatypes, with staging and classes
    Gmu,
    /// Datatypes that hide types, with no annotations and no effects
    Exists,
}

impl From<ml::Failure> for Failure {
    fn from(failure: ml::Failure) -> Self {
        match failure {
            ml::Failure::Unreadable(error) => error.into(),
            ml::Failure::Rejected(error) => Failure::new(Status::Rejected, error),
            ml::Failure::Inconclusive(error) => Failure::new(Status::Inconclusive, error),
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let mut report = json!({ "version": 1, "outcome": "finished" });
    let outcome = run_into(arguments, &mut report);
    match &outcome {
        Err(Failure { status: Status::Invalid, .. }) => return outcome,
        Err(Failure { status, messages }) => {
            let word = if *status == Status::Rejected { "rejected" } else { "inconclusive" };
            report["outcome"] = word.into();
            report["explanation"] = messages.iter().map(|error| error.message.clone()).collect();
        }
        Ok(_) => {}
    }
    if arguments.json {
        output::json(&report);
    }
    outcome
}

/// Prints what the program does, or with `--json` adds that to the report.
fn run_into(arguments: &Arguments, report: &mut serde_json::Value) -> Outcome {
    let out = arguments.out.as_deref().map(DerivationFile::new).transpose()?;
    let source = Source::read(&arguments.file)?;
    let inspect = |Certified { warnings, engine, term, typing }: Certified| {
        warnings.iter().for_each(output::report);
        match (arguments.show_term, arguments.json) {
            (true, true) => report["term"] = engine.term_text(term)?.into(),
            (true, false) => output::line(engine.term_text(term)?),
            (false, _) => {}
        }
        out.map_or(Ok(()), |out| out.write(engine, &[typing])).map_err(Failure::from)
    };
    let calculus = match arguments.calculus {
        Calculus::Gmu => ml::Calculus::Gmu,
        Calculus::Exists => ml::Calculus::Exists,
    };
    let run = ml::run(&source, calculus, arguments.steps, inspect)?;
    if arguments.json {
        let binding = |ml::Binding { name, value, type_ }: &ml::Binding| json!({ "name": name, "value": value, "type": type_ });
        report["steps"] = run.steps.into();
        report["output"] = run.output.into();
        report["bindings"] = run.bindings.iter().map(binding).collect();
    } else {
        if !run.output.is_empty() {
            output::verbatim(
                run.output.strip_suffix('\n').unwrap_or(&run.output).to_owned() + "\n",
            );
        }
        for ml::Binding { name, value, type_ } in &run.bindings {
            output::line(format_args!("val {name} = {value} : {type_}"));
        }
    }
    run.failure.map_or(Ok(Status::Success), |failure| Err(failure.into()))
}
