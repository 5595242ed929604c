//! Which sort a name has, where several would fit.

use super::forms::cost;
use super::lexer::{Class, Token};
use super::parser::{Request, Run};
use crate::term::{SortId, Store, Term, View, recurse};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The order of preference. Binders come before all of these, the innermost first.
const HINTED: u64 = 16;
/// A word such as `forall` is read as its symbol, unless it is known to be a name.
const SYMBOL: u64 = 17;
const STEM: u64 = 18;
const RIGHT_CASE: u64 = 32;
const WRONG_CASE: u64 = 1024;

/// What is known of the names and unknowns in the text that is being read.
#[derive(Default)]
pub(super) struct Names {
    /// By offset: the sorts of the binders with a name's spelling around it, the innermost first.
    pub known: FxHashMap<usize, SmallVec<[SortId; 2]>>,
    /// The names and abbreviations that were read, if there are several sorts of names.
    pub tokens: Vec<Token>,
    pub has_guessed: bool,
    /// The offset of the latest bare `?`.
    pub last_unknown: Option<usize>,
    /// Each number that the text writes after a `?`.
    pub numbers_taken: FxHashSet<usize>,
}

impl Run<'_> {
    /// What it costs to read the current token as a name of a sort.
    pub fn cost_of_name(&mut self, sort: SortId) -> u64 {
        let sorts = &self.language.forms.name_sorts;
        self.names.has_guessed = sorts.len() > 1;
        let word = &self.request.text[self.token.span()];
        let binders = self.names.known.get(&self.token.start);
        let rank = if let Some(depth) = binders.and_then(|b| b.iter().position(|&s| s == sort)) {
            depth as u64
        } else if self.request.options.hints.is_some_and(|hints| hints.get(word) == Some(&sort)) {
            HINTED
        } else if self.language.lexicon.stem(word).is_some_and(|stem| stem.2 == sort) {
            STEM
        } else {
            let wants_capital = self.notation.grammar.capitalised.contains(&sort);
            let suits = wants_capital == word.starts_with(char::is_uppercase);
            let earlier = sorts.iter().take_while(|&&other| other != sort).count();
            earlier as u64 + if suits { RIGHT_CASE } else { WRONG_CASE }
        };
        rank * cost::NAME
    }

    /// What it costs to read the current token, which could be a name, as a symbol.
    pub fn cost_of_respelt_word(&self) -> u64 {
        SYMBOL * cost::NAME
    }
}

impl Names {
    pub fn restart(&mut self) {
        self.tokens.clear();
        self.has_guessed = false;
        self.last_unknown = None;
        self.numbers_taken.clear();
    }

    /// Notes the binders around each name of a parse. Says whether another reading could differ.
    pub fn learn_from_binders(&mut self, store: &Store, request: Request, term: Term) -> bool {
        if !self.has_guessed {
            return false;
        }
        let mut walk = Walk {
            store,
            request,
            tokens: &self.tokens,
            scope: FxHashMap::default(),
            found: Vec::new(),
            disagrees: false,
            steps_left: 0,
        };
        walk.steps_left = self.tokens.last().map_or(0, |last| 16 * (last.end - request.offset));
        walk.visit(term);
        if !walk.disagrees {
            return false;
        }
        let found = walk.found.into_iter().collect();
        std::mem::replace(&mut self.known, found) != self.known
    }
}

/// Goes through a term and the tokens of its names side by side.
struct Walk<'a> {
    store: &'a Store,
    request: Request<'a>,
    tokens: &'a [Token],
    /// For each spelling and each binder of it that is open, the sorts in scope there.
    scope: FxHashMap<&'a str, SmallVec<[SmallVec<[SortId; 2]>; 1]>>,
    found: Vec<(usize, SmallVec<[SortId; 2]>)>,
    disagrees: bool,
    /// Abbreviations can make a term far larger than its text.
    steps_left: usize,
}

impl<'a> Walk<'a> {
    fn visit(&mut self, term: Term) {
        let (store, request) = (self.store, self.request);
        let Some((next, rest)) = self.tokens.split_first().filter(|_| self.steps_left > 0) else {
            return;
        };
        self.steps_left -= 1;
        if let (Class::Abbreviation(_), Some(table)) = (next.class, request.options.abbreviations)
            && table.get(&request.text[next.span()]) == Some(&term)
        {
            self.tokens = rest;
            return;
        }
        match store.view(term) {
            View::Name(spelling) => self.visit_name(spelling, store.sort(term)),
            View::Apply(op, args) => {
                for (index, &arg) in args.iter().enumerate() {
                    let bound = store.bound_in(op, args, index);
                    bound.iter().for_each(|&name| self.open(name));
                    recurse(|| self.visit(arg));
                    bound.iter().for_each(|&name| self.close(name));
                }
            }
            _ => {}
        }
    }

    fn visit_name(&mut self, spelling: &str, sort: SortId) {
        // The tokens passed over are words that were read as symbols.
        while let Some((token, rest)) = self.tokens.split_first() {
            self.tokens = rest;
            if &self.request.text[token.span()] == spelling {
                if let Some(sorts) = self.scope.get(spelling).and_then(|binders| binders.last()) {
                    self.disagrees |= sorts[0] != sort;
                    self.found.push((token.start, sorts.clone()));
                }
                return;
            }
        }
    }

    fn open(&mut self, name: Term) {
        let View::Name(spelling) = self.store.view(name) else { return };
        let binders = self.scope.entry(spelling).or_default();
        let mut sorts = binders.last().cloned().unwrap_or_default();
        sorts.retain(|sort| *sort != self.store.sort(name));
        sorts.insert(0, self.store.sort(name));
        binders.push(sorts);
    }

    fn close(&mut self, name: Term) {
        if let View::Name(spelling) = self.store.view(name) {
            self.scope.get_mut(spelling).and_then(|binders| binders.pop());
        }
    }
}

/// The sorts of the names among the first `limit` nodes of a term, from left to right.
pub(super) fn name_sorts(store: &Store, term: Term, limit: usize) -> Vec<SortId> {
    let mut pending = vec![term];
    let nodes = std::iter::from_fn(|| {
        let term = pending.pop()?;
        pending.extend(store.args(term).iter().rev());
        Some(term)
    });
    nodes.take(limit).filter(|&term| store.is_name(term)).map(|name| store.sort(name)).collect()
}
