//! What is different under `--calculus exists`.
//!
//! A datatype's undeclared variables are hidden, and every `val` is generalised, which is sound
//! because there are no effects. Errors are found here, in the source's terms, before TC runs.

use super::environment::{Mark, Meaning, Value};
use super::scan::TypeVariables;
use super::{Checked, Elaborator};
use crate::ml::syntax::{self, Datatype, DeclarationKind, ExpressionKind, Name, TypeKind};
use crate::ml::typed::Pattern;
use crate::ml::types::{Constructor, Head, HeadKind, Naming, Node, Type};
use crate::ml::{Calculus, Failure};
use crate::source::{Diagnostic, Place, Span};
use std::sync::Arc;

const NO_EFFECTS: &str = "it has no effects, which is what lets it generalise every `val`";
const NEEDS_GUARDS: &str = "they need the guarded datatypes of the default calculus";
const HIDING: &str = "a datatype hides each type variable that is not one of its parameters";

impl Elaborator {
    pub(super) fn hides_types(&self) -> bool {
        self.calculus == Calculus::Exists
    }

    fn refuse(&self, span: &Span, what: &str, note: &str) -> Checked<()> {
        if !self.hides_types() {
            return Ok(());
        }
        let error = self.error(span, format!("`--calculus exists` does not support {what}"));
        Err(Failure::Unreadable(error.note(note)))
    }

    /// The prelude may raise an exception, as `hd []` does. Nothing can handle it.
    fn refuse_exception(&self, span: &Span) -> Checked<()> {
        if self.is_in_prelude() { Ok(()) } else { self.refuse(span, "exceptions", NO_EFFECTS) }
    }

    pub(super) fn admit_declaration(&self, declaration: &syntax::Declaration) -> Checked<()> {
        let span = &declaration.span;
        let withtype = match &declaration.kind {
            DeclarationKind::Exception(_) => return self.refuse_exception(span),
            DeclarationKind::Typecon(_) => return self.refuse(span, "`typecon`", HIDING),
            DeclarationKind::Class(_) => return self.refuse(span, "classes", NEEDS_GUARDS),
            DeclarationKind::Abstype(..) => return self.refuse(span, "`abstype`", HIDING),
            DeclarationKind::Structures(_)
            | DeclarationKind::Functors(_)
            | DeclarationKind::Signatures(_) => return self.refuse(span, "modules", HIDING),
            DeclarationKind::Val(_, all) => all.iter().find_map(|each| each.withtype.as_ref()),
            DeclarationKind::Fun(_, all) => all.iter().find_map(|each| each.withtype.as_ref()),
            _ => None,
        };
        let note = "it infers every type";
        withtype.map_or(Ok(()), |type_| self.refuse(&type_.span, "`withtype` on a value", note))
    }

    pub(super) fn admit_expression(&self, expression: &syntax::Expression) -> Checked<()> {
        let span = &expression.span;
        match expression.kind {
            ExpressionKind::Raise(_) | ExpressionKind::Handle(..) => self.refuse_exception(span),
            ExpressionKind::While(..) => self.refuse(span, "`while`", NO_EFFECTS),
            ExpressionKind::Quote(_) => self.refuse(span, "quotations", NEEDS_GUARDS),
            _ => Ok(()),
        }
    }

    pub(super) fn admit_type(&self, written: &syntax::Type) -> Checked<()> {
        let span = &written.span;
        match &written.kind {
            TypeKind::Forall(..) => self.refuse(span, "quantified types", HIDING),
            TypeKind::Code(_) => self.refuse(span, "quotations", NEEDS_GUARDS),
            TypeKind::Apply(name, _) if self.environment.types.get(&name.kind).is_none() => {
                match name.kind.as_str() {
                    "ref" => self.refuse(span, "references", NO_EFFECTS),
                    "exn" => self.refuse_exception(span),
                    "HOAS" | "FOAS" => self.refuse(span, "quotations", NEEDS_GUARDS),
                    "MSG" | "OBJ" | "OBJECT" | "ObjClass" => {
                        self.refuse(span, "classes", NEEDS_GUARDS)
                    }
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    pub(super) fn admit_value(&self, value: &Value, span: &Span) -> Checked<()> {
        match value.meaning {
            Meaning::Exception(..) => self.refuse_exception(span),
            Meaning::Primitive("new[_]" | "get[_]" | "set[_]") => {
                self.refuse(span, "references", NO_EFFECTS)
            }
            _ => Ok(()),
        }
    }

    /// Brings into scope the variables of a constructor's argument that are not parameters.
    pub(super) fn hidden_variables(
        &mut self,
        parameters: &[Name],
        argument: Option<&syntax::Type>,
    ) -> Vec<Type> {
        let written = argument.filter(|_| self.hides_types());
        let mut names = written.map(TypeVariables::of).unwrap_or_default();
        names.retain(|name| parameters.iter().all(|parameter| parameter.kind != *name));
        names.iter().map(|name| self.type_variable(name, false)).collect()
    }

    /// The paper's `μβ` can only stand for a datatype at its own parameters.
    pub(super) fn admit_datatype(&self, datatype: &Datatype, head: Head) -> Checked<()> {
        if !self.hides_types() {
            return Ok(());
        }
        let (types, group) = (&self.types, self.types.recursion_group(head));
        for (&constructor, written) in
            types.head(head).constructors.iter().zip(&datatype.constructors)
        {
            let info = types.constructor(constructor);
            for (used, arguments) in info.argument.iter().flat_map(|&it| types.applications(it)) {
                let arguments = arguments.iter().map(|&argument| types.resolve(argument));
                if group.contains(&used) && !arguments.eq(info.indices.iter().copied()) {
                    let name = &types.head(used).name;
                    let note = format!(
                        "here `{name}` must be applied to just the parameters of `{}`",
                        datatype.name.kind
                    );
                    return self.refuse(&written.0.span, "datatypes that are not regular", &note);
                }
            }
        }
        Ok(())
    }

    /// A type for each of a constructor's variables, new for those that it hides, and for its
    /// argument.
    pub(super) fn open_package(
        &mut self,
        constructor: Constructor,
        mut types: Vec<Type>,
    ) -> (Vec<Type>, Option<Type>) {
        let info = self.types.constructor(constructor).clone();
        for &hidden in &info.variables[info.indices.len()..] {
            let name = self.types.variable(hidden).map_or("", |variable| &variable.name);
            types.push(self.types.rigid(&format!("{name}_{}", info.name), self.level));
        }
        let argument = info.argument.map(|it| self.types.instance(&info.variables, &types, it));
        (types, argument)
    }

    /// The paper's `skolem`, for each package that the pattern of a `val` opens. A hidden type
    /// becomes a function of the `generalised` variables beside it, so that instances stay apart.
    pub(super) fn skolemise(&mut self, pattern: &Pattern, generalised: &[Type]) {
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Layered(_, inner) => pending.push(inner),
                Pattern::Record(_, fields) => pending.extend(fields.iter().map(|field| &field.1)),
                Pattern::Construct(constructor, types, inner) => {
                    pending.push(inner);
                    self.skolemise_package(*constructor, types, generalised);
                }
                _ => {}
            }
        }
    }

    fn skolemise_package(
        &mut self,
        constructor: Constructor,
        types: &[Type],
        generalised: &[Type],
    ) {
        let info = self.types.constructor(constructor).clone();
        let Some(argument) = info.argument.filter(|_| !info.is_plain()) else { return };
        let argument = self.types.instance(&info.variables, types, argument);
        let mut arguments = self.types.free_variables(&[argument]);
        arguments.retain(|variable| generalised.contains(variable));
        if arguments.is_empty() {
            return;
        }
        for &hidden in &types[info.indices.len()..] {
            let head = self.types.add_head("", 1 + arguments.len(), HeadKind::Hidden);
            self.types.head_mut(head).has_equality = true;
            let itself = self.types.add(self.types.node(hidden).clone());
            let solution = self.types.apply(head, [&[itself], &arguments[..]].concat());
            self.types.set(hidden, Node::Solved { solution, is_guess: false });
        }
    }

    /// The paper keeps hidden types out of the types of global names.
    pub(super) fn admit_globals(&mut self, mark: Mark, span: &Span) -> Checked<()> {
        if !self.hides_types() {
            return Ok(());
        }
        for (name, value) in self.environment.values.entries()[mark.values..].iter() {
            let whole = self.types.forall(&value.scheme);
            if self.types.confine(whole, 0).is_err() {
                let type_ = Naming::new(&self.types).scheme(&value.scheme);
                let message = format!("a hidden type would escape: `{name}` has type `{type_}`");
                let error = self.error(span, message).help("open the package inside a `let`");
                return Err(Failure::Rejected(error));
            }
        }
        Ok(())
    }
}

/// Moves a refusal of something in the prelude to the place where a name needed it.
pub(super) fn blame(failure: Failure, name: &str, place: Place) -> Failure {
    let is_elsewhere = |other: &Place| !Arc::ptr_eq(&other.source, &place.source);
    match failure {
        Failure::Unreadable(error) if error.place.as_ref().is_some_and(is_elsewhere) => {
            let message = format!("{}, which `{name}` uses", error.message);
            Failure::Unreadable(Diagnostic { message, place: Some(place), ..error })
        }
        failure => failure,
    }
}
