//! The verdict on an implementation, as text and as JSON, and the files that back it.

use super::harness::{Mismatch, Options};
use super::oracle::Oracle;
use super::question::Question;
use crate::campaign::Binding;
use crate::present::summary::shell_word;
use crate::refutation::{BUDGET, certify_failure};
use crate::source::{Diagnostic, counted, grouped, write_file};
use crate::verdict::Evidence;
use serde::Serialize;
use std::fmt::{self, Write};
use std::path::Path;

const REPORT: &str = "against.json";
const CORE: &str = "theory.core";
const CERTIFICATE: &str = "disagreement.cert";
const REFUTATION: &str = "disagreement.refutation";
const DERIVATION: &str = "disagreement.deriv";

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Holds,
    Refuted,
    /// The command does not start, or does not keep to the protocol.
    Unusable,
    Inconclusive,
}

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Counts {
    pub cases: u64,
    /// Cases that the rules did not settle within their limits.
    pub not_sent: u64,
    /// Cases and near misses.
    pub sent: u64,
    pub near_misses: u64,
    pub agreed: u64,
    pub unsupported: u64,
    /// Answers that the rules did not settle within their limits.
    pub undecided: u64,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum FaultKind {
    NotStarted,
    Crash,
    Timeout,
    Unreadable,
    /// It gave two answers to one input.
    Unsteady,
}

/// Something that the command did in place of answering.
#[derive(Serialize)]
pub(super) struct Fault {
    pub kind: FaultKind,
    pub message: String,
    pub input: String,
    pub answer: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Disagreement {
    /// The subject, shrunk, with its syntax nodes now and at first.
    term: String,
    size: u32,
    original_size: u32,
    inputs: Vec<Binding>,
    /// The lines that went each way.
    input: String,
    answer: String,
    /// The judgment that the kernel has checked, unless this is a near miss.
    derived: Option<String>,
    /// What the term reduces to, if a value was wanted.
    result: Option<String>,
    /// What the answer asserts and the rules do not derive, and why not.
    denied: Option<String>,
    reasons: Vec<String>,
    evidence: Evidence,
    assumptions: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Report {
    pub(super) version: u32,
    pub(super) calculus: String,
    pub(super) command: String,
    pub(super) seed: u64,
    pub outcome: Outcome,
    pub(super) unfinished: bool,
    #[serde(flatten)]
    pub(super) counts: Counts,
    pub(super) seconds: f64,
    pub(super) disagreement: Option<Disagreement>,
    pub(super) fault: Option<Fault>,
    #[serde(skip)]
    pub(super) required: Evidence,
}

/// The names and contents of the files that back a disagreement.
type Files = Vec<(&'static str, String)>;

pub(crate) struct Ending {
    pub report: Report,
    files: Files,
}

impl Disagreement {
    pub(super) fn new(
        question: &Question,
        oracle: &mut Oracle,
        Mismatch { case, expected, input, answer, denied }: Mismatch,
        original_size: u32,
    ) -> (Disagreement, Files) {
        let theory = question.theory();
        let reasons = denied.map_or(vec![], |goal| oracle.explain(goal));
        let steps = expected.reduction.iter().flat_map(|reduction| &reduction.steps);
        let roots: Vec<_> = expected.derived.iter().chain(steps).cloned().collect();
        let mut files = vec![(CORE, theory.core())];
        if !roots.is_empty() {
            let (certificate, derivation) = oracle.proofs(&roots);
            files.push((CERTIFICATE, certificate));
            files.extend(derivation.map(|text| (DERIVATION, text)));
        }
        let refutation = denied.and_then(|it| certify_failure(theory, oracle.store(), it, BUDGET));
        files.extend(refutation.as_ref().map(|it| (REFUTATION, it.text().to_owned())));
        let searched = match (denied, &expected.reduction) {
            (Some(goal), _) if refutation.is_none() => Some(oracle.grounds(goal)),
            (_, Some(reduction)) => Some(oracle.grounds_for_end(reduction)),
            // A wrong refusal rests on a derivation alone.
            _ => None,
        };
        let (evidence, assumptions) = match searched {
            None => (Evidence::Certified, vec![]),
            Some(Some(grounds)) => (grounds.evidence, grounds.assumptions),
            Some(None) => (
                Evidence::Assumed,
                vec![
                    "an earlier search, which did not end when it was repeated, missed nothing"
                        .to_owned(),
                ],
            ),
        };
        let store = oracle.store();
        let print = |term| theory.notation.print(store, term);
        let binding = |&variable: &usize| Binding {
            name: question.variables()[variable].name.clone(),
            term: print(case[variable]),
        };
        let disagreement = Disagreement {
            term: print(case[question.subject]),
            size: store.size(case[question.subject]),
            original_size,
            inputs: question.sent.iter().map(binding).collect(),
            input,
            answer,
            derived: expected.derived.map(|derived| print(derived.judgment())),
            result: expected.reduction.map(|reduction| print(reduction.result)),
            denied: denied.map(print),
            reasons,
            evidence,
            assumptions,
        };
        (disagreement, files)
    }

    fn write(&self, out: &mut String, invocation: &str) -> fmt::Result {
        let Disagreement { input, answer, .. } = self;
        writeln!(out, "For the input\n\n    {input}\n\nthe command answers\n\n    {answer}\n")?;
        if let Some(derived) = &self.derived {
            writeln!(out, "The rules derive, as the kernel has checked:\n\n    {derived}\n")?;
        }
        if let Some(result) = &self.result {
            writeln!(out, "By steps that the kernel has checked, it reduces to\n\n    {result}\n")?;
            writeln!(out, "No other steps lead to the answer.\n")?;
        }
        if let Some(denied) = &self.denied {
            writeln!(out, "There is no way to show\n\n    {denied}")?;
            self.reasons.iter().try_for_each(|reason| writeln!(out, "      {reason}"))?;
            writeln!(out)?;
        }
        if self.result.is_some() || self.denied.is_some() {
            writeln!(out, "The evidence is {}.\n", self.evidence.describe(&self.assumptions))?;
        }
        write!(out, "To try it again, and save the evidence:\n\n    {invocation}")?;
        for Binding { name, term } in &self.inputs {
            write!(out, " --with {}", shell_word(&format!("{name}={term}")))?;
        }
        writeln!(out, " --out disagreement\n")
    }
}

impl Fault {
    fn diagnostic(&self) -> Diagnostic {
        let help = match self.kind {
            FaultKind::NotStarted => {
                "the shell cannot run it: check its name, and that it is executable"
            }
            FaultKind::Crash => {
                "it must answer every line until its input ends; to reject one, print `refused`"
            }
            FaultKind::Timeout => {
                "end each answer with a newline and flush it; if it needs longer, raise `--timeout`"
            }
            FaultKind::Unreadable => {
                "an answer is one line: a term, `refused` or `unsupported`; print all else to standard error"
            }
            FaultKind::Unsteady => {
                "does it keep state between inputs, or print more than one line for each?"
            }
        };
        let mut error =
            Diagnostic::new(&self.message).note(format!("its input was  {}", self.input));
        error.notes.extend(self.answer.iter().map(|answer| format!("it printed     {answer}")));
        error.help(help)
    }
}

impl Report {
    pub(super) fn new(
        question: &Question,
        options: &Options,
        counts: Counts,
        seconds: f64,
    ) -> Self {
        Report {
            version: 1,
            calculus: question.theory().name.clone(),
            command: options.command.to_owned(),
            seed: options.seed,
            outcome: Outcome::Inconclusive,
            unfinished: false,
            counts,
            seconds,
            disagreement: None,
            fault: None,
            required: options.required,
        }
    }

    fn verdict(&self) -> Outcome {
        let Counts { agreed, sent, undecided, .. } = self.counts;
        match self.fault.as_ref().map(|fault| fault.kind) {
            _ if self.disagreement.as_ref().is_some_and(|it| it.evidence < self.required) => {
                Outcome::Inconclusive
            }
            _ if self.disagreement.is_some() => Outcome::Refuted,
            Some(FaultKind::Crash | FaultKind::Unsteady) => Outcome::Refuted,
            Some(FaultKind::NotStarted | FaultKind::Unreadable) => Outcome::Unusable,
            Some(FaultKind::Timeout) => Outcome::Inconclusive,
            None if self.unfinished || agreed == 0 || 100 * undecided > sent => {
                Outcome::Inconclusive
            }
            None => Outcome::Holds,
        }
    }

    /// What went wrong with the command itself, for standard error.
    pub fn error(&self) -> Option<Diagnostic> {
        let error = self.fault.as_ref()?.diagnostic();
        Some(match self.disagreement {
            Some(_) => error.note("this ended the shrinking of the disagreement below").warning(),
            None => error,
        })
    }

    /// `invocation` is the command line that asks the same question again.
    pub fn text(&self, invocation: &str) -> String {
        let mut out = String::new();
        self.write(&mut out, invocation).map_or(String::new(), |()| out)
    }

    fn write(&self, out: &mut String, invocation: &str) -> fmt::Result {
        let (name, counts) = (&self.calculus, self.counts);
        let spent = format!("{} in {:.1} s", counted(counts.sent, "term"), self.seconds);
        if let Some(found) = &self.disagreement {
            found.write(out, invocation)?;
            if let Some(shortfall) = found.evidence.shortfall(self.required) {
                return writeln!(out, "{}", shortfall.message);
            }
            write!(out, "refuted: the command disagrees with {name}, after {spent}")?;
            if found.size < found.original_size {
                write!(out, "; shrunk from {} nodes to {}", found.original_size, found.size)?;
            }
            return writeln!(out);
        }
        if self.fault.is_some() {
            let word = serde_json::json!(self.outcome);
            return writeln!(
                out,
                "{}: the command failed, after {spent}",
                word.as_str().unwrap_or_default()
            );
        }
        let rows = [
            (counts.agreed, "answers agree with the rules"),
            (counts.near_misses, "of the terms were near misses, which have no derivation"),
            (counts.unsupported, "were `unsupported`"),
            (counts.undecided, "answers could not be judged, as a search reached its limit"),
            (counts.not_sent, "cases were not sent, as a search or a reduction reached its limit"),
        ];
        for (count, meaning) in rows.into_iter().filter(|row| row.0 > 0) {
            writeln!(out, "{:>10}  {meaning}", grouped(count))?;
        }
        let why = match self.outcome {
            Outcome::Holds => {
                return writeln!(out, "\nholds: the command agrees with {name}, for {spent}");
            }
            _ if self.unfinished => "stopped early",
            _ if counts.cases == 0 => "nothing was found that satisfies the premises",
            _ if counts.agreed == 0 => "no answer could be compared",
            _ => "too many answers could not be judged",
        };
        writeln!(out, "\ninconclusive: {why}, after {spent}")
    }
}

impl Ending {
    pub(super) fn new(report: Report, files: Files) -> Ending {
        Ending { report: Report { outcome: report.verdict(), ..report }, files }
    }

    /// Writes the evidence, and last the report, which vouches for it.
    pub fn save(&self, folder: &Path) -> Result<(), Diagnostic> {
        // An earlier run's certificate would seem to belong to this one.
        for name in [CERTIFICATE, DERIVATION, REFUTATION] {
            let _ = std::fs::remove_file(folder.join(name));
        }
        self.files.iter().try_for_each(|(name, text)| write_file(&folder.join(name), text))?;
        write_file(&folder.join(REPORT), format!("{:#}\n", serde_json::json!(self.report)))
    }
}
