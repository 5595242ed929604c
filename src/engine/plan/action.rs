//! A clause compiled for one way of calling it: how to match it, and what to do in which order.

use crate::engine::observe::PremiseNumber;
use crate::logic::{Builtin, Pattern};
use crate::term::{OpId, Signature};
use crate::theory::SearchId;

/// How to match one argument of a conclusion.
pub(crate) enum Head {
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

impl Head {
    /// `seen` marks the variables of the arguments that are matched earlier.
    pub(super) fn new(signature: &Signature, pattern: &Pattern, seen: &mut [bool]) -> Head {
        match pattern {
            Pattern::Variable(index) if !std::mem::replace(&mut seen[*index as usize], true) => {
                return Head::First(*index);
            }
            // A binder whose name is already chosen must be aligned, which unification does.
            Pattern::Apply(op, args) => {
                let binders = signature.op(*op).binders.iter();
                let mut bound = binders.flat_map(|binder| args[binder.arg].variables());
                if !bound.any(|variable| seen[variable]) {
                    let is_new = !pattern.variables().any(|variable| seen[variable]);
                    let args = args.iter().map(|arg| Head::new(signature, arg, seen)).collect();
                    return Head::Apply { op: *op, args, pattern: pattern.clone(), is_new };
                }
            }
            _ => {}
        }
        pattern.variables().for_each(|variable| seen[variable] = true);
        Head::Unify(pattern.clone())
    }
}

pub(crate) enum Operation {
    Call {
        search: SearchId,
        args: Vec<Pattern>,
        /// Its place among the steps that the rule cites. A hint has none.
        citation: Option<usize>,
        /// The generator gives it a share of the size. Neighbours with one number run in any order.
        growth: Option<usize>,
    },
    Builtin(Builtin, Vec<Pattern>),
    /// Binds this variable, if it is still unknown, to a name that nothing holds.
    NewName(usize),
    Not(Vec<Action>),
}

pub(crate) struct Action {
    pub operation: Operation,
    /// The premise that it is, unless it is a hint or part of a query.
    pub premise: Option<PremiseNumber>,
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

    fn is_guard(&self) -> bool {
        match self.operation {
            Operation::Builtin(builtin, _) => !matches!(builtin, Builtin::Substitute(_)),
            Operation::NewName(_) => true,
            Operation::Call { .. } | Operation::Not(_) => false,
        }
    }
}

pub(crate) struct Plan {
    /// The conclusion's arguments, the known ones first. A query has none.
    pub head: Vec<(usize, Head)>,
    pub actions: Vec<Action>,
    /// How many of the first actions are cheap tests, made before the clause counts as chosen.
    pub guards: usize,
    /// How many steps a use of it cites.
    pub citations: usize,
}

impl Plan {
    pub(super) fn new(head: Vec<(usize, Head)>, actions: Vec<Action>, citations: usize) -> Plan {
        Plan {
            head,
            guards: actions.iter().take_while(|it| it.is_guard()).count(),
            actions,
            citations,
        }
    }
}
