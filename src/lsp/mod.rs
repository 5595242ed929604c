//! A language server for rule files and written derivations. `docs/editors.md` says what it offers.
//!
//! One thread holds the open documents and answers requests. It reads a file's [`outline`] and
//! [`tokens`], which need no grammar, so it never waits and works on a broken file too. A second
//! thread loads and checks what has changed, and a saved file's properties are tested in a process
//! of their own.

mod checker;
mod completion;
mod derivations;
mod highlight;
mod index;
mod navigation;
mod outline;
mod rules;
mod server;
mod tester;
mod text;
mod tokens;
mod uri;
mod workspace;

pub(crate) use tester::Tester;

use crate::source::Diagnostic;
use crate::theory::Origin;
use lsp_server::Connection;
use lsp_types::{
    CompletionOptions, InitializeResult, OneOf, SemanticTokensFullOptions, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use server::{Event, Server};

pub(crate) struct Settings {
    /// The calculus of a derivation that names none.
    pub rules: Option<Origin>,
    /// With none, saving a file tests nothing.
    pub tester: Option<Tester>,
    pub stack_bytes: usize,
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let highlighting = SemanticTokensOptions {
        legend: highlight::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(highlighting.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["\\".into()]),
            ..Default::default()
        }),
        ..Default::default()
    }
}

/// Serves one client on standard input and output. Gives whether it shut the server down before it
/// left, as the protocol asks.
pub(crate) fn serve(settings: Settings) -> Result<bool, Diagnostic> {
    let broken = |cause: &dyn std::fmt::Display| {
        Diagnostic::new(format!("the connection to the editor failed: {cause}"))
            .help("`gavel lsp` speaks the Language Server Protocol, and is for an editor to start")
    };
    let (connection, threads) = Connection::stdio();
    let info =
        ServerInfo { name: "gavel".into(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
    let greeting = InitializeResult { capabilities: capabilities(), server_info: Some(info) };
    let started = connection
        .initialize_start()
        .and_then(|(id, _)| connection.initialize_finish(id, serde_json::json!(greeting)));
    started.map_err(|error| broken(&error))?;

    let Connection { sender, receiver } = connection;
    let (events, inbox) = std::sync::mpsc::channel();
    let reply = Box::new(move |message| drop(sender.send(message)));
    let server = Server::new(settings, reply, events.clone())
        .map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
    std::thread::spawn(move || {
        let all = receiver.into_iter().map(Event::Message).chain([Event::Disconnected]);
        all.for_each(|event| drop(events.send(event)));
    });
    let was_shut_down = server.run(&inbox);
    threads.join().map_err(|error| broken(&error))?;
    Ok(was_shut_down)
}
