//! Why the kernel refused, and the limits past which it gives up.

use std::fmt;

/// Passing any of these is an [`ErrorKind::Limit`].
pub mod limits {
    /// Bytes in a core theory.
    pub const THEORY_BYTES: usize = 1 << 24;
    /// Arguments of one constructor or judgment form.
    pub const ARITY: usize = 1024;
    /// Nested parentheses in a rule's pattern.
    pub const PATTERN_DEPTH: usize = 256;
    /// Bytes in a line of either format, with its line ending.
    pub const LINE_BYTES: usize = 1 << 24;
    /// Bytes in a printed claim.
    pub const SHOWN_BYTES: usize = 1 << 25;
    /// Distinct terms held at once, with those that the kernel makes for itself.
    pub const TERMS: usize = 1 << 26;
    /// Arguments and characters in all those terms.
    pub const WORDS: usize = 1 << 29;
    /// Units of work allowed from the start. Visiting a term costs one, and making one eight.
    pub const WORK: u64 = 1 << 26;
    /// Further units for each term or step given, so that time is linear in the input.
    pub const WORK_PER_ITEM: u64 = 1024;
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Io,
    /// The text does not follow the format.
    Syntax,
    /// The first line is not the header of a known version of the format.
    Version,
    /// The input stops before its end mark, or claims nothing.
    Incomplete,
    /// A name is declared twice, or a term or step does not have the next number.
    Duplicate,
    /// A `binds` or `declares` clause, or a `_` under a binder, is not allowed.
    Binder,
    /// No such sort, operator, rule, variable or built-in.
    Unknown,
    /// A number that is not that of an earlier term or step.
    Reference,
    /// Too few or too many arguments, values or premises.
    Arity,
    /// A term of one sort where another belongs.
    Sort,
    /// A cited step does not conclude the premise.
    Premise,
    /// A side condition does not hold.
    Condition,
    /// A step does not conclude what is claimed for it.
    Claim,
    /// A handle from another checker or theory, or from before a `clear`.
    Foreign,
    /// One of the [`limits`] was passed.
    Limit,
    /// A refutation says nothing of a case that may be possible.
    Open,
}

/// A refusal. It is boxed so that results fit in registers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    line: Option<usize>,
    in_theory: bool,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line at fault, counted from 1, if the input was text.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What went wrong, without the line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The exit status: 1 rejected, 2 unreadable or malformed, 3 past a limit.
    pub fn status(&self) -> u8 {
        use ErrorKind::{Duplicate, Incomplete, Io, Limit, Syntax, Version};
        match self.kind() {
            Limit => 3,
            Io | Syntax | Version | Incomplete | Duplicate => 2,
            _ if self.0.in_theory => 2,
            _ => 1,
        }
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        // Messages quote the input, which may be huge or hold terminal controls.
        let clean = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
        let message = message.to_string().chars().take(400).map(clean).collect();
        Self(Box::new(Details { kind, line: None, in_theory: false, message }))
    }

    pub(crate) fn at(mut self, line: usize, in_theory: bool) -> Self {
        (self.0.line, self.0.in_theory) = (Some(line), in_theory);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line().map_or(String::new(), |line| format!("line {line}: "));
        write!(out, "{line}{}", self.message())
    }
}

impl std::error::Error for Error {}

macro_rules! error {
    ($kind:ident, $($text:tt)+) => { Error::new(ErrorKind::$kind, format_args!($($text)+)) };
}

macro_rules! ensure {
    ($test:expr, $($error:tt)+) => { if !$test { return Err(error!($($error)+)); } };
}

pub(crate) use {ensure, error};
