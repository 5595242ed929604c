//! Dot forms, such as `l1 = e1, …, ln = en`, and indexed metavariables, such as `ei`.
//!
//! No context-free grammar can say that the two items of a dot form are alike. So a rule's text is
//! respelt before it is parsed: the dot form becomes `⦅lₙ = eₙ⦆`, and `ei` becomes `eᵢ`.

use super::words::{Piece, VECTOR, bare_length, is_greek, split_production};
use crate::source::Span;

/// The brackets around the item of a respelt dot form.
pub(crate) const SPREAD: [&str; 2] = ["⦅", "⦆"];

#[rustfmt::skip]
const INDICES: [(char, char); 13] = [
    ('h', 'ₕ'), ('i', 'ᵢ'), ('j', 'ⱼ'), ('k', 'ₖ'), ('l', 'ₗ'), ('m', 'ₘ'), ('n', 'ₙ'), ('p', 'ₚ'),
    ('r', 'ᵣ'), ('s', 'ₛ'), ('t', 'ₜ'), ('u', 'ᵤ'), ('v', 'ᵥ'),
];
/// The most tokens in the item of a dot form.
const LONGEST_ITEM: usize = 100;

/// A letter, plain or lowered, as an index.
pub(crate) fn as_index(letter: char) -> Option<char> {
    INDICES.iter().find(|pair| pair.0 == letter || pair.1 == letter).map(|pair| pair.1)
}

/// A metavariable split at its index: `e2ᵢ'` is `e2`, `ᵢ` and `'`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Indexed {
    pub base: String,
    /// A lowered letter, or a digit.
    pub index: char,
    pub primes: String,
}

impl Indexed {
    pub fn new(word: &str) -> Option<Self> {
        let body = word.trim_end_matches(['\'', '′', '″', '‴']);
        let last = body.chars().next_back()?;
        let index = match last {
            '0'..='9' => last,
            '₀'..='₉' => char::from_digit(u32::from(last) - u32::from('₀'), 10)?,
            _ => as_index(last)?,
        };
        let base = &body[..body.len() - last.len_utf8()];
        let base = base.strip_suffix('_').unwrap_or(base).to_owned();
        (!base.is_empty()).then(|| Indexed { base, index, primes: word[body.len()..].to_owned() })
    }

    pub fn spelt(&self) -> String {
        format!("{}{}{}", self.base, self.index, self.primes)
    }

    /// The sequence that it is an element of: `e⃗2'`.
    pub fn sequence(&self) -> String {
        let (stem, digits) = self.base.split_at(bare_length(&self.base));
        format!("{stem}{VECTOR}{digits}{}", self.primes)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DotForm {
    pub span: Span,
    /// The item before the dots.
    pub item: Span,
    pub separator: Option<Piece>,
    /// The metavariables of that item that vary, each with the index that the last item gives it.
    pub varying: Vec<(Span, Indexed)>,
}

pub(crate) fn is_dots(token: &str) -> bool {
    matches!(token, "…" | "⋯" | "..." | "..")
}

/// A text's tokens, with `τn` as one and `+...+` as three.
pub(crate) fn indexed_pieces(text: &str, is_metavariable: &dyn Fn(&str) -> bool) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for piece in split_production(text, is_metavariable) {
        let extends = |last: &&mut Piece| {
            !piece.spaced
                && last.text.starts_with(is_greek)
                && is_metavariable(&last.text)
                && Indexed::new(&format!("τ{}", piece.text)).is_some_and(|it| it.base == "τ")
        };
        if let Some(last) = pieces.last_mut().filter(extends) {
            last.text.push_str(&piece.text);
            last.span.end = piece.span.end;
        } else if let Some(at) = piece.text.find("...").filter(|_| !piece.text.starts_with('"')) {
            let (start, end) = (piece.span.start, piece.span.end);
            let spans = [start..start + at, start + at..start + at + 3, start + at + 3..end];
            pieces.extend(spans.into_iter().filter(|span| !span.is_empty()).map(|span| Piece {
                text: text[span.clone()].to_owned(),
                spaced: piece.spaced && span.start == start,
                span,
            }));
        } else {
            pieces.push(piece);
        }
    }
    pieces
}

/// What varies between two items, if they are alike and the first has one of these indices.
fn varying(
    first: &[Piece],
    last: &[Piece],
    starts: &str,
    is_metavariable: &dyn Fn(&str) -> bool,
) -> Option<Vec<(Span, Indexed)>> {
    let mut found = Vec::new();
    for (first, last) in first.iter().zip(last).filter(|(first, last)| first.text != last.text) {
        let (from, to) = (Indexed::new(&first.text)?, Indexed::new(&last.text)?);
        let is_alike = (&from.base, &from.primes) == (&to.base, &to.primes);
        if !is_alike || !starts.contains(from.index) || !is_metavariable(&from.base) {
            return None;
        }
        found.push((first.span.clone(), to));
    }
    let index = found.first()?.1.index;
    found.iter().all(|(_, indexed)| indexed.index == index).then_some(found)
}

fn dot_form_at(
    pieces: &[Piece],
    dots: usize,
    is_metavariable: &dyn Fn(&str) -> bool,
) -> Option<DotForm> {
    let is_separated =
        pieces.get(dots.checked_sub(1)?).map(|it| &it.text) == Some(&pieces.get(dots + 1)?.text);
    let gaps = [1, 0].into_iter().filter(|&gap| gap == 0 || is_separated);
    let mut shapes = gaps.flat_map(|gap| (1..=LONGEST_ITEM).map(move |length| (gap, length)));
    shapes.find_map(|(gap, length)| {
        let mut start = dots.checked_sub(gap + length)?;
        let item = &pieces[start..start + length];
        let last = pieces.get(dots + 1 + gap..dots + 1 + gap + length)?;
        let found = varying(item, last, "01", is_metavariable).or_else(|| {
            // `e1, e2, …, en` is `e1, …, en`.
            start = start.checked_sub(gap + length)?;
            varying(&pieces[start..start + length], item, "1", is_metavariable)?;
            varying(item, last, "2", is_metavariable)
        })?;
        (!found[0].1.index.is_ascii_digit()).then(|| DotForm {
            span: pieces[start].span.start..last[length - 1].span.end,
            item: item[0].span.start..item[length - 1].span.end,
            separator: (gap == 1).then(|| pieces[dots - 1].clone()),
            varying: found,
        })
    })
}

/// The dot forms of a text, from left to right. None is inside another.
pub(crate) fn dot_forms(text: &str, is_metavariable: &dyn Fn(&str) -> bool) -> Vec<DotForm> {
    let mut found: Vec<DotForm> = Vec::new();
    if !text.contains(['…', '⋯']) && !text.contains("..") {
        return found;
    }
    let pieces = indexed_pieces(text, is_metavariable);
    for dots in (0..pieces.len()).filter(|&at| is_dots(&pieces[at].text)) {
        let end = found.last().map_or(0, |last| last.span.end);
        found.extend(dot_form_at(&pieces, dots, is_metavariable).filter(|it| it.span.start >= end));
    }
    found
}

/// Replacements of stretches of a text, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Respelling(pub Vec<(Span, String)>);

impl Respelling {
    pub fn apply(&self, text: &str) -> String {
        let (mut result, mut copied) = (String::new(), 0);
        for (span, new) in &self.0 {
            result.extend([&text[copied..span.start], new]);
            copied = span.end;
        }
        result + &text[copied..]
    }

    /// The stretch of the original that a stretch of the respelt text came from.
    pub fn original(&self, respelt: &Span) -> Span {
        let locate = |offset: usize, is_end: bool| {
            let (mut old, mut new) = (0, 0);
            for (span, text) in &self.0 {
                let start = new + span.start - old;
                if offset <= start {
                    break;
                } else if offset < start + text.len() {
                    return if is_end { span.end } else { span.start };
                }
                (old, new) = (span.end, start + text.len());
            }
            old + offset - new
        };
        locate(respelt.start, false)..locate(respelt.end, true)
    }
}

/// The words outside dot forms that are metavariables with an index `i`, `j` or `k` after them.
pub(crate) fn lone_indexed(
    text: &str,
    is_metavariable: &dyn Fn(&str) -> bool,
) -> Vec<(Span, Indexed)> {
    let forms = dot_forms(text, is_metavariable);
    let indexed = |piece: Piece| {
        let found = Indexed::new(&piece.text).filter(|it| "ᵢⱼₖ".contains(it.index))?;
        let is_stem = is_metavariable(&piece.text) && piece.text != found.spelt();
        let is_inside = forms.iter().any(|form| form.span.contains(&piece.span.start));
        (is_metavariable(&found.base) && !is_stem && !is_inside).then_some((piece.span, found))
    };
    indexed_pieces(text, is_metavariable).into_iter().filter_map(indexed).collect()
}

/// The indexed metavariables in the last items of a text's dot forms.
pub(super) fn last_indexed(
    text: &str,
    is_metavariable: &dyn Fn(&str) -> bool,
) -> Vec<(Span, Indexed)> {
    let mut found = Vec::new();
    for form in dot_forms(text, is_metavariable) {
        let pieces = indexed_pieces(text, is_metavariable).into_iter();
        let last = pieces.filter(|it| (form.item.end..form.span.end).contains(&it.span.start));
        let last = last.filter_map(|piece| Some((piece.span, Indexed::new(&piece.text)?)));
        found.extend(last.filter(|it| form.varying.iter().any(|(_, own)| *own == it.1)));
    }
    found
}

/// A text with `eₙ` for the `en` of each dot form.
pub(crate) fn with_lowered_indices(text: &str, is_metavariable: &dyn Fn(&str) -> bool) -> String {
    let lowered =
        last_indexed(text, is_metavariable).into_iter().map(|(span, it)| (span, it.spelt()));
    Respelling(lowered.collect()).apply(text)
}

/// The ways to respell a line of a rule, the likeliest first. None if it has no dots or indices.
pub(super) fn respellings(
    text: &str,
    is_metavariable: &dyn Fn(&str) -> bool,
    is_keyword: &dyn Fn(&str) -> bool,
) -> Vec<Respelling> {
    let mut edits: Vec<(Span, String)> = lone_indexed(text, is_metavariable)
        .into_iter()
        .map(|(span, indexed)| (span, indexed.spelt()))
        .filter(|(span, new)| text[span.clone()] != *new && !is_keyword(&text[span.clone()]))
        .collect();
    let [open, close] = SPREAD;
    // `[x1 ↦ v1, …, xn ↦ vn]` substitutes a sequence for a sequence.
    let mut arrows = Vec::new();
    for DotForm { span, item, varying, .. } in dot_forms(text, is_metavariable) {
        edits.push((span.start..item.start, open.to_owned()));
        edits.extend(varying.into_iter().map(|(span, indexed)| (span, indexed.spelt())));
        edits.push((item.end..span.end, close.to_owned()));
        let arrow =
            ["↦", "|->"].into_iter().find_map(|it| Some((text[item.clone()].find(it)?, it)));
        if let Some((at, arrow)) = arrow.filter(|_| text[..span.start].trim_end().ends_with('[')) {
            let start = item.start + at;
            arrows.push((start..start + arrow.len(), format!("{close}↦{open}")));
        }
    }
    let with_arrows = (!arrows.is_empty()).then(|| [&edits[..], &arrows].concat());
    let sorted = |mut edits: Vec<(Span, String)>| {
        edits.sort_by_key(|(span, _)| (span.start, span.end));
        Respelling(edits)
    };
    [edits].into_iter().chain(with_arrows).filter(|edits| !edits.is_empty()).map(sorted).collect()
}
