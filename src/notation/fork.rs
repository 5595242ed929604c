//! Follows several parses at once, on a graph-structured stack, until only one is left.
//!
//! The graph grows out of the plain stack: a node's number is an index into that stack, or beyond
//! it into `nodes`, and later nodes have higher numbers. Phrases that end at the current token are
//! taken shortest first and then cheapest first, so each is settled before any is built from it.

use super::automaton::{StateId, Step};
use super::errors::Failure;
use super::forms::{Edges, Form, Meaning, cost};
use super::lexer::Class;
use super::names::name_sorts;
use super::parser::{Run, Value, build};
use crate::source::Span;
use crate::term::Term;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many steps a forked parse may take: this many, and some more for each byte read.
const WORK: usize = 4_000_000;
const WORK_PER_BYTE: usize = 200;

const NO_LINK: usize = usize::MAX;
/// Stands for the state after the whole text.
const ACCEPTED: StateId = StateId::MAX;

/// Two terms that one stretch of text is, at the same cost.
#[derive(Clone, Debug)]
pub(super) struct Ambiguity {
    pub span: Span,
    pub terms: [Term; 2],
}

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    link: usize,
    /// There is one path from here to the bottom.
    is_linear: bool,
}

#[derive(Clone, Copy)]
struct Link {
    below: usize,
    value: Value,
    next: usize,
}

/// A value that ends at the current token, and would lead from a node to a state.
#[derive(Clone, Copy)]
struct Arrival {
    below: usize,
    state: StateId,
    value: Value,
}

/// The order in which arrivals are taken, greatest first. Those with equal ranks are rivals.
type Rank = (usize, Reverse<u64>, StateId, Reverse<Edges>);

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    links: Vec<Link>,
    arrivals: Vec<Arrival>,
    queue: BinaryHeap<(Rank, Reverse<usize>)>,
    /// The arrivals that the current token makes.
    shifted: Vec<Arrival>,
    /// The parts of the form that is being reduced.
    parts: Vec<Value>,
}

impl Graph {
    fn schedule(&mut self, arrival: Arrival) {
        let Arrival { below, state, value } = arrival;
        let rank = (below, Reverse(value.cost), state, Reverse(value.marks));
        self.queue.push((rank, Reverse(self.arrivals.len())));
        self.arrivals.push(arrival);
    }
}

impl Run<'_> {
    /// Reads on until the stack is a plain one again, and gives what to push on it.
    pub fn fork(&mut self) -> Result<(StateId, Value), Failure> {
        let buffers = &mut *self.buffers;
        let graph = &mut buffers.graph;
        graph.nodes.clear();
        graph.links.clear();
        graph.queue.clear();
        graph.shifted.clear();
        let top = buffers.states.len() - 1;
        if top == 0 {
            self.shift_from(0)?;
            self.advance();
        } else {
            let (state, value) = (buffers.states[top], buffers.values[top]);
            graph.shifted.push(Arrival { below: top - 1, state, value });
            buffers.states.truncate(top);
            buffers.values.truncate(top);
        }
        loop {
            self.read_token()?;
            if let [only] = self.buffers.graph.shifted[..]
                && self.node(only.below).is_linear
            {
                self.flatten(only.below);
                return Ok((only.state, only.value));
            }
        }
    }

    /// Makes every reduction that the current token allows, and shifts it.
    fn read_token(&mut self) -> Result<(), Failure> {
        let shifted = self.buffers.graph.shifted.iter();
        let states: SmallVec<[StateId; 8]> = shifted.map(|arrival| arrival.state).collect();
        let mut is_stuck = |&state: &StateId| {
            self.automaton.actions(self.language, state, &self.token, self.kind).is_empty()
        };
        if states.iter().all(&mut is_stuck) && !self.shorten_token(&states) {
            return Err(self.stuck(states.to_vec()));
        }
        let graph = &mut self.buffers.graph;
        graph.arrivals.clear();
        while let Some(arrival) = graph.shifted.pop() {
            graph.schedule(arrival);
        }
        let (first_new, mut has_accepted) = (graph.nodes.len(), false);
        while let Some(arrival) = self.next_arrival()? {
            if arrival.state == ACCEPTED {
                // The cheapest comes first.
                if !std::mem::replace(&mut has_accepted, true) {
                    self.accept(arrival.value);
                }
            } else if self.link(first_new, arrival) {
                self.reduce_through(arrival)?;
            }
        }
        for node in first_new..self.buffers.graph.nodes.len() {
            self.shift_from(self.buffers.states.len() + node)?;
        }
        if self.buffers.graph.shifted.is_empty() {
            return Err(self.stuck(states.to_vec()));
        }
        self.advance();
        Ok(())
    }

    fn node(&self, node: usize) -> Node {
        match self.buffers.states.get(node) {
            Some(&state) => Node { state, link: NO_LINK, is_linear: true },
            None => self.buffers.graph.nodes[node - self.buffers.states.len()],
        }
    }

    fn spend(&mut self, work: usize) -> Result<(), Failure> {
        self.work += work;
        if self.work > WORK + WORK_PER_BYTE * (self.token.end - self.request.offset) {
            return Err(Failure::TooAmbiguous(self.token.span()));
        }
        Ok(())
    }

    /// The next arrival, with its rivals merged into it.
    fn next_arrival(&mut self) -> Result<Option<Arrival>, Failure> {
        let Some((rank, Reverse(index))) = self.buffers.graph.queue.pop() else { return Ok(None) };
        let mut arrival = self.buffers.graph.arrivals[index];
        while let Some(&(next, Reverse(rival))) = self.buffers.graph.queue.peek()
            && next == rank
        {
            self.buffers.graph.queue.pop();
            arrival.value = self.merge(arrival.value, self.buffers.graph.arrivals[rival].value)?;
        }
        Ok(Some(arrival))
    }

    fn merge(&mut self, mut kept: Value, rival: Value) -> Result<Value, Failure> {
        if kept.term == rival.term {
            kept.ambiguity = kept.ambiguity.max(rival.ambiguity);
            return Ok(kept);
        }
        // Parses that differ in the sorts of their names are never an error.
        if self.names.has_guessed {
            let limit = 4 * (self.previous.end - kept.start);
            self.spend(limit / 16)?;
            let [ours, theirs] = [kept, rival].map(|v| name_sorts(self.store, v.term, limit));
            if ours != theirs {
                return Ok(if ours < theirs { kept } else { rival });
            }
        }
        if kept.ambiguity == 0 {
            let span = kept.start..self.previous.end;
            self.buffers.ambiguities.push(Ambiguity { span, terms: [kept.term, rival.term] });
            kept.ambiguity = self.buffers.ambiguities.len() as u32;
        }
        Ok(kept)
    }

    /// Adds an arrival to the graph, unless a cheaper one can go wherever it can.
    fn link(&mut self, first_new: usize, Arrival { below, state, value }: Arrival) -> bool {
        let is_linear = self.node(below).is_linear;
        let Graph { nodes, links, .. } = &mut self.buffers.graph;
        let mut next = NO_LINK;
        if let Some(node) = nodes[first_new..].iter_mut().find(|node| node.state == state) {
            // The links to one node were added one after another, and last.
            let mut earlier = node.link;
            while let Some(link) = links.get(earlier).filter(|link| link.below == below) {
                let extra = Edges { left: !value.marks.left, right: !value.marks.right };
                if link.value.cost < value.cost && !link.value.marks.meets(extra) {
                    return false;
                }
                earlier = link.next;
            }
            next = std::mem::replace(&mut node.link, links.len());
            node.is_linear = false;
        } else {
            nodes.push(Node { state, link: links.len(), is_linear });
        }
        links.push(Link { below, value, next });
        true
    }

    fn reduce_through(&mut self, arrival: Arrival) -> Result<(), Failure> {
        let language = self.language;
        for step in self.automaton.actions(language, arrival.state, &self.token, self.kind) {
            if let Step::Reduce(form) = self.automaton.steps[step] {
                let form = &language.forms.all[form as usize];
                self.buffers.graph.parts.resize(form.parts.len(), arrival.value);
                self.reduce(form, form.parts.len() - 1, arrival.value, arrival.below)?;
            }
        }
        Ok(())
    }

    /// Takes `value` as a part of a form, and finds the earlier parts on each path from `below`.
    fn reduce(
        &mut self,
        form: &Form,
        part: usize,
        value: Value,
        below: usize,
    ) -> Result<(), Failure> {
        self.spend(1)?;
        if form.parts[part].guard.meets(value.marks) {
            return Ok(());
        }
        self.buffers.graph.parts[part] = value;
        if part == 0 {
            let parts = &self.buffers.graph.parts;
            if let Some(mut value) = build(self.store, self.request.text, form, parts)? {
                if let (Meaning::Apply(op), Some(root)) = (form.meaning, self.request.options.root)
                    && form.sort == self.request.sort
                    && op != root
                {
                    value.cost = value.cost.saturating_add(cost::OTHER_ROOT);
                }
                let state = match form.meaning {
                    Meaning::Accept => ACCEPTED,
                    _ => self.automaton.after(self.language, self.node(below).state, form.sort),
                };
                self.buffers.graph.schedule(Arrival { below, state, value });
            }
            return Ok(());
        }
        if let Some(&value) = self.buffers.values.get(below) {
            return crate::term::recurse(|| self.reduce(form, part - 1, value, below - 1));
        }
        let mut next = self.node(below).link;
        while let Some(&link) = self.buffers.graph.links.get(next) {
            crate::term::recurse(|| self.reduce(form, part - 1, link.value, link.below))?;
            next = link.next;
        }
        Ok(())
    }

    fn shift_from(&mut self, below: usize) -> Result<(), Failure> {
        let (from, token) = (self.node(below).state, self.token);
        for step in self.automaton.actions(self.language, from, &token, self.kind) {
            let (state, value) = match self.automaton.steps[step] {
                Step::Reduce(_) => continue,
                Step::Shift(state, respelt) => {
                    let cost = match token.class {
                        Class::Name => self.cost_of_respelt_word(),
                        _ => cost::RESPELLING * u64::from(respelt),
                    };
                    (state, Value { cost, ..Value::token(token.start) })
                }
                // Without its sign, the least integer is out of range.
                Step::Atom(..) if self.is_at_least_integer() => continue,
                Step::Atom(state, sort) => {
                    let is_also_token = self.language.lexicon.entry(token.entry).own.is_some();
                    let cost = match token.class {
                        Class::Name => self.cost_of_name(sort),
                        Class::Metavariable(own) if own != sort => cost::LIFTED,
                        _ => cost::RESPELLING * u64::from(is_also_token),
                    };
                    (state, Value { cost, ..self.atom(sort)? })
                }
            };
            self.spend(1)?;
            self.buffers.graph.shifted.push(Arrival { below, state, value });
        }
        Ok(())
    }

    fn is_at_least_integer(&self) -> bool {
        let text = self.request.text;
        self.token.class == Class::Number
            && &text[self.previous.span()] == "-"
            && text[self.token.span()].parse() == Ok(i64::MIN.unsigned_abs())
    }

    /// Makes the one path from a node to the bottom into the plain stack.
    fn flatten(&mut self, mut node: usize) {
        let buffers = &mut *self.buffers;
        let plain = buffers.states.len();
        while let Some(index) = node.checked_sub(plain) {
            let Node { state, link, .. } = buffers.graph.nodes[index];
            buffers.states.push(state);
            buffers.values.push(buffers.graph.links[link].value);
            node = buffers.graph.links[link].below;
        }
        buffers.states[plain..].reverse();
        buffers.values[plain..].reverse();
        buffers.states.drain(node + 1..plain);
        buffers.values.drain(node + 1..plain);
    }
}
