//! Pages that are one file each. They use no network, and can be read without JavaScript.

mod calculus;
mod campaign;
mod derivation;
mod graph;
mod index;
mod math;
mod mutation;
mod plot;
mod proof;
mod reduction;

pub(crate) use calculus::calculus;
pub(crate) use campaign::campaign;
pub(crate) use derivation::derivation;
pub(crate) use graph::{Vertex, graph};
pub(crate) use index::{Listing, index};
pub(crate) use mutation::{Trial, mutation};
pub(crate) use proof::proofs;
pub(crate) use reduction::reduction;

use super::comments::Comments;
use super::{Fault, code_spans};
use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

const GENERATOR: &str = "gavel-page";
/// Even if some text got past the escaping, the browser would fetch nothing for it.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
const STYLE: &str = include_str!("page.css");

/// Whether news is good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Good,
    Bad,
    Open,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Tone::Good => "good",
            Tone::Bad => "bad",
            Tone::Open => "open",
        }
    }
}

/// What was decided about the subject of a page.
pub(crate) struct Verdict {
    pub tone: Tone,
    pub word: &'static str,
    pub summary: String,
    /// Those that belong to no step.
    pub faults: Vec<Fault>,
}

impl Verdict {
    pub fn new(tone: Tone, word: &'static str, summary: impl Into<String>) -> Self {
        Self { tone, word, summary: summary.into(), faults: vec![] }
    }
}

impl Render for Verdict {
    fn render(&self) -> Markup {
        html! {
            p class={ "verdict " (self.tone.class()) } { strong { (self.word) } " " (prose(&self.summary)) }
            @for fault in &self.faults { .fault { (fault) } }
        }
    }
}

impl Render for Fault {
    fn render(&self) -> Markup {
        html! { p { (prose(&self.headline())) } @for note in &self.notes { pre { (note) } } }
    }
}

/// Whether a file is a page that some release of gavel wrote.
pub(crate) fn is_own_page(text: &str) -> bool {
    text.contains(&format!(r#"<meta name="generator" content="{GENERATOR} "#))
}

/// `styles` are those that this kind of page needs besides the common ones.
fn page(title: &str, styles: &[&str], body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="generator" content={ (GENERATOR) " 1" };
                link rel="icon" href="data:,";
                title { (title) }
                style { "\n" (PreEscaped(STYLE)) (PreEscaped(styles.concat())) }
            }
            body { main { h1 { (title) } "\n" (body) } }
        }
        "\n"
    };
    page.into_string().replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{FFFD}")
}

/// An id that needs no escaping in a link, and that no other name of this kind has.
fn anchor(kind: &str, name: &str) -> String {
    let spell = |c: char| match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '-' => c.to_string(),
        _ => format!("_{:x}_", u32::from(c)),
    };
    format!("{kind}-{}", name.chars().map(spell).collect::<String>())
}

fn headings(comments: &Comments) -> Markup {
    html! { @for heading in &comments.headings { p.heading { (prose(heading)) } } }
}

fn prose(text: &str) -> Markup {
    html! {
        @for (part, is_code) in code_spans(text) { @if is_code { code { (part) } } @else { (part) } }
    }
}

fn notes(notes: &[String]) -> Markup {
    html! { @for note in notes { p.note { (prose(note)) } } }
}
