//! Parses the lines of rules and properties.

use super::draft::Draft;
use super::indices::after_quantified_index;
use super::line::{Entry, Line};
use super::rule::{JudgmentKind, WrittenLine};
use super::syntax::{Sugar, Suspect};
use crate::notation::{Cause, Mode, Options, ParseError, split_production};
use crate::source::Diagnostic;
use crate::term::{OpId, SortId, Term};
use std::sync::Arc;

/// Patterns are walked recursively everywhere, so their size is bounded here.
const LARGEST_LINE: u32 = 1000;
/// A line with more wide gaps is not taken for premises side by side.
const MOST_GAPS: usize = 32;

pub(super) fn parse(draft: &mut Draft, line: &Line, sort: SortId) -> Option<Term> {
    parse_as(draft, line, sort, None)
}

/// Parses a line and reports nothing.
pub(super) fn attempt(draft: &mut Draft, line: &Line, sort: SortId) -> Result<Term, ParseError> {
    draft.notation.parse(&mut draft.store, &line.text, sort, Mode::Rule)
}

fn parse_as(draft: &mut Draft, line: &Line, sort: SortId, root: Option<OpId>) -> Option<Term> {
    let options = Options { mode: Mode::Rule, root, ..Options::default() };
    let parsed = draft.notation.parser().parse(&mut draft.store, &line.text, sort, &options);
    let error = match parsed {
        Ok(term) if draft.store.size(term) <= LARGEST_LINE => {
            return Some(plain_substitutions(draft, term));
        }
        Ok(_) => line
            .error(format!("a line of a rule may have {LARGEST_LINE} symbols at most"))
            .past_limit(),
        Err(error) => parse_error(draft, line, &error)?,
    };
    draft.errors.push(error);
    None
}

/// Writes `[x ↦ v]e` as `e[x ↦ v]`, and `[x⃗ ↦ v⃗, y ↦ w]` as `[x⃗, y ↦ v⃗, w]`.
fn plain_substitutions(draft: &mut Draft, term: Term) -> Term {
    draft.rewrite(term, &mut |draft, term| {
        let sugar = draft
            .sugar(term)
            .filter(|it| matches!(it, Sugar::Prefixed(_) | Sugar::TwoReplacements(_)))?;
        let args = draft.store.args(term).to_vec().into_iter();
        let args: Vec<Term> = args.map(|arg| plain_substitutions(draft, arg)).collect();
        let (op, args) = match (sugar, &args[..]) {
            (Sugar::Prefixed(op), &[replacement, body]) => (op, [body, replacement]),
            (Sugar::TwoReplacements(op), &[a, b, c, d]) => {
                let join = |lists: [Term; 2]| {
                    draft.store.apply(draft.syntax.joins[&draft.store.sort(lists[0])], &lists)
                };
                (op, [[a, c], [b, d]].map(join))
            }
            _ => return None,
        };
        Some(draft.store.apply(op, &args))
    })
}

/// The message for a line that does not parse, unless a reported production is the cause.
fn parse_error(draft: &Draft, line: &Line, error: &ParseError) -> Option<Diagnostic> {
    let message = error.at(&line.place);
    let pieces = split_production(&line.text, &|_| true);
    let has = |token: &String| pieces.iter().any(|piece| piece.text == *token);
    let mut suspects = draft.syntax.suspects.iter().filter(|suspect| {
        suspect.tokens.iter().all(has) && error.cause != Cause::UndeclaredMetavariable
    });
    if suspects.clone().any(|suspect| suspect.is_reported) {
        return None;
    }
    let is_expected = |word: &Line| {
        let quoted = format!("`{}`", word.text);
        [&error.message].into_iter().chain(&error.notes).any(|text| text.contains(&quoted))
    };
    Some(
        match suspects
            .find(|it| !it.tokens.is_empty() && !has(&it.word.text) && is_expected(&it.word))
        {
            Some(Suspect { word, .. }) => message.note(format!(
                "`{}` at {} is a keyword, because no sort has that name",
                word.text, word.place
            )),
            None => message,
        },
    )
}

/// An equation is for its own function. A conclusion that fits several judgments, as `· : ·` may,
/// is of the one that is declared last before it.
pub(super) fn conclusion(draft: &mut Draft, line: &Line, function: Option<OpId>) -> Option<Term> {
    if function.is_some() {
        return parse_as(draft, line, draft.syntax.equation_sort, function);
    }
    let sort = draft.syntax.judgment_sort;
    let is_ambiguous = attempt(draft, line, sort).is_err_and(|it| it.cause == Cause::Ambiguity);
    let earlier = draft.syntax.judgments.values().filter(|judgment| {
        judgment.kind == JudgmentKind::Declared
            && !judgment.is_auxiliary
            && Arc::ptr_eq(&judgment.place.source, &line.place.source)
            && judgment.place.span.start < line.place.span.start
    });
    let heading = earlier.max_by_key(|judgment| judgment.place.span.start);
    parse_as(draft, line, sort, heading.filter(|_| is_ambiguous).map(|judgment| judgment.op))
}

/// Parses the premises on these lines. All errors are reported, even after the first.
pub(super) fn premises(draft: &mut Draft, entries: &[Entry]) -> Option<Vec<WrittenLine>> {
    let mut found = Vec::new();
    for entry in entries {
        let mut parts = side_by_side(draft, &entry.line);
        let last = Entry { line: parts.pop()?, attributes: entry.attributes.clone() };
        for part in parts.into_iter().map(|line| Entry { line, attributes: vec![] }).chain([last]) {
            found.push(premise(draft, &part));
        }
    }
    found.into_iter().collect()
}

/// The premises of a line: itself, or else its parts between wide gaps. Only the last may not parse.
fn side_by_side(draft: &mut Draft, line: &Line) -> Vec<Line> {
    let sort = draft.syntax.judgment_sort;
    let mut parses = |line: &Line| attempt(draft, &after_quantified_index(line).1, sort).is_ok();
    let (mut parts, mut rest) = (Vec::new(), line.clone());
    while (rest.text.contains("  ") || rest.text.contains('\t')) && !parses(&rest) {
        let bytes = rest.text.as_bytes();
        let is_gap = |&at: &usize| {
            !bytes[at - 1].is_ascii_whitespace()
                && (bytes[at] == b'\t' || bytes[at..].starts_with(b"  "))
        };
        let gaps: Vec<usize> = (1..bytes.len()).filter(is_gap).take(MOST_GAPS).collect();
        let Some(gap) = gaps.into_iter().rfind(|&gap| parses(&rest.part(0..gap))) else { break };
        parts.push(rest.part(0..gap));
        rest = rest.from(gap);
    }
    parts.push(rest);
    parts
}

/// Parses a premise, with its `@each`.
fn premise(draft: &mut Draft, entry: &Entry) -> Option<WrittenLine> {
    let term = parse(draft, &after_quantified_index(&entry.line).1, draft.syntax.judgment_sort);
    let bindings: Vec<Line> = entry.all("each").flat_map(Line::outer_commas).collect();
    let each: Vec<_> = bindings.iter().map(|binding| each(draft, binding)).collect();
    Some(WrittenLine {
        line: entry.line.clone(),
        term: term?,
        each: each.into_iter().collect::<Option<_>>()?,
    })
}

/// Parses `PATTERN ∈ LIST`, with the pattern as a list of one entry.
fn each(draft: &mut Draft, binding: &Line) -> Option<(Term, Term)> {
    let sign = ["∈", " in "].into_iter().find_map(|sign| Some((binding.text.rfind(sign)?, sign)));
    let Some((at, sign)) = sign else {
        let error = binding.error("expected a metavariable and a sequence");
        draft.errors.push(error.help("write it like `@each e ∈ e⃗`"));
        return None;
    };
    let (element, sequence) = (binding.part(0..at), binding.from(at + sign.len()));
    let mut readings = Vec::new();
    for sort in draft.syntax.user_sorts() {
        let Some(list) = draft.syntax.lists.get(&sort).cloned() else { continue };
        let Ok(whole) = attempt(draft, &sequence, sort) else { continue };
        let is_entry = |entry: &Term, draft: &Draft| {
            draft.store.op(*entry).is_some_and(|op| list.extend.contains(&op))
                && draft.store.op(draft.store.arg(*entry, 0)) == Some(list.empty)
        };
        let entry = attempt(draft, &element, sort).ok().filter(|entry| is_entry(entry, draft));
        readings.extend(entry.map(|entry| (entry, whole)));
    }
    let size = |&(entry, whole): &(Term, Term)| (draft.store.size(whole), draft.store.size(entry));
    let found = readings.into_iter().min_by_key(size);
    if found.is_none() {
        draft.errors.push(sequence.error(format!("this is not a sequence of `{}`", element.text)));
    }
    found
}
