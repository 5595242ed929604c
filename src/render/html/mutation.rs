//! The report of a mutation run.

use super::campaign::{STYLE, figures, plots, shaded};
use super::{Tone, Verdict, anchor, page, prose};
use crate::campaign::Report;
use crate::campaign::mutate::{self, Mutant};
use crate::render::outline::Outline;
use crate::source::{counted, grouped};
use crate::theory::Theory;
use maud::{Markup, html};

/// A mutant, and what became of it.
pub(crate) struct Trial<'a> {
    pub mutant: &'a Mutant,
    pub verdict: &'a mutate::Verdict,
    /// The trees of the counterexample that caught it. They are text, as their rules are not the page's.
    pub trees: Option<String>,
}

const FATES: [&str; 4] = ["Survived", "Inconclusive", "Caught", "Unloadable"];

impl Trial<'_> {
    fn fate(&self) -> &'static str {
        let [survived, inconclusive, caught, unloadable] = FATES;
        match self.verdict {
            mutate::Verdict::Survived { .. } => survived,
            mutate::Verdict::Inconclusive { .. } => inconclusive,
            mutate::Verdict::Caught(_) => caught,
            mutate::Verdict::Unloadable { .. } => unloadable,
        }
    }

    fn outcome(&self) -> Markup {
        html! {
            @match self.verdict {
                mutate::Verdict::Survived { cases: 0 } => "no property depends on it",
                mutate::Verdict::Survived { cases } => { "passed " (counted(*cases, "case")) }
                mutate::Verdict::Inconclusive { reason } | mutate::Verdict::Unloadable { reason } => {
                    (prose(reason))
                }
                mutate::Verdict::Caught(found) => details {
                    summary { (found.property) " fails for " code { (found.term) } }
                    @if let Some(trees) = &self.trees { pre.drawn { (trees) } }
                    @for unmet in &found.unmet { p { "No search finds " code { (unmet.instance) } } }
                }
            }
        }
    }
}

/// `original` is the campaign that the calculus passed as it is.
pub(crate) fn mutation(theory: &Theory, original: &Report, trials: &[Trial]) -> String {
    let outline = Outline::new(theory);
    let with_fate = |fate| trials.iter().filter(move |trial| trial.fate() == fate);
    let counts = FATES.map(|fate| (with_fate(fate).count() as u64, fate));
    let [survived, inconclusive, caught, _] = counts.map(|it| it.0);
    let tried = survived + inconclusive + caught;
    let tone = if caught == tried { Tone::Good } else { Tone::Open };
    let summary =
        format!("{} of the {} that could be loaded.", grouped(caught), counted(tried, "mutant"));
    let judgments = || outline.groups.iter().filter(|group| !group.is_function);
    let has_figure = |name: &str| judgments().flat_map(|it| &it.rules).any(|it| it.1.name == name);
    let body = html! {
        (Verdict::new(tone, "Caught", summary))
        (figures(counts.map(|(count, fate)| (grouped(count), fate.to_lowercase()))))
        @for (_, fate) in counts.into_iter().filter(|it| it.0 > 0) {
            h2 { (fate) }
            .mutants {
                @for trial in with_fate(fate) {
                    @let name = &trial.mutant.subject;
                    div {
                        p { @if has_figure(name) { a href={ "#" (anchor("rule", name)) } { (name) } } @else { (name) } }
                        p { (prose(&trial.mutant.change)) }
                        div { (trial.outcome()) }
                    }
                    "\n"
                }
            }
        }
        h2 #coverage { "Rules" }
        p.note { "A rule’s shade deepens with the share of its mutants that were caught. If none was, it is red." }
        @for group in judgments() {
            h3 { (group.form) }
            .rules {
                @for (_, rule) in &group.rules {
                    @let count = |fate| with_fate(fate).filter(|it| it.mutant.subject == rule.name).count();
                    @let [survived, inconclusive, caught, _] = FATES.map(count);
                    @match survived + inconclusive + caught {
                        0 => (shaded(rule, Some(0.0), "not changed")),
                        tried => {
                            @let share = (caught > 0).then_some(caught as f64 / tried as f64);
                            (shaded(rule, share, &format!("{caught} of {tried} caught")))
                        }
                    }
                }
            }
        }
        h2 { "Cases" }
        p.note { "The calculus passed " (counted(original.cases, "case")) " as it is. Each mutant got cases of its own." }
        (plots(original))
    };
    page(&format!("Mutants of {}", theory.name), &[STYLE], body)
}
