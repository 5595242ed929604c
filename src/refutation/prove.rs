//! Follows the rules through one call: chooses each action, and collects the answers at the ends.

use super::pattern::{path_to, pattern_of, subsumes};
use super::solve::{Solver, inputs};
use crate::kernel::{Kind, Result, RuleId};
use crate::refuter::case::{Case, Pattern};
use crate::refuter::rule::{Action, Template};
use crate::refuter::table::Step;
use crate::refuter::term::Id;
use crate::term::recurse;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// On one path through a rule, how many actions may be taken that do not finish a line.
const PATIENCE: u32 = 96;
/// What it costs in patience to ask about a premise again, since each time multiplies the cases.
const SECOND_ASKING: u32 = 24;

/// What one evaluation of a call found.
pub(super) struct Found {
    /// Those that the entry did not have. They are numbered on from its own.
    pub answers: Vec<Pattern>,
    pub proofs: Vec<(RuleId, usize)>,
    pub is_exact: bool,
    /// An answer holds the whole call, or answers a claim, so the evaluation stopped there.
    pub covers_call: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Untried,
    /// It had this term, with this many constraints in the case, when it last told all that it could.
    Tried(Id, usize),
    /// The case holds all that it says.
    Finished,
}

/// How far one path through a rule has come.
#[derive(Clone)]
struct Progress {
    lines: Vec<Line>,
    /// For each condition that is stuck, the terms that it could not compare.
    doubts: BTreeMap<usize, (Id, Id)>,
    patience: u32,
}

impl Progress {
    /// The lines for which dividing the case may help, with their doubts.
    fn stuck(&self) -> impl Iterator<Item = (usize, Id, Id)> {
        let doubts = self.doubts.iter().map(|(&line, &(a, b))| (line, a, b));
        doubts.filter(|&(line, ..)| self.patience > 0 && self.lines[line] != Line::Finished)
    }
}

pub(super) struct Evaluation<'s, 't> {
    solver: &'s mut Solver<'t>,
    entry: usize,
    is_claim: bool,
    found: Found,
    /// The answers so far, with their numbers: those with no unknown, and the others.
    ground: FxHashMap<Id, usize>,
    general: Vec<(Pattern, usize)>,
}

impl<'s, 't> Evaluation<'s, 't> {
    pub fn run(
        solver: &'s mut Solver<'t>,
        entry: usize,
        rules: &[Template],
        is_claim: bool,
    ) -> Result<Found> {
        let (call, known) =
            (solver.entries[entry].call.clone(), solver.entries[entry].answers.clone());
        let found = Found { answers: vec![], proofs: vec![], is_exact: true, covers_call: false };
        let (ground, general) = (FxHashMap::default(), Vec::new());
        let mut own = Evaluation { solver, entry, is_claim, found, ground, general };
        for answer in known {
            own.remember(answer);
        }
        for rule in rules {
            let Some(case) = rule.enter(&mut own.solver.terms, &call)? else { continue };
            let mut lines = vec![Line::Untried; own.solver.terms[case.lines].args.len()];
            lines[0] = Line::Finished;
            let progress = Progress { lines, doubts: BTreeMap::new(), patience: PATIENCE };
            let step = own.prove(rule, case, progress)?;
            own.found.proofs.push((rule.id, step));
            if own.found.covers_call {
                break;
            }
        }
        Ok(own.found)
    }

    /// The step that ends a case. What is cheap and sure goes first, and what multiplies cases last.
    fn prove(&mut self, rule: &Template, case: Case, mut progress: Progress) -> Result<usize> {
        if let Some(step) = self.use_a_condition(rule, &case, &mut progress)? {
            return Ok(step);
        }
        let conclusion = self.line(&case, 0);
        if let Some(number) = self.answer_holding(&case, conclusion)? {
            return Ok(self.step(Step::Answer(number)));
        }
        loop {
            let premise = self.best_premise(rule, &case, &progress);
            let is_ready = premise.is_some_and(|(rank, _)| !rank.has_open_input);
            let comparison = if is_ready { None } else { self.comparison(&case, &progress) };
            let inversion = || premise.is_none().then(|| self.inversion(rule, &case, &progress))?;
            if let Some(action) = comparison.or_else(inversion) {
                progress.patience -= 1;
                let cases = self.divide(rule, &case, &action)?;
                return self.prove_all(rule, action, cases, |_, _| progress.clone());
            }
            let Some((rank, line)) = premise else { return self.conclude(&case, &progress) };
            if let Some(step) =
                self.use_premise(rule, &case, &mut progress, line, rank.blind_inputs > 0)?
            {
                return Ok(step);
            }
        }
    }

    fn prove_all(
        &mut self,
        rule: &Template,
        action: Action,
        cases: Vec<(usize, Case)>,
        progress: impl Fn(&Self, &Case) -> Progress,
    ) -> Result<usize> {
        let mut next = BTreeMap::new();
        for (number, case) in cases {
            if !self.found.covers_call {
                let progress = progress(self, &case);
                next.insert(number, recurse(|| self.prove(rule, case, progress))?);
            }
        }
        Ok(self.step(Step::Divide(action, next)))
    }

    /// Takes the first condition or binder that tells the case something.
    fn use_a_condition(
        &mut self,
        rule: &Template,
        case: &Case,
        progress: &mut Progress,
    ) -> Result<Option<usize>> {
        let first = 1 + rule.rule.premises.len();
        for line in first..progress.lines.len() {
            if [Line::Finished, self.tried(case, line)].contains(&progress.lines[line]) {
                continue;
            }
            let actions = match line < first + rule.rule.conditions.len() {
                true => vec![Action::Condition(line)],
                false => vec![Action::Close(line), Action::Open(line)],
            };
            progress.lines[line] = self.tried(case, line);
            progress.doubts.remove(&line);
            let mut best = None;
            for action in actions {
                let cases = self.divide(rule, case, &action)?;
                let Some((after, doubt)) = cases.first().and_then(|(_, it)| Some((it, it.doubt?)))
                else {
                    progress.lines[line] = Line::Finished;
                    let is_news = |it: &Case| it.lines != case.lines || it.apart != case.apart;
                    best = cases.iter().all(|(_, it)| is_news(it)).then_some((action, cases));
                    break;
                };
                progress.doubts.entry(line).or_insert(doubt);
                if best.is_none() && progress.patience > 0 && self.is_narrower(after, case)? {
                    best = Some((action, cases));
                }
            }
            let Some((action, cases)) = best else { continue };
            progress.patience -= u32::from(progress.lines[line] != Line::Finished);
            return self.prove_all(rule, action, cases, |_, _| progress.clone()).map(Some);
        }
        Ok(None)
    }

    /// None if the premise's call rules nothing out.
    fn use_premise(
        &mut self,
        rule: &Template,
        case: &Case,
        progress: &mut Progress,
        line: usize,
        is_blind: bool,
    ) -> Result<Option<usize>> {
        let premise = self.line(case, line);
        let call = pattern_of(&mut self.solver.terms, case, premise)?;
        let callee = self.solver.consult(call, self.entry, is_blind)?;
        if progress.lines[line] != Line::Untried {
            progress.patience -= SECOND_ASKING;
        }
        let is_exact = self.solver.entries[callee].is_exact;
        let after = |own: &Self, case: &Case| {
            let mut progress = progress.clone();
            progress.lines[line] = if is_exact { Line::Finished } else { own.tried(case, line) };
            progress
        };
        if self.solver.entries[callee].is_trivial {
            *progress = after(self, case);
            return Ok(None);
        }
        let action = Action::Premise(line, callee);
        let cases = self.divide(rule, case, &action)?;
        self.prove_all(rule, action, cases, after).map(Some)
    }

    fn best_premise(
        &mut self,
        rule: &Template,
        case: &Case,
        progress: &Progress,
    ) -> Option<(Rank, usize)> {
        let mut ranked = Vec::new();
        for line in 1..=rule.rule.premises.len() {
            let premise = self.line(case, line);
            let is_worth_asking = match progress.lines[line] {
                Line::Untried => true,
                Line::Tried(old, _) => old != premise && progress.patience >= SECOND_ASKING,
                Line::Finished => false,
            };
            if is_worth_asking {
                ranked.push((self.rank(premise), line));
            }
        }
        ranked.into_iter().min()
    }

    fn rank(&mut self, premise: Id) -> Rank {
        let Solver { terms, measures, .. } = &mut *self.solver;
        let (args, mut is_open) = (&terms[premise].args, |term| measures.of(terms, term).is_open);
        let has_open_output = is_open(premise);
        let rank = |inputs: Vec<usize>| {
            let open: Vec<Id> =
                inputs.iter().map(|&at| args[at]).filter(|&it| is_open(it)).collect();
            let blind_inputs = open.iter().filter(|&&it| terms.unknown(it).is_some()).count();
            Rank { has_open_input: !open.is_empty(), blind_inputs, has_open_output }
        };
        inputs(terms, premise).into_iter().map(rank).min().expect("a judgment has a mode")
    }

    /// Compares two names that a condition could not tell apart.
    fn comparison(&self, case: &Case, progress: &Progress) -> Option<Action> {
        let terms = &self.solver.terms;
        progress.stuck().find_map(|(_, a, b)| {
            let are_names = terms.is_name(a) && terms.is_name(b) && terms[a].sort == terms[b].sort;
            if a == b || !are_names || case.is_apart(terms, a, b) {
                return None;
            }
            Some(Action::Compare(path_to(terms, case, a)?, path_to(terms, case, b)?))
        })
    }

    /// A substitution with a known result has few subjects, which are found from the top down.
    fn inversion(&mut self, rule: &Template, case: &Case, progress: &Progress) -> Option<Action> {
        let Solver { terms, measures, .. } = &mut *self.solver;
        progress.stuck().find_map(|(line, name, part)| {
            let (condition, _) = rule.rule.conditions.get(line - 1 - rule.rule.premises.len())?;
            let result = terms[terms[case.lines].args[line]].args[0];
            let is_inverse = matches!(&*condition.test, "subst" | "rename")
                && name != part
                && terms.theory.kind(terms[part].sort) == Kind::Data
                && !measures.of(terms, result).is_open;
            path_to(terms, case, Some(part).filter(|_| is_inverse)?).map(Action::Split)
        })
    }

    /// Makes the conclusion of a case an answer.
    fn conclude(&mut self, case: &Case, progress: &Progress) -> Result<usize> {
        let conclusion = self.line(case, 0);
        let Solver { terms, entries, .. } = &mut *self.solver;
        let answer = pattern_of(terms, case, conclusion)?;
        let is_exact = progress.lines.iter().all(|&line| line == Line::Finished);
        self.found.covers_call =
            self.is_claim || subsumes(terms, &answer, &entries[self.entry].call)?;
        self.found.is_exact = is_exact && (self.found.is_exact || self.found.covers_call);
        self.found.answers.push(answer.clone());
        let number = self.remember(answer);
        Ok(self.step(Step::Answer(number)))
    }

    fn remember(&mut self, answer: Pattern) -> usize {
        let number = self.ground.len() + self.general.len();
        if self.solver.terms[answer.term].has_unknown {
            self.general.push((answer, number));
        } else {
            self.ground.insert(answer.term, number);
        }
        number
    }

    fn answer_holding(&mut self, case: &Case, conclusion: Id) -> Result<Option<usize>> {
        if let Some(&number) = self.ground.get(&conclusion) {
            return Ok(Some(number));
        }
        for (answer, number) in &self.general {
            if case.is_within(&mut self.solver.terms, conclusion, answer)? {
                return Ok(Some(*number));
            }
        }
        Ok(None)
    }

    fn divide(
        &mut self,
        rule: &Template,
        case: &Case,
        action: &Action,
    ) -> Result<Vec<(usize, Case)>> {
        let Solver { terms, entries, .. } = &mut *self.solver;
        rule.divide(terms, case, action, |call| (&entries[call].call, &entries[call].answers))
    }

    fn step(&mut self, step: Step) -> usize {
        self.solver.steps.insert_full(step).0
    }

    fn line(&self, case: &Case, line: usize) -> Id {
        self.solver.terms[case.lines].args[line]
    }

    fn tried(&self, case: &Case, line: usize) -> Line {
        Line::Tried(self.line(case, line), case.apart.len())
    }

    /// Whether the lines of a later case differ from an earlier one's in more than their unknowns' numbers.
    fn is_narrower(&mut self, later: &Case, earlier: &Case) -> Result<bool> {
        let mut form = |lines| pattern_of(&mut self.solver.terms, &Case::default(), lines);
        Ok(later.lines != earlier.lines && form(later.lines)? != form(earlier.lines)?)
    }
}

/// How little is known of a premise. The one with the least rank is solved first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    has_open_input: bool,
    /// How many inputs are wholly unknown.
    blind_inputs: usize,
    has_open_output: bool,
}
