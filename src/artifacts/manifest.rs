//! Reads a manifest, and those that it includes, into goals.

use crate::source::{Diagnostic, Place, Source};
use crate::theory::Origin;
use indexmap::IndexMap;
use serde::Deserialize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Spanned;

const VERSION: i64 = 1;
/// Definitions that cite each other can double a text each time.
const MAX_GOAL_BYTES: usize = 1 << 24;

/// Named texts, in the order of the file.
type Table = IndexMap<Spanned<String>, Spanned<String>>;

#[derive(Deserialize)]
struct Header {
    version: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    #[serde(rename = "version")]
    _version: i64,
    #[serde(default)]
    include: Vec<Spanned<String>>,
    #[serde(default)]
    calculus: Vec<Section>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    rules: Spanned<String>,
    #[serde(default)]
    define: Table,
    #[serde(default)]
    derive: Table,
    #[serde(default)]
    eval: Table,
    #[serde(default)]
    refute: Table,
    #[serde(default)]
    prove: Vec<Spanned<String>>,
}

/// A calculus, with the goals of every section that names it.
pub(super) struct Calculus {
    pub origin: Origin,
    pub goals: Vec<Goal>,
    /// The names of the properties to find proofs of.
    pub theorems: Vec<(String, Place)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Derive,
    Eval,
    /// The goal must have no derivation.
    Refute,
}

pub(super) struct Goal {
    pub name: String,
    /// Its name in the manifest.
    pub place: Place,
    pub task: Task,
    /// With the definitions pasted in.
    pub text: Arc<Source>,
}

pub(super) fn read(path: &Path) -> Result<Vec<Calculus>, Vec<Diagnostic>> {
    let mut reader = Reader::default();
    reader.include(path, None);
    if reader.errors.is_empty() && reader.calculi.is_empty() {
        let empty = Diagnostic::new(format!("{} lists no calculus", path.display()));
        reader.errors.push(empty.help("add a `[[calculus]]` section with `rules = \"…\"`"));
    }
    if reader.errors.is_empty() { Ok(reader.calculi) } else { Err(reader.errors) }
}

#[derive(Default)]
struct Reader {
    seen: Vec<PathBuf>,
    calculi: Vec<Calculus>,
    errors: Vec<Diagnostic>,
}

impl Reader {
    /// A file that is included twice counts once.
    fn include(&mut self, path: &Path, from: Option<Place>) {
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.seen.contains(&identity) {
            return;
        }
        self.seen.push(identity);
        let (source, manifest) = match parse(path) {
            Ok(parsed) => parsed,
            Err(error) => {
                return self.errors.push(Diagnostic { place: error.place.or(from), ..error });
            }
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        for name in &manifest.include {
            self.include(&folder.join(name.get_ref()), Some(Place::new(&source, name.span())));
        }
        for section in manifest.calculus {
            let added = self.add_section(path, &source, &section);
            self.errors.extend(added.err());
        }
    }

    fn add_section(
        &mut self,
        path: &Path,
        source: &Arc<Source>,
        section: &Section,
    ) -> Result<(), Diagnostic> {
        let place = |text: &Spanned<String>| Place::new(source, text.span());
        let origin = Origin::find_beside(section.rules.get_ref(), &Origin::File(path.into()))
            .map_err(|error| Diagnostic { place: Some(place(&section.rules)), ..error })?;
        let calculus = self.calculus(origin, &place(&section.rules))?;
        calculus
            .theorems
            .extend(section.prove.iter().map(|name| (name.get_ref().clone(), place(name))));
        let mut definitions = IndexMap::new();
        for (name, text) in &section.define {
            if name.get_ref().is_empty() || !name.get_ref().chars().all(is_in_definition_name) {
                return Err(Diagnostic::at(&place(name), "`$` cannot cite this name")
                    .help("use letters, digits and `_`"));
            }
            let text = expand(text.get_ref(), &definitions, &place(name))?;
            definitions.insert(name.get_ref().as_str(), text);
        }
        let tables = [&section.derive, &section.eval, &section.refute];
        for (task, table) in [Task::Derive, Task::Eval, Task::Refute].into_iter().zip(tables) {
            for (name, text) in table {
                let (place, name) = (place(name), name.get_ref().clone());
                check_goal_name(&name, &place, &calculus.goals)?;
                let text = expand(text.get_ref(), &definitions, &place)?;
                let text = Source::typed(format!("<{name}>"), text);
                calculus.goals.push(Goal { name, place, task, text });
            }
        }
        Ok(())
    }

    fn calculus(&mut self, origin: Origin, place: &Place) -> Result<&mut Calculus, Diagnostic> {
        let name = origin.name();
        if name.split('/').any(|part| part.is_empty() || part.starts_with('.')) {
            return Err(Diagnostic::at(
                place,
                format!("`{name}` cannot name a folder of artifacts"),
            )
            .help("rename the rule file"));
        }
        let shares_folder = |known: &Calculus| same_file_name(&known.origin.name(), &name);
        let index = self.calculi.iter().position(shares_folder).unwrap_or_else(|| {
            self.calculi.push(Calculus { origin: origin.clone(), goals: vec![], theorems: vec![] });
            self.calculi.len() - 1
        });
        if self.calculi[index].origin.canonical() != origin.canonical() {
            return Err(Diagnostic::at(place, format!("another calculus is also named `{name}`"))
                .help("each needs a folder of its own: rename one rule file"));
        }
        Ok(&mut self.calculi[index])
    }
}

fn parse(path: &Path) -> Result<(Arc<Source>, Manifest), Diagnostic> {
    let source = Source::read(path)?;
    let at = |span: Option<_>| Place::new(&source, span.unwrap_or(0..0));
    let located = |error: toml::de::Error| Diagnostic::at(&at(error.span()), error.message());
    // The version comes first, since another version may have other keys.
    let Header { version } = toml::from_str(&source.text).map_err(located)?;
    if version.as_ref().map(Spanned::get_ref) != Some(&VERSION) {
        let message = format!("expected a manifest that starts with `version = {VERSION}`");
        return Err(Diagnostic::at(&at(version.map(|version| version.span())), message));
    }
    let manifest = toml::from_str(&source.text).map_err(located)?;
    Ok((source, manifest))
}

/// Some file systems ignore case.
fn same_file_name(one: &str, other: &str) -> bool {
    one.to_lowercase() == other.to_lowercase()
}

fn check_goal_name(name: &str, place: &Place, earlier: &[Goal]) -> Result<(), Diagnostic> {
    let is_allowed = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
    if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_allowed) {
        return Err(Diagnostic::at(place, "a goal's name must be fit to name a file")
            .help("start with a letter or digit, and go on with those, `-`, `_` and `.`"));
    }
    match earlier.iter().find(|goal| same_file_name(&goal.name, name)) {
        Some(first) => Err(Diagnostic::at(place, format!("there are two goals named `{name}`"))
            .note(format!("the first is at {}", first.place))),
        None => Ok(()),
    }
}

fn is_in_definition_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Pastes a definition for each `$name`. `$$` is a `$`, and so is one that no name follows.
fn expand(
    text: &str,
    definitions: &IndexMap<&str, String>,
    place: &Place,
) -> Result<String, Diagnostic> {
    let (mut expanded, mut rest) = (String::new(), text.trim());
    while let Some((before, after)) = rest.split_once('$') {
        let length = after.find(|c| !is_in_definition_name(c)).unwrap_or(after.len());
        let (name, after) = after.split_at(length);
        expanded += before;
        if name.is_empty() {
            expanded.push('$');
            rest = after.strip_prefix('$').unwrap_or(after);
            continue;
        }
        expanded += definitions.get(name).ok_or_else(|| {
            Diagnostic::at(place, format!("`${name}` is not defined before this"))
                .suggest(name, definitions.keys().copied())
        })?;
        if expanded.len() > MAX_GOAL_BYTES {
            return Err(Diagnostic::at(place, "this expands to over 16 MiB").past_limit());
        }
        rest = after;
    }
    Ok(expanded + rest)
}
