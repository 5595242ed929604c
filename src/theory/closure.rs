//! Declares `⟶*`, the reflexive and transitive closure of a judgment `⟶`, where a line uses it.

use super::file::{self, File};
use super::line::Entry;
use crate::notation::{Piece, Respelling, SPELLINGS, is_identifier, split_production, stem_of};
use crate::source::{Diagnostic, Source};

pub(super) fn add_closures(file: &mut File, errors: &mut Vec<Diagnostic>) {
    let lines = file.blocks().flatten().map(|line| line.text.as_str());
    let starred: Vec<&str> = lines.filter(|text| text.contains(['*', '∗'])).collect();
    let closures: Vec<String> =
        file.judgments.iter().filter_map(|it| closure(file, it, &starred)).collect();
    for text in closures {
        if let Ok(own) = file::read(&Source::new("", text), &mut file::Extent::default(), errors) {
            file.judgments.extend(own.judgments);
            let is_new = |rule: &file::RuleText| {
                file.rules.iter().all(|it| it.bar.line.text != rule.bar.line.text)
            };
            let rules: Vec<_> = own.rules.into_iter().filter(is_new).collect();
            file.rules.extend(rules);
        }
    }
}

/// The text that declares the closure of a judgment, if a line uses it and it is not declared.
fn closure(file: &File, judgment: &Entry, lines: &[&str]) -> Option<String> {
    let stems = || file.sorts.iter().flat_map(|sort| &sort.stems).map(|stem| stem.text.as_str());
    let sort_of = |word: &str| {
        let stem = stem_of(word, stems())?;
        file.sorts.iter().position(|sort| sort.stems.iter().any(|own| own.text == stem))
    };
    let text = &judgment.line.text;
    let pieces = split_production(text, &|word| sort_of(word).is_some());
    let slots = |pieces: &[Piece]| {
        pieces.iter().filter(|it| sort_of(&it.text).is_some()).cloned().collect::<Vec<_>>()
    };
    let is_used = |arrow: &str| {
        let ascii =
            SPELLINGS.iter().filter(|row| row.0 == arrow).flat_map(|row| row.1.iter().copied());
        let starred: Vec<String> =
            ascii.chain([arrow]).flat_map(|it| [format!("{it}*"), format!("{it}∗")]).collect();
        let has = |text: &str| starred.iter().any(|it| text.contains(it));
        let declarations = file.judgments.iter().chain(file.functions.iter().map(|it| &it.header));
        let mut declarations =
            declarations.chain(file.sorts.iter().flat_map(|sort| &sort.productions));
        // In `κ →*`, the star may be a term.
        let is_term = file
            .sorts
            .iter()
            .flat_map(|it| &it.productions)
            .any(|it| ["*", "∗", "⋆", "★"].contains(&it.line.text.as_str()));
        let is_own_symbol =
            |it: &Entry| it.line.text.contains(arrow) && is_term && !std::ptr::eq(it, judgment);
        lines.iter().any(|line| has(line))
            && !declarations.any(|it| {
                has(&it.line.text) || it.all("also").any(|it| has(&it.text)) || is_own_symbol(it)
            })
    };
    (0..pieces.len()).find_map(|at| {
        let arrow = &pieces[at];
        if is_identifier(&arrow.text) || arrow.text.contains(['(', '[', '{', ',', ';']) || !is_used(&arrow.text) {
            return None;
        }
        let (before, after) = (slots(&pieces[..at]), slots(&pieces[at..]));
        let from = &before[before.len().checked_sub(after.len()).filter(|_| !after.is_empty())?..];
        if from.iter().zip(&after).any(|(a, b)| sort_of(&a.text) != sort_of(&b.text)) {
            return None;
        }
        // One line, between the states with these numbers.
        let line = |left: usize, star: &str, right: usize| {
            let state = |slots: &[Piece], number: usize| {
                let name = |(index, own): (usize, &Piece)| {
                    let stem = stem_of(&from[index].text, stems()).unwrap_or_default();
                    let earlier = from[..index].iter().filter(|it| sort_of(&it.text) == sort_of(&own.text));
                    let digit = Some(earlier.count()).filter(|&it| it > 0).map_or(String::new(), |it| it.to_string());
                    (own.span.clone(), format!("{stem}{digit}{}", "'".repeat(number)))
                };
                slots.iter().enumerate().map(name).collect::<Vec<_>>()
            };
            let fixed = before[..before.len() - from.len()].iter().filter(|own| {
                from.iter().any(|it| sort_of(&it.text) == sort_of(&own.text))
            });
            let fixed = fixed.enumerate().map(|(index, own)| {
                (own.span.clone(), format!("{}0{index}", stem_of(&own.text, stems()).unwrap_or_default()))
            });
            let star = vec![(arrow.span.end..arrow.span.end, star.to_owned())];
            let right = state(&after, right);
            let outputs: Vec<&str> = right.iter().map(|it| it.1.as_str()).collect();
            let edits = [fixed.collect(), state(from, left), star, right.clone()].concat();
            (Respelling(edits).apply(text), outputs.join(" "))
        };
        let ((header, outputs), name) = (line(0, "*", 1), &arrow.text);
        let [none, first, rest, all] = [(0, "*", 0), (0, "", 1), (1, "*", 2), (0, "*", 2)].map(|it| line(it.0, it.1, it.2).0);
        Some(format!(
            "judgment {header} @out {outputs}\n\n--- {name}*-Refl\n{none}\n\n{first}\n{rest}\n--- {name}*-Step\n{all}\n"
        ))
    })
}
