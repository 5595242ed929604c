//! Prints terms so that they read back as themselves.
//!
//! Guards give the parentheses that levels call for. A grammar can be ambiguous in ways that no
//! level settles, and that cannot be decided in advance. So each text is
//! parsed again; if it is not the same term, it is written with every care, and then as much of
//! that care is dropped as can be.

use super::layout::{Event, Plan, care};
use super::parser::{Parser, Request};
use super::surface::{Omit, Surface, homonyms, surface};
use super::{Mode, Notation, Options};
use crate::term::{Store, Term, View};
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use std::ops::{ControlFlow, Range};

/// How many nodes may be written and read back in the search for a plainer text.
const SEARCHED_NODES: usize = 1_000_000;
/// How much of each parse the message about an ambiguity shows.
const GROUPED_CHARACTERS: usize = 400;

impl Notation {
    pub fn print(&self, store: &Store, term: Term) -> String {
        self.print_given(store, term, &[])
    }

    /// Like [`Self::print`], for a reader who has been given these values of the parameters.
    pub fn print_given(&self, store: &Store, term: Term, parameters: &[Term]) -> String {
        let write = |respelt: &FxHashMap<Term, String>| {
            let surface = surface(self, store, term, Omit::These(parameters), respelt);
            let (store, term) = shown(&surface, store, term);
            self.settle(store, term).0
        };
        let text = write(&FxHashMap::default());
        if self.forms().name_sorts.len() < 2 {
            return text;
        }
        // A binder takes the names that are spelt like it, whatever their sort was.
        let homonyms = homonyms(store, term);
        let reads_back = || {
            let mut scratch = Store::new(store.signature().clone());
            let read = self.parse(&mut scratch, &text, store.sort(term), Mode::Goal);
            read.is_ok_and(|read| same_term(store, term, &scratch, read))
        };
        if homonyms.is_empty() || reads_back() { text } else { write(&homonyms) }
    }

    /// The values of the parameters of a judgment.
    pub fn parameters(&self, store: &Store, judgment: Term) -> Vec<Term> {
        let hidden = self.grammar.hidden.iter().filter(|it| store.op(judgment) == Some(it.op));
        hidden.map(|hidden| store.arg(judgment, hidden.index)).collect()
    }

    /// A term for a message: with no parameters, and cut off with `…` at `max_chars` characters.
    pub fn print_short(&self, store: &Store, term: Term, max_chars: usize) -> String {
        let surface = surface(self, store, term, Omit::All, &FxHashMap::default());
        let (store, term) = shown(&surface, store, term);
        match self.cut_off(store, term, Plan::Uniform(0), max_chars) {
            (text, true) => text,
            (_, false) => shortened(self.settle(store, term).0, max_chars).0,
        }
    }

    /// The events whose texts make up a term, with no parameters.
    pub fn pieces(&self, store: &Store, term: Term, sink: &mut dyn FnMut(Event)) {
        let surface = surface(self, store, term, Omit::All, &FxHashMap::default());
        // The rows of a constructor with columns stand for no one subterm.
        let original = |part| match &surface {
            Some(surface) => surface.originals.get(&part).copied().unwrap_or(term),
            None => part,
        };
        let (store, term) = shown(&surface, store, term);
        let plan = self.settle(store, term).1;
        self.lay_out(store, term, plan.as_deref().map_or(Plan::Uniform(0), Plan::Each), |event| {
            sink(match event {
                Event::Enter { term, argument } => Event::Enter { term: original(term), argument },
                Event::Leave { term } => Event::Leave { term: original(term) },
                _ => event,
            });
            ControlFlow::Continue(())
        });
    }

    /// A term with parentheses around every operator inside it.
    pub(super) fn print_grouped(&self, store: &Store, term: Term) -> String {
        self.cut_off(store, term, Plan::Uniform(care::GROUP_OPEN), GROUPED_CHARACTERS).0
    }

    fn cut_off(&self, store: &Store, term: Term, plan: Plan, max_chars: usize) -> (String, bool) {
        let (mut text, mut count) = (String::new(), 0);
        self.lay_out(store, term, plan, |event| {
            text.push_str(event.text());
            count += event.text().chars().count();
            if count > max_chars { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        shortened(text, max_chars)
    }

    /// A term's text, and the plan for it if it needs one.
    fn settle(&self, store: &Store, term: Term) -> (String, Option<Vec<u8>>) {
        let mut trial = Trial { parser: self.parser(), store, term, text: String::new() };
        if trial.reads_back(Plan::Uniform(0)) != Some(false) {
            return (trial.text, None);
        }
        let plain = trial.text.clone();
        match trial.search() {
            Some(plan) => {
                trial.write(Plan::Each(&plan));
                (trial.text, Some(plan))
            }
            // The notation has no way to write this term.
            None => (plain, None),
        }
    }
}

/// The term to lay out, with its store.
fn shown<'a>(surface: &'a Option<Surface>, store: &'a Store, term: Term) -> (&'a Store, Term) {
    surface.as_ref().map_or((store, term), |surface| (&surface.store, surface.term))
}

/// A text within a limit, and whether it had to be cut.
fn shortened(text: String, max_chars: usize) -> (String, bool) {
    if text.chars().nth(max_chars).is_none() {
        return (text, false);
    }
    (text.chars().take(max_chars.saturating_sub(1)).chain(['…']).take(max_chars).collect(), true)
}

struct Trial<'a> {
    parser: Parser<'a>,
    store: &'a Store,
    term: Term,
    text: String,
}

impl Trial<'_> {
    /// Writes the term, and gives the mode that could read it, if one could.
    fn write(&mut self, plan: Plan) -> Option<Mode> {
        let notation = self.parser.notation;
        let has_several_sorts = notation.forms().name_sorts.len() > 1;
        let known = &mut self.parser.workspace.names.known;
        let (mut for_rules, mut for_terms) = (false, false);
        *known = Default::default();
        self.text.clear();
        notation.lay_out(self.store, self.term, plan, |event| {
            match event {
                // No parentheses can tell a name's sort, so the reader is told.
                Event::Name(_, sort) => {
                    for_terms = true;
                    if has_several_sorts {
                        known.insert(self.text.len(), smallvec![sort]);
                    }
                }
                Event::Metavariable(name, _) if name.starts_with('?') => for_terms = true,
                Event::Metavariable(..) => for_rules = true,
                Event::Enter { term, .. } => {
                    let production = self.store.op(term).and_then(|op| notation.production(op));
                    for_rules |= production.is_some_and(|production| production.rules_only);
                }
                _ => {}
            }
            self.text.push_str(event.text());
            ControlFlow::Continue(())
        });
        match (for_rules, for_terms) {
            (true, true) => None,
            (true, false) => Some(Mode::Rule),
            (false, _) => {
                Some(if self.store.has_meta(self.term) { Mode::Goal } else { Mode::Term })
            }
        }
    }

    /// Writes the term, and says whether the text is that term, if any mode could read it.
    fn reads_back(&mut self, plan: Plan) -> Option<bool> {
        let options = Options { mode: self.write(plan)?, ..Options::default() };
        let signature = &self.parser.notation.signature;
        let scratch = self.parser.workspace.scratch.take();
        let mut scratch = scratch.unwrap_or_else(|| Store::new(signature.clone()));
        let sort = self.store.sort(self.term);
        let request =
            Request { text: &self.text, offset: 0, is_prefix: false, sort, options: &options };
        let read = self.parser.attempt(&mut scratch, request);
        let same = read.is_ok_and(|(read, _)| same_term(self.store, self.term, &scratch, read));
        scratch.clear();
        self.parser.workspace.scratch = Some(scratch);
        Some(same)
    }

    fn works(&mut self, plan: &[u8]) -> bool {
        self.reads_back(Plan::Each(plan)) == Some(true)
    }

    fn search(&mut self) -> Option<Vec<u8>> {
        use care::{EXPLICIT, GROUP, GROUP_OPEN, SPACED};
        let size = self.store.size(self.term) as usize;
        let mut trials = SEARCHED_NODES / size;
        let cares = [0, GROUP_OPEN, EXPLICIT, GROUP_OPEN | EXPLICIT, GROUP | GROUP_OPEN | EXPLICIT];
        let mut plans = cares.into_iter().map(|care| vec![care | SPACED; size]);
        let mut plan = plans.find(|plan| self.works(plan))?;
        for care in [SPACED, EXPLICIT, GROUP, GROUP_OPEN] {
            trials += 1;
            self.relax(&mut plan, care, 0..size, &mut trials);
        }
        Some(plan)
    }

    /// Drops one kind of care from a range of nodes, or failing that from each half of it.
    fn relax(&mut self, plan: &mut [u8], care: u8, nodes: Range<usize>, trials: &mut usize) {
        if *trials == 0 || plan[nodes.clone()].iter().all(|&node| node & care == 0) {
            return;
        }
        *trials -= 1;
        plan[nodes.clone()].iter_mut().for_each(|node| *node &= !care);
        if self.works(plan) {
            return;
        }
        plan[nodes.clone()].iter_mut().for_each(|node| *node |= care);
        if nodes.len() > 1 {
            let middle = nodes.start + nodes.len() / 2;
            self.relax(plan, care, middle..nodes.end, trials);
            self.relax(plan, care, nodes.start..middle, trials);
        }
    }
}

fn same_term(store: &Store, term: Term, other_store: &Store, other: Term) -> bool {
    let mut pending = vec![(term, other)];
    while let Some((term, other)) = pending.pop() {
        match (store.view(term), other_store.view(other)) {
            (View::Apply(op, args), View::Apply(other_op, others)) if op == other_op => {
                pending.extend(args.iter().copied().zip(others.iter().copied()));
            }
            (a, b) if a == b && store.sort(term) == other_store.sort(other) => {}
            _ => return false,
        }
    }
    true
}
