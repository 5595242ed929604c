//! Groups of recursive functions.
//!
//! A function with a `withtype` is polymorphic inside its group, and any other has one type there.

use super::annotations::Signature;
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{FunctionBinding, Name};
use crate::ml::typed::{Binding, Expression};
use crate::ml::types::{Scheme, Type};

impl Elaborator {
    /// `hint` gives a type to the function of that name, if it has no `withtype`.
    pub(super) fn functions(
        &mut self,
        listed: &[Name],
        functions: &[FunctionBinding],
        hint: Option<(&String, Type)>,
        out: &mut Vec<Binding>,
    ) -> Checked<()> {
        self.distinct(functions.iter().map(|function| &function.name))?;
        let (checkpoint, outer) = (self.checkpoint(), self.level);
        self.level += 1;
        let mut met = TypeVariables::default();
        for function in functions.iter().filter(|function| function.withtype.is_none()) {
            function.annotations.iter().for_each(|annotation| met.type_(annotation));
            met.clauses(&function.clauses);
        }
        let mut variables = self.scope_variables(listed, met)?;
        let mut signatures = Vec::new();
        for function in functions {
            self.declarable(&function.name)?;
            signatures.push(match (&function.withtype, hint) {
                (Some(written), _) => self.signature(written)?,
                (None, Some((name, type_))) if *name == function.name.kind => type_.into(),
                (None, _) => self.unknown().into(),
            });
        }
        let members: Vec<_> =
            signatures.iter().map(|each| self.types.forall(&each.scheme)).collect();
        let whole = if members.len() == 1 { members[0] } else { self.types.tuple(&members) };
        let member = |at: usize, group: Expression| match members.len() {
            1 => group,
            _ => Expression::Select(format!("{}", at + 1), whole, Box::new(group)),
        };
        let recursive = self.variable(&functions[0].name.kind);
        for (at, (function, signature)) in functions.iter().zip(&signatures).enumerate() {
            let access = member(at, Expression::Recursive(recursive));
            self.bind(&function.name.kind, signature.scheme.clone(), access);
        }
        let values =
            functions.iter().zip(&signatures).map(|(f, signature)| self.member(f, signature));
        let values = values.collect::<Checked<_>>()?;
        self.restore(checkpoint);
        variables.extend(self.types.generalise(&members, outer));

        let group = self.variable(&functions[0].name.kind);
        let fixed = Expression::Fix(recursive, whole, Box::new(Expression::Tuple(values)));
        out.push(Binding::Value(group, fixed.for_all(&variables)));
        let arguments: Vec<_> =
            variables.iter().map(|&variable| self.types.argument(variable)).collect();
        for (at, (function, signature)) in functions.iter().zip(signatures).enumerate() {
            let mut variable = group;
            if members.len() > 1 {
                variable = self.variable(&function.name.kind);
                let part = member(at, Expression::Variable(group).at_types(arguments.clone()));
                out.push(Binding::Value(variable, part.for_all(&variables)));
            }
            let Scheme { variables: own, body } = signature.scheme;
            let scheme = Scheme { variables: [&variables[..], &own].concat(), body };
            self.bind(&function.name.kind, scheme, Expression::Variable(variable));
        }
        Ok(())
    }

    fn member(&mut self, function: &FunctionBinding, signature: &Signature) -> Checked<Expression> {
        let Scheme { variables, body } = &signature.scheme;
        let value = self.scoped(|this| {
            if function.withtype.is_some() {
                this.enter(signature);
                // A variable that only the clauses mention is rigid, and may be anything.
                let mut met = TypeVariables::default();
                met.clauses(&function.clauses);
                let unused = this.scope_variables(&[], met)?;
                let value = this.function(&function.clauses, &function.name.span, *body)?;
                unused.into_iter().for_each(|variable| this.types.forget(variable));
                return Ok(value);
            }
            for written in &function.annotations {
                let annotation = this.type_(written)?;
                this.require(&written.span, *body, annotation)?;
            }
            this.function(&function.clauses, &function.name.span, *body)
        })?;
        self.name_function(&value, &function.name.kind);
        Ok(value.for_all(variables))
    }
}
