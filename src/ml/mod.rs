//! The ML front end. It is not trusted: the kernel checks the types of what it emits.

mod code;
mod elaborate;
mod emit;
mod exists;
mod lexer;
mod machine;
mod parser;
mod results;
mod syntax;
mod target;
mod typed;
mod types;
mod value;

use crate::engine::{Derived, Program, Session};
use crate::source::{Diagnostic, Source};
use crate::term::Term;
use crate::theory::Theory;
use std::sync::Arc;
use target::Target;

/// The type system that extends ML.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calculus {
    Gmu,
    Exists,
}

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

/// A program whose type the kernel has checked, and that is about to run.
pub(crate) struct Certified<'a, 'p> {
    pub warnings: Vec<Diagnostic>,
    pub engine: &'a mut Session<'p>,
    pub term: Term,
    pub typing: Derived,
}

/// What a program did.
pub(crate) struct Run {
    /// What it printed.
    pub output: String,
    pub bindings: Vec<Binding>,
    pub steps: u64,
    /// Why it stopped before its end.
    pub failure: Option<Failure>,
}

/// A top-level binding, spelt as the source would.
pub(crate) struct Binding {
    pub name: String,
    pub value: String,
    pub type_: String,
}

/// Types, certifies and runs a program. `inspect` sees it before it runs.
pub(crate) fn run<E: From<Failure> + From<Vec<Diagnostic>>>(
    source: &Arc<Source>,
    calculus: Calculus,
    step_limit: u64,
    inspect: impl FnOnce(Certified) -> Result<(), E>,
) -> Result<Run, E> {
    let declarations = parser::parse(source).map_err(Failure::Unreadable)?;
    let (mut program, warnings) = elaborate::elaborate(source, &declarations, calculus)?;
    let rules = Program::new(Theory::bundled(match calculus {
        Calculus::Gmu => emit::calculus(&program),
        Calculus::Exists => "exists",
    })?);
    let mut target = Target::new(Session::new(&rules));
    let emitted = match calculus {
        Calculus::Gmu => emit::emit(&program, &mut target),
        Calculus::Exists => exists::erase(&program, &mut target),
    };
    let typing = match calculus {
        Calculus::Gmu => machine::certify(&mut target.engine, emitted.claim)?,
        Calculus::Exists => exists::certify(&mut target, emitted.claim)?,
    };
    inspect(Certified { warnings, engine: &mut target.engine, term: emitted.term, typing })?;
    let start = target.make("S", "e", &[emitted.term]);
    let reduction = machine::reduce(&mut target.engine, start, step_limit);
    Ok(results::read(&mut program, &emitted, &mut target, reduction))
}
