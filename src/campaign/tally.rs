//! What a run of cases has seen. Tallies add up in any order, so threads and shards cannot differ.

use super::{Binding, Campaign};
use crate::term::{Store, Term};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Sizes and lengths from this one on share the last bar of their histogram.
pub(super) const LAST_BAR: usize = 500;
/// Up to this many distinct cases the count is exact. Beyond, it is within about 0.3%.
const MOST_FINGERPRINTS: usize = 1 << 17;
const MOST_REASONS: usize = 20;
/// How many typical cases are kept.
const MOST_TYPICAL: usize = 3;

/// The cases in which one property was undecided for one reason.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Example {
    pub count: u64,
    /// The first of them, by index and as text.
    pub case: u64,
    pub term: String,
    #[serde(default)]
    pub property: String,
    #[serde(default)]
    pub inputs: Vec<Binding>,
}

impl Example {
    pub(super) fn new(
        campaign: &Campaign,
        group: usize,
        check: usize,
        store: &mut Store,
        values: &[Term],
    ) -> Self {
        let (theory, group) = (campaign.theory(), &campaign.groups[group]);
        let subject = group.subject_in(store, values);
        Example {
            term: subject.map_or(String::new(), |it| theory.notation.print(store, it)),
            property: group.checks[check].property(theory).name.clone(),
            inputs: Binding::all(theory, group, &group.recheck_with_outputs.given, store, values),
            ..Example::default()
        }
    }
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
    /// For each property, the cases that left it undecided.
    #[serde(default)]
    pub property_undecided: Vec<u64>,
    /// By reason and, after a line break, by property.
    #[serde(rename = "doubts")]
    pub examples: BTreeMap<String, Example>,
    /// The latest cases whose index is a power of two, as text.
    #[serde(default)]
    pub typical: BTreeSet<(u64, String)>,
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
            (&mut self.property_undecided, &other.property_undecided),
        ] {
            more.iter().enumerate().rev().for_each(|(index, &times)| count(own, index, times));
        }
        other
            .examples
            .iter()
            .for_each(|(key, example)| self.add_example(key.clone(), example.clone()));
        other.typical.iter().for_each(|case| self.add_typical(case.clone()));
        other.fingerprints.iter().for_each(|&fingerprint| self.add_fingerprint(fingerprint));
    }

    fn add_example(&mut self, key: String, example: Example) {
        let known = self.examples.entry(key).or_insert(Example { count: 0, ..example.clone() });
        let count = known.count.saturating_add(example.count);
        *known =
            Example { count, ..if example.case < known.case { example } else { known.clone() } };
        if self.examples.len() > MOST_REASONS {
            self.examples.pop_last();
        }
    }

    /// Counts a case that left a property undecided. A tally's cases come in the order of their indices.
    pub(super) fn add_undecided(
        &mut self,
        reason: &str,
        property: &str,
        case: u64,
        example: impl FnOnce() -> Example,
    ) {
        let key = format!("{reason}\n{property}");
        match self.examples.get_mut(&key) {
            Some(known) => known.count += 1,
            None => self.add_example(key, Example { count: 1, case, ..example() }),
        }
    }

    /// Each reason why cases were inconclusive, with the first such case.
    pub fn reasons(&self) -> impl Iterator<Item = (&str, &Example)> {
        self.examples
            .iter()
            .map(|(key, it)| (key.rsplit_once('\n').map_or(&key[..], |it| it.0), it))
    }

    pub(super) fn add_typical(&mut self, case: (u64, String)) {
        self.typical.insert(case);
        if self.typical.len() > MOST_TYPICAL {
            self.typical.pop_first();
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
        let mut random = crate::generate::Random::new(1, 1);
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
