//! Puts a diagnosis into words: the rule, what it needed, what was written, and what to try.

use super::contrast::contrast;
use super::diagnose::Diagnosis;
use super::judge::apply;
use super::pairing::{Written, forms};
use super::report::counted;
use super::tree::{StepId, Tree};
use crate::engine::Budget;
use crate::engine::{Session, show_condition};
use crate::logic::{instantiate, instantiate_atom};
use crate::source::{Diagnostic, closest};
use crate::term::Term;
use crate::theory::{JudgmentKind, Reason, Rule, RuleId, Theory, Variable, WrittenLine};
use unicode_width::UnicodeWidthStr;

const WIDEST_TERM: usize = 200;

fn show(engine: &Session, term: Term) -> String {
    let text = engine.theory().notation.print_short(engine.store(), term, WIDEST_TERM);
    if text.is_empty() { "·".to_owned() } else { text }
}

fn tidied(line: &WrittenLine) -> String {
    line.line.text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A rule as its file has it, with a mark on each line that people leave out.
fn drawn(theory: &Theory, rule: &Rule) -> String {
    let premises = rule.written_premises.iter().enumerate().map(|(index, line)| {
        let own = rule.premises.iter().find(|premise| premise.reason == Reason::Written(index));
        let each = line.each.iter().map(|&(element, sequence)| {
            let [element, sequence] =
                [element, sequence].map(|it| theory.notation.print(&theory.written, it));
            format!("{element} ∈ {sequence}")
        });
        let mut remarks: Vec<String> = each.map(|each| format!("each {each}")).collect();
        if own.and_then(|own| theory.written_form(own)).is_none_or(|form| form.is_optional) {
            remarks.push("side condition".into());
        }
        if remarks.is_empty() {
            tidied(line)
        } else {
            format!("{}   ({})", tidied(line), remarks.join(", "))
        }
    });
    let lines = rule.written_premises.iter().chain(&rule.written_conclusion);
    let bar = "-".repeat(lines.map(|line| tidied(line).width()).max().unwrap_or_default());
    let lines = premises
        .chain([format!("{bar} {}", rule.name)])
        .chain(rule.written_conclusion.iter().map(tidied));
    format!("the rule is\n  {}", lines.collect::<Vec<_>>().join("\n  "))
}

/// Tells a wrong step what the step that cites it needs, unless it has been told just that.
pub(super) fn add_need(
    error: &mut Diagnostic,
    engine: &Session,
    tree: &Tree,
    parent: StepId,
    needed: Term,
    written: Term,
) {
    let shown = contrast(&engine.theory().notation, engine.store(), needed, written);
    if !error.notes.contains(&shown) {
        let (line, _) = tree.source.position(tree.judgment_place(parent).span.start);
        error
            .notes
            .push(format!("as a premise of {} on line {line}:\n{shown}", tree.cited_name(parent)));
    }
}

struct Explainer<'a, 'p> {
    engine: &'a mut Session<'p>,
    budget: Budget,
    tree: &'a Tree,
    id: StepId,
    judgment: Term,
    written: &'a [Written],
    /// The rule's name, as it was written.
    name: &'a str,
}

pub(super) fn explain(
    engine: &mut Session,
    tree: &Tree,
    id: StepId,
    written: &[Written],
    diagnosis: &Diagnosis,
    budget: Budget,
) -> Diagnostic {
    let (theory, step) = (engine.theory(), tree.step(id));
    let mut explainer = Explainer {
        engine,
        budget,
        tree,
        id,
        judgment: step.judgment,
        written,
        name: tree.cited_name(id),
    };
    let Some(rule) = step.rule() else {
        return match diagnosis {
            Diagnosis::Hole => explainer.error(format!(
                "this remains to be shown: {}",
                show(explainer.engine, step.judgment)
            )),
            _ => explainer.unknown_rule(),
        };
    };
    let mut error = explainer.wrong_step(rule, diagnosis);
    error.notes.insert(0, drawn(theory, &theory.rules[rule]));
    match explainer.fitting_rules().first() {
        Some(other) if !matches!(diagnosis, Diagnosis::Inconclusive(_)) => {
            error.help(format!("rule {other} would fit this step"))
        }
        _ => error,
    }
}

impl<'p> Explainer<'_, 'p> {
    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::at(&self.tree.judgment_place(self.id), message)
    }

    fn contrast(&self, needed: Term, written: Term) -> String {
        contrast(&self.engine.theory().notation, self.engine.store(), needed, written)
    }

    fn rules_of_the_judgment(&self) -> &'p [RuleId] {
        let theory = self.engine.theory();
        self.engine.store().op(self.judgment).map_or(&[], |op| &theory.judgment(op).rules)
    }

    fn fitting_rules(&mut self) -> Vec<&'p str> {
        let (theory, mut rules) = (self.engine.theory(), self.rules_of_the_judgment().to_vec());
        rules.retain(|&rule| {
            theory.is_declared(rule)
                && matches!(
                    apply(self.engine, rule, self.judgment, self.written, self.budget),
                    Ok(Some(_))
                )
        });
        rules.into_iter().map(|rule| theory.rules[rule].name.as_str()).collect()
    }

    fn unknown_rule(&mut self) -> Diagnostic {
        let (theory, name) = (self.engine.theory(), self.name);
        let shown: String = name.chars().take(WIDEST_TERM).collect();
        let mut error = Diagnostic::at(
            &self.tree.citation_place(self.id),
            format!("there is no rule named `{shown}`"),
        );
        if let Some(odd) = name.chars().find(|c| !c.is_ascii())
            && theory.rules.iter().all(|rule| !rule.name.contains(odd))
        {
            error = error.note(format!(
                "it holds `{odd}` (U+{:04X}), which no rule's name does",
                u32::from(odd)
            ));
        }
        if let Some((_, reason)) = theory.left_out.iter().find(|(rule, _)| rule == name) {
            return error.help(reason.as_str());
        }
        let fitting = self.fitting_rules();
        let declared = (0..theory.rules.len()).filter(|&rule| theory.is_declared(rule));
        let declared = declared.map(|rule| theory.rules[rule].name.as_str());
        match (closest(name, fitting.iter().copied()), fitting.first()) {
            (Some(meant), _) => error.help(format!("did you mean `{meant}`?")),
            (None, Some(other)) => error.help(format!("rule {other} would fit this step")),
            (None, None) => error.suggest(name, declared),
        }
    }

    fn wrong_step(&mut self, rule: RuleId, diagnosis: &Diagnosis) -> Diagnostic {
        let (theory, name) = (self.engine.theory(), self.name);
        match diagnosis {
            Diagnosis::Form => self.wrong_form(rule),
            Diagnosis::Conclusion(needed) => {
                let source = if self.written.is_empty() { "" } else { " from these premises" };
                self.error(format!("{name} gives another conclusion{source}"))
                    .note(self.contrast(*needed, self.judgment))
            }
            Diagnosis::Premises(needs) => {
                let mut error =
                    self.error(format!("premise {} is not what {name} needs", needs[0].0 + 1));
                for &(at, needed) in needs {
                    let place = self.tree.judgment_place(self.tree.premises(self.id)[at]);
                    let (line, _) = place.source.position(place.span.start);
                    error = error.note(format!(
                        "premise {}, on line {line}:\n{}",
                        at + 1,
                        self.contrast(needed, self.written[at].0)
                    ));
                }
                error
            }
            Diagnosis::Order(order) => {
                let numbers: Vec<_> = order.iter().map(|at| (at + 1).to_string()).collect();
                self.error(format!("the premises of {name} are in the wrong order")).help(
                    match order[..] {
                        [1, 0] => "swap them".to_owned(),
                        _ => format!("write them in the order {}", numbers.join(", ")),
                    },
                )
            }
            Diagnosis::Missing(missing) => {
                let error = self.error(format!(
                    "{}: {}",
                    if missing.len() > 1 { "premises are missing" } else { "a premise is missing" },
                    self.counts(rule)
                ));
                missing.iter().fold(error, |error, &it| {
                    error.note(format!("missing  {}", show(self.engine, it)))
                })
            }
            Diagnosis::Surplus => self.surplus(rule),
            Diagnosis::Elements => {
                let written = counted(self.written.len(), "premise");
                self.error(format!(
                    "{name} needs a premise for each element, and this step has {written}"
                ))
            }
            Diagnosis::Condition(owner, premise, values) => {
                self.failed_condition(&theory.rules[*owner], *premise, values)
            }
            Diagnosis::NotFresh(bound, target) => {
                let [bound, target] = [*bound, *target].map(|term| show(self.engine, term));
                self.error(format!("the name `{bound}` is not fresh, as {name} needs it to be"))
                    .note(format!("it is already free in {target}"))
                    .help("use a new name for it, here and in the steps inside this one")
            }
            Diagnosis::Inconclusive(cause) => self
                .error(format!("cannot tell whether this is a correct use of {name}"))
                .note(cause.describe(theory))
                .past_limit(),
            Diagnosis::Unexplained | Diagnosis::Hole | Diagnosis::UnknownRule => {
                self.error(format!("this is not a use of {name}"))
            }
        }
    }

    fn wrong_form(&mut self, rule: RuleId) -> Diagnostic {
        let (theory, name) = (self.engine.theory(), self.name);
        let (rule, store) = (&theory.rules[rule], self.engine.store_mut());
        let spelt = rule.variables.iter().map(|it| store.meta(it.sort, &it.name));
        let values: Vec<Term> = spelt.collect();
        let form = instantiate_atom(store, &rule.conclusion, &values);
        let error = self.error(format!("the conclusion does not have the form that {name} gives"));
        let error = error.note(self.contrast(form, self.judgment));
        let mut rules = self.rules_of_the_judgment().to_vec();
        rules.retain(|&rule| {
            theory.is_declared(rule) && crate::engine::concludes(self.engine, rule, self.judgment)
        });
        let names: Vec<_> = rules.iter().map(|&rule| theory.rules[rule].name.as_str()).collect();
        match names.len() {
            0 => error.help("no rule concludes this judgment"),
            _ => error.help(format!("a conclusion of this form comes from {}", names.join(" or "))),
        }
    }

    fn counts(&self, rule: RuleId) -> String {
        let needed = forms(self.engine.theory(), rule).filter(|(_, form)| !form.is_optional);
        let (each, single): (Vec<_>, Vec<_>) = needed.partition(|(_, form)| form.repeats);
        let more = if each.is_empty() { "" } else { " and one for each element" };
        format!(
            "{} needs {}{more}, and this step has {}",
            self.name,
            counted(single.len(), "premise"),
            self.written.len()
        )
    }

    fn surplus(&self, rule: RuleId) -> Diagnostic {
        let theory = self.engine.theory();
        let is_side = |(judgment, _): &&Written| {
            self.engine.store().op(*judgment).is_some_and(|op| theory.judgment(op).is_side)
        };
        match self.written.iter().find(is_side) {
            Some(&(side, _)) => self
                .error(format!("these are not the premises that {} has", self.name))
                .help(format!(
                    "leave out the side condition {}, or write it where the rule has it",
                    show(self.engine, side)
                )),
            None => self.error(format!("too many premises: {}", self.counts(rule))),
        }
    }

    fn failed_condition(&mut self, rule: &Rule, index: usize, values: &[Term]) -> Diagnostic {
        let (theory, premise) = (self.engine.theory(), &rule.premises[index]);
        let line = match premise.reason {
            Reason::Written(line) | Reason::Within(Some(line)) => rule.written_premises.get(line),
            Reason::Within(None) | Reason::VariableConvention => None,
        };
        let kind = premise.condition.atom().map(|atom| theory.judgment(atom.op).kind);
        if let (Some(atom), Some(JudgmentKind::Subsort)) = (premise.condition.atom(), kind) {
            let term = instantiate(self.engine.store_mut(), &atom.args[0], values);
            let (term, subsort) = (show(self.engine, term), theory.judgment(atom.op).place.text());
            return self
                .error(format!("{} needs a `{subsort}`, and `{term}` is not one", self.name));
        }
        let message = match line {
            Some(line) => {
                format!("the condition `{}` of {} does not hold", tidied(line), self.name)
            }
            None => format!("{} does not apply to these terms", self.name),
        };
        if let (Some(line), Some(JudgmentKind::Function | JudgmentKind::Each(_))) = (line, kind) {
            let names = theory.notation.metavariables(&line.line.text);
            let is_shown = |(variable, value): &(&Variable, &Term)| {
                !self.engine.store().has_meta(**value)
                    && names.iter().any(|(name, _)| *name == variable.name)
            };
            let shown = rule.variables.iter().zip(values).filter(is_shown);
            let shown = shown.map(|(variable, &value)| {
                format!("\n  {} is {}", variable.name, show(self.engine, value))
            });
            return self.error(message).note(format!("here{}", shown.collect::<String>()));
        }
        let needed = show_condition(theory, self.engine.store_mut(), &premise.condition, values);
        self.error(message).note(format!("here it reads  {needed}"))
    }
}
