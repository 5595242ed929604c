//! Types, and the quantifiers in front of them.

use super::{Parsed, Parser};
use crate::ml::lexer::TokenKind;
use crate::ml::syntax::{Name, Quantifier, Type, TypeKind};

impl Parser<'_> {
    /// Consumes the colon of an annotation, which may be joined to the `<` of a code type.
    pub(super) fn eat_colon(&mut self) -> bool {
        self.eat(":") || self.source.text[self.span()].starts_with(":<") && self.eat_symbols(":")
    }

    pub(super) fn type_(&mut self) -> Parsed<Type> {
        self.nested(|parser| {
            let start = parser.start();
            if parser.at_quantifiers() {
                let quantifiers = parser.quantifiers()?;
                let body = Box::new(parser.type_()?);
                return Ok(parser.finish(start, TypeKind::Forall(quantifiers, body)));
            }
            let mut factors = parser.separated("*", Self::applied_type)?;
            let domain = match factors.len() {
                1 => factors.remove(0),
                _ => parser.finish(start, TypeKind::Tuple(factors)),
            };
            if !parser.eat_symbols("->") {
                return Ok(domain);
            }
            let range = Box::new(parser.type_()?);
            Ok(parser.finish(start, TypeKind::Function(Box::new(domain), range)))
        })
    }

    pub(super) fn at_quantifiers(&self) -> bool {
        self.is("{")
            && (matches!(self.ahead(1), TokenKind::TypeVariable(_)) || self.is_ahead(2, "<:"))
    }

    /// `{'a, b <: C}`, and then a dot if there is one.
    pub(super) fn quantifiers(&mut self) -> Parsed<Vec<Quantifier>> {
        self.expect("{")?;
        let quantifiers = self.until("}", |parser| {
            if let TokenKind::TypeVariable(_) = parser.peek() {
                return Ok(Quantifier { name: parser.type_variable()?, bound: None });
            }
            let name = parser.name("a type variable or a class variable")?;
            parser.expect("<:")?;
            Ok(Quantifier { name, bound: Some(parser.type_()?) })
        })?;
        self.eat(".");
        Ok(quantifiers)
    }

    fn type_variable(&mut self) -> Parsed<Name> {
        let (TokenKind::TypeVariable(name), span) = (self.peek().clone(), self.span()) else {
            return Err(self.expected("a type variable"));
        };
        self.advance();
        Ok(Name { kind: name, span })
    }

    /// Nothing, `'a`, or `('a, 'b)`.
    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<Name>> {
        match (self.peek(), self.ahead(1)) {
            (TokenKind::TypeVariable(_), _) => Ok(vec![self.type_variable()?]),
            (TokenKind::Reserved("("), TokenKind::TypeVariable(_)) => {
                self.advance();
                self.until(")", Self::type_variable)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        let (start, depth) = (self.start(), self.depth);
        let mut arguments = if self.at_alphanumeric_name() {
            Vec::new()
        } else if self.eat("(") {
            let arguments = self.separated(",", Self::type_)?;
            self.expect(")")?;
            arguments
        } else {
            vec![self.atomic_type()?]
        };
        while self.at_alphanumeric_name() {
            self.deepen()?;
            let name = self.name("a type")?;
            if self.eat("(") {
                arguments.extend(self.until(")", Self::type_)?);
            }
            arguments = vec![self.finish(start, TypeKind::Apply(name, arguments))];
        }
        self.depth = depth;
        if arguments.len() > 1 {
            return Err(self.expected("the name of a type constructor"));
        }
        Ok(arguments.remove(0))
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let start = self.start();
        let kind = if let TokenKind::TypeVariable(_) = self.peek() {
            TypeKind::Variable(self.type_variable()?.kind)
        } else if self.eat("{") {
            let fields = self.until("}", |parser| {
                let label = parser.label()?;
                parser.expect(":")?;
                Ok((label, parser.type_()?))
            })?;
            TypeKind::Record(self.distinct_labels(fields)?)
        } else if self.eat_symbols("<") {
            let inner = self.type_()?;
            if !self.eat_symbols(">") {
                return Err(self.expected("`>`"));
            }
            TypeKind::Code(Box::new(inner))
        } else {
            return Err(self.expected("a type"));
        };
        Ok(self.finish(start, kind))
    }
}
