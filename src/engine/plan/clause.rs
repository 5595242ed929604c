//! One alternative of a search, with what is known of it beforehand.

use super::searches::{Route, calls, inference};
use crate::engine::machine::Slot;
use crate::logic::analysis::binders::Binders;
use crate::logic::analysis::calls::CallGraph;
use crate::logic::analysis::modes::{Mask, inputs, mask};
use crate::logic::analysis::overlap::can_overlap;
use crate::logic::analysis::sorts::Sorts;
use crate::logic::{Builtin, Condition, JudgmentKind, Pattern};
use crate::term::OpId;
use crate::theory::{Alternative, SearchId, Theory};

pub(crate) struct Clause {
    /// Its position among the clauses of all procedures.
    pub number: usize,
    pub search: SearchId,
    pub source: Alternative,
    pub slots: Vec<Slot>,
    /// The operator that its conclusion has in the argument that indexes its procedure.
    pub indexed_op: Option<OpId>,
    pub must_be_known: Mask,
    pub must_be_unknown: Mask,
    /// For each clause of the procedure, whether it may apply to inputs that this one applies to.
    pub overlaps: Vec<bool>,
    /// Its conclusion takes an input apart.
    pub consumes: bool,
    /// It recurses without taking an input apart, as transitivity does, so its uses are rationed.
    pub is_rationed: bool,
    /// It recurses, and puts a constructor on an output.
    pub grows_output: bool,
    pub binders: Binders,
}

/// The clauses of a search, numbered from `first_number` on.
pub(super) fn clauses(
    (theory, sorts, graph): (&Theory, &Sorts, &CallGraph),
    id: SearchId,
    Route { search, aided }: &Route,
    first_number: usize,
) -> Vec<Clause> {
    let is_declared = theory.judgment(search.op).kind == JudgmentKind::Declared;
    let mut clauses: Vec<Clause> = Vec::new();
    for (position, source) in search.alternatives.iter().enumerate() {
        let has_op = |is_output: bool| {
            let mut args = source.conclusion.args.iter().zip(&search.outputs);
            args.any(|(arg, &mode)| mode == is_output && arg.op().is_some())
        };
        let recurs = calls(theory, source).any(|(callee, _)| graph.leads_back(id, callee));
        let is_own = position >= *aided && search.alternatives.len() > 1;
        let binders = Binders::of(sorts, &inference(source));
        for source in capture_free(source, &binders).into_iter().chain([source.clone()]) {
            clauses.push(Clause {
                number: first_number + clauses.len(),
                search: id,
                slots: Slot::for_each(&source.variables),
                indexed_op: None,
                must_be_known: mask(source.known.iter().copied()),
                must_be_unknown: mask(source.unknown.iter().copied()),
                overlaps: vec![],
                consumes: has_op(false),
                is_rationed: is_own && is_declared && recurs && !has_op(false),
                grows_output: has_op(true) && recurs,
                binders: binders.clone(),
                source,
            });
        }
    }
    let rules: Vec<_> = clauses.iter().map(|clause| inference(&clause.source)).collect();
    let inputs = inputs(&search.outputs);
    let row = |own| rules.iter().map(move |it| can_overlap(&theory.signature, inputs, own, it));
    let overlaps: Vec<Vec<bool>> = rules.iter().map(|own| row(own).collect()).collect();
    clauses.iter_mut().zip(overlaps).for_each(|(clause, row)| clause.overlaps = row);
    clauses
}

/// For a rule that moves a term under a binder: its uses that capture nothing. They are tried
/// first, so that the first answer does not depend on how the goal is spelt.
fn capture_free(source: &Alternative, binders: &Binders) -> Option<Alternative> {
    let apart = |pair: &[usize; 2]| {
        Condition::Builtin(Builtin::Fresh, pair.map(|it| Pattern::Variable(it as u32)).into())
    };
    let before = binders.captures.iter().map(apart).chain(source.before.iter().cloned());
    (source.derives && !binders.captures.is_empty()).then(|| Alternative {
        before: before.collect(),
        generates: false,
        ..source.clone()
    })
}
