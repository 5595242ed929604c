//! Judgments, and the rules that derive them.

use super::condition::Condition;
use super::pattern::Atom;
use crate::term::{OpId, SortId};

/// The position of a rule among all those of its calculus.
pub(crate) type RuleId = usize;

/// Why a rule has a premise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// It is the written line with this index.
    Written(usize),
    /// That line holds a call, a substitution or a subsort's metavariable; `None` is the conclusion.
    Within(Option<usize>),
    VariableConvention,
}

#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub condition: Condition,
    pub reason: Reason,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// Unique in its rule. One that the user did not write starts with `_`.
    pub name: String,
    pub sort: SortId,
}

impl Variable {
    /// Whether it has no name of the user's: it is a wildcard, or stands for the result of some sugar.
    pub fn is_anonymous(&self) -> bool {
        self.name.starts_with('_')
    }

    /// Whether lowering made it up, so that its name means nothing to the user.
    pub fn is_lowered(&self) -> bool {
        self.name.strip_prefix('_').is_some_and(|rest| rest.bytes().all(|it| it.is_ascii_digit()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub variables: Vec<Variable>,
    /// The written ones are in their written order. A step cites those that are [`Condition::Holds`].
    pub premises: Vec<Premise>,
    pub conclusion: Atom,
}

impl Rule {
    pub fn inference(&self) -> Inference<'_> {
        Inference {
            variables: &self.variables,
            premises: self.premises.iter().map(|premise| &premise.condition).collect(),
            conclusion: &self.conclusion,
        }
    }
}

/// What the analyses read of a rule, or of anything else that has premises and a conclusion.
pub(crate) struct Inference<'a> {
    pub variables: &'a [Variable],
    pub premises: Vec<&'a Condition>,
    pub conclusion: &'a Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JudgmentKind {
    Declared,
    /// The arguments, then the result.
    Function,
    Subsort,
    /// A context, what fills its hole, and the whole.
    Plug,
    /// Two lists, and their join.
    Append,
    /// The shared metavariables of an `@each` premise, then this many sequences.
    Each(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Judgment {
    pub op: OpId,
    pub kind: JudgmentKind,
    /// Its mode: for each argument, whether the judgment computes it.
    pub outputs: Vec<bool>,
    pub rules: Vec<RuleId>,
}
