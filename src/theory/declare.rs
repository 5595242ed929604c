//! Turns the declarations of a rule file into its [`Syntax`].

use super::file::File;
use super::forms::{self, Form};
use super::line::{Entry, Line};
use super::rule::JudgmentKind;
use super::syntax::{Sugar, Syntax, items};
use super::{binders, builtin, collections, productions, sorts};
use crate::notation::{Fixity, Item, LAST_RESORT, Spelling, VECTOR};
use crate::term::OpId;

/// What stands before a judgment for each parameter that is written out.
const GIVEN: &str = "given (~_~)";

pub(super) fn syntax(file: &File) -> Syntax {
    let mut whole = Syntax::default();
    let syntax = &mut whole;
    let declared = sorts::declare_sorts(syntax, file);
    for (text, (sort, judgment)) in file.sorts.iter().zip(declared) {
        sorts::define_sort(syntax, text, sort, judgment);
    }
    forms::add_spellings(syntax);
    sorts::give_frames_levels(syntax);
    find_lists(syntax);
    binders::settle_scopes(syntax);
    file.parameters.iter().for_each(|name| declare_parameter(syntax, name));
    file.judgments.iter().for_each(|judgment| declare_judgment(syntax, judgment));
    forms::add_spellings(syntax);
    syntax.functions =
        file.functions.iter().map(|it| declare_function(syntax, &it.header)).collect();
    let spelling = |(symbol, spelling): &(Line, Line)| Spelling {
        symbol: symbol.text.clone(),
        spelling: spelling.text.clone(),
    };
    syntax.grammar.ascii = file.ascii.iter().map(spelling).collect();
    syntax.grammar.stems =
        syntax.stems.iter().map(|(name, stem)| (name.clone(), stem.sort)).collect();
    productions::check_productions(syntax);
    find_lists(syntax);
    collections::declare(syntax, file);
    builtin::add_builtins(syntax, file);
    whole
}

fn find_lists(syntax: &mut Syntax) {
    let shape = |sort| Some((sort, syntax.grammar.list_shape(&syntax.signature, sort)?));
    syntax.lists = syntax.user_sorts().filter_map(shape).filter(|it| it.1.grows_right).collect();
    let vectors =
        syntax.stems.iter().filter(|(name, _)| name.ends_with(VECTOR) || name.ends_with("_vec"));
    let pairs = vectors.filter_map(|(_, stem)| Some((stem.sort, syntax.element_of(stem.sort)?)));
    syntax.grammar.sequences = pairs.collect();
}

fn declare_parameter(syntax: &mut Syntax, name: &Line) {
    let Some(stem) = sorts::named_sort(syntax, name) else { return };
    if syntax.parameters.iter().any(|(_, other, _)| other.sort == stem.sort) {
        return syntax.errors.push(name.error("a second parameter of this sort"));
    }
    let placeholder = syntax.add_implicit(&name.text, stem.sort, false);
    syntax.parameters.push((name.clone(), stem, placeholder));
}

/// A form with a first argument for each parameter, unless it has one of that sort already.
fn with_parameters(syntax: &mut Syntax, mut form: Form) -> Form {
    for (name, stem, placeholder) in syntax.parameters.iter().rev() {
        if form.items.is_empty() || form.sorts().contains(&stem.sort) {
            continue;
        }
        let (Item::Token { spaced, .. } | Item::Slot { spaced }) = &mut form.items[0];
        *spaced = true;
        form.items.splice(0..0, items(GIVEN));
        form.slots.insert(0, (name.clone(), *stem));
        form.columns.iter_mut().for_each(|column| column.slot += 1);
        form.hidden.insert(0, *placeholder);
    }
    form
}

/// The items of a judgment or call that leaves out its parameters.
fn short_spelling(full: &[Item], form: &Form) -> Option<Vec<Item>> {
    let mut short = full.get(form.hidden.len() * items(GIVEN).len()..)?.to_vec();
    let (Item::Token { spaced, .. } | Item::Slot { spaced }) = short.first_mut()?;
    *spaced = false;
    (!form.hidden.is_empty()).then_some(short)
}

/// Lets the parameters of an operator that was just added be left out.
fn hide_parameters(syntax: &mut Syntax, op: OpId, form: &Form) {
    let Some(full) = syntax.grammar.productions.iter().find(|it| it.op == op).cloned() else {
        return;
    };
    let Some(items) = short_spelling(&full.items, form) else { return };
    let fixed: Vec<(usize, OpId)> = form.hidden.iter().copied().enumerate().collect();
    syntax.hide(op, &fixed);
    syntax.grammar.productions.push(crate::notation::Production { items, fixed, ..full });
}

fn declare_judgment(syntax: &mut Syntax, entry: &Entry) {
    let form = forms::form(syntax, &entry.line);
    let form = with_parameters(syntax, form);
    let op = forms::add_form(syntax, entry, &form, syntax.judgment_sort);
    hide_parameters(syntax, op, &form);
    let outputs = forms::slots(syntax, &form, entry.all("out"));
    let judgment = syntax.add_judgment(op, JudgmentKind::Declared, &entry.line.place);
    judgment.parameters = form.slots.iter().map(|slot| slot.0.text.clone()).collect();
    judgment.outputs = (0..form.slots.len()).map(|index| outputs.contains(&index)).collect();
    (judgment.is_side, judgment.is_aid) = (entry.has("side"), entry.has("aid"));
    if entry.has("step") {
        declare_step(syntax, entry, op, &form, &outputs);
    }
}

/// `eval` reads the inputs of the `@step` judgment, as the judgment writes them.
fn declare_step(syntax: &mut Syntax, entry: &Entry, op: OpId, form: &Form, outputs: &[usize]) {
    let sorts = form.sorts();
    let inputs = sorts.len() - outputs.len().min(sorts.len());
    let feeds_back = |&output: &usize| output >= inputs && sorts[..inputs].contains(&sorts[output]);
    if outputs.is_empty() || !outputs.iter().all(feeds_back) {
        let error =
            entry.line.error("a `@step` judgment ends with outputs, of the sorts of its inputs");
        return syntax.errors.push(error.help("write it like `judgment e ⟶ e'  @out e'  @step`"));
    }
    let earlier = syntax.step.map(|(op, _)| &syntax.judgments[&op].place);
    if earlier.is_some_and(|place| std::sync::Arc::ptr_eq(&place.source, &entry.line.place.source))
    {
        return syntax.errors.push(entry.line.error("a second `@step` judgment"));
    }
    let slots = form.items.iter().enumerate().filter(|(_, item)| matches!(item, Item::Slot { .. }));
    let mut end = slots.map(|(at, _)| at + 1).nth(inputs - 1).unwrap_or_default();
    let is_closer =
        |item: &Item| item.token().is_some_and(|text| [")", "]", "}", "⟩"].contains(&text));
    end += form.items[end..].iter().take_while(|item| is_closer(item)).count();
    if let Some((_, replaced)) = syntax.step {
        syntax.grammar.productions.retain(|production| production.op != replaced);
    }
    let state = syntax.add_op("state", syntax.state_sort, sorts[..inputs].to_vec());
    syntax.add_production(state, form.items[..end].to_vec(), Fixity::Open);
    hide_parameters(syntax, state, form);
    syntax.step = Some((op, state));
}

fn declare_function(syntax: &mut Syntax, header: &Entry) -> Option<OpId> {
    let form = forms::form(syntax, &header.line);
    let is_call = match form.items.as_slice() {
        [call @ .., Item::Token { text, .. }, Item::Slot { .. }] => {
            text == "=" && !matches!(call, [] | [Item::Slot { .. }])
        }
        _ => false,
    };
    if !is_call {
        let error =
            header.line.error("a function is declared as a call, `=`, and the sort of its result");
        syntax.errors.push(error.help("write it like `function size(e) = i`"));
        return None;
    }
    let (form, fixity) = (with_parameters(syntax, form), forms::fixity(syntax, header));
    let call = form.items[..form.items.len() - 2].to_vec();
    let op =
        syntax.add_call(call, form.sorts(), JudgmentKind::Function, fixity, &header.line.place);
    let written_out = syntax.grammar.productions.len() - 1;
    let call = syntax.grammar.productions[written_out].op;
    debug_assert_eq!(syntax.sugar.get(&call), Some(&Sugar::Call(op)));
    [op, call].into_iter().for_each(|op| hide_parameters(syntax, op, &form));
    if !form.hidden.is_empty() {
        syntax.grammar.productions[written_out].cost = LAST_RESORT;
    }
    forms::refine(syntax, op, &form);
    let judgment = &mut syntax.judgments[&op];
    judgment.parameters = form.slots.iter().map(|slot| slot.0.text.clone()).collect();
    judgment.is_aid = header.has("aid");
    Some(op)
}
