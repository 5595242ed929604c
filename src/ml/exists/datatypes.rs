//! ML's types as those of `exists`, where a datatype is its own definition.
//!
//! Mutually recursive datatypes become one `μ` with all their constructors. Elaboration has already
//! kept them apart.

use super::erase::Eraser;
use crate::ml::typed::Binding;
use crate::ml::types::{Constructor, Head, HeadKind, Node, Type};
use crate::term::{Replace, Term, recurse};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Datatypes {
    /// The parameters of each datatype, and its `μ`.
    definitions: FxHashMap<Head, (Vec<Term>, Term)>,
    schemes: Vec<Term>,
    name_count: usize,
}

/// Where a type is being written.
#[derive(Default)]
struct Setting {
    written: FxHashMap<Type, Term>,
    /// The datatypes that are being defined, with the variable that stands for them.
    recursion: Vec<(Head, Term)>,
}

impl Eraser<'_, '_> {
    /// The scheme of each datatype of the program. This also names the constructors.
    pub fn schemes(&mut self) -> Vec<Term> {
        let types = &self.program.types;
        for head in types.heads().filter(|&head| types.head(head).kind == HeadKind::Data) {
            self.definition(head);
        }
        std::mem::take(&mut self.datatypes.schemes)
    }

    pub fn result_type(&mut self) -> Term {
        let mut parts = Vec::new();
        for binding in &self.program.bindings {
            if let Binding::Report(_, type_) = binding {
                parts.push(self.type_(*type_, &mut Setting::default()));
            }
        }
        parts.push(self.product(Vec::new()));
        self.product(parts)
    }

    fn type_name(&mut self, letter: char) -> Term {
        self.datatypes.name_count += 1;
        self.target.name("α", &format!("{letter}{}", self.datatypes.name_count))
    }

    fn product(&mut self, parts: Vec<Term>) -> Term {
        let pair = |right, left| self.target.make("τ", "_×_", &[left, right]);
        parts.into_iter().rev().reduce(pair).unwrap_or_else(|| self.target.make("τ", "unit", &[]))
    }

    fn quantify(
        &mut self,
        [sort, notation]: [&'static str; 2],
        names: &[Term],
        body: Term,
    ) -> Term {
        if names.is_empty() {
            return self.target.make(sort, "τ", &[body]);
        }
        let names = self.target.sequence("α⃗", names.iter().copied());
        self.target.make(sort, notation, &[names, body])
    }

    fn definition(&mut self, head: Head) -> (Vec<Term>, Term) {
        if let Some(known) = self.datatypes.definitions.get(&head) {
            return known.clone();
        }
        let types = &self.program.types;
        let (group, itself) = (types.recursion_group(head), self.type_name('β'));
        let parameters: Vec<_> = (0..types.head(head).arity).map(|_| self.type_name('α')).collect();
        let variable = self.target.make("τ", "α", &[itself]);
        let recursion = group.iter().map(|&member| (member, variable)).collect();
        let mut setting = Setting { recursion, ..Setting::default() };
        let constructors = group.iter().flat_map(|&member| &types.head(member).constructors);
        let summands: Vec<_> =
            constructors.map(|&each| self.summand(each, &parameters, &mut setting)).collect();
        let sum = self.target.sequence("Σ", summands);
        let datatype = self.target.make("τ", "(μ_._)", &[itself, sum]);
        let scheme = self.quantify(["σ", "∀_._"], &parameters, datatype);
        self.datatypes.schemes.push(scheme);
        let definitions = group.into_iter().map(|member| (member, (parameters.clone(), datatype)));
        self.datatypes.definitions.extend(definitions);
        (parameters, datatype)
    }

    fn summand(
        &mut self,
        constructor: Constructor,
        parameters: &[Term],
        setting: &mut Setting,
    ) -> Term {
        let info = self.program.types.constructor(constructor);
        let hidden = &info.variables[parameters.len()..];
        let hidden: Vec<_> = hidden.iter().map(|_| self.type_name('γ')).collect();
        for (&variable, &name) in info.variables.iter().zip(parameters.iter().chain(&hidden)) {
            setting.written.insert(variable, self.target.make("τ", "α", &[name]));
        }
        let component = match info.argument {
            Some(argument) => self.type_(argument, setting),
            None => self.product(Vec::new()),
        };
        let name = self.target.fresh("K", &info.name);
        self.constructors.insert(constructor, name);
        let component = self.quantify(["η", "∃_._"], &hidden, component);
        self.target.make("c", "__", &[name, component])
    }

    /// A quantified variable is written as a free one.
    fn type_(&mut self, type_: Type, setting: &mut Setting) -> Term {
        let types = &self.program.types;
        let type_ = types.resolve(type_);
        if let Some(&term) = setting.written.get(&type_) {
            return term;
        }
        let term = recurse(|| match types.node(type_) {
            Node::Apply(head, arguments) => self.application(*head, arguments, setting),
            Node::Forall(_, body) => self.type_(*body, setting),
            _ => {
                let name = self.type_name('α');
                self.target.make("τ", "α", &[name])
            }
        });
        setting.written.insert(type_, term);
        term
    }

    fn application(&mut self, head: Head, arguments: &[Type], setting: &mut Setting) -> Term {
        if let Some(&(_, itself)) = setting.recursion.iter().find(|member| member.0 == head) {
            return itself;
        }
        let arguments: Vec<_> = arguments.iter().map(|&each| self.type_(each, setting)).collect();
        let notation = match head {
            Head::FUNCTION => "_→_",
            Head::INT => "int",
            Head::CHAR => "char",
            Head::BOOL => "bool",
            Head::STRING => "string",
            _ if self.program.types.head(head).kind == HeadKind::Data => {
                let (parameters, datatype) = self.definition(head);
                let pairs: Vec<_> = parameters.into_iter().zip(arguments).collect();
                let engine = &mut self.target.engine;
                let variable = engine.theory().op_named("τ.α").expect("types have variables");
                return engine.store_mut().substitute(
                    datatype,
                    Replace::Variables(variable),
                    &pairs,
                );
            }
            _ => return self.product(arguments),
        };
        self.target.make("τ", notation, &arguments)
    }
}
