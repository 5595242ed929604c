//! What a release wrote, and the rule files that it read, open in every later one.
//!
//! `0.1.0/` holds that release's output, less its pages. Never refresh it: give a new release a new
//! folder.

#[path = "../common/mod.rs"]
mod common;

use common::{Folder, Run, repository};
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::Command;

/// Each rule file, with the folder and the names of what was derived from it.
const DERIVED: [(&str, &str, &[&str]); 5] = [
    ("stlc.rules", "stlc", &["typing", "reduction"]),
    ("EvalML1.rules", "EvalML1", &["arithmetic"]),
    ("fomega.rules", "fomega", &["conversion"]),
    ("gmu.rules", "gmu", &["typing", "reduction"]),
    ("wrong-branch.rules", "runs/refuted-1", &["counterexample"]),
];

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

fn released() -> Folder {
    let folder = Folder::empty();
    copy(&repository("tests/compatibility/0.1.0"), &folder.path(""));
    folder
}

fn report(folder: &Folder, run: &str) -> Value {
    serde_json::from_str(&folder.read(&format!("runs/{run}/report.json"))).unwrap()
}

/// The claims of a certificate, as the kernel prints them when it accepts.
fn claims(folder: &Folder, core: &str, certificate: &str) -> String {
    let mut kernel = Command::new(env!("CARGO_BIN_EXE_gavel-kernel"));
    Run::of(kernel.args([core, certificate]).current_dir(folder.path(""))).exits(0).stdout
}

#[test]
fn rule_files_keep_their_verdicts() {
    let folder = released();
    for (rules, status) in
        [("starter", 0), ("stlc", 0), ("fomega", 0), ("gmu", 0), ("wrong-branch", 1)]
    {
        folder.gavel(&["test", &format!("{rules}.rules"), "--cases", "200"]).exits(status);
    }
}

#[test]
fn derivations_and_certificates_check_against_their_rules() {
    let folder = released();
    for (rules, place, names) in DERIVED {
        for name in names {
            let files = ["deriv", "cert"].map(|extension| format!("{place}/{name}.{extension}"));
            folder.gavel(&["check", rules, &files[0], &files[1]]).exits(0);
        }
    }
}

#[test]
fn derivations_and_certificates_check_against_the_bundled_calculi() {
    let folder = released();
    for (bundled, place) in
        [("stlc", "stlc"), ("copl/EvalML1", "EvalML1"), ("fomega", "fomega"), ("gmu", "gmu")]
    {
        let (_, _, names) = DERIVED.iter().find(|it| it.1 == place).unwrap();
        for name in *names {
            let files = ["deriv", "cert"].map(|extension| format!("{place}/{name}.{extension}"));
            folder.gavel(&["check", bundled, &files[0], &files[1]]).exits(0);
        }
    }
}

#[test]
fn the_kernel_reads_core_theories_and_the_manifest_gives_the_same_claims() {
    let folder = released();
    let all_claims = || -> Vec<String> {
        let files = DERIVED.iter().flat_map(|(_, place, names)| {
            names
                .iter()
                .map(move |it| (format!("{place}/theory.core"), format!("{place}/{it}.cert")))
        });
        files.map(|(core, certificate)| claims(&folder, &core, &certificate)).collect()
    };
    let old = all_claims();
    folder.write("stlc/typing.cert", "to be written again");
    folder.gavel(&["artifacts", "manifest.toml"]).exits(0);
    assert_eq!(all_claims(), old);
}

#[test]
fn shards_merge() {
    let folder = released();
    let merged = folder.gavel(&["merge", "runs/holds-1", "runs/holds-2", "--json"]).exits(0).json();
    let shards = [report(&folder, "holds-1"), report(&folder, "holds-2")];
    for count in ["/cases", "/steps", "/properties/1/tested", "/rules/3/uses"] {
        let read = |report: &Value| report.pointer(count).and_then(Value::as_u64).unwrap();
        assert_eq!(read(&merged), shards.iter().map(read).sum::<u64>(), "{count}");
    }
    let refuted = folder.gavel(&["merge", "runs/refuted-1", "runs/refuted-2", "--json"]).exits(1);
    assert_eq!(refuted.json()["counterexample"]["property"], "preservation");
}

#[test]
fn a_report_keeps_its_keys() {
    fn assert_has_keys(new: &Value, old: &Value, path: &str) {
        match old {
            Value::Object(fields) => fields.iter().for_each(|(key, old)| {
                let new = new.get(key).unwrap_or_else(|| panic!("no {path}/{key}"));
                assert_has_keys(new, old, &format!("{path}/{key}"));
            }),
            Value::Array(items) => {
                items.first().zip(new.get(0)).inspect(|(old, new)| assert_has_keys(new, old, path));
            }
            _ => assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}"),
        }
    }
    let folder = released();
    folder.gavel(&["test", "wrong-branch.rules", "--cases", "40", "--out", "runs/new"]).exits(1);
    assert_has_keys(&report(&folder, "new"), &report(&folder, "refuted-1"), "");
}

#[test]
fn a_saved_counterexample_is_tried_first() {
    let folder = released();
    let old = report(&folder, "refuted-1");
    let run = folder.gavel(&["test", "wrong-branch.rules", "--out", "runs/refuted-1", "--json"]);
    let new = run.exits(1).says("a saved counterexample still fails").json();
    assert_eq!(new["counterexample"]["term"], old["counterexample"]["term"]);
}

/// Another release makes other cases from a seed, so it cannot go on. It must keep the report.
#[test]
fn an_unfinished_run_is_resumed_or_kept() {
    let folder = released();
    let done = report(&folder, "unfinished")["cases"].clone();
    let args = ["test", "stlc.rules", "--cases", "3000", "--size", "3", "--out", "runs/unfinished"];
    let run = folder.gavel(&args).exits(0);
    assert_eq!(report(&folder, "unfinished")["cases"], 3000);
    if !run.stderr.contains("resuming after") {
        let kept: Value =
            serde_json::from_str(&folder.read("runs/unfinished/unfinished.json")).unwrap();
        assert_eq!(kept["cases"], done);
    }
}
