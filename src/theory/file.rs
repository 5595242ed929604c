//! Splits a rule file into its declarations. Nothing here parses a term.

use super::line::{Entry, Line, lines};
use super::sequences::sequence_parts;
use crate::notation::{Item, is_dots};
use crate::source::{Diagnostic, Place, Source};
use crate::term::SortKind;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Define,
    Add,
    Remove,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Collection {
    Map,
    Set,
}

/// A sort of sequences that the file uses and does not declare. Its production is the item.
#[derive(Clone, Debug)]
pub(super) struct Implied {
    pub separator: Option<Item>,
    /// The metavariables of the item that it declares, if not all.
    pub declares: Option<Vec<usize>>,
    /// Its name is a vector, which rules may use.
    pub has_metavariables: bool,
}

/// A list inside a production: a dot form, or vectors side by side.
#[derive(Clone, Debug)]
pub(super) struct Group {
    pub place: Place,
    pub sort: String,
    /// For each metavariable of its item, the vector that attributes call it by.
    pub columns: Vec<String>,
}

/// `names`, `integers`, `strings`, `syntax`, `context`, `map` or `set`.
#[derive(Clone, Debug)]
pub(super) struct SortText {
    pub kind: SortKind,
    pub is_context: bool,
    pub collection: Option<Collection>,
    pub implied: Option<Implied>,
    pub stems: Vec<Line>,
    pub parent: Option<Line>,
    pub header: Entry,
    pub change: Change,
    pub productions: Vec<Entry>,
}

/// A function with its equations, or a search with its alternatives.
#[derive(Clone, Debug)]
pub(super) struct BlockText {
    pub header: Entry,
    pub change: Change,
    pub items: Vec<Entry>,
}

/// A rule or a property. The bar's line is its name.
#[derive(Clone, Debug)]
pub(super) struct RuleText {
    pub above: Vec<Entry>,
    pub bar: Entry,
    pub below: Vec<Entry>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct File {
    pub extends: Vec<Line>,
    pub removes: Vec<Entry>,
    pub sorts: Vec<SortText>,
    pub groups: Vec<Group>,
    pub parameters: Vec<Line>,
    pub judgments: Vec<Entry>,
    pub functions: Vec<BlockText>,
    pub rules: Vec<RuleText>,
    pub properties: Vec<RuleText>,
    pub searches: Vec<BlockText>,
    pub labels: Vec<Entry>,
    pub aliases: Vec<(Line, Line)>,
    pub ascii: Vec<(Line, Line)>,
    pub latex: Vec<(Line, Line)>,
}

impl File {
    /// The lines that may hold terms, those of one rule or declaration together.
    pub fn blocks(&self) -> impl Iterator<Item = Vec<&Line>> {
        fn lines<'e>(entries: impl IntoIterator<Item = &'e Entry>) -> Vec<&'e Line> {
            let values = |entry: &'e Entry| entry.attributes.iter().map(|it| &it.value);
            entries.into_iter().flat_map(|entry| values(entry).chain([&entry.line])).collect()
        }
        let is_sequence = |sort: &&SortText| {
            sort.parent.is_none()
                && sort.productions.iter().any(|it| sequence_parts(&it.line).is_some())
        };
        let productions = self.sorts.iter().filter(move |sort| !is_sequence(sort));
        let blocks = self.functions.iter().chain(&self.searches);
        let entries = (productions.flat_map(|sort| &sort.productions))
            .chain(self.judgments.iter().chain(&self.labels))
            .chain(blocks.flat_map(|block| block.items.iter().chain([&block.header])));
        let rules = self.rules.iter().chain(&self.properties);
        entries
            .map(|entry| lines([entry]))
            .chain(rules.map(|it| lines(it.above.iter().chain(&it.below))))
    }

    /// The same lines as one text, in which to look for notation that is seldom used.
    pub fn all_text(&self) -> String {
        self.blocks().flatten().flat_map(|line| ["\n", &line.text]).collect()
    }
}

/// Operators and sorts are numbered in 16 bits, and built-in forms multiply what a file declares.
pub(super) const MOST_SORTS: usize = 200;
const MOST_LINES: usize = 20_000;

const KEYWORDS: [&str; 15] = [
    "names",
    "integers",
    "strings",
    "syntax",
    "context",
    "judgment",
    "judgement",
    "function",
    "search",
    "label",
    "extends",
    "remove",
    "alias",
    "ascii",
    "latex",
];
const PRODUCTION: &[&str] =
    &["left", "right", "nonassoc", "bind", "declares", "silent", "also", "means"];
const ENTRY: &[&str] = &["key", "unordered", "declares"];
const ALTERNATIVE: &[&str] = &["if", "then", "known", "unknown", "derive", "generate", "weight"];

pub(crate) fn declaration(line: &Line) -> Option<(&'static str, Line)> {
    let after = |&keyword: &&'static str| Some((keyword, line.after_keyword(keyword)?));
    // A premise may start with one of these words too.
    let is_collection = |(_, rest): &(&str, Line)| {
        let mut words = rest.text.split_whitespace().skip_while(|word| word.ends_with(','));
        words.nth(1).is_some_and(|sign| ["::=", "+=", "-="].contains(&sign))
    };
    KEYWORDS
        .iter()
        .find_map(after)
        .or_else(|| ["map", "set"].iter().find_map(after).filter(is_collection))
}

const RULE_STROKES: [char; 11] = ['-', '─', '—', '–', '−', '‒', '―', '━', '⎯', '_', '‐'];
const PROPERTY_STROKES: [char; 2] = ['=', '═'];

/// Whether the line is the bar of a property, and what follows the bar.
pub(crate) fn bar(line: &Line) -> Option<(bool, Line)> {
    [(&RULE_STROKES[..], false), (&PROPERTY_STROKES, true)].into_iter().find_map(
        |(strokes, is_property)| {
            let rest = line.text.trim_start_matches(strokes);
            let length = line.text.len() - rest.len();
            let is_bracketed = || line.from(length).unbracketed().text != rest;
            let ends = rest
                .chars()
                .next()
                .is_none_or(|c| c.is_whitespace() || c.is_alphabetic() || is_bracketed());
            (line.text[..length].chars().count() >= 3 && ends)
                .then(|| (is_property, line.from(length)))
        },
    )
}

/// Whether a line that starts with this word is a declaration.
pub(crate) fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

/// The productions on one line. The bars beside dots, as in `m1 | … | mn`, separate none.
fn productions(line: &Line) -> Vec<Line> {
    let (parts, mut found) = (line.split(" | "), Vec::<Line>::new());
    let offset = |at: usize| at - line.place.span.start;
    for (at, part) in parts.iter().enumerate() {
        let continues = parts[at.saturating_sub(1)..=at].iter().any(|it| is_dots(&it.text));
        let is_inside = continues && !parts.last().is_some_and(|it| is_dots(&it.text));
        match found.last_mut().filter(|_| is_inside) {
            Some(last) => {
                *last = line.part(offset(last.place.span.start)..offset(part.place.span.end))
            }
            None => found.push(part.clone()),
        }
    }
    found
}

/// Takes the brackets off the names of rules, unless two of a file would then be the same.
fn unbracket_names(file: &mut File) {
    for (rules, are_cited) in [(&mut file.rules, true), (&mut file.properties, false)] {
        let names: Vec<Line> = rules.iter().map(|rule| rule.bar.line.unbracketed()).collect();
        for (rule, name) in
            rules.iter_mut().zip(&names).filter(|(rule, name)| rule.bar.line.text != name.text)
        {
            if names.iter().filter(|other| other.text == name.text).count() == 1 {
                let bracketed = std::mem::replace(&mut rule.bar.line, name.clone());
                file.aliases.extend(are_cited.then(|| (bracketed, name.clone())));
            }
        }
    }
}

struct Reader<'e> {
    /// The lines that are left, the next one last.
    lines: Vec<Option<Line>>,
    file: File,
    errors: &'e mut Vec<Diagnostic>,
}

/// How much the files of a calculus have declared so far.
#[derive(Default)]
pub(super) struct Extent {
    lines: usize,
    sorts: usize,
}

pub(super) fn read(
    source: &Arc<Source>,
    extent: &mut Extent,
    errors: &mut Vec<Diagnostic>,
) -> Result<File, Diagnostic> {
    let past_limit = |most: usize, what: &str| {
        Diagnostic::new(format!("{} is too large: a calculus may have {most} {what}", source.name))
            .past_limit()
    };
    let lines = lines(source);
    extent.lines +=
        lines.iter().flatten().map(|line| 1 + line.text.matches(" | ").count()).sum::<usize>();
    if extent.lines > MOST_LINES {
        return Err(past_limit(MOST_LINES, "lines and productions"));
    }
    let mut reader =
        Reader { lines: lines.into_iter().rev().collect(), file: File::default(), errors };
    while let Some(line) = reader.lines.pop() {
        let Some(line) = line else { continue };
        match declaration(&line) {
            Some((keyword, rest)) if rest.text.is_empty() => {
                reader
                    .errors
                    .push(line.error(format!("`{keyword}` must be followed by what it declares")));
            }
            Some((keyword, rest)) => reader.declaration(keyword, &rest),
            None => reader.rule(line),
        }
    }
    unbracket_names(&mut reader.file);
    extent.sorts += reader.file.sorts.iter().filter(|sort| sort.change == Change::Define).count();
    if extent.sorts > MOST_SORTS { Err(past_limit(MOST_SORTS, "sorts")) } else { Ok(reader.file) }
}

impl Reader<'_> {
    fn take_while(&mut self, wanted: impl Fn(&Line) -> bool) -> Vec<Line> {
        std::iter::from_fn(|| self.lines.pop_if(|line| line.as_ref().is_some_and(&wanted))?)
            .collect()
    }

    fn entries(&mut self, lines: &[Line], allowed: &[&str]) -> Vec<Entry> {
        lines.iter().map(|line| line.entry(allowed, self.errors)).collect()
    }

    /// The following lines that start with `|`, without it. Blank lines may come between them.
    fn alternatives(&mut self) -> Vec<Line> {
        let mut found = Vec::new();
        loop {
            let adjacent = self.lines.last().is_some_and(Option::is_some);
            while self.lines.pop_if(|line| line.is_none()).is_some() {}
            // After a blank line, `|- e : τ` starts a rule.
            let more = self.take_while(|line| {
                line.after_keyword("|").is_some() || adjacent && line.text.starts_with('|')
            });
            if more.is_empty() {
                return found;
            }
            found.extend(more.iter().map(|line| line.from(1)));
        }
    }

    fn pair(&mut self, rest: &Line, word: &str, example: &str) -> Option<(Line, Line)> {
        let pair = rest.split_once(&format!(" {word} "));
        if pair.is_none() {
            self.errors.push(
                rest.error(format!("expected `{word}`")).help(format!("write it as `{example}`")),
            );
        }
        pair
    }

    fn declaration(&mut self, keyword: &str, rest: &Line) {
        match keyword {
            "names" => self.atoms(SortKind::Names, rest, &["shadow", "capitalised", "fixed"]),
            "integers" => self.atoms(SortKind::Integers, rest, &[]),
            "strings" => self.atoms(SortKind::Strings, rest, &[]),
            "syntax" | "context" | "map" | "set" => self.syntax(keyword, rest),
            "function" => {
                let mut header =
                    rest.entry(&["left", "right", "nonassoc", "aid", "ordered"], self.errors);
                let mut change = Change::Define;
                if let Some(form) = header.line.text.strip_suffix("+=") {
                    (header.line, change) = (header.line.part(0..form.len()), Change::Add);
                }
                let lines = self.take_while(|line| declaration(line).is_none());
                let items = self.entries(&lines, &["if", "otherwise", "name", "any", "shadow"]);
                self.file.functions.push(BlockText { header, change, items });
            }
            "search" => {
                let header = rest.entry(&["out", "first"], self.errors);
                let lines = self.alternatives();
                let items = self.entries(&lines, ALTERNATIVE);
                self.file.searches.push(BlockText { header, change: Change::Define, items });
            }
            "label" => self.file.labels.push(rest.entry(&["rule", "if"], self.errors)),
            "extends" => self.file.extends.extend(rest.split(",")),
            "remove" => {
                let Entry { line, attributes } = rest.entry(&["because"], self.errors);
                let removal = |line| Entry { line, attributes: attributes.clone() };
                self.file.removes.extend(line.split(",").into_iter().map(removal));
            }
            "alias" => {
                let pair = self.pair(rest, "for", "alias T-Lam for T-Abs");
                self.file.aliases.extend(pair);
            }
            "ascii" => {
                let pair = self.pair(rest, "as", "ascii ⇓ as ==>");
                self.file.ascii.extend(pair);
            }
            "latex" => {
                let pair = self.pair(rest, "as", r"latex ⇓ as \Downarrow");
                self.file.latex.extend(pair);
            }
            _ => self
                .file
                .judgments
                .push(rest.entry(&["out", "side", "step", "aid", "also"], self.errors)),
        }
    }

    fn atoms(&mut self, kind: SortKind, rest: &Line, allowed: &[&str]) {
        let header = rest.entry(allowed, self.errors);
        let stems = header.line.words();
        self.add_sort(SortText {
            kind,
            is_context: false,
            collection: None,
            implied: None,
            stems,
            parent: None,
            header,
            change: Change::Define,
            productions: vec![],
        });
    }

    fn add_sort(&mut self, sort: SortText) {
        if sort.stems.is_empty() {
            self.errors.push(sort.header.line.error("this sort has no name"));
        } else {
            self.file.sorts.push(sort);
        }
    }

    fn syntax(&mut self, keyword: &str, rest: &Line) {
        let collection = [("map", Collection::Map), ("set", Collection::Set)];
        let collection = collection.iter().find(|it| it.0 == keyword).map(|it| it.1);
        let mut lines = self.alternatives();
        let signs = [("::=", Change::Define), ("+=", Change::Add), ("-=", Change::Remove)];
        let sign = signs
            .into_iter()
            .filter_map(|(sign, change)| Some((rest.text.find(sign)?, sign, change)));
        let Some((at, sign, change)) = sign.min_by_key(|found| found.0) else {
            return self.errors.push(rest.error("expected `::=` after the sort's names"));
        };
        let (head, tail) = (rest.part(0..at), rest.from(at + sign.len()));
        let mut header = head.entry(&["hole"], self.errors);
        if tail.text.starts_with("@hole") {
            header.attributes = tail.entry(&["hole"], self.errors).attributes;
        } else if sequence_parts(&tail).is_some() {
            lines.insert(0, tail);
        } else if !tail.text.is_empty() {
            lines.splice(0..0, productions(&tail.after_keyword("|").unwrap_or(tail)));
        }
        let subset = ["⊂", "⊆", "<:", "<"].iter().find_map(|sign| header.line.split_once(sign));
        let (stems, parent) = match subset {
            Some((stems, parent)) => (stems.words(), Some(parent)),
            None => (header.line.words(), None),
        };
        let productions =
            self.entries(&lines, if collection.is_some() { ENTRY } else { PRODUCTION });
        self.add_sort(SortText {
            kind: SortKind::Data,
            is_context: keyword == "context",
            collection,
            implied: None,
            stems,
            parent,
            header,
            change,
            productions,
        });
    }

    fn rule(&mut self, first: Line) {
        let mut block = vec![first];
        block.extend(self.take_while(|_| true));
        let mut bars = block.iter().enumerate().filter_map(|(at, line)| Some((at, bar(line)?)));
        let Some((at, (is_property, name))) = bars.next() else {
            // A premise may start with this word too, so only a block with no bar declares one.
            if let Some(names) = block[0].after_keyword("parameter") {
                self.file.parameters.extend(names.words());
                return self.lines.extend(block.into_iter().skip(1).rev().map(Some));
            }
            let word = block[0].text.split_whitespace().next().unwrap_or_default();
            let error = block[0].error("this is neither a declaration nor a rule");
            let error = error.help(
                "a rule has a bar of `-` and a name above its conclusion, with no blank line",
            );
            return self.errors.push(error.suggest(word, KEYWORDS));
        };
        let kind = if is_property { "property" } else { "rule" };
        let allowed: &[&str] = if is_property { &["subject"] } else { &["any", "shadow"] };
        let bar = name.entry(allowed, self.errors);
        let error = if let Some((second, _)) = bars.next() {
            block[second].error("a second bar in one rule").help("separate rules with a blank line")
        } else if bar.line.text.is_empty() {
            block[at].error(format!("this {kind} has no name")).help("write the name after the bar")
        } else if bar.line.unbracketed().text.contains(char::is_whitespace) {
            bar.line.error(format!("a {kind}'s name is one word"))
        } else if at + 1 == block.len() {
            block[at].error(format!("`{}` has no conclusion", bar.line.text))
        } else if at + 2 < block.len() && !is_property {
            let error = block[at + 2].error("a rule has one conclusion");
            error.help(
                r"leave a blank line before the next rule, or end a line with ` \` to continue it",
            )
        } else {
            let above = self.entries(&block[..at], &["each"]);
            let below = self.entries(&block[at + 1..], if is_property { &["each"] } else { &[] });
            let list = if is_property { &mut self.file.properties } else { &mut self.file.rules };
            return list.push(RuleText { above, bar, below });
        };
        self.errors.push(error);
    }
}
