//! Copies of types, terms and modules, with some of what they mention replaced.

use super::{Body, Functor, Module, Signature, Structure};
use crate::ml::elaborate::environment::{Meaning, TypeMeaning, Value};
use crate::ml::elaborate::{Checked, Elaborator};
use crate::ml::typed::{Binding, Expression, Match, Pattern, Variable};
use crate::ml::types::{Constructor, ConstructorInfo, Head, HeadInfo, Node, Scheme, Type};
use crate::source::Span;
use crate::term::recurse;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What to put for some type constructors, variables and functors. All others stay.
pub(super) struct Realisation {
    /// The ascription or application that it is for.
    pub span: Span,
    heads: FxHashMap<Head, Scheme>,
    pub variables: FxHashMap<Variable, Expression>,
    pub functors: FxHashMap<Variable, Rc<Functor>>,
    copies: FxHashMap<Type, Type>,
}

impl Realisation {
    pub fn new(span: &Span) -> Self {
        let (heads, variables, functors, copies) = Default::default();
        Self { span: span.clone(), heads, variables, functors, copies }
    }

    pub fn head(&self, head: Head) -> Option<&Scheme> {
        self.heads.get(&head)
    }

    pub fn set_head(&mut self, head: Head, scheme: Scheme) {
        // A head is set before any type that mentions it is copied, so only a change outdates copies.
        if self.heads.insert(head, scheme).is_some() {
            self.copies.clear();
        }
    }

    pub fn functor(&self, functor: &Rc<Functor>) -> Rc<Functor> {
        Rc::clone(self.functors.get(&functor.identity).unwrap_or(functor))
    }

    fn binder(&self, variable: Variable) -> Variable {
        match self.variables.get(&variable) {
            Some(&Expression::Variable(new)) => new,
            _ => variable,
        }
    }
}

impl Elaborator {
    /// New type constructors, like the old in all but what `with` replaces.
    pub(super) fn renew_heads(&mut self, old: &[Head], with: &mut Realisation) -> Vec<Head> {
        let mut heads = Vec::new();
        for &head in old {
            let info = self.types.head(head).clone();
            let copy = self.types.add_head(&info.name, info.arity, info.kind.clone());
            *self.types.head_mut(copy) =
                HeadInfo { constructors: Vec::new(), is_in_term: false, ..info };
            with.set_head(head, self.types.scheme_of(copy));
            heads.push(copy);
        }
        for (&head, &copy) in old.iter().zip(&heads) {
            let HeadInfo { representation, constructors, .. } = self.types.head(head).clone();
            self.types.head_mut(copy).representation =
                representation.map(|scheme| self.realise_scheme(&scheme, with));
            for constructor in constructors {
                let info = self.types.constructor(constructor).clone();
                let argument = info.argument.map(|type_| self.realise(type_, with));
                let indices = self.realise_all(&info.indices, with);
                self.types.add_constructor(ConstructorInfo {
                    head: copy,
                    argument,
                    indices,
                    ..info
                });
            }
        }
        heads
    }

    pub(super) fn renew_variable(&mut self, old: Variable, with: &mut Realisation) {
        let new = self.variable(&self.variables[old.0].clone());
        with.variables.insert(old, Expression::Variable(new));
    }

    /// A signature whose open types, values and functors are all new.
    pub(super) fn renew_signature(
        &mut self,
        signature: &Signature,
        with: &mut Realisation,
    ) -> Checked<Signature> {
        let open = self.renew_heads(&signature.open, with);
        for functor in signature.module.functors() {
            let copy = recurse(|| self.renew_functor(functor, with))?;
            with.functors.insert(functor.identity, copy);
        }
        for structure in signature.module.structures() {
            for value in structure.values.values() {
                if let Meaning::Variable(Expression::Variable(old))
                | Meaning::Exception(Expression::Variable(old), _) = value.meaning
                {
                    self.renew_variable(old, with);
                }
            }
        }
        Ok(Signature { open, module: self.realise_module(&signature.module, with)? })
    }

    pub(super) fn renew_functor(
        &mut self,
        functor: &Functor,
        with: &mut Realisation,
    ) -> Checked<Rc<Functor>> {
        let parameter = self.renew_signature(&functor.parameter, with)?;
        let body = match &functor.body {
            Body::Specified(result) => Body::Specified(self.renew_signature(result, with)?),
            Body::Defined { steps: old, result } => {
                let mut steps = Vec::new();
                self.replay(old, with, &mut steps)?;
                Body::Defined { steps, result: self.realise_module(result, with)? }
            }
        };
        Ok(self.new_functor(parameter, body))
    }

    pub(super) fn realise_module(
        &mut self,
        module: &Module,
        with: &mut Realisation,
    ) -> Checked<Module> {
        Ok(match module {
            Module::Structure(structure) => {
                Module::Structure(self.realise_structure(structure, with)?)
            }
            Module::Functor(functor) => Module::Functor(with.functor(functor)),
        })
    }

    fn realise_structure(
        &mut self,
        old: &Structure,
        with: &mut Realisation,
    ) -> Checked<Rc<Structure>> {
        self.copied += 1 + old.values.len() + old.types.len();
        self.require_room(&with.span)?;
        let mut new = Structure::default();
        for (name, value) in &old.values {
            new.values.insert(name.clone(), self.realise_value(value, with));
        }
        for (name, meaning) in &old.types {
            let meaning = match meaning {
                TypeMeaning::Type(scheme) => TypeMeaning::Type(self.realise_scheme(scheme, with)),
                TypeMeaning::Datatype(scheme) => {
                    TypeMeaning::Datatype(self.realise_scheme(scheme, with))
                }
                TypeMeaning::OverClass(_) | TypeMeaning::Object => meaning.clone(),
            };
            new.types.insert(name.clone(), meaning);
        }
        for (name, inner) in &old.structures {
            new.structures.insert(name.clone(), recurse(|| self.realise_structure(inner, with))?);
        }
        for (name, functor) in &old.functors {
            new.functors.insert(name.clone(), with.functor(functor));
        }
        Ok(Rc::new(new))
    }

    fn realise_value(&mut self, value: &Value, with: &mut Realisation) -> Value {
        let meaning = match &value.meaning {
            Meaning::Variable(access) => Meaning::Variable(self.realise_expression(access, with)),
            Meaning::Constructor(old) => Meaning::Constructor(self.realise_constructor(*old, with)),
            Meaning::Exception(tag, argument) => Meaning::Exception(
                self.realise_expression(tag, with),
                argument.map(|type_| self.realise(type_, with)),
            ),
            other => other.clone(),
        };
        Value { scheme: self.realise_scheme(&value.scheme, with), meaning }
    }

    fn realise_constructor(&self, constructor: Constructor, with: &Realisation) -> Constructor {
        let scheme = with.head(self.types.constructor(constructor).head);
        scheme.and_then(|scheme| self.types.namesake(constructor, scheme)).unwrap_or(constructor)
    }

    pub(super) fn realise_scheme(&mut self, scheme: &Scheme, with: &mut Realisation) -> Scheme {
        Scheme { variables: scheme.variables.clone(), body: self.realise(scheme.body, with) }
    }

    fn realise_all(&mut self, types: &[Type], with: &mut Realisation) -> Vec<Type> {
        types.iter().map(|&type_| self.realise(type_, with)).collect()
    }

    /// What is put for a type constructor has no free variable, so no quantifier can capture one.
    fn realise(&mut self, type_: Type, with: &mut Realisation) -> Type {
        let type_ = self.types.resolve(type_);
        if let Some(&copy) = with.copies.get(&type_) {
            return copy;
        }
        let copy = recurse(|| match self.types.node(type_).clone() {
            Node::Apply(head, old) => {
                let new = self.realise_all(&old, with);
                let is_same =
                    old.iter().zip(&new).all(|(&old, &new)| self.types.resolve(old) == new);
                match with.head(head) {
                    Some(scheme) => self.types.instance(&scheme.variables, &new, scheme.body),
                    None if is_same => type_,
                    None => self.types.apply(head, new),
                }
            }
            Node::Forall(variable, body) => {
                let body = self.realise(body, with);
                self.types.add(Node::Forall(variable, body))
            }
            _ => type_,
        });
        with.copies.insert(type_, copy);
        copy
    }

    pub(super) fn realise_binding(&mut self, binding: &Binding, with: &mut Realisation) -> Binding {
        match binding {
            Binding::Value(variable, value) => {
                Binding::Value(with.binder(*variable), self.realise_expression(value, with))
            }
            Binding::Match(pattern, value) => Binding::Match(
                pattern.as_ref().map(|pattern| self.realise_pattern(pattern, with)),
                self.realise_expression(value, with),
            ),
            Binding::Report(..) => unreachable!("only the top level reports its values"),
        }
    }

    /// Binders inside an expression keep their names, since no copy ends up inside another's.
    fn realise_expression(
        &mut self,
        expression: &Expression,
        with: &mut Realisation,
    ) -> Expression {
        let mut copy = expression.clone();
        self.rewrite_expression(&mut copy, with);
        copy
    }

    fn realise_pattern(&mut self, pattern: &Pattern, with: &mut Realisation) -> Pattern {
        let mut copy = pattern.clone();
        self.rewrite_pattern(&mut copy, with);
        copy
    }

    fn rewrite_expression(&mut self, expression: &mut Expression, with: &mut Realisation) {
        use Expression as E;
        self.copied += 1;
        let (mut types, mut parts): (Vec<&mut Type>, Vec<&mut Expression>) = Default::default();
        match expression {
            E::Constant(_) | E::Boolean(_) | E::Recursive(_) | E::Failure(_) => {}
            E::Variable(variable) => {
                if let Some(replacement) = with.variables.get(variable) {
                    *expression = replacement.clone();
                }
            }
            E::Construct(constructor, arguments, inner) => {
                *constructor = self.realise_constructor(*constructor, with);
                types.extend(arguments);
                parts.push(inner);
            }
            E::List(_, element, items) => {
                types.push(element);
                parts.extend(items);
            }
            E::Tuple(items) => parts.extend(items),
            E::Select(_, type_, inner) | E::Lambda(_, type_, inner) | E::Fix(_, type_, inner) => {
                types.push(type_);
                parts.push(inner);
            }
            E::Apply(function, argument) => parts.extend([&mut **function, argument]),
            E::TypeLambda(_, inner) => parts.push(inner),
            E::TypeApply(inner, arguments) => {
                types.extend(arguments);
                parts.push(inner);
            }
            E::Primitive(_, type_, inner) => {
                types.extend(type_);
                parts.push(inner);
            }
            E::If(all) => parts.extend(all.iter_mut()),
            E::Handle(all) => parts.extend(all.iter_mut()),
            E::Case(cases) => {
                let Match { subject, clauses, result, .. } = &mut **cases;
                types.push(result);
                parts.push(subject);
                for (pattern, body) in clauses {
                    self.rewrite_pattern(pattern, with);
                    parts.push(body);
                }
            }
            E::Let(bindings, body, result) => {
                types.push(result);
                parts.push(body);
                for binding in bindings {
                    if let Binding::Match(Some(pattern), _) = binding {
                        self.rewrite_pattern(pattern, with);
                    }
                    let (Binding::Value(_, value)
                    | Binding::Match(_, value)
                    | Binding::Report(value, _)) = binding;
                    parts.push(value);
                }
            }
        }
        types.into_iter().for_each(|type_| *type_ = self.realise(*type_, with));
        parts.into_iter().for_each(|part| recurse(|| self.rewrite_expression(part, with)));
    }

    fn rewrite_pattern(&mut self, pattern: &mut Pattern, with: &mut Realisation) {
        self.copied += 1;
        recurse(|| match pattern {
            Pattern::Wildcard | Pattern::Constant(_) | Pattern::Boolean(_) => {}
            Pattern::Variable(variable) => *variable = with.binder(*variable),
            Pattern::Layered(variable, inner) => {
                *variable = with.binder(*variable);
                self.rewrite_pattern(inner, with);
            }
            Pattern::Tuple(items) => {
                items.iter_mut().for_each(|item| self.rewrite_pattern(item, with))
            }
            Pattern::Record(type_, fields) => {
                *type_ = self.realise(*type_, with);
                fields.iter_mut().for_each(|field| self.rewrite_pattern(&mut field.1, with));
            }
            Pattern::Construct(constructor, _, inner) => {
                *constructor = self.realise_constructor(*constructor, with);
                self.rewrite_pattern(inner, with);
            }
            Pattern::Reference(type_, inner) => {
                *type_ = self.realise(*type_, with);
                self.rewrite_pattern(inner, with);
            }
            Pattern::Exception(tag, type_, inner) => {
                *type_ = self.realise(*type_, with);
                self.rewrite_expression(tag, with);
                self.rewrite_pattern(inner, with);
            }
        });
    }
}
