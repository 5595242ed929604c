//! The errors and warnings of a rule file.

use super::checker::shown;
use super::index::Index;
use super::outline::{Declaration, Kind};
use super::tokens::{Class, tokens};
use super::workspace::{Document, Workspace};
use crate::source::{Diagnostic, Source, Span};
use crate::theory::{Origin, Theory};
use rustc_hash::FxHashSet;

pub(super) fn diagnose(workspace: &Workspace, document: &Document) -> Vec<lsp_types::Diagnostic> {
    let mut messages = match Theory::load_with(&document.origin(), &|it| workspace.read(it)) {
        Ok(theory) => theory.warnings.clone(),
        Err(errors) => errors,
    };
    // Another file's warnings are shown when that file is open.
    messages.retain(|it| !it.is_warning || document.own_place(it).is_some());
    if messages.is_empty() {
        return vec![];
    }
    let index = Index::new(workspace, document);
    messages.extend(behind_broken_grammar(workspace, document, &index, &messages));
    let place = |message: &Diagnostic| match (document.own_place(message), &message.place) {
        (Some(own), _) => shown(message, &document.text, own.span.clone()),
        (None, Some(other)) => {
            let text = format!("in {other}: {}", message.message);
            let message = Diagnostic { message: text, ..message.clone() };
            shown(&message, &document.text, index.inheritance_span())
        }
        (None, None) => shown(message, &document.text, 0..0),
    };
    messages.iter().map(place).collect()
}

/// The loader reads no rule while the grammar is broken, as it is halfway through typing a
/// production. This loads the file again without the broken lines, and gives the new messages about
/// those rules that use nothing of what was left out.
fn behind_broken_grammar(
    workspace: &Workspace,
    document: &Document,
    index: &Index,
    known: &[Diagnostic],
) -> Vec<Diagnostic> {
    let Some(file) = index.own_file() else { return vec![] };
    let start = |message: &Diagnostic| document.own_place(message).map(|place| place.span.start);
    let holder = |at: usize| file.declarations.iter().find(|it| covers(&it.span(), at));
    let errors = known.iter().filter(|it| !it.is_warning).filter_map(start);
    let gaps: Vec<Gap> = errors.filter_map(|at| Gap::new(index, holder(at)?, at)).collect();
    if gaps.is_empty() {
        return vec![];
    }
    let is_left_out = |at: usize| gaps.iter().any(|gap| gap.span.contains(&at));
    let mut rest = String::new();
    for (at, c) in document.text.as_str().char_indices() {
        match is_left_out(at) && c != '\n' {
            true => rest.extend(std::iter::repeat_n(' ', c.len_utf8())),
            false => rest.push(c),
        }
    }
    let (origin, rest) = (document.origin(), Source::new(&document.text.source.name, rest));
    let read = |it: &Origin| if *it == origin { Ok(rest.clone()) } else { workspace.read(it) };
    let mut found =
        Theory::load_with(&origin, &read).map_or_else(|it| it, |it| it.warnings.clone());

    let lost: FxHashSet<&str> = gaps.iter().flat_map(|gap| &gap.words).map(|it| &**it).collect();
    let is_lost =
        |word: &str| lost.contains(word) || index.stem(word).is_some_and(|it| lost.contains(it));
    let mut uses = tokens(document, index);
    uses.retain(|it| {
        it.class != Class::Comment && is_lost(&document.text.as_str()[it.span.clone()])
    });
    let is_independent = |declaration: &Declaration| {
        matches!(declaration.kind, Kind::Rule | Kind::Property | Kind::Function)
            && !uses.iter().any(|token| declaration.span().contains(&token.span.start))
    };
    found.retain(|message| {
        start(message).and_then(holder).is_some_and(is_independent)
            && known.iter().all(|old| start(old) != start(message))
    });
    found
}

fn covers(span: &Span, at: usize) -> bool {
    (span.start..=span.end).contains(&at)
}

/// A broken part of the grammar.
struct Gap {
    span: Span,
    /// The metavariables and terminals that only it declares.
    words: Vec<String>,
}

impl Gap {
    /// The production or declaration that holds an error. `None` if a rule might use it unnoticed,
    /// as one uses `e1 e2`.
    fn new(index: &Index, declaration: &Declaration, at: usize) -> Option<Gap> {
        if !matches!(declaration.kind, Kind::Sort | Kind::Judgment | Kind::Function) {
            return None;
        }
        let line = declaration.lines.iter().find(|line| covers(&line.place.span, at))?;
        let is_first = line.place.span == declaration.lines[0].place.span;
        let (span, mut terminals, stems) = match declaration.kind {
            _ if is_first => {
                (declaration.span(), index.terminals_of(declaration), &declaration.names[..])
            }
            Kind::Sort => (line.place.span.clone(), index.terminals_in(&line.from(1)), &[][..]),
            _ => return None,
        };
        let all = index.declarations().flat_map(|(_, it)| index.terminals_of(it));
        let elsewhere: FxHashSet<String> = all
            .filter(|it| {
                it.place.source.name != line.place.source.name
                    || !span.contains(&it.place.span.start)
            })
            .map(|it| it.text)
            .collect();
        terminals.retain(|terminal| !elsewhere.contains(&terminal.text));
        let words: Vec<String> = terminals.iter().chain(stems).map(|it| it.text.clone()).collect();
        (!words.is_empty() || line.text == "|").then_some(Gap { span, words })
    }
}
