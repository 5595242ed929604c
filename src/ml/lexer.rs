//! Splits an ML program into tokens.

use super::syntax::{Constant, Spanned};
use crate::source::{Diagnostic, Place, Source, Span};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// A reserved word or a mark of punctuation.
    Reserved(&'static str),
    /// Alphanumeric, symbolic or qualified.
    Name(String),
    TypeVariable(String),
    Constant(Constant),
    End,
}

pub(super) type Token = Spanned<TokenKind>;

/// Integers have 63 bits, as Poly/ML's do.
pub(crate) const MAX_INTEGER: i64 = (1 << 62) - 1;
pub(crate) const MIN_INTEGER: i64 = -(1 << 62);

const RESERVED: &str = "abstype and andalso as case datatype do else end eqtype exception fn fun \
    functor handle if in include infix infixr let local nonfix of op open orelse raise rec sharing \
    sig signature struct structure then type typecon val where while with withtype \
    ( ) [ ] { } , ; ... . _ ` : | = => -> # :>";

pub(super) fn is_symbolic(c: char) -> bool {
    "!%&$#+-/:<=>?@\\~^|*".contains(c)
}

fn is_alphanumeric(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// The token that is spelt as a whole word or run of symbols.
pub(super) fn word(text: &str) -> TokenKind {
    match RESERVED.split(' ').find(|&reserved| reserved == text) {
        Some(reserved) => TokenKind::Reserved(reserved),
        None => TokenKind::Name(text.to_owned()),
    }
}

pub(super) fn tokens(source: &Arc<Source>) -> Result<Vec<Token>, Diagnostic> {
    let mut lexer = Lexer { source, at: 0 };
    let mut tokens = Vec::new();
    loop {
        lexer.skip_blanks()?;
        let start = lexer.at;
        let Some(first) = lexer.peek() else {
            let end = tokens.last().map_or(0, |token: &Token| token.span.end);
            tokens.push(Token { kind: TokenKind::End, span: end..end });
            return Ok(tokens);
        };
        let kind = lexer.token(first)?;
        tokens.push(Token { kind, span: start..lexer.at });
    }
}

struct Lexer<'s> {
    source: &'s Arc<Source>,
    at: usize,
}

impl<'s> Lexer<'s> {
    fn rest(&self) -> &'s str {
        &self.source.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&Place::new(self.source, span), message)
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.take_while(|c| c.is_whitespace() || c == '\u{feff}');
            let start = self.at;
            if !self.eat("(*") {
                return Ok(());
            }
            let mut depth = 1;
            while depth > 0 {
                if self.eat("(*") {
                    depth += 1;
                } else if self.eat("*)") {
                    depth -= 1;
                } else if self.next().is_none() {
                    return Err(self.error(start..start + 2, "this comment is never closed"));
                }
            }
        }
    }

    fn token(&mut self, first: char) -> Result<TokenKind, Diagnostic> {
        let start = self.at;
        let unsigned = self.rest().strip_prefix('~').unwrap_or(self.rest());
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            return self.number();
        }
        if self.eat("\"") {
            return Ok(TokenKind::Constant(Constant::String(self.string(start)?)));
        }
        if self.eat("#\"") {
            return match self.string(start)?.chars().collect::<Vec<_>>()[..] {
                [only] => Ok(TokenKind::Constant(Constant::Character(only))),
                _ => Err(self.error(start..self.at, "a character constant holds exactly one byte")),
            };
        }
        // The backquote as the guarded-datatypes paper typesets it.
        if self.eat("‘") {
            return Ok(word("`"));
        }
        // Papers typeset the quote of a type variable as ’.
        if first == '\'' || first == '’' {
            let name = self.take_while(|c| is_alphanumeric(c) || c == '’').replace('’', "'");
            if name.chars().all(|c| c == '\'') {
                let error = self.error(start..self.at, "a type variable needs a name");
                return Err(error.help("code is quoted with a backquote: `(fn x => x)"));
            }
            return Ok(TokenKind::TypeVariable(name));
        }
        if first.is_ascii_alphabetic() {
            self.name();
        } else if is_symbolic(first) {
            self.take_while(is_symbolic);
        } else if !self.eat("...") {
            self.next();
            if !"()[]{},;._`".contains(first) {
                return Err(self.error(start..self.at, format!("unexpected character {first:?}")));
            }
        }
        Ok(word(&self.source.text[start..self.at]))
    }

    fn name(&mut self) {
        loop {
            self.take_while(is_alphanumeric);
            match self.rest().strip_prefix('.').and_then(|rest| rest.chars().next()) {
                Some(next) if next.is_ascii_alphabetic() => self.at += 1,
                Some(next) if is_symbolic(next) => {
                    self.at += 1;
                    self.take_while(is_symbolic);
                    return;
                }
                _ => return,
            }
        }
    }

    fn number(&mut self) -> Result<TokenKind, Diagnostic> {
        let start = self.at;
        let sign = if self.eat("~") { "-" } else { "" };
        let follows = |text: &str, prefix: &str, radix: u32| {
            text.strip_prefix(prefix)
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_digit(radix)))
        };
        if follows(self.rest(), "0w", 10) || follows(self.rest(), "0wx", 16) {
            self.take_while(is_alphanumeric);
            return Err(self.error(start..self.at, "unsupported syntax: word constants"));
        }
        let radix = if follows(self.rest(), "0x", 16) && self.eat("0x") { 16 } else { 10 };
        let digits = self.take_while(|c| c.is_digit(radix));
        let is_real = [".", "e", "E", "e~", "E~"].iter().any(|mark| follows(self.rest(), mark, 10));
        if radix == 10 && is_real {
            self.take_while(|c| c.is_ascii_digit() || ".eE~".contains(c));
            return Err(self.error(start..self.at, "unsupported syntax: real numbers"));
        }
        i64::from_str_radix(&format!("{sign}{digits}"), radix)
            .ok()
            .filter(|value| (MIN_INTEGER..=MAX_INTEGER).contains(value))
            .map(|value| TokenKind::Constant(Constant::Integer(value)))
            .ok_or_else(|| self.error(start..self.at, "this integer does not fit in 63 bits"))
    }

    /// Reads to the closing quote. A character outside ASCII stands for its UTF-8 bytes.
    fn string(&mut self, start: usize) -> Result<String, Diagnostic> {
        let mut text = String::new();
        loop {
            let at = self.at;
            match self.next() {
                None | Some('\n') => {
                    return Err(self.error(start..at, "this string is not closed on its line"));
                }
                Some('"') => return Ok(text),
                Some('\\') if self.peek().is_some_and(char::is_whitespace) => {
                    self.take_while(char::is_whitespace);
                    if !self.eat("\\") {
                        return Err(self.error(at..at + 1, "this gap must end with a backslash"));
                    }
                }
                Some('\\') => match self.escape() {
                    Some(byte) => text.push(byte.into()),
                    None => return Err(self.error(at..self.at, "unknown escape in a string")),
                },
                Some(_) => text.extend(self.source.text[at..self.at].bytes().map(char::from)),
            }
        }
    }

    fn escape(&mut self) -> Option<u8> {
        if self.peek()?.is_ascii_digit() {
            return self.code(3, 10);
        }
        match self.next()? {
            'u' => self.code(4, 16),
            '^' => self.next().filter(|c| ('@'..='_').contains(c)).map(|c| c as u8 - b'@'),
            c @ ('"' | '\\') => Some(c as u8),
            c => "abtnvfr".find(c).map(|index| 7 + index as u8),
        }
    }

    fn code(&mut self, length: usize, radix: u32) -> Option<u8> {
        let digits =
            self.rest().get(..length).filter(|text| text.chars().all(|c| c.is_digit(radix)))?;
        self.at += length;
        u8::from_str_radix(digits, radix).ok()
    }
}
