//! Folders, reports and certificates.

use crate::APPLICATION;
use crate::common::{Folder, edit};
use insta::assert_snapshot;

fn class() -> Folder {
    let folder = Folder::with("class/1.deriv", APPLICATION);
    folder.write("class/2/<answer> & \"more\".txt", edit(APPLICATION, "T-True", "T-False"));
    folder.write("class/3.deriv", "");
    folder.write("class/4.deriv", b"%PDF-1.7");
    folder.write("class/.DS_Store", b"\0\0\0\x01");
    folder.write("class/stlc.rules", "");
    std::fs::create_dir(folder.path("class/5")).unwrap();
    folder
}

#[test]
fn each_file_gets_a_line_and_the_status_is_the_highest() {
    let folder = class();
    let run = folder.gavel(&["check", "stlc", "class", "absent.deriv"]).exits(2);
    assert_eq!(run, folder.gavel(&["check", "stlc", "class", "absent.deriv", "--jobs", "1"]));
    assert_snapshot!(run.stdout);
    folder.gavel(&["check", "stlc", "class/1.deriv", "class/2"]).exits(1);
    folder.gavel(&["check", "stlc", "class/1.deriv"]).exits(0);
}

#[test]
fn no_files_is_no_pass() {
    let folder = class();
    folder.gavel(&["check", "stlc"]).exits(2);
    folder.gavel(&["check", "stlc", "--junit"]).exits(2);
    folder.gavel(&["check", "stlc", "class/5"]).exits(2);
}

#[cfg(unix)]
#[test]
fn link_to_an_enclosing_folder_is_not_followed() {
    let folder = Folder::with("class/1.deriv", APPLICATION);
    std::os::unix::fs::symlink("..", folder.path("class/up")).unwrap();
    folder.gavel(&["check", "stlc", "."]).exits(0).says("1 file: 1 accepted");
}

#[test]
fn json_report() {
    assert_snapshot!(class().gavel(&["check", "stlc", "class/1.deriv", "class/2", "--json"]));
}

#[test]
fn junit_report() {
    let folder = class();
    let printed = folder.gavel(&["check", "stlc", "--junit", "class"]).exits(2).stdout;
    folder.gavel(&["check", "stlc", "class", "--junit", "report.xml"]).exits(2).says("5 files");
    assert_eq!(folder.read("report.xml"), printed);
    assert_snapshot!(printed);
}

#[test]
fn certificates() {
    let folder = Folder::empty();
    let goal = "x:Bool ⊢ λy:Bool. x : Bool → Bool";
    folder.gavel(&["derive", "stlc", goal, "--out", "a.cert"]).exits(0);
    let check = |file, claim| folder.gavel(&["check", "stlc", file, "--claim", claim]);
    check("a.cert", goal).exits(0).says(goal);
    check("a.cert", "x:Bool ⊢ λx:Bool. x : Bool → Bool").exits(1).says("other than the claim");

    let certificate = folder.read("a.cert");
    folder.write("wrong.cert", edit(&certificate, "T-Abs", "T-If"));
    check("wrong.cert", goal).exits(1).says("wrong.cert:");
    folder.write("cut.cert", edit(&certificate, "end\n", ""));
    check("cut.cert", goal).exits(2).says("stops before `end`");
    folder.write("empty.cert", "");
    check("empty.cert", goal).exits(2);
    folder.gavel(&["check", "gmu", "a.cert"]).exits(1);
}

#[test]
fn gradescope_report() {
    let folder = class();
    let files = ["class/1.deriv", "class/2", "class/3.deriv", "absent.deriv"];
    let flags = ["--gradescope", "out/results.json", "--points", "10"];
    folder.gavel(&[&["check", "stlc"], &files[..], &flags].concat()).exits(2).says("4 files");
    assert_snapshot!(folder.read("out/results.json"));

    folder.gavel(&["check", "stlc", "--gradescope", "class/1.deriv", "class/2"]).exits(2);
    assert_eq!(folder.read("class/1.deriv"), APPLICATION);
    folder.gavel(&["check", "stlc", "class", "--gradescope", "r.json", "--points=nan"]).exits(2);
}

#[cfg(target_os = "linux")]
#[test]
fn odd_names_stay_distinct_and_no_control_character_is_printed() {
    use std::collections::HashSet;
    use std::os::unix::ffi::OsStrExt;

    let names: [&[u8]; 8] = [
        b"\x8d\xb2",
        b"\x89\xc1",
        br"\x8D\xB2",
        b"\x1b[2J",
        br"\u001B[2J",
        b"\xc2\x9b",
        b"\n",
        b"\t",
    ];
    let folder = Folder::empty();
    std::fs::create_dir(folder.path("class")).unwrap();
    for name in names {
        let path = folder.path("class").join(std::ffi::OsStr::from_bytes(name));
        std::fs::write(path, "⊢ true : Bool by T-\u{9b}\u{7} {} // \u{9b}2J \u{1b}c").unwrap();
    }
    let flags = [&["--gradescope", "results.json"][..], &["--junit"], &["--json"]];
    let runs = flags.map(|flags| folder.gavel(&[&["check", "stlc", "class"], flags].concat()));
    let results = folder.read("results.json");
    let reports = [
        (&runs[0].stdout, ": rejected"),
        (&runs[1].stdout, "<testcase "),
        (&runs[2].stdout, "\"file\":"),
        (&results, "\"name\":"),
    ];
    for (report, mark) in reports {
        let lines: HashSet<_> = report.lines().filter(|line| line.contains(mark)).collect();
        assert_eq!(lines.len(), names.len(), "{report}");
    }
    for printed in runs.iter().map(ToString::to_string) {
        assert!(!printed.contains(|c: char| c.is_control() && c != '\n'), "{printed:?}");
    }
    assert!(
        runs[2].json()["files"].as_array().unwrap().iter().any(|it| it["file"] == "class/\u{9b}")
    );
}
