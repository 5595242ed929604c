//! Sets phrases in math mode, and any text as itself. All that comes out is ASCII, save for the
//! spellings that a rule file gives.

use super::symbols::{self, Class};
use crate::render::code_spans;
use crate::render::phrase::{Kind, Phrase, Token, Word, typeset};
use crate::theory::Theory;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A line may break after so many characters with no space.
const LONGEST_UNBROKEN: usize = 24;
/// TeX would set each of these pairs as one glyph.
const LIGATURES: [[char; 2]; 6] =
    [['-', '-'], ['\'', '\''], [',', ','], ['`', '`'], ['!', '`'], ['?', '`']];

/// Each character with the combining marks that follow it.
fn clusters(text: &str) -> Vec<(char, Vec<char>)> {
    let mut found: Vec<(char, Vec<char>)> = Vec::new();
    for c in text.chars() {
        // `é` comes apart, but `≠` has a glyph of its own, and a Hangul syllable has no accents.
        let has_accent = c.is_alphabetic() && c.nfd().any(is_combining_mark);
        let parts: Vec<char> = if has_accent { c.nfd().collect() } else { vec![c] };
        for part in parts {
            match found.last_mut() {
                Some((_, marks)) if is_combining_mark(part) => marks.push(part),
                _ => found.push((part, vec![])),
            }
        }
    }
    found
}

fn math_cluster(base: char, marks: &[char]) -> Option<(String, Class)> {
    marks.iter().try_fold(symbols::math(base)?, |(inner, _), &mark| {
        Some((format!("\\{}{{{inner}}}", symbols::math_accent(mark)?), Class::Ordinary))
    })
}

fn text_cluster(base: char, marks: &[char]) -> String {
    let accented = symbols::text(base).and_then(|plain| {
        let accent = |inner, &mark| Some(format!("\\{}{{{inner}}}", symbols::text_accent(mark)?));
        marks.iter().try_fold(plain, accent)
    });
    let formula = || math_cluster(base, marks).map(|(math, _)| format!("\\ensuremath{{{math}}}"));
    accented.or_else(formula).unwrap_or_else(|| numbers([base].iter().chain(marks).copied()))
}

/// Characters by their numbers in Unicode.
pub(super) fn numbers(characters: impl Iterator<Item = char>) -> String {
    characters.map(|c| format!("\\allowbreak\\gavelliteral{{[U+{:04X}]}}", u32::from(c))).collect()
}

/// A text for text mode. A character that no font has is shown by its number.
pub(super) fn text(text: &str) -> String {
    let (mut out, mut unbroken, mut last) = (String::new(), 0, ' ');
    for (base, marks) in clusters(text) {
        unbroken = if base.is_whitespace() { 0 } else { unbroken + 1 };
        if unbroken > LONGEST_UNBROKEN {
            (out, unbroken) = (out + "\\allowbreak{}", 1);
        } else if LIGATURES.contains(&[last, base]) {
            out += "\\kern0pt";
        }
        out += &text_cluster(base, &marks);
        last = base;
    }
    out
}

/// A comment or a message, for text mode.
pub(super) fn prose(words: &str) -> String {
    let set = |(part, is_code)| {
        if is_code { format!("\\gavelliteral{{{}}}", text(part)) } else { text(part) }
    };
    code_spans(words).map(set).collect()
}

/// A text in math mode, in the font of this command. A long one can break.
pub(super) fn in_font(command: &str, word: &str) -> String {
    let characters: Vec<char> = word.chars().collect();
    let chunks = characters.chunks(LONGEST_UNBROKEN).map(|chunk| {
        format!("\\{command}{{{}}}", text(&String::from_iter(chunk)).replace(' ', "\\ "))
    });
    chunks.collect::<Vec<_>>().join("\\allowbreak")
}

/// Appends LaTeX, with a blank if it would otherwise lengthen the name of a command.
fn append(out: &mut String, latex: &str) {
    let word = out.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    if word.len() < out.len() && word.ends_with('\\') && latex.starts_with(char::is_alphanumeric) {
        out.push(' ');
    }
    out.push_str(latex);
}

#[derive(Clone, Copy)]
pub(super) struct Setter<'t> {
    pub theory: &'t Theory,
    /// What [`spellings`](super::lookalikes::spellings) gives.
    pub lookalikes: &'t [(String, String)],
}

impl<'t> Setter<'t> {
    /// The spelling that the rule file gives. The last one counts, since it may extend another.
    fn spelling(self, text: &str) -> Option<&'t str> {
        let spellings = self.lookalikes.iter().chain(&self.theory.latex);
        spellings.rev().find(|(symbol, _)| symbol == text).map(|it| it.1.as_str())
    }

    pub fn rule_name(self, name: &str) -> String {
        self.spelling(name).map_or_else(|| text(name), |latex| format!("\\ensuremath{{{latex}}}"))
    }

    /// A phrase for a box.
    pub fn math(self, phrase: &Phrase) -> String {
        self.set(&phrase.tokens, false)
    }

    /// A phrase for a paragraph, with its redexes underlined.
    pub fn breakable(self, phrase: &Phrase) -> String {
        let mut out = String::new();
        for (stretch, is_marked) in phrase.stretches() {
            if !is_marked {
                append(&mut out, &self.set(&stretch.tokens, true));
                continue;
            }
            let underlined = |line: &Phrase| format!("\\gavelredex{{{}}}", self.math(line));
            let lines: Vec<_> = stretch.lines(LONGEST_UNBROKEN).iter().map(underlined).collect();
            out += &lines.join("\\allowbreak");
        }
        out
    }

    /// Spaces go where the rule file has them. An operator between two is spaced by TeX.
    fn set(self, tokens: &[Token], may_break: bool) -> String {
        let tokens = &with_closures(tokens, |arrow| self.spelling(arrow).is_none());
        let kind = |at: usize| tokens.get(at).map(|token| token.kind);
        let (mut out, mut unbroken) = (String::new(), 0);
        // The token before this one, and whether TeX puts a space after it.
        let mut last: Option<(&Token, bool)> = None;
        for (at, token) in tokens.iter().enumerate().filter(|it| it.1.kind != Kind::Space) {
            let (latex, class) = self.token(token);
            let follows_space = at > 0 && kind(at - 1) == Some(Kind::Space);
            let precedes_space = kind(at + 1) == Some(Kind::Space);
            let is_between_terms = follows_space
                && precedes_space
                && last.is_some_and(|(last, is_spaced)| !is_spaced && last.kind != Kind::Prose)
                && kind(at + 2).is_some_and(|next| next != Kind::Prose);
            let is_operator = class == Class::Operator && is_between_terms;
            let is_punctuation = matches!(&*latex, "," | ";");
            out += match last {
                Some((last, _)) if last.text == "[" && token.text == "]" => "\\,",
                _ if !follows_space => "",
                Some((_, true)) => " ",
                _ if is_operator => " ",
                Some((last, _)) if [last.kind, token.kind].contains(&Kind::Prose) => "\\ ",
                Some((last, _)) if last.text == "." => "\\,",
                _ => "\\;",
            };
            let patience = match &*token.text {
                _ if follows_space => LONGEST_UNBROKEN / 4,
                "(" | "[" | "⟨" => LONGEST_UNBROKEN / 2,
                _ => LONGEST_UNBROKEN,
            };
            if may_break && !is_operator && !is_punctuation && unbroken >= patience {
                (out, unbroken) = (out + "\\allowbreak", 0);
            }
            unbroken += token.text.chars().count();
            let is_spaced =
                is_operator || is_punctuation && precedes_space && at + 2 < tokens.len();
            match class {
                _ if is_spaced => append(&mut out, &latex),
                Class::Ordinary if !is_punctuation => append(&mut out, &latex),
                _ if latex == "\\mid" => out.push('|'),
                _ => out += &format!("{{{latex}}}"),
            }
            last = Some((token, is_spaced));
        }
        if tokens.last().is_some_and(|last| last.kind == Kind::Space) { out + "\\;" } else { out }
    }

    pub fn token(self, token: &Token) -> (String, Class) {
        let spelt = self.spelling(&token.text).filter(|_| token.kind != Kind::Prose);
        let latex = match (token.kind, spelt) {
            (Kind::Symbol, Some(latex)) => {
                return (format!("\\mathrel{{{latex}}}"), Class::Operator);
            }
            (_, Some(latex)) => format!("{{{latex}}}"),
            (Kind::Symbol, _) => return symbol(typeset(&token.text)),
            (Kind::Variable | Kind::Abbreviation, _) => self.variable(&Word::new(&token.text)),
            (Kind::Keyword, _) => keyword(&token.text),
            (Kind::Literal, _) if token.text.starts_with('"') => {
                in_font("gavelliteral", &token.text)
            }
            (Kind::Literal, _) => token.text.replace('-', "{-}"),
            (Kind::Prose | Kind::Space, _) => format!("\\gavelwords{{{}}}", text(&token.text)),
        };
        (latex, Class::Ordinary)
    }

    fn variable(self, word: &Word) -> String {
        let spelt = |text| self.spelling(text).map(|latex| format!("{{{latex}}}"));
        let stem = spelt(word.stem).unwrap_or_else(|| {
            let base = spelt(word.base).or_else(|| letter(word.base));
            let base = base.unwrap_or_else(|| in_font("gavelname", word.base));
            if word.is_vector { format!("\\vec{{{base}}}") } else { base }
        });
        let mut lowered = String::new();
        word.subscript.chars().filter_map(symbols::math).for_each(|it| append(&mut lowered, &it.0));
        let subscript = match lowered.len() {
            0 => lowered,
            1 => format!("_{lowered}"),
            _ => format!("_{{{lowered}}}"),
        };
        stem + &subscript + &"'".repeat(word.primes)
    }
}

/// One letter or digit, with any accents. One that is itself raised or lowered is left to text.
fn letter(text: &str) -> Option<String> {
    let [(base, marks)] = &clusters(text)[..] else { return None };
    let (latex, _) = math_cluster(*base, marks)?;
    (base.is_alphanumeric() && !latex.starts_with("{}")).then_some(latex)
}

fn keyword(text: &str) -> String {
    letter(text).filter(|_| !text.is_ascii()).unwrap_or_else(|| in_font("gavelkeyword", text))
}

/// Joins an operator and its star, as in `e ⟶* e'`, into one token.
fn with_closures(tokens: &[Token], may_join: impl Fn(&str) -> bool) -> Vec<Token> {
    let mut joined: Vec<Token> = Vec::new();
    for token in tokens {
        match &mut joined[..] {
            [.., Token { kind: Kind::Space, .. }, last]
                if token.text == "*" && is_arrow(&last.text) && may_join(&last.text) =>
            {
                last.text.push('*')
            }
            _ => joined.push(token.clone()),
        }
    }
    joined
}

fn is_arrow(text: &str) -> bool {
    let text = typeset(text);
    text.chars().count() == 1 && text.starts_with(|c| matches!(c, '←'..='⇿' | '⟵'..='⟿'))
}

/// A few characters make one symbol. More of them, or any with letters, are code.
fn symbol(text: &str) -> (String, Class) {
    if let Some(arrow) = text.strip_suffix('*').filter(|it| is_arrow(it)) {
        return (format!("\\mathrel{{{}^*}}", symbol(typeset(arrow)).0), Class::Operator);
    }
    let is_number = text.bytes().all(|byte| byte.is_ascii_digit());
    let parts: Option<Vec<_>> = clusters(text).iter().map(|it| math_cluster(it.0, &it.1)).collect();
    let is_word = text.contains(|c: char| c.is_ascii_alphabetic());
    match parts.filter(|parts| !is_word && parts.len() <= 3).as_deref() {
        _ if is_number => (text.to_owned(), Class::Ordinary),
        Some([single]) => single.clone(),
        Some(parts) => {
            let part = |it: &(String, Class)| format!("{{{}}}", it.0.replace("\\mid", "|"));
            (
                format!("\\mathrel{{{}}}", parts.iter().map(part).collect::<String>()),
                Class::Operator,
            )
        }
        None => (in_font("gavelliteral", text), Class::Ordinary),
    }
}
