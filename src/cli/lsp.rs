//! `gavel lsp`.

use super::{Outcome, STACK_BYTES, Status};
use crate::lsp::{self, Settings, Tester};
use crate::source::Diagnostic;
use crate::theory::Origin;
use std::time::Duration;

/// Serve an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The calculus of derivations that do not name one
    #[arg(long, value_name = "RULES")]
    rules: Option<String>,
    /// Test the properties for this many seconds after a save
    #[arg(long, value_name = "SECS", default_value = "3", value_parser = super::test::seconds)]
    time: Duration,
    /// Test nothing after a save
    #[arg(long, conflicts_with = "time")]
    no_test: bool,
    /// Some editors pass this, and it is the only transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    let program = std::env::current_exe()
        .map_err(|error| Diagnostic::new(format!("cannot find gavel's own binary: {error}")))?;
    let was_shut_down = lsp::serve(Settings {
        rules: arguments.rules.as_deref().map(Origin::find).transpose()?,
        tester: (!arguments.no_test).then_some(Tester { program, time: arguments.time }),
        stack_bytes: STACK_BYTES,
    })?;
    // The protocol asks for status 1 if the editor leaves without a shutdown.
    Ok(if was_shut_down { Status::Success } else { Status::Rejected })
}
