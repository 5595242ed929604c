//! `gavel render`, and the pages and trees of other commands.

use super::files::{self, Format};
use super::{Outcome, Status, output};
use crate::engine::{Program, Session};
use crate::present::pages::{DEFAULT_COLUMNS, Judged};
use crate::render::latex::{self, Form};
use crate::render::{Tree, html, terminal};
use crate::source::{Diagnostic, Source};
use crate::submission::{self, Verdict};
use std::path::{Path, PathBuf};
use std::sync::Arc;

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
    /// Write a Rocq (Coq) project, in the folder that --out names
    #[arg(long, requires = "out", conflicts_with = "fragment")]
    rocq: bool,
}

fn read(file: &Path) -> Result<Arc<Source>, Diagnostic> {
    if file == Path::new("-") { files::argument("file", "-") } else { Source::read(file) }
}

pub(super) fn run(arguments: &Arguments) -> Outcome {
    if let Some(folder) = arguments.out.as_deref().filter(|_| arguments.rocq) {
        let theory = files::load_rules(&arguments.rules)?;
        let source = arguments.file.as_deref().map(read).transpose()?;
        return super::rocq::export(&theory, source.as_ref(), folder);
    }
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
    let source = read(file)?;
    let program = Program::new(theory);
    let report = submission::grade(&program, &source, None, false);
    report.messages.iter().for_each(|message| output::report_rendered(&message.text));
    if report.verdict != Verdict::Unreadable {
        let judged = Judged::new(&mut Session::new(&program), &source, &report)?;
        match out {
            Some((path, format)) => files::write(path, format.typeset(&judged, form))?,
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
