//! `gavel rules`, and what all commands share.

use crate::common::{self, Folder, gavel};
use insta::assert_snapshot;
use std::process::Stdio;

#[test]
fn every_listed_calculus_loads_without_a_warning() {
    let list = gavel(&["rules"]).exits(0).says("stlc").says("gmu-printed");
    for line in list.stdout.lines() {
        let (name, summary) = line.split_once(' ').expect("a name and a summary");
        assert!(!summary.trim().is_empty(), "{name} has no summary");
        assert_eq!(gavel(&["rules", name, "--core"]).exits(0).stderr, "");
    }
}

#[test]
fn the_printed_source_is_the_same_calculus() {
    let folder = Folder::with("copy.rules", gavel(&["rules", "gmu"]).exits(0).stdout);
    let core = folder.gavel(&["rules", "copy.rules", "--core"]).exits(0);
    assert!(core.stdout.starts_with("gavel-core 2\n"));
    assert_eq!(core, gavel(&["rules", "gmu", "--core"]));
}

#[test]
fn an_unknown_calculus_gets_a_suggestion() {
    assert_snapshot!(gavel(&["rules", "stcl"]));
}

#[test]
fn bad_usage_is_status_2() {
    for arguments in [&[][..], &["judge"], &["rules", "--core"], &["derive", "stlc"]] {
        gavel(arguments).exits(2).says("Usage");
    }
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let (reader, writer) = std::io::pipe().expect("a pipe");
    drop(reader);
    let mut command = common::command(&["rules", "gmu", "--core"]);
    let run = common::Run::of(command.stdout(Stdio::from(writer))).exits(0);
    assert_eq!(run.stderr, "");
}
