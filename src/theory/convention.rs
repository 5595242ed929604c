//! The variable convention, made explicit.

use super::draft::Draft;
use super::indices::Resolved;
use super::rule::{Atom, Builtin, Condition, Pattern};
use super::scope::Scope;
use super::syntax::Sugar;
use super::{lints, lower};
use crate::term::Term;

/// A binder of a conclusion, wherever it stands there.
struct Binding {
    binder: Term,
    /// The metavariables in its scope, and its own.
    inside: Vec<Term>,
    /// The other binders whose scope it is in, or shares.
    outer: Vec<Term>,
}

/// Adds that each name which the conclusion binds and a premise opens is fresh for the conclusion,
/// and that the names of two binders differ wherever they could be confused.
pub(super) fn apply(
    draft: &mut Draft,
    premises: &[Resolved],
    written: Term,
    conclusion: &Atom,
    scope: &mut Scope,
) {
    let uses = uses(draft, premises, written);
    premises.iter().for_each(|line| keep_apart(draft, line, written, scope));
    let mut bindings: Vec<Binding> = Vec::new();
    find_binders(draft, written, &mut vec![], &mut bindings);
    bindings.retain(|it| !draft.syntax.convention_names(draft.store.sort(it.binder)).is_empty());
    let opened_by = |draft: &Draft, binding: &Binding, terms: &[Term]| {
        terms.iter().any(|&term| opens(draft, term, binding))
    };
    for (index, binding) in bindings.iter().enumerate() {
        let names = draft.syntax.convention_names(draft.store.sort(binding.binder));
        let is_opened = uses.iter().any(|terms| opened_by(draft, binding, terms));
        let is_used = |binder: Term| {
            let own = draft.metavariables(binder);
            own.iter().any(|meta| scope.shared.iter().filter(|&other| other == meta).count() > 1)
        };
        let is_confusable = |other: &&Binding| {
            let others = draft.syntax.convention_names(draft.store.sort(other.binder));
            let are_nested =
                binding.outer.contains(&other.binder) || other.outer.contains(&binding.binder);
            let meet = |terms: &Vec<Term>| {
                opened_by(draft, binding, terms) && opened_by(draft, other, terms)
            };
            others.iter().any(|sort| names.contains(sort))
                && is_used(binding.binder)
                && is_used(other.binder)
                && (are_nested || uses.iter().any(meet))
        };
        let others: Vec<Term> =
            bindings[..index].iter().filter(is_confusable).map(|it| it.binder).collect();
        if !is_opened && others.is_empty() {
            continue;
        }
        for binder in lowered(draft, binding.binder, scope) {
            let mut targets = Vec::new();
            for arg in conclusion.args.iter().filter(|_| is_opened) {
                outside_scope(draft, arg, &binder, &mut targets);
            }
            targets.extend(others.iter().flat_map(|&other| lowered(draft, other, scope)));
            for target in targets {
                let holds_names =
                    |it: usize| draft.syntax.can_hold(scope.variables[it].sort, &names);
                let is_needed = target.variables().any(holds_names);
                let condition = Condition::Builtin(Builtin::Fresh, vec![binder.clone(), target]);
                if is_needed && !scope.conditions.contains(&condition) {
                    scope.conditions.push(condition);
                }
            }
        }
    }
}

/// Keeps apart two nested names that a premise binds, if the conclusion only substitutes for them.
fn keep_apart(draft: &mut Draft, line: &Resolved, conclusion: Term, scope: &mut Scope) {
    if !line.each.is_empty() || draft.sugar(line.term) == Some(Sugar::Not) {
        return;
    }
    let (mut bindings, given) = (Vec::new(), lints::in_mode(draft, conclusion, false));
    find_binders(draft, line.term, &mut vec![], &mut bindings);
    let parts = draft.store.subterms(conclusion).into_iter();
    let replaced = parts.filter(|&it| matches!(draft.sugar(it), Some(Sugar::Replacement(_))));
    let replaced: Vec<Term> =
        replaced.flat_map(|it| draft.metavariables(draft.store.arg(it, 0))).collect();
    bindings.retain(|it| replaced.contains(&it.binder) && !given.contains(&it.binder));
    for (index, inner) in bindings.iter().enumerate() {
        let names = draft.syntax.convention_names(draft.store.sort(inner.binder));
        for outer in bindings[..index].iter().filter(|it| inner.outer.contains(&it.binder)) {
            if draft.syntax.can_hold(draft.store.sort(outer.binder), &names) {
                let [inner, outer] =
                    [inner, outer].map(|it| lower::variable(draft, it.binder, scope));
                scope.builtin(Builtin::Fresh, &inner, &outer);
            }
        }
    }
}

fn lowered(draft: &mut Draft, binder: Term, scope: &mut Scope) -> Vec<Pattern> {
    scope
        .binders
        .get(&binder)
        .cloned()
        .unwrap_or_else(|| vec![lower::pattern(draft, binder, scope)])
}

/// What is derived in a rule: each premise that is a judgment, and each call of a function.
fn uses(draft: &Draft, premises: &[Resolved], conclusion: Term) -> Vec<Vec<Term>> {
    let mut uses = Vec::new();
    for line in premises {
        let is_derived = match draft.sugar(line.term) {
            Some(Sugar::Not) => draft.sugar(draft.store.arg(line.term, 0)).is_none(),
            sugar => sugar.is_none(),
        };
        let sequences = line.each.iter().filter(|_| line.is_indexed).map(|binding| binding.1);
        uses.extend(is_derived.then(|| sequences.chain([line.term]).collect()));
    }
    let mut pending = vec![conclusion];
    pending.extend(premises.iter().map(|line| line.term));
    while let Some(term) = pending.pop() {
        if matches!(draft.sugar(term), Some(Sugar::Call(op)) if draft.syntax.functions.contains(&Some(op)))
        {
            uses.push(vec![term]);
        }
        pending.extend(draft.store.args(term));
    }
    uses
}

/// Each binder in a term, the outermost first. `around` has those whose scope the term is in.
fn find_binders(draft: &Draft, term: Term, around: &mut Vec<Term>, found: &mut Vec<Binding>) {
    let Some(op) = draft.store.op(term) else { return };
    let (args, binders) = (draft.store.args(term), &draft.syntax.signature.op(op).binders);
    let binder_at = |index: usize| draft.lifted.get(&args[index]).copied().unwrap_or(args[index]);
    for own in binders {
        let binder = binder_at(own.arg);
        let is_plain = matches!(draft.sugar(binder), None | Some(Sugar::Spread(_)))
            || draft.sugar(term) == Some(Sugar::Columns);
        if !is_plain || lower::has_wildcard(draft, binder) {
            continue;
        }
        let at = found.iter().position(|known| known.binder == binder).unwrap_or_else(|| {
            found.push(Binding { binder, inside: draft.metavariables(binder), outer: vec![] });
            found.len() - 1
        });
        found[at].inside.extend(own.scope.iter().flat_map(|&it| draft.metavariables(args[it])));
        let siblings = binders.iter().filter(|other| other.scope.iter().any(|&it| own.covers(it)));
        found[at]
            .outer
            .extend(siblings.map(|other| binder_at(other.arg)).chain(around.iter().copied()));
    }
    for (index, &arg) in args.iter().enumerate() {
        let depth = around.len();
        around.extend(binders.iter().filter(|it| it.covers(index)).map(|it| binder_at(it.arg)));
        find_binders(draft, arg, around, found);
        around.truncate(depth);
    }
}

/// Whether a metavariable from the scope of a binder stands in a term where it does not bind.
fn opens(draft: &Draft, term: Term, binding: &Binding) -> bool {
    let plain = |term: Term| draft.lifted.get(&term).copied().unwrap_or(term);
    let Some(op) = draft.store.op(term) else { return binding.inside.contains(&plain(term)) };
    let args = draft.store.args(term);
    if draft.sugar(term) == Some(Sugar::Substitution)
        && draft.store.arg(args[1], 0) == binding.binder
    {
        return opens(draft, draft.store.arg(args[1], 1), binding);
    }
    let binders = &draft.syntax.signature.op(op).binders;
    let is_bound = |index: usize| {
        binders.iter().any(|own| plain(args[own.arg]) == binding.binder && own.covers(index))
    };
    (0..args.len()).any(|index| !is_bound(index) && opens(draft, args[index], binding))
}

/// The parts of a pattern that `binder` does not cover. One under another binder stays whole.
fn outside_scope(draft: &Draft, pattern: &Pattern, binder: &Pattern, found: &mut Vec<Pattern>) {
    let Pattern::Apply(op, args) = pattern else { return found.push(pattern.clone()) };
    let binders = &draft.syntax.signature.op(*op).binders;
    let is_bound =
        |index: usize| binders.iter().any(|own| args[own.arg] == *binder && own.covers(index));
    let outside: Vec<usize> = (0..args.len()).filter(|&index| !is_bound(index)).collect();
    if outside.iter().any(|&index| binders.iter().any(|other| other.covers(index))) {
        return found.push(pattern.clone());
    }
    outside.into_iter().for_each(|index| outside_scope(draft, &args[index], binder, found));
}
