//! A rule file and a derivation, as editors and systems save them.

use crate::common::{Folder, Run, edit};
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};
use insta::assert_snapshot;
use unicode_normalization::UnicodeNormalization;

const RULES: &str = "\
// Addition
syntax n ::=
  | zéro
  | S(n)

judgment n1 plus n2 is n3    @out n3

----- P-Zero
zéro plus n is n

n1 plus n2 is n3
----- P-Succ
S(n1) plus n2 is S(n3)
";

const DERIVATION: &str = "\
// 1 + 0
S(zéro) plus zéro is S(zéro) by P-Succ {
  zéro plus zéro is zéro by P-Zero {}
}
";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encoded(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    let (bytes, _, is_lossy) = encoding.encode(text);
    assert!(!is_lossy);
    bytes.into_owned()
}

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    // The second bytes of 表 and ソ are backslashes, which would continue a line.
    let japanese = encoded("// 足し算のソースと表\n", SHIFT_JIS);
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(text, u16::to_be_bytes)),
        ("UTF-16 with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("a Shift_JIS comment", [&japanese, text.as_bytes()].concat()),
        ("Windows-1252", encoded(&format!("// “naïve” – €\n{text}"), WINDOWS_1252)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CRLF converted twice", text.replace('\n', "\r\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{A0}").into()),
        ("ideographic spaces", text.replace(' ', "\u{3000}").into()),
        ("zero-width spaces", text.replace("plus", "pl\u{200B}us").into()),
        ("blanks at the ends of lines", text.replace('\n', " \t\n").into()),
        ("decomposed accents", text.nfd().collect::<String>().into()),
        ("no final newline", text.trim_end().into()),
        ("an end-of-file mark", format!("{text}\x1A").into()),
    ]
}

fn load(rules: impl AsRef<[u8]>) -> Run {
    Folder::with("sum.rules", rules).gavel(&["rules", "sum.rules", "--core"])
}

fn check(derivation: impl AsRef<[u8]>) -> Run {
    let folder = Folder::with("sum.rules", RULES);
    folder.write("one.deriv", derivation);
    folder.gavel(&["check", "sum.rules", "one.deriv"])
}

#[test]
fn each_variant_of_a_rule_file_is_the_same_theory() {
    let clean = load(RULES).exits(0);
    for (name, bytes) in variants(RULES) {
        assert_eq!(load(bytes), clean, "{name}");
    }
}

#[test]
fn each_variant_of_a_derivation_is_accepted() {
    let clean = check(DERIVATION).exits(0);
    for (name, bytes) in variants(DERIVATION) {
        assert_eq!(check(bytes), clean, "{name}");
    }
    assert_eq!(check(format!("{};", DERIVATION.trim_end())), clean);
}

#[test]
fn each_variant_keeps_the_line_of_an_error() {
    let faulty = edit(RULES, "is S(n3)", "is S(m)");
    for (name, bytes) in variants(&faulty) {
        let line = if name.contains("JIS") || name.contains("1252") { 14 } else { 13 };
        load(bytes).exits(2).says(&format!("sum.rules:{line}:20"));
    }
}

#[test]
fn a_merge_conflict_is_named() {
    let conflict = "<<<<<<< HEAD\n  | S(n)\n=======\n  | succ n\n>>>>>>> theirs\n";
    assert_snapshot!(load(edit(RULES, "  | S(n)\n", conflict)));
    check(format!("{conflict}{DERIVATION}")).exits(2).says("merge conflict");
}

#[test]
fn a_look_alike_is_named() {
    // The second letter is Cyrillic.
    check(edit(DERIVATION, "zéro is zéro", "zéro iѕ zéro")).exits(2).says("only looks like");
}

#[test]
fn prose_after_a_derivation_is_named() {
    assert_snapshot!(check(format!("{DERIVATION}\nI hope that this is right.\n")));
}

#[test]
fn a_symbol_lost_to_a_code_page_is_explained() {
    let lost = edit(RULES, "n1 plus n2 is n3\n-", "n1 plus n2 ? n3\n-");
    load(encoded(&lost, WINDOWS_1252)).exits(2).says("was read as windows-1252");
}

#[test]
fn what_is_not_plain_text_is_named() {
    let files: [(&[u8], &str); 6] = [
        (b"%PDF-1.7\n", "a PDF file"),
        (b"PK\x03\x04\x14\0", "office document"),
        (b"{\\rtf1\\ansi syntax n ::= Z}", "rich text"),
        (b"\xFF\xFE\0\0s\0\0\0", "UTF-32"),
        (b"\x7FELF\x02\x01\x01\0\0\0\0\0", "binary data"),
        (b"\x1B[1msyntax\x1B[0m n ::= Z\n", "colour codes"),
    ];
    for (bytes, cause) in files {
        load(bytes).exits(2).says(cause);
    }
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    let folder = Folder::with("huge.rules", "");
    let file = std::fs::File::create(folder.path("huge.rules")).expect("the file is made");
    file.set_len((1 << 30) + 1).expect("a sparse file");
    folder.gavel(&["rules", "huge.rules"]).exits(3).says("limit of 1 GiB");
}
