//! Expressions.

use super::{Fixity, Parsed, Parser, standard_fixity};
use crate::ml::lexer::TokenKind;
use crate::ml::syntax::{Clause, Expression, ExpressionKind as Kind, Name};

fn join(operator: Name, left: Expression, right: Expression) -> Expression {
    let span = left.span.start..right.span.end;
    let function = Expression { kind: Kind::Name(operator.kind), span: operator.span };
    let argument = Expression { kind: Kind::Tuple(vec![left, right]), span: span.clone() };
    Expression { kind: Kind::Apply(Box::new(function), Box::new(argument)), span }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| {
            let start = parser.start();
            let body = parser.disjunction()?;
            if !parser.eat("handle") {
                return Ok(body);
            }
            let clauses = parser.clauses()?;
            Ok(parser.finish(start, Kind::Handle(Box::new(body), clauses)))
        })
    }

    fn boxed(&mut self) -> Parsed<Box<Expression>> {
        self.expression().map(Box::new)
    }

    fn clauses(&mut self) -> Parsed<Vec<Clause>> {
        let mut clauses = Vec::new();
        while clauses.is_empty() || !self.at_function_clause() && self.eat("|") {
            let patterns = vec![self.pattern()?];
            self.expect("=>")?;
            clauses.push(Clause { patterns, body: self.expression()? });
        }
        Ok(clauses)
    }

    /// Whether `| f x = …` follows. The guarded-datatypes paper lets that end a bare `fn`.
    fn at_function_clause(&self) -> bool {
        let mut braces = 0;
        self.is("|")
            && (1..).find_map(|distance| {
                match self.ahead(distance) {
                    TokenKind::Reserved("{") => braces += 1,
                    TokenKind::Reserved("}") => braces -= 1,
                    TokenKind::Reserved("=") if braces == 0 => return Some(true),
                    TokenKind::Reserved("=>" | "|") | TokenKind::End => return Some(false),
                    _ => {}
                }
                None
            }) == Some(true)
    }

    fn disjunction(&mut self) -> Parsed<Expression> {
        let start = self.start();
        let left = self.conjunction()?;
        if !self.eat("orelse") {
            return Ok(left);
        }
        let right = self.nested(Self::disjunction)?;
        Ok(self.finish(start, Kind::OrElse(Box::new(left), Box::new(right))))
    }

    fn conjunction(&mut self) -> Parsed<Expression> {
        let start = self.start();
        let left = self.open_expression()?;
        if !self.eat("andalso") {
            return Ok(left);
        }
        let right = self.nested(Self::conjunction)?;
        Ok(self.finish(start, Kind::AndAlso(Box::new(left), Box::new(right))))
    }

    /// A form that extends as far right as it can, or an infix expression with its annotations.
    fn open_expression(&mut self) -> Parsed<Expression> {
        let start = self.start();
        let kind = if self.eat("fn") {
            Kind::Fn(self.clauses()?)
        } else if self.eat("case") {
            let subject = self.boxed()?;
            self.expect("of")?;
            Kind::Case(subject, self.clauses()?)
        } else if self.eat("if") {
            let test = self.boxed()?;
            self.expect("then")?;
            let yes = self.boxed()?;
            self.expect("else")?;
            Kind::If(test, yes, self.boxed()?)
        } else if self.eat("while") {
            let test = self.boxed()?;
            self.expect("do")?;
            Kind::While(test, self.boxed()?)
        } else if self.eat("raise") {
            Kind::Raise(self.boxed()?)
        } else {
            let mut inner = self.infix(None, Self::operator, Self::application, join)?;
            while self.eat_colon() {
                self.deepen()?;
                let annotation = self.type_()?;
                inner = self.finish(start, Kind::Annotated(Box::new(inner), annotation));
            }
            return Ok(inner);
        };
        Ok(self.finish(start, kind))
    }

    fn operator(&self) -> Option<Fixity> {
        if self.is("=") { standard_fixity("=") } else { self.fixity_ahead(0) }
    }

    /// In a quotation, `f ^x` applies `f` to a splice, and `f ^ x` and `f^x` join strings.
    fn at_spliced_argument(&self) -> bool {
        let next = self.source.text[self.span().end..].chars().next();
        self.quotations > 0
            && self.is("^")
            && self.end < self.start()
            && next.is_some_and(|c| c == '(' || c.is_ascii_alphabetic())
    }

    fn at_argument(&self) -> bool {
        match self.peek() {
            // The guarded-datatypes paper passes operators bare, as in `(HOASlift *, e)`.
            TokenKind::Name(_) if self.fixity_ahead(0).is_some() => {
                self.at_spliced_argument()
                    || (self.is_ahead(1, ",") || self.is_ahead(1, ")"))
                        && self.source.text[..self.end].ends_with("HOASlift")
            }
            TokenKind::Name(name) => !name.starts_with(":<") && !self.at_class(),
            TokenKind::Constant(_) => true,
            TokenKind::Reserved(word) => ["op", "(", "[", "{", "#", "let", "`"].contains(word),
            _ => false,
        }
    }

    fn application(&mut self) -> Parsed<Expression> {
        let (start, depth) = (self.start(), self.depth);
        if !self.at_argument() && !self.is("^") {
            let error = self.expected("an expression");
            return Err(match self.peek() {
                TokenKind::Name(name) if self.fixity_ahead(0).is_some() => {
                    error.help(format!("to use the operator as a value, write `op {name}`"))
                }
                TokenKind::Reserved(word @ ("fn" | "case" | "if" | "raise" | "while")) => {
                    error.help(format!("put the `{word}` expression in parentheses"))
                }
                _ => error,
            });
        }
        let mut function = self.atom()?;
        while self.at_argument() {
            self.deepen()?;
            let argument = Box::new(self.atom()?);
            function = self.finish(start, Kind::Apply(Box::new(function), argument));
        }
        self.depth = depth;
        Ok(function)
    }

    fn atom(&mut self) -> Parsed<Expression> {
        let start = self.start();
        let kind = if let TokenKind::Constant(constant) = self.peek().clone() {
            self.advance();
            Kind::Constant(constant)
        } else if self.eat("(") {
            self.parenthesised()?
        } else if self.eat("[") {
            Kind::List(self.until("]", Self::expression)?)
        } else if self.eat("{") {
            let fields = self.until("}", |parser| {
                let label = parser.label()?;
                parser.expect("=")?;
                Ok((label, parser.expression()?))
            })?;
            Kind::Record(self.distinct_labels(fields)?)
        } else if self.eat("#") {
            Kind::Selector(self.label()?.kind)
        } else if self.eat("let") {
            self.let_expression()?
        } else if self.eat("`") {
            self.quotations += 1;
            let code = self.nested(Self::atom)?;
            self.quotations -= 1;
            Kind::Quote(Box::new(code))
        } else if self.eat("^") {
            let quotations = self.quotations;
            self.quotations = quotations.saturating_sub(1);
            let code = self.nested(Self::atom)?;
            self.quotations = quotations;
            Kind::Splice(Box::new(code))
        } else if self.eat("op") && self.eat("=") {
            Kind::Name("=".to_owned())
        } else {
            Kind::Name(self.name("an expression")?.kind)
        };
        Ok(self.finish(start, kind))
    }

    fn parenthesised(&mut self) -> Parsed<Kind> {
        if self.eat(")") {
            return Ok(Kind::Tuple(Vec::new()));
        }
        let first = self.sequence()?;
        if !self.eat(",") {
            self.expect(")")?;
            return Ok(first.kind);
        }
        let mut items = vec![first];
        items.extend(self.separated(",", Self::expression)?);
        self.expect(")")?;
        Ok(Kind::Tuple(items))
    }

    fn sequence(&mut self) -> Parsed<Expression> {
        let start = self.start();
        let mut items = self.separated(";", Self::expression)?;
        Ok(if items.len() == 1 {
            items.remove(0)
        } else {
            self.finish(start, Kind::Sequence(items))
        })
    }

    fn let_expression(&mut self) -> Parsed<Kind> {
        self.with_own_fixities(|parser| {
            let declarations = parser.declarations()?;
            parser.expect("in")?;
            let body = parser.sequence()?;
            parser.expect("end")?;
            Ok(Kind::Let(declarations, Box::new(body)))
        })
    }
}
