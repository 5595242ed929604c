//! How many terms a second `gavel test --against` passes to a command that does nothing.
//!
//! The command is this program again. It answers `unsupported` to every line, and gavel still
//! generates each term, has the kernel check it, and finds what the rules say of it.

use std::io::{BufRead, Write};
use std::process::Command;

const AS_COMMAND: &str = "--answer-nothing";
const CASES: &str = "5000";

fn answer_nothing() -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    std::io::stdin().lock().lines().try_for_each(|_| writeln!(out, "unsupported"))
}

fn main() -> std::io::Result<()> {
    if std::env::args().any(|argument| argument == AS_COMMAND) {
        return answer_nothing();
    }
    let own = std::env::current_exe()?;
    let own = shlex::try_quote(own.to_str().expect("a path in UTF-8")).expect("a path");
    println!("{:<24} {:>8} {:>16}", "arguments", "terms", "terms a second");
    for arguments in ["stlc", "stlc --trees", "stlc --values", "gmu"] {
        let output = Command::new(env!("CARGO_BIN_EXE_gavel"))
            .args(["test", "--json", "--cases", CASES, "--against", &format!("{own} {AS_COMMAND}")])
            .args(arguments.split(' '))
            .output()?;
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        assert_eq!(report["sent"], report["unsupported"], "{report}");
        let [terms, seconds] = ["sent", "seconds"].map(|key| report[key].as_f64().expect(key));
        println!("{arguments:<24} {terms:>8} {:>16.0}", terms / seconds);
    }
    Ok(())
}
