//! Reductions, and where in each term the redex is.

use super::abbreviations::{Abbreviations, Definition, Opening};
use super::phrase::Phrase;
use crate::term::{Store, Term, recurse};
use crate::theory::{RuleId, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer reduction is shown up to here, and then its last term.
const MOST_STEPS: usize = 1000;
/// The same, for one whose terms add up to this many nodes.
const MOST_NODES: usize = 2_000_000;

/// A term that takes a step, and what the derivation of that step says about where it acts.
pub(crate) struct Move {
    pub state: Term,
    /// The rule that concludes the step.
    pub rule: RuleId,
    /// The judgments that people would write out, each with its rule, premises first.
    pub judgments: Vec<(Term, RuleId)>,
    /// What it puts in the holes of contexts.
    pub fillers: Vec<Term>,
}

pub(crate) struct Reduction<'t> {
    pub theory: &'t Theory,
    store: Store,
    moves: Vec<Move>,
    nodes: usize,
    /// The term after the last of the moves.
    next: Option<Term>,
    /// How many steps were taken, shown or not.
    pub steps: u64,
    last: Option<Term>,
}

/// A reduction, ready to be set.
pub(super) struct Trace {
    /// Each term that takes a step, with the rule that reduces its redex.
    pub moves: Vec<(Phrase, RuleId)>,
    pub omitted: u64,
    pub last: Phrase,
    pub definitions: Vec<Definition>,
}

impl<'t> Reduction<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        let store = theory.new_store();
        Self { theory, store, moves: vec![], nodes: 0, next: None, steps: 0, last: None }
    }

    /// Counts a step from a term of `store`. If it is to be shown, `describe` is asked about it,
    /// and makes its terms in the store that it is given.
    pub fn step(&mut self, store: &Store, state: Term, describe: impl FnOnce(&mut Store) -> Move) {
        self.steps += 1;
        if self.moves.len() < MOST_STEPS && self.nodes < MOST_NODES {
            let described = describe(&mut self.store);
            self.nodes += self.store.subterms(described.state).len();
            self.moves.push(described);
        } else if self.next.is_none() {
            self.next = Some(self.store.import(store, state, &mut FxHashMap::default()));
        }
    }

    pub fn finish(&mut self, store: &Store, last: Term) {
        self.last = Some(self.store.import(store, last, &mut FxHashMap::default()));
        self.next = self.next.or(self.last);
    }

    /// The argument numbers that lead to the redex as the term is printed, and its rule.
    fn locate(&self, step: &Move, next: Term) -> (Vec<Vec<usize>>, RuleId) {
        if let Some(&(innermost, rule)) = step.judgments.first().filter(|_| step.state == next) {
            // No difference leads to a redex that reduces to itself.
            let redex = step.fillers.first().or(self.store.args(innermost).first());
            let path =
                redex.and_then(|&it| self.path_to(it, step.state, &mut FxHashSet::default()));
            return (Vec::from_iter(path), rule);
        }
        let pairs = self.store.args(step.state).iter().zip(self.store.args(next)).enumerate();
        let mut found: Vec<_> = (pairs.filter(|(_, (old, new))| old != new))
            .map(|(index, (&old, &new))| (index, self.redex([old, new], step)))
            .collect();
        // A store that changes beside the term is no redex.
        if found.iter().any(|(_, (path, _))| !path.is_empty()) {
            found.retain(|(_, (path, _))| !path.is_empty());
        }
        let rule = found.iter().rev().find_map(|(_, (_, rule))| *rule).unwrap_or(step.rule);
        (found.into_iter().map(|(index, (path, _))| [vec![index], path].concat()).collect(), rule)
    }

    /// The way to the leftmost occurrence of a subterm.
    fn path_to(&self, wanted: Term, term: Term, seen: &mut FxHashSet<Term>) -> Option<Vec<usize>> {
        if term == wanted {
            return Some(vec![]);
        }
        let (_, args) =
            self.theory.notation.printed_form(&self.store, term).filter(|_| seen.insert(term))?;
        args.iter().enumerate().find_map(|(index, &arg)| {
            Some([vec![index], recurse(|| self.path_to(wanted, arg, seen))?].concat())
        })
    }

    /// Follows the one argument in which two terms differ, as far as the derivation speaks of it.
    fn redex(&self, mut pair: [Term; 2], step: &Move) -> (Vec<usize>, Option<RuleId>) {
        let store = &self.store;
        let mut mentions = FxHashMap::<Term, Vec<(Term, RuleId)>>::default();
        for &(judgment, rule) in &step.judgments {
            for &arg in store.args(judgment) {
                mentions.entry(arg).or_default().push((judgment, rule));
            }
        }
        let (mut path, mut depth, mut innermost) = (Vec::new(), 0, None);
        loop {
            let mut judgments = mentions.get(&pair[0]).into_iter().flatten();
            let found = judgments.find(|it| store.args(it.0).contains(&pair[1])).map(|it| it.1);
            if found.is_some() || pair.iter().all(|term| step.fillers.contains(term)) {
                (depth, innermost) = (path.len(), found.or(innermost));
            }
            let [old, new] = pair.map(|term| self.theory.notation.printed_form(store, term));
            let Some(((_, old), (_, new))) = old.zip(new).filter(|it| it.0.0 == it.1.0) else {
                break;
            };
            let mut differences = (0..old.len()).filter(|&index| old[index] != new[index]);
            let (Some(index), None) = (differences.next(), differences.next()) else { break };
            path.push(index);
            pair = [old[index], new[index]];
        }
        path.truncate(depth);
        (path, innermost)
    }

    /// A term that is wider than `widest` has its subterms named, away from the redex.
    pub(super) fn trace(&self, widest: usize) -> Trace {
        let mut abbreviations = Abbreviations::new(self.theory, &self.store);
        let states = || self.moves.iter().map(|step| step.state);
        let located: Vec<_> = (self.moves.iter().zip(states().skip(1).chain(self.next)))
            .map(|(step, next)| (step.state, self.locate(step, next)))
            .collect();
        for (state, (paths, _)) in &located {
            abbreviations.fit(*state, Opening::Paths(paths, 0), widest);
        }
        states().chain(self.last).for_each(|state| _ = abbreviations.bound(state));
        let moves: Vec<_> = (located.iter())
            .map(|(state, (paths, rule))| {
                (abbreviations.show(*state, Opening::Paths(paths, 0)), *rule)
            })
            .collect();
        let last = self.last.map(|last| abbreviations.show(last, Opening::Arguments));
        Trace {
            omitted: self.steps - moves.len() as u64,
            moves,
            last: last.unwrap_or_default(),
            definitions: abbreviations.definitions(),
        }
    }
}
