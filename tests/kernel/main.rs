//! The kernel, through its public interface and its binary.

mod command;
mod faults;
mod formats;
mod limits;
mod properties;
mod refuter;

use gavel::kernel::{Checker, Error, ErrorKind, Theory};
use std::fmt::Write;
use std::sync::{Arc, LazyLock};

const CORE: &str = include_str!("theory.core");

static THEORY: LazyLock<Arc<Theory>> = LazyLock::new(|| Theory::parse(CORE).unwrap().into());

/// Writes a certificate whose claim is its last step's.
///
/// A step is `RULE TERM… from STEP…` with s-expressions for terms. A bare word is an integer if
/// it reads as one, a string if it starts with `'`, a name of sort α if with `α`, else of sort x.
fn certificate(steps: &[&str], claim: &str) -> String {
    let mut out = String::from("gavel-certificate 1\n");
    let mut count = 0;
    let mut terms = |text: &str, out: &mut String| {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut words = spaced.split_whitespace();
        let mut open = vec![String::new()];
        while let Some(word) = words.next() {
            match word {
                "(" => {
                    open.push(words.next().unwrap().into());
                    continue;
                }
                ")" => writeln!(out, "term {count} {}", open.pop().unwrap()),
                _ if word.parse::<i128>().is_ok() => writeln!(out, "int {count} i {word}"),
                _ if word.starts_with('\'') => writeln!(out, "string {count} s \"{}\"", &word[1..]),
                _ if word.starts_with('α') => writeln!(out, "name {count} α {word}"),
                _ => writeln!(out, "name {count} x {word}"),
            }
            .unwrap();
            write!(open.last_mut().unwrap(), " {count}").unwrap();
            count += 1;
        }
        open.pop().unwrap()
    };
    for (number, step) in steps.iter().enumerate() {
        let (step, from) = step.split_at(step.find(" from").unwrap_or(step.len()));
        let (rule, values) = step.split_once(' ').unwrap_or((step, ""));
        let values = terms(values, &mut out);
        writeln!(out, "step {number} {rule}{values}{from}").unwrap();
    }
    let claim = terms(claim, &mut out);
    writeln!(out, "claim {}{claim}\nend", steps.len() - 1).unwrap();
    out
}

/// The typing of `(λx:Bool. x) true`.
fn sample() -> String {
    let steps = [
        "T-Var (·) x (Bool)",
        "T-Abs (·) x (Bool) (var x) (Bool) from 0",
        "T-True (·)",
        "T-App (·) (abs y (Bool) (var y)) (true) (Bool) (Bool) from 1 2",
    ];
    certificate(&steps, "(⊢ (·) (app (abs z (Bool) (var z)) (true)) (Bool))")
}

const SAMPLE_CLAIM: &str = "(⊢ (·) (app (abs #0 (Bool) (var #0)) (true)) (Bool))";

fn check_under(theory: &Arc<Theory>, text: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
    let mut checker = Checker::new(theory.clone());
    let theorems = checker.read_certificate(text.as_ref())?;
    theorems.into_iter().map(|theorem| checker.show(theorem)).collect()
}

fn check(text: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
    check_under(&THEORY, text)
}

fn refusal(text: impl AsRef<[u8]>) -> Option<ErrorKind> {
    check(text).err().map(|error| error.kind())
}

/// Whether the side condition of a one-step certificate holds. Any other refusal fails the test.
#[track_caller]
fn holds(step: &str) -> bool {
    let refusal = refusal(certificate(&[step], "(ok)"));
    assert!(matches!(refusal, None | Some(ErrorKind::Condition)), "{step}: {refusal:?}");
    refusal.is_none()
}

/// `text` is accepted, and with its last `from` changed to `to` it is refused with `kind`.
#[track_caller]
fn pair(text: &str, from: &str, to: &str, kind: ErrorKind) {
    assert_eq!(check(text).err(), None);
    assert_eq!(refusal(edit(text, from, to)), Some(kind), "{from} → {to}");
}

/// The same, with the edit made in the steps (separated by `;`) or the claim (after `∴`).
#[track_caller]
fn proof_pair(proof: &str, from: &str, to: &str, kind: ErrorKind) {
    let write = |proof: &str| {
        let (steps, claim) = proof.split_once(" ∴ ").unwrap_or((proof, "(ok)"));
        certificate(&steps.split("; ").collect::<Vec<_>>(), claim)
    };
    assert_eq!(check(write(proof)).err(), None, "{proof}");
    assert_eq!(refusal(write(&edit(proof, from, to))), Some(kind), "{proof}: {from} → {to}");
}

#[track_caller]
fn edit(text: &str, from: &str, to: &str) -> String {
    let (before, after) = text.rsplit_once(from).expect("the text to edit");
    format!("{before}{to}{after}")
}
