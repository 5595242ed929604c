//! Commands that do not answer as they should.

use crate::against;
use crate::common::{Folder, Run};

fn run(script: &str, flags: &[&str]) -> Run {
    against(&Folder::empty(), "stlc", script, &[&["--case", "λx:Bool. x"], flags].concat())
}

#[test]
fn each_fault_has_its_message_its_status_and_the_input() {
    let faults = [
        ("read -r term; echo Traceback >&2; exit 7", 1, "ended with no answer (exit status: 7)"),
        ("read -r term; kill -KILL $$", 1, "SIGKILL"),
        ("exec >&-; read -r term; read -r term", 1, "closed its output"),
        ("./no-such-program", 2, "the shell cannot run it"),
        ("read -r term; echo Boolean", 2, "it printed     Boolean"),
        ("read -r term; echo", 2, "cannot read the answer"),
        (r"read -r term; printf '\377\033[2J\n'", 2, "it is not UTF-8"),
        (
            "read -r term; echo Bool; read -r term; echo 'Bool -> Bool'",
            1,
            "when it was asked again",
        ),
    ];
    for (script, status, message) in faults {
        let run = run(script, &[]).exits(status).says(message).says("its input was  λx:Bool. x");
        assert!(!run.stderr.contains('\x1b'));
    }
    let report = run("read -r term; exit 7", &["--json"]).json();
    assert_eq!([&report["fault"]["kind"], &report["fault"]["input"]], ["crash", "λx:Bool. x"]);
}

#[test]
fn a_command_that_hangs_is_ended_with_all_that_it_started() {
    // A survivor would hold our standard error open, and this run would not end.
    let script = "sleep 600 & wait";
    run(script, &["--timeout", "0.2"]).exits(3).says("no answer in 0.2 s").says("flush");
}

#[test]
fn a_command_that_prints_without_reading_does_not_hold() {
    let run = against(&Folder::empty(), "stlc", "while :; do echo unsupported; done", &[]);
    run.exits(2).says("before it was sent its input");
}

#[test]
fn nothing_compared_is_inconclusive() {
    let (folder, script) = (Folder::empty(), "while read -r term; do echo unsupported; done");
    against(&folder, "stlc", script, &["--cases", "10"])
        .exits(3)
        .says("no answer could be compared");
    let impossible = ["--premise", "· ⊢ true e : τ", "--time", "1"];
    against(&folder, "stlc", script, &impossible).exits(3).says("nothing was found");
}
