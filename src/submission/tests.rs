//! Generated derivations print, parse and check, and no edit to any input fools or breaks a reader.
//!
//! `GAVEL_FUZZ=N` runs N times as many cases.

use super::{Checked, StepId, Verdict, check, grade};
use crate::campaign::Campaign;
use crate::engine::{self, Program, Session};
use crate::generate::Random;
use crate::notation::split_production;
use crate::source::Source;
use crate::theory::{BUNDLED, Origin, Theory};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

fn scaled(cases: u64) -> u64 {
    cases * std::env::var("GAVEL_FUZZ").map_or(1, |scale| scale.parse().unwrap())
}

struct Sample {
    derivation: String,
    certificate: String,
}

fn samples(calculus: &'static str, cases: u64, size: usize) -> (Program, Vec<Sample>) {
    let theory = Theory::bundled(calculus).unwrap();
    let mut campaign = Campaign::new(theory.clone(), &[]).unwrap();
    campaign.size = size;
    let mut samples = Vec::new();
    campaign.generate(1, cases, |engine, derived| {
        if theory.is_declared(engine.proofs().get(derived.step()).rule) {
            let derivation = engine.derivation_text(&[derived]).unwrap();
            samples.push(Sample { derivation, certificate: engine.certificate_text(&[derived]) });
        }
        true
    });
    assert!(samples.len() as u64 >= cases / 2, "{calculus}: only {} cases", samples.len());
    (Program::new(theory), samples)
}

fn assert_generated_derivations_check(calculus: &'static str, cases: u64) {
    let (program, samples) = samples(calculus, scaled(cases), 20);
    for text in samples.iter().flat_map(|sample| [&sample.derivation, &sample.certificate]) {
        let report = grade(&program, &Source::new(calculus, text), None, false);
        let first = report.messages.first().map_or("", |message| &message.text);
        assert_eq!(report.verdict, Verdict::Accepted, "{text}\n{first}");
    }
}

#[test]
fn generated_stlc_derivations_check() {
    assert_generated_derivations_check("stlc", 500);
}

#[test]
fn generated_gmu_derivations_check() {
    assert_generated_derivations_check("gmu", 300);
}

#[test]
fn generated_derivations_of_every_calculus_check() {
    for (calculus, _) in BUNDLED {
        if !Theory::bundled(calculus).unwrap().properties.is_empty() {
            assert_generated_derivations_check(calculus, 8);
        }
    }
}

fn tokens(text: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    for piece in split_production(text, &|_| false) {
        // A rule's name is one token, hyphens and all.
        let is_in_name = |last: &Range<usize>| text[..last.start].ends_with("by ") && !piece.spaced;
        match spans.last_mut().filter(|last| is_in_name(last)) {
            Some(name) => name.end = piece.span.end,
            None => spans.push(piece.span),
        }
    }
    spans
}

/// The text with one token replaced by another of its own.
fn one_token_changed(text: &str, random: &mut Random) -> String {
    let tokens = tokens(text);
    let old = random.pick(&tokens).unwrap().clone();
    let is_word = |span: &Range<usize>| text[span.clone()].starts_with(char::is_alphanumeric);
    let others = tokens.iter().filter(|new| text[(*new).clone()] != text[old.clone()]);
    let others: Vec<_> = others.filter(|new| is_word(new) == is_word(&old)).collect();
    let new = random.pick(&others).map_or("", |&new| &text[new.clone()]);
    format!("{} {new} {}", &text[..old.start], &text[old.end..])
}

/// Asserts that what the kernel checked is, rule by rule and judgment by judgment, what was written.
fn assert_is_proof_of(
    engine: &mut Session,
    checked: &Checked,
    step: StepId,
    proof: engine::StepId,
) {
    let (tree, theory) = (&checked.tree, engine.theory());
    let concluded = engine.conclusion(proof);
    assert!(
        engine.store().alpha_equal(concluded, tree.step(step).judgment),
        "{}",
        tree.source.text
    );
    assert_eq!(theory.rules[engine.proofs().get(proof).rule].name, tree.cited_name(step));
    let premises = engine.written_premises(proof);
    assert_eq!(premises.len(), tree.premises(step).len(), "{}", tree.source.text);
    for (&step, proof) in tree.premises(step).iter().zip(premises) {
        assert_is_proof_of(engine, checked, step, proof);
    }
}

fn assert_changes_are_rejected_or_correct(calculus: &'static str) {
    let (program, samples) = samples(calculus, scaled(100), 6);
    let (mut accepted, mut rejected) = (0, 0);
    for (index, sample) in (0..).zip(&samples) {
        let random = &mut Random::new(2, index);
        for _ in 0..20 {
            let source = Source::new(calculus, one_token_changed(&sample.derivation, random));
            let engine = &mut Session::new(&program);
            let Ok(checked) = check(engine, &source) else { continue };
            if checked.verdict() == Verdict::Accepted {
                accepted += 1;
                assert_is_proof_of(
                    engine,
                    &checked,
                    checked.tree.roots[0],
                    checked.derived[0].step(),
                );
            } else {
                rejected += 1;
                assert_eq!(checked.verdict(), Verdict::Rejected, "{}", source.text);
                assert!(checked.derived.is_empty(), "{}", source.text);
            }
        }
    }
    assert!(rejected > 100 && accepted < rejected, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn one_token_change_to_an_stlc_derivation_is_rejected_or_correct() {
    assert_changes_are_rejected_or_correct("stlc");
}

#[test]
fn one_token_change_to_a_gmu_derivation_is_rejected_or_correct() {
    assert_changes_are_rejected_or_correct("gmu");
}

#[rustfmt::skip]
const ODDITIES: &[&str] = &[
    "", "\n", "\n\n", " \\\n", "(", ")", "(*", "*)", "//", "{", "}", "[", "]", ";", ",", "?", "\"",
    "\"\"", "'", "_", "$", "$e", "def $e =", "by", "|", "·", "□", "…", "⊂", "=", "::=", "+=", "-=",
    "\u{20D7}", "\u{301}", "\u{0}", "\u{3000}", "𝔹", "-", "---", "===", "0", "99999999999999999999",
    "not", "or", "@each", "@bind", "@declares", "@out", "@step", "@side", "@silent", "@also",
    "@means", "@hole", "@left 1", "@if", "@aid", "@name", "where", "for", "extends", "remove",
];

fn lines(text: &str) -> Vec<Range<usize>> {
    let ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    ends.windows(2).map(|pair| pair[0] + 1..pair[1]).collect()
}

/// The text after a few edits to its tokens and lines.
fn mangled(text: &str, random: &mut Random) -> String {
    let mut text = text.to_owned();
    for _ in 0..=random.below(3) {
        let spans = match random.below(4) {
            0 => lines(&text),
            _ => tokens(&text),
        };
        let (Some(old), Some(other)) = (random.pick(&spans), random.pick(&spans)) else { break };
        let oddity = *random.pick(ODDITIES).unwrap();
        let (span, new) = match random.below(20) {
            0 => (old.start..text.len(), String::new()),
            1..=3 => (old.clone(), String::new()),
            4..=6 => (old.clone(), oddity.to_owned()),
            7..=9 => (old.end..old.end, format!(" {oddity} ")),
            10..=12 => (old.end..old.end, format!(" {}", &text[other.clone()])),
            _ => (old.clone(), text[other.clone()].to_owned()),
        };
        text.replace_range(span, &new);
    }
    text
}

/// Reads a text, and keeps it in the temporary folder if that panics.
fn survives(text: &str, read: impl FnOnce(&str)) {
    if catch_unwind(AssertUnwindSafe(|| read(text))).is_err() {
        let (_, path) = tempfile::NamedTempFile::new().unwrap().keep().unwrap();
        std::fs::write(&path, text).unwrap();
        panic!("reading {} panics", path.display());
    }
}

#[test]
fn mangled_derivations_and_certificates_get_a_verdict() {
    for calculus in ["stlc", "gmu"] {
        let (program, samples) = samples(calculus, scaled(60), 6);
        let texts = samples.iter().flat_map(|it| [&it.derivation, &it.certificate].repeat(10));
        for (index, text) in (0..).zip(texts) {
            survives(&mangled(text, &mut Random::new(3, index)), |text| {
                let report = grade(&program, &Source::new(calculus, text), None, false);
                assert_eq!(report.messages.is_empty(), report.verdict == Verdict::Accepted);
            });
        }
    }
}

#[test]
fn mangled_rule_files_load_or_get_a_message() {
    let stlc = BUNDLED.iter().filter(|(name, _)| *name == "stlc").cycle().take(BUNDLED.len());
    let files = BUNDLED.iter().chain(stlc).cycle().take(scaled(400) as usize);
    for (index, &(name, text)) in (0..).zip(files) {
        survives(&mangled(text, &mut Random::new(4, index)), |text| {
            let origin = Origin::Bundled(name);
            let read =
                |it: &Origin| if *it == origin { Ok(Source::new(name, text)) } else { it.read() };
            match Theory::load_with(&origin, &read) {
                Ok(theory) => drop(Program::new(theory)),
                Err(errors) => {
                    let shown: Vec<String> = errors.iter().map(ToString::to_string).collect();
                    let is_internal = |text: &String| text.contains("the kernel refuses");
                    assert!(!shown.is_empty() && !shown.iter().any(is_internal), "{shown:#?}");
                }
            }
        });
    }
}
