//! The small programs in `cases/`. Each follows a comment `(* == VERDICT TEXT *)`.

use crate::common::repository;
use crate::{example, run, value_of};

fn check_all(file: &str, preamble: &str) {
    let text = std::fs::read_to_string(repository(&format!("tests/ml/cases/{file}.sml")));
    for case in text.expect(file).split("(* == ").skip(1) {
        let (heading, program) = case.split_once(" *)\n").expect("a heading");
        let (verdict, text) = heading.split_once(' ').expect("a verdict");
        println!("{program}");
        let run = run(&format!("{preamble}{program}"));
        match verdict {
            "value" => assert_eq!(value_of("result", &run.exits(0)), text),
            "warned" => drop(run.exits(0).says("warning").says(text)),
            "rejected" => drop(run.exits(1).says("test.sml:").says(text)),
            "unsupported" => drop(run.exits(2).says("unsupported syntax").says(text)),
            _ => panic!("unknown verdict {verdict}"),
        }
    }
}

#[test]
fn core() {
    check_all("core", "");
}

#[test]
fn guarded_datatypes() {
    check_all("guarded", "");
}

#[test]
fn staging() {
    check_all("staging", "");
}

#[test]
fn objects() {
    check_all("objects", &example("inheritance"));
}
