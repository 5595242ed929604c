//! Types, classes and the signature.

use super::Emitter;
use crate::ml::types::{Constructor, Head, HeadKind, Node, Type};
use crate::term::{Term, recurse};

impl Emitter<'_, '_> {
    pub(super) fn signature(&mut self) -> Term {
        let types = &self.program.types;
        let mut signature = self.target.make("Σ", "·", &[]);
        for head in types.heads() {
            let info = types.head(head);
            if !info.is_in_term || matches!(info.kind, HeadKind::Builtin | HeadKind::Record(_)) {
                continue;
            }
            let name = self.target.fresh("T", &info.name);
            self.heads.insert(head, name);
            if info.kind != HeadKind::Class {
                let kind = self.target.make("k", "*", &[]);
                let kinds = self.target.sequence("k⃗", vec![kind; info.arity]);
                signature = self.target.make("Σ", "_,_:(_)→*", &[signature, name, kinds]);
            }
        }
        for (path, parent) in &self.program.classes {
            let Some((head, ..)) = types.last_step(path.body) else { continue };
            let parent = match parent {
                Some(parent) => self.type_(*parent),
                None => self.target.make("τ", "1", &[]),
            };
            let declared = self.scheme(&path.variables, parent);
            signature =
                self.target.make("Σ", "_,class_:_", &[signature, self.heads[&head], declared]);
        }
        let heads = types.heads().map(|head| types.head(head)).filter(|info| info.is_in_term);
        for &constructor in heads.flat_map(|info| &info.constructors) {
            let name = self.target.fresh("c", &types.constructor(constructor).name);
            self.constructors.insert(constructor, name);
            let declared = self.constructor_type(constructor);
            signature = self.target.make("Σ", "_,_:_", &[signature, name, declared]);
        }
        signature
    }

    pub(super) fn constructor(&self, constructor: Constructor) -> Term {
        self.constructors[&self.program.types.unsealed_constructor(constructor)]
    }

    fn scheme(&mut self, variables: &[Type], body: Term) -> Term {
        let names: Vec<_> =
            variables.iter().map(|&variable| self.type_variable(variable)).collect();
        let names = self.target.sequence("α⃗", names);
        self.target.make("σ", "∀_._", &[names, body])
    }

    fn constructor_type(&mut self, constructor: Constructor) -> Term {
        let types = &self.program.types;
        let info = types.constructor(constructor);
        let mut argument = match info.argument {
            Some(argument) => self.type_(argument),
            None => self.target.make("τ", "1", &[]),
        };
        for step in info.variables.iter().rev().filter_map(|&variable| types.bound(variable)) {
            let [class, bound] = self.constraint(step);
            argument = self.target.make("τ", "{_<:_}∧_", &[class, bound, argument]);
        }
        let result = self.applied(info.head, &info.indices);
        let function = self.target.make("τ", "_→_", &[argument, result]);
        self.scheme(&info.variables, function)
    }

    /// The name of a rigid variable. One that a pattern binds may have been solved, and so is unused.
    pub(super) fn type_variable(&mut self, variable: Type) -> Term {
        let spelling = format!("α{}", self.type_variables.len() + 1);
        *self.type_variables.entry(variable).or_insert_with(|| self.target.name("α", &spelling))
    }

    /// The class that a step of a path leads to, and the class of that step itself, which bounds it.
    pub(super) fn constraint(&mut self, step: Type) -> [Term; 2] {
        let Node::Apply(head, arguments) = self.program.types.node(step) else {
            unreachable!("a class variable is always given as a step")
        };
        [self.type_(step), self.applied(*head, &arguments[..arguments.len() - 1])]
    }

    pub(super) fn types(&mut self, types: &[Type]) -> Term {
        let types: Vec<_> = types.iter().map(|&type_| self.type_(type_)).collect();
        self.target.sequence("τ⃗", types)
    }

    fn applied(&mut self, head: Head, arguments: &[Type]) -> Term {
        let arguments = self.types(arguments);
        self.target.make("τ", "(_)_", &[arguments, self.heads[&head]])
    }

    pub(super) fn type_(&mut self, type_: Type) -> Term {
        let type_ = self.program.types.resolve(type_);
        if let Some(&term) = self.types.get(&type_) {
            return term;
        }
        let term = recurse(|| self.new_type(type_));
        self.types.insert(type_, term);
        term
    }

    fn new_type(&mut self, type_: Type) -> Term {
        let types = &self.program.types;
        if let Some(&hidden) = self.program.representations.get(&type_) {
            return self.type_(hidden);
        }
        let (head, arguments) = match types.node(type_) {
            Node::Apply(head, arguments) => (*head, arguments),
            Node::Rigid(_) => {
                let name = self.type_variable(type_);
                return self.target.make("τ", "α", &[name]);
            }
            &Node::Forall(variable, body) => {
                let (name, mut body) = (self.type_variable(variable), self.type_(body));
                if let Some(step) = types.bound(variable) {
                    let [class, bound] = self.constraint(step);
                    body = self.target.make("τ", "{_<:_}⊃_", &[class, bound, body]);
                }
                return self.target.make("τ", "∀_._", &[name, body]);
            }
            // Nothing constrains it, so any type will do.
            Node::Unknown(_) | Node::Solved { .. } => return self.target.make("τ", "1", &[]),
        };
        match types.last_step(type_) {
            Some((_, _, Some(variable))) => return self.type_(variable),
            Some((class, parameters, None)) => return self.applied(class, parameters),
            None if self.heads.contains_key(&head) => return self.applied(head, arguments),
            None => {}
        }
        let parts: Vec<_> = arguments.iter().map(|&argument| self.type_(argument)).collect();
        let notation = match head {
            Head::FUNCTION => "_→_",
            Head::INT => "int",
            Head::STRING => "string",
            Head::CHAR => "char",
            Head::BOOL => "bool",
            Head::EXN => "exn",
            Head::REF => "ref(_)",
            _ => return self.nest("τ", ["1", "_*_"], &parts),
        };
        self.target.make("τ", notation, &parts)
    }
}
