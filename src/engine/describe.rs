//! Puts premises and failures into words.

use super::explain::{Attempt, Cause, Failure};
use super::proofs::instantiate_atom;
use super::sorts::instantiate;
use crate::term::{Store, Term, recurse};
use crate::theory::{Builtin, Condition, JudgmentKind, Theory};

const WIDEST_TERM: usize = 200;
/// Of a long chain of rules, the innermost say the most.
const DEEPEST_SHOWN: usize = 4;

/// A judgment in words where it has no notation, as those that sugar lowers to have none.
pub(crate) fn show_judgment(theory: &Theory, store: &Store, judgment: Term) -> String {
    let show = |term: Term| theory.notation.print_short(store, term, WIDEST_TERM);
    let Some(declared) = store.op(judgment).and_then(|op| theory.judgments.get(&op)) else {
        return show(judgment);
    };
    match (declared.kind, store.args(judgment)) {
        (JudgmentKind::Subsort, &[term]) => {
            let subsort = theory.sorts.iter().find(|sort| sort.judgment == Some(declared.op));
            format!("{} is a {}", show(term), subsort.map_or("member", |sort| &sort.stems[0]))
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
    use crate::theory::Primitive::*;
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
    let show = |operand| {
        let term = instantiate(store, operand, values);
        let text = theory.notation.print_short(store, term, WIDEST_TERM);
        if text.is_empty() { "·".to_owned() } else { text }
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

impl Failure {
    /// The explanation as indented lines, from the goal down to the deepest failing premises.
    pub fn describe(&self, theory: &Theory, store: &mut Store) -> Vec<String> {
        let (mut chain, mut failure) = (Vec::new(), self);
        while let Cause::Rules(attempts) = &failure.cause
            && let [attempt @ Attempt { failure: Some(inner), .. }] = &attempts[..]
        {
            // Only declared rules are worth a line: the rest are the insides of one premise.
            if theory.is_declared(attempt.rule)
                && !theory.judgment(theory.rules[attempt.rule].conclusion.op).is_side
            {
                chain.push(failure);
            }
            failure = inner;
        }
        let mut lines = Vec::new();
        let skipped = chain.len().saturating_sub(DEEPEST_SHOWN);
        if skipped > 0 {
            lines.push(format!("… {} rules further in:", skipped));
        }
        let first = if skipped > 0 { chain[skipped] } else { self };
        first.describe_into(theory, store, 0, &mut lines);
        lines
    }

    fn describe_into(
        &self,
        theory: &Theory,
        store: &mut Store,
        depth: usize,
        lines: &mut Vec<String>,
    ) {
        let indent = "  ".repeat(depth);
        let Some(judgment) = store.op(self.goal).map(|op| theory.judgment(op)) else { return };
        let is_detail = judgment.is_side || judgment.kind == JudgmentKind::Function;
        match &self.cause {
            Cause::Derives(derived) => {
                let outputs = |judgment_term: Term| {
                    let args = store.args(judgment_term).iter().zip(&judgment.outputs);
                    let shown = args
                        .filter(|(_, is_output)| **is_output)
                        .map(|(&arg, _)| theory.notation.print_short(store, arg, WIDEST_TERM));
                    shown.collect::<Vec<_>>().join(" and ")
                };
                lines.push(format!(
                    "{indent}expected {}, derived {}",
                    outputs(self.goal),
                    outputs(*derived)
                ));
            }
            Cause::Unexplained => {}
            _ if is_detail && depth > 0 => {
                let mut deepest = self;
                while let Cause::Rules(attempts) = &deepest.cause
                    && let Some(inner) = attempts.first().and_then(|first| first.failure.as_ref())
                {
                    deepest = inner;
                }
                let what = match judgment.kind {
                    JudgmentKind::Function => "which no equation gives".to_owned(),
                    _ if deepest.goal == self.goal => "which no rule gives".to_owned(),
                    _ => format!("which fails at {}", show_judgment(theory, store, deepest.goal)),
                };
                lines.push(format!("{indent}{what}"));
            }
            Cause::NoRule => lines.push(format!("{indent}no rule concludes this")),
            Cause::Rules(attempts) => {
                for attempt in attempts {
                    let rule = &theory.rules[attempt.rule];
                    let is_each = matches!(judgment.kind, JudgmentKind::Each(_));
                    let is_rest = |inner: &Failure| store.op(inner.goal) == Some(judgment.op);
                    let is_shown = !(is_each && attempt.failure.as_ref().is_some_and(is_rest));
                    if is_shown {
                        let condition = &rule.premises[attempt.premise].condition;
                        let needed = show_condition(theory, store, condition, &attempt.values);
                        lines.push(match is_each {
                            true => format!("{indent}so it needs {needed}"),
                            false => format!("{indent}{} needs {needed}", rule.name),
                        });
                    }
                    if let Some(inner) = &attempt.failure {
                        let depth = depth + usize::from(is_shown);
                        recurse(|| inner.describe_into(theory, store, depth, lines));
                    }
                }
            }
        }
    }
}
