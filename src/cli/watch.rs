//! Notices when a rule file, or one that it extends, is saved.

use crate::source::Diagnostic;
use crate::theory::{Origin, Theory};
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

/// The files that a load read, as they were. Comparing contents also sees an editor that saves by
/// renaming, and a folder on a network.
#[derive(Default)]
pub(super) struct Watched(Vec<(PathBuf, Option<Vec<u8>>)>);

impl Watched {
    /// Loads rules, and notes the files that this read even if it fails.
    pub fn load(name: &str) -> (Result<Arc<Theory>, Vec<Diagnostic>>, Watched) {
        let watched = RefCell::new(Watched::default());
        let note =
            |path: PathBuf| watched.borrow_mut().0.push((path.clone(), std::fs::read(path).ok()));
        let loaded = Origin::find(name).map_err(|error| vec![error]).and_then(|origin| {
            Theory::load_with(&origin, &|wanted| {
                if let Origin::File(path) = wanted {
                    note(path.clone());
                }
                wanted.read()
            })
        });
        if loaded.is_err() {
            note(name.into());
        }
        (loaded, watched.into_inner())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has_changed(&self) -> bool {
        self.0.iter().any(|(path, contents)| std::fs::read(path).ok() != *contents)
    }
}
