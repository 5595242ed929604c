//! Whether some arguments of a judgment determine the others. Then one answer is all there are.

use super::binders::is_choice_free;
use super::goal::Goal;
use crate::term::OpId;
use crate::theory::draft::Draft;
use crate::theory::overlap::overlap;
use crate::theory::rule::{Condition, Pattern, Reason, RuleId};

/// A yes is certain. `assumed` has the questions that are being answered, which hold by induction.
pub(super) fn is_functional(
    draft: &Draft,
    op: OpId,
    is_given: Vec<bool>,
    assumed: &mut Vec<(OpId, Vec<bool>)>,
) -> bool {
    let question = (op, is_given);
    if question.1.iter().all(|&it| it) || assumed.contains(&question) {
        return true;
    }
    assumed.push(question.clone());
    let (rules, is_given) = (&draft.syntax.judgments[&op].rules, &question.1);
    rules.iter().enumerate().all(|(at, &rule)| {
        rules[..at].iter().all(|&earlier| overlap(draft, [earlier, rule], is_given).is_none())
            && is_choice_free(draft, rule)
            && determines(draft, rule, is_given, assumed)
    })
}

fn determines(
    draft: &Draft,
    id: RuleId,
    is_given: &[bool],
    assumed: &mut Vec<(OpId, Vec<bool>)>,
) -> bool {
    let rule = &draft.rules[id];
    let given = rule.conclusion.args.iter().zip(is_given).filter(|it| *it.1);
    let own = rule.premises.iter().filter(|premise| premise.reason != Reason::VariableConvention);
    let mut goal = Goal {
        conditions: own.map(|premise| premise.condition.clone()).collect(),
        sorts: vec![],
        known: given.flat_map(|(arg, _)| arg.variables()).collect(),
    };
    while !rule.conclusion.args.iter().all(|arg| goal.is_known(arg)) {
        let Some(at) = goal.next(draft, &|_| false) else { return false };
        let condition = goal.conditions.remove(at);
        if let Condition::Holds(atom) = &condition
            && !is_functional(
                draft,
                atom.op,
                atom.args.iter().map(|it| goal.is_known(it)).collect(),
                assumed,
            )
        {
            return false;
        }
        goal.known.extend(condition.patterns().into_iter().flat_map(Pattern::variables));
    }
    true
}
