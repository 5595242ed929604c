//! The thread that finds errors. It skips every version that a later one has overtaken.

use super::server::Event;
use super::text::Text;
use super::workspace::{Document, Language, Workspace};
use super::{derivations, rules};
use crate::source::{Diagnostic, Span};
use lsp_types::DiagnosticSeverity;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

/// The open documents, and those of them to check, the most urgent first.
type Job = (Workspace, Vec<Arc<Document>>);

pub(super) struct Checker(Sender<Job>);

impl Checker {
    pub fn start(stack_bytes: usize, events: Sender<Event>) -> std::io::Result<Checker> {
        let (sender, jobs) = channel();
        std::thread::Builder::new().stack_size(stack_bytes).spawn(move || work(&jobs, &events))?;
        Ok(Checker(sender))
    }

    pub fn check<'d>(&self, all: &Workspace, wanted: impl Iterator<Item = &'d Arc<Document>>) {
        // The thread outlives every sender.
        let _ = self.0.send((all.clone(), wanted.cloned().collect()));
    }
}

fn work(jobs: &Receiver<Job>, events: &Sender<Event>) {
    while let Ok((mut workspace, mut waiting)) = jobs.recv() {
        loop {
            for (newer, urgent) in jobs.try_iter() {
                workspace = newer;
                waiting.splice(0..0, urgent);
            }
            let Some(uri) = waiting.first().map(|document| document.uri.clone()) else { break };
            waiting.retain(|document| document.uri != uri);
            if let Some(document) = workspace.get(&uri) {
                let _ = events.send(Event::Checked(document.clone(), check(&workspace, document)));
            }
        }
    }
}

fn check(workspace: &Workspace, document: &Arc<Document>) -> Vec<lsp_types::Diagnostic> {
    let diagnose = || match document.language {
        Language::Rules => rules::diagnose(workspace, document),
        Language::Derivation => derivations::diagnose(workspace, document),
    };
    // A fault of ours in one half-typed version must not end the checks for all later ones.
    catch_unwind(AssertUnwindSafe(diagnose)).unwrap_or_else(|_| {
        let error = Diagnostic::new("internal error: gavel could not check this text");
        vec![shown(&error, &document.text, 0..0)]
    })
}

/// A message with its notes, as an editor shows it at this span.
pub(super) fn shown(message: &Diagnostic, text: &Text, span: Span) -> lsp_types::Diagnostic {
    let notes = message.notes.iter().map(|note| match note.contains('\n') {
        true => format!("\n{note}"),
        false => format!("\nnote: {note}"),
    });
    let help = message.help.iter().map(|help| format!("\nhelp: {help}"));
    lsp_types::Diagnostic {
        range: text.range(span),
        severity: Some(match message.is_warning {
            true => DiagnosticSeverity::WARNING,
            false => DiagnosticSeverity::ERROR,
        }),
        source: Some("gavel".into()),
        message: message.message.clone() + &notes.chain(help).collect::<String>(),
        ..Default::default()
    }
}
