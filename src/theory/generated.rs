//! The rules that subsorts, contexts and joins of lists lower to.

use super::auxiliary::{self, extended};
use super::draft::Draft;
use super::line::Line;
use super::rule::{Atom, Condition, JudgmentKind, Pattern, WrittenLine};
use super::scope::Scope;
use super::sequences::{sequence_parts, with_vectors};
use super::syntax::{DeclaredSort, Sugar};
use super::{indices, lower, read};
use crate::notation::{Event, Item, split_production};
use crate::term::{OpId, SortId, Term};

pub(super) fn lower_subsorts_and_contexts(draft: &mut Draft) {
    for declared in draft.syntax.declared.clone() {
        let Some(judgment) = declared.judgment else { continue };
        for (entry, frame) in &declared.productions {
            let is_list = draft.syntax.lists.contains_key(&declared.sort);
            match sequence_parts(&entry.line).filter(|_| is_list) {
                Some((item, _)) => lower_sequence(draft, judgment, &entry.line, &item),
                None => lower_production(draft, &declared, judgment, &entry.line, *frame),
            }
        }
    }
}

/// A subsort of a list, such as `v1, …, vn`, has the lists whose entries all fit the item.
fn lower_sequence(draft: &mut Draft, judgment: OpId, line: &Line, item: &Line) {
    let sort = draft.syntax.signature.op(judgment).args[0];
    let Some(entry) = read::parse(draft, item, sort) else { return };
    let (mut scope, empty) =
        (Scope::new(&line.place), Pattern::Apply(draft.syntax.lists[&sort].empty, vec![]));
    draft.add_rule(scope.clone().into_rule(Atom { op: judgment, args: vec![empty.clone()] }));
    let shorter = scope.anonymous(sort);
    scope.impose(judgment, &shorter);
    match lower::pattern(draft, entry, &mut scope) {
        Pattern::Apply(extend, args) if args.first() == Some(&empty) => {
            let args = vec![extended(extend, &shorter, &args[1..])];
            draft.add_rule(scope.into_rule(Atom { op: judgment, args }));
        }
        _ => draft.errors.push(item.error("this is not one entry of the parent sort")),
    }
}

/// Gives a production of a context one argument for each spread in it, and gives its arguments.
fn reshape_frame(draft: &mut Draft, frame: OpId, whole: Term, hole: &str) -> Vec<Term> {
    let (mut items, mut args, mut spaced, mut inside) = (Vec::new(), Vec::new(), false, None);
    draft.notation.pieces(&draft.store, whole, &mut |event| match (event, inside) {
        (Event::Leave { term }, Some(argument)) if term == argument => inside = None,
        (_, Some(_)) | (Event::Leave { .. }, _) => {}
        (Event::Space, _) => spaced = true,
        (Event::Enter { term, .. }, _) => {
            let is_plug = matches!(draft.sugar(term), Some(Sugar::Call(op)) if draft.syntax.judgments[&op].kind == JudgmentKind::Plug);
            let is_whole = is_plug || matches!(draft.sugar(term), Some(Sugar::Spread(_))) || draft.store.op(term).is_none();
            if is_whole && draft.spelling(term) != hole {
                args.push(if is_plug { draft.store.arg(term, 0) } else { term });
                items.push(Item::Slot { spaced: std::mem::take(&mut spaced) });
                inside = Some(term);
            }
        }
        _ => {
            let text = if event.text() == hole { "□" } else { event.text() };
            items.push(Item::Token { text: text.to_owned(), spaced: std::mem::take(&mut spaced) });
        }
    });
    draft.syntax.signature.ops[frame.index()].args =
        args.iter().map(|&arg| draft.store.sort(arg)).collect();
    let productions = draft.syntax.grammar.productions.iter_mut();
    productions.filter(|it| it.op == frame).for_each(|it| it.items.clone_from(&items));
    args
}

/// Reads a production as a pattern of the parent sort, in which no metavariable repeats.
fn lower_production(
    draft: &mut Draft,
    declared: &DeclaredSort,
    judgment: OpId,
    line: &Line,
    frame: Option<OpId>,
) {
    let (original, line) = (line, &with_vectors(line, &|word| draft.syntax.stem(word).is_some()));
    let sorts = draft.syntax.signature.op(judgment).args.clone();
    let hole = sorts.get(1).map(|&sort| format!("{}0000", draft.syntax.signature.sort(sort).name));
    let pieces = split_production(&line.text, &|word| draft.syntax.stem(word).is_some());
    let (mut text, mut slots, mut holes) = (String::new(), Vec::<(String, SortId)>::new(), 0);
    let mut copied = 0;
    for (index, piece) in pieces.iter().enumerate() {
        text.push_str(&line.text[copied..piece.span.start]);
        copied = piece.span.end;
        let next = pieces.get(index + 1).map(|next| next.text.as_str());
        match (draft.syntax.stem(&piece.text), &hole) {
            (Some(stem), _) => {
                let mut name = piece.text.clone();
                while slots.iter().any(|slot| slot.0 == name) {
                    name.push('\'');
                }
                text.push_str(&name);
                slots.push((name, stem.sort));
                let is_context = draft
                    .syntax
                    .declared
                    .iter()
                    .any(|other| other.is_context && other.sort == stem.sort);
                let fills_itself = next == Some("[")
                    && pieces.get(index + 2).is_some_and(|inner| is_hole(draft, &inner.text));
                if let Some(hole) = hole.as_ref().filter(|_| is_context && !fills_itself) {
                    text.push_str(&format!("[{hole}]"));
                    holes += 1;
                }
            }
            (None, Some(hole))
                if piece.text == "□"
                    || piece.text == "[" && next == Some("]") && pieces.len() == 2 =>
            {
                text.push_str(&format!(" {hole} "));
                holes += 1;
                if piece.text == "[" {
                    break;
                }
            }
            (None, _) => text.push_str(&line.text[piece.span.clone()]),
        }
    }
    if hole.is_some() && holes != 1 {
        let error =
            original.error(format!("a context has one hole, and this production has {holes}"));
        return draft
            .errors
            .push(error.help(format!("it needs one `□` or one `{}`", declared.stems[0])));
    }
    let rewritten = text != original.text;
    let own = if rewritten { Line::made_up(text) } else { original.clone() };
    let reported = draft.errors.len();
    let Some(term) = read::parse(draft, &own, sorts[sorts.len() - 1]) else {
        if let Some(error) = draft.errors.get_mut(reported) {
            error.place =
                error.place.take().filter(|_| !rewritten).or(Some(original.place.clone()));
            let parent = declared.parent.as_deref().unwrap_or_default();
            error.notes.push(format!(
                "a production of `{}` must be a form of `{parent}`",
                declared.stems[0]
            ));
        }
        return;
    };
    let (line, written) = (
        original,
        WrittenLine { line: Line { place: original.place.clone(), ..own }, term, each: vec![] },
    );
    let whole = indices::resolve(draft, &[&written], true, vec![])[0].term;
    let (mut scope, mut args) = (Scope::new(&line.place), Vec::new());
    if let (Some(frame), Some(hole)) = (frame, hole) {
        let has_spread = draft
            .store
            .subterms(whole)
            .iter()
            .any(|&it| matches!(draft.sugar(it), Some(Sugar::Spread(_))));
        let parts = match has_spread {
            true => reshape_frame(draft, frame, whole, &hole),
            false => slots.iter().map(|(name, sort)| draft.store.meta(*sort, name)).collect(),
        };
        scope.is_matching = true;
        args.push(Pattern::Apply(
            frame,
            parts.into_iter().map(|it| lower::pattern(draft, it, &mut scope)).collect(),
        ));

        let hole = draft.store.meta(sorts[1], &hole);
        args.push(lower::pattern(draft, hole, &mut scope));
    }
    (scope.is_matching, scope.known) = (true, vec![]);
    args.push(lower::pattern(draft, whole, &mut scope));
    let conclusion = Atom { op: judgment, args };
    if scope.conditions.contains(&Condition::Holds(conclusion.clone())) {
        let (own, parent) = (&declared.stems[0], declared.parent.as_deref().unwrap_or_default());
        return draft.errors.push(line.error(match pieces.len() {
            1 => format!("this production loops: it is just `{own}`"),
            _ => format!("sort error: a production of `{own}` must be a form of `{parent}`"),
        }));
    }
    draft.add_rule(scope.into_rule(conclusion));
}

fn is_hole(draft: &Draft, word: &str) -> bool {
    let is_context =
        |sort| draft.syntax.declared.iter().any(|other| other.is_context && other.sort == sort);
    word == "□" || draft.syntax.stem(word).is_some_and(|stem| is_context(stem.sort))
}

/// Defines the joins that some line uses, and forgets the others.
pub(super) fn lower_joins(draft: &mut Draft) {
    let called = |index| match draft.sugar(Term(index)) {
        Some(Sugar::Call(op)) => Some(op),
        _ => None,
    };
    let used: Vec<OpId> = (0..draft.store.count() as u32).filter_map(called).collect();
    let judgments = &mut draft.syntax.judgments;
    judgments.retain(|op, judgment| judgment.kind != JudgmentKind::Append || used.contains(op));
    let joins = judgments.values().filter(|judgment| judgment.kind == JudgmentKind::Append);
    for op in joins.map(|judgment| judgment.op).collect::<Vec<_>>() {
        let sort = draft.syntax.signature.op(op).args[0];
        let list = draft.syntax.lists[&sort].clone();
        auxiliary::rule(draft, op, |_, scope| {
            let front = scope.anonymous(sort);
            vec![front.clone(), Pattern::Apply(list.empty, vec![]), front]
        });
        for extend in list.extend {
            auxiliary::rule(draft, op, |draft, scope| {
                let [front, back, joined] = [sort; 3].map(|sort| scope.anonymous(sort));
                let entry = scope.all_anonymous(&draft.syntax.signature.op(extend).args[1..]);
                scope.holds(op, [&front, &back, &joined]);
                vec![front, extended(extend, &back, &entry), extended(extend, &joined, &entry)]
            });
        }
    }
}
