//! Declarations, and whole programs.

use super::patterns::pair;
use super::{Fixity, Parsed, Parser};
use crate::ml::lexer::TokenKind;
use crate::ml::syntax::{
    Abbreviation, Class, Clause, Constant, Datatype, Declaration, DeclarationKind as Kind,
    Exception, ExpressionKind, FunctionBinding, GuardedConstructor, Message, Name, Pattern,
    PatternKind, Type, Typecon, ValueBinding,
};

impl Parser<'_> {
    pub(super) fn program(&mut self) -> Parsed<Vec<Declaration>> {
        let mut program = Vec::new();
        loop {
            program.extend(self.declarations()?);
            if *self.peek() == TokenKind::End {
                return Ok(program);
            }
            if self.at > 0 && self.tokens[self.at - 1].kind != TokenKind::Reserved(";") {
                return Err(self.expected("a declaration"));
            }
            let value = self.expression()?;
            let span = value.span.clone();
            let pattern = Pattern { kind: PatternKind::Name("it".to_owned()), span: span.clone() };
            let binding = ValueBinding { pattern, value, withtype: None };
            program.push(Declaration { kind: Kind::Val(Vec::new(), vec![binding]), span });
        }
    }

    pub(super) fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        loop {
            let start = self.start();
            if self.eat(";") || self.fixity_declaration()? {
                continue;
            }
            match self.nested(Self::declaration)? {
                Some(kind) => declarations.push(self.finish(start, kind)),
                None => return Ok(declarations),
            }
        }
    }

    pub(super) fn declaration(&mut self) -> Parsed<Option<Kind>> {
        Ok(Some(if self.eat("val") {
            let variables = self.type_parameters()?;
            if self.eat("rec") {
                Kind::Fun(variables, self.separated("and", Self::recursive_binding)?)
            } else {
                Kind::Val(variables, self.separated("and", Self::value_binding)?)
            }
        } else if self.eat("fun") {
            Kind::Fun(self.type_parameters()?, self.separated("and", Self::function_binding)?)
        } else if self.eat("type") {
            Kind::Type(self.separated("and", Self::abbreviation)?)
        } else if self.eat("datatype") {
            if self.is_ahead(1, "=") && self.is_ahead(2, "datatype") {
                let name = self.new_name("the name of a type")?;
                self.expect("=")?;
                self.expect("datatype")?;
                Kind::Replication(name, self.name("the name of a type")?)
            } else {
                let (datatypes, more) = self.datatypes()?;
                Kind::Datatype(datatypes, more)
            }
        } else if self.eat("abstype") {
            let (datatypes, more) = self.datatypes()?;
            self.expect("with")?;
            let declarations = self.declarations()?;
            self.expect("end")?;
            Kind::Abstype(datatypes, more, declarations)
        } else if self.eat("typecon") {
            Kind::Typecon(self.separated("and", Self::typecon)?)
        } else if self.eat("exception") {
            Kind::Exception(self.separated("and", Self::exception)?)
        } else if self.eat("local") {
            self.local()?
        } else if self.at_class() {
            Kind::Class(self.class()?)
        } else {
            return self.module_declaration();
        }))
    }

    fn fixity_declaration(&mut self) -> Parsed<bool> {
        let is_right = self.is("infixr");
        let fixity = if self.eat("infix") || self.eat("infixr") {
            let mut level = 0;
            if let TokenKind::Constant(constant) = self.peek() {
                let &Constant::Integer(digit @ 0..=9) = constant else {
                    return Err(self.expected("a precedence from 0 to 9"));
                };
                level = digit as u8;
                self.advance();
            }
            Some(Fixity { level, is_right })
        } else if self.eat("nonfix") {
            None
        } else {
            return Ok(false);
        };
        loop {
            let name = self.name("a name")?;
            self.fixities.insert(name.kind, fixity);
            if !matches!(self.peek(), TokenKind::Name(_)) || self.at_class() {
                return Ok(true);
            }
        }
    }

    fn local(&mut self) -> Parsed<Kind> {
        let mut outer = self.fixities.clone();
        let hidden = self.declarations()?;
        self.expect("in")?;
        let between = self.fixities.clone();
        let shown = self.declarations()?;
        self.expect("end")?;
        let declared = self.fixities.drain();
        outer.extend(declared.filter(|(name, fixity)| between.get(name) != Some(fixity)));
        self.fixities = outer;
        Ok(Kind::Local(hidden, shown))
    }

    pub(super) fn type_after(&mut self, word: &str) -> Parsed<Option<Type>> {
        self.eat(word).then(|| self.type_()).transpose()
    }

    fn value_binding(&mut self) -> Parsed<ValueBinding> {
        if self.is("rec") {
            return Err(self.unsupported("`rec` after the first binding of a `val`"));
        }
        let pattern = self.pattern()?;
        self.expect("=")?;
        let value = self.expression()?;
        Ok(ValueBinding { pattern, value, withtype: self.type_after("withtype")? })
    }

    fn recursive_binding(&mut self) -> Parsed<FunctionBinding> {
        self.eat("rec");
        let ValueBinding { mut pattern, mut value, withtype } = self.value_binding()?;
        let mut annotations = Vec::new();
        while let PatternKind::Annotated(inner, annotation) = pattern.kind {
            annotations.push(annotation);
            pattern = *inner;
        }
        while let ExpressionKind::Annotated(inner, annotation) = value.kind {
            annotations.push(annotation);
            value = *inner;
        }
        let PatternKind::Name(name) = pattern.kind else {
            return Err(self.error(pattern.span, "`val rec` binds a name, not a pattern"));
        };
        let ExpressionKind::Fn(clauses) = value.kind else {
            return Err(self.error(value.span, "the right side of `val rec` must be a `fn`"));
        };
        let name = Name { kind: name, span: pattern.span };
        Ok(FunctionBinding { name, clauses, annotations, withtype })
    }

    fn function_binding(&mut self) -> Parsed<FunctionBinding> {
        let (name, first) = self.function_clause()?;
        let arity = first.patterns.len();
        let mut clauses = vec![first];
        while self.eat("|") {
            let (other, clause) = self.function_clause()?;
            if other.kind != name.kind {
                let message = format!("this clause defines `{}`, not `{}`", other.kind, name.kind);
                return Err(self.error(other.span, message));
            }
            if clause.patterns.len() != arity {
                let count = clause.patterns.len();
                let message =
                    format!("this clause has {count} patterns, but the first has {arity}");
                return Err(self.error(other.span, message));
            }
            clauses.push(clause);
        }
        let withtype = self.type_after("withtype")?;
        Ok(FunctionBinding { name, clauses, annotations: Vec::new(), withtype })
    }

    fn function_clause(&mut self) -> Parsed<(Name, Clause)> {
        let (name, mut patterns) = self.function_head()?;
        while self.at_atomic_pattern() || patterns.is_empty() {
            patterns.push(self.atomic_pattern()?);
        }
        let result = self.eat_colon().then(|| self.type_()).transpose()?;
        self.expect("=")?;
        let mut body = self.expression()?;
        if let Some(result) = result {
            let start = body.span.start;
            body = self.finish(start, ExpressionKind::Annotated(Box::new(body), result));
        }
        Ok((name, Clause { patterns, body }))
    }

    /// `f`, `op f`, `p1 f p2` or `(p1 f p2)`.
    fn function_head(&mut self) -> Parsed<(Name, Vec<Pattern>)> {
        let is_named = matches!(self.peek(), TokenKind::Name(_)) && self.fixity_ahead(1).is_none();
        if self.is("op") || is_named {
            return Ok((self.new_name("the name of a function")?, Vec::new()));
        }
        let left = self.atomic_pattern()?;
        if self.fixity_ahead(0).is_some() {
            let name = self.new_name("an operator")?;
            return Ok((name, vec![pair(left, self.atomic_pattern()?)]));
        }
        match left.kind {
            PatternKind::Apply(name, operands) if name.span.start > operands.span.start => {
                Ok((name, vec![*operands]))
            }
            _ => Err(self.error(left.span, "expected the name of a function")),
        }
    }

    fn abbreviation(&mut self) -> Parsed<Abbreviation> {
        self.type_definition(Self::new_name)
    }

    pub(super) fn type_definition(
        &mut self,
        read_name: fn(&mut Self, &str) -> Parsed<Name>,
    ) -> Parsed<Abbreviation> {
        let parameters = self.type_parameters()?;
        let name = read_name(self, "the name of a type")?;
        self.expect("=")?;
        Ok(Abbreviation { parameters, name, body: self.type_()? })
    }

    /// Datatypes, and the abbreviations of their `withtype`.
    fn datatypes(&mut self) -> Parsed<(Vec<Datatype>, Vec<Abbreviation>)> {
        let datatypes = self.separated("and", Self::datatype)?;
        let has_more = self.eat("withtype");
        let more = if has_more { self.separated("and", Self::abbreviation)? } else { Vec::new() };
        Ok((datatypes, more))
    }

    fn datatype(&mut self) -> Parsed<Datatype> {
        let parameters = self.type_parameters()?;
        let name = self.new_name("the name of a type")?;
        self.expect("=")?;
        let constructors = self.separated("|", |parser| {
            Ok((parser.new_name("a constructor")?, parser.type_after("of")?))
        })?;
        Ok(Datatype { parameters, name, constructors })
    }

    fn typecon(&mut self) -> Parsed<Typecon> {
        let has_kind = self.eat("(");
        let arity = if has_kind { self.until(")", |p| p.expect("type"))?.len() } else { 0 };
        let name = self.new_name("the name of a type")?;
        self.expect("=")?;
        let is_open = self.is("...");
        while self.eat("...") {}
        let constructors = match self.eat("|") || !is_open {
            true => self.separated("|", Self::guarded_constructor)?,
            false => Vec::new(),
        };
        Ok(Typecon { arity, name, is_open, constructors })
    }

    fn guarded_constructor(&mut self) -> Parsed<GuardedConstructor> {
        let quantifiers = if self.is("{") { self.quantifiers()? } else { Vec::new() };
        let indices = if self.eat("(") { self.until(")", Self::type_)? } else { Vec::new() };
        let name = self.new_name("a constructor")?;
        Ok(GuardedConstructor { quantifiers, indices, name, argument: self.type_after("of")? })
    }

    fn exception(&mut self) -> Parsed<Exception> {
        let name = self.new_name("the name of an exception")?;
        if self.eat("=") {
            self.eat("op");
            return Ok(Exception::Alias(name, self.name("the name of an exception")?));
        }
        Ok(Exception::New(name, self.type_after("of")?))
    }

    /// `class` is not reserved: it starts a declaration only where a class's heading follows.
    pub(super) fn at_class(&self) -> bool {
        self.is("class")
            && match (self.ahead(1), self.ahead(2)) {
                (TokenKind::TypeVariable(_), _) => true,
                (TokenKind::Reserved("("), TokenKind::TypeVariable(_)) => true,
                (TokenKind::Name(_), TokenKind::Reserved("{")) => !self.is_ahead(4, "="),
                (TokenKind::Name(_), _) => self.is_ahead(2, "inherits"),
                _ => false,
            }
    }

    fn class(&mut self) -> Parsed<Class> {
        self.advance();
        let parameters = self.type_parameters()?;
        let name = self.new_name("the name of a class")?;
        let parent = self.type_after("inherits")?;
        self.expect("{")?;
        let mut messages = Vec::new();
        while !self.eat("}") {
            messages.push(self.message()?);
            if !self.is("}") {
                self.expect(";")?;
            }
        }
        Ok(Class { parameters, name, parent, messages })
    }

    fn message(&mut self) -> Parsed<Message> {
        let name = self.new_name("the name of a message")?;
        let mut parameters = Vec::new();
        if self.eat("(") {
            parameters = self.until(")", |parser| {
                let name =
                    parser.is_ahead(1, ":").then(|| parser.new_name("a name")).transpose()?;
                parser.eat(":");
                Ok((name, parser.type_()?))
            })?;
        }
        if !self.eat_colon() {
            return Err(self.expected("`:` and the type of the reply"));
        }
        let result = self.type_()?;
        let default = self.eat("=>").then(|| self.expression()).transpose()?;
        Ok(Message { name, parameters, result, default })
    }
}
