//! Quotations, expanded one layer at a time into higher-order abstract syntax.
//!
//! This is Figure 10 of Xi, Chen and Chen, "Guarded Recursive Datatype Constructors". The
//! constructors are those in scope, so a program may declare its own `HOAS`.

use super::environment::{Meaning, Value};
use super::{Checked, Elaborator};
use crate::ml::code::TUPLE;
use crate::ml::syntax::{
    Clause, Declaration, DeclarationKind, Expression, ExpressionKind as Kind, Pattern, PatternKind,
    Spanned, Type, TypeKind, ValueBinding,
};
use crate::ml::{typed, types};
use crate::source::Span;

/// Put before the name of a variable, once for each quotation that binds it.
pub(super) const STAGED: char = '`';

/// Each quotation multiplies the size of the expansion inside it.
const MAX_QUOTATIONS: usize = 4;

/// Makes syntax that all points at one place.
pub(super) struct Maker(pub Span);

impl Maker {
    pub fn node<T>(&self, kind: T) -> Spanned<T> {
        Spanned { kind, span: self.0.clone() }
    }

    pub fn name(&self, name: &str) -> Expression {
        self.node(Kind::Name(name.to_owned()))
    }

    pub fn variable(&self, name: &str) -> Pattern {
        self.node(PatternKind::Name(name.to_owned()))
    }

    pub fn apply(&self, function: Expression, argument: Expression) -> Expression {
        self.node(Kind::Apply(Box::new(function), Box::new(argument)))
    }

    fn call(&self, function: &str, mut arguments: Vec<Expression>) -> Expression {
        let argument = match arguments.len() {
            1 => arguments.remove(0),
            _ => self.node(Kind::Tuple(arguments)),
        };
        self.apply(self.name(function), argument)
    }

    fn lambda(&self, pattern: Pattern, body: Expression) -> Expression {
        self.node(Kind::Fn(vec![Clause { patterns: vec![pattern], body }]))
    }

    fn code(&self, type_: &Type) -> Type {
        self.node(TypeKind::Code(Box::new(type_.clone())))
    }

    /// A function that prints under `name` where it is lifted into code.
    fn named_function(&self, name: &str, pattern: Pattern, body: Expression) -> Expression {
        let value = self.lambda(pattern, body);
        let binding = ValueBinding { pattern: self.variable(name), value, withtype: None };
        let declaration = self.node(DeclarationKind::Val(Vec::new(), vec![binding]));
        let function = self.node(Kind::Let(vec![declaration], Box::new(self.name(name))));
        self.call("HOASlift", vec![function])
    }

    /// `HOAS` has only pairs, so a longer tuple is made from nested pairs by a lifted function.
    fn long_tuple(&self, items: &[Expression]) -> Expression {
        let names: Vec<_> = (0..items.len()).map(|at| format!("%{at}")).collect();
        let patterns = names.iter().rev().map(|name| self.variable(name));
        let nested =
            patterns.reduce(|rest, first| self.node(PatternKind::Tuple(vec![first, rest])));
        let tuple = self.node(Kind::Tuple(names.iter().map(|name| self.name(name)).collect()));
        let pairs = items
            .iter()
            .rev()
            .map(quote)
            .reduce(|rest, first| self.call("HOAStup", vec![first, rest]));
        let name = format!("{TUPLE}{}", items.len());
        let function = nested.map(|nested| self.named_function(&name, nested, tuple));
        self.call("HOASapp", function.into_iter().chain(pairs).collect())
    }

    /// The code of `#position`, for a tuple of this length.
    fn selector(&self, position: usize, length: usize) -> Expression {
        let part = |at| {
            if at == position { self.variable("%0") } else { self.node(PatternKind::Wildcard) }
        };
        let tuple = self.node(PatternKind::Tuple((1..=length).map(part).collect()));
        self.named_function(&format!("#{position}"), tuple, self.name("%0"))
    }

    fn choice(&self, parts: [&Expression; 3]) -> Expression {
        self.call("HOASif", parts.map(quote).into())
    }
}

fn quote(code: &Expression) -> Expression {
    Maker(code.span.clone()).node(Kind::Quote(Box::new(code.clone())))
}

impl Elaborator {
    /// Of nested quotations the innermost is expanded first, and the others quote its expansion.
    pub(super) fn quotation(
        &mut self,
        mut code: &Expression,
        wanted: types::Type,
    ) -> Checked<typed::Expression> {
        let mut depth = 1;
        while let Kind::Quote(inner) = &code.kind {
            (code, depth) = (inner, depth + 1);
        }
        if depth > MAX_QUOTATIONS {
            let message = format!("quotations are nested more than {MAX_QUOTATIONS} deep");
            return Err(crate::ml::Failure::Inconclusive(self.error(&code.span, message)));
        }
        if let Kind::Name(name) = &code.kind
            && let Value { scheme, meaning: Meaning::Staged(variable, own) } =
                self.value(name, &code.span)?
            && own == depth
        {
            self.require(&code.span, scheme.body, wanted)?;
            return Ok(typed::Expression::Variable(variable));
        }
        let expansion = (1..depth).fold(self.expansion(code)?, |inner, _| quote(&inner));
        self.check(&expansion, wanted)
    }

    fn expansion(&mut self, code: &Expression) -> Checked<Expression> {
        let make = Maker(code.span.clone());
        Ok(match &code.kind {
            Kind::Splice(inner) => (**inner).clone(),
            Kind::Tuple(items) if items.len() == 2 => {
                make.call("HOAStup", items.iter().map(quote).collect())
            }
            Kind::Tuple(items) if items.len() > 2 => make.long_tuple(items),
            Kind::Sequence(items) => {
                let rest = match &items[1..] {
                    [last] => last.clone(),
                    rest => make.node(Kind::Sequence(rest.to_vec())),
                };
                quote(
                    &make.apply(
                        make.lambda(make.node(PatternKind::Wildcard), rest),
                        items[0].clone(),
                    ),
                )
            }
            Kind::List(items) if !items.is_empty() => {
                let rest = make.node(Kind::List(items[1..].to_vec()));
                quote(&make.call("::", vec![items[0].clone(), rest]))
            }
            Kind::Name(_)
            | Kind::Constant(_)
            | Kind::Selector(_)
            | Kind::Tuple(_)
            | Kind::List(_) => make.call("HOASlift", vec![code.clone()]),
            Kind::Apply(function, argument) => {
                make.call("HOASapp", vec![quote(function), quote(argument)])
            }
            Kind::If(test, yes, no) => make.choice([test, yes, no]),
            Kind::AndAlso(left, right) => make.choice([left, right, &make.name("false")]),
            Kind::OrElse(left, right) => make.choice([left, &make.name("true"), right]),
            Kind::Annotated(inner, type_) => {
                make.node(Kind::Annotated(Box::new(quote(inner)), make.code(type_)))
            }
            Kind::Fn(clauses) => self.quoted_function(clauses, &make)?,
            Kind::Case(subject, clauses) => {
                make.call("HOASapp", vec![self.quoted_function(clauses, &make)?, quote(subject)])
            }
            Kind::Let(declarations, body) => self.quoted_let(declarations, body, &make)?,
            _ => {
                return self.unsupported(
                    &code.span,
                    "this form in a quotation, since `HOAS` has no constructor for it",
                );
            }
        })
    }

    fn quoted_function(&mut self, clauses: &[Clause], make: &Maker) -> Checked<Expression> {
        let [Clause { patterns, body }] = clauses else {
            return self.unsupported(&make.0, "a match with several clauses in a quotation");
        };
        let mut body = body.clone();
        for pattern in patterns[1..].iter().rev() {
            body = make.lambda(pattern.clone(), body);
        }
        let pattern = self.quoted_pattern(&patterns[0], &mut body)?;
        Ok(make.call("HOASlam", vec![make.lambda(pattern, quote(&body))]))
    }

    /// The pattern for a piece of code. The parts of a tuple are bound around `body`.
    fn quoted_pattern(&mut self, pattern: &Pattern, body: &mut Expression) -> Checked<Pattern> {
        let make = Maker(pattern.span.clone());
        Ok(match &pattern.kind {
            PatternKind::Wildcard => pattern.clone(),
            PatternKind::Name(name) if self.find_constructor(name)?.is_none() => {
                make.variable(&format!("{STAGED}{name}"))
            }
            PatternKind::Annotated(inner, type_) => {
                let inner = crate::term::recurse(|| self.quoted_pattern(inner, body))?;
                make.node(PatternKind::Annotated(Box::new(inner), make.code(type_)))
            }
            PatternKind::Tuple(parts) if parts.is_empty() => {
                let unit = make.code(&make.node(TypeKind::Record(Vec::new())));
                make.node(PatternKind::Annotated(Box::new(make.node(PatternKind::Wildcard)), unit))
            }
            PatternKind::Tuple(parts) => {
                let whole = format!("%{}-{}", pattern.span.start, pattern.span.end);
                for (at, part) in parts.iter().enumerate().rev() {
                    let selector =
                        make.node(Kind::Splice(Box::new(make.selector(at + 1, parts.len()))));
                    let function = make.lambda(part.clone(), body.clone());
                    *body = make.apply(function, make.apply(selector, make.name(&whole)));
                }
                make.variable(&format!("{STAGED}{whole}"))
            }
            _ => return self.unsupported(&pattern.span, "this pattern in a quotation"),
        })
    }

    /// `let val x = a in b end` is `(fn x => b) a`, and a local function is a fixed point.
    fn quoted_let(
        &mut self,
        declarations: &[Declaration],
        body: &Expression,
        make: &Maker,
    ) -> Checked<Expression> {
        let Some((first, rest)) = declarations.split_first() else { return Ok(quote(body)) };
        let (pattern, value) = match &first.kind {
            DeclarationKind::Val(_, bindings)
                if bindings.len() == 1 && bindings[0].withtype.is_none() =>
            {
                (bindings[0].pattern.clone(), quote(&bindings[0].value))
            }
            DeclarationKind::Fun(_, functions) if functions.len() == 1 => {
                let (function, make) = (&functions[0], Maker(first.span.clone()));
                let mut itself = make.variable(&format!("{STAGED}{}", function.name.kind));
                for type_ in function.annotations.iter().chain(&function.withtype) {
                    itself = make.node(PatternKind::Annotated(Box::new(itself), make.code(type_)));
                }
                let code = make.lambda(itself, self.quoted_function(&function.clauses, &make)?);
                (make.variable(&function.name.kind), make.call("HOASfix", vec![code]))
            }
            _ => return self.unsupported(&first.span, "this declaration in a quotation"),
        };
        let rest = make.node(Kind::Let(rest.to_vec(), Box::new(body.clone())));
        Ok(make.call("HOASapp", vec![quote(&make.lambda(pattern, rest)), value]))
    }
}
