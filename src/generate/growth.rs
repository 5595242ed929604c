//! How a clause is grown: its plan, and the part that it plays in building a term.

use crate::engine::Program;
use crate::engine::plan::{Action, Clause, Operation, Plan, Procedure, Procedures, Purpose};
use crate::logic::analysis::modes::{Mask, members, variables_in};
use crate::logic::{Builtin, JudgmentKind, Pattern};
use crate::term::{OpId, SortId};

pub(super) struct Growth {
    pub plan: Plan,
    pub shape: Shape,
    /// Its result comes out of what its grown premises give, as an elimination's does. Such a rule
    /// gets no nearer to a term of the wanted type.
    pub eliminates: bool,
    /// It grows nothing, but looks something up.
    pub looks_up: bool,
}

/// Which actions of a plan share its size.
pub(super) struct Shape {
    /// How many actions are grown.
    pub branches: usize,
    /// Those of them that cannot lead back to its own judgment, if there are some that can. They
    /// get no share of the size.
    pub asides: Vec<usize>,
}

impl Shape {
    pub fn of_query(plan: &Plan) -> Shape {
        Shape { branches: plan.actions.iter().filter_map(Action::growth).count(), asides: vec![] }
    }
}

impl Growth {
    pub fn new(program: &Program, clause: &Clause, known: Mask) -> Self {
        let (procedures, plan) =
            (program.procedures(), program.plans().for_clause(clause, known, Purpose::Generate));
        let branches = Shape::of_query(&plan).branches;
        let callee = |action: &Action| match action.operation {
            Operation::Call { search, .. } => Some(search),
            _ => None,
        };
        let is_aside = |&index: &usize| {
            let grown =
                callee(&plan.actions[index]).filter(|_| plan.actions[index].growth().is_some());
            grown.is_some_and(|search| !procedures.graph().leads_back(clause.search, search))
        };
        let asides: Vec<usize> = (0..plan.actions.len()).filter(is_aside).collect();
        Growth {
            eliminates: branches > 0 && eliminates(procedures, clause, &plan),
            looks_up: branches == 0
                && plan.actions.iter().filter_map(callee).any(|it| procedures[it].waits),
            shape: Shape {
                asides: if asides.len() < branches { asides } else { vec![] },
                branches,
            },
            plan,
        }
    }
}

fn eliminates(procedures: &Procedures, clause: &Clause, plan: &Plan) -> bool {
    // The variables that the outputs of grown premises can flow into.
    let mut is_reached = vec![false; clause.slots.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for action in &plan.actions {
            let flows_in = |args: &[Pattern]| {
                args.iter().flat_map(Pattern::variables).any(|it| is_reached[it])
            };
            let reached = match &action.operation {
                Operation::Call { search, args, growth, .. }
                    if growth.is_some() || flows_in(args) =>
                {
                    match (growth, procedures[*search].kind) {
                        (None, JudgmentKind::Declared) => {
                            args.iter().filter_map(Pattern::variable).collect()
                        }
                        _ => variables_in(args, !procedures[*search].inputs),
                    }
                }
                Operation::Builtin(Builtin::Substitute(_), operands)
                    if flows_in(&operands[1..]) =>
                {
                    operands[0].variables().collect()
                }
                _ => vec![],
            };
            reached
                .into_iter()
                .for_each(|it| has_grown |= !std::mem::replace(&mut is_reached[it], true));
        }
    }
    let (own, args) = (&procedures[clause.search], &clause.source.conclusion.args);
    members(!own.inputs, own.arity).any(|at| args[at].variable().is_some_and(|it| is_reached[it]))
}

/// Whether some rule behind a judgment leaves a part of its subject, of this sort, to no premise of
/// its own, as a checker that keeps its work in a continuation does. Growing derivations is then a
/// poor way to find terms.
pub(crate) fn is_algorithmic(program: &Program, judgment: OpId, sort: SortId) -> bool {
    let (theory, procedures) = (program.theory(), program.procedures());
    let root = theory.judgment(judgment).search;
    let hides_a_part = |procedure: &Procedure, clause: &Clause| {
        let source = &clause.source;
        let atoms = || source.premises.iter().filter_map(|premise| premise.0.atom());
        let is_grown = |variable: usize| {
            atoms().any(|atom| {
                let callee = procedures.usual(atom.op);
                !matches!(callee.kind, JudgmentKind::Subsort | JudgmentKind::Function)
                    && variables_in(&atom.args, callee.subjects).contains(&variable)
            })
        };
        // A lookup that skips an entry passes its parts to no premise at all.
        let is_passed_on =
            |it: usize| atoms().any(|atom| variables_in(&atom.args, !0).contains(&it));
        let subject = source.conclusion.args.get(procedure.indexed_arg);
        let mut parts = subject
            .into_iter()
            .flat_map(Pattern::variables)
            .filter(|&it| source.variables[it].sort == sort);
        source.generates
            && parts.any(|it| !is_grown(it) && (clause.search == root || is_passed_on(it)))
    };
    let reached = procedures.graph().closure(root).map(|id| &procedures[id]);
    let mut declared =
        reached.filter(|it| it.kind == JudgmentKind::Declared && !theory.judgment(it.op).is_aid);
    declared.any(|procedure| procedure.clauses.iter().any(|clause| hides_a_part(procedure, clause)))
}
