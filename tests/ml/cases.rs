//! The small programs in `cases/`. Each follows a comment `(* == VERDICT TEXT *)`.

use crate::common::{Run, repository};
use crate::{example, run, value_of};

fn check_all(file: &str, run: impl Fn(&str) -> Run) {
    let text = std::fs::read_to_string(repository(&format!("tests/ml/cases/{file}.sml")));
    for case in text.expect(file).split("(* == ").skip(1) {
        let (heading, program) = case.split_once(" *)\n").expect("a heading");
        let (verdict, text) = heading.split_once(' ').expect("a verdict");
        println!("{program}");
        let run = run(program);
        match verdict {
            "value" => assert_eq!(value_of("result", &run.exits(0)), text),
            "warned" => drop(run.exits(0).says("warning").says(text)),
            "rejected" => drop(run.exits(1).says("test.sml:").says(text)),
            "unsupported" => drop(run.exits(2).says("unsupported syntax").says(text)),
            "refused" => drop(run.exits(2).says("test.sml:").says(&format!("not support {text}"))),
            _ => panic!("unknown verdict {verdict}"),
        }
    }
}

#[test]
fn core() {
    check_all("core", run);
}

#[test]
fn modules() {
    check_all("modules", run);
}

#[test]
fn higher_order_modules() {
    check_all("higher-order", run);
}

#[test]
fn basis() {
    check_all("basis", run);
}

#[test]
fn guarded_datatypes() {
    check_all("guarded", run);
}

#[test]
fn staging() {
    check_all("staging", run);
}

#[test]
fn objects() {
    check_all("objects", |program| run(&(example("inheritance") + program)));
}

#[test]
fn existential_datatypes() {
    check_all("existential", crate::exists::run);
}
