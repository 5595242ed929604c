//! Standard output and standard error. Unlike `println!`, nothing here panics, and a
//! control character in a user's text is shown as an escape.

use super::Failure;
use crate::source::{Diagnostic, Escaped};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

/// Why standard output took no more.
static WRITE_ERROR: OnceLock<io::Error> = OnceLock::new();

pub(super) fn text(text: impl Display) {
    verbatim(Escaped::text(text));
}

/// Prints a text with its control characters: our own colours, or what a user's program printed.
/// After a failed write the rest is dropped and the command goes on, so that its exit status is
/// still its verdict.
pub(super) fn verbatim(text: impl Display) {
    if is_closed() {
        return;
    }
    let mut out = io::BufWriter::new(io::stdout().lock());
    if let Err(error) = write!(out, "{text}").and_then(|()| out.flush()) {
        WRITE_ERROR.get_or_init(|| error);
    }
}

pub(super) fn line(line: impl Display) {
    text(format_args!("{line}\n"));
}

/// Prints the one object of `--json`.
pub(super) fn json(object: &serde_json::Value) {
    line(format_args!("{object:#}"));
}

/// Whether nothing reads the output any more. A command that only prints can stop.
pub(super) fn is_closed() -> bool {
    WRITE_ERROR.get().is_some()
}

/// Fails if output was lost. A closed pipe is the reader's choice, and no error.
pub(super) fn finish() -> Result<(), Failure> {
    match WRITE_ERROR.get().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
        Some(error) => Err(Diagnostic::new(format!("cannot write the output: {error}")).into()),
        None => Ok(()),
    }
}

/// Prints an error or a warning to standard error.
pub(super) fn report(message: &Diagnostic) {
    report_rendered(message.render(wants_colour(&io::stderr())));
}

/// Prints a line to standard error.
pub(super) fn aside(line: impl Display) {
    report_rendered(Escaped::text(line));
}

/// Prints what [`Diagnostic::render`] gave, with its colours, to standard error.
pub(super) fn report_rendered(line: impl Display) {
    // If standard error is closed, the exit status is all that can be said.
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let is_forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
    let is_capable = stream.is_terminal() && variable("TERM").is_none_or(|term| term != "dumb");
    let is_declined = variable("CLICOLOR").is_some_and(|value| value == "0");
    variable("NO_COLOR").is_none() && (is_forced || is_capable && !is_declined)
}
