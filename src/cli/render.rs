//! `gavel render`, and the pages and trees of other commands.

use super::files::{self, Format};
use super::{Outcome, Status, output, trees};
use crate::campaign::mutate::{self, Mutant};
use crate::campaign::{self, Campaign, Ending};
use crate::engine::{Derived, Engine, Program};
use crate::render::html::{self, Tone};
use crate::render::latex::{self, Form};
use crate::render::{Fault, Reduction, Tree, terminal};
use crate::source::{Diagnostic, Source, counted};
use crate::submission::{self, Report, Verdict};
use crate::theory::Theory;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// For output that goes to no terminal.
const DEFAULT_COLUMNS: usize = 100;

/// Typeset a calculus or a derivation, as LaTeX, as a page or in the terminal
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// A written derivation or a certificate, or - for standard input; it is checked first
    file: Option<PathBuf>,
    /// The .tex or .html file to write; with none, a derivation is drawn in the terminal
    #[arg(long, value_name = "FILE", required_unless_present = "file")]
    out: Option<PathBuf>,
    /// Write LaTeX to \input in a paper: for a calculus, one command for each rule
    #[arg(long, requires = "out")]
    fragment: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let offered: &[Format] =
        if arguments.fragment { &[Format::Latex] } else { &[Format::Latex, Format::Html] };
    let out = arguments.out.as_deref();
    let out = out.map(|path| Format::of(path, offered).map(|format| (path, format))).transpose()?;
    let form = if arguments.fragment { Form::Fragment } else { Form::Document };
    let theory = files::load_rules(&arguments.rules)?;
    let Some(file) = &arguments.file else {
        match out {
            Some((path, Format::Html)) => files::write(path, html::calculus(&theory))?,
            Some((path, _)) => files::write(path, latex::calculus(&theory, form))?,
            None => {}
        }
        return Ok(Status::Success);
    };
    let source = match file == Path::new("-") {
        true => files::argument("file", "-")?,
        false => Source::read(file)?,
    };
    let program = Program::new(theory);
    let report = submission::grade(&program, &source, None, false);
    report.messages.iter().for_each(|message| output::report_rendered(&message.text));
    if report.verdict != Verdict::Unreadable {
        let judged = Judged::new(&mut Engine::new(&program), &source, &report)?;
        match out {
            Some((path, format)) => files::write(path, judged.typeset(format, form))?,
            None => draw(&judged.tree),
        }
    }
    Ok(report.verdict.into())
}

/// Prints a tree, fitted to the terminal.
pub(super) fn draw(tree: &Tree) {
    let given = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse::<u16>().ok());
    let measured = || console::Term::stdout().size_checked().map(|(_, columns)| columns);
    let columns = given.or_else(measured).map_or(DEFAULT_COLUMNS, usize::from);
    output::verbatim(terminal::derivation(tree, columns, output::wants_colour(&std::io::stdout())));
}

/// The derivations of a counterexample's premises, if there is one.
fn evidence<'c>(campaign: &'c Campaign, ending: &Ending) -> Result<Tree<'c>, Diagnostic> {
    let (mut engine, theory) = (campaign.engine(), campaign.theory());
    let evidence = ending.finding.as_ref().map(|finding| campaign.evidence(&mut engine, finding));
    let mut premises = evidence.unwrap_or_default();
    // The rest are side conditions, which have no rules to show.
    premises.retain(|premise| theory.is_declared(engine.proofs.get(premise.step).rule));
    trees::derived(&engine, &premises)
}

pub(super) fn campaign(campaign: &Campaign, ending: &Ending) -> Result<String, Diagnostic> {
    Ok(html::campaign(&ending.report, &evidence(campaign, ending)?))
}

/// The page of a mutation run. Each counterexample is replayed in its mutant, for its trees.
pub(super) fn mutation(
    theory: &Theory,
    original: &campaign::Report,
    mutants: &[Mutant],
    verdicts: &[mutate::Verdict],
) -> String {
    let trees = |mutant: &Mutant, verdict: &mutate::Verdict| {
        let mutate::Verdict::Caught(found) = verdict else { return None };
        let property = std::slice::from_ref(&found.property);
        let campaign = Campaign::new(mutant.load(theory).ok()?, property).ok()?;
        let tree = evidence(&campaign, &campaign.replay(&found.inputs).ok()?).ok()?;
        Some(terminal::derivation(&tree, DEFAULT_COLUMNS, false))
    };
    let trial = |(mutant, verdict)| html::Trial { mutant, verdict, trees: trees(mutant, verdict) };
    html::mutation(theory, original, &mutants.iter().zip(verdicts).map(trial).collect::<Vec<_>>())
}

/// A reduction as a page or as LaTeX, with a word for how it ended.
pub(super) fn reduction(
    reduction: &Reduction,
    (tone, word): (Tone, &'static str),
    format: Format,
) -> String {
    let title = format!("A reduction in {}", reduction.theory.name);
    let end = match tone {
        Tone::Good => "No step applies to the last term.",
        Tone::Bad => "The last term is no value, and a search that ran to its end found no step.",
        Tone::Open => "Then a limit was reached.",
    };
    let summary =
        format!("after {}, checked by the kernel. {end}", counted(reduction.steps, "step"));
    match format {
        Format::Latex => latex::reduction(reduction, &title, &format!("{word} {summary}")),
        _ => html::reduction(reduction, &title, &html::Verdict::new(tone, word, summary)),
    }
}

/// Derivations, with what was decided about them.
pub(super) struct Judged<'t> {
    tree: Tree<'t>,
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

    pub fn typeset(&self, format: Format, form: Form) -> String {
        match format {
            Format::Latex => latex::derivation(&self.tree, &self.title, form),
            _ => html::derivation(&self.tree, &self.title, &self.verdict),
        }
    }
}

fn checked_steps(tree: &Tree) -> String {
    match tree.size() {
        u64::MAX => "too many steps to count, all checked by the kernel.".into(),
        size => format!("{}, checked by the kernel.", counted(size, "step")),
    }
}
