//! The programs of `index.tsv`, whose verdicts and values Poly/ML and OCaml gave.

use crate::common::{gavel, repository};
use crate::value_of;

fn agrees_on(folder: &str, calculus: &str) {
    let index = std::fs::read_to_string(repository("tests/ml/index.tsv")).expect("the index");
    let rows: Vec<_> = index.lines().filter(|row| row.starts_with(folder)).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let [file, verdict, value, lines, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let path = format!("tests/ml/{file}");
        let run = gavel(&["run", &path, "--calculus", calculus]);
        if verdict == "accept" {
            let run = run.exits(0);
            assert_eq!((value_of("result", &run), &*run.stderr), (value, ""), "{file}");
            continue;
        }
        let run = run.exits(1);
        let place = run.stderr.split_once(&format!("{path}:")).expect("a place").1;
        let number = |text: &str| text.parse::<u32>().expect("a line");
        let (first, last) = lines.split_once('-').expect("a range");
        let line = number(place.split(':').next().expect("a line"));
        assert!((number(first)..=number(last)).contains(&line), "{file}: {run}");
    }
}

#[test]
fn plain_programs() {
    agrees_on("plain/", "gmu");
}

#[test]
fn programs_with_effects() {
    agrees_on("effects/", "gmu");
}

#[test]
fn programs_with_guarded_datatypes() {
    agrees_on("gadt/", "gmu");
}

#[test]
fn programs_with_existential_datatypes() {
    agrees_on("exists/", "exists");
}
