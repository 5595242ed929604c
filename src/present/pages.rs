//! Derivations, reductions, campaigns and mutation runs, as pages and as LaTeX.

use super::trees;
use crate::campaign::mutate::{self, Mutant, Mutation};
use crate::campaign::{Campaign, Ending};
use crate::engine::{Derived, Session};
use crate::render::html::{self, Tone};
use crate::render::latex::{self, Form};
use crate::render::{Fault, Reduction, Tree, terminal};
use crate::source::{Diagnostic, Source, counted};
use crate::submission::{self, Report, Verdict};
use crate::verdict::{End, Graph};
use std::sync::Arc;

/// The width of a tree that is drawn for no terminal.
pub(crate) const DEFAULT_COLUMNS: usize = 100;
const WIDEST_STATE: usize = 4000;

/// The derivations of a counterexample's premises, if there is one.
fn premises<'c>(campaign: &'c Campaign, ending: &Ending) -> Result<Tree<'c>, Diagnostic> {
    let (mut engine, theory) = (campaign.engine(), campaign.theory());
    let derived = ending.finding.as_ref().map(|finding| finding.premises(campaign, &mut engine));
    let mut premises = derived.unwrap_or_default();
    // The rest are side conditions, which have no rules to show.
    premises.retain(|premise| theory.is_declared(engine.proofs().get(premise.step()).rule));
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
        let campaign = Campaign::new(mutant.load(theory).ok()?, &found.properties()).ok()?;
        let tree = premises(&campaign, &campaign.replay(&found.inputs, None).ok()?).ok()?;
        Some(terminal::derivation(&tree, DEFAULT_COLUMNS, false))
    };
    let trial = |(mutant, verdict)| html::Trial { mutant, verdict, trees: trees(mutant, verdict) };
    html::mutation(
        theory,
        &run.original,
        &run.mutants.iter().zip(&run.verdicts).map(trial).collect::<Vec<_>>(),
    )
}

/// A reduction as a page or as LaTeX.
pub(crate) fn reduction(shown: &Reduction, end: &End, is_latex: bool) -> String {
    let title = format!("A reduction in {}", shown.theory.name);
    let (tone, word, end) = match end {
        End::Normal { is_stuck: false, .. } => {
            (Tone::Good, "Reduced", "No step applies to the last term.".to_owned())
        }
        End::Normal { grounds, .. } => {
            let reason = grounds.describe();
            (
                Tone::Bad,
                "Stuck",
                format!("The last term is no value, and takes no step. That is {reason}."),
            )
        }
        End::Cycle(_) => (Tone::Open, "A cycle", "The last term has come before.".to_owned()),
        End::Limit(_) => (Tone::Open, "Unfinished", "Then a limit was reached.".to_owned()),
    };
    let summary = format!("after {}, checked by the kernel. {end}", counted(shown.steps, "step"));
    match is_latex {
        true => latex::reduction(shown, &title, &format!("{word} {summary}")),
        false => html::reduction(shown, &title, &html::Verdict::new(tone, word, summary)),
    }
}

pub(crate) fn graph(engine: &Session, graph: &Graph) -> String {
    let theory = engine.theory();
    let step =
        |(to, derived): &(usize, Derived)| (*to, trees::rules_used(engine, derived).join(", "));
    let vertices = graph.nodes.iter().map(|node| html::Vertex {
        term: theory.notation.print_short(engine.store(), node.state, WIDEST_STATE),
        depth: node.depth,
        steps: node.steps.iter().map(step).collect(),
        mark: match node.end {
            Some(End::Normal { is_stuck: true, .. }) => Some((Tone::Bad, "stuck")),
            Some(_) => Some((Tone::Good, "a result")),
            None => (!node.is_explored).then_some((Tone::Open, "not explored")),
        },
    });
    let (tone, word) = match graph.unfinished() {
        Some(_) => (Tone::Open, "Unfinished"),
        None if graph.results().any(|(_, is_stuck)| is_stuck) => (Tone::Bad, "Stuck"),
        None => (Tone::Good, "Reduced"),
    };
    let summary = format!(
        "with {} among {}. The kernel checked {}.",
        counted(graph.results().count() as u64, "result"),
        counted(graph.nodes.len() as u64, "term"),
        counted(graph.steps().count() as u64, "step"),
    );
    let title = format!("A reduction graph in {}", theory.name);
    html::graph(&vertices.collect::<Vec<_>>(), &title, &html::Verdict::new(tone, word, summary))
}

/// Derivations, with what was decided about them.
pub(crate) struct Judged<'t> {
    pub tree: Tree<'t>,
    title: String,
    verdict: html::Verdict,
}

impl<'t> Judged<'t> {
    pub fn derived(engine: &Session<'t>, roots: &[Derived]) -> Result<Self, Diagnostic> {
        let tree = trees::derived(engine, roots)?;
        let verdict =
            html::Verdict::new(Tone::Good, "Derived", format!("in {}", checked_steps(&tree)));
        Ok(Self { title: format!("A derivation in {}", tree.theory.name), tree, verdict })
    }

    /// A file, with the report that it was given. One that cannot be read has no steps.
    pub fn new(
        engine: &mut Session<'t>,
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
