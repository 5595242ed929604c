//! Finds the files that a rule file extends, and merges their declarations into one.

use super::file::{self, BlockText, Change, Extent, File, SortText};
use super::line::{Entry, Line};
use crate::source::{Diagnostic, Source};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The calculi under `rules/`, by name.
pub(crate) const BUNDLED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

/// Where a rule file comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Bundled(&'static str),
    File(PathBuf),
}

impl Origin {
    /// A path if there is such a file, or else the name of a bundled calculus.
    pub fn find(name: &str) -> Result<Origin, Diagnostic> {
        Origin::find_beside(name, &Origin::File(PathBuf::new()))
    }

    pub fn find_beside(name: &str, beside: &Origin) -> Result<Origin, Diagnostic> {
        let bundled = |name: &str| {
            let found = BUNDLED.iter().find(|entry| entry.0 == name.trim_end_matches(".rules"));
            found.map(|entry| Origin::Bundled(entry.0))
        };
        let sibling = match beside {
            Origin::Bundled(own) => {
                own.rsplit_once('/').and_then(|(folder, _)| bundled(&format!("{folder}/{name}")))
            }
            Origin::File(own) => {
                let folder = own.parent().unwrap_or(Path::new(""));
                let mut paths = vec![folder.join(name)];
                // On a command line a bare name is a bundled calculus, whatever files are about.
                if !own.as_os_str().is_empty() || bundled(name).is_none() {
                    paths.push(folder.join(format!("{name}.rules")));
                }
                let is_file = |path: &PathBuf| path != own && path.exists() && !path.is_dir();
                paths.into_iter().find(is_file).map(Origin::File)
            }
        };
        sibling
            .or_else(|| {
                bundled(name).filter(|_| {
                    !name.ends_with(".rules") || beside != &Origin::File(PathBuf::new())
                })
            })
            .ok_or_else(|| {
                Diagnostic::new(format!("there is no file or bundled calculus named `{name}`"))
                    .help("`gavel rules` lists the bundled calculi")
                    .suggest(name, BUNDLED.iter().map(|entry| entry.0))
            })
    }

    pub fn read(&self) -> Result<Arc<Source>, Diagnostic> {
        match self {
            Origin::Bundled(name) => {
                let text =
                    BUNDLED.iter().find(|entry| entry.0 == *name).map_or("", |entry| entry.1);
                Ok(Source::new(format!("{name}.rules"), text))
            }
            Origin::File(path) => Source::read(path),
        }
    }

    /// What to call the calculus.
    pub fn name(&self) -> String {
        match self {
            Origin::Bundled(name) => (*name).to_owned(),
            Origin::File(path) => {
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }
        }
    }

    pub fn canonical(&self) -> Origin {
        match self {
            Origin::File(path) => {
                Origin::File(path.canonicalize().unwrap_or_else(|_| path.clone()))
            }
            bundled => bundled.clone(),
        }
    }
}

/// Reads the text of a rule file. A caller may give other text than what is stored.
pub(crate) type ReadSource<'r> = &'r dyn Fn(&Origin) -> Result<Arc<Source>, Diagnostic>;

pub(super) struct Merger<'r> {
    pub read: ReadSource<'r>,
    pub merged: File,
    /// Each file after those that it extends.
    pub sources: Vec<(Origin, Arc<Source>)>,
    pub errors: Vec<Diagnostic>,
    /// A file that is extended could not be read.
    pub lacks_parent: bool,
    open: Vec<Origin>,
    extent: Extent,
}

/// Whether two lines are the same but for blanks.
fn reads_as(line: &Line, other: &Line) -> bool {
    let visible = |c: &char| !c.is_whitespace();
    line.text.chars().filter(visible).eq(other.text.chars().filter(visible))
}

/// Adds an item, in place of an inherited one with the same key.
fn replace_or_add<T>(
    items: &mut Vec<T>,
    item: T,
    kind: &str,
    key: impl Fn(&T) -> Option<&Line>,
    errors: &mut Vec<Diagnostic>,
) {
    let Some(name) = key(&item) else { return items.push(item) };
    let same = |old: &T| key(old).is_some_and(|old| reads_as(old, name));
    let Some(index) = items.iter().position(same) else { return items.push(item) };
    match key(&items[index]).filter(|old| Arc::ptr_eq(&old.place.source, &name.place.source)) {
        Some(old) => errors.push(
            name.error(format!("duplicate {kind} `{}`", name.text))
                .note(format!("the first is at {}", old.place)),
        ),
        None => items[index] = item,
    }
}

/// A search's name, or the judgment that it is for if it has none.
pub(super) fn search_key(search: &BlockText) -> Line {
    match search.header.line.split_once(" for ") {
        Some((name, _)) if !name.text.contains(char::is_whitespace) => name,
        _ => search.header.line.clone(),
    }
}

impl<'r> Merger<'r> {
    pub fn new(read: ReadSource<'r>) -> Self {
        Self {
            read,
            merged: File::default(),
            sources: vec![],
            errors: vec![],
            lacks_parent: false,
            open: vec![],
            extent: Extent::default(),
        }
    }

    pub fn include(&mut self, origin: &Origin) -> Result<(), Diagnostic> {
        let canonical = origin.canonical();
        if self.open.contains(&canonical) {
            return Err(Diagnostic::new(format!("`{}` extends itself", origin.name())));
        }
        if self.open.len() > 64 {
            return Err(
                Diagnostic::new("more than 64 files extend one another in a chain").past_limit()
            );
        }
        if self.sources.iter().any(|(seen, _)| seen.canonical() == canonical) {
            return Ok(());
        }
        let source = (self.read)(origin)?;
        let file = file::read(&source, &mut self.extent, &mut self.errors)?;
        self.open.push(canonical);
        for name in &file.extends {
            let parent = Origin::find_beside(name.text.trim_matches('"'), origin);
            if let Err(mut error) = parent.and_then(|parent| self.include(&parent)) {
                error.place.get_or_insert_with(|| name.place.clone());
                self.errors.push(error);
                self.lacks_parent = true;
            }
        }
        self.open.pop();
        self.sources.push((origin.clone(), source));
        self.merge(file);
        Ok(())
    }

    /// Adds a file whose parents have been added already, wherever they were found.
    pub fn append(&mut self, source: &Arc<Source>) {
        self.sources.push((Origin::File(source.name.clone().into()), source.clone()));
        match file::read(source, &mut self.extent, &mut self.errors) {
            Ok(file) => self.merge(file),
            Err(error) => self.errors.push(error),
        }
    }

    fn merge(&mut self, file: File) {
        for removal in file.removes {
            self.remove(removal);
        }
        for sort in file.sorts {
            self.merge_sort(sort);
        }
        for function in file.functions {
            self.merge_function(function);
        }
        let (merged, errors) = (&mut self.merged, &mut self.errors);
        for judgment in file.judgments {
            replace_or_add(
                &mut merged.judgments,
                judgment,
                "judgment",
                |entry| Some(&entry.line),
                errors,
            );
        }
        for rule in file.rules {
            replace_or_add(&mut merged.rules, rule, "rule", |rule| Some(&rule.bar.line), errors);
        }
        for property in file.properties {
            replace_or_add(
                &mut merged.properties,
                property,
                "property",
                |rule| Some(&rule.bar.line),
                errors,
            );
        }
        for label in file.labels {
            replace_or_add(&mut merged.labels, label, "label", |entry| Some(&entry.line), errors);
        }
        let mut searches: Vec<_> =
            merged.searches.drain(..).map(|search| (search_key(&search), search)).collect();
        for search in file.searches {
            replace_or_add(
                &mut searches,
                (search_key(&search), search),
                "search",
                |pair| Some(&pair.0),
                errors,
            );
        }
        merged.searches.extend(searches.into_iter().map(|pair| pair.1));
        merged.aliases.extend(file.aliases);
        let is_new = |name: &Line| merged.parameters.iter().all(|old| old.text != name.text);
        let parameters: Vec<Line> = file.parameters.into_iter().filter(is_new).collect();
        merged.parameters.extend(parameters);
        merged.ascii.extend(file.ascii);
        merged.latex.extend(file.latex);
    }

    fn remove(&mut self, removal: Entry) {
        let bare = &removal.line.unbracketed();
        let is_exact = self.merged.rules.iter().any(|rule| rule.bar.line.text == removal.line.text);
        let name = if is_exact { &removal.line } else { bare };
        let mut known = Vec::new();
        let mut keep = |key: &Line| {
            known.push(key.text.clone());
            key.text != name.text
        };
        let merged = &mut self.merged;
        merged.rules.retain(|rule| keep(&rule.bar.line));
        merged.properties.retain(|property| keep(&property.bar.line));
        merged.labels.retain(|label| keep(&label.line));
        merged.searches.retain(|search| keep(&search_key(search)));
        for function in &mut merged.functions {
            function.items.retain(|equation| equation.get("name").is_none_or(&mut keep));
        }
        // A reason may be given for a rule that the calculus never had.
        if known.contains(&name.text) || removal.has("because") {
            merged.aliases.retain(|(_, rule)| rule.text != name.text);
            merged.removes.push(Entry { line: name.clone(), attributes: removal.attributes });
        } else {
            let error = name.error(format!("nothing named `{}` is inherited", name.text));
            self.errors.push(error.suggest(&name.text, known.iter().map(String::as_str)));
        }
    }

    fn merge_sort(&mut self, sort: SortText) {
        let name = &sort.stems[0].clone();
        let old = self
            .merged
            .sorts
            .iter_mut()
            .find(|old| old.stems.iter().any(|stem| stem.text == name.text));
        match (sort.change, old) {
            (Change::Define, Some(old))
                if !Arc::ptr_eq(&old.stems[0].place.source, &name.place.source) =>
            {
                let inherited = std::mem::replace(old, sort).stems;
                let own = std::mem::replace(&mut old.stems, inherited);
                add_stems(old, own);
            }
            (Change::Define, Some(old)) if old.kind == sort.kind => {
                let error = name.error(format!("duplicate sort `{}`", name.text));
                let error = error.note(format!("the first is at {}", old.stems[0].place));
                self.errors.push(error.help("write `+=` to add productions to it"));
                old.productions.extend(sort.productions);
                add_stems(old, sort.stems);
            }
            (Change::Define, _) => self.merged.sorts.push(sort),
            (_, None) => {
                self.errors.push(name.error(format!("there is no sort `{}` to change", name.text)))
            }
            (Change::Add, Some(old)) => {
                old.productions.extend(sort.productions);
                add_stems(old, sort.stems);
            }
            (Change::Remove, Some(old)) => {
                for Entry { line, .. } in &sort.productions {
                    let count = old.productions.len();
                    old.productions.retain(|production| !reads_as(&production.line, line));
                    if old.productions.len() == count {
                        let error = line.error(format!("`{}` has no such production", name.text));
                        self.errors.push(error.help("write it as it was declared"));
                    }
                }
            }
        }
    }

    fn merge_function(&mut self, mut function: BlockText) {
        let equations = std::mem::take(&mut function.items);
        let header = function.header.line.clone();
        let functions = &mut self.merged.functions;
        if function.change == Change::Define {
            replace_or_add(
                functions,
                function,
                "function",
                |block| Some(&block.header.line),
                &mut self.errors,
            );
        }
        let same = |old: &&mut BlockText| reads_as(&old.header.line, &header);
        let Some(target) = functions.iter_mut().find(same) else {
            let error = header.error("there is no such function to add to");
            return self.errors.push(error.help("write its first line as it was declared"));
        };
        for equation in equations {
            replace_or_add(
                &mut target.items,
                equation,
                "equation",
                |entry| entry.get("name"),
                &mut self.errors,
            );
        }
    }
}

fn add_stems(sort: &mut SortText, stems: Vec<Line>) {
    for stem in stems {
        if sort.stems.iter().all(|known| known.text != stem.text) {
            sort.stems.push(stem);
        }
    }
}
