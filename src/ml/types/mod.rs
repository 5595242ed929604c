//! The types of ML2,Gμ, in an arena where unknowns are solved in place.
//!
//! A class is held as its path from the root of the hierarchy, `Obj(Pair(τ1, τ2, rest))`, where
//! `rest` is [`Types::end`] for the class itself. A variable there stands for any subclass, so
//! subclassing needs nothing but unification.

mod abstraction;
mod equations;
mod generalise;
mod show;
mod unify;

pub(super) use equations::Equations;
pub(super) use show::Naming;
pub(super) use unify::Mismatch;

use crate::term::recurse;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Type(u32);

/// A type constructor. Each shape of record is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Head(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Constructor(usize);

impl Head {
    pub const FUNCTION: Self = Self(0);
    pub const INT: Self = Self(1);
    pub const STRING: Self = Self(2);
    pub const CHAR: Self = Self(3);
    pub const BOOL: Self = Self(4);
    pub const EXN: Self = Self(5);
    pub const REF: Self = Self(6);
    const END: Self = Self(7);
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Unknown(Variable),
    /// Bound by a quantifier, or hidden by a constructor.
    Rigid(Variable),
    /// A guess is an index that a pattern fixed for want of an annotation.
    Solved {
        solution: Type,
        is_guess: bool,
    },
    Apply(Head, Vec<Type>),
    Forall(Type, Type),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Variable {
    pub name: String,
    /// How many scopes enclose it. An unknown cannot hold a rigid variable from a deeper one.
    pub level: u32,
    pub needs_equality: bool,
    pub demand: Demand,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Demand {
    #[default]
    None,
    /// An operand of `<`.
    Ordered,
    /// A record with at least these fields.
    Fields(Vec<(String, Type)>),
    /// The rest of a class's path. The type is the last step, which ends in this variable.
    Subclass(Type),
}

#[derive(Clone, Debug)]
pub(super) struct HeadInfo {
    pub name: String,
    pub arity: usize,
    pub kind: HeadKind,
    /// Whether it admits equality when its arguments do.
    pub has_equality: bool,
    /// Whether its values are compared by identity, so that its arguments need not admit equality.
    pub is_mutable: bool,
    pub constructors: Vec<Constructor>,
    /// Whether the program declares or specifies it, so that each copy of a functor has its own.
    pub is_generative: bool,
    /// Whether it comes from a signature, and so may be another type in disguise.
    pub is_specified: bool,
    /// What it hides, if an opaque signature sealed it.
    pub representation: Option<Scheme>,
    /// False for those that only serve to check modules.
    pub is_in_term: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum HeadKind {
    Builtin,
    /// With its labels in order.
    Record(Vec<String>),
    Data,
    /// A type whose values cannot be taken apart here.
    Abstract,
    /// A datatype that later declarations may add to.
    Extensible,
    /// The prelude's `HOAS`.
    Code,
    /// The built-in `MSG`, whose second argument is a class.
    Message,
    /// `OBJECT` of this class.
    Object(Head),
    /// One step of a path. Its last argument is the rest.
    Class,
    /// A Skolem constructor. Its first argument is the rigid variable that gives its name and scope.
    Hidden,
}

#[derive(Clone, Debug)]
pub(super) struct ConstructorInfo {
    pub name: String,
    pub head: Head,
    pub variables: Vec<Type>,
    pub argument: Option<Type>,
    pub indices: Vec<Type>,
}

impl ConstructorInfo {
    /// Whether matching it hides no type and teaches no equation.
    pub fn is_plain(&self) -> bool {
        self.variables == self.indices
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scheme {
    pub variables: Vec<Type>,
    pub body: Type,
}

impl From<Type> for Scheme {
    fn from(body: Type) -> Self {
        Self { variables: Vec::new(), body }
    }
}

pub(super) type Substitution = FxHashMap<Type, Type>;

pub(super) struct Types {
    nodes: Vec<Node>,
    heads: Vec<HeadInfo>,
    constructors: Vec<ConstructorInfo>,
    records: FxHashMap<Vec<String>, Head>,
    pub equations: Equations,
    /// Whether a sealed type unifies with what it hides.
    pub sees_through_seals: bool,
}

/// Numeric labels come first, in their order as numbers.
pub(super) fn label_order(label: &str) -> (usize, &str) {
    (label.parse().unwrap_or(usize::MAX), label)
}

pub(super) fn is_tuple(labels: &[String]) -> bool {
    labels.len() != 1 && labels.iter().zip(1..).all(|(label, at)| label.parse() == Ok(at))
}

impl Types {
    pub fn new() -> Self {
        let mut types = Self {
            nodes: Vec::new(),
            heads: Vec::new(),
            constructors: Vec::new(),
            records: FxHashMap::default(),
            equations: Equations::default(),
            sees_through_seals: false,
        };
        let names = ["->", "int", "string", "char", "bool", "exn", "ref", "end"];
        for (name, arity) in names.into_iter().zip([2, 0, 0, 0, 0, 0, 1, 0]) {
            let head = types.add_head(name, arity, HeadKind::Builtin);
            types.head_mut(head).has_equality = ![Head::FUNCTION, Head::EXN].contains(&head);
        }
        types.head_mut(Head::REF).is_mutable = true;
        types
    }

    pub fn add_head(&mut self, name: &str, arity: usize, kind: HeadKind) -> Head {
        let has_equality = matches!(kind, HeadKind::Record(_) | HeadKind::Data);
        let name = name.to_owned();
        self.heads.push(HeadInfo {
            name,
            arity,
            kind,
            has_equality,
            is_mutable: false,
            constructors: Vec::new(),
            is_generative: false,
            is_specified: false,
            representation: None,
            is_in_term: true,
        });
        Head(self.heads.len() - 1)
    }

    pub fn head(&self, head: Head) -> &HeadInfo {
        &self.heads[head.0]
    }

    pub fn head_mut(&mut self, head: Head) -> &mut HeadInfo {
        &mut self.heads[head.0]
    }

    pub fn heads(&self) -> impl Iterator<Item = Head> + use<> {
        (0..self.heads.len()).map(Head)
    }

    pub fn add_constructor(&mut self, info: ConstructorInfo) -> Constructor {
        let constructor = Constructor(self.constructors.len());
        self.head_mut(info.head).constructors.push(constructor);
        self.constructors.push(info);
        constructor
    }

    pub fn constructor(&self, constructor: Constructor) -> &ConstructorInfo {
        &self.constructors[constructor.0]
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub fn set(&mut self, type_: Type, node: Node) {
        self.nodes[type_.0 as usize] = node;
    }

    /// Follows solved unknowns.
    pub fn resolve(&self, mut type_: Type) -> Type {
        while let Node::Solved { solution, .. } = self.nodes[type_.0 as usize] {
            type_ = solution;
        }
        type_
    }

    pub fn node(&self, type_: Type) -> &Node {
        &self.nodes[self.resolve(type_).0 as usize]
    }

    pub fn variable(&self, type_: Type) -> Option<&Variable> {
        match self.node(type_) {
            Node::Unknown(variable) | Node::Rigid(variable) => Some(variable),
            _ => None,
        }
    }

    fn variable_mut(&mut self, type_: Type) -> &mut Variable {
        let index = self.resolve(type_).0 as usize;
        match &mut self.nodes[index] {
            Node::Unknown(variable) | Node::Rigid(variable) => variable,
            _ => unreachable!("only variables are asked for"),
        }
    }

    /// The step of a path that ends in this variable, if it ranges over subclasses.
    pub fn bound(&self, variable: Type) -> Option<Type> {
        match self.variable(variable)?.demand {
            Demand::Subclass(bound) => Some(bound),
            _ => None,
        }
    }

    pub fn set_bound(&mut self, variable: Type, bound: Type) {
        self.variable_mut(variable).demand = Demand::Subclass(bound);
    }

    pub fn unknown(&mut self, level: u32, demand: Demand) -> Type {
        self.add(Node::Unknown(Variable { level, demand, ..Variable::default() }))
    }

    pub fn rigid(&mut self, name: &str, level: u32) -> Type {
        let (needs_equality, name) = (name.starts_with("''"), name.to_owned());
        self.add(Node::Rigid(Variable { name, level, needs_equality, demand: Demand::None }))
    }

    pub fn apply(&mut self, head: Head, arguments: impl Into<Vec<Type>>) -> Type {
        self.add(Node::Apply(head, arguments.into()))
    }

    pub fn function(&mut self, domain: Type, range: Type) -> Type {
        self.apply(Head::FUNCTION, [domain, range])
    }

    pub fn end(&mut self) -> Type {
        self.apply(Head::END, [])
    }

    pub fn record(&mut self, mut fields: Vec<(String, Type)>) -> Type {
        fields.sort_by(|a, b| label_order(&a.0).cmp(&label_order(&b.0)));
        let (labels, types): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        let head = self.records.get(&labels).copied().unwrap_or_else(|| {
            let head = self.add_head("", labels.len(), HeadKind::Record(labels.clone()));
            self.records.insert(labels, head);
            head
        });
        self.apply(head, types)
    }

    pub fn tuple(&mut self, items: &[Type]) -> Type {
        self.record(items.iter().zip(1..).map(|(&item, at)| (format!("{at}"), item)).collect())
    }

    pub fn forall(&mut self, scheme: &Scheme) -> Type {
        let variables = scheme.variables.iter().rev();
        variables.fold(scheme.body, |body, &variable| self.add(Node::Forall(variable, body)))
    }

    /// The head and arguments of a type, under the equations in force.
    pub fn shape(&self, type_: Type) -> Option<(Head, Vec<Type>)> {
        match self.node(self.expand(type_)) {
            Node::Apply(head, arguments) => Some((*head, arguments.clone())),
            _ => None,
        }
    }

    pub fn arguments_of(&self, head: Head, type_: Type) -> Option<Vec<Type>> {
        self.shape(type_).filter(|shape| shape.0 == head).map(|shape| shape.1)
    }

    pub fn fields(&self, type_: Type) -> Option<(&[String], &[Type])> {
        let Node::Apply(head, types) = self.node(self.expand(type_)) else { return None };
        let HeadKind::Record(labels) = &self.head(*head).kind else { return None };
        Some((labels, types))
    }

    /// The class that a path names: its last step, and its variable if it ends in one.
    pub fn last_step(&self, mut path: Type) -> Option<(Head, &[Type], Option<Type>)> {
        loop {
            let Node::Apply(head, arguments) = self.node(path) else { return None };
            let is_class = self.head(*head).kind == HeadKind::Class;
            let (&rest, parameters) = arguments.split_last().filter(|_| is_class)?;
            match self.node(rest) {
                Node::Apply(Head::END, _) => return Some((*head, parameters, None)),
                Node::Apply(..) => path = rest,
                _ => return Some((*head, parameters, Some(self.resolve(rest)))),
            }
        }
    }

    /// Adds to `with` a new variable for each of `variables`, and returns the new ones.
    pub fn renew(
        &mut self,
        variables: &[Type],
        level: u32,
        make: fn(Variable) -> Node,
        with: &mut Substitution,
    ) -> Vec<Type> {
        let renew = |&old: &Type| {
            let variable = self.variable(old).cloned().unwrap_or_default();
            let new = self.add(make(Variable { level, ..variable }));
            with.insert(old, new);
            if let Some(bound) = self.bound(old) {
                let bound = self.substitute(bound, with);
                self.set_bound(new, bound);
            }
            new
        };
        variables.iter().map(renew).collect()
    }

    /// What is passed for a variable when a quantifier is instantiated: for a subclass, its path.
    pub fn argument(&self, variable: Type) -> Type {
        self.bound(variable).unwrap_or(variable)
    }

    /// Replaces variables. `with` also remembers the result for each type that was visited.
    pub fn substitute(&mut self, type_: Type, with: &mut Substitution) -> Type {
        let type_ = self.resolve(type_);
        if let Some(&result) = with.get(&type_) {
            return result;
        }
        let result = match self.node(type_).clone() {
            Node::Apply(head, old) => {
                let new: Vec<_> =
                    old.iter().map(|&a| recurse(|| self.substitute(a, with))).collect();
                let is_same = old.iter().zip(&new).all(|(&old, &new)| self.resolve(old) == new);
                if is_same { type_ } else { self.apply(head, new) }
            }
            Node::Forall(variable, body) => {
                let mut inner = with.clone();
                let variable = self.renew(&[variable], 0, Node::Rigid, &mut inner)[0];
                let body = recurse(|| self.substitute(body, &mut inner));
                self.add(Node::Forall(variable, body))
            }
            _ => return type_,
        };
        with.insert(type_, result);
        result
    }

    pub fn instance(&mut self, variables: &[Type], arguments: &[Type], body: Type) -> Type {
        if variables.is_empty() {
            return body;
        }
        let mut with = variables.iter().copied().zip(arguments.iter().copied()).collect();
        self.substitute(body, &mut with)
    }

    /// The free variables of some types, unknown and rigid, from left to right.
    pub fn free_variables(&self, types: &[Type]) -> Vec<Type> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<_> = types.iter().rev().copied().collect();
        while let Some(type_) = pending.pop() {
            let type_ = self.resolve(type_);
            if !seen.insert(type_) {
                continue;
            }
            match self.node(type_) {
                Node::Apply(_, arguments) => pending.extend(arguments.iter().rev()),
                // A quantifier's variable is never used outside it.
                &Node::Forall(variable, body) => {
                    seen.insert(variable);
                    pending.push(body);
                    pending.extend(self.bound(variable));
                }
                Node::Unknown(Variable { demand: Demand::Fields(fields), .. }) => {
                    found.push(type_);
                    pending.extend(fields.iter().map(|field| field.1));
                }
                _ => found.push(type_),
            }
        }
        found
    }

    /// Each type constructor in a type, with its arguments.
    pub fn applications(&self, type_: Type) -> Vec<(Head, &[Type])> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![type_], FxHashSet::default());
        while let Some(type_) = pending.pop() {
            match self.node(type_) {
                _ if !seen.insert(self.resolve(type_)) => {}
                Node::Apply(head, arguments) => {
                    found.push((*head, &arguments[..]));
                    pending.extend(arguments);
                }
                Node::Forall(_, body) => pending.push(*body),
                _ => {}
            }
        }
        found
    }

    pub fn mentions(&self, type_: Type, head: Head) -> bool {
        self.applications(type_).iter().any(|found| found.0 == head)
    }

    /// The datatypes that are mutually recursive with this one, itself first.
    pub fn recursion_group(&self, head: Head) -> Vec<Head> {
        let reach = |start: Head| {
            let (mut reached, mut next) = (IndexSet::from([start]), 0);
            while let Some(&head) = reached.get_index(next) {
                let constructors = self.head(head).constructors.iter();
                for argument in constructors.filter_map(|&each| self.constructor(each).argument) {
                    reached.extend(self.applications(argument).iter().map(|found| found.0));
                }
                next += 1;
            }
            reached
        };
        reach(head).into_iter().filter(|&other| reach(other).contains(&head)).collect()
    }
}
