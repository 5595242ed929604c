//! What becomes of unknowns and rigid variables when their scope ends.

use super::{Demand, Head, Node, Type, Types, Variable};

impl Types {
    /// Lets any type stand for a rigid variable whose scope has ended without a quantifier.
    pub fn forget(&mut self, variable: Type) {
        self.set(variable, Node::Unknown(Variable::default()));
    }

    /// Keeps the unknowns of a type from being generalised deeper than `level`.
    pub fn lower(&mut self, type_: Type, level: u32) {
        for variable in self.free_variables(&[type_]) {
            if let Node::Unknown(unknown) = &mut self.nodes[variable.0 as usize] {
                unknown.level = unknown.level.min(level);
            }
        }
    }

    /// Makes rigid the unknowns that are deeper than `level`, and returns them. An unknown that
    /// waits to be told its order or its fields stays, for a later use to settle.
    pub fn generalise(&mut self, types: &[Type], level: u32) -> Vec<Type> {
        let mut variables = self.free_variables(types);
        for &variable in &variables {
            let demand = self.variable(variable).map(|variable| &variable.demand);
            if matches!(demand, Some(Demand::Ordered | Demand::Fields(_))) {
                self.lower(variable, level);
            }
        }
        variables.retain(|&variable| match self.node(variable).clone() {
            Node::Unknown(unknown) if unknown.level > level => {
                self.set(variable, Node::Rigid(Variable { name: String::new(), ..unknown }));
                true
            }
            _ => false,
        });
        variables
    }

    /// Gives each operand of `<` that is still unknown the type `int`, and each class its bound.
    pub fn settle(&mut self) {
        for node in &mut self.nodes {
            match node {
                Node::Unknown(Variable { demand: Demand::Ordered, .. }) => {
                    *node = Node::Apply(Head::INT, Vec::new());
                }
                Node::Unknown(Variable { demand: Demand::Subclass(_), .. }) => {
                    *node = Node::Apply(Head::END, Vec::new());
                }
                _ => {}
            }
        }
    }
}
