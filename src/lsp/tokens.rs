//! Splits a document into tokens, and tells what each is. Any text has tokens.

use super::index::Index;
use super::outline::{Declaration, Kind};
use super::workspace::{Document, Language};
use crate::notation::{is_identifier, quoted_length, split_production};
use crate::source::Span;
use crate::theory::{Line, bar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Comment,
    /// A word of gavel's own, such as `syntax` or `by`, or a rule's bar.
    Structure,
    Attribute,
    /// Of a rule, a property or a search.
    Name,
    /// What follows `extends`.
    File,
    /// A metavariable, or a name in a term.
    Variable,
    /// A keyword of the calculus.
    Keyword,
    Symbol,
    Number,
    String,
}

/// It never has a line end in it.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub span: Span,
    pub class: Class,
}

struct Scanner<'a> {
    text: &'a str,
    index: &'a Index,
    tokens: Vec<Token>,
}

/// In the order of the text.
pub(super) fn tokens(document: &Document, index: &Index) -> Vec<Token> {
    let mut scanner = Scanner { text: document.text.as_str(), index, tokens: vec![] };
    match document.language {
        Language::Rules => {
            let own = index.own_file().into_iter().flat_map(|file| &file.declarations);
            own.for_each(|declaration| scanner.declaration(declaration));
            scanner.comments_up_to(scanner.text.len());
        }
        Language::Derivation => scanner.derivations(),
    }
    scanner.tokens
}

fn ends_name(c: char) -> bool {
    c.is_whitespace() || matches!(c, '{' | '}' | ';' | ',')
}

impl Scanner<'_> {
    fn end(&self) -> usize {
        self.tokens.last().map_or(0, |last| last.span.end)
    }

    /// Adds a token for each line of a span, unless an earlier token has taken its start.
    fn push(&mut self, span: Span, class: Class) {
        if span.start < self.end() {
            return;
        }
        let mut start = span.start;
        for line in self.text[span].split('\n') {
            self.tokens.extend(
                (!line.is_empty()).then(|| Token { span: start..start + line.len(), class }),
            );
            start += line.len() + 1;
        }
    }

    /// In a rule file, all that lies between tokens is blank or a comment.
    fn comments_up_to(&mut self, limit: usize) {
        while let Some(at) = self.text.get(self.end()..limit).and_then(|gap| gap.find("//")) {
            let start = self.end() + at;
            let length = self.text[start..limit].find('\n').unwrap_or(limit - start);
            self.push(start..start + length, Class::Comment);
        }
    }

    fn push_in_rules(&mut self, span: Span, class: Class) {
        self.comments_up_to(span.start);
        self.push(span, class);
    }

    fn declaration(&mut self, declaration: &Declaration) {
        let Declaration { kind, names, lines, .. } = declaration;
        for (number, line) in lines.iter().enumerate() {
            let is_rule = matches!(kind, Kind::Rule | Kind::Property);
            let has_head = if is_rule { bar(line).is_some() } else { number == 0 };
            let leader = line.text.split_whitespace().next().unwrap_or_default();
            let length = match leader {
                _ if has_head && is_rule => {
                    let is_stroke = |c: char| !c.is_alphabetic() && !"([⟨".contains(c);
                    leader.len() - leader.trim_start_matches(is_stroke).len()
                }
                _ if has_head => leader.len(),
                "or" if *kind == Kind::Property => leader.len(),
                "|" if !is_rule => leader.len(),
                _ => 0,
            };
            self.push_in_rules(line.part(0..length).place.span, Class::Structure);
            if *kind == Kind::Extends {
                names.iter().for_each(|it| self.push_in_rules(it.place.span.clone(), Class::File));
                continue;
            }
            if let Some(name) =
                names.first().filter(|it| is_rule && line.place.span.contains(&it.place.span.start))
            {
                self.push_in_rules(name.place.span.clone(), Class::Name);
            }
            let cites = matches!(kind, Kind::Search | Kind::Alias | Kind::Citing);
            self.rule_line(&line.from(length), cites);
        }
    }

    /// Where a line `cites` rules, a word that names one is taken whole.
    fn rule_line(&mut self, line: &Line, cites: bool) {
        let start = line.place.span.start;
        for (span, class) in self.pieces(&line.text) {
            let word = line.text[span.start..].split(ends_name).next().unwrap_or_default();
            let starts_word = span.start == 0 || line.text[..span.start].ends_with(ends_name);
            let (span, class) = match cites && starts_word && self.index.is_name(word) {
                true => (span.start..span.start + word.len(), Class::Name),
                false if cites && matches!(word, "for" | "except") => (span, Class::Structure),
                false => (span, class),
            };
            self.push_in_rules(start + span.start..start + span.end, class);
        }
    }

    fn pieces(&self, text: &str) -> Vec<(Span, Class)> {
        let class = |word: &str| match word {
            "::=" | "+=" | "-=" => Class::Structure,
            _ if word.len() > 1 && word.starts_with('"') => Class::String,
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => Class::Number,
            _ if word.strip_prefix('@').is_some_and(is_identifier) => Class::Attribute,
            _ if !is_identifier(word) => Class::Symbol,
            _ if self.index.is_terminal(word) && self.index.stem(word).is_none() => Class::Keyword,
            _ => Class::Variable,
        };
        let pieces = split_production(text, &|word| self.index.stem(word).is_some());
        pieces.into_iter().map(|piece| (piece.span, class(&piece.text))).collect()
    }

    fn derivations(&mut self) {
        let (mut code_start, mut at) = (0, 0);
        while let Some(c) = self.text[at..].chars().next() {
            let rest = &self.text[at..];
            if let Some(length) = comment_length(rest) {
                self.steps(code_start..at);
                self.push(at..at + length, Class::Comment);
                (code_start, at) = (at + length, at + length);
            } else {
                at +=
                    Some(rest).filter(|_| c == '"').and_then(quoted_length).unwrap_or(c.len_utf8());
            }
        }
        self.steps(code_start..at);
    }

    /// A stretch of a derivation with no comment in it.
    fn steps(&mut self, stretch: Span) {
        let text = &self.text[stretch.clone()];
        let mut follows_by = false;
        for (span, class) in self.pieces(text) {
            let (word, rest) = (&text[span.clone()], &text[span.start..]);
            let (length, class) = match word {
                _ if follows_by && !word.starts_with(ends_name) => {
                    let is_end = |c| c != ',' && ends_name(c);
                    (rest.find(is_end).unwrap_or(rest.len()), Class::Name)
                }
                "by" => (word.len(), Class::Structure),
                "def" if rest[word.len()..].trim_start().starts_with('$') => {
                    (word.len(), Class::Structure)
                }
                _ => (word.len(), class),
            };
            follows_by = word == "by" && class == Class::Structure;
            let start = stretch.start + span.start;
            self.push(start..start + length, class);
        }
    }
}

/// The length of the comment that a derivation's text starts with, if it does.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    text.strip_prefix("(*")?;
    let (mut depth, mut at) = (1, 2);
    while depth > 0 && at < text.len() {
        match text.as_bytes()[at..] {
            [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}
