//! Error messages with a source line.

use super::{Escaped, Place, floor_boundary};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// Drawing a line costs its whole length, however little of it is shown.
const LONGEST_DRAWN_LINE: usize = 1 << 16;

/// A fault in a user's text: where it is, what it is, and what to do about it.
#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub place: Option<Place>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub is_warning: bool,
    /// The input may be sound, but it is past a limit.
    pub is_limit: bool,
}

impl Diagnostic {
    /// A fault that has no place, such as a file that is not there.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            place: None,
            notes: vec![],
            help: None,
            is_warning: false,
            is_limit: false,
        }
    }

    pub fn at(place: &Place, message: impl Into<String>) -> Self {
        Self { place: Some(place.clone()), ..Self::new(message) }
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn warning(self) -> Self {
        Self { is_warning: true, ..self }
    }

    pub fn past_limit(self) -> Self {
        Self { is_limit: true, ..self }
    }

    /// Offers the candidate that `word` is probably a misspelling of, if there is one.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    /// The file's code page, if a wrong guess at it may be the cause.
    fn guessed_code_page(&self) -> Option<&'static str> {
        let Place { source, span } = self.place.as_ref()?;
        let rest = &source.text[floor_boundary(&source.text, span.start)..];
        // `?` is what an editor saves for a symbol that the code page lacks.
        let is_suspect = |c: char| !c.is_ascii() || c == '?';
        source.code_page.filter(|_| rest.lines().next().is_some_and(|it| it.contains(is_suspect)))
    }

    /// The message as a terminal shows it. Its only control characters are our own.
    pub fn render(&self, colour: bool) -> String {
        let escaped = |text: &str| Escaped::text(text).to_string();
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(escaped(&self.message)));
        if let Some(Place { source, span }) = &self.place {
            let text = source.text.as_str();
            let start = floor_boundary(text, span.start);
            let from = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
            let to = text[start..].find('\n').map_or(text.len(), |newline| start + newline);
            let end = floor_boundary(text, span.end.clamp(start, to));
            let name = Escaped::line(&source.name).to_string();
            let (line, column) = source.position(start);
            group = if to - from > LONGEST_DRAWN_LINE {
                let excerpt = escaped(&text[start..to].chars().take(80).collect::<String>());
                let origin = Origin::path(name).line(line).char_column(column);
                group.element(origin).element(Level::NOTE.message(format!("at `{excerpt}`")))
            } else {
                let parts = [from..start, start..end, end..to].map(|part| escaped(&text[part]));
                let marked = parts[0].len()..parts[0].len() + parts[1].len();
                let snippet = Snippet::source(parts.concat()).path(name).line_start(line);
                group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
            };
        }
        for note in &self.notes {
            group = group.element(Level::NOTE.message(escaped(note)));
        }
        if let Some(code_page) = self.guessed_code_page() {
            let note = format!("this file is not in UTF-8, and was read as {code_page}");
            group = group.element(Level::NOTE.message(note));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(escaped(help)));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.render(false))
    }
}

/// The candidate nearest to `word`, if it is near enough to be what was meant.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = word.chars().count();
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 16)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= length.div_ceil(3) && distance < length)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
