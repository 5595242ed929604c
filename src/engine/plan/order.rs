//! Orders premises so that each runs when its inputs are known, and picks those to generate.

use super::action::{Action, Operation};
use super::clause::Clause;
use super::procedure::Procedure;
use super::procedures::Procedures;
use super::searches::callee;
use crate::engine::observe::PremiseNumber;
use crate::logic::analysis::binders::fresh_variable;
use crate::logic::analysis::modes::{
    Dataflow, Mask, bit, functional_directions, members, variables_in,
};
use crate::logic::{Builtin, Condition, JudgmentKind, Reason, RuleId, Variable};
use crate::term::SortKind;
use crate::theory::SearchId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Derive,
    Generate,
}

/// How soon to place a condition that could be placed now. The cheap and the selective come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    SideCondition,
    Subsort,
    Computation,
    /// A `not`, or a function that is run backwards.
    Inverse,
    Judgment,
    /// A call that is worth making only once the rule's conditions have passed.
    Deferred,
    OpenSubstitution,
    /// A premise with no subject yet, which will wait as a check.
    OpenCheck,
    Growth,
}

/// A condition to be placed.
#[derive(Clone)]
pub(super) struct Item<'a> {
    condition: &'a Condition,
    callee: Option<(SearchId, &'a Procedure)>,
    citation: Option<usize>,
    premise: Option<PremiseNumber>,
    /// It was lowered from the conclusion, so it mostly computes an output and can come late.
    is_late: bool,
    /// The variables that the generator is to grow through it.
    pub grows: Vec<usize>,
}

impl<'a> Item<'a> {
    fn new(procedures: &'a Procedures, condition: &'a Condition, route: Option<SearchId>) -> Self {
        let search = callee(procedures.theory(), condition, route);
        let callee = search.map(|search| (search, &procedures[search]));
        Item { condition, callee, citation: None, premise: None, is_late: false, grows: vec![] }
    }

    pub fn hints(procedures: &'a Procedures, conditions: &'a [Condition]) -> Vec<Self> {
        conditions.iter().map(|condition| Item::new(procedures, condition, None)).collect()
    }

    /// Conditions whose derivations are kept: all the premises of a rule, or those of a query.
    pub fn premises(
        procedures: &'a Procedures,
        rule: Option<RuleId>,
        conditions: impl Iterator<Item = (&'a Condition, Option<SearchId>)>,
    ) -> Vec<Self> {
        let mut citations = 0..;
        let item = |(index, (condition, route)): (usize, (&'a Condition, _))| Item {
            citation: condition.atom().and_then(|_| citations.next()),
            premise: rule.map(|rule| procedures.premise_number(rule, index)),
            is_late: rule.is_some_and(|rule| {
                procedures.theory().rules[rule].premises[index].reason == Reason::Within(None)
            }),
            ..Item::new(procedures, condition, route)
        };
        conditions.enumerate().map(item).collect()
    }

    fn kind(&self) -> Option<JudgmentKind> {
        self.callee.map(|(_, callee)| callee.kind)
    }

    fn is_judgment(&self) -> bool {
        matches!(self.kind(), Some(JudgmentKind::Declared | JudgmentKind::Each(_)))
    }

    fn is_function(&self) -> bool {
        !self.is_judgment() && self.kind().is_some_and(|kind| kind != JudgmentKind::Subsort)
    }

    /// It can only fail, and never makes anything known.
    fn is_test(&self) -> bool {
        match self.condition {
            Condition::Holds(_) => self.kind() == Some(JudgmentKind::Subsort),
            Condition::Builtin(builtin, _) => functional_directions(*builtin).is_empty(),
            Condition::Not(_) => true,
        }
    }

    fn variables_in(&self, args: Mask) -> Vec<usize> {
        variables_in(self.condition.patterns(), args)
    }

    fn input_mask(&self) -> Mask {
        match (self.callee, self.condition) {
            (Some((_, callee)), _) => callee.inputs,
            // What every direction needs: nothing for an equation, and all for a test.
            (_, Condition::Builtin(builtin, _)) => {
                functional_directions(*builtin).iter().fold(!0, |common, it| common & it)
            }
            _ => !0,
        }
    }

    fn inputs(&self) -> Vec<usize> {
        self.variables_in(self.input_mask())
    }

    fn outputs(&self) -> Vec<usize> {
        self.variables_in(!self.input_mask())
    }
}

#[derive(Clone)]
pub(super) struct Planner<'a> {
    procedures: &'a Procedures,
    variables: &'a [Variable],
    purpose: Purpose,
    flow: Dataflow,
}

impl<'a> Planner<'a> {
    pub fn new(procedures: &'a Procedures, variables: &'a [Variable], purpose: Purpose) -> Self {
        Planner { procedures, variables, purpose, flow: Dataflow::new(variables.len()) }
    }

    pub fn learn(&mut self, variables: impl IntoIterator<Item = usize>) {
        self.flow.learn(variables);
    }

    fn knows(&self, variables: &[usize]) -> bool {
        self.flow.knows(variables)
    }

    fn kind(&self, variable: usize) -> SortKind {
        self.procedures.sorts().kind(self.variables[variable].sort)
    }

    /// Takes out the conditions on names that can be tested at once. They come even before hints,
    /// so that failing one can lead to a retry with other bound names.
    pub fn guards(&mut self, items: &mut Vec<Item<'a>>) -> Vec<Action> {
        let is_guard = |item: &mut Item| {
            matches!(item.condition, Condition::Builtin(Builtin::Fresh | Builtin::Differ, _))
                && self.knows(&item.inputs())
        };
        let guards: Vec<Item> = items.extract_if(.., is_guard).collect();
        guards.iter().map(|guard| self.place(guard, 0)).collect()
    }

    /// Orders conditions. In a clause's premises the generator picks which to grow.
    pub fn order(&mut self, mut items: Vec<Item<'a>>, clause: Option<&Clause>) -> Vec<Action> {
        let mut actions = self.new_names(&items);
        if let (Purpose::Generate, Some(clause)) = (self.purpose, clause) {
            let grown: Vec<_> = items.iter().map(|item| self.grown(item, &items, clause)).collect();
            items.iter_mut().zip(grown).for_each(|(item, grown)| item.grows = grown);
        }
        let (mut group, mut grown_in_group) = (0, Vec::new());
        while !items.is_empty() {
            let ready =
                (0..items.len()).filter_map(|at| Some((self.urgency(&items[at], &items)?, at)));
            let at = ready.min().map_or_else(|| self.least_bad(&mut items), |(_, at)| at);
            let item = items.remove(at);
            if item.grows.is_empty() || item.inputs().iter().any(|own| grown_in_group.contains(own))
            {
                group += 1;
                grown_in_group.clear();
            }
            grown_in_group.extend(item.grows.iter().copied());
            actions.push(self.place(&item, group));
        }
        actions
    }

    fn place(&mut self, item: &Item<'a>, group: usize) -> Action {
        let operation = match item.condition {
            Condition::Holds(atom) => Operation::Call {
                search: item.callee.map_or(0, |(search, _)| search),
                args: atom.args.clone(),
                citation: item.citation,
                growth: (!item.grows.is_empty()).then_some(group),
            },
            Condition::Builtin(builtin, operands) => Operation::Builtin(*builtin, operands.clone()),
            Condition::Not(denied) => {
                let mut inner = Planner { purpose: Purpose::Derive, ..self.clone() };
                Operation::Not(inner.order(Item::hints(self.procedures, denied), None))
            }
        };
        match item.condition {
            Condition::Builtin(Builtin::Equal, sides) => {
                self.flow.add_builtin(Builtin::Equal, sides)
            }
            _ if item.is_test() => {}
            _ if self.purpose == Purpose::Generate && self.would_wait(item) => {}
            _ => self.learn(item.condition.variables()),
        }
        Action { operation, premise: item.premise }
    }

    /// Allocates each name of which the rule asks only that it be fresh.
    fn new_names(&mut self, items: &[Item]) -> Vec<Action> {
        let mut actions = Vec::new();
        for variable in items.iter().filter_map(|item| fresh_variable(item.condition)) {
            let determines = |item: &Item| {
                item.outputs().contains(&variable)
                    || matches!(item.condition, Condition::Builtin(Builtin::Occurs, _))
                        && item.inputs().contains(&variable)
                    || item.is_late
                        && item.inputs().contains(&variable)
                        && self.knows(&item.outputs())
            };
            if self.kind(variable) == SortKind::Names
                && !self.flow.is_known(variable)
                && !items.iter().any(determines)
            {
                self.learn([variable]);
                actions.push(Action { operation: Operation::NewName(variable), premise: None });
            }
        }
        actions
    }

    /// The unknown subjects of a premise that it is up to this premise to generate.
    ///
    /// A premise whose subject something else may decide, as an argument's type is decided by its
    /// uses, is left to wait as a check.
    fn grown(&self, item: &Item, items: &[Item], clause: &Clause) -> Vec<usize> {
        let Some((search, callee)) = item.callee else { return vec![] };
        let caller = &self.procedures[clause.search];
        let concluded = |args: Mask, variable: usize| {
            variables_in(&clause.source.conclusion.args, args).contains(&variable)
        };
        let recurs = self.procedures.graph().leads_back(clause.search, search);
        let is_decided_elsewhere = |variable: usize| {
            concluded(!caller.inputs, variable)
                || items.iter().any(|other| {
                    other.outputs().contains(&variable)
                        || !other.is_judgment()
                            && !other.is_test()
                            && other.inputs().contains(&variable)
                })
        };
        let mut subjects = item.variables_in(callee.subjects);
        subjects.retain(|&variable| {
            !self.flow.is_known(variable)
                && self.kind(variable) == SortKind::Data
                && (recurs && concluded(caller.subjects, variable)
                    || item.is_judgment() && callee.waits && !is_decided_elsewhere(variable))
        });
        subjects
    }

    fn knows_a_subject(&self, item: &Item, callee: &Procedure) -> bool {
        let mut subjects = members(callee.subjects, callee.arity);
        callee.subjects == 0 || subjects.any(|index| self.knows(&item.variables_in(bit(index))))
    }

    fn would_wait(&self, item: &Item) -> bool {
        match item.callee {
            Some((_, callee)) => {
                item.grows.is_empty() && callee.waits && !self.knows_a_subject(item, callee)
            }
            None => false,
        }
    }

    /// Whether an input of this item is the result of a function that is yet to be placed.
    fn awaits_function(&self, item: &Item, items: &[Item]) -> bool {
        self.feeder(item, items).is_some()
    }

    fn feeder(&self, item: &Item, items: &[Item]) -> Option<usize> {
        let mut inputs = item.inputs();
        inputs.retain(|&variable| !self.flow.is_known(variable));
        items.iter().position(|other| {
            other.is_function()
                && !std::ptr::eq(other.condition, item.condition)
                && other.outputs().iter().any(|output| inputs.contains(output))
        })
    }

    /// None for an item that should not be placed yet.
    fn urgency(&self, item: &Item, items: &[Item]) -> Option<Urgency> {
        let generates = self.purpose == Purpose::Generate;
        let has_inputs = self.knows(&item.inputs());
        let Some((_, callee)) = item.callee else {
            return match item.condition {
                Condition::Builtin(Builtin::Substitute(_), _) if has_inputs => {
                    Some(Urgency::Computation)
                }
                Condition::Builtin(Builtin::Substitute(_), _) => {
                    generates.then_some(Urgency::OpenSubstitution)
                }
                Condition::Not(_) => {
                    let mut others = items.iter().filter(|other| !other.is_test());
                    let is_shared = |other: &Item| {
                        other.condition.variables().any(|variable| {
                            !self.flow.is_known(variable) && item.inputs().contains(&variable)
                        })
                    };
                    (!others.any(is_shared)).then_some(Urgency::Inverse)
                }
                // A binder that a premise will open must know what it has to avoid.
                _ if fresh_variable(item.condition)
                    .is_some_and(|variable| !self.flow.is_known(variable)) =>
                {
                    Some(Urgency::SideCondition)
                }
                _ => (has_inputs || generates).then_some(Urgency::SideCondition),
            };
        };
        if !item.grows.is_empty() {
            let first = items.iter().find(|other| !other.grows.is_empty())?;
            let is_first = std::ptr::eq(first.condition, item.condition);
            return (is_first && !self.awaits_function(item, items)).then_some(Urgency::Growth);
        }
        let mut earlier = items.iter().take_while(|it| !std::ptr::eq(it.condition, item.condition));
        if callee.is_timed && earlier.any(|other| !other.grows.is_empty()) {
            return None;
        }
        let knows_a_subject = self.knows_a_subject(item, callee);
        match callee.kind {
            JudgmentKind::Subsort => (has_inputs || generates).then_some(Urgency::Subsort),
            // A recursive call for the result waits until the conditions on the rule have passed.
            _ if has_inputs
                && item.is_late
                && item.is_function()
                && callee.waits
                && !generates
                && !self.knows(&item.outputs()) =>
            {
                Some(Urgency::Deferred)
            }
            _ if has_inputs => {
                Some(if item.is_function() { Urgency::Computation } else { Urgency::Judgment })
            }
            JudgmentKind::Append | JudgmentKind::Plug if self.knows(&item.outputs()) => {
                Some(Urgency::Inverse)
            }
            JudgmentKind::Function if !callee.waits && callee.subjects != 0 && knows_a_subject => {
                (!self.awaits_function(item, items)).then_some(Urgency::Inverse)
            }
            _ if !generates || self.awaits_function(item, items) => None,
            _ => {
                let is_growing =
                    |variable: &usize| items.iter().any(|it| it.grows.contains(variable));
                let mut context = item.variables_in(callee.inputs & !callee.subjects);
                context.retain(|&variable| !self.flow.is_known(variable));
                let is_needed = |other: &Item| {
                    !other.grows.is_empty()
                        && other.inputs().iter().any(|v| item.outputs().contains(v))
                };
                if context.iter().any(is_growing) {
                    None
                } else if knows_a_subject {
                    Some(Urgency::Deferred)
                } else if item.is_function() {
                    (callee.waits && !items.iter().any(is_needed)).then_some(Urgency::OpenCheck)
                } else {
                    Some(Urgency::OpenCheck)
                }
            }
        }
    }

    /// The item to run although its inputs are not all known.
    fn least_bad(&self, items: &mut [Item]) -> usize {
        let known_inputs = |item: &Item| {
            let args = (0..item.callee.map_or(0, |(_, callee)| callee.arity)).map(bit);
            let inputs = args.filter(|arg| item.input_mask() & arg != 0);
            inputs.filter(|&arg| self.knows(&item.variables_in(arg))).count()
        };
        let rank = |item: &Item| {
            let preference =
                (!item.grows.is_empty(), item.is_judgment(), !item.is_test(), !item.is_late);
            (preference, if item.grows.is_empty() { known_inputs(item) } else { 0 })
        };
        let mut at = (0..items.len()).rev().max_by_key(|&at| rank(&items[at])).unwrap_or(0);
        let is_generated = !items[at].grows.is_empty();
        // What was lowered from a line comes before it, and computes its inputs.
        loop {
            let inputs = items[at].inputs();
            let feeds = |other: &Item| {
                !other.is_judgment()
                    && other
                        .outputs()
                        .iter()
                        .any(|own| !self.flow.is_known(*own) && inputs.contains(own))
            };
            match items[..at].iter().position(feeds) {
                Some(earlier) => at = earlier,
                None => break,
            }
        }
        if is_generated && items[at].is_function() && items[at].grows.is_empty() {
            items[at].grows = items[at].inputs();
            items[at].grows.retain(|&variable| !self.flow.is_known(variable));
        }
        at
    }
}
