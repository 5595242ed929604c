//! Between the protocol's URIs and paths.

use crate::theory::{BUNDLED, Origin};
use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::{fs, io};

const ESCAPED_IN_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_');
const NEVER_IN_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Escapes what some editors leave raw in a document's URI, and a strict reader would refuse.
pub(super) fn mend(mut params: Value) -> Value {
    if let Some(Value::String(uri)) = params.pointer_mut("/textDocument/uri") {
        *uri = percent_encode(uri.as_bytes(), NEVER_IN_URI).to_string();
    }
    params
}

/// A buffer with no file, such as `untitled:1`, gets a path in the server's working folder.
pub(super) fn to_path(uri: &Uri) -> PathBuf {
    let bytes: Vec<u8> = percent_decode_str(uri.path().as_str()).collect();
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes);
    // On Windows the drive comes first.
    #[cfg(not(unix))]
    let path = String::from_utf8_lossy(&bytes).trim_start_matches('/').to_owned();
    path.into()
}

fn of_path(path: &Path) -> Option<Uri> {
    let mut bytes = std::path::absolute(path).ok()?.into_os_string().into_encoded_bytes();
    if cfg!(windows) {
        bytes.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
        bytes.insert(0, b'/');
    }
    format!("file://{}", percent_encode(&bytes, ESCAPED_IN_PATH)).parse().ok()
}

/// The bundled calculi as files that an editor can open. They last as long as the server.
#[derive(Default)]
pub(super) struct BundledCopies(OnceCell<io::Result<tempfile::TempDir>>);

impl BundledCopies {
    pub fn uri(&self, origin: &Origin) -> Option<Uri> {
        match origin {
            Origin::File(path) => of_path(path),
            Origin::Bundled(name) => {
                let folder = self.0.get_or_init(copy_bundled).as_ref().ok()?;
                of_path(&folder.path().join(format!("{name}.rules")))
            }
        }
    }
}

/// Read-only, since an edit to a copy would change nothing and be lost.
fn copy_bundled() -> io::Result<tempfile::TempDir> {
    let folder = tempfile::Builder::new().prefix("gavel-bundled-").tempdir()?;
    for (name, text) in BUNDLED {
        let path = folder.path().join(format!("{name}.rules"));
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
        fs::write(&path, text)?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions)?;
    }
    Ok(folder)
}
