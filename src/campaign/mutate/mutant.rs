//! Mutants: a calculus with one small edit to its text.

use crate::source::{Diagnostic, Place, Source, Span};
use crate::term::OpId;
use crate::theory::Theory;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Premise,
    SideCondition,
    Rule,
    Context,
    Production,
    Swap,
    Substitution,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Premise => "drop-premise",
            Kind::SideCondition => "drop-side-condition",
            Kind::Rule => "drop-rule",
            Kind::Context => "drop-context",
            Kind::Production => "drop-production",
            Kind::Swap => "swap",
            Kind::Substitution => "drop-substitution",
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Edit {
    /// Replacements in the file of the mutant's place. They do not overlap.
    Text(Vec<(Span, String)>),
    /// By an extension, so that searches and labels may go on citing the rule.
    Remove(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Mutant {
    pub kind: Kind,
    /// The name of the rule, function or sort that is changed.
    pub subject: String,
    /// The change, in words.
    pub change: String,
    pub place: Place,
    /// The judgment whose rules it changes.
    pub(super) judgment: OpId,
    /// The rule that it changes and keeps.
    pub(super) rule: Option<String>,
    pub(super) edit: Edit,
}

impl Mutant {
    /// Loads the edited text from the start, so that whatever was derived from the rule follows it.
    pub fn load(&self, original: &Theory) -> Result<Arc<Theory>, Vec<Diagnostic>> {
        let mut sources: Vec<_> = original.sources.iter().map(|(_, it)| self.edited(it)).collect();
        if let Edit::Remove(name) = &self.edit {
            sources.push(Source::new("mutant", format!("remove {name}")));
        }
        Theory::from_sources(&original.name, &sources)
    }

    fn edited(&self, source: &Arc<Source>) -> Arc<Source> {
        match &self.edit {
            Edit::Text(replacements) if Arc::ptr_eq(source, &self.place.source) => {
                Source::new(source.name.as_str(), replace(&source.text, replacements))
            }
            _ => Arc::clone(source),
        }
    }
}

pub(super) fn replace(text: &str, replacements: &[(Span, String)]) -> String {
    let mut replacements: Vec<_> = replacements.iter().collect();
    replacements.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    let mut text = text.to_owned();
    for (span, new) in replacements {
        text.replace_range(span.clone(), new);
    }
    text
}
