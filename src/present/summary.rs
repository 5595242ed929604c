//! The results of a campaign and of a mutation run, as text for a terminal.

use crate::campaign::mutate::{Mutant, Mutation, Verdict};
use crate::campaign::{Binding, Counterexample, Outcome, Report, quantile};
use crate::source::{counted, grouped, percent};
use crate::verdict::Evidence;
use std::fmt::Write;

const COSTS_SHOWN: usize = 20;
const LINES_SHOWN: usize = 6;
const REPLAYS_SHOWN: usize = 2;
const WIDEST_EXAMPLE: usize = 300;
const WIDEST_TYPICAL: usize = 88;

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

/// `rules` is how the user named the calculus.
pub(crate) fn text(report: &Report, rules: &str, with_coverage: bool) -> String {
    let mut out = String::new();
    match &report.counterexample {
        Some(found) => write_counterexample(&mut out, found, rules),
        None => write_statistics(&mut out, report, rules),
    }
    .and_then(|()| write_warnings(&mut out, report))
    .and_then(|()| if with_coverage { write_coverage(&mut out, report) } else { Ok(()) })
    .and_then(|()| write_profile(&mut out, report))
    .and_then(|()| write_verdict(&mut out, report))
    .map_or(String::new(), |()| out)
}

fn write_counterexample(out: &mut String, found: &Counterexample, rules: &str) -> std::fmt::Result {
    writeln!(out, "{} fails for\n\n    {}\n", found.properties().join(" or "), found.term)?;
    let (unchecked, checked): (Vec<_>, Vec<_>) =
        found.premises.iter().partition(|it| found.unchecked.contains(it));
    let lead = match found.or_property {
        Some(_) => "It satisfies the premises and takes these steps, as the kernel has checked",
        None => "Its premises hold, as the kernel has checked",
    };
    for (heading, lines) in
        [(lead, checked), ("These premises hold, though not by the kernel", unchecked)]
    {
        if !lines.is_empty() {
            writeln!(out, "{heading}:\n")?;
            lines.iter().try_for_each(|line| writeln!(out, "    {line}"))?;
            writeln!(out)?;
        }
    }
    if let Some(supposed) = &found.or_property {
        writeln!(out, "By {supposed}, the last term satisfies the premises too.")?;
    }
    writeln!(out, "There is no way to show\n")?;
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
    if let Some(evidence) = found.evidence {
        writeln!(out, "\nThat is {}.", evidence.describe(&found.assumptions))?;
    }
    if let Some(sequel) = &found.sequel {
        writeln!(
            out,
            "\nFrom that step it reduces on, to a term that fails {}:\n",
            sequel.property
        )?;
        sequel.reducts.iter().try_for_each(|reduct| writeln!(out, "    {reduct}"))?;
    }
    writeln!(
        out,
        "\nTo try it again:\n\n    {}\n",
        replay_command(rules, &found.properties(), &found.inputs)
    )
}

fn replay_command(rules: &str, properties: &[String], inputs: &[Binding]) -> String {
    let rules = if rules.starts_with('-') { format!("./{rules}") } else { rules.to_owned() };
    let properties = properties.iter().map(|name| format!(" --property {}", shell_word(name)));
    let inputs = inputs
        .iter()
        .map(|it| format!(" --with {}", shell_word(&format!("{}={}", it.name, it.term))));
    format!("gavel test {}{}", shell_word(&rules), properties.chain(inputs).collect::<String>())
}

/// The first characters of a long text.
fn cut(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn write_inconclusive(out: &mut String, report: &Report, rules: &str) -> std::fmt::Result {
    for (rank, it) in report.inconclusive_reasons.iter().enumerate() {
        let property =
            if it.property.is_empty() { String::new() } else { format!(" for {}", it.property) };
        writeln!(out, "{} inconclusive{property}: {}", counted(it.cases, "case"), it.reason)?;
        if !it.example.is_empty() {
            writeln!(out, "    as for {}", cut(&it.example, WIDEST_EXAMPLE))?;
        }
        if let Some(line) = &it.conclusion {
            writeln!(out, "    in the conclusion {}", line.written)?;
            writeln!(out, "      that is, {}", cut(&line.instance, WIDEST_EXAMPLE))?;
        }
        if !it.unknowns.is_empty() {
            writeln!(out, "    where the search had to find {}", it.unknowns.join(", "))?;
        }
        if !it.inputs.is_empty() && rank < REPLAYS_SHOWN && report.outcome != Outcome::Holds {
            writeln!(
                out,
                "    {}",
                replay_command(rules, std::slice::from_ref(&it.property), &it.inputs)
            )?;
        }
    }
    Ok(())
}

fn write_statistics(out: &mut String, report: &Report, rules: &str) -> std::fmt::Result {
    let share = |part: u64| percent(part as f64 / report.cases.max(1) as f64);
    let spread = |bars: &[u64]| {
        format!("median {}, nine in ten at most {}", quantile(bars, 0.5), quantile(bars, 0.9))
    };
    let width = report.properties.iter().map(|it| it.name.chars().count()).max().unwrap_or(0);
    for property in &report.properties {
        let (name, tested) = (&property.name, counted(property.tested, "case"));
        let verdict = match property.outcome {
            Some(Outcome::Inconclusive) if property.inconclusive > 0 => {
                format!(": inconclusive, as {} were undecided", grouped(property.inconclusive))
            }
            Some(Outcome::Inconclusive) => ": inconclusive".to_owned(),
            Some(Outcome::Holds) => ": holds".to_owned(),
            _ => String::new(),
        };
        writeln!(out, "  {name:width$}  tested on {tested}{verdict}")?;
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
    for (lead, lines) in [("typical", &report.typical), ("never", &report.unreached)] {
        for (index, line) in lines.iter().take(LINES_SHOWN).enumerate() {
            writeln!(
                out,
                "  {:7}  {}",
                if index == 0 { lead } else { "" },
                cut(line, WIDEST_TYPICAL)
            )?;
        }
        if lines.len() > LINES_SHOWN {
            writeln!(
                out,
                "  {:7}  and {} more, which `--json` lists",
                "",
                lines.len() - LINES_SHOWN
            )?;
        }
    }
    writeln!(out)?;
    write_inconclusive(out, report, rules)
}

fn write_warnings(out: &mut String, report: &Report) -> std::fmt::Result {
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
    let untested = report.properties.iter().filter(|it| it.tested == 0 && it.inconclusive == 0);
    let untested: Vec<&str> = untested.map(|it| it.name.as_str()).collect();
    match (&report.counterexample, report.outcome) {
        (Some(found), Outcome::Refuted) => {
            let (properties, time) = (found.properties().join(" or "), duration(found.seconds));
            write!(out, "refuted: {properties} of {name}, after {cases} in {time}")?;
            if found.size < found.original_size {
                write!(out, "; shrunk from {} nodes to {}", found.original_size, found.size)?;
            }
        }
        (Some(found), _) => {
            let evidence = found.evidence.unwrap_or(Evidence::Assumed).word();
            write!(out, "inconclusive: {name}, as its counterexample is only {evidence}")?;
        }
        (None, Outcome::Holds) => {
            write!(out, "holds: {name}, for {cases} in {time}")?;
            if !report.weaknesses.is_empty() {
                write!(out, "; but the test is weak: {}", report.weaknesses.join(", "))?;
            }
        }
        (None, _) if report.unfinished => {
            write!(
                out,
                "inconclusive: {name}, stopped early; nothing failed in {cases} and {time}"
            )?;
        }
        (None, _) if !untested.is_empty() => {
            write!(out, "inconclusive: {name}, as none of {cases} tested {}", untested.join(", "))?;
        }
        (None, _) => {
            write!(
                out,
                "inconclusive: {name}, for {} of {cases} in {time}",
                grouped(report.inconclusive)
            )?;
        }
    }
    writeln!(out)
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

fn refutation(found @ Counterexample { term, inputs, .. }: &Counterexample) -> String {
    let property = found.properties().join(" or ");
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
