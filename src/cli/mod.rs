//! The command line: arguments, files and exit statuses. Each command has a file.

mod artifacts;
mod check;
mod derive;
mod eval;
mod files;
mod generate;
mod import;
mod lsp;
mod manual;
mod merge;
mod mutate;
mod new;
mod output;
mod prove;
mod render;
mod rocq;
mod rules;
mod run;
mod status;
mod test;
mod watch;

use crate::source::Diagnostic;
use crate::verdict::Evidence;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use status::{Failure, Outcome, Status};
use std::process::ExitCode;

/// The stack of every thread. Only the part that deep terms reach is ever touched.
const STACK_BYTES: usize = 256 << 20;

const STATUSES: &str = "\
RULES is the path of a rule file, or the name of a bundled calculus.

Exit status:
  0  holds, derived or accepted
  1  refuted, not derivable or rejected
  2  bad usage, or a file that cannot be read, parsed or loaded
  3  inconclusive, or past a limit";

/// Run the rules of a calculus, test its theorems, and check derivations in it.
#[derive(Parser)]
#[command(name = "gavel", version, after_help = STATUSES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    New(new::Arguments),
    Import(import::Arguments),
    Rules(rules::Arguments),
    Check(check::Arguments),
    Derive(derive::Arguments),
    Eval(eval::Arguments),
    Test(test::Arguments),
    Prove(prove::Arguments),
    Gen(generate::Arguments),
    Merge(merge::Arguments),
    Mutate(mutate::Arguments),
    Artifacts(artifacts::Arguments),
    Run(run::Arguments),
    Render(render::Arguments),
    Lsp(lsp::Arguments),
    Completions(manual::Completions),
    /// Print the man page
    Man,
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Command::New(arguments) => new::run(&arguments),
            Command::Import(arguments) => import::run(&arguments),
            Command::Rules(arguments) => rules::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Derive(arguments) => derive::run(&arguments),
            Command::Eval(arguments) => eval::run(&arguments),
            Command::Test(arguments) => test::run(&arguments),
            Command::Prove(arguments) => prove::run(&arguments),
            Command::Merge(arguments) => merge::run(&arguments),
            Command::Gen(arguments) => generate::run(&arguments),
            Command::Mutate(arguments) => mutate::run(&arguments),
            Command::Artifacts(arguments) => artifacts::run(&arguments),
            Command::Run(arguments) => run::run(&arguments),
            Command::Render(arguments) => render::run(&arguments),
            Command::Lsp(arguments) => lsp::run(&arguments),
            Command::Completions(arguments) => manual::completions(&arguments),
            Command::Man => manual::man(),
        }
    }
}

/// The option of each command that can say "no".
#[derive(clap::Args)]
struct Requirement {
    /// The weakest evidence for a "no" to accept; with less, the result is inconclusive
    #[arg(long, value_name = "EVIDENCE", default_value = "assumed", value_parser = evidence_parser())]
    require: Evidence,
}

fn evidence_parser() -> impl TypedValueParser<Value = Evidence> {
    let all = [Evidence::Assumed, Evidence::Exhaustive, Evidence::Certified];
    PossibleValuesParser::new(all.map(Evidence::word)).map(move |word| {
        all.into_iter().find(|it| it.word() == word).unwrap_or(Evidence::Certified)
    })
}

/// Runs `gavel` with the arguments of this process.
pub fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let status = on_large_stack(|| command.run()).unwrap_or_else(Failure::report);
    let written = output::finish().map_or_else(Failure::report, |()| Status::Success);
    status.max(written).into()
}

/// The work stays on the main thread, whose heap grows in larger steps than another thread's would.
fn on_large_stack(work: impl FnOnce() -> Outcome) -> Outcome {
    // Growing a stack panics where there is no room for it.
    let room = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(STACK_BYTES);
    room.map_err(|error| Diagnostic::new(format!("cannot make room for a stack: {error}")))?;
    stacker::grow(STACK_BYTES, work)
}

/// Threads with large stacks: as many as `--jobs` says, or one for each core.
fn thread_pool(jobs: Option<std::num::NonZeroUsize>) -> Result<rayon::ThreadPool, Diagnostic> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.map_or(0, usize::from))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| Diagnostic::new(format!("cannot start the threads: {error}")))
}
