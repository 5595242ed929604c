//! Says why a pass may mean less than it seems to.

use super::group::judgments_of;
use super::report::{PropertyCoverage, at};
use super::tally::LAST_BAR;
use super::{Campaign, Report, Tally, quantile};
use crate::generate::Tuning;
use crate::source::counted;
use crate::theory::JudgmentKind;

/// A term of so few nodes is a constant, or one form around constants.
const TRIVIAL_SIZE: usize = 3;

/// Fills in a report's `warnings`, `weaknesses` and `unreached`.
pub(super) fn add_to(report: &mut Report, campaign: &Campaign, tally: &Tally) {
    let theory = campaign.theory();
    let properties = campaign.properties.iter().map(|&index| &theory.properties[index]);
    let reachable = theory.judgments_behind(properties.flat_map(judgments_of));
    let tests_all = campaign.properties.len() == theory.properties.len();
    let (mut unused, mut found) = (Vec::new(), Vec::new());
    for (id, rule) in theory.rules.iter().enumerate().filter(|it| at(&tally.rule_uses, it.0) == 0) {
        let (judgment, is_reachable) =
            (theory.judgment(rule.conclusion.op), reachable.contains(&rule.conclusion.op));
        let is_written = matches!(
            judgment.kind,
            JudgmentKind::Function | JudgmentKind::Plug | JudgmentKind::Subsort
        );
        if theory.is_declared(id) && (tests_all || is_reachable) {
            unused.push(rule.name.as_str());
        } else if is_written && is_reachable && !judgment.is_aid {
            report.unreached.push(rule.place.text().trim().to_owned());
        }
    }
    let labels = report.labels.iter().filter(|it| it.cases == 0 && tests_all);
    report.unreached.extend(labels.map(|it| format!("label \"{}\"", it.label)));

    if !unused.is_empty() {
        let short = format!("{} never used", counted(unused.len() as u64, "rule"));
        found.push((short, format!("no case used {}", unused.join(", "))));
    }
    if report.distinct.saturating_mul(2) < report.cases {
        let long = format!("only {} of {} cases were distinct", report.distinct, report.cases);
        found.push(("most cases repeat".to_owned(), long));
    }
    let usual = quantile(&report.sizes, 0.9);
    let sizes = format!("nine cases in ten have at most {}", counted(usual as u64, "node"));
    if report.distinct > 0 && usual <= TRIVIAL_SIZE {
        found.push(("the terms are trivial".to_owned(), sizes.clone()));
    }
    for PropertyCoverage { name, cases, tested, .. } in &report.properties {
        let short = format!("{name} was seldom tested");
        if *cases == 0 {
            found.push((short, format!("no case tested {name}")));
        } else if tested.saturating_mul(20) < *cases {
            found.push((
                short,
                format!("the premises of {name} held in only {tested} of its {cases} cases"),
            ));
        }
    }
    (report.weaknesses, report.warnings) = found.into_iter().unzip();
    // Most rules with premises add a node, so cases should come near to the size in nodes too.
    if campaign.size > Tuning::default_size(campaign.blueprint.declared_rules())
        && report.distinct > 0
        && 2 * usual < campaign.size.min(2 * LAST_BAR)
    {
        report.warnings.push(format!("a size of {} had little effect: {sizes}", campaign.size));
    }
}
