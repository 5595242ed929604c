//! A theory's searches, analysed once for all the engines that run them.

use super::certify::KernelNames;
use super::choose::Candidate;
use super::direct::Routine;
use super::habits::{Seed, binding_forms, seeds};
use super::heap::Slot;
use super::overlap::can_overlap;
use super::plan::PlanCache;
use super::sorts::Sorts;
use crate::term::{Binder, Op, OpId, SortId, SortKind};
use crate::theory::{
    Alternative, Builtin, Condition, JudgmentKind, Pattern, RuleId, Search, SearchId, Theory,
};
use std::sync::Arc;

/// A set of a judgment's arguments.
pub(super) type Mask = u64;

pub(super) fn mask(members: impl IntoIterator<Item = usize>) -> Mask {
    members.into_iter().fold(0, |mask, index| mask | bit(index))
}

#[inline]
pub(super) fn bit(index: usize) -> Mask {
    1 << (index % 64)
}

/// One alternative of a search.
pub(super) struct Clause {
    pub search: SearchId,
    pub source: Alternative,
    pub slots: Vec<Slot>,
    /// The arguments whose operator the conclusion fixes, but for the one that indexes the search.
    pub keys: Vec<(usize, OpId)>,
    /// The operator that it fixes for that one.
    pub indexed_op: Option<OpId>,
    pub must_be_known: Mask,
    pub must_be_unknown: Mask,
    /// For each clause of the search, whether it may apply to inputs that this one applies to.
    pub rivals: Vec<bool>,
    /// Its conclusion takes an input apart.
    pub consumes: bool,
    /// It recurses on any goal, as transitivity does, so each use is rationed.
    pub is_loose: bool,
    /// It recurses, and puts a constructor on an output.
    pub grows_output: bool,
    /// Its conclusion has a binder.
    pub binds: bool,
    /// The variables that stand where a name is declared.
    pub declared: Vec<usize>,
    /// Those of them that a premise opens although nothing asks that they be fresh.
    pub shadowing: Vec<usize>,
    /// Those of them of which this rule does not ask that they be fresh. Some other rule may.
    pub unguarded: Vec<usize>,
    /// For each [`super::plan::Purpose`].
    pub plans: [PlanCache; 2],
}

pub(super) struct Procedure {
    pub op: OpId,
    pub kind: JudgmentKind,
    pub arity: usize,
    pub all: Mask,
    pub inputs: Mask,
    /// The arguments that most of its rules take apart.
    pub subjects: Mask,
    /// The arguments that an alternative needs to be known.
    pub asked_about: Mask,
    pub first: bool,
    /// The searches that it can lead to, by one premise or more.
    pub reaches: Vec<bool>,
    /// With no subject known it has endless answers, so it had better wait.
    pub waits: bool,
    /// It can lead to an aid that asks whether its subjects are unknown, so when it runs matters.
    pub is_timed: bool,
    /// Its inputs leave it one answer at most.
    pub is_functional: bool,
    /// It can lead to an aid whose answer depends on how much of an output is known.
    pub heeds_outputs: bool,
    /// If it joins lists that bind nothing, their empty one.
    pub empty_list: Option<OpId>,
    pub routines: PlanCache<Mask, Routine>,
    pub clauses: Vec<Clause>,
    pub indexed_arg: usize,
    /// The clauses to try for each constructor of that argument, and last for any other value:
    /// those for deriving, and those for generating.
    pub index: Vec<[Vec<Candidate>; 2]>,
}

/// A calculus, ready to run.
pub(crate) struct Program {
    pub theory: Arc<Theory>,
    pub(super) procedures: Vec<Procedure>,
    pub(super) sorts: Sorts,
    pub(super) seeds: Vec<Vec<Seed>>,
    pub(super) binding_forms: Vec<Vec<Pattern>>,
    pub(super) kernel: KernelNames,
    /// For each rule, the number of its first premise among those of all rules; then their count.
    pub(super) first_premise: Vec<usize>,
    /// For each rule, how many steps a use of it cites.
    pub(super) citations: Vec<usize>,
    /// For each rule, how to finish a use of it whose written premises are given.
    pub(super) completions: Vec<PlanCache<(Mask, Mask)>>,
}

pub(super) fn count_calls<'c>(conditions: impl IntoIterator<Item = &'c Condition>) -> usize {
    conditions.into_iter().filter_map(Condition::atom).count()
}

/// The searches that an alternative calls, with their arguments.
fn calls<'a>(
    theory: &'a Theory,
    alternative: &'a Alternative,
) -> impl Iterator<Item = (SearchId, &'a [Pattern])> {
    let premises = alternative.premises.iter().map(|(condition, route)| (condition, *route));
    let hints = alternative.before.iter().chain(&alternative.after).map(|hint| (hint, None));
    premises.chain(hints).filter_map(|(condition, route)| {
        let atom = condition.atom()?;
        Some((route.unwrap_or(theory.judgment(atom.op).search), &atom.args[..]))
    })
}

fn reachable(callees: &[Vec<SearchId>], from: SearchId) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; callees.len()], callees[from].clone());
    while let Some(search) = pending.pop() {
        if !std::mem::replace(&mut reached[search], true) {
            pending.extend(&callees[search]);
        }
    }
    reached
}

/// How many of a search's alternatives take each argument apart.
fn scrutiny(search: &Search) -> Vec<usize> {
    let takes_apart = |index: usize| {
        let alternatives = search.alternatives.iter();
        alternatives.filter(|each| each.conclusion.args[index].variable().is_none()).count()
    };
    (0..search.outputs.len()).map(takes_apart).collect()
}

fn declared_variables(theory: &Theory, alternative: &Alternative) -> Vec<usize> {
    let premises = alternative.premises.iter().flat_map(|premise| premise.0.patterns());
    let mut found = Vec::new();
    for part in alternative.conclusion.args.iter().chain(premises).flat_map(Pattern::parts) {
        let Some(op) = part.op().map(|op| theory.signature.op(op)) else { continue };
        let places = op.binders.iter().map(|binder| binder.arg).chain(op.declares.iter().copied());
        found.extend(places.filter_map(|index| part.args()[index].variable()));
    }
    found.sort_unstable();
    found.dedup();
    found.retain(|&index| {
        theory.signature.sort(alternative.variables[index].sort).kind == SortKind::Names
    });
    found
}

fn is_guarded(alternative: &Alternative, variable: usize) -> bool {
    alternative.premises.iter().any(|(condition, _)| {
        matches!(condition, Condition::Builtin(Builtin::Fresh, operands)
                if operands[0].variable() == Some(variable))
    })
}

fn shadowing_variables(theory: &Theory, alternative: &Alternative) -> Vec<usize> {
    let mut found = Vec::new();
    for part in alternative.conclusion.args.iter().flat_map(Pattern::parts) {
        let binders = part.op().map_or(&[][..], |op| &theory.signature.op(op).binders);
        found.extend(binders.iter().filter_map(|binder| part.args()[binder.arg].variable()));
    }
    let conditions = || alternative.premises.iter().map(|premise| &premise.0);
    found.retain(|&variable| {
        let opens = |it: &Condition| it.atom().is_some() && it.variables().any(|v| v == variable);
        conditions().any(opens) && !is_guarded(alternative, variable)
    });
    found
}

fn empty_list(theory: &Theory, search: &Search) -> Option<OpId> {
    if theory.judgment(search.op).kind != JudgmentKind::Append || search.is_aid {
        return None;
    }
    let mut backs = search.alternatives.iter().filter_map(|each| each.conclusion.args[1].op());
    let empty = backs.next()?;
    backs.all(|op| theory.signature.op(op).binders.is_empty()).then_some(empty)
}

impl Clause {
    fn new(theory: &Theory, id: SearchId, source: &Alternative, reaches: &[Vec<bool>]) -> Self {
        let search = &theory.searches[id];
        let args = || source.conclusion.args.iter().enumerate();
        let consumes = args().any(|(index, arg)| !search.outputs[index] && arg.op().is_some());
        let has_binder = |part: &Pattern| {
            part.op().is_some_and(|op| !theory.signature.op(op).binders.is_empty())
        };
        Clause {
            search: id,
            source: source.clone(),
            slots: source.variables.iter().map(|variable| Slot::unbound(variable.sort)).collect(),
            keys: args().filter_map(|(index, arg)| Some((index, arg.op()?))).collect(),
            indexed_op: None,
            must_be_known: mask(source.known.iter().copied()),
            must_be_unknown: mask(source.unknown.iter().copied()),
            rivals: (search.alternatives.iter())
                .map(|other| can_overlap(theory, &search.outputs, source, other))
                .collect(),
            consumes,
            is_loose: !consumes
                && !search.is_aid
                && search.alternatives.len() > 1
                && theory.judgment(search.op).kind == JudgmentKind::Declared
                && calls(theory, source).any(|(callee, _)| reaches[callee][id]),
            grows_output: args().any(|(index, arg)| search.outputs[index] && arg.op().is_some())
                && calls(theory, source).any(|(callee, _)| callee == id || reaches[callee][id]),
            binds: source.conclusion.args.iter().flat_map(Pattern::parts).any(has_binder),
            declared: declared_variables(theory, source),
            unguarded: declared_variables(theory, source)
                .into_iter()
                .filter(|&it| !is_guarded(source, it))
                .collect(),
            shadowing: shadowing_variables(theory, source),
            plans: Default::default(),
        }
    }
}

impl Procedure {
    fn new(theory: &Theory, id: SearchId, reaches: &[Vec<bool>]) -> Self {
        let search = &theory.searches[id];
        let (arity, kind) = (search.outputs.len(), theory.judgment(search.op).kind);
        let mut clauses: Vec<Clause> =
            search.alternatives.iter().map(|each| Clause::new(theory, id, each, reaches)).collect();
        let scrutiny = scrutiny(search);
        let splits = matches!(kind, JudgmentKind::Plug | JudgmentKind::Append);
        let eligible = || (0..arity).filter(|&index| splits || !search.outputs[index]);
        let most = eligible().map(|index| scrutiny[index]).max().unwrap_or(0);
        let is_subject = |&index: &usize| scrutiny[index] * 2 >= most.max(1);
        let indexed_arg =
            eligible().max_by_key(|&index| (scrutiny[index], splits.then_some(index)));
        let sort = indexed_arg.map(|index| theory.signature.op(search.op).args[index]);
        let constructors = sort.map_or(&[][..], |sort| theory.constructors(sort));
        for clause in &mut clauses {
            let at = clause.keys.iter().position(|key| Some(key.0) == indexed_arg);
            clause.indexed_op = at.map(|at| clause.keys.remove(at).1);
        }
        let candidates = |op: Option<OpId>| {
            [false, true].map(|generates| {
                let fits = |&index: &u32| {
                    let Clause { source, indexed_op, .. } = &clauses[index as usize];
                    (if generates { source.generates } else { source.derives })
                        && (op.is_none() || indexed_op.is_none() || *indexed_op == op)
                };
                let candidate = |index: u32| Candidate::new(index, &clauses[index as usize]);
                (0..clauses.len() as u32).filter(fits).map(candidate).collect()
            })
        };
        Procedure {
            op: search.op,
            kind,
            arity,
            all: mask(0..arity),
            inputs: mask((0..arity).filter(|&index| !search.outputs[index])),
            subjects: mask(eligible().filter(is_subject)),
            asked_about: clauses.iter().fold(0, |all, clause| all | clause.must_be_known),
            first: search.first,
            reaches: reaches[id].clone(),
            waits: (0..reaches.len()).any(|other| reaches[id][other] && reaches[other][other])
                && (kind != JudgmentKind::Function || reaches[id][id]),
            is_timed: false,
            is_functional: false,
            empty_list: empty_list(theory, search),
            heeds_outputs: false,
            routines: PlanCache::default(),
            indexed_arg: indexed_arg.unwrap_or(0),
            index: constructors.iter().copied().map(Some).chain([None]).map(candidates).collect(),
            clauses,
        }
    }
}

/// An `@aid` judgment whose search says what to do with unknown subjects does not wait for them.
/// Nor does a search that hands it its own arguments: asked later, it might answer otherwise.
fn note_unknown_subjects(theory: &Theory, procedures: &mut [Procedure]) {
    let answers = |procedure: &Procedure| {
        let covers = |clause: &Clause| procedure.subjects & !clause.must_be_unknown == 0;
        theory.judgment(procedure.op).is_aid
            && procedure.subjects != 0
            && procedure.clauses.iter().any(covers)
    };
    let answering: Vec<bool> = procedures.iter().map(answers).collect();
    let consults = |clause: &Clause| {
        calls(theory, &clause.source).into_iter().any(|(callee, args)| {
            let mut subjects =
                (0..args.len()).filter(|&at| procedures[callee].subjects & bit(at) != 0);
            answering[callee]
                && subjects.all(|at| clause.source.conclusion.args.contains(&args[at]))
        })
    };
    let consulting: Vec<bool> =
        procedures.iter().map(|it| it.clauses.iter().any(consults)).collect();
    for (id, procedure) in procedures.iter_mut().enumerate() {
        procedure.waits &= procedure.subjects != 0 && !answering[id] && !consulting[id];
        procedure.is_timed = procedure.reaches.iter().zip(&answering).any(|(&a, &b)| a && b);
    }
}

/// A search that takes nothing apart itself has the subjects of those that it hands them to.
fn inherit_subjects(theory: &Theory, procedures: &mut [Procedure]) {
    loop {
        let inherited = |procedure: &Procedure| {
            let mut subjects = 0;
            for clause in &procedure.clauses {
                for (callee, args) in calls(theory, &clause.source) {
                    let is_passed = |own: &Pattern| {
                        let mut args = args.iter().enumerate();
                        args.any(|(at, arg)| {
                            arg == own && procedures[callee].subjects & bit(at) != 0
                        })
                    };
                    let own = clause.source.conclusion.args.iter().enumerate();
                    subjects |= mask(own.filter(|(_, own)| is_passed(own)).map(|(at, _)| at));
                }
            }
            subjects & procedure.inputs
        };
        let lacking = procedures.iter().enumerate().filter(|(_, each)| each.subjects == 0);
        let found: Vec<(SearchId, Mask)> =
            lacking.map(|(id, each)| (id, inherited(each))).filter(|found| found.1 != 0).collect();
        if found.is_empty() {
            return;
        }
        found.into_iter().for_each(|(id, subjects)| procedures[id].subjects = subjects);
    }
}

impl Program {
    pub fn new(theory: Arc<Theory>) -> Self {
        let callees = |search: &Search| {
            let alternatives = search.alternatives.iter();
            alternatives.flat_map(|each| calls(&theory, each)).map(|call| call.0).collect()
        };
        let callees: Vec<Vec<SearchId>> = theory.searches.iter().map(callees).collect();
        let reaches: Vec<_> = (0..callees.len()).map(|id| reachable(&callees, id)).collect();
        let mut procedures: Vec<_> =
            (0..callees.len()).map(|id| Procedure::new(&theory, id, &reaches)).collect();
        inherit_subjects(&theory, &mut procedures);
        note_unknown_subjects(&theory, &mut procedures);
        super::determinism::analyse(&theory, &mut procedures);
        let (sorts, seeds) = (Sorts::new(&theory), seeds(&theory));
        let mut first_premise = vec![0];
        for rule in &theory.rules {
            first_premise.push(first_premise[first_premise.len() - 1] + rule.premises.len());
        }
        Program {
            procedures,
            binding_forms: binding_forms(&theory, &sorts, &seeds),
            sorts,
            seeds,
            kernel: KernelNames::new(&theory),
            first_premise,
            citations: (theory.rules.iter())
                .map(|rule| count_calls(rule.premises.iter().map(|premise| &premise.condition)))
                .collect(),
            completions: theory.rules.iter().map(|_| PlanCache::default()).collect(),
            theory,
        }
    }

    #[inline]
    pub(super) fn op(&self, op: OpId) -> &Op {
        self.theory.signature.op(op)
    }

    /// Whether a term of the sort `outer` can be, or have inside it, one of the sort `inner`.
    #[inline]
    pub fn can_hold(&self, outer: SortId, inner: SortId) -> bool {
        self.sorts.can_hold(outer, inner)
    }

    /// What an operator binds or, in a syntax that declares no binder, looks as if it did.
    pub fn binding_args(&self, op: OpId) -> &[Binder] {
        &self.sorts.binders[op.index()]
    }

    /// The constructors of a sort that have a finite term, simplest first.
    pub fn constructors_by_cost(&self, sort: SortId) -> &[OpId] {
        &self.sorts.by_cost[sort.index()]
    }

    /// The number of a rule's premise among the premises of all rules.
    pub fn premise_number(&self, rule: RuleId, premise: usize) -> usize {
        self.first_premise[rule] + premise
    }

    /// The arguments of a judgment that most of its rules take apart.
    pub fn subjects(&self, judgment: OpId) -> impl Iterator<Item = usize> {
        let procedure = &self.procedures[self.theory.judgment(judgment).search];
        (0..procedure.arity).filter(|&index| procedure.subjects & bit(index) != 0)
    }
}
