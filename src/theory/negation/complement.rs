//! Makes the rules of complements. Each rule gives one reason why a [`Goal`] has no solution.

use super::Obstacle;
use super::binders::{is_choice_free, no_choice_matters};
use super::functional::is_functional;
use super::goal::{Goal, equal};
use super::recursion::{Closure, loops, transitive_closure};
use crate::source::Place;
use crate::term::{OpId, SortId, SortKind};
use crate::theory::auxiliary::{self, Heading};
use crate::theory::draft::Draft;
use crate::theory::load::MOST_PREMISES;
use crate::theory::patterns::{drop_unused, map_condition, shifted, substituted, variable};
use crate::theory::rule::{Atom, Builtin, Condition, JudgmentKind, Pattern, Reason};
use crate::theory::scope::Scope;
use crate::theory::syntax::MOST_ARGUMENTS;
use indexmap::IndexMap;

const MOST_COMPLEMENTS: usize = 2000;
/// A goal that outgrows this is being unfolded without end.
const LARGEST_GOAL: usize = 300;

type Outcome<T> = Result<T, Obstacle>;

/// The goals that have a complement so far, each with its judgment.
#[derive(Default)]
pub(super) struct Complements(IndexMap<Goal, OpId>);

impl Complements {
    /// The judgment that stands for a `not` in a rule.
    pub fn of_denial(&mut self, draft: &mut Draft, goal: Goal, place: &Place) -> Outcome<Atom> {
        let given: Vec<Pattern> = goal.known.iter().map(|&index| variable(index)).collect();
        let conditions: Vec<&Condition> = goal.conditions.iter().collect();
        let is_given = |binder: &Pattern| goal.is_known(binder);
        if !no_choice_matters(draft, &given, &conditions, &goal.sorts, &is_given) {
            return Err(Obstacle::OwnBinder);
        }
        Maker { complements: self, draft, place }.complement(goal)
    }

    fn goal_of(&self, condition: &Condition) -> Option<&Goal> {
        let op = condition.atom()?.op;
        self.0.iter().find(|(_, own)| **own == op).map(|(goal, _)| goal)
    }
}

struct Maker<'a> {
    complements: &'a mut Complements,
    draft: &'a mut Draft,
    place: &'a Place,
}

impl Maker<'_> {
    /// A judgment about the known variables that is derivable only if the goal has no solution.
    fn complement(&mut self, mut goal: Goal) -> Outcome<Atom> {
        if !goal.simplify(&self.draft.syntax.signature) {
            // `0 ≠ 0`, in any sort.
            let sort = goal.sorts.first().copied().unwrap_or(SortId(0));
            let conditions = vec![Condition::Builtin(Builtin::Differ, vec![Pattern::Any; 2])];
            goal = Goal { conditions, sorts: vec![sort], known: vec![] };
        }
        let (goal, args) = goal.canonical(&self.draft.syntax.signature);
        if let Some(&op) = self.complements.0.get(&goal) {
            return Ok(Atom { op, args });
        }
        let size =
            goal.conditions.iter().flat_map(Condition::patterns).flat_map(Pattern::parts).count();
        if self.complements.0.len() > MOST_COMPLEMENTS
            || size > LARGEST_GOAL
            || args.len() > MOST_ARGUMENTS
        {
            return Err(Obstacle::TooLarge);
        }
        let (name, template) = self.heading(&goal);
        let (sorts, kind) = (goal.sorts[..args.len()].to_vec(), JudgmentKind::Declared);
        let heading = Heading { name, template: Some(&template), sorts, kind, outputs: 0 };
        let op = auxiliary::declare(self.draft, heading, self.place);
        self.complements.0.insert(goal.clone(), op);
        crate::term::recurse(|| self.define(op, goal))?;
        Ok(Atom { op, args })
    }

    /// A complement's name, and how messages show it: as `not J` if it denies just a judgment `J`.
    fn heading(&self, goal: &Goal) -> (String, String) {
        let name = format!("not.{}", self.complements.0.len());
        let slots = vec!["_"; goal.known.len()].join("~, ");
        let mut template = format!("every case fails for (~{slots}~)").replace("~~", "~");
        if let [Condition::Holds(atom)] = &goal.conditions[..]
            && atom
                .args
                .iter()
                .filter_map(Pattern::variable)
                .filter(|it| goal.known.contains(it))
                .eq(0..goal.known.len())
            && let Some(production) =
                self.draft.syntax.grammar.productions.iter().find(|it| it.op == atom.op)
            && production
                .items
                .iter()
                .filter_map(|it| it.token())
                .all(|it| !it.contains(['~', '_', ' ']))
        {
            let mut args = atom.args.iter().map(|arg| if goal.is_known(arg) { "_" } else { "…" });
            let words = production
                .items
                .iter()
                .map(|item| item.token().or_else(|| args.next()).unwrap_or("…"));
            template = ["not"].into_iter().chain(words).collect::<Vec<_>>().join(" ");
        }
        (name, template)
    }

    /// Adds the rule that the goal fails if these conditions hold and these other goals fail.
    fn add_rule(
        &mut self,
        op: OpId,
        goal: &Goal,
        mut conditions: Vec<Condition>,
        failing: Vec<Goal>,
    ) -> Outcome<()> {
        for other in failing {
            let mut simplified = other.clone();
            if !simplified.simplify(&self.draft.syntax.signature) {
                continue;
            } else if simplified.conditions.is_empty() {
                return Ok(());
            }
            conditions.push(Condition::Holds(self.complement(other)?));
        }
        let sorts = self.draft.syntax.signature.op(op).args.clone();
        let args: Vec<Pattern> = (0..sorts.len()).map(variable).collect();
        if conditions.len() >= MOST_PREMISES {
            let name = format!("{}.more", self.draft.syntax.signature.op(op).name);
            let heading =
                Heading { name, template: None, sorts, kind: JudgmentKind::Declared, outputs: 0 };
            let (more, rest) = (
                auxiliary::declare(self.draft, heading, self.place),
                conditions.split_off(MOST_PREMISES - 2),
            );
            self.add_rule(more, goal, rest, vec![])?;
            conditions.push(Condition::Holds(Atom { op: more, args: args.clone() }));
        }
        let mut scope = Scope { conditions, ..Scope::new(self.place) };
        scope.all_anonymous(&goal.sorts);
        let mut rule = scope.into_rule(Atom { op, args });
        match_in_conclusion(&mut rule);
        drop_unused(&mut rule);
        self.draft.add_rule(rule);
        Ok(())
    }

    fn define(&mut self, op: OpId, mut goal: Goal) -> Outcome<()> {
        if goal.conditions.is_empty() {
            return Ok(());
        }
        let is_test = |it: &Condition| self.complements.goal_of(it).is_some();
        let at = goal.next(self.draft, &is_test).ok_or(Obstacle::Unknown)?;
        let first = goal.conditions.remove(at);
        match &first {
            Condition::Builtin(Builtin::Differ, sides) if sides[0] == Pattern::Any => {
                self.add_rule(op, &goal, vec![], vec![])
            }
            Condition::Builtin(Builtin::Equal, sides) if !goal.unknowns(&first).is_empty() => {
                let known = usize::from(!goal.is_known(&sides[0]));
                self.matching(op, goal, &sides[known], &sides[1 - known])
            }
            Condition::Builtin(
                builtin @ (Builtin::Compute(_) | Builtin::Substitute(_)),
                operands,
            ) => {
                let result = goal.add(self.sort_of(&goal, &operands[0]));
                goal.conditions.insert(0, equal(&result, &operands[0]));
                let computed = Condition::Builtin(*builtin, [&[result], &operands[1..]].concat());
                if let Builtin::Compute(
                    crate::logic::Primitive::Divide | crate::logic::Primitive::Modulo,
                ) = builtin
                {
                    let zero = Pattern::Integer(self.sort_of(&goal, &operands[2]), 0);
                    self.add_rule(op, &goal, vec![equal(&operands[2], &zero)], vec![])?;
                }
                self.go_on(op, goal, vec![computed])
            }
            Condition::Builtin(builtin, operands) => {
                let opposite = self.opposite(&mut goal, *builtin, operands)?;
                self.add_rule(op, &goal, vec![opposite], vec![])?;
                self.go_on(op, goal, vec![first])
            }
            Condition::Holds(atom) => self.judgment(op, goal, atom),
            Condition::Not(_) => Err(Obstacle::Unknown),
        }
    }

    /// Adds the rule that these conditions hold, and the rest of the goal then fails.
    fn go_on(&mut self, op: OpId, mut rest: Goal, conditions: Vec<Condition>) -> Outcome<()> {
        rest.known.extend(conditions.iter().flat_map(Condition::variables));
        self.add_rule(op, &rest, conditions, vec![rest.clone()])
    }

    fn sort_of(&self, goal: &Goal, pattern: &Pattern) -> SortId {
        match pattern {
            Pattern::Variable(index) => goal.sorts[*index as usize],
            Pattern::Apply(op, _) => self.draft.syntax.signature.op(*op).sort,
            Pattern::Integer(sort, _) | Pattern::String(sort, _) => *sort,
            Pattern::Any => unreachable!("a wildcard stands only in a shape"),
        }
    }

    /// The condition that holds just when a test fails.
    fn opposite(&self, goal: &mut Goal, test: Builtin, operands: &[Pattern]) -> Outcome<Condition> {
        let (left, right) = (operands[0].clone(), operands[1].clone());
        let sort = self.sort_of(goal, &left);
        let (builtin, operands) = match test {
            Builtin::Equal => (Builtin::Differ, [left, right]),
            Builtin::Differ => (Builtin::Equal, [left, self.filled(goal, &right, sort)]),
            Builtin::Less => (Builtin::AtMost, [right, left]),
            Builtin::AtMost => (Builtin::Less, [right, left]),
            Builtin::Occurs => (Builtin::Fresh, [left, right]),
            Builtin::Fresh if self.draft.syntax.signature.sort(sort).kind == SortKind::Names => {
                (Builtin::Occurs, [left, right])
            }
            _ => return Err(Obstacle::Unknown),
        };
        Ok(Condition::Builtin(builtin, operands.into()))
    }

    /// A shape with a new variable for each wildcard.
    fn filled(&self, goal: &mut Goal, shape: &Pattern, sort: SortId) -> Pattern {
        match shape {
            Pattern::Any => goal.add(sort),
            Pattern::Apply(op, args) => {
                let sorts = &self.draft.syntax.signature.op(*op).args;
                Pattern::Apply(
                    *op,
                    args.iter()
                        .zip(sorts)
                        .map(|(arg, &sort)| self.filled(goal, arg, sort))
                        .collect(),
                )
            }
            _ => shape.clone(),
        }
    }

    /// A known term has not got the shape of a pattern, or it has and the rest fails.
    fn matching(
        &mut self,
        op: OpId,
        mut goal: Goal,
        term: &Pattern,
        pattern: &Pattern,
    ) -> Outcome<()> {
        let (mut seen, mut binders) = (Vec::new(), Vec::new());
        let [shape, linear] = self.linear(&mut goal, pattern, &mut seen, &mut binders);
        self.add_rule(
            op,
            &goal,
            vec![Condition::Builtin(Builtin::Differ, vec![term.clone(), shape])],
            vec![],
        )?;
        let mut conditions = vec![equal(term, &linear)];
        for binder in binders {
            let sort = self.sort_of(&goal, &binder);
            if goal.is_known(&binder) {
                // It cannot be spelt with a name that is free in it.
                if self.draft.syntax.signature.sort(sort).kind == SortKind::Names
                    && linear.args().contains(&binder)
                {
                    let occurs = Condition::Builtin(Builtin::Occurs, vec![binder, term.clone()]);
                    let uncovered =
                        self.draft.syntax.signature.op(linear.op().ok_or(Obstacle::Unknown)?);
                    if (0..uncovered.args.len()).all(|at| {
                        uncovered.binders.iter().any(|it| it.covers(at))
                            || !self.draft.syntax.can_hold(uncovered.args[at], &[sort])
                    }) {
                        self.add_rule(op, &goal, vec![occurs], vec![])?;
                    }
                }
                continue;
            }
            let names = self.draft.syntax.declared_names(sort);
            let avoided =
                goal.known.iter().filter(|&&it| self.draft.syntax.can_hold(goal.sorts[it], &names));
            conditions.extend(
                avoided.map(|&it| {
                    Condition::Builtin(Builtin::Fresh, vec![binder.clone(), variable(it)])
                }),
            );
        }
        self.go_on(op, goal, conditions)
    }

    /// A pattern's shape, and a pattern that matches just the terms of that shape. What more the
    /// pattern asks for is added to the goal.
    fn linear(
        &self,
        goal: &mut Goal,
        pattern: &Pattern,
        seen: &mut Vec<usize>,
        binders: &mut Vec<Pattern>,
    ) -> [Pattern; 2] {
        let apart = |goal: &mut Goal, pattern: &Pattern, seen: &mut Vec<usize>| {
            if let Some(index) =
                pattern.variable().filter(|it| !goal.known.contains(it) && !seen.contains(it))
            {
                seen.push(index);
                return [Pattern::Any, pattern.clone()];
            }
            let own = goal.add(self.sort_of(goal, pattern));
            goal.conditions.insert(0, equal(&own, pattern));
            [Pattern::Any, own]
        };
        let (op, args) = match pattern {
            _ if goal.is_known(pattern) => return [pattern.clone(), pattern.clone()],
            Pattern::Apply(op, args) => (*op, args),
            _ => return apart(goal, pattern, seen),
        };
        let own = &self.draft.syntax.signature.op(op).binders;
        let part = |(at, arg): (usize, &Pattern)| {
            if !own.iter().any(|binder| binder.covers(at)) {
                return self.linear(goal, arg, seen, binders);
            }
            let is_binder = own.iter().any(|binder| binder.arg == at);
            let parts = if is_binder && arg.variable().is_some() {
                [Pattern::Any, arg.clone()]
            } else {
                apart(goal, arg, seen)
            };
            binders.extend(is_binder.then(|| parts[1].clone()));
            parts
        };
        let (shapes, linear) = args.iter().enumerate().map(part).map(<(_, _)>::from).unzip();
        [Pattern::Apply(op, shapes), Pattern::Apply(op, linear)]
    }

    fn judgment(&mut self, op: OpId, mut rest: Goal, atom: &Atom) -> Outcome<()> {
        let first = Condition::Holds(atom.clone());
        let unknowns = rest.unknowns(&first);
        if let Some(denied) = self.complements.goal_of(&first).cloned() {
            // To refute a `not` is to derive what it denies.
            let offset = rest.sorts.len();
            rest.sorts.extend(&denied.sorts);
            let mut value = |index: usize| {
                Some(atom.args.get(index).cloned().unwrap_or(variable(index + offset)))
            };
            let conditions = denied
                .conditions
                .iter()
                .map(|it| map_condition(it, &mut |it| substituted(it, &mut value)));
            let conditions: Vec<Condition> = conditions.collect();
            if conditions.iter().all(|it| it.patterns().first() != Some(&&Pattern::Any)) {
                self.add_rule(op, &rest, conditions, vec![])?;
            }
            return self.go_on(op, rest, vec![first]);
        }
        let alone = |goal: &Goal, condition: &Condition| Goal {
            conditions: vec![condition.clone()],
            ..goal.clone()
        };
        let is_shared =
            rest.conditions.iter().flat_map(Condition::variables).any(|it| unknowns.contains(&it));
        if !rest.conditions.is_empty() && !is_shared {
            self.add_rule(op, &rest, vec![], vec![alone(&rest, &first)])?;
            return self.go_on(
                op,
                rest,
                unknowns.is_empty().then_some(first).into_iter().collect(),
            );
        }
        let is_given: Vec<bool> = atom.args.iter().map(|arg| rest.is_known(arg)).collect();
        let outputs = atom.args.iter().filter(|arg| !rest.is_known(arg));
        let plain: indexmap::IndexSet<usize> =
            outputs.clone().filter_map(Pattern::variable).collect();
        let is_general = rest.conditions.is_empty() && plain.len() == outputs.count();
        if is_general || !is_functional(self.draft, atom.op, is_given.clone(), &mut vec![]) {
            return self.unfold(op, rest, atom, &is_given);
        }
        // It has no answer, or the rest fails for its one answer.
        let mut general = atom.clone();
        for (arg, _) in general.args.iter_mut().zip(&is_given).filter(|it| !it.1) {
            let answer = rest.add(self.sort_of(&rest, arg));
            rest.conditions.insert(0, equal(&answer, arg));
            *arg = answer;
        }
        let general = Condition::Holds(general);
        self.add_rule(op, &rest, vec![], vec![alone(&rest, &general)])?;
        self.go_on(op, rest, vec![general])
    }

    /// Each rule of a judgment fails, with the rest of the goal.
    fn unfold(&mut self, op: OpId, rest: Goal, atom: &Atom, is_given: &[bool]) -> Outcome<()> {
        let mut cases = Vec::new();
        let rules = self.draft.syntax.judgments[&atom.op].rules.clone();
        let closure = transitive_closure(self.draft, &rules).filter(|it| is_given[it.from]);
        for id in rules.into_iter().filter(|&id| closure.as_ref().is_none_or(|it| it.rule != id)) {
            if !is_choice_free(self.draft, id) {
                return Err(Obstacle::Binder(id));
            } else if loops(self.draft, id, is_given) {
                return Err(Obstacle::Loop(id));
            }
            let (rule, offset) = (&self.draft.rules[id], rest.sorts.len());
            let case = |args: &[Pattern], mut goal: Goal| {
                let heads = args
                    .iter()
                    .zip(&rule.conclusion.args)
                    .map(|(arg, own)| equal(arg, &shifted(own, offset)));
                // The names that are chosen are fresh for everything, so the convention holds.
                let own = rule
                    .premises
                    .iter()
                    .filter(|premise| premise.reason != Reason::VariableConvention);
                let own = own.map(|it| map_condition(&it.condition, &mut |it| shifted(it, offset)));
                goal.conditions.splice(0..0, heads.chain(own));
                goal
            };
            let mut goal = rest.clone();
            goal.sorts.extend(rule.variables.iter().map(|variable| variable.sort));
            cases.push(case(&atom.args, goal.clone()));
            if let Some(Closure { from, to, .. }) =
                closure.filter(|it| rule.conclusion.args[it.from] != rule.conclusion.args[it.to])
            {
                let middle = goal.add(self.sort_of(&goal, &atom.args[from]));
                let (mut step, mut remaining) = (atom.clone(), atom.clone());
                (step.args[to], remaining.args[from]) = (middle.clone(), middle);
                goal.conditions.insert(0, Condition::Holds(remaining));
                cases.push(case(&step.args, goal));
            }
        }
        self.add_rule(op, &rest, vec![], cases)
    }
}

/// Moves a rule's first match into its conclusion, where search looks for shapes and for binders.
fn match_in_conclusion(rule: &mut crate::logic::Rule) {
    let Some(Condition::Builtin(Builtin::Equal, sides)) =
        rule.premises.first().map(|it| it.condition.clone())
    else {
        return;
    };
    let is_plain =
        |&index: &usize| sides[1].op().is_some() && sides[1].variables().all(|it| it != index);
    let Some(index) = sides[0].variable().filter(is_plain) else { return };
    let mut solve =
        |it: &Pattern| substituted(it, &mut |own| (own == index).then(|| sides[1].clone()));
    rule.premises.remove(0);
    rule.conclusion.args.iter_mut().for_each(|arg| *arg = solve(arg));
    for premise in &mut rule.premises {
        premise.condition = map_condition(&premise.condition, &mut solve);
        if matches!(premise.condition, Condition::Builtin(Builtin::Fresh, _)) {
            premise.reason = Reason::VariableConvention;
        }
    }
}
