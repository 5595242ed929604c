//! All the procedures of a calculus, and what each inherits from those that it calls.

use super::clause::{Clause, clauses};
use super::procedure::Procedure;
use super::searches::{Aids, Route, callee, calls, conditions, inference, routes};
use crate::engine::observe::PremiseNumber;
use crate::engine::outcome::Completeness;
use crate::logic::analysis::calls::CallGraph;
use crate::logic::analysis::determinism::{Relation, functional};
use crate::logic::analysis::modes::{Mask, mask, members};
use crate::logic::analysis::sorts::Sorts;
use crate::logic::{Condition, JudgmentKind, Pattern, RuleId};
use crate::term::OpId;
use crate::theory::{SearchId, Theory};
use indexmap::IndexSet;
use std::sync::Arc;

pub(crate) struct Procedures {
    theory: Arc<Theory>,
    sorts: Sorts,
    graph: CallGraph,
    list: Vec<Procedure>,
    /// For each rule, the number of its first premise among those of all rules; then their count.
    first_premise: Vec<usize>,
}

impl std::ops::Index<SearchId> for Procedures {
    type Output = Procedure;

    #[inline]
    fn index(&self, search: SearchId) -> &Procedure {
        &self.list[search]
    }
}

impl Procedures {
    pub(in crate::engine) fn new(theory: Arc<Theory>, aids: Aids) -> Self {
        let constructors = theory.signature.sort_ids().map(|it| theory.constructors(it).to_vec());
        let sorts = Sorts::new(theory.signature.clone(), constructors.collect());
        let routes = routes(&theory, aids);
        let callees = |route: &Route| {
            let alternatives = route.search.alternatives.iter();
            alternatives.flat_map(|each| calls(&theory, each)).map(|call| call.0).collect()
        };
        let graph = CallGraph::new(&routes.iter().map(callees).collect::<Vec<_>>());
        let (mut list, mut count) = (Vec::new(), 0);
        for (id, route) in routes.iter().enumerate() {
            let clauses = clauses((&theory, &sorts, &graph), id, route, count);
            count += clauses.len();
            list.push(Procedure::new(&theory, &sorts, &route.search, clauses));
        }
        inherit_subjects(&theory, &mut list);
        note_waiting(&theory, &graph, &mut list);
        note_commitments(&graph, &mut list);
        note_determinism(&theory, &routes, &mut list);
        let mut first_premise = vec![0];
        for rule in &theory.rules {
            first_premise.push(first_premise[first_premise.len() - 1] + rule.premises.len());
        }
        Procedures { theory, sorts, graph, list, first_premise }
    }

    #[inline]
    pub fn theory(&self) -> &Arc<Theory> {
        &self.theory
    }

    #[inline]
    pub fn sorts(&self) -> &Sorts {
        &self.sorts
    }

    #[inline]
    pub fn graph(&self) -> &CallGraph {
        &self.graph
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Procedure> {
        self.list.iter()
    }

    /// The procedure that derives a judgment unless an aid says otherwise.
    pub fn usual(&self, judgment: OpId) -> &Procedure {
        &self[self.theory.judgment(judgment).search]
    }

    pub fn clause_count(&self) -> usize {
        self.iter().map(|procedure| procedure.clauses.len()).sum()
    }

    pub fn premise_count(&self) -> usize {
        self.first_premise[self.first_premise.len() - 1]
    }

    pub fn premise_number(&self, rule: RuleId, premise: usize) -> PremiseNumber {
        (self.first_premise[rule] + premise) as PremiseNumber
    }

    /// What a search for these conditions would show by finding nothing.
    pub fn completeness<'c>(
        &'c self,
        roots: impl IntoIterator<Item = &'c Condition>,
    ) -> Completeness {
        let incomplete = self.behind(roots).into_iter().filter(|procedure| !procedure.is_complete);
        let (mut aided, only_aids): (IndexSet<OpId>, IndexSet<OpId>) =
            incomplete.map(|it| it.op).partition(|&op| !self.theory.judgment(op).is_aid);
        if aided.is_empty() {
            aided = only_aids;
        }
        match aided.is_empty() {
            true => Completeness::Exhaustive,
            false => Completeness::AssumingAids(aided.into_iter().collect()),
        }
    }

    /// The procedures that deriving these conditions can run, nearest first.
    fn behind<'c>(&'c self, roots: impl IntoIterator<Item = &'c Condition>) -> Vec<&'c Procedure> {
        let mut pending: std::collections::VecDeque<_> =
            roots.into_iter().map(|it| (it, None)).collect();
        let (mut found, mut is_found) = (Vec::new(), vec![false; self.list.len()]);
        while let Some((condition, route)) = pending.pop_front() {
            if let Condition::Not(denied) = condition {
                pending.extend(denied.iter().map(|it| (it, None)));
            } else if let Some(search) = callee(&self.theory, condition, route)
                && !std::mem::replace(&mut is_found[search], true)
            {
                found.push(&self[search]);
                let sources = self[search].clauses.iter().map(|clause| &clause.source);
                pending.extend(sources.filter(|source| source.derives).flat_map(conditions));
            }
        }
        found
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
                        members(procedures[callee].subjects, args.len()).any(|at| args[at] == *own)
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

/// A search that can lead to a recursion waits for its subjects. An `@aid` judgment whose search
/// says what to do with unknown ones does not. Nor does a search that hands such a judgment its own
/// arguments: asked later, it might answer otherwise.
fn note_waiting(theory: &Theory, graph: &CallGraph, procedures: &mut [Procedure]) {
    let answers_unknowns = |procedure: &Procedure| {
        let covers = |clause: &Clause| procedure.subjects & !clause.must_be_unknown == 0;
        theory.judgment(procedure.op).is_aid
            && procedure.subjects != 0
            && procedure.clauses.iter().any(covers)
    };
    let answering: Vec<bool> = procedures.iter().map(answers_unknowns).collect();
    let consults = |clause: &Clause| {
        calls(theory, &clause.source).any(|(callee, args)| {
            let mut subjects = members(procedures[callee].subjects, args.len());
            answering[callee]
                && subjects.all(|at| clause.source.conclusion.args.contains(&args[at]))
        })
    };
    let consulting: Vec<bool> =
        procedures.iter().map(|it| it.clauses.iter().any(consults)).collect();
    for (id, procedure) in procedures.iter_mut().enumerate() {
        let is_endless = match procedure.kind {
            JudgmentKind::Function => graph.is_recursive(id),
            _ => graph.below(id).any(|other| graph.is_recursive(other)),
        };
        procedure.waits =
            is_endless && procedure.subjects != 0 && !answering[id] && !consulting[id];
        procedure.is_timed = graph.below(id).any(|other| answering[other]);
    }
}

fn note_commitments(graph: &CallGraph, procedures: &mut [Procedure]) {
    let asks = |clause: &Clause| clause.must_be_known | clause.must_be_unknown != 0;
    let commits: Vec<bool> =
        procedures.iter().map(|it| it.commits || it.clauses.iter().any(asks)).collect();
    for (id, procedure) in procedures.iter_mut().enumerate() {
        procedure.heeds_outputs =
            matches!(procedure.kind, JudgmentKind::Declared | JudgmentKind::Each(_))
                && graph.closure(id).any(|other| commits[other]);
    }
}

fn note_determinism(theory: &Theory, routes: &[Route], procedures: &mut [Procedure]) {
    let is_alone = |(at, clause): (usize, &Clause)| !clause.overlaps[at + 1..].contains(&true);
    let relations = procedures.iter().zip(routes).map(|(procedure, route)| Relation {
        inputs: procedure.inputs,
        is_exclusive: !route.search.is_aid && procedure.clauses.iter().enumerate().all(is_alone),
        rules: (procedure.clauses.iter().map(|clause| &clause.source))
            .map(|source| {
                let callees = source.premises.iter().map(|(it, route)| callee(theory, it, *route));
                (inference(source), callees.collect())
            })
            .collect(),
    });
    let found = functional(&relations.collect::<Vec<_>>());
    procedures.iter_mut().zip(found).for_each(|(procedure, found)| procedure.is_functional = found);
}
