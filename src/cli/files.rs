//! The files that commands load and write.

use super::output;
use super::render::Judged;
use crate::engine::{Derived, Engine};
use crate::render::latex::Form;
use crate::source::{Diagnostic, Source};
use crate::submission::{self, Report, Verdict};
use crate::theory::Theory;
use std::io::{self, Write};
use std::sync::Arc;
use std::{fs, path::Path};

/// Loads `RULES`, a path or the name of a bundled calculus, and reports its warnings.
pub(super) fn load_rules(name: &str) -> Result<Arc<Theory>, Vec<Diagnostic>> {
    let theory = Theory::load(name)?;
    theory.warnings.iter().for_each(output::report);
    Ok(theory)
}

/// The text of an argument such as `JUDGMENT`, or standard input if it is `-`.
pub(super) fn argument(name: &str, text: &str) -> Result<Arc<Source>, Diagnostic> {
    match text {
        "-" => Source::from_reader("<stdin>".into(), io::stdin().lock(), 0),
        _ => Ok(Source::typed(format!("<{name}>"), text)),
    }
}

/// The file of an `--out` option that takes derivations.
pub(super) struct DerivationFile<'a> {
    pub path: &'a Path,
    pub format: Format,
}

impl<'a> DerivationFile<'a> {
    pub fn new(path: &'a Path) -> Result<Self, Diagnostic> {
        let offered = [Format::Derivation, Format::Certificate, Format::Latex, Format::Html];
        Ok(Self { path, format: Format::of(path, &offered)? })
    }

    pub fn write(&self, engine: &mut Engine, roots: &[Derived]) -> Result<(), Diagnostic> {
        let text = match self.format {
            Format::Certificate => engine.certificate_text(roots),
            Format::Derivation => engine.derivation_text(roots)?,
            format => Judged::derived(engine, roots)?.typeset(format, Form::Document),
        };
        write(self.path, text)
    }

    /// Writes a file that has been checked. Only a page or LaTeX can show one that is wrong.
    pub fn write_checked(
        &self,
        engine: &mut Engine,
        source: &Arc<Source>,
        report: &Report,
    ) -> Result<(), Diagnostic> {
        if self.format.is_typeset() {
            let judged = Judged::new(engine, source, report)?;
            return write(self.path, judged.typeset(self.format, Form::Document));
        }
        if report.verdict != Verdict::Accepted {
            return Ok(());
        }
        let roots = match submission::replay(engine, source) {
            Some(roots) => roots,
            None => submission::check(engine, source)?.derived,
        };
        self.write(engine, &roots)
    }
}

/// What `--out FILE` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Derivation,
    Certificate,
    Latex,
    Html,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Format::Derivation => "deriv",
            Format::Certificate => "cert",
            Format::Latex => "tex",
            Format::Html => "html",
        }
    }

    pub fn is_typeset(self) -> bool {
        matches!(self, Format::Latex | Format::Html)
    }

    /// The one of these formats that the path's extension names.
    pub fn of(path: &Path, offered: &[Format]) -> Result<Format, Diagnostic> {
        let extension = path.extension().unwrap_or_default();
        let found =
            offered.iter().find(|format| extension.eq_ignore_ascii_case(format.extension()));
        found.copied().ok_or_else(|| {
            let known: Vec<_> = offered.iter().map(|it| format!(".{}", it.extension())).collect();
            Diagnostic::new(format!("cannot tell which format to write to {}", path.display()))
                .help(format!("end the name with one of {}", known.join(", ")))
        })
    }
}

/// Writes a whole file or leaves the old one as it was. Missing folders are made.
pub(super) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), Diagnostic> {
    replace(path, contents.as_ref())
        .map_err(|error| Diagnostic::new(format!("cannot write {}: {error}", path.display())))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device must be written to, not replaced.
        return fs::write(path, contents);
    }
    // Resolved, so that a link stays a link.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    file.write_all(contents)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
