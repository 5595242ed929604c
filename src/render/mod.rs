//! Shows calculi, derivations, reductions and campaigns as terminal text, LaTeX and HTML.
//!
//! Nothing here searches or checks: callers fill in a [`Tree`] or a [`Reduction`]. What to show is
//! settled once for all formats. Terms become [`phrase`]s, a calculus an [`outline`], and a tree a
//! [`figure`], whose long terms have names and whose parts fit a page.

mod abbreviations;
mod comments;
mod figure;
pub(crate) mod html;
pub(crate) mod latex;
mod outline;
mod phrase;
mod proof;
mod reduction;
pub(crate) mod terminal;
mod tree;

pub(crate) use proof::{Claim, Paragraph, Piece, Proofs};
pub(crate) use reduction::{Move, Reduction};
pub(crate) use tree::{Fault, Step, Tree};

/// The parts of a comment or message, each with whether backquotes set it off as code.
fn code_spans(text: &str) -> impl Iterator<Item = (&str, bool)> {
    let is_balanced = text.matches('`').count().is_multiple_of(2);
    text.split(move |c| c == '`' && is_balanced).zip([false, true].into_iter().cycle())
}
