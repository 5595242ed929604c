//! The comments of a rule file, and which declarations they are about.

use crate::source::{Place, Source};

fn comment(line: &str) -> Option<&str> {
    line.trim().strip_prefix("//").map(|text| text.trim_start_matches('/').trim())
}

/// Joins the lines that no blank line or empty comment separates.
fn paragraphs<'s>(lines: impl Iterator<Item = &'s str>) -> Vec<String> {
    let lines: Vec<&str> = lines.map(|line| comment(line).unwrap_or_default()).collect();
    lines.split(|line| line.is_empty()).filter(|it| !it.is_empty()).map(|it| it.join(" ")).collect()
}

/// The length of the comment that a file starts with.
fn opening_length(text: &str) -> usize {
    let blank = text.len() - text.trim_start().len();
    let lines = text[blank..].split_inclusive('\n').take_while(|line| comment(line).is_some());
    blank + lines.map(str::len).sum::<usize>()
}

/// What a file says about itself.
pub(super) fn opening(source: &Source) -> Vec<String> {
    paragraphs(source.text[..opening_length(&source.text)].lines())
}

/// The comments of a declaration.
#[derive(Default)]
pub(super) struct Comments {
    /// Those that a blank line sets off above it, which are about what follows it too.
    pub headings: Vec<String>,
    pub notes: Vec<String>,
}

impl Comments {
    pub fn all(&self) -> Vec<String> {
        [&self.headings[..], &self.notes].concat()
    }
}

/// The comments above the lines of these places, back to the code before, and after them.
pub(super) fn around<'p>(places: impl IntoIterator<Item = &'p Place>) -> Comments {
    let mut found = Comments::default();
    for place in places {
        let text = &place.source.text;
        let line_start = text[..place.span.start].rfind('\n').map_or(0, |at| at + 1);
        let before = text[opening_length(text).min(line_start)..line_start].lines().rev();
        let above: Vec<&str> =
            before.take_while(|line| line.trim().is_empty() || comment(line).is_some()).collect();
        let (near, far) =
            above.split_at(above.iter().take_while(|it| comment(it).is_some()).count());
        let rest = text[place.span.end..].lines().next().unwrap_or_default();
        let is_unquoted = |&at: &usize| rest[..at].matches('"').count().is_multiple_of(2);
        let after = rest.match_indices("//").map(|(at, _)| at).find(is_unquoted);
        let notes = near.iter().rev().copied().chain([""]).chain(after.map(|at| &rest[at..]));
        add_new(&mut found.headings, paragraphs(far.iter().rev().copied()));
        add_new(&mut found.notes, paragraphs(notes));
    }
    // The sections have these headings already.
    found
        .headings
        .retain(|it| !["Grammar", "Syntax", "Rules", "Properties"].contains(&it.as_str()));
    found
}

/// Several places on one line find the same comments.
fn add_new(old: &mut Vec<String>, mut new: Vec<String>) {
    new.retain(|paragraph| !old.contains(paragraph));
    old.append(&mut new);
}
