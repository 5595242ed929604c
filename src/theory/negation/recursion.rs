//! Recursive rules whose search would never fail.

use crate::theory::draft::Draft;
use crate::theory::rule::{Atom, Pattern, RuleId};

/// A judgment that is the transitive closure of its other rules, none of which is recursive. Its
/// derivations can then be taken to start with one of those.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub rule: RuleId,
    /// The two arguments that it relates.
    pub from: usize,
    pub to: usize,
}

pub(super) fn transitive_closure(draft: &Draft, rules: &[RuleId]) -> Option<Closure> {
    let op = draft.rules[*rules.first()?].conclusion.op;
    let recurs = |id: &&RuleId| {
        draft.rules[**id]
            .premises
            .iter()
            .any(|it| super::needed(draft, &it.condition).contains(&op))
    };
    let [&id] = rules.iter().filter(recurs).collect::<Vec<_>>()[..] else { return None };
    let (rule, whole) = (&draft.rules[id], &draft.rules[id].conclusion.args);
    let [first, second] = &rule.premises[..] else { return None };
    let [first, second] = [first, second].map(|it| it.condition.atom().filter(|it| it.op == op));
    let (first, second) = (&first?.args, &second?.args);
    let to = (0..whole.len()).find(|&at| first[at] != whole[at])?;
    let from = (0..whole.len()).find(|&at| second[at] != whole[at])?;
    let is_general = whole
        .iter()
        .chain([&first[to]])
        .filter_map(Pattern::variable)
        .collect::<indexmap::IndexSet<_>>()
        .len()
        == whole.len() + 1;
    let agrees = |args: &[Pattern], but: usize| {
        (0..whole.len()).all(|at| at == but || args[at] == whole[at])
    };
    (is_general
        && from != to
        && first[to] == second[from]
        && agrees(first, to)
        && agrees(second, from))
    .then_some(Closure { rule: id, from, to })
}

/// Whether a rule has a premise of its own judgment that is about nothing smaller, as subsumption has.
pub(super) fn loops(draft: &Draft, id: RuleId, is_given: &[bool]) -> bool {
    let rule = &draft.rules[id];
    let judgment = &draft.syntax.judgments[&rule.conclusion.op];
    let inputs = |atom: &'_ Atom| {
        let args =
            atom.args.iter().enumerate().filter(|&(at, _)| is_given[at] && !judgment.outputs[at]);
        args.map(|it| it.1.clone()).collect::<Vec<_>>()
    };
    let own = inputs(&rule.conclusion);
    let is_loose = |arg: &Pattern| {
        let others = rule
            .premises
            .iter()
            .filter(|it| it.condition.atom().is_none_or(|it| it.op != judgment.op));
        let computed = |index: usize| {
            let mut outputs = rule
                .premises
                .iter()
                .filter_map(|it| it.condition.atom())
                .filter(|it| it.op == judgment.op);
            outputs.any(|it| {
                it.args
                    .iter()
                    .zip(&judgment.outputs)
                    .any(|(arg, &out)| out && arg.variables().any(|it| it == index))
            })
        };
        let mut fixed = others
            .flat_map(|it| it.condition.variables())
            .chain(rule.conclusion.args.iter().flat_map(Pattern::variables));
        arg.variable().is_some_and(|index| !computed(index) && !fixed.any(|it| it == index))
    };
    let mut recursive =
        rule.premises.iter().filter_map(|it| it.condition.atom()).filter(|it| it.op == judgment.op);
    recursive.any(|atom| inputs(atom).iter().all(|arg| own.contains(arg) || is_loose(arg)))
}
