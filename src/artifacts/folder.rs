//! Compares artifacts with the files on disk.

use super::{Artifacts, CORE_FILE, PAGE_FILE};
use crate::render::html::is_own_page;
use crate::source::Diagnostic;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// The extensions of the files that a manifest gives.
const GENERATED: [&str; 4] = ["core", "deriv", "cert", "refutation"];

/// How a file differs from what the manifest gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Difference {
    Stale,
    Missing,
    LeftOver,
}

impl Difference {
    pub fn word(self) -> &'static str {
        match self {
            Difference::Stale => "stale",
            Difference::Missing => "missing",
            Difference::LeftOver => "left over",
        }
    }
}

impl Artifacts {
    /// The files that are not as they should be, in order of their paths.
    pub fn differences(&self) -> Result<Vec<(PathBuf, Difference)>, Diagnostic> {
        let mut found = Vec::new();
        for (path, contents) in &self.files {
            match fs::read(path) {
                // Git may check a text out with CRLF.
                Ok(bytes) if without_returns(&bytes).eq(without_returns(contents.as_bytes())) => {}
                Ok(_) => found.push((path.clone(), Difference::Stale)),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    found.push((path.clone(), Difference::Missing));
                }
                Err(error) => return Err(unreadable(path, &error)),
            }
        }
        found.extend(self.left_over()?.into_iter().map(|path| (path, Difference::LeftOver)));
        found.sort_by(|one, other| one.0.cmp(&other.0));
        Ok(found)
    }

    /// Fails if a page that gavel did not write, such as a site's own index, is in the way.
    pub fn check_room(&self) -> Result<(), Diagnostic> {
        let is_foreign = |path: &&PathBuf| {
            let is_own = match path.extension() {
                Some(extension) if extension == "html" => is_own_page,
                _ if path.parent().is_some_and(|it| it.ends_with(super::proofs::FOLDER))
                    && !is_generated(path) =>
                {
                    crate::rocq::is_generated
                }
                _ => return false,
            };
            fs::read(path).is_ok_and(|old| !is_own(&String::from_utf8_lossy(&old)))
        };
        self.files.keys().find(is_foreign).map_or(Ok(()), |path| {
            let message = format!("{} is in the way, and gavel did not write it", path.display());
            Err(Diagnostic::new(message).help("move it, or give the manifest a folder of its own"))
        })
    }

    /// Only a calculus's folder counts, since a manifest may sit among a user's own files.
    fn left_over(&self) -> Result<Vec<PathBuf>, Diagnostic> {
        let (mut found, mut folders) = (Vec::new(), vec![self.folder.clone()]);
        while let Some(folder) = folders.pop() {
            let core = folder.join(CORE_FILE);
            let is_calculus =
                folder != self.folder && (self.files.contains_key(&core) || core.is_file());
            let entries = match fs::read_dir(Path::new(".").join(&folder)) {
                Ok(entries) => entries,
                Err(error) if is_calculus => return Err(unreadable(&folder, &error)),
                Err(_) => continue,
            };
            for entry in entries {
                let entry = entry.map_err(|error| unreadable(&folder, &error))?;
                let path = folder.join(entry.file_name());
                if entry.file_name().as_encoded_bytes().starts_with(b".") {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    // A folder with a manifest of its own is that manifest's business.
                    folders.extend(Some(path).filter(|it| !it.join("manifest.toml").exists()));
                } else if is_calculus && is_generated(&path) && !self.files.contains_key(&path) {
                    found.push(path);
                }
            }
        }
        Ok(found)
    }
}

fn is_generated(path: &Path) -> bool {
    path.ends_with(PAGE_FILE)
        || path
            .extension()
            .is_some_and(|extension| GENERATED.iter().any(|known| extension == *known))
}

fn without_returns(bytes: &[u8]) -> impl Iterator<Item = &u8> {
    let pairs = bytes.iter().zip(bytes.iter().skip(1).chain(&[0]));
    pairs.filter(|pair| pair != &(&b'\r', &b'\n')).map(|pair| pair.0)
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read {}: {error}", path.display()))
}
