//! What a run of cases has seen. Tallies add up in any order, so threads and shards cannot differ.

use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Sizes and lengths from this one on share the last bar of their histogram.
const LAST_BAR: usize = 500;
/// Up to this many distinct cases the count is exact. Beyond, it is within about 0.3%.
const MOST_FINGERPRINTS: usize = 1 << 17;
const MOST_REASONS: usize = 20;

/// The cases that were inconclusive for one reason.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Doubt {
    pub count: u64,
    /// The first of them, by index and as text.
    pub case: u64,
    pub term: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub cases: u64,
    pub steps: u64,
    pub inconclusive: u64,
    /// Attempts at a case that came to nothing.
    pub discards: u64,
    pub total_size: u64,
    pub binders: u64,
    pub binders_used: u64,
    pub sizes: Vec<u64>,
    pub lengths: Vec<u64>,
    pub rule_uses: Vec<u64>,
    pub premise_failures: Vec<u64>,
    pub labels: Vec<u64>,
    /// For each property, the cases made for it, and those in which all its premises held.
    pub property_cases: Vec<u64>,
    pub property_tests: Vec<u64>,
    pub doubts: BTreeMap<String, Doubt>,
    /// The smallest fingerprints of the cases.
    #[serde(with = "hexadecimal")]
    pub fingerprints: BTreeSet<u64>,
}

pub(super) fn count(counts: &mut Vec<u64>, index: usize, times: u64) {
    if counts.len() <= index {
        counts.resize(index + 1, 0);
    }
    counts[index] = counts[index].saturating_add(times);
}

pub(super) fn count_bar(histogram: &mut Vec<u64>, value: usize) {
    count(histogram, value.min(LAST_BAR), 1);
}

impl Tally {
    pub fn add(&mut self, other: &Tally) {
        for (own, more) in [
            (&mut self.cases, other.cases),
            (&mut self.steps, other.steps),
            (&mut self.inconclusive, other.inconclusive),
            (&mut self.discards, other.discards),
            (&mut self.total_size, other.total_size),
            (&mut self.binders, other.binders),
            (&mut self.binders_used, other.binders_used),
        ] {
            *own = own.saturating_add(more);
        }
        for (own, more) in [
            (&mut self.sizes, &other.sizes),
            (&mut self.lengths, &other.lengths),
            (&mut self.rule_uses, &other.rule_uses),
            (&mut self.premise_failures, &other.premise_failures),
            (&mut self.labels, &other.labels),
            (&mut self.property_cases, &other.property_cases),
            (&mut self.property_tests, &other.property_tests),
        ] {
            more.iter().enumerate().rev().for_each(|(index, &times)| count(own, index, times));
        }
        other.doubts.iter().for_each(|(reason, doubt)| self.add_doubt(reason, doubt.clone()));
        other.fingerprints.iter().for_each(|&fingerprint| self.add_fingerprint(fingerprint));
    }

    pub(super) fn add_doubt(&mut self, reason: &str, doubt: Doubt) {
        let known =
            self.doubts.entry(reason.to_owned()).or_insert(Doubt { count: 0, ..doubt.clone() });
        let count = known.count.saturating_add(doubt.count);
        *known = Doubt { count, ..if doubt.case < known.case { doubt } else { known.clone() } };
        if self.doubts.len() > MOST_REASONS {
            self.doubts.pop_last();
        }
    }

    pub(super) fn add_fingerprint(&mut self, fingerprint: u64) {
        if self.is_distinct_estimated() && self.fingerprints.last() < Some(&fingerprint) {
            return;
        }
        self.fingerprints.insert(fingerprint);
        if self.fingerprints.len() > MOST_FINGERPRINTS {
            self.fingerprints.pop_last();
        }
    }

    pub fn is_distinct_estimated(&self) -> bool {
        self.fingerprints.len() >= MOST_FINGERPRINTS
    }

    /// How many cases were distinct. Past the exact range, the smallest fingerprints say how dense
    /// all of them are.
    pub fn distinct(&self) -> u64 {
        match self.fingerprints.last() {
            Some(&largest) if self.is_distinct_estimated() => {
                let estimate = ((MOST_FINGERPRINTS as u128 - 1) << 64) / u128::from(largest.max(1));
                estimate.clamp(
                    MOST_FINGERPRINTS as u128,
                    u128::from(self.cases).max(MOST_FINGERPRINTS as u128),
                ) as u64
            }
            _ => self.fingerprints.len() as u64,
        }
    }
}

/// Fingerprints as one string, since many readers of JSON round large numbers.
mod hexadecimal {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};
    use std::collections::BTreeSet;

    pub fn serialize<S: Serializer>(numbers: &BTreeSet<u64>, out: S) -> Result<S::Ok, S::Error> {
        let words: Vec<String> = numbers.iter().map(|number| format!("{number:x}")).collect();
        out.serialize_str(&words.join(" "))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeSet<u64>, D::Error> {
        let read = |word| u64::from_str_radix(word, 16).map_err(D::Error::custom);
        String::deserialize(input)?.split_whitespace().map(read).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_estimates_its_distinct_cases_in_bounded_memory() {
        let mut random = crate::engine::Random::new(1, 1);
        let mut halves = [Tally::default(), Tally::default()];
        for index in 0..400_000 {
            let fingerprint = (random.below(1 << 32) << 32 | random.below(1 << 32)) as u64;
            for half in [index % 2, 0] {
                halves[half].cases += 1;
                halves[half].add_fingerprint(fingerprint);
            }
        }
        let [mut whole, other] = halves;
        whole.add(&other);
        assert_eq!(whole.fingerprints.len(), MOST_FINGERPRINTS);
        assert!(whole.distinct().abs_diff(400_000) < 4000, "{}", whole.distinct());
    }
}
