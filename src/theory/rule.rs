//! What a rule file adds to the [`logic`]: how each part was written, its labels and its search aids.

use super::line::Line;
use crate::logic;
use crate::source::Place;
use crate::term::{OpId, Term};

pub(crate) use crate::logic::{
    Atom, Builtin, Condition, JudgmentKind, Pattern, Premise, Primitive, Reason, RuleId, Variable,
};

/// An index into [`Theory::searches`](super::Theory::searches).
pub(crate) type SearchId = usize;

/// How a premise appears in a written derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WrittenForm {
    pub op: OpId,
    /// It is `@side`.
    pub is_optional: bool,
    /// It has `@each`, and is written once for each element.
    pub repeats: bool,
}

/// A line of a rule as the user wrote it. Its terms are in [`Theory::written`](super::Theory::written).
#[derive(Clone, Debug)]
pub(crate) struct WrittenLine {
    pub line: Line,
    pub term: Term,
    /// The bindings of `@each`: a pattern, as a list of one entry, and the list that it ranges over.
    pub each: Vec<(Term, Term)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub logic: logic::Rule,
    /// Its name, its equation, or the declaration that it was lowered from.
    pub place: Place,
    /// Empty, with no written conclusion, for a rule that was lowered from other declarations.
    pub written_premises: Vec<WrittenLine>,
    pub written_conclusion: Option<WrittenLine>,
    /// It is an equation that applies only where some others do not.
    pub is_fallback: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Judgment {
    pub logic: logic::Judgment,
    pub place: Place,
    /// The metavariables of its declaration.
    pub parameters: Vec<String>,
    /// For a function, the operator of a call to it.
    pub call: Option<OpId>,
    pub is_side: bool,
    /// It serves search aids only, and is not in the core theory.
    pub is_aid: bool,
    /// Sugar lowers to it, and nobody writes it.
    pub is_auxiliary: bool,
    /// How it is derived unless an aid says otherwise.
    pub search: SearchId,
}

pub(crate) type Statement = logic::Statement<WrittenLine>;

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub logic: logic::Property<WrittenLine>,
    /// The variable that `@subject` names.
    pub subject: Option<usize>,
    /// For each alternative, the metavariables that an `∃` declares.
    pub existentials: Vec<Vec<WrittenLine>>,
    pub place: Place,
}

/// Lets each of these stand for the logic that it annotates.
macro_rules! annotates {
    ($($written:ty => $logic:ty),*) => {$(
        impl std::ops::Deref for $written {
            type Target = $logic;

            #[inline]
            fn deref(&self) -> &$logic {
                &self.logic
            }
        }

        impl std::ops::DerefMut for $written {
            fn deref_mut(&mut self) -> &mut $logic {
                &mut self.logic
            }
        }
    )*};
}

annotates!(Rule => logic::Rule, Judgment => logic::Judgment, Property => logic::Property<WrittenLine>);

/// What a use of one rule must satisfy to count toward a label.
#[derive(Clone, Debug)]
pub(crate) struct LabelTest {
    pub rule: RuleId,
    /// The rule's variables, then any more.
    pub variables: Vec<Variable>,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub text: String,
    pub tests: Vec<LabelTest>,
}

/// One way for a search to go on.
#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    /// With none, the only premise is the goal itself, handed to another search.
    pub rule: Option<RuleId>,
    /// The rule's variables, then those of the hints.
    pub variables: Vec<Variable>,
    pub conclusion: Atom,
    /// The rule's premises, each with the search that derives it if that is not the usual one.
    pub premises: Vec<(Condition, Option<SearchId>)>,
    pub before: Vec<Condition>,
    pub after: Vec<Condition>,
    /// Arguments of the goal that must be wholly known, and wholly unknown.
    pub known: Vec<usize>,
    pub unknown: Vec<usize>,
    pub derives: bool,
    pub generates: bool,
    pub weight: f32,
}

impl Alternative {
    /// One with no hint.
    pub fn plain(
        rule: Option<RuleId>,
        variables: Vec<Variable>,
        conclusion: Atom,
        premises: Vec<(Condition, Option<SearchId>)>,
    ) -> Self {
        Alternative {
            rule,
            variables,
            conclusion,
            premises,
            before: vec![],
            after: vec![],
            known: vec![],
            unknown: vec![],
            derives: true,
            generates: true,
            weight: 1.0,
        }
    }

    /// A rule as it stands.
    pub fn citing(id: RuleId, rule: &logic::Rule) -> Self {
        let premises = rule.premises.iter().map(|premise| (premise.condition.clone(), None));
        Self::plain(Some(id), rule.variables.clone(), rule.conclusion.clone(), premises.collect())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub op: OpId,
    pub outputs: Vec<bool>,
    /// One answer is as good as any.
    pub first: bool,
    /// The rule file declares it, so it may leave derivations out.
    pub is_aid: bool,
    pub alternatives: Vec<Alternative>,
}
