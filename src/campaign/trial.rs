//! Tests one case against its group's properties, and then the terms that it reduces to.

use super::case::Case;
use super::group::{Check, Group, Successor};
use crate::engine::{Cutoff, Engine, Inconclusive, Limit, Solution, Solutions, instantiate};
use crate::term::Term;
use crate::theory::Condition;
use smallvec::SmallVec;

/// The fuel for each search in a case.
pub(super) const EFFORT: u64 = 240_000;
/// The work of all its searches together.
const MOST_WORK: u64 = 2 * EFFORT;
/// How many reducts of one case are tested in turn.
const MOST_STEPS: usize = 24;
/// How many ways of satisfying a property's other premises are tested.
const MOST_SOLUTIONS: usize = 256;

/// Values that satisfy all the premises of a property, and none of its conclusions.
#[derive(Clone)]
pub(super) struct Refutation {
    /// An index into the group's checks.
    pub check: usize,
    pub values: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Trial {
    pub refutation: Option<Refutation>,
    pub doubt: Option<Inconclusive>,
    pub steps: usize,
    /// For each of the group's checks, whether all its premises ever held.
    pub tested: Vec<bool>,
    /// The terms reached so far, as values of the group's variables.
    states: Vec<Vec<Term>>,
    /// The engine's count of work at which the case is given up.
    most_work: u64,
}

/// Tests a case against every check of its group or, with `only`, reports failures of just one.
pub(super) fn try_case<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    case: &Case,
    only: Option<usize>,
) -> Trial {
    let mut trial = Trial {
        tested: vec![false; group.checks.len()],
        most_work: engine.work() + MOST_WORK,
        ..Trial::default()
    };
    trial.states.push(case.values.clone());
    let size = |engine: &Engine, values: &[Term]| -> u64 {
        group.inputs.iter().map(|&input| u64::from(engine.store.size(values[input]))).sum()
    };
    let largest = 3 * size(engine, &case.values) + 200;
    let mut pending = vec![0];
    while let Some(state) = pending.pop() {
        let known = trial.states.len();
        // A search for all reducts leaves a table that a search for one can use.
        let order = [true, false].into_iter().flat_map(|has_rest| {
            group
                .checks
                .iter()
                .enumerate()
                .filter(move |(_, check)| check.rest.is_some() == has_rest)
        });
        for (index, check) in order {
            let leads_on = check.alternatives.iter().any(|it| it.successor.is_some());
            let counts = only.is_none_or(|only| only == index);
            if !counts && !leads_on {
                continue;
            }
            match try_check(engine, group, index, state, &mut trial) {
                Ok(Some(values)) if counts => {
                    trial.refutation = Some(Refutation { check: index, values });
                    return trial;
                }
                Ok(_) => {}
                Err(doubt) => trial.doubt = trial.doubt.or(Some(doubt)),
            }
        }
        if trial.doubt.is_some() || trial.steps >= MOST_STEPS {
            break;
        }
        let reducts = known..trial.states.len();
        pending.extend(reducts.rev().filter(|&it| size(engine, &trial.states[it]) <= largest));
        trial.steps += usize::from(!pending.is_empty());
    }
    trial
}

/// Whether a check fails when the outputs of the premises are found anew from these inputs.
pub(super) fn fails_from_inputs<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    check: usize,
    values: &[Term],
) -> bool {
    let case = Case::with(engine, &group.recheck, values).ok().flatten();
    case.is_some_and(|case| try_case(engine, group, &case, Some(check)).refutation.is_some())
}

/// A refutation rests on a search that failed. That is no evidence if the same search fails on the
/// main premise, which has a derivation.
pub(super) fn is_suspect<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    refutation: &Refutation,
) -> bool {
    let judgment = |condition: &Condition| condition.atom().map(|atom| atom.op);
    let main = group.main.as_ref().and_then(judgment);
    let mut conclusions =
        group.checks[refutation.check].alternatives.iter().flat_map(|it| &it.query.conditions);
    let values = &refutation.values[..group.variables.len()];
    main.is_some()
        && conclusions.any(|it| judgment(it) == main)
        && matches!(engine.solve_once(&group.recheck_with_outputs, values), Ok(None))
        && !fails_from_inputs(engine, group, refutation.check, values)
}

/// The values that refute a check at one state, if any do.
fn try_check<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    index: usize,
    state: usize,
    trial: &mut Trial,
) -> Result<Option<Vec<Term>>, Inconclusive> {
    let check = &group.checks[index];
    let mut solutions = Solutions::new();
    let mut outcome = Ok(None);
    match &check.rest {
        Some(rest) => {
            let searched = engine.solve(rest, &trial.states[state], MOST_SOLUTIONS, &mut solutions);
            outcome = searched.map(|()| None).map_err(Inconclusive::from);
        }
        None => {
            let values = SmallVec::from_slice(&trial.states[state]);
            solutions.push(Solution { values, steps: SmallVec::new() });
        }
    }
    for solution in &solutions {
        if engine.work() > trial.most_work {
            return Err(Limit { cutoff: Cutoff::Fuel, rule: None }.into());
        }
        if let Some(rest) = &check.rest {
            engine.certify_solution(rest, solution, |_| ())?;
        }
        trial.tested[index] = true;
        match conclude(engine, group, check, &solution.values, trial) {
            Ok(true) => {}
            Ok(false) => return Ok(Some(solution.values.to_vec())),
            Err(doubt) => return Err(doubt),
        }
    }
    outcome
}

/// Whether one of a check's alternatives holds. False only if every search ran to its end.
fn conclude<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    check: &'c Check,
    values: &[Term],
    trial: &mut Trial,
) -> Result<bool, Inconclusive> {
    let mut outcome = Ok(false);
    for alternative in &check.alternatives {
        match engine.solve_once(&alternative.query, values) {
            Ok(None) => {}
            Err(limit) => outcome = Err(limit.into()),
            Ok(Some(solution)) => {
                engine.certify_solution(&alternative.query, &solution, |_| ())?;
                if let Some(successor) = &alternative.successor {
                    follow(engine, group, successor, &solution.values, trial)?;
                }
                return Ok(true);
            }
        }
    }
    outcome
}

fn follow<'c>(
    engine: &mut Engine<'c>,
    group: &'c Group,
    successor: &Successor,
    values: &[Term],
    trial: &mut Trial,
) -> Result<(), Inconclusive> {
    let mut next = values[..group.variables.len()].to_vec();
    for (variable, pattern) in &successor.assignments {
        next[*variable] = instantiate(&mut engine.store, pattern, values);
    }
    if successor.needs_check {
        let Some(case) = Case::with(engine, &group.recheck, &next)? else { return Ok(()) };
        next = case.values;
    }
    let is_same = |old: &Vec<Term>| {
        group.inputs.iter().all(|&it| engine.store.alpha_equal(old[it], next[it]))
    };
    if !trial.states.iter().any(is_same) {
        trial.states.push(next);
    }
    Ok(())
}
