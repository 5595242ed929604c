//! Declares sorts, with their metavariables and constructors.

use super::derived::DerivedText;
use super::file::{File, SortText};
use super::line::{Entry, Line};
use super::rule::JudgmentKind;
use super::sequences::{sequence_parts, with_vectors};
use super::syntax::{DeclaredSort, Stem, Sugar, Syntax, items, spelt};
use super::{binders, forms};
use crate::notation::{Fixity, Item, Production, split_production};
use crate::term::{OpId, Sort, SortId};

fn add_stems(syntax: &mut Syntax, names: &[Line], stem: Stem) {
    for name in names {
        let pieces = split_production(&name.text, &|_| true);
        if pieces.len() != 1 || !name.text.starts_with(char::is_alphabetic) {
            let error = name.error(format!("`{}` cannot name a sort", name.text));
            syntax.errors.push(error.help("use a word or a Greek letter"));
        } else if syntax.stems.insert(pieces[0].text.clone(), stem).is_some() {
            let message = format!("duplicate name `{}`: a sort already has it", name.text);
            syntax.errors.push(name.error(message));
        }
    }
}

/// Gives each declaration its sort, and each subsort its judgment.
pub(super) fn declare_sorts(syntax: &mut Syntax, file: &File) -> Vec<(SortId, Option<OpId>)> {
    let is_subsort = |text: &SortText| text.parent.is_some() && !text.is_context;
    let mut found = vec![None; file.sorts.len()];
    for (text, found) in file.sorts.iter().zip(&mut found).filter(|(text, _)| !is_subsort(text)) {
        let stems: Vec<String> = text.stems.iter().map(|stem| stem.text.clone()).collect();
        let groups =
            file.groups.iter().filter(|group| group.sort == stems[0]).cloned().collect::<Vec<_>>();
        let sort =
            syntax.signature.add_sort(Sort { name: stems[0].clone(), kind: text.kind, stems });
        if text.implied.as_ref().is_none_or(|implied| implied.has_metavariables) {
            add_stems(syntax, &text.stems, Stem { sort, subsort: None });
        }
        syntax.groups.extend(groups.into_iter().map(|group| (group, sort)));
        syntax.shadowing.extend(text.header.has("shadow").then_some(sort));
        syntax.grammar.capitalised.extend(text.header.has("capitalised").then_some(sort));
        for name in text.header.words("fixed") {
            syntax.add_implicit(&name.text, sort, true);
            add_stems(syntax, &[name], Stem { sort, subsort: None });
        }
        *found = Some((sort, None));
    }
    syntax.judgment_sort = syntax.inner_sort("judgment", true);
    syntax.equation_sort = syntax.inner_sort("equation", true);
    syntax.lowered_sort = syntax.inner_sort("side condition", true);
    syntax.state_sort = syntax.inner_sort("term to reduce", true);
    // A subsort's parent may be a subsort that is declared later.
    for _ in &file.sorts {
        for (text, found) in file.sorts.iter().zip(&mut found).filter(|(_, found)| found.is_none())
        {
            let parent = text.parent.as_ref().and_then(|parent| syntax.stems.get(&parent.text));
            let Some(&Stem { sort, .. }) = parent else { continue };
            let name = &text.stems[0];
            let op = syntax.add_op(&format!("is-{}", name.text), syntax.lowered_sort, vec![sort]);
            syntax
                .add_production(op, items(&format!("_ ∈ {}", name.text)), Fixity::Open)
                .rules_only = true;
            syntax.add_judgment(op, JudgmentKind::Subsort, &name.place);
            add_stems(syntax, &text.stems, Stem { sort, subsort: Some(op) });
            *found = Some((sort, Some(op)));
        }
    }
    found.into_iter().map(|found| found.unwrap_or((syntax.judgment_sort, None))).collect()
}

pub(super) fn named_sort(syntax: &mut Syntax, name: &Line) -> Option<Stem> {
    let stem = syntax.stem(&name.text);
    if stem.is_none() {
        syntax.is_broken = true;
        let error = name.error(format!("undeclared sort `{}`", name.text));
        syntax.errors.push(error.suggest(&name.text, syntax.stems.keys().map(String::as_str)));
    }
    stem
}

pub(super) fn define_sort(
    syntax: &mut Syntax,
    text: &SortText,
    sort: SortId,
    mut judgment: Option<OpId>,
) {
    let parent = text.parent.as_ref().and_then(|parent| named_sort(syntax, parent));
    let name = &text.stems[0];
    if text.is_context && text.parent.is_none() {
        syntax.is_broken = true;
        let error = name.error("a context must say which sort it is part of");
        syntax.errors.push(error.help(format!("write `context {} ⊂ e ::=`", name.text)));
    }
    if let Some(whole) = parent.filter(|_| text.is_context) {
        let hole =
            text.header.get("hole").and_then(|hole| named_sort(syntax, hole)).unwrap_or(whole);
        let (notation, sorts) = (items("_~[~_~]"), vec![sort, hole.sort, whole.sort]);
        judgment =
            Some(syntax.add_call(notation, sorts, JudgmentKind::Plug, Fixity::Open, &name.place));
        syntax.grammar.contexts.push((sort, whole.sort));
    }
    let has_dots = text.productions.iter().any(|entry| sequence_parts(&entry.line).is_some());
    let is_sequence = has_dots && !text.is_context || text.implied.is_some();
    let is_list = text.parent.is_none() && (is_sequence || text.collection.is_some());
    if is_list {
        let empty =
            syntax.add_op(&format!("{}.nil", syntax.signature.sort(sort).name), sort, vec![]);
        syntax.add_production(empty, items("·"), Fixity::Open).silent = is_sequence;
    }
    let mut productions = Vec::new();
    for entry in &text.productions {
        let op = match &text.parent {
            None if is_list => define_entry(syntax, text, entry, sort).and(None),
            None => Some(define_constructor(syntax, entry, sort)),
            Some(_) if text.is_context => Some(define_frame(syntax, entry, sort)),
            Some(_) => None,
        };
        productions.push((entry.clone(), op));
    }
    syntax.declared.push(DeclaredSort {
        sort,
        place: name.place.clone(),
        stems: text.stems.iter().map(|stem| stem.text.clone()).collect(),
        parent: text.parent.as_ref().map(|parent| parent.text.clone()),
        judgment,
        is_context: text.is_context,
        is_sequence,
        is_collection: text.collection.is_some(),
        is_implied: text.implied.is_some(),
        productions,
    });
}

/// A context binds nothing: filling its hole may capture.
fn define_frame(syntax: &mut Syntax, entry: &Entry, sort: SortId) -> OpId {
    let line = with_vectors(&entry.line, &|word| syntax.stem(word).is_some());
    let form = forms::form(syntax, &line);
    let name = format!("{}.{}", syntax.signature.sort(sort).name, spelt(&form.items));
    let op = syntax.add_op(&name, sort, form.sorts());
    // Rules name contexts by metavariables. The cost keeps other readings of their text first.
    syntax.add_production(op, form.items, Fixity::Open).cost = 20;
    op
}

/// Gives each production of a context the level of the form that it is a case of.
pub(super) fn give_frames_levels(syntax: &mut Syntax) {
    let (signature, grammar) = (&syntax.signature, &syntax.grammar);
    let whole =
        |sort: SortId| grammar.contexts.iter().find(|it| it.0 == sort).map_or(sort, |it| it.1);
    let shape = |production: &Production| {
        let mut sorts = signature.op(production.op).args.iter().map(|&sort| whole(sort));
        let part = |item: &Item| item.token().map(str::to_owned).ok_or_else(|| sorts.next());
        production.items.iter().map(part).collect::<Vec<_>>()
    };
    let level = |frame: &Production| {
        let (sort, own) = (signature.op(frame.op).sort, shape(frame));
        let forms = grammar
            .productions
            .iter()
            .filter(|it| signature.op(it.op).sort == whole(sort) && !it.rules_only);
        // A production that is a deeper pattern starts and ends as its outermost form does.
        let is_like = |form: &&Production| {
            shape(form).get(..2) == own.get(..2) && shape(form).last() == own.last()
        };
        forms
            .clone()
            .find(|it| shape(it) == own)
            .or(forms.clone().find(is_like))
            .map(|it| it.fixity)
    };
    let is_frame = |it: &&Production| whole(signature.op(it.op).sort) != signature.op(it.op).sort;
    let levels: Vec<_> =
        grammar.productions.iter().map(|it| Some(it).filter(is_frame).and_then(level)).collect();
    for (production, level) in syntax.grammar.productions.iter_mut().zip(levels) {
        production.fixity = level.unwrap_or(production.fixity);
    }
}

fn define_constructor(syntax: &mut Syntax, entry: &Entry, sort: SortId) -> OpId {
    let mut form = forms::form(syntax, &entry.line);
    binders::add_fixed_names(syntax, entry, &mut form);
    let op = forms::add_form(syntax, entry, &form, sort);
    if let Some(meaning) = entry.get("means").cloned() {
        let parameters = form.slots.iter().map(|slot| slot.0.clone()).collect();
        syntax.derived.push(DerivedText { op, parameters, meaning });
        syntax.sugar.insert(op, Sugar::Derived);
    }
    binders::read(syntax, entry, op, &form);
    op
}

/// Adds the operator that puts one more entry on a sequence, a map or a set.
fn define_entry(syntax: &mut Syntax, text: &SortText, entry: &Entry, sort: SortId) -> Option<OpId> {
    let comma = Item::Token { text: ",".into(), spaced: false };
    let dots = text
        .implied
        .as_ref()
        .map(|it| (entry.line.clone(), it.separator.clone()))
        .or_else(|| sequence_parts(&entry.line));
    let is_alone = dots.is_none() && text.collection.is_some() || text.productions.len() == 1;
    let (item, separator) = dots.unwrap_or((entry.line.clone(), Some(comma)));
    let mut form = forms::form(syntax, &item);
    if form.slots.is_empty() || !is_alone {
        let error = entry
            .line
            .error("a sequence has elements of one declared sort, and no other production");
        let help = "write it like `syntax τ⃗ ::= τ1, …, τn`; in a production, put brackets or a keyword around the dots";
        syntax.errors.push(error.help(help));
        return None;
    }
    let is_whole =
        form.slots[0].1.sort == sort && matches!(form.items[..], [Item::Slot { .. }, _, ..]);
    if !is_whole {
        let (Item::Token { spaced, .. } | Item::Slot { spaced }) = &mut form.items[0];
        *spaced = true;
        form.items.splice(0..0, [Item::Slot { spaced: false }].into_iter().chain(separator));
        form.slots.insert(0, (text.stems[0].clone(), Stem { sort, subsort: None }));
    }
    let extend =
        syntax.add_op(&format!("{}.snoc", syntax.signature.sort(sort).name), sort, form.sorts());
    let mut declares = match text.implied.as_ref().and_then(|implied| implied.declares.as_ref()) {
        Some(columns) => columns.iter().map(|column| column + 1).collect(),
        None if entry.has("declares") => forms::slots(syntax, &form, entry.all("declares")),
        None => (1..form.slots.len()).collect(),
    };
    declares.push(0);
    declares.sort_unstable();
    declares.dedup();
    syntax.signature.ops[extend.index()].declares = declares;
    forms::refine(syntax, extend, &form);
    syntax.add_production(extend, form.items, Fixity::Open);
    if syntax.grammar.list_shape(&syntax.signature, sort).is_none() {
        syntax.is_broken = true;
        let error = entry.line.error("this cannot separate the entries of a list");
        syntax.errors.push(error.help("use a symbol such as `,`, the word `and`, or nothing"));
    }
    Some(extend)
}
