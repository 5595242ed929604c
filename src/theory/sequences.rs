//! Declares the sorts of sequences that a rule file uses and does not declare.
//!
//! A vector `e⃗`, and the `e` of a dot form, need the sequences of `e`. A dot form in a production needs
//! the lists of its item, and so do vectors side by side, as in `{l⃗ : τ⃗}`.

use super::file::{Change, Collection, File, Group, Implied, MOST_SORTS, SortText};
use super::line::{Entry, Line};
use crate::notation::{
    Item, Piece, Respelling, SPELLINGS, VECTOR, bare_length, dot_forms, is_identifier,
    lone_indexed, split_production, stem_of,
};
use crate::source::{Diagnostic, Span};
use crate::term::SortKind;
use indexmap::{IndexMap, IndexSet};

/// What may stand between two vectors that are written side by side.
const JOINERS: [&str; 7] = [":", "=", "↦", "|->", "<:", "::", "◁"];

/// The item and the separator of a production that is a whole sequence.
pub(super) fn sequence_parts(line: &Line) -> Option<(Line, Option<Item>)> {
    let token = |piece: &Piece| Item::Token { text: piece.text.clone(), spaced: piece.spaced };
    if let [form] = &dot_forms(&line.text, &|_| true)[..]
        && form.span == (0..line.text.len())
    {
        return Some((line.part(form.item.clone()), form.separator.as_ref().map(token)));
    }
    // The items of a sequence of one metavariable need no indices.
    let words = line.text.split([' ', ',', '|', ';', '+']).filter(|word| !word.is_empty());
    let [first, "…" | "...", _] = words.collect::<Vec<_>>()[..] else { return None };
    if !is_identifier(first) {
        return None;
    }
    let start = line.part(0..line.text.find(['…', '.'])?);
    let pieces = split_production(&start.text, &|_| true);
    let separator = pieces.last().filter(|last| pieces.len() > 1 && ",|;+".contains(&last.text));
    Some((
        start.part(0..separator.map_or(start.text.len(), |it| it.span.start)),
        separator.map(token),
    ))
}

/// A line with a vector for each metavariable that varies in a dot form, and no dots.
pub(super) fn with_vectors(line: &Line, is_metavariable: &dyn Fn(&str) -> bool) -> Line {
    let mut edits = Vec::new();
    for form in dot_forms(&line.text, is_metavariable) {
        edits.push((form.span.start..form.item.start, String::new()));
        edits.extend(form.varying.into_iter().map(|(span, last)| (span, last.sequence())));
        edits.push((form.item.end..form.span.end, String::new()));
    }
    if edits.is_empty() { line.clone() } else { Line::made_up(Respelling(edits).apply(&line.text)) }
}

/// The metavariables that an attribute lists, with `x⃗` for `x1, …, xn`.
pub(super) fn listed(value: &Line) -> Vec<Line> {
    let rewritten = with_vectors(value, &|_| true);
    let at_value = |word: Line| Line { place: value.place.clone(), ..word };
    if rewritten.text == value.text {
        value.words()
    } else {
        rewritten.words().into_iter().map(at_value).collect()
    }
}

/// Each declared stem, with the index of its declaration.
struct Stems(IndexMap<String, usize>);

impl Stems {
    fn new(file: &File) -> Stems {
        let of_sort = |(index, sort): (usize, &SortText)| {
            sort.stems
                .iter()
                .map(|stem| (stem.text.replace("_vec", "\u{20D7}"), index))
                .collect::<Vec<_>>()
        };
        Stems(file.sorts.iter().enumerate().flat_map(of_sort).collect())
    }

    fn of(&self, word: &str) -> Option<(&str, usize)> {
        let word = word.strip_prefix('_').unwrap_or(word).replace("_vec", "\u{20D7}");
        let spelt = || {
            SPELLINGS
                .iter()
                .find(|row| row.1.contains(&&word[..bare_length(&word)]))
                .map(|row| row.0)
        };
        let stem = stem_of(&word, self.0.keys().map(String::as_str)).or_else(spelt)?;
        self.0.get_key_value(stem).map(|(stem, &index)| (stem.as_str(), index))
    }

    /// The stem of a vector's elements.
    fn element(&self, word: &str) -> Option<(&str, usize)> {
        let bare = &word[..bare_length(word)];
        self.of(bare.strip_suffix(VECTOR).or(bare.strip_suffix("_vec"))?)
    }

    fn has(&self, word: &str) -> bool {
        self.of(word).or(self.element(word)).is_some()
    }
}

/// A list inside a production.
struct Repetition {
    span: Span,
    item: Line,
    separator: Option<Item>,
    /// For each metavariable of the item, the vector that attributes call it by.
    columns: Vec<String>,
}

fn comma() -> Option<Item> {
    Some(Item::Token { text: ",".into(), spaced: false })
}

fn repetitions(line: &Line, stems: &Stems, joins_vectors: bool) -> Vec<Repetition> {
    let pieces = split_production(&line.text, &|word| stems.has(word));
    let mut found = Vec::new();
    for form in dot_forms(&line.text, &|word| stems.has(word)) {
        let slots =
            pieces.iter().filter(|it| form.item.contains(&it.span.start) && stems.has(&it.text));
        let column = |piece: &Piece| {
            let own = form.varying.iter().find(|it| it.0.start == piece.span.start);
            own.map(|it| it.1.sequence()).unwrap_or_default()
        };
        let columns = slots.map(column).collect();
        let separator = form.separator.map(|it| Item::Token { text: it.text, spaced: it.spaced });
        found.push(Repetition { item: line.part(form.item), span: form.span, separator, columns });
    }
    let is_vector = |at: usize| pieces.get(at).is_some_and(|it| stems.element(&it.text).is_some());
    let next = |at: usize| match pieces.get(at + 1) {
        Some(joiner) if JOINERS.contains(&joiner.text.as_str()) && is_vector(at + 2) => {
            Some(at + 2)
        }
        _ => is_vector(at + 1).then_some(at + 1),
    };
    let mut start = 0;
    while joins_vectors && start < pieces.len() {
        let chain = std::iter::successors(Some(start).filter(|&at| is_vector(at)), |&at| next(at));
        let vectors: Vec<&Piece> = chain.map(|at| &pieces[at]).collect();
        start += 1;
        // Sequences that the file declares stay apart.
        let [first, .., last] = vectors[..] else { continue };
        if vectors.iter().any(|it| stems.of(&it.text).is_none()) {
            let span = first.span.start..last.span.end;
            let item =
                Line::made_up(line.text[span.clone()].replace(VECTOR, "").replace("_vec", ""));
            let columns = vectors.iter().map(|it| it.text.clone()).collect();
            found.push(Repetition { span, item, separator: comma(), columns });
            start = pieces.iter().position(|it| it == last).unwrap_or(start) + 1;
        }
    }
    found
}

/// An item's tokens, with the declaration of each metavariable in its place.
fn shape(item: &Line, stems: &Stems) -> Vec<Result<usize, String>> {
    let pieces = split_production(&item.text, &|word| stems.has(word)).into_iter();
    pieces.map(|piece| stems.of(&piece.text).map(|it| it.1).ok_or(piece.text)).collect()
}

/// The item and the separator of a sort of sequences, or of a set.
fn parts_of(sort: &SortText) -> Option<(Line, Option<Item>)> {
    let [production] = &sort.productions[..] else { return None };
    match &sort.implied {
        Some(implied) if sort.parent.is_none() => {
            Some((production.line.clone(), implied.separator.clone()))
        }
        _ if sort.collection == Some(Collection::Set) => {
            sequence_parts(&production.line).or(Some((production.line.clone(), comma())))
        }
        _ => sequence_parts(&production.line),
    }
}

fn implied_sort(
    name: String,
    parent: Option<String>,
    production: Line,
    implied: Implied,
) -> SortText {
    let name = Line::made_up(name);
    SortText {
        kind: SortKind::Data,
        is_context: false,
        collection: None,
        stems: vec![name.clone()],
        parent: parent.map(Line::made_up),
        header: Entry { line: name, attributes: vec![] },
        change: Change::Define,
        productions: vec![Entry { line: production, attributes: vec![] }],
        implied: Some(implied),
    }
}

/// Sees to it that the vector of a stem is declared.
fn declare_vector(file: &mut File, stem: &str, separator: Option<Item>, depth: usize) {
    let (stems, vector) = (Stems::new(file), format!("{stem}{VECTOR}"));
    let Some((_, index)) =
        stems.of(stem).filter(|_| !stems.0.contains_key(&vector) && depth < MOST_SORTS)
    else {
        return;
    };
    let is_sibling = |sort: &SortText| {
        sort.stems.iter().any(|it| stems.element(&it.text).is_some_and(|it| it.1 == index))
    };
    let is_sequence = |sort: &SortText| {
        sort.collection.is_none_or(|it| it == Collection::Set)
            && parts_of(sort).is_some_and(|(item, _)| shape(&item, &stems) == [Ok(index)])
    };
    let existing =
        file.sorts.iter().position(is_sibling).or(file.sorts.iter().position(is_sequence));
    let declared = &file.sorts[index];
    let parent =
        declared.parent.as_ref().filter(|_| !declared.is_context).and_then(|it| stems.of(&it.text));
    let implied = Implied { separator: separator.clone(), declares: None, has_metavariables: true };
    match (existing, parent) {
        (Some(existing), _) => file.sorts[existing].stems.push(Line::made_up(vector)),
        (None, Some((parent, _))) => {
            declare_vector(file, parent, separator, depth + 1);
            let production = Line::made_up(format!("{stem}1, …, {stem}n"));
            file.sorts.push(implied_sort(
                vector,
                Some(format!("{parent}{VECTOR}")),
                production,
                implied,
            ));
        }
        (None, None) => {
            file.sorts.push(implied_sort(vector, None, Line::made_up(stem.to_owned()), implied))
        }
    }
}

/// The stems whose vectors the lines need.
fn wanted_vectors(file: &File, stems: &Stems) -> IndexSet<String> {
    let (mut wanted, is_metavariable) = (IndexSet::new(), |word: &str| stems.has(word));
    for block in file.blocks() {
        let mut own = Vec::new();
        for line in &block {
            if line.text.contains(VECTOR) || line.text.contains("_vec") {
                let pieces = split_production(&line.text, &is_metavariable);
                own.extend(pieces.iter().filter_map(|piece| stems.element(&piece.text)));
            }
            for form in dot_forms(&line.text, &is_metavariable) {
                let pieces = split_production(&line.text[form.item], &is_metavariable);
                own.extend(pieces.iter().filter_map(|piece| stems.of(&piece.text)));
            }
        }
        if !own.is_empty() {
            let indexed = block.iter().flat_map(|line| lone_indexed(&line.text, &is_metavariable));
            own.extend(indexed.filter_map(|(_, indexed)| stems.of(&indexed.base)));
        }
        wanted.extend(own.into_iter().map(|(stem, _)| stem.to_owned()));
    }
    // `dom(Γ)` and `fv(e)` are sequences.
    let has_set_of_names = file.blocks().flatten().any(|line| {
        let tests = ["∈ fv(", "∉ fv(", "in fv("].map(|it| line.text.matches(it).count());
        line.text.matches("fv(").count() > tests.iter().sum()
    });
    for sort in &file.sorts {
        if sort.kind == SortKind::Names && has_set_of_names {
            wanted.insert(sort.stems[0].text.clone());
        }
        for entry in sort.productions.iter().filter(|_| sort.collection == Some(Collection::Map)) {
            let first = |line: &Line| {
                split_production(&line.text, &is_metavariable)
                    .iter()
                    .find_map(|it| stems.of(&it.text))
            };
            let key = first(entry.get("key").unwrap_or(&entry.line));
            let inner =
                key.and_then(|(_, index)| first(&file.sorts[index].productions.first()?.line));
            wanted.extend(key.into_iter().chain(inner).map(|(stem, _)| stem.to_owned()));
        }
    }
    wanted
}

pub(super) fn declare_implied(file: &mut File) -> Result<(), Diagnostic> {
    let stems = Stems::new(file);
    let constructors =
        file.sorts.iter().filter(|sort| sort.parent.is_none() && parts_of(sort).is_none());
    let productions = constructors.flat_map(|sort| &sort.productions).map(|entry| (entry, true));
    let functions = file.functions.iter().map(|function| (&function.header, true));
    let mut found = Vec::new();
    for (entry, joins_vectors) in
        productions.chain(functions).chain(file.judgments.iter().map(|it| (it, false)))
    {
        let binders = entry.all("bind").filter_map(|it| Some(it.split_once(" in ")?.0));
        let named: Vec<Line> =
            binders.chain(entry.all("declares").cloned()).flat_map(|it| listed(&it)).collect();
        for line in [&entry.line].into_iter().chain(entry.all("also")) {
            // A function's `=` joins nothing.
            let sides = line
                .text
                .rfind(" = ")
                .filter(|_| file.functions.iter().any(|it| std::ptr::eq(&it.header, entry)));
            for part in sides
                .map_or_else(|| vec![line.clone()], |at| vec![line.part(0..at), line.from(at + 3)])
            {
                for repetition in repetitions(&part, &stems, joins_vectors) {
                    let is_named =
                        |at: &usize| named.iter().any(|it| it.text == repetition.columns[*at]);
                    let declares: Vec<usize> =
                        (0..repetition.columns.len()).filter(is_named).collect();
                    found.push((part.place.part(repetition.span.clone()), repetition, declares));
                }
            }
        }
    }
    for stem in wanted_vectors(file, &stems) {
        let own = [stems.of(&stem).map(|it| it.1).ok_or_else(String::new)];
        let written =
            found.iter().find(|(_, repetition, _)| shape(&repetition.item, &stems) == own);
        declare_vector(file, &stem, written.map_or_else(comma, |it| it.1.separator.clone()), 0);
    }
    let stems = Stems::new(file);
    for (place, Repetition { item, separator, columns, .. }, declares) in found {
        let own = shape(&item, &stems);
        let declares = Some(declares).filter(|it| !it.is_empty() && columns.len() > 1);
        let is_same = |sort: &SortText| {
            let text = |separator: &Option<Item>| {
                separator.as_ref().and_then(Item::token).map(str::to_owned)
            };
            sort.parent.is_none()
                && sort.implied.as_ref().and_then(|it| it.declares.as_ref()) == declares.as_ref()
                && parts_of(sort).is_some_and(|it| {
                    shape(&it.0, &stems) == own && text(&it.1) == text(&separator)
                })
        };
        let sort = file.sorts.iter().position(is_same).unwrap_or_else(|| {
            let mut name = format!("{} …", item.text);
            while file.sorts.iter().any(|sort| sort.stems[0].text == name) {
                name.push('\'');
            }
            let implied = Implied {
                separator: separator.clone(),
                declares: declares.clone(),
                has_metavariables: false,
            };
            file.sorts.push(implied_sort(name, None, item.clone(), implied));
            file.sorts.len() - 1
        });
        file.groups.push(Group { place, sort: file.sorts[sort].stems[0].text.clone(), columns });
    }
    if file.sorts.len() > 2 * MOST_SORTS {
        let message =
            format!("a calculus may have {} sorts, with those of its sequences", 2 * MOST_SORTS);
        return Err(Diagnostic::new(message).past_limit());
    }
    Ok(())
}
