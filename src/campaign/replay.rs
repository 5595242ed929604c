//! Tests one case that the user, or an earlier report, gives as text.

use super::case::Case;
use super::group::Group;
use super::{Binding, Campaign, Counterexample, Ending, Progress, Report, Tally, census};
use crate::engine::Engine;
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::Term;
use crate::theory::Pattern;
use std::time::Instant;

pub(super) fn replay(campaign: &Campaign, bindings: &[Binding]) -> Result<Ending, Diagnostic> {
    let (start, mut tally, mut error) = (Instant::now(), Tally::default(), None);
    let mut finding = None;
    for (index, group) in campaign.groups.iter().enumerate() {
        let mut engine = campaign.engine();
        engine.effort *= 10;
        let values = match read_case(&mut engine, group, bindings) {
            Ok(values) => values,
            Err(unfit) => {
                error = error.or(Some(unfit));
                continue;
            }
        };
        let is_output =
            |name: &str| group.recheck.sought.iter().any(|&it| group.variables[it].name == name);
        let premises = match bindings.iter().any(|binding| is_output(&binding.name)) {
            true => &group.recheck_with_outputs,
            false => &group.recheck,
        };
        match Case::with(&mut engine, premises, &values) {
            Ok(Some(case)) => {
                finding = census::test_case(campaign, &mut engine, index, &case, 0, &mut tally)
            }
            Ok(None) => error = error.or(Some(unsatisfied(&mut engine, group, &values))),
            Err(cause) => census::count_unmade(campaign, index, Some(cause), 0, &mut tally),
        }
        if finding.is_some() {
            break;
        }
    }
    if let (0, Some(error)) = (tally.cases, error) {
        return Err(error);
    }
    let seconds = start.elapsed().as_secs_f64();
    let counterexample = finding.as_ref().map(|finding| {
        let original_size = finding.size(campaign);
        Counterexample { seconds, original_size, ..Counterexample::new(campaign, finding) }
    });
    let mut report = Report::new(campaign, &tally, 0, seconds, counterexample);
    report.warnings.clear();
    Ok(Ending { report, finding, tally, progress: Progress::default() })
}

fn read_case(
    engine: &mut Engine,
    group: &Group,
    bindings: &[Binding],
) -> Result<Vec<Term>, Diagnostic> {
    let unknown = |variable: &crate::theory::Variable| engine.store.meta(variable.sort, "?");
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
        let subject =
            group.subject.as_ref().and_then(Pattern::variable).filter(|_| name.is_empty());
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
        let (notation, sort) = (&engine.theory().notation, group.variables[input].sort);
        let parsed = notation.parse(&mut engine.store, &source.text, sort, Mode::Goal);
        values[input] = parsed.map_err(|error| error.at(&Place::whole(&source)))?;
    }
    Ok(values)
}

fn unsatisfied(engine: &mut Engine, group: &Group, values: &[Term]) -> Diagnostic {
    let name = group.checks.first().map_or("", |it| &engine.theory().properties[it.property].name);
    let mut error = Diagnostic::new(format!("this case does not satisfy the premises of {name}"));
    let own = group.premises.iter().filter_map(|premise| premise.conditions.last()?.atom());
    for atom in own {
        let goal = crate::engine::instantiate_atom(&mut engine.store, atom, values);
        if matches!(engine.derive(goal), Ok(None)) {
            error = error
                .note(engine.explain(goal).describe(engine.theory(), &mut engine.store).join("\n"));
            break;
        }
    }
    error
}
