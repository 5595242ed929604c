//! Prints judgments and premises, those that were lowered from sugar too.

use crate::logic::{Builtin, Condition, JudgmentKind, Pattern, instantiate, instantiate_atom};
use crate::term::{OpId, Store, Term};
use crate::theory::Theory;

pub(super) const WIDEST_TERM: usize = 200;

/// The metavariable of the subsort that has this judgment.
pub(super) fn subsort_name(theory: &Theory, judgment: OpId) -> &str {
    let subsort = theory.sorts.iter().find(|sort| sort.judgment == Some(judgment));
    subsort.map_or("member", |sort| &sort.stems[0])
}

pub(super) fn show_operand(
    theory: &Theory,
    store: &mut Store,
    operand: &Pattern,
    values: &[Term],
) -> String {
    let term = instantiate(store, operand, values);
    term_within(theory, store, term, WIDEST_TERM)
}

fn term_within(theory: &Theory, store: &Store, term: Term, width: usize) -> String {
    let text = theory.notation.print_short(store, term, width);
    if text.is_empty() { "·".to_owned() } else { text }
}

/// A judgment in words where it has no notation, as those that sugar lowers to have none.
pub(super) fn show_judgment(theory: &Theory, store: &Store, judgment: Term) -> String {
    judgment_within(theory, store, judgment, WIDEST_TERM)
}

fn judgment_within(theory: &Theory, store: &Store, judgment: Term, width: usize) -> String {
    let show = |term: Term| theory.notation.print_short(store, term, width);
    let Some(declared) = store.op(judgment).and_then(|op| theory.judgments.get(&op)) else {
        return show(judgment);
    };
    match (declared.kind, store.args(judgment)) {
        (JudgmentKind::Subsort, &[term]) => {
            format!("{} is a {}", show(term), subsort_name(theory, declared.op))
        }
        (JudgmentKind::Plug, &[context, inner, whole]) => {
            format!("({})[{}] = {}", show(context), show(inner), show(whole))
        }
        (JudgmentKind::Append, &[front, back, joined]) => {
            format!("({}), ({}) = {}", show(front), show(back), show(joined))
        }
        (JudgmentKind::Each(count), args) => {
            let lists: Vec<String> =
                args[args.len() - count..].iter().map(|&list| show(list)).collect();
            format!("{} for each of {}", declared.place.text().trim(), lists.join(" and "))
        }
        _ => show(judgment),
    }
}

/// A premise with a term for each variable, in the calculus's notation.
pub(crate) fn show_condition(
    theory: &Theory,
    store: &mut Store,
    condition: &Condition,
    values: &[Term],
) -> String {
    show_condition_within(theory, store, condition, values, WIDEST_TERM)
}

/// The same, with each term cut short at this many characters.
pub(crate) fn show_condition_within(
    theory: &Theory,
    store: &mut Store,
    condition: &Condition,
    values: &[Term],
    width: usize,
) -> String {
    use crate::logic::Primitive::*;
    let (builtin, operands) = match condition {
        Condition::Holds(atom) => {
            let judgment = instantiate_atom(store, atom, values);
            return judgment_within(theory, store, judgment, width);
        }
        Condition::Not(denied) => {
            let last =
                denied.last().map(|last| show_condition_within(theory, store, last, values, width));
            return format!("not {}", last.unwrap_or_default());
        }
        Condition::Builtin(builtin, operands) => (builtin, operands),
    };
    let show = |operand| {
        let term = instantiate(store, operand, values);
        term_within(theory, store, term, width)
    };
    let shown: Vec<String> = operands.iter().map(show).collect();
    let (a, b, last) = (&shown[0], &shown[1], &shown[shown.len() - 1]);
    match builtin {
        Builtin::Equal => format!("{a} = {b}"),
        Builtin::Differ => format!("{a} ≠ {b}"),
        Builtin::Fresh => format!("{a} ∉ fv({b})"),
        Builtin::Occurs => format!("{a} ∈ fv({b})"),
        Builtin::Less => format!("{a} < {b}"),
        Builtin::AtMost => format!("{a} ≤ {b}"),
        Builtin::Substitute(_) => format!("{a} = ({b})[{} ↦ {last}]", shown[2]),
        Builtin::Compute(Add) => format!("{a} = {b} + {last}"),
        Builtin::Compute(Subtract) => format!("{a} = {b} - {last}"),
        Builtin::Compute(Multiply) => format!("{a} = {b} * {last}"),
        Builtin::Compute(Divide) => format!("{a} = {b} / {last}"),
        Builtin::Compute(Modulo) => format!("{a} = {b} % {last}"),
        Builtin::Compute(Concatenate) => format!("{a} = {b} ^ {last}"),
        Builtin::Compute(Length) => format!("{a} = @length({b})"),
        Builtin::Compute(Decimal) => format!("{a} = @decimal({b})"),
        Builtin::Compute(Character) => format!("{a} = @char({b})"),
        Builtin::Compute(Code) => format!("{a} = @code({b}, {last})"),
    }
}
