//! Expressions and declarations.

use super::Emitter;
use crate::ml::syntax::Constant;
use crate::ml::typed::Expression;
use crate::ml::types::{Constructor, Type};
use crate::term::{Term, recurse};

impl Emitter<'_, '_> {
    pub(super) fn constant(&mut self, constant: &Constant) -> Term {
        let (notation, leaf) = self.target.constant(constant);
        self.target.make("b", notation, &[leaf])
    }

    pub(super) fn boolean(&mut self, truth: bool) -> Term {
        self.target.make("b", if truth { "true" } else { "false" }, &[])
    }

    pub(super) fn operation(
        &mut self,
        notation: &'static str,
        type_: Option<Term>,
        operand: Term,
    ) -> Term {
        let operation = self.target.make("o", notation, type_.as_slice());
        self.target.expression("_(_)", &[operation, operand])
    }

    pub(super) fn raise_failure(&mut self, name: &'static str, result: Term) -> Term {
        let parts = [self.expression(&Expression::Failure(name)), self.tuple(&[])];
        let (pair, unit) = (self.tuple(&parts), self.target.make("τ", "1", &[]));
        let exception = self.operation("wrap[_]", Some(unit), pair);
        self.operation("raise[_]", Some(result), exception)
    }

    fn all<const N: usize>(&mut self, parts: &[Expression; N]) -> [Term; N] {
        parts.each_ref().map(|part| self.expression(part))
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Term {
        recurse(|| self.form(expression))
    }

    fn form(&mut self, expression: &Expression) -> Term {
        let types = &self.program.types;
        let (notation, args) = match expression {
            Expression::Constant(constant) => ("b", vec![self.constant(constant)]),
            Expression::Boolean(truth) => ("b", vec![self.boolean(*truth)]),
            Expression::Failure(name) => {
                let name = self.target.string(name);
                ("b", vec![self.target.make("b", "failure(_)", &[name])])
            }
            Expression::Variable(variable) => {
                let name = self.variable("x", *variable);
                return self.access(name);
            }
            Expression::Recursive(variable) => ("f", vec![self.variable("f", *variable)]),
            Expression::Construct(constructor, arguments, argument) => {
                let argument = self.expression(argument);
                return self.construct(*constructor, arguments, argument);
            }
            Expression::List([nil, cons], element, items) => {
                let items: Vec<_> = items.iter().map(|item| self.expression(item)).collect();
                let unit = self.tuple(&[]);
                let empty = self.construct(*nil, &[*element], unit);
                return items.into_iter().rev().fold(empty, |rest, item| {
                    let cell = self.tuple(&[item, rest]);
                    self.construct(*cons, &[*element], cell)
                });
            }
            Expression::Tuple(items) => {
                let items: Vec<_> = items.iter().map(|item| self.expression(item)).collect();
                return self.tuple(&items);
            }
            Expression::Select(label, record, subject) => {
                let labels = types.fields(*record).map_or(&[][..], |fields| fields.0);
                let position = labels.iter().position(|other| other == label).unwrap_or_default();
                let subject = self.expression(subject);
                let rest = (0..position)
                    .fold(subject, |pair, _| self.target.expression("snd(_)", &[pair]));
                if position + 1 == labels.len() {
                    return rest;
                }
                ("fst(_)", vec![rest])
            }
            Expression::Lambda(parameter, type_, body) => (
                "λ_:_._",
                vec![self.variable("x", *parameter), self.type_(*type_), self.expression(body)],
            ),
            Expression::Apply(function, argument) => {
                ("_(_)", vec![self.expression(function), self.expression(argument)])
            }
            Expression::TypeLambda(variables, body) => {
                let body = self.expression(body);
                return variables
                    .iter()
                    .rev()
                    .fold(body, |body, &variable| self.abstract_type(variable, body));
            }
            Expression::TypeApply(function, arguments) => {
                let function = self.expression(function);
                return arguments
                    .iter()
                    .fold(function, |function, &type_| self.apply_type(function, type_));
            }
            Expression::Fix(variable, type_, body) => {
                let body = self.expression(body);
                let Some(&name) = self.variables.get(variable) else { return body };
                ("fix_:_._", vec![name, self.type_(*type_), body])
            }
            Expression::Primitive(notation, type_, operand) => {
                let (type_, operand) =
                    (type_.map(|type_| self.type_(type_)), self.expression(operand));
                return self.operation(notation, type_, operand);
            }
            Expression::If(parts) => ("if_then_else_", self.all(parts).into()),
            Expression::Handle(parts) => ("try_handle_end", self.all(parts).into()),
            Expression::Case(cases) => {
                let (subject, result) = (self.expression(&cases.subject), self.type_(cases.result));
                let clauses =
                    cases.clauses.iter().map(|(pattern, body)| (pattern, self.expression(body)));
                let clauses: Vec<_> = clauses.collect();
                return self.cases(subject, &clauses, cases.otherwise, result);
            }
            Expression::Let(bindings, body, result) => {
                let result = self.type_(*result);
                return self.bindings(bindings, body, result).0;
            }
        };
        self.target.expression(notation, &args)
    }

    fn construct(
        &mut self,
        constructor: Constructor,
        arguments: &[Type],
        mut argument: Term,
    ) -> Term {
        for &step in arguments.iter().rev().filter(|&&type_| self.program.types.is_class(type_)) {
            let [class, bound] = self.constraint(step);
            argument = self.target.expression("assert{_<:_}(_)", &[class, bound, argument]);
        }
        let arguments = self.types(arguments);
        self.target.expression("_[_](_)", &[self.constructor(constructor), arguments, argument])
    }

    fn abstract_type(&mut self, variable: Type, mut body: Term) -> Term {
        if let Some(step) = self.program.types.bound(variable) {
            let [class, bound] = self.constraint(step);
            let unstated = self.target.make("ρ", "·", &[]);
            body = self.target.expression("assume_<:__in_end", &[class, bound, unstated, body]);
        }
        let name = self.type_variable(variable);
        self.target.expression("Λ_._", &[name, body])
    }

    fn apply_type(&mut self, function: Term, type_: Type) -> Term {
        let argument = self.type_(type_);
        let applied = self.target.expression("_[_]", &[function, argument]);
        match self.program.types.is_class(type_) {
            true => self.target.expression("discharge(_)", &[applied]),
            false => applied,
        }
    }
}
