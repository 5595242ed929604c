//! Reads `@bind` and `@declares`.

use super::forms::{self, Form};
use super::line::{Entry, Line};
use super::sequences::listed;
use super::syntax::{Stem, Sugar, Syntax};
use crate::notation::Columns;
use crate::term::{Binder, OpId, SortId};

/// One `@bind`, kept until it is known which sorts can hold which names.
pub(super) struct BindText {
    op: OpId,
    form: Form,
    text: Line,
    names: Vec<Line>,
    scope: Vec<Line>,
}

/// Gives a form a first argument for each fixed name, such as `this`, that it binds.
pub(super) fn add_fixed_names(syntax: &Syntax, entry: &Entry, form: &mut Form) {
    let names =
        entry.all("bind").filter_map(|bind| bind.split_once(" in ")).flat_map(|it| it.0.words());
    for name in names {
        let Some(placeholder) =
            syntax.fixed_name(&name.text).filter(|it| !form.hidden.contains(it))
        else {
            continue;
        };
        let stem = Stem { sort: syntax.signature.op(placeholder).sort, subsort: None };
        form.slots.insert(0, (name, stem));
        form.hidden.insert(0, placeholder);
        form.columns.iter_mut().for_each(|column| column.slot += 1);
    }
}

fn add_binder(binders: &mut Vec<Binder>, arg: usize, scope: &[usize]) {
    let at = binders.iter().position(|binder| binder.arg == arg).unwrap_or_else(|| {
        binders.push(Binder { arg, scope: vec![] });
        binders.len() - 1
    });
    binders[at].scope.extend(scope.iter().filter(|&&index| index != arg));
    binders[at].scope.sort_unstable();
    binders[at].scope.dedup();
}

pub(super) fn read(syntax: &mut Syntax, entry: &Entry, op: OpId, form: &Form) {
    let mut binders: Vec<Binder> = Vec::new();
    for bind in entry.all("bind") {
        let Some((names, scope)) = bind.split_once(" in ") else {
            syntax.errors.push(bind.error("expected `in`").help("write it as `@bind x in e`"));
            continue;
        };
        let covered = forms::slots(syntax, form, [&scope]);
        forms::slots(syntax, form, [&names])
            .into_iter()
            .for_each(|arg| add_binder(&mut binders, arg, &covered));
        let (names, scope) = (listed(&names), listed(&scope));
        syntax.binds.push(BindText { op, form: form.clone(), text: bind.clone(), names, scope });
    }
    let mut declares = forms::slots(syntax, form, entry.all("declares"));
    declares.sort_unstable();
    declares.dedup();
    let in_scope = |arg: usize| binders.iter().any(|binder| binder.scope.contains(&arg));
    let nested = binders.iter().map(|binder| binder.arg).find(|&arg| in_scope(arg));
    let covered =
        declares.iter().copied().find(|&arg| binders.iter().any(|binder| binder.covers(arg)));
    if let Some(arg) = nested.or(covered) {
        let name = &form.slots[arg].0;
        let error =
            name.error(format!("`{}` binds names, so no other binder may cover it", name.text));
        syntax.errors.push(error);
    }
    let declared = &mut syntax.signature.ops[op.index()];
    (declared.binders, declared.declares) = (binders, declares);
}

/// Whether a binder of this sort can mention its names where it does not declare them.
fn mentions_own_names(syntax: &Syntax, sort: SortId) -> bool {
    let names = syntax.declared_names(sort);
    let parts = syntax.reachable(sort, |op, index| op.declares.contains(&index));
    let constructors = parts.into_iter().flat_map(|sort| syntax.constructors(sort));
    constructors.map(|op| syntax.signature.op(op)).any(|op| {
        (0..op.args.len())
            .any(|at| !op.declares.contains(&at) && syntax.can_hold(op.args[at], &names))
    })
}

/// A binder covers itself, so the declarations of a `let` would see each other. Where a dot form
/// leaves a column out of the scope, the constructor holds the columns apart. Elsewhere it is a warning.
pub(super) fn settle_scopes(syntax: &mut Syntax) {
    let binds = std::mem::take(&mut syntax.binds);
    for BindText { op, form, text, names, scope } in &binds {
        let lists = |words: &[Line], name: &str| words.iter().any(|word| word.text == name);
        for (slot, (own, stem)) in form.slots.iter().enumerate() {
            let columns: Vec<_> =
                form.columns.iter().filter(|column| column.slot == slot).collect();
            let is_binder =
                lists(names, &own.text) || columns.iter().any(|it| lists(names, &it.name));
            if !is_binder || syntax.sugar.contains_key(op) || !mentions_own_names(syntax, stem.sort)
            {
                continue;
            }
            if columns.len() > 1 {
                if columns.iter().any(|it| !lists(names, &it.name) && !lists(scope, &it.name)) {
                    hold_columns(syntax, &binds, *op, form, slot);
                }
            } else if !lists(scope, &own.text) && !columns.iter().any(|it| lists(scope, &it.name)) {
                let name = columns.first().map_or(&own.text, |column| &column.name);
                let scope: Vec<&str> = scope.iter().map(|word| word.text.as_str()).collect();
                let warning = text
                    .error(format!("the names of `{name}` are bound in `{name}` itself too, as in a `letrec`"))
                    .note(format!("if that is meant, write `@bind {name} in {name} {}`", scope.join(" ")))
                    .help("for a plain `let`, write it like `let x1 = e1; …; xn = en in e  @bind x⃗ in e`");
                syntax.errors.push(warning.warning());
            }
        }
    }
}

/// Makes `written` stand for a constructor that has a sequence for each column of the list at `index`.
fn hold_columns(syntax: &mut Syntax, binds: &[BindText], written: OpId, form: &Form, index: usize) {
    let old = syntax.signature.op(written).clone();
    let Some(rows) = syntax.lists.get(&old.args[index]).map(|list| (list.empty, list.extend[0]))
    else {
        return;
    };
    let sequence = |element: &SortId| {
        let list = syntax.grammar.sequences.iter().find(|pair| pair.1 == *element)?.0;
        syntax.lists.get(&list).map(|shape| (shape.empty, shape.extend[0]))
    };
    let elements = syntax.signature.op(rows.1).args[1..].iter();
    let Some(columns) = elements.map(sequence).collect::<Option<Vec<_>>>() else { return };
    let mut args = old.args.clone();
    args.splice(index..=index, columns.iter().map(|column| syntax.signature.op(column.0).sort));
    let moved = |slot: usize| if slot > index { slot + columns.len() - 1 } else { slot };
    let position = |name: &Line| match form.columns.iter().find(|it| it.name == name.text) {
        Some(column) if column.slot == index => Some(index + column.index),
        Some(column) => Some(moved(column.slot)),
        None => form.slots.iter().position(|slot| slot.0.text == name.text).map(moved),
    };
    let mut binders = Vec::new();
    for bind in binds.iter().filter(|bind| bind.op == written) {
        let scope: Vec<usize> = bind.scope.iter().filter_map(position).collect();
        bind.names
            .iter()
            .filter_map(position)
            .for_each(|arg| add_binder(&mut binders, arg, &scope));
    }
    let core = syntax.add_op(&old.name, old.sort, args);
    let refinements = syntax.refinements.get(&written).into_iter().flatten();
    let refinements = refinements.map(|&(at, subsort)| (moved(at), subsort)).collect();
    syntax.refinements.insert(core, refinements);
    let declared = &mut syntax.signature.ops[core.index()];
    (declared.binders, declared.declares) =
        (binders, old.declares.into_iter().map(moved).collect());
    syntax.sugar.insert(written, Sugar::Columns);
    syntax.grammar.columns.push(Columns { written, core, index, rows, columns });
}
