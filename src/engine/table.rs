//! Tabling: the answers to goals whose arguments are all known or wholly unknown.
//!
//! The invariant: every answer of an entry is derivable, and a *complete* entry has all the answers
//! that its search has. So only a search that is complete writes here, and never a generator's.

use super::proof::StepId;
use crate::term::{Store, Term, mix, spread};
use hashbrown::HashTable;
use smallvec::SmallVec;

/// Stands for an unknown argument of a goal.
pub(super) const UNKNOWN: Term = Term(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct EntryId(u32);

struct Entry {
    /// Where its search and arguments start among the words.
    key: u32,
    hash: u32,
    /// Where each answer starts among the words: a step, then a term for each unknown output.
    answers: SmallVec<[u32; 2]>,
    is_complete: bool,
    /// Direct evaluation has had its turn.
    was_tried: bool,
    /// Where the solver's notes on it are, if it has made any.
    progress: u32,
}

/// How far the solver has got with an entry that is not complete.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// Some answer could not be kept, so the list can never be complete.
    pub is_open: bool,
    /// Its answers depend on the names in use around it, so none is kept.
    pub is_contextual: bool,
    /// A `@first` search found its answer in this round, after a branch was cut off. With more
    /// reach it might find another.
    pub provisional: Option<u32>,
    /// The choice point of the enclosing goal that is this very one, if there is one.
    pub evaluating: Option<u32>,
    pub shortfall: Option<Shortfall>,
}

/// An evaluation that ended without all answers. Another one like it would find no more.
#[derive(Clone, Copy)]
pub(super) struct Shortfall {
    pub round: u32,
    /// The depth and the allowance that were too little, if it met a limit.
    pub reach: Option<(u32, u32)>,
    /// The outermost enclosing goal that it met, and [`Tables::version`] back then.
    pub leader: Option<(EntryId, u32)>,
}

#[derive(Default)]
pub(super) struct Tables {
    index: HashTable<u32>,
    entries: Vec<Entry>,
    words: Vec<u32>,
    progress: Vec<Progress>,
    /// Earlier values of [`Progress::evaluating`], to be restored on backtracking.
    trail: Vec<(EntryId, Option<u32>)>,
    version: u32,
}

impl Tables {
    pub fn clear(&mut self) {
        // Clearing costs the table's capacity, so one large use must not tax all later ones.
        if self.index.capacity() > 8 * self.entries.len().max(1024) {
            self.index = HashTable::new();
        }
        self.index.clear();
        self.entries.clear();
        self.words.clear();
        self.progress.clear();
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    fn get(&self, id: EntryId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    #[inline]
    fn get_mut(&mut self, id: EntryId) -> &mut Entry {
        &mut self.entries[id.0 as usize]
    }

    /// The entry for a goal, which is made if it is new.
    #[inline]
    pub fn entry(&mut self, search: u32, args: impl Iterator<Item = Term> + Clone) -> EntryId {
        let (entries, words) = (&self.entries, &self.words[..]);
        let hash = args.clone().fold(mix(1, search), |hash, arg| mix(hash, arg.0));
        let same = |&entry: &u32| {
            let key = &words[entries[entry as usize].key as usize..];
            key[0] == search && args.clone().zip(&key[1..]).all(|(arg, &word)| arg.0 == word)
        };
        if let Some(&entry) = self.index.find(spread(hash), same) {
            return EntryId(entry);
        }
        let (entry, key) = (entries.len() as u32, words.len() as u32);
        self.index.insert_unique(spread(hash), entry, |&old| spread(entries[old as usize].hash));
        self.words.push(search);
        self.words.extend(args.map(|arg| arg.0));
        self.entries.push(Entry {
            key,
            hash,
            answers: SmallVec::new(),
            is_complete: false,
            was_tried: false,
            progress: u32::MAX,
        });
        EntryId(entry)
    }

    #[inline]
    pub fn args(&self, id: EntryId, arity: usize) -> impl Iterator<Item = Term> {
        self.words[self.get(id).key as usize + 1..][..arity].iter().map(|&word| Term(word))
    }

    #[inline]
    pub fn is_complete(&self, id: EntryId) -> bool {
        self.get(id).is_complete
    }

    #[inline]
    pub fn mark_complete(&mut self, id: EntryId) {
        self.get_mut(id).is_complete = true;
    }

    #[inline]
    pub fn was_tried(&self, id: EntryId) -> bool {
        self.get(id).was_tried
    }

    #[inline]
    pub fn mark_tried(&mut self, id: EntryId) {
        self.get_mut(id).was_tried = true;
    }

    #[inline]
    pub fn answer_count(&self, id: EntryId) -> usize {
        self.get(id).answers.len()
    }

    /// An answer's step, and then its outputs. The caller knows how many of those to take.
    #[inline]
    pub fn answer(&self, id: EntryId, answer: usize) -> (StepId, impl Iterator<Item = Term>) {
        let start = self.get(id).answers[answer] as usize;
        (StepId(self.words[start]), self.words[start + 1..].iter().map(|&word| Term(word)))
    }

    pub fn find_answer(
        &self,
        store: &Store,
        id: EntryId,
        outputs: impl Iterator<Item = Term> + Clone,
    ) -> Option<usize> {
        (0..self.answer_count(id)).find(|&answer| {
            outputs.clone().zip(self.answer(id, answer).1).all(|(a, b)| store.alpha_equal(a, b))
        })
    }

    #[inline]
    pub fn add_answer(&mut self, id: EntryId, step: StepId, outputs: impl Iterator<Item = Term>) {
        let start = self.words.len() as u32;
        self.words.push(step.0);
        self.words.extend(outputs.map(|output| output.0));
        self.get_mut(id).answers.push(start);
    }

    pub fn forget_answers(&mut self, id: EntryId) {
        self.get_mut(id).answers.clear();
    }

    /// Changes whenever the solver learns something that a goal which met itself may have missed.
    pub fn version(&self) -> u32 {
        self.version
    }

    pub fn note_news(&mut self) {
        self.version = self.version.wrapping_add(1);
    }

    #[inline]
    pub fn progress(&self, id: EntryId) -> Progress {
        self.progress.get(self.get(id).progress as usize).copied().unwrap_or_default()
    }

    pub fn progress_mut(&mut self, id: EntryId) -> &mut Progress {
        if self.get(id).progress == u32::MAX {
            self.get_mut(id).progress = self.progress.len() as u32;
            self.progress.push(Progress::default());
        }
        let index = self.get(id).progress as usize;
        &mut self.progress[index]
    }

    pub fn set_evaluating(&mut self, id: EntryId, choice: Option<u32>) {
        let before = std::mem::replace(&mut self.progress_mut(id).evaluating, choice);
        self.trail.push((id, before));
    }

    #[inline]
    pub fn mark(&self) -> u32 {
        self.trail.len() as u32
    }

    #[inline]
    pub fn undo(&mut self, mark: u32) {
        while self.trail.len() > mark as usize
            && let Some((id, before)) = self.trail.pop()
        {
            self.progress_mut(id).evaluating = before;
        }
    }
}
