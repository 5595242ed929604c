//! What can be told of LaTeX, pages and terminal trees without TeX or a browser.
//! `.ci/checks/latex` and `.ci/checks/pages` try them with those.

#[path = "../common/mod.rs"]
mod common;
mod latex;
mod pages;
mod terminal;

const TWICE: &str = "⊢ λf:Bool → Bool. λx:Bool. f (f x) : ?";
const WRONG: &str =
    "⊢ λx:Bool. true : Bool → Bool by T-Abs {\n  x:Bool ⊢ true : Bool by T-False {}\n}";
const HOSTILE: &str = include_str!("hostile.rules");

/// Runs a command with `--out FILE` in a folder, and gives the file.
#[track_caller]
fn written(folder: &common::Folder, args: &[&str], file: &str, status: i32) -> String {
    folder.gavel(&[args, &["--out", file]].concat()).exits(status);
    folder.read(file)
}

fn numeral(value: usize) -> String {
    format!("{}Z{}", "S(".repeat(value), ")".repeat(value))
}
