//! The report of a campaign.

use super::derivation::{self, trees};
use super::math::fraction;
use super::plot::histogram;
use super::{Tone, Verdict, anchor, page, prose};
use crate::campaign::{Counterexample, Outcome, Report};
use crate::render::Tree;
use crate::render::outline::{Inference, Outline};
use crate::source::{counted, grouped, percent};
use maud::{Markup, Render, html};

pub(super) const STYLE: &str = include_str!("report.css");

/// `evidence` holds the derivations of a counterexample's premises.
pub(crate) fn campaign(report: &Report, evidence: &Tree) -> String {
    let outline = Outline::new(evidence.theory);
    let body = html! {
        (verdict(report))
        @for warning in &report.warnings { p.verdict.open { strong { "Warning" } " " (warning) } }
        @if let Some(found) = &report.counterexample { (counterexample(found, &outline)) }
        @if !evidence.roots.is_empty() { (trees(evidence)) }
        h2 #cases { "Cases" }
        (statistics(report))
        (plots(report))
        @for (heading, lines) in [("Typical cases:", &report.typical), ("No case reached:", &report.unreached)] {
            @if !lines.is_empty() { p { (heading) } @for line in lines { pre.term { (line) } } }
        }
        @for doubt in &report.inconclusive_reasons {
            p {
                (counted(doubt.cases, "case")) " inconclusive"
                @if !doubt.property.is_empty() { " for " (doubt.property) } ": " (doubt.reason)
            }
            @if !doubt.example.is_empty() { pre { (doubt.example) } }
            @if let Some(line) = &doubt.conclusion { p { "The limit was met in " code { (line.instance) } } }
        }
        (coverage(report, &outline))
    };
    let styles: &[&str] =
        if evidence.roots.is_empty() { &[STYLE] } else { &[derivation::STYLE, STYLE] };
    page(&format!("A campaign on {}", report.calculus), styles, body)
}

fn verdict(report: &Report) -> Verdict {
    let cases = counted(report.cases, "case");
    match (&report.counterexample, report.outcome) {
        (Some(found), _) => Verdict::new(
            Tone::Bad,
            "Refuted",
            format!("after {cases}: {} fails.", found.properties().join(" or ")),
        ),
        (None, Outcome::Holds) => Verdict::new(
            Tone::Good,
            "Holds",
            format!("for {cases}. That is evidence, not a proof."),
        ),
        (None, _) if report.unfinished => {
            Verdict::new(Tone::Open, "Unfinished", format!("after {cases}, so it is inconclusive."))
        }
        (None, _) if report.inconclusive == 0 => Verdict::new(
            Tone::Open,
            "Inconclusive",
            format!("as none of {cases} tested some property."),
        ),
        (None, _) => {
            let summary = format!("for {} of {cases}.", grouped(report.inconclusive));
            Verdict::new(Tone::Open, "Inconclusive", summary)
        }
    }
}

fn counterexample(found: &Counterexample, outline: &Outline) -> Markup {
    let property = outline.properties.iter().find(|it| it.name == found.property);
    html! {
        h2 #counterexample { "Counterexample" }
        pre.term { (found.term) }
        @if found.size < found.original_size {
            p.note { "Shrunk from " (found.original_size) " syntax nodes to " (found.size) "." }
        }
        @if let Some(property) = property {
            .rules { figure.property #property { (fraction(property, "property")) } }
        }
        @if let Some(supposed) = &found.or_property {
            p { "It reduces as shown below, and by " (supposed) " the last term satisfies the premises too." }
        }
        p { "There is no way to show " @if found.unmet.len() > 1 { "any of these:" } @else { "this:" } }
        @for unmet in &found.unmet {
            .fault {
                pre { strong { (unmet.instance) } @for reason in &unmet.reasons { "\n  " (reason) } }
            }
        }
        @if let Some(evidence) = found.evidence { p { "That is " (prose(&evidence.describe(&found.assumptions))) "." } }
        @if let Some(sequel) = &found.sequel {
            p { "From that step it reduces on, to a term that fails " (sequel.property) ":" }
            @for reduct in &sequel.reducts { pre.term { (reduct) } }
        }
        p { "Yet the premises hold, as the kernel has checked:" }
        @for premise in found.premises.iter().filter(|it| !found.unchecked.contains(it)) { pre.term { (premise) } }
        @if !found.unchecked.is_empty() { p { "These hold, though not by the kernel:" } }
        @for premise in &found.unchecked { pre.term { (premise) } }
    }
}

pub(super) fn plots(report: &Report) -> Markup {
    html! {
        .plots {
            (histogram("Sizes", "syntax nodes", &report.sizes))
            (histogram("Lengths of reductions", "steps", &report.reduction_lengths))
        }
    }
}

/// Each figure with its name.
pub(super) fn figures(figures: impl IntoIterator<Item = (String, impl Render)>) -> Markup {
    html! { dl.figures { @for (figure, name) in figures { div { dt { (name) } dd { (figure) } } } } }
}

fn statistics(report: &Report) -> Markup {
    let used = report.rules.len().saturating_sub(report.rules_unused.len());
    let distinct = if report.distinct_is_estimate { "distinct, estimated" } else { "distinct" };
    let totals = [
        (grouped(report.cases), "cases"),
        (percent(report.distinct as f64 / report.cases.max(1) as f64), distinct),
        (format!("{:.1}", report.mean_size), "mean size"),
        (grouped(report.steps), "reduction steps"),
        (format!("{used} of {}", report.rules.len()), "rules used"),
        (grouped(report.inconclusive), "inconclusive"),
        (format!("{:.1} s", report.seconds), "time"),
        (report.seed.to_string(), "seed"),
    ];
    html! {
        (figures(totals))
        .scroll { table.counts {
            tr { th { "property" } th.count { "cases" } th.count { "premises held" } }
            @for property in &report.properties {
                tr { td { (property.name) } td.count { (grouped(property.cases)) } td.count { (grouped(property.tested)) } }
            }
            @if !report.labels.is_empty() { tr { th { "label" } th.count { "cases" } th.count { "share" } } }
            @for label in &report.labels {
                tr { td { (label.label) } td.count { (grouped(label.cases)) } td.count { (percent(label.share)) } }
            }
        } }
    }
}

/// A rule on a ground that is deeper for a greater `share`, or red if there is none.
pub(super) fn shaded(rule: &Inference, share: Option<f64>, caption: &str) -> Markup {
    let id = anchor("rule", &rule.name);
    let shade = share.map(|share| format!("--shade:{:.0}%", 4.0 + 36.0 * share));
    html! {
        figure.rule.shaded.lacking[share.is_none()] id=(id) style=[shade] {
            (fraction(rule, &id))
            figcaption { (caption) }
        }
        "\n"
    }
}

fn coverage(report: &Report, outline: &Outline) -> Markup {
    let most = report.rules.iter().map(|rule| rule.uses).max().unwrap_or(0);
    let draw = |rule: &Inference, uses: u64| {
        let share = (uses > 0).then(|| (uses as f64).ln() / (most.max(2) as f64).ln());
        let caption = if uses > 0 { counted(uses, "use") } else { "never used".into() };
        shaded(rule, share, &caption)
    };
    html! {
        h2 #coverage { "Coverage" }
        p.note {
            "A rule’s shade deepens with the logarithm of its uses in derivations that the kernel checked. "
            "One that no case used is red."
        }
        @for group in outline.groups.iter().filter(|group| !group.is_function) {
            h3 { (group.form) }
            .rules {
                @for (_, rule) in &group.rules {
                    @if let Some(coverage) = report.rules.iter().find(|it| it.name == rule.name) {
                        (draw(rule, coverage.uses))
                    }
                }
            }
        }
    }
}
