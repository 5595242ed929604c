//! Shows two judgments one above the other, with the subterms in which they differ marked.

use crate::notation::{Event, Notation};
use crate::term::{Store, Term, View};
use std::ops::Range;
use unicode_width::UnicodeWidthChar;

/// How many characters of a judgment are shown, and how many of those before the first mark.
const WINDOW: usize = 110;
const LEAD: usize = 40;
/// Of a larger judgment only the marked subterm is shown.
const PRINTED_NODES: u32 = 100_000;

/// The way to a subterm, by the index of an argument at each level.
type Path = Vec<usize>;

/// Whether a term, in which metavariables stand for anything, fails to describe another.
pub(super) fn differs(store: &Store, needed: Term, written: Term) -> bool {
    let mut pending = vec![(needed, written)];
    while let Some((needed, written)) = pending.pop() {
        match store.view(needed) {
            View::Meta(_) => {}
            _ if !store.has_meta(needed) && store.alpha_equal(needed, written) => {}
            View::Apply(op, args) if store.has_meta(needed) && store.op(written) == Some(op) => {
                pending.extend(args.iter().copied().zip(store.args(written).iter().copied()));
            }
            _ => return true,
        }
    }
    false
}

/// In each argument that differs, the smallest subterm that holds all of its differences.
fn differences(store: &Store, needed: Term, written: Term) -> Vec<Path> {
    let differing = |needed: Term, written: Term| -> Vec<usize> {
        let (ours, theirs) = (store.args(needed), store.args(written));
        let shared = if store.op(needed) == store.op(written) { ours.len() } else { 0 };
        (0..shared).filter(|&index| differs(store, ours[index], theirs[index])).collect()
    };
    let descend = |mut index: usize| {
        let (mut path, mut needed, mut written) = (Path::new(), needed, written);
        loop {
            path.push(index);
            (needed, written) = (store.arg(needed, index), store.arg(written, index));
            match differing(needed, written)[..] {
                [only] if path.len() < 1000 => index = only,
                _ => return path,
            }
        }
    };
    differing(needed, written).into_iter().map(descend).collect()
}

/// A term's text, and the characters that each path leads to. A path to a subterm that print
/// leaves out marks the nearest one that it does not.
fn print_marked(
    notation: &Notation,
    store: &Store,
    term: Term,
    paths: &[Path],
) -> (Vec<char>, Vec<Range<usize>>) {
    let (mut text, mut here, mut starts) = (Vec::new(), Path::new(), Vec::new());
    let mut marks = vec![None; paths.len()];
    notation.pieces(store, term, &mut |event| match event {
        Event::Enter { argument, .. } => {
            here.push(argument);
            starts.push(text.len());
        }
        Event::Leave { .. } => {
            let start = starts.pop().unwrap_or_default();
            for (path, mark) in paths.iter().zip(&mut marks) {
                if here.len() > 1 && path.starts_with(&here[1..]) {
                    mark.get_or_insert(start..text.len());
                }
            }
            here.pop();
        }
        _ => text.extend(event.text().chars()),
    });
    (text, marks.into_iter().flatten().collect())
}

fn lines(notation: &Notation, store: &Store, label: &str, term: Term, paths: &[Path]) -> String {
    if store.size(term) > PRINTED_NODES {
        let part = paths.first().into_iter().flatten().fold(term, |term, &at| store.arg(term, at));
        return format!("{label:8} … {} …", notation.print_short(store, part, WINDOW));
    }
    let (text, marks) = print_marked(notation, store, term, paths);
    let first = marks.first().map_or(0, |mark| mark.start);
    let start = first.saturating_sub(LEAD).min(text.len().saturating_sub(WINDOW));
    let shown = start..text.len().min(start + WINDOW);
    let mut line = format!("{label:8} {}", if start > 0 { "…" } else { "" });
    let mut underline = " ".repeat(line.chars().count());
    for at in shown.clone() {
        let stroke = if marks.iter().any(|mark| mark.contains(&at)) { "^" } else { " " };
        underline += &stroke.repeat(text[at].width().unwrap_or_default());
        line.push(text[at]);
    }
    line.extend((shown.end < text.len()).then_some('…'));
    format!("{line}\n{underline}").trim_end().to_owned()
}

/// `needed`, which may hold metavariables, above `written`.
pub(super) fn contrast(notation: &Notation, store: &Store, needed: Term, written: Term) -> String {
    let paths = differences(store, needed, written);
    [("needed", needed), ("written", written)]
        .map(|(label, term)| lines(notation, store, label, term, &paths))
        .join("\n")
}
