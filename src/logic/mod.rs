//! Judgments, rules and properties, with no notation and no search aids.

mod condition;
#[expect(dead_code)]
mod pattern;
mod property;
#[expect(dead_code)]
mod rule;

pub(crate) use condition::{Builtin, Condition, Primitive};
pub(crate) use pattern::{Atom, Pattern, instantiate, instantiate_atom};
pub(crate) use property::{Property, Statement};
pub(crate) use rule::{Judgment, JudgmentKind, Premise, Reason, Rule, RuleId, Variable};
