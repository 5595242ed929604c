//! Judgments that sugar lowers to. Each is defined when a line first needs it, and nobody writes one.

use super::draft::Draft;
use super::rule::{Atom, JudgmentKind, Pattern};
use super::scope::Scope;
use super::syntax::items;
use crate::notation::Fixity;
use crate::source::Place;
use crate::term::{OpId, SortId};

pub(super) struct Heading<'a> {
    /// It tells this judgment from every other auxiliary one.
    pub name: String,
    /// How messages show it, as a template for [`items`], or else by its name.
    pub template: Option<&'a str>,
    pub sorts: Vec<SortId>,
    pub kind: JudgmentKind,
    /// How many of the last arguments it computes.
    pub outputs: usize,
}

impl<'a> Heading<'a> {
    fn new(draft: &Draft, word: &str, template: &'a str, sorts: &[SortId]) -> Self {
        let names = sorts.iter().map(|&sort| draft.syntax.signature.sort(sort).name.as_str());
        let name = [word].into_iter().chain(names).collect::<Vec<_>>().join(".");
        let (template, sorts) = (Some(template), sorts.to_vec());
        Heading { name, template, sorts, kind: JudgmentKind::Declared, outputs: 0 }
    }

    pub fn relation(draft: &Draft, word: &str, template: &'a str, sorts: &[SortId]) -> Self {
        Heading::new(draft, word, template, sorts)
    }

    pub fn function(draft: &Draft, word: &str, template: &'a str, sorts: &[SortId]) -> Self {
        let heading = Heading::new(draft, word, template, sorts);
        Heading { kind: JudgmentKind::Function, outputs: 1, ..heading }
    }
}

/// Declares a judgment with no rules yet.
pub(super) fn declare(draft: &mut Draft, heading: Heading, place: &Place) -> OpId {
    let (syntax, arity) = (&mut draft.syntax, heading.sorts.len());
    let op = syntax.add_op(&heading.name, syntax.lowered_sort, heading.sorts);
    if let Some(template) = heading.template {
        syntax.add_production(op, items(template), Fixity::Open).rules_only = true;
    }
    let judgment = syntax.add_judgment(op, heading.kind, place);
    judgment.outputs = (0..arity).map(|index| index + heading.outputs >= arity).collect();
    (judgment.is_side, judgment.is_auxiliary) = (true, true);
    draft.auxiliaries.insert(heading.name, op);
    op
}

/// The judgment with this heading. If it is new, `add_rules` defines it.
pub(super) fn define(
    draft: &mut Draft,
    heading: Heading,
    place: &Place,
    add_rules: impl FnOnce(&mut Draft, OpId),
) -> OpId {
    draft.auxiliaries.get(&heading.name).copied().unwrap_or_else(|| {
        let op = declare(draft, heading, place);
        add_rules(draft, op);
        op
    })
}

/// Adds a rule. `write` puts its premises in the scope, and gives the conclusion's arguments.
pub(super) fn rule(
    draft: &mut Draft,
    op: OpId,
    write: impl FnOnce(&mut Draft, &mut Scope) -> Vec<Pattern>,
) {
    let mut scope = Scope::new(&draft.syntax.judgments[&op].place);
    let args = write(draft, &mut scope);
    draft.add_rule(scope.into_rule(Atom { op, args }));
}

/// `op` applied to a first argument and the rest, as a longer list is.
pub(super) fn extended(op: OpId, list: &Pattern, entry: &[Pattern]) -> Pattern {
    Pattern::Apply(op, [list].into_iter().chain(entry).cloned().collect())
}
