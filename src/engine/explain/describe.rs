//! Puts the trace of a failure into words.

use super::failure::{Attempt, Cause, Failure};
use super::show::{WIDEST_TERM, show_condition, show_judgment, show_operand, subsort_name};
use crate::logic::{Builtin, Condition, JudgmentKind, Pattern, Premise, Reason, Rule};
use crate::term::{Store, Term, View, recurse};
use crate::theory::Theory;
use std::fmt::Display;

const WIDEST_REPEATED: usize = 60;
/// What every premise repeats is worth a name sooner.
const WIDEST_SHARED: usize = 24;
/// Of a long chain of rules, the innermost say the most.
const DEEPEST_SHOWN: usize = 4;

pub(crate) struct Explanation {
    /// The goal, with its long arguments shortened as they are in the lines.
    pub headline: String,
    /// Indented, from the goal down to the deepest failing premises.
    pub lines: Vec<String>,
}

pub(super) fn describe(theory: &Theory, store: &mut Store, root: &Failure) -> Explanation {
    let (mut chain, mut failure) = (Vec::new(), root);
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
    let mut describer = Describer::new(theory, store, root);
    let skipped = chain.len().saturating_sub(DEEPEST_SHOWN);
    if skipped > 0 {
        let rules = if skipped == 1 { "rule" } else { "rules" };
        describer.lines.push(format!("… {skipped} {rules} further in:"));
    }
    describer.failure(if skipped > 0 { chain[skipped] } else { root }, 0);
    Explanation { headline: describer.judgment(root.goal), lines: describer.lines }
}

/// Whether the failing premise has this argument of the goal too.
fn hands_down(failure: &Failure, store: &Store, arg: Term) -> bool {
    let Cause::Rules(attempts) = &failure.cause else { return false };
    let inner = attempts.first().and_then(|attempt| attempt.failure.as_ref());
    inner.is_some_and(|inner| store.args(inner.goal).contains(&arg))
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
            let is_numbered =
                |name: &str| name.strip_prefix('?').is_some_and(|it| it.parse::<u32>().is_ok());
            let widest =
                if hands_down(failure, store, arg) { WIDEST_SHARED } else { WIDEST_REPEATED };
            if text.chars().count() > widest {
                stand_ins.push((arg, store.meta(store.sort(arg), parameter)));
            } else if matches!(store.view(arg), View::Meta(name) if is_numbered(name)) {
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

    /// The outputs of two judgments. An aid may compute an argument that is no output of theirs.
    fn outputs(&self, judgments: [Term; 2]) -> [String; 2] {
        let modes =
            self.store.op(judgments[0]).map_or(&[][..], |op| &self.theory.judgment(op).outputs);
        let [expected, derived] = judgments.map(|it| self.store.args(it));
        let shown = || {
            (0..modes.len()).filter(|&at| {
                modes[at] || expected[at] != derived[at] && !self.store.has_meta(expected[at])
            })
        };
        let show = |arg: Term| self.theory.notation.print_short(self.store, arg, WIDEST_TERM);
        [expected, derived]
            .map(|args| shown().map(|at| show(args[at])).collect::<Vec<_>>().join(" and "))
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
                let [expected, derived] = self.outputs([failure.goal, *derived]);
                self.say(depth, format_args!("expected {expected}, derived {derived}"));
            }
            Cause::Unusable(instance) => {
                let instance = self.judgment(*instance);
                self.say(depth, format_args!("which gives {instance}"));
            }
            Cause::Unexplained => {}
            Cause::Circular => self.say(depth, "which needs itself"),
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
        let op = condition.atom().map(|atom| atom.op);
        if let Some(inner) = &attempt.failure
            && is_each(rule.conclusion.op)
            && op == Some(rule.conclusion.op)
        {
            return self.failure(inner, depth);
        }
        let needed = self.need(rule, condition, &values);
        let subject = if is_each(rule.conclusion.op) { "so it" } else { &rule.name };
        self.say(depth, format_args!("{subject} needs {needed}"));
        let Some(inner) = &attempt.failure else { return };
        self.failure(inner, depth + 1);
        if matches!(inner.cause, Cause::Unusable(_)) {
            self.conditions_on_unknowns(attempt, &values, depth + 1);
        }
    }

    /// A premise as something that its rule needs. A result that the user did not name is left out.
    fn need(&mut self, rule: &Rule, condition: &Condition, values: &[Term]) -> String {
        let (theory, store) = (self.theory, &mut *self.store);
        let is_unnamed = |store: &Store, result: &Pattern| {
            result
                .variable()
                .is_some_and(|it| rule.variables[it].is_anonymous() && store.has_meta(values[it]))
        };
        match condition {
            Condition::Holds(atom) => match (theory.judgment(atom.op), &atom.args[..]) {
                (judgment, [term]) if judgment.kind == JudgmentKind::Subsort => {
                    let term = show_operand(theory, store, term, values);
                    return format!("{term} to be a {}", subsort_name(theory, atom.op));
                }
                (judgment, [args @ .., result])
                    if judgment.kind == JudgmentKind::Function && is_unnamed(store, result) =>
                {
                    if let Some(call) = judgment.call {
                        return show_operand(
                            theory,
                            store,
                            &Pattern::Apply(call, args.to_vec()),
                            values,
                        );
                    }
                }
                _ => {}
            },
            Condition::Builtin(Builtin::Substitute(_), operands)
                if is_unnamed(store, &operands[0]) =>
            {
                let [term, names, terms] =
                    [1, 2, 3].map(|at| show_operand(theory, store, &operands[at], values));
                return format!("a replacement for each name in ({term})[{names} ↦ {terms}]");
            }
            _ => {}
        }
        show_condition(theory, store, condition, values)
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
