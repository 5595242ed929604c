//! Tests one case that the user, or an earlier report, gives as text.

use super::case::Case;
use super::group::Group;
use super::trial::{Care, Trial};
use super::{
    Binding, Campaign, Counterexample, Ending, Finding, Progress, Report, Scope, Tally, census,
    confirm,
};
use crate::engine::Outcome;
use crate::engine::{Query, Session, Solutions};
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source, counted};
use crate::term::{Store, Term};
use crate::theory::{Pattern, Theory};
use std::time::Instant;

/// In how many ways the open parts of a case are filled in, unless the user says, and at most.
const USUAL_WAYS: u64 = 256;
const MOST_WAYS: u64 = 10_000;
/// The work that each way adds to the budget for all of them.
const WORK_FOR_EACH_WAY: u64 = 10_000;

pub(super) fn replay(
    campaign: &Campaign,
    bindings: &[Binding],
    ways: Option<u64>,
) -> Result<Ending, Diagnostic> {
    let ways = ways.unwrap_or(USUAL_WAYS).min(MOST_WAYS);
    let mut replay =
        Replay { campaign, bindings, ways, tally: Tally::default(), is_partial: false };
    let (start, mut error) = (Instant::now(), None);
    let finding = (0..campaign.groups.len()).find_map(|group| {
        replay.test_group(group).unwrap_or_else(|unfit| {
            error.get_or_insert(unfit);
            None
        })
    });
    let Replay { tally, is_partial, .. } = replay;
    if let (0, Some(error)) = (tally.cases, error) {
        return Err(error);
    }
    let mut report = Report::new(campaign, &tally, 0, Scope::Case);
    report.seconds = start.elapsed().as_secs_f64();
    if is_partial {
        let tried = counted(tally.cases, "way");
        report
            .warnings
            .push(format!("what was left open was filled in {tried}, and there may be more"));
    }
    let finding = finding.map(|finding| {
        let (found, finding) = confirm::conclude(campaign, finding);
        report.refute(Counterexample { seconds: report.seconds, ..found });
        finding
    });
    if finding.is_none() {
        report.inconclusive_reasons.iter_mut().for_each(|it| _ = it.find_line(campaign));
    }
    Ok(Ending { report, finding, tally, progress: Progress::default() })
}

struct Replay<'a> {
    campaign: &'a Campaign,
    bindings: &'a [Binding],
    ways: u64,
    tally: Tally,
    /// Some way to fill in the case may not have been tried.
    is_partial: bool,
}

impl Replay<'_> {
    fn test_group(&mut self, number: usize) -> Result<Option<Finding>, Diagnostic> {
        let (campaign, group) = (self.campaign, &self.campaign.groups[number]);
        let mut engine = campaign.engine();
        let values = read_case(campaign.theory(), engine.store_mut(), group, self.bindings)?;
        let premises = premises_for(group, self.bindings);
        let first = match Case::decided(&mut engine, premises, &values) {
            Ok(first) => first.ok_or_else(|| unsatisfied(&mut engine, group, &values))?,
            Err(cause) => {
                census::count_unmade(campaign, number, Some(cause), 0, &mut self.tally);
                return Ok(None);
            }
        };
        let finding = census::test_case(
            campaign,
            &mut engine,
            number,
            &first,
            (None, Care::Patient),
            &mut self.tally,
        );
        census::count_rules(campaign, &mut engine, &mut self.tally);
        if finding.is_some() {
            return Ok(finding);
        }
        let (mut others, most) = (Solutions::new(), self.ways as usize);
        self.is_partial |=
            engine.solve(premises, &values, most + 1, Care::Usual.budget(), &mut others).is_err();
        let variables = || premises.given.iter().chain(&premises.sought);
        others.retain(|other| {
            !variables().all(|&it| engine.store().alpha_equal(other.values[it], first.values[it]))
        });
        let most_work = engine.work() + self.ways * WORK_FOR_EACH_WAY;
        for (count, other) in others.into_iter().enumerate() {
            if count + 1 >= most || engine.work() > most_work {
                self.is_partial = true;
                break;
            }
            match Case::certified(&mut engine, &[(premises, other)]) {
                Ok(case) => match census::test_case(
                    campaign,
                    &mut engine,
                    number,
                    &case,
                    (None, Care::Usual),
                    &mut self.tally,
                ) {
                    None => {}
                    finding => return Ok(finding),
                },
                Err(cause) => {
                    census::count_unmade(campaign, number, Some(cause), 0, &mut self.tally)
                }
            }
        }
        Ok(None)
    }
}

/// The properties that these bindings fit, if they leave the subject of each to be generated.
pub(super) fn properties_to_generate(
    campaign: &Campaign,
    bindings: &[Binding],
) -> Result<Option<Vec<usize>>, Diagnostic> {
    let (mut properties, mut error) = (Vec::new(), None);
    for group in &campaign.groups {
        let mut engine = campaign.engine();
        let Ok(values) = read_case(campaign.theory(), engine.store_mut(), group, bindings) else {
            continue;
        };
        let is_given = |variable: usize| {
            bindings
                .iter()
                .any(|it| it.name.is_empty() || it.name == group.variables[variable].name)
        };
        if group.subject.as_ref().is_none_or(|subject| subject.variables().all(is_given)) {
            return Ok(None);
        }
        match engine
            .decide(premises_for(group, bindings), &values, Care::Usual.budget())
            .into_result()
        {
            Ok(None) => error = error.or_else(|| Some(unsatisfied(&mut engine, group, &values))),
            _ => properties.extend(group.checks.iter().map(|check| check.property)),
        }
    }
    properties.sort_unstable();
    match error {
        Some(error) if properties.is_empty() => Err(error),
        _ => Ok((!properties.is_empty()).then_some(properties)),
    }
}

/// Whether a failure is found again from its printed inputs.
pub(super) fn reproduces(campaign: &Campaign, finding: &Finding) -> bool {
    let (mut engine, group) = (campaign.engine(), finding.group(campaign));
    first_case(&mut engine, group, &finding.inputs(campaign)).is_some_and(|case| {
        Trial::run(&mut engine, group, &case.values, finding.violation.aim(), Care::Patient)
            .violation
            .is_some()
    })
}

/// The first case that the search finds with these terms.
pub(super) fn first_case<'c>(
    engine: &mut Session<'c>,
    group: &'c Group,
    bindings: &[Binding],
) -> Option<Case> {
    let values = read_case(engine.theory(), engine.store_mut(), group, bindings).ok()?;
    Case::with(engine, premises_for(group, bindings), &values, Care::Patient).ok()?
}

fn premises_for<'c>(group: &'c Group, bindings: &[Binding]) -> &'c Query {
    let is_output =
        |name: &str| group.recheck.sought.iter().any(|&it| group.variables[it].name == name);
    match bindings.iter().any(|binding| is_output(&binding.name)) {
        true => &group.recheck_with_outputs,
        false => &group.recheck,
    }
}

/// A term for each of a group's variables: an unknown, unless there is a binding.
pub(super) fn read_case(
    theory: &Theory,
    store: &mut Store,
    group: &Group,
    bindings: &[Binding],
) -> Result<Vec<Term>, Diagnostic> {
    let unknown = |variable: &crate::theory::Variable| store.meta(variable.sort, "?");
    let mut values: Vec<Term> = group.variables.iter().map(unknown).collect();
    let names = || group.inputs.iter().map(|&input| group.variables[input].name.as_str());
    let mut given = std::collections::BTreeSet::new();
    for Binding { name, term } in bindings {
        let named = group
            .recheck_with_outputs
            .given
            .iter()
            .copied()
            .find(|&input| group.variables[input].name == *name);
        let subject = group.topic.as_ref().and_then(Pattern::variable).filter(|_| name.is_empty());
        let Some(input) = named.or(subject) else {
            let message = match name.as_str() {
                "" => "the property has no one subject".to_owned(),
                _ => format!("`{name}` is not an input of the property"),
            };
            let inputs = names().collect::<Vec<_>>().join(", ");
            return Err(Diagnostic::new(message).note(format!("its inputs are: {inputs}")));
        };
        if !given.insert(input) {
            return Err(Diagnostic::new(format!(
                "`{}` is given twice",
                group.variables[input].name
            )));
        }
        let source = Source::typed(&group.variables[input].name, term);
        let (notation, sort) = (&theory.notation, group.variables[input].sort);
        let parsed = notation.parse(store, &source.text, sort, Mode::Goal);
        values[input] = parsed.map_err(|error| error.at(&Place::whole(&source)))?;
    }
    Ok(values)
}

fn unsatisfied(engine: &mut Session, group: &Group, values: &[Term]) -> Diagnostic {
    let name = group.checks.first().map_or("", |it| &engine.theory().properties[it.property].name);
    let mut error = Diagnostic::new(format!("this case does not satisfy the premises of {name}"));
    let own = group.premises.iter().filter_map(|premise| premise.conditions.last()?.atom());
    for atom in own {
        let goal = crate::logic::instantiate_atom(engine.store_mut(), atom, values);
        if matches!(engine.derive(goal, Care::Usual.budget()), Ok(Outcome::Exhausted(_))) {
            error = error.note(crate::engine::explain(engine, goal).lines.join("\n"));
            break;
        }
    }
    error
}
