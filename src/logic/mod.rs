//! Judgments, rules and properties, with no notation and no search aids, and what can be read off them.

pub(crate) mod analysis;
mod condition;
mod pattern;
mod property;
mod rule;

pub(crate) use condition::{Builtin, Condition, Primitive};
pub(crate) use pattern::{Atom, Pattern, instantiate, instantiate_atom};
pub(crate) use property::{Property, Statement};
pub(crate) use rule::{Inference, Judgment, JudgmentKind, Premise, Reason, Rule, RuleId, Variable};
