//! A clause compiled for one way of calling it: how to match it, and what to do in which order.

use super::order::{Item, Planner};
use super::program::{Clause, Mask, Program, bit, count_calls};
use crate::term::OpId;
use crate::theory::{Builtin, Pattern, SearchId};
use std::sync::OnceLock;

pub(super) enum Head {
    /// A variable's first occurrence, which needs no unification.
    First(u32),
    Apply {
        op: OpId,
        args: Vec<Head>,
        pattern: Pattern,
        /// All its variables are new, so it cannot hold the unknown that it is bound to.
        is_new: bool,
    },
    Unify(Pattern),
}

pub(super) enum Operation {
    Call {
        search: SearchId,
        args: Vec<Pattern>,
        /// Its place among the steps that the rule cites. A hint has none.
        link: Option<usize>,
        /// The generator gives it a share of the size. Neighbours with one number run in any order.
        growth: Option<usize>,
    },
    Builtin(Builtin, Vec<Pattern>),
    /// Binds this variable, if it is still unknown, to a name that nothing holds.
    NewName(usize),
    Not(Vec<Action>),
}

pub(super) struct Action {
    pub operation: Operation,
    /// The premise that it is, by its number among the premises of all rules.
    pub premise: Option<u32>,
}

impl Action {
    pub fn mentions(&self, variable: usize) -> bool {
        match &self.operation {
            Operation::Call { args, .. } | Operation::Builtin(_, args) => {
                args.iter().flat_map(Pattern::variables).any(|own| own == variable)
            }
            Operation::NewName(own) => *own == variable,
            Operation::Not(denied) => denied.iter().any(|action| action.mentions(variable)),
        }
    }
    pub fn growth(&self) -> Option<usize> {
        match self.operation {
            Operation::Call { growth, .. } => growth,
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// The conclusion's arguments, the known ones first.
    pub head: Vec<(usize, Head)>,
    pub actions: Vec<Action>,
    /// How many of the first actions are cheap tests, made before the clause counts as chosen.
    pub guards: usize,
    pub links: usize,
    /// How many actions the generator grows.
    pub branches: usize,
    /// See [`Program::eliminates`].
    pub eliminates: bool,
    /// It grows nothing, but looks something up, which is what makes a term use its variables.
    pub looks_up: bool,
    /// The grown actions that cannot lead back to its search, if there are some that can. They
    /// get no share of the budget.
    pub asides: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Derive,
    Generate,
}

/// Plans that are made when first needed. Reading takes no lock, so threads share them.
pub(super) struct PlanCache<Key = Mask, Made = Plan>(OnceLock<Box<(Key, Made, Self)>>);

impl<Key, Made> Default for PlanCache<Key, Made> {
    fn default() -> Self {
        PlanCache(OnceLock::new())
    }
}

impl<Key: Copy + Eq, Made> PlanCache<Key, Made> {
    #[inline]
    pub fn get(&self, key: Key, make: impl Fn() -> Made) -> &Made {
        let mut cache = self;
        loop {
            let entry = cache.0.get_or_init(|| Box::new((key, make(), PlanCache::default())));
            if entry.0 == key {
                return &entry.1;
            }
            cache = &entry.2;
        }
    }
}

impl Plan {
    pub fn new(actions: Vec<Action>, links: usize) -> Plan {
        let is_guard = |action: &&Action| match action.operation {
            Operation::Builtin(builtin, _) => !matches!(builtin, Builtin::Substitute(_)),
            Operation::NewName(_) => true,
            _ => false,
        };
        Plan {
            head: vec![],
            guards: actions.iter().take_while(is_guard).count(),
            branches: actions.iter().filter_map(Action::growth).count(),
            eliminates: false,
            looks_up: false,
            asides: vec![],
            actions,
            links,
        }
    }
}

impl Program {
    #[inline]
    pub(super) fn plan<'c>(&self, clause: &'c Clause, known: Mask, purpose: Purpose) -> &'c Plan {
        clause.plans[purpose as usize].get(known, || self.make_plan(clause, known, purpose))
    }

    fn make_plan(&self, clause: &Clause, known: Mask, purpose: Purpose) -> Plan {
        let source = &clause.source;
        let args = &source.conclusion.args;
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&index| (known & bit(index) == 0, args[index].op().is_none()));
        let mut seen = vec![false; source.variables.len()];
        let head = order.iter().map(|&index| (index, self.head(&args[index], &mut seen))).collect();

        let mut planner = Planner::new(self, &source.variables, purpose);
        let given = order.iter().filter(|&&index| known & bit(index) != 0);
        planner.learn(given.flat_map(|&index| args[index].variables()));
        let premises = source.premises.iter().map(|(condition, route)| (condition, *route));
        let mut premises = Item::premises(self, source.rule, premises);
        let mut actions = planner.guards(&mut premises);
        actions.extend(planner.order(Item::hints(self, &source.before), None));
        actions.extend(planner.order(premises, Some(clause)));
        actions.extend(planner.order(Item::hints(self, &source.after), None));
        let links = count_calls(source.premises.iter().map(|premise| &premise.0));
        let plan = Plan { head, ..Plan::new(actions, links) };
        Plan {
            eliminates: plan.branches > 0 && self.eliminates(clause, &plan),
            looks_up: self.looks_up(&plan),
            asides: self.asides(clause, &plan),
            ..plan
        }
    }

    fn head(&self, pattern: &Pattern, seen: &mut [bool]) -> Head {
        match pattern {
            Pattern::Variable(index) if !std::mem::replace(&mut seen[*index as usize], true) => {
                return Head::First(*index);
            }
            // A binder whose name is already chosen must be aligned, which unification does.
            Pattern::Apply(op, args) => {
                let binders = self.op(*op).binders.iter();
                let mut bound = binders.flat_map(|binder| args[binder.arg].variables());
                if !bound.any(|variable| seen[variable]) {
                    let is_new = !pattern.variables().any(|variable| seen[variable]);
                    let args = args.iter().map(|arg| self.head(arg, seen)).collect();
                    return Head::Apply { op: *op, args, pattern: pattern.clone(), is_new };
                }
            }
            _ => {}
        }
        pattern.variables().for_each(|variable| seen[variable] = true);
        Head::Unify(pattern.clone())
    }
}
