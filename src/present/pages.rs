//! Derivations, reductions, campaigns and mutation runs, as pages and as LaTeX.

use super::trees;
use crate::campaign::mutate::{self, Mutant, Mutation};
use crate::campaign::{Campaign, Ending};
use crate::engine::{Derived, Engine};
use crate::render::html::{self, Tone};
use crate::render::latex::{self, Form};
use crate::render::{Fault, Reduction, Tree, terminal};
use crate::source::{Diagnostic, Source, counted};
use crate::submission::{self, Report, Verdict};
use std::sync::Arc;

/// The width of a tree that is drawn for no terminal.
pub(crate) const DEFAULT_COLUMNS: usize = 100;

/// The derivations of a counterexample's premises, if there is one.
fn premises<'c>(campaign: &'c Campaign, ending: &Ending) -> Result<Tree<'c>, Diagnostic> {
    let (mut engine, theory) = (campaign.engine(), campaign.theory());
    let derived = ending.finding.as_ref().map(|finding| finding.premises(campaign, &mut engine));
    let mut premises = derived.unwrap_or_default();
    // The rest are side conditions, which have no rules to show.
    premises.retain(|premise| theory.is_declared(engine.proofs.get(premise.step).rule));
    trees::derived(&engine, &premises)
}

pub(crate) fn campaign(campaign: &Campaign, ending: &Ending) -> Result<String, Diagnostic> {
    Ok(html::campaign(&ending.report, &premises(campaign, ending)?))
}

/// The page of a mutation run. Each counterexample is replayed in its mutant, for its trees.
pub(crate) fn mutation(run: &Mutation) -> String {
    let theory = &run.theory;
    let trees = |mutant: &Mutant, verdict: &mutate::Verdict| {
        let mutate::Verdict::Caught(found) = verdict else { return None };
        let property = std::slice::from_ref(&found.property);
        let campaign = Campaign::new(mutant.load(theory).ok()?, property).ok()?;
        let tree = premises(&campaign, &campaign.replay(&found.inputs).ok()?).ok()?;
        Some(terminal::derivation(&tree, DEFAULT_COLUMNS, false))
    };
    let trial = |(mutant, verdict)| html::Trial { mutant, verdict, trees: trees(mutant, verdict) };
    html::mutation(
        theory,
        &run.original,
        &run.mutants.iter().zip(&run.verdicts).map(trial).collect::<Vec<_>>(),
    )
}

/// A reduction as a page or as LaTeX, with a word for how it ended.
pub(crate) fn reduction(
    reduction: &Reduction,
    (tone, word): (Tone, &'static str),
    is_latex: bool,
) -> String {
    let title = format!("A reduction in {}", reduction.theory.name);
    let end = match tone {
        Tone::Good => "No step applies to the last term.",
        Tone::Bad => "The last term is no value, and a search that ran to its end found no step.",
        Tone::Open => "Then a limit was reached.",
    };
    let summary =
        format!("after {}, checked by the kernel. {end}", counted(reduction.steps, "step"));
    match is_latex {
        true => latex::reduction(reduction, &title, &format!("{word} {summary}")),
        false => html::reduction(reduction, &title, &html::Verdict::new(tone, word, summary)),
    }
}

/// Derivations, with what was decided about them.
pub(crate) struct Judged<'t> {
    pub tree: Tree<'t>,
    title: String,
    verdict: html::Verdict,
}

impl<'t> Judged<'t> {
    pub fn derived(engine: &Engine<'t>, roots: &[Derived]) -> Result<Self, Diagnostic> {
        let tree = trees::derived(engine, roots)?;
        let verdict =
            html::Verdict::new(Tone::Good, "Derived", format!("in {}", checked_steps(&tree)));
        Ok(Self { title: format!("A derivation in {}", tree.theory.name), tree, verdict })
    }

    /// A file, with the report that it was given. One that cannot be read has no steps.
    pub fn new(
        engine: &mut Engine<'t>,
        source: &Arc<Source>,
        report: &Report,
    ) -> Result<Self, Diagnostic> {
        let tree = match submission::replay(engine, source) {
            Some(roots) => trees::derived(engine, &roots)?,
            None => match submission::check(engine, source) {
                Ok(checked) => trees::written(engine, &checked)?,
                Err(_) => Tree::new(engine.theory()),
            },
        };
        let summary = format!("in {}: {}.", tree.theory.name, report.summary);
        let mut verdict = match report.verdict {
            Verdict::Accepted => {
                let summary = format!("in {}: {}", tree.theory.name, checked_steps(&tree));
                html::Verdict::new(Tone::Good, "Accepted", summary)
            }
            Verdict::Rejected => html::Verdict::new(Tone::Bad, "Rejected", summary),
            Verdict::Unreadable => html::Verdict::new(Tone::Bad, "Unreadable", summary),
            Verdict::Inconclusive => html::Verdict::new(Tone::Open, "Inconclusive", summary),
        };
        let unplaced =
            report.messages.iter().filter(|it| tree.steps.is_empty() || it.kind == "claim");
        verdict.faults.extend(unplaced.map(|message| Fault {
            line: message.position.map(|(line, _)| line),
            message: message.headline.clone(),
            notes: message.text.split_once('\n').map(|(_, rest)| rest.into()).into_iter().collect(),
        }));
        Ok(Self { tree, title: source.name.clone(), verdict })
    }

    pub fn html(&self) -> String {
        html::derivation(&self.tree, &self.title, &self.verdict)
    }

    pub fn latex(&self, form: Form) -> String {
        latex::derivation(&self.tree, &self.title, form)
    }
}

fn checked_steps(tree: &Tree) -> String {
    match tree.size() {
        u64::MAX => "too many steps to count, all checked by the kernel.".into(),
        size => format!("{}, checked by the kernel.", counted(size, "step")),
    }
}
