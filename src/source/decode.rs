//! Turns the bytes of a user's file into text, whichever way it was saved.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file's start tells its form.
pub(super) const SAMPLE_BYTES: usize = 4096;

/// How a file's bytes stand for characters.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// UTF-8, or a code page that agrees with it on ASCII.
    Bytes,
    Utf16(&'static Encoding),
}

/// The form of the file that starts with these bytes, or what it is if it is no text.
pub(super) fn form(start: &[u8]) -> Result<Form, &'static str> {
    const FOREIGN: [(&[u8], &str); 7] = [
        (b"%PDF-", "a PDF file"),
        (b"PK\x03\x04", "a zip archive or an office document"),
        (b"\xD0\xCF\x11\xE0", "an office document"),
        (b"{\\rtf", "rich text (RTF)"),
        (b"\x1F\x8B", "a gzip archive"),
        (b"\xFF\xFE\0\0", "UTF-32"),
        (b"\0\0\xFE\xFF", "UTF-32"),
    ];
    if let Some((_, kind)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(kind);
    }
    if let Some((encoding, 2)) = Encoding::for_bom(start) {
        return Ok(Form::Utf16(encoding));
    }
    if !start.contains(&0) {
        return Ok(Form::Bytes);
    }
    // In UTF-16 each ASCII letter or blank has a zero byte beside it, always on the same side.
    let units = || start.chunks_exact(2);
    let is_common = |byte: u8| byte.is_ascii_alphabetic() || byte.is_ascii_whitespace();
    let count =
        |low: usize| units().filter(|unit| unit[1 - low] == 0 && is_common(unit[low])).count();
    let (little, big) = (count(0), count(1));
    if little.max(big) * 16 < units().len() || units().any(|unit| unit == [0, 0]) {
        return Err("binary data, with zero bytes in it");
    }
    Ok(Form::Utf16(if little >= big { UTF_16LE } else { UTF_16BE }))
}

/// The text, with `\n` for every line end, and the code page that was guessed for it, if any.
pub(super) fn decode(mut bytes: Vec<u8>, form: Form) -> (String, Option<&'static str>) {
    if let Form::Utf16(encoding) = form {
        bytes = encoding.decode_with_bom_removal(&bytes).0.into_owned().into_bytes();
    } else if bytes.starts_with("\u{FEFF}".as_bytes()) {
        bytes.drain(.."\u{FEFF}".len());
    }
    // The end-of-file mark of DOS.
    bytes.pop_if(|last| *last == 0x1A);
    unify_line_ends(&mut bytes);
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let encoding = code_page(error.as_bytes());
            (decode_mixed(error.as_bytes(), encoding), Some(encoding.name()))
        }
    }
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    if !bytes.contains(&b'\r') {
        return;
    }
    // Where a file has line feeds, they alone end lines: converting twice leaves `\r\r\n`.
    let has_feeds = bytes.contains(&b'\n');
    let (mut kept, mut returns) = (0, 0);
    for at in 0..bytes.len() {
        let byte = bytes[at];
        if byte == b'\n' && has_feeds {
            kept -= returns;
        }
        returns = if byte == b'\r' { returns + 1 } else { 0 };
        bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += 1;
    }
    bytes.truncate(kept);
}

/// Cuts at blanks, digits and most punctuation, which no code page uses inside a character.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte < 0x40)
}

/// Other code pages come out garbled as Windows-1252, which does no harm in a comment.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let legacy = pieces(bytes).filter(|piece| str::from_utf8(piece).is_err());
    let sample = legacy.take(SAMPLE_BYTES).collect::<Vec<_>>().concat();
    // Kana, Greek, symbols and the ideographic space: the detector needs more text than a few.
    let is_telling = sample.iter().any(|byte| (0x81..=0x83).contains(byte));
    if is_telling && !SHIFT_JIS.decode_without_bom_handling(&sample).1 {
        return SHIFT_JIS;
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(&sample, true);
    let guess = detector.guess(None, false);
    if guess == SHIFT_JIS || guess == EUC_JP { guess } else { WINDOWS_1252 }
}

/// Keeps what is UTF-8, as only a pasted comment may be in the code page.
fn decode_mixed(bytes: &[u8], encoding: &'static Encoding) -> String {
    let mut text = String::with_capacity(bytes.len());
    for piece in pieces(bytes) {
        match str::from_utf8(piece) {
            Ok(piece) => text.push_str(piece),
            Err(_) => text.push_str(&encoding.decode_without_bom_handling(piece).0),
        }
    }
    text
}
