//! Deep, wide and long files, on both sides of each limit.

use crate::check;
use crate::common::Folder;

const NUMERALS: &str = "\
syntax n ::= Z | S(n)
integers i

judgment n ok
--- Any
n ok

judgment i down
--- Zero
0 down

i1 = i - 1
i1 down
--- Next
i down

judgment i spins @side

i1 = i + 1
i1 spins
--- Spin
i spins

i spins
--- Hope
i down
";

fn numerals(text: &str) -> crate::Run {
    let folder = Folder::with("n.rules", NUMERALS);
    folder.write("a.deriv", text);
    folder.gavel(&["check", "n.rules", "a.deriv"])
}

fn countdown(depth: usize, last: &str) -> String {
    let steps: String = (1..=depth).rev().map(|n| format!("{n} down by Next {{\n")).collect();
    format!("{steps}{last}{}", "}".repeat(depth))
}

#[test]
fn derivation_a_hundred_thousand_deep() {
    numerals(&countdown(100_000, "0 down by Zero {}")).exits(0);
    numerals(&countdown(100_000, "0 down by Next {}")).exits(1).says("a.deriv:100001:1");
}

#[test]
fn term_a_hundred_thousand_deep() {
    let numeral = format!("{}Z{}", "S(".repeat(100_000), ")".repeat(100_000));
    numerals(&format!("{numeral} ok by Any {{}}")).exits(0);
    check("copl/Nat", &format!("Z plus {numeral} is S({numeral}) by P-Zero {{}}")).exits(1);
}

#[test]
fn term_that_doubles_sixty_times() {
    let doubled = (0..60).map(|n| format!("def $e{} = $e{n} + $e{n};\n", n + 1));
    let definitions = format!("def $e0 = x;\n{}", doubled.collect::<String>());
    let closure =
        |body| format!("{definitions}|- fun x -> $e60 evalto ()[fun x -> {body}] by E-Fun {{}}");
    check("copl/EvalML3", &closure("$e60")).exits(0);
    check("copl/EvalML3", &closure("$e59")).exits(1);
}

#[test]
fn length_of_a_judgment() {
    let padded = |length: usize| format!("Z{}ok by Any {{}}", " ".repeat(length));
    numerals(&padded((16 << 20) - 100)).exits(0);
    numerals(&padded(16 << 20)).exits(3).says("16 MiB");
}

#[test]
fn error_in_a_very_long_line_keeps_its_column() {
    let line = format!("{}1 down by Zero {{}}", "Z ok by Any {}  ".repeat(10_000));
    numerals(&line).exits(1).says("a.deriv:1:160001").says("at `1 down by Zero {}`");
}

#[test]
fn only_so_many_wrong_steps_are_explained() {
    let wrong = |count: usize| numerals(&"1 down by Zero {}\n".repeat(count)).exits(1);
    assert_eq!(wrong(1000).stderr.matches("error:").count(), 1000);
    let run = wrong(5000).says("5000 wrong steps; 1000 are shown");
    assert_eq!(run.stderr.matches("error:").count(), 1000);
}

#[test]
fn side_condition_that_diverges_is_inconclusive() {
    numerals(&"1 down by Hope {}\n".repeat(20)).exits(3).says("in rule Spin");
}
