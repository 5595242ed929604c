//! Signatures as they are written. Each use of one makes a new copy, which may then be changed.

use super::realisation::Realisation;
use super::{Body, Module, Signature, Structure};
use crate::ml::elaborate::environment::{Mark, TypeMeaning};
use crate::ml::elaborate::{Checked, Elaborator};
use crate::ml::syntax::{
    self, Abbreviation, DeclarationKind, Exception, Name, SignatureKind, Specification,
    SpecificationKind, TypeDescription,
};
use crate::ml::typed::Expression;
use crate::ml::types::{Head, HeadKind, Scheme};
use crate::source::Span;
use crate::term::recurse;

/// A signature that is being made.
struct Draft {
    open: Vec<Head>,
    /// Holds the open types that `where type` or `sharing` has defined.
    defined: Realisation,
}

impl Elaborator {
    pub(super) fn module_type(&mut self, written: &syntax::Signature) -> Checked<Signature> {
        let mark = self.environment.mark();
        let mut draft = Draft { open: Vec::new(), defined: Realisation::new(&written.span) };
        let module = recurse(|| match &written.kind {
            SignatureKind::Name(name) => {
                let signatures = &self.environment.signatures;
                let Some(signature) = signatures.get(name).cloned() else {
                    return Err(self.unbound("signature", name, &written.span, signatures.names()));
                };
                let copy =
                    self.renew_signature(&signature, &mut Realisation::new(&written.span))?;
                draft.open = copy.open;
                Ok(copy.module)
            }
            SignatureKind::Body(specifications) => {
                for specification in specifications {
                    let before = self.environment.mark();
                    self.specification(specification, mark, &mut draft)?;
                    if let Some(name) = self.environment.redeclared(mark, before) {
                        let message = format!("`{name}` is specified twice in this signature");
                        return self.reject(&specification.span, message);
                    }
                }
                Ok(self.members_since(mark))
            }
            SignatureKind::Where(inner, definition) => {
                let Signature { open, module } = self.module_type(inner)?;
                draft.open = open;
                self.where_type(&module, definition, &mut draft)?;
                Ok(module)
            }
            SignatureKind::Functor(parameter, result) => {
                let parameter = self.bind_parameter(parameter)?;
                let body = Body::Specified(self.module_type(result)?);
                Ok(Module::Functor(self.new_functor(parameter, body)))
            }
        })?;
        self.environment.restore(mark);
        // Types were changed in place, but the constructors of a defined datatype are still its own.
        let module = self.realise_module(&module, &mut draft.defined)?;
        Ok(Signature { open: draft.open, module })
    }

    fn specification(
        &mut self,
        specification: &Specification,
        start: Mark,
        draft: &mut Draft,
    ) -> Checked<()> {
        match &specification.kind {
            SpecificationKind::Values(values) => {
                for (name, written) in values {
                    self.declarable(name)?;
                    let (scheme, variable) =
                        (self.signature(written)?.scheme, self.variable(&name.kind));
                    self.bind(&name.kind, scheme, Expression::Variable(variable));
                }
            }
            SpecificationKind::Types(descriptions) => {
                let schemes = descriptions.iter().map(|each| self.described_type(each));
                let schemes = schemes.collect::<Checked<Vec<_>>>()?;
                for (description, scheme) in descriptions.iter().zip(schemes) {
                    self.environment.types.bind(&description.name.kind, TypeMeaning::Type(scheme));
                }
            }
            SpecificationKind::Declaration(declaration) => {
                let is_new = |exception: &Exception| matches!(exception, Exception::New(..));
                match &declaration.kind {
                    DeclarationKind::Exception(all) if !all.iter().all(is_new) => {
                        return self
                            .unsupported(&declaration.span, "`exception … = …` in a signature");
                    }
                    DeclarationKind::Typecon(all) if all.iter().any(|typecon| typecon.is_open) => {
                        return self
                            .unsupported(&declaration.span, "an extensible type in a signature");
                    }
                    _ => {}
                }
                let exceptions = self.exceptions.len();
                self.declaration(declaration, &mut Vec::new())?;
                self.exceptions.truncate(exceptions);
            }
            SpecificationKind::Modules(descriptions) => {
                let signatures = descriptions.iter().map(|each| self.module_type(&each.1));
                let signatures = signatures.collect::<Checked<Vec<_>>>()?;
                for ((name, _), Signature { open, module }) in descriptions.iter().zip(signatures) {
                    self.qualify(&open, &name.kind);
                    self.bind_module(name, module);
                    draft.open.extend(open);
                }
            }
            SpecificationKind::Include(signatures) => {
                for written in signatures {
                    let Signature { open, module } = self.module_type(written)?;
                    module.structures().first().inspect(|whole| self.environment.open(whole));
                    draft.open.extend(open);
                }
            }
            SpecificationKind::SharingTypes(names) => {
                let members = self.environment.since(start);
                self.share(&members, names, draft)?;
            }
            SpecificationKind::SharingStructures(names) => {
                let members = self.environment.since(start);
                self.share_structures(&members, names, draft)?;
            }
        }
        for head in std::mem::take(&mut self.new_types) {
            self.types.head_mut(head).is_specified = true;
            draft.open.push(head);
        }
        Ok(())
    }

    fn described_type(&mut self, description: &TypeDescription) -> Checked<Scheme> {
        let TypeDescription { parameters, name, has_equality, definition } = description;
        if let Some(body) = definition {
            return self.type_function(parameters, body);
        }
        self.distinct(parameters)?;
        let head = self.new_type(&name.kind, parameters.len(), HeadKind::Abstract);
        self.types.head_mut(head).has_equality = *has_equality;
        Ok(self.types.scheme_of(head))
    }

    fn specified_type(&self, members: &Structure, name: &Name) -> Checked<Scheme> {
        let meaning = members.holder(&name.kind).and_then(|(holder, last)| holder.types.get(last));
        match meaning.and_then(TypeMeaning::scheme) {
            Some(scheme) => Ok(scheme.clone()),
            None => {
                self.reject(&name.span, format!("the signature specifies no type `{}`", name.kind))
            }
        }
    }

    /// The open type that a name stands for.
    fn open_type(&self, members: &Structure, name: &Name, draft: &Draft) -> Checked<Head> {
        let scheme = self.specified_type(members, name)?;
        match self.types.head_of(&scheme).filter(|head| draft.open.contains(head)) {
            Some(head) => Ok(head),
            None => {
                let (name, span, type_) = (&name.kind, &name.span, self.show(scheme.body));
                self.reject(span, format!("`{name}` is not abstract: it is already `{type_}`"))
            }
        }
    }

    fn where_type(
        &mut self,
        module: &Module,
        definition: &Abbreviation,
        draft: &mut Draft,
    ) -> Checked<()> {
        let Abbreviation { parameters, name, body } = definition;
        let members = module.structures().first().copied();
        let head = self.open_type(members.unwrap_or(&Structure::default()), name, draft)?;
        let scheme = self.type_function(parameters, body)?;
        if self.types.head(head).has_equality && self.types.equality_rests_on(scheme.body).is_err()
        {
            let (name, type_) = (&name.kind, self.show(scheme.body));
            return self
                .reject(&body.span, format!("`{name}` admits equality, but `{type_}` does not"));
        }
        self.define_open_type(head, scheme, &name.span, draft)
    }

    fn share(&mut self, members: &Structure, names: &[Name], draft: &mut Draft) -> Checked<()> {
        for pair in names.windows(2) {
            let mut heads = [
                self.open_type(members, &pair[0], draft)?,
                self.open_type(members, &pair[1], draft)?,
            ];
            // The one that stays is a datatype if either is.
            heads.sort_by_key(|&head| self.types.head(head).constructors.is_empty());
            let [kept, merged] = heads;
            if kept != merged {
                self.types.head_mut(kept).has_equality |= self.types.head(merged).has_equality;
                let scheme = self.types.scheme_of(kept);
                self.define_open_type(merged, scheme, &pair[1].span, draft)?;
            }
        }
        Ok(())
    }

    /// Shares each type that two of the structures have under one name.
    fn share_structures(
        &mut self,
        members: &Structure,
        names: &[Name],
        draft: &mut Draft,
    ) -> Checked<()> {
        let mut structures = Vec::new();
        for name in names {
            let found =
                members.holder(&name.kind).and_then(|(holder, last)| holder.structures.get(last));
            let Some(structure) = found else {
                return self.reject(
                    &name.span,
                    format!("the signature specifies no structure `{}`", name.kind),
                );
            };
            structures.push((name, structure));
        }
        for (at, &(left, one)) in structures.iter().enumerate() {
            for &(right, other) in &structures[..at] {
                for path in common_types(one, other) {
                    let pair = [right, left].map(|name| Name {
                        kind: format!("{}.{path}", name.kind),
                        span: name.span.clone(),
                    });
                    self.share(members, &pair, draft)?;
                }
            }
        }
        Ok(())
    }

    fn define_open_type(
        &mut self,
        head: Head,
        scheme: Scheme,
        span: &Span,
        draft: &mut Draft,
    ) -> Checked<()> {
        let info = self.types.head(head);
        if info.arity != scheme.variables.len() {
            let message =
                format!("`{}` has arity {}, not {}", info.name, info.arity, scheme.variables.len());
            return self.reject(span, message);
        }
        if !info.constructors.iter().all(|&each| self.types.namesake(each, &scheme).is_some()) {
            let (name, type_) = (&info.name, self.show(scheme.body));
            return self.reject(
                span,
                format!("`{name}` is a datatype, and `{type_}` does not have its constructors"),
            );
        }
        self.types.define(head, &scheme);
        draft.open.retain(|&other| other != head);
        draft.defined.set_head(head, scheme);
        Ok(())
    }
}

/// The paths of the types that two structures both have.
fn common_types(one: &Structure, other: &Structure) -> Vec<String> {
    let mut paths: Vec<_> =
        one.types.keys().filter(|name| other.types.contains_key(*name)).cloned().collect();
    for (name, inner) in &one.structures {
        if let Some(namesake) = other.structures.get(name) {
            let inner = recurse(|| common_types(inner, namesake));
            paths.extend(inner.into_iter().map(|path| format!("{name}.{path}")));
        }
    }
    paths
}
