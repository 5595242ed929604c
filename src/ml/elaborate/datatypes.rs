//! Declarations of types, constructors and exceptions.

use super::environment::{Meaning, TypeMeaning, Value};
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{
    Abbreviation, Constant, Datatype, Declaration, Exception, GuardedConstructor, Name, Type,
    Typecon,
};
use crate::ml::typed::{Binding, Expression};
use crate::ml::types::{Constructor, ConstructorInfo, Head, HeadInfo, HeadKind, Scheme};

impl Elaborator {
    pub(super) fn abbreviations(&mut self, abbreviations: &[Abbreviation]) -> Checked<()> {
        self.distinct(abbreviations.iter().map(|abbreviation| &abbreviation.name))?;
        let read = |each: &Abbreviation| self.type_function(&each.parameters, &each.body);
        let schemes = abbreviations.iter().map(read).collect::<Checked<Vec<_>>>()?;
        for (abbreviation, scheme) in abbreviations.iter().zip(schemes) {
            self.environment.types.bind(&abbreviation.name.kind, TypeMeaning::Type(scheme));
        }
        Ok(())
    }

    pub(super) fn type_function(&mut self, parameters: &[Name], body: &Type) -> Checked<Scheme> {
        self.scoped(|this| {
            let variables = this.parameters(parameters)?;
            Ok(Scheme { variables, body: this.type_(body)? })
        })
    }

    pub(super) fn new_type(&mut self, name: &str, arity: usize, kind: HeadKind) -> Head {
        let head = self.types.add_head(name, arity, kind);
        if !self.is_in_prelude() {
            let info = self.types.head_mut(head);
            (info.is_generative, info.is_in_term) = (true, false);
            self.new_types.push(head);
        }
        head
    }

    fn declare_type(&mut self, name: &str, arity: usize, kind: HeadKind) -> Head {
        let head = self.new_type(name, arity, kind);
        self.environment.types.bind(name, TypeMeaning::Datatype(self.types.scheme_of(head)));
        head
    }

    /// Gives a type another name, and brings its constructors into scope.
    pub(super) fn replicate(&mut self, name: &Name, old: &Name) -> Checked<()> {
        let meaning = self.type_meaning(&old.kind, &old.span)?;
        if let TypeMeaning::Datatype(scheme) = &meaning {
            for constructor in self.types.constructors_of(scheme).to_vec() {
                self.bind_constructor(constructor);
            }
            // The calculus has booleans of its own, which are no constructors.
            if self.types.head_of(scheme) == Some(Head::BOOL) {
                for name in ["true", "false"] {
                    let value = self.value(&format!("%{name}"), &old.span)?;
                    self.environment.values.bind(name, value);
                }
            }
        }
        self.environment.types.bind(&name.kind, meaning);
        Ok(())
    }

    pub(super) fn abstype(
        &mut self,
        datatypes: &[Datatype],
        more: &[Abbreviation],
        body: &[Declaration],
        out: &mut Vec<Binding>,
    ) -> Checked<()> {
        let start = self.environment.mark();
        self.datatypes(datatypes, more)?;
        let types = self.environment.since(start).types;
        let end = self.environment.mark();
        body.iter().try_for_each(|declaration| self.declaration(declaration, out))?;
        let shown = self.environment.since(end);
        self.environment.restore(start);
        for (name, meaning) in types {
            if let TypeMeaning::Datatype(scheme) = &meaning
                && let Some(head) = self.types.head_of(scheme)
            {
                let info = self.types.head_mut(head);
                (info.kind, info.has_equality) = (HeadKind::Abstract, false);
            }
            let hidden = meaning.scheme().cloned().map_or(meaning, TypeMeaning::Type);
            self.environment.types.bind(&name, hidden);
        }
        self.environment.open(&shown);
        Ok(())
    }

    pub(super) fn declarable(&self, name: &Name) -> Checked<()> {
        if !self.is_in_prelude()
            && ["true", "false", "nil", "::", "ref"].contains(&name.kind.as_str())
        {
            return self.reject(&name.span, format!("`{}` cannot be declared again", name.kind));
        }
        Ok(())
    }

    pub(super) fn declare_constructor(
        &mut self,
        name: &Name,
        info: ConstructorInfo,
    ) -> Checked<Constructor> {
        let parts: Vec<_> = info.indices.iter().copied().chain(info.argument).collect();
        if self.types.free_variables(&parts).iter().any(|free| !info.variables.contains(free)) {
            let what = "a constructor that mentions a type variable of the enclosing function";
            return self.unsupported(&name.span, what);
        }
        let constructor = self.types.add_constructor(info);
        self.bind_constructor(constructor);
        Ok(constructor)
    }

    fn bind_constructor(&mut self, constructor: Constructor) {
        let scheme = self.types.constructor_type(constructor);
        let value = Value { scheme, meaning: Meaning::Constructor(constructor) };
        self.environment.values.bind(&self.types.constructor(constructor).name, value);
    }

    pub(super) fn datatypes(
        &mut self,
        datatypes: &[Datatype],
        more: &[Abbreviation],
    ) -> Checked<()> {
        self.distinct(datatypes.iter().map(|datatype| &datatype.name))?;
        self.distinct(datatypes.iter().flat_map(|datatype| &datatype.constructors).map(|c| &c.0))?;
        let declare = |datatype: &Datatype| {
            self.declare_type(&datatype.name.kind, datatype.parameters.len(), HeadKind::Data)
        };
        let heads: Vec<_> = datatypes.iter().map(declare).collect();
        self.abbreviations(more)?;
        for (datatype, &head) in datatypes.iter().zip(&heads) {
            for (name, argument) in &datatype.constructors {
                self.declarable(name)?;
                let info = self.scoped(|this| {
                    let indices = this.parameters(&datatype.parameters)?;
                    let hidden = this.hidden_variables(&datatype.parameters, argument.as_ref());
                    let argument = argument.as_ref().map(|type_| this.type_(type_)).transpose()?;
                    let (name, variables) = (name.kind.clone(), [&indices[..], &hidden].concat());
                    Ok(ConstructorInfo { name, head, variables, argument, indices })
                })?;
                self.declare_constructor(name, info)?;
            }
        }
        self.settle_equality(&heads);
        datatypes.iter().zip(heads).try_for_each(|(each, head)| self.admit_datatype(each, head))
    }

    pub(super) fn typecons(&mut self, typecons: &[Typecon]) -> Checked<()> {
        self.distinct(typecons.iter().map(|typecon| &typecon.name))?;
        self.distinct(typecons.iter().flat_map(|typecon| &typecon.constructors).map(|c| &c.name))?;
        let heads = typecons.iter().map(|typecon| self.typecon_head(typecon));
        let heads = heads.collect::<Checked<Vec<_>>>()?;
        for (typecon, &head) in typecons.iter().zip(&heads) {
            for constructor in &typecon.constructors {
                let info = self.scoped(|this| this.guarded_constructor(head, constructor))?;
                self.declare_constructor(&constructor.name, info)?;
            }
        }
        self.settle_equality(&heads);
        Ok(())
    }

    /// The type constructor that a `typecon` declares or extends.
    fn typecon_head(&mut self, typecon: &Typecon) -> Checked<Head> {
        let Typecon { name, arity, is_open, constructors } = typecon;
        if !is_open || constructors.is_empty() {
            let kind = if *is_open { HeadKind::Extensible } else { HeadKind::Data };
            return Ok(self.declare_type(&name.kind, *arity, kind));
        }
        self.refuse_in_functor(&name.span, "extending a type")?;
        if let Some(scheme) = self.type_meaning(&name.kind, &name.span)?.scheme()
            && let Some(head) = self.types.head_of(scheme)
            && let HeadInfo { kind, arity: own, is_specified: false, .. } = self.types.head(head)
            && own == arity
            && let HeadKind::Data | HeadKind::Extensible | HeadKind::Code = kind
        {
            return Ok(head);
        }
        let error =
            self.error(&name.span, format!("`{}` is not a datatype of this kind", name.kind));
        let help = format!("to declare an extensible type, end with `{} = ...`", name.kind);
        Err(crate::ml::Failure::Rejected(error.help(help)))
    }

    fn guarded_constructor(
        &mut self,
        head: Head,
        written: &GuardedConstructor,
    ) -> Checked<ConstructorInfo> {
        let GuardedConstructor { quantifiers, indices, name, argument } = written;
        let arity = self.types.head(head).arity;
        if indices.len() != arity {
            let message = format!(
                "`{}` gives {} indices, but its type has {arity}",
                name.kind,
                indices.len()
            );
            return self.reject(&name.span, message);
        }
        let mut met = TypeVariables::default();
        let bounds = quantifiers.iter().filter_map(|quantifier| quantifier.bound.as_ref());
        indices.iter().chain(argument).chain(bounds).for_each(|type_| met.type_(type_));
        met.0.retain(|name| quantifiers.iter().all(|quantifier| quantifier.name.kind != *name));
        let mut variables: Vec<_> =
            met.0.iter().map(|name| self.type_variable(name, false)).collect();
        variables.extend(self.quantifiers(quantifiers)?);
        let indices = self.all_types(indices)?;
        let argument = argument.as_ref().map(|type_| self.type_(type_)).transpose()?;
        Ok(ConstructorInfo { name: name.kind.clone(), head, variables, argument, indices })
    }

    /// A datatype admits equality if its constructors' arguments do whenever its indices do.
    fn settle_equality(&mut self, heads: &[Head]) {
        loop {
            let types = &self.types;
            let admits = |&constructor: &Constructor| {
                let info = types.constructor(constructor);
                let shown = types.free_variables(&info.indices);
                info.argument.is_none_or(|argument| {
                    let needed = types.equality_rests_on(argument);
                    needed
                        .is_ok_and(|needed| needed.iter().all(|variable| shown.contains(variable)))
                })
            };
            let is_wrong = |&&head: &&Head| {
                types.head(head).has_equality && !types.head(head).constructors.iter().all(admits)
            };
            let Some(&head) = heads.iter().find(is_wrong) else { return };
            self.types.head_mut(head).has_equality = false;
        }
    }

    pub(super) fn exceptions(
        &mut self,
        exceptions: &[Exception],
        out: &mut Vec<Binding>,
    ) -> Checked<()> {
        let mut declared = Vec::new();
        for exception in exceptions {
            declared.push(match exception {
                Exception::Alias(name, old) => match self.value(&old.kind, &old.span)? {
                    value @ Value { meaning: Meaning::Exception(..), .. } => (name, value),
                    _ => {
                        return self
                            .reject(&old.span, format!("`{}` is not an exception", old.kind));
                    }
                },
                Exception::New(name, argument) => {
                    let argument = argument.as_ref().map(|type_| self.type_(type_)).transpose()?;
                    let (tag, result) = (self.variable(&name.kind), self.base(Head::EXN));
                    let bare = name.kind.rsplit('.').next().unwrap_or_default().to_owned();
                    let label = Box::new(Expression::Constant(Constant::String(bare.clone())));
                    let carried = argument.unwrap_or_else(|| self.unit());
                    out.push(Binding::Value(
                        tag,
                        Expression::Primitive("newTag[_]", Some(carried), label),
                    ));
                    self.exceptions.push((bare, argument));
                    let type_ =
                        argument.map_or(result, |argument| self.types.function(argument, result));
                    let meaning = Meaning::Exception(Expression::Variable(tag), argument);
                    (name, Value { scheme: type_.into(), meaning })
                }
            });
        }
        self.distinct(declared.iter().map(|(name, _)| *name))?;
        for (name, value) in declared {
            self.declarable(name)?;
            self.environment.values.bind(&name.kind, value);
        }
        Ok(())
    }
}
