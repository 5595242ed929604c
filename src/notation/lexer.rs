//! Splits a text into tokens, by longest match over a grammar's own.

use super::forms::{Form, Forms, Part, Symbol, Terminal, is_all_brackets};
use super::spellings::{look_alikes, other_spellings};
use super::words::{
    ASCII_VECTOR, VECTOR, bare_length, continues_word, identifier_length, is_blank, is_greek,
    is_identifier, quoted_length, run_length,
};
use super::{Grammar, Mode};
use crate::source::Span;
use crate::term::{Signature, SortId, SortKind, Store, Term};
use rustc_hash::FxHashMap;

/// A spelling, and the terminals that it may stand for.
#[derive(Default)]
pub(super) struct Entry {
    pub text: String,
    /// The grammar's token that is written so.
    pub own: Option<Terminal>,
    pub respelt: Vec<Terminal>,
    /// It ends in a letter, so it cannot stop in the middle of a word.
    ends_in_word: bool,
}

impl Entry {
    fn spells(&self, terminal: Terminal) -> bool {
        self.own == Some(terminal) || self.respelt.contains(&terminal)
    }
}

/// The index of the entry of a token that spells no terminal.
pub(super) const NO_ENTRY: u32 = 0;

pub(super) struct Lexicon {
    pub entries: Vec<Entry>,
    /// The entries that are identifiers or numbers.
    words: FxHashMap<String, u32>,
    /// The others by their first byte, longest first.
    symbols: Vec<Vec<u32>>,
    /// Each way to spell a stem, with the stem as declared and its sort.
    stems: FxHashMap<String, (String, SortId)>,
    longest_stem: usize,
    /// Names, such as `this`, that a production may have as a keyword too.
    fixed_names: Vec<String>,
    has_line_comments: bool,
    has_block_comments: bool,
    has_strings: bool,
    /// Where `*` is a term, the terminals that show `(*` to be one and no comment.
    after_star: Vec<Terminal>,
}

impl Lexicon {
    pub fn new(signature: &Signature, grammar: &Grammar, forms: &Forms, for_rules: bool) -> Self {
        let fixed_names = grammar.implicits.iter().filter(|implicit| implicit.is_name);
        let mut lexicon = Self {
            entries: vec![Entry::default()],
            words: FxHashMap::default(),
            symbols: vec![Vec::new(); 256],
            stems: FxHashMap::default(),
            longest_stem: 0,
            fixed_names: fixed_names.map(|name| name.spelling.clone()).collect(),
            has_line_comments: true,
            has_block_comments: true,
            after_star: Vec::new(),
            has_strings: signature.sorts.iter().any(|sort| sort.kind == SortKind::Strings),
        };
        for form in forms.all.iter().filter(|form| for_rules || !form.rules_only) {
            // Any form may stand after a parenthesis.
            let mut previous = "(";
            for part in &form.parts {
                let Symbol::Token(terminal) = part.symbol else {
                    previous = "";
                    continue;
                };
                let text = forms.text(terminal).unwrap_or("");
                let opens_comment = text.starts_with("(*")
                    || previous == "(" && text.starts_with('*') && form.parts.len() > 1;
                lexicon.has_block_comments &= !opens_comment;
                lexicon.has_line_comments &= !text.starts_with("//");
                lexicon.add_token(grammar, text, terminal);
                previous = text;
            }
        }
        if for_rules {
            lexicon.add_look_alikes();
        }
        lexicon.add_stems(grammar);
        lexicon.after_star = lexicon.terminals_after_star(forms, for_rules);
        lexicon
    }

    fn terminals_after_star(&self, forms: &Forms, for_rules: bool) -> Vec<Terminal> {
        let star = self.entry(self.find("*").unwrap_or(NO_ENTRY));
        let in_force = || forms.all.iter().filter(|form| for_rules || !form.rules_only);
        let is_star = |form: &&Form| matches!(form.parts[..], [Part { symbol: Symbol::Token(only), .. }] if star.spells(only));
        let mut found = Vec::new();
        for sort in in_force().filter(is_star).map(|form| form.sort) {
            found.extend(forms.terminal(")"));
            for form in in_force().filter(|form| !forms.sort(form.sort).is_phrase) {
                if form.slot(0).is_some_and(|slot| forms.fits(sort, slot))
                    && let Some(Part { symbol: Symbol::Token(next), .. }) = form.parts.get(1)
                {
                    found.push(*next);
                }
            }
        }
        found
    }

    /// Whether `(*` can be a parenthesis and a term.
    pub fn has_star_term(&self) -> bool {
        !self.after_star.is_empty()
    }

    /// Whether it is one, before this text.
    fn is_star_term(&self, rest: &str) -> bool {
        self.has_star_term()
            && self.symbol(rest.trim_start(), usize::MAX).is_some_and(|(entry, _)| {
                self.after_star.iter().any(|&terminal| self.entry(entry).spells(terminal))
            })
    }

    fn add_token(&mut self, grammar: &Grammar, text: &str, terminal: Terminal) {
        if text.is_empty() || self.entry_mut(text).own.replace(terminal).is_some() {
            return;
        }
        for other in other_spellings(grammar, text) {
            if !other.is_empty() && !is_all_brackets(other) {
                self.entry_mut(other).respelt.push(terminal);
            }
        }
    }

    /// Rules are pasted from PDFs, which give `⋅` for `·`. A character with no use of its own is
    /// read as the symbol that it looks like.
    fn add_look_alikes(&mut self) {
        let own = self.entries.iter().filter_map(|entry| Some((entry.text.clone(), entry.own?)));
        let is_unused =
            |text: &String| self.find(text).is_none_or(|it| self.entry(it).own.is_none());
        let mut found = Vec::new();
        for (text, terminal) in own {
            for symbol in text.chars().filter(|c| !c.is_alphanumeric()) {
                let others = look_alikes(symbol).into_iter();
                let others = others.filter(|c| !c.is_ascii() && !c.is_alphanumeric());
                let spellings = others.map(|other| text.replace(symbol, &other.to_string()));
                found.extend(spellings.filter(is_unused).map(|it| (it, terminal)));
            }
        }
        for (spelling, terminal) in found {
            let entry = self.entry_mut(&spelling);
            if !entry.spells(terminal) {
                entry.respelt.push(terminal);
            }
        }
    }

    fn entry_mut(&mut self, text: &str) -> &mut Entry {
        let index = self.find(text).unwrap_or_else(|| {
            let index = self.entries.len() as u32;
            let ends_in_word = text.ends_with(|c: char| c.is_ascii_alphabetic());
            self.entries.push(Entry { text: text.to_owned(), ends_in_word, ..Entry::default() });
            if is_identifier(text) || text.bytes().all(|byte| byte.is_ascii_digit()) {
                self.words.insert(text.to_owned(), index);
            } else {
                let bucket = &mut self.symbols[usize::from(text.as_bytes()[0])];
                bucket.push(index);
                bucket.sort_by_key(|&i| std::cmp::Reverse(self.entries[i as usize].text.len()));
            }
            index
        });
        &mut self.entries[index as usize]
    }

    fn add_stems(&mut self, grammar: &Grammar) {
        for (stem, sort) in &grammar.stems {
            self.stems.entry(stem.clone()).or_insert((stem.clone(), *sort));
        }
        for (stem, sort) in &grammar.stems {
            let letter = stem.strip_suffix(VECTOR).or(stem.strip_suffix(ASCII_VECTOR));
            let endings = if letter.is_some() { &["\u{20D7}", ASCII_VECTOR][..] } else { &[""] };
            let letter = letter.unwrap_or(stem);
            for spelling in other_spellings(grammar, letter).into_iter().chain([letter]) {
                for ending in endings {
                    let meant = (stem.clone(), *sort);
                    self.stems.entry(format!("{spelling}{ending}")).or_insert(meant);
                }
            }
        }
        self.longest_stem = self.stems.keys().map(String::len).max().unwrap_or(0);
    }

    pub fn find(&self, text: &str) -> Option<u32> {
        let mut symbols = self.symbols[usize::from(*text.as_bytes().first()?)].iter();
        self.words.get(text).or_else(|| symbols.find(|&&i| self.entry(i).text == text)).copied()
    }

    pub fn entry(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    /// The longest symbol that a text starts with, and its length, which is under `limit`.
    #[inline]
    pub fn symbol(&self, text: &str, limit: usize) -> Option<(u32, usize)> {
        let bytes = text.as_bytes();
        self.symbols[usize::from(*bytes.first()?)].iter().find_map(|&index| {
            let entry = self.entry(index);
            let (wanted, length) = (entry.text.as_bytes(), entry.text.len());
            let matches = length < limit
                && length <= bytes.len()
                && wanted.iter().zip(bytes).all(|(a, b)| a == b)
                && !(entry.ends_in_word && text[length..].starts_with(continues_word));
            matches.then_some((index, length))
        })
    }

    /// The length of a word's stem as written, the stem as declared, and its sort.
    pub fn stem(&self, word: &str) -> Option<(usize, &str, SortId)> {
        (bare_length(word)..=word.len().min(self.longest_stem)).rev().find_map(|length| {
            let (stem, sort) = self.stems.get(word.get(..length)?)?;
            Some((length, stem.as_str(), *sort))
        })
    }

    /// A metavariable's spelling with its stem as declared, and its sort.
    pub fn metavariable(&self, word: &str) -> Option<(String, SortId)> {
        [0, 1].into_iter().filter(|&skip| skip == 0 || word.starts_with('_')).find_map(|skip| {
            let (length, stem, sort) = self.stem(&word[skip..])?;
            Some((format!("{}{stem}{}", &word[..skip], &word[skip + length..]), sort))
        })
    }
}

/// What a token may be, besides the terminals of its entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Plain,
    End,
    Name,
    Number,
    String,
    Unknown,
    Metavariable(SortId),
    Abbreviation(SortId),
    Fault(Fault),
}

/// Why a token can be nothing at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Character,
    OpenComment,
    OpenString,
    Undeclared,
    Undefined,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub start: usize,
    pub end: usize,
    pub entry: u32,
    pub class: Class,
}

impl Token {
    pub fn span(&self) -> Span {
        self.start..self.end
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    lexicon: &'a Lexicon,
    text: &'a str,
    pub at: usize,
    mode: Mode,
    /// Whether `by`, `?` and `;` may end the text.
    pub is_prefix: bool,
    /// Whether `by` is a name, unless a rule's name and `{` follow it.
    pub by_is_name: bool,
    pub abbreviations: Option<&'a FxHashMap<String, Term>>,
}

impl<'a> Lexer<'a> {
    pub fn new(lexicon: &'a Lexicon, text: &'a str, at: usize, mode: Mode) -> Self {
        Self { lexicon, text, at, mode, is_prefix: false, by_is_name: false, abbreviations: None }
    }

    /// The next token, with an abbreviation's sort looked up.
    #[inline]
    pub fn next_in(&mut self, store: &Store) -> Token {
        let mut token = self.next();
        if token.class == Class::Fault(Fault::Undefined)
            && let Some(&term) = self.abbreviations.and_then(|t| t.get(&self.text[token.span()]))
        {
            token.class = Class::Abbreviation(store.sort(term));
        }
        token
    }

    #[inline]
    pub fn next(&mut self) -> Token {
        let closed = self.skip_blanks(false);
        let start = self.at;
        let rest = &self.text[start..];
        let (length, entry, class) = if !closed {
            (rest.len(), NO_ENTRY, Class::Fault(Fault::OpenComment))
        } else if rest.is_empty() {
            (0, NO_ENTRY, Class::End)
        } else {
            self.classify(rest)
        };
        self.at += length;
        Token { start, end: self.at, entry, class }
    }

    /// Stops at a token, or says no at a comment that never ends. Outside a term, comments are
    /// comments even if the grammar has a use for their marks.
    #[inline]
    pub fn skip_blanks(&mut self, is_outside: bool) -> bool {
        loop {
            self.at += match self.text.as_bytes()[self.at..] {
                [b' ' | b'\t'..=b'\r', ..] => 1,
                [b'/', b'/', ..] if self.lexicon.has_line_comments || is_outside => {
                    run_length(&self.text[self.at..], |c| c != '\n')
                }
                [b'(', b'*', ..] if self.lexicon.has_block_comments || is_outside => {
                    if self.lexicon.is_star_term(&self.text[self.at + 2..]) {
                        return true;
                    }
                    match comment_length(&self.text.as_bytes()[self.at..]) {
                        Some(length) => length,
                        None => return false,
                    }
                }
                [0x80..=0xFF, ..] => match run_length(&self.text[self.at..], is_blank) {
                    0 => return true,
                    length => length,
                },
                _ => return true,
            };
        }
    }

    /// Whether `by NAME {` comes next.
    pub fn cites_rule(&self) -> bool {
        if !self.text[self.at..].starts_with("by") {
            return false;
        }
        let mut ahead = Lexer { at: self.at + 2, ..self.clone() };
        ahead.skip_blanks(true);
        let is_name = |c: char| !c.is_whitespace() && !matches!(c, '{' | '}' | ';');
        let name = run_length(&self.text[ahead.at..], is_name);
        let is_apart = ahead.at > self.at + 2;
        ahead.at += name;
        is_apart && name > 0 && ahead.skip_blanks(true) && self.text[ahead.at..].starts_with('{')
    }

    #[inline]
    fn classify(&self, rest: &str) -> (usize, u32, Class) {
        let (entry, length) = self.lexicon.symbol(rest, usize::MAX).unwrap_or((NO_ENTRY, 0));
        let label = |rest: &str| match identifier_length(&rest[1..]) {
            0 => 1 + run_length(&rest[1..], |c| c.is_ascii_digit()),
            length => 1 + length,
        };
        let (other, class) = match rest.as_bytes()[0] {
            b'0'..=b'9' => (run_length(rest, |c| c.is_ascii_digit()), Class::Number),
            b'?' | b';' if self.is_prefix => (1, Class::End),
            b'?' if matches!(self.mode, Mode::Goal | Mode::GoalWithCalls) => {
                (label(rest), Class::Unknown)
            }
            b'$' if self.abbreviations.is_some() && identifier_length(&rest[1..]) > 0 => {
                (label(rest), Class::Fault(Fault::Undefined))
            }
            b'"' if self.lexicon.has_strings => match quoted_length(rest) {
                Some(length) => (length, Class::String),
                None => (1, Class::Fault(Fault::OpenString)),
            },
            _ => (identifier_length(rest), Class::Name),
        };
        if other == 0 && length == 0 {
            let length = rest.chars().next().map_or(0, char::len_utf8);
            (length, NO_ENTRY, Class::Fault(Fault::Character))
        } else if other < length {
            (length, entry, Class::Plain)
        } else if class == Class::Name {
            self.classify_word(&rest[..other])
        } else if class == Class::Number {
            (other, self.lexicon.words.get(&rest[..other]).copied().unwrap_or(NO_ENTRY), class)
        } else {
            (other, if other == length { entry } else { NO_ENTRY }, class)
        }
    }

    #[inline]
    fn classify_word(&self, word: &str) -> (usize, u32, Class) {
        let lexicon = self.lexicon;
        let entry = lexicon.words.get(word).copied().unwrap_or(NO_ENTRY);
        // The keyword `λ` takes no suffix, so `λ'a` and `λ1` are two tokens each.
        if entry == NO_ENTRY
            && let Some(letter) = word.chars().next().filter(|&c| is_greek(c))
            && let Some(&keyword) = lexicon.words.get(&word[..letter.len_utf8()])
            && lexicon.entry(keyword).own.is_some()
            && lexicon.stem(word).is_none()
        {
            return (letter.len_utf8(), keyword, Class::Plain);
        }
        let class = if self.mode == Mode::Rule {
            match lexicon.metavariable(word) {
                Some((_, sort)) => Class::Metavariable(sort),
                None if entry == NO_ENTRY => Class::Fault(Fault::Undeclared),
                None => Class::Plain,
            }
        } else if self.is_prefix && word == "by" && (!self.by_is_name || self.cites_rule()) {
            Class::End
        } else if lexicon.entry(entry).own.is_some()
            && !lexicon.fixed_names.iter().any(|it| it == word)
        {
            Class::Plain
        } else {
            Class::Name
        };
        (word.len(), entry, class)
    }
}

fn comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        match bytes[at..] {
            [] => return None,
            [b'(', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b')', ..] if depth == 1 => return Some(at + 2),
            [b'*', b')', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

/// The string that a literal stands for, unless it has a bad escape.
pub(crate) fn unquote(literal: &str) -> Option<String> {
    let mut value = String::new();
    let mut rest = &literal[1..literal.len() - 1];
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        rest = escape.get(1..)?;
        value.push(match escape.as_bytes()[0] {
            b'n' => '\n',
            b't' => '\t',
            b'r' => '\r',
            b'u' => {
                let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
                rest = after;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            byte @ (b'\\' | b'"' | b'\'') => byte.into(),
            _ => return None,
        });
    }
    Some(value + rest)
}

pub(super) fn quote(value: &str) -> String {
    let mut literal = String::from('"');
    for c in value.chars() {
        if c.is_control() || c == '"' || c == '\\' {
            literal.extend(c.escape_default());
        } else {
            literal.push(c);
        }
    }
    literal + "\""
}
