//! What a calculus declares, across the files that it extends.

use super::outline::{Declaration, Kind, outline, without_attributes};
use super::text::Text;
use super::workspace::{Document, Workspace};
use crate::notation::{SPELLINGS, split_production, stem_of};
use crate::source::Span;
use crate::theory::{Line, Origin};
use lsp_types::Uri;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(super) struct File {
    pub origin: Origin,
    /// The editor's name for it, if it is open.
    pub uri: Option<Uri>,
    pub text: Arc<Text>,
    pub declarations: Vec<Declaration>,
}

/// Where something is declared.
#[derive(Clone)]
pub(super) struct Target<'i> {
    pub file: &'i File,
    pub declaration: &'i Declaration,
    /// The name or token itself.
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Index {
    /// Each after those that it extends.
    pub files: Vec<File>,
    /// Every spelling of a metavariable's stem, with the one that is declared.
    stems: FxHashMap<String, String>,
    terminals: FxHashSet<String>,
    names: FxHashSet<String>,
}

const NAMED: [Kind; 4] = [Kind::Rule, Kind::Property, Kind::Search, Kind::Alias];

fn ascii_spellings(symbol: &str) -> impl Iterator<Item = &'static str> {
    SPELLINGS.iter().filter(move |row| row.0 == symbol).flat_map(|row| row.1).copied()
}

impl Index {
    /// It is empty for a derivation whose calculus is not known.
    pub fn new(workspace: &Workspace, document: &Document) -> Index {
        let mut index = Index::default();
        if let Ok(origin) = workspace.rules_of(document) {
            index.include(workspace, origin, &mut vec![]);
        }
        let declared = index.names_of(&[Kind::Sort]).map(|(_, name)| name.text.clone());
        for stem in declared.collect::<Vec<_>>() {
            let base = stem.trim_end_matches('\u{20D7}');
            let arrow = if base == stem { "" } else { "_vec" };
            let mut spellings: Vec<&str> = ascii_spellings(base).collect();
            spellings.push(base);
            for spelling in spellings {
                index.stems.entry(format!("{spelling}{arrow}")).or_insert_with(|| stem.clone());
            }
            index.stems.insert(stem.clone(), stem);
        }
        index.names = index.names_of(&NAMED).map(|(_, name)| name.text.clone()).collect();
        let terminals = index.declarations().flat_map(|(_, it)| index.terminals_of(it));
        let spellings = |terminal: Line| {
            let ascii: Vec<_> = ascii_spellings(&terminal.text).map(str::to_owned).collect();
            ascii.into_iter().chain([terminal.text])
        };
        index.terminals = terminals.flat_map(spellings).collect();
        index
    }

    fn include(&mut self, workspace: &Workspace, origin: Origin, seen: &mut Vec<Origin>) {
        if seen.contains(&origin.canonical()) {
            return;
        }
        seen.push(origin.canonical());
        let open = workspace.open_at(&origin);
        let stored = || origin.read().ok().map(|it| Arc::new(Text::new(&it.name, &it.text)));
        let Some(text) = open.map(|it| it.text.clone()).or_else(stored) else { return };
        let declarations = outline(&text.source);
        let extends = declarations.iter().filter(|it| it.kind == Kind::Extends);
        for parent in extends.flat_map(|it| &it.names).filter_map(|it| extended(&it.text, &origin))
        {
            self.include(workspace, parent, seen);
        }
        self.files.push(File { origin, uri: open.map(|it| it.uri.clone()), text, declarations });
    }

    /// The rule file itself.
    pub fn own_file(&self) -> Option<&File> {
        self.files.last()
    }

    pub fn declarations(&self) -> impl Iterator<Item = (&File, &Declaration)> {
        self.files.iter().flat_map(|file| file.declarations.iter().map(move |it| (file, it)))
    }

    /// The names that declarations of these kinds give, in order.
    pub fn names_of<'i>(&'i self, kinds: &[Kind]) -> impl Iterator<Item = (Target<'i>, &'i Line)> {
        let wanted = self.declarations().filter(move |(_, it)| kinds.contains(&it.kind));
        wanted.flat_map(|(file, declaration)| {
            let target = move |span| Target { file, declaration, span };
            declaration.names.iter().map(move |name| (target(name.place.span.clone()), name))
        })
    }

    /// The declared stem of a metavariable such as `tau1'` or `_e`.
    pub fn stem(&self, word: &str) -> Option<&str> {
        let word = word.strip_prefix('_').unwrap_or(word);
        Some(&self.stems[stem_of(word, self.stems.keys().map(String::as_str))?])
    }

    pub fn is_terminal(&self, word: &str) -> bool {
        self.terminals.contains(word)
    }

    /// Whether a rule, a property, a search or an alias has this name.
    pub fn is_name(&self, word: &str) -> bool {
        self.names.contains(word)
    }

    /// The keywords and symbols that a declaration introduces.
    pub fn terminals_of(&self, declaration: &Declaration) -> Vec<Line> {
        declaration.notation().iter().flat_map(|line| self.terminals_in(line)).collect()
    }

    pub fn terminals_in(&self, line: &Line) -> Vec<Line> {
        let form = without_attributes(line);
        let pieces = split_production(&form.text, &|word| self.stem(word).is_some());
        let terminals = pieces.into_iter().filter(|piece| self.stem(&piece.text).is_none());
        let unquoted = |line: Line| match line.text.len() > 2 && line.text.starts_with('"') {
            true => line.part(1..line.text.trim_end_matches('"').len().max(1)),
            false => line,
        };
        terminals.map(|piece| unquoted(form.part(piece.span))).collect()
    }

    /// The declarations of a metavariable's sort: the last that defines it, and those that change it.
    pub fn sort(&self, word: &str) -> Vec<Target<'_>> {
        let stem = self.stem(word);
        let named = self.names_of(&[Kind::Sort]).filter(|(_, name)| Some(&*name.text) == stem);
        let mut targets: Vec<Target> = named.map(|(target, _)| target).collect();
        let defined = targets.iter().rposition(|it| it.declaration.head.text.contains("::="));
        targets.split_off(defined.unwrap_or(0))
    }

    /// The rule, property or search with this name or alias. A later one replaces an earlier.
    pub fn named(&self, word: &str) -> Option<Target<'_>> {
        let last = |kinds: &[Kind], word: &str| {
            self.names_of(kinds).filter(|(_, name)| name.text == word).last().map(|it| it.0)
        };
        let target = last(&NAMED, word)?;
        let aliased = target.declaration.head.split_once(" for ");
        let aliased = aliased.filter(|_| target.declaration.kind == Kind::Alias);
        aliased.and_then(|(_, rule)| last(&[Kind::Rule], &rule.text)).or(Some(target))
    }

    /// The productions, judgments and functions that have this keyword or symbol.
    pub fn forms_with(&self, word: &str) -> Vec<Target<'_>> {
        let is_it = |it: &Line| it.text == word || ascii_spellings(&it.text).any(|it| it == word);
        let target = |(file, declaration)| {
            let span = self.terminals_of(declaration).into_iter().find(is_it)?.place.span;
            Some(Target { file, declaration, span })
        };
        self.declarations().filter_map(target).collect()
    }

    /// The properties that are not removed, in order.
    pub fn property_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for file in &self.files {
            let removals = file.declarations.iter().map(|it| it.lines[0].after_keyword("remove"));
            let removed: Vec<Line> = removals.flatten().flat_map(|it| it.words()).collect();
            let properties = file.declarations.iter().filter(|it| it.kind == Kind::Property);
            let own: Vec<Line> = properties.flat_map(|it| it.names.clone()).collect();
            names.retain(|name| removed.iter().chain(&own).all(|it| it.text != *name));
            names.extend(own.into_iter().map(|name| name.text));
        }
        names
    }

    /// Where to show something that is inherited: at what the rule file extends.
    pub fn inheritance_span(&self) -> Span {
        let mut own = self.own_file().into_iter().flat_map(|file| &file.declarations);
        own.find(|it| it.kind == Kind::Extends).map_or(0..0, |it| it.head.place.span.clone())
    }
}

/// The file that a name after `extends` stands for.
pub(super) fn extended(name: &str, beside: &Origin) -> Option<Origin> {
    Origin::find_beside(name.trim_matches('"'), beside).ok()
}
