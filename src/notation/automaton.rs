//! A canonical LR(1) automaton, of which only the visited states are ever built.
//!
//! It knows about guards: a look-ahead is a terminal together with the guard of the slot that it
//! would close, and a form is predicted only where its marks can pass. So an ordinary operator
//! grammar has no conflicts. It may allow too much, never too little: guards are checked again
//! when a form is reduced.

use super::forms::{DIGITS, END, Form, Forms, Meaning, Symbol, Terminal, atom};
use super::lexer::{Class, Lexicon, Token};
use super::precedence::INJECTION;
use crate::term::{SortId, SortKind};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::ops::Range;

/// A set of small numbers. It never ends in a zero word, so equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bits(SmallVec<[u64; 8]>);

impl Bits {
    pub fn insert(&mut self, bit: usize) {
        self.0.resize(self.0.len().max(bit / 64 + 1), 0);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    pub fn contains(&self, bit: usize) -> bool {
        self.0.get(bit / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    /// Adds another set, and says whether this one grew.
    pub fn add(&mut self, other: &Bits) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let mut grew = false;
        for (word, new) in self.0.iter_mut().zip(&other.0) {
            grew |= new & !*word != 0;
            *word |= new;
        }
        grew
    }

    fn meets(&self, other: &Bits) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    fn common(&self, other: &Bits) -> Bits {
        let mut words: SmallVec<_> = self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect();
        while words.last() == Some(&0) {
            words.pop();
        }
        Bits(words)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len() * 64).filter(|&bit| self.contains(bit))
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut bits = Bits::default();
        members.into_iter().for_each(|bit| bits.insert(bit));
        bits
    }
}

/// What all the states of an automaton share.
pub(super) struct Tables {
    /// For each sort, the terminals that it can start with.
    pub first: Vec<Bits>,
    /// For each terminal, the look-aheads made from it.
    look_aheads: Vec<Bits>,
    /// For each slot of each form but its last part, what can follow.
    follow: Vec<Vec<Bits>>,
    /// For each form, the look-aheads whose guard lets it pass.
    passes: Vec<Bits>,
    starting_with: FxHashMap<Symbol, Vec<usize>>,
    /// For each sort, its forms that start with a slot.
    left_open: Vec<Vec<usize>>,
}

impl Tables {
    pub fn new(forms: &Forms, for_rules: bool) -> Self {
        let in_force =
            |form: &Form| form.meaning != Meaning::Accept && (for_rules || !form.rules_only);
        let first = first_sets(forms, in_force);
        let mut guarded: IndexSet<(usize, u64), FxBuildHasher> =
            (0..forms.terminal_count()).map(|terminal| (terminal, 0)).collect();
        let mut follow = vec![Vec::new(); forms.all.len()];
        let mut starting_with = FxHashMap::<_, Vec<_>>::default();
        let mut left_open = vec![Vec::new(); forms.sorts.len()];
        for (index, form) in forms.all.iter().enumerate().filter(|(_, form)| in_force(form)) {
            starting_with.entry(form.parts[0].symbol).or_default().push(index);
            left_open[form.sort.index()].extend(form.slot(0).map(|_| index));
            for pair in form.parts.windows(2) {
                let mut look_ahead = |next| guarded.insert_full((next, pair[0].guard.right)).0;
                follow[index].push(match (pair[0].symbol, pair[1].symbol) {
                    (Symbol::Token(_), _) => Bits::default(),
                    (_, Symbol::Token(next)) => Bits::from_iter([look_ahead(next as usize)]),
                    (_, Symbol::Slot(next)) => first[next.index()].iter().map(look_ahead).collect(),
                });
            }
        }
        let mut look_aheads = vec![Bits::default(); forms.terminal_count()];
        for (bit, &(terminal, _)) in guarded.iter().enumerate() {
            look_aheads[terminal].insert(bit);
        }
        let mut known = FxHashMap::<u64, Bits>::default();
        let passes = forms.all.iter().map(|form| {
            let passes = |&bit: &usize| guarded[bit].1 & form.marks.right == 0;
            let compute = || (0..guarded.len()).filter(passes).collect();
            known.entry(form.marks.right).or_insert_with(compute).clone()
        });
        Self { first, look_aheads, follow, passes: passes.collect(), starting_with, left_open }
    }
}

fn first_sets(forms: &Forms, in_force: impl Fn(&Form) -> bool) -> Vec<Bits> {
    let own_atom = |sort| Bits::from_iter([atom(SortId(sort as u16)) as usize]);
    let mut first: Vec<_> = (0..forms.sorts.len()).map(own_atom).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for form in forms.all.iter().filter(|form| in_force(form)) {
            let start = match form.parts[0].symbol {
                Symbol::Token(terminal) => Bits::from_iter([terminal as usize]),
                Symbol::Slot(sort) => first[sort.index()].clone(),
            };
            grew |= first[form.sort.index()].add(&start);
        }
    }
    first
}

/// A form, of which `done` parts have been read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Progress {
    pub form: usize,
    pub done: usize,
    look_ahead: Bits,
}

/// A sort that may start here, if its left edge passes `guard`.
struct Prediction {
    sort: SortId,
    guard: u64,
    look_ahead: Bits,
}

pub(super) type StateId = u32;
const UNBUILT: u32 = u32::MAX;

#[derive(Default)]
struct State {
    predictions: Vec<Prediction>,
    /// For each kind of token, a range of `steps`.
    actions: Vec<(u32, u32)>,
    /// For each sort, the state after it.
    after: Vec<StateId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Reduce(u32),
    /// Read the token as a terminal; with `true`, as one that it only spells.
    Shift(StateId, bool),
    /// Read the token as a term.
    Atom(StateId, SortId),
}

/// The grammar that an automaton is for.
#[derive(Clone, Copy)]
pub(super) struct Language<'a> {
    pub forms: &'a Forms,
    pub tables: &'a Tables,
    pub lexicon: &'a Lexicon,
}

#[derive(Default)]
pub(super) struct Automaton {
    kernels: IndexSet<Vec<Progress>, FxBuildHasher>,
    states: Vec<State>,
    starts: Vec<StateId>,
    pub steps: Vec<Step>,
    /// Numbers the pairs of a class and an entry as they are met, to keep rows of actions short.
    kinds: Vec<u32>,
    kind_count: u32,
}

fn cell<T: Clone>(row: &mut Vec<T>, index: usize, vacant: T) -> &mut T {
    row.resize(row.len().max(index + 1), vacant);
    &mut row[index]
}

impl Automaton {
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn kernel(&self, state: StateId) -> &[Progress] {
        &self.kernels[state as usize]
    }

    pub fn start(&mut self, language: Language, sort: SortId) -> StateId {
        if *cell(&mut self.starts, sort.index(), UNBUILT) == UNBUILT {
            let look_ahead = Bits::from_iter([END as usize]);
            let kernel = vec![Progress { form: sort.index(), done: 0, look_ahead }];
            self.starts[sort.index()] = self.state(language, kernel);
        }
        self.starts[sort.index()]
    }

    /// Tokens of one kind have the same steps.
    #[inline]
    pub fn kind(&mut self, language: Language, token: &Token) -> usize {
        let class = match token.class {
            Class::Plain | Class::Fault(_) => 0,
            Class::End => 1,
            Class::Name => 2,
            Class::Number => 3,
            Class::String => 4,
            Class::Unknown => 5,
            Class::Metavariable(sort) | Class::Abbreviation(sort) => 6 + sort.index(),
        };
        let index = class * language.lexicon.entries.len() + token.entry as usize;
        match self.kinds.get(index) {
            Some(&kind) if kind != UNBUILT => kind as usize,
            _ => {
                *cell(&mut self.kinds, index, UNBUILT) = self.kind_count;
                self.kind_count += 1;
                self.kinds[index] as usize
            }
        }
    }

    /// Which of `steps` a state may take at a token of some kind.
    #[inline]
    pub fn actions(
        &mut self,
        language: Language,
        state: StateId,
        token: &Token,
        kind: usize,
    ) -> Range<usize> {
        let (start, end) = match self.states[state as usize].actions.get(kind) {
            Some(&range) if range.0 != UNBUILT => range,
            _ => {
                let range = self.build_actions(language, state, token);
                *cell(&mut self.states[state as usize].actions, kind, (UNBUILT, 0)) = range;
                range
            }
        };
        start as usize..end as usize
    }

    /// The state after a term of a sort that `state` predicts.
    #[inline]
    pub fn after(&mut self, language: Language, state: StateId, sort: SortId) -> StateId {
        match self.states[state as usize].after.get(sort.index()) {
            Some(&next) if next != UNBUILT => next,
            _ => {
                let kernel = self.advance(language, state, Symbol::Slot(sort));
                let next = self.state(language, kernel);
                *cell(&mut self.states[state as usize].after, sort.index(), UNBUILT) = next;
                next
            }
        }
    }

    /// The terminals at which a state has a step.
    pub fn expected(&self, language: Language, state: StateId) -> Bits {
        let predictions = self.states[state as usize].predictions.iter();
        let mut expected: Bits = predictions.map(|wanted| atom(wanted.sort) as usize).collect();
        for terminal in 0..language.forms.terminal_count() as Terminal {
            if self.reductions(language, state, &[terminal]).next().is_some()
                || !self.advance(language, state, Symbol::Token(terminal)).is_empty()
            {
                expected.insert(terminal as usize);
            }
        }
        expected
    }

    fn reductions(
        &self,
        language: Language,
        state: StateId,
        terminals: &[Terminal],
    ) -> impl Iterator<Item = Step> {
        let Language { forms, tables, .. } = language;
        let is_due = move |item: &&Progress| {
            item.done == forms.all[item.form].parts.len()
                && terminals.iter().any(|&t| item.look_ahead.meets(&tables.look_aheads[t as usize]))
        };
        self.kernel(state).iter().filter(is_due).map(|item| Step::Reduce(item.form as u32))
    }

    #[cold]
    fn build_actions(&mut self, language: Language, state: StateId, token: &Token) -> (u32, u32) {
        let forms = language.forms;
        let entry = language.lexicon.entry(token.entry);
        let mut shifted: Vec<_> = entry.own.iter().map(|&own| (own, false)).collect();
        shifted.extend(entry.respelt.iter().map(|&terminal| (terminal, true)));
        shifted.extend((token.class == Class::Number).then_some((DIGITS, false)));
        let is_term_of = |&sort: &SortId| match token.class {
            Class::Name => forms.sort(sort).kind == SortKind::Names,
            Class::Number => forms.sort(sort).kind == SortKind::Integers,
            Class::String => forms.sort(sort).kind == SortKind::Strings,
            Class::Unknown => !forms.sort(sort).is_phrase,
            Class::Metavariable(own) => own == sort || forms.sort(own).element == Some(sort),
            Class::Abbreviation(own) => own == sort,
            Class::Plain | Class::End | Class::Fault(_) => false,
        };
        let sorts: Vec<_> = (0..forms.sorts.len() as u16).map(SortId).filter(is_term_of).collect();
        let mut terminals: Vec<_> = shifted.iter().map(|shift| shift.0).collect();
        terminals.extend(sorts.iter().map(|&sort| atom(sort)));
        terminals.extend((token.class == Class::End).then_some(END));

        let mut steps: Vec<_> = self.reductions(language, state, &terminals).collect();
        for (terminal, respelt) in shifted {
            let kernel = self.advance(language, state, Symbol::Token(terminal));
            if !kernel.is_empty() {
                steps.push(Step::Shift(self.state(language, kernel), respelt));
            }
        }
        for sort in sorts {
            if self.states[state as usize].predictions.iter().any(|wanted| wanted.sort == sort) {
                steps.push(Step::Atom(self.after(language, state, sort), sort));
            }
        }
        let start = self.steps.len() as u32;
        self.steps.extend(steps);
        (start, self.steps.len() as u32)
    }

    /// The kernel of the state after a symbol.
    fn advance(&self, language: Language, state: StateId, symbol: Symbol) -> Vec<Progress> {
        let Language { forms, tables, .. } = language;
        let mut kernel = Vec::new();
        for item in self.kernel(state) {
            if forms.all[item.form].parts.get(item.done).is_some_and(|next| next.symbol == symbol) {
                kernel.push(Progress { done: item.done + 1, ..item.clone() });
            }
        }
        for &index in tables.starting_with.get(&symbol).into_iter().flatten() {
            let form = &forms.all[index];
            let mut look_ahead = Bits::default();
            for wanted in &self.states[state as usize].predictions {
                if wanted.sort == form.sort && wanted.guard & form.marks.left == 0 {
                    look_ahead.add(&wanted.look_ahead.common(&tables.passes[index]));
                }
            }
            if !look_ahead.0.is_empty() {
                kernel.push(Progress { form: index, done: 1, look_ahead });
            }
        }
        kernel.sort_by_key(|item| (item.form, item.done));
        kernel
    }

    fn state(&mut self, language: Language, kernel: Vec<Progress>) -> StateId {
        let (index, is_new) = self.kernels.insert_full(kernel);
        if is_new {
            let predictions = predict(language, &self.kernels[index]);
            self.states.push(State { predictions, ..State::default() });
        }
        index as StateId
    }
}

fn predict(Language { forms, tables, .. }: Language, kernel: &[Progress]) -> Vec<Prediction> {
    let mut all: Vec<Prediction> = Vec::new();
    let mut changed = Vec::new();
    // Predicts a slot of a form that has `after` after it.
    let add = |all: &mut Vec<Prediction>, index: usize, part: usize, guard: u64, after: &Bits| {
        let form = &forms.all[index];
        let sort = form.slot(part)?;
        let guard = guard | form.parts[part].guard.left;
        let look_ahead = tables.follow[index].get(part).unwrap_or(after);
        match all.iter().position(|known| known.sort == sort && known.guard == guard) {
            Some(known) => all[known].look_ahead.add(look_ahead).then_some(known),
            None => {
                all.push(Prediction { sort, guard, look_ahead: look_ahead.clone() });
                Some(all.len() - 1)
            }
        }
    };
    for item in kernel {
        changed.extend(add(&mut all, item.form, item.done, 0, &item.look_ahead));
    }
    while let Some(next) = changed.pop() {
        changed.retain(|&other| other != next);
        let (sort, guard) = (all[next].sort, all[next].guard);
        for &index in &tables.left_open[sort.index()] {
            let after = all[next].look_ahead.common(&tables.passes[index]);
            if guard & forms.all[index].marks.left == 0 && !after.0.is_empty() {
                changed.extend(add(&mut all, index, 0, guard & !INJECTION, &after));
            }
        }
    }
    all
}
