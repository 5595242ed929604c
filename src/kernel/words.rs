//! The words of one line, in either format.

use super::error::{Result, ensure, error};
use std::borrow::Cow;

/// Spells `word` so that both formats read it back as one word.
pub fn quote(word: &str) -> Cow<'_, str> {
    // These are invisible or reorder text, so that a printed claim could look like another.
    let hidden = |c: char| {
        let format = matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}');
        format || c.is_control() || c.is_whitespace() || ('\u{2060}'..='\u{2069}').contains(&c)
    };
    let special = |c: char| matches!(c, '(' | ')' | '"' | '\\') || hidden(c);
    if !word.is_empty() && !word.starts_with('#') && !word.contains(special) {
        return Cow::Borrowed(word);
    }
    let mut quoted = String::from('"');
    for c in word.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            _ if c != ' ' && hidden(c) => quoted.extend(c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    Cow::Owned(quoted + "\"")
}

/// What is left of a line. It never starts with a blank.
pub(super) struct Words<'a>(&'a str);

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'(' || byte == b')'
}

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.trim_ascii())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes a parenthesis or an unquoted word, if it is next.
    pub fn eat(&mut self, token: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(token) else { return false };
        let whole = matches!(token, "(" | ")") || rest.bytes().next().is_none_or(ends_word);
        if whole {
            self.0 = rest.trim_ascii_start();
        }
        whole
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        ensure!(self.eat(token), Syntax, "expected `{token}` before `{}`", self.0);
        Ok(())
    }

    pub fn finish(&self) -> Result<()> {
        ensure!(self.is_empty(), Syntax, "unexpected `{}`", self.0);
        Ok(())
    }

    pub fn header(&mut self, format: &str) -> Result<()> {
        let known = self.eat(format) && self.eat("1") && self.is_empty();
        ensure!(known, Version, "expected the header `{format} 1`");
        Ok(())
    }

    pub fn word(&mut self) -> Result<Cow<'a, str>> {
        if let Some(rest) = self.0.strip_prefix('"') {
            return self.quoted(rest).map(Cow::Owned);
        }
        let word = self.bare()?;
        let plain = !word.starts_with('#') && !word.bytes().any(|b| b == b'"' || b == b'\\');
        ensure!(plain, Syntax, "the word `{word}` must be quoted");
        Ok(Cow::Borrowed(word))
    }

    /// A position or a reference. One too large to hold is out of every range, and stays so.
    pub fn index(&mut self) -> Result<usize> {
        let word = self.bare()?;
        let mut value: usize = 0;
        for byte in word.bytes() {
            ensure!(byte.is_ascii_digit(), Syntax, "expected a number, not `{word}`");
            value = value.saturating_mul(10).saturating_add(usize::from(byte - b'0'));
        }
        Ok(value)
    }

    pub fn integer(&mut self) -> Result<i64> {
        let word = self.bare()?;
        word.parse().map_err(|_| error!(Syntax, "expected a 64-bit integer, not `{word}`"))
    }

    fn bare(&mut self) -> Result<&'a str> {
        ensure!(!self.is_empty(), Syntax, "the line ends too soon");
        let (word, rest) =
            self.0.split_at(self.0.bytes().position(ends_word).unwrap_or(self.0.len()));
        ensure!(!word.is_empty(), Syntax, "expected a word before `{rest}`");
        self.0 = rest.trim_ascii_start();
        Ok(word)
    }

    fn quoted(&mut self, rest: &'a str) -> Result<String> {
        let (mut word, mut chars) = (String::new(), rest.chars());
        loop {
            match chars.next().ok_or_else(|| error!(Syntax, "a quote is not closed"))? {
                '"' => break,
                '\\' => word.push(escape(&mut chars).ok_or_else(|| error!(Syntax, "bad escape"))?),
                c => word.push(c),
            }
        }
        let rest = chars.as_str();
        ensure!(rest.bytes().next().is_none_or(ends_word), Syntax, "no blank after a quote");
        self.0 = rest.trim_ascii_start();
        Ok(word)
    }
}

fn escape(chars: &mut std::str::Chars) -> Option<char> {
    match chars.next()? {
        c @ ('"' | '\\') => Some(c),
        'n' => Some('\n'),
        'u' => {
            let (digits, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
            *chars = rest.chars();
            char::from_u32(
                u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?,
            )
        }
        _ => None,
    }
}
