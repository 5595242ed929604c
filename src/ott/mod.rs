//! Turns Ott files into a rule file.
//!
//! Ott is described by Sewell and others in "Ott: Effective Tool Support for the Working
//! Semanticist". The files are read into a [`spec`], and their [`grammar`] parses the lines of
//! their rules to [`tree`]s. These are [`lower`]ed to a [`calculus`], whose [`modes`] are inferred.
//! [`spell`] finds a text for each line that gavel's own parser reads back as the same term.

mod calculus;
mod grammar;
mod layout;
mod lower;
mod modes;
mod parse;
mod prover;
mod read;
mod spec;
mod spell;
mod symbol;
mod tree;
mod write;

use crate::source::{Diagnostic, Place, Source};
use calculus::Role;
use std::sync::Arc;

/// How the rule file stands to something in the Ott files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// It is declared, and the user must define it.
    Missing,
    /// It does not mean or look quite what it does in Ott.
    Changed,
    /// Ott gives its meaning only as prover text, or not at all, and it looks like a usual one.
    Recognised,
    /// It is not in the rule file, and no rule needs it.
    LeftOut,
}

impl std::fmt::Display for Standing {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Standing::Missing => "missing",
            Standing::Changed => "changed",
            Standing::Recognised => "recognised",
            Standing::LeftOut => "left out",
        })
    }
}

/// Something that the user should know about an import.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub standing: Standing,
    pub place: Place,
    pub message: String,
}

/// A rule file that loads.
pub(crate) struct Import {
    pub text: String,
    pub judgments: usize,
    pub rules: usize,
    pub notes: Vec<Note>,
}

/// Merges the files in order. With `skips_bad_rules`, a rule that does not parse is only a note.
pub(crate) fn import(
    sources: &[Arc<Source>],
    skips_bad_rules: bool,
) -> Result<Import, Vec<Diagnostic>> {
    let mut spec = spec::Spec::default();
    let errors: Vec<_> = sources.iter().filter_map(|it| read::read(it, &mut spec).err()).collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let Some(start) = spec.declarations.first().map(|first| first.place.clone()) else {
        return Err(vec![Diagnostic::new("these Ott files declare no grammar")]);
    };
    let grammar = grammar::Grammar::new(spec, &start).map_err(|error| vec![error])?;
    // Loading refuses a `not` that it cannot back with a certificate.
    let with = |denies_judgments| {
        translate(&grammar, sources, lower::Options { skips_bad_rules, denies_judgments })
    };
    with(true).or_else(|_| with(false))
}

fn translate(
    grammar: &grammar::Grammar,
    sources: &[Arc<Source>],
    options: lower::Options,
) -> Result<Import, Vec<Diagnostic>> {
    let (mut calculus, mut notes) = lower::lower(grammar, options)?;
    modes::infer(&mut calculus);
    let file_of = |note: &Note| sources.iter().position(|it| Arc::ptr_eq(it, &note.place.source));
    notes.sort_by_key(|note| (note.standing, file_of(note), note.place.span.start));
    let names: Vec<&str> = sources.iter().map(|source| source.name.as_str()).collect();
    let text = spell::rule_file(&mut calculus, &write::Frame { sources: &names, notes: &notes })?;
    let judgments = calculus.forms.iter().filter(|it| it.role == Role::Judgment && !it.is_missing);
    let rules = judgments.clone().map(|judgment| judgment.rules.len()).sum();
    Ok(Import { text, judgments: judgments.count(), rules, notes })
}
