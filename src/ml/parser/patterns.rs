//! Patterns.

use super::{Parsed, Parser};
use crate::ml::lexer::TokenKind;
use crate::ml::syntax::{Name, Pattern, PatternKind};

pub(super) fn pair(left: Pattern, right: Pattern) -> Pattern {
    Pattern { span: left.span.start..right.span.end, kind: PatternKind::Tuple(vec![left, right]) }
}

fn join(operator: Name, left: Pattern, right: Pattern) -> Pattern {
    let argument = pair(left, right);
    Pattern { span: argument.span.clone(), kind: PatternKind::Apply(operator, Box::new(argument)) }
}

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let pattern = parser.infix(None, |p| p.fixity_ahead(0), Self::applied_pattern, join)?;
            parser.pattern_suffixes(pattern)
        })
    }

    /// Any annotations, and then perhaps `as`.
    fn pattern_suffixes(&mut self, mut pattern: Pattern) -> Parsed<Pattern> {
        let start = pattern.span.start;
        while self.eat_colon() {
            self.deepen()?;
            let annotation = self.type_()?;
            pattern = self.finish(start, PatternKind::Annotated(Box::new(pattern), annotation));
        }
        if !self.eat("as") {
            return Ok(pattern);
        }
        let mut inner = self.pattern()?;
        if let PatternKind::Annotated(name, annotation) = pattern.kind {
            inner = self.finish(start, PatternKind::Annotated(Box::new(inner), annotation));
            pattern = *name;
        }
        let PatternKind::Name(name) = pattern.kind else {
            return Err(self.error(pattern.span, "only a variable can stand before `as`"));
        };
        let name = Name { kind: name, span: pattern.span };
        Ok(self.finish(start, PatternKind::Layered(name, Box::new(inner))))
    }

    pub(super) fn at_atomic_pattern(&self) -> bool {
        match self.peek() {
            TokenKind::Name(name) => self.fixity_ahead(0).is_none() && !name.starts_with(":<"),
            TokenKind::Constant(_) | TokenKind::Reserved("_" | "op" | "(" | "[" | "{") => true,
            _ => false,
        }
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let head = self.atomic_pattern()?;
        let start = head.span.start;
        match head.kind {
            PatternKind::Name(name) if self.at_atomic_pattern() => {
                let argument = Box::new(self.atomic_pattern()?);
                let name = Name { kind: name, span: head.span };
                Ok(self.finish(start, PatternKind::Apply(name, argument)))
            }
            // In `x :: rest as y :: _`, the `as` takes only the operand before it.
            PatternKind::Name(_) if self.is("as") => self.pattern_suffixes(head),
            _ => Ok(head),
        }
    }

    pub(super) fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.start();
        if !self.at_atomic_pattern() {
            return Err(self.expected("a pattern"));
        }
        let kind = if let TokenKind::Constant(constant) = self.peek().clone() {
            self.advance();
            PatternKind::Constant(constant)
        } else if self.eat("_") {
            PatternKind::Wildcard
        } else if self.eat("[") {
            PatternKind::List(self.until("]", Self::pattern)?)
        } else if self.eat("(") {
            let mut items = self.until(")", Self::pattern)?;
            if items.len() == 1 { items.remove(0).kind } else { PatternKind::Tuple(items) }
        } else if self.eat("{") {
            self.record_pattern()?
        } else {
            self.eat("op");
            PatternKind::Name(self.name("a name")?.kind)
        };
        Ok(self.finish(start, kind))
    }

    fn record_pattern(&mut self) -> Parsed<PatternKind> {
        let mut flexible = false;
        let fields = self.until("}", |parser| {
            if flexible {
                return Err(parser.expected("`}` after `...`"));
            }
            if parser.eat("...") {
                flexible = true;
                return Ok(None);
            }
            let label = parser.label()?;
            if parser.eat("=") {
                return Ok(Some((label, parser.pattern()?)));
            }
            if label.kind.starts_with(|c: char| c.is_ascii_digit()) {
                return Err(parser.expected("`=`"));
            }
            let name = parser.finish(label.span.start, PatternKind::Name(label.kind.clone()));
            Ok(Some((label, parser.pattern_suffixes(name)?)))
        })?;
        let fields = self.distinct_labels(fields.into_iter().flatten().collect())?;
        Ok(PatternKind::Record { fields, flexible })
    }
}
