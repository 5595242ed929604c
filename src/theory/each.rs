//! Lowers what goes through sequences element by element: `@each`, spreads and picked indices.

use super::auxiliary::{self, Heading, extended};
use super::draft::Draft;
use super::indices::{Link, Resolved, free_lifted, singleton, with_elements};
use super::lower;
use super::rule::{Atom, Builtin, JudgmentKind, Pattern, Reason, WrittenLine};
use super::scope::Scope;
use super::syntax::MOST_ARGUMENTS;
use crate::source::Diagnostic;
use crate::term::{OpId, SortId, Term};

/// A judgment that goes through equally long lists, from the last entry to the first.
struct Traversal<'a> {
    /// The metavariables that are the same for each entry.
    parameters: Vec<Term>,
    /// For each list, the pattern of its entries, as a list of one.
    entries: Vec<Term>,
    /// For the parameters and then the lists, whether it computes them.
    outputs: Vec<bool>,
    /// The premise that holds of each entry.
    body: Option<&'a Resolved>,
    /// Names that an entry binds, each with a parameter that it is fresh for.
    fresh: Vec<(Term, Term)>,
}

fn count(terms: &[Term], meta: Term) -> usize {
    terms.iter().filter(|&&other| other == meta).count()
}

fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    terms.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// Declares a traversal, with its rule for empty lists and then its rule for longer ones.
fn define(draft: &mut Draft, traversal: &Traversal, outer: &Scope) -> OpId {
    let Traversal { parameters, entries, outputs, body, fresh } = traversal;
    if outputs.len() > MOST_ARGUMENTS {
        let message =
            format!("a line with `@each` may have {MOST_ARGUMENTS} metavariables at most");
        draft.errors.push(Diagnostic::at(&outer.place, message).past_limit());
    }
    let sorts = parameters.iter().chain(entries).map(|&term| draft.store.sort(term)).collect();
    let op = draft.syntax.add_op("each", draft.syntax.lowered_sort, sorts);
    draft.syntax.add_judgment(op, JudgmentKind::Each(entries.len()), &outer.place).outputs =
        outputs.clone();
    for extends in [false, true] {
        let mut scope = Scope { shared: outer.shared.clone(), ..Scope::new(&outer.place) };
        let mut whole: Vec<Pattern> =
            parameters.iter().map(|&meta| lower::variable(draft, meta, &mut scope)).collect();
        scope.known.extend(parameters.iter().zip(outputs).filter(|it| !it.1).map(|it| it.0));
        let mut rest = whole.clone();
        for (&entry, &is_output) in entries.iter().zip(&outputs[parameters.len()..]) {
            let sort = draft.store.sort(entry);
            let Some(extend) = draft.store.op(entry).filter(|_| extends) else {
                whole.push(Pattern::Apply(draft.syntax.lists[&sort].empty, vec![]));
                continue;
            };
            let earlier = scope.anonymous(sort);
            let args = draft.store.args(entry).to_vec().into_iter().skip(1);
            let args: Vec<Pattern> = scope.matching(!is_output, |scope| {
                args.map(|it| lower::pattern(draft, it, scope)).collect()
            });
            scope.known.extend(draft.metavariables(entry).into_iter().filter(|_| !is_output));
            whole.push(extended(extend, &earlier, &args));
            rest.push(earlier);
        }
        let mut conventions = Vec::new();
        if extends {
            scope.holds(op, &rest);
            let own = scope.conditions.len();
            for &(binder, target) in fresh {
                let [binder, target] =
                    [binder, target].map(|it| lower::variable(draft, it, &mut scope));
                scope.builtin(Builtin::Fresh, &binder, &target);
            }
            conventions = scope.conditions.split_off(own);
        }
        let mut premises: Vec<_> = scope.take_premises(Reason::Within(None)).collect();
        scope.conditions = conventions;
        premises.extend(scope.take_premises(Reason::VariableConvention));
        let body = body.filter(|_| extends);
        if let Some(body) = body {
            lower::condition(draft, body.term, &mut scope);
            premises.extend(scope.take_line(0));
        }
        let mut rule = scope.into_rule(Atom { op, args: whole });
        rule.premises = premises;
        let written =
            |it: &Resolved| WrittenLine { line: it.line.clone(), term: it.term, each: vec![] };
        rule.written_premises.extend(body.map(written));
        draft.add_rule(rule);
    }
    op
}

/// Adds that a premise holds of each entry.
pub(super) fn premise(draft: &mut Draft, line: &Resolved, scope: &mut Scope) {
    let elements: Vec<Vec<Term>> = line.each.iter().map(|it| draft.metavariables(it.0)).collect();
    let own = draft.metavariables(line.term);
    let parameters = distinct(own.iter().copied().filter(|&meta| {
        let is_shared = line.is_indexed || count(&scope.shared, meta) > count(&own, meta);
        is_shared && !elements.iter().flatten().any(|&it| it == meta) && !draft.is_wildcard(meta)
    }));
    let judgment = draft.store.op(line.term).and_then(|op| draft.syntax.judgments.get(&op));
    let is_output = |meta: &Term| {
        let args = draft.store.args(line.term).iter().enumerate();
        let mut places = args.filter(|it| draft.metavariables(*it.1).contains(meta)).peekable();
        places.peek().is_some() && places.all(|(at, _)| judgment.is_some_and(|it| it.outputs[at]))
    };
    let is_given: Vec<bool> =
        line.each.iter().map(|it| lower::is_known(draft, it.1, scope)).collect();
    let computes = |at: usize| {
        let is_elsewhere =
            |meta: &Term| (0..elements.len()).any(|it| it != at && elements[it].contains(meta));
        match judgment {
            Some(_) => {
                elements[at].iter().any(is_output)
                    && elements[at].iter().all(|meta| is_output(meta) || is_elsewhere(meta))
            }
            None => !is_given[at] && is_given.contains(&true),
        }
    };
    let lists: Vec<bool> = (0..elements.len()).map(computes).collect();
    let outputs = parameters.iter().map(is_output).chain(lists.iter().copied()).collect();
    let entries = line.each.iter().map(|binding| binding.0).collect();
    let traversal = Traversal { parameters, entries, outputs, body: Some(line), fresh: vec![] };
    let op = define(draft, &traversal, scope);
    let mut args: Vec<Pattern> =
        traversal.parameters.iter().map(|&meta| lower::variable(draft, meta, scope)).collect();
    for (binding, is_output) in line.each.iter().zip(lists) {
        args.push(scope.matching(is_output, |scope| lower::pattern(draft, binding.1, scope)));
    }
    scope.holds(op, &args);
}

/// The list that a spread stands for. Its columns are zipped into it, or unzipped from it.
pub(super) fn spread(draft: &mut Draft, term: Term, extend: OpId, scope: &mut Scope) -> Pattern {
    if let Some(known) = scope.spreads.get(&term) {
        return known.clone();
    }
    let (sort, args) = (draft.store.sort(term), draft.store.args(term).to_vec());
    let list = scope.anonymous(sort);
    scope.spreads.insert(term, list.clone());
    let (lifted, own) = (free_lifted(draft, &args), draft.metavariables(term));
    let mut entry = vec![draft.store.apply(draft.syntax.lists[&sort].empty, &[])];
    entry.extend(args.iter().map(|&arg| with_elements(draft, arg, 'ₓ')));
    let entry = draft.store.apply(extend, &entry);
    let (mut columns, mut elements) = (Vec::new(), Vec::new());
    for &meta in &lifted {
        let (sequence, element) = (draft.lifted[&meta], with_elements(draft, meta, 'ₓ'));
        let only_it_checks = lower::subsort_of(draft, sequence).is_some()
            && lower::subsort_of(draft, element).is_none();
        // A column that nothing else mentions is never built.
        if count(&scope.shared, sequence) > count(&own, sequence) || only_it_checks {
            columns.push((singleton(draft, sequence, element), sequence));
        }
        elements.push(element);
    }
    let is_any_list = draft.syntax.lists[&sort].extend.len() == 1
        && draft.store.args(entry)[1..] == elements
        && elements.iter().all(|&element| lower::subsort_of(draft, element).is_none());
    if columns.is_empty() && is_any_list {
        return list;
    }
    let mut parameters = distinct(draft.metavariables(entry));
    parameters.retain(|meta| !elements.contains(meta) && !draft.is_wildcard(*meta));
    let fresh = if scope.is_matching { fresh_in(draft, entry, &elements, scope) } else { vec![] };
    let parameters = distinct(parameters.into_iter().chain(fresh.iter().map(|it| it.1)));
    let is_found =
        |meta: &Term| scope.is_matching && !scope.known.contains(meta) && own.contains(meta);
    let mut outputs: Vec<bool> = parameters.iter().map(is_found).collect();
    outputs.push(!scope.is_matching);
    outputs.extend(columns.iter().map(|_| scope.is_matching));
    let entries = [entry].into_iter().chain(columns.iter().map(|it| it.0)).collect();
    let traversal = Traversal { parameters, entries, outputs, body: None, fresh };
    let op = define(draft, &traversal, scope);
    let mut variable = |&meta: &Term| lower::variable(draft, meta, scope);
    let mut args: Vec<Pattern> = traversal.parameters.iter().map(&mut variable).collect();
    args.push(list.clone());
    args.extend(columns.iter().map(|column| variable(&column.1)));
    scope.holds(op, &args);
    list
}

/// The variable convention for the names that an entry binds. It stands where they are chosen.
fn fresh_in(draft: &Draft, entry: Term, elements: &[Term], scope: &Scope) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    for part in draft.store.subterms(entry) {
        let binders =
            draft.store.op(part).map_or(&[][..], |op| &draft.syntax.signature.op(op).binders);
        let binders = binders.iter().map(|binder| draft.store.arg(part, binder.arg));
        for binder in binders.filter(|binder| elements.contains(binder)) {
            let names = draft.syntax.convention_names(draft.store.sort(binder));
            let holds = |target: &&Term| draft.syntax.can_hold(draft.store.sort(**target), &names);
            found.extend(scope.avoided.iter().filter(holds).map(|&target| (binder, target)));
        }
    }
    found
}

/// The constructor that holds a written list as its columns.
pub(super) fn columns(
    draft: &mut Draft,
    term: Term,
    mut args: Vec<Pattern>,
    scope: &mut Scope,
) -> Pattern {
    let written = draft.store.op(term);
    let all = &draft.syntax.grammar.columns;
    let columns =
        all.iter().find(|it| Some(it.written) == written).expect("it has columns").clone();
    let sort_of = |draft: &Draft, op: OpId| draft.syntax.signature.op(op).sort;
    let lists: Vec<(OpId, OpId)> =
        [columns.rows].into_iter().chain(columns.columns.clone()).collect();
    let sorts: Vec<SortId> = lists.iter().map(|list| sort_of(draft, list.0)).collect();
    let (word, template) = if scope.is_matching {
        ("zip", "_ are the rows of")
    } else {
        ("unzip", "_ has the columns")
    };
    let template = format!("{template}{}", " _".repeat(sorts.len() - 1));
    let (heading, is_matching) =
        (Heading::relation(draft, word, &template, &sorts), scope.is_matching);
    let op = auxiliary::define(draft, heading, &scope.place, |draft, op| {
        draft.syntax.judgments[&op].outputs =
            (0..sorts.len()).map(|at| (at == 0) == is_matching).collect();
        auxiliary::rule(draft, op, |_, _| {
            lists.iter().map(|it| Pattern::Apply(it.0, vec![])).collect()
        });
        auxiliary::rule(draft, op, |draft, scope| {
            let shorter = scope.all_anonymous(&sorts);
            let row = scope.all_anonymous(&draft.syntax.signature.op(columns.rows.1).args[1..]);
            scope.holds(op, &shorter);
            let entries = [&row[..]].into_iter().chain(row.chunks(1));
            lists
                .iter()
                .zip(&shorter)
                .zip(entries)
                .map(|((it, list), entry)| extended(it.1, list, entry))
                .collect()
        });
    });
    let unzipped = scope.all_anonymous(&sorts[1..]);
    scope.holds(op, [&args[columns.index]].into_iter().chain(&unzipped));
    args.splice(columns.index..=columns.index, unzipped.iter().cloned());
    let binders = draft.syntax.signature.op(columns.core).binders.iter().map(|it| &args[it.arg]);
    let binders = binders.filter(|binder| unzipped.contains(binder)).cloned();
    scope.binders.entry(draft.store.arg(term, columns.index)).or_default().extend(binders);
    Pattern::Apply(columns.core, args)
}

pub(super) fn links(draft: &mut Draft, links: &[Link], scope: &mut Scope) {
    for link in links {
        let (op, metas) = match link {
            Link::Pick(pairs) => {
                let metas: Vec<Term> =
                    pairs.iter().map(|it| it.1).chain(pairs.iter().map(|it| it.0)).collect();
                (pick(draft, &metas, scope), metas)
            }
            Link::SameLength(sequences) => {
                (same_length(draft, sequences, scope), sequences.clone())
            }
        };
        let args: Vec<Pattern> =
            metas.iter().map(|&meta| lower::variable(draft, meta, scope)).collect();
        scope.holds(op, &args);
    }
}

/// Each of these lists with one more element, and those elements.
fn longer(
    draft: &Draft,
    lists: &[Pattern],
    sorts: &[SortId],
    scope: &mut Scope,
) -> [Vec<Pattern>; 2] {
    let extend = |(list, sort): (&Pattern, &SortId)| {
        let extend = draft.syntax.lists[sort].extend[0];
        let element = scope.anonymous(draft.syntax.signature.op(extend).args[1]);
        (extended(extend, list, std::slice::from_ref(&element)), element)
    };
    <(Vec<_>, Vec<_>)>::into(lists.iter().zip(sorts).map(extend).unzip())
}

/// The judgment about some sequences and then their elements at one position.
fn pick(draft: &mut Draft, metas: &[Term], scope: &Scope) -> OpId {
    let sorts: Vec<SortId> = metas.iter().map(|&meta| draft.store.sort(meta)).collect();
    let (lists, elements) = sorts.split_at(sorts.len() / 2);
    let slots = vec!["_"; lists.len()].join(" and ");
    let template = format!("one position of {slots} holds {slots}");
    let heading =
        Heading { outputs: lists.len(), ..Heading::relation(draft, "pick", &template, &sorts) };
    auxiliary::define(draft, heading, &scope.place, |draft, op| {
        auxiliary::rule(draft, op, |draft, scope| {
            let shorter = scope.all_anonymous(lists);
            longer(draft, &shorter, lists, scope).concat()
        });
        auxiliary::rule(draft, op, |draft, scope| {
            let [shorter, picked] = [lists, elements].map(|sorts| scope.all_anonymous(sorts));
            scope.holds(op, shorter.iter().chain(&picked));
            let [whole, _] = longer(draft, &shorter, lists, scope);
            [whole, picked].concat()
        });
    })
}

fn same_length(draft: &mut Draft, sequences: &[Term], scope: &Scope) -> OpId {
    let sorts: Vec<SortId> = sequences.iter().map(|&meta| draft.store.sort(meta)).collect();
    let template = format!("{} are equally long", vec!["_"; sorts.len()].join(" and "));
    let heading = Heading::relation(draft, "same-length", &template, &sorts);
    auxiliary::define(draft, heading, &scope.place, |draft, op| {
        auxiliary::rule(draft, op, |draft, _| {
            sorts
                .iter()
                .map(|sort| Pattern::Apply(draft.syntax.lists[sort].empty, vec![]))
                .collect()
        });
        auxiliary::rule(draft, op, |draft, scope| {
            let shorter = scope.all_anonymous(&sorts);
            scope.holds(op, &shorter);
            let [whole, _] = longer(draft, &shorter, &sorts, scope);
            whole
        });
    })
}
