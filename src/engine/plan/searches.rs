//! Which alternatives the engine tries for each search of a rule file.

use crate::logic::analysis::overlap::have_one_form;
use crate::logic::{Condition, Inference, RuleId};
use crate::theory::{Alternative, Search, SearchId, Theory};
use std::sync::Arc;

/// Whether a program follows the rule file's search aids.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aids {
    Followed,
    Ignored,
}

/// A search, as the engine runs it.
pub(super) struct Route {
    pub search: Search,
    /// How many of its first alternatives an aid gives. Their author sees to it that they end.
    pub aided: usize,
}

/// A route for each search. Rules that the aids pass over are added to them, so that an extension's
/// new rules are not lost behind inherited aids.
pub(super) fn routes(theory: &Theory, aids: Aids) -> Vec<Route> {
    let follows = |search: &Search| {
        !search.is_aid || aids == Aids::Followed || theory.judgment(search.op).is_aid
    };
    let mut is_cited = vec![false; theory.rules.len()];
    let alternatives =
        theory.searches.iter().filter(|it| follows(it)).flat_map(|it| &it.alternatives);
    alternatives.filter_map(|it| it.rule).for_each(|rule| is_cited[rule] = true);
    let route = |(id, search): (SearchId, &Search)| {
        let judgment = theory.judgment(search.op);
        let mut search = match follows(search) {
            true => search.clone(),
            false => Search {
                op: search.op,
                outputs: judgment.outputs.clone(),
                first: false,
                is_aid: false,
                alternatives: vec![],
            },
        };
        let aided = if search.is_aid { search.alternatives.len() } else { 0 };
        let added = |&rule: &RuleId| {
            let plain = Alternative::citing(rule, &theory.rules[rule]);
            let (derives, generates) = match (is_cited[rule], judgment.search == id) {
                (false, true) => (true, true),
                (false, false) => {
                    look_alike(&search, &plain).map(|it| (it.derives, it.generates))?
                }
                (true, true) if is_newer_than_generator(theory, &search, rule) => (false, true),
                (true, _) => return None,
            };
            Some(Alternative { derives, generates, ..plain })
        };
        let added: Vec<_> =
            judgment.rules.iter().filter(|_| !judgment.is_aid).filter_map(added).collect();
        search.alternatives.extend(added);
        Route { search, aided }
    };
    theory.searches.iter().enumerate().map(route).collect()
}

/// An alternative of a search that takes apart the same kind of term as `new` does.
fn look_alike<'s>(search: &'s Search, new: &Alternative) -> Option<&'s Alternative> {
    search.alternatives.iter().find(|old| {
        let mut args = old.conclusion.args.iter().zip(&new.conclusion.args);
        args.clone().all(|(old, new)| have_one_form(old, new))
            && args.any(|(old, new)| old.op().is_some() && old.op() == new.op())
    })
}

/// Whether a search lists the rules to generate by, and a rule comes from a later file than they
/// all do. A `*` for deriving then cites it, but nothing would ever generate it.
fn is_newer_than_generator(theory: &Theory, search: &Search, rule: RuleId) -> bool {
    let file = |rule: RuleId| {
        theory
            .sources
            .iter()
            .position(|(_, source)| Arc::ptr_eq(source, &theory.rules[rule].place.source))
    };
    let listed = search.alternatives.iter().filter_map(|it| it.rule);
    search.alternatives.iter().any(|it| !it.derives)
        && listed.map(file).max().is_some_and(|last| last < file(rule))
}

/// Whether a search's own alternatives leave out no derivation of its judgment.
pub(super) fn is_complete(theory: &Theory, search: &Search) -> bool {
    let cites_plainly = |rule: RuleId, it: &Alternative| {
        it.rule == Some(rule)
            && it.derives
            && it.before.len() + it.after.len() + it.known.len() + it.unknown.len() == 0
    };
    let is_cited = |&rule: &RuleId| search.alternatives.iter().any(|it| cites_plainly(rule, it));
    !search.first && theory.judgment(search.op).rules.iter().all(is_cited)
}

pub(super) fn inference(alternative: &Alternative) -> Inference<'_> {
    Inference {
        variables: &alternative.variables,
        premises: alternative.premises.iter().map(|premise| &premise.0).collect(),
        conclusion: &alternative.conclusion,
    }
}

/// The search that derives a condition, if it is a judgment. `route` is what an aid says.
pub(super) fn callee(
    theory: &Theory,
    condition: &Condition,
    route: Option<SearchId>,
) -> Option<SearchId> {
    condition.atom().map(|atom| route.unwrap_or(theory.judgment(atom.op).search))
}

/// The premises and hints of an alternative, each with its route.
pub(super) fn conditions(
    alternative: &Alternative,
) -> impl Iterator<Item = (&Condition, Option<SearchId>)> {
    let premises = alternative.premises.iter().map(|(condition, route)| (condition, *route));
    premises.chain(alternative.before.iter().chain(&alternative.after).map(|hint| (hint, None)))
}

/// The searches that an alternative calls, with their arguments.
pub(super) fn calls<'a>(
    theory: &'a Theory,
    alternative: &'a Alternative,
) -> impl Iterator<Item = (SearchId, &'a [crate::logic::Pattern])> {
    conditions(alternative)
        .filter_map(|(it, route)| Some((callee(theory, it, route)?, &it.atom()?.args[..])))
}
