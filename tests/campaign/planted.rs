//! Calculi of other kinds, written with no aid or weight, and the faults planted in them.

use crate::common::{Folder, gavel, repository};

const CALCULI: [&str; 3] = ["existentials", "subtyping", "indices"];

fn read(name: &str) -> String {
    std::fs::read_to_string(repository("tests/campaign/calculi").join(name)).expect("a test file")
}

#[test]
fn the_sound_calculi_hold_and_use_every_rule() {
    for name in CALCULI {
        let path = repository(&format!("tests/campaign/calculi/{name}.rules"));
        let report = gavel(&["test", path.to_str().unwrap(), "--cases", "500", "--json"]);
        assert_eq!(report.exits(0).json()["rules_unused"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn every_planted_fault_is_found_and_shrunk() {
    let (folder, faults) = (Folder::empty(), read("faults.txt"));
    for name in CALCULI.map(|name| format!("{name}.rules")) {
        folder.write(&name, read(&name));
    }
    let faults: Vec<_> = faults.split("\nextends ").skip(1).collect();
    assert_eq!(faults.len(), 21);
    for fault in faults {
        folder.write("fault.rules", format!("extends {}", fault.replacen('\n', "\n\n", 1)));
        let report = folder.gavel(&["test", "fault.rules", "--cases", "10000", "--json"]).json();
        assert_eq!(report["outcome"], "refuted", "{fault}");
        assert!(report["counterexample"]["size"].as_u64().unwrap() <= 40, "{fault}{report}");
    }
}
