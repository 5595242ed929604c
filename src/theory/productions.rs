//! Faults in a grammar that show before any text is parsed.

use super::line::Line;
use super::syntax::Syntax;
use crate::notation::Item;
use crate::term::{OpId, SortId, SortKind};

pub(super) fn check_productions(syntax: &mut Syntax) {
    let constructors = syntax.declared.iter().flat_map(|declared| &declared.productions);
    let written: Vec<(Line, OpId)> =
        constructors.filter_map(|(entry, op)| Some((entry.line.clone(), (*op)?))).collect();
    let faulty = [check_loops(syntax, &written), check_duplicates(syntax, &written)].concat();
    // Without them the rules can be read, and their errors reported too.
    syntax.grammar.productions.retain(|production| !faulty.contains(&production.op));
    check_binders(syntax, &written);
    if !syntax.is_broken {
        check_inhabited(syntax);
    }
}

fn items(syntax: &Syntax, op: OpId) -> &[Item] {
    syntax
        .grammar
        .productions
        .iter()
        .find(|production| production.op == op)
        .map_or(&[], |found| &found.items)
}

/// A production that is a lone metavariable must not lead back to its own sort.
fn check_loops(syntax: &mut Syntax, written: &[(Line, OpId)]) -> Vec<OpId> {
    let mut injections: Vec<(SortId, SortId)> = Vec::new();
    let mut loops = Vec::new();
    for (line, op) in written {
        let [Item::Slot { .. }] = items(syntax, *op) else { continue };
        let (outer, inner) = (syntax.signature.op(*op).sort, syntax.signature.op(*op).args[0]);
        let mut reached = vec![inner];
        while let Some(&(_, next)) =
            injections.iter().find(|(from, to)| reached.contains(from) && !reached.contains(to))
        {
            reached.push(next);
        }
        if reached.contains(&outer) {
            let name = &syntax.signature.sort(outer).name;
            let error = line.error(format!(
                "this production loops: `{name}` can become `{name}` again with no token"
            ));
            syntax.errors.push(
                error.help("remove it or add a token; for a part of a sort, write `syntax v ⊂ e`"),
            );
            loops.push(*op);
        } else {
            injections.push((outer, inner));
        }
    }
    loops
}

fn check_duplicates(syntax: &mut Syntax, written: &[(Line, OpId)]) -> Vec<OpId> {
    let judgments = syntax
        .judgments
        .values()
        .filter(|judgment| syntax.signature.op(judgment.op).sort == syntax.judgment_sort);
    let judgments = judgments.map(|judgment| (judgment.place.clone(), judgment.op));
    let mut seen = rustc_hash::FxHashMap::default();
    let (mut errors, mut duplicates) = (Vec::new(), Vec::new());
    for (place, op) in written.iter().map(|(line, op)| (line.place.clone(), *op)).chain(judgments) {
        let tokens = items(syntax, op).iter().map(Item::token);
        let declared = syntax.signature.op(op);
        if let Some(first) =
            seen.insert((declared.sort, &declared.args, tokens.collect::<Vec<_>>()), place.clone())
        {
            let error = crate::source::Diagnostic::at(
                &place,
                "duplicate form: every use of it would have two parses",
            );
            errors.push(error.note(format!("the other is `{}`, at {first}", first.text())));
            duplicates.push(op);
        }
    }
    syntax.errors.extend(errors);
    duplicates
}

fn check_binders(syntax: &mut Syntax, written: &[(Line, OpId)]) {
    for (line, op) in written {
        let op = syntax.signature.op(*op);
        if let Some(binder) =
            op.binders.iter().find(|binder| syntax.declared_names(op.args[binder.arg]).is_empty())
        {
            let name = &syntax.signature.sort(op.args[binder.arg]).name;
            let error = line.error(format!(
                "`{name}` is not a sort of names, and declares none, so it cannot bind"
            ));
            syntax
                .errors
                .push(error.help("bind a name, or mark a pattern's names with `@declares`"));
        }
    }
}

fn check_inhabited(syntax: &mut Syntax) {
    let signature = &syntax.signature;
    let mut inhabited: Vec<bool> =
        signature.sorts.iter().map(|sort| sort.kind != SortKind::Data).collect();
    let constructors: Vec<_> = signature
        .op_ids()
        .filter(|op| !syntax.sugar.contains_key(op))
        .map(|op| signature.op(op))
        .collect();
    while let Some(op) = constructors
        .iter()
        .find(|op| !inhabited[op.sort.index()] && op.args.iter().all(|arg| inhabited[arg.index()]))
    {
        inhabited[op.sort.index()] = true;
    }
    // One empty sort empties those that need it, so the first is the one to mend.
    let mut sorts = syntax.declared.iter().filter(|declared| declared.sort < syntax.judgment_sort);
    if let Some(empty) = sorts.find(|declared| !inhabited[declared.sort.index()]) {
        let message =
            format!("`{}` has no finite term: each of its productions loops", empty.stems[0]);
        let error = crate::source::Diagnostic::at(&empty.place, message);
        syntax.errors.push(error.help("add a production that does not need the sort itself"));
    }
}
