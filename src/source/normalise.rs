//! Makes texts that look the same be the same.

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Composes accents (NFC), and outside double quotes makes every blank a space and drops what
/// has no width. A text that needs none of this is not copied.
pub(super) fn normalise(text: String) -> String {
    if text.is_ascii() {
        return text;
    }
    let mut plain = PlainCharacters::default();
    let (mut result, mut copied) = (String::new(), 0);
    while let Some(found) = plain.first_other(&text[copied..]) {
        let start = text[copied..copied + found].rfind('\n').map_or(copied, |at| copied + at + 1);
        let end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        result.reserve(text.len() - copied);
        result.push_str(&text[copied..start]);
        result.extend(with_plain_blanks(&text[start..end]).nfc());
        copied = end;
    }
    if copied == 0 { text } else { result + &text[copied..] }
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

fn with_plain_blanks(line: &str) -> impl Iterator<Item = char> {
    let last_quote = line.rfind('"').unwrap_or_default();
    let (mut quoted, mut escaped) = (false, false);
    line.char_indices().filter_map(move |(at, c)| {
        if c == '"' && !escaped {
            quoted = !quoted && at < last_quote;
        }
        escaped = quoted && c == '\\' && !escaped;
        match c {
            _ if quoted || c.is_ascii() => Some(c),
            _ if c.is_whitespace() => Some(' '),
            _ => Some(c).filter(|&c| !is_invisible(c)),
        }
    })
}

/// Characters already found to need no change. Unicode's tables are too slow to ask each time.
struct PlainCharacters([(char, bool); 256]);

impl Default for PlainCharacters {
    fn default() -> Self {
        Self([('\0', false); 256])
    }
}

impl PlainCharacters {
    /// The first character that may have to change.
    fn first_other(&mut self, text: &str) -> Option<usize> {
        let (mut at, mut end_of_mark) = (0, None);
        loop {
            at += encoding_rs::Encoding::ascii_valid_up_to(&text.as_bytes()[at..]);
            let c = text[at..].chars().next()?;
            let slot = &mut self.0[(c as usize ^ c as usize >> 8) % 256];
            if slot.0 != c {
                let is_composed = is_nfc_quick([c].into_iter()) == IsNormalized::Yes;
                if !is_composed || c.is_whitespace() || is_invisible(c) {
                    return Some(at);
                }
                *slot = (c, canonical_combining_class(c) != 0);
            }
            // Two marks in a row may be out of order.
            let is_mark = slot.1;
            if is_mark && end_of_mark == Some(at) {
                return Some(at);
            }
            at += c.len_utf8();
            end_of_mark = is_mark.then_some(at);
        }
    }
}
