//! Checks an expression against a type, which is a new unknown when the type is to be inferred.

use super::coverage::{Question, Row, Site};
use super::environment::Meaning;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Clause, Declaration, DeclarationKind, ExpressionKind as Kind};
use crate::ml::typed::{Binding, Expression, Match, Otherwise, Pattern, Variable};
use crate::ml::types::{Head, Node, Substitution, Type, label_order};
use crate::source::Span;
use crate::term::recurse;

impl Elaborator {
    pub(super) fn infer(&mut self, expression: &syntax::Expression) -> Checked<(Expression, Type)> {
        let type_ = self.unknown();
        Ok((self.check(expression, type_)?, type_))
    }

    fn check_base(&mut self, expression: &syntax::Expression, head: Head) -> Checked<Expression> {
        let type_ = self.base(head);
        self.check(expression, type_)
    }

    pub(super) fn check(
        &mut self,
        expression: &syntax::Expression,
        wanted: Type,
    ) -> Checked<Expression> {
        self.admit_expression(expression)?;
        self.require_room(&expression.span)?;
        recurse(|| self.check_form(expression, wanted))
    }

    fn check_form(&mut self, expression: &syntax::Expression, wanted: Type) -> Checked<Expression> {
        let span = &expression.span;
        if self.is_quantified(wanted) && self.can_be_generalised(expression)? {
            return self.scoped(|this| {
                let (variables, body) = this.make_rigid(wanted);
                Ok(this.check(expression, body)?.for_all(&variables))
            });
        }
        Ok(match &expression.kind {
            Kind::Constant(constant) => {
                let type_ = self.constant_type(constant);
                self.require(span, type_, wanted)?;
                Expression::Constant(constant.clone())
            }
            Kind::Name(_) | Kind::Selector(_) | Kind::Apply(..) | Kind::Annotated(..) => {
                self.application(expression, wanted)?
            }
            Kind::Tuple(items) => {
                let fields = items.iter().zip(1..).map(|(item, at)| (format!("{at}"), item));
                self.record(fields.collect(), span, wanted)?
            }
            Kind::Record(fields) => {
                let fields = fields.iter().map(|(label, field)| (label.kind.clone(), field));
                self.record(fields.collect(), span, wanted)?
            }
            Kind::List(items) => {
                let (constructors, element, list) = self.list_of(wanted)?;
                let items = items.iter().map(|item| self.check(item, element));
                let items = items.collect::<Checked<_>>()?;
                self.require(span, list, wanted)?;
                Expression::List(constructors, element, items)
            }
            Kind::Sequence(items) => {
                let mut effects = Vec::new();
                for item in &items[..items.len() - 1] {
                    effects.push(Binding::Value(self.variable("ignored"), self.infer(item)?.0));
                }
                let last = self.check(&items[items.len() - 1], wanted)?;
                Expression::Let(effects, Box::new(last), wanted)
            }
            Kind::AndAlso(left, right) | Kind::OrElse(left, right) => {
                let left = self.check_base(left, Head::BOOL)?;
                let (right, boolean) = (self.check_base(right, Head::BOOL)?, self.base(Head::BOOL));
                self.require(span, boolean, wanted)?;
                let parts = match expression.kind {
                    Kind::AndAlso(..) => [left, right, Expression::Boolean(false)],
                    _ => [left, Expression::Boolean(true), right],
                };
                Expression::If(Box::new(parts))
            }
            Kind::If(test, yes, no) => {
                let test = self.check_base(test, Head::BOOL)?;
                let parts = [test, self.check(yes, wanted)?, self.check(no, wanted)?];
                Expression::If(Box::new(parts))
            }
            Kind::While(test, body) => self.repeat(test, body, span, wanted)?,
            Kind::Case(subject, clauses) => {
                let (subject, type_) = self.infer(subject)?;
                let clauses = self.clauses(clauses, &[type_], wanted, Site::Case, span)?;
                let otherwise = Otherwise::Match;
                Expression::Case(Box::new(Match { subject, clauses, otherwise, result: wanted }))
            }
            Kind::Fn(clauses) => self.function(clauses, span, wanted)?,
            Kind::Let(declarations, body) => self.local_scope(declarations, body, wanted)?,
            Kind::Raise(exception) => {
                let exception = self.check_base(exception, Head::EXN)?;
                Expression::Primitive("raise[_]", Some(wanted), Box::new(exception))
            }
            Kind::Handle(body, clauses) => {
                let (body, exception) = (self.check(body, wanted)?, self.base(Head::EXN));
                let clauses = self.clauses(clauses, &[exception], wanted, Site::Handler, span)?;
                let raised = self.variable("raised");
                let (subject, otherwise) =
                    (Expression::Variable(raised), Otherwise::Reraise(raised));
                let cases = Expression::Case(Box::new(Match {
                    subject,
                    clauses,
                    otherwise,
                    result: wanted,
                }));
                Expression::Handle(Box::new([
                    body,
                    Expression::Lambda(raised, exception, Box::new(cases)),
                ]))
            }
            Kind::Quote(code) => self.quotation(code, wanted)?,
            Kind::Splice(_) => return self.reject(span, "this splice is outside any quotation"),
        })
    }

    pub(super) fn is_quantified(&self, type_: Type) -> bool {
        matches!(self.types.node(self.types.expand(type_)), Node::Forall(..))
    }

    /// Opens a scope in which the outer quantifiers of a type are rigid variables.
    pub(super) fn make_rigid(&mut self, mut type_: Type) -> (Vec<Type>, Type) {
        let mut variables = Vec::new();
        while let Node::Forall(variable, body) = *self.types.node(self.types.expand(type_)) {
            self.level += 1;
            let mut with = Substitution::default();
            variables.extend(self.types.renew(&[variable], self.level, Node::Rigid, &mut with));
            type_ = self.types.substitute(body, &mut with);
        }
        (variables, type_)
    }

    /// Whether an expression gets a quantified type by being generalised, and not by having one.
    fn can_be_generalised(&mut self, expression: &syntax::Expression) -> Checked<bool> {
        Ok(match &expression.kind {
            Kind::Name(name) => {
                let body = self.value(name, &expression.span)?.scheme.body;
                let is_open = matches!(self.types.node(body), Node::Unknown(_));
                !self.is_quantified(body) && !is_open
            }
            Kind::Annotated(..) => false,
            _ => self.is_value(expression)?,
        })
    }

    /// Whether the value restriction lets this be generalised.
    pub(super) fn is_value(&mut self, expression: &syntax::Expression) -> Checked<bool> {
        let parts: Vec<&syntax::Expression> = match &expression.kind {
            Kind::Constant(_) | Kind::Name(_) | Kind::Selector(_) | Kind::Fn(_) => Vec::new(),
            Kind::Tuple(items) | Kind::List(items) => items.iter().collect(),
            Kind::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            Kind::Annotated(inner, _) => vec![inner],
            Kind::Quote(code) => return Ok(matches!(code.kind, Kind::Fn(_) | Kind::Name(_))),
            Kind::Apply(function, argument) => {
                let Kind::Name(name) = &function.kind else { return Ok(false) };
                match self.find_constructor(name)?.map(|value| value.meaning) {
                    Some(Meaning::Constructor(_) | Meaning::Exception(..)) => vec![argument],
                    _ => return Ok(false),
                }
            }
            _ => return Ok(false),
        };
        for part in parts {
            if !recurse(|| self.is_value(part))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn record(
        &mut self,
        fields: Vec<(String, &syntax::Expression)>,
        span: &Span,
        wanted: Type,
    ) -> Checked<Expression> {
        let labels: Vec<_> = fields.iter().map(|field| field.0.as_str()).collect();
        let (types, record) = self.record_of(&labels, wanted);
        let values = fields.iter().zip(types).map(|(field, type_)| self.check(field.1, type_));
        let values = values.collect::<Checked<Vec<_>>>()?;
        self.require(span, record, wanted)?;
        if labels.is_sorted_by_key(|label| label_order(label)) {
            return Ok(Expression::Tuple(values));
        }
        // Fields are evaluated as they are written, and stored in the order of their labels.
        let mut variables: Vec<_> =
            labels.iter().map(|&label| (label, self.variable(label))).collect();
        let bindings =
            variables.iter().zip(values).map(|(field, value)| Binding::Value(field.1, value));
        let bindings = bindings.collect();
        variables.sort_by_key(|field| label_order(field.0));
        let sorted = variables.into_iter().map(|field| Expression::Variable(field.1)).collect();
        Ok(Expression::Let(bindings, Box::new(Expression::Tuple(sorted)), record))
    }

    fn repeat(
        &mut self,
        test: &syntax::Expression,
        body: &syntax::Expression,
        span: &Span,
        wanted: Type,
    ) -> Checked<Expression> {
        let (test, body, unit) =
            (self.check_base(test, Head::BOOL)?, self.infer(body)?.0, self.unit());
        self.require(span, unit, wanted)?;
        let [repeat, ignored, argument] =
            ["repeat", "ignored", "unit"].map(|name| self.variable(name));
        let again = Box::new(Expression::Recursive(repeat).apply(Expression::UNIT));
        let round = Expression::Let(vec![Binding::Value(ignored, body)], again, unit);
        let choice = Expression::If(Box::new([test, round, Expression::UNIT]));
        let function = Box::new(Expression::Lambda(argument, unit, Box::new(choice)));
        Ok(Expression::Fix(repeat, self.types.function(unit, unit), function)
            .apply(Expression::UNIT))
    }

    fn local_scope(
        &mut self,
        declarations: &[Declaration],
        body: &syntax::Expression,
        wanted: Type,
    ) -> Checked<Expression> {
        let (older, mut bindings) = (self.new_types.len(), Vec::new());
        let declared = datatype_names(declarations);
        let value = self.scoped(|this| {
            for declaration in declarations {
                match (&declaration.kind, &body.kind) {
                    // In `let fun dispatch … in dispatch end`, the wanted type is the annotation.
                    (DeclarationKind::Fun(variables, functions), Kind::Name(name))
                        if this.is_quantified(wanted) =>
                    {
                        this.functions(variables, functions, Some((name, wanted)), &mut bindings)?;
                    }
                    _ => this.declaration(declaration, &mut bindings)?,
                }
            }
            this.check(body, wanted)
        })?;
        let mut local = self.new_types[older..]
            .iter()
            .copied()
            .filter(|&head| declared.contains(&&self.types.head(head).name));
        if let Some(head) = local.find(|&head| self.types.mentions(wanted, head)) {
            let (type_, name) = (self.show(wanted), &self.types.head(head).name);
            let message = format!("this has type `{type_}`, but `{name}` is local to its `let`");
            return self.reject(&body.span, message);
        }
        Ok(Expression::Let(bindings, Box::new(value), wanted))
    }

    /// Checks clauses with one pattern for each of `subjects`, and leaves out the impossible ones.
    fn clauses(
        &mut self,
        clauses: &[Clause],
        subjects: &[Type],
        wanted: Type,
        site: Site,
        span: &Span,
    ) -> Checked<Vec<(Pattern, Expression)>> {
        let (mut possible, mut rows) = (Vec::new(), Vec::new());
        for clause in clauses {
            self.scoped(|this| {
                let (mut bound, mut patterns) = (Vec::new(), Vec::new());
                for (pattern, &subject) in clause.patterns.iter().zip(subjects) {
                    patterns.push(this.pattern(pattern, subject, &mut bound)?);
                }
                this.bind_all(bound)?;
                let is_possible = !this.types.equations.is_contradictory;
                let span =
                    clause.patterns[0].span.start..clause.patterns[subjects.len() - 1].span.end;
                rows.push(Row {
                    patterns: patterns.clone(),
                    place: this.place(&span),
                    is_possible,
                });
                let body = this.check(&clause.body, wanted)?;
                possible.extend(is_possible.then_some((Pattern::Tuple(patterns), body)));
                Ok(())
            })?;
        }
        self.ask_coverage(subjects, rows, site, span);
        Ok(possible)
    }

    pub(super) fn ask_coverage(
        &mut self,
        subjects: &[Type],
        rows: Vec<Row>,
        site: Site,
        span: &Span,
    ) {
        if !self.types.equations.is_contradictory {
            let (equations, place) = (self.types.equations.clone(), self.place(span));
            self.matches.push(Question {
                subjects: subjects.to_vec(),
                rows,
                equations,
                site,
                place,
            });
        }
    }

    /// A `fn`, or a `fun` with one λ for each of its curried patterns.
    pub(super) fn function(
        &mut self,
        clauses: &[Clause],
        span: &Span,
        wanted: Type,
    ) -> Checked<Expression> {
        self.scoped(|this| {
            let (mut layers, mut range, mut misfit) = (Vec::new(), wanted, None);
            for _ in &clauses[0].patterns {
                let (quantified, type_) = this.make_rigid(range);
                let sides = this.types.arguments_of(Head::FUNCTION, type_).unwrap_or_else(|| {
                    let sides = vec![this.unknown(), this.unknown()];
                    let function = this.types.function(sides[0], sides[1]);
                    if this.types.unify(function, type_).is_err() {
                        misfit = Some((function, type_));
                    }
                    sides
                });
                layers.push((quantified, sides[0]));
                range = sides[1];
            }
            let subjects: Vec<_> = layers.iter().map(|layer| layer.1).collect();
            let clauses = this.clauses(clauses, &subjects, range, Site::Case, span)?;
            // Said only now, when the function's own type is known.
            if let Some((function, type_)) = misfit {
                this.require(span, function, type_)?;
            }
            let (parameters, body) = this.parameters_and_body(clauses, subjects.len(), range);
            Ok(layers.into_iter().zip(parameters).rev().fold(
                body,
                |body, ((quantified, type_), x)| {
                    Expression::Lambda(x, type_, Box::new(body)).for_all(&quantified)
                },
            ))
        })
    }

    /// Matches only the arguments that some clause looks into.
    fn parameters_and_body(
        &mut self,
        clauses: Vec<(Pattern, Expression)>,
        arity: usize,
        result: Type,
    ) -> (Vec<Variable>, Expression) {
        let split = |(pattern, body)| match pattern {
            Pattern::Tuple(patterns) => (patterns, body),
            pattern => (vec![pattern], body),
        };
        let mut rows: Vec<(Vec<Pattern>, Expression)> = clauses.into_iter().map(split).collect();
        let (mut parameters, mut matched) = (Vec::new(), Vec::new());
        for column in 0..arity {
            let names = rows.iter().map(|row| match row.0[column] {
                Pattern::Variable(variable) => Some(Some(variable)),
                Pattern::Wildcard => Some(None),
                Pattern::Record(_, ref fields) if fields.is_empty() => Some(None),
                _ => None,
            });
            let names: Option<Vec<_>> = names.collect();
            let first = names.iter().flatten().flatten().next().copied();
            let parameter = first.unwrap_or_else(|| self.variable("argument"));
            self.aliases.extend(names.iter().flatten().flatten().map(|&name| (name, parameter)));
            parameters.push(parameter);
            matched.extend(names.is_none().then_some(column));
        }
        if matched.is_empty() && !rows.is_empty() {
            return (parameters, rows.swap_remove(0).1);
        }
        let subject = matched.iter().map(|&column| Expression::Variable(parameters[column]));
        let subject = Expression::Tuple(subject.collect());
        let join = |(patterns, body): (Vec<Pattern>, _)| {
            let kept = patterns.into_iter().enumerate().filter(|(at, _)| matched.contains(at));
            (Pattern::Tuple(kept.map(|(_, pattern)| pattern).collect()), body)
        };
        let clauses = rows.into_iter().map(join).collect();
        let cases = Match { subject, clauses, otherwise: Otherwise::Match, result };
        (parameters, Expression::Case(Box::new(cases)))
    }
}

/// The names of the datatypes that some declarations make.
fn datatype_names(declarations: &[Declaration]) -> Vec<&String> {
    let (mut names, mut pending): (_, Vec<_>) = (Vec::new(), declarations.iter().collect());
    while let Some(declaration) = pending.pop() {
        if let DeclarationKind::Datatype(datatypes, _) | DeclarationKind::Abstype(datatypes, ..) =
            &declaration.kind
        {
            names.extend(datatypes.iter().map(|datatype| &datatype.name.kind));
        }
        match &declaration.kind {
            DeclarationKind::Local(hidden, shown) => pending.extend(hidden.iter().chain(shown)),
            DeclarationKind::Abstype(.., body) => pending.extend(body),
            _ => {}
        }
    }
    names
}
