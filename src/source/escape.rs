//! Users' names and text in a form that is safe to show, and keeps distinct things distinct.

use std::fmt::{self, Display, Write};
use std::path::Path;

/// A path as text. A byte that is not UTF-8 becomes `\x8D`, so two paths never get one name.
pub(crate) fn path_name(path: &Path) -> String {
    let mut name = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for (at, c) in chunk.valid().char_indices() {
            // On Windows a backslash separates folders, and is part of no file's name.
            if !cfg!(windows) && reads_as_escape(&chunk.valid()[at..]) {
                name += "\\x5C";
            } else {
                name.push(c);
            }
        }
        name.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    name
}

/// Whether a text starts like one of the escapes that this module writes.
fn reads_as_escape(text: &str) -> bool {
    [("\\x", 2), ("\\u", 4)].into_iter().any(|(start, length)| {
        let digits = text.strip_prefix(start).and_then(|rest| rest.get(..length));
        digits.is_some_and(|digits| digits.chars().all(|c| matches!(c, '0'..='9' | 'A'..='F')))
    })
}

/// Displays a value with each control character as `\u001B`, so that no terminal acts on it.
/// JSON has the same escape, so JSON text keeps its meaning.
pub(crate) struct Escaped<T> {
    value: T,
    keeps_layout: bool,
}

impl<T: Display> Escaped<T> {
    /// Line feeds and tabs are kept.
    pub fn text(value: T) -> Self {
        Escaped { value, keeps_layout: true }
    }

    /// The result is one line.
    pub fn line(value: T) -> Self {
        Escaped { value, keeps_layout: false }
    }
}

impl<T: Display> Display for Escaped<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(Escaper { out, keeps_layout: self.keeps_layout }, "{}", self.value)
    }
}

struct Escaper<W> {
    out: W,
    keeps_layout: bool,
}

impl<W: Write> Write for Escaper<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let is_unsafe = |c: char| c.is_control() && !(self.keeps_layout && "\n\t".contains(c));
        let mut written = 0;
        for (at, c) in text.char_indices().filter(|&(_, c)| is_unsafe(c)) {
            write!(self.out, "{}\\u{:04X}", &text[written..at], u32::from(c))?;
            written = at + c.len_utf8();
        }
        self.out.write_str(&text[written..])
    }
}
