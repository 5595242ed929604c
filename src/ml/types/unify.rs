//! Unification under the equations in force.

use super::{Demand, Head, HeadKind, Node, Substitution, Type, Types};
use crate::term::recurse;
use rustc_hash::FxHashSet;

/// Why two types are not the same.
#[derive(Clone, Debug)]
pub(in crate::ml) enum Mismatch {
    Clash(Type, Type),
    Circular,
    Escape(Type),
    NoEquality(Type),
    NoOrder(Type),
    NoField(String, Type),
    /// An earlier pattern fixed an index that this one contradicts.
    Guessed,
}

type Unified = Result<(), Mismatch>;

impl Types {
    /// Under contradictory equations all types are equal.
    pub fn unify(&mut self, left: Type, right: Type) -> Unified {
        if self.equations.is_contradictory {
            return Ok(());
        }
        self.unify_once(left, right, &mut FxHashSet::default())
    }

    fn unify_once(&mut self, left: Type, right: Type, seen: &mut FxHashSet<[Type; 2]>) -> Unified {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (a, b) = (self.expand(left), self.expand(right));
        if a == b {
            return Ok(());
        }
        match (self.node(a).clone(), self.node(b).clone()) {
            (Node::Unknown(_), _) => self.solve(a, right),
            (_, Node::Unknown(_)) => self.solve(b, left),
            (Node::Apply(one, lefts), Node::Apply(other, rights)) if one == other => {
                if !lefts.is_empty() && seen.insert([a, b]) {
                    for (left, right) in lefts.into_iter().zip(rights) {
                        recurse(|| self.unify_once(left, right, seen))?;
                    }
                }
                Ok(())
            }
            (Node::Forall(..), Node::Forall(..)) => {
                let [left, right] = self.open_together(a, b).ok_or(Mismatch::Clash(a, b))?;
                recurse(|| self.unify_once(left, right, seen))
            }
            _ if self.sees_through_seals => match [a, b].map(|side| self.representation(side)) {
                [None, None] => Err(Mismatch::Clash(left, right)),
                [left, right] => {
                    recurse(|| self.unify_once(left.unwrap_or(a), right.unwrap_or(b), seen))
                }
            },
            _ => Err(Mismatch::Clash(left, right)),
        }
    }

    /// The bounds and bodies of two quantified types, at one variable that no unknown can hold.
    pub(super) fn open_together(&mut self, left: Type, right: Type) -> Option<[Type; 2]> {
        let (&Node::Forall(a, left), &Node::Forall(b, right)) = (self.node(left), self.node(right))
        else {
            return None;
        };
        if self.variable(a)?.needs_equality != self.variable(b)?.needs_equality {
            return None;
        }
        let shared = self.renew(&[a], u32::MAX, Node::Rigid, &mut Substitution::default());
        Some([(a, left), (b, right)].map(|(variable, body)| {
            let both = self.function(self.argument(variable), body);
            self.instance(&[variable], &shared, both)
        }))
    }

    pub(super) fn solve(&mut self, unknown: Type, solution: Type) -> Unified {
        let Node::Unknown(variable) = self.node(unknown).clone() else { unreachable!() };
        if self.occurs(unknown, solution) {
            return Err(Mismatch::Circular);
        }
        let solution = match variable.demand {
            Demand::Ordered | Demand::Fields(_) => self.expand(solution),
            _ => solution,
        };
        let solution = self.confine(solution, variable.level)?;
        self.meet(variable.demand, solution, unknown, variable.level)?;
        if variable.needs_equality {
            self.require_equality(solution)?;
        }
        self.set(unknown, Node::Solved { solution, is_guess: false });
        Ok(())
    }

    /// Restates a type without the rigid variables deeper than `level`, by their equations.
    pub fn confine(&mut self, type_: Type, level: u32) -> Result<Type, Mismatch> {
        let mut with = Substitution::default();
        for variable in self.free_variables(&[type_]) {
            match self.node(variable) {
                Node::Rigid(rigid) if rigid.level > level => {
                    let equal = self.equations.get(variable).ok_or(Mismatch::Escape(variable))?;
                    with.insert(variable, recurse(|| self.confine(equal, level))?);
                }
                Node::Unknown(unknown) if unknown.level > level => {
                    self.variable_mut(variable).level = level;
                }
                _ => {}
            }
        }
        Ok(if with.is_empty() { type_ } else { self.substitute(type_, &mut with) })
    }

    /// Passes what was demanded of `unknown` on to its solution.
    fn meet(&mut self, demand: Demand, solution: Type, unknown: Type, level: u32) -> Unified {
        let other = match self.node(solution) {
            Node::Unknown(other) => Some(other.clone()),
            _ => None,
        };
        match (demand, other) {
            (Demand::None, _) | (Demand::Subclass(_), None) => {}
            (Demand::Ordered, None) => {
                let Node::Apply(Head::INT | Head::STRING | Head::CHAR, _) = self.node(solution)
                else {
                    return Err(Mismatch::NoOrder(solution));
                };
            }
            (Demand::Fields(wanted), None) => {
                for (label, type_) in wanted {
                    let found = self.fields(solution).and_then(|(labels, types)| {
                        labels.iter().position(|other| *other == label).map(|at| types[at])
                    });
                    self.unify(type_, found.ok_or(Mismatch::NoField(label, solution))?)?;
                }
            }
            (Demand::Fields(wanted), Some(other)) => {
                let mut fields = match other.demand {
                    Demand::None => Vec::new(),
                    Demand::Fields(fields) => fields,
                    _ => return Err(Mismatch::NoOrder(unknown)),
                };
                for (label, type_) in wanted {
                    if self.occurs(self.resolve(solution), type_) {
                        return Err(Mismatch::Circular);
                    }
                    let type_ = self.confine(type_, level.min(other.level))?;
                    match fields.iter().find(|field| field.0 == label) {
                        Some(&(_, known)) => self.unify(type_, known)?,
                        None => fields.push((label, type_)),
                    }
                }
                self.variable_mut(solution).demand = Demand::Fields(fields);
            }
            (_, Some(other)) if matches!(other.demand, Demand::Fields(_)) => {
                return Err(Mismatch::NoOrder(solution));
            }
            (demand, Some(_)) => self.variable_mut(solution).demand = demand,
        }
        Ok(())
    }

    fn require_equality(&mut self, type_: Type) -> Unified {
        for variable in self.equality_rests_on(type_).map_err(Mismatch::NoEquality)? {
            match self.node(variable) {
                Node::Unknown(_) => self.variable_mut(variable).needs_equality = true,
                Node::Rigid(rigid) if rigid.needs_equality => {}
                _ => return Err(Mismatch::NoEquality(variable)),
            }
        }
        Ok(())
    }

    /// The variables that must admit equality for a type to, or else the part that never does.
    pub fn equality_rests_on(&self, type_: Type) -> Result<Vec<Type>, Type> {
        let (mut variables, mut seen, mut pending) = (vec![], FxHashSet::default(), vec![type_]);
        while let Some(type_) = pending.pop() {
            let type_ = self.resolve(type_);
            match self.node(type_) {
                _ if !seen.insert(type_) => {}
                Node::Apply(head, _) if self.head(*head).is_mutable => {}
                Node::Apply(head, arguments) if self.head(*head).has_equality => {
                    pending.extend(arguments);
                }
                Node::Apply(..) | Node::Forall(..) => return Err(type_),
                Node::Rigid(rigid) if !rigid.needs_equality && self.expand(type_) != type_ => {
                    pending.push(self.expand(type_));
                }
                _ => variables.push(type_),
            }
        }
        Ok(variables)
    }

    pub fn is_class(&self, type_: Type) -> bool {
        matches!(self.node(type_), Node::Apply(head, _) if self.head(*head).kind == HeadKind::Class)
    }
}
