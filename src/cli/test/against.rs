//! `gavel test --against`.

use super::{Arguments, Outcome, Status, output, seconds};
use crate::against::{self, Format, Options, Question, Wanted};
use crate::campaign::Campaign;
use crate::present::summary::shell_word;
use crate::source::Diagnostic;
use crate::theory::Theory;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(next_help_heading = "Testing an implementation")]
pub(super) struct Flags {
    /// Test this type checker or interpreter against the rules: it reads a term a line, and prints
    /// its type, its value or `refused`
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["shard", "watch", "coverage", "profile"])]
    pub against: Option<String>,
    /// Generate terms for this judgment; may be repeated [default: the first property's premises]
    #[arg(
        long,
        value_name = "JUDGMENT",
        allow_hyphen_values = true,
        requires = "against",
        conflicts_with = "property"
    )]
    premise: Vec<String>,
    /// Expect the value that a term reduces to, and not what the judgment computes
    #[arg(long, requires = "against")]
    values: bool,
    /// Exchange terms as JSON trees, and not as text
    #[arg(long, requires = "against")]
    trees: bool,
    /// Send only terms that satisfy the premises
    #[arg(long, requires = "against")]
    no_near_misses: bool,
    /// Wait this many seconds for each answer [default: 10]
    #[arg(long, value_name = "SECS", value_parser = seconds, requires = "against")]
    timeout: Option<Duration>,
}

pub(super) fn run(
    arguments: &Arguments,
    command: &str,
    theory: Arc<Theory>,
    stop: &AtomicBool,
) -> Outcome {
    let flags = &arguments.implementation;
    let mut campaign = campaign(arguments, theory)?;
    campaign.size = arguments.size.unwrap_or(campaign.size);
    let question =
        Question::new(campaign, if flags.values { Wanted::Value } else { Wanted::Outputs })?;
    let (cases, time) = arguments.budget();
    let options = Options {
        command,
        format: if flags.trees { Format::Trees } else { Format::Text },
        sends_near_misses: !flags.no_near_misses,
        timeout: flags.timeout.unwrap_or(DEFAULT_TIMEOUT),
        required: arguments.requirement.require,
        seed: arguments.seed,
        cases,
        time,
        given: &arguments.given(),
        stop,
    };
    if !arguments.json {
        output::line(format_args!("{}\n", question.describe()));
    }
    let ending = against::test(&question, &options)?;
    let report = &ending.report;
    report.error().iter().for_each(output::report);
    match arguments.json {
        true => output::json(&serde_json::json!(report)),
        false => output::text(report.text(&invocation(arguments, command))),
    }
    arguments.out.iter().try_for_each(|folder| ending.save(folder))?;
    Ok(match report.outcome {
        against::Outcome::Holds => Status::Success,
        against::Outcome::Refuted => Status::Rejected,
        against::Outcome::Unusable => Status::Invalid,
        against::Outcome::Inconclusive => Status::Inconclusive,
    })
}

fn campaign(arguments: &Arguments, theory: Arc<Theory>) -> Result<Campaign, Vec<Diagnostic>> {
    let premises = &arguments.implementation.premise;
    if !premises.is_empty() {
        return Campaign::for_premises(&theory, &premises.join("\n"));
    }
    let first = theory.properties.first().map(|property| property.name.clone());
    let name = match &arguments.property[..] {
        [] => first.ok_or_else(|| {
            Diagnostic::new(format!("{} has no property whose premises give terms", theory.name))
                .help("say what to generate, as in `--premise '· ⊢ e : τ'`")
        }),
        [name] => Ok(name.clone()),
        _ => Err(Diagnostic::new("`--against` takes its terms from one property")),
    };
    name.and_then(|name| Campaign::new(theory, &[name])).map_err(|error| vec![error])
}

/// The command line that puts the same question to the same command.
fn invocation(arguments: &Arguments, command: &str) -> String {
    let Arguments { rules, property, implementation: flags, .. } = arguments;
    let rules = if rules.starts_with('-') { format!("./{rules}") } else { rules.clone() };
    let mut words = vec!["gavel", "test", &rules, "--against", command];
    words.extend(property.iter().flat_map(|name| ["--property", name]));
    words.extend(flags.premise.iter().flat_map(|premise| ["--premise", premise]));
    words.extend(flags.values.then_some("--values"));
    words.extend(flags.trees.then_some("--trees"));
    words.into_iter().map(shell_word).collect::<Vec<_>>().join(" ")
}
