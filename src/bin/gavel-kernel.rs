//! Runs both checkers. `rustc --edition 2024 -O src/bin/gavel-kernel.rs` builds it alone.

#![forbid(unsafe_code)]
#![allow(dead_code, reason = "the library uses the rest of the checkers' interfaces")]

#[path = "../kernel/mod.rs"]
mod kernel;
#[path = "../refuter/mod.rs"]
mod refuter;

use kernel::{Checker, Error, Theory};
use std::io::{self, BufRead, BufReader, Write};
use std::{fs::File, path::Path, path::PathBuf, process::ExitCode, sync::Arc};

const USAGE: &str = "usage: gavel-kernel THEORY.core FILE.cert|FILE.refutation...
Prints each accepted claim. Exits with 0 accepted, 1 rejected, 2 unreadable, 3 past a limit.";

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    ExitCode::from(run(&paths).unwrap_or_else(|status| status))
}

fn run(paths: &[PathBuf]) -> Result<u8, u8> {
    let (path, files) = match paths {
        [flag] if flag == Path::new("--help") => return print(USAGE).map(|()| 0),
        [] | [_] => return Err(complain(2, USAGE)),
        [path, files @ ..] => (path, files),
    };
    let theory = Arc::new(Theory::read(open(path)?).map_err(|error| refused(path, &error))?);
    Ok(files.iter().filter_map(|file| check(&theory, file).err()).fold(0, u8::max))
}

fn check(theory: &Arc<Theory>, path: &Path) -> Result<(), u8> {
    let (mut input, name, refused) = (open(path)?, name(path), |error| refused(path, &error));
    if input.fill_buf().is_ok_and(refuter::is_refutation) {
        let claims = refuter::check(theory, input).map_err(refused)?;
        return claims.iter().try_for_each(|claim| print(&format!("{name}: refuted {claim}")));
    }
    let mut checker = Checker::new(theory.clone());
    for theorem in checker.read_certificate(input).map_err(refused)? {
        print(&format!("{name}: accepted {}", checker.show(theorem).map_err(refused)?))?;
    }
    Ok(())
}

/// A name that is not UTF-8 keeps its bytes, and no control character reaches the terminal.
fn name(path: &Path) -> String {
    path.to_str().map_or_else(|| format!("{path:?}"), |text| kernel::quote(text).into())
}

fn open(path: &Path) -> Result<BufReader<File>, u8> {
    let unreadable = |cause| complain(2, &format!("{}: error[Io]: {cause}", name(path)));
    File::open(path).map(|file| BufReader::with_capacity(1 << 16, file)).map_err(unreadable)
}

fn print(line: &str) -> Result<(), u8> {
    writeln!(io::stdout(), "{line}").map_err(|cause| complain(2, &format!("error[Io]: {cause}")))
}

fn refused(path: &Path, error: &Error) -> u8 {
    let line = error.line().map_or(String::new(), |line| format!(":{line}"));
    let (path, kind, message) = (name(path), error.kind(), error.message());
    complain(error.status(), &format!("{path}{line}: error[{kind:?}]: {message}"))
}

fn complain(status: u8, message: &str) -> u8 {
    // If standard error is closed too, the status is all that can be said.
    let _ = writeln!(io::stderr(), "{message}");
    status
}
