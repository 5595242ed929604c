//! `gavel gen`.

use super::{Failure, Outcome, Status, files, output};
use crate::campaign::Campaign;
use crate::source::Diagnostic;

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
    /// Print every premise, and not only those that show what was generated
    #[arg(long, conflicts_with = "json")]
    all: bool,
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
    let (mut judgments, mut cases) = (Vec::new(), Vec::new());
    let missing = campaign.print(arguments.seed, arguments.cases, |premises| {
        let needed = premises.iter().filter(|(_, is_needed)| *is_needed || arguments.all);
        let needed: Vec<&str> = needed.map(|(text, _)| text.as_str()).collect();
        if arguments.json {
            judgments.extend(needed.last().map(|&it| it.to_owned()));
            cases.push(premises.into_iter().map(|(text, _)| text).collect::<Vec<_>>());
        } else {
            output::line(needed.join("    "));
        }
        !output::is_closed()
    });
    if arguments.json {
        output::json(
            &serde_json::json!({ "version": 1, "judgments": judgments, "premises": cases }),
        );
    }
    if missing > 0 {
        let message = format!("{missing} of {} cases could not be generated", arguments.cases);
        return Err(Failure::new(Status::Inconclusive, Diagnostic::new(message)));
    }
    Ok(Status::Success)
}
