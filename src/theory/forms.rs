//! Reads the notation of a production, judgment or function, and the attributes that speak of it.

use super::line::{Entry, Line};
use super::sequences::listed;
use super::syntax::{MOST_ARGUMENTS, Stem, Suspect, Syntax, spelt};
use crate::notation::{Fixity, Item, split_production};
use crate::term::{OpId, SortId, SortKind};
use std::sync::Arc;

/// A production, judgment or function as written.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub items: Vec<Item>,
    /// Every argument, with a slot or not.
    pub slots: Vec<(Line, Stem)>,
    pub columns: Vec<Column>,
    /// The placeholders of the first arguments, which texts leave out.
    pub hidden: Vec<OpId>,
}

/// A metavariable in the item of a dot form, by the name of its vector.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub name: String,
    pub slot: usize,
    /// Its place in the item.
    pub index: usize,
}

/// An `@also`. It is read once every sort has its productions.
pub(super) struct OtherSpelling {
    op: OpId,
    form: Form,
    fixity: Fixity,
    text: Line,
}

impl Form {
    pub fn sorts(&self) -> Vec<SortId> {
        self.slots.iter().map(|slot| slot.1.sort).collect()
    }
}

/// One letter and a number or a prime, which is how no keyword is spelt.
fn looks_like_metavariable(word: &str) -> bool {
    let mut characters = word.chars();
    characters.next().is_some_and(char::is_alphabetic)
        && !characters.as_str().is_empty()
        && characters.all(|c| c.is_numeric() || matches!(c, '\'' | '′' | '\u{20d7}'))
}

pub(super) fn form(syntax: &mut Syntax, line: &Line) -> Form {
    let (mut form, mut suspects, mut end) = (Form::default(), Vec::new(), 0);
    let start = line.place.span.start;
    for piece in split_production(&line.text, &|word| syntax.stem(word).is_some()) {
        let spaced = piece.spaced && !form.items.is_empty();
        let group = syntax.groups.iter().find(|(group, _)| {
            Arc::ptr_eq(&group.place.source, &line.place.source)
                && group.place.span.start == start + piece.span.start
                && group.place.span.end <= line.place.span.end
        });
        if piece.span.start < end {
            continue;
        } else if let Some((group, sort)) = group {
            end = group.place.span.end - start;
            let slot = form.slots.len();
            let column =
                |(index, name): (usize, &String)| Column { name: name.clone(), slot, index };
            form.columns.extend(group.columns.iter().enumerate().map(column));
            form.items.push(Item::Slot { spaced });
            form.slots
                .push((line.part(piece.span.start..end), Stem { sort: *sort, subsort: None }));
            continue;
        }
        let is_slot = !piece.text.starts_with('_') && syntax.fixed_name(&piece.text).is_none();
        if let Some(stem) = syntax.stem(&piece.text).filter(|_| is_slot) {
            form.items.push(Item::Slot { spaced });
            form.slots.push((Line { text: piece.text, ..line.part(piece.span) }, stem));
            continue;
        }
        let word = line.part(piece.span);
        if word.text.chars().count() == 1 && word.text.starts_with(char::is_alphabetic) {
            suspects.push((word, false));
        } else if looks_like_metavariable(&word.text) {
            let error = word.error(format!("undeclared metavariable `{}`", word.text));
            let help =
                format!("declare its sort, or write \"{}\" to make it a keyword", piece.text);
            syntax.errors.push(error.help(help));
            suspects.push((word, true));
        } else if matches!(&*word.text, "…" | "⋯" | "...") && !form.slots.is_empty() {
            let warning =
                word.error("these dots are a keyword, since the items around them are not alike");
            let help = format!(
                "write them as in `x1:τ1, …, xn:τn`, or as \"{}\" if a keyword is meant",
                word.text
            );
            syntax.errors.push(warning.help(help).warning());
        }
        let quoted = piece.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let text = quoted.filter(|text| !text.is_empty()).unwrap_or(&piece.text).to_owned();
        form.items.push(Item::Token { text, spaced });
    }
    for (word, is_reported) in &suspects {
        let is_sure = |text: &&str| *text != word.text && !looks_like_metavariable(text);
        let tokens = form.items.iter().filter_map(Item::token).filter(is_sure);
        let tokens = tokens.map(str::to_owned).collect();
        syntax.suspects.push(Suspect { word: word.clone(), tokens, is_reported: *is_reported });
    }
    if form.items.is_empty() {
        syntax.is_broken = true;
        let error = line.error("an empty production");
        syntax.errors.push(error.help("write `·`, with `@silent` to print nothing"));
    } else if form.slots.len() > MOST_ARGUMENTS {
        syntax.is_broken = true;
        let error = line.error(format!("a form may have {MOST_ARGUMENTS} arguments at most"));
        syntax.errors.push(error.past_limit());
    }
    form
}

/// The argument that an attribute names.
pub(super) fn slot(syntax: &mut Syntax, form: &Form, name: &Line) -> Option<usize> {
    let own = (0..form.slots.len()).filter(|&index| form.slots[index].0.text == name.text);
    let mut found =
        own.chain(form.columns.iter().filter(|it| it.name == name.text).map(|it| it.slot));
    let error = match (found.next(), found.next()) {
        (Some(index), None) => return Some(index),
        (Some(_), Some(_)) => {
            name.error(format!("`{}` stands for two arguments", name.text)).help("number them")
        }
        (None, _) => name
            .error(format!("`{}` is not a metavariable of this line", name.text))
            .suggest(&name.text, form.slots.iter().map(|slot| slot.0.text.as_str())),
    };
    syntax.errors.push(error);
    None
}

/// The arguments that the values of some attributes list.
pub(super) fn slots<'l>(
    syntax: &mut Syntax,
    form: &Form,
    values: impl IntoIterator<Item = &'l Line>,
) -> Vec<usize> {
    values.into_iter().flat_map(listed).filter_map(|name| slot(syntax, form, &name)).collect()
}

pub(super) fn fixity(syntax: &mut Syntax, entry: &Entry) -> Fixity {
    type WithLevel = fn(u32) -> Fixity;
    let kinds: [(_, WithLevel); 3] =
        [("left", Fixity::Left), ("right", Fixity::Right), ("nonassoc", Fixity::NonAssoc)];
    let Some((level, kind)) = kinds.iter().find_map(|(name, kind)| Some((entry.get(name)?, kind)))
    else {
        return Fixity::Open;
    };
    level.text.parse::<u16>().map(|level| kind(level.into())).unwrap_or_else(|_| {
        syntax.errors.push(level.error("expected a level: a whole number up to 65535"));
        Fixity::Open
    })
}

pub(super) fn refine(syntax: &mut Syntax, op: OpId, form: &Form) {
    let slots = form.slots.iter().enumerate();
    syntax
        .refinements
        .insert(op, slots.filter_map(|(at, slot)| Some((at, slot.1.subsort?))).collect());
}

/// The arguments that no spelling has a slot for: binders with fixed names.
fn fixed_names(syntax: &Syntax, form: &Form) -> Vec<(usize, OpId)> {
    let is_name = |&(at, _): &(usize, OpId)| {
        syntax.signature.sort(form.slots[at].1.sort).kind == SortKind::Names
    };
    form.hidden.iter().copied().enumerate().filter(is_name).collect()
}

/// Adds the operator that an entry writes.
pub(super) fn add_form(syntax: &mut Syntax, entry: &Entry, form: &Form, sort: SortId) -> OpId {
    let op = syntax.add_op(&spelt(&form.items), sort, form.sorts());
    let (fixity, fixed) = (fixity(syntax, entry), fixed_names(syntax, form));
    syntax.hide(op, &fixed);
    let production = syntax.add_production(op, form.items.clone(), fixity);
    (production.silent, production.fixed) = (entry.has("silent") && form.slots.is_empty(), fixed);
    if entry.has("silent") && !form.slots.is_empty() {
        syntax.errors.push(entry.line.error("a production with arguments cannot be silent"));
    }
    let other = |text: &Line| OtherSpelling { op, form: form.clone(), fixity, text: text.clone() };
    syntax.other_spellings.extend(entry.all("also").map(other));
    refine(syntax, op, form);
    op
}

/// Adds each `@also TEXT`, or `@also TEXT where b = true` for one that leaves an argument unsaid.
pub(super) fn add_spellings(syntax: &mut Syntax) {
    for OtherSpelling { op, form, fixity, text } in std::mem::take(&mut syntax.other_spellings) {
        let has_keyword = form.items.iter().any(|item| item.token() == Some("where"));
        let clause = text.split_once(" where ").filter(|_| !has_keyword);
        let mut fixed: Vec<(usize, OpId)> = form.hidden.iter().copied().enumerate().collect();
        if let Some((_, clause)) = &clause {
            let Some(argument) = fixed_argument(syntax, &form, clause) else { continue };
            fixed.push(argument);
        }
        let sorts = form.sorts().into_iter().enumerate();
        let sorts = sorts.filter(|(at, _)| fixed.iter().all(|it| it.0 != *at)).map(|it| it.1);
        let other = self::form(syntax, clause.as_ref().map_or(&text, |(text, _)| text));
        if sorts.eq(other.sorts()) {
            syntax.add_production(op, other.items, fixity).fixed = fixed;
        } else {
            let message = "this spelling must have the same metavariables, in the same order";
            syntax.errors.push(text.error(message));
        }
    }
}

fn fixed_argument(syntax: &mut Syntax, of: &Form, clause: &Line) -> Option<(usize, OpId)> {
    let Some((name, value)) = clause.split_once("=") else {
        syntax.errors.push(clause.error("expected `=`").help("write it like `where b = true`"));
        return None;
    };
    let index = slot(syntax, of, &name)?;
    let wanted = spelt(&form(syntax, &value).items);
    let constant = syntax.grammar.productions.iter().find(|production| {
        let op = syntax.signature.op(production.op);
        op.sort == of.slots[index].1.sort
            && op.args.is_empty()
            && spelt(&production.items) == wanted
    });
    if constant.is_none() {
        let message = format!("expected a production of `{}` with no arguments", name.text);
        syntax.errors.push(value.error(message));
    }
    Some((index, constant?.op))
}
