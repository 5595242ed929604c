//! Writes derivations as people write them: `JUDGMENT by RULE { … }`.

use super::certifier::Derived;
use super::steps::{Proofs, StepId};
use crate::logic::{JudgmentKind, Reason};
use crate::source::Diagnostic;
use crate::term::{Store, Term};
use crate::theory::Theory;
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};

/// Indentation stops here, or a deep derivation's text would grow with the square of its depth.
const DEEPEST_INDENT: usize = 40;
/// A certificate shares terms and steps, but text repeats them. This many nodes are some 500 MB.
const MOST_PRINTED_NODES: u64 = 100_000_000;

fn too_large(what: &str) -> Diagnostic {
    let message = format!("{what} is too large to write out: over {MOST_PRINTED_NODES} nodes");
    Diagnostic::new(message).help("a `.cert` file shares what repeats").past_limit()
}

pub(crate) fn term_text(theory: &Theory, store: &Store, term: Term) -> Result<String, Diagnostic> {
    if u64::from(store.size(term)) > MOST_PRINTED_NODES {
        return Err(too_large("the result"));
    }
    Ok(theory.notation.print(store, term))
}

/// There is a blank line between two derivations.
pub(crate) fn derivation_text(
    theory: &Theory,
    store: &mut Store,
    proofs: &Proofs,
    roots: &[Derived],
) -> Result<String, Diagnostic> {
    if written_nodes(theory, store, proofs, roots) > MOST_PRINTED_NODES {
        return Err(too_large("the derivation"));
    }
    let mut text = String::new();
    for (index, &root) in roots.iter().enumerate() {
        text.extend((index > 0).then_some('\n'));
        write_derivation(theory, store, proofs, root, &mut text)
            .expect("a string takes every write");
    }
    Ok(text)
}

/// The nodes of all the judgments that written derivations would show, up to `u64::MAX`.
fn written_nodes(theory: &Theory, store: &mut Store, proofs: &Proofs, roots: &[Derived]) -> u64 {
    let mut nodes = FxHashMap::<StepId, u64>::default();
    let roots: Vec<_> = roots.iter().map(|root| root.step()).collect();
    for id in proofs.support(&roots) {
        let op = theory.rules[proofs.rule(id)].conclusion.op;
        let conclusion = proofs.conclusion(theory, store, id);
        let is_flattened = matches!(theory.judgment(op).kind, JudgmentKind::Each(_));
        let premises = if is_flattened { vec![] } else { written_premises(theory, proofs, id) };
        let own = u64::from(store.size(conclusion)) + 1;
        nodes.insert(id, premises.iter().map(|it| nodes[it]).fold(own, u64::saturating_add));
    }
    roots.iter().map(|root| nodes[root]).fold(0, u64::saturating_add)
}

/// The premises of a step that people write out: one for each element where the rule says
/// `@each`, and none that is `@side` or was lowered from sugar.
pub(crate) fn written_premises(theory: &Theory, proofs: &Proofs, id: StepId) -> Vec<StepId> {
    let (mut found, mut pending) = (Vec::new(), vec![(id, true)]);
    while let Some((id, is_opened)) = pending.pop() {
        if !is_opened {
            found.push(id);
            continue;
        }
        let step = proofs.get(id);
        let premises = theory.rules[step.rule].premises.iter();
        let judgments = premises.filter_map(|it| Some((it.condition.atom()?.op, it.reason)));
        let start = pending.len();
        for ((op, reason), &cited) in judgments.zip(step.cited) {
            let judgment = theory.judgment(op);
            match (judgment.kind, reason) {
                _ if cited == StepId::ASSUMED => {}
                (JudgmentKind::Each(_), _) => pending.push((cited, true)),
                _ if judgment.is_side => {}
                (JudgmentKind::Declared, Reason::Written(_)) => pending.push((cited, false)),
                _ => {}
            }
        }
        pending[start..].reverse();
    }
    found
}

/// Shared steps are repeated, so the text can be huge.
fn write_derivation(
    theory: &Theory,
    store: &mut Store,
    proofs: &Proofs,
    root: Derived,
    out: &mut String,
) -> fmt::Result {
    // With no step, the entry closes a brace.
    let mut pending = vec![(Some(root.step()), 0, "")];
    // For each depth, the parameters that a reader has from the step below.
    let mut given = vec![vec![]];
    while let Some((step, depth, separator)) = pending.pop() {
        let indent = 2 * depth.min(DEEPEST_INDENT);
        let Some(step) = step else {
            writeln!(out, "{:indent$}}}{separator}", "")?;
            continue;
        };
        let judgment =
            if depth == 0 { root.judgment() } else { proofs.conclusion(theory, store, step) };
        let text = theory.notation.print_given(store, judgment, &given[depth]);
        given.truncate(depth + 1);
        given.push(theory.notation.parameters(store, judgment));
        let rule = &theory.rules[proofs.rule(step)];
        write!(out, "{:indent$}{text} by {} {{", "", rule.name)?;
        let premises = written_premises(theory, proofs, step);
        if premises.is_empty() {
            writeln!(out, "}}{separator}")?;
            continue;
        }
        writeln!(out)?;
        pending.push((None, depth, separator));
        for (index, &premise) in premises.iter().rev().enumerate() {
            pending.push((Some(premise), depth + 1, if index == 0 { "" } else { ";" }));
        }
    }
    Ok(())
}
