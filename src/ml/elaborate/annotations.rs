//! From types as they are written to types as they are held.

use super::environment::{TypeMeaning, TypeVariable};
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Name, Quantifier, TypeKind};
use crate::ml::types::{Scheme, Type};
use crate::term::recurse;

/// A `withtype`, with the names that it brings into scope in the binding that it annotates.
pub(super) struct Signature {
    pub scheme: Scheme,
    variables: Vec<(String, TypeVariable)>,
    classes: Vec<(String, TypeMeaning)>,
}

impl From<Type> for Signature {
    fn from(type_: Type) -> Self {
        Self { scheme: type_.into(), variables: Vec::new(), classes: Vec::new() }
    }
}

impl Elaborator {
    pub(super) fn type_(&mut self, written: &syntax::Type) -> Checked<Type> {
        self.admit_type(written)?;
        let type_ = recurse(|| self.type_or_class(written))?;
        if self.types.is_class(type_) {
            let class = self.show(type_);
            return self.reject(
                &written.span,
                format!("`{class}` is a class: its objects have the type `OBJ({class})`"),
            );
        }
        Ok(type_)
    }

    pub(super) fn class_path(&mut self, written: &syntax::Type) -> Checked<Type> {
        let class = recurse(|| self.type_or_class(written))?;
        if !self.types.is_class(class) {
            return self
                .reject(&written.span, format!("`{}` is a type, not a class", self.show(class)));
        }
        Ok(class)
    }

    /// A class that is named, and so is no variable.
    pub(super) fn named_class(&mut self, written: &syntax::Type) -> Checked<Type> {
        let class = self.class_path(written)?;
        match self.types.last_step(class) {
            Some((_, _, None)) => Ok(class),
            _ => self.unsupported(&written.span, "a class variable where a named class belongs"),
        }
    }

    pub(super) fn all_types(&mut self, written: &[syntax::Type]) -> Checked<Vec<Type>> {
        written.iter().map(|type_| self.type_(type_)).collect()
    }

    fn type_or_class(&mut self, written: &syntax::Type) -> Checked<Type> {
        Ok(match &written.kind {
            TypeKind::Variable(name) => match self.environment.variables.get(name) {
                Some(variable) => variable.type_,
                None => {
                    let error = self
                        .error(&written.span, format!("the type variable `{name}` is not bound"));
                    let help = "to hide a type, declare the constructor with `typecon`, or use `--calculus exists`";
                    return Err(crate::ml::Failure::Rejected(error.help(help)));
                }
            },
            TypeKind::Apply(name, arguments) => self.applied_type(name, arguments)?,
            TypeKind::Code(inner) => {
                let name = Name { kind: "HOAS".to_owned(), span: written.span.clone() };
                self.applied_type(&name, std::slice::from_ref(inner))?
            }
            TypeKind::Tuple(items) => {
                let items = self.all_types(items)?;
                self.types.tuple(&items)
            }
            TypeKind::Record(fields) => {
                let field =
                    |(label, type_): &(Name, _)| Ok((label.kind.clone(), self.type_(type_)?));
                let fields = fields.iter().map(field).collect::<Checked<_>>()?;
                self.types.record(fields)
            }
            TypeKind::Function(domain, range) => {
                let (domain, range) = (self.type_(domain)?, self.type_(range)?);
                self.types.function(domain, range)
            }
            TypeKind::Forall(quantifiers, body) => self.scoped(|this| {
                let variables = this.quantifiers(quantifiers)?;
                let body = this.type_(body)?;
                Ok(this.types.forall(&Scheme { variables, body }))
            })?,
        })
    }

    fn applied_type(&mut self, name: &Name, written: &[syntax::Type]) -> Checked<Type> {
        let meaning = self.type_meaning(&name.kind, &name.span)?;
        let arity = match &meaning {
            TypeMeaning::Type(scheme)
            | TypeMeaning::Datatype(scheme)
            | TypeMeaning::OverClass(scheme) => scheme.variables.len(),
            TypeMeaning::Object => 1,
        };
        if written.len() != arity {
            let plural = if arity == 1 { "" } else { "s" };
            let message =
                format!("`{}` takes {arity} argument{plural}, not {}", name.kind, written.len());
            return self.reject(&name.span, message);
        }
        let (scheme, arguments) = match meaning {
            TypeMeaning::Type(scheme) | TypeMeaning::Datatype(scheme) => {
                (scheme, self.all_types(written)?)
            }
            TypeMeaning::OverClass(scheme) => {
                let mut arguments = self.all_types(&written[..arity - 1])?;
                arguments.push(self.class_path(&written[arity - 1])?);
                (scheme, arguments)
            }
            TypeMeaning::Object => {
                let class = self.named_class(&written[0])?;
                return Ok(self.object_type(class));
            }
        };
        Ok(self.types.instance(&scheme.variables, &arguments, scheme.body))
    }

    /// Brings a new rigid type variable into scope.
    pub(super) fn type_variable(&mut self, name: &str, is_implicit: bool) -> Type {
        let type_ = self.types.rigid(name, self.level);
        self.environment.variables.bind(name, TypeVariable { type_, is_implicit });
        type_
    }

    pub(super) fn parameters(&mut self, names: &[Name]) -> Checked<Vec<Type>> {
        self.distinct(names)?;
        Ok(names.iter().map(|name| self.type_variable(&name.kind, false)).collect())
    }

    pub(super) fn quantifiers(&mut self, quantifiers: &[Quantifier]) -> Checked<Vec<Type>> {
        self.distinct(quantifiers.iter().map(|quantifier| &quantifier.name))?;
        let quantify = |Quantifier { name, bound }: &Quantifier| match bound {
            None => Ok(self.type_variable(&name.kind, false)),
            Some(bound) => {
                let bound = self.named_class(bound)?;
                Ok(self.class_variable(&name.kind, bound).0)
            }
        };
        quantifiers.iter().map(quantify).collect()
    }

    /// Brings into scope a variable for any subclass of `bound`. Returns it and its path.
    pub(super) fn class_variable(&mut self, name: &str, bound: Type) -> (Type, Type) {
        let variable = self.types.rigid(name, self.level);
        let path = self.types.extend_path(bound, variable);
        self.environment.types.bind(name, TypeMeaning::Type(path.into()));
        (variable, path)
    }

    /// Brings into scope the variables that a `val` or `fun` lists, or is the first to mention.
    pub(super) fn scope_variables(
        &mut self,
        listed: &[Name],
        met: TypeVariables,
    ) -> Checked<Vec<Type>> {
        let mut variables = self.parameters(listed)?;
        for name in met.0 {
            if self.environment.variables.get(&name).is_none() {
                variables.push(self.type_variable(&name, false));
            }
        }
        Ok(variables)
    }

    /// Reads a `withtype`. It quantifies the variables that it lists, and those not in scope.
    pub(super) fn signature(&mut self, written: &syntax::Type) -> Checked<Signature> {
        let (quantifiers, body) = match &written.kind {
            TypeKind::Forall(quantifiers, body) => (&quantifiers[..], &**body),
            _ => (&[][..], written),
        };
        self.scoped(|this| {
            this.level += 1;
            let before = (
                this.environment.variables.entries().len(),
                this.environment.types.entries().len(),
            );
            let mut variables = Vec::new();
            for name in TypeVariables::of(written) {
                if this.environment.variables.get(&name).is_none_or(|outer| outer.is_implicit) {
                    variables.push(this.type_variable(&name, true));
                }
            }
            variables.extend(this.quantifiers(quantifiers)?);
            Ok(Signature {
                scheme: Scheme { variables, body: this.type_(body)? },
                variables: this.environment.variables.entries()[before.0..].to_vec(),
                classes: this.environment.types.entries()[before.1..].to_vec(),
            })
        })
    }

    /// Opens the scope in which a signature's variables are rigid.
    pub(super) fn enter(&mut self, signature: &Signature) {
        self.level += 1;
        for (name, variable) in &signature.variables {
            self.environment.variables.bind(name, *variable);
        }
        for (name, class) in &signature.classes {
            self.environment.types.bind(name, class.clone());
        }
    }
}
