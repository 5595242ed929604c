//! Terms as tokens, each of which a format sets in its own way.

use crate::notation::{
    Event, Item, SPELLINGS, is_dots, is_identifier, split_production, stem_of, with_lowered_indices,
};
use crate::term::{Store, Term};
use crate::theory::{Judgment, Theory, WrittenLine};
use std::ops::Range;
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

const VECTOR: char = '\u{20D7}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Keyword,
    Symbol,
    /// A name in a term, or a metavariable.
    Variable,
    /// The name that a figure gives to a term.
    Abbreviation,
    /// An integer, or a string with its quotes.
    Literal,
    /// Words of ours among the mathematics.
    Prose,
    Space,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: String,
}

impl Token {
    pub fn terminal(text: &str) -> Self {
        let kind = if is_identifier(text) { Kind::Keyword } else { Kind::Symbol };
        Token { kind, text: text.to_owned() }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Phrase {
    pub tokens: Vec<Token>,
    /// The tokens of each redex.
    pub marked: Vec<Range<usize>>,
}

impl Phrase {
    pub fn with(mut self, kind: Kind, text: &str) -> Self {
        self.push(kind, text);
        self
    }

    /// Adds a token with a space on each side that has a neighbour.
    pub fn infix(self, kind: Kind, text: &str, right: Phrase) -> Self {
        let left = if self.tokens.is_empty() { self } else { self.with(Kind::Space, " ") };
        let mut joined = left.with(kind, text).with(Kind::Space, " ");
        joined.tokens.extend(right.tokens);
        joined
    }

    fn push(&mut self, kind: Kind, text: &str) {
        self.tokens.push(Token { kind, text: text.to_owned() });
    }

    /// In the columns of a terminal.
    pub fn width(&self) -> usize {
        self.tokens.iter().map(|token| token.text.width()).sum()
    }

    /// Some of its tokens, unmarked.
    pub fn part(&self, tokens: Range<usize>) -> Phrase {
        Phrase { tokens: self.tokens[tokens].to_vec(), marked: vec![] }
    }

    pub fn trimmed(mut self) -> Phrase {
        self.tokens.pop_if(|last| last.kind == Kind::Space);
        let blank = self.tokens.iter().take_while(|token| token.kind == Kind::Space).count();
        self.part(blank..self.tokens.len())
    }

    /// Its tokens in stretches, each with whether it is marked.
    pub fn stretches(&self) -> Vec<(Phrase, bool)> {
        let (mut found, mut end) = (Vec::new(), 0);
        for marked in &self.marked {
            found
                .extend([(self.part(end..marked.start), false), (self.part(marked.clone()), true)]);
            end = marked.end;
        }
        found.push((self.part(end..self.tokens.len()), false));
        found
    }

    /// Breaks it after spaces, outside as many brackets as can be, into lines of about this width.
    pub fn lines(&self, widest: usize) -> Vec<Phrase> {
        let (mut lines, mut start, mut depth) = (Vec::new(), 0, 0_isize);
        // Each space since the line was half full, with its depth.
        let (mut breaks, mut width) = (Vec::new(), 0);
        for (index, token) in self.tokens.iter().enumerate() {
            width += token.text.width();
            match token.text.as_str() {
                "(" | "[" | "{" | "⟨" => depth += 1,
                ")" | "]" | "}" | "⟩" => depth -= 1,
                " " if 2 * width > widest => breaks.push((-depth, index + 1)),
                _ => {}
            }
            if width > widest && index + 1 < self.tokens.len() {
                let end = breaks.drain(..).max().map_or(index + 1, |best| best.1);
                lines.push(self.part(start..end));
                (start, width) = (end, self.part(end..index + 1).width());
            }
        }
        lines.push(self.part(start..self.tokens.len()));
        lines
    }

    pub fn of_term(theory: &Theory, store: &Store, term: Term) -> Self {
        Self::marking(theory, store, term, &[])
    }

    /// A term, with the subterms marked that these paths of argument numbers lead to.
    pub fn marking(theory: &Theory, store: &Store, term: Term, paths: &[Vec<usize>]) -> Self {
        let (mut phrase, mut path, mut start) = (Phrase::default(), Vec::new(), 0);
        let is_marked = |path: &[usize]| paths.iter().any(|wanted| *wanted == path[1..]);
        theory.notation.pieces(store, term, &mut |event| match event {
            Event::Enter { argument, .. } => {
                path.push(argument);
                start = if is_marked(&path) { phrase.tokens.len() } else { start };
            }
            Event::Leave { .. } => {
                phrase.marked.extend(is_marked(&path).then_some(start..phrase.tokens.len()));
                path.pop();
            }
            Event::Keyword(text) => phrase.push(Kind::Keyword, text),
            Event::Symbol(text) => phrase.push(Kind::Symbol, text),
            Event::Name(text, _) | Event::Metavariable(text, _) => {
                phrase.push(Kind::Variable, text)
            }
            Event::Literal(text) => phrase.push(Kind::Literal, text),
            Event::Space => phrase.push(Kind::Space, " "),
        });
        if phrase.tokens.is_empty() { phrase.with(Kind::Symbol, "·") } else { phrase }
    }

    /// A line of a rule with the parentheses and spaces that it was written with, and its `@each`.
    pub fn of_line(theory: &Theory, line: &WrittenLine) -> Self {
        let show = |term| Self::of_term(theory, &theory.written, term);
        // The printed term tells which of its meanings each token has.
        let (printed, mut phrase) = (show(line.term), Phrase::default());
        for reading in theory.notation.readings(&line.line.text) {
            if reading.spaced {
                phrase.push(Kind::Space, " ");
            }
            let mut texts = std::iter::once(&reading.written).chain(&reading.meanings);
            let meant = texts.find_map(|text| printed.tokens.iter().find(|it| it.text == *text));
            match meant {
                Some(token) => phrase.tokens.push(token.clone()),
                None => match &reading.metavariable {
                    Some(metavariable) => phrase.push(Kind::Variable, metavariable),
                    None if is_dots(&reading.written) => phrase.push(Kind::Symbol, "…"),
                    None if reading.written.len() == 1 && is_identifier(&reading.written) => {
                        phrase.push(Kind::Variable, &reading.written);
                    }
                    None => phrase.push_terminal(&reading.written),
                },
            }
        }
        for (index, &(element, sequence)) in line.each.iter().enumerate() {
            let range = show(element).infix(Kind::Symbol, "∈", show(sequence));
            phrase = phrase.infix(Kind::Prose, if index == 0 { "(for each" } else { "and" }, range);
        }
        let is_wildcard = |it: &&mut Token| it.kind == Kind::Variable && it.text.starts_with('_');
        for wildcard in phrase.tokens.iter_mut().filter(is_wildcard) {
            *wildcard = Token { kind: Kind::Symbol, text: "_".into() };
        }
        if line.each.is_empty() { phrase } else { phrase.with(Kind::Prose, ")") }
    }

    /// A production, as the rule file spells it.
    pub fn of_production(theory: &Theory, text: &str) -> Self {
        let stems = || theory.notation.grammar().stems.iter().map(|stem| stem.0.as_str());
        let is_metavariable = |word: &str| stem_of(word, stems()).is_some();
        let (mut phrase, text) = (Phrase::default(), &with_lowered_indices(text, &is_metavariable));
        for piece in split_production(text, &is_metavariable) {
            if piece.spaced {
                phrase.push(Kind::Space, " ");
            }
            let quoted = piece.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            match quoted.filter(|text| !text.is_empty()) {
                None if is_metavariable(&piece.text) => phrase.push(Kind::Variable, &piece.text),
                quoted => phrase.push_terminal(quoted.unwrap_or(&piece.text)),
            }
        }
        phrase
    }

    /// The form of a judgment or function.
    pub fn of_judgment(theory: &Theory, judgment: &Judgment) -> Self {
        let production = theory.notation.short_production(judgment.op);
        let hidden = production.map_or(0, |it| it.fixed.len());
        let (mut phrase, mut parameters) =
            (Phrase::default(), judgment.parameters.iter().skip(hidden));
        for item in production.iter().flat_map(|it| &it.items) {
            let (Item::Token { spaced, .. } | Item::Slot { spaced }) = *item;
            if spaced {
                phrase.push(Kind::Space, " ");
            }
            match item.token() {
                Some(text) => phrase.push_terminal(text),
                None => match parameters.next().map_or("_", String::as_str) {
                    word if is_identifier(word) => phrase.push(Kind::Variable, word),
                    dots => phrase.tokens.extend(Self::of_production(theory, dots).tokens),
                },
            }
        }
        phrase
    }

    fn push_terminal(&mut self, text: &str) {
        self.tokens.push(Token::terminal(text));
    }
}

/// The symbol that a rule file in ASCII can only mean by this token.
pub(super) fn typeset(symbol: &str) -> &str {
    match symbol {
        "|-" => "⊢",
        "->" => "→",
        "-->" => "⟶",
        "<-" => "←",
        "|->" => "↦",
        "=>" => "⇒",
        "==>" => "⟹",
        "..." => "…",
        _ => symbol,
    }
}

pub(super) fn is_greek(text: &str) -> bool {
    text.chars().count() == 1 && text.starts_with(|c| matches!(c, 'Α'..='ϵ'))
}

/// A variable, taken apart: `τ⃗1'` has a base, an arrow, a subscript and a prime.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Word<'a> {
    /// As it was written.
    pub stem: &'a str,
    pub base: &'a str,
    pub is_vector: bool,
    pub subscript: String,
    pub primes: usize,
}

impl<'a> Word<'a> {
    pub fn new(text: &'a str) -> Self {
        let primes = |c| ["'′", "″", "‴"].iter().position(|row| row.contains(c)).map(|at| at + 1);
        let is_lowered = |c| matches!(c, '0'..='9' | '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ');
        let stem = text.trim_end_matches(|c| is_lowered(c) || primes(c).is_some());
        let (stem, suffix) = if stem.is_empty() { (text, "") } else { text.split_at(stem.len()) };
        let subscript: String = suffix.chars().filter(|&c| is_lowered(c)).nfkc().collect();
        let joined = stem.strip_suffix('_').filter(|it| !it.is_empty() && !subscript.is_empty());
        let stem = joined.unwrap_or(stem);
        let element = stem.strip_suffix(VECTOR).or(stem.strip_suffix("_vec"));
        let base = element.unwrap_or(stem);
        let greek = SPELLINGS.iter().find(|row| is_greek(row.0) && row.1.contains(&base));
        Word {
            stem,
            base: greek.map_or(base, |row| row.0),
            is_vector: element.is_some(),
            subscript,
            primes: suffix.chars().filter_map(primes).sum(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Word;

    #[test]
    fn a_variable_comes_apart_however_it_is_spelt() {
        for text in ["τ⃗12'", "τ⃗₁₂′", "tau_vec_12'", "τ_vec'12"] {
            let word = Word::new(text);
            assert_eq!((word.base, word.is_vector, word.primes), ("τ", true, 1), "{text}");
            assert_eq!(word.subscript, "12");
        }
        assert_eq!(Word::new("val2string").base, "val2string");
        assert_eq!(Word::new("_1").base, "_");
    }
}
