//! Keeps the open documents, answers requests, and publishes what the other threads find.

use super::checker::Checker;
use super::index::Index;
use super::tester::{Finding, Outcome, Run, Tester};
use super::workspace::{Document, Language, Workspace};
use super::{Settings, completion, highlight, navigation, uri};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{Diagnostic, MessageType, TextDocumentIdentifier, Uri};
use rustc_hash::FxHashMap;
use serde_json::{Value, from_value, json};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};

pub(super) enum Event {
    Message(Message),
    Disconnected,
    /// The errors and warnings of this version of a document.
    Checked(Arc<Document>, Vec<Diagnostic>),
    /// A result of the test run with this number.
    Tested(u64, Outcome),
}

/// What is shown for one open document.
#[derive(Default)]
struct Findings {
    checked: Vec<Diagnostic>,
    tested: Vec<Finding>,
    /// The test of the last save. Dropping it stops it.
    run: Option<Run>,
}

pub(super) struct Server {
    workspace: Workspace,
    /// By the text of the document's URI.
    findings: FxHashMap<String, Findings>,
    checker: Checker,
    tester: Option<Tester>,
    runs: u64,
    bundled: uri::BundledCopies,
    is_shut_down: bool,
    reply: Box<dyn Fn(Message)>,
    events: Sender<Event>,
}

impl Server {
    pub fn new(
        settings: Settings,
        reply: Box<dyn Fn(Message)>,
        events: Sender<Event>,
    ) -> std::io::Result<Server> {
        Ok(Server {
            workspace: Workspace::new(settings.rules),
            findings: FxHashMap::default(),
            checker: Checker::start(settings.stack_bytes, events.clone())?,
            tester: settings.tester,
            runs: 0,
            bundled: uri::BundledCopies::default(),
            is_shut_down: false,
            reply,
            events,
        })
    }

    /// Runs until the client leaves, and gives whether it asked for a shutdown first.
    pub fn run(mut self, inbox: &Receiver<Event>) -> bool {
        for event in inbox {
            match event {
                Event::Message(Message::Request(request)) => {
                    let response = self.answer(request);
                    (self.reply)(response.into());
                }
                Event::Message(Message::Notification(Notification { method, params })) => {
                    if let Err(error) = self.notice(&method, uri::mend(params)) {
                        self.log(MessageType::ERROR, format!("cannot read {method}: {error}"));
                    }
                }
                Event::Message(Message::Response(_)) => {}
                Event::Disconnected => break,
                Event::Checked(document, diagnostics) => self.take_checked(&document, diagnostics),
                Event::Tested(number, outcome) => self.take_tested(number, outcome),
            }
        }
        self.is_shut_down
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code: ErrorCode, why| Response::new_err(id.clone(), code as i32, why);
        if self.is_shut_down {
            return refuse(ErrorCode::InvalidRequest, "the server is shut down".into());
        }
        match self.result(&method, uri::mend(params)) {
            Ok(Some(result)) => Response::new_ok(id, result),
            Ok(None) => refuse(ErrorCode::MethodNotFound, format!("gavel has no {method}")),
            Err(error) => refuse(ErrorCode::InvalidParams, error.to_string()),
        }
    }

    /// `None` for a method that the server lacks. The result is null for a document that is not open.
    fn result(&mut self, method: &str, params: Value) -> serde_json::Result<Option<Value>> {
        let indexed = || -> serde_json::Result<_> {
            let TextDocumentIdentifier { uri } = from_value(params["textDocument"].clone())?;
            Ok(self.workspace.get(&uri).map(|it| (it, Index::new(&self.workspace, it))))
        };
        let located = || -> serde_json::Result<_> {
            let position = from_value(params["position"].clone())?;
            Ok(indexed()?.map(|(it, index)| (it, index, it.text.offset(position))))
        };
        Ok(Some(match method {
            request::HoverRequest::METHOD => {
                json!(located()?.and_then(|(it, index, at)| navigation::hover(it, &index, at)))
            }
            request::GotoDefinition::METHOD => {
                json!(located()?.map(|(it, index, at)| {
                    navigation::definitions(it, &index, at, &self.bundled)
                }))
            }
            request::Completion::METHOD => {
                json!(located()?.map(|(it, index, at)| completion::complete(it, &index, at)))
            }
            request::DocumentSymbolRequest::METHOD => {
                json!(indexed()?.map(|(it, index)| navigation::symbols(it, &index)))
            }
            request::SemanticTokensFullRequest::METHOD => {
                json!(indexed()?.map(|(it, index)| highlight::highlight(it, &index)))
            }
            request::Shutdown::METHOD => {
                self.is_shut_down = true;
                self.findings.clear();
                Value::Null
            }
            _ => return Ok(None),
        }))
    }

    fn notice(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            _ if self.is_shut_down => {}
            notice::DidOpenTextDocument::METHOD => {
                let lsp_types::DidOpenTextDocumentParams { text_document } = from_value(params)?;
                self.findings.insert(text_document.uri.as_str().into(), Findings::default());
                self.update(Document::opened(text_document));
            }
            notice::DidChangeTextDocument::METHOD => {
                let lsp_types::DidChangeTextDocumentParams { text_document, content_changes } =
                    from_value(params)?;
                if let Some(old) = self.workspace.get(&text_document.uri) {
                    self.update(old.edited(text_document.version, content_changes));
                }
            }
            notice::DidSaveTextDocument::METHOD => {
                let saved: lsp_types::DidSaveTextDocumentParams = from_value(params)?;
                self.test(&saved.text_document.uri);
                self.checker.check(&self.workspace, self.workspace.documents());
            }
            notice::DidCloseTextDocument::METHOD => {
                let lsp_types::DidCloseTextDocumentParams { text_document } = from_value(params)?;
                self.workspace.close(&text_document.uri);
                self.findings.remove(text_document.uri.as_str());
                self.publish(&text_document.uri);
                self.checker.check(&self.workspace, self.workspace.documents());
            }
            notice::DidChangeWatchedFiles::METHOD => {
                self.checker.check(&self.workspace, self.workspace.documents());
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks a new version of a document, and then whatever may depend on it.
    fn update(&mut self, document: Document) {
        let document = self.workspace.insert(document);
        let others = self.workspace.documents().filter(|_| document.language == Language::Rules);
        self.checker.check(&self.workspace, std::iter::once(&document).chain(others));
    }

    fn test(&mut self, uri: &Uri) {
        let document = self.workspace.get(uri).filter(|it| it.language == Language::Rules);
        let (Some(tester), Some(document), Some(findings)) =
            (&self.tester, document, self.findings.get_mut(uri.as_str()))
        else {
            return;
        };
        self.runs += 1;
        let properties = Index::new(&self.workspace, document).property_names();
        findings.run = Some(tester.start(self.runs, &document.path, properties, &self.events));
        if !std::mem::take(&mut findings.tested).is_empty() {
            self.publish(uri);
        }
    }

    fn take_checked(&mut self, document: &Arc<Document>, diagnostics: Vec<Diagnostic>) {
        let is_current =
            self.workspace.get(&document.uri).is_some_and(|it| Arc::ptr_eq(it, document));
        if let Some(findings) = self.findings.get_mut(document.uri.as_str()).filter(|_| is_current)
        {
            findings.checked = diagnostics;
            self.publish(&document.uri);
        }
    }

    fn take_tested(&mut self, number: u64, outcome: Outcome) {
        let is_its = |it: &Findings| it.run.as_ref().is_some_and(|run| run.number == number);
        let Some((uri, findings)) = self.findings.iter_mut().find(|(_, it)| is_its(it)) else {
            return;
        };
        match (outcome, uri.parse()) {
            (Outcome::Found(finding), Ok(uri)) => {
                findings.tested.push(finding);
                self.publish(&uri);
            }
            (Outcome::Ended(summary), _) => self.log(MessageType::INFO, summary),
            _ => {}
        }
    }

    fn publish(&self, uri: &Uri) {
        let document = self.workspace.get(uri);
        let mut diagnostics = Vec::new();
        if let Some((document, findings)) = document.zip(self.findings.get(uri.as_str())) {
            diagnostics.clone_from(&findings.checked);
            if !findings.tested.is_empty() {
                let index = Index::new(&self.workspace, document);
                diagnostics.extend(findings.tested.iter().filter_map(|it| it.placed(&index)));
            }
        }
        let version = document.map(|it| it.version);
        let params = lsp_types::PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version };
        self.notify::<notice::PublishDiagnostics>(params);
    }

    fn log(&self, typ: MessageType, message: String) {
        self.notify::<notice::LogMessage>(lsp_types::LogMessageParams { typ, message });
    }

    fn notify<N: notice::Notification>(&self, params: N::Params) {
        (self.reply)(Notification::new(N::METHOD.into(), params).into());
    }
}
