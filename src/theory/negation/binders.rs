//! Whether the name that a rule chooses for a binder can matter.
//!
//! A rule applies if it does for some choice, and its complement tries just one, which is fresh.

use crate::term::SortId;
use crate::theory::draft::Draft;
use crate::theory::rule::{Builtin, Condition, Pattern, Reason, RuleId};

pub(super) fn is_choice_free(draft: &Draft, id: RuleId) -> bool {
    let rule = &draft.rules[id];
    let (convention, own): (Vec<_>, Vec<_>) =
        rule.premises.iter().partition(|it| it.reason == Reason::VariableConvention);
    let sorts: Vec<SortId> = rule.variables.iter().map(|variable| variable.sort).collect();
    let binders = binders(draft, rule.conclusion.args.iter());
    let is_fresh = |binder: &Pattern| {
        let mut operands = convention.iter().map(|premise| premise.condition.patterns());
        operands.any(|it| it[0] == binder && binders.iter().all(|other| other.0 != it[1]))
    };
    let conditions: Vec<&Condition> = own.iter().map(|premise| &premise.condition).collect();
    no_choice_matters(draft, &rule.conclusion.args, &conditions, &sorts, &is_fresh)
}

/// Each binder in some patterns, with the variables of what it covers.
fn binders<'p>(
    draft: &Draft,
    patterns: impl Iterator<Item = &'p Pattern>,
) -> Vec<(&'p Pattern, Vec<usize>)> {
    let mut found = Vec::new();
    for part in patterns.flat_map(Pattern::parts) {
        let args = part.args();
        for binder in part.op().into_iter().flat_map(|op| &draft.syntax.signature.op(op).binders) {
            let covered = (0..args.len()).filter(|&at| binder.covers(at));
            found.push((&args[binder.arg], covered.flat_map(|at| args[at].variables()).collect()));
        }
    }
    found
}

/// The variables of a pattern that stand where `binder` does not bind.
fn exposed(draft: &Draft, pattern: &Pattern, binder: &Pattern, found: &mut Vec<usize>) {
    let Pattern::Apply(op, args) = pattern else { return found.extend(pattern.variable()) };
    let binders = &draft.syntax.signature.op(*op).binders;
    let is_bound = |at: usize| binders.iter().any(|own| args[own.arg] == *binder && own.covers(at));
    (0..args.len())
        .filter(|&at| !is_bound(at))
        .for_each(|at| exposed(draft, &args[at], binder, found));
}

/// Judgments do not tell one name from another. So the choice for a binder matters only if some chain
/// of conditions relates what it covers to a name outside it, or to another binder.
pub(super) fn no_choice_matters(
    draft: &Draft,
    given: &[Pattern],
    conditions: &[&Condition],
    sorts: &[SortId],
    is_fresh: &dyn Fn(&Pattern) -> bool,
) -> bool {
    let all = binders(draft, given.iter().chain(conditions.iter().flat_map(|it| it.patterns())));
    all.iter().filter(|(binder, _)| !is_fresh(binder)).all(|(binder, covered)| {
        let names: Vec<SortId> =
            binder.variables().flat_map(|it| draft.syntax.declared_names(sorts[it])).collect();
        let holds_names = |variable: &usize| draft.syntax.can_hold(sorts[*variable], &names);
        let exposed = |patterns: &[&Pattern]| {
            let mut found = Vec::new();
            patterns.iter().for_each(|pattern| exposed(draft, pattern, binder, &mut found));
            found.into_iter().filter(holds_names).collect::<Vec<_>>()
        };
        let links = conditions.iter().map(|condition| match condition {
            Condition::Builtin(Builtin::Substitute(_), operands) if operands[2] == **binder => {
                exposed(&[&operands[0], &operands[3]])
            }
            _ => exposed(&condition.patterns()),
        });
        let (mut links, mut related): (Vec<Vec<usize>>, _) = (links.collect(), covered.clone());
        related.retain(holds_names);
        let mut linked = Vec::new();
        while let Some(at) =
            links.iter().position(|link| link.iter().any(|it| related.contains(it)))
        {
            linked.extend(links.swap_remove(at));
            related.extend(&linked);
        }
        let others =
            all.iter().filter(|other| other.0 != *binder).flat_map(|other| other.0.variables());
        let is_apart = others.filter(|it| !covered.contains(it)).all(|it| !linked.contains(&it));
        is_apart
            && exposed(&given.iter().collect::<Vec<_>>()).iter().all(|it| !related.contains(it))
    })
}
