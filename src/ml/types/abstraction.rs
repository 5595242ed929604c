//! Type constructors as the members of modules: specified, defined later, or sealed.

use super::{Constructor, Head, Node, Scheme, Type, Types};
use rustc_hash::FxHashMap;

impl Types {
    /// A type constructor, applied to parameters.
    pub fn scheme_of(&mut self, head: Head) -> Scheme {
        let variables: Vec<_> = (0..self.head(head).arity).map(|_| self.rigid("", 0)).collect();
        Scheme { body: self.apply(head, variables.clone()), variables }
    }

    /// The type constructor that a type with parameters is just another name for.
    pub fn head_of(&self, scheme: &Scheme) -> Option<Head> {
        let Node::Apply(head, arguments) = self.node(scheme.body) else { return None };
        let arguments = arguments.iter().map(|&argument| self.resolve(argument));
        arguments.eq(scheme.variables.iter().copied()).then_some(*head)
    }

    pub fn constructors_of(&self, scheme: &Scheme) -> &[Constructor] {
        self.head_of(scheme).map_or(&[], |head| &self.head(head).constructors)
    }

    /// The constructor of another datatype that has the same name.
    pub fn namesake(&self, constructor: Constructor, datatype: &Scheme) -> Option<Constructor> {
        let name = &self.constructor(constructor).name;
        self.constructors_of(datatype)
            .iter()
            .copied()
            .find(|&other| self.constructor(other).name == *name)
    }

    pub fn constructor_type(&mut self, constructor: Constructor) -> Scheme {
        let info = self.constructor(constructor).clone();
        let result = self.apply(info.head, info.indices);
        let body = info.argument.map_or(result, |argument| self.function(argument, result));
        Scheme { variables: info.variables, body }
    }

    /// Whether two types without unknowns are equal, once their parameters are paired off.
    pub fn are_same(&mut self, one: &Scheme, other: &Scheme) -> bool {
        one.variables.len() == other.variables.len() && {
            let body = self.instance(&other.variables, &one.variables, other.body);
            self.unify(one.body, body).is_ok()
        }
    }

    /// Turns a type constructor into an abbreviation, wherever it has been used.
    pub fn define(&mut self, head: Head, scheme: &Scheme) {
        for index in 0..self.nodes.len() {
            if let Node::Apply(own, arguments) = &self.nodes[index]
                && *own == head
            {
                let solution = self.instance(&scheme.variables, &arguments.clone(), scheme.body);
                self.nodes[index] = Node::Solved { solution, is_guess: false };
            }
        }
    }

    pub fn unknowns(&self) -> Vec<Type> {
        let is_unknown = |&index: &u32| matches!(self.nodes[index as usize], Node::Unknown(_));
        (0..self.nodes.len() as u32).filter(is_unknown).map(Type).collect()
    }

    /// What a sealed type hides, under one seal.
    pub(super) fn representation(&mut self, type_: Type) -> Option<Type> {
        let Node::Apply(head, arguments) = self.node(type_) else { return None };
        let (scheme, arguments) = (self.head(*head).representation.clone()?, arguments.clone());
        Some(self.instance(&scheme.variables, &arguments, scheme.body))
    }

    /// What each sealed type hides, unless that takes the types past `limit` parts.
    pub fn representations(&mut self, limit: usize) -> Option<FxHashMap<Type, Type>> {
        let (mut found, mut index) = (FxHashMap::default(), 0);
        while index < self.nodes.len() {
            let type_ = Type(index as u32);
            if self.resolve(type_) == type_
                && let Some(hidden) = self.representation(type_)
            {
                found.insert(type_, hidden);
                if self.nodes.len() > limit {
                    return None;
                }
            }
            index += 1;
        }
        Some(found)
    }

    /// The constructor that makes the values of a sealed datatype's constructor.
    pub fn unsealed_constructor(&self, mut constructor: Constructor) -> Constructor {
        while let Some(hidden) = &self.head(self.constructor(constructor).head).representation
            && let Some(namesake) = self.namesake(constructor, hidden)
        {
            constructor = namesake;
        }
        constructor
    }
}
