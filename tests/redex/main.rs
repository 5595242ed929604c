//! The Redex benchmark in `benches/redex`: each bug is a bug, and each sound model is sound.

#[path = "../common/mod.rs"]
mod common;

use common::{Run, gavel, repository};
use std::fs;

const MODELS: [&str; 4] = ["stlc", "poly-stlc", "stlc-sub", "let-poly"];

/// A bug, with the small counterexample that Redex's benchmark gives for it.
struct Bug {
    name: String,
    size: u64,
    term: String,
}

fn bugs() -> Vec<Bug> {
    let table = fs::read_to_string(repository("benches/redex/counterexamples.tsv")).unwrap();
    let bug = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [name, size, term] => {
            Bug { name: name.into(), size: size.parse().unwrap(), term: term.into() }
        }
        _ => panic!("not three columns: {row}"),
    };
    table.lines().skip(1).map(bug).collect()
}

fn test(model: &str, options: &[&str]) -> Run {
    let rules = format!("benches/redex/{model}.rules");
    gavel(&[&["test", &rules, "--json", "--jobs", "1"], options].concat())
}

#[test]
fn the_table_lists_every_bug_file() {
    let files = fs::read_dir(repository("benches/redex")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let mut found: Vec<String> =
        names.filter_map(|name| Some(name.strip_suffix(".rules")?.to_owned())).collect();
    let mut listed: Vec<String> = bugs().into_iter().map(|bug| bug.name).collect();
    assert_eq!(listed.len(), 34);
    listed.extend(MODELS.map(String::from));
    found.sort();
    listed.sort();
    assert_eq!(found, listed);
}

#[test]
fn each_recorded_term_refutes_its_bug_and_has_its_recorded_size() {
    for Bug { name, size, term } in bugs() {
        let run = test(&name, &["--case", &term]).exits(1);
        assert_eq!(run.json()["counterexample"]["size"], size, "{name}");
        assert_eq!(run.stderr, "", "{name}");
    }
}

#[test]
fn no_recorded_term_refutes_the_sound_model() {
    for Bug { name, term, .. } in bugs() {
        let run = test(name.rsplit_once('-').unwrap().0, &["--case", &term]);
        if run.status != 0 {
            run.exits(2).says("does not satisfy the premises");
        }
    }
}

/// Redex's sound models go wrong on these terms. docs/benchmarks.md says why.
#[test]
fn the_models_repair_the_faults_of_their_originals() {
    for (model, term) in [
        ("stlc-sub", "λy⁺:int. (λx:int. λy:list int. x) y⁺"),
        ("let-poly", "tl (cons 0 nil)"),
        ("let-poly", "λx. cons x (cons x nil)"),
        ("let-poly", "let r = new (λx. 0) in set r (λx. (λy. 0) r)"),
    ] {
        let report = test(model, &["--case", term]).exits(0).json();
        assert!(report["properties"][0]["tested"] == 1, "{term} is well typed");
    }
}

#[test]
fn the_sound_models_hold() {
    for model in MODELS {
        let report = test(model, &["--cases", "500"]).exits(0).json();
        let properties = report["properties"].as_array().unwrap();
        assert!(properties.iter().all(|it| it["tested"].as_u64() > Some(25)), "{model}");
    }
}

/// Each budget is several times the most cases that any of a few seeds has needed.
#[test]
fn a_campaign_finds_each_bug() {
    for Bug { name, .. } in bugs() {
        let cases = if name == "let-poly-2" { "60000" } else { "2000" };
        let run = test(&name, &["--cases", cases]);
        assert_eq!(run.json()["outcome"], "refuted", "{name}");
        assert_eq!(run.json()["evidence"], "certified", "{name}");
    }
}
