//! Makes a subsort in a production hold of every term, and not only where a rule writes that production.
//!
//! With `syntax e ::= box v`, the core theory's sort `e` also has `box t` for every other `t`. So a
//! metavariable whose value a rule makes up gets the premise that it is well formed. By induction, a
//! derivation whose conclusion has well-formed inputs is well formed throughout. Whoever reads a goal
//! or a claim checks that, by [`ill_formed`].

use super::Theory;
use super::auxiliary::{self, Heading};
use super::draft::Draft;
use super::rule::{Atom, Builtin, Condition, JudgmentKind, Pattern, Premise, Reason, Rule};
use crate::source::Place;
use crate::term::{OpId, SortId, Store, Term, View, recurse};
use rustc_hash::FxHashMap;

pub(super) fn impose(draft: &mut Draft) {
    let syntax = &draft.syntax;
    let refined = syntax
        .refinements
        .iter()
        .filter(|(op, args)| !args.is_empty() && !syntax.sugar.contains_key(op));
    let direct: Vec<SortId> = refined.map(|(&op, _)| syntax.signature.op(op).sort).collect();
    if direct.iter().all(|&sort| sort >= syntax.judgment_sort) {
        return;
    }
    let sorts: Vec<SortId> =
        syntax.user_sorts().filter(|&sort| syntax.can_hold(sort, &direct)).collect();
    for id in 0..draft.rules.len() {
        let rule = &draft.rules[id];
        let judgment = &draft.syntax.judgments[&rule.conclusion.op];
        let is_written = matches!(judgment.kind, JudgmentKind::Declared | JudgmentKind::Function);
        if !is_written || judgment.is_auxiliary || judgment.is_aid {
            continue;
        }
        let (place, mut premises) = (rule.place.clone(), Vec::new());
        for (index, sort) in made_up(draft, rule).into_iter().filter(|it| sorts.contains(&it.1)) {
            let op = well_formed(draft, sort, &sorts, &place);
            let condition =
                Condition::Holds(Atom { op, args: vec![Pattern::Variable(index as u32)] });
            premises.push(Premise { condition, reason: Reason::Within(None) });
        }
        draft.rules[id].premises.extend(premises);
    }
}

/// The variables of a rule that come neither from its inputs nor from what its premises compute.
fn made_up(draft: &Draft, rule: &Rule) -> Vec<(usize, SortId)> {
    fn in_mode<'a>(
        draft: &'a Draft,
        atom: &'a Atom,
        is_output: bool,
    ) -> impl Iterator<Item = usize> {
        let args = atom.args.iter().zip(&draft.syntax.judgments[&atom.op].outputs);
        args.filter(move |it| *it.1 == is_output).flat_map(|it| it.0.variables())
    }
    let mut given: Vec<usize> = in_mode(draft, &rule.conclusion, false).collect();
    let mut links: Vec<(&Pattern, Vec<&Pattern>)> = Vec::new();
    for Premise { condition, .. } in &rule.premises {
        match condition {
            Condition::Holds(atom) => match draft.syntax.judgments[&atom.op].kind {
                JudgmentKind::Append | JudgmentKind::Plug => {
                    links.push((&atom.args[2], atom.args[..2].iter().collect()))
                }
                _ => given.extend(in_mode(draft, atom, true)),
            },
            Condition::Builtin(Builtin::Equal, sides) => links.push((&sides[0], vec![&sides[1]])),
            Condition::Builtin(Builtin::Substitute(_), operands) => {
                given.extend(operands[0].variables())
            }
            _ => {}
        }
    }
    // A whole is well formed just if its parts are.
    for _ in 0..links.len() {
        for (whole, parts) in &links {
            let parts = parts.iter().flat_map(|part| part.variables());
            let (whole, parts): (Vec<usize>, Vec<usize>) =
                (whole.variables().collect(), parts.collect());
            if [&whole, &parts].iter().any(|side| side.iter().all(|it| given.contains(it))) {
                given.extend(whole.into_iter().chain(parts));
            }
        }
    }
    let variables = rule.variables.iter().enumerate();
    variables
        .filter(|it| !given.contains(&it.0))
        .map(|(index, variable)| (index, variable.sort))
        .collect()
}

/// The judgment that a term of one of the `sorts` respects every subsort in its productions.
fn well_formed(draft: &mut Draft, sort: SortId, sorts: &[SortId], place: &Place) -> OpId {
    let heading = Heading::relation(draft, "well-formed", "_ is well formed", &[sort]);
    auxiliary::define(
        draft,
        Heading { kind: JudgmentKind::Subsort, ..heading },
        place,
        |draft, op| {
            for constructor in draft.syntax.constructors(sort).collect::<Vec<_>>() {
                auxiliary::rule(draft, op, |draft, scope| {
                    let arg_sorts = draft.syntax.signature.op(constructor).args.clone();
                    let args = scope.all_anonymous(&arg_sorts);
                    for &(index, subsort) in
                        draft.syntax.refinements.get(&constructor).into_iter().flatten()
                    {
                        scope.impose(subsort, &args[index]);
                    }
                    for (arg, &sort) in
                        args.iter().zip(&arg_sorts).filter(|it| sorts.contains(it.1))
                    {
                        scope.impose(well_formed(draft, sort, sorts, place), arg);
                    }
                    vec![Pattern::Apply(constructor, args)]
                });
            }
        },
    )
}

/// Says which part of a judgment's inputs is outside the subsort that its production asks for, if any
/// plainly is. An output may be, since a substitution can put any term in a variable's place.
pub(crate) fn ill_formed(theory: &Theory, store: &Store, judgment: Term) -> Option<String> {
    if theory.refinements.values().all(Vec::is_empty) {
        return None;
    }
    let mut known = FxHashMap::default();
    let outputs = &theory.judgments.get(&store.op(judgment)?)?.logic.outputs;
    let inputs = store.args(judgment).iter().zip(outputs).filter(|(_, is_output)| !**is_output);
    inputs.flat_map(|(&input, _)| store.subterms(input)).find_map(|whole| {
        let op = store.op(whole)?;
        let mut parts =
            theory.refinements(op).iter().map(|&(at, subsort)| (store.arg(whole, at), subsort));
        let (part, subsort) =
            parts.find(|&(part, subsort)| !may_be_in(theory, store, part, subsort, &mut known))?;
        let name = &theory.sorts.iter().find(|sort| sort.judgment == Some(subsort))?.stems[0];
        let [part, whole] = [part, whole].map(|it| theory.notation.print_short(store, it, 60));
        Some(format!("`{whole}` is no term of this calculus, since `{part}` is not a {name}"))
    })
}

fn may_be_in(
    theory: &Theory,
    store: &Store,
    term: Term,
    subsort: OpId,
    known: &mut FxHashMap<(Term, OpId), bool>,
) -> bool {
    if let Some(&answer) = known.get(&(term, subsort)) {
        return answer;
    }
    known.insert((term, subsort), false);
    let answer = matches!(store.view(term), View::Meta(_))
        || theory.judgment(subsort).rules.iter().any(|&rule| {
            let (rule, mut values) = (&theory.rules[rule], FxHashMap::default());
            let atoms = rule.premises.iter().filter_map(|premise| premise.condition.atom());
            let mut parts =
                atoms.filter(|atom| theory.judgment(atom.op).kind == JudgmentKind::Subsort);
            may_match(store, &rule.conclusion.args[0], term, &mut values)
                && parts.all(|atom| {
                    let part = atom.args[0].variable().and_then(|it| values.get(&it));
                    part.is_none_or(|&part| {
                        recurse(|| may_be_in(theory, store, part, atom.op, known))
                    })
                })
        });
    known.insert((term, subsort), answer);
    answer
}

fn may_match(
    store: &Store,
    pattern: &Pattern,
    term: Term,
    values: &mut FxHashMap<usize, Term>,
) -> bool {
    values.extend(pattern.variable().map(|variable| (variable, term)));
    match (pattern, store.view(term)) {
        (Pattern::Apply(op, patterns), View::Apply(other, args)) => {
            *op == other
                && patterns.iter().zip(args).all(|(it, &arg)| may_match(store, it, arg, values))
        }
        (Pattern::Integer(_, value), View::Integer(other)) => *value == other,
        (Pattern::String(_, value), View::String(other)) => value == other,
        _ => true,
    }
}
