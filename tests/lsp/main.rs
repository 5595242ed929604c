//! `gavel lsp`, as an editor sees it. `.ci/checks/neovim` tries it in a real one.

mod client;
#[path = "../common/mod.rs"]
mod common;
mod diagnostics;
mod requests;

use client::Client;
use common::Folder;
use serde_json::{Value, json};

const STLC: &str = include_str!("../../rules/stlc.rules");

fn start(flags: &[&str]) -> (Folder, Client) {
    let folder = Folder::empty();
    let client = Client::start(&folder.path(""), flags);
    (folder, client)
}

/// The line and character at which a part of a text starts.
fn position(text: &str, part: &str) -> (usize, usize) {
    let before = &text[..text.find(part).expect(part)];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count())
}

/// The text of a range that is within one line.
fn text_at(text: &str, range: &Value) -> String {
    let number = |end: &str, field: &str| range[end][field].as_u64().unwrap() as usize;
    let line: Vec<u16> =
        text.lines().nth(number("start", "line")).unwrap().encode_utf16().collect();
    String::from_utf16(&line[number("start", "character")..number("end", "character")]).unwrap()
}

#[test]
fn bad_requests_get_errors_and_a_shutdown_ends_well() {
    let (_folder, mut client) = start(&["--stdio"]);
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!([1]))["error"]["code"], -32602);
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    assert_eq!(client.ask("hover", "unopened.rules", (0, 0)), Value::Null);
    assert_eq!(client.open("a [λ].rules", "syntax").len(), 1);
    assert!(client.request("shutdown", Value::Null)["error"].is_null());
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn leaving_without_a_shutdown_is_status_1() {
    let (_folder, mut client) = start(&[]);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let derivation = "// rules: stlc\ndef $e = λx:Bool. x; (* é *)\n⊢ $e true : Bool by \"T-App\" {\n  ⊢ $e : Bool → Bool ?;\n  ⊢ true : Bool by T-True {}\n}";
    let rules = "extends stlc\nsyntax e +=\n  | \"𝟙\" e \\\n  @left 3 // é\n\nsearch s for Γ ⊢ e : τ\n  | T-If\nalias A for T-If\n\n--- T-𝟙 @any τ\nΓ ⊢ 𝟙 e : τ\n";
    let (_folder, mut client) = start(&[]);
    for (name, text) in [("a.deriv", derivation), ("a.rules", rules)] {
        client.open(name, "");
        let (mut line, mut at) = (0, 0);
        for c in text.chars() {
            let found = client.edit(name, line, [at, at], &c.to_string());
            assert!(!json!(found).to_string().contains("internal error"), "{line}:{at}");
            (line, at) = if c == '\n' { (line + 1, 0) } else { (line, at + c.len_utf16()) };
            client.ask("hover", name, (line, at));
            for what in ["definition", "completion", "documentSymbol", "semanticTokens/full"] {
                assert!(!client.ask(what, name, (line, at)).is_null(), "{what} at {line}:{at}");
            }
        }
    }
}
