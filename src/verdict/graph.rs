//! Every state that a term can reach by the `@step` judgment.

use super::reduction::step_or_end;
use super::{Answers, End, Evidence};
use crate::engine::Budget;
use crate::engine::{Derived, Session};
use crate::source::{Diagnostic, counted};
use crate::term::{Store, Term};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

/// How far the exploration goes when no limit is given.
const DEFAULT_STEPS: u64 = 20_000;
const DEFAULT_WORK: u64 = 20_000_000;
const MOST_SUCCESSORS: usize = 1000;

pub(crate) struct Node {
    pub state: Term,
    /// Its distance from the first state.
    pub depth: usize,
    /// The index of each state that it steps to, with a derivation of that step.
    pub steps: Vec<(usize, Derived)>,
    /// Set if no step applies.
    pub end: Option<End>,
    /// All its steps are known.
    pub is_explored: bool,
}

/// A reduction graph, in breadth-first order. States that differ only in bound names are one.
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
}

impl Graph {
    pub fn explore(
        engine: &mut Session,
        start: Term,
        most_steps: Option<u64>,
        required: Evidence,
    ) -> Graph {
        let node =
            |state, depth| Node { state, depth, steps: vec![], end: None, is_explored: false };
        let mut nodes = vec![node(start, 0)];
        let mut by_shape = FxHashMap::from_iter([(engine.store().shape(start), vec![0])]);
        let most_work = most_steps.map_or(engine.work() + DEFAULT_WORK, |_| u64::MAX);
        let (mut at, mut steps_left) = (0, most_steps.unwrap_or(DEFAULT_STEPS));
        while at < nodes.len() && engine.work() < most_work {
            let Node { state, depth, .. } = nodes[at];
            let Some(goal) = crate::engine::step_goal(engine, state) else { break };
            let answers = Answers::of(engine, goal, MOST_SUCCESSORS, Budget::GOAL);
            let Some(left) = steps_left.checked_sub(answers.found.len() as u64) else { break };
            for &derived in &answers.found {
                let next = state_after(engine.store_mut(), state, derived.judgment());
                let alike = by_shape.entry(engine.store().shape(next)).or_default();
                let known =
                    alike.iter().find(|&&it| engine.store().alpha_equal(nodes[it].state, next));
                let index = known.copied().unwrap_or(nodes.len());
                if index == nodes.len() {
                    alike.push(index);
                    nodes.push(node(next, depth + 1));
                }
                nodes[at].steps.push((index, derived));
            }
            let is_normal = answers.found.is_empty() && !answers.is_truncated;
            let end = is_normal.then(|| step_or_end(engine, state, required).err()).flatten();
            nodes[at].is_explored = !answers.is_truncated && !matches!(end, Some(End::Limit(_)));
            nodes[at].end = end.filter(|_| nodes[at].is_explored);
            (at, steps_left) = (at + 1, left);
        }
        Graph { nodes }
    }

    /// The states at which no step applies, each with whether it is stuck.
    pub fn results(&self) -> impl Iterator<Item = (Term, bool)> {
        self.nodes.iter().filter_map(|node| match node.end {
            Some(End::Normal { is_stuck, .. }) => Some((node.state, is_stuck)),
            _ => None,
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = (usize, Derived)> {
        self.nodes.iter().flat_map(|node| node.steps.iter().copied())
    }

    /// Whether some state can step back to itself, so that some reduction never ends.
    pub fn has_cycle(&self) -> bool {
        // Kahn's method: whatever cannot be removed in topological order is on a cycle, or after one.
        let mut arrivals = vec![0; self.nodes.len()];
        self.steps().for_each(|(to, _)| arrivals[to] += 1);
        let mut ready = Vec::from_iter((arrivals[0] == 0).then_some(0));
        while let Some(from) = ready.pop() {
            for &(to, _) in &self.nodes[from].steps {
                arrivals[to] -= 1;
                ready.extend((arrivals[to] == 0).then_some(to));
            }
        }
        arrivals.iter().any(|&count| count > 0)
    }

    /// Why the results may not be all, or why there are none.
    pub fn unfinished(&self) -> Option<Diagnostic> {
        let open = self.nodes.iter().filter(|node| !node.is_explored).count() as u64;
        let message = match open {
            0 if self.results().next().is_some() => return None,
            0 => "no result: every reduction ends in a cycle".to_owned(),
            _ => {
                let all = counted(self.nodes.len() as u64, "term");
                format!(
                    "inconclusive: there may be more results, as a limit left {open} of {all} unexplored"
                )
            }
        };
        Some(Diagnostic::new(message).past_limit())
    }

    pub fn to_json(&self, engine: &Session) -> Result<Value, Diagnostic> {
        let mut results = Vec::new();
        for node in &self.nodes {
            if let Some(End::Normal { is_stuck, grounds }) = &node.end {
                let outcome = if *is_stuck { "stuck" } else { "reduced" };
                let mut json =
                    json!({ "outcome": outcome, "result": engine.term_text(node.state)? });
                grounds.add_to(&mut json);
                results.push(json);
            }
        }
        let unfinished = self.unfinished();
        let outcome = match unfinished {
            Some(_) => "inconclusive",
            None if self.results().any(|(_, is_stuck)| is_stuck) => "stuck",
            None => "reduced",
        };
        let mut json = json!({
            "version": 1,
            "outcome": outcome,
            "steps": self.steps().count(),
            "states": self.nodes.len(),
            "has_cycle": self.has_cycle(),
            "results": results,
        });
        if let Some(why) = unfinished {
            json["explanation"] = json!([why.message]);
        }
        Ok(json)
    }
}

/// The state that a step leads to. Its outputs replace inputs of their sorts, counted from the right.
fn state_after(store: &mut Store, state: Term, step: Term) -> Term {
    let (inputs, outputs) = store.args(step).split_at(store.args(state).len());
    let (mut next, mut places) = (inputs.to_vec(), (0..inputs.len()).rev());
    for &output in outputs.iter().rev() {
        let place = places.find(|&at| store.sort(inputs[at]) == store.sort(output));
        place.into_iter().for_each(|at| next[at] = output);
    }
    store.op(state).map_or(state, |op| store.apply(op, &next))
}
