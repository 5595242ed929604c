//! Users' text, and messages that point into it.

mod decode;
mod diagnostic;
mod escape;
mod figures;
mod normalise;
mod read;
mod write;

pub(crate) use diagnostic::{Diagnostic, closest};
pub(crate) use escape::{Escaped, path_name};
pub(crate) use figures::{counted, grouped, percent};
pub(crate) use write::write_file;

use std::sync::Arc;

/// A range of bytes in a text.
pub(crate) type Span = std::ops::Range<usize>;

/// A named text.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// The code page that was guessed for a file that is not in Unicode.
    pub code_page: Option<&'static str>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Arc::new(Self { name: name.into(), text: text.into(), code_page: None })
    }

    /// The line and column of a byte, both from 1. Columns count characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..floor_boundary(&self.text, offset)];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

/// A span, with the text that it is in.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Place {
    pub fn new(source: &Arc<Source>, span: Span) -> Self {
        Self { source: Arc::clone(source), span }
    }

    pub fn whole(source: &Arc<Source>) -> Self {
        Self::new(source, 0..source.text.len())
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.span.clone()]
    }

    /// A part of this place, given relative to its start.
    pub fn part(&self, span: Span) -> Self {
        Self::new(&self.source, self.span.start + span.start..self.span.start + span.end)
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (line, column) = self.source.position(self.span.start);
        write!(out, "{}:{line}:{column}", self.source.name)
    }
}

/// The last character boundary at or before `offset`.
pub(crate) fn floor_boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
