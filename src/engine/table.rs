//! Remembers the answers to goals whose inputs are known, and cuts the loops among them.

use super::heap::{Change, NOWHERE, Value};
use super::solve::{Branch, Goal, Link, Modes, Reach, SavedGoal, Task};
use super::{Engine, StepId};
use crate::term::{Store, Term, mix, spread};
use hashbrown::HashTable;
use smallvec::SmallVec;

/// Stands for an unknown argument of a goal.
pub(super) const UNKNOWN: Term = Term(u32::MAX);

pub(super) struct Entry {
    /// Where its search and arguments start among the words.
    key: u32,
    hash: u32,
    /// Where each answer starts among the words: a step, then a term for each unknown output.
    pub answers: SmallVec<[u32; 2]>,
    pub is_complete: bool,
    /// Direct evaluation has had its turn.
    pub was_tried: bool,
    /// An answer had unknowns left in it, so the list can never be complete.
    is_open: bool,
    /// A `@first` search found its answer in this round, after a branch was cut off. With more reach it
    /// might find another.
    provisional: Option<u32>,
    /// The choice of the enclosing goal that is this very one, if there is one.
    pub evaluating: u32,
    /// Where the last attempt that could not complete it is among the shortfalls.
    shortfall: u32,
}

/// An evaluation that ended without all answers. Another one like it would find no more.
#[derive(Clone, Copy)]
struct Shortfall {
    round: u32,
    /// The reach that was too little, if it met a limit.
    reach: Option<Reach>,
    /// The entry of the outermost enclosing goal that it met, and the count of answers back then.
    leader: Option<(u32, u32)>,
}

#[derive(Default)]
pub(super) struct Tables {
    index: HashTable<u32>,
    entries: Vec<Entry>,
    words: Vec<u32>,
    shortfalls: Vec<Shortfall>,
    answer_count: u32,
}

impl std::ops::Index<u32> for Tables {
    type Output = Entry;

    fn index(&self, entry: u32) -> &Entry {
        &self.entries[entry as usize]
    }
}

impl std::ops::IndexMut<u32> for Tables {
    fn index_mut(&mut self, entry: u32) -> &mut Entry {
        &mut self.entries[entry as usize]
    }
}

impl Tables {
    pub fn clear(&mut self) {
        if self.index.capacity() > 8 * self.entries.len().max(1024) {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.entries.clear();
        self.words.clear();
        self.shortfalls.clear();
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn entry(&mut self, search: u32, args: impl Iterator<Item = Term> + Clone) -> u32 {
        let (entries, words) = (&self.entries, &self.words[..]);
        let hash = args.clone().fold(mix(1, search), |hash, arg| mix(hash, arg.0));
        let same = |&entry: &u32| {
            let key = &words[entries[entry as usize].key as usize..];
            key[0] == search && args.clone().zip(&key[1..]).all(|(arg, &word)| arg.0 == word)
        };
        if let Some(&entry) = self.index.find(spread(hash), same) {
            return entry;
        }
        let (entry, key) = (entries.len() as u32, words.len());
        self.index.insert_unique(spread(hash), entry, |&old| spread(entries[old as usize].hash));
        self.words.push(search);
        self.words.extend(args.map(|arg| arg.0));
        self.entries.push(Entry {
            key: key as u32,
            hash,
            answers: SmallVec::new(),
            is_complete: false,
            was_tried: false,
            is_open: false,
            provisional: None,
            evaluating: NOWHERE,
            shortfall: NOWHERE,
        });
        entry
    }

    fn is_unknown(&self, entry: u32, arg: usize) -> bool {
        self.words[self[entry].key as usize + 1 + arg] == UNKNOWN.0
    }

    pub fn args(&self, entry: u32, arity: usize) -> impl Iterator<Item = Term> {
        self.words[self[entry].key as usize + 1..][..arity].iter().map(|&word| Term(word))
    }

    /// The first `width` words of an answer.
    #[inline]
    pub fn answer(&self, entry: u32, answer: usize, width: usize) -> &[u32] {
        &self.words[self[entry].answers[answer] as usize..][..width]
    }

    pub fn find_answer(
        &self,
        store: &Store,
        entry: u32,
        outputs: impl Iterator<Item = Term> + Clone,
    ) -> Option<usize> {
        self[entry].answers.iter().position(|&start| {
            let mut pairs = outputs.clone().zip(&self.words[start as usize + 1..]);
            pairs.all(|(output, &known)| store.alpha_equal(output, Term(known)))
        })
    }

    #[inline]
    pub fn add_answer(&mut self, entry: u32, step: StepId, outputs: impl Iterator<Item = Term>) {
        let start = self.words.len() as u32;
        self.words.push(step.0);
        self.words.extend(outputs.map(|output| output.0));
        self[entry].answers.push(start);
    }
}

/// The state of a goal whose rules are being tried.
#[derive(Clone, Copy)]
pub(super) struct Evaluation {
    saved: SavedGoal,
    entry: u32,
    /// How many of the entry's answers the caller has had.
    delivered: u32,
    /// The engine's counts when this pass began.
    cutoffs: u32,
    answer_count: u32,
    /// It met itself as a subgoal, which saw only the answers known by then.
    has_looped: bool,
    /// The choice of the outermost enclosing goal that a subgoal was. If there is one, there may be
    /// more answers than this evaluation finds.
    leader: u32,
}

impl Engine<'_> {
    /// Solves a goal whose arguments are all either known or distinct unknowns.
    pub(super) fn call_tabled(&mut self, goal: Goal, args: &[Value]) -> bool {
        let entry =
            self.tables.entry(goal.search, args.iter().map(|arg| arg.term().unwrap_or(UNKNOWN)));
        if !self.tables[entry].was_tried {
            self.solve_entry(goal.search, entry, goal.reach.depth);
        }
        if let Some(round) = self.tables[entry].provisional {
            if round == self.round.number {
                self.cutoffs = self.cutoffs.wrapping_add(1);
                return self.deliver(goal, args, entry, 0);
            }
            self.tables[entry].provisional = None;
            self.tables[entry].answers.clear();
        }
        match (self.tables[entry].is_complete, &self.tables[entry].answers[..]) {
            (true, []) => false,
            (true, [_]) => self.deliver(goal, args, entry, 0),
            _ => {
                let saved = self.save(goal, args);
                self.replay(saved, args, entry, 0)
            }
        }
    }

    fn deliver(&mut self, goal: Goal, args: &[Value], entry: u32, answer: u32) -> bool {
        let mut word = self.tables[entry].answers[answer as usize] as usize;
        self.set_link(goal.link, Link::Step(StepId(self.tables.words[word])));
        for variable in args.iter().filter_map(|arg| arg.unknown()) {
            word += 1;
            self.bind(variable, Term(self.tables.words[word]).into());
        }
        true
    }

    /// Gives the known answers from `next` on, and then looks for more.
    pub(super) fn replay(
        &mut self,
        saved: SavedGoal,
        args: &[Value],
        entry: u32,
        next: u32,
    ) -> bool {
        let (known, reach) = (&self.tables[entry], saved.goal.reach);
        if (next as usize) < known.answers.len() {
            if next as usize + 1 < known.answers.len() || !known.is_complete {
                self.push_choice(Branch::Replay { saved, entry, next: next + 1 });
            }
            return self.deliver(saved.goal, args, entry, next);
        }
        if known.is_complete {
            return false;
        }
        if known.evaluating != NOWHERE && !known.is_open {
            self.note_loop(known.evaluating as usize);
            return false;
        }
        let repeats = |last: &Shortfall| {
            let is_unchanged = |(leader, answer_count): (u32, u32)| {
                self.tables[leader].evaluating != NOWHERE
                    && answer_count == self.tables.answer_count
            };
            last.round == self.round.number
                && last
                    .reach
                    .is_none_or(|had| reach.depth <= had.depth && reach.allowance <= had.allowance)
                && last.leader.is_none_or(is_unchanged)
        };
        let Some(last) =
            self.tables.shortfalls.get(known.shortfall as usize).copied().filter(repeats)
        else {
            return self.evaluate(saved, args, entry, next);
        };
        self.cutoffs = self.cutoffs.wrapping_add(last.reach.is_some().into());
        if let Some((leader, _)) = last.leader {
            self.note_loop(self.tables[leader].evaluating as usize);
        }
        false
    }

    fn note_loop(&mut self, leader: usize) {
        self.charge((self.choices.len() - leader) as u64, 16);
        for (index, choice) in self.choices.iter_mut().enumerate().skip(leader) {
            if let Branch::Evaluation(evaluation) = &mut choice.branch {
                let encloses = self.tables[evaluation.entry].evaluating == index as u32;
                evaluation.has_looped |= index == leader;
                if index > leader && encloses {
                    evaluation.leader = evaluation.leader.min(leader as u32);
                }
            }
        }
    }

    fn set_evaluating(&mut self, entry: u32, choice: u32) {
        let before = std::mem::replace(&mut self.tables[entry].evaluating, choice);
        self.trail.push(Change::Evaluating(entry, before));
    }

    fn evaluate(&mut self, saved: SavedGoal, args: &[Value], entry: u32, delivered: u32) -> bool {
        let choice = self.choices.len() as u32;
        self.push_choice(Branch::Evaluation(Evaluation {
            saved,
            entry,
            delivered,
            cutoffs: self.cutoffs,
            answer_count: self.tables.answer_count,
            has_looped: false,
            leader: NOWHERE,
        }));
        self.set_evaluating(entry, choice);
        let link = self.new_link();
        self.push_task(Task::Answer { choice, link, guesses: NOWHERE });
        self.expand(Goal { link, ..saved.goal }, args, Modes::of(args))
    }

    /// Handles an evaluation whose rules are used up. True if it has started over.
    pub(super) fn finish_evaluation(&mut self, evaluation: Evaluation) -> bool {
        let Evaluation { saved, entry, .. } = evaluation;
        if evaluation.has_looped && evaluation.answer_count != self.tables.answer_count {
            let args = self.saved_args(saved);
            return self.replay(saved, &args, entry, evaluation.delivered);
        }
        let reach = (evaluation.cutoffs != self.cutoffs).then_some(saved.goal.reach);
        let leader =
            self.choices.get(evaluation.leader as usize).and_then(|choice| match choice.branch {
                Branch::Evaluation(leader) => Some((leader.entry, evaluation.answer_count)),
                _ => None,
            });
        match (self.tables[entry].is_open, reach, leader) {
            (true, ..) => {}
            (false, None, None) => self.tables[entry].is_complete = true,
            _ => {
                self.tables[entry].shortfall = self.tables.shortfalls.len() as u32;
                self.tables.shortfalls.push(Shortfall { round: self.round.number, reach, leader });
            }
        }
        false
    }

    /// Records the answer that an evaluation has just reached, and passes it to the caller.
    ///
    /// `guesses` is the number of choices before any were made to finish the answer's derivation.
    pub(super) fn answer(&mut self, choice: u32, link: u32, guesses: u32) -> bool {
        let at = choice as usize;
        let (mark, Branch::Evaluation(evaluation)) =
            (self.choices[at].mark, self.choices[at].branch)
        else {
            return false;
        };
        let Evaluation { saved, entry, .. } = evaluation;
        let args = self.saved_args(saved);
        let mut outputs = super::heap::Values::new();
        for (index, &arg) in args.iter().enumerate() {
            if self.tables.is_unknown(entry, index) {
                outputs.push(self.settled(arg));
            }
        }
        let is_closed = outputs.iter().all(|output| output.term().is_some());
        let is_last =
            outputs.is_empty() || self.program.procedures[saved.goal.search as usize].first;
        if self.waiting > mark.waiting
            && (is_closed || is_last)
            && let Some(pending) =
                self.next_pending(mark.suspensions, (!is_closed).then_some(&outputs))
        {
            let guesses = if is_closed { guesses.min(self.choices.len() as u32) } else { NOWHERE };
            self.push_task(Task::Answer { choice, link, guesses });
            return self.force(pending);
        }
        self.choices.truncate(guesses as usize);
        self.set_evaluating(entry, NOWHERE);
        if !is_closed {
            self.tables.answer_count += u32::from(!self.tables[entry].is_open);
            self.tables[entry].is_open = true;
            self.choices.truncate(if is_last { at } else { usize::MAX });
            self.set_link(saved.goal.link, self.link(link));
            return true;
        }
        let Some(answer) = self.record(entry, &outputs, link) else { return false };
        let is_exhausted = self.choices.len() == at + 1
            && evaluation.cutoffs == self.cutoffs
            && evaluation.leader == NOWHERE
            && !(evaluation.has_looped || self.tables[entry].is_open);
        if is_last || is_exhausted {
            match outputs.is_empty() || evaluation.cutoffs == self.cutoffs {
                true => self.tables[entry].is_complete = true,
                false => self.tables[entry].provisional = Some(self.round.number),
            }
            // Nothing can come back here, so all that the goal built can go.
            self.choices.truncate(at);
            self.undo(mark);
            return (is_last || answer >= evaluation.delivered)
                && self.deliver(saved.goal, &args, entry, answer);
        }
        if let Branch::Evaluation(evaluation) = &mut self.choices[at].branch {
            evaluation.delivered += u32::from(answer == evaluation.delivered);
        }
        let step = self.tables.words[self.tables[entry].answers[answer as usize] as usize];
        self.set_link(saved.goal.link, Link::Step(StepId(step)));
        answer >= evaluation.delivered
    }

    /// The position of these outputs among an entry's answers, to which they are added if new.
    fn record(&mut self, entry: u32, outputs: &[Value], link: u32) -> Option<u32> {
        self.charge(self.tables[entry].answers.len() as u64, 16);
        let outputs = outputs.iter().filter_map(|output| output.term());
        if let Some(position) = self.tables.find_answer(&self.store, entry, outputs.clone()) {
            return Some(position as u32);
        }
        let step = self.seal(link)?;
        self.tables.add_answer(entry, step, outputs);
        self.tables.answer_count = self.tables.answer_count.wrapping_add(1);
        Some(self.tables[entry].answers.len() as u32 - 1)
    }
}
