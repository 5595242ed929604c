//! The logical lines of a rule file, and their attributes.

use crate::source::{Diagnostic, Place, Source, Span};
use std::sync::Arc;

/// A stretch of a rule file. `text` is as long as the place, with comments and continuations blanked.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub place: Place,
    pub text: String,
}

/// `@name value`.
#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: Line,
    pub value: Line,
}

/// A line split from the attributes that end it.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub line: Line,
    pub attributes: Vec<Attribute>,
}

/// Built-in functions are spelt like attributes.
const FUNCTIONS: [&str; 4] = ["length", "decimal", "char", "code"];

/// The characters of a text that are outside string literals.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut quoted, mut escaped) = (false, false);
    text.char_indices().filter(move |&(at, c)| {
        let inside = quoted;
        if c == '"' && !escaped {
            quoted = !quoted && text[at + 1..].contains('"');
        }
        escaped = inside && c == '\\' && !escaped;
        !inside
    })
}

/// The file's lines, with `None` for each blank one. A line that is only a comment is dropped.
pub(crate) fn lines(source: &Arc<Source>) -> Vec<Option<Line>> {
    let mut lines = Vec::new();
    let (mut start, mut text) = (0, String::new());
    let mut physical = source.text.split_inclusive('\n').peekable();
    while let Some(raw) = physical.next() {
        let comment = unquoted(raw).find(|&(at, _)| raw[at..].starts_with("//"));
        let code = raw[..comment.map_or(raw.len(), |(at, _)| at)].trim_end();
        let continued = code.strip_suffix('\\').filter(|rest| rest.ends_with(char::is_whitespace));
        let code = continued.unwrap_or(code);
        text.push_str(code);
        text.extend(std::iter::repeat_n(' ', raw.len() - code.len()));
        if continued.is_some() && physical.peek().is_some() {
            continue;
        }
        let end = start + text.len();
        let line = Line { place: Place::new(source, start..end), text: std::mem::take(&mut text) }
            .trimmed();
        if !line.text.is_empty() {
            lines.push(Some(line));
        } else if comment.is_none() {
            lines.push(None);
        }
        start = end;
    }
    lines
}

impl Line {
    /// A line that is in no file.
    pub fn made_up(text: String) -> Line {
        Line { place: Place::whole(&Source::new("", text.as_str())), text }
    }

    /// A rule's name without the brackets that papers put around it.
    pub fn unbracketed(&self) -> Line {
        let inside = |(open, close): (char, char)| {
            let name = self.text.strip_prefix(open)?.strip_suffix(close)?;
            let is_whole = !name.trim().is_empty() && !name.contains([open, close]);
            is_whole.then(|| self.part(open.len_utf8()..open.len_utf8() + name.len()))
        };
        [('[', ']'), ('(', ')'), ('⟨', '⟩')]
            .into_iter()
            .find_map(inside)
            .unwrap_or_else(|| self.clone())
    }

    /// The parts between the commas that no brackets are around.
    pub fn outer_commas(&self) -> Vec<Line> {
        let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
        for (at, c) in unquoted(&self.text) {
            depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
            if c == ',' && depth == 0 {
                parts.push(self.part(start..at));
                start = at + 1;
            }
        }
        parts.push(self.from(start));
        parts
    }

    pub fn part(&self, span: Span) -> Line {
        Line { place: self.place.part(span.clone()), text: self.text[span].to_owned() }.trimmed()
    }

    pub fn from(&self, start: usize) -> Line {
        self.part(start..self.text.len())
    }

    fn trimmed(self) -> Line {
        let text = self.text.trim();
        let start =
            if text.is_empty() { 0 } else { self.text.len() - self.text.trim_start().len() };
        Line { place: self.place.part(start..start + text.len()), text: text.to_owned() }
    }

    pub fn split_once(&self, separator: &str) -> Option<(Line, Line)> {
        let at = self.text.find(separator)?;
        Some((self.part(0..at), self.from(at + separator.len())))
    }

    pub fn split(&self, separator: &str) -> Vec<Line> {
        let (mut parts, mut start) = (Vec::new(), 0);
        for (at, _) in self.text.match_indices(separator) {
            parts.push(self.part(start..at));
            start = at + separator.len();
        }
        parts.push(self.from(start));
        parts
    }

    /// The words of a list that commas or blanks separate.
    pub fn words(&self) -> Vec<Line> {
        let (mut words, mut start) = (Vec::new(), 0);
        for (at, c) in self.text.char_indices().chain([(self.text.len(), ' ')]) {
            if c.is_whitespace() || c == ',' {
                words.extend((start < at).then(|| self.part(start..at)));
                start = at + c.len_utf8();
            }
        }
        words
    }

    /// The rest of the line, if its first word is `keyword`.
    pub fn after_keyword(&self, keyword: &str) -> Option<Line> {
        let rest = self.text.strip_prefix(keyword)?;
        (rest.is_empty() || rest.starts_with(char::is_whitespace)).then(|| self.from(keyword.len()))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&self.place, message)
    }

    /// Splits off the attributes, and reports those that are not `allowed` here.
    pub fn entry(&self, allowed: &[&str], errors: &mut Vec<Diagnostic>) -> Entry {
        let text = &self.text;
        let word_end =
            |at: usize| at + 1 + text[at + 1..].bytes().take_while(u8::is_ascii_lowercase).count();
        let is_attribute = |&at: &usize| {
            let word = &text[at + 1..word_end(at)];
            (at == 0 || text[..at].ends_with(char::is_whitespace))
                && (word.len() > 2 || word == "if")
                && !FUNCTIONS.contains(&word)
        };
        let mut starts: Vec<usize> = unquoted(text)
            .filter(|&(_, c)| c == '@')
            .map(|(at, _)| at)
            .filter(is_attribute)
            .collect();
        starts.push(text.len());
        let mut attributes = Vec::new();
        for pair in starts.windows(2) {
            let name = self.part(pair[0] + 1..word_end(pair[0]));
            if allowed.contains(&name.text.as_str()) {
                attributes.push(Attribute { name, value: self.part(word_end(pair[0])..pair[1]) });
                continue;
            }
            let known: Vec<String> = allowed.iter().map(|name| format!("@{name}")).collect();
            let note = match known.as_slice() {
                [] => "this line takes no attributes".to_owned(),
                _ => format!("this line takes {}", known.join(", ")),
            };
            let error = name.error(format!("`@{}` is not an attribute here", name.text)).note(note);
            errors.push(error.suggest(&name.text, allowed.iter().copied()));
        }
        Entry { line: self.part(0..starts[0]), attributes }
    }
}

impl Entry {
    pub fn all<'e>(&'e self, name: &'e str) -> impl Iterator<Item = &'e Line> {
        self.attributes
            .iter()
            .filter(move |attribute| attribute.name.text == name)
            .map(|found| &found.value)
    }

    pub fn get<'e>(&'e self, name: &'e str) -> Option<&'e Line> {
        self.all(name).next()
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The words of every attribute with this name.
    pub fn words(&self, name: &str) -> Vec<Line> {
        self.all(name).flat_map(Line::words).collect()
    }

    /// The line and its attributes.
    pub fn place(&self) -> Place {
        let end = self.attributes.last().map_or(&self.line, |last| &last.value).place.span.end;
        Place::new(&self.line.place.source, self.line.place.span.start..end)
    }
}
