//! A plain client of `gavel lsp`, which writes the protocol's frames itself. The benchmark uses it too.

#![allow(dead_code, reason = "the benchmark uses a part of it")]

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub server: Child,
    pub capabilities: Value,
    folder: PathBuf,
    inbox: Receiver<Value>,
    /// Messages that came while another was awaited.
    unread: Vec<Value>,
    counter: i64,
}

fn read_frame(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        input.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    serde_json::from_reader(input.take(length)).ok()
}

impl Client {
    pub fn start(folder: &Path, flags: &[&str]) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gavel"));
        command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("gavel starts");
        let mut output = BufReader::new(server.stdout.take().expect("a pipe"));
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut output)).try_for_each(|it| sender.send(it))
        });
        let (capabilities, folder) = (Value::Null, folder.to_owned());
        let mut client = Client { server, capabilities, folder, inbox, unread: vec![], counter: 0 };
        let mut greeting = client.request("initialize", json!({ "capabilities": {} }));
        client.capabilities = greeting["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}", self.folder.join(name).display())
    }

    fn send(&mut self, message: Value) {
        let (text, input) = (message.to_string(), self.server.stdin.as_mut().expect("a pipe"));
        let frame = format!("Content-Length: {}\r\n\r\n{text}", text.len());
        input.write_all(frame.as_bytes()).expect("the server reads");
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// Takes the first message that is wanted.
    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(at) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(at);
            }
            match self.inbox.recv_timeout(PATIENCE) {
                Ok(message) => self.unread.push(message),
                Err(error) => panic!("{error}, after {:#}", json!(self.unread)),
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        self.receive(|message| message["id"] == id)
    }

    fn diagnostics_of_last_version(&mut self) -> Vec<Value> {
        let version = self.counter;
        let published = self.receive(|message| message["params"]["version"] == version);
        published["params"]["diagnostics"].as_array().expect("a list").clone()
    }

    /// Opens a document, and gives its diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let (uri, version) = (self.uri(name), self.counter);
        let item = json!({ "uri": uri, "languageId": "gavel", "version": version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
        self.diagnostics_of_last_version()
    }

    /// Replaces some characters of a line, and gives the new diagnostics.
    pub fn edit(
        &mut self,
        name: &str,
        line: usize,
        [from, to]: [usize; 2],
        text: &str,
    ) -> Vec<Value> {
        self.replace(name, [(line, from), (line, to)], text)
    }

    pub fn replace(&mut self, name: &str, ends: [(usize, usize); 2], text: &str) -> Vec<Value> {
        self.counter += 1;
        let [start, end] = ends.map(|(line, at)| json!({ "line": line, "character": at }));
        let params = json!({
            "textDocument": { "uri": self.uri(name), "version": self.counter },
            "contentChanges": [{ "range": { "start": start, "end": end }, "text": text }],
        });
        self.notify("textDocument/didChange", params);
        self.diagnostics_of_last_version()
    }

    /// The next diagnostics for a document of which there are so many.
    pub fn await_diagnostics(&mut self, name: &str, count: usize) -> Vec<Value> {
        let uri = self.uri(name);
        let list = |message: &Value| message["params"]["diagnostics"].as_array().cloned();
        let is_wanted =
            |it: &Value| it["params"]["uri"] == uri && list(it).is_some_and(|it| it.len() == count);
        list(&self.receive(is_wanted)).unwrap_or_default()
    }

    /// The result of a request `textDocument/…` at a line and character.
    pub fn ask(&mut self, what: &str, name: &str, (line, character): (usize, usize)) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        self.request(&format!("textDocument/{what}"), params)["result"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // The end of its input stops the server, and any test that it has started.
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}
