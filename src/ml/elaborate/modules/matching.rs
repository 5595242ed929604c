//! Matches a module against a signature: finds what each open type is, and then checks each member.

use super::realisation::Realisation;
use super::{Body, Functor, Module, Signature, Step, Structure};
use crate::ml::Failure;
use crate::ml::elaborate::environment::{Meaning, TypeMeaning, Value};
use crate::ml::elaborate::{Checked, Elaborator};
use crate::ml::syntax::{self, ExpressionKind};
use crate::ml::typed::{Binding, Expression};
use crate::ml::types::{Constructor, Head, Naming, Node, Scheme, Substitution};
use crate::source::Span;
use crate::term::recurse;
use rustc_hash::FxHashSet;
use std::mem::discriminant;
use std::rc::Rc;

/// A structure, the part of a signature that specifies it, and its path with a final dot.
type Pair<'m> = (&'m Structure, &'m Structure, String);

impl Elaborator {
    /// What is seen of a module through a signature, which must be a copy that nothing else uses.
    pub(super) fn ascribe(
        &mut self,
        module: &Module,
        signature: &Signature,
        is_opaque: bool,
        span: &Span,
        out: &mut Vec<Step>,
    ) -> Checked<Module> {
        let mut actual = Realisation::new(span);
        self.match_signature(module, signature, &mut actual, out)?;
        if !is_opaque {
            return self.realise_module(&signature.module, &mut actual);
        }
        for &head in &signature.open {
            self.types.head_mut(head).representation = actual.head(head).cloned();
        }
        out.push(Step::Types(signature.open.clone()));
        let mut sealed = Realisation::new(span);
        sealed.variables = std::mem::take(&mut actual.variables);
        for specified in signature.module.functors() {
            let functor = actual.functor(specified);
            self.unsealed(|this| this.match_functor(&functor, specified, true, &mut sealed, out))?;
        }
        self.realise_module(&signature.module, &mut sealed)
    }

    /// Repeats a match that is known to hold, with sealed types equal to what they hide.
    pub(super) fn unsealed(&mut self, inner: impl FnOnce(&mut Self) -> Checked<()>) -> Checked<()> {
        let before = std::mem::replace(&mut self.types.sees_through_seals, true);
        let result = inner(self);
        self.types.sees_through_seals = before;
        result
    }

    /// Adds to `with` what the module has for each open type, value and functor of the signature.
    pub(super) fn match_signature(
        &mut self,
        module: &Module,
        signature: &Signature,
        with: &mut Realisation,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        let span = &with.span.clone();
        let pairs = match (module, &signature.module) {
            (Module::Structure(actual), Module::Structure(specified)) => {
                self.pairs(actual, specified, span)?
            }
            (Module::Functor(actual), Module::Functor(specified)) => {
                return self.match_functor(actual, specified, false, with, out);
            }
            (Module::Functor(_), _) => {
                return self.reject(span, "a functor is given, but a structure is specified");
            }
            (Module::Structure(_), _) => {
                return self.reject(span, "a structure is given, but a functor is specified");
            }
        };
        let mut types = Vec::new();
        for (actual, specified, path) in &pairs {
            for (name, wanted) in &specified.types {
                let path = format!("{path}{name}");
                let found = actual.types.get(name).filter(|found| found.scheme().is_some());
                types.push((found.ok_or_else(|| self.lacks("type", &path, span))?, wanted, path));
            }
        }
        let mut open: FxHashSet<Head> = signature.open.iter().copied().collect();
        for (found, wanted, path) in &types {
            self.find_open_type(found, wanted, path, &mut open, with)?;
        }
        for (found, wanted, path) in &types {
            self.match_type(found, wanted, path, with)?;
        }
        for (actual, specified, path) in &pairs {
            for (name, wanted) in &specified.values {
                let path = format!("{path}{name}");
                let found =
                    actual.values.get(name).ok_or_else(|| self.lacks("value", &path, span))?;
                let found = self.loaded(found.clone(), span)?;
                self.match_value(found, wanted, &path, with, out)?;
            }
            for (name, wanted) in &specified.functors {
                let path = format!("{path}{name}");
                let found =
                    actual.functors.get(name).ok_or_else(|| self.lacks("functor", &path, span))?;
                recurse(|| self.match_functor(found, wanted, false, with, out)).map_err(
                    |failure| match failure {
                        Failure::Rejected(error) => Failure::Rejected(error.note(format!(
                            "in matching the functor `{path}` with its specification"
                        ))),
                        other => other,
                    },
                )?;
            }
        }
        Ok(())
    }

    fn pairs<'m>(
        &self,
        actual: &'m Structure,
        specified: &'m Structure,
        span: &Span,
    ) -> Checked<Vec<Pair<'m>>> {
        let (mut pairs, mut next) = (vec![(actual, specified, String::new())], 0);
        while let Some((actual, specified, path)) = pairs.get(next).cloned() {
            for (name, wanted) in &specified.structures {
                let path = format!("{path}{name}");
                let found = actual
                    .structures
                    .get(name)
                    .ok_or_else(|| self.lacks("structure", &path, span))?;
                pairs.push((found, wanted, path + "."));
            }
            next += 1;
        }
        Ok(pairs)
    }

    fn lacks(&self, what: &str, path: &str, span: &Span) -> Failure {
        let message =
            format!("the signature specifies the {what} `{path}`, but the structure has none");
        Failure::Rejected(self.error(span, message))
    }

    fn find_open_type(
        &mut self,
        found: &TypeMeaning,
        wanted: &TypeMeaning,
        path: &str,
        open: &mut FxHashSet<Head>,
        with: &mut Realisation,
    ) -> Checked<()> {
        let (Some(found), Some(wanted)) = (found.scheme(), wanted.scheme()) else { return Ok(()) };
        let (has, wants) = (found.variables.len(), wanted.variables.len());
        if has != wants {
            let message =
                format!("the type `{path}` has arity {has}, but the signature specifies {wants}");
            return self.reject(&with.span, message);
        }
        if let Some(head) = self.types.head_of(wanted).filter(|head| open.remove(head)) {
            let needs_equality =
                self.types.head(head).has_equality && !self.types.sees_through_seals;
            if needs_equality && let Err(part) = self.types.equality_rests_on(found.body) {
                let message = format!(
                    "the signature specifies that `{path}` admits equality, but `{}` does not",
                    self.show(part)
                );
                return self.reject(&with.span, message);
            }
            with.set_head(head, found.clone());
        }
        Ok(())
    }

    fn match_type(
        &mut self,
        found: &TypeMeaning,
        wanted: &TypeMeaning,
        path: &str,
        with: &mut Realisation,
    ) -> Checked<()> {
        let (Some(actual), Some(specified)) = (found.scheme(), wanted.scheme()) else {
            return Ok(());
        };
        let realised = self.realise_scheme(specified, with);
        if !self.types.are_same(actual, &realised) {
            return Err(self.differs(
                &format!("the type `{path}` is"),
                actual,
                &realised,
                &with.span,
            ));
        }
        if !matches!(wanted, TypeMeaning::Datatype(_)) {
            return Ok(());
        }
        if !matches!(found, TypeMeaning::Datatype(_)) {
            return self.reject(
                &with.span,
                format!("the signature specifies that `{path}` is a datatype, but it is not"),
            );
        }
        let (own, listed) = (
            self.types.constructors_of(actual).to_vec(),
            self.types.constructors_of(specified).to_vec(),
        );
        let name = |this: &Self, each: Constructor| this.types.constructor(each).name.clone();
        if let Some(&extra) =
            own.iter().find(|&&each| self.types.namesake(each, specified).is_none())
        {
            let message = format!(
                "`{path}` has the constructor `{}`, which the signature does not list",
                name(self, extra)
            );
            return self.reject(&with.span, message);
        }
        for constructor in listed {
            let name = name(self, constructor);
            let namesake = self.types.namesake(constructor, actual);
            let namesake = namesake.ok_or_else(|| self.lacks("constructor", &name, &with.span))?;
            let [has, wants] =
                [namesake, constructor].map(|each| self.types.constructor_type(each));
            let wants = self.realise_scheme(&wants, with);
            if !self.types.are_same(&has, &wants) {
                return Err(self.differs(&format!("`{name}` has type"), &has, &wants, &with.span));
            }
        }
        Ok(())
    }

    fn differs(&self, subject: &str, has: &Scheme, wants: &Scheme, span: &Span) -> Failure {
        let [has, wants] = [has, wants].map(|scheme| Naming::new(&self.types).scheme(scheme));
        let error =
            self.error(span, format!("{subject} `{has}`, but the signature specifies `{wants}`"));
        Failure::Rejected(if has == wants {
            error.note("these are different types with one name")
        } else if has.split([' ', '(']).any(|word| word.starts_with('_')) {
            error.note(
                "the value restriction keeps a type that starts with `_` from being generalised",
            )
        } else {
            error
        })
    }

    fn match_value(
        &mut self,
        found: Value,
        wanted: &Value,
        path: &str,
        with: &mut Realisation,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        let (scheme, span) = (self.realise_scheme(&wanted.scheme, with), &with.span.clone());
        let differs =
            |this: &Self| this.differs(&format!("`{path}` has type"), &found.scheme, &scheme, span);
        if let Meaning::Variable(Expression::Variable(variable)) = wanted.meaning {
            let access = match self.coerce_value(&found, &scheme, path, span, out) {
                Err(Failure::Rejected(_)) => return Err(differs(self)),
                result => result?,
            };
            with.variables.insert(variable, access);
            return Ok(());
        }
        if discriminant(&found.meaning) != discriminant(&wanted.meaning) {
            let what = if matches!(wanted.meaning, Meaning::Exception(..)) {
                "an exception"
            } else {
                "a constructor"
            };
            return self.reject(
                span,
                format!("the signature specifies that `{path}` is {what}, but it is not"),
            );
        }
        if !self.types.are_same(&found.scheme, &scheme) {
            return Err(differs(self));
        }
        if let (Meaning::Exception(tag, _), Meaning::Exception(Expression::Variable(variable), _)) =
            (&found.meaning, &wanted.meaning)
        {
            with.variables.insert(*variable, tag.clone());
        }
        Ok(())
    }

    /// A variable for a value at a type that is no more general than its own.
    fn coerce_value(
        &mut self,
        value: &Value,
        scheme: &Scheme,
        name: &str,
        span: &Span,
        out: &mut Vec<Step>,
    ) -> Checked<Expression> {
        let (variables, instance) = self.scoped(|this| {
            this.level += 1;
            let mut with = Substitution::default();
            let variables = this.types.renew(&scheme.variables, this.level, Node::Rigid, &mut with);
            let wanted = this.types.substitute(scheme.body, &mut with);
            let name = format!("%{name}");
            this.environment.values.bind(&name, value.clone());
            let written =
                syntax::Expression { kind: ExpressionKind::Name(name), span: span.clone() };
            Ok((variables, this.check(&written, wanted)?))
        })?;
        let (function, arguments) = match &instance {
            Expression::TypeApply(function, arguments) => (&**function, &arguments[..]),
            other => (other, &[][..]),
        };
        let is_unchanged = arguments
            .iter()
            .map(|&argument| self.types.resolve(argument))
            .eq(variables.iter().copied());
        if is_unchanged && matches!(function, Expression::Variable(_)) {
            return Ok(function.clone());
        }
        let variable = self.variable(name);
        out.push(Step::Bind(Binding::Value(variable, instance.for_all(&variables))));
        Ok(Expression::Variable(variable))
    }

    /// Puts for a specified functor one that has just its parameter and result, and calls `actual`.
    fn match_functor(
        &mut self,
        actual: &Rc<Functor>,
        specified: &Functor,
        is_opaque: bool,
        with: &mut Realisation,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        let Body::Specified(result) = &specified.body else {
            unreachable!("a signature defines no functor")
        };
        let parameter = self.renew_signature(&specified.parameter, with)?;
        let (wanted, mut steps) = (self.renew_signature(result, with)?, Vec::new());
        let found = self.apply_functor(actual, &parameter.module, &with.span, &mut steps)?;
        let result = self.ascribe(&found, &wanted, is_opaque, &with.span, &mut steps)?;
        let functor = self.new_functor(parameter, Body::Defined { steps, result });
        with.functors.insert(specified.identity, Rc::clone(&functor));
        out.push(Step::Define { functor, is_written: false });
        Ok(())
    }
}
