//! Evaluates tabled goals, and cuts the loops among them.
//!
//! This is linear tabling: a goal that meets itself takes the answers found so far, and the outer
//! one is run again until no more come. See Zhou, Sato and Shen, "Linear Tabling Strategies and
//! Optimizations".

use super::agenda::{ALL_CHOICES, Branch, Evaluation, Task};
use super::clauses::expand;
use super::forcing::next_pending;
use super::frame::{Goal, Link, SavedGoal};
use super::sealing::seal;
use super::state::State;
use crate::engine::direct::{DEEPEST, Depth};
use crate::engine::machine::{Value, Values};
use crate::engine::plan::Modes;
use crate::engine::table::{EntryId, Shortfall, UNKNOWN};
use crate::engine::workspace::Workspace;

/// Solves a goal whose arguments are all either known or distinct unknowns.
pub(super) fn call_tabled(state: &mut State, goal: Goal, args: &[Value]) -> bool {
    let entry =
        state.space.tables.entry(goal.search, args.iter().map(|arg| arg.term().unwrap_or(UNKNOWN)));
    if !state.space.tables.was_tried(entry)
        && !is_known_too_deep(state, goal, args)
        && state.evaluator().solve_entry(goal.search, entry, goal.reach.depth) == Depth::Exceeded
    {
        state.agenda.too_deep = Some((goal.search, goal.reach.depth));
    }
    let Workspace { machine, tables, .. } = &mut *state.space;
    if tables.is_complete(entry) {
        match tables.answer_count(entry) {
            0 => return false,
            1 => return deliver(state, goal, args, entry, 0),
            _ => {}
        }
    } else if let Some(round) = tables.progress(entry).provisional {
        if round == state.agenda.round.number {
            machine.meter.repeat_cutoff();
            return deliver(state, goal, args, entry, 0);
        }
        tables.progress_mut(entry).provisional = None;
        tables.forget_answers(entry);
    }
    let saved = goal.save(machine, args);
    replay(state, (saved, goal, args), entry, 0)
}

/// Whether a goal is a large part of one that was too deep for direct evaluation. That gave up on
/// this part too, but perhaps under other bound names, so the tables would not show it.
#[inline]
fn is_known_too_deep(state: &State, goal: Goal, args: &[Value]) -> bool {
    state.agenda.too_deep.is_some_and(|(search, depth)| {
        let subject = args.get(state.procedure(goal).indexed_arg).and_then(|arg| arg.term());
        search == goal.search
            && depth.wrapping_sub(goal.reach.depth) < DEEPEST
            && subject.is_some_and(|it| state.space.machine.store.size(it) > DEEPEST)
    })
}

fn deliver(state: &mut State, goal: Goal, args: &[Value], entry: EntryId, answer: u32) -> bool {
    let Workspace { machine, tables, .. } = &mut *state.space;
    let (step, outputs) = tables.answer(entry, answer as usize);
    goal.link.set_step(machine, step);
    for (&unknown, output) in args.iter().filter(|arg| arg.is_unknown()).zip(outputs) {
        machine.bind(unknown, output.into());
    }
    true
}

/// Gives the known answers from `next` on, and then looks for more.
pub(super) fn replay(
    state: &mut State,
    (saved, goal, args): (SavedGoal, Goal, &[Value]),
    entry: EntryId,
    next: u32,
) -> bool {
    let tables = &state.space.tables;
    let (count, is_complete) = (tables.answer_count(entry) as u32, tables.is_complete(entry));
    if next < count {
        if next + 1 < count || !is_complete {
            state.push_choice(Branch::Replay { saved, entry, next: next + 1 });
        }
        return deliver(state, goal, args, entry, next);
    }
    if is_complete {
        return false;
    }
    let progress = tables.progress(entry);
    if let (Some(choice), false) = (progress.evaluating, progress.is_open) {
        note_loop(state, choice);
        return false;
    }
    let would_repeat = |last: &Shortfall| {
        let is_unchanged = |(leader, version): (EntryId, u32)| {
            tables.progress(leader).evaluating.is_some() && version == tables.version()
        };
        let had_as_much =
            |(depth, allowance)| goal.reach.depth <= depth && goal.reach.allowance <= allowance;
        last.round == state.agenda.round.number
            && last.reach.is_none_or(had_as_much)
            && last.leader.is_none_or(is_unchanged)
    };
    let Some(last) = progress.shortfall.filter(would_repeat) else {
        return evaluate(state, (saved, goal, args), entry, next);
    };
    if let Some(choice) = last.leader.and_then(|(leader, _)| tables.progress(leader).evaluating) {
        note_loop(state, choice);
    }
    if last.reach.is_some() {
        state.machine().meter.repeat_cutoff();
    }
    false
}

/// A subgoal was the goal of the evaluation at `leader`. None between them can complete before it.
fn note_loop(state: &mut State, leader: u32) {
    let (choices, tables) = (&mut state.agenda.choices[leader as usize..], &state.space.tables);
    state.space.machine.meter.charge(choices.len(), 16);
    for (index, choice) in (leader..).zip(choices) {
        if let Branch::Evaluation(evaluation) = &mut choice.branch {
            evaluation.has_looped |= index == leader;
            if index > leader && tables.progress(evaluation.entry).evaluating == Some(index) {
                evaluation.leader = Some(evaluation.leader.map_or(leader, |old| old.min(leader)));
            }
        }
    }
}

fn evaluate(
    state: &mut State,
    (saved, goal, args): (SavedGoal, Goal, &[Value]),
    entry: EntryId,
    delivered: u32,
) -> bool {
    let choice = state.agenda.choice_count();
    state.push_choice(Branch::Evaluation(Evaluation {
        saved,
        entry,
        delivered,
        cutoffs: state.space.machine.meter.cutoffs(),
        version: state.space.tables.version(),
        has_looped: false,
        leader: None,
    }));
    state.space.tables.set_evaluating(entry, Some(choice));
    let link = Link::new(state.machine());
    state.agenda.push(Task::Answer { choice, link, guesses: ALL_CHOICES });
    expand(state, Goal { link, ..goal }, args, Modes::of(args))
}

/// Handles an evaluation whose rules are used up. True if it has started over.
pub(super) fn finish_evaluation(state: &mut State, evaluation: Evaluation) -> bool {
    let Evaluation { saved, entry, .. } = evaluation;
    if evaluation.has_looped && evaluation.version != state.space.tables.version() {
        let (goal, args) = state.load(saved);
        return replay(state, (saved, goal, &args), entry, evaluation.delivered);
    }
    let Workspace { machine, tables, .. } = &mut *state.space;
    let had = saved.goal(machine).reach;
    let reach =
        (evaluation.cutoffs != machine.meter.cutoffs()).then_some((had.depth, had.allowance));
    let leader =
        evaluation.leader.and_then(|it| match state.agenda.choices.get(it as usize)?.branch {
            Branch::Evaluation(leader) => Some((leader.entry, evaluation.version)),
            _ => None,
        });
    match (tables.progress(entry).is_open, reach, leader) {
        (true, ..) => {}
        (false, None, None) => tables.mark_complete(entry),
        _ => {
            let round = state.agenda.round.number;
            tables.progress_mut(entry).shortfall = Some(Shortfall { round, reach, leader });
        }
    }
    false
}

/// Records the answer that the evaluation at `choice` has just reached, and passes it to the caller.
pub(super) fn answer(state: &mut State, choice: u32, link: Link, guesses: u32) -> bool {
    let point = &state.agenda.choices[choice as usize];
    let (mark, Branch::Evaluation(evaluation)) = (point.mark, point.branch) else { return false };
    let ((goal, args), entry) = (state.load(evaluation.saved), evaluation.entry);
    let mut outputs = Values::new();
    for &arg in args.iter().filter(|it| it.is_unknown()) {
        outputs.push(state.machine().settled(arg));
    }
    let is_ground = outputs.iter().all(|output| output.term().is_some());
    let is_last = outputs.is_empty() || state.commits(goal);
    if state.machine().has_more_waiting(mark.machine)
        && (is_ground || is_last)
        && let Some(pending) = next_pending(
            state.machine(),
            mark.machine.next_suspension(),
            (!is_ground).then_some(&outputs),
        )
    {
        let guesses =
            if is_ground { guesses.min(state.agenda.choice_count()) } else { ALL_CHOICES };
        state.agenda.push(Task::Answer { choice, link, guesses });
        state.agenda.push(Task::Force(pending));
        return true;
    }
    state.agenda.cut(guesses);
    let Workspace { machine, tables, .. } = &mut *state.space;
    tables.set_evaluating(entry, None);
    if !is_ground || tables.progress(entry).is_contextual {
        if !std::mem::replace(&mut tables.progress_mut(entry).is_open, true) {
            tables.note_news();
        } else if !machine.meter.spend() {
            // Each further answer climbs through every goal above it, which must not be free.
            return false;
        }
        state.agenda.cut(if is_last { choice } else { ALL_CHOICES });
        goal.link.set(machine, link.get(machine));
        return true;
    }
    let Some(answer) = record(state, entry, &outputs, link) else { return false };
    let Workspace { machine, tables, .. } = &mut *state.space;
    let is_uncut = evaluation.cutoffs == machine.meter.cutoffs();
    let is_exhausted = state.agenda.choice_count() == choice + 1
        && is_uncut
        && evaluation.leader.is_none()
        && !(evaluation.has_looped || tables.progress(entry).is_open);
    if is_last || is_exhausted {
        match outputs.is_empty() || is_uncut {
            true => tables.mark_complete(entry),
            false => tables.progress_mut(entry).provisional = Some(state.agenda.round.number),
        }
        // Nothing can come back here, so all that the goal built can go.
        state.agenda.cut(choice);
        state.undo(mark);
        return (is_last || answer >= evaluation.delivered)
            && deliver(state, goal, &args, entry, answer);
    }
    if let Branch::Evaluation(evaluation) = &mut state.agenda.choices[choice as usize].branch {
        evaluation.delivered += u32::from(answer == evaluation.delivered);
    }
    goal.link.set_step(machine, tables.answer(entry, answer as usize).0);
    answer >= evaluation.delivered
}

/// The position of these outputs among an entry's answers, to which they are added if new.
fn record(state: &mut State, entry: EntryId, outputs: &[Value], link: Link) -> Option<u32> {
    let Workspace { machine, tables, .. } = &mut *state.space;
    let outputs = outputs.iter().filter_map(|output| output.term());
    machine.meter.charge(tables.answer_count(entry), 16);
    if let Some(position) = tables.find_answer(&machine.store, entry, outputs.clone()) {
        return Some(position as u32);
    }
    let (step, tables) = (seal(state, link)?, &mut state.space.tables);
    tables.add_answer(entry, step, outputs.clone());
    tables.note_news();
    Some(tables.answer_count(entry) as u32 - 1)
}
