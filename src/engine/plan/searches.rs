//! Which alternatives the engine tries for each search of a rule file.

use crate::logic::{Condition, Inference, RuleId};
use crate::theory::{Alternative, Search, SearchId, Theory};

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

/// A route for each search. A rule that no aid cites joins the usual search of its judgment, so
/// that an extension's new rules are not lost behind inherited aids.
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
        if judgment.search == id && !judgment.is_aid {
            let uncited = judgment.rules.iter().filter(|&&rule| !is_cited[rule]);
            search.alternatives.extend(uncited.map(|&rule| citing(theory, rule)));
        }
        Route { search, aided }
    };
    theory.searches.iter().enumerate().map(route).collect()
}

fn citing(theory: &Theory, id: RuleId) -> Alternative {
    Alternative::citing(id, &theory.rules[id])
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
