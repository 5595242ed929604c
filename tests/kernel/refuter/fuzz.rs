//! Random edits to refutations.

use super::*;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// Each valid outline, with a change to its claim that makes that derivable.
const SAMPLES: [(&str, &str, &str); 4] = [
    (BOXES, "(deep (false))", "(deep (true))"),
    (UNUSED, "(lam a (var b))", "(lam b (var b))"),
    (CASES, "(true) (false)", "(false) (false)"),
    (PART, "(true)", "(box (true))"),
];

const WORDS: &str = "0 1 2 3 4 5 _ ( ) apart case answer premise condition open close compare split \
    call step proof shape unknown index term name table x e box true lam both \" 4294967295 1073741823";

/// Replaces, drops or adds a word, or repeats or drops a line.
fn edited(text: &str, edits: &[(u8, Index, Index, Index)]) -> String {
    let mut lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
    let words: Vec<&str> = WORDS.split_whitespace().collect();
    for (kind, line, place, word) in edits {
        let line = line.index(lines.len());
        let at = place.index(lines[line].len());
        match kind {
            0..=3 => lines[line][at] = words[word.index(6)],
            4 => lines[line][at] = words[word.index(words.len())],
            5 => lines[line][at] = "",
            6 => lines[line].insert(at + 1, words[word.index(words.len())]),
            7 => lines.insert(word.index(lines.len()), lines[line].clone()),
            _ => lines[line] = vec![""],
        }
    }
    lines.iter().map(|line| line.join(" ") + "\n").collect()
}

fn edits() -> impl Strategy<Value = Vec<(u8, Index, Index, Index)>> {
    prop::collection::vec((0..9_u8, any::<Index>(), any::<Index>(), any::<Index>()), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_edit_of_a_table_refutes_what_is_derivable(sample in 0..SAMPLES.len(), edits in edits()) {
        let (outline, from, to) = SAMPLES[sample];
        let text = refutation(&edit(outline, from, to));
        let (claim, table) = text.split_at(text.find("table").unwrap());
        prop_assert!(check(claim.to_owned() + &edited(table, &edits)).is_err());
    }

    #[test]
    fn any_edit_gets_a_claim_or_an_error_with_its_line(sample in 0..SAMPLES.len(), edits in edits()) {
        match check(edited(&refutation(SAMPLES[sample].0), &edits)) {
            Ok(claims) => prop_assert!(!claims.is_empty()),
            Err(error) => prop_assert!(error.line().is_some(), "{error}"),
        }
    }
}
