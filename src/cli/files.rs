//! The files that commands load and write.

use super::output;
use crate::engine::{Derived, Session};
use crate::present::pages::Judged;
use crate::render::latex::Form;
use crate::source::{Diagnostic, Source, path_name};
use crate::submission::{self, Report, Verdict};
use crate::theory::Theory;
use crate::verdict::Grounds;
use std::io;
use std::path::Path;
use std::sync::Arc;

pub(super) use crate::source::write_file as write;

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

    /// The same, for a command that may also show that there is no derivation.
    pub fn or_refutation(path: &'a Path) -> Result<Self, Diagnostic> {
        let offered = [
            Format::Derivation,
            Format::Certificate,
            Format::Refutation,
            Format::Latex,
            Format::Html,
        ];
        Ok(Self { path, format: Format::of(path, &offered)? })
    }

    /// Saves a certificate of failure: in this file if it is for one, and else beside it.
    pub fn write_refutation(&self, grounds: &Grounds) -> Result<(), Diagnostic> {
        let (is_asked, path) =
            (self.format == Format::Refutation, self.path.with_extension("refutation"));
        match &grounds.refutation {
            Some(refutation) if is_asked => write(self.path, refutation.text())?,
            Some(refutation) if !self.format.is_typeset() => {
                write(&path, refutation.text())?;
                output::aside(format_args!(
                    "note: the certificate of failure is in {}",
                    path_name(&path)
                ));
            }
            None if is_asked => output::report(
                &Diagnostic::new("there is no certificate of failure to write").warning(),
            ),
            _ => {}
        }
        Ok(())
    }

    pub fn write(&self, engine: &mut Session, roots: &[Derived]) -> Result<(), Diagnostic> {
        let text = match self.format {
            Format::Certificate => engine.certificate_text(roots),
            Format::Derivation => engine.derivation_text(roots)?,
            Format::Refutation => {
                output::report(
                    &Diagnostic::new(
                        "there is a derivation, so no certificate of failure is written",
                    )
                    .warning(),
                );
                return Ok(());
            }
            format => format.typeset(&Judged::derived(engine, roots)?, Form::Document),
        };
        write(self.path, text)
    }

    /// Writes a file that has been checked. Only a page or LaTeX can show one that is wrong.
    pub fn write_checked(
        &self,
        engine: &mut Session,
        source: &Arc<Source>,
        report: &Report,
    ) -> Result<(), Diagnostic> {
        if self.format.is_typeset() {
            let judged = Judged::new(engine, source, report)?;
            return write(self.path, self.format.typeset(&judged, Form::Document));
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
    Refutation,
    Latex,
    Html,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Format::Derivation => "deriv",
            Format::Certificate => "cert",
            Format::Refutation => "refutation",
            Format::Latex => "tex",
            Format::Html => "html",
        }
    }

    pub fn is_typeset(self) -> bool {
        matches!(self, Format::Latex | Format::Html)
    }

    pub fn typeset(self, judged: &Judged, form: Form) -> String {
        if self == Format::Latex { judged.latex(form) } else { judged.html() }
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
