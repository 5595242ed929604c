//! Orders premises so that each runs when its inputs are known, and picks those to generate.

use super::plan::{Action, Operation, Purpose};
use super::program::{Clause, Mask, Procedure, Program, bit};
use crate::term::SortKind;
use crate::theory::{
    Builtin, Condition, JudgmentKind, Pattern, Reason, RuleId, SearchId, Variable,
};

/// A condition to be placed.
#[derive(Clone)]
pub(super) struct Item<'a> {
    condition: &'a Condition,
    callee: Option<(SearchId, &'a Procedure)>,
    link: Option<usize>,
    premise: Option<u32>,
    /// It was lowered from the conclusion.
    is_late: bool,
    /// The variables that the generator is to grow through it.
    pub grows: Vec<usize>,
}

impl<'a> Item<'a> {
    fn new(program: &'a Program, condition: &'a Condition, route: Option<SearchId>) -> Self {
        let search =
            condition.atom().map(|atom| route.unwrap_or(program.theory.judgment(atom.op).search));
        let callee = search.map(|search| (search, &program.procedures[search]));
        Item { condition, callee, link: None, premise: None, is_late: false, grows: vec![] }
    }

    pub fn hints(program: &'a Program, conditions: &'a [Condition]) -> Vec<Self> {
        conditions.iter().map(|condition| Item::new(program, condition, None)).collect()
    }

    /// Conditions whose derivations are kept: all the premises of a rule, or those of a query.
    pub fn premises(
        program: &'a Program,
        rule: Option<RuleId>,
        conditions: impl Iterator<Item = (&'a Condition, Option<SearchId>)>,
    ) -> Vec<Self> {
        let mut links = 0..;
        let item = |(index, (condition, route)): (usize, (&'a Condition, _))| Item {
            link: condition.atom().and_then(|_| links.next()),
            premise: rule.map(|rule| program.premise_number(rule, index) as u32),
            is_late: rule.is_some_and(|rule| {
                program.theory.rules[rule].premises[index].reason == Reason::Within(None)
            }),
            ..Item::new(program, condition, route)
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
        use Builtin::*;
        matches!(
            self.condition,
            Condition::Not(_) | Condition::Builtin(Differ | Fresh | Occurs | Less | AtMost, _)
        ) || self.kind() == Some(JudgmentKind::Subsort)
    }

    fn variables_in(&self, args: Mask) -> Vec<usize> {
        let patterns = self.condition.patterns().into_iter().enumerate();
        let chosen = patterns.filter(|(index, _)| args & bit(*index) != 0);
        chosen.flat_map(|(_, pattern)| pattern.variables()).collect()
    }

    fn input_mask(&self) -> Mask {
        match (self.callee, self.condition) {
            (Some((_, callee)), _) => callee.inputs,
            (_, Condition::Builtin(Builtin::Substitute(_) | Builtin::Compute(_), _)) => !1,
            (_, Condition::Builtin(Builtin::Equal, _)) => 0,
            _ => !0,
        }
    }

    fn inputs(&self) -> Vec<usize> {
        self.variables_in(self.input_mask())
    }

    fn outputs(&self) -> Vec<usize> {
        self.variables_in(!self.input_mask())
    }

    /// The variable on the left of a freshness condition.
    fn fresh_variable(&self) -> Option<usize> {
        match self.condition {
            Condition::Builtin(Builtin::Fresh, operands) => operands[0].variable(),
            _ => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Planner<'a> {
    program: &'a Program,
    variables: &'a [Variable],
    purpose: Purpose,
    known: Vec<bool>,
    /// The sides of each equation placed so far.
    equations: Vec<&'a [Pattern]>,
}

impl<'a> Planner<'a> {
    pub fn new(program: &'a Program, variables: &'a [Variable], purpose: Purpose) -> Self {
        let known = vec![false; variables.len()];
        Planner { program, variables, purpose, known, equations: vec![] }
    }

    pub fn learn(&mut self, variables: impl IntoIterator<Item = usize>) {
        variables.into_iter().for_each(|variable| self.known[variable] = true);
        let is_known = |side: &Pattern| side.variables().all(|variable| self.known[variable]);
        if let Some(at) = self.equations.iter().position(|sides| sides.iter().any(is_known)) {
            let sides = self.equations.remove(at);
            self.learn(sides.iter().flat_map(Pattern::variables).collect::<Vec<_>>());
        }
    }

    fn knows(&self, variables: &[usize]) -> bool {
        variables.iter().all(|&variable| self.known[variable])
    }

    fn kind(&self, variable: usize) -> SortKind {
        self.program.theory.signature.sort(self.variables[variable].sort).kind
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
                link: item.link,
                growth: (!item.grows.is_empty()).then_some(group),
            },
            Condition::Builtin(builtin, operands) => Operation::Builtin(*builtin, operands.clone()),
            Condition::Not(denied) => {
                let mut inner = Planner { purpose: Purpose::Derive, ..self.clone() };
                Operation::Not(inner.order(Item::hints(self.program, denied), None))
            }
        };
        match item.condition {
            Condition::Builtin(Builtin::Equal, sides) => {
                self.equations.push(sides);
                self.learn([]);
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
        for variable in items.iter().filter_map(Item::fresh_variable) {
            let determines = |item: &Item| {
                item.outputs().contains(&variable)
                    || matches!(item.condition, Condition::Builtin(Builtin::Occurs, _))
                        && item.inputs().contains(&variable)
                    || item.is_late
                        && item.inputs().contains(&variable)
                        && self.knows(&item.outputs())
            };
            if self.kind(variable) == SortKind::Names
                && !self.known[variable]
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
        let caller = &self.program.procedures[clause.search];
        let concluded = |args: Mask, variable: usize| {
            let mut patterns = clause.source.conclusion.args.iter().enumerate();
            patterns
                .any(|(at, arg)| args & bit(at) != 0 && arg.variables().any(|own| own == variable))
        };
        let recurs = search == clause.search || callee.reaches[clause.search];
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
            !self.known[variable]
                && self.kind(variable) == SortKind::Data
                && (recurs && concluded(caller.subjects, variable)
                    || item.is_judgment() && callee.waits && !is_decided_elsewhere(variable))
        });
        subjects
    }

    fn knows_a_subject(&self, item: &Item, callee: &Procedure) -> bool {
        let mut subjects = (0..callee.arity).filter(|&index| callee.subjects & bit(index) != 0);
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
        inputs.retain(|&variable| !self.known[variable]);
        items.iter().position(|other| {
            other.is_function()
                && !std::ptr::eq(other.condition, item.condition)
                && other.outputs().iter().any(|output| inputs.contains(output))
        })
    }

    /// How soon to place an item that could be placed now; lower is sooner.
    fn urgency(&self, item: &Item, items: &[Item]) -> Option<u8> {
        let generates = self.purpose == Purpose::Generate;
        let has_inputs = self.knows(&item.inputs());
        let Some((_, callee)) = item.callee else {
            return match item.condition {
                Condition::Builtin(Builtin::Substitute(_), _) if has_inputs => Some(3),
                Condition::Builtin(Builtin::Substitute(_), _) => generates.then_some(7),
                Condition::Not(_) => {
                    let mut others = items.iter().filter(|other| !other.is_test());
                    let is_shared = |other: &Item| {
                        other.condition.variables().any(|variable| {
                            !self.known[variable] && item.inputs().contains(&variable)
                        })
                    };
                    (!others.any(is_shared)).then_some(4)
                }
                // A binder that a premise will open must know what it has to avoid.
                _ if item.fresh_variable().is_some_and(|variable| !self.known[variable]) => Some(1),
                _ => (has_inputs || generates).then_some(1),
            };
        };
        if !item.grows.is_empty() {
            let first = items.iter().find(|other| !other.grows.is_empty())?;
            let is_first = std::ptr::eq(first.condition, item.condition);
            return (is_first && !self.awaits_function(item, items)).then_some(9);
        }
        let mut earlier = items.iter().take_while(|it| !std::ptr::eq(it.condition, item.condition));
        if callee.is_timed && earlier.any(|other| !other.grows.is_empty()) {
            return None;
        }
        let knows_a_subject = self.knows_a_subject(item, callee);
        match callee.kind {
            JudgmentKind::Subsort => (has_inputs || generates).then_some(2),
            // A recursive call for the result waits until the conditions on the rule have passed.
            _ if has_inputs
                && item.is_late
                && item.is_function()
                && callee.waits
                && !generates
                && !self.knows(&item.outputs()) =>
            {
                Some(6)
            }
            _ if has_inputs => Some(if item.is_function() { 3 } else { 5 }),
            JudgmentKind::Append | JudgmentKind::Plug if self.knows(&item.outputs()) => Some(4),
            JudgmentKind::Function if !callee.waits && callee.subjects != 0 && knows_a_subject => {
                (!self.awaits_function(item, items)).then_some(4)
            }
            _ if !generates || self.awaits_function(item, items) => None,
            _ => {
                let is_growing =
                    |variable: &usize| items.iter().any(|it| it.grows.contains(variable));
                let mut context = item.variables_in(callee.inputs & !callee.subjects);
                context.retain(|&variable| !self.known[variable]);
                let is_needed = |other: &Item| {
                    !other.grows.is_empty()
                        && other.inputs().iter().any(|v| item.outputs().contains(v))
                };
                if context.iter().any(is_growing) {
                    None
                } else if knows_a_subject {
                    Some(6)
                } else if item.is_function() {
                    (callee.waits && !items.iter().any(is_needed)).then_some(8)
                } else {
                    Some(8)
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
                    && other.outputs().iter().any(|own| !self.known[*own] && inputs.contains(own))
            };
            match items[..at].iter().position(feeds) {
                Some(earlier) => at = earlier,
                None => break,
            }
        }
        if is_generated && items[at].is_function() && items[at].grows.is_empty() {
            items[at].grows = items[at].inputs();
            items[at].grows.retain(|&variable| !self.known[variable]);
        }
        at
    }
}
