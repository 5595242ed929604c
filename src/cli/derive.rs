//! `gavel derive`.

use super::files::{self, DerivationFile};
use super::{Failure, Outcome, Requirement, Status, output, render};
use crate::engine::Budget;
use crate::engine::{Derived, Program, Session};
use crate::present::trees;
use crate::source::Diagnostic;
use crate::verdict::{Answers, Decision};
use std::path::PathBuf;

const MOST_ANSWERS: usize = 100;

/// Derive a judgment and print its derivation, or say why there is none
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rule file, or the name of a bundled calculus
    rules: String,
    /// The judgment, with `?` or `?name` for an unknown; `-` reads it from standard input
    #[arg(allow_hyphen_values = true)]
    judgment: String,
    /// Write the derivation to a .deriv, .cert, .tex or .html file, and print only its
    /// conclusion; if there is none, write the certificate of failure to a .refutation file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw the derivation as a tree with bars, fitted to the terminal
    #[arg(long, conflicts_with = "json")]
    tree: bool,
    /// List every instance of the judgment that is derivable, up to 100
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    requirement: Requirement,
    /// Search for N times as long before giving up
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    effort: u16,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let out = arguments.out.as_deref().map(DerivationFile::or_refutation).transpose()?;
    let program = Program::new(files::load_rules(&arguments.rules)?);
    let mut engine = Session::new(&program);
    let budget = Budget::GOAL.times(arguments.effort.into());
    let goal =
        crate::engine::read_goal(&mut engine, &files::argument("judgment", &arguments.judgment)?)?;
    let decision = Decision::of(&mut engine, goal, budget, arguments.requirement.require);
    let mut json = decision.to_json(&engine)?;
    let (status, why) = match decision {
        Decision::Derived(derived) => {
            let mut roots = vec![derived];
            if arguments.all {
                let Answers { found, is_truncated } =
                    Answers::of(&mut engine, goal, MOST_ANSWERS, budget);
                roots = if found.is_empty() { roots } else { found };
                json["truncated"] = is_truncated.into();
                if is_truncated {
                    output::report(
                        &Diagnostic::new("there may be more answers than these").warning(),
                    );
                }
            } else if Answers::are_several(&mut engine, goal) {
                json["has_other_answers"] = true.into();
                output::aside("note: there are other answers, which `--all` lists");
            }
            return show(arguments, &mut engine, &roots, out, json);
        }
        Decision::NotDerivable { why, grounds } => {
            out.map_or(Ok(()), |out| out.write_refutation(&grounds))?;
            (Status::Rejected, why)
        }
        Decision::Inconclusive(why) => (Status::Inconclusive, why),
    };
    if !arguments.json {
        return Err(Failure::new(status, why));
    }
    output::json(&json);
    Ok(status)
}

fn show(
    arguments: &Arguments,
    engine: &mut Session,
    roots: &[Derived],
    out: Option<DerivationFile>,
    mut json: serde_json::Value,
) -> Outcome {
    if let Some(out) = &out {
        out.write(engine, roots)?;
    }
    if arguments.tree {
        render::draw(&trees::derived(engine, roots)?);
        return Ok(Status::Success);
    }
    let judgments = roots.iter().map(|root| engine.term_text(root.judgment()));
    let judgments = judgments.collect::<Result<Vec<_>, _>>()?;
    let derivation = (out.is_none() && !arguments.all).then(|| engine.derivation_text(roots));
    let derivation =
        derivation.and_then(|text| text.map_err(|it| output::report(&it.warning())).ok());
    if arguments.json {
        json["derivation"] = derivation.into();
        if arguments.all {
            json["answers"] = judgments.into();
        }
        output::json(&json);
    } else {
        output::text(derivation.unwrap_or_else(|| judgments.join("\n") + "\n"));
    }
    Ok(Status::Success)
}
