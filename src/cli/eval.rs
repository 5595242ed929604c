//! `gavel eval`.

use super::files::{self, DerivationFile, Format};
use super::{Outcome, Requirement, Status, output};
use crate::engine::{Derived, Program, Session};
use crate::present::{pages, trees};
use crate::source::{Diagnostic, Source};
use crate::verdict::{End, Graph, Reduction};
use serde_json::json;
use std::path::PathBuf;
use std::sync::Arc;

/// Of a term that is not the result, so many characters are printed.
const WIDEST_UNFINISHED: usize = 400;
const WIDEST_TRACED: usize = 100_000;
/// Only a term that sharing has made too large for the memory is wider.
const WIDEST_IN_JSON: usize = 1 << 28;

/// Reduce a term by the @step judgment, and print the result
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// What stands before the arrow of the @step judgment; `-` reads it from standard input
    #[arg(allow_hyphen_values = true)]
    term: String,
    /// Print each term on the way, with the rules that reduce it
    #[arg(long)]
    trace: bool,
    /// Take every step that applies, and list all the results; with an .html file, draw the graph
    #[arg(long, conflicts_with = "trace")]
    all: bool,
    #[command(flatten)]
    requirement: Requirement,
    /// Give up after N steps [default: a million, or fewer if they are costly]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Write the derivation of every step to a .deriv or .cert file, or the terms with their
    /// redexes marked to an .html or .tex file; that the result is stuck goes to a .refutation file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let out = arguments.out.as_deref().map(DerivationFile::or_refutation).transpose()?;
    let program = Program::new(files::load_rules(&arguments.rules)?);
    let text = files::argument("term", &arguments.term)?;
    let reduce = if arguments.all { reduce_in_every_way } else { reduce };
    reduce(arguments, &mut Session::new(&program), &text, out)
}

fn reduce(
    arguments: &Arguments,
    engine: &mut Session,
    text: &Arc<Source>,
    out: Option<DerivationFile>,
) -> Outcome {
    let (theory, page) = (engine.theory(), out.as_ref().filter(|out| out.format.is_typeset()));
    let (mut trace, mut shown) = (Vec::new(), crate::render::Reduction::new(theory));
    let mut visit = |engine: &Session, state, step: &Derived| {
        if page.is_some() {
            trees::record(&mut shown, engine, state, step.step());
        }
        if !arguments.trace || output::is_closed() {
            return;
        }
        let widest = if arguments.json { WIDEST_IN_JSON } else { WIDEST_TRACED };
        let term = theory.notation.print_short(engine.store(), state, widest);
        let rules = trees::rules_used(engine, step);
        match arguments.json {
            true => trace.push(json!({ "term": term, "rules": rules })),
            false => output::line(format_args!("{term}\n  // by {}", rules.join(", "))),
        }
    };
    let (start, required) =
        (crate::engine::read_state(engine, text)?, arguments.requirement.require);
    let reduction = Reduction::run(engine, start, arguments.steps, required, &mut visit);
    if let Some(step) = reduction.branches_at {
        output::aside(format_args!("note: step {step} has other results, which `--all` follows"));
    }
    let (mut json, unfinished) = (reduction.to_json(engine)?, reduction.unfinished());
    if let Some(page) = page {
        shown.finish(engine.store(), reduction.state);
        files::write(
            page.path,
            pages::reduction(&shown, &reduction.end, page.format == Format::Latex),
        )?;
    } else if let (Some(out), None) = (&out, &unfinished) {
        let is_refuted =
            matches!(&reduction.end, End::Normal { grounds, .. } if grounds.refutation.is_some());
        if out.format != Format::Refutation && (reduction.steps > 0 || !is_refuted) {
            let start = crate::engine::read_state(engine, text)?;
            let steps = Reduction::derivations(engine, start, reduction.steps)?;
            write_steps(engine, out, &steps)?;
        }
        if let End::Normal { grounds, .. } = &reduction.end {
            out.write_refutation(grounds)?;
        }
    }
    if let End::Normal { is_stuck: true, grounds } = &reduction.end {
        let stuck = Diagnostic::new("stuck: the result is no value, and takes no step");
        output::report(&stuck.note(grounds.describe()).warning());
    }
    if let Some(why) = unfinished.clone() {
        let last = theory.notation.print_short(engine.store(), reduction.state, WIDEST_UNFINISHED);
        output::report(&why.note(format!("it had reached {last}")));
    }
    if arguments.json {
        if arguments.trace {
            json["trace"] = trace.into();
        }
        output::json(&json);
    } else if let Some(result) = json["result"].as_str() {
        output::line(result);
    }
    Ok(unfinished.map_or(Status::Success, |_| Status::Inconclusive))
}

fn reduce_in_every_way(
    arguments: &Arguments,
    engine: &mut Session,
    text: &Arc<Source>,
    out: Option<DerivationFile>,
) -> Outcome {
    if let Some(out) = &out {
        Format::of(out.path, &[Format::Derivation, Format::Certificate, Format::Html])?;
    }
    let start = crate::engine::read_state(engine, text)?;
    let graph = Graph::explore(engine, start, arguments.steps, arguments.requirement.require);
    match out {
        Some(page) if page.format == Format::Html => {
            files::write(page.path, pages::graph(engine, &graph))?;
        }
        Some(out) => write_steps(engine, &out, &graph.steps().map(|it| it.1).collect::<Vec<_>>())?,
        None => {}
    }
    if arguments.json {
        output::json(&graph.to_json(engine)?);
    } else {
        for (result, is_stuck) in graph.results() {
            let remark = if is_stuck { "  // stuck" } else { "" };
            output::line(engine.term_text(result)? + remark);
        }
    }
    let unfinished = graph.unfinished().inspect(output::report);
    if unfinished.is_none() && graph.has_cycle() {
        output::aside("note: some reductions end in a cycle");
    }
    Ok(unfinished.map_or(Status::Success, |_| Status::Inconclusive))
}

fn write_steps(
    engine: &mut Session,
    out: &DerivationFile,
    steps: &[Derived],
) -> Result<(), Diagnostic> {
    if steps.is_empty() {
        return Err(Diagnostic::new("the term takes no step, so there is nothing to write"));
    }
    out.write(engine, steps)
}
