//! A campaign that only generates, for premises that no rule file has.

use super::Campaign;
use crate::source::{Diagnostic, Source};
use crate::theory::{Condition, Theory};

const PROPERTY: &str = "what-is-generated";

impl Campaign {
    /// Loads the calculus again, with the premises, one a line, as one more property.
    pub fn for_premises(theory: &Theory, premises: &str) -> Result<Campaign, Vec<Diagnostic>> {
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

    /// The variables in the term that the first group's main premise is about.
    pub fn subject_variables(&self) -> impl Iterator<Item = usize> {
        self.groups[0].subject.iter().flat_map(|subject| subject.variables())
    }

    /// The conditions that the first group generates.
    pub fn generated_conditions(&self) -> impl Iterator<Item = &Condition> {
        self.groups[0].premises.iter().flat_map(|premise| &premise.conditions)
    }
}
