//! Proofs as trees of explicit steps, and their text for Rocq.

use crate::logic::RuleId;
use crate::rocq::{Formula, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Why something holds, for a reader.
#[derive(Clone)]
pub(crate) enum Reason {
    /// Case analysis of this judgment.
    Inversion(Term),
    /// A lemma or hypothesis, by its name in the script, whose premises are given.
    Use(Rc<str>),
    /// A disjunction that is known.
    Alternatives,
    /// A bound name may be changed, and there is always a new name.
    Renaming,
}

/// What a step says to a reader.
#[derive(Clone)]
pub(crate) enum Note {
    Obtains(Reason, Vec<Term>),
    Identifies(Var, Term),
    /// The cases of the proof follow.
    Splits(Reason),
    /// The goal follows by the rules, lemmas and hypotheses that the step names.
    Concludes(Formula),
    Absurd,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub tactic: String,
    /// The names that it introduces. It is dropped if there are some, and none is used.
    pub defines: Vec<Rc<str>>,
    /// What it asserts, and the proof of that.
    pub claim: Option<(Formula, Rc<Proof>)>,
    pub note: Option<Note>,
}

impl Step {
    pub fn new(tactic: String) -> Step {
        Step { tactic, defines: vec![], claim: None, note: None }
    }

    pub fn defining(tactic: String, defines: Vec<Rc<str>>) -> Step {
        Step { defines, ..Step::new(tactic) }
    }

    pub fn noting(self, note: Note) -> Step {
        Step { note: Some(note), ..self }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Proof {
    /// In a case: the rule that it is about, and what it assumes.
    pub rule: Option<RuleId>,
    pub assumptions: Vec<Term>,
    pub steps: Vec<Step>,
    /// A proof for each goal that the last step leaves, if it leaves several.
    pub cases: Vec<Proof>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty())
}

impl Proof {
    /// Drops the steps that nothing uses, and adds the words of the rest to `used`.
    pub fn prune(&mut self, used: &mut FxHashSet<String>) {
        for case in &mut self.cases {
            let mut own = FxHashSet::default();
            case.prune(&mut own);
            used.extend(own);
        }
        let mut kept = Vec::new();
        for mut step in std::mem::take(&mut self.steps).into_iter().rev() {
            if step.defines.is_empty() || step.defines.iter().any(|name| used.contains(&**name)) {
                if let Some((_, proof)) = &mut step.claim {
                    let mut own = FxHashSet::default();
                    Rc::make_mut(proof).prune(&mut own);
                    used.extend(own);
                }
                used.extend(words(&step.tactic).map(str::to_owned));
                kept.push(step);
            }
        }
        self.steps = kept.into_iter().rev().collect();
    }

    /// The tactics, with the hypotheses numbered in order.
    pub fn text(&self, label: &impl Fn(RuleId) -> String) -> String {
        let mut out = String::new();
        self.write(1, label, &mut out);
        let mut numbers = FxHashMap::default();
        let mut renumber = |piece: &str| {
            let word = piece.trim_end_matches(|c| !is_in_word(c));
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            if !matches!(stem, "H" | "IH") || word[stem.len()..].starts_with('0') {
                return piece.to_owned();
            }
            let next = numbers.len() + 1;
            format!(
                "{stem}{}{}",
                numbers.entry(word.to_owned()).or_insert(next),
                &piece[word.len()..]
            )
        };
        out.split_inclusive(|c| !is_in_word(c)).map(&mut renumber).collect()
    }

    fn write(&self, depth: usize, label: &impl Fn(RuleId) -> String, out: &mut String) {
        let margin = "  ".repeat(depth);
        let block = |proof: &Proof, out: &mut String| {
            let mut inner =
                proof.rule.map(|rule| format!("{margin}  {}\n", label(rule))).unwrap_or_default();
            proof.write(depth + 1, label, &mut inner);
            *out += &format!("{margin}{{ {} }}\n", inner.trim());
        };
        for step in &self.steps {
            *out += &format!("{margin}{}.\n", step.tactic);
            step.claim.iter().for_each(|(_, proof)| block(proof, out));
        }
        self.cases.iter().for_each(|case| block(case, out));
    }
}
