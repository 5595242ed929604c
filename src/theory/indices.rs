//! Works out what the dots, indices and vectors of a rule range over.
//!
//! The elements `e1, …, en` are the sequence `e⃗`. Where `e⃗` stands for an element it is *lifted*: it
//! repeats the nearest entry of a list around it, which is then a *spread*, or else the whole premise.
//! An index such as the `j` of `ej` picks one position if the conclusion has it, and otherwise repeats
//! the premise.

use super::draft::Draft;
use super::line::Line;
use super::rule::WrittenLine;
use super::syntax::Sugar;
use crate::notation::{Indexed, VECTOR, as_index, bare_length, dot_forms};
use crate::term::{OpId, Term, View};
use indexmap::IndexMap;

/// A condition that indices imply.
#[derive(Clone)]
pub(super) enum Link {
    /// Elements with their sequences, all at one position.
    Pick(Vec<(Term, Term)>),
    SameLength(Vec<Term>),
}

/// A line in which every repetition is a spread or an `@each`.
#[derive(Clone)]
pub(super) struct Resolved {
    pub line: Line,
    pub term: Term,
    /// Lists of one entry, each with the list whose entries have that pattern.
    pub each: Vec<(Term, Term)>,
    /// Indices repeat it, so every plain metavariable is the same in each repetition.
    pub is_indexed: bool,
    pub links: Vec<Link>,
}

impl Resolved {
    fn elements(&self, draft: &Draft) -> Vec<Term> {
        self.each.iter().flat_map(|binding| draft.metavariables(binding.0)).collect()
    }

    /// Its metavariables, once for each occurrence that an `@each` does not bind.
    pub fn metavariables(&self, draft: &Draft) -> Vec<Term> {
        let (mut found, elements) = (draft.metavariables(self.term), self.elements(draft));
        found.retain(|meta| !elements.contains(meta));
        found.extend(self.each.iter().flat_map(|binding| draft.metavariables(binding.1)));
        found.extend(self.linked());
        found
    }

    pub fn linked(&self) -> impl Iterator<Item = Term> {
        self.links.iter().flat_map(|link| match link {
            Link::Pick(pairs) => pairs.iter().flat_map(|&pair| <[Term; 2]>::from(pair)).collect(),
            Link::SameLength(sequences) => sequences.clone(),
        })
    }
}

/// The metavariables of some lines, once for each occurrence. A spread that recurs counts once.
pub(super) fn shared<'l>(
    draft: &Draft,
    lines: impl IntoIterator<Item = &'l Resolved>,
) -> Vec<Term> {
    let (mut found, mut spreads) = (Vec::new(), Vec::new());
    for line in lines {
        found.extend(line.metavariables(draft));
        let mut pending = vec![line.term];
        while let Some(term) = pending.pop().filter(|_| line.each.is_empty()) {
            if !is_spread(draft, term) {
                pending.extend(draft.store.args(term));
            } else if spreads.contains(&term) {
                for meta in draft.metavariables(term) {
                    found.iter().position(|&it| it == meta).map(|at| found.swap_remove(at));
                }
            } else {
                spreads.push(term);
            }
        }
    }
    found
}

fn only_letter(word: &str) -> Option<char> {
    let mut letters = word.chars();
    as_index(letters.next()?).filter(|_| letters.next().is_none())
}

/// The length of the `∈ 1..n` that a text starts with.
fn range_length(text: &str) -> Option<usize> {
    let after = |text: &'_ str, signs: &[&str]| {
        signs.iter().find_map(|sign| text.trim_start().strip_prefix(sign)).map(str::len)
    };
    let mut left = text.len();
    for signs in [&["∈", "in"][..], &["1"], &["...", "..", "…"]] {
        left = after(&text[text.len() - left..], signs)?;
    }
    let bound = text[text.len() - left..].trim_start().strip_prefix(|c| as_index(c).is_some())?;
    Some(text.len() - bound.len())
}

/// The index of a premise that is just `j ∈ 1..n`.
pub(super) fn ranged_index(line: &Line) -> Option<char> {
    let rest = line.text.strip_prefix(|c: char| c.is_ascii())?;
    only_letter(&line.text[..1]).filter(|_| range_length(rest) == Some(rest.len()))
}

/// The index of the `for each i` or `∀i ∈ 1..n.` that a premise starts with, and the rest of it.
pub(super) fn after_quantified_index(line: &Line) -> (Option<char>, Line) {
    let split = ["for each ", "for all ", "∀"].iter().find_map(|word| {
        let rest = line.text.strip_prefix(word)?.trim_start();
        let index = only_letter(rest.get(..1)?)?;
        let range = range_length(&rest[1..]).or(Some(0).filter(|_| *word != "∀"))?;
        let rest = rest[1 + range..].strip_prefix([' ', ',', '.', ':'])?;
        Some((Some(index), line.from(line.text.len() - rest.len())))
    });
    split.unwrap_or_else(|| (None, line.clone()))
}

fn is_spread(draft: &Draft, term: Term) -> bool {
    matches!(draft.sugar(term), Some(Sugar::Spread(_)))
}

/// The lifted metavariables of a term that no spread inside it repeats, each once.
pub(super) fn free_lifted(draft: &Draft, terms: &[Term]) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), terms.iter().rev().copied().collect::<Vec<_>>());
    while let Some(term) = pending.pop() {
        if draft.lifted.contains_key(&term) && !found.contains(&term) {
            found.push(term);
        } else if !is_spread(draft, term) {
            pending.extend(draft.store.args(term).iter().rev());
        }
    }
    found
}

/// A term with an element, such as `eᵢ`, for each free lifted metavariable.
pub(super) fn with_elements(draft: &mut Draft, term: Term, index: char) -> Term {
    draft.rewrite(term, &mut |draft, term| {
        if !draft.lifted.contains_key(&term) {
            return is_spread(draft, term).then_some(term);
        }
        let name = draft.spelling(term).replace(VECTOR, "").replace("_vec", "");
        Some(draft.store.meta(draft.store.sort(term), &format!("{name}{index}")))
    })
}

/// The list of one entry, this element, in the sort of a sequence.
pub(super) fn singleton(draft: &mut Draft, sequence: Term, element: Term) -> Term {
    let list = &draft.syntax.lists[&draft.store.sort(sequence)];
    let empty = draft.store.apply(list.empty, &[]);
    draft.store.apply(list.extend[0], &[empty, element])
}

/// A metavariable's index, if it has a letter for one, and its sequence.
fn indexed(draft: &mut Draft, meta: Term) -> Option<(char, Term)> {
    let word = Indexed::new(draft.spelling(meta))?;
    if word.index.is_ascii_digit() || word.spelt() != draft.spelling(meta) {
        return None;
    }
    let name = word.sequence();
    let ascii = name.replace(VECTOR, "_vec");
    let (name, stem) =
        [name, ascii].into_iter().find_map(|it| draft.syntax.stem(&it).map(|stem| (it, stem)))?;
    let fits = draft.syntax.grammar.sequences.contains(&(stem.sort, draft.store.sort(meta)));
    fits.then(|| (word.index, draft.store.meta(stem.sort, &name)))
}

fn lift(draft: &mut Draft, element: Term, sequence: Term) -> Term {
    let name = draft.spelling(sequence).to_owned();
    let lifted = draft.store.meta(draft.store.sort(element), &name);
    draft.lifted.insert(lifted, sequence);
    lifted
}

/// What a rule's lines say about its sequences.
#[derive(Default)]
struct Resolver {
    /// For each letter, the sequences whose dot forms end in it or whose elements it picks.
    bounds: IndexMap<char, Vec<Term>>,
    /// Sequences that one spread or premise goes through together.
    together: Vec<Vec<Term>>,
}

impl Resolver {
    /// Makes a spread of each entry of a list that has a lifted metavariable. `bounds` are the
    /// letters that the line's dot forms end in.
    fn spreads(&mut self, draft: &mut Draft, term: Term, bounds: &[char]) -> Term {
        let Some(op) = draft.store.op(term) else { return self.lifted(draft, term) };
        let mut args = draft.store.args(term).to_vec();
        args.iter_mut().for_each(|arg| *arg = self.spreads(draft, *arg, bounds));
        let list = draft.syntax.lists.get(&draft.store.sort(term)).cloned();
        match (draft.sugar(term), list) {
            (Some(Sugar::Spread(extend)), _) => {
                args.iter_mut().for_each(|arg| *arg = self.dotted(draft, *arg, bounds));
                self.spread(draft, extend, &args)
            }
            (Some(Sugar::Repeated), _) => self.dotted(draft, args[0], bounds),
            (_, Some(list))
                if list.extend.contains(&op) && !free_lifted(draft, &args[1..]).is_empty() =>
            {
                let spread = self.spread(draft, op, &args[1..]);
                match draft.syntax.joins.get(&draft.store.sort(term)) {
                    Some(&join) if draft.store.op(args[0]) != Some(list.empty) => {
                        draft.store.apply(join, &[args[0], spread])
                    }
                    _ => spread,
                }
            }
            _ => draft.store.apply(op, &args),
        }
    }

    /// Notes a metavariable that the parser has read as an element of its sort.
    fn lifted(&mut self, draft: &mut Draft, term: Term) -> Term {
        let name = draft.spelling(term).to_owned();
        let pair = draft.syntax.stem(&name).map(|stem| (stem.sort, draft.store.sort(term)));
        if let Some((sort, _)) = pair.filter(|it| draft.syntax.grammar.sequences.contains(it)) {
            let sequence = draft.store.meta(sort, &name);
            lift(draft, term, sequence);
        }
        term
    }

    /// Lifts the metavariables that vary in the item of a dot form.
    fn dotted(&mut self, draft: &mut Draft, item: Term, bounds: &[char]) -> Term {
        draft.rewrite(item, &mut |draft, term| {
            let (bound, sequence) = indexed(draft, term).filter(|it| bounds.contains(&it.0))?;
            self.bounds.entry(bound).or_default().push(sequence);
            Some(lift(draft, term, sequence))
        })
    }

    fn spread(&mut self, draft: &mut Draft, extend: OpId, entry: &[Term]) -> Term {
        let columns: Vec<Term> =
            free_lifted(draft, entry).iter().map(|it| draft.lifted[it]).collect();
        let sort = draft.syntax.signature.op(extend).sort;
        if let [only] = entry
            && let Some(&sequence) =
                draft.lifted.get(only).filter(|&&it| draft.store.sort(it) == sort)
        {
            return sequence;
        }
        self.together.push(columns);
        draft.store.apply(draft.syntax.spreads[&extend], entry)
    }

    /// One sequence from each class of those that are known to be equally long.
    fn representatives(&self, sequences: &[Term]) -> Vec<Term> {
        let (mut reached, mut found) = (Vec::new(), Vec::new());
        for &sequence in sequences {
            if reached.contains(&sequence) {
                continue;
            }
            found.push(sequence);
            reached.push(sequence);
            let meets = |set: &&Vec<Term>, reached: &[Term]| {
                set.iter().any(|it| reached.contains(it))
                    && set.iter().any(|it| !reached.contains(it))
            };
            while let Some(set) = self.together.iter().find(|set| meets(set, &reached)) {
                reached.extend(set);
            }
        }
        found
    }
}

/// Resolves the lines of a rule or property. `picked` has the indices of its `j ∈ 1..n` lines, and
/// with `has_conclusion` the first line is a rule's conclusion.
pub(super) fn resolve(
    draft: &mut Draft,
    lines: &[&WrittenLine],
    has_conclusion: bool,
    mut picked: Vec<char>,
) -> Vec<Resolved> {
    let mut resolver = Resolver::default();
    let spellings = one_spelling_each(draft, lines);
    let mut resolved = Vec::new();
    for written in lines {
        let forms =
            dot_forms(&written.line.text, &|word| draft.notation.sort_named(word).is_some());
        let bounds: Vec<char> = forms.iter().map(|form| form.varying[0].1.index).collect();
        let mut convert = |term: Term| {
            let term = draft.rewrite(term, &mut |_, term| spellings.get(&term).copied());
            resolver.spreads(draft, term, &bounds)
        };
        let each = written.each.iter().map(|it| (convert(it.0), convert(it.1))).collect();
        let (line, term) = (written.line.clone(), convert(written.term));
        resolved.push(Resolved { line, term, each, is_indexed: false, links: vec![] });
    }
    let letters = index_letters(draft, &resolved);
    if has_conclusion {
        picked.extend(elements(draft, &resolved[0], &letters).iter().map(|it| it.0));
    }
    let mut picks: IndexMap<char, (usize, Vec<(Term, Term)>)> = IndexMap::new();
    for (at, line) in resolved.iter_mut().enumerate() {
        let (quantified, mut repeated) = (after_quantified_index(&line.line).0, Vec::new());
        for (letter, element, sequence) in elements(draft, line, &letters) {
            if picked.contains(&letter) && quantified != Some(letter) {
                let pairs = &mut picks.entry(letter).or_insert((at, vec![])).1;
                pairs.extend(Some((element, sequence)).filter(|pair| !pairs.contains(pair)));
                resolver.bounds.entry(letter).or_default().push(sequence);
            } else {
                repeated.push((letter, element, sequence));
            }
        }
        repeat(draft, line, repeated, has_conclusion && at == 0);
        resolver.together.push(line.each.iter().map(|binding| binding.1).collect());
    }
    for (at, pairs) in picks.into_values() {
        resolved[at].links.push(Link::Pick(pairs));
    }
    for sequences in resolver.bounds.values() {
        let apart = resolver.representatives(sequences);
        let first_use = |sequence: &Term| {
            resolved.iter().position(|line| line.metavariables(draft).contains(sequence))
        };
        if let Some(at) = apart.iter().filter_map(first_use).max().filter(|_| apart.len() > 1) {
            resolved[at].links.push(Link::SameLength(apart));
        }
    }
    check_ends(draft, &resolved, &resolver);
    resolved
}

/// Makes a premise that has free lifted metavariables, or an index that is not picked, an `@each`.
fn repeat(
    draft: &mut Draft,
    line: &mut Resolved,
    mut repeated: Vec<(char, Term, Term)>,
    is_conclusion: bool,
) {
    let letter = repeated.first().map_or('ᵢ', |first| first.0);
    for lifted in free_lifted(draft, &[line.term]) {
        let pair = (letter, with_elements(draft, lifted, letter), draft.lifted[&lifted]);
        repeated.extend(Some(pair).filter(|pair| !repeated.contains(pair)));
    }
    let Some(&(_, _, first)) = repeated.first() else { return };
    line.term = with_elements(draft, line.term, letter);
    if is_conclusion {
        let message = format!(
            "sort error: `{}` is a sequence, but one term is needed",
            draft.spelling(first)
        );
        draft.errors.push(
            line.line.error(message).note("only a premise, or an entry of a list, can be repeated"),
        );
        return;
    } else if repeated.iter().any(|other| other.0 != letter) {
        let error = line.line.error("this premise would be repeated for two indices at once");
        draft.errors.push(
            error.help("write `distinct l⃗` to keep elements apart, or `j ∈ 1..n` to pick one"),
        );
    }
    line.is_indexed = true;
    for (_, element, sequence) in repeated {
        line.each.push((singleton(draft, sequence, element), sequence));
    }
}

/// The letters that are indices: some element with that letter has its sequence in the rule.
fn index_letters(draft: &mut Draft, lines: &[Resolved]) -> Vec<char> {
    let all: Vec<Term> = lines.iter().flat_map(|line| line.metavariables(draft)).collect();
    let found = all.iter().filter_map(|&meta| indexed(draft, meta));
    found
        .filter(|(letter, sequence)| "ᵢⱼₖ".contains(*letter) && all.contains(sequence))
        .map(|it| it.0)
        .collect()
}

/// A line's metavariables that have one of these indices, each with its index and its sequence.
fn elements(draft: &mut Draft, line: &Resolved, letters: &[char]) -> Vec<(char, Term, Term)> {
    let mut found = Vec::new();
    for meta in line.metavariables(draft) {
        let indexed = indexed(draft, meta).filter(|it| letters.contains(&it.0));
        let element = indexed.map(|(letter, sequence)| (letter, meta, sequence));
        found.extend(element.filter(|element| !found.contains(element)));
    }
    found
}

/// Refuses `e1` or `en` on its own beside `e1, …, en`, and two lengths for one sequence.
fn check_ends(draft: &mut Draft, lines: &[Resolved], resolver: &Resolver) {
    let mut seen: IndexMap<Term, char> = IndexMap::new();
    for line in lines {
        let forms = dot_forms(&line.line.text, &|word| draft.notation.sort_named(word).is_some());
        for (span, last) in forms.into_iter().flat_map(|form| form.varying) {
            let (first, name) = (line.line.part(span), last.sequence());
            let mut sequences = resolver.bounds.values().flatten();
            let Some(&sequence) = sequences.find(|&&it| draft.spelling(it) == name) else {
                continue;
            };
            let is_end = |meta: &Term| {
                [&first.text, &last.spelt()].contains(&&draft.spelling(*meta).to_owned())
            };
            let alone = lines.iter().filter(|line| !line.is_indexed);
            let error = match seen.insert(sequence, last.index) {
                Some(bound) if bound == last.index => continue,
                Some(_) => first
                    .error(format!("`{name}` has another length elsewhere in this rule"))
                    .help("give the two sequences different names"),
                None => match alone.flat_map(|line| line.metavariables(draft)).find(is_end) {
                    Some(end) => first
                        .error(format!("`{}` also stands alone in this rule", draft.spelling(end)))
                        .help(format!(
                            "single out an element as in `{0}, {name}` or `{name}, {0}`",
                            last.base
                        )),
                    None => continue,
                },
            };
            draft.errors.push(error);
        }
    }
}

/// Maps `e′` to `e'` and `e₁` to `e1` where a rule has both, since they look the same.
fn one_spelling_each(draft: &mut Draft, lines: &[&WrittenLine]) -> IndexMap<Term, Term> {
    let (mut first, mut found) = (IndexMap::new(), IndexMap::new());
    for line in lines {
        let terms = line.each.iter().flat_map(|&pair| <[Term; 2]>::from(pair)).chain([line.term]);
        for meta in terms.flat_map(|term| draft.store.subterms(term)).collect::<Vec<_>>() {
            let View::Meta(name) = draft.store.view(meta) else { continue };
            let earlier: &String =
                first.entry(plain_spelling(name)).or_insert_with(|| name.to_owned());
            if earlier != name && !name.starts_with('_') && !found.contains_key(&meta) {
                let message = format!("`{name}` looks like `{earlier}`, and is read as it");
                draft.errors.push(line.line.error(message).help("spell it in one way").warning());
                found.insert(meta, draft.store.meta(draft.store.sort(meta), earlier));
            }
        }
    }
    found
}

/// A metavariable's stem, its digits and the number of its primes, however those are written.
pub(super) fn plain_spelling(name: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    let (stem, suffix) = name.split_at(bare_length(name));
    let (mut digits, mut primes) = (String::new(), String::new());
    for character in suffix.nfkc().filter(|&c| c != '_') {
        if matches!(character, '\'' | '′') { primes.push('\'') } else { digits.push(character) }
    }
    format!("{stem} {digits}{primes}")
}
