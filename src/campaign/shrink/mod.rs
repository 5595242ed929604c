//! Makes a counterexample small and plain. Every candidate must satisfy the premises again.

mod edits;

use super::case::Case;
use super::cases::CaseMaker;
use super::group::Group;
use super::trial::{Aim, Care, Trial, Undecided};
use super::{Campaign, Finding};
use crate::engine::{Query, Session};
use crate::generate::Generator;
use crate::generate::positions::{
    Position, change_at, drop_entries, map_args, path, positions, replace, replace_all,
};
use crate::term::{SortId, Store, Term, View};
use crate::theory::Pattern;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// Limits that are counted and not timed, so that the result is the same on every machine.
const MOST_TESTS: usize = 4000;
const MOST_WORK: u64 = 1_500_000;
const MOST_NEW_CASES: u64 = 1500;

/// The size of the subject, then that of everything, then how far its forms are from the simplest.
type Rank = (u32, u64, u64);

/// What a smaller case must still do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Fails(Aim),
    /// Leave this check undecided.
    Undecided(usize),
    /// Nothing: each smaller case is collected, and none is adopted.
    Collect,
}

struct Shrinker<'c> {
    campaign: &'c Campaign,
    group: &'c Group,
    /// The values that it is given are those to edit.
    premises: &'c Query,
    goal: Goal,
    collected: Vec<(Rank, Vec<Term>)>,
    engine: Session<'c>,
    /// Holds the best values so far and the candidates made from them.
    store: Store,
    best: Vec<Term>,
    rank: Rank,
    /// The sorts that the premises compute, whose terms the search can fill in: types, mostly.
    inferred: Vec<SortId>,
    tried: FxHashSet<Vec<Term>>,
    tests_left: usize,
    /// The engine's count of work at which to stop.
    most_work: u64,
}

/// A smaller failure: of the same check, unless another fails at a smaller subject.
pub(super) fn failure(campaign: &Campaign, finding: &Finding, thorough: bool) -> Option<Finding> {
    let (group, premises) = (finding.group(campaign), finding.premises_to_replay(campaign));
    let goal = Goal::Fails(finding.violation.aim());
    let mut shrinker =
        Shrinker::new(campaign, group, premises, goal, &finding.store, finding.case(campaign));
    shrinker.descend(MOST_WORK);
    if thorough {
        shrinker.start_afresh(finding.group, MOST_WORK);
        shrinker.descend(MOST_WORK);
    }
    shrinker.finding(finding.group)
}

pub(super) enum Shrunk {
    Undecided(Box<Store>, Vec<Term>),
    Fails(Box<Finding>),
}

/// Smaller values at which a check is still undecided, unless it fails at some.
pub(super) fn undecided(
    campaign: &Campaign,
    number: usize,
    check: usize,
    store: &Store,
    values: &[Term],
) -> Shrunk {
    let (group, goal) = (&campaign.groups[number], Goal::Undecided(check));
    let mut shrinker = Shrinker::new(campaign, group, &group.recheck, goal, store, values);
    shrinker.descend(MOST_WORK);
    match shrinker.finding(number) {
        Some(finding) => Shrunk::Fails(Box::new(finding)),
        None => Shrunk::Undecided(Box::new(shrinker.store), shrinker.best),
    }
}

pub(super) fn smaller_cases(
    campaign: &Campaign,
    store: &Store,
    values: &[Term],
) -> (Store, Vec<Vec<Term>>) {
    let group = &campaign.groups[0];
    let mut shrinker = Shrinker::new(campaign, group, &group.recheck, Goal::Collect, store, values);
    shrinker.descend(MOST_WORK);
    shrinker.collected.sort();
    shrinker.collected.dedup();
    (shrinker.store, shrinker.collected.into_iter().map(|(_, values)| values).collect())
}

fn rank(
    campaign: &Campaign,
    group: &Group,
    premises: &Query,
    store: &mut Store,
    values: &[Term],
) -> Rank {
    let subject =
        group.subject_in(store, values).map_or(0, |it| campaign.blueprint.ruler().size(store, it));
    let inputs = || premises.given.iter().map(|&input| values[input]);
    let oddness = |part: Term| match store.view(part) {
        View::Apply(op, _) => {
            let constructors = campaign.program.sorts().constructors_by_cost(store.sort(part));
            constructors.iter().position(|&other| other == op).unwrap_or(0) as u64
        }
        View::Integer(value) => value.unsigned_abs().min(1 << 20) * 2 + u64::from(value < 0),
        View::String(text) => text.len() as u64,
        View::Name(_) | View::Meta(_) => 0,
    };
    let size = inputs().map(|input| u64::from(store.size(input))).sum();
    (subject, size, inputs().flat_map(|input| store.subterms(input)).map(oddness).sum())
}

/// A term with an unknown in place of each part that is of one of these sorts.
fn without(store: &mut Store, term: Term, sorts: &[SortId]) -> Term {
    match store.sort(term) {
        sort if sorts.contains(&sort) => store.meta(sort, "?"),
        _ => map_args(store, term, |store, arg| without(store, arg, sorts)),
    }
}

impl<'c> Shrinker<'c> {
    fn new(
        campaign: &'c Campaign,
        group: &'c Group,
        premises: &'c Query,
        goal: Goal,
        store: &Store,
        values: &[Term],
    ) -> Shrinker<'c> {
        let subject =
            group.subject.as_ref().and_then(Pattern::variable).map(|it| group.variables[it].sort);
        let outputs = group.recheck.sought.iter().map(|&variable| group.variables[variable].sort);
        let (engine, mut own) = (campaign.engine(), campaign.theory().new_store());
        let best = own.import_all(store, &values[..group.variables.len()]);
        Shrinker {
            campaign,
            group,
            premises,
            goal,
            collected: vec![],
            engine,
            rank: rank(campaign, group, premises, &mut own, &best),
            store: own,
            best,
            inferred: outputs.filter(|&sort| Some(sort) != subject).collect(),
            tried: FxHashSet::default(),
            tests_left: 0,
            most_work: 0,
        }
    }

    fn rank_in_engine(&mut self, values: &[Term]) -> Rank {
        rank(self.campaign, self.group, self.premises, self.engine.store_mut(), values)
    }

    fn is_spent(&self) -> bool {
        self.tests_left == 0 || self.engine.work() > self.most_work
    }

    /// Keeps what a case leads to, if that meets the goal and is better than the best so far.
    fn consider(&mut self, case: &Case) -> bool {
        match self.goal {
            Goal::Fails(aim) => self.adopt(case, aim),
            Goal::Undecided(_) => self.adopt(case, Aim::default()),
            Goal::Collect => {
                let rank = self.rank_in_engine(&case.values);
                if rank < self.rank {
                    self.collected
                        .push((rank, self.store.import_all(self.engine.store(), &case.values)));
                }
                false
            }
        }
    }

    fn adopt(&mut self, case: &Case, aim: Aim) -> bool {
        let trial = Trial::run(&mut self.engine, self.group, &case.values, aim, Care::Brief);
        let is_goal = |it: &&Undecided| self.goal == Goal::Undecided(it.check);
        let (goal, values) = match (&trial.violation, trial.undecided.iter().find(is_goal)) {
            (Some(violation), _) => (Goal::Fails(violation.aim()), violation.case(self.group)),
            (None, Some(undecided)) => (self.goal, &undecided.values[..]),
            (None, None) => return false,
        };
        let rank = self.rank_in_engine(values);
        let is_better = match self.goal {
            old if old == goal => rank < self.rank,
            // Any failure tells more than an undecided case.
            Goal::Undecided(_) => true,
            _ => rank.0 < self.rank.0,
        };
        if is_better {
            (self.goal, self.rank) = (goal, rank);
            self.best = self.store.import_all(self.engine.store(), values);
        }
        is_better
    }

    /// The failure at the best values, with its names respelt, if they fail.
    fn finding(&mut self, group: usize) -> Option<Finding> {
        if self.group.fixed.is_empty() {
            self.rename();
        }
        let Goal::Fails(aim) = self.goal else { return None };
        let mut engine = self.campaign.engine();
        let values = engine.store_mut().import_all(&self.store, &self.best);
        Finding::by_trial(self.campaign, &mut engine, group, &values, aim, Care::Usual)
    }

    /// Whether these inputs satisfy the premises, and then whether they are an improvement.
    fn test(&mut self, values: Vec<Term>) -> Option<bool> {
        let keeps_given = self.group.fixed.iter().all(|&it| values[it] == self.best[it]);
        if self.is_spent() || !keeps_given || !self.tried.insert(values.clone()) {
            return None;
        }
        self.tests_left -= 1;
        self.engine.clear();
        let values = self.engine.store_mut().import_all(&self.store, &values);
        let case = Case::with(&mut self.engine, self.premises, &values, Care::Brief).ok()??;
        Some(self.consider(&case))
    }

    /// Tries inputs as they are, and then with their types left to the search.
    fn attempt(&mut self, mut values: Vec<Term>) -> bool {
        if let Some(improves) = self.test(values.clone()) {
            return improves;
        }
        if let Some(subject) = self.group.subject.as_ref().and_then(Pattern::variable) {
            values[subject] = without(&mut self.store, values[subject], &self.inferred);
        }
        self.test(values) == Some(true)
    }

    /// Applies edits until none helps, the cheap and drastic ones first.
    fn descend(&mut self, work: u64) {
        (self.tests_left, self.most_work) = (MOST_TESTS, self.engine.work() + work);
        let mut depth = 0;
        while depth < 3 && !self.is_spent() {
            let mut improved = depth == 0 && (self.forget_names() | self.edit_in_step());
            let (premises, fixed) = (self.premises, &self.group.fixed);
            for &input in premises.given.iter().rev().filter(|it| !fixed.contains(it)) {
                let mut at = 0;
                loop {
                    let places = positions(&self.campaign.program, &self.store, self.best[input]);
                    if at >= places.len() || self.is_spent() {
                        break;
                    }
                    let is_better = self.edit(input, &places, at, depth);
                    improved |= is_better;
                    at += usize::from(!is_better);
                }
            }
            depth = if improved { 0 } else { depth + 1 };
        }
    }

    /// A context and a substitution for it, say, must lose an entry together.
    fn forget_names(&mut self) -> bool {
        let mut improved = false;
        for name in self.names().into_iter().rev() {
            let mut values = self.best.clone();
            for &input in &self.premises.given {
                values[input] = drop_entries(&mut self.store, values[input], name);
            }
            improved |= values != self.best && self.test(values) == Some(true);
        }
        improved
    }

    /// A pattern, its type and a value, say, must change at the same place together.
    fn edit_in_step(&mut self) -> bool {
        let Some(&last) = self.group.inputs.last() else { return false };
        let places = positions(&self.campaign.program, &self.store, self.best[last]);
        (1..places.len()).any(|at| {
            let path = path(&places, at);
            let Some((&index, above)) = path.split_last() else { return false };
            let lift = |store: &mut Store, whole: Term| {
                store
                    .args(whole)
                    .get(index)
                    .copied()
                    .filter(|&part| store.sort(part) == store.sort(whole))
            };
            let forget = |store: &mut Store, part: Term| Some(store.meta(store.sort(part), "?"));
            self.change_together(above, &lift) || self.change_together(&path, &forget)
        })
    }

    fn change_together(
        &mut self,
        path: &[usize],
        change: &dyn Fn(&mut Store, Term) -> Option<Term>,
    ) -> bool {
        let (mut values, mut changed) = (self.best.clone(), 0);
        for &input in &self.premises.given {
            if let Some(value) = change_at(&mut self.store, values[input], path, change) {
                values[input] = value;
                changed += 1;
            }
        }
        changed > 1 && self.test(values) == Some(true)
    }

    fn edit(&mut self, input: usize, places: &[Position], at: usize, depth: usize) -> bool {
        let old = places[at].term;
        let parts = match depth {
            0 => edits::inner_parts(&mut self.store, old),
            1 => {
                let mut generator =
                    Generator::new(&self.campaign.program, &self.campaign.blueprint);
                self.engine.clear();
                edits::small_terms(
                    &mut generator,
                    self.engine.store_mut(),
                    &mut self.store,
                    &places[at],
                )
            }
            _ => edits::rearrangements(&mut self.store, old),
        };
        parts.into_iter().filter(|&part| part != old).any(|part| {
            let mut values = self.best.clone();
            values[input] = replace(&mut self.store, places, at, part);
            if self.attempt(values) {
                return true;
            }
            // A type, say, may have to change everywhere at once.
            let pairs = FxHashMap::from_iter([(old, part)]);
            let everywhere = self
                .best
                .clone()
                .into_iter()
                .map(|value| replace_all(&mut self.store, value, &pairs))
                .collect();
            self.test(everywhere) == Some(true)
        })
    }

    /// In the order in which they first appear.
    fn names(&self) -> IndexSet<Term> {
        let parts = self.best.iter().flat_map(|&value| self.store.subterms(value));
        parts.filter(|&part| self.store.is_name(part)).collect()
    }

    /// Looks among small new cases for a failure that no edit of this one reaches.
    fn start_afresh(&mut self, group: usize, work: u64) {
        let (Goal::Fails(aim), most_work) = (self.goal, self.engine.work() + work) else { return };
        let mut maker = CaseMaker::new(self.campaign);
        maker.begin_block(0);
        let mut attempts = 0;
        for index in 0..MOST_NEW_CASES {
            if self.rank.0 <= 3 || attempts > 2 * MOST_NEW_CASES || self.engine.work() > most_work {
                break;
            }
            let largest = (self.rank.0 as usize / 3).clamp(1, 6);
            let made = maker.make_for(&mut self.engine, (u64::MAX, index), group, largest);
            // A derivation that fails to grow has used all its fuel, but a blind draw fails quickly.
            attempts += 1 + made.discards * if self.group.is_algorithmic { 1 } else { 20 };
            if let Ok(Some(case)) = made.case {
                self.adopt(&case, Aim { only: None, ..aim });
            }
        }
    }

    /// Spells the names `x`, `y`, `x1` and so on, in the order in which they appear.
    fn rename(&mut self) {
        let (mut pairs, mut counts) = (FxHashMap::default(), FxHashMap::<SortId, u32>::default());
        for name in self.names() {
            let sort = self.store.sort(name);
            let count = counts.entry(sort).or_default();
            pairs.insert(name, self.store.nth_name(sort, *count));
            *count += 1;
        }
        self.best = self
            .best
            .clone()
            .into_iter()
            .map(|value| replace_all(&mut self.store, value, &pairs))
            .collect();
    }
}
