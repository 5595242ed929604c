//! `gavel-kernel`, as a user runs it.

use super::*;
use std::process::Command;

fn run(args: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("t.core", CORE.to_owned()),
        ("bad.core", edit(CORE, "premise (ok)", "premise (is (Bool))")),
        ("good.cert", sample()),
        ("swapped.cert", edit(&sample(), "from 1 2", "from 2 1")),
        ("clash.cert", certificate(&["Apart x x"], "(ok)")),
        ("empty.cert", String::new()),
        ("long.cert", " ".repeat(if args.contains(&"long.cert") { 1 << 25 } else { 0 })),
    ];
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_gavel-kernel"));
    let output = command.args(args).current_dir(&folder).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().unwrap();
    format!("exit {status}\n{}-- errors\n{}", text(output.stdout), text(output.stderr))
}

#[test]
fn prints_what_it_accepts() {
    insta::assert_snapshot!(run(&["t.core", "good.cert"]), @r"
    exit 0
    good.cert: accepted (⊢ (·) (app (abs #0 (Bool) (var #0)) (true)) (Bool))
    -- errors
    ");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    insta::assert_snapshot!(run(&["t.core", "swapped.cert", "clash.cert", "good.cert"]), @r"
    exit 1
    good.cert: accepted (⊢ (·) (app (abs #0 (Bool) (var #0)) (true)) (Bool))
    -- errors
    swapped.cert:24: error[Premise]: premise 1 of rule T-App is not what its step derives
    clash.cert:4: error[Condition]: the condition `fresh x y` of rule Apart does not hold
    ");
}

#[test]
fn a_bad_theory_checks_nothing() {
    insta::assert_snapshot!(run(&["bad.core", "good.cert"]), @r"
    exit 2
    -- errors
    bad.core:46: error[Sort]: is needs sort e, not τ
    ");
}

#[test]
fn the_status_is_the_highest() {
    let cases: [(&[&str], &str); 8] = [
        (&["--help"], "exit 0"),
        (&[], "exit 2"),
        (&["t.core"], "exit 2"),
        (&["missing.core", "good.cert"], "exit 2"),
        (&["t.core", "missing.cert", "good.cert"], "exit 2"),
        (&["t.core", "."], "exit 2"),
        (&["t.core", "empty.cert", "clash.cert"], "exit 2"),
        (&["t.core", "clash.cert", "long.cert", "empty.cert"], "exit 3"),
    ];
    for (args, status) in cases {
        assert_eq!(run(args).lines().next(), Some(status), "{args:?}");
    }
}
