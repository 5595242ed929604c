//! Type errors, in the source's terms.

use super::{Checked, Elaborator, basis};
use crate::ml::Failure;
use crate::ml::syntax::Name;
use crate::ml::types::{HeadKind, Mismatch, Naming, Node, Type};
use crate::source::{Diagnostic, Place, Span};
use rustc_hash::FxHashSet;

impl Elaborator {
    pub(super) fn error(&self, span: &Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&self.place(span), message)
    }

    pub(super) fn reject<T>(&self, span: &Span, message: impl Into<String>) -> Checked<T> {
        Err(Failure::Rejected(self.error(span, message)))
    }

    pub(super) fn unsupported<T>(&self, span: &Span, what: &str) -> Checked<T> {
        Err(Failure::Unreadable(self.error(span, format!("unsupported syntax: {what}"))))
    }

    pub(super) fn show(&self, type_: Type) -> String {
        Naming::new(&self.types).show(type_)
    }

    pub(super) fn distinct<'n>(&self, names: impl IntoIterator<Item = &'n Name>) -> Checked<()> {
        let mut seen = FxHashSet::default();
        match names.into_iter().find(|name| !seen.insert(&name.kind)) {
            Some(name) => {
                self.reject(&name.span, format!("`{}` is declared twice here", name.kind))
            }
            None => Ok(()),
        }
    }

    /// Requires an expression of type `found` to have the type that its place wants.
    pub(super) fn require(&mut self, span: &Span, found: Type, wanted: Type) -> Checked<()> {
        let result = self.types.unify(found, wanted);
        result.map_err(|why| self.mismatch("expression", span, found, wanted, why))
    }

    pub(super) fn require_pattern(
        &mut self,
        span: &Span,
        found: Type,
        wanted: Type,
    ) -> Checked<()> {
        let result = self.types.unify(found, wanted);
        result.map_err(|why| self.mismatch("pattern", span, found, wanted, why))
    }

    pub(super) fn mismatch(
        &self,
        what: &str,
        span: &Span,
        found: Type,
        wanted: Type,
        why: Mismatch,
    ) -> Failure {
        let mut naming = Naming::new(&self.types);
        // The reply type of `OBJ` has no name in the source, so it is shown as what it equals.
        let wanted = if self.is_quantified(wanted) { self.types.expand(wanted) } else { wanted };
        let (has, wants) = (naming.show(found), naming.show(wanted));
        let message = format!("this {what} has type `{has}`, but `{wants}` is expected");
        let error = self.error(span, message);
        let error = match why {
            Mismatch::Clash(one, other) if self.hidden_library_type(one, other).is_some() => {
                let name = self.hidden_library_type(one, other).unwrap_or_default();
                let note = format!(
                    "there are two different types named `{name}`: the program's and the prelude's"
                );
                error.note(note).help(format!(
                    "remove the program's `{name}`, or declare again the functions that use it"
                ))
            }
            Mismatch::Clash(one, other) => match (naming.show(one), naming.show(other)) {
                (one, other) if one == other => {
                    error.note(format!("there are two different types named `{one}`"))
                }
                _ if self.is_about_classes(one, other) => {
                    error.note(self.class_clash([found, wanted], &mut naming))
                }
                (one, other) if one == has && other == wants => error,
                (one, other) => error.note(format!("`{one}` is not `{other}`")),
            },
            Mismatch::Circular => error.note("the type would have to contain itself"),
            Mismatch::Escape(variable) => {
                error.note(format!("the type `{}` would escape its scope", naming.show(variable)))
            }
            Mismatch::NoEquality(type_) => {
                error.note(format!("`{}` does not admit equality", naming.show(type_)))
            }
            Mismatch::NoOrder(type_) => error.note(format!(
                "only `int`, `string` and `char` are ordered, and not `{}`",
                naming.show(type_)
            )),
            Mismatch::NoField(label, type_) => {
                error.note(format!("`{}` has no field `{label}`", naming.show(type_)))
            }
            Mismatch::Guessed => error
                .note("an earlier pattern fixed the index, because no annotation gives it")
                .help("give the function its type with `withtype`"),
        };
        Failure::Rejected(self.with_equations(error, &mut naming))
    }

    /// The name of two types, if the program declared one and so hid the other, which is the prelude's.
    fn hidden_library_type(&self, one: Type, other: Type) -> Option<&str> {
        let info = |type_| self.types.shape(type_).map(|shape| self.types.head(shape.0));
        let (one, other) = (info(one)?, info(other)?);
        (one.name == other.name && one.is_generative != other.is_generative).then_some(&one.name)
    }

    fn is_about_classes(&self, one: Type, other: Type) -> bool {
        [one, other]
            .iter()
            .any(|&type_| self.types.is_class(type_) || self.types.bound(type_).is_some())
    }

    /// Says which classes two types that differ in a class are about.
    fn class_clash(&self, sides: [Type; 2], naming: &mut Naming) -> String {
        let message = |type_| {
            let (head, indices) = self.types.shape(type_)?;
            (self.types.head(head).kind == HeadKind::Message).then(|| indices[1])
        };
        let (Some(owner), Some(receiver)) = (message(sides[0]), message(sides[1])) else {
            return "the classes differ, and an object has exactly one class".to_owned();
        };
        let class = match self.types.last_step(owner) {
            Some((head, ..)) => &self.types.head(head).name,
            None => "another class",
        };
        let receiver = naming.show(receiver);
        format!(
            "this message is for `{class}` and its subclasses, and the receiver's class is `{receiver}`"
        )
    }

    pub(super) fn with_equations(&self, error: Diagnostic, naming: &mut Naming) -> Diagnostic {
        let show = |&(variable, type_): &(Type, Type)| {
            format!("{} = {}", naming.show(variable), naming.show(type_))
        };
        let equations: Vec<_> = self.types.equations.solved.iter().map(show).collect();
        match equations.is_empty() {
            true => error,
            false => error.note(format!("equations in force: {}", equations.join(", "))),
        }
    }

    pub(super) fn not_a_function(&self, span: &Span, type_: Type) -> Failure {
        let mut naming = Naming::new(&self.types);
        let message =
            format!("this is applied to an argument, but its type is `{}`", naming.show(type_));
        let mut error = self.error(span, message);
        if let Node::Rigid(_) = self.types.node(self.types.expand(type_)) {
            error = error.note("nothing in scope says that this type is a function's");
        }
        Failure::Rejected(self.with_equations(error, &mut naming))
    }

    pub(super) fn unresolved_record(&self, type_: Type, place: &Place) -> Failure {
        let message = format!("nothing tells all the fields of the record `{}`", self.show(type_));
        Failure::Rejected(Diagnostic::at(place, message).help("annotate the record with its type"))
    }

    pub(super) fn unbound<'n>(
        &self,
        what: &str,
        name: &str,
        span: &Span,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Failure {
        match basis::lack(what, name) {
            Some(lack) => {
                Failure::Unreadable(self.error(span, format!("unsupported syntax: {lack}")))
            }
            None => self.undeclared(what, name, span, candidates),
        }
    }

    pub(super) fn undeclared<'n>(
        &self,
        what: &str,
        name: &str,
        span: &Span,
        candidates: impl IntoIterator<Item = &'n str>,
    ) -> Failure {
        let error = self.error(span, format!("the {what} `{name}` is not declared"));
        Failure::Rejected(error.suggest(name, candidates))
    }

    /// `path` is qualified, and `members` are not.
    pub(super) fn no_member<'n>(
        &self,
        what: &str,
        path: &str,
        span: &Span,
        members: impl IntoIterator<Item = &'n String>,
    ) -> Failure {
        let (structure, member) = path.rsplit_once('.').unwrap_or(("", path));
        let error =
            self.error(span, format!("the structure `{structure}` has no {what} `{member}`"));
        Failure::Rejected(error.suggest(member, members.into_iter().map(String::as_str)))
    }
}
