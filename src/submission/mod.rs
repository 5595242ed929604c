//! Turns a written derivation into steps that the kernel checks, or into errors that teach.

mod certificate;
mod contrast;
mod diagnose;
mod explain;
mod judge;
mod pairing;
mod read;
pub(crate) mod report;
mod terms;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use certificate::replay;
pub(crate) use report::{Report, Verdict};
pub(crate) use tree::{StepId, Tree};

use crate::engine::{self, Derived, Program, Session};
use crate::kernel;
use crate::notation::Mode;
use crate::source::{Diagnostic, Place, Source};
use crate::term::{Store, Term};
use crate::theory::Theory;
use report::{Message, counted};
use std::sync::Arc;

/// Later faults of a file are counted, but not explained.
const MOST_EXPLAINED: usize = 1000;
/// How many of a file's conclusions its report shows, and how much of each.
const MOST_SHOWN: usize = 100;
const WIDEST_SHOWN: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    Hole,
    UnknownRule,
    Conclusion,
    Premise,
    Order,
    Count,
    Condition,
    NotFresh,
    /// The step may be right, but a limit was reached.
    Inconclusive,
}

impl FaultKind {
    pub fn name(self) -> &'static str {
        match self {
            FaultKind::Hole => "hole",
            FaultKind::UnknownRule => "unknown-rule",
            FaultKind::Conclusion => "conclusion",
            FaultKind::Premise => "premise",
            FaultKind::Order => "order",
            FaultKind::Count => "count",
            FaultKind::Condition => "condition",
            FaultKind::NotFresh => "not-fresh",
            FaultKind::Inconclusive => "limit",
        }
    }
}

/// A step that is wrong in itself, whatever its premises' derivations are.
pub(crate) struct Fault {
    pub step: StepId,
    pub kind: FaultKind,
    pub explanation: Option<Box<Diagnostic>>,
}

/// A file of written derivations, judged. Its terms are in the store of the engine that judged it.
pub(crate) struct Checked {
    pub tree: Tree,
    /// In the order of the file.
    pub faults: Vec<Fault>,
    /// The roots that the kernel has checked: all of them, unless there is a fault.
    pub derived: Vec<Derived>,
}

/// Reads the derivations of a text, and judges each step. Fails only if the text cannot be read.
pub(crate) fn check(engine: &mut Session, source: &Arc<Source>) -> Result<Checked, Diagnostic> {
    let tree = read::read(engine.theory(), engine.store_mut(), source)?;
    let judge::Judge { proofs, mut faults, .. } = judge::Judge::run(engine, &tree);
    faults.sort_by_key(|fault| tree.step(fault.step).judgment_span.start);
    let certify =
        |&root: &StepId| engine.certify(proofs[root as usize], tree.step(root).judgment).ok();
    let derived = tree.roots.iter().filter_map(certify).collect();
    Ok(Checked { tree, faults, derived })
}

/// For an editor: the syntax errors of a text, and the faults of the steps that could be read.
pub(crate) fn check_despite_errors(
    engine: &mut Session,
    source: &Arc<Source>,
) -> (Vec<Diagnostic>, Vec<Fault>) {
    let read::Recovered { tree, errors, unjudged } =
        read::read_despite_errors(engine.theory(), engine.store_mut(), source);
    let mut faults = judge::Judge::run(engine, &tree).faults;
    faults.retain(|fault| unjudged.binary_search(&fault.step).is_err());
    (errors, faults)
}

/// The judgment that an exercise asks for.
pub(crate) struct Claim {
    store: Store,
    judgment: Term,
}

impl Claim {
    pub fn read(theory: &Theory, source: &Arc<Source>) -> Result<Claim, Diagnostic> {
        let mut store = theory.new_store();
        let read =
            theory.notation.parse(&mut store, &source.text, theory.judgment_sort, Mode::Term);
        Ok(Claim { judgment: read.map_err(|error| error.at(&Place::whole(source)))?, store })
    }

    /// The error for a file that concludes these judgments, unless one of them is the claim.
    fn unmet(
        &self,
        engine: &mut Session,
        conclusions: &[Term],
        place: Place,
    ) -> Option<Diagnostic> {
        let claim = engine.store_mut().import(&self.store, self.judgment, &mut Default::default());
        if conclusions.iter().any(|&conclusion| engine.store().alpha_equal(claim, conclusion)) {
            return None;
        }
        let shown = contrast::contrast(
            &engine.theory().notation,
            engine.store(),
            claim,
            *conclusions.last()?,
        );
        Some(Diagnostic::at(&place, "this derives something other than the claim").note(shown))
    }
}

/// Checks a file of written derivations, a certificate or a refutation.
pub(crate) fn grade(
    program: &Program,
    source: &Arc<Source>,
    claim: Option<&Claim>,
    colour: bool,
) -> Report {
    let (engine, file) = (&mut Session::new(program), source.name.clone());
    let mut report = Report {
        file,
        verdict: Verdict::Accepted,
        summary: String::new(),
        derived: vec![],
        refuted: vec![],
        messages: vec![],
    };
    if certificate::is_refutation(source) {
        return grade_refutation(program.theory(), source, claim, report, colour);
    }
    let (conclusions, place) = if certificate::is_certificate(source) {
        match certificate::check(program.theory(), engine.store_mut(), source) {
            Ok(claims) => (claims, certificate::last_claim(source)),
            Err(error) => return refused(report, source, &error, colour),
        }
    } else {
        match check(engine, source) {
            Ok(checked) => {
                checked.fill(&mut report, colour);
                let Checked { tree, .. } = checked;
                let conclusions = tree.roots.iter().map(|&root| tree.step(root).judgment);
                (conclusions.collect(), tree.judgment_place(tree.roots[tree.roots.len() - 1]))
            }
            Err(error) => return Report::unchecked(report.file, &error, colour),
        }
    };
    if let Some(error) = claim.and_then(|claim| claim.unmet(engine, &conclusions, place)) {
        report.messages.insert(0, Message::new("claim", &error, colour));
        let rest = if report.summary.is_empty() { "" } else { ", and " };
        report.summary = format!("not a derivation of the claim{rest}{}", report.summary);
        report.verdict = Verdict::Rejected;
    }
    if report.verdict == Verdict::Accepted {
        let show = |&term: &Term| {
            program.theory().notation.print_short(engine.store(), term, WIDEST_SHOWN)
        };
        report.derived = conclusions.iter().take(MOST_SHOWN).map(show).collect();
        report.summary = match conclusions.len() - 1 {
            0 => report.derived[0].clone(),
            more => format!("{}, and {more} more", report.derived[0]),
        };
    }
    report
}

/// A refutation derives nothing, so it meets no claim.
fn grade_refutation(
    theory: &Theory,
    source: &Arc<Source>,
    claim: Option<&Claim>,
    report: Report,
    colour: bool,
) -> Report {
    match certificate::check_refutation(theory, source, WIDEST_SHOWN) {
        Err(error) => refused(report, source, &error, colour),
        Ok(_) if claim.is_some() => {
            let error = Diagnostic::at(&Place::new(source, 0..0), "a refutation derives nothing");
            let (summary, verdict) =
                ("not a derivation of the claim".to_owned(), Verdict::Rejected);
            Report {
                verdict,
                summary,
                messages: vec![Message::new("claim", &error, colour)],
                ..report
            }
        }
        Ok(mut refuted) => {
            let summary = match refuted.len() - 1 {
                0 => refuted[0].clone(),
                more => format!("{}, and {more} more", refuted[0]),
            };
            refuted.truncate(MOST_SHOWN);
            Report { summary, refuted, ..report }
        }
    }
}

fn refused(report: Report, source: &Arc<Source>, error: &kernel::Error, colour: bool) -> Report {
    let refusal = Message::new("certificate", &certificate::refusal(source, error), colour);
    let verdict = Verdict::ALL[usize::from(error.status())];
    Report { verdict, summary: error.to_string(), messages: vec![refusal], ..report }
}

impl Checked {
    /// One wrong step rejects a file, whatever could not be told of the others.
    pub fn verdict(&self) -> Verdict {
        if self.faults.iter().any(|fault| fault.kind != FaultKind::Inconclusive) {
            Verdict::Rejected
        } else if self.derived.len() < self.tree.roots.len() {
            Verdict::Inconclusive
        } else {
            Verdict::Accepted
        }
    }

    /// For each step that is right in itself, how it uses its rule. Its premises are assumed.
    pub fn uses(&self, engine: &mut Session) -> Vec<Option<engine::StepId>> {
        let mut is_wrong = vec![false; self.tree.steps.len()];
        self.faults.iter().for_each(|fault| is_wrong[fault.step as usize] = true);
        let assumed = |&id: &StepId| (self.tree.step(id).judgment, engine::StepId::ASSUMED);
        let used = |(step, id): (&tree::Step, StepId)| {
            let rule = step.rule().filter(|_| !is_wrong[id as usize])?;
            let written: Vec<_> = self.tree.premises(id).iter().map(assumed).collect();
            judge::apply(engine, rule, step.judgment, &written, engine::Budget::GOAL).ok().flatten()
        };
        self.tree.steps.iter().zip(0..).map(used).collect()
    }

    /// Writes the verdict and the faults into a report.
    fn fill(&self, report: &mut Report, colour: bool) {
        let count = |kind| self.faults.iter().filter(|fault| fault.kind == kind).count();
        let (holes, open) = (count(FaultKind::Hole), count(FaultKind::Inconclusive));
        let counts = [
            (self.faults.len() - holes - open, "wrong step"),
            (holes, "hole"),
            (open, "undecided step"),
        ];
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        report.summary =
            counts.map(|&(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ");
        if self.faults.len() > MOST_EXPLAINED {
            report.summary += &format!("; {MOST_EXPLAINED} are shown");
        }
        report.verdict = self.verdict();
        let message = |fault: &Fault| {
            Some(Message::new(fault.kind.name(), fault.explanation.as_ref()?, colour))
        };
        report.messages = self.faults.iter().filter_map(message).collect();
    }
}
