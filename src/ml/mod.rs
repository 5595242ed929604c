//! The ML front end. It is not trusted: the kernel checks the types of what it emits.

mod code;
mod elaborate;
mod emit;
mod lexer;
mod machine;
mod parser;
mod syntax;
mod target;
mod typed;
mod types;
mod value;

use crate::source::Diagnostic;

/// Why a program has no result.
#[derive(Debug)]
pub(crate) enum Failure {
    /// It cannot be parsed, or uses what is not supported.
    Unreadable(Diagnostic),
    /// It is ill typed, or raised an exception that nothing caught.
    Rejected(Diagnostic),
    /// It went past a limit.
    Inconclusive(Diagnostic),
}
