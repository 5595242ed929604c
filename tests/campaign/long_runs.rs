use super::common::{Folder, command};
use super::{WRONG_BRANCH, untimed};
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

fn run_shards(folder: &Folder, rules: &str, count: usize, more: &[&str]) {
    for index in 1..=count {
        let (shard, out) = (format!("{index}/{count}"), format!("s{index}"));
        let jobs = index.to_string();
        let args =
            ["test", rules, "--cases", "600", "--shard", &shard, "--out", &out, "--jobs", &jobs];
        assert!(folder.gavel(&[&args[..], more].concat()).status < 2);
    }
}

#[test]
fn merged_shards_are_exactly_one_run() {
    for (rules, status) in [("stlc", 0), ("bad.rules", 1)] {
        let folder = Folder::with("bad.rules", WRONG_BRANCH);
        run_shards(&folder, rules, 3, &[]);
        run_shards(&folder, rules, 3, &[]);
        let whole = folder.gavel(&["test", rules, "--cases", "600", "--json"]).exits(status).json();
        std::fs::remove_file(folder.path("bad.rules")).unwrap();
        let merged = folder.gavel(&["merge", "s3", "s1", "s2", "--json"]).exits(status).json();
        assert_eq!(untimed(merged), untimed(whole));
    }
}

#[test]
fn merge_refuses_what_is_not_one_whole_campaign() {
    let folder = Folder::with("own.rules", "extends stlc");
    run_shards(&folder, "stlc", 2, &[]);
    folder.gavel(&["merge", "s1"]).exits(2).says("shard 2/2 is missing");
    folder.gavel(&["merge", "s1", "s2", "s1"]).exits(2).says("shard 1/2 is repeated");
    folder.gavel(&["merge", "s1", "s2", "--out", "s2/"]).exits(2).says("would replace the shard");
    folder.gavel(&["merge", "s1", "nowhere"]).exits(2).says("cannot read");
    for (rules, seed, refusal) in [("stlc", "1", "another seed"), ("own.rules", "0", "other rules")]
    {
        let args =
            ["test", rules, "--cases", "600", "--shard", "2/2", "--out", "other", "--seed", seed];
        folder.gavel(&args).exits(0);
        folder.gavel(&["merge", "s1", "other"]).exits(2).says(refusal);
    }
    let whole = folder.read("s2/report.json");
    folder.write("s2/report.json", &whole.as_bytes()[..200]);
    folder.gavel(&["merge", "s1", "s2"]).exits(2).says("not a campaign's report");
    folder.gavel(&["test", "stlc", "--out", "s2"]).exits(2).says("move the file away");
    folder.write("s2/report.json", whole.replacen("\"version\": 1", "\"version\": 2", 1));
    folder.gavel(&["merge", "s1", "s2"]).exits(2).says("has version 2");
}

#[test]
fn a_shard_past_the_last_case_ends() {
    let shard = format!("{0}/{0}", u64::MAX);
    let args = ["test", "stlc", "--cases", &u64::MAX.to_string(), "--shard", &shard];
    Folder::empty().gavel(&args).exits(0).says("for 0 cases");
}

#[test]
fn merge_rechecks_a_counterexample() {
    let folder = Folder::with("bad.rules", WRONG_BRANCH);
    run_shards(&folder, "bad.rules", 1, &[]);
    let mut report: Value = serde_json::from_str(&folder.read("s1/report.json")).unwrap();
    report["counterexample"]["term"] = "true".into();
    report["counterexample"]["inputs"][0]["term"] = "true".into();
    folder.write("s1/report.json", report.to_string());
    folder.gavel(&["merge", "s1"]).exits(2).says("does not refute");
}

#[test]
fn saved_counterexamples_are_tried_first() {
    let folder = Folder::with("own.rules", WRONG_BRANCH);
    folder.gavel(&["test", "own.rules", "--out", "out"]).exits(1);
    let again = ["test", "own.rules", "--out", "out", "--cases", "1", "--seed", "9"];
    folder.gavel(&again).exits(1).says("still fails");
    folder.write("own.rules", "extends stlc");
    folder.gavel(&again).exits(0).says("1 of 1 saved counterexamples no longer");
    assert!(!folder.path("out/counterexample.cert").exists());
    assert!(!folder.path("out/counterexample.refutation").exists());
    folder.write("own.rules", WRONG_BRANCH);
    folder.gavel(&again).exits(1).says("still fails");
}

fn start(folder: &Folder, args: &[&str]) -> Child {
    let mut command = command(args);
    command
        .current_dir(folder.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// Waits until a run has saved some cases, or has ended.
fn await_progress(folder: &Folder, child: &mut Child) {
    let saved = || {
        let text = std::fs::read_to_string(folder.path("out/report.json")).ok()?;
        serde_json::from_str::<Value>(&text).expect("a report is never half written")["cases"]
            .as_u64()
    };
    while saved().unwrap_or(0) == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
}

#[test]
fn a_killed_run_resumes_to_the_same_report() {
    let folder = Folder::empty();
    let args = ["test", "stlc", "--cases", "12000", "--json", "--jobs", "1", "--out", "out"];
    let mut child = start(&folder, &args);
    await_progress(&folder, &mut child);
    child.kill().unwrap();
    child.wait().unwrap();
    folder.gavel(&["merge", "out"]).exits(2).says("has not finished");
    let resumed = folder.gavel(&args).exits(0).says("resuming after").json();
    assert_eq!(untimed(resumed), untimed(folder.gavel(&args[..5]).json()));
}

#[cfg(unix)]
fn interrupt(child: &Child) {
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_prints_what_it_has_and_is_no_pass() {
    let folder = Folder::empty();
    let mut child = start(&folder, &["test", "stlc", "--time", "600", "--json", "--out", "out"]);
    await_progress(&folder, &mut child);
    interrupt(&child);
    let output = child.wait_with_output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(report["unfinished"] == true && report["cases"].as_u64() > Some(0));
    let saved = folder.read("out/report.json");
    folder.gavel(&["test", "stlc", "--case", "true", "--out", "out"]).exits(0).says("is kept as");
    let cases = |text: &str| serde_json::from_str::<Value>(text).unwrap()["cases"].clone();
    assert_eq!(cases(&folder.read("out/unfinished.json")), cases(&saved));
}

#[cfg(unix)]
#[test]
fn a_watched_file_is_tested_when_its_parent_is_saved() {
    let folder = Folder::with("parent.rules", "extends stlc");
    folder.write("own.rules", "extends parent");
    let mut child = start(&folder, &["test", "own.rules", "--watch", "--cases", "300"]);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("holds")));
    folder.write("parent.rules", WRONG_BRANCH);
    assert!(lines.any(|line| line.starts_with("refuted")));
    interrupt(&child);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn the_library_keeps_a_run_in_a_folder_as_the_command_does() {
    let folder = Folder::with("own.rules", WRONG_BRANCH);
    let calculus = gavel::Calculus::from_text("own.rules", WRONG_BRANCH).unwrap();
    let report = calculus.campaign().run_in(folder.path("out")).unwrap();
    assert_eq!(report.outcome(), gavel::Outcome::Refuted);
    folder.kernel("own.rules", "out/counterexample.cert").exits(0);
    folder.gavel(&["test", "own.rules", "--out", "out"]).exits(1).says("still fails");
    assert_eq!(calculus.campaign().mutate().unwrap_err().kind(), gavel::ErrorKind::Rejected);
}
