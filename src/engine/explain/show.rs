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
    let text = theory.notation.print_short(store, term, WIDEST_TERM);
    if text.is_empty() { "·".to_owned() } else { text }
}

/// A judgment in words where it has no notation, as those that sugar lowers to have none.
pub(super) fn show_judgment(theory: &Theory, store: &Store, judgment: Term) -> String {
    let show = |term: Term| theory.notation.print_short(store, term, WIDEST_TERM);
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
    use crate::logic::Primitive::*;
    let (builtin, operands) = match condition {
        Condition::Holds(atom) => {
            let judgment = instantiate_atom(store, atom, values);
            return show_judgment(theory, store, judgment);
        }
        Condition::Not(denied) => {
            let last = denied.last().map(|last| show_condition(theory, store, last, values));
            return format!("not {}", last.unwrap_or_default());
        }
        Condition::Builtin(builtin, operands) => (builtin, operands),
    };
    let show = |operand| show_operand(theory, store, operand, values);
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
