//! Which searches have one answer at most, and which depend on what is known of their outputs.

use super::program::{Clause, Procedure, bit};
use crate::theory::{Builtin, Condition, JudgmentKind, Pattern, SearchId, Theory};

/// Whether a clause's inputs fix all its variables, if the searches that it calls are as marked.
fn is_determined(theory: &Theory, procedures: &[Procedure], clause: &Clause) -> bool {
    let source = &clause.source;
    let sides = |args: &'_ [Pattern], search: SearchId, are_inputs: bool| -> Vec<usize> {
        let is_input = |index: usize| procedures[search].inputs & bit(index) != 0;
        let chosen = args.iter().enumerate().filter(|(index, _)| is_input(*index) == are_inputs);
        chosen.flat_map(|(_, arg)| arg.variables()).collect()
    };
    let variables = |args: &[Pattern]| args.iter().flat_map(Pattern::variables).collect();
    // Each is some variables, and those that they fix.
    let mut flows: Vec<[Vec<usize>; 2]> = Vec::new();
    for (condition, route) in &source.premises {
        match condition {
            Condition::Holds(atom) => {
                let search = route.unwrap_or(theory.judgment(atom.op).search);
                if procedures[search].is_functional {
                    flows.push([true, false].map(|inputs| sides(&atom.args, search, inputs)));
                }
            }
            Condition::Builtin(builtin, operands) => {
                let (first, rest) = operands.split_at(1);
                if matches!(builtin, Builtin::Equal | Builtin::Substitute(_) | Builtin::Compute(_))
                {
                    flows.push([variables(rest), variables(first)]);
                }
                if *builtin == Builtin::Equal {
                    flows.push([variables(first), variables(rest)]);
                }
            }
            Condition::Not(_) => {}
        }
    }
    let mut known = sides(&source.conclusion.args, clause.search, true);
    while let Some(at) = flows.iter().position(|[from, _]| from.iter().all(|it| known.contains(it)))
    {
        let [_, fixed] = flows.swap_remove(at);
        known.extend(fixed);
    }
    (0..source.variables.len()).all(|variable| known.contains(&variable))
}

/// Sets [`Procedure::is_functional`] and [`Procedure::heeds_outputs`].
pub(super) fn analyse(theory: &Theory, procedures: &mut [Procedure]) {
    let commits = |it: &Procedure| {
        let asks = |clause: &Clause| clause.must_be_known | clause.must_be_unknown != 0;
        it.first || it.clauses.iter().any(asks)
    };
    let commits: Vec<bool> = procedures.iter().map(commits).collect();
    for (id, procedure) in procedures.iter_mut().enumerate() {
        let reached = procedure.reaches.iter().zip(&commits);
        procedure.heeds_outputs =
            matches!(procedure.kind, JudgmentKind::Declared | JudgmentKind::Each(_))
                && (commits[id]
                    || reached.into_iter().any(|(&reaches, &commits)| reaches && commits));
        let is_alone = |(at, clause): (usize, &Clause)| !clause.rivals[at + 1..].contains(&true);
        procedure.is_functional =
            !theory.searches[id].is_aid && procedure.clauses.iter().enumerate().all(is_alone);
    }
    loop {
        let is_wrong = |it: &Procedure| {
            it.is_functional
                && !it.clauses.iter().all(|each| is_determined(theory, procedures, each))
        };
        let wrong: Vec<usize> =
            (0..procedures.len()).filter(|&id| is_wrong(&procedures[id])).collect();
        if wrong.is_empty() {
            return;
        }
        wrong.into_iter().for_each(|id| procedures[id].is_functional = false);
    }
}
