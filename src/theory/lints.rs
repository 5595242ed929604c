//! Finds what a rule file almost surely does not mean.

use super::draft::Draft;
use super::file::File;
use super::indices::Resolved;
use super::line::{Entry, Line};
use super::overlap::{Overlap, overlap};
use super::rule::{
    Builtin, Condition, JudgmentKind, Pattern, Premise, Reason, RuleId, WrittenLine,
};
use super::syntax::Sugar;
use crate::logic::analysis::overlap::have_one_form;
use crate::notation::{Item, VECTOR, bare_length};
use crate::source::{Diagnostic, Source};
use crate::term::{OpId, SortKind, Term};
use std::sync::Arc;

/// Past this many equations, a function's are not compared in pairs.
const MOST_COMPARED: usize = 300;

/// The last place in a line where a metavariable stands.
fn find(draft: &Draft, line: &Line, meta: Term) -> Line {
    let mut tokens = draft.notation.metavariables(&line.text).into_iter();
    tokens
        .rfind(|(name, _)| name == draft.spelling(meta))
        .map_or_else(|| line.clone(), |(_, span)| line.part(span))
}

/// The metavariables in the inputs, or the outputs, of a judgment.
pub(super) fn in_mode(draft: &Draft, judgment: Term, output: bool) -> Vec<Term> {
    let Some(declared) = draft.store.op(judgment).and_then(|op| draft.syntax.judgments.get(&op))
    else {
        return vec![];
    };
    let args = draft.store.args(judgment).iter().zip(&declared.outputs);
    args.filter(|&(_, &mode)| mode == output)
        .flat_map(|(&arg, _)| draft.metavariables(arg))
        .collect()
}

fn is_binder(draft: &Draft, term: Term, meta: Term) -> bool {
    let args = draft.store.args(term);
    let binders = draft.store.op(term).map_or(&[][..], |op| &draft.syntax.signature.op(op).binders);
    binders.iter().any(|binder| args[binder.arg] == meta)
        || args.iter().any(|&arg| is_binder(draft, arg, meta))
}

fn is_parameter(draft: &Draft, meta: Term) -> bool {
    draft.syntax.grammar.implicits.iter().any(|it| it.spelling == draft.spelling(meta))
}

/// An output that nothing determines is an error, and an input that occurs once a warning.
pub(super) fn check_modes(
    draft: &mut Draft,
    op: OpId,
    premises: &[Resolved],
    conclusion: &Resolved,
    options: &Entry,
) {
    let any = options.words("any");
    let is_excused = |meta: Term| {
        draft.is_wildcard(meta)
            || is_parameter(draft, meta)
            || any.iter().any(|it| it.text == draft.spelling(meta))
    };
    let above: Vec<Term> = premises.iter().flat_map(|line| line.metavariables(draft)).collect();
    let mut determined = in_mode(draft, conclusion.term, false);
    determined.extend(above.iter().copied().chain(conclusion.linked()));
    let mut errors = Vec::new();
    for meta in in_mode(draft, conclusion.term, true) {
        if determined.contains(&meta) || is_excused(meta) || is_binder(draft, conclusion.term, meta)
        {
            continue;
        }
        determined.push(meta);
        let name = draft.spelling(meta);
        let is_equation = draft.syntax.judgments[&op].kind == JudgmentKind::Function;
        let place = if is_equation { "equation" } else { "rule's name" };
        errors.push(
            find(draft, &conclusion.line, meta)
                .error(format!("nothing determines the output `{name}`"))
                .note("it is in no input of the conclusion and in no premise")
                .help(format!(
                    "if it is no slip and may be anything, write `@any {name}` after the {place}"
                )),
        );
    }
    let all = [above, conclusion.metavariables(draft)].concat();
    for premise in premises.iter().filter(|premise| premise.each.is_empty()) {
        for meta in in_mode(draft, premise.term, false) {
            if all.iter().filter(|&&other| other == meta).count() == 1 && !is_excused(meta) {
                let name = draft.spelling(meta);
                let warning = find(draft, &premise.line, meta)
                    .error(format!("the input `{name}` occurs nowhere else in this rule"));
                errors.push(
                    warning
                        .help(format!("is it mistyped? If it may be anything, write `_{name}`"))
                        .warning(),
                );
            }
        }
    }
    draft.errors.extend(errors);
}

fn is_difference(draft: &Draft, line: &Resolved) -> bool {
    draft.sugar(line.term) == Some(Sugar::Builtin(Builtin::Differ))
}

/// A metavariable that only `≠` mentions can be chosen so that the sides differ.
pub(super) fn check_differences(draft: &mut Draft, lines: &[Resolved]) {
    let others = lines.iter().filter(|line| !is_difference(draft, line));
    let mut fixed: Vec<Term> = others.flat_map(|line| line.metavariables(draft)).collect();
    for line in lines.iter().filter(|line| line.each.is_empty()) {
        if !is_difference(draft, line) {
            continue;
        }
        // A name on its own is a new name.
        let is_new_name = |meta: &Term| {
            draft.syntax.signature.sort(draft.store.sort(*meta)).kind == SortKind::Names
                && draft.store.args(line.term).contains(meta)
        };
        let mut loose = draft.metavariables(line.term);
        loose.retain(|it| {
            !fixed.contains(it)
                && !draft.is_wildcard(*it)
                && !is_new_name(it)
                && !is_parameter(draft, *it)
        });
        let Some(&first) = loose.first() else { continue };
        let name = draft.spelling(first);
        let wildcards: Vec<String> =
            loose.iter().map(|&it| format!("`_{}`", draft.spelling(it))).collect();
        let warning = find(draft, &line.line, first)
            .error(format!(
                "`{name}` occurs only in `≠`, so it can be chosen to make the sides differ"
            ))
            .help(format!(
                "to say that a term does not have this shape, write {}",
                wildcards.join(" and ")
            ));
        draft.errors.push(warning.warning());
        fixed.extend(loose);
    }
}

/// The metavariables of a term that a value for the term would determine.
fn outside_calls(draft: &Draft, term: Term, found: &mut Vec<Term>) {
    match draft.sugar(term) {
        Some(Sugar::Substitution | Sugar::Primitive(_)) => {}
        Some(Sugar::Call(op)) if draft.syntax.judgments[&op].kind == JudgmentKind::Function => {}
        _ if draft.store.op(term).is_none() => found.extend(draft.metavariables(term)),
        _ => draft.store.args(term).iter().for_each(|&arg| outside_calls(draft, arg, found)),
    }
}

/// A metavariable that is only below a property's bar is existential. That is plainly meant if
/// something computes it, or if it is a list that may have grown, as `Σ'` is beside `Σ`.
pub(super) fn check_existentials(
    draft: &mut Draft,
    lines: &[Resolved],
    universal: &[Term],
    declared: &[WrittenLine],
) {
    for WrittenLine { line, term, .. } in declared.iter().filter(|it| universal.contains(&it.term))
    {
        let message =
            format!("`{}` is above the bar too, where it is universal", draft.spelling(*term));
        draft.errors.push(Diagnostic::at(&line.place, message).help("give it another name"));
    }
    // A faulty `@out` would be the cause.
    if draft.has_errors() {
        return;
    }
    let mut settled: Vec<Term> =
        universal.iter().copied().chain(declared.iter().map(|it| it.term)).collect();
    for line in lines {
        let computes_nothing = draft.sugar(line.term).is_none() && line.each.is_empty();
        let computed = if computes_nothing {
            in_mode(draft, line.term, true)
        } else {
            line.metavariables(draft)
        };
        let mut matched: Vec<Term> = line.linked().collect();
        line.each.iter().for_each(|binding| outside_calls(draft, binding.1, &mut matched));
        outside_calls(draft, line.term, &mut matched);
        settled.extend(computed.into_iter().filter(|meta| matched.contains(meta)));
    }
    for line in lines {
        for meta in line.metavariables(draft) {
            let (name, sort) = (draft.spelling(meta), draft.store.sort(meta));
            let is_grown = draft.syntax.lists.contains_key(&sort)
                && universal.iter().any(|&it| draft.store.sort(it) == sort);
            if settled.contains(&meta) || draft.is_wildcard(meta) || is_grown {
                continue;
            }
            settled.push(meta);
            let warning = find(draft, &line.line, meta)
                .error(format!("`{name}` is only below the bar, so it means \"for some {name}\""))
                .help(format!("write `∀{name}` above the bar for every {name}, or `∃{name}.` below it for some"));
            draft.errors.push(warning.warning());
        }
    }
}

/// Whether two equations that overlap surely both apply to some arguments, with different results.
fn disagree(draft: &Draft, ids: [RuleId; 2], both: &Overlap) -> bool {
    let arity = both.conclusions[0].len() - 1;
    let results = [0, 1].map(|side| &both.conclusions[side][arity]);
    let kind = |it: &Premise| it.condition.atom().map(|atom| draft.syntax.judgments[&atom.op].kind);
    let is_test = |it: &&Premise| {
        let given = || both.conclusions[0][..arity].iter().flat_map(Pattern::variables);
        let takes_apart = matches!(
            kind(it),
            Some(JudgmentKind::Append | JudgmentKind::Plug | JudgmentKind::Each(_))
        ) && it.condition.variables().any(|own| given().any(|it| it == own));
        let is_weak = matches!(it.condition, Condition::Builtin(Builtin::Differ, _));
        !is_weak
            && (takes_apart
                || matches!(it.reason, Reason::Written(_))
                || kind(it) == Some(JudgmentKind::Subsort))
    };
    let tests = [0, 1].map(|side| both.premises[side].iter().filter(is_test).count());
    // An equation's conditions hold somewhere, and there an unconditional, more general one applies.
    let covers = |side: usize| {
        let [general, special] =
            [side, 1 - side].map(|it| &draft.rules[ids[it]].conclusion.args[..arity]);
        let mut found = Vec::new();
        tests[side] == 0 && general.iter().zip(special).all(|(a, b)| a.generalises(b, &mut found))
    };
    let calls = [0, 1].map(|side| {
        let computes = |it: &&Premise| !is_test(it) && it.reason == Reason::Within(None);
        both.premises[side].iter().filter(computes).count()
    });
    let is_tail_call =
        |side: usize| calls[side] > 0 && results[side].variable().is_some() && calls[1 - side] == 0;
    let differ = !have_one_form(results[0], results[1])
        || results[0] != results[1]
            && !both.is_partial
            && (calls == [0, 0] || is_tail_call(0) || is_tail_call(1));
    differ && (tests == [0, 0] && !both.is_partial || covers(0) || covers(1))
}

pub(super) fn check_equations(draft: &mut Draft) {
    for op in draft.syntax.functions.clone().into_iter().flatten() {
        let judgment = &draft.syntax.judgments[&op];
        if judgment.is_aid {
            continue;
        }
        let is_given: Vec<bool> = judgment.outputs.iter().map(|is_output| !is_output).collect();
        for (at, &later) in judgment.rules.iter().enumerate().take(MOST_COMPARED) {
            let conflicts = |&&earlier: &&RuleId| {
                overlap(draft, [earlier, later], &is_given)
                    .is_some_and(|it| disagree(draft, [earlier, later], &it))
            };
            let Some(&earlier) = judgment.rules[..at].iter().find(conflicts) else { continue };
            let message =
                "this equation and an earlier one give different results for the same arguments";
            let warning = Diagnostic::at(&draft.rules[later].place, message)
                .note(format!(
                    "the other is at {}, and equations have no order",
                    draft.rules[earlier].place
                ))
                .help("end this one with `@otherwise`, or keep them apart with `@if`");
            draft.errors.push(warning.warning());
        }
    }
}

/// A `latex` or `ascii` line applies to one token, metavariable or rule name.
pub(super) fn check_spellings(draft: &mut Draft, file: &File, own: Option<&Arc<Source>>) {
    let grammar = &draft.syntax.grammar;
    let tokens = grammar.productions.iter().flat_map(|it| &it.items).filter_map(Item::token);
    let stems = grammar.stems.iter().flat_map(|it| [it.0.as_str(), it.0.trim_end_matches(VECTOR)]);
    let rules = draft
        .rules
        .iter()
        .map(|it| it.name.as_str())
        .chain(draft.absent.iter().map(String::as_str));
    let properties = file.properties.iter().map(|it| it.bar.line.text.as_str());
    let known: Vec<&str> =
        tokens.chain(stems).chain(rules).chain(properties).chain(["∈", "⊂"]).collect();
    let is_in_production = |symbol: &Line| {
        file.sorts
            .iter()
            .any(|it| it.productions.iter().any(|it| it.line.text.contains(&symbol.text)))
    };
    for (symbol, _) in file.latex.iter().chain(&file.ascii) {
        let bare = &symbol.text[..bare_length(&symbol.text)];
        let is_inherited = own.is_some_and(|own| !Arc::ptr_eq(own, &symbol.place.source));
        let is_brackets =
            symbol.text.chars().count() > 1 && !symbol.text.contains(char::is_alphanumeric);
        if known.contains(&symbol.text.as_str()) || known.contains(&bare) || is_inherited {
            continue;
        }
        let warning = symbol.error(format!(
            "`{}` is no token of this calculus, so this line does nothing",
            symbol.text
        ));
        draft.errors.push(
            match is_brackets && is_in_production(symbol) {
                true => warning.help(format!(
                    "write \"{}\" in quotes in its production, to make it one token",
                    symbol.text
                )),
                false => warning.suggest(&symbol.text, known.iter().copied()),
            }
            .warning(),
        );
    }
}
