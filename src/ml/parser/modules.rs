//! Structures, signatures and functors. As in SML/NJ, a functor may be curried, and may be a member
//! of a structure or a signature.

use super::{Parsed, Parser};
use crate::ml::lexer::TokenKind;
use crate::ml::syntax::{
    DeclarationKind, Module, ModuleKind, Name, Parameter, Signature, SignatureKind, Specification,
    SpecificationKind, TypeDescription,
};

impl Parser<'_> {
    pub(super) fn module_declaration(&mut self) -> Parsed<Option<DeclarationKind>> {
        Ok(Some(if self.eat("structure") {
            DeclarationKind::Structures(self.separated("and", |parser| {
                let name = parser.module_name("the name of a structure")?;
                Ok((name, parser.definition()?))
            })?)
        } else if self.eat("functor") {
            DeclarationKind::Functors(self.separated("and", Self::functor_binding)?)
        } else if self.eat("signature") {
            DeclarationKind::Signatures(self.separated("and", |parser| {
                let name = parser.module_name("the name of a signature")?;
                parser.expect("=")?;
                Ok((name, parser.signature()?))
            })?)
        } else if self.eat("open") {
            let mut names = vec![self.name("the name of a structure")?];
            while self.at_alphanumeric_name() {
                names.push(self.name("the name of a structure")?);
            }
            DeclarationKind::Open(names)
        } else {
            return Ok(None);
        }))
    }

    fn module_name(&mut self, what: &str) -> Parsed<Name> {
        if self.at_alphanumeric_name() { self.new_name(what) } else { Err(self.expected(what)) }
    }

    /// Whether an ascription follows, and if so whether it is opaque.
    fn ascription(&mut self) -> Option<bool> {
        let is_opaque = self.is(":>");
        (self.eat(":>") || self.eat(":")).then_some(is_opaque)
    }

    /// `= m`, `: s = m` or `:> s = m`.
    fn definition(&mut self) -> Parsed<Module> {
        let Some(is_opaque) = self.ascription() else {
            self.expect("=")?;
            return self.module(ModuleKind::Structure);
        };
        let signature = self.signature()?;
        let span = signature.span.clone();
        self.expect("=")?;
        let module = Box::new(self.module(ModuleKind::Structure)?);
        Ok(Module { kind: ModuleKind::Ascribed { module, signature, is_opaque }, span })
    }

    fn functor_binding(&mut self) -> Parsed<(Name, Module)> {
        let name = self.module_name("the name of a functor")?;
        if self.eat("=") {
            return Ok((name, self.module(ModuleKind::Functor)?));
        }
        let parameters = self.parameters()?;
        let module = parameters.into_iter().rfold(self.definition()?, |body, parameter| Module {
            kind: ModuleKind::Abstraction(parameter, Box::new(body)),
            span: name.span.clone(),
        });
        Ok((name, module))
    }

    /// One or more of `(X : s)` and `(specifications)`.
    fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        while parameters.is_empty() || self.is("(") {
            self.deepen()?;
            let start = self.start();
            self.expect("(")?;
            parameters.push(if self.at_alphanumeric_name() {
                let name = Some(self.module_name("the name of a parameter")?);
                self.expect(":")?;
                Parameter { name, signature: self.signature()? }
            } else {
                let body = SignatureKind::Body(self.specifications()?);
                Parameter { name: None, signature: self.finish(start, body) }
            });
            self.expect(")")?;
        }
        Ok(parameters)
    }

    /// `named` says what a name without arguments stands for.
    fn module(&mut self, named: fn(Name) -> ModuleKind) -> Parsed<Module> {
        self.nested(|parser| {
            let start = parser.start();
            let kind = if parser.eat("struct") {
                let declarations = parser.with_own_fixities(Self::declarations)?;
                parser.expect("end")?;
                ModuleKind::Body(declarations)
            } else if parser.eat("let") {
                parser.with_own_fixities(|parser| {
                    let declarations = parser.declarations()?;
                    parser.expect("in")?;
                    let body = Box::new(parser.module(named)?);
                    parser.expect("end")?;
                    Ok(ModuleKind::Let(declarations, body))
                })?
            } else {
                let name = parser.name("a structure")?;
                if parser.is("(") { ModuleKind::Functor(name) } else { named(name) }
            };
            let mut module = parser.finish(start, kind);
            loop {
                let kind = if parser.is("(") {
                    ModuleKind::Apply(Box::new(module), Box::new(parser.argument()?))
                } else if let Some(is_opaque) = parser.ascription() {
                    let signature = parser.signature()?;
                    ModuleKind::Ascribed { module: Box::new(module), signature, is_opaque }
                } else {
                    return Ok(module);
                };
                parser.deepen()?;
                module = parser.finish(start, kind);
            }
        })
    }

    /// `(m)` or `(declarations)`.
    fn argument(&mut self) -> Parsed<Module> {
        let start = self.start();
        self.expect("(")?;
        if self.at_alphanumeric_name() || self.is("struct") || self.is("let") {
            let module = self.module(ModuleKind::Structure)?;
            self.expect(")")?;
            return Ok(module);
        }
        let declarations = self.with_own_fixities(Self::declarations)?;
        self.expect(")")?;
        Ok(self.finish(start, ModuleKind::Body(declarations)))
    }

    fn signature(&mut self) -> Parsed<Signature> {
        self.nested(|parser| {
            let start = parser.start();
            let kind = if parser.eat("sig") {
                let specifications = parser.specifications()?;
                parser.expect("end")?;
                SignatureKind::Body(specifications)
            } else {
                SignatureKind::Name(parser.name("a signature")?.kind)
            };
            let (mut signature, mut is_refined) = (parser.finish(start, kind), false);
            while parser.is("where") || is_refined && parser.is("and") && parser.is_ahead(1, "type")
            {
                parser.advance();
                parser.deepen()?;
                if parser.at_alphanumeric_name() {
                    let help = "write a `where type` for each of its types";
                    return Err(parser.unsupported("SML/NJ's `where` on a structure").help(help));
                }
                parser.expect("type")?;
                let definition = parser.type_definition(Self::name)?;
                signature =
                    parser.finish(start, SignatureKind::Where(Box::new(signature), definition));
                is_refined = true;
            }
            Ok(signature)
        })
    }

    fn specifications(&mut self) -> Parsed<Vec<Specification>> {
        let mut specifications = Vec::new();
        loop {
            while self.eat(";") {}
            let start = self.start();
            match self.nested(Self::specification)? {
                Some(kind) => specifications.push(self.finish(start, kind)),
                None => return Ok(specifications),
            }
        }
    }

    fn specification(&mut self) -> Parsed<Option<SpecificationKind>> {
        let (start, has_equality) = (self.start(), self.is("eqtype"));
        Ok(Some(if self.eat("val") {
            SpecificationKind::Values(self.separated("and", |parser| {
                let name = parser.new_name("the name of a value")?;
                if !parser.eat_colon() {
                    return Err(parser.expected("`:` and a type"));
                }
                Ok((name, parser.type_()?))
            })?)
        } else if self.eat("type") || self.eat("eqtype") {
            SpecificationKind::Types(self.separated("and", |parser| {
                let parameters = parser.type_parameters()?;
                let name = parser.new_name("the name of a type")?;
                let definition = if has_equality { None } else { parser.type_after("=")? };
                Ok(TypeDescription { parameters, name, has_equality, definition })
            })?)
        } else if ["datatype", "typecon", "exception"].iter().any(|word| self.is(word))
            && let Some(kind) = self.declaration()?
        {
            SpecificationKind::Declaration(self.finish(start, kind))
        } else if self.eat("structure") {
            SpecificationKind::Modules(self.separated("and", |parser| {
                let name = parser.module_name("the name of a structure")?;
                parser.expect(":")?;
                Ok((name, parser.signature()?))
            })?)
        } else if self.eat("functor") {
            SpecificationKind::Modules(self.separated("and", Self::functor_description)?)
        } else if self.eat("include") {
            let mut signatures = vec![self.signature()?];
            while self.at_alphanumeric_name() {
                signatures.push(self.signature()?);
            }
            SpecificationKind::Include(signatures)
        } else if self.eat("sharing") {
            let of_types = self.eat("type");
            let mut names = vec![self.name("a name")?];
            self.expect("=")?;
            names.extend(self.separated("=", |parser| parser.name("a name"))?);
            match of_types {
                true => SpecificationKind::SharingTypes(names),
                false => SpecificationKind::SharingStructures(names),
            }
        } else {
            return Ok(None);
        }))
    }

    fn functor_description(&mut self) -> Parsed<(Name, Signature)> {
        let name = self.module_name("the name of a functor")?;
        let parameters = self.parameters()?;
        self.expect(":")?;
        let abstracted = |result, parameter| Signature {
            kind: SignatureKind::Functor(Box::new(parameter), Box::new(result)),
            span: name.span.clone(),
        };
        let signature = parameters.into_iter().rfold(self.signature()?, abstracted);
        Ok((name, signature))
    }

    pub(super) fn at_alphanumeric_name(&self) -> bool {
        matches!(self.peek(), TokenKind::Name(name) if name.starts_with(char::is_alphabetic))
            && !self.at_class()
    }
}
