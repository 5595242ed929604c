//! Writes a derivation as a certificate for the kernel, or as people write them.

use super::{Derived, Engine, StepId};
use crate::kernel::quote;
use crate::source::Diagnostic;
use crate::term::{Term, View};
use crate::theory::{JudgmentKind, Reason};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

/// Indentation stops here, or a deep derivation's text would grow with the square of its depth.
const DEEPEST_INDENT: usize = 40;
/// A certificate shares terms and steps, but text repeats them. This many nodes are some 500 MB.
const MOST_PRINTED_NODES: u64 = 100_000_000;

fn too_large(what: &str) -> Diagnostic {
    let message = format!("{what} is too large to write out: over {MOST_PRINTED_NODES} nodes");
    Diagnostic::new(message).help("a `.cert` file shares what repeats").past_limit()
}

fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory takes every write");
    String::from_utf8(bytes).expect("only text was written")
}

impl Engine<'_> {
    pub fn certificate_text(&self, claims: &[Derived]) -> String {
        written(|out| self.write_certificate(claims, out))
    }

    /// Derivations as people write them, with a blank line between two.
    pub fn derivation_text(&mut self, roots: &[Derived]) -> Result<String, Diagnostic> {
        if self.written_nodes(roots) > MOST_PRINTED_NODES {
            return Err(too_large("the derivation"));
        }
        let texts = roots.iter().map(|root| written(|out| self.write_derivation(root, out)));
        Ok(texts.collect::<Vec<_>>().join("\n"))
    }

    pub fn term_text(&self, term: Term) -> Result<String, Diagnostic> {
        if u64::from(self.store.size(term)) > MOST_PRINTED_NODES {
            return Err(too_large("the result"));
        }
        Ok(self.theory().notation.print(&self.store, term))
    }

    /// The nodes of all the judgments that written derivations would show, up to `u64::MAX`.
    fn written_nodes(&mut self, roots: &[Derived]) -> u64 {
        let (theory, mut nodes) = (self.theory(), FxHashMap::<StepId, u64>::default());
        let roots: Vec<_> = roots.iter().map(|root| root.step).collect();
        for id in self.proofs.support(&roots) {
            let op = theory.rules[self.proofs.get(id).rule].conclusion.op;
            let conclusion = self.proofs.conclusion(theory, &mut self.store, id);
            let is_flattened = matches!(theory.judgment(op).kind, JudgmentKind::Each(_));
            let premises = if is_flattened { vec![] } else { self.written_premises(id) };
            let own = u64::from(self.store.size(conclusion)) + 1;
            nodes.insert(id, premises.iter().map(|it| nodes[it]).fold(own, u64::saturating_add));
        }
        roots.iter().map(|root| nodes[root]).fold(0, u64::saturating_add)
    }

    /// Writes a certificate that claims these judgments.
    pub fn write_certificate(&self, claims: &[Derived], out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "gavel-certificate 1")?;
        let steps = self.proofs.support(&claims.iter().map(|claim| claim.step).collect::<Vec<_>>());
        let mut terms = FxHashMap::default();
        let values = steps.iter().flat_map(|&step| self.proofs.get(step).values.iter().copied());
        for term in values.chain(claims.iter().map(|claim| claim.judgment)) {
            self.write_term(term, &mut terms, out)?;
        }
        let numbers: FxHashMap<StepId, usize> = steps.iter().copied().zip(0..).collect();
        for (number, &id) in steps.iter().enumerate() {
            let step = self.proofs.get(id);
            write!(out, "step {number} {}", quote(&self.program.theory.rules[step.rule].name))?;
            step.values.iter().try_for_each(|value| write!(out, " {}", terms[value]))?;
            write!(out, "{}", if step.cited.is_empty() { "" } else { " from" })?;
            step.cited.iter().try_for_each(|cited| write!(out, " {}", numbers[cited]))?;
            writeln!(out)?;
        }
        for claim in claims {
            writeln!(out, "claim {} {}", numbers[&claim.step], terms[&claim.judgment])?;
        }
        writeln!(out, "end")
    }

    fn write_term(
        &self,
        root: Term,
        numbers: &mut FxHashMap<Term, usize>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            let height = pending.len();
            if !numbers.contains_key(&term) {
                pending.extend(
                    self.store.args(term).iter().rev().filter(|arg| !numbers.contains_key(arg)),
                );
                if pending.len() > height {
                    continue;
                }
                let (number, signature) = (numbers.len(), self.store.signature());
                let sort = quote(&signature.sort(self.store.sort(term)).name);
                match self.store.view(term) {
                    View::Apply(op, args) => {
                        write!(out, "term {number} {}", quote(&signature.op(op).name))?;
                        args.iter().try_for_each(|arg| write!(out, " {}", numbers[arg]))?;
                        writeln!(out)?;
                    }
                    View::Name(name) | View::Meta(name) => {
                        writeln!(out, "name {number} {sort} {}", quote(name))?;
                    }
                    View::Integer(value) => writeln!(out, "int {number} {sort} {value}")?,
                    View::String(text) => writeln!(out, "string {number} {sort} {}", quote(text))?,
                }
                numbers.insert(term, number);
            }
            pending.pop();
        }
        Ok(())
    }

    /// The premises of a step that people write out: one for each element where the rule says
    /// `@each`, and none that is `@side` or was lowered from sugar.
    pub fn written_premises(&self, id: StepId) -> Vec<StepId> {
        let theory = &self.program.theory;
        let (mut found, mut pending) = (Vec::new(), vec![(id, true)]);
        while let Some((id, is_opened)) = pending.pop() {
            if !is_opened {
                found.push(id);
                continue;
            }
            let step = self.proofs.get(id);
            let premises = theory.rules[step.rule].premises.iter();
            let judgments = premises.filter_map(|it| Some((it.condition.atom()?.op, it.reason)));
            let start = pending.len();
            for ((op, reason), &cited) in judgments.zip(step.cited) {
                let judgment = theory.judgment(op);
                match (judgment.kind, reason) {
                    _ if cited == StepId::ASSUMED => {}
                    (JudgmentKind::Each(_), _) => pending.push((cited, true)),
                    _ if judgment.is_side => {}
                    (JudgmentKind::Declared, Reason::Written(_)) => pending.push((cited, false)),
                    _ => {}
                }
            }
            pending[start..].reverse();
        }
        found
    }

    /// Writes `JUDGMENT by RULE { … }`. Shared steps are repeated, so the text can be huge.
    pub fn write_derivation(&mut self, derived: &Derived, out: &mut dyn Write) -> io::Result<()> {
        let theory = &self.program.theory;
        // With no step, the entry closes a brace.
        let mut pending = vec![(Some(derived.step), 0, "")];
        while let Some((step, depth, separator)) = pending.pop() {
            let indent = 2 * depth.min(DEEPEST_INDENT);
            let Some(step) = step else {
                writeln!(out, "{:indent$}}}{separator}", "")?;
                continue;
            };
            let judgment = match depth {
                0 => derived.judgment,
                _ => self.proofs.conclusion(theory, &mut self.store, step),
            };
            let text = theory.notation.print(&self.store, judgment);
            write!(
                out,
                "{:indent$}{text} by {} {{",
                "",
                theory.rules[self.proofs.get(step).rule].name
            )?;
            let premises = self.written_premises(step);
            if premises.is_empty() {
                writeln!(out, "}}{separator}")?;
                continue;
            }
            writeln!(out)?;
            pending.push((None, depth, separator));
            for (index, &premise) in premises.iter().rev().enumerate() {
                pending.push((Some(premise), depth + 1, if index == 0 { "" } else { ";" }));
            }
        }
        Ok(())
    }
}
