//! Reads the rules and equations of a merged file, once its notation is known.

use super::draft::Draft;
use super::file::{BlockText, File, RuleText};
use super::indices::{self, Resolved};
use super::line::{Entry, Line};
use super::patterns::{Unifier, shifted};
use super::rule::{
    Builtin, Condition, JudgmentKind, Premise, Reason, Rule, RuleId, Variable, WrittenLine,
};
use super::scope::Scope;
use super::syntax::Sugar;
use super::{convention, lints, lower, read};
use crate::logic;
use crate::term::{OpId, Term};

/// A rule or an equation, as text.
struct Text<'a> {
    above: &'a [Entry],
    conclusion: &'a Line,
    name: &'a Line,
    /// It has `@any` and `@shadow`.
    options: &'a Entry,
    function: Option<OpId>,
}

pub(super) fn read_all(draft: &mut Draft, file: &File) {
    for (function, op) in file.functions.iter().zip(draft.syntax.functions.clone()) {
        read_function(draft, function, op);
    }
    for RuleText { above, bar, below } in &file.rules {
        let conclusion = &below[0].line;
        read_rule(
            draft,
            &Text { above, conclusion, name: &bar.line, options: bar, function: None },
        );
    }
}

fn read_function(draft: &mut Draft, text: &BlockText, function: Option<OpId>) {
    let mut equations = Vec::new();
    for options in &text.items {
        let above = options.all("if").map(|line| Entry { line: line.clone(), attributes: vec![] });
        let (above, conclusion) = (&above.collect::<Vec<_>>(), &options.line);
        let name = options.get("name").unwrap_or(conclusion);
        let rule = read_rule(draft, &Text { above, conclusion, name, options, function });
        equations.extend(rule.map(|rule| (rule, options.has("otherwise"))));
    }
    let guards: Vec<_> = equations.iter().map(|&(rule, _)| guard(&draft.rules[rule])).collect();
    for (at, &(rule, is_last_resort)) in equations.iter().enumerate() {
        for (other, &(first, is_other_last)) in equations.iter().enumerate() {
            let is_in_order = other < at && (is_last_resort || text.header.has("ordered"));
            if is_in_order && (is_last_resort || !is_other_last) || is_last_resort && !is_other_last
            {
                exclude(draft, rule, first, &guards[other]);
            }
        }
    }
}

/// What decides whether an equation applies: its conditions, and those of its arguments.
fn guard(equation: &Rule) -> (Vec<Variable>, Vec<Condition>) {
    let inputs = &equation.conclusion.args[..equation.conclusion.args.len() - 1];
    let (result, premises) = (equation.conclusion.args.last(), &equation.premises);
    let is_input =
        |variable: usize| inputs.iter().any(|it| it.variables().any(|own| own == variable));
    // The calls in the result are those that its anonymous variables come from.
    let is_computed = |it: &usize| equation.variables[*it].is_anonymous() && !is_input(*it);
    let mut computed: Vec<usize> =
        result.into_iter().flat_map(|it| it.variables()).filter(is_computed).collect();
    let mut conditions = Vec::new();
    for premise in premises.iter().rev() {
        let own = || premise.condition.variables();
        let is_of_result = own().any(|it| computed.contains(&it));
        match premise.reason {
            Reason::Within(None) if is_of_result => computed.extend(own().filter(is_computed)),
            Reason::VariableConvention => {}
            _ => conditions.insert(0, premise.condition.clone()),
        }
    }
    (equation.variables.clone(), conditions)
}

/// Adds to an equation that another, with this guard, does not apply.
fn exclude(draft: &mut Draft, id: RuleId, first: RuleId, guard: &(Vec<Variable>, Vec<Condition>)) {
    draft.exclusive.push((first, id));
    let offset = draft.rules[id].variables.len();
    let others = draft.rules[first].conclusion.args.split_last().map_or(&[][..], |it| it.1);
    let pairs = draft.rules[id].conclusion.args.iter().zip(others);
    let pairs: Vec<_> =
        pairs.map(|(own, other)| vec![own.clone(), shifted(other, offset)]).collect();
    let mut unifier = Unifier::default();
    if pairs.iter().any(|pair| unifier.clashes(&draft.syntax.signature, &pair[0], &pair[1])) {
        return;
    }
    let matches = pairs.into_iter().map(|pair| Condition::Builtin(Builtin::Equal, pair));
    let conditions =
        guard.1.iter().map(|it| super::patterns::map_condition(it, &mut |it| shifted(it, offset)));
    let condition = Condition::Not(matches.chain(conditions).collect());
    let rule = &mut draft.rules[id];
    for (index, variable) in guard.0.iter().enumerate() {
        rule.variables.push(Variable { name: format!("_{}", offset + index), sort: variable.sort });
    }
    rule.is_fallback = true;
    rule.premises.push(Premise { condition, reason: Reason::Within(None) });
}

/// Takes the lines `j ∈ 1..n` out of some premises, and gives their indices.
pub(super) fn without_ranges(entries: &[Entry]) -> (Vec<Entry>, Vec<char>) {
    let lines = entries.iter().filter(|entry| indices::ranged_index(&entry.line).is_none());
    let picked = entries.iter().filter_map(|entry| indices::ranged_index(&entry.line));
    (lines.cloned().collect(), picked.collect())
}

/// Parses a rule, and gives its judgment, its premises and its conclusion.
fn parse_rule(
    draft: &mut Draft,
    text: &Text,
    above: &[Entry],
) -> Option<(OpId, Vec<WrittenLine>, WrittenLine)> {
    let (premises, line) = (read::premises(draft, above), text.conclusion);
    let term = read::conclusion(draft, line, text.function)?;
    let op = draft.store.op(term)?;
    if !text.function.map_or(draft.syntax.judgments.contains_key(&op), |own| own == op) {
        draft.errors.push(match text.function {
            Some(_) => line.error("this equation is for another function"),
            None => line.error("a rule must conclude a declared judgment"),
        });
        return None;
    }
    Some((op, premises?, WrittenLine { line: line.clone(), term, each: vec![] }))
}

fn read_rule(draft: &mut Draft, text: &Text) -> Option<RuleId> {
    let (name, (above, picked)) = (text.name, without_ranges(text.above));
    let Some((op, written_premises, written)) = parse_rule(draft, text, &above) else {
        draft.absent.push(name.text.clone());
        return None;
    };
    let lines: Vec<&WrittenLine> = [&written].into_iter().chain(&written_premises).collect();
    let resolved = indices::resolve(draft, &lines, true, picked);
    let mut scope = Scope { shared: indices::shared(draft, &resolved), ..Scope::new(&name.place) };
    let (below, above) = resolved.split_first()?;
    lints::check_modes(draft, op, above, below, text.options);
    lints::check_differences(draft, &resolved);

    let follows_convention = !text.options.has("shadow");
    if follows_convention {
        scope.avoided = outside_lists(draft, op, below.term);
    }
    let conclusion = lower::conclusion(draft, op, below, &mut scope);
    scope.avoided.clear();
    scope.known.extend(lints::in_mode(draft, below.term, false).into_iter().chain(below.linked()));
    let is_aid = draft.syntax.judgments[&op].is_aid;
    let mut premises = Vec::new();
    for (index, line) in resolved.iter().enumerate() {
        if index > 0 {
            name_what_is_asserted(draft, line, above, &mut scope);
            lower::premise(draft, line, &mut scope);
        }
        if !is_aid {
            check_aids(draft, &scope.conditions, &line.line);
        }
        match index.checked_sub(1) {
            Some(index) => premises.extend(scope.take_line(index)),
            None => premises.extend(scope.take_premises(Reason::Within(None))),
        }
    }
    if follows_convention {
        convention::apply(draft, above, below.term, &conclusion, &mut scope);
        premises.extend(scope.take_premises(Reason::VariableConvention));
    }
    let is_named = text.function.is_none() || text.options.has("name");
    if is_named && draft.rules.iter().any(|rule| rule.name == name.text) {
        let message = format!("duplicate name `{}`: an equation already has it", name.text);
        draft.errors.push(name.error(message));
    }
    let (own_name, variables) =
        (if is_named { name.text.clone() } else { String::new() }, scope.variables);
    draft.add_rule(Rule {
        logic: logic::Rule { name: own_name, variables, premises, conclusion },
        place: name.place.clone(),
        written_premises,
        written_conclusion: Some(written),
        is_fallback: false,
    });
    Some(draft.rules.len() - 1)
}

/// The metavariables of a conclusion's inputs that no dot form or binder is around.
fn outside_lists(draft: &Draft, op: OpId, conclusion: Term) -> Vec<Term> {
    let args = draft.store.args(conclusion).iter().zip(&draft.syntax.judgments[&op].outputs);
    let mut pending: Vec<Term> = args.filter(|it| !it.1).map(|it| *it.0).collect();
    let mut found = Vec::new();
    while let Some(term) = pending.pop() {
        match draft.store.op(term) {
            None if !draft.spelling(term).is_empty() && !draft.is_wildcard(term) => {
                found.push(term)
            }
            Some(op)
                if draft.sugar(term).is_none()
                    && draft.syntax.signature.op(op).binders.is_empty() =>
            {
                pending.extend(draft.store.args(term));
            }
            _ => {}
        }
    }
    found
}

/// A metavariable under `not` is the rule's own if any other premise has it, even a later one.
fn name_what_is_asserted(draft: &Draft, line: &Resolved, premises: &[Resolved], scope: &mut Scope) {
    let is_denied = |line: &Resolved| draft.sugar(line.term) == Some(Sugar::Not);
    if !is_denied(line) {
        return;
    }
    let asserted =
        premises.iter().filter(|it| !is_denied(it)).flat_map(|it| it.metavariables(draft));
    let own = line.metavariables(draft);
    for meta in
        asserted.chain(scope.known.clone()).filter(|it| own.contains(it) && !draft.is_wildcard(*it))
    {
        lower::variable(draft, meta, scope);
        scope.known.push(meta);
    }
}

/// What the kernel is to check cannot use an aid.
pub(super) fn check_aids(draft: &mut Draft, conditions: &[Condition], line: &Line) {
    for condition in conditions {
        let Some(judgment) = condition.atom().map(|atom| &draft.syntax.judgments[&atom.op]) else {
            continue;
        };
        if judgment.is_aid {
            draft.errors.push(line.error("only a search may use what is marked `@aid`"));
        } else if let JudgmentKind::Each(_) = judgment.kind {
            let inner = judgment.rules.iter().flat_map(|&rule| &draft.rules[rule].premises);
            let inner = inner.map(|premise| &premise.condition);
            let inner = inner.filter(|it| it.atom().is_none_or(|atom| atom.op != judgment.op));
            check_aids(draft, &inner.cloned().collect::<Vec<_>>(), line);
        }
    }
}
