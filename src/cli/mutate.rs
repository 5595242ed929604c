//! `gavel mutate`.

use super::{Failure, Outcome, Status, files, output, render, test, thread_pool};
use crate::campaign::mutate::{Mutant, Test, Verdict, mutants};
use crate::campaign::{self, Counterexample};
use crate::source::{Diagnostic, grouped};
use crate::theory::Theory;
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const JSON_VERSION: u32 = 1;
const VERDICTS: [&str; 4] = ["caught", "survived", "inconclusive", "unloadable"];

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
    let mutants = chosen_mutants(&theory, &arguments.rule)?;
    let Arguments { cases, time, seed, .. } = *arguments;
    let test = Test { properties: &arguments.property, cases: cases.get(), time, seed };
    let start = Instant::now();
    let original = test.original(&theory, test::jobs(arguments.jobs))?;
    if original.outcome != campaign::Outcome::Holds {
        let status = test::print(&original, &arguments.rules, arguments.json, false);
        let message = format!("{} does not pass as it is, so no mutant was tried", theory.name);
        return Err(Failure::new(status, Diagnostic::new(message)));
    }
    let verdicts =
        thread_pool(arguments.jobs)?.install(|| test_all(&test, &theory, &mutants, arguments));
    let counts = VERDICTS.map(|name| (name, verdicts.iter().filter(|it| word(it) == name).count()));
    let seconds = start.elapsed().as_secs_f64();
    let mut report = json!({ "version": JSON_VERSION, "calculus": theory.name, "seed": seed });
    counts.iter().for_each(|&(name, count)| report[name] = count.into());
    report["seconds"] = seconds.into();
    report["mutants"] = mutants.iter().zip(&verdicts).map(|(m, v)| to_json(m, v)).collect();
    if arguments.json {
        output::json(&report);
    } else {
        let counts = counts.map(|(name, count)| format!("{count} {name}")).join(", ");
        let plural = if mutants.len() == 1 { "" } else { "s" };
        output::line(format!("\n{} mutant{plural} in {seconds:.1} s: {counts}", mutants.len()));
    }
    if let Some(folder) = &arguments.out {
        files::write(&folder.join("report.json"), format!("{report:#}\n"))?;
        let page = render::mutation(&theory, &original, &mutants, &verdicts);
        files::write(&folder.join("report.html"), page)?;
    }
    Ok(Status::Success)
}

fn chosen_mutants(theory: &Theory, names: &[String]) -> Result<Vec<Mutant>, Diagnostic> {
    let mut mutants = mutants(theory);
    // A function is reported with its arguments, as in `erase(e)`, and its name will do.
    let is_named = |mutant: &Mutant, name: &str| {
        mutant.subject == name || mutant.subject.split('(').next() == Some(name)
    };
    if let Some(name) = names.iter().find(|name| !mutants.iter().any(|it| is_named(it, name))) {
        let error = Diagnostic::new(format!("{} has no rule `{name}` to change", theory.name));
        return Err(error.suggest(name, mutants.iter().map(|it| it.subject.as_str())));
    }
    mutants.retain(|it| names.is_empty() || names.iter().any(|name| is_named(it, name)));
    Ok(mutants)
}

/// Tests mutants in parallel. Each verdict is printed as soon as those before it are.
fn test_all(
    test: &Test,
    theory: &Theory,
    mutants: &[Mutant],
    arguments: &Arguments,
) -> Vec<Verdict> {
    let (prints, is_saved) = (!arguments.json, arguments.out.is_some());
    let verdicts = Mutex::new((Vec::new(), BTreeMap::new()));
    let wanted = mutants.iter().enumerate().take_while(|_| is_saved || !output::is_closed());
    wanted.par_bridge().for_each(|(index, mutant)| {
        let verdict = test.mutant(theory, mutant);
        let (in_order, early) = &mut *verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        early.insert(index, verdict);
        while let Some(verdict) = early.remove(&in_order.len()) {
            if prints {
                output::line(to_text(&mutants[in_order.len()], &verdict));
            }
            in_order.push(verdict);
        }
    });
    verdicts.into_inner().unwrap_or_else(PoisonError::into_inner).0
}

fn word(verdict: &Verdict) -> &'static str {
    let [caught, survived, inconclusive, unloadable] = VERDICTS;
    match verdict {
        Verdict::Caught(_) => caught,
        Verdict::Survived { .. } => survived,
        Verdict::Inconclusive { .. } => inconclusive,
        Verdict::Unloadable { .. } => unloadable,
    }
}

fn to_text(mutant: &Mutant, verdict: &Verdict) -> String {
    let detail = match verdict {
        Verdict::Caught(counterexample) => refutation(counterexample),
        Verdict::Survived { cases: 0 } => "no property depends on it".to_owned(),
        Verdict::Survived { cases: 1 } => "1 case".to_owned(),
        Verdict::Survived { cases } => format!("{} cases", grouped(*cases)),
        Verdict::Inconclusive { reason } | Verdict::Unloadable { reason } => reason.clone(),
    };
    format!("{:14}{} {}\n{:16}{detail}", word(verdict), mutant.subject, mutant.change, "")
}

fn refutation(Counterexample { property, term, inputs, .. }: &Counterexample) -> String {
    let bindings = inputs.iter().map(|input| format!("{} = {}", input.name, input.term));
    let shown =
        if inputs.len() > 1 { bindings.collect::<Vec<_>>().join(";  ") } else { term.clone() };
    format!("{property} fails for {shown}")
}

fn to_json(mutant: &Mutant, verdict: &Verdict) -> Value {
    let mut object = json!({
        "rule": mutant.subject,
        "kind": mutant.kind.name(),
        "change": mutant.change,
        "place": mutant.place.to_string(),
        "verdict": word(verdict),
    });
    match verdict {
        Verdict::Caught(counterexample) => object["counterexample"] = json!(counterexample),
        Verdict::Survived { cases } => object["cases"] = json!(cases),
        Verdict::Inconclusive { reason } | Verdict::Unloadable { reason } => {
            object["reason"] = json!(reason);
        }
    }
    object
}
