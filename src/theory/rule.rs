//! Rules, properties and searches with their sugar gone.

use super::line::Line;
use crate::source::Place;
use crate::term::{OpId, Replace, SortId, Term};

/// An index into [`Theory::rules`](super::Theory::rules).
pub(crate) type RuleId = usize;
/// An index into [`Theory::searches`](super::Theory::searches).
pub(crate) type SearchId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    /// An index into the variables of the rule.
    Variable(u32),
    Apply(OpId, Vec<Pattern>),
    Integer(SortId, i64),
    String(SortId, String),
    /// Only on the right of `≠`.
    Any,
}

impl Pattern {
    pub fn args(&self) -> &[Pattern] {
        match self {
            Pattern::Apply(_, args) => args,
            _ => &[],
        }
    }

    pub fn op(&self) -> Option<OpId> {
        match self {
            Pattern::Apply(op, _) => Some(*op),
            _ => None,
        }
    }

    /// This pattern and all those inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.args().iter().rev());
            Some(part)
        })
    }

    pub fn variable(&self) -> Option<usize> {
        match self {
            Pattern::Variable(index) => Some(*index as usize),
            _ => None,
        }
    }

    /// Each occurrence of a variable, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.parts().filter_map(Pattern::variable)
    }
}

/// A judgment about patterns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub op: OpId,
    pub args: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Concatenate,
    Length,
    Decimal,
    Character,
    Code,
}

/// A side condition that the kernel decides itself. The comments give the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Equal,
    /// A term, and a shape that may hold [`Pattern::Any`].
    Differ,
    /// A binder, and a term in which none of its names is free.
    Fresh,
    /// A name, and a term in which it is free.
    Occurs,
    /// The result, the term, the names, and their replacements.
    Substitute(Replace),
    Less,
    AtMost,
    /// The result, then the arguments.
    Compute(Primitive),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Holds(Atom),
    Builtin(Builtin, Vec<Pattern>),
    /// These cannot all be derived. Never in a rule of the core theory.
    Not(Vec<Condition>),
}

impl Condition {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Condition::Holds(Atom { args, .. }) | Condition::Builtin(_, args) => {
                args.iter().collect()
            }
            Condition::Not(conditions) => conditions.iter().flat_map(Condition::patterns).collect(),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.patterns().into_iter().flat_map(Pattern::variables)
    }

    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Condition::Holds(atom) => Some(atom),
            _ => None,
        }
    }
}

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

/// How a premise appears in a written derivation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WrittenForm {
    pub op: OpId,
    /// It is `@side`.
    pub is_optional: bool,
    /// It has `@each`, and is written once for each element.
    pub repeats: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// Unique in its rule. One that the user did not write starts with `_`.
    pub name: String,
    pub sort: SortId,
}

/// A line of a rule as the user wrote it. Its terms are in [`Theory::written`](super::Theory::written).
#[derive(Clone, Debug)]
pub(crate) struct WrittenLine {
    pub line: Line,
    pub term: Term,
    /// The elements and sequences of `@each`.
    pub each: Vec<(Term, Term)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// Its name, its equation, or the declaration that it was lowered from.
    pub place: Place,
    pub variables: Vec<Variable>,
    /// The written ones are in their written order. A step cites those that are [`Condition::Holds`].
    pub premises: Vec<Premise>,
    pub conclusion: Atom,
    /// Empty, with no written conclusion, for a rule that was lowered from other declarations.
    pub written_premises: Vec<WrittenLine>,
    pub written_conclusion: Option<WrittenLine>,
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
    pub place: Place,
    /// The metavariables of its declaration.
    pub parameters: Vec<String>,
    pub outputs: Vec<bool>,
    pub is_side: bool,
    /// It serves search aids only, and is not in the core theory.
    pub is_aid: bool,
    pub rules: Vec<RuleId>,
    /// How it is derived unless an aid says otherwise.
    pub search: SearchId,
}

/// One line of a property, and all that it lowers to. The line's own condition is the last.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub written: WrittenLine,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub name: String,
    pub place: Place,
    /// Numbered in order of appearance.
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Statement>,
    pub alternatives: Vec<Vec<Statement>>,
}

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
