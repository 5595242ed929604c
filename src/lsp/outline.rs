//! The declarations of a rule file, told from its layout alone. Any text has an outline.

use crate::source::{Source, Span};
use crate::theory::{Line, bar, declaration, lines};
use std::sync::Arc;

/// What ends the names of a sort.
const AFTER_STEMS: [&str; 7] = ["::=", "+=", "-=", "⊂", "⊆", "<", "@"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Sort,
    Judgment,
    Function,
    Rule,
    Property,
    Search,
    Extends,
    Alias,
    /// Another declaration that cites rules by name.
    Citing,
    Other,
}

pub(super) struct Declaration {
    pub kind: Kind,
    /// The first line without its keyword, or what follows a rule's bar.
    pub head: Line,
    /// A sort's metavariables, the files that are extended, or the one name of something else.
    pub names: Vec<Line>,
    /// Never empty.
    pub lines: Vec<Line>,
}

impl Declaration {
    pub fn span(&self) -> Span {
        self.lines[0].place.span.start..self.lines[self.lines.len() - 1].place.span.end
    }

    /// Its head without attributes.
    pub fn form(&self) -> Line {
        without_attributes(&self.head)
    }

    /// The lines that declare notation: productions, or the form of a judgment or function.
    pub fn notation(&self) -> Vec<Line> {
        match self.kind {
            Kind::Sort => {
                let inline = self.head.split_once("=").map(|(_, productions)| productions);
                let below = self.lines[1..].iter().map(|line| line.from(1));
                inline.into_iter().chain(below).collect()
            }
            Kind::Judgment | Kind::Function => vec![self.head.clone()],
            _ => vec![],
        }
    }
}

pub(super) fn without_attributes(line: &Line) -> Line {
    line.entry(&[], &mut vec![]).line
}

pub(super) fn outline(source: &Arc<Source>) -> Vec<Declaration> {
    let (all, mut found, mut at) = (lines(source), Vec::new(), 0);
    while let Some(first) = all.get(at) {
        at += 1;
        let Some(first) = first else { continue };
        // A premise may start with `parameter` too, but then a bar follows.
        let has_bar = || all[at..].iter().map_while(Option::as_ref).any(|it| bar(it).is_some());
        let parameters = first.after_keyword("parameter").filter(|_| !has_bar());
        let declared = declaration(first).or(parameters.map(|names| ("parameter", names)));
        let kind = declared.as_ref().map_or(Kind::Rule, |(keyword, head)| kind(keyword, head));
        let mut lines = vec![first.clone()];
        while let Some(gap) = all[at..].iter().position(Option::is_some) {
            let Some(line) = all[at + gap].as_ref().filter(|it| continues(kind, it, gap > 0))
            else {
                break;
            };
            lines.push(line.clone());
            at += gap + 1;
        }
        found.push(match declared {
            Some((_, head)) => Declaration { kind, names: names(kind, &head), head, lines },
            None => rule(lines),
        });
    }
    found
}

fn kind(keyword: &str, head: &Line) -> Kind {
    match keyword {
        "names" | "integers" | "strings" | "syntax" | "context" => Kind::Sort,
        "judgment" | "judgement" => Kind::Judgment,
        "function" => Kind::Function,
        "search" => Kind::Search,
        "extends" => Kind::Extends,
        "alias" => Kind::Alias,
        "remove" | "label" => Kind::Citing,
        _ if ["::=", "+=", "-="].iter().any(|sign| head.text.contains(sign)) => Kind::Sort,
        _ => Kind::Other,
    }
}

fn continues(kind: Kind, line: &Line, follows_blank: bool) -> bool {
    match kind {
        // After a blank line, `|- e : τ` starts a rule.
        Kind::Sort | Kind::Search if follows_blank => line.after_keyword("|").is_some(),
        Kind::Sort | Kind::Search => line.text.starts_with('|'),
        Kind::Function => !follows_blank && declaration(line).is_none(),
        Kind::Rule => !follows_blank,
        _ => false,
    }
}

fn names(kind: Kind, head: &Line) -> Vec<Line> {
    match kind {
        Kind::Sort => {
            let end = AFTER_STEMS.iter().filter_map(|sign| head.text.find(sign)).min();
            head.part(0..end.unwrap_or(head.text.len())).words()
        }
        Kind::Extends => head.split(","),
        Kind::Search | Kind::Alias => {
            let name = head.split_once(" for ").map(|(name, _)| name);
            name.into_iter().filter(|name| !name.text.contains(' ')).collect()
        }
        _ => vec![],
    }
}

/// A rule or property. Lines with no bar have no name.
fn rule(lines: Vec<Line>) -> Declaration {
    match lines.iter().find_map(bar) {
        Some((is_property, head)) => Declaration {
            kind: if is_property { Kind::Property } else { Kind::Rule },
            names: first_word(&without_attributes(&head).unbracketed()).into_iter().collect(),
            head,
            lines,
        },
        None => Declaration { kind: Kind::Rule, head: lines[0].clone(), names: vec![], lines },
    }
}

fn first_word(line: &Line) -> Option<Line> {
    line.text.split_whitespace().next().map(|word| line.part(0..word.len()))
}
