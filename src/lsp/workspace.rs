//! The open documents, which count in place of their files, and which calculus each belongs to.

use super::text::Text;
use super::uri;
use crate::source::{Diagnostic, Place, Source, path_name};
use crate::theory::Origin;
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const RULES_COMMENT: &str = "rules:";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Language {
    Rules,
    Derivation,
}

/// One version of an open document.
pub(super) struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub language: Language,
    pub version: i32,
    pub text: Arc<Text>,
}

impl Document {
    pub fn opened(item: TextDocumentItem) -> Document {
        let path = uri::to_path(&item.uri);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let language = match extension.to_str() {
            Some("rules") => Language::Rules,
            Some("deriv") => Language::Derivation,
            _ if item.language_id.contains("deriv") => Language::Derivation,
            _ => Language::Rules,
        };
        let text = Arc::new(Text::new(&path_name(&path), &item.text));
        Document { uri: item.uri, path, language, version: item.version, text }
    }

    pub fn edited(&self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) -> Document {
        let text = changes.into_iter().fold(self.text.clone(), |text, change| {
            Arc::new(match change.range {
                Some(range) => text.edited(range, &change.text),
                None => Text::new(&text.source.name, &change.text),
            })
        });
        Document { uri: self.uri.clone(), path: self.path.clone(), version, text, ..*self }
    }

    pub fn origin(&self) -> Origin {
        Origin::File(self.path.clone())
    }

    /// Reads it as a command would read its file, so that a merge conflict gets the same error.
    pub fn read(&self) -> Result<Arc<Source>, Diagnostic> {
        Source::from_reader(self.text.source.name.clone(), self.text.typed.as_bytes(), 0)
    }

    /// A message's place, if it is in this document.
    pub fn own_place<'m>(&self, message: &'m Diagnostic) -> Option<&'m Place> {
        message.place.as_ref().filter(|place| place.source.name == self.text.source.name)
    }

    /// The name in a comment `// rules: NAME` before the first step.
    pub fn named_rules(&self) -> Option<Place> {
        let mut start = 0;
        for line in self.text.as_str().split_inclusive('\n') {
            let comment =
                line.trim_start().strip_prefix("//").or(line.trim().is_empty().then_some(""))?;
            if let Some(name) = comment.trim_start().strip_prefix(RULES_COMMENT) {
                let at = start + line.len() - name.trim_start_matches([' ', '\t']).len();
                return Some(Place::new(
                    &self.text.source,
                    at..start + line.trim_end().len().max(at - start),
                ));
            }
            start += line.len();
        }
        None
    }
}

/// It is cheap to clone, and a clone does not see later edits.
#[derive(Clone)]
pub(super) struct Workspace {
    documents: Vec<Arc<Document>>,
    default_rules: Option<Origin>,
}

impl Workspace {
    pub fn new(default_rules: Option<Origin>) -> Workspace {
        Workspace { documents: vec![], default_rules }
    }

    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.documents.iter()
    }

    pub fn get(&self, uri: &Uri) -> Option<&Arc<Document>> {
        self.documents().find(|document| document.uri == *uri)
    }

    pub fn insert(&mut self, document: Document) -> Arc<Document> {
        let document = Arc::new(document);
        self.close(&document.uri);
        self.documents.push(document.clone());
        document
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.retain(|document| document.uri != *uri);
    }

    pub fn open_at(&self, origin: &Origin) -> Option<&Arc<Document>> {
        let canonical = origin.canonical();
        self.documents().find(|document| document.origin().canonical() == canonical)
    }

    pub fn read(&self, origin: &Origin) -> Result<Arc<Source>, Diagnostic> {
        self.open_at(origin).map_or_else(|| origin.read(), |document| document.read())
    }

    /// The rule file that a document is, or that a derivation is to be checked against.
    pub fn rules_of(&self, document: &Document) -> Result<Origin, Diagnostic> {
        if document.language == Language::Rules {
            return Ok(document.origin());
        }
        if let Some(name) = document.named_rules() {
            let found = Origin::find_beside(name.text(), &document.origin());
            return found.map_err(|error| Diagnostic { place: Some(name), ..error });
        }
        self.default_rules.clone().or_else(|| only_rules_near(&document.path)).ok_or_else(|| {
            let help = format!("start the file with a comment such as `// {RULES_COMMENT} stlc`");
            Diagnostic::new("nothing is checked, as the calculus is not known").help(help).warning()
        })
    }
}

/// The rule file of the nearest folder that has any, if it has just one.
fn only_rules_near(path: &Path) -> Option<Origin> {
    let rule_files = |folder: &Path| -> Vec<PathBuf> {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        paths.filter(|it| it.extension().is_some_and(|it| it == "rules") && it.is_file()).collect()
    };
    let mut nearest = path.ancestors().skip(1).map(rule_files).find(|files| !files.is_empty())?;
    nearest.pop().filter(|_| nearest.is_empty()).map(Origin::File)
}
