//! A campaign that only generates, for premises that no rule file has.

use super::Campaign;
use crate::source::{Diagnostic, Source};
use crate::theory::Theory;

const PROPERTY: &str = "what-is-generated";

/// Loads the calculus again, with the premises, one a line, as one more property.
pub(super) fn campaign(theory: &Theory, premises: &str) -> Result<Campaign, Vec<Diagnostic>> {
    let lines: Vec<&str> =
        premises.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let nothing =
        || vec![Diagnostic::new("these premises have no judgment with an input to make up")];
    let last = lines.last().ok_or_else(nothing)?;
    let text = format!("{}\n======== {PROPERTY}\n{last}\n", lines.join("\n"));
    let mut sources: Vec<_> = theory.sources.iter().map(|(_, source)| source.clone()).collect();
    sources.push(Source::typed("premises", text));
    let theory = Theory::from_sources(&theory.name, &sources).map_err(|mut errors| {
        // The last premise is also the conclusion, so each fault in it is reported twice.
        errors.dedup_by(|later, earlier| later.message == earlier.message);
        errors
    })?;
    let campaign = Campaign::new(theory, &[PROPERTY.to_owned()]).map_err(|it| vec![it])?;
    campaign.generated().1.ok_or_else(nothing)?;
    Ok(campaign)
}
