//! The words of one line, in either format.

use super::*;
use std::{borrow::Cow, io::Read};

/// Spells `word` so that both formats read it back as one word.
pub fn quote(word: &str) -> Cow<'_, str> {
    // These are invisible or reorder text, so that a printed claim could look like another.
    let format = ['\u{200b}'..'\u{2010}', '\u{202a}'..'\u{202f}', '\u{2060}'..'\u{206a}'];
    let blank = |c: char| c.is_control() || c.is_whitespace() || c == '\u{feff}';
    let hidden = |c: char| blank(c) || format.iter().any(|range| range.contains(&c));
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

/// Gives `each` the lines between the header and `end`, and returns the number of the last line.
pub(crate) fn read_lines(
    mut input: impl BufRead,
    format: &str,
    mut each: impl FnMut(&mut Words, usize) -> Result<()>,
) -> Result<usize> {
    let theory = format == "gavel-core";
    let (mut line, mut number, mut total, mut started, mut ended) = (vec![], 0, 0, false, false);
    let mut next = |number: usize| {
        line.clear();
        let read = (&mut input).take(limits::LINE_BYTES as u64 + 1).read_until(b'\n', &mut line);
        let length = read.map_err(|cause| error!(Io, "{cause}"))?;
        total += if theory { length } else { 0 };
        ensure!(total <= limits::THEORY_BYTES, Limit, "the theory is too long");
        ensure!(length <= limits::LINE_BYTES, Limit, "the line is too long");
        ensure!(length > 0 || ended, Incomplete, "the text stops before `end`");
        let text = str::from_utf8(&line).map_err(|_| error!(Syntax, "the line is not UTF-8"))?;
        let text = text.strip_prefix('\u{feff}').filter(|_| number == 1).unwrap_or(text);
        let mut words = Words(text.trim_ascii());
        if words.is_empty() || theory && words.0.starts_with('#') {
            return Ok(length > 0);
        }
        ensure!(!ended, Syntax, "text follows `end`");
        if !started {
            started = words.eat(format) && (words.eat("1") || theory && words.eat("2"));
            let (known, newest) = (started && words.is_empty(), 1 + u8::from(theory));
            ensure!(known, Version, "expected the header `{format} {newest}`");
        } else if words.eat("end") {
            ended = true;
        } else {
            each(&mut words, number)?;
        }
        ensure!(words.is_empty(), Syntax, "unexpected `{}`", words.0);
        Ok(true)
    };
    while next(number + 1).map_err(|error: Error| error.at(number + 1, theory))? {
        number += 1;
    }
    Ok(number)
}

/// What is left of a line. It never starts with a blank.
pub(crate) struct Words<'a>(pub &'a str);

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == b'(' || byte == b')'
}

impl<'a> Words<'a> {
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
        ensure!(word.bytes().all(|b| b.is_ascii_digit()), Syntax, "`{word}` is not a number");
        Ok(word.parse().unwrap_or(usize::MAX))
    }

    pub fn integer(&mut self) -> Result<i64> {
        let word = self.bare()?;
        word.parse().map_err(|_| error!(Syntax, "expected a 64-bit integer, not `{word}`"))
    }

    fn bare(&mut self) -> Result<&'a str> {
        ensure!(!self.is_empty(), Syntax, "the line ends too soon");
        let end = self.0.bytes().position(ends_word).unwrap_or(self.0.len());
        let (word, rest) = self.0.split_at(end);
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
            let code = u32::from_str_radix(digits, 16).ok();
            char::from_u32(code.filter(|_| !digits.starts_with('+'))?)
        }
        _ => None,
    }
}
