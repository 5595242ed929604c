//! Finds the type variables that a declaration scopes: those outside any smaller declaration.

use crate::ml::syntax::{
    Clause, Declaration, DeclarationKind, Exception, Expression, ExpressionKind, Pattern,
    PatternKind, Type, TypeKind,
};
use crate::term::recurse;

/// The free type variables met so far, in order.
#[derive(Default)]
pub(super) struct TypeVariables(pub Vec<String>);

impl TypeVariables {
    pub fn of(type_: &Type) -> Vec<String> {
        let mut found = Self::default();
        found.type_(type_);
        found.0
    }

    fn add(&mut self, name: &String) {
        if !self.0.contains(name) {
            self.0.push(name.clone());
        }
    }

    pub fn type_(&mut self, type_: &Type) {
        recurse(|| match &type_.kind {
            TypeKind::Variable(name) => self.add(name),
            TypeKind::Apply(_, parts) | TypeKind::Tuple(parts) => {
                parts.iter().for_each(|part| self.type_(part));
            }
            TypeKind::Record(fields) => fields.iter().for_each(|field| self.type_(&field.1)),
            TypeKind::Function(domain, range) => [domain, range].iter().for_each(|t| self.type_(t)),
            TypeKind::Code(inner) => self.type_(inner),
            TypeKind::Forall(quantifiers, body) => {
                let bounds = quantifiers.iter().filter_map(|quantifier| quantifier.bound.as_ref());
                for name in bounds.chain([&**body]).flat_map(Self::of) {
                    if quantifiers.iter().all(|quantifier| quantifier.name.kind != name) {
                        self.add(&name);
                    }
                }
            }
        });
    }

    pub fn pattern(&mut self, pattern: &Pattern) {
        recurse(|| match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Constant(_) | PatternKind::Name(_) => {}
            PatternKind::Apply(_, inner) | PatternKind::Layered(_, inner) => self.pattern(inner),
            PatternKind::Tuple(items) | PatternKind::List(items) => {
                items.iter().for_each(|item| self.pattern(item));
            }
            PatternKind::Record { fields, .. } => {
                fields.iter().for_each(|field| self.pattern(&field.1));
            }
            PatternKind::Annotated(inner, type_) => {
                self.pattern(inner);
                self.type_(type_);
            }
        });
    }

    pub fn clauses(&mut self, clauses: &[Clause]) {
        for clause in clauses {
            clause.patterns.iter().for_each(|pattern| self.pattern(pattern));
            self.expression(&clause.body);
        }
    }

    pub fn expression(&mut self, expression: &Expression) {
        use ExpressionKind as Kind;
        recurse(|| match &expression.kind {
            Kind::Constant(_) | Kind::Name(_) | Kind::Selector(_) => {}
            Kind::Tuple(items) | Kind::List(items) | Kind::Sequence(items) => {
                items.iter().for_each(|item| self.expression(item));
            }
            Kind::Record(fields) => fields.iter().for_each(|field| self.expression(&field.1)),
            Kind::Apply(a, b) | Kind::AndAlso(a, b) | Kind::OrElse(a, b) | Kind::While(a, b) => {
                [a, b].iter().for_each(|part| self.expression(part));
            }
            Kind::If(a, b, c) => [a, b, c].iter().for_each(|part| self.expression(part)),
            Kind::Case(subject, clauses) | Kind::Handle(subject, clauses) => {
                self.expression(subject);
                self.clauses(clauses);
            }
            Kind::Fn(clauses) => self.clauses(clauses),
            Kind::Let(declarations, body) => {
                self.declarations(declarations);
                self.expression(body);
            }
            Kind::Annotated(inner, type_) => {
                self.expression(inner);
                self.type_(type_);
            }
            Kind::Raise(inner) | Kind::Quote(inner) | Kind::Splice(inner) => self.expression(inner),
        });
    }

    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            match &declaration.kind {
                DeclarationKind::Exception(exceptions) => {
                    for exception in exceptions {
                        if let Exception::New(_, Some(argument)) = exception {
                            self.type_(argument);
                        }
                    }
                }
                DeclarationKind::Local(hidden, shown) => {
                    recurse(|| [hidden, shown].iter().for_each(|part| self.declarations(part)));
                }
                DeclarationKind::Abstype(.., body) => recurse(|| self.declarations(body)),
                _ => {}
            }
        }
    }
}
