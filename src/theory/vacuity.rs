//! Finds subsorts with no term, and properties for which nothing can be generated.
//!
//! This looks only at the shapes of patterns, so what it finds is certain. A campaign finds the rest.

use super::draft::Draft;
use super::file::File;
use super::patterns::all_overlap;
use super::rule::{Builtin, Condition, Property};
use crate::logic::analysis::overlap::have_one_form;
use crate::source::Diagnostic;

/// Whether a condition could hold, if just the `usable` rules can be used.
fn may_hold(draft: &Draft, condition: &Condition, usable: &[bool]) -> bool {
    match condition {
        Condition::Holds(atom) => draft.syntax.judgments[&atom.op].rules.iter().any(|&rule| {
            usable[rule] && all_overlap(&atom.args, &draft.rules[rule].conclusion.args)
        }),
        Condition::Builtin(Builtin::Equal, sides) => have_one_form(&sides[0], &sides[1]),
        Condition::Builtin(Builtin::Differ | Builtin::Less, sides) => sides[0] != sides[1],
        Condition::Builtin(..) | Condition::Not(_) => true,
    }
}

/// For each rule, whether some finite derivation may end with it.
fn usable_rules(draft: &Draft) -> Vec<bool> {
    let mut usable = vec![false; draft.rules.len()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (id, premises) in draft.rules.iter().map(|rule| &rule.premises).enumerate() {
            if !usable[id] && premises.iter().all(|it| may_hold(draft, &it.condition, &usable)) {
                (usable[id], grew) = (true, true);
            }
        }
    }
    usable
}

pub(super) fn check_vacuity(draft: &mut Draft, file: &File, properties: &[Property]) {
    let usable = usable_rules(draft);
    let mut errors = Vec::new();
    for declared in draft.syntax.declared.iter().filter(|it| !it.productions.is_empty()) {
        let Some(judgment) = declared.judgment else { continue };
        let rules = &draft.syntax.judgments[&judgment].rules;
        if rules.len() < declared.productions.len() {
            // A production that did not load may be the one that ends the loop.
            return;
        }
        if !rules.iter().any(|&rule| usable[rule]) {
            let name = &declared.stems[0];
            let message = format!("`{name}` has no finite term: each of its productions loops");
            let error = Diagnostic::at(&declared.place, message);
            return draft
                .errors
                .push(error.help(format!("add a production that needs no `{name}`")));
        }
    }
    for property in properties {
        let mut lines = property.hypotheses.iter();
        let vacuous = lines.find_map(|line| {
            Some((line, line.conditions.iter().find(|it| !may_hold(draft, it, &usable))?))
        });
        let Some((line, condition)) = vacuous else { continue };
        let rules = condition.atom().map(|atom| &draft.syntax.judgments[&atom.op].rules);
        // A rule that did not load may be the one that is needed.
        if rules.is_some() && draft.absent.len() > file.removes.len() {
            continue;
        }
        let cause = match rules {
            None => "this condition never holds",
            Some(rules) if rules.is_empty() => "no rule concludes this judgment",
            Some(_) if !may_hold(draft, condition, &vec![true; usable.len()]) => {
                "no rule's conclusion has this form"
            }
            Some(_) => "every rule that concludes it has a premise that nothing derives",
        };
        let message = format!("nothing can be generated for the property `{}`", property.name);
        errors.push(line.written.line.error(message).note(cause));
    }
    draft.errors.extend(errors);
}
