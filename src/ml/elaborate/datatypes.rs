//! Declarations of types, constructors and exceptions.

use super::environment::{Meaning, TypeMeaning, Value};
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{
    Abbreviation, Constant, Datatype, Exception, GuardedConstructor, Name, Typecon,
};
use crate::ml::typed::{Binding, Expression};
use crate::ml::types::{Constructor, ConstructorInfo, Head, HeadKind, Node, Scheme};

impl Elaborator {
    pub(super) fn abbreviations(&mut self, abbreviations: &[Abbreviation]) -> Checked<()> {
        self.distinct(abbreviations.iter().map(|abbreviation| &abbreviation.name))?;
        let read = |abbreviation: &Abbreviation| {
            self.scoped(|this| {
                let variables = this.parameters(&abbreviation.parameters)?;
                Ok(Scheme { variables, body: this.type_(&abbreviation.body)? })
            })
        };
        let schemes = abbreviations.iter().map(read).collect::<Checked<Vec<_>>>()?;
        for (abbreviation, scheme) in abbreviations.iter().zip(schemes) {
            self.environment.types.bind(&abbreviation.name.kind, TypeMeaning::Type(scheme));
        }
        Ok(())
    }

    fn declare_type(&mut self, name: &str, arity: usize, kind: HeadKind) -> Head {
        let head = self.types.add_head(name, arity, kind);
        let variables: Vec<_> = (0..arity).map(|_| self.types.rigid("", 0)).collect();
        let body = self.types.apply(head, variables.clone());
        self.environment.types.bind(name, TypeMeaning::Type(Scheme { variables, body }));
        head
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
        let result = self.types.apply(info.head, info.indices.clone());
        let body = info.argument.map_or(result, |argument| self.types.function(argument, result));
        if self.types.free_variables(&[body]).iter().any(|free| !info.variables.contains(free)) {
            let what = "a constructor that mentions a type variable of the enclosing function";
            return self.unsupported(&name.span, what);
        }
        let scheme = Scheme { variables: info.variables.clone(), body };
        let constructor = self.types.add_constructor(info);
        let value = Value { scheme, meaning: Meaning::Constructor(constructor) };
        self.environment.values.bind(&name.kind, value);
        Ok(constructor)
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
        if let TypeMeaning::Type(scheme) = self.type_meaning(&name.kind, &name.span)?
            && let Node::Apply(head, arguments) = self.types.node(scheme.body)
            && (arguments.len(), arguments) == (*arity, &scheme.variables)
            && let HeadKind::Data | HeadKind::Extensible | HeadKind::Code =
                self.types.head(*head).kind
        {
            return Ok(*head);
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
                    let label = Box::new(Expression::Constant(Constant::String(name.kind.clone())));
                    let carried = argument.unwrap_or_else(|| self.unit());
                    out.push(Binding::Value(
                        tag,
                        Expression::Primitive("newTag[_]", Some(carried), label),
                    ));
                    self.exceptions.push((name.kind.clone(), argument));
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
