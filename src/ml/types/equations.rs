//! The type equations that matching a guarded constructor teaches.

use super::{Constructor, Demand, HeadKind, Mismatch, Node, Substitution, Type, Types, Variable};
use crate::term::recurse;

/// Equations in solved form: each gives one rigid variable a type that does not lead back to it.
#[derive(Clone, Debug, Default)]
pub(in crate::ml) struct Equations {
    pub solved: Vec<(Type, Type)>,
    pub is_contradictory: bool,
}

impl Equations {
    pub(super) fn get(&self, variable: Type) -> Option<Type> {
        self.solved.iter().find(|equation| equation.0 == variable).map(|equation| equation.1)
    }
}

/// What matching one constructor brings into scope.
pub(in crate::ml) struct Refinement {
    /// One for each of its variables. Those that the subject's type determines are solved.
    pub variables: Vec<Type>,
    pub argument: Option<Type>,
}

struct Learning<'a> {
    fresh: &'a [Type],
    may_guess: bool,
    rests_on_guess: bool,
}

impl Types {
    /// Follows solved unknowns and the equations in force, at the outermost layer.
    pub fn expand(&self, type_: Type) -> Type {
        let mut type_ = self.resolve(type_);
        while let Some(equal) = self.equations.get(type_) {
            type_ = self.resolve(equal);
        }
        type_
    }

    pub(super) fn occurs(&self, variable: Type, type_: Type) -> bool {
        self.free_variables(&[type_]).into_iter().any(|found| {
            found == variable
                || self.equations.get(found).is_some_and(|t| recurse(|| self.occurs(variable, t)))
        })
    }

    /// Adds the equations that hold when a value with these `indices` was made by `constructor`.
    /// With `may_guess`, an index that is still unknown is unified, as ML would.
    pub fn refine(
        &mut self,
        constructor: Constructor,
        indices: &[Type],
        level: u32,
        may_guess: bool,
    ) -> Result<Refinement, Mismatch> {
        let info = self.constructor(constructor).clone();
        if info.is_plain() {
            let argument =
                info.argument.map(|type_| self.instance(&info.variables, indices, type_));
            return Ok(Refinement { variables: Vec::new(), argument });
        }
        let mut with = Substitution::default();
        let variables = self.renew(&info.variables, level, Node::Rigid, &mut with);
        for &variable in &variables {
            let Variable { name, .. } = self.variable_mut(variable);
            *name = format!("{name}_{}", info.name);
        }
        let argument = info.argument.map(|type_| self.substitute(type_, &mut with));
        let own: Vec<_> = info.indices.iter().map(|&own| self.substitute(own, &mut with)).collect();
        for (own, &index) in own.into_iter().zip(indices) {
            let mut learning = Learning { fresh: &variables, may_guess, rests_on_guess: false };
            self.learn(own, index, &mut learning)?;
        }
        Ok(Refinement { variables, argument })
    }

    fn is_disguised(&self, type_: Type) -> bool {
        let Node::Apply(head, _) = *self.node(type_) else { return false };
        self.head(head).is_specified || self.head(head).kind == HeadKind::Abstract
    }

    fn is_guess(&self, mut type_: Type) -> bool {
        while let Node::Solved { solution, is_guess } = self.nodes[type_.0 as usize] {
            if is_guess {
                return true;
            }
            type_ = solution;
        }
        false
    }

    fn learn(&mut self, left: Type, right: Type, how: &mut Learning) -> Result<(), Mismatch> {
        how.rests_on_guess |= how.may_guess && (self.is_guess(left) || self.is_guess(right));
        let (a, b) = (self.expand(left), self.expand(right));
        if a == b || self.equations.is_contradictory {
            return Ok(());
        }
        let is_consistent = match (self.node(a).clone(), self.node(b).clone()) {
            (Node::Rigid(_), _) if how.fresh.contains(&a) => self.equate(a, right, how),
            (_, Node::Rigid(_)) if how.fresh.contains(&b) => self.equate(b, left, how),
            (Node::Unknown(_), _) => return self.guess(a, right, how),
            (_, Node::Unknown(_)) => return self.guess(b, left, how),
            (Node::Rigid(one), Node::Rigid(other)) if one.level > other.level => {
                self.equate(a, b, how)
            }
            (_, Node::Rigid(_)) => self.equate(b, a, how),
            (Node::Rigid(_), _) => self.equate(a, b, how),
            (Node::Apply(one, lefts), Node::Apply(other, rights))
                if one == other && self.head(one).kind != HeadKind::Abstract =>
            {
                let mut pairs = lefts.into_iter().zip(rights);
                return pairs.try_for_each(|(a, b)| recurse(|| self.learn(a, b, how)));
            }
            // What such a type stands for may equal the other, and may ignore its arguments.
            _ if self.is_disguised(a) || self.is_disguised(b) => return Ok(()),
            _ => match self.open_together(a, b) {
                Some([a, b]) => return recurse(|| self.learn(a, b, how)),
                None => false,
            },
        };
        if !is_consistent && how.rests_on_guess {
            return Err(Mismatch::Guessed);
        }
        self.equations.is_contradictory = !is_consistent;
        Ok(())
    }

    /// Records that a rigid variable is a type, unless that cannot be.
    fn equate(&mut self, variable: Type, type_: Type, how: &Learning) -> bool {
        if self.occurs(variable, type_) || self.confine(type_, u32::MAX - 1).is_err() {
            return false;
        }
        if how.fresh.contains(&variable) {
            self.set(variable, Node::Solved { solution: type_, is_guess: false });
        } else {
            self.equations.solved.push((variable, type_));
        }
        true
    }

    fn guess(&mut self, unknown: Type, type_: Type, how: &Learning) -> Result<(), Mismatch> {
        if !how.may_guess {
            return Ok(());
        }
        // The constructor's variables are no longer hidden: they are parts of the unknown.
        for variable in self.free_variables(&[type_]) {
            if let (Node::Rigid(rigid), true) = (self.node(variable), how.fresh.contains(&variable))
            {
                let solution = self.add(Node::Unknown(rigid.clone()));
                self.set(variable, Node::Solved { solution, is_guess: false });
            }
        }
        self.solve(unknown, type_)?;
        if self.variable(type_).is_none() {
            self.set(unknown, Node::Solved { solution: self.resolve(unknown), is_guess: true });
        }
        Ok(())
    }

    /// The path `class` with `rest` in place of its end.
    pub fn extend_path(&mut self, class: Type, rest: Type) -> Type {
        let Node::Apply(head, mut arguments) = self.node(class).clone() else { return rest };
        match arguments.pop().filter(|_| self.head(head).kind == HeadKind::Class) {
            Some(old) => arguments.push(recurse(|| self.extend_path(old, rest))),
            None => return rest,
        }
        let step = self.apply(head, arguments.clone());
        if arguments.last() == Some(&rest) && self.variable(rest).is_some() {
            self.variable_mut(rest).demand = Demand::Subclass(step);
        }
        step
    }
}
