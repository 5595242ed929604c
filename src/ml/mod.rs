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

#[test]
fn shared_programs_parse() {
    for dir in ["tests/ml/plain", "tests/ml/effects", "tests/ml/gadt", "examples"] {
        let mut files: Vec<_> = std::fs::read_dir(dir).into_iter().flatten().map(|f| f.unwrap().path()).collect();
        files.sort();
        for file in files {
            let source = crate::source::Source::new(file.to_str().unwrap(), std::fs::read_to_string(&file).unwrap());
            let program = parser::parse(&source).unwrap_or_else(|e| panic!("{e}"));
            match elaborate::elaborate(&source, &program) {
                Ok((program, warnings)) => {
                    println!("{file:?} ok");
                    for w in warnings { println!("{w}"); }
                    if dir == "examples" { for r in &program.reports { println!("  {} : {}", r.name, types::Naming::new(&program.types).scheme(&r.scheme)); } }
                }
                Err(Failure::Rejected(e) | Failure::Unreadable(e) | Failure::Inconclusive(e)) => println!("{e}"),
            }
        }
    }
}
