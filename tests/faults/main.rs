//! Campaigns find faults that are planted in a rule file's text.

#[path = "../common/mod.rs"]
mod common;

use common::{Folder, edit};

/// Makes the edits, and asserts that a campaign refutes the property.
#[track_caller]
fn refutes(rules: &str, property: &str, edits: &[(&str, &str)]) {
    let faulty = edits.iter().fold(rules.to_owned(), |text, (old, new)| edit(&text, old, new));
    let options = ["--property", property, "--cases", "20000", "--seed", "1", "--jobs", "1"];
    let arguments = [&["test", "faulty.rules", "--json"], &options[..]].concat();
    let report = Folder::with("faulty.rules", faulty).gavel(&arguments).exits(1).json();
    assert_eq!(report["outcome"], "refuted");
    assert_eq!(report["counterexample"]["property"], property);
}

/// A test for each `name: property, old => new, …;`.
macro_rules! faults {
    ($rules:expr; $($name:ident: $property:literal, $($old:literal => $new:literal),+;)+) => {
        $(#[test]
        fn $name() {
            crate::refutes($rules, $property, &[$(($old, $new)),+]);
        })+
    };
}

mod gmu;
mod system_f;
