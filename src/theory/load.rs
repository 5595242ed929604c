//! The steps from a merged rule file to a [`Theory`].

use super::draft::Draft;
use super::extend::Merger;
use super::syntax::{Call, Syntax};
use super::{
    Origin, Theory, closure, declare, derived, generated, lints, negation, property, refinement,
    rules, search, sequences, vacuity,
};
use crate::source::{Diagnostic, Place, Source};
use std::sync::Arc;

const MOST_MESSAGES: usize = 500;
/// The engine keeps a set of premises in one word.
pub(super) const MOST_PREMISES: usize = 63;

type Sources = [(Origin, Arc<Source>)];

/// Puts messages in the order of the files, and fails if any is an error.
fn unless_errors(
    mut messages: Vec<Diagnostic>,
    sources: &Sources,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let order = |place: &Place| {
        (
            sources.iter().position(|(_, source)| Arc::ptr_eq(source, &place.source)),
            place.span.start,
        )
    };
    messages.sort_by_key(|message| message.place.as_ref().map(order));
    if messages.iter().all(|message| message.is_warning) {
        return Ok(messages);
    }
    if messages.len() > MOST_MESSAGES {
        let left_out = messages.split_off(MOST_MESSAGES);
        let is_limit = left_out.iter().any(|message| message.is_limit);
        messages.push(Diagnostic {
            is_limit,
            ..Diagnostic::new(format!("{} more are not shown", left_out.len()))
        });
    }
    Err(messages)
}

fn check_premise_counts(draft: &mut Draft) {
    for rule in draft.rules.iter().filter(|rule| rule.premises.len() > MOST_PREMISES) {
        let message = format!("a rule may have {MOST_PREMISES} premises at most");
        let note = "each call, substitution and metavariable of a subsort counts as one";
        draft.errors.push(Diagnostic::at(&rule.place, message).note(note).past_limit());
    }
}

pub(super) fn load(name: String, merger: Merger) -> Result<Theory, Vec<Diagnostic>> {
    let (mut file, sources, mut messages) = (merger.merged, merger.sources, merger.errors);
    let failure = |messages| Err(unless_errors(messages, &sources).unwrap_or_else(|errors| errors));
    if file.sorts.is_empty() && messages.is_empty() {
        let place = sources.last().map(|(_, source)| Place::new(source, 0..0));
        messages.push(Diagnostic { place, ..Diagnostic::new("this rule file declares no syntax") });
    }
    closure::add_closures(&mut file, &mut messages);
    let is_too_large =
        sequences::declare_implied(&mut file).map_err(|it| messages.push(it)).is_err();
    if is_too_large {
        return failure(messages);
    }
    let mut syntax: Syntax = declare::syntax(&file);
    // Under a broken grammar, errors in the rules would be noise.
    if syntax.is_broken || file.sorts.is_empty() || merger.lacks_parent {
        messages.append(&mut syntax.errors);
        return failure(messages);
    }
    let mut draft = Draft::new(syntax, &file);
    if !derived::read_derived_forms(&mut draft) {
        messages.append(&mut draft.errors);
        return failure(messages);
    }
    generated::lower_subsorts_and_contexts(&mut draft);
    rules::read_all(&mut draft, &file);
    let properties: Vec<_> = file
        .properties
        .iter()
        .filter_map(|text| property::read_property(&mut draft, text))
        .collect();
    let hints = search::read_hints(&mut draft, &file.searches);
    let labelled =
        file.labels.iter().map(|entry| property::conditions(&mut draft, entry.all("if")));
    let labelled: Vec<_> = labelled.collect();
    generated::lower_joins(&mut draft);
    lints::check_equations(&mut draft);
    lints::check_spellings(&mut draft, &file, sources.last().map(|own| &own.1));
    if !draft.has_errors() {
        negation::eliminate(&mut draft);
        refinement::impose(&mut draft);
    }
    check_premise_counts(&mut draft);
    vacuity::check_vacuity(&mut draft, &file, &properties);
    let labels = file.labels.iter().zip(&labelled);
    let labels =
        labels.map(|(entry, lines)| property::read_label(&mut draft, entry, lines)).collect();
    let aliases = file.aliases.iter();
    let aliases = aliases
        .filter_map(|(alias, rule)| Some((alias.text.clone(), draft.rule_named(rule)?)))
        .collect();
    let searches = search::read(&mut draft, &file.searches, &hints, &sources);
    messages.append(&mut draft.errors);
    let warnings = unless_errors(messages, &sources)?;

    let Draft { syntax, mut notation, store, rules, .. } = draft;
    let constructors =
        syntax.user_sorts().map(|sort| syntax.constructors(sort).collect()).collect();
    let signature = Arc::new(syntax.signature);
    let call = |sugar, op| Call::new(sugar, signature.op(op).sort, &syntax.computed);
    let calls = syntax.sugar.iter().map(|(&op, &sugar)| (op, call(sugar, op))).collect();
    if syntax.grammar.productions != notation.grammar().productions {
        notation = notation.regrown(signature.clone(), syntax.grammar);
    }
    let reasons = file.removes.iter().filter_map(|removal| {
        Some((removal.line.text.clone(), removal.get("because")?.text.trim_matches('"').to_owned()))
    });
    let mut theory = Theory {
        name,
        signature,
        notation,
        written: store,
        sorts: syntax.declared,
        judgments: syntax.judgments,
        rules,
        searches,
        properties,
        labels,
        aliases,
        calls,
        left_out: reasons.collect(),
        latex: file
            .latex
            .iter()
            .map(|(symbol, latex)| (symbol.text.clone(), latex.text.clone()))
            .collect(),
        judgment_sort: syntax.judgment_sort,
        step: syntax.step,
        warnings,
        kernel: None,
        constructors,
        refinements: syntax.refinements,
        shadowing: syntax.shadowing,
        sources,
    };
    theory.kernel = Some(Arc::new(theory.read_core().map_err(|error| vec![error])?));
    Ok(theory)
}
