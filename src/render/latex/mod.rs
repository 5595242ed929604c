//! LaTeX for pdfLaTeX, with `mathpartir`.

mod calculus;
mod derivation;
mod lookalikes;
mod math;
mod proof;
mod symbols;

pub(crate) use calculus::calculus;
pub(crate) use derivation::{derivation, reduction};
pub(crate) use proof::proofs;
pub(crate) use symbols::commands;

use super::phrase::Phrase;
use math::Setter;

const PRELUDE: &str = include_str!("prelude.tex");
/// In characters, of which the page holds about a hundred.
const WIDEST_LINE: usize = 90;
/// TeX holds all the rows of a table, or all the boxes of a paragraph, in memory.
const LONGEST_RUN: usize = 100;
const MOST_BYTES_IN_RUN: usize = 100_000;
/// In bytes. A longer formula might be wider than any length that TeX can count.
const LONGEST_MEASURED: usize = 2500;

/// What a file is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Document,
    /// To `\input` in a paper.
    Fragment,
}

/// A whole file. A fragment has no title.
fn file(form: Form, title: &str, definitions: &str, body: &str) -> String {
    let version = "% gavel-latex 1\n";
    let contents = match form {
        Form::Fragment => format!("{version}{PRELUDE}{definitions}{body}"),
        Form::Document => format!(
            "{version}\\documentclass[10pt]{{article}}\n\
             \\usepackage[a4paper,margin=2cm]{{geometry}}\n\
             \\usepackage{{amsmath,amssymb,graphicx,mathpartir}}\n\
             {PRELUDE}{definitions}\n\
             \\begin{{document}}\n\\raggedright\n\
             {{\\LARGE {}\\par}}\\medskip\n{body}\\end{{document}}\n",
            math::text(title)
        ),
    };
    contents.lines().map(fold).collect()
}

/// TeX cannot read a line of any length. A comment sign lets one end before any command.
fn fold(line: &str) -> String {
    let (mut folded, mut length, mut last) = (String::new(), 0, ' ');
    for c in line.chars() {
        if length > 2000 && c == '\\' && last != '\\' {
            (folded, length) = (folded + "%\n", 0);
        }
        folded.push(c);
        (length, last) = (length + 1, c);
    }
    folded + "\n"
}

fn row(head: &str, sign: &str, body: &str, remark: &str) -> String {
    let command = if body.len() > LONGEST_MEASURED { "gavellongrow" } else { "gavelrow" };
    format!("  \\{command}{{{head}}}{{{sign}}}{{{body}}}{{{remark}}}%\n")
}

/// What [`row`] gives, and notes between them, in columns.
fn rows(rows: &[String]) -> String {
    let longest = rows.iter().map(String::len).max().unwrap_or(1);
    let runs = rows.chunks((MOST_BYTES_IN_RUN / longest).clamp(1, LONGEST_RUN));
    runs.map(|run| format!("\\gavelrows{{%\n{}}}\n", run.concat())).collect()
}

/// Formulas side by side, as many as fit.
fn formulas(formulas: &[String]) -> String {
    let paragraph = |run: &[String]| {
        let fitted: Vec<_> = run.iter().map(|formula| format!("\\gavelfit{{{formula}}}")).collect();
        let environment = "mathparpagebreakable";
        format!("\\begin{{{environment}}}\n{}\n\\end{{{environment}}}\n", fitted.join(" \\and\n"))
    };
    formulas.chunks(LONGEST_RUN).map(paragraph).collect()
}

fn note(text: &str) -> String {
    format!("\\gavelnote{{{text}}}%\n")
}

/// A premise or a conclusion, on several lines if it is too wide for one.
fn judgment(setter: Setter, phrase: &Phrase) -> String {
    let lines: Vec<_> = phrase.lines(WIDEST_LINE).iter().map(|line| setter.math(line)).collect();
    match &lines[..] {
        [line] => line.clone(),
        _ => format!("\\gavellines{{{}}}", lines.join("\\cr\\quad ")),
    }
}
