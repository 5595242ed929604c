//! Which characters make up an identifier, and how a production splits into tokens.

use crate::source::Span;
use unicode_normalization::char::is_combining_mark;

/// The combining arrow of `τ⃗`.
pub(crate) const VECTOR: char = '\u{20D7}';
pub(super) const ASCII_VECTOR: &str = "_vec";

/// A token of a production. `spaced`: white space was written before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub text: String,
    pub span: Span,
    pub spaced: bool,
}

pub(super) fn is_greek(c: char) -> bool {
    matches!(c, 'Α'..='Ω' | 'α'..='ω' | 'ϑ' | 'ϕ' | 'ϖ' | 'ϱ' | 'ϵ')
}

fn is_subscript(c: char) -> bool {
    matches!(c, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ')
}

/// What may follow a stem.
pub(super) fn is_suffix(c: char) -> bool {
    matches!(c, '0'..='9' | '\'' | '′' | '″' | '‴') || is_subscript(c)
}

fn starts_word(c: char) -> bool {
    c == '_' || c.is_alphabetic() && !is_greek(c) && !is_subscript(c)
}

pub(super) fn continues_word(c: char) -> bool {
    starts_word(c) || is_suffix(c) || is_combining_mark(c)
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}')
}

pub(super) fn is_bracket(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}')
}

/// The length of the longest prefix whose characters all pass a test.
pub(super) fn run_length(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|c| !test(c)).unwrap_or(text.len())
}

/// The length of the identifier that a text starts with, or 0.
#[inline]
pub(crate) fn identifier_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    match bytes.first() {
        Some(first) if first.is_ascii_alphabetic() => {
            let plain = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
            match bytes.iter().position(|byte| !plain(byte)) {
                None => bytes.len(),
                Some(end) if bytes[end].is_ascii() => end,
                Some(end) => end + run_length(&text[end..], continues_word),
            }
        }
        Some(b'_' | 0x80..) => unusual_identifier_length(text),
        _ => 0,
    }
}

fn unusual_identifier_length(text: &str) -> usize {
    if let Some(rest) = text.strip_prefix('_').unwrap_or(text).strip_prefix(is_greek) {
        let rest = rest.strip_prefix(ASCII_VECTOR).unwrap_or(rest);
        text.len() - rest.trim_start_matches(|c| is_suffix(c) || is_combining_mark(c)).len()
    } else if text.starts_with(starts_word) {
        run_length(text, continues_word)
    } else {
        0
    }
}

/// Whether a text is one identifier.
pub(crate) fn is_identifier(text: &str) -> bool {
    !text.is_empty() && identifier_length(text) == text.len()
}

/// The longest of the stems that leaves only digits, subscripts and primes of a word.
pub(crate) fn stem_of<'s>(word: &str, stems: impl Iterator<Item = &'s str>) -> Option<&'s str> {
    let shortest = bare_length(word);
    stems.filter(|stem| stem.len() >= shortest && word.starts_with(stem)).max_by_key(|s| s.len())
}

/// The length of a word without its suffix. An underscore may stand before a digit, as in `e_1`.
pub(crate) fn bare_length(word: &str) -> usize {
    let bare = word.trim_end_matches(is_suffix);
    let digit_follows = word[bare.len()..].starts_with(|c: char| c.is_ascii_digit());
    bare.strip_suffix('_').filter(|_| digit_follows).unwrap_or(bare).len()
}

/// The length of the quoted text that starts here, if it is closed on its line.
pub(crate) fn quoted_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => break,
            b'"' if !escaped => return Some(at + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    None
}

fn joins_symbol(c: char) -> bool {
    c.is_ascii_punctuation() && !is_bracket(c) && !matches!(c, ',' | ';' | '"' | '\'' | '_')
}

/// Splits a production, as it was written, into tokens.
pub(crate) fn split_production(text: &str, is_metavariable: &dyn Fn(&str) -> bool) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut end = 0;
    loop {
        let start = end + run_length(&text[end..], is_blank);
        let Some(first) = text[start..].chars().next() else { return pieces };
        let spaced = start > end && !pieces.is_empty();
        end = start + piece_length(&text[start..], first, is_metavariable);
        pieces.push(Piece { text: text[start..end].to_owned(), span: start..end, spaced });
    }
}

fn piece_length(text: &str, first: char, is_metavariable: &dyn Fn(&str) -> bool) -> usize {
    let after = &text[first.len_utf8()..];
    let keyword_length = |text: &str| match identifier_length(text) {
        length if length == 0 || is_metavariable(&text[..length]) => 0,
        length => length,
    };
    match identifier_length(text) {
        0 => {}
        // In `Λ'a` the quote belongs to what follows.
        _ if is_greek(first) && after.starts_with('\'') && keyword_length(text) > 0 => {
            if identifier_length(&after[1..]) > 0 {
                return first.len_utf8();
            }
            return identifier_length(text);
        }
        length => return length,
    }
    match first {
        '0'..='9' => run_length(text, |c| c.is_ascii_digit()),
        '"' if after.starts_with("\\\"") && !after[2..].starts_with('"') => 3,
        '"' => quoted_length(text).unwrap_or(1),
        '@' if keyword_length(after) > 0 => 1 + keyword_length(after),
        _ if joins_symbol(first) => {
            let run = run_length(text, joins_symbol);
            // An arrow's shaft may carry a label, as in `-d->`.
            let shaft = &text[run - 1..run];
            let label = keyword_length(&text[run..]);
            if label > 0 && "-=~".contains(shaft) && text[run + label..].starts_with(shaft) {
                run + label + run_length(&text[run + label..], joins_symbol)
            } else {
                run
            }
        }
        _ => first.len_utf8() + run_length(after, is_combining_mark),
    }
}
