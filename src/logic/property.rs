//! Statements about a calculus, to be tested or proved.

use super::condition::Condition;
use super::rule::Variable;

/// One line of a property, and all that it lowers to. The line's own condition is the last.
#[derive(Clone, Debug)]
pub(crate) struct Statement<Line> {
    /// How it was written. Nothing in this folder looks inside.
    pub written: Line,
    pub conditions: Vec<Condition>,
}

impl<Line> Statement<Line> {
    /// Whether it says `not`, and so holds by a search that fails.
    pub fn denies(&self) -> bool {
        self.conditions.iter().any(|it| matches!(it, Condition::Not(_)))
    }
}

/// Whenever all the hypotheses hold, so do all the statements of one of the alternatives.
#[derive(Clone, Debug)]
pub(crate) struct Property<Line> {
    pub name: String,
    /// Numbered in order of appearance.
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Statement<Line>>,
    pub alternatives: Vec<Vec<Statement<Line>>>,
}
