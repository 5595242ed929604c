//! Fills what `render` shows from the engine's proofs and from checked files.

use crate::engine::{Derived, Proofs, Session, StepId};
use crate::logic::instantiate_atom;
use crate::render::{self, Fault, Move, Step, Tree};
use crate::source::{Diagnostic, counted};
use crate::submission::{self, Checked};
use crate::term::{Store, Term};
use crate::theory::JudgmentKind;
use rustc_hash::FxHashMap;

/// A browser or TeX would choke on more.
const MOST_STEPS: usize = 200_000;

fn check_size(steps: usize) -> Result<(), Diagnostic> {
    if steps <= MOST_STEPS {
        return Ok(());
    }
    let most = counted(MOST_STEPS as u64, "step");
    let error = Diagnostic::new(format!("a derivation with over {most} is too large to draw"));
    Err(error.help("write it to a .cert file").past_limit())
}

/// Copies steps out of an engine, and keeps what their terms share.
struct Copier<'a> {
    from: &'a Store,
    proofs: &'a Proofs,
    copied: FxHashMap<Term, Term>,
}

impl<'a> Copier<'a> {
    fn new(engine: &'a Session) -> Self {
        Self { from: engine.store(), proofs: engine.proofs(), copied: FxHashMap::default() }
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Term {
        store.import(self.from, term, &mut self.copied)
    }

    fn values(&mut self, store: &mut Store, step: StepId) -> Vec<Term> {
        self.proofs.get(step).values.iter().map(|&value| self.term(store, value)).collect()
    }
}

/// The steps that people would write out for these, each once and after its premises.
fn written_steps(engine: &Session, roots: &[StepId]) -> Vec<(StepId, Vec<StepId>)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut found = Vec::new();
    let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, None)).collect();
    while let Some((step, premises)) = pending.pop() {
        if let Some(premises) = premises {
            found.push((step, premises));
        } else if seen.insert(step) {
            let premises = engine.written_premises(step);
            pending.push((step, Some(premises.clone())));
            pending.extend(premises.into_iter().rev().map(|premise| (premise, None)));
        }
    }
    found
}

pub(crate) fn derived<'t>(engine: &Session<'t>, roots: &[Derived]) -> Result<Tree<'t>, Diagnostic> {
    let (mut tree, mut copier) = (Tree::new(engine.theory()), Copier::new(engine));
    let steps = written_steps(engine, &roots.iter().map(|root| root.step()).collect::<Vec<_>>());
    check_size(steps.len())?;
    let places: FxHashMap<StepId, usize> = steps.iter().map(|step| step.0).zip(0..).collect();
    for (id, premises) in steps {
        let (rule, values) = (engine.proofs().get(id).rule, copier.values(&mut tree.store, id));
        let declared = &tree.theory.rules[rule];
        tree.steps.push(Step {
            judgment: instantiate_atom(&mut tree.store, &declared.conclusion, &values),
            rule: Some(rule),
            label: declared.name.clone(),
            values,
            premises: premises.iter().map(|premise| places[premise]).collect(),
            faults: vec![],
        });
    }
    for root in roots {
        // The goal has the bound names that the user gave it.
        let step = places[&root.step()];
        tree.steps[step].judgment = copier.term(&mut tree.store, root.judgment());
        tree.roots.push(step);
    }
    Ok(tree)
}

/// A file's derivations as they were written, with the faults of their steps.
pub(crate) fn written<'t>(
    engine: &mut Session<'t>,
    checked: &Checked,
) -> Result<Tree<'t>, Diagnostic> {
    let (mut tree, file) = (Tree::new(engine.theory()), &checked.tree);
    check_size(file.steps.len())?;
    let uses = checked.uses(engine);
    let mut copier = Copier::new(engine);
    for ((step, used), id) in file.steps.iter().zip(uses).zip(0..) {
        tree.steps.push(Step {
            judgment: copier.term(&mut tree.store, step.judgment),
            rule: step.rule(),
            label: file.cited_name(id).to_owned(),
            values: used.map(|used| copier.values(&mut tree.store, used)).unwrap_or_default(),
            premises: file.premises(id).iter().map(|&premise| premise as usize).collect(),
            faults: vec![],
        });
    }
    checked.faults.iter().for_each(|it| tree.steps[it.step as usize].faults.push(fault(it)));
    tree.roots.extend(file.roots.iter().map(|&root| root as usize));
    Ok(tree)
}

fn fault(fault: &submission::Fault) -> Fault {
    let Some(error) = &fault.explanation else {
        let message = "this step fails too; only a file's first faults are explained".into();
        return Fault { line: None, message, notes: vec![] };
    };
    Fault {
        line: error.place.as_ref().map(|place| place.source.position(place.span.start).0),
        message: error.message.clone(),
        notes: error.notes.iter().chain(&error.help).cloned().collect(),
    }
}

/// Adds one step of a reduction, from `state`.
pub(crate) fn record(
    reduction: &mut render::Reduction,
    engine: &Session,
    state: Term,
    step: StepId,
) {
    reduction.step(engine.store(), state, |store| {
        let (theory, mut copier) = (engine.theory(), Copier::new(engine));
        let (mut judgments, mut fillers) = (Vec::new(), Vec::new());
        for (id, _) in written_steps(engine, &[step]) {
            let (rule, values) = (engine.proofs().get(id).rule, copier.values(store, id));
            judgments
                .push((instantiate_atom(store, &theory.rules[rule].conclusion, &values), rule));
            let atoms = theory.rules[rule].premises.iter().filter_map(|it| it.condition.atom());
            for plug in atoms.filter(|atom| theory.judgment(atom.op).kind == JudgmentKind::Plug) {
                let plugged = instantiate_atom(store, plug, &values);
                fillers.push(store.arg(plugged, 1));
            }
        }
        let rule = engine.proofs().get(step).rule;
        Move { state: copier.term(store, state), rule, judgments, fillers }
    });
}

/// The rules that a written derivation of the step would name, each once, from the root.
pub(crate) fn rules_used<'a>(engine: &Session<'a>, step: &Derived) -> Vec<&'a str> {
    let (mut names, mut seen, mut pending) =
        (Vec::new(), rustc_hash::FxHashSet::default(), vec![step.step()]);
    while let Some(id) = pending.pop() {
        let name = engine.theory().rules[engine.proofs().get(id).rule].name.as_str();
        if !names.contains(&name) {
            names.push(name);
        }
        let premises = engine.written_premises(id).into_iter().rev();
        pending.extend(premises.filter(|&premise| seen.insert(premise)));
    }
    names
}
