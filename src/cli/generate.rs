//! `gavel gen`.

use super::{Failure, Outcome, Status, files, output};
use crate::campaign::Campaign;
use crate::engine::show_judgment;
use crate::source::Diagnostic;
use crate::theory::JudgmentKind;

/// Print generated judgments, one a line
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// Generate the premises of this property [default: the first]
    #[arg(long, value_name = "NAME")]
    property: Option<String>,
    /// How many judgments
    #[arg(long, value_name = "N", default_value_t = 10)]
    cases: u64,
    /// The same seed gives the same judgments
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// About how many rules with premises a derivation may use
    #[arg(long, value_name = "N", value_parser = super::test::size_parser())]
    size: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let theory = files::load_rules(&arguments.rules)?;
    let first = theory.properties.first().map(|property| property.name.clone());
    let mut campaign = Campaign::new(theory, arguments.property.clone().or(first).as_slice())?;
    campaign.size = arguments.size.unwrap_or(campaign.size);
    campaign.starts_small = false;
    let (theory, mut judgments) = (campaign.theory(), Vec::new());
    let missing = campaign.generate(arguments.seed, arguments.cases, |engine, derived| {
        let text = match engine.store.op(derived.judgment).map(|op| theory.judgment(op).kind) {
            Some(JudgmentKind::Declared) => theory.notation.print(&engine.store, derived.judgment),
            _ => show_judgment(theory, &engine.store, derived.judgment),
        };
        if arguments.json {
            judgments.push(text)
        } else {
            output::line(text)
        }
        !output::is_closed()
    });
    if arguments.json {
        output::json(&serde_json::json!({ "version": 1, "judgments": judgments }));
    }
    if missing > 0 {
        let message = format!("{missing} of {} cases could not be generated", arguments.cases);
        return Err(Failure::new(Status::Inconclusive, Diagnostic::new(message)));
    }
    Ok(Status::Success)
}
