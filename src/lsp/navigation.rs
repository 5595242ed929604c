//! Hover, go to definition, and the outline.

use super::index::{Index, Target, extended};
use super::outline::{Declaration, Kind};
use super::text::Text;
use super::tokens::{Class, Token, tokens};
use super::uri::BundledCopies;
use super::workspace::{Document, Language};
use crate::source::Span;
use lsp_types::{
    DocumentSymbol, Hover, HoverContents, Location, MarkupContent, MarkupKind, Range, SymbolKind,
};

/// How much a hover shows: declarations, and lines of each.
const MOST_DECLARATIONS: usize = 4;
const MOST_LINES: usize = 40;

/// The token under a cursor. At the end of a word that is the word, and not what follows it.
fn token_at(document: &Document, index: &Index, at: usize) -> Option<Token> {
    let touching =
        tokens(document, index).into_iter().filter(|it| it.span.start <= at && at <= it.span.end);
    touching.max_by_key(|token| {
        let is_bracket =
            document.text.as_str()[token.span.clone()].starts_with(['(', ')', '{', '}', ';', ',']);
        (!is_bracket, token.span.end > at)
    })
}

fn targets<'i>(index: &'i Index, class: Class, word: &str) -> Vec<Target<'i>> {
    match class {
        Class::Name => index.named(word.trim_matches('"')).into_iter().collect(),
        Class::Variable => index.sort(word),
        Class::Keyword | Class::Symbol => index.forms_with(word),
        _ => vec![],
    }
}

pub(super) fn hover(document: &Document, index: &Index, at: usize) -> Option<Hover> {
    let Token { span, class } = token_at(document, index, at)?;
    let targets = targets(index, class, &document.text.as_str()[span.clone()]);
    let sections: Vec<String> = targets.iter().take(MOST_DECLARATIONS).map(quotation).collect();
    let content = MarkupContent { kind: MarkupKind::Markdown, value: sections.join("\n\n") };
    let range = Some(document.text.range(span));
    (!sections.is_empty()).then_some(Hover { contents: HoverContents::Markup(content), range })
}

/// A declaration as Markdown, with the comment above it and the place where it stands.
fn quotation(Target { file, declaration, .. }: &Target) -> String {
    let (text, span) = (file.text.as_str(), declaration.span());
    let above = text[..span.start].trim_end_matches([' ', '\t']).lines().rev();
    let mut lines: Vec<&str> = above.take_while(|it| it.trim_start().starts_with("//")).collect();
    lines.reverse();
    let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
    lines.extend(text[span.start..end].lines());
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES.., ["…"]);
    }
    let line = file.text.position(span.start).line + 1;
    let quoted = format!("// {}.rules, line {line}\n{}", file.origin.name(), lines.join("\n"));
    // A fence is longer than any run of backquotes inside it.
    let longest = quoted.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}gavel\n{quoted}\n{fence}")
}

pub(super) fn definitions(
    document: &Document,
    index: &Index,
    at: usize,
    bundled: &BundledCopies,
) -> Vec<Location> {
    let Some(Token { span, class }) = token_at(document, index, at) else { return vec![] };
    let word = &document.text.as_str()[span];
    if class == Class::File {
        let uri = extended(word, &document.origin()).and_then(|origin| bundled.uri(&origin));
        return uri.map(|uri| Location::new(uri, Range::default())).into_iter().collect();
    }
    let location = |Target { file, span, .. }: Target| {
        let uri = file.uri.clone().or_else(|| bundled.uri(&file.origin))?;
        Some(Location::new(uri, file.text.range(span)))
    };
    targets(index, class, word).into_iter().filter_map(location).collect()
}

pub(super) fn symbols(document: &Document, index: &Index) -> Vec<DocumentSymbol> {
    match (document.language, index.own_file()) {
        (Language::Rules, Some(file)) => declarations(&document.text, &file.declarations),
        _ => steps(document, index),
    }
}

/// Each rule is listed under the judgment that it follows.
fn declarations(text: &Text, declarations: &[Declaration]) -> Vec<DocumentSymbol> {
    let mut symbols: Vec<DocumentSymbol> = Vec::new();
    for declaration in declarations {
        let named = declaration.names.first().zip(declaration.names.last());
        let named = named.map(|(first, last)| first.place.span.start..last.place.span.end);
        let form = Some(declaration.form().place.span);
        let (kind, name) = match declaration.kind {
            Kind::Sort => (SymbolKind::ENUM, named),
            Kind::Judgment => (SymbolKind::INTERFACE, form),
            Kind::Function => (SymbolKind::FUNCTION, form),
            Kind::Rule => (SymbolKind::METHOD, named),
            Kind::Property => (SymbolKind::PROPERTY, named),
            Kind::Search => (SymbolKind::MODULE, named.or(form)),
            _ => continue,
        };
        let Some(name) = name.filter(|name| !name.is_empty()) else { continue };
        let symbol = symbol(text, kind, name, declaration.span());
        match symbols.last_mut() {
            Some(judgment)
                if judgment.kind == SymbolKind::INTERFACE && kind == SymbolKind::METHOD =>
            {
                judgment.range.end = symbol.range.end;
                judgment.children.get_or_insert_default().push(symbol);
            }
            _ => symbols.push(symbol),
        }
    }
    symbols
}

/// The steps of derivations, by their rules. Each has the judgment that is before it on its line.
fn steps(document: &Document, index: &Index) -> Vec<DocumentSymbol> {
    let text = &document.text;
    let step = |Token { span, .. }| {
        let before = text.as_str()[..span.start].rsplit('\n').next().unwrap_or_default().trim();
        let detail = before
            .strip_suffix("by")
            .map(|judgment| judgment.trim_end().chars().take(200).collect());
        DocumentSymbol { detail, ..symbol(text, SymbolKind::METHOD, span.clone(), span) }
    };
    tokens(document, index).into_iter().filter(|it| it.class == Class::Name).map(step).collect()
}

#[allow(deprecated, reason = "the field `deprecated` must be given")]
fn symbol(text: &Text, kind: SymbolKind, name: Span, whole: Span) -> DocumentSymbol {
    DocumentSymbol {
        name: text.as_str()[name.clone()].split_whitespace().collect::<Vec<_>>().join(" "),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: text.range(whole),
        selection_range: text.range(name),
        children: None,
    }
}
