//! The explicitly typed program that elaboration makes. Its types may be solved after it is built.

use super::syntax::Constant;
use super::types::{Constructor, Scheme, Type, Types};
use crate::source::Place;
use rustc_hash::FxHashMap;

/// Each binder has its own. It indexes [`Program::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Variable(pub usize);

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Constant(Constant),
    Boolean(bool),
    Variable(Variable),
    /// A variable bound by [`Expression::Fix`].
    Recursive(Variable),
    /// The tag of an exception that the calculus itself raises.
    Failure(&'static str),
    Construct(Constructor, Vec<Type>, Box<Expression>),
    /// The empty list, the constructor that adds an element, the elements' type, and the elements.
    List([Constructor; 2], Type, Vec<Expression>),
    /// The fields of a record, in the order of its labels.
    Tuple(Vec<Expression>),
    /// A field of a record of this type.
    Select(String, Type, Box<Expression>),
    Lambda(Variable, Type, Box<Expression>),
    Apply(Box<Expression>, Box<Expression>),
    TypeLambda(Vec<Type>, Box<Expression>),
    TypeApply(Box<Expression>, Vec<Type>),
    Fix(Variable, Type, Box<Expression>),
    /// An operation of the calculus, by its notation there.
    Primitive(&'static str, Option<Type>, Box<Expression>),
    If(Box<[Expression; 3]>),
    Case(Box<Match>),
    Let(Vec<Binding>, Box<Expression>, Type),
    /// An expression and a function that handles its exceptions.
    Handle(Box<[Expression; 2]>),
}

impl Expression {
    pub const UNIT: Self = Self::Tuple(Vec::new());

    pub fn apply(self, argument: Self) -> Self {
        Self::Apply(Box::new(self), Box::new(argument))
    }

    pub fn at_types(self, types: Vec<Type>) -> Self {
        if types.is_empty() { self } else { Self::TypeApply(Box::new(self), types) }
    }

    pub fn for_all(self, variables: &[Type]) -> Self {
        if variables.is_empty() { self } else { Self::TypeLambda(variables.into(), Box::new(self)) }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Match {
    pub subject: Expression,
    /// Without those that the type equations rule out.
    pub clauses: Vec<(Pattern, Expression)>,
    pub otherwise: Otherwise,
    pub result: Type,
}

/// What is raised when no clause matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Otherwise {
    Match,
    Bind,
    /// The exception that a handler was given.
    Reraise(Variable),
}

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Wildcard,
    Variable(Variable),
    Layered(Variable, Box<Pattern>),
    Constant(Constant),
    Boolean(bool),
    /// One pattern for each subject of a match.
    Tuple(Vec<Pattern>),
    /// Some fields of a record of this type.
    Record(Type, Vec<(String, Pattern)>),
    /// With the types that it binds, unless it is plain.
    Construct(Constructor, Vec<Type>, Box<Pattern>),
    Reference(Type, Box<Pattern>),
    /// A tag, and a pattern for an argument of this type.
    Exception(Box<Expression>, Type, Box<Pattern>),
}

#[derive(Clone, Debug)]
pub(super) enum Binding {
    Value(Variable, Expression),
    /// What follows is in the pattern's scope. With no pattern, the match is sure to fail.
    Match(Option<Pattern>, Expression),
    /// Adds a value of this type to the program's result.
    Report(Expression, Type),
}

impl Binding {
    /// The variables that it binds.
    pub fn declared(&self) -> Vec<Variable> {
        let (mut found, mut pending) = match self {
            Self::Value(variable, _) => (vec![*variable], Vec::new()),
            Self::Match(pattern, _) => (Vec::new(), pattern.iter().collect()),
            Self::Report(..) => (Vec::new(), Vec::new()),
        };
        while let Some(pattern) = pending.pop() {
            if let Pattern::Variable(variable) | Pattern::Layered(variable, _) = pattern {
                found.push(*variable);
            }
            match pattern {
                Pattern::Tuple(parts) => pending.extend(parts),
                Pattern::Record(_, fields) => pending.extend(fields.iter().map(|field| &field.1)),
                Pattern::Layered(_, inner)
                | Pattern::Construct(.., inner)
                | Pattern::Reference(_, inner)
                | Pattern::Exception(.., inner) => pending.push(inner),
                _ => {}
            }
        }
        found
    }
}

/// A top-level declaration that does something. It adds one tuple to the program's result.
pub(super) struct Report {
    pub place: Place,
    pub bindings: Vec<Reported>,
}

pub(super) struct Reported {
    pub name: String,
    pub scheme: Scheme,
    /// False if its type is hidden, so that it cannot be part of the program's result.
    pub has_value: bool,
}

/// What the runner needs from the prelude. These come first in the program's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Service {
    /// `h2f`, to print code.
    FirstOrder,
    /// The cell in which `print` gathers its strings.
    Output,
}

pub(super) struct Program {
    pub types: Types,
    /// The source's name for each variable.
    pub variables: Vec<String>,
    /// Variables of clauses that only rename their function's parameter, with that parameter.
    pub aliases: Vec<(Variable, Variable)>,
    /// The name of each function, by the variable of its outermost λ.
    pub functions: Vec<(Variable, String)>,
    /// The names of exceptions, with the types of their arguments.
    pub exceptions: Vec<(String, Option<Type>)>,
    /// Each class with its parameters, and its parent.
    pub classes: Vec<(Scheme, Option<Type>)>,
    /// What each sealed type hides. The term has no seals.
    pub representations: FxHashMap<Type, Type>,
    pub bindings: Vec<Binding>,
    pub reports: Vec<Report>,
    pub services: Vec<Service>,
}
