//! `gavel derive`.

use super::files::{self, DerivationFile};
use super::{Failure, Outcome, Status, output, render};
use crate::engine::{Engine, Program};
use crate::present::trees;
use crate::source::Diagnostic;
use serde_json::json;
use std::path::PathBuf;

/// Derive a judgment and print its derivation, or say why there is none
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// The judgment, with `?` or `?name` for an unknown; `-` reads it from standard input
    #[arg(allow_hyphen_values = true)]
    judgment: String,
    /// Write the derivation to a .deriv, .cert, .tex or .html file, and print only its conclusion
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the derivation as a tree with bars, fitted to the terminal
    #[arg(long, conflicts_with = "json")]
    tree: bool,
    /// Search for N times as long before giving up
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    effort: u16,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let out = arguments.out.as_deref().map(DerivationFile::new).transpose()?;
    let program = Program::new(files::load_rules(&arguments.rules)?);
    let mut engine = Engine::new(&program);
    engine.effort *= u64::from(arguments.effort);
    let goal = engine.read_goal(&files::argument("judgment", &arguments.judgment)?)?;
    let derived = match engine.derive_or_explain(goal) {
        Ok(derived) => derived,
        Err(why) => return not_derived(why, arguments.json),
    };
    if let Some(out) = &out {
        out.write(&mut engine, &[derived])?;
    }
    if arguments.tree {
        render::draw(&trees::derived(&engine, &[derived])?);
        return Ok(Status::Success);
    }
    let judgment = engine.term_text(derived.judgment)?;
    let derivation = out.is_none().then(|| engine.derivation_text(&[derived]));
    let derivation =
        derivation.and_then(|text| text.map_err(|it| output::report(&it.warning())).ok());
    if arguments.json {
        output::json(&json!({
            "version": 1,
            "outcome": "derived",
            "judgment": judgment,
            "derivation": derivation,
        }));
    } else {
        output::text(derivation.unwrap_or(judgment + "\n"));
    }
    Ok(Status::Success)
}

fn not_derived(why: Diagnostic, wants_json: bool) -> Outcome {
    let (status, outcome) = match why.is_limit {
        true => (Status::Inconclusive, "inconclusive"),
        false => (Status::Rejected, "not derivable"),
    };
    if wants_json {
        let lines = std::iter::once(&why.message).chain(&why.notes).flat_map(|text| text.lines());
        let explanation: Vec<_> = lines.collect();
        output::json(&json!({ "version": 1, "outcome": outcome, "explanation": explanation }));
        return Ok(status);
    }
    let help = "write out the unknowns, raise `--effort`, or give the rule file a search aid";
    Err(Failure::new(status, if why.is_limit { why.help(help) } else { why }))
}
