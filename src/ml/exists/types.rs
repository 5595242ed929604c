//! The types that TC works with, and their unification.
//!
//! A substitution cannot change the parts of `μβ. Σ` that lead to a bound variable. So every type
//! is held as a [`Former`], which is those parts with holes, applied to what fills the holes.
//! First-order unification then needs to know nothing of binders.

use crate::ml::target::Target;
use crate::term::{OpId, Replace, SortId, Store, Term, Terms, recurse};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Type(usize);

/// How many `let`s have been entered. A variable is in the assumptions that were made outside a
/// `let` just when its level is lower than that `let`'s, so no assumptions are ever searched.
pub(super) type Level = u32;

#[derive(Clone, Copy)]
struct Former {
    template: Term,
    /// For a Skolem constructor, the level of the `let` that it may not leave; otherwise zero.
    level: Level,
}

#[derive(Clone)]
enum Node {
    Variable(Level),
    Same(Type),
    Apply(Former, SmallVec<[Type; 2]>),
}

/// What some terms stand for.
pub(super) type Reading = FxHashMap<Term, Type>;

pub(super) struct Types<'a, 'p> {
    pub target: &'a mut Target<'p>,
    nodes: Vec<Node>,
    /// One of each class of α-equivalent templates.
    templates: Vec<Term>,
    holes: Vec<(Term, Term)>,
    written: FxHashMap<Type, Term>,
    name_sort: SortId,
    variable_op: OpId,
}

impl<'a, 'p> Types<'a, 'p> {
    pub fn new(target: &'a mut Target<'p>) -> Self {
        let name_sort = target.sort("α");
        let variable_op = target.engine.theory().op_named("τ.α").expect("types have variables");
        let (nodes, templates, holes, written) = Default::default();
        Self { target, nodes, templates, holes, written, name_sort, variable_op }
    }

    pub fn store(&mut self) -> &mut Store {
        self.target.engine.store_mut()
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() - 1)
    }

    fn resolve(&mut self, mut type_: Type) -> Type {
        let mut end = type_;
        while let Node::Same(next) = self.nodes[end.0] {
            end = next;
        }
        while let Node::Same(next) = &mut self.nodes[type_.0] {
            type_ = std::mem::replace(next, end);
        }
        end
    }

    pub fn variable(&mut self, level: Level) -> Type {
        self.add(Node::Variable(level))
    }

    /// The term for the type variable with this name.
    pub fn named(&mut self, name: Term) -> Term {
        self.target.engine.store_mut().apply(self.variable_op, &[name])
    }

    fn new_name(&mut self) -> Term {
        self.target.engine.store_mut().fresh_name(self.name_sort)
    }

    fn hole(&mut self, index: usize) -> Term {
        while self.holes.len() <= index {
            let name = self.target.name("α", &format!("hole {}", self.holes.len()));
            let hole = (name, self.named(name));
            self.holes.push(hole);
        }
        self.holes[index].1
    }

    /// `×` or `→`, by its notation.
    pub fn binary(&mut self, notation: &'static str, left: Type, right: Type) -> Type {
        let holes = [self.hole(0), self.hole(1)];
        let template = self.target.make("τ", notation, &holes);
        self.add(Node::Apply(Former { template, level: 0 }, [left, right].into()))
    }

    /// A new Skolem constructor, applied to these arguments.
    pub fn skolem(&mut self, arguments: &[Type], level: Level) -> Type {
        let sort = self.target.sort("κ");
        let holes: Vec<_> = (0..arguments.len()).map(|index| self.hole(index)).collect();
        let parts = [self.store().fresh_name(sort), self.target.sequence("τ⃗", holes)];
        let template = self.target.make("τ", "_(_)", &parts);
        self.add(Node::Apply(Former { template, level }, arguments.into()))
    }

    /// The type that a term spells. A variable that `reading` lacks is a constant.
    pub fn read(&mut self, term: Term, reading: &mut Reading) -> Type {
        if let Some(&type_) = reading.get(&term) {
            return type_;
        }
        let mut parts = Vec::new();
        let mut template = self.hollow(term, &[], &mut parts);
        let store = self.target.engine.store();
        match self.templates.iter().find(|&&known| store.alpha_equal(known, template)) {
            Some(&known) => template = known,
            None => self.templates.push(template),
        }
        let arguments = parts.iter().map(|&part| recurse(|| self.read(part, reading))).collect();
        let type_ = self.add(Node::Apply(Former { template, level: 0 }, arguments));
        reading.insert(term, type_);
        type_
    }

    /// Moves each largest type inside a term that has no bound variable to `parts`.
    fn hollow(&mut self, term: Term, bound: &[Term], parts: &mut Vec<Term>) -> Term {
        let Some(op) = self.store().op(term) else { return term };
        let sort = self.target.engine.store().signature().op(self.variable_op).sort;
        let old = Terms::from_slice(self.store().args(term));
        let mut new = Terms::new();
        for (index, &arg) in old.iter().enumerate() {
            let store = self.store();
            let bound = [bound, &store.bound_in(op, &old, index)].concat();
            if store.sort(arg) == sort && bound.iter().all(|&name| !store.is_free(name, arg)) {
                new.push(self.hole(parts.len()));
                parts.push(arg);
            } else {
                new.push(recurse(|| self.hollow(arg, &bound, parts)));
            }
        }
        self.store().apply(op, &new)
    }

    /// The term for a type. Nothing may be unified after this.
    pub fn write(&mut self, type_: Type) -> Term {
        let type_ = self.resolve(type_);
        if let Some(&term) = self.written.get(&type_) {
            return term;
        }
        let term = match self.nodes[type_.0].clone() {
            Node::Apply(former, arguments) => {
                let fill = |(at, &argument): (usize, &Type)| {
                    (self.holes[at].0, recurse(|| self.write(argument)))
                };
                let pairs: Vec<_> = arguments.iter().enumerate().map(fill).collect();
                let replace = Replace::Variables(self.variable_op);
                self.store().substitute(former.template, replace, &pairs)
            }
            _ => {
                let name = self.new_name();
                self.named(name)
            }
        };
        self.written.insert(type_, term);
        term
    }

    /// Replaces variables. `with` also remembers the result for each type that was visited.
    pub fn substitute(&mut self, type_: Type, with: &mut FxHashMap<Type, Type>) -> Type {
        let type_ = self.resolve(type_);
        if let Some(&result) = with.get(&type_) {
            return result;
        }
        let Node::Apply(former, old) = self.nodes[type_.0].clone() else { return type_ };
        let new = old.iter().map(|&part| recurse(|| self.substitute(part, with))).collect();
        let result = if new == old { type_ } else { self.add(Node::Apply(former, new)) };
        with.insert(type_, result);
        result
    }

    /// The distinct parts of a type, from left to right.
    fn parts(&mut self, type_: Type) -> Vec<Type> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![type_]);
        while let Some(type_) = pending.pop() {
            let type_ = self.resolve(type_);
            if seen.insert(type_) {
                found.push(type_);
                if let Node::Apply(_, arguments) = &self.nodes[type_.0] {
                    pending.extend(arguments.iter().rev());
                }
            }
        }
        found
    }

    /// `FV(τ) ∖ FV(A)`, for the assumptions that were made at `level`.
    pub fn variables_beyond(&mut self, type_: Type, level: Level) -> Vec<Type> {
        let mut parts = self.parts(type_);
        parts.retain(|part| matches!(self.nodes[part.0], Node::Variable(own) if own > level));
        parts
    }

    /// Brings a type out to `level`. False if a Skolem constructor would leave its `let`.
    pub fn confine(&mut self, type_: Type, level: Level) -> bool {
        let parts = self.parts(type_);
        self.lower(&parts, level)
    }

    fn lower(&mut self, parts: &[Type], level: Level) -> bool {
        parts.iter().all(|part| match &mut self.nodes[part.0] {
            Node::Variable(own) => {
                *own = level.min(*own);
                true
            }
            Node::Apply(former, _) => former.level <= level,
            Node::Same(_) => true,
        })
    }

    pub fn unify(&mut self, left: Type, right: Type) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return true;
        }
        let agree = match (self.nodes[left.0].clone(), self.nodes[right.0].clone()) {
            (Node::Variable(level), _) => {
                let parts = self.parts(right);
                !parts.contains(&left) && self.lower(&parts, level)
            }
            (Node::Apply(one, lefts), Node::Apply(other, rights)) => {
                one.template == other.template
                    && lefts.iter().zip(rights).all(|(&a, b)| recurse(|| self.unify(a, b)))
            }
            _ => return self.unify(right, left),
        };
        if agree {
            self.nodes[left.0] = Node::Same(right);
        }
        agree
    }

    /// Makes a type the one that a term spells, if that is an instance of it.
    pub fn specialise(&mut self, type_: Type, instance: Term) -> bool {
        let instance = self.read(instance, &mut Reading::default());
        self.unify(type_, instance)
    }
}
