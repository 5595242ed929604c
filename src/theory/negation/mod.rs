//! Replaces each `not` in a rule by a judgment with rules of its own, which the kernel can check.
//!
//! That judgment is the *complement* of what is denied: it is derivable when every way to derive the
//! denied conditions fails after finitely many steps (Clark's finite failure; Sato and Tamaki's negation
//! technique). Where no complement can be made, the `not` is an error that says why.

mod binders;
mod complement;
mod functional;
mod goal;
mod recursion;

use super::draft::Draft;
use super::patterns::drop_unused;
use super::rule::{Condition, Pattern, Reason, RuleId};
use crate::source::{Diagnostic, Place};
use crate::term::OpId;
use complement::Complements;
use goal::Goal;

/// Why a complement cannot be made.
enum Obstacle {
    /// It depends on the very judgment that denies it.
    Unstratified,
    Aid,
    /// A condition would have to be refuted for every value of some variable.
    Unknown,
    Binder(RuleId),
    /// The denied line itself takes a binder apart.
    OwnBinder,
    Loop(RuleId),
    TooLarge,
}

fn atoms(condition: &Condition, found: &mut Vec<OpId>) {
    match condition {
        Condition::Holds(atom) => found.push(atom.op),
        Condition::Not(inner) => inner.iter().for_each(|it| atoms(it, found)),
        Condition::Builtin(..) => {}
    }
}

/// The judgments that deriving a condition may need.
fn needed(draft: &Draft, condition: &Condition) -> indexmap::IndexSet<OpId> {
    let (mut pending, mut found) = (Vec::new(), indexmap::IndexSet::new());
    atoms(condition, &mut pending);
    while let Some(op) = pending.pop() {
        if found.insert(op) {
            let rules = draft.syntax.judgments[&op].rules.iter();
            rules
                .flat_map(|&rule| &draft.rules[rule].premises)
                .for_each(|it| atoms(&it.condition, &mut pending));
        }
    }
    found
}

fn denials(draft: &Draft, id: RuleId) -> Vec<usize> {
    let premises = &draft.rules[id].premises;
    (0..premises.len()).filter(|&at| matches!(premises[at].condition, Condition::Not(_))).collect()
}

pub(super) fn eliminate(draft: &mut Draft) {
    let is_aid = |id: &RuleId| draft.syntax.judgments[&draft.rules[*id].conclusion.op].is_aid;
    let mut denying = Vec::new();
    for id in (0..draft.rules.len()).filter(|id| !is_aid(id)) {
        denying.extend(
            denials(draft, id)
                .into_iter()
                .map(|at| (id, at, needed(draft, &draft.rules[id].premises[at].condition))),
        );
    }
    // What a lower stratum needs is a proper part of what a higher one does.
    denying.sort_by_key(|(_, _, needed)| needed.len());
    let mut complements = Complements::default();
    for (id, at, needed) in &denying {
        let rule = &draft.rules[*id];
        let line = match rule.premises[*at].reason {
            Reason::Written(line) | Reason::Within(Some(line)) => rule.written_premises.get(line),
            _ => None,
        };
        let place = line.map_or(&rule.place, |it| &it.line.place).clone();
        let others = rule.premises.iter().enumerate().filter(|(other, _)| other != at);
        let asserted =
            others.map(|it| &it.1.condition).filter(|it| !matches!(it, Condition::Not(_)));
        let conclusion = rule.conclusion.args.iter().flat_map(Pattern::variables);
        let known: Vec<usize> = asserted.flat_map(Condition::variables).chain(conclusion).collect();
        let Condition::Not(denied) = rule.premises[*at].condition.clone() else { continue };
        let goal = Goal {
            conditions: denied,
            sorts: rule.variables.iter().map(|it| it.sort).collect(),
            known,
        };
        let complement = if needed.contains(&rule.conclusion.op) {
            Err(Obstacle::Unstratified)
        } else if needed.iter().any(|op| draft.syntax.judgments[op].is_aid) {
            Err(Obstacle::Aid)
        } else {
            complements.of_denial(draft, goal, &place)
        };
        match complement {
            Ok(atom) => draft.rules[*id].premises[*at].condition = Condition::Holds(atom),
            Err(obstacle) => return draft.errors.push(explain(draft, &obstacle, &place)),
        }
    }
    denying.iter().for_each(|&(id, ..)| drop_unused(&mut draft.rules[id]));
}

fn explain(draft: &Draft, obstacle: &Obstacle, place: &Place) -> Diagnostic {
    let rule = |id: &RuleId| format!("{} at {}", draft.rules[*id].name, draft.rules[*id].place);
    let cause = match obstacle {
        Obstacle::Aid => {
            return Diagnostic::at(place, "only a search may use what is marked `@aid`");
        }
        Obstacle::Unstratified => {
            "what is denied depends on the judgment that this rule concludes".to_owned()
        }
        Obstacle::Unknown => {
            "it would have to fail for every value of a metavariable that nothing computes"
                .to_owned()
        }
        Obstacle::Binder(id) => {
            format!("{} opens a binder, and which name it chooses may matter", rule(id))
        }
        Obstacle::OwnBinder => "it opens a binder, and which name it chooses may matter".to_owned(),
        Obstacle::Loop(id) => {
            format!("{} can be applied again and again, so the search never fails", rule(id))
        }
        Obstacle::TooLarge => "its rules leave too many cases open".to_owned(),
    };
    Diagnostic::at(place, "no certificate could show that this is not derivable")
        .note(cause)
        .help("use `≠`, or give rules for the opposite judgment")
}
