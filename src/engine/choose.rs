//! Picks the clauses that may fit a goal, and enters one.

use super::generate::RANDOM_REACH;
use super::heap::{Value, blank};
use super::plan::{Plan, Purpose};
use super::program::{Clause, Mask, Procedure, bit};
use super::solve::{Branch, Candidates, Choice, Frame, Goal, Link, Modes, Reach, SavedGoal, Task};
use super::{Cutoff, Engine};
use crate::term::OpId;

/// How often a name is declared twice in a row, in case the rules forget to forbid that.
const REPEATED_NAMES: f32 = 0.04;

/// A clause in an index, with what is quick to test of a goal before entering it.
pub(super) struct Candidate {
    clause: u32,
    /// Two arguments whose operators its conclusion fixes. The rest are left to unification.
    keys: [Option<(u16, OpId)>; 2],
    must_be_known: Mask,
    must_be_unknown: Mask,
}

impl Candidate {
    pub fn new(index: u32, clause: &Clause) -> Self {
        Candidate {
            clause: index,
            keys: [0, 1].map(|at| clause.keys.get(at).map(|&(arg, op)| (arg as u16, op))),
            must_be_known: clause.must_be_known,
            must_be_unknown: clause.must_be_unknown,
        }
    }
}

impl<'p> Engine<'p> {
    #[inline(always)]
    pub(super) fn indexed(
        &self,
        procedure: &'p Procedure,
        args: &[Value],
    ) -> &'p [Vec<Candidate>; 2] {
        let op = args.get(procedure.indexed_arg).and_then(|&arg| self.op_of(arg));
        let position = op.map_or(usize::MAX, |op| self.program.sorts.position[op.index()]);
        &procedure.index[position.min(procedure.index.len() - 1)]
    }

    /// Adds the clauses whose conclusions have the goal's outermost operators.
    #[inline]
    pub(super) fn find_candidates(
        &self,
        procedure: &'p Procedure,
        args: &[Value],
        modes: Modes,
        is_random: bool,
        found: &mut Candidates,
    ) {
        let fits = |key: Option<(u16, OpId)>| {
            key.is_none_or(|(arg, op)| {
                modes.unknown & bit(arg.into()) != 0
                    || self.op_of(args[usize::from(arg)]) == Some(op)
            })
        };
        for it in &self.indexed(procedure, args)[usize::from(is_random)] {
            let unmet = it.must_be_known & !modes.ground | it.must_be_unknown & !modes.unknown;
            if unmet == 0 && fits(it.keys[0]) && fits(it.keys[1]) {
                found.push(it.clause);
            }
        }
    }

    /// Starts on the rules for a goal.
    #[inline]
    pub(super) fn expand(&mut self, goal: Goal, args: &[Value], modes: Modes) -> bool {
        let procedure = &self.program.procedures[goal.search as usize];
        let mut candidates = Candidates::new();
        self.find_candidates(procedure, args, modes, goal.reach.is_random, &mut candidates);
        match candidates[..] {
            [] => return false,
            _ if goal.reach.depth == 0 => {
                self.cut_off(Cutoff::Depth);
                return false;
            }
            [only] => {
                return self.start_clause(goal, args, modes, &procedure.clauses[only as usize]);
            }
            _ if goal.reach.is_random => {
                self.order_at_random(procedure, goal.reach, &mut candidates)
            }
            _ => {}
        }
        let saved = self.save(goal, args);
        let from = self.cells.len() as u32;
        self.cells.extend_from_slice(&candidates);
        self.try_clauses(saved, args, modes, from, self.cells.len() as u32)
    }

    fn order_at_random(&mut self, procedure: &Procedure, reach: Reach, candidates: &mut [u32]) {
        // These searches have no budget, so what they make up is kept small by depth.
        let damping = 0.6_f32.powi(RANDOM_REACH.depth.saturating_sub(reach.depth + 1) as i32);
        let weight = |&index: &u32| {
            let clause = &procedure.clauses[index as usize];
            let leaning = self.style.of_rule(clause.source.rule);
            let size = if clause.grows_output { damping } else { 1.0 };
            clause.source.weight * leaning * size * if clause.is_loose { 0.3 } else { 1.0 }
        };
        let mut weights = blank(candidates.len(), 0.0);
        weights.iter_mut().zip(&*candidates).for_each(|(place, index)| *place = weight(index));
        let weights = &mut weights[..];
        for first in 0..candidates.len().saturating_sub(1) {
            let drawn = first + self.random.weighted(&weights[first..]).unwrap_or(0);
            candidates.swap(first, drawn);
            weights.swap(first, drawn);
        }
    }

    pub(super) fn try_clauses(
        &mut self,
        saved: SavedGoal,
        args: &[Value],
        modes: Modes,
        from: u32,
        to: u32,
    ) -> bool {
        let procedure = &self.program.procedures[saved.goal.search as usize];
        let (mark, next_task) = (self.mark(), self.next_task);
        for cell in from..to {
            let clause = &procedure.clauses[self.cells[cell as usize] as usize];
            if !self.start_clause(saved.goal, args, modes, clause) {
                self.undo(mark);
                continue;
            }
            let rest = &self.cells[cell as usize + 1..to as usize];
            let is_vague = procedure.inputs & !modes.ground != 0;
            if rest.iter().any(|&other| is_vague || clause.rivals[other as usize]) {
                let branch = Branch::Clauses { saved, from: cell + 1, to };
                self.choices.push(Choice { mark, next_task, branch });
            }
            return true;
        }
        false
    }

    fn start_clause(
        &mut self,
        goal: Goal,
        args: &[Value],
        modes: Modes,
        clause: &'p Clause,
    ) -> bool {
        let procedure = &self.program.procedures[goal.search as usize];
        let mut reach = goal.reach;
        reach.depth -= 1;
        if clause.is_loose {
            let Some(allowance) = reach.allowance.checked_sub(1) else {
                self.cut_off(Cutoff::Allowance);
                self.suspect = clause.source.rule;
                return false;
            };
            reach.allowance = allowance;
        } else if clause.consumes && procedure.subjects & !modes.ground == 0 {
            reach.allowance = self.round.allowance;
        }
        let plan = self.program.plan(clause, modes.known(procedure), Purpose::Derive);
        let Some(frame) = self.enter(clause, plan, args, reach.is_random) else { return false };
        self.set_link(goal.link, Link::Frame(frame));
        if plan.guards < plan.actions.len() {
            let actions = &plan.actions[plan.guards..];
            self.push_task(Task::Body { actions, after: None, frame, reach });
        }
        true
    }

    /// Matches a clause's conclusion and checks its guards. After a failure the caller must undo.
    ///
    /// Bound names are kept as they are unless that is what fails.
    pub(super) fn enter(
        &mut self,
        clause: &Clause,
        plan: &Plan,
        args: &[Value],
        is_random: bool,
    ) -> Option<Frame> {
        let mark = self.mark();
        self.names_clashed = false;
        for renames in [false, true] {
            let frame = self.push_frame(clause.source.rule, &clause.slots, plan.links);
            let base = frame.base(&self.cells);
            self.note_time(frame);
            let mut heads = plan.head.iter();
            let mut failed = None;
            if heads.all(|(index, head)| self.match_head(head, args[*index], base, renames)) {
                if is_random {
                    self.name_binders(clause, base);
                }
                if self.propagate() {
                    failed =
                        plan.actions[..plan.guards].iter().find(|guard| !self.perform(guard, base));
                    if failed.is_none() {
                        return Some(frame);
                    }
                }
            }
            if renames || !(clause.binds && self.names_clashed) {
                failed.into_iter().for_each(|guard| self.note_failure(guard, is_random));
                break;
            }
            self.undo(mark);
        }
        None
    }

    /// Picks the names that a rule declares: new ones, or a few old ones where they may shadow.
    fn name_binders(&mut self, clause: &Clause, base: usize) {
        for &variable in &clause.declared {
            if let Some(unknown) = self.resolve(Value::variable(base + variable)).unknown() {
                let sort = self.slots[unknown].sort;
                let may_shadow =
                    self.program.theory.shadows(sort) || clause.shadowing.contains(&variable);
                let repeated = self.last_declared.filter(|&last| {
                    self.store.sort(last) == sort
                        && clause.unguarded.contains(&variable)
                        && self.random.chance(REPEATED_NAMES)
                });
                let name = match (may_shadow, repeated) {
                    (true, _) => self.common_name(sort),
                    (false, Some(last)) => last,
                    (false, None) => self.store.fresh_name(sort),
                };
                self.last_declared = Some(name);
                self.bind(unknown, name.into());
            }
        }
    }
}
