//! The results of a campaign and of a mutation run, as text for a terminal.

use crate::campaign::mutate::{Mutant, Mutation, Verdict};
use crate::campaign::{Counterexample, Outcome, Report};
use crate::source::{counted, grouped, percent};
use std::fmt::Write;

const COSTS_SHOWN: usize = 20;

fn duration(seconds: f64) -> String {
    if seconds < 0.1 { format!("{:.1} ms", 1000.0 * seconds) } else { format!("{seconds:.1} s") }
}

/// A text as one word of a POSIX shell's command.
pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+./,:@".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// The value below which this share of a histogram lies.
fn quantile(histogram: &[u64], share: f64) -> usize {
    let mut left = share * histogram.iter().map(|&count| count as f64).sum::<f64>();
    let reaches = |&count: &u64| {
        left -= count as f64;
        left <= 0.0 && count > 0
    };
    histogram.iter().position(reaches).unwrap_or(0)
}

/// `rules` is how the user named the calculus.
pub(crate) fn text(report: &Report, rules: &str, with_coverage: bool) -> String {
    let mut out = String::new();
    match &report.counterexample {
        Some(found) => write_counterexample(&mut out, found, rules),
        None => write_statistics(&mut out, report),
    }
    .and_then(|()| if with_coverage { write_coverage(&mut out, report) } else { Ok(()) })
    .and_then(|()| write_profile(&mut out, report))
    .and_then(|()| write_verdict(&mut out, report))
    .map_or(String::new(), |()| out)
}

fn write_counterexample(out: &mut String, found: &Counterexample, rules: &str) -> std::fmt::Result {
    writeln!(out, "{} fails for\n\n    {}\n", found.property, found.term)?;
    writeln!(out, "Its premises hold, as the kernel has checked:\n")?;
    found.premises.iter().try_for_each(|premise| writeln!(out, "    {premise}"))?;
    writeln!(out, "\nA search that ran to its end found no way to show\n")?;
    for (index, unmet) in found.unmet.iter().enumerate() {
        let lead = if index == 0 { "   " } else { " or" };
        if unmet.reasons.is_empty() {
            writeln!(out, "{lead} {}", unmet.written)?;
        } else {
            writeln!(out, "{lead} {}", unmet.instance)?;
        }
        if unmet.reasons.is_empty() && unmet.instance != unmet.written {
            writeln!(out, "      that is, {}", unmet.instance)?;
        }
        unmet.reasons.iter().try_for_each(|reason| writeln!(out, "      {reason}"))?;
    }
    let rules = if rules.starts_with('-') { format!("./{rules}") } else { rules.to_owned() };
    write!(out, "\nTo try it again:\n\n    gavel test {}", shell_word(&rules))?;
    write!(out, " --property {}", shell_word(&found.property))?;
    for input in &found.inputs {
        write!(out, " --with {}", shell_word(&format!("{}={}", input.name, input.term)))?;
    }
    writeln!(out, "\n")
}

fn write_statistics(out: &mut String, report: &Report) -> std::fmt::Result {
    let share = |part: u64| percent(part as f64 / report.cases.max(1) as f64);
    let spread = |bars: &[u64]| {
        format!("median {}, nine in ten at most {}", quantile(bars, 0.5), quantile(bars, 0.9))
    };
    let width = report.properties.iter().map(|it| it.name.chars().count()).max().unwrap_or(0);
    for property in &report.properties {
        writeln!(
            out,
            "  {:width$}  tested on {}",
            property.name,
            counted(property.tested, "case")
        )?;
    }
    writeln!(out)?;
    let (cases, discards) = (grouped(report.cases), grouped(report.discards));
    writeln!(
        out,
        "  cases    {cases}, {} distinct{}, after {discards} discarded",
        share(report.distinct),
        if report.distinct_is_estimate { " (an estimate)" } else { "" }
    )?;
    writeln!(out, "  size     mean {:.1}, {}", report.mean_size, spread(&report.sizes))?;
    if !report.reduction_lengths.is_empty() {
        writeln!(
            out,
            "  steps    {}, {}",
            grouped(report.steps),
            spread(&report.reduction_lengths)
        )?;
    }
    if report.binders_used > 0.0 {
        writeln!(out, "  binders  {} used", percent(report.binders_used))?;
    }
    let used = report.rules.len().saturating_sub(report.rules_unused.len());
    writeln!(out, "  rules    {used} of {} used", report.rules.len())?;
    for label in &report.labels {
        writeln!(out, "  {:7}  {}", percent(label.share), label.label)?;
    }
    writeln!(out)?;
    for doubt in &report.inconclusive_reasons {
        writeln!(out, "{} inconclusive: {}", counted(doubt.cases, "case"), doubt.reason)?;
        if !doubt.example.is_empty() {
            writeln!(out, "    as for {}", doubt.example)?;
        }
    }
    report.warnings.iter().try_for_each(|warning| writeln!(out, "warning: {warning}"))
}

fn write_coverage(out: &mut String, report: &Report) -> std::fmt::Result {
    writeln!(out, "{:>12}  rule, and its premises that never failed", "uses")?;
    for rule in &report.rules {
        writeln!(out, "{:>12}  {}", grouped(rule.uses), rule.name)?;
        let mut unfailing = rule.premises.iter().filter(|premise| premise.failures == 0);
        unfailing.try_for_each(|premise| writeln!(out, "{:16}{}", "", premise.premise))?;
    }
    writeln!(out)
}

fn write_profile(out: &mut String, report: &Report) -> std::fmt::Result {
    let total: f64 = report.profile.iter().map(|cost| cost.seconds).sum();
    for cost in report.profile.iter().take(COSTS_SHOWN) {
        writeln!(
            out,
            "{:>10} {:>6}  {}",
            duration(cost.seconds),
            percent(cost.seconds / total),
            cost.name
        )?;
    }
    if report.profile.is_empty() { Ok(()) } else { writeln!(out) }
}

fn write_verdict(out: &mut String, report: &Report) -> std::fmt::Result {
    let (name, cases, time) =
        (&report.calculus, counted(report.cases, "case"), duration(report.seconds));
    match (&report.counterexample, report.outcome) {
        (Some(found), _) => {
            write!(
                out,
                "refuted: {} of {name}, after {cases} in {}",
                found.property,
                duration(found.seconds)
            )?;
            if found.size < found.original_size {
                write!(out, "; shrunk from {} nodes to {}", found.original_size, found.size)?;
            }
            writeln!(out)
        }
        (None, Outcome::Holds) => writeln!(out, "holds: {name}, for {cases} in {time}"),
        (None, _) if report.unfinished => {
            writeln!(
                out,
                "inconclusive: {name}, stopped early; nothing failed in {cases} and {time}"
            )
        }
        (None, _) => {
            writeln!(
                out,
                "inconclusive: {name}, for {} of {cases} in {time}",
                grouped(report.inconclusive)
            )
        }
    }
}

pub(crate) fn mutant(mutant: &Mutant, verdict: &Verdict) -> String {
    let detail = match verdict {
        Verdict::Caught(counterexample) => refutation(counterexample),
        Verdict::Survived { cases: 0 } => "no property depends on it".to_owned(),
        Verdict::Survived { cases: 1 } => "1 case".to_owned(),
        Verdict::Survived { cases } => format!("{} cases", grouped(*cases)),
        Verdict::Inconclusive { reason } | Verdict::Unloadable { reason } => reason.clone(),
    };
    format!("{:14}{} {}\n{:16}{detail}", verdict.word(), mutant.subject, mutant.change, "")
}

fn refutation(Counterexample { property, term, inputs, .. }: &Counterexample) -> String {
    let bindings = inputs.iter().map(|input| format!("{} = {}", input.name, input.term));
    let shown =
        if inputs.len() > 1 { bindings.collect::<Vec<_>>().join(";  ") } else { term.clone() };
    format!("{property} fails for {shown}")
}

/// The last line of a mutation run.
pub(crate) fn mutation(run: &Mutation) -> String {
    let counts = run.counts().map(|(word, count)| format!("{count} {word}")).join(", ");
    format!("\n{} in {:.1} s: {counts}", counted(run.mutants.len() as u64, "mutant"), run.seconds)
}
