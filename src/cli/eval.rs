//! `gavel eval`.

use super::files::{self, DerivationFile, Format};
use super::{Outcome, Status, output};
use crate::engine::{Derived, Engine, Program};
use crate::present::{pages, trees};
use crate::render::Reduction;
use crate::render::html::Tone;
use crate::source::Diagnostic;
use crate::term::Term;
use serde_json::json;
use std::collections::HashSet;
use std::path::PathBuf;

/// Of a term that is not the result, so many characters are printed.
const WIDEST_UNFINISHED: usize = 400;
const WIDEST_TRACED: usize = 100_000;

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
    /// Give up after N steps [default: a million, or fewer if they are costly]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Write the derivation of every step to a .deriv or .cert file, or the terms with their
    /// redexes marked to an .html or .tex file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let out = arguments.out.as_deref().map(DerivationFile::new).transpose()?;
    let (page, out) = match out {
        Some(out) if out.format.is_typeset() => (Some(out), None),
        out => (None, out),
    };
    let program = Program::new(files::load_rules(&arguments.rules)?);
    let mut engine = Engine::new(&program);
    let start = engine.read_state(&files::argument("term", &arguments.term)?)?;
    let (mut trace, mut shown) = (Vec::new(), Reduction::new(&program.theory));
    let mut visit = |engine: &Engine, state: Term, step: &Derived| {
        if page.is_some() {
            trees::record(&mut shown, engine, state, step.step);
        }
        if !arguments.trace || output::is_closed() {
            return;
        }
        let term = program.theory.notation.print_short(&engine.store, state, WIDEST_TRACED);
        let rules = rules_used(engine, step);
        match arguments.json {
            true => trace.push(json!({ "term": term, "rules": rules })),
            false => output::line(format_args!("{term}\n  // by {}", rules.join(", "))),
        }
    };
    let reduction = engine.reduce(start, arguments.steps, out.is_some(), &mut visit);
    let is_stuck = reduction.unfinished.is_none() && engine.is_outside_subsorts(reduction.state);
    if let Some(page) = &page {
        shown.finish(&engine.store, reduction.state);
        let ending = match (&reduction.unfinished, is_stuck) {
            (Some(_), _) => (Tone::Open, "Unfinished"),
            (None, true) => (Tone::Bad, "Stuck"),
            (None, false) => (Tone::Good, "Reduced"),
        };
        files::write(page.path, pages::reduction(&shown, ending, page.format == Format::Latex))?;
    }
    let mut report = json!({ "version": 1, "outcome": "reduced", "steps": reduction.steps });
    let status = if let Some(why) = reduction.unfinished {
        let last =
            program.theory.notation.print_short(&engine.store, reduction.state, WIDEST_UNFINISHED);
        report["outcome"] = "inconclusive".into();
        report["explanation"] = json!([why.message]);
        output::report(&why.note(format!("it had reached {last}")));
        Status::Inconclusive
    } else {
        if let Some(out) = out {
            if reduction.kept.is_empty() {
                return Err(Diagnostic::new(
                    "the term takes no step, so there is nothing to write",
                )
                .into());
            }
            out.write(&mut engine, &reduction.kept)?;
        }
        let result = engine.term_text(reduction.state)?;
        if is_stuck {
            report["outcome"] = "stuck".into();
            let stuck =
                "stuck: the result is no value, and a search that ran to its end found no step";
            output::report(&Diagnostic::new(stuck).warning());
        }
        if !arguments.json {
            output::line(&result);
        }
        report["result"] = result.into();
        Status::Success
    };
    if arguments.json {
        if arguments.trace {
            report["trace"] = trace.into();
        }
        output::json(&report);
    }
    Ok(status)
}

/// The rules that a written derivation of the step would name, each once, from the root.
fn rules_used<'a>(engine: &Engine<'a>, step: &Derived) -> Vec<&'a str> {
    let (mut names, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![step.step]);
    while let Some(id) = pending.pop() {
        let name = engine.theory().rules[engine.proofs.get(id).rule].name.as_str();
        if !names.contains(&name) {
            names.push(name);
        }
        let premises = engine.written_premises(id).into_iter().rev();
        pending.extend(premises.filter(|&premise| seen.insert(premise)));
    }
    names
}
