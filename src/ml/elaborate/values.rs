//! `val` declarations, and the value restriction.

use super::coverage::{Row, Site};
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Name, PatternKind, ValueBinding};
use crate::ml::typed::{Binding, Expression, Match, Otherwise, Pattern, Variable};
use crate::ml::types::{Scheme, Type};

type Declared = Vec<(Name, Variable, Scheme)>;

impl Elaborator {
    pub(super) fn values(
        &mut self,
        listed: &[Name],
        bindings: &[ValueBinding],
        out: &mut Vec<Binding>,
    ) -> Checked<()> {
        let mut declared = Declared::new();
        for binding in bindings {
            let mark = self.environment.mark();
            match &binding.withtype {
                Some(written) => declared.push(self.annotated_value(binding, written, out)?),
                None => declared.extend(self.inferred_value(listed, binding, out)?),
            }
            self.environment.restore(mark);
        }
        self.distinct(declared.iter().map(|each| &each.0))?;
        for (name, variable, scheme) in declared {
            self.bind(&name.kind, scheme, Expression::Variable(variable));
        }
        Ok(())
    }

    fn not_a_value<T>(&self, binding: &ValueBinding, variable: Type) -> Checked<T> {
        let message =
            format!("this is not a value, so `{}` cannot be generalised", self.show(variable));
        let error = self.error(&binding.value.span, message);
        Err(crate::ml::Failure::Rejected(
            error.help("if it is a function, give it an argument: `fn x => … x`"),
        ))
    }

    fn annotated_value(
        &mut self,
        binding: &ValueBinding,
        written: &syntax::Type,
        out: &mut Vec<Binding>,
    ) -> Checked<(Name, Variable, Scheme)> {
        let PatternKind::Name(name) = &binding.pattern.kind else {
            return self
                .unsupported(&binding.pattern.span, "`withtype` on a pattern that is not a name");
        };
        let signature = self.signature(written)?;
        if let Some(&variable) = signature.scheme.variables.first()
            && !self.is_value(&binding.value)?
        {
            return self.not_a_value(binding, variable);
        }
        let value = self.scoped(|this| {
            this.enter(&signature);
            this.check(&binding.value, signature.scheme.body)
        })?;
        let variable = self.variable(name);
        self.name_function(&value, name);
        out.push(Binding::Value(variable, value.for_all(&signature.scheme.variables)));
        Ok((
            Name { kind: name.clone(), span: binding.pattern.span.clone() },
            variable,
            signature.scheme,
        ))
    }

    fn inferred_value(
        &mut self,
        listed: &[Name],
        binding: &ValueBinding,
        out: &mut Vec<Binding>,
    ) -> Checked<Declared> {
        let outer = self.level;
        self.level += 1;
        let mut met = TypeVariables::default();
        met.pattern(&binding.pattern);
        met.expression(&binding.value);
        let mut variables = self.scope_variables(listed, met)?;
        let type_ = match &binding.pattern.kind {
            PatternKind::Annotated(_, written) => self.type_(written)?,
            _ => self.unknown(),
        };
        let value = self.check(&binding.value, type_)?;
        let (mut bound, before) = (Vec::new(), self.types.equations.clone());
        let pattern = self.pattern(&binding.pattern, type_, &mut bound)?;
        let is_possible = !self.types.equations.is_contradictory;
        if outer > 0 || !is_possible {
            let place = self.place(&binding.pattern.span);
            let rows = vec![Row { patterns: vec![pattern.clone()], place, is_possible }];
            let after = std::mem::replace(&mut self.types.equations, before);
            self.ask_coverage(&[type_], rows, Site::Binding, &binding.pattern.span);
            self.types.equations = after;
        }
        // A guarded constructor's types and equations stay in scope for the rest of the `let`.
        let opens_scope = self.level > outer + 1;
        if self.hides_types() {
            variables.extend(self.types.generalise(&[type_], outer));
            self.skolemise(&pattern, &variables);
        } else if !opens_scope && self.is_value(&binding.value)? {
            variables.extend(self.types.generalise(&[type_], outer));
        } else {
            if let Some(&variable) =
                self.types.free_variables(&[type_]).iter().find(|v| variables.contains(v))
            {
                return self.not_a_value(binding, variable);
            }
            self.types.lower(type_, outer);
            for variable in variables.drain(..) {
                self.types.forget(variable);
            }
        }
        if !opens_scope {
            self.level = outer;
        }
        if let Pattern::Variable(variable) = pattern {
            self.name_function(&value, &self.variables[variable.0].clone());
            out.push(Binding::Value(variable, value.for_all(&variables)));
        } else if let Pattern::Wildcard = pattern {
            out.push(Binding::Value(self.variable("ignored"), value.for_all(&variables)));
        } else if variables.is_empty() || self.hides_types() {
            out.push(Binding::Match(is_possible.then_some(pattern), value));
        } else {
            return Ok(self.polymorphic_parts(&variables, &pattern, value, bound, out));
        }
        let scheme = |body| Scheme { variables: variables.clone(), body };
        Ok(bound
            .into_iter()
            .map(|(name, variable, type_)| (name, variable, scheme(type_)))
            .collect())
    }

    /// Binds a polymorphic value, and then each variable of the pattern to a part of it.
    fn polymorphic_parts(
        &mut self,
        variables: &[Type],
        pattern: &Pattern,
        value: Expression,
        bound: super::patterns::Bound,
        out: &mut Vec<Binding>,
    ) -> Declared {
        let whole = self.variable("whole");
        out.push(Binding::Value(whole, value.for_all(variables)));
        let arguments: Vec<_> =
            variables.iter().map(|&variable| self.types.argument(variable)).collect();
        // With no variable to bind, the match must still be tried.
        let nothing = bound.is_empty().then(|| (None, Expression::UNIT, self.unit()));
        let parts = bound
            .into_iter()
            .map(|(name, part, type_)| (Some(name), Expression::Variable(part), type_));
        let mut declared = Declared::new();
        for (name, part, result) in parts.chain(nothing) {
            let subject = Expression::Variable(whole).at_types(arguments.clone());
            let cases = Match {
                subject,
                clauses: vec![(pattern.clone(), part)],
                otherwise: Otherwise::Bind,
                result,
            };
            let variable = self.variable(name.as_ref().map_or("ignored", |name| &name.kind));
            out.push(Binding::Value(
                variable,
                Expression::Case(Box::new(cases)).for_all(variables),
            ));
            declared.extend(name.map(|name| {
                (name, variable, Scheme { variables: variables.into(), body: result })
            }));
        }
        declared
    }

    /// Remembers what a function is called, for when it is printed as part of some code.
    pub(super) fn name_function(&mut self, mut value: &Expression, name: &str) {
        while let Expression::TypeLambda(_, body) = value {
            value = body;
        }
        if let Expression::Lambda(parameter, ..) = value {
            self.functions.push((*parameter, name.to_owned()));
        }
    }
}
