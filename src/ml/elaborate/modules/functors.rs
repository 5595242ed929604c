//! Defining and applying functors.

use super::realisation::Realisation;
use super::{Body, Functor, Module, Signature, Step};
use crate::ml::elaborate::environment::Meaning;
use crate::ml::elaborate::{Checked, Elaborator};
use crate::ml::syntax::{self, Constant, Parameter};
use crate::ml::typed::{Binding, Expression, Variable};
use crate::ml::types::Head;
use crate::source::Span;
use crate::term::recurse;
use std::rc::Rc;

impl Elaborator {
    /// Brings a functor's parameter into scope. The members of one without a name are opened.
    pub(super) fn bind_parameter(&mut self, parameter: &Parameter) -> Checked<Signature> {
        let signature = self.module_type(&parameter.signature)?;
        match (&parameter.name, &signature.module) {
            (Some(name), module) => {
                self.qualify(&signature.open, &name.kind);
                self.bind_module(name, module.clone());
            }
            (None, Module::Structure(structure)) => self.environment.open(structure),
            (None, Module::Functor(_)) => unreachable!("specifications make a structure"),
        }
        Ok(signature)
    }

    pub(super) fn new_functor(&mut self, parameter: Signature, body: Body) -> Rc<Functor> {
        Rc::new(Functor { identity: self.variable("functor"), parameter, body })
    }

    pub(super) fn define_functor(
        &mut self,
        parameter: &Parameter,
        body: &syntax::Module,
        span: &Span,
    ) -> Checked<Rc<Functor>> {
        let (unknowns, older) = (self.types.unknowns(), self.types.heads().count());
        let (parameter, mut steps) = (self.bind_parameter(parameter)?, Vec::new());
        let was_in_functor = std::mem::replace(&mut self.is_in_functor, true);
        let result = self.module(body, &mut steps)?;
        self.is_in_functor = was_in_functor;
        // The value restriction may have left a type unknown, for the body to solve.
        let newer = self.types.heads().skip(older);
        let own: Vec<_> = newer.filter(|&head| self.types.head(head).is_generative).collect();
        for unknown in unknowns {
            let applications = self.types.applications(unknown);
            if let Some(&(head, _)) = applications.iter().find(|found| own.contains(&found.0)) {
                let name = &self.types.head(head).name;
                let message =
                    format!("`{name}` would escape this functor, in the type of an earlier value");
                return self.reject(span, message);
            }
        }
        Ok(self.new_functor(parameter, Body::Defined { steps, result }))
    }

    /// Refuses what a copy of a functor's body could not have for its own.
    pub(in crate::ml::elaborate) fn refuse_in_functor(
        &self,
        span: &Span,
        what: &str,
    ) -> Checked<()> {
        match self.is_in_functor && !self.is_in_prelude() {
            true => self.unsupported(span, &format!("{what}, in a functor")),
            false => Ok(()),
        }
    }

    pub(super) fn apply_functor(
        &mut self,
        functor: &Rc<Functor>,
        argument: &Module,
        span: &Span,
        out: &mut Vec<Step>,
    ) -> Checked<Module> {
        let mut with = Realisation::new(span);
        self.match_signature(argument, &functor.parameter, &mut with, out)?;
        match &functor.body {
            Body::Defined { steps, result } => {
                self.replay(steps, &mut with, out)?;
                self.realise_module(result, &mut with)
            }
            Body::Specified(result) => {
                let result = self.renew_signature(result, &mut with)?;
                let (functor, module) = (Rc::clone(functor), result.module.clone());
                out.push(Step::Apply { functor, argument: argument.clone(), result });
                Ok(module)
            }
        }
    }

    /// Copies a functor's steps, and adds to `with` the new name of all that they declare.
    pub(super) fn replay(
        &mut self,
        steps: &[Step],
        with: &mut Realisation,
        out: &mut Vec<Step>,
    ) -> Checked<()> {
        for step in steps {
            self.require_room(&with.span)?;
            match step {
                Step::Types(heads) => out.push(Step::Types(self.renew_heads(heads, with))),
                Step::Bind(binding) => {
                    binding.declared().into_iter().for_each(|old| self.renew_variable(old, with));
                    out.push(Step::Bind(self.realise_binding(binding, with)));
                }
                Step::Define { functor, .. } => {
                    let copy = recurse(|| self.renew_functor(functor, with))?;
                    with.functors.insert(functor.identity, Rc::clone(&copy));
                    out.push(Step::Define { functor: copy, is_written: false });
                }
                Step::Apply { functor, argument, result } => self.unsealed(|this| {
                    let functor = with.functor(functor);
                    let argument = this.realise_module(argument, with)?;
                    let actual =
                        recurse(|| this.apply_functor(&functor, &argument, &with.span, out))?;
                    this.match_signature(&actual, result, with, out)
                })?,
            }
        }
        Ok(())
    }

    /// Turns steps into the bindings of a term.
    ///
    /// The body of a functor becomes a function that nothing calls, in which the parameter's types
    /// have no constructors. So the kernel checks it as it was written, whether or not it is applied.
    pub(in crate::ml::elaborate) fn lower(&mut self, steps: &[Step], out: &mut Vec<Binding>) {
        for step in steps {
            match step {
                Step::Types(heads) => self.declare_in_term(heads),
                Step::Bind(binding) => out.push(binding.clone()),
                Step::Apply { result, .. } => self.assume(result, out),
                Step::Define { functor, is_written } => {
                    let (Body::Defined { steps, .. }, true) = (&functor.body, is_written) else {
                        continue;
                    };
                    let (mut bindings, unit) = (Vec::new(), self.unit());
                    self.assume(&functor.parameter, &mut bindings);
                    recurse(|| self.lower(steps, &mut bindings));
                    let body = Expression::Let(bindings, Box::new(Expression::UNIT), unit);
                    let function = Expression::Lambda(self.variable("never"), unit, Box::new(body));
                    out.push(Binding::Value(functor.identity, function));
                }
            }
        }
    }

    fn declare_in_term(&mut self, heads: &[Head]) {
        for &head in heads {
            let info = self.types.head_mut(head);
            info.is_in_term = info.representation.is_none();
        }
    }

    /// Binds each of a signature's values to a term of its type.
    fn assume(&mut self, signature: &Signature, out: &mut Vec<Binding>) {
        self.declare_in_term(&signature.open);
        for structure in signature.module.structures() {
            for (name, value) in &structure.values {
                let bind = |variable: &Variable, operation, type_, operand| {
                    let value = Expression::Primitive(operation, Some(type_), Box::new(operand));
                    Binding::Value(*variable, value)
                };
                match &value.meaning {
                    Meaning::Variable(Expression::Variable(variable)) => {
                        let pair =
                            Expression::Tuple(vec![Expression::Failure("Bind"), Expression::UNIT]);
                        let failure =
                            Expression::Primitive("wrap[_]", Some(self.unit()), Box::new(pair));
                        out.push(bind(
                            variable,
                            "raise[_]",
                            self.types.forall(&value.scheme),
                            failure,
                        ));
                    }
                    Meaning::Exception(Expression::Variable(tag), argument) => {
                        let label = Expression::Constant(Constant::String(name.clone()));
                        out.push(bind(
                            tag,
                            "newTag[_]",
                            argument.unwrap_or_else(|| self.unit()),
                            label,
                        ));
                    }
                    _ => {}
                }
            }
        }
    }
}
