//! How a command ends.

use super::output;
use crate::source::Diagnostic;
use crate::submission::Verdict;
use std::process::ExitCode;

/// An exit status. That of several results is their `max`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// Holds, derived or accepted.
    Success = 0,
    /// Refuted, not derivable or rejected.
    Rejected = 1,
    /// Bad usage, or a file that cannot be read, parsed or loaded.
    Invalid = 2,
    /// Inconclusive, or past a limit.
    Inconclusive = 3,
}

impl Status {
    /// The status for input that could not be used.
    pub fn of_error(error: &Diagnostic) -> Self {
        if error.is_limit { Status::Inconclusive } else { Status::Invalid }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Accepted => Status::Success,
            Verdict::Rejected => Status::Rejected,
            Verdict::Unreadable => Status::Invalid,
            Verdict::Inconclusive => Status::Inconclusive,
        }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status as u8)
    }
}

pub(super) type Outcome = Result<Status, Failure>;

/// Messages for standard error, and the status to end with. `?` makes one from diagnostics.
#[derive(Debug)]
pub(super) struct Failure {
    pub status: Status,
    pub messages: Vec<Diagnostic>,
}

impl Failure {
    pub fn new(status: Status, message: Diagnostic) -> Self {
        Self { status, messages: vec![message] }
    }

    pub fn report(self) -> Status {
        self.messages.iter().for_each(output::report);
        self.status
    }
}

impl From<Diagnostic> for Failure {
    fn from(message: Diagnostic) -> Self {
        vec![message].into()
    }
}

impl From<Vec<Diagnostic>> for Failure {
    fn from(messages: Vec<Diagnostic>) -> Self {
        let status = messages.iter().map(Status::of_error).max().unwrap_or(Status::Invalid);
        Self { status, messages }
    }
}
