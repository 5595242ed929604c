//! Checks certificates. `rustc --edition 2024 -O src/bin/gavel-kernel.rs` builds it alone.

#![forbid(unsafe_code)]

#[allow(dead_code, reason = "the library uses the rest of the kernel's interface")]
#[path = "../kernel/mod.rs"]
mod kernel;

use kernel::{Checker, Error, Theory, limits};
use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const USAGE: &str = "usage: gavel-kernel THEORY.core FILE.cert...
Prints each accepted claim. Exits with 0 accepted, 1 rejected, 2 unreadable, 3 past a limit.";

fn main() -> ExitCode {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    ExitCode::from(match &paths[..] {
        [flag] if flag == Path::new("--help") => {
            writeln!(io::stdout(), "{USAGE}").map_or(2, |()| 0)
        }
        [] | [_] => complain(2, USAGE),
        [theory, files @ ..] => match load(theory) {
            Ok(mut checker) => files
                .iter()
                .map(|file| check(&mut checker, file).err().unwrap_or(0))
                .fold(0, u8::max),
            Err(status) => status,
        },
    })
}

fn load(path: &Path) -> Result<Checker, u8> {
    let (mut bytes, most) = (Vec::new(), limits::THEORY_BYTES);
    let read = File::open(path).and_then(|file| file.take(most as u64 + 1).read_to_end(&mut bytes));
    // Past the limit the text may be cut inside a character, and `parse` refuses it unread.
    let text = match read.map_err(|cause| unreadable(path, cause))? > most {
        true => String::from_utf8_lossy(&bytes).into_owned(),
        false => String::from_utf8(bytes).map_err(|cause| unreadable(path, cause))?,
    };
    Ok(Checker::new(Theory::parse(&text).map_err(|error| refused(path, &error))?.into()))
}

fn check(checker: &mut Checker, path: &Path) -> Result<(), u8> {
    let file = File::open(path).map_err(|cause| unreadable(path, cause))?;
    let theorems = checker.read_certificate(BufReader::with_capacity(1 << 16, file));
    for theorem in theorems.map_err(|error| refused(path, &error))? {
        let claim = checker.show(theorem).map_err(|error| refused(path, &error))?;
        let name = path.to_string_lossy();
        let written = writeln!(io::stdout(), "{}: accepted {claim}", kernel::quote(&name));
        written.map_err(|cause| unreadable(Path::new("standard output"), cause))?;
    }
    Ok(())
}

fn refused(path: &Path, error: &Error) -> u8 {
    let line = error.line().map_or(String::new(), |line| format!(":{line}"));
    let (path, kind, message) = (path.display(), error.kind(), error.message());
    complain(error.status(), &format!("{path}{line}: error[{kind:?}]: {message}"))
}

fn unreadable(path: &Path, cause: impl std::fmt::Display) -> u8 {
    complain(2, &format!("{}: error[Io]: {cause}", path.display()))
}

fn complain(status: u8, message: &str) -> u8 {
    // If standard error is closed too, the status is all that can be said.
    let _ = writeln!(io::stderr(), "{message}");
    status
}
