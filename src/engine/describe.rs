//! Puts premises and failures into words.

use super::explain::{Attempt, Cause, Failure};
use crate::logic::instantiate;
use crate::logic::instantiate_atom;
use crate::term::{Store, Term, recurse};
use crate::theory::{Builtin, Condition, JudgmentKind, Premise, Reason, Theory};
use std::fmt::Display;

const WIDEST_TERM: usize = 200;
const WIDEST_REPEATED: usize = 60;
/// What every premise repeats is worth a name sooner.
const WIDEST_SHARED: usize = 24;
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
    /// Whether the failing premise has this argument of the goal too.
    fn hands_down(&self, store: &Store, arg: Term) -> bool {
        let Cause::Rules(attempts) = &self.cause else { return false };
        let inner = attempts.first().and_then(|attempt| attempt.failure.as_ref());
        inner.is_some_and(|inner| store.args(inner.goal).contains(&arg))
    }

    /// The goal, as [`Failure::describe`] would show it.
    pub fn headline(&self, theory: &Theory, store: &mut Store) -> String {
        Describer::new(theory, store, self).judgment(self.goal)
    }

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
        let mut describer = Describer::new(theory, store, self);
        let skipped = chain.len().saturating_sub(DEEPEST_SHOWN);
        if skipped > 0 {
            let rules = if skipped == 1 { "rule" } else { "rules" };
            describer.lines.push(format!("… {skipped} {rules} further in:"));
        }
        describer.failure(if skipped > 0 { chain[skipped] } else { self }, 0);
        describer.lines
    }
}

struct Describer<'a> {
    theory: &'a Theory,
    store: &'a mut Store,
    /// Arguments of the goal, each with what is shown in its place.
    stand_ins: Vec<(Term, Term)>,
    lines: Vec<String>,
}

impl<'a> Describer<'a> {
    /// A long argument of the goal, such as a signature, goes by the name that its judgment gives it.
    fn new(theory: &'a Theory, store: &'a mut Store, failure: &Failure) -> Self {
        let goal = failure.goal;
        let parameters = store.op(goal).map_or(&[][..], |op| &theory.judgment(op).parameters);
        let mut stand_ins = Vec::new();
        for (arg, parameter) in store.args(goal).to_vec().into_iter().zip(parameters) {
            let text = theory.notation.print_short(store, arg, WIDEST_TERM);
            let is_numbered = |digits: &str| digits.parse::<u32>().is_ok();
            let widest =
                if failure.hands_down(store, arg) { WIDEST_SHARED } else { WIDEST_REPEATED };
            if text.chars().count() > widest {
                stand_ins.push((arg, store.meta(store.sort(arg), parameter)));
            } else if text.strip_prefix('?').is_some_and(is_numbered) {
                stand_ins.push((arg, store.meta(store.sort(arg), "?")));
            }
        }
        Self { theory, store, stand_ins, lines: Vec::new() }
    }

    fn shortened(&self, terms: &[Term]) -> Vec<Term> {
        let stand_in = |term| self.stand_ins.iter().find(|pair| pair.0 == term);
        terms.iter().map(|&term| stand_in(term).map_or(term, |pair| pair.1)).collect()
    }

    fn judgment(&mut self, judgment: Term) -> String {
        let args = self.shortened(self.store.args(judgment));
        let short = self.store.op(judgment).map_or(judgment, |op| self.store.apply(op, &args));
        show_judgment(self.theory, self.store, short)
    }

    fn outputs(&self, judgment: Term) -> String {
        let modes = self.store.op(judgment).map_or(&[][..], |op| &self.theory.judgment(op).outputs);
        let outputs = self.store.args(judgment).iter().zip(modes).filter(|pair| *pair.1);
        let show = |(&arg, _)| self.theory.notation.print_short(self.store, arg, WIDEST_TERM);
        outputs.map(show).collect::<Vec<_>>().join(" and ")
    }

    fn say(&mut self, depth: usize, line: impl Display) {
        self.lines.push(format!("{}{line}", "  ".repeat(depth)));
    }

    fn failure(&mut self, failure: &Failure, depth: usize) {
        let Some(judgment) = self.store.op(failure.goal).map(|op| self.theory.judgment(op)) else {
            return;
        };
        let is_each = matches!(judgment.kind, JudgmentKind::Each(_));
        match &failure.cause {
            Cause::Derives(derived) => {
                let (expected, derived) = (self.outputs(failure.goal), self.outputs(*derived));
                self.say(depth, format_args!("expected {expected}, derived {derived}"));
            }
            Cause::Unusable(instance) => {
                let instance = self.judgment(*instance);
                self.say(depth, format_args!("which gives {instance}"));
            }
            Cause::Unexplained => {}
            _ if judgment.kind == JudgmentKind::Function && depth > 0 => {
                self.say(depth, "which no equation gives");
            }
            Cause::NoRule => self.say(depth, "no rule derives this"),
            Cause::Rules(_) if judgment.is_side && !is_each && depth > 0 => {
                let mut deepest = failure;
                while let Cause::Rules(attempts) = &deepest.cause
                    && let Some(inner) = attempts.first().and_then(|first| first.failure.as_ref())
                {
                    deepest = inner;
                }
                let line = match deepest.goal == failure.goal {
                    true => "no rule derives this".to_owned(),
                    false => format!("which fails at {}", self.judgment(deepest.goal)),
                };
                self.say(depth, line);
            }
            Cause::Rules(attempts) => {
                attempts.iter().for_each(|attempt| recurse(|| self.attempt(attempt, depth)));
            }
        }
    }

    fn attempt(&mut self, attempt: &Attempt, depth: usize) {
        let (theory, rule) = (self.theory, &self.theory.rules[attempt.rule]);
        let (condition, values) =
            (&rule.premises[attempt.premise].condition, self.shortened(&attempt.values));
        let is_each = |op| matches!(theory.judgment(op).kind, JudgmentKind::Each(_));
        let is_subsort = |op| theory.judgment(op).kind == JudgmentKind::Subsort;
        let op = condition.atom().map(|atom| atom.op);
        if let Some(inner) = &attempt.failure
            && is_each(rule.conclusion.op)
            && op == Some(rule.conclusion.op)
        {
            return self.failure(inner, depth);
        }
        let mut needed = show_condition(theory, self.store, condition, &values);
        if let Some((term, subsort)) =
            needed.rsplit_once(" is a ").filter(|_| op.is_some_and(is_subsort))
        {
            needed = format!("{term} to be a {subsort}");
        } else if let Condition::Builtin(Builtin::Substitute(_), _) = condition
            && let Some((_, substitution)) =
                needed.split_once(" = ").filter(|it| it.0.starts_with('_'))
        {
            needed = format!("a replacement for each name in {substitution}");
        }
        if op.is_some_and(|op| theory.judgment(op).kind == JudgmentKind::Function)
            && let Some((call, _)) = needed.rsplit_once(" = _")
        {
            // The user did not name the result.
            needed.truncate(call.len());
        }
        let subject = if is_each(rule.conclusion.op) { "so it" } else { &rule.name };
        self.say(depth, format_args!("{subject} needs {needed}"));
        let Some(inner) = &attempt.failure else { return };
        self.failure(inner, depth + 1);
        if matches!(inner.cause, Cause::Unusable(_)) {
            self.conditions_on_unknowns(attempt, &values, depth + 1);
        }
    }

    /// Names the side conditions that wait for what the failing premise gives.
    fn conditions_on_unknowns(&mut self, attempt: &Attempt, values: &[Term], depth: usize) {
        let rule = &self.theory.rules[attempt.rule];
        let is_open = |variable: &usize| self.store.has_meta(attempt.values[*variable]);
        let open: Vec<_> =
            rule.premises[attempt.premise].condition.variables().filter(is_open).collect();
        for Premise { condition, reason } in &rule.premises {
            if matches!(condition, Condition::Builtin(..))
                && condition.variables().any(|variable| open.contains(&variable))
            {
                let shown = show_condition(self.theory, self.store, condition, values);
                let source = match reason {
                    Reason::VariableConvention => "the variable convention",
                    _ => &rule.name,
                };
                self.say(depth, format_args!("but {source} needs {shown}"));
            }
        }
    }
}
