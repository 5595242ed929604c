//! Reads Standard ML, with the additions of ML2,Gμ.

mod declarations;
mod expressions;
mod modules;
mod patterns;
mod types;

use super::lexer::{self, Token, TokenKind};
use super::syntax::{Constant, Declaration, Name, Spanned};
use crate::source::{Diagnostic, Place, Source, Span};
use crate::term::recurse;
use rustc_hash::FxHashMap;
use std::sync::Arc;

type Parsed<T> = Result<T, Diagnostic>;

/// How deep a tree may be, so that it can be walked and dropped on an ordinary stack.
const MAX_DEPTH: usize = 2000;

/// Reads a user's program.
pub(crate) fn parse(source: &Arc<Source>) -> Parsed<Vec<Declaration>> {
    Parser::new(source, false)?.program()
}

/// Reads a library, which may also define qualified names such as `Int.toString`.
pub(crate) fn parse_library(source: &Arc<Source>) -> Parsed<Vec<Declaration>> {
    Parser::new(source, true)?.program()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fixity {
    pub level: u8,
    pub is_right: bool,
}

/// The fixity that a name has before a program declares any.
pub(crate) fn standard_fixity(name: &str) -> Option<Fixity> {
    let (level, is_right) = match name {
        "*" | "/" | "div" | "mod" => (7, false),
        "+" | "-" | "^" => (6, false),
        "::" | "@" => (5, true),
        "=" | "<>" | "<" | ">" | "<=" | ">=" => (4, false),
        ":=" | "o" => (3, false),
        "before" => (0, false),
        _ => return None,
    };
    Some(Fixity { level, is_right })
}

struct Parser<'s> {
    source: &'s Arc<Source>,
    tokens: Vec<Token>,
    at: usize,
    /// Where the last token that was consumed ends.
    end: usize,
    depth: usize,
    /// The fixities that the program has declared; `None` is `nonfix`.
    fixities: FxHashMap<String, Option<Fixity>>,
    is_library: bool,
    quotations: usize,
}

impl<'s> Parser<'s> {
    fn new(source: &'s Arc<Source>, is_library: bool) -> Parsed<Self> {
        let tokens = lexer::tokens(source)?;
        let fixities = FxHashMap::default();
        Ok(Self { source, tokens, at: 0, end: 0, depth: 0, fixities, is_library, quotations: 0 })
    }

    fn ahead(&self, distance: usize) -> &TokenKind {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)].kind
    }

    fn peek(&self) -> &TokenKind {
        self.ahead(0)
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span.clone()
    }

    fn start(&self) -> usize {
        self.span().start
    }

    fn advance(&mut self) {
        self.end = self.span().end;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
    }

    fn is_ahead(&self, distance: usize, text: &str) -> bool {
        match self.ahead(distance) {
            TokenKind::Reserved(found) => *found == text,
            TokenKind::Name(found) => found == text,
            _ => false,
        }
    }

    fn is(&self, text: &str) -> bool {
        self.is_ahead(0, text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Consumes `text` even where the lexer joined it to more symbols, as in `<<int>>`.
    fn eat_symbols(&mut self, text: &str) -> bool {
        let span = self.span();
        match self.source.text[span.clone()].strip_prefix(text) {
            Some(rest) if !rest.is_empty() && rest.chars().all(lexer::is_symbolic) => {
                self.end = span.start + text.len();
                self.tokens[self.at] = Token { kind: lexer::word(rest), span: self.end..span.end };
                true
            }
            _ => self.eat(text),
        }
    }

    fn finish<T>(&self, start: usize, kind: T) -> Spanned<T> {
        Spanned { kind, span: start..self.end.max(start) }
    }

    fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&Place::new(self.source, span), message)
    }

    fn unsupported(&self, what: &str) -> Diagnostic {
        self.error(self.span(), format!("unsupported syntax: {what}"))
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            TokenKind::End => "the end of the file".to_owned(),
            _ => format!("`{}`", &self.source.text[self.span()]),
        };
        self.error(self.span(), format!("expected {what}, but found {found}"))
    }

    /// Counts one more level of the tree, until the enclosing [`Self::nested`] returns.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message = format!("this is nested more than {MAX_DEPTH} deep");
            return Err(self
                .error(self.span(), message)
                .help("name some of its parts")
                .past_limit());
        }
        Ok(())
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.deepen()?;
        let result = recurse(|| read(self));
        self.depth = depth;
        result
    }

    /// One or more, with `separator` between.
    fn separated<T>(
        &mut self,
        separator: &str,
        mut read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.eat(separator) {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// None or more, with commas between, and then `close`.
    fn until<T>(
        &mut self,
        close: &str,
        read: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let items = if self.is(close) { Vec::new() } else { self.separated(",", read)? };
        self.expect(close)?;
        Ok(items)
    }

    fn fixity_ahead(&self, distance: usize) -> Option<Fixity> {
        let TokenKind::Name(name) = self.ahead(distance) else { return None };
        self.fixities.get(name).copied().unwrap_or_else(|| standard_fixity(name))
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        let (TokenKind::Name(name), span) = (self.peek().clone(), self.span()) else {
            return Err(self.expected(what));
        };
        self.advance();
        Ok(Name { kind: name, span })
    }

    /// The name that a declaration gives to something, after an optional `op`.
    fn new_name(&mut self, what: &str) -> Parsed<Name> {
        self.eat("op");
        if !self.is_library && matches!(self.peek(), TokenKind::Name(name) if name.contains('.')) {
            return Err(self.error(self.span(), "a qualified name cannot be declared"));
        }
        self.name(what)
    }

    fn label(&mut self) -> Parsed<Name> {
        match *self.peek() {
            TokenKind::Constant(Constant::Integer(position @ 1..)) => {
                let start = self.start();
                self.advance();
                Ok(self.finish(start, position.to_string()))
            }
            _ => self.name("a label"),
        }
    }

    fn distinct_labels<T>(&self, fields: Vec<(Name, T)>) -> Parsed<Vec<(Name, T)>> {
        let mut seen = rustc_hash::FxHashSet::default();
        match fields.iter().find(|(label, _)| !seen.insert(&label.kind)) {
            Some((label, _)) => {
                Err(self
                    .error(label.span.clone(), format!("the label `{}` is repeated", label.kind)))
            }
            None => Ok(fields),
        }
    }

    /// Forgets the fixities that `read` declares.
    fn with_own_fixities<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.fixities.clone();
        let result = read(self);
        self.fixities = outer;
        result
    }

    /// Reads operands and infix operators, as far as they belong to the operator `before` them.
    fn infix<T>(
        &mut self,
        before: Option<Fixity>,
        operator: fn(&Self) -> Option<Fixity>,
        operand: fn(&mut Self) -> Parsed<T>,
        join: fn(Name, T, T) -> T,
    ) -> Parsed<T> {
        let mut left = operand(self)?;
        while let Some(fixity) = operator(self) {
            match before {
                Some(before) if before.level == fixity.level && before != fixity => {
                    let message = "operators of one precedence associate to different sides here";
                    return Err(self.error(self.span(), message).help("add parentheses"));
                }
                Some(before) if fixity.level < before.level + u8::from(!before.is_right) => break,
                _ => {}
            }
            let name = Name { kind: self.source.text[self.span()].to_owned(), span: self.span() };
            self.advance();
            self.deepen()?;
            let depth = self.depth;
            let right = recurse(|| self.infix(Some(fixity), operator, operand, join))?;
            self.depth = depth;
            left = join(name, left, right);
        }
        Ok(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(text: &str) -> String {
        parse(&Source::new("test.sml", text)).expect_err(text).message
    }

    #[test]
    fn reads_the_papers_notations() {
        for text in [
            "typecon (type) F = (int -> 'a) I of 'a F | {'a}.('a) S_ of string * 'a F | (string) Z",
            "typecon (type) HOAS = ... | {'a}. ('a) HOASvar of string",
            "infixr $ fun f $ x = f (x) fun (f o g) x = f (g x) fun op + (a, b) = a",
            "infixr 5 --> fun (a as (_, _)) --> (b as (_, _)) = a",
            "fun p n = `(fn (x:<<int>>) => x * ^(p (n-1)) ^x) withtype int -><int -> int>",
            "val t = HOASapp (HOASlift *, x)",
            "class A { MSGcopy: selfType => self; } class ('a) B inherits A { M (x : int): unit }",
            "fun s self = self withtype {a <: C} OBJ(a) -> OBJ (('a, 'b) PairClass)",
            "val class = 1 val {a, b = c, d as _, ...} = r; #a r; while a do b",
            "val rec f : int -> int = fn 0 => 1 | n => n and g = (fn x => x)",
        ] {
            if let Err(error) = parse(&Source::new("test.sml", text)) {
                panic!("{error}");
            }
        }
    }

    #[test]
    fn names_what_is_unsupported() {
        assert_eq!(fault("val x = 1.5"), "unsupported syntax: real numbers");
        assert_eq!(fault("val x = 0w1"), "unsupported syntax: word constants");
    }

    #[test]
    fn refuses_trees_too_deep_to_drop() {
        for text in ["(".repeat(100_000), "1 + ".repeat(100_000), "f ".repeat(100_000)] {
            assert_eq!(fault(&format!("val x = {text}")), "this is nested more than 2000 deep");
        }
    }
}
