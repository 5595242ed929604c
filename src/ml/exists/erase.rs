//! Writes an elaborated program as a term of `exists`.
//!
//! Only the prelude raises exceptions, and nothing handles them. So an exception is its name.

use super::datatypes::Datatypes;
use crate::ml::emit::Emitted;
use crate::ml::syntax::Constant;
use crate::ml::target::Target;
use crate::ml::typed::{Binding, Expression, Program, Variable};
use crate::ml::types::{Constructor, Head, Type};
use crate::term::{Term, recurse};
use rustc_hash::FxHashMap;

/// The term, and the claim that it has the types that are printed for the program's bindings.
pub(in crate::ml) fn erase(program: &Program, target: &mut Target) -> Emitted {
    let mut eraser = Eraser {
        program,
        target,
        aliases: program.aliases.iter().copied().collect(),
        variables: FxHashMap::default(),
        constructors: FxHashMap::default(),
        datatypes: Datatypes::default(),
    };
    let (schemes, unit) = (eraser.schemes(), eraser.tuple(&[]));
    let body = eraser.bindings(&program.bindings, |_| unit);
    let type_ = eraser.result_type();
    let Eraser { target, constructors, .. } = eraser;
    let declare = |body, scheme| target.expression("data_in_", &[scheme, body]);
    let term = schemes.into_iter().rev().fold(body, declare);
    let context = target.make("A", "·", &[]);
    let spelt = |(constructor, name)| (target.text(name).to_owned(), constructor);
    Emitted {
        constructors: constructors.into_iter().map(spelt).collect(),
        claim: target.make("judgment", "_⊢_:_", &[context, term, type_]),
        term,
        functions: FxHashMap::default(),
    }
}

pub(super) struct Eraser<'a, 'p> {
    pub program: &'a Program,
    pub target: &'a mut Target<'p>,
    aliases: FxHashMap<Variable, Variable>,
    variables: FxHashMap<Variable, Term>,
    pub constructors: FxHashMap<Constructor, Term>,
    pub datatypes: Datatypes,
}

/// Names for terms, to be bound in this order.
pub(super) type Lets = Vec<(Term, Term)>;

impl Eraser<'_, '_> {
    pub fn variable(&mut self, variable: Variable) -> Term {
        let variable = self.aliases.get(&variable).copied().unwrap_or(variable);
        let source = &self.program.variables[variable.0];
        *self.variables.entry(variable).or_insert_with(|| self.target.fresh("x", source))
    }

    fn tuple(&mut self, items: &[Term]) -> Term {
        let pair = |right, left| self.target.expression("(_,_)", &[left, right]);
        items.iter().copied().rev().reduce(pair).unwrap_or_else(|| self.literal("()", &[]))
    }

    pub fn literal(&mut self, notation: &'static str, args: &[Term]) -> Term {
        let literal = self.target.make("b", notation, args);
        self.target.expression("b", &[literal])
    }

    pub fn constant(&mut self, constant: &Constant) -> Term {
        let (notation, leaf) = self.target.constant(constant);
        self.literal(notation, &[leaf])
    }

    pub fn operation(&mut self, name: &'static str, operands: &[Term]) -> Term {
        let operation = self.target.make("o", name, &[]);
        let parts = [self.target.expression("o", &[operation]), self.tuple(operands)];
        self.target.expression("__", &parts)
    }

    pub fn not(&mut self, test: Term) -> Term {
        let parts = [test, self.literal("false", &[]), self.literal("true", &[])];
        self.target.expression("if_then_else_", &parts)
    }

    fn construct(&mut self, constructor: Constructor, argument: Term) -> Term {
        let constructor = self.target.expression("K", &[self.constructors[&constructor]]);
        self.target.expression("__", &[constructor, argument])
    }

    /// A term that costs nothing to repeat, and has the value of this one once `lets` are bound.
    pub fn share(&mut self, term: Term, lets: &mut Lets) -> Term {
        match self.target.form(term) {
            ("x" | "b", _) => term,
            ("(_,_)", &[left, right]) => {
                let parts = [left, right].map(|part| recurse(|| self.share(part, lets)));
                self.tuple(&parts)
            }
            _ => {
                let name = self.target.fresh("x", "subject");
                lets.push((name, term));
                self.target.expression("x", &[name])
            }
        }
    }

    pub fn within(&mut self, lets: Lets, body: Term) -> Term {
        let bind = |body, (name, value)| self.target.expression("let_=_in_", &[name, value, body]);
        lets.into_iter().rev().fold(body, bind)
    }

    /// The part at `position` of a tuple of `width` parts, which has been through [`Self::share`].
    pub fn field(&mut self, tuple: Term, position: usize, width: usize) -> Term {
        let sides = std::iter::repeat_n(1, position).chain((position + 1 < width).then_some(0));
        sides.fold(tuple, |pair, side| match self.target.form(pair) {
            ("(_,_)", parts) => parts[side],
            _ => self.operation(["fst", "snd"][side], &[pair]),
        })
    }

    /// The position of a label in a record type, and how many labels that has.
    pub fn position(&self, label: &str, record: Type) -> (usize, usize) {
        let labels = self.program.types.fields(record).map_or(&[][..], |fields| fields.0);
        (labels.iter().position(|other| other == label).unwrap_or_default(), labels.len())
    }

    pub fn expression(&mut self, expression: &Expression) -> Term {
        recurse(|| self.form(expression))
    }

    fn all(&mut self, expressions: &[Expression]) -> Vec<Term> {
        expressions.iter().map(|each| self.expression(each)).collect()
    }

    fn form(&mut self, expression: &Expression) -> Term {
        match expression {
            Expression::Constant(constant) => self.constant(constant),
            Expression::Boolean(truth) => self.literal(if *truth { "true" } else { "false" }, &[]),
            Expression::Failure(name) => self.constant(&Constant::String((*name).to_owned())),
            Expression::Variable(variable) | Expression::Recursive(variable) => {
                let name = self.variable(*variable);
                self.target.expression("x", &[name])
            }
            Expression::Construct(constructor, _, argument) => {
                let argument = self.expression(argument);
                self.construct(*constructor, argument)
            }
            Expression::List([nil, cons], _, items) => {
                let unit = self.tuple(&[]);
                let empty = self.construct(*nil, unit);
                self.all(items).into_iter().rev().fold(empty, |rest, item| {
                    let cell = self.tuple(&[item, rest]);
                    self.construct(*cons, cell)
                })
            }
            Expression::Tuple(items) => {
                let items = self.all(items);
                self.tuple(&items)
            }
            Expression::Select(label, record, subject) => {
                let (subject, mut lets) = (self.expression(subject), Lets::new());
                let (position, width) = self.position(label, *record);
                let subject = self.share(subject, &mut lets);
                let field = self.field(subject, position, width);
                self.within(lets, field)
            }
            Expression::Lambda(parameter, _, body) => {
                let parts = [self.variable(*parameter), self.expression(body)];
                self.target.expression("λ_._", &parts)
            }
            Expression::Apply(function, argument) => {
                let parts = [self.expression(function), self.expression(argument)];
                self.target.expression("__", &parts)
            }
            Expression::TypeLambda(_, inner) | Expression::TypeApply(inner, _) => {
                self.expression(inner)
            }
            Expression::Fix(variable, _, body) => {
                let body = self.expression(body);
                let Some(&name) = self.variables.get(variable) else { return body };
                let functional = self.target.expression("λ_._", &[name, body]);
                self.operation("fix", &[functional])
            }
            Expression::Primitive(notation, type_, operand) => {
                let operand = self.expression(operand);
                self.primitive(notation, *type_, operand)
            }
            Expression::If(parts) => {
                let parts = self.all(&parts[..]);
                self.target.expression("if_then_else_", &parts)
            }
            Expression::Case(cases) => self.cases(cases),
            Expression::Let(bindings, body, _) => {
                self.bindings(bindings, |this| this.expression(body))
            }
            Expression::Handle(_) => unreachable!("elaboration refuses handlers"),
        }
    }

    fn primitive(&mut self, notation: &'static str, type_: Option<Type>, operand: Term) -> Term {
        let (is_swapped, is_negated) = match notation {
            "newTag[_]" => return operand,
            "wrap[_]" => return self.operation("fst", &[operand]),
            "raise[_]" => return self.operation("fail", &[operand]),
            "equal[_]" => return self.operation("equal", &[operand]),
            "unequal[_]" => {
                let equal = self.operation("equal", &[operand]);
                return self.not(equal);
            }
            "less[_]" => (false, false),
            "greater[_]" => (true, false),
            "atLeast[_]" => (false, true),
            "atMost[_]" => (true, true),
            _ => return self.operation(notation, &[operand]),
        };
        let mut lets = Lets::new();
        let operand = self.share(operand, &mut lets);
        let order = if is_swapped { [1, 0] } else { [0, 1] };
        let sides = order.map(|side| self.field(operand, side, 2));
        let less = match type_.and_then(|type_| self.program.types.shape(type_)) {
            Some((Head::STRING, _)) => self.operation("precedes", &sides),
            Some((Head::CHAR, _)) => {
                let codes = sides.map(|side| self.operation("ord", &[side]));
                self.operation("less", &codes)
            }
            _ => self.operation("less", &sides),
        };
        let test = if is_negated { self.not(less) } else { less };
        self.within(lets, test)
    }

    fn bindings(&mut self, bindings: &[Binding], body: impl FnOnce(&mut Self) -> Term) -> Term {
        let value = |(Binding::Value(_, value)
                     | Binding::Match(_, value)
                     | Binding::Report(value, _)): &_| self.expression(value);
        let values: Vec<_> = bindings.iter().map(value).collect();
        let body = body(self);
        bindings.iter().zip(values).rev().fold(body, |rest, (binding, value)| match binding {
            Binding::Value(variable, _) => {
                let name = self.variable(*variable);
                self.within(vec![(name, value)], rest)
            }
            Binding::Match(Some(pattern), _) => self.destructure(pattern, value, rest),
            Binding::Match(None, _) => unreachable!("only equations rule out a pattern"),
            Binding::Report(..) => self.tuple(&[value, rest]),
        })
    }
}
