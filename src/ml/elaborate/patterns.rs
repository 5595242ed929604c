//! Patterns. Each is checked against a known type, from left to right, and may teach equations.

use super::environment::{Meaning, Value};
use super::staging::STAGED;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Constant, Name, PatternKind};
use crate::ml::typed::{Expression, Pattern, Variable};
use crate::ml::types::{Constructor, Demand, Head, Type};
use crate::source::Span;
use crate::term::recurse;

/// The variables that patterns bind. They come into scope once all the patterns are checked.
pub(super) type Bound = Vec<(Name, Variable, Type)>;

impl Elaborator {
    pub(super) fn bind_all(&mut self, bound: Bound) -> Checked<()> {
        self.distinct(bound.iter().map(|each| &each.0))?;
        for (name, variable, type_) in bound {
            let bare = name.kind.trim_start_matches(STAGED);
            let meaning = match name.kind.len() - bare.len() {
                0 => Meaning::Variable(Expression::Variable(variable)),
                depth => Meaning::Staged(variable, depth),
            };
            self.environment.values.bind(bare, Value { scheme: type_.into(), meaning });
        }
        Ok(())
    }

    pub(super) fn constant_type(&mut self, constant: &Constant) -> Type {
        self.base(match constant {
            Constant::Integer(_) => Head::INT,
            Constant::Character(_) => Head::CHAR,
            Constant::String(_) => Head::STRING,
        })
    }

    pub(super) fn pattern(
        &mut self,
        pattern: &syntax::Pattern,
        subject: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        let span = &pattern.span;
        recurse(|| match &pattern.kind {
            PatternKind::Wildcard => Ok(Pattern::Wildcard),
            PatternKind::Constant(constant) => {
                let type_ = self.constant_type(constant);
                self.require_pattern(span, type_, subject)?;
                Ok(Pattern::Constant(constant.clone()))
            }
            PatternKind::Name(name) => {
                let name = Name { kind: name.clone(), span: span.clone() };
                match self.find_constructor(&name.kind)? {
                    Some(value) => self.constructed(&name, value, None, span, subject, bound),
                    None => Ok(Pattern::Variable(self.pattern_variable(name, subject, bound)?)),
                }
            }
            PatternKind::Apply(name, argument) => match self.find_constructor(&name.kind)? {
                Some(value) => self.constructed(name, value, Some(argument), span, subject, bound),
                None => {
                    self.value(&name.kind, &name.span)?;
                    self.reject(&name.span, format!("`{}` is not a constructor", name.kind))
                }
            },
            PatternKind::Tuple(items) => {
                let fields = items.iter().zip(1..).map(|(item, at)| (format!("{at}"), item));
                self.record_pattern(fields.collect(), false, span, subject, bound)
            }
            PatternKind::Record { fields, flexible } => {
                let fields = fields.iter().map(|(label, field)| (label.kind.clone(), field));
                self.record_pattern(fields.collect(), *flexible, span, subject, bound)
            }
            PatternKind::List(items) => {
                let ([nil, cons], element, list) = self.list_of(subject)?;
                self.require_pattern(span, list, subject)?;
                let cell = self.types.tuple(&[element, list]);
                let items = items.iter().map(|item| self.pattern(item, element, bound));
                let items = items.collect::<Checked<Vec<_>>>()?;
                let empty = Pattern::Construct(nil, Vec::new(), Box::new(Pattern::Wildcard));
                Ok(items.into_iter().rev().fold(empty, |rest, item| {
                    let fields = vec![("1".to_owned(), item), ("2".to_owned(), rest)];
                    Pattern::Construct(cons, Vec::new(), Box::new(Pattern::Record(cell, fields)))
                }))
            }
            PatternKind::Layered(name, inner) => {
                if self.find_constructor(&name.kind)?.is_some() {
                    return self.reject(&name.span, "only a variable can stand before `as`");
                }
                let variable = self.pattern_variable(name.clone(), subject, bound)?;
                Ok(Pattern::Layered(variable, Box::new(self.pattern(inner, subject, bound)?)))
            }
            PatternKind::Annotated(inner, written) => {
                let type_ = self.type_(written)?;
                self.require_pattern(span, type_, subject)?;
                self.pattern(inner, type_, bound)
            }
        })
    }

    fn pattern_variable(
        &mut self,
        name: Name,
        type_: Type,
        bound: &mut Bound,
    ) -> Checked<Variable> {
        if name.kind.contains('.') && !self.is_in_prelude() {
            self.value(&name.kind, &name.span)?;
            return self.reject(&name.span, format!("`{}` is not a constructor", name.kind));
        }
        let variable = self.variable(&name.kind);
        bound.push((name, variable, type_));
        Ok(variable)
    }

    /// A type for each of these fields and for the record, taken from `wanted` if it has just them.
    pub(super) fn record_of(&mut self, labels: &[&str], wanted: Type) -> (Vec<Type>, Type) {
        if let Some((known, types)) = self.types.fields(wanted)
            && known.len() == labels.len()
        {
            let position = |(at, label): (usize, &&str)| match known[at] == *label {
                true => Some(types[at]),
                false => known.iter().position(|known| known == label).map(|at| types[at]),
            };
            if let Some(types) = labels.iter().enumerate().map(position).collect() {
                return (types, self.types.expand(wanted));
            }
        }
        let types: Vec<_> = labels.iter().map(|_| self.unknown()).collect();
        let fields = labels.iter().map(|&label| label.to_owned()).zip(types.clone());
        (types, self.types.record(fields.collect()))
    }

    /// A record with these fields and perhaps more, and a type for each of these.
    pub(super) fn flexible_record(&mut self, labels: &[&str], span: &Span) -> (Vec<Type>, Type) {
        let types: Vec<_> = labels.iter().map(|_| self.unknown()).collect();
        let fields = labels.iter().map(|&label| label.to_owned()).zip(types.clone());
        let record = self.types.unknown(self.level, Demand::Fields(fields.collect()));
        if !self.types.equations.is_contradictory {
            self.flexible.push((record, self.place(span)));
        }
        (types, record)
    }

    fn record_pattern(
        &mut self,
        mut fields: Vec<(String, &syntax::Pattern)>,
        is_flexible: bool,
        span: &Span,
        subject: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        // The calculus matches fields in the order of their labels, so equations flow in that order.
        fields.sort_by(|a, b| {
            crate::ml::types::label_order(&a.0).cmp(&crate::ml::types::label_order(&b.0))
        });
        let labels: Vec<_> = fields.iter().map(|field| field.0.as_str()).collect();
        let (types, record) = match is_flexible {
            true => self.flexible_record(&labels, span),
            false => self.record_of(&labels, subject),
        };
        self.require_pattern(span, record, subject)?;
        let check = |((label, field), type_)| Ok((label, self.pattern(field, type_, bound)?));
        let fields = fields.into_iter().zip(types).map(check).collect::<Checked<_>>()?;
        Ok(Pattern::Record(record, fields))
    }

    fn constructed(
        &mut self,
        name: &Name,
        value: Value,
        argument: Option<&syntax::Pattern>,
        span: &Span,
        subject: Type,
        bound: &mut Bound,
    ) -> Checked<Pattern> {
        self.admit_value(&value, &name.span)?;
        let mut inner = |this: &mut Self, type_: Option<Type>| match (argument, type_) {
            (Some(argument), Some(type_)) => this.pattern(argument, type_, bound).map(Box::new),
            (None, None) => Ok(Box::new(Pattern::Wildcard)),
            (None, _) => {
                this.reject(span, format!("the constructor `{}` needs an argument", name.kind))
            }
            (_, None) => {
                this.reject(span, format!("the constructor `{}` takes no argument", name.kind))
            }
        };
        match value.meaning {
            Meaning::Constructor(constructor) => {
                let (variables, type_) = self.open(constructor, span, subject)?;
                Ok(Pattern::Construct(constructor, variables, inner(self, type_)?))
            }
            Meaning::Boolean(truth) => {
                self.require_pattern(span, value.scheme.body, subject)?;
                inner(self, None).map(|_| Pattern::Boolean(truth))
            }
            Meaning::Exception(tag, type_) => {
                let exception = self.base(Head::EXN);
                self.require_pattern(span, exception, subject)?;
                let carried = type_.unwrap_or_else(|| self.unit());
                Ok(Pattern::Exception(Box::new(tag), carried, inner(self, type_)?))
            }
            _ => {
                let contents = self.unknown();
                let reference = self.types.apply(Head::REF, [contents]);
                self.require_pattern(span, reference, subject)?;
                Ok(Pattern::Reference(contents, inner(self, Some(contents))?))
            }
        }
    }

    /// Brings a constructor's hidden types and equations into scope. Returns them and its argument.
    pub(super) fn open(
        &mut self,
        constructor: Constructor,
        span: &Span,
        subject: Type,
    ) -> Checked<(Vec<Type>, Option<Type>)> {
        let info = self.types.constructor(constructor);
        let (head, arity, is_plain) = (info.head, info.indices.len(), info.is_plain());
        let indices = self.types.arguments_of(head, subject);
        let indices = indices.unwrap_or_else(|| (0..arity).map(|_| self.unknown()).collect());
        let whole = self.types.apply(head, indices.clone());
        self.require_pattern(span, whole, subject)?;
        self.level += u32::from(!is_plain);
        if self.hides_types() {
            return Ok(self.open_package(constructor, indices));
        }
        match self.types.refine(constructor, &indices, self.level, true) {
            Ok(refinement) => Ok((refinement.variables, refinement.argument)),
            Err(why) => {
                let own =
                    self.types.apply(head, self.types.constructor(constructor).indices.clone());
                Err(self.mismatch("pattern", span, own, subject, why))
            }
        }
    }
}
