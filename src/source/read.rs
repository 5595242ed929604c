//! The one reader of users' files.

use super::decode::{SAMPLE_BYTES, decode, form};
use super::normalise::normalise;
use super::{Diagnostic, Place, Source, path_name};
use std::io::{self, Read};
use std::{fs::File, path::Path, sync::Arc};

const MAX_FILE_BYTES: u64 = 1 << 30;

impl Source {
    /// Reads a file, however it was saved. Lines keep their numbers.
    pub fn read(path: &Path) -> Result<Arc<Self>, Diagnostic> {
        let name = path_name(path);
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::from_reader(name, file, size)
    }

    /// Reads a stream as [`Source::read`] does a file. `size` is 0 if it is not known.
    pub fn from_reader(name: String, input: impl Read, size: u64) -> Result<Arc<Self>, Diagnostic> {
        let within_limit = |size: u64| match size {
            0..=MAX_FILE_BYTES => Ok(()),
            _ => Err(Diagnostic::new(format!("{name} is over the limit of 1 GiB")).past_limit()),
        };
        within_limit(size)?;
        let (mut input, mut bytes) = (input.take(MAX_FILE_BYTES + 1), Vec::new());
        let failed = |error| unreadable(&name, &error);
        input.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes).map_err(failed)?;
        let form = form(&bytes).map_err(|kind| {
            Diagnostic::new(format!("cannot read {name}: it is {kind}"))
                .help("save it as plain text, in UTF-8")
        })?;
        bytes.reserve((size as usize).saturating_sub(bytes.len()));
        input.read_to_end(&mut bytes).map_err(failed)?;
        within_limit(bytes.len() as u64)?;
        let (text, code_page) = decode(bytes, form);
        let source = Arc::new(Self { name, text: normalise(text), code_page });
        refuse_merge_markers(&source)?;
        refuse_colour_codes(&source)?;
        Ok(source)
    }

    /// A text that a user typed or pasted, such as an argument, in the form that files get.
    pub fn typed(name: impl Into<String>, text: impl Into<String>) -> Arc<Self> {
        Self::new(name, normalise(text.into()))
    }
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => error.to_string(),
    };
    Diagnostic::new(format!("cannot read {name}: {cause}"))
}

/// `=======` is no sign of a conflict, since a property's bar looks the same.
fn refuse_merge_markers(source: &Arc<Source>) -> Result<(), Diagnostic> {
    let text = source.text.as_str();
    // `contains` is several times quicker than a search that gives the place.
    for marker in ["<<<<<<<", ">>>>>>>"].into_iter().filter(|marker| text.contains(marker)) {
        let stands_alone = |&at: &usize| {
            (at == 0 || text[..at].ends_with('\n'))
                && text[at + marker.len()..].chars().next().is_none_or(char::is_whitespace)
        };
        if let Some(at) = text.match_indices(marker).map(|(at, _)| at).find(stands_alone) {
            let place = Place::new(source, at..at + marker.len());
            return Err(Diagnostic::at(&place, "this file has an unresolved merge conflict")
                .help("keep one side, and delete the lines `<<<<<<<`, `=======` and `>>>>>>>`"));
        }
    }
    Ok(())
}

fn refuse_colour_codes(source: &Arc<Source>) -> Result<(), Diagnostic> {
    let mut escapes = source.text.match_indices('\x1B').map(|(at, _)| at);
    match escapes.find(|&at| source.text[at + 1..].starts_with('[')) {
        Some(at) => Err(Diagnostic::at(
            &Place::new(source, at..at + 2),
            "this file holds a terminal's colour codes",
        )
        .help("delete them, or have the program that wrote it write no colour")),
        None => Ok(()),
    }
}
