//! The refuter. Each valid refutation is paired with one edit that makes it wrong.

mod faults;
mod fuzz;
mod traps;

use super::edit;
use gavel::kernel::{Error, ErrorKind, Theory};
use std::collections::HashMap;
use std::fmt::Write;
use std::sync::LazyLock;

const CORE: &str = include_str!("theory.core");

static THEORY: LazyLock<Theory> = LazyLock::new(|| Theory::parse(CORE).unwrap());

/// Writes a refutation from lines that `;` separates, in which terms are s-expressions.
///
/// A bare word in a term is an integer, an index if it starts with `#`, or else a name. An unknown
/// is `?LABEL:SORT`, and in the table `?LABEL:SORT:DEPTH:SHAPE`. Steps are written as they are.
fn refutation(outline: &str) -> String {
    let (mut out, mut count) = (String::from("gavel-refutation 1\n"), 0);
    let mut leaves = HashMap::new();
    for line in outline.split(';').map(str::trim) {
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let mut words = spaced.split_whitespace();
        let fixed = match line.split(' ').next() {
            Some("claim" | "call" | "answer") => 2,
            Some("part") => 4,
            _ => {
                writeln!(out, "{line}").unwrap();
                continue;
            }
        };
        let mut open = vec![words.by_ref().take(fixed).collect::<Vec<_>>().join(" ")];
        while let Some(word) = words.next() {
            let (keyword, rest) = match word.split(':').collect::<Vec<_>>()[..] {
                ["("] => {
                    open.push(words.next().unwrap().into());
                    continue;
                }
                ["apart"] => {
                    open[0] += " apart";
                    continue;
                }
                _ if leaves.contains_key(word) => {
                    write!(open.last_mut().unwrap(), " {}", leaves[word]).unwrap();
                    continue;
                }
                [")"] => ("term", open.pop().unwrap()),
                [index] if index.starts_with('#') => ("index", format!("x {} 0", &index[1..])),
                [number] if number.parse::<i128>().is_ok() => ("int", format!("i {number}")),
                [name] => ("name", format!("x {name}")),
                ref unknown => ("unknown", unknown[1..].join(" ")),
            };
            leaves.extend((keyword != "term").then(|| (word.to_owned(), count)));
            writeln!(out, "{keyword} {count} {rest}").unwrap();
            write!(open.last_mut().unwrap(), " {count}").unwrap();
            count += 1;
        }
        writeln!(out, "{}", open[0]).unwrap();
    }
    out + "end\n"
}

fn check(text: impl AsRef<[u8]>) -> Result<Vec<String>, Error> {
    gavel::refuter::check(&THEORY, text.as_ref())
}

fn refusal(text: impl AsRef<[u8]>) -> Option<ErrorKind> {
    check(text).err().map(|error| error.kind())
}

/// The outline is accepted, and with its last `from` changed to `to` it is refused with `kind`.
#[track_caller]
fn pair(outline: &str, from: &str, to: &str, kind: ErrorKind) {
    assert_eq!(check(refutation(outline)).err(), None, "{outline}");
    let edited = refutation(&edit(outline, from, to));
    assert_eq!(refusal(edited), Some(kind), "{outline}: {from} → {to}");
}

/// Whether one action leaves no case of a rule. Any other refusal fails the test.
#[track_caller]
fn refutes(rule: &str, action: &str, claim: &str) -> bool {
    let outline = format!("claim 0 {claim}; table; step 0 {action}; proof 0 0 {rule}");
    let refusal = refusal(refutation(&outline));
    assert!(matches!(refusal, None | Some(ErrorKind::Open)), "{claim}: {refusal:?}");
    refusal.is_none()
}

/// `false` is not a box of … a box of `true`. The table has a shape, and a call that cites itself.
const BOXES: &str = "claim 0 (deep (false)); table; shape 0 true box 0;
    call 1 (boxed ?a:e:0:_); answer 1 (boxed ?b:e:0:0);
    step 0 premise 1 1; proof 0 0 Deep;
    step 1 answer 0; proof 1 1 True;
    step 2 premise 1 1 case 0 1; proof 1 2 Box";

/// `λa. b` does not use its argument. The table has a constraint.
const UNUSED: &str = "claim 0 (uses (lam a (var b))); table;
    call 1 (mentions ?y:x:0:_ (var b)) apart b ?y:x:0:_;
    step 0 premise 1 1; step 1 open 2 case 0 0; proof 0 1 Uses;
    step 2 condition 1; proof 1 2 Mentions";

/// Whatever `y` is, `y` with `true` for `a` is not `false`. The proof divides into cases.
const CASES: &str = "claim 0 (becomes (var ?y:x) a (true) (false)); table;
    step 0 condition 1; step 1 compare (0 0 0) (0 1) case 0 0 case 1 0; proof 0 1 Subst";

const PART: &str = "part 0 unboxes 1 (true) ?inner:e; table; step 0 condition 1; proof 0 0";
