//! Generates cases and near misses, asks the command about each, and shrinks a disagreement.

use super::edits::{self, Parts};
use super::oracle::{Comparison, Expected, Oracle};
use super::process::{Process, Silence};
use super::question::{Case, Question};
use super::report::{Counts, Disagreement, Ending, Fault, FaultKind, Report};
use super::wire::{Answer, Format};
use crate::campaign::Binding;
use crate::generate::Random;
use crate::source::Diagnostic;
use crate::term::{Store, Term};
use crate::verdict::Evidence;
use rustc_hash::FxHashSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// How many edits of a case are tried, to find one that the rules refuse.
const NEAR_MISS_TRIES: usize = 6;
/// One case in so many has its bound names respelt, to shadow each other.
const SHADOWING_INTERVAL: u64 = 4;
/// The store is emptied after this many cases. Until then, near misses draw on their parts.
const CASES_KEPT: u64 = 32;
/// Counted and not timed, so that the result is the same on every machine.
const MOST_SHRINKING_TESTS: usize = 5000;
/// If none of this many cases can be made, the premises are taken to have none.
const FIRST_CASES: u64 = 20;

pub(crate) struct Options<'a> {
    /// A command line for the shell.
    pub command: &'a str,
    pub format: Format,
    pub sends_near_misses: bool,
    /// For one answer.
    pub timeout: Duration,
    /// With weaker evidence, a disagreement is inconclusive.
    pub required: Evidence,
    pub seed: u64,
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    /// If there are any, they give the only case.
    pub given: &'a [Binding],
    pub stop: &'a AtomicBool,
}

/// An answer that the rules do not allow.
pub(super) struct Mismatch {
    pub case: Case,
    pub expected: Expected,
    pub input: String,
    pub answer: String,
    /// See [`Comparison::Differs`].
    pub denied: Option<Term>,
}

/// Why no more is asked.
enum Halt {
    Mismatch(Box<Mismatch>),
    Fault(Fault),
    Interrupted,
}

struct Harness<'a> {
    question: &'a Question,
    options: &'a Options<'a>,
    oracle: Oracle<'a>,
    process: Process<'a>,
    parts: Parts,
    counts: Counts,
}

pub(crate) fn test(question: &Question, options: &Options) -> Result<Ending, Diagnostic> {
    let (start, mut oracle) = (Instant::now(), Oracle::new(question));
    let given = Some(options.given).filter(|given| !given.is_empty());
    let given = given.map(|given| question.read_case(oracle.store(), given)).transpose()?;
    let process =
        Process::start(options.command, options.timeout, options.stop).map_err(|error| {
            Diagnostic::new(format!("cannot start a shell for the command: {error}"))
        })?;
    let (parts, counts) = Default::default();
    let mut harness = Harness { question, options, oracle, process, parts, counts };
    let ended = match &given {
        Some(case) => harness.try_given(case),
        None => harness.search(start),
    };
    let seconds = start.elapsed().as_secs_f64();
    let mut report = Report::new(question, options, harness.counts, seconds);
    let mut files = Vec::new();
    match ended {
        Ok(()) => {}
        Err(Halt::Interrupted) => report.unfinished = true,
        Err(Halt::Fault(fault)) => report.fault = Some(fault),
        Err(Halt::Mismatch(mut found)) => {
            let original_size = harness.oracle.store().size(found.case[question.subject]);
            let shrunk = match harness.ask_again(&found) {
                Err(Halt::Fault(fault)) => {
                    return Ok(Ending::new(Report { fault: Some(fault), ..report }, files));
                }
                Ok(()) if given.is_none() => harness.shrink(&mut found),
                other => other,
            };
            if let Err(Halt::Fault(fault)) = shrunk {
                report.fault = Some(fault);
            }
            let described = Disagreement::new(question, &mut harness.oracle, *found, original_size);
            (report.disagreement, files) = (Some(described.0), described.1);
        }
    }
    Ok(Ending::new(report, files))
}

impl Harness<'_> {
    fn search(&mut self, start: Instant) -> Result<(), Halt> {
        let Options { seed, cases, time, stop, .. } = *self.options;
        let campaign = &self.question.campaign;
        let cases = cases.unwrap_or(u64::MAX);
        // With premises that nothing satisfies, the generator would never call back.
        if campaign.generate(seed, FIRST_CASES.min(cases), |_, _| false) == FIRST_CASES.min(cases) {
            return Ok(());
        }
        let mut ended = Ok(());
        campaign.generate(seed, cases, |engine, derived| {
            ended = match stop.load(Relaxed) {
                true => Err(Halt::Interrupted),
                false => self.try_generated(engine.store(), derived.judgment()),
            };
            ended.is_ok() && time.is_none_or(|time| start.elapsed() < time)
        });
        ended
    }

    fn try_generated(&mut self, from: &Store, judgment: Term) -> Result<(), Halt> {
        if self.counts.cases.is_multiple_of(CASES_KEPT) {
            self.oracle.clear();
            self.parts = Parts::default();
        }
        self.counts.cases += 1;
        let store = self.oracle.store();
        let judgment = store.import(from, judgment, &mut Default::default());
        self.parts.add(store, judgment);
        let values = self.question.values_in(store, judgment);
        let mut case = self.question.case(store, |_, at| values[at].unwrap_or(judgment));
        // The rules cannot tell how bound names are spelt, so the generator seldom shadows one.
        // An implementation can tell, and shadowing is where it is most often wrong.
        if self.counts.cases.is_multiple_of(SHADOWING_INTERVAL) {
            let respelt = self.respelt(&case, true);
            if matches!(self.oracle.derivation(&respelt), Ok(Some(_))) {
                case = respelt;
            }
        }
        // If the search misses what the generator found, its failures nearby show nothing either.
        let Ok(derived @ Some(_)) = self.oracle.derivation(&case) else {
            self.counts.not_sent += 1;
            return Ok(());
        };
        match self.oracle.expected(&case, derived) {
            Ok(expected) => self.ask(&case, expected)?,
            Err(_) => self.counts.not_sent += 1,
        }
        match self.options.sends_near_misses.then(|| self.near_miss(&case)).flatten() {
            Some((case, expected)) => self.ask(&case, expected),
            None => Ok(()),
        }
    }

    fn respelt(&mut self, case: &Case, may_shadow: bool) -> Case {
        let (mut case, subject) = (case.clone(), self.question.subject);
        case[subject] = edits::respelt(self.oracle.store(), case[subject], may_shadow);
        case
    }

    fn try_given(&mut self, case: &Case) -> Result<(), Halt> {
        self.counts.cases += 1;
        match self.expected(case) {
            Some(expected) => self.ask(case, expected)?,
            None => self.counts.not_sent += 1,
        }
        Ok(())
    }

    fn expected(&mut self, case: &Case) -> Option<Expected> {
        let derived = self.oracle.derivation(case).ok()?;
        self.oracle.expected(case, derived).ok()
    }

    /// The case with a change to its subject, such that the judgment has no derivation.
    fn near_miss(&mut self, case: &Case) -> Option<(Case, Expected)> {
        let (program, subject) = (&self.question.campaign.program, self.question.subject);
        let mut random = Random::new(!self.options.seed, self.counts.cases);
        for _ in 0..NEAR_MISS_TRIES {
            let store = self.oracle.store();
            let Some(term) = edits::slip(program, store, &self.parts, case[subject], &mut random)
            else {
                continue;
            };
            let mut near = case.clone();
            near[subject] = term;
            // If one edit of a term cannot be settled, the next is likely to cost as much.
            if self.oracle.is_miss(&near).ok()? && self.oracle.is_grammatical(term) {
                let expected = self.oracle.expected(&near, None).ok()?;
                return Some((near, expected));
            }
        }
        None
    }

    fn exchange(&mut self, input: &str) -> Result<(String, Answer), Halt> {
        let fault = |kind, message: String, line: Option<&[u8]>| {
            Halt::Fault(Fault { kind, message, input: input.to_owned(), answer: line.map(shown) })
        };
        let line = self.process.ask(input).map_err(|silence| match silence {
            Silence::Interrupted => Halt::Interrupted,
            Silence::Ended(Some(status)) => {
                // These are the shell's statuses for a program that it cannot run or find.
                let has_run = !matches!(status.code(), Some(126 | 127));
                let kind = if has_run { FaultKind::Crash } else { FaultKind::NotStarted };
                fault(kind, format!("the command ended with no answer ({status})"), None)
            }
            Silence::Ended(None) => {
                fault(FaultKind::Crash, "the command closed its output".into(), None)
            }
            Silence::TimedOut => {
                let seconds = self.options.timeout.as_secs_f64();
                fault(
                    FaultKind::Timeout,
                    format!("the command gave no answer in {seconds} s"),
                    None,
                )
            }
            Silence::EndlessLine => {
                fault(FaultKind::Unreadable, "the command printed a line with no end".into(), None)
            }
            Silence::Unasked(line) => {
                let message = "the command printed a line before it was sent its input".into();
                fault(FaultKind::Unreadable, message, Some(&line))
            }
        })?;
        let (theory, sorts) = (self.question.theory(), self.question.answer_sorts());
        match self.options.format.read(theory, self.oracle.store(), &line, &sorts) {
            Ok(answer) => Ok((shown(&line), answer)),
            Err(cause) => Err(fault(
                FaultKind::Unreadable,
                format!("cannot read the answer: {cause}"),
                Some(&line),
            )),
        }
    }

    /// Sends a case, and counts its answer. It halts unless that is one that the rules allow.
    fn ask(&mut self, case: &Case, expected: Expected) -> Result<(), Halt> {
        let terms: Vec<Term> = self.question.sent.iter().map(|&variable| case[variable]).collect();
        let input = self.options.format.write(self.question.theory(), self.oracle.store(), &terms);
        self.counts.sent += 1;
        self.counts.near_misses += u64::from(expected.derived.is_none());
        let (text, answer) = self.exchange(&input)?;
        match self.oracle.compare(case, &expected, &answer) {
            Ok(Comparison::Agrees) => self.counts.agreed += 1,
            Ok(Comparison::Unsupported) => self.counts.unsupported += 1,
            Ok(Comparison::Differs(denied)) => {
                let found = Mismatch { case: case.clone(), expected, input, answer: text, denied };
                return Err(Halt::Mismatch(Box::new(found)));
            }
            Err(_) => self.counts.undecided += 1,
        }
        Ok(())
    }

    /// A command that has printed a line too many is one answer behind, which is no fault in its
    /// logic. Asking twice shows that, and any state that it carries from one input to the next.
    fn ask_again(&mut self, found: &Mismatch) -> Result<(), Halt> {
        let (text, answer) = self.exchange(&found.input)?;
        if matches!(
            self.oracle.compare(&found.case, &found.expected, &answer),
            Ok(Comparison::Differs(_))
        ) {
            return Ok(());
        }
        Err(Halt::Fault(Fault {
            kind: FaultKind::Unsteady,
            message: format!(
                "the command gave a wrong answer, but `{text}` when it was asked again"
            ),
            input: found.input.clone(),
            answer: Some(found.answer.clone()),
        }))
    }

    /// Moves to smaller cases for as long as one of them is a mismatch too.
    fn shrink(&mut self, best: &mut Box<Mismatch>) -> Result<(), Halt> {
        let mut tried = FxHashSet::from_iter([best.case.clone()]);
        'smaller: loop {
            let plainer = self.respelt(&best.case, false);
            for case in self.smaller_cases(best).into_iter().chain([plainer]) {
                if tried.len() > MOST_SHRINKING_TESTS || self.options.stop.load(Relaxed) {
                    return Ok(());
                }
                let expected = tried.insert(case.clone()).then(|| self.expected(&case)).flatten();
                let may_be_sent =
                    |it: &Expected| it.derived.is_some() || self.options.sends_near_misses;
                match expected.filter(may_be_sent).map(|expected| self.ask(&case, expected)) {
                    Some(Err(Halt::Mismatch(found))) => {
                        *best = found;
                        continue 'smaller;
                    }
                    Some(Err(halt)) => return Err(halt),
                    _ => {}
                }
            }
            return Ok(());
        }
    }

    /// A derivable case shrinks as a campaign's does, and a near miss by the grammar alone.
    fn smaller_cases(&mut self, found: &Mismatch) -> Vec<Case> {
        let (question, oracle) = (self.question, &mut self.oracle);
        if let Some(derived) = &found.expected.derived {
            let values = question.values_in(oracle.store(), derived.judgment()).into_iter();
            let values: Vec<Term> =
                values.zip(&found.case).map(|(it, &own)| it.unwrap_or(own)).collect();
            let (from, smaller) = question.campaign.smaller_cases(oracle.store(), &values);
            let import = |values: Vec<Term>| {
                question.case(oracle.store(), |store, at| {
                    store.import(&from, values[at], &mut Default::default())
                })
            };
            return smaller.into_iter().map(import).collect();
        }
        let mut cases = Vec::new();
        for &variable in question.sent.iter().rev() {
            let constraints = match variable == question.subject {
                true => Some(vec![]),
                false => question.constraints_on(variable),
            };
            let Some(constraints) = constraints else { continue };
            let (program, old) = (&question.campaign.program, found.case[variable]);
            for term in edits::smaller(program, oracle.store(), &self.parts, old) {
                let mut case = found.case.clone();
                case[variable] = term;
                let holds = constraints.iter().all(|atom| oracle.holds(atom, &case));
                cases.extend((holds && oracle.is_grammatical(term)).then_some(case));
            }
        }
        cases
    }
}

/// A line of the command's, for a message.
fn shown(line: &[u8]) -> String {
    const WIDEST: usize = 2000;
    let text = String::from_utf8_lossy(line);
    let mut characters = text.trim_end().chars();
    let start: String = characters.by_ref().take(WIDEST).collect();
    if characters.next().is_some() { start + "…" } else { start }
}
