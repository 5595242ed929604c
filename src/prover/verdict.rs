//! What came of each property, as text and as JSON. Only an answer from `coqc` makes one proved.

use super::coqc::Checked;
use super::diagnose::{Diagnosis, diagnose};
use super::plan::{Basis, Development};
use crate::rocq::Model;
use serde::Serialize;
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    Proved,
    /// Rocq has checked it, and it rests on the assumptions.
    #[serde(rename = "proved from")]
    ProvedFrom,
    Assumed,
    /// There is a proof, which Rocq has not accepted.
    Unchecked,
    #[serde(rename = "no proof")]
    NoProof,
}

#[derive(Serialize)]
pub(crate) struct Verdict {
    pub name: String,
    pub outcome: Standing,
    /// Assumed properties by their names, and whatever else Rocq lists.
    pub assumptions: Vec<String>,
    pub gaps: Vec<Diagnosis>,
}

impl Development {
    pub fn verdict(&self, model: &Model, property: usize, checked: Option<&Checked>) -> Verdict {
        let name = |index: usize| model.theory.properties[index].name.clone();
        let is_assumed = |index| {
            self.lemmas
                .iter()
                .any(|it| it.property == Some(index) && matches!(it.basis, Basis::Assumed))
        };
        let answer = checked
            .and_then(|it| it.assumptions.iter().find(|answer| answer.0 == property))
            .map(|answer| &answer.1);
        let gaps = self.gaps.iter().find(|gaps| gaps.0 == property).map(|gaps| &gaps.1);
        let outcome = match answer {
            _ if gaps.is_some() => Standing::NoProof,
            _ if is_assumed(property) => Standing::Assumed,
            Some(assumptions) if assumptions.is_empty() => Standing::Proved,
            Some(_) => Standing::ProvedFrom,
            None => Standing::Unchecked,
        };
        let assumption = |axiom: &String| {
            let is_it =
                |&index: &usize| *axiom == format!("Proofs.{}_proof", model.properties[index].name);
            self.settled().find(is_it).map_or(axiom.clone(), name)
        };
        let assumptions = answer
            .filter(|_| outcome == Standing::ProvedFrom)
            .into_iter()
            .flatten()
            .map(assumption)
            .collect();
        let gaps = gaps
            .filter(|_| !self.is_out_of_time)
            .into_iter()
            .flatten()
            .map(|gap| diagnose(model, gap))
            .collect();
        Verdict { name: name(property), outcome, assumptions, gaps }
    }
}

impl Verdict {
    pub fn headline(&self) -> String {
        let name = &self.name;
        match self.outcome {
            Standing::Proved => format!("{name} is proved"),
            Standing::ProvedFrom => {
                format!("{name} is proved from {}", self.assumptions.join(", "))
            }
            Standing::Assumed => format!("{name} is assumed"),
            Standing::Unchecked => format!("{name} has a proof that is not checked"),
            Standing::NoProof => format!("{name} has no proof"),
        }
    }
}

fn indented(
    out: &mut fmt::Formatter,
    lines: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    writeln!(out)?;
    lines.into_iter().try_for_each(|line| writeln!(out, "    {line}"))?;
    writeln!(out)
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "The search is stuck in {}:", self.lemma)?;
        indented(out, [&self.statement])?;
        match self.induction.as_ref().zip(self.case.as_ref()) {
            Some((judgment, rule)) => {
                writeln!(out, "By induction on {judgment}, the case {rule} leaves this goal:")?
            }
            None => writeln!(out, "It leaves this goal:")?,
        }
        let inductive =
            self.induction_hypotheses.iter().map(|it| format!("{it}    // by induction"));
        indented(
            out,
            self.hypotheses
                .iter()
                .cloned()
                .chain(inductive)
                .chain(["-".repeat(30), self.goal.clone()]),
        )?;
        match (&self.counterexample, self.test) {
            (Some(found), _) => {
                writeln!(out, "The goal is false. A test finds no way to show it where")?;
                indented(out, &found.premises)
            }
            (_, "holds") => writeln!(
                out,
                "Tests find no counterexample to the goal, so it may need a lemma. State one as a property.\n"
            ),
            _ => writeln!(out, "The goal could not be tested.\n"),
        }
    }
}
