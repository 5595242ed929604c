//! A head with its arguments. The wanted type is used first, so that it reaches the arguments.

use super::environment::Meaning;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, ExpressionKind as Kind};
use crate::ml::typed::Expression;
use crate::ml::types::{Constructor, Head, Node, Scheme, Substitution, Type};
use crate::source::Span;

/// What is applied. All but an expression are forms of the calculus that take an argument.
enum Callee {
    Expression(Expression),
    Constructor(Constructor, Vec<Type>),
    Exception(Expression, Type),
    Primitive(&'static str, Option<Type>),
    Selector(String, Type),
}

impl Callee {
    fn apply(self, argument: Expression) -> Expression {
        let argument = Box::new(argument);
        match self {
            Self::Expression(function) => function.apply(*argument),
            Self::Constructor(constructor, types) => {
                Expression::Construct(constructor, types, argument)
            }
            Self::Exception(tag, type_) => {
                let pair = Box::new(Expression::Tuple(vec![tag, *argument]));
                Expression::Primitive("wrap[_]", Some(type_), pair)
            }
            Self::Primitive(operation, type_) => Expression::Primitive(operation, type_, argument),
            Self::Selector(label, record) => Expression::Select(label, record, argument),
        }
    }
}

impl Elaborator {
    pub(super) fn application(
        &mut self,
        whole: &syntax::Expression,
        wanted: Type,
    ) -> Checked<Expression> {
        let (mut head, mut arguments) = (whole, Vec::new());
        while let Kind::Apply(function, argument) = &head.kind {
            arguments.push(&**argument);
            head = function;
        }
        arguments.reverse();
        let (mut callee, mut type_) = self.callee(head)?;
        let (mut rest, mut span) = (&arguments[..], head.span.clone());
        while !rest.is_empty() {
            if self.types.arguments_of(Head::FUNCTION, type_).is_none() {
                let (value, applicable) = if self.object_class(type_).is_some() {
                    let receiver = self.as_expression(callee, type_, head);
                    let (reply, type_) = self.send(receiver, type_, rest[0])?;
                    (span.end, rest) = (rest[0].span.end, &rest[1..]);
                    (reply, type_)
                } else {
                    let function = self.as_expression(callee, type_, head);
                    self.make_applicable(function, type_, &span)?
                };
                (callee, type_) = (Callee::Expression(value), applicable);
                continue;
            }
            let mut domains = Vec::new();
            while let Some(sides) = self
                .types
                .arguments_of(Head::FUNCTION, type_)
                .filter(|_| domains.len() < rest.len())
            {
                domains.push(sides[0]);
                type_ = sides[1];
            }
            if domains.len() == rest.len() && !self.may_coerce(type_, wanted) {
                self.require(&whole.span, type_, wanted)?;
            }
            for domain in domains {
                callee = Callee::Expression(callee.apply(self.check(rest[0], domain)?));
                (span.end, rest) = (rest[0].span.end, &rest[1..]);
            }
        }
        let value = self.as_expression(callee, type_, head);
        self.coerce(value, type_, wanted, &whole.span)
    }

    /// New unknowns for a scheme's variables, as type arguments, and its body at them.
    pub(super) fn instantiate(&mut self, scheme: &Scheme) -> (Vec<Type>, Type) {
        if scheme.variables.is_empty() {
            return (Vec::new(), scheme.body);
        }
        let mut with = Substitution::default();
        let unknowns = self.types.renew(&scheme.variables, self.level, Node::Unknown, &mut with);
        let arguments = unknowns.iter().map(|&unknown| self.types.argument(unknown)).collect();
        (arguments, self.types.substitute(scheme.body, &mut with))
    }

    fn callee(&mut self, head: &syntax::Expression) -> Checked<(Callee, Type)> {
        let name = match &head.kind {
            Kind::Name(name) => name,
            Kind::Selector(label) => {
                let (field, record) = self.flexible_record(&[label], &head.span);
                return Ok((
                    Callee::Selector(label.clone(), record),
                    self.types.function(record, field[0]),
                ));
            }
            Kind::Annotated(inner, written) => {
                let type_ = self.type_(written)?;
                return Ok((Callee::Expression(self.check(inner, type_)?), type_));
            }
            _ => return self.infer(head).map(|(value, type_)| (Callee::Expression(value), type_)),
        };
        let value = self.value(name, &head.span)?;
        let (types, type_) = self.instantiate(&value.scheme);
        let nullary = |callee: Callee| Callee::Expression(callee.apply(Expression::UNIT));
        let callee = match value.meaning {
            Meaning::Variable(access) => Callee::Expression(access.at_types(types)),
            Meaning::Boolean(truth) => Callee::Expression(Expression::Boolean(truth)),
            Meaning::Constructor(constructor) => match self.types.constructor(constructor).argument
            {
                Some(_) => Callee::Constructor(constructor, types),
                None => nullary(Callee::Constructor(constructor, types)),
            },
            Meaning::Exception(tag, Some(carried)) => Callee::Exception(tag, carried),
            Meaning::Exception(tag, None) => nullary(Callee::Exception(tag, self.unit())),
            Meaning::Primitive(operation) => Callee::Primitive(operation, types.first().copied()),
            Meaning::Library(_) => unreachable!("a value is loaded when it is looked up"),
            Meaning::Staged(..) => {
                let message = format!("`{name}` is bound in the quotation, so it has no value yet");
                let error =
                    self.error(&head.span, message).help(format!("for its code, write `{name}"));
                return Err(crate::ml::Failure::Rejected(error));
            }
        };
        Ok((callee, type_))
    }

    /// Wraps a form of the calculus in a λ, where it is used without its argument.
    fn as_expression(
        &mut self,
        callee: Callee,
        type_: Type,
        head: &syntax::Expression,
    ) -> Expression {
        if let Callee::Expression(expression) = callee {
            return expression;
        }
        let domain = self.types.arguments_of(Head::FUNCTION, type_).map_or(type_, |sides| sides[0]);
        let parameter = self.variable("operand");
        match &head.kind {
            Kind::Name(name) => {
                self.functions.push((parameter, name.trim_start_matches('%').to_owned()))
            }
            Kind::Selector(label) => self.functions.push((parameter, format!("#{label}"))),
            _ => {}
        }
        Expression::Lambda(
            parameter,
            domain,
            Box::new(callee.apply(Expression::Variable(parameter))),
        )
    }

    /// Instantiates the outer quantifiers of an expression's type.
    pub(super) fn specialise(
        &mut self,
        mut value: Expression,
        mut type_: Type,
    ) -> (Expression, Type) {
        while let Node::Forall(variable, body) = *self.types.node(self.types.expand(type_)) {
            let arguments;
            (arguments, type_) = self.instantiate(&Scheme { variables: vec![variable], body });
            value = value.at_types(arguments);
        }
        (value, type_)
    }

    fn make_applicable(
        &mut self,
        value: Expression,
        type_: Type,
        span: &Span,
    ) -> Checked<(Expression, Type)> {
        let (value, type_) = self.specialise(value, type_);
        let (domain, range) = (self.unknown(), self.unknown());
        let function = self.types.function(domain, range);
        match self.types.unify(type_, function) {
            Ok(()) => Ok((value, function)),
            Err(_) => Err(self.not_a_function(span, type_)),
        }
    }

    /// Whether a value of one type may have to be instantiated or packed to have another.
    fn may_coerce(&self, found: Type, wanted: Type) -> bool {
        let is_unknown = matches!(self.types.node(self.types.expand(wanted)), Node::Unknown(_));
        self.object_class(wanted).is_some()
            || self.is_quantified(found) && !self.is_quantified(wanted) && !is_unknown
    }

    pub(super) fn coerce(
        &mut self,
        value: Expression,
        found: Type,
        wanted: Type,
        span: &Span,
    ) -> Checked<Expression> {
        if !self.may_coerce(found, wanted) {
            return self.require(span, found, wanted).map(|()| value);
        }
        if self.object_class(wanted).is_some() {
            return self.pack(value, found, wanted, span);
        }
        let (value, found) = self.specialise(value, found);
        self.require(span, found, wanted).map(|()| value)
    }
}
