//! Finite maps and sets, which are lists, and the notation for their operations.

use super::draft::Draft;
use super::file::{Collection, File, SortText};
use super::operations::{self, Filter};
use super::rule::{Builtin, Condition, Pattern};
use super::scope::Scope;
use super::syntax::{Sugar, Syntax, items};
use super::{forms, lower};
use crate::notation::{Fixity, Item, LAST_RESORT};
use crate::term::{OpId, SortId, SortKind, Term};

/// One form of entry of a map or set.
#[derive(Clone, Copy, Debug)]
pub(super) struct EntryForm {
    /// The operator that adds it to a list.
    pub extend: OpId,
    /// The constructor of the entry's one argument, if the key is inside that.
    pub inside: Option<OpId>,
    /// The key's place among the entry's arguments, or among that constructor's.
    pub key: usize,
    pub key_sort: SortId,
}

/// A map, a set, or a sequence, which has the operations of a set.
#[derive(Clone, Debug)]
pub(super) struct Keyed {
    pub empty: OpId,
    pub entries: Vec<EntryForm>,
    pub is_map: bool,
    pub is_unordered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    /// These four are for the form of entry that this operator adds.
    Member(OpId),
    NonMember(OpId),
    Lookup(OpId),
    Update(OpId),
    Domain,
    FreeNames,
    Union,
    DisjointUnion,
    Filter(Filter),
    Subset,
    Superset,
    Distinct,
}

/// Where the key of an entry is: the metavariable that `@key` names, or else the first.
fn entry_form(syntax: &mut Syntax, text: &SortText, extend: OpId, at: usize) -> EntryForm {
    let args = syntax.signature.op(extend).args[1..].to_vec();
    let whole = EntryForm { extend, inside: None, key: 0, key_sort: args[0] };
    let Some(entry) = text.productions.get(at).filter(|_| text.collection == Some(Collection::Map))
    else {
        return whole;
    };
    let declared = syntax.declared.iter().find(|it| it.sort == args[0] && it.parent.is_none());
    let (line, inside, args) = match declared.map(|it| &it.productions[..]) {
        Some([(only, Some(op))]) if args.len() == 1 && !syntax.sugar.contains_key(op) => {
            (only.line.clone(), Some(*op), syntax.signature.op(*op).args.clone())
        }
        _ => (
            super::sequences::sequence_parts(&entry.line).map_or(entry.line.clone(), |it| it.0),
            None,
            args,
        ),
    };
    // Its faults have been reported once already.
    let reported = syntax.errors.len();
    let form = forms::form(syntax, &line);
    syntax.errors.truncate(reported);
    let named = entry.get("key").and_then(|key| {
        let is_key = |name: &str| name.strip_suffix('1').unwrap_or(name) == key.text;
        form.slots
            .iter()
            .position(|it| is_key(&it.0.text))
            .or_else(|| forms::slot(syntax, &form, key))
    });
    // Binders with fixed names come first, and a whole production starts with the shorter list.
    let first = usize::from(form.slots.len() > args.len());
    let key = (named.unwrap_or(first) + args.len()).saturating_sub(form.slots.len());
    args.get(key).map_or(whole, |&key_sort| EntryForm { extend, inside, key, key_sort })
}

/// Finds the keys of the maps and sets, and adds the notation that some line may use.
pub(super) fn declare(syntax: &mut Syntax, file: &File) {
    for (text, declared) in
        file.sorts.iter().zip(syntax.declared.clone()).filter(|it| it.0.parent.is_none())
    {
        let Some(list) = syntax.lists.get(&declared.sort).cloned() else { continue };
        let has_entries = list.extend.iter().all(|&op| syntax.signature.op(op).args.len() > 1);
        let is_map = text.collection == Some(Collection::Map);
        if !has_entries || !is_map && syntax.element_of(declared.sort).is_none() {
            let error = || {
                text.stems[0]
                    .error("a set has elements of one sort, and each entry of a map has a key")
            };
            syntax.errors.extend(text.collection.map(|_| error()));
            continue;
        } else if text.collection.is_none() && !declared.is_sequence {
            continue;
        }
        let entries = list
            .extend
            .iter()
            .enumerate()
            .map(|(at, &op)| entry_form(syntax, text, op, at))
            .collect();
        let is_unordered = text.collection == Some(Collection::Set)
            || text.productions.iter().any(|it| it.has("unordered"));
        syntax
            .keyed
            .insert(declared.sort, Keyed { empty: list.empty, entries, is_map, is_unordered });
    }
    let unordered: Vec<SortId> =
        syntax.keyed.iter().filter(|it| it.1.is_unordered).map(|it| *it.0).collect();
    if !unordered.is_empty() {
        syntax.unordered =
            syntax.user_sorts().filter(|&sort| syntax.can_hold(sort, &unordered)).collect();
    }
    let text = file.all_text();
    for (sort, keyed) in syntax.keyed.clone() {
        add_notation(syntax, sort, &keyed, &text);
    }
}

/// The sorts of sets and sequences with these elements, the one that a vector has first.
fn sets_of(syntax: &Syntax, element: SortId) -> Vec<SortId> {
    let sets =
        syntax.keyed.iter().filter(|(_, it)| !it.is_map && it.entries[0].key_sort == element);
    let mut sets: Vec<SortId> = sets.map(|(&sort, _)| sort).collect();
    sets.sort_by_key(|&sort| !syntax.grammar.sequences.contains(&(sort, element)));
    sets
}

fn add_notation(syntax: &mut Syntax, sort: SortId, keyed: &Keyed, text: &str) {
    let (judgment, mut wanted) = (syntax.judgment_sort, Vec::new());
    let mut want = |operation, items: Vec<Item>, result, args: &[SortId], fixity, rank: usize| {
        wanted.push((Sugar::Collection(operation), items, result, args.to_vec(), fixity, rank));
    };
    let mut keys = Vec::new();
    for form in &keyed.entries {
        let (extend, key) = (form.extend, form.key_sort);
        let (entry, args) = (syntax.entry_items(extend), &syntax.signature.op(extend).args[1..]);
        for (operation, sign) in
            [(Operation::Member(extend), " ∈ _"), (Operation::NonMember(extend), " ∉ _")]
        {
            let notation = [&entry[..], &items(sign)[1..]].concat();
            want(operation, notation, judgment, &[args, &[sort]].concat(), Fixity::Open, 0);
        }
        if let ([value], true) = (&operations::value_sorts(syntax, form)[..], keyed.is_map) {
            let rank = keys.iter().filter(|&&other| other == key).count();
            want(
                Operation::Lookup(extend),
                items("_~(~_~)"),
                *value,
                &[sort, key],
                Fixity::Open,
                rank,
            );
            if form.inside.is_none() {
                want(
                    Operation::Update(extend),
                    items("_~[~_ ↦ _~]"),
                    sort,
                    &[sort, key, *value],
                    Fixity::Tightest,
                    rank,
                );
            }
        }
        for (rank, set) in sets_of(syntax, key)
            .into_iter()
            .enumerate()
            .filter(|_| keyed.is_map && !keys.contains(&key))
        {
            want(
                Operation::Domain,
                items("dom~(~_~)"),
                set,
                &[sort],
                Fixity::Open,
                rank + 8 * keys.len(),
            );
            want(
                Operation::Filter(Filter::Without),
                items("_ ∖ _"),
                sort,
                &[sort, set],
                Fixity::Left(1),
                rank,
            );
        }
        keys.push(key);
    }
    want(Operation::Union, items("_ ∪ _"), sort, &[sort; 2], Fixity::Left(1), 0);
    want(Operation::DisjointUnion, items("_ ⊎ _"), sort, &[sort; 2], Fixity::Left(1), 0);
    want(Operation::Filter(Filter::Without), items("_ ∖ _"), sort, &[sort; 2], Fixity::Left(1), 0);
    want(Operation::Filter(Filter::Within), items("_ ∩ _"), sort, &[sort; 2], Fixity::Left(2), 0);
    want(Operation::Subset, items("_ ⊆ _"), judgment, &[sort; 2], Fixity::Open, 0);
    want(Operation::Superset, items("_ ⊇ _"), judgment, &[sort; 2], Fixity::Open, 0);
    want(Operation::Distinct, items("distinct _"), judgment, &[sort], Fixity::Open, 0);
    want(Operation::Distinct, items("_ distinct"), judgment, &[sort], Fixity::Open, 0);
    if !keyed.is_map
        && syntax.signature.sort(keys[0]).kind == SortKind::Names
        && text.contains("fv")
    {
        let rank = sets_of(syntax, keys[0]).iter().position(|&set| set == sort).unwrap_or_default();
        for whole in syntax.user_sorts().filter(|&whole| syntax.can_hold(whole, &keys)) {
            want(Operation::FreeNames, items("fv~(~_~)"), sort, &[whole], Fixity::Open, rank);
        }
    }
    let is_used = |items: &[Item]| {
        items.iter().filter_map(Item::token).all(|it| super::builtin::mentions(text, it))
    };
    for (sugar, items, result, args, fixity, rank) in wanted.into_iter().filter(|it| is_used(&it.1))
    {
        syntax.add_sugar(sugar, items, result, args, fixity).cost = LAST_RESORT + rank as u32;
    }
    if keyed.is_map
        || keyed.is_unordered
        || ["∪", "∖", "⊆", "∩", "⊎", "∅"].iter().any(|it| text.contains(it))
    {
        let empty = syntax.add_production(keyed.empty, items("∅"), Fixity::Open);
        (empty.cost, empty.rules_only) = (LAST_RESORT, !keyed.is_map && !keyed.is_unordered);
        syntax.add_sugar(Sugar::Wrapper, items("{~_~}"), sort, vec![sort], Fixity::Open).cost =
            LAST_RESORT;
    }
}

fn form_of(draft: &Draft, extend: OpId) -> EntryForm {
    let entries = &draft.syntax.keyed[&draft.syntax.signature.op(extend).sort].entries;
    *entries.iter().find(|form| form.extend == extend).expect("only its own entries have notation")
}

/// Adds the judgment of an operation that has a result. That is the last of the operands.
pub(super) fn lower(
    draft: &mut Draft,
    operation: Operation,
    term: Term,
    operands: Vec<Pattern>,
    scope: &mut Scope,
) {
    let sorts: Vec<SortId> =
        draft.store.args(term).iter().map(|&arg| draft.store.sort(arg)).collect();
    let (result, place) = (draft.store.sort(term), &scope.place);
    let op = match operation {
        Operation::Lookup(extend) => operations::lookup(draft, form_of(draft, extend), place),
        Operation::Update(extend) => operations::update(draft, form_of(draft, extend), place),
        Operation::Domain => operations::domain(draft, sorts[0], result, place),
        Operation::FreeNames => operations::free_names(draft, sorts[0], result, place),
        Operation::Union => operations::union(draft, result, place),
        Operation::DisjointUnion => operations::disjoint_union(draft, result, place),
        Operation::Filter(filter) => operations::filter(draft, filter, result, sorts[1], place),
        _ => unreachable!("the others are conditions, and have no result"),
    };
    scope.holds(op, &operands);
}

/// Adds the judgment of an operation that is a premise.
pub(super) fn condition(draft: &mut Draft, operation: Operation, term: Term, scope: &mut Scope) {
    let (mut args, place) = (draft.store.args(term).to_vec(), scope.place.clone());
    let (Operation::Member(extend) | Operation::NonMember(extend)) = operation else {
        let (sort, mut operands) = (draft.store.sort(args[0]), lower::inputs(draft, term, scope));
        if operation == Operation::Superset {
            operands.reverse();
        }
        let define = if operation == Operation::Distinct {
            operations::distinct
        } else {
            operations::subset
        };
        return scope.holds(define(draft, sort, &place), &operands);
    };
    let (form, mut whole) = (form_of(draft, extend), args.remove(args.len() - 1));
    let is_member = operation == Operation::Member(extend);
    if !draft.syntax.keyed[&draft.store.sort(whole)].is_map {
        // The keys of a map need not be listed to find one.
        if draft.sugar(whole) == Some(Sugar::Collection(Operation::Domain)) {
            whole = draft.store.arg(whole, 0);
        }
        let op =
            operations::contains(draft, is_member, form.key_sort, draft.store.sort(whole), &place);
        let operands = [args[0], whole].map(|it| lower::side(draft, it, scope));
        return scope.holds(op, &operands);
    }
    let start = scope.conditions.len();
    let mut operands = vec![scope.matching(false, |scope| lower::pattern(draft, whole, scope))];
    let mut entry: Vec<Pattern> = scope
        .matching(true, |scope| args.iter().map(|&it| lower::pattern(draft, it, scope)).collect());
    operands.push(match (form.inside, &entry[0]) {
        (None, _) => entry.remove(form.key),
        (Some(_), Pattern::Apply(_, parts)) => parts[form.key].clone(),
        (Some(constructor), whole) => {
            let parts = scope.all_anonymous(&draft.syntax.signature.op(constructor).args);
            scope.builtin(Builtin::Equal, whole, &Pattern::Apply(constructor, parts.clone()));
            parts[form.key].clone()
        }
    });
    scope.holds(operations::lookup(draft, form, &place), operands.iter().chain(&entry));
    if !is_member {
        let denied = scope.conditions.split_off(start);
        scope.conditions.push(Condition::Not(denied));
    }
}
