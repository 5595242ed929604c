//! Completes `\Gamma` to `Γ`, and a rule's name after `by`.

use super::index::Index;
use super::outline::Kind;
use super::workspace::{Document, Language};
use crate::notation::SPELLINGS;
use crate::render::latex;
use crate::source::Span;
use indexmap::IndexSet;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, TextEdit};

/// Names in common use that gavel neither writes in LaTeX nor reads as ASCII.
#[rustfmt::skip]
const MORE_NAMES: [(&str, &str); 21] = [
    ("rightarrow", "→"), ("gets", "←"), ("emptyset", "∅"), ("ne", "≠"), ("le", "≤"), ("ge", "≥"),
    ("land", "∧"), ("lor", "∨"), ("Box", "□"), ("dots", "…"), ("vec", "\u{20D7}"),
    ("_0", "₀"), ("_1", "₁"), ("_2", "₂"), ("_3", "₃"), ("_4", "₄"), ("_5", "₅"), ("_6", "₆"),
    ("_7", "₇"), ("_8", "₈"), ("_9", "₉"),
];

pub(super) fn complete(document: &Document, index: &Index, at: usize) -> CompletionList {
    let line = document.text.as_str()[..at].rsplit('\n').next().unwrap_or_default();
    let word = line.rsplit(char::is_whitespace).next().unwrap_or_default();
    let follows_by = line[..line.len() - word.len()].split_whitespace().next_back() == Some("by");
    let items = match word.rsplit_once('\\') {
        Some((_, typed)) => items(document, at - typed.len() - 1..at, symbols(index, typed)),
        None if follows_by && document.language == Language::Derivation => {
            let names = index.names_of(&[Kind::Rule]).map(|(_, name)| name.text.as_str());
            let names: IndexSet<&str> = names.filter(|name| name.starts_with(word)).collect();
            let offers = names.into_iter().map(|name| (name.to_owned(), name));
            items(document, at - word.len()..at, offers.collect())
        }
        None => vec![],
    };
    // The order depends on what is typed, so the editor is to ask again.
    CompletionList { is_incomplete: true, items }
}

/// Each `\name` that starts with what is typed, with its symbol. A whole name comes first, and then
/// a symbol that the calculus has.
fn symbols(index: &Index, typed: &str) -> Vec<(String, &'static str)> {
    let ascii = SPELLINGS.iter().flat_map(|row| row.1.iter().map(|&name| (name, row.0)));
    let names = latex::commands().chain(MORE_NAMES).chain(ascii);
    let fits = |(name, _): &(&str, &str)| name.starts_with(typed) && !name.contains('\\');
    let mut found: IndexSet<(&str, &str)> = names.filter(fits).collect();
    found.sort_by_cached_key(|&(name, symbol)| {
        (name != typed, !index.is_terminal(symbol) && index.stem(symbol).is_none())
    });
    found.into_iter().map(|(name, symbol)| (format!("\\{name}"), symbol)).collect()
}

/// Each offer is a label, and the text that replaces the span.
fn items(document: &Document, span: Span, offers: Vec<(String, &str)>) -> Vec<CompletionItem> {
    let range = document.text.range(span);
    let item = |(rank, (label, text)): (usize, (String, &str))| CompletionItem {
        kind: Some(CompletionItemKind::TEXT),
        detail: (label != text).then(|| text.to_owned()),
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(TextEdit::new(range, text.to_owned()).into()),
        filter_text: Some(label.clone()),
        label,
        ..Default::default()
    };
    offers.into_iter().enumerate().map(item).collect()
}
