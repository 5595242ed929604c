//! The notation that every calculus gets: side conditions, substitution, joins and arithmetic.

use super::file::File;
use super::rule::{Builtin, JudgmentKind, Primitive};
use super::syntax::{Sugar, Syntax, items};
use crate::notation::{Fixity, Item, LAST_RESORT, SPELLINGS, SPREAD};
use crate::term::{OpId, Replace, SortId, SortKind};

/// What a built-in form costs, so that a user's form with the same notation wins.
const BUILT_IN: u32 = 10;

pub(super) fn add_builtins(syntax: &mut Syntax, file: &File) {
    let text = file.all_text();
    add_conditions(syntax);
    add_substitution(syntax, &text);
    add_joins(syntax);
    add_spreads(syntax);
    add_primitives(syntax, &text);
}

/// Whether a text has a symbol, in any spelling. Seldom used notation is added only if it does.
pub(super) fn mentions(text: &str, symbol: &str) -> bool {
    let ascii = SPELLINGS.iter().filter(|row| row.0 == symbol).flat_map(|row| row.1);
    text.contains(symbol)
        || ascii.into_iter().any(|spelling| text.contains(&format!(" {spelling} ")))
}

fn sorts_of(syntax: &Syntax, kind: SortKind) -> Vec<SortId> {
    syntax.user_sorts().filter(|&sort| syntax.signature.sort(sort).kind == kind).collect()
}

fn condition(syntax: &mut Syntax, sugar: Sugar, template: &str, args: Vec<SortId>) {
    syntax.add_sugar(sugar, items(template), syntax.judgment_sort, args, Fixity::Open).cost =
        BUILT_IN;
}

fn wrapper(syntax: &mut Syntax, template: &str, sort: SortId, arg: SortId) {
    syntax.add_sugar(Sugar::Wrapper, items(template), sort, vec![arg], Fixity::Open);
}

fn add_conditions(syntax: &mut Syntax) {
    let binder = syntax.inner_sort("name", true);
    let free = syntax.inner_sort("fv(…)", true);
    for sort in syntax.user_sorts() {
        condition(syntax, Sugar::Builtin(Builtin::Equal), "_ = _", vec![sort, sort]);
        condition(syntax, Sugar::Builtin(Builtin::Differ), "_ ≠ _", vec![sort, sort]);
        wrapper(syntax, "fv~(~_~)", free, sort);
        if !syntax.declared_names(sort).is_empty() {
            wrapper(syntax, "_", binder, sort);
        }
    }
    condition(syntax, Sugar::Builtin(Builtin::Fresh), "_ ∉ _", vec![binder, free]);
    for names in sorts_of(syntax, SortKind::Names) {
        condition(syntax, Sugar::Builtin(Builtin::Occurs), "_ ∈ _", vec![names, free]);
    }
    condition(syntax, Sugar::Not, "not _", vec![syntax.judgment_sort]);
}

/// The operator that makes a variable of `sort` from a name, preferring an invisible one.
fn variable_op(syntax: &Syntax, names: SortId, sort: SortId) -> Option<OpId> {
    let candidates = syntax.grammar.productions.iter().filter(|production| {
        let op = syntax.signature.op(production.op);
        !production.rules_only
            && op.sort == sort
            && op.args == [names]
            && op.declares.is_empty()
            && op.binders.is_empty()
    });
    candidates.min_by_key(|production| production.items.len()).map(|production| production.op)
}

/// The sequence sorts whose elements have this sort.
fn sequences_of(syntax: &Syntax, element: SortId) -> Vec<SortId> {
    let sequences = syntax.declared.iter().filter(|it| it.is_sequence && it.parent.is_none());
    sequences.map(|it| it.sort).filter(|&sort| syntax.element_of(sort) == Some(element)).collect()
}

fn add_substitution(syntax: &mut Syntax, text: &str) {
    let replacement = syntax.inner_sort("substitution", true);
    let data = sorts_of(syntax, SortKind::Data);
    let after_brackets = || text.split('[').skip(1).filter_map(|rest| rest.split(']').next());
    let arrows = |inside: &str| inside.matches('↦').count() + inside.matches("|->").count();
    let has_two_arrows = after_brackets().any(|inside| arrows(inside) > 1);
    for names in sorts_of(syntax, SortKind::Names) {
        let variables = data.iter().filter_map(|&sort| {
            Some((sort, Replace::Variables(variable_op(syntax, names, sort)?)))
        });
        for (sort, replace) in variables.chain([(names, Replace::Names)]).collect::<Vec<_>>() {
            let mut pairs = vec![vec![names, sort]];
            for from in sequences_of(syntax, names) {
                pairs.extend(sequences_of(syntax, sort).into_iter().map(|to| vec![from, to]));
            }
            for (index, args) in pairs.into_iter().enumerate() {
                let (sugar, twice) = (Sugar::Replacement(replace), args.repeat(2));
                let op =
                    syntax.add_sugar(sugar, items("[~_ ↦ _~]"), replacement, args, Fixity::Open).op;
                if index > 0 && has_two_arrows {
                    let (sugar, notation) =
                        (Sugar::TwoReplacements(op), items("[~_ ↦ _~, _ ↦ _~]"));
                    syntax.add_sugar(sugar, notation, replacement, twice, Fixity::Open).cost =
                        LAST_RESORT;
                }
            }
        }
    }
    if syntax.signature.ops.iter().all(|op| op.sort != replacement) {
        return;
    }
    let is_prefix = |(at, _): (usize, &str)| {
        text[..at].ends_with(|c: char| c.is_whitespace() || c == '(')
            && text[at..].split(']').next().is_some_and(|inside| arrows(inside) > 0)
    };
    let has_prefix = text.match_indices('[').any(is_prefix);
    for sort in data {
        // On a map, the same brackets update it.
        let cost =
            if syntax.keyed.get(&sort).is_some_and(|it| it.is_map) { 2 * LAST_RESORT } else { 0 };
        let postfix = syntax.add_sugar(
            Sugar::Substitution,
            items("_~_"),
            sort,
            vec![sort, replacement],
            Fixity::Tightest,
        );
        postfix.cost = cost;
        if let Some(sugar) = has_prefix.then_some(Sugar::Prefixed(postfix.op)) {
            let (args, fixity) = (vec![replacement, sort], Fixity::Right(u32::from(u16::MAX) + 1));
            syntax.add_sugar(sugar, items("_~_"), sort, args, fixity).cost = LAST_RESORT;
        }
    }
}

fn add_joins(syntax: &mut Syntax) {
    for sort in sorts_of(syntax, SortKind::Data) {
        let declared = syntax.declared.iter().find(|it| it.sort == sort && it.parent.is_none());
        let (Some(list), Some(declared)) = (syntax.lists.get(&sort), declared) else { continue };
        let notation =
            [syntax.list_items(list.extend[0]).0, &[Item::Slot { spaced: true }]].concat();
        let place = declared.productions[0].0.line.place.clone();
        syntax.add_call(notation, vec![sort; 3], JudgmentKind::Append, Fixity::Left(0), &place);
        syntax.joins.extend(syntax.grammar.productions.last().map(|call| (sort, call.op)));
    }
}

/// The forms that dot forms are respelt as.
fn add_spreads(syntax: &mut Syntax) {
    if syntax.grammar.sequences.is_empty() {
        return;
    }
    let around = |inside: Vec<Item>| [items(SPREAD[0]), inside, items(SPREAD[1])].concat();
    for sort in sorts_of(syntax, SortKind::Data) {
        for extend in syntax.lists.get(&sort).map(|list| list.extend.clone()).unwrap_or_default() {
            let (notation, args) = (
                around(syntax.entry_items(extend)),
                syntax.signature.op(extend).args[1..].to_vec(),
            );
            let spread =
                syntax.add_sugar(Sugar::Spread(extend), notation, sort, args, Fixity::Open).op;
            syntax.spreads.insert(extend, spread);
        }
    }
    let judgment = syntax.judgment_sort;
    syntax
        .add_sugar(Sugar::Repeated, around(items("_")), judgment, vec![judgment], Fixity::Open)
        .cost = LAST_RESORT;
}

/// Arithmetic has a sort of its own. It stands for a term only where the calculus has no such `+` itself.
fn add_primitives(syntax: &mut Syntax, text: &str) {
    let (integers, strings) =
        (sorts_of(syntax, SortKind::Integers), sorts_of(syntax, SortKind::Strings));
    let mut computed = Vec::new();
    for &sort in integers.iter().chain(&strings) {
        let name = format!("computed {}", syntax.signature.sort(sort).name);
        let expression = syntax.inner_sort(&name, false);
        wrapper(syntax, "_", expression, sort);
        condition(syntax, Sugar::Builtin(Builtin::Equal), "_ = _", vec![sort, expression]);
        condition(syntax, Sugar::Builtin(Builtin::Less), "_ < _", vec![expression; 2]);
        condition(syntax, Sugar::Builtin(Builtin::AtMost), "_ ≤ _", vec![expression; 2]);
        for (builtin, sign) in [(Builtin::Less, ">"), (Builtin::AtMost, "≥")]
            .into_iter()
            .filter(|it| mentions(text, it.1))
        {
            let (sugar, notation) = (Sugar::Converse(builtin), items(&format!("_ {sign} _")));
            syntax
                .add_sugar(sugar, notation, syntax.judgment_sort, vec![expression; 2], Fixity::Open)
                .cost = LAST_RESORT;
        }
        syntax.computed.push((expression, sort));
        computed.push(expression);
    }
    let (numbers, texts) = computed.split_at(integers.len());
    let mut add = |primitive, template, sort, args: &[SortId], fixity| {
        for (sort, cost) in [(sort, 0), (syntax.computed_sort(sort), LAST_RESORT)] {
            syntax
                .add_sugar(
                    Sugar::Primitive(primitive),
                    items(template),
                    sort,
                    args.to_vec(),
                    fixity,
                )
                .cost = cost;
        }
    };
    for &number in numbers {
        add(Primitive::Add, "_ + _", number, &[number; 2], Fixity::Left(1));
        add(Primitive::Subtract, "_ - _", number, &[number; 2], Fixity::Left(1));
        add(Primitive::Multiply, "_ * _", number, &[number; 2], Fixity::Left(2));
        add(Primitive::Divide, "_ / _", number, &[number; 2], Fixity::Left(2));
        add(Primitive::Modulo, "_ % _", number, &[number; 2], Fixity::Left(2));
    }
    for &text in texts {
        add(Primitive::Concatenate, "_ ^ _", text, &[text; 2], Fixity::Left(1));
    }
    if let (Some(&number), Some(&text)) = (numbers.first(), texts.first()) {
        add(Primitive::Length, "@length~(~_~)", number, &[text], Fixity::Open);
        add(Primitive::Code, "@code~(~_~, _~)", number, &[text, number], Fixity::Open);
        add(Primitive::Decimal, "@decimal~(~_~)", text, &[number], Fixity::Open);
        add(Primitive::Character, "@char~(~_~)", text, &[number], Fixity::Open);
    }
}
