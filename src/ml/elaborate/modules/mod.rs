//! Modules, which are gone by the time that a program is a term.
//!
//! A structure is only a table of names: its values are ordinary variables, bound one after another.
//! A functor's body is checked once, with a new type for each one that its parameter leaves open,
//! and is kept as a list of [`Step`]s. An application copies the steps, with the argument's types and
//! values in place of the parameter's. Where the body applies a functor that is itself a parameter,
//! that application is a step, and is made again when the functor is known. So types flow through
//! higher-order functors, as in MacQueen and Tofte, "A Semantics for Higher-Order Functors".

mod functors;
mod matching;
mod paths;
mod realisation;
mod signatures;

use super::environment::{Mark, TypeMeaning, Value};
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Declaration, DeclarationKind, ModuleKind, Name};
use crate::ml::typed::{Binding, Variable};
use crate::ml::types::Head;
use crate::term::recurse;
use indexmap::IndexMap;
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Structure {
    pub values: IndexMap<String, Value>,
    pub types: IndexMap<String, TypeMeaning>,
    pub structures: IndexMap<String, Rc<Structure>>,
    pub functors: IndexMap<String, Rc<Functor>>,
}

/// A curried functor gives a functor.
#[derive(Clone)]
pub(super) enum Module {
    Structure(Rc<Structure>),
    Functor(Rc<Functor>),
}

/// A module that stands for any other of its shape. Its values are variables that nothing binds.
#[derive(Clone)]
pub(super) struct Signature {
    /// The type constructors that it leaves open.
    open: Vec<Head>,
    module: Module,
}

pub(super) struct Functor {
    /// Tells it from every other functor.
    identity: Variable,
    parameter: Signature,
    body: Body,
}

enum Body {
    Defined {
        steps: Vec<Step>,
        result: Module,
    },
    /// A signature specifies the functor, so this is all that is known of its result.
    Specified(Signature),
}

/// One thing that a declaration of a module does.
pub(super) enum Step {
    /// Makes type constructors, which may mention one another.
    Types(Vec<Head>),
    Bind(Binding),
    /// Defines a functor. One that the source does not spell out is a copy or a coercion.
    Define {
        functor: Rc<Functor>,
        is_written: bool,
    },
    /// Applies a functor that is only specified.
    Apply {
        functor: Rc<Functor>,
        argument: Module,
        result: Signature,
    },
}

impl Elaborator {
    /// A declaration that is not inside an expression.
    pub(super) fn outer_declaration(
        &mut self,
        declaration: &Declaration,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        self.admit_declaration(declaration)?;
        match &declaration.kind {
            DeclarationKind::Structures(bindings) => self.bind_modules(bindings, false, out),
            DeclarationKind::Functors(bindings) => self.bind_modules(bindings, true, out),
            DeclarationKind::Signatures(bindings) => {
                self.distinct(bindings.iter().map(|binding| &binding.0))?;
                let signatures = bindings.iter().map(|binding| self.module_type(&binding.1));
                let signatures = signatures.collect::<Checked<Vec<_>>>()?;
                for ((name, _), signature) in bindings.iter().zip(signatures) {
                    self.environment.signatures.bind(&name.kind, signature);
                }
                Ok(())
            }
            DeclarationKind::Local(hidden, shown) => {
                let start = self.environment.mark();
                self.outer_declarations(hidden, out)?;
                let end = self.environment.mark();
                self.outer_declarations(shown, out)?;
                self.environment.hide(start, end);
                Ok(())
            }
            _ => {
                let (level, mut bindings) = (self.level, Vec::new());
                self.declaration(declaration, &mut bindings)?;
                if self.level != level {
                    self.refuse_in_functor(&declaration.span, "a `val` that opens a hidden type")?;
                }
                out.push(Step::Types(std::mem::take(&mut self.new_types)));
                out.extend(bindings.into_iter().map(Step::Bind));
                Ok(())
            }
        }
    }

    fn outer_declarations(&mut self, all: &[Declaration], out: &mut Vec<Step>) -> Checked<()> {
        recurse(|| all.iter().try_for_each(|each| self.outer_declaration(each, out)))
    }

    fn bind_modules(
        &mut self,
        bindings: &[(Name, syntax::Module)],
        are_functors: bool,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        self.distinct(bindings.iter().map(|binding| &binding.0))?;
        let mut modules = Vec::new();
        for (name, written) in bindings {
            let before = out.len();
            let module = self.module(written, out)?;
            match (&module, are_functors) {
                (Module::Functor(_), false) => {
                    return self.reject(&written.span, "this is a functor, not a structure");
                }
                (Module::Structure(_), true) => {
                    return self.reject(&written.span, "this is a structure, not a functor");
                }
                _ => modules.push(module),
            }
            for step in &out[before..] {
                if let Step::Types(heads)
                | Step::Apply { result: Signature { open: heads, .. }, .. } = step
                {
                    self.qualify(heads, &name.kind);
                }
            }
        }
        bindings.iter().zip(modules).for_each(|((name, _), module)| self.bind_module(name, module));
        Ok(())
    }

    fn bind_module(&mut self, name: &Name, module: Module) {
        match module {
            Module::Structure(structure) => self.environment.structures.bind(&name.kind, structure),
            Module::Functor(functor) => self.environment.functors.bind(&name.kind, functor),
        }
    }

    /// Makes types print as members of a structure.
    fn qualify(&mut self, heads: &[Head], structure: &str) {
        for &head in heads {
            self.types.head_mut(head).name.insert_str(0, &format!("{structure}."));
        }
    }

    fn module(&mut self, written: &syntax::Module, out: &mut Vec<Step>) -> Checked<Module> {
        let mark = self.environment.mark();
        let module = recurse(|| match &written.kind {
            ModuleKind::Structure(name) => self.structure_named(name).map(Module::Structure),
            ModuleKind::Functor(name) => self.functor_named(name).map(Module::Functor),
            ModuleKind::Body(declarations) => {
                self.outer_declarations(declarations, out)?;
                Ok(self.members_since(mark))
            }
            ModuleKind::Let(declarations, body) => {
                self.outer_declarations(declarations, out)?;
                self.module(body, out)
            }
            ModuleKind::Ascribed { module, signature, is_opaque } => {
                let (module, wanted) = (self.module(module, out)?, self.module_type(signature)?);
                self.ascribe(&module, &wanted, *is_opaque, &signature.span, out)
            }
            ModuleKind::Abstraction(parameter, body) => {
                let functor = self.define_functor(parameter, body, &written.span)?;
                out.push(Step::Define { functor: Rc::clone(&functor), is_written: true });
                Ok(Module::Functor(functor))
            }
            ModuleKind::Apply(functor, argument) => {
                let Module::Functor(applied) = self.module(functor, out)? else {
                    return self.reject(&functor.span, "this is a structure, not a functor");
                };
                let given = self.module(argument, out)?;
                self.apply_functor(&applied, &given, &argument.span, out)
            }
        })?;
        self.environment.restore(mark);
        Ok(module)
    }

    fn members_since(&self, mark: Mark) -> Module {
        Module::Structure(Rc::new(self.environment.since(mark)))
    }
}

impl Module {
    /// Itself and all the structures inside it, but for those in functors.
    fn structures(&self) -> Vec<&Structure> {
        let Self::Structure(root) = self else { return Vec::new() };
        let (mut found, mut next) = (vec![&**root], 0);
        while let Some(&structure) = found.get(next) {
            found.extend(structure.structures.values().map(|inner| &**inner));
            next += 1;
        }
        found
    }

    /// Itself if it is a functor, or else the functors of its structures.
    fn functors(&self) -> Vec<&Rc<Functor>> {
        match self {
            Self::Functor(functor) => vec![functor],
            Self::Structure(_) => {
                self.structures().into_iter().flat_map(|each| each.functors.values()).collect()
            }
        }
    }
}
