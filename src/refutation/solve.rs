//! Computes the answers of calls, as a least fixed point with widening.
//!
//! This is the top-down solver of Le Charlier and Van Hentenryck, "A Universal Top-Down Fixpoint
//! Algorithm": a call is evaluated when it is first needed, and again when an answer that it used changes.

use super::pattern::{Measures, subsumes};
use super::prove::Evaluation;
use super::widen::{Widener, agree};
use crate::kernel::{ErrorKind, Result, RuleId};
use crate::refuter::case::Pattern;
use crate::refuter::rule::Template;
use crate::refuter::table::{Call, Step};
use crate::refuter::term::{Head, Id, Terms};
use crate::term::recurse;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// How long the solver keeps exact answers before it settles for more general ones.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// How often a recursive call's answers, or a chain of calls, may grow.
    pub growths: usize,
    /// Growing answers or calls are merged only if their constructors agree down to this depth.
    pub kept_depth: usize,
    /// The same, for answers that are finitely many but crowded.
    pub crowd_depth: usize,
    /// A merged answer says which constructors can stand in what it forgets.
    pub shapes: bool,
    /// The work allowed for a call with a wholly unknown input, which may have no end of answers.
    pub blind_work: u64,
}

/// Coarse tables are small and usually do, so they are tried first.
pub(super) const PRECISIONS: [Precision; 4] = [
    Precision { growths: 2, kept_depth: 1, crowd_depth: 1, shapes: false, blind_work: 30_000 },
    Precision { growths: 3, kept_depth: 1, crowd_depth: 2, shapes: true, blind_work: 200_000 },
    Precision { growths: 6, kept_depth: 2, crowd_depth: 3, shapes: false, blind_work: 2_000_000 },
    Precision { growths: 200, kept_depth: 3, crowd_depth: 4, shapes: true, blind_work: u64::MAX },
];

/// How many of the calls that led to a call are searched for a smaller version of it.
const ANCESTORS: usize = 64;

pub(super) enum Outcome {
    Refuted,
    /// A claim has an answer that rests on no approximation.
    Derivable,
    TooCoarse,
}

pub(super) struct Entry {
    pub call: Pattern,
    pub answers: Vec<Pattern>,
    /// The first step for each rule that may apply.
    pub proofs: Vec<(RuleId, usize)>,
    /// The call is its own answer, so it tells a caller nothing, and is never cited.
    pub is_trivial: bool,
    /// Nothing was forgotten on the way to its answers.
    pub is_exact: bool,
    part: Option<RuleId>,
    /// The entry that first needed it.
    parent: Option<usize>,
    dependents: IndexSet<usize, FxBuildHasher>,
    is_stable: bool,
    is_active: bool,
    is_recursive: bool,
    growths: usize,
}

pub(super) struct Solver<'t> {
    pub terms: Terms<'t>,
    pub measures: Measures,
    /// The claims come first.
    pub entries: Vec<Entry>,
    pub steps: IndexSet<Step, FxBuildHasher>,
    precision: Precision,
    widener: Widener,
    index: FxHashMap<Pattern, usize>,
    templates: FxHashMap<(Head, Option<RuleId>), Rc<[Template<'t>]>>,
}

impl<'t> Solver<'t> {
    pub fn new(terms: Terms<'t>, precision: Precision) -> Self {
        Solver {
            terms,
            measures: Measures::default(),
            entries: Vec::new(),
            steps: IndexSet::default(),
            precision,
            widener: Widener::new(precision),
            index: FxHashMap::default(),
            templates: FxHashMap::default(),
        }
    }

    pub fn refute(&mut self, claims: &[Call]) -> Result<Outcome> {
        for claim in claims {
            self.add(claim.pattern.clone(), claim.part.as_ref().map(|part| part.2), None);
        }
        for claim in 0..claims.len() {
            self.solve(claim)?;
            match &self.entries[claim] {
                entry if entry.answers.is_empty() => {}
                entry if entry.is_exact => return Ok(Outcome::Derivable),
                _ => return Ok(Outcome::TooCoarse),
            }
        }
        // Solving a later claim may have given up on a call that an earlier one cited.
        while let Some(claim) = (0..claims.len()).find(|&it| !self.entries[it].is_stable) {
            self.solve(claim)?;
        }
        let is_refuted = self.entries[..claims.len()].iter().all(|it| it.answers.is_empty());
        Ok(if is_refuted { Outcome::Refuted } else { Outcome::TooCoarse })
    }

    /// Solves a call that holds this one, on behalf of an entry, and gives its number.
    pub fn consult(&mut self, call: Pattern, caller: usize, is_blind: bool) -> Result<usize> {
        let callee = match self.index.get(&call) {
            Some(&known) => known,
            None => {
                let general = self.generalise(&call, caller)?;
                let known = self.index.get(&general).copied();
                let callee = known.unwrap_or_else(|| self.add(general.clone(), None, Some(caller)));
                self.index.extend([(general, callee), (call, callee)]);
                callee
            }
        };
        if self.entries[callee].is_active {
            self.entries[callee].is_recursive = true;
        } else if is_blind {
            self.solve_or_give_up(callee)?;
        } else {
            recurse(|| self.solve(callee))?;
        }
        self.entries[callee].dependents.insert(caller);
        Ok(callee)
    }

    fn add(&mut self, call: Pattern, part: Option<RuleId>, parent: Option<usize>) -> usize {
        self.entries.push(Entry {
            call,
            answers: Vec::new(),
            proofs: Vec::new(),
            is_trivial: false,
            is_exact: true,
            part,
            parent,
            dependents: IndexSet::default(),
            is_stable: false,
            is_active: false,
            is_recursive: false,
            growths: 0,
        });
        self.entries.len() - 1
    }

    fn solve_or_give_up(&mut self, entry: usize) -> Result<()> {
        let held_back = self.terms.work - (self.terms.work / 2).min(self.precision.blind_work);
        self.terms.work -= held_back;
        let solved = recurse(|| self.solve(entry));
        self.terms.work += held_back;
        match solved {
            Err(error) if error.kind() == ErrorKind::Limit => self.make_trivial(entry, false),
            other => return other,
        }
        Ok(())
    }

    fn solve(&mut self, entry: usize) -> Result<()> {
        while !self.entries[entry].is_stable && !self.entries[entry].is_trivial {
            (self.entries[entry].is_stable, self.entries[entry].is_active) = (true, true);
            let evaluated = self.evaluate(entry);
            self.entries[entry].is_active = false;
            if evaluated.is_err() {
                self.entries[entry].is_stable = false;
                self.unsettle_dependents(entry);
                return evaluated;
            }
        }
        self.entries[entry].is_stable = true;
        Ok(())
    }

    /// Runs every rule on a call once, with the answers known so far.
    fn evaluate(&mut self, entry: usize) -> Result<()> {
        let Entry { call, part, parent, .. } = &self.entries[entry];
        let (key, is_claim) = ((self.terms[call.term].head.clone(), *part), parent.is_none());
        if !self.templates.contains_key(&key) {
            let rules = Template::all(&mut self.terms, &key.0, key.1)?;
            self.templates.insert(key.clone(), rules.into());
        }
        let rules = self.templates[&key].clone();
        let found = Evaluation::run(self, entry, &rules, is_claim)?;
        if found.covers_call {
            self.make_trivial(entry, found.is_exact);
            return Ok(());
        }
        let own = &mut self.entries[entry];
        let loses_exactness = own.is_exact && !found.is_exact;
        (own.proofs, own.is_exact) = (found.proofs, own.is_exact && found.is_exact);
        if loses_exactness || !found.answers.is_empty() {
            self.unsettle_dependents(entry);
        }
        if found.answers.is_empty() { Ok(()) } else { self.add_answers(entry, found.answers) }
    }

    fn add_answers(&mut self, entry: usize, new: Vec<Pattern>) -> Result<()> {
        let own = &mut self.entries[entry];
        own.growths += usize::from(own.is_recursive);
        let (mut answers, count) = (own.answers.clone(), own.answers.len() + new.len());
        // Finitely many answers are merged too if they are many. A large term has as many
        // decompositions as parts, so that exact answers for all its parts would be quadratic.
        let is_crowded = count > self.precision.growths * if own.is_recursive { 8 } else { 16 };
        let is_recursive = own.is_recursive;
        let widens = own.growths > self.precision.growths || is_crowded;
        for mut answer in new {
            if widens {
                answer = self.widener.merge(
                    &mut self.terms,
                    &mut self.measures,
                    &answers,
                    answer,
                    is_recursive,
                )?;
            }
            if self.terms[answer.term].has_unknown {
                let mut kept = Vec::with_capacity(answers.len());
                for old in answers {
                    kept.extend((!subsumes(&mut self.terms, &answer, &old)?).then_some(old));
                }
                answers = kept;
            }
            if !widens || !answers.contains(&answer) {
                answers.push(answer);
            }
        }
        let own = &mut self.entries[entry];
        // The proofs cite answers by number.
        own.is_stable &= !widens && answers.len() == count;
        (own.answers, own.is_exact) = (answers, own.is_exact && !widens);
        Ok(())
    }

    fn make_trivial(&mut self, entry: usize, is_exact: bool) {
        let own = &mut self.entries[entry];
        (own.answers, own.is_trivial, own.is_exact) = (vec![own.call.clone()], true, is_exact);
        self.unsettle_dependents(entry);
    }

    fn unsettle_dependents(&mut self, entry: usize) {
        let mut pending = vec![entry];
        while let Some(entry) = pending.pop() {
            for dependent in std::mem::take(&mut self.entries[entry].dependents) {
                self.entries[dependent].is_stable = false;
                pending.push(dependent);
            }
        }
    }

    /// A call, or a more general one if it is the latest of a chain of calls that only grow.
    fn generalise(&mut self, call: &Pattern, caller: usize) -> Result<Pattern> {
        if !self.measures.of(&self.terms, call.term).is_open {
            return self.generalise_ground(call, caller);
        }
        let known_inputs = self.known_inputs(call.term);
        let ancestors = std::iter::successors(Some(caller), |&it| self.entries[it].parent);
        let mut smaller = Vec::new();
        for ancestor in ancestors.take(ANCESTORS).map(|it| &self.entries[it].call) {
            let mut size = |term| self.measures.of(&self.terms, term).size;
            let mut pairs = self.terms.pairs(ancestor.term, call.term).enumerate();
            // With its inputs known, a call that has other inputs is a computation under way.
            let is_smaller =
                agree(&self.terms, ancestor.term, call.term, self.precision.kept_depth)
                    && pairs.all(|(at, (old, new))| match known_inputs.contains(&at) {
                        true => old == new,
                        false => size(old) <= size(new),
                    });
            smaller.extend(is_smaller.then_some(ancestor));
        }
        match smaller.first().filter(|_| smaller.len() > self.precision.growths) {
            Some(&nearest) => self.widener.generalise(&mut self.terms, nearest, call, usize::MAX),
            None => Ok(call.clone()),
        }
    }

    /// A call with no unknown is most often a computation under way. So it is made more general only
    /// after a long chain of ever larger calls, and never at the finest precision.
    fn generalise_ground(&mut self, call: &Pattern, caller: usize) -> Result<Pattern> {
        let mut size = self.measures.of(&self.terms, call.term).size;
        let ancestors = std::iter::successors(Some(caller), |&it| self.entries[it].parent);
        let smaller: Vec<_> = ancestors
            .map(|it| &self.entries[it].call)
            .take(ANCESTORS)
            .take_while(|ancestor| {
                let larger = size;
                size = self.measures.of(&self.terms, ancestor.term).size;
                size < larger
            })
            .collect();
        let has_climbed = smaller.len() == ANCESTORS && self.precision.growths < ANCESTORS;
        match smaller.iter().find(|it| has_climbed && agree(&self.terms, it.term, call.term, 1)) {
            Some(&nearest) => self.widener.generalise(&mut self.terms, nearest, call, usize::MAX),
            None => Ok(call.clone()),
        }
    }

    /// The inputs of a mode in which all the inputs of a judgment are known, if there is one.
    fn known_inputs(&mut self, judgment: Id) -> Vec<usize> {
        let args = self.terms[judgment].args.clone();
        let mut modes = inputs(&self.terms, judgment).into_iter();
        let mut is_known = |&at: &usize| !self.measures.of(&self.terms, args[at]).is_open;
        modes.find(|inputs| inputs.iter().all(&mut is_known)).unwrap_or_default()
    }
}

/// The inputs of each of a judgment's modes.
pub(super) fn inputs(terms: &Terms, judgment: Id) -> Vec<Vec<usize>> {
    let all = 0..terms[judgment].args.len();
    let modes = match terms[judgment].head {
        Head::Apply(op) => &terms.theory.form(op).modes[..],
        _ => &[],
    };
    let inputs = |outputs: &Vec<usize>| all.clone().filter(|at| !outputs.contains(at)).collect();
    if modes.is_empty() { vec![all.collect()] } else { modes.iter().map(inputs).collect() }
}
