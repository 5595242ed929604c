//! The one error type.

use crate::source::Diagnostic;
use crate::verdict::Evidence;
use std::fmt;

/// Why there is no result. The kinds are those of the command's exit statuses 1, 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A goal has no derivation, by a search that ran to its end, or a written derivation is wrong.
    Rejected,
    /// A file or a text cannot be read, parsed or loaded.
    Invalid,
    /// A limit was reached, so nothing is known.
    Inconclusive,
}

/// An error. It displays as the command would print it, with the place and the cause.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    text: String,
    evidence: Option<Evidence>,
}

impl Error {
    /// Which kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What it rests on, if it says that a goal has no derivation.
    pub fn evidence(&self) -> Option<Evidence> {
        self.evidence
    }

    pub(super) fn new(kind: ErrorKind, text: String) -> Self {
        Error { kind, text, evidence: None }
    }

    pub(super) fn resting_on(self, evidence: Evidence) -> Self {
        Error { evidence: Some(evidence), ..self }
    }

    /// Messages as an error of this kind, unless one of them is about a limit.
    pub(super) fn of(kind: ErrorKind, messages: &[Diagnostic]) -> Self {
        let texts: Vec<String> = messages.iter().map(|message| message.render(false)).collect();
        let is_limit = messages.iter().any(|message| message.is_limit);
        Error::new(if is_limit { ErrorKind::Inconclusive } else { kind }, texts.join("\n"))
    }

    pub(super) fn invalid(message: Diagnostic) -> Self {
        Error::of(ErrorKind::Invalid, &[message])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// Like `Display`, so that `?` in `main` and `unwrap` show the message as it was laid out.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}\n{}", self.kind, self.text)
    }
}

impl std::error::Error for Error {}
