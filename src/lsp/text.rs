//! An editor's text, and the way between its positions and ours.
//!
//! The protocol counts lines, and UTF-16 units in the text as it was typed. We count bytes in the
//! normalised text, where accents are composed and invisible characters are gone.

use crate::source::{Source, Span, floor_boundary};
use lsp_types::{Position, Range};
use std::sync::Arc;

pub(super) struct Text {
    /// With `\n` for every line end.
    pub typed: String,
    pub source: Arc<Source>,
    typed_lines: Lines,
    lines: Lines,
}

/// Where each line of a text starts.
struct Lines(Vec<usize>);

impl Lines {
    fn of(text: &str) -> Lines {
        Lines([0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect())
    }

    /// A line's start and its text. Past the last line, that is the end of the text.
    fn get<'t>(&self, text: &'t str, line: usize) -> (usize, &'t str) {
        let start = self.0.get(line).copied().unwrap_or(text.len());
        (start, &text[start..self.0.get(line + 1).map_or(text.len(), |next| next - 1)])
    }
}

fn normalised_length(text: &str) -> usize {
    Source::typed("", text).text.len()
}

impl Text {
    pub fn new(name: &str, text: &str) -> Text {
        let typed = text.replace("\r\n", "\n").replace('\r', "\n");
        let source = Source::typed(name, typed.as_str());
        Text { typed_lines: Lines::of(&typed), lines: Lines::of(&source.text), typed, source }
    }

    pub fn as_str(&self) -> &str {
        &self.source.text
    }

    /// The text after an editor has replaced a range of it.
    pub fn edited(&self, range: Range, new: &str) -> Text {
        let [start, end] = [range.start, range.end].map(|position| {
            let (line_start, before) = self.typed_before(position);
            line_start + before.len()
        });
        let parts = [&self.typed[..start], new, &self.typed[end.max(start)..]];
        Text::new(&self.source.name, &parts.concat())
    }

    /// The start of a position's line, and what was typed on it before the position.
    fn typed_before(&self, position: Position) -> (usize, &str) {
        let (start, line) = self.typed_lines.get(&self.typed, position.line as usize);
        let mut units = 0;
        let end = line.find(|c: char| {
            units += c.len_utf16();
            units > position.character as usize
        });
        (start, &line[..end.unwrap_or(line.len())])
    }

    pub fn offset(&self, position: Position) -> usize {
        let (start, line) = self.lines.get(self.as_str(), position.line as usize);
        start + floor_boundary(line, normalised_length(self.typed_before(position).1))
    }

    pub fn position(&self, offset: usize) -> Position {
        let number = self.lines.0.partition_point(|&start| start <= offset) - 1;
        let (start, line) = self.lines.get(self.as_str(), number);
        let typed = self.typed_lines.get(&self.typed, number).1;
        let mut column = floor_boundary(line, offset - start);
        if typed != line {
            // The longest start of the typed line that is no longer than this when normalised.
            let ends: Vec<usize> = typed.char_indices().map(|(at, c)| at + c.len_utf8()).collect();
            let count = ends.partition_point(|&end| normalised_length(&typed[..end]) <= column);
            column = count.checked_sub(1).map_or(0, |last| ends[last]);
        }
        Position::new(number as u32, typed[..column].encode_utf16().count() as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_in_what_was_typed() {
        let text = Text::new("", "\u{FEFF}a\r\n𝟙 e\u{301}\u{200B}\u{A0}x\ry");
        assert_eq!(text.as_str(), "a\n𝟙 é x\ny");
        for (wanted, line, character) in [('a', 0, 1), ('é', 1, 3), ('x', 1, 7), ('y', 2, 0)] {
            let (offset, position) =
                (text.as_str().find(wanted).unwrap(), Position::new(line, character));
            assert_eq!((text.position(offset), text.offset(position)), (position, offset));
        }
        assert_eq!(text.offset(Position::new(0, 99)), 1);
        assert_eq!(text.offset(Position::new(99, 99)), text.as_str().len());
    }
}
