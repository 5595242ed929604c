//! Whether two rules can apply to the same arguments.

use super::draft::Draft;
use super::patterns::{Unifier, all_overlap, has_shape, map_condition, shifted};
use super::rule::{Builtin, Condition, Pattern, Premise, RuleId};

/// Two rules at the most general arguments that fit both. The second's variables follow the first's.
pub(super) struct Overlap {
    pub conclusions: [Vec<Pattern>; 2],
    pub premises: [Vec<Premise>; 2],
    /// The arguments have binders, so they may fit fewer terms than it seems.
    pub is_partial: bool,
}

/// None only if it is certain that the rules never both apply to the arguments that `is_given` marks.
pub(super) fn overlap(draft: &Draft, ids: [RuleId; 2], is_given: &[bool]) -> Option<Overlap> {
    if draft.exclusive.iter().any(|&(first, last)| ids == [first, last] || ids == [last, first]) {
        return None;
    }
    let rules = ids.map(|id| &draft.rules[id]);
    let (offsets, mut unifier) = ([0, rules[0].variables.len()], Unifier::default());
    let pairs = rules[0].conclusion.args.iter().zip(&rules[1].conclusion.args).zip(is_given);
    for ((left, right), _) in pairs.filter(|it| *it.1) {
        if unifier.clashes(&draft.syntax.signature, left, &shifted(right, offsets[1])) {
            return None;
        }
    }
    let instance =
        |side: usize, pattern: &Pattern| unifier.resolved(&shifted(pattern, offsets[side]));
    let conclusions = [0, 1]
        .map(|side| rules[side].conclusion.args.iter().map(|it| instance(side, it)).collect());
    let premises: [Vec<Premise>; 2] = [0, 1].map(|side| {
        let premise = |it: &Premise| Premise {
            condition: map_condition(&it.condition, &mut |pattern| instance(side, pattern)),
            reason: it.reason,
        };
        rules[side].premises.iter().map(premise).collect()
    });
    let all: Vec<&Condition> =
        premises.iter().flatten().map(|premise| &premise.condition).collect();
    let is_possible = all.iter().all(|condition| !is_refuted(draft, condition, &all));
    is_possible.then_some(Overlap { conclusions, premises, is_partial: unifier.is_partial })
}

/// Whether a condition plainly fails, on its own or beside the others.
fn is_refuted(draft: &Draft, condition: &Condition, others: &[&Condition]) -> bool {
    use Builtin::{AtMost, Differ, Equal, Fresh, Less, Occurs};
    let has = |builtin: Builtin, left: &Pattern, right: &Pattern| {
        others.contains(&&Condition::Builtin(builtin, vec![left.clone(), right.clone()]))
    };
    match condition {
        Condition::Holds(atom) => {
            let rules = draft.syntax.judgments[&atom.op].rules.iter();
            !rules
                .map(|&rule| &draft.rules[rule].conclusion)
                .any(|it| all_overlap(&atom.args, &it.args))
        }
        Condition::Not(denied) => denied.iter().all(|condition| others.contains(&condition)),
        Condition::Builtin(builtin, operands) => match (builtin, &operands[..]) {
            (Equal, sides) => !all_overlap(&sides[..1], &sides[1..]),
            (Differ, [a, b]) => has_shape(a, b) || has(Equal, a, b) || has(Equal, b, a),
            (Less, [Pattern::Integer(_, a), Pattern::Integer(_, b)]) => a >= b,
            (AtMost, [Pattern::Integer(_, a), Pattern::Integer(_, b)]) => a > b,
            (Less, [a, b]) => a == b || has(AtMost, b, a) || has(Less, b, a),
            (Fresh, [a, b]) => has(Occurs, a, b),
            _ => false,
        },
    }
}
