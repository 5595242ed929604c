//! The wrong steps, holes and syntax errors of written derivations.

use super::checker::shown;
use super::workspace::{Document, Workspace};
use crate::engine::{Program, Session};
use crate::source::Diagnostic;
use crate::submission::{self, FaultKind};
use crate::theory::Theory;
use lsp_types::{DiagnosticSeverity, NumberOrString};
use std::sync::Arc;

pub(super) fn diagnose(workspace: &Workspace, document: &Document) -> Vec<lsp_types::Diagnostic> {
    let place = |message: &Diagnostic| {
        let span = document.own_place(message).map_or(0..0, |place| place.span.clone());
        shown(message, &document.text, span)
    };
    let (theory, source) = match (load(workspace, document), document.read()) {
        (Ok(theory), Ok(source)) => (theory, source),
        (Err(error), _) | (_, Err(error)) => return vec![place(&error)],
    };
    let program = Program::new(theory);
    let (errors, faults) = submission::check_despite_errors(&mut Session::new(&program), &source);
    let faults = faults.iter().filter_map(|fault| {
        let severity = match fault.kind {
            FaultKind::Hole => DiagnosticSeverity::INFORMATION,
            FaultKind::Inconclusive => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::ERROR,
        };
        Some(lsp_types::Diagnostic {
            severity: Some(severity),
            code: Some(NumberOrString::String(fault.kind.name().into())),
            ..place(fault.explanation.as_ref()?)
        })
    });
    errors.iter().map(place).chain(faults).collect()
}

fn load(workspace: &Workspace, document: &Document) -> Result<Arc<Theory>, Diagnostic> {
    let origin = workspace.rules_of(document)?;
    Theory::load_with(&origin, &|it| workspace.read(it)).map_err(|errors| {
        let describe = |error: &Diagnostic| match &error.place {
            Some(place) => format!("{place}: {}", error.message),
            None => error.message.clone(),
        };
        Diagnostic {
            place: document.named_rules(),
            notes: errors.iter().find(|it| !it.is_warning).map(describe).into_iter().collect(),
            ..Diagnostic::new(format!("nothing is checked, as {} does not load", origin.name()))
        }
    })
}
