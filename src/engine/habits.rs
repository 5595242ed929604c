//! What the generator reads off the rules: which forms are worth planting, and how to use a rule.

use super::plan::{Action, Operation, Plan, Purpose};
use super::program::{Clause, Procedure, Program, bit};
use super::sorts::Sorts;
use crate::term::{OpId, SortId};
use crate::theory::{Builtin, JudgmentKind, Pattern, RuleId, Theory};

/// A nested form that some rule looks for, such as a redex. Chance alone rarely makes one.
pub(super) struct Seed {
    pub pattern: Pattern,
    /// The rule that looks for it, whose variables it has.
    pub rule: RuleId,
}

/// The seeds of each sort.
pub(super) fn seeds(theory: &Theory) -> Vec<Vec<Seed>> {
    let mut seeds: Vec<Vec<Seed>> = theory.signature.sorts.iter().map(|_| vec![]).collect();
    for (id, rule) in theory.rules.iter().enumerate() {
        let judgment = theory.judgment(rule.conclusion.op);
        if judgment.is_aid
            || !matches!(judgment.kind, JudgmentKind::Declared | JudgmentKind::Subsort)
        {
            continue;
        }
        let args = rule.conclusion.args.iter().zip(&judgment.outputs);
        let inputs = args.filter(|(_, is_output)| !**is_output).map(|(arg, _)| arg);
        let plugs = rule.premises.iter().filter_map(|premise| premise.condition.atom());
        let plugs = plugs.filter(|atom| theory.judgment(atom.op).kind == JudgmentKind::Plug);
        let is_reduction =
            judgment.kind == JudgmentKind::Subsort || is_reduction(theory, judgment.op);
        for pattern in inputs.chain(plugs.map(|atom| &atom.args[1])) {
            let Some(op) = pattern.op() else { continue };
            let known = &mut seeds[theory.signature.op(op).sort.index()];
            let is_nested = pattern.args().iter().any(|arg| arg.op().is_some());
            let is_new = !known.iter().any(|seed| same_shape(&seed.pattern, pattern));
            if is_nested && is_reduction && is_new {
                known.push(Seed { pattern: pattern.clone(), rule: id });
            }
        }
    }
    seeds
}

/// For each sort, its constructors and seeds that bind a name in one part and have one more part.
pub(super) fn binding_forms(
    theory: &Theory,
    sorts: &Sorts,
    seeds: &[Vec<Seed>],
) -> Vec<Vec<Pattern>> {
    let signature = &theory.signature;
    let of_sort = |sort: SortId| {
        let plain = theory
            .constructors(sort)
            .iter()
            .map(|&op| Pattern::Apply(op, vec![Pattern::Variable(0); signature.op(op).args.len()]));
        let binds_a_value = |form: &Pattern| {
            let (mut binders, mut inside, mut outside) = (0, 0, 0);
            for (part, op) in form.parts().filter_map(|part| Some((part, part.op()?))) {
                let own = &sorts.binders[op.index()];
                binders += own.len();
                for (index, arg) in part.args().iter().enumerate() {
                    let is_hole = arg.op().is_none() && signature.op(op).args[index] == sort;
                    let is_bound = own.iter().any(|binder| binder.covers(index));
                    *if is_bound { &mut inside } else { &mut outside } += usize::from(is_hole);
                }
            }
            [binders, inside, outside] == [1; 3]
        };
        plain
            .chain(seeds[sort.index()].iter().map(|seed| seed.pattern.clone()))
            .filter(binds_a_value)
            .collect()
    };
    signature.sort_ids().map(of_sort).collect()
}

/// Whether a judgment turns a term into one of the same sort, or says what a term does.
fn is_reduction(theory: &Theory, judgment: OpId) -> bool {
    let (sorts, outputs) =
        (&theory.signature.op(judgment).args, &theory.judgment(judgment).outputs);
    let of_mode =
        |mode: bool| sorts.iter().zip(outputs).filter(move |it| *it.1 == mode).map(|it| it.0);
    of_mode(true).all(|output| of_mode(false).any(|input| input == output))
}

fn same_shape(left: &Pattern, right: &Pattern) -> bool {
    left.parts().map(Pattern::op).eq(right.parts().map(Pattern::op))
}

impl Program {
    /// Whether a rule's result comes out of what its grown premises give, as an elimination's
    /// does. Such a rule gets no nearer to a term of the wanted type.
    pub(super) fn eliminates(&self, clause: &Clause, plan: &Plan) -> bool {
        let mut flows = vec![false; clause.slots.len()];
        let outputs = |search: usize, args: &[Pattern]| -> Vec<usize> {
            let inputs = self.procedures[search].inputs;
            let args = args.iter().enumerate().filter(|(at, _)| inputs & bit(*at) == 0);
            args.flat_map(|(_, arg)| arg.variables()).collect()
        };
        for action in plan.actions.iter().chain(&plan.actions).chain(&plan.actions) {
            let flows_in =
                |args: &[Pattern]| args.iter().flat_map(Pattern::variables).any(|it| flows[it]);
            let reached = match &action.operation {
                Operation::Call { search, args, growth: Some(_), .. } => outputs(*search, args),
                Operation::Call { search, args, .. } if flows_in(args) => {
                    match self.procedures[*search].kind {
                        JudgmentKind::Declared => {
                            args.iter().filter_map(Pattern::variable).collect()
                        }
                        _ => outputs(*search, args),
                    }
                }
                Operation::Builtin(Builtin::Substitute(_), operands)
                    if flows_in(&operands[1..]) =>
                {
                    operands[0].variables().collect()
                }
                _ => vec![],
            };
            reached.into_iter().for_each(|variable| flows[variable] = true);
        }
        let inputs = self.procedures[clause.search].inputs;
        let mut args = clause.source.conclusion.args.iter().enumerate();
        args.any(|(at, arg)| inputs & bit(at) == 0 && arg.variable().is_some_and(|it| flows[it]))
    }

    pub(super) fn looks_up(&self, plan: &Plan) -> bool {
        let waits = |action: &Action| matches!(action.operation, Operation::Call { search, .. } if self.procedures[search].waits);
        plan.branches == 0 && plan.actions.iter().any(waits)
    }

    pub(super) fn asides(&self, clause: &Clause, plan: &Plan) -> Vec<usize> {
        let is_aside = |&index: &usize| {
            matches!(plan.actions[index].operation, Operation::Call { search, growth: Some(_), .. }
                if search != clause.search && !self.procedures[search].reaches[clause.search])
        };
        let asides: Vec<usize> = (0..plan.actions.len()).filter(is_aside).collect();
        if asides.len() < plan.branches { asides } else { vec![] }
    }

    /// Whether some rule behind a judgment leaves a part of its subject, of this sort, to no premise
    /// of its own, as a checker that keeps its work in a continuation does. Building derivations
    /// is then a poor way to find terms.
    pub fn is_algorithmic(&self, judgment: OpId, sort: SortId) -> bool {
        let root = self.theory.judgment(judgment).search;
        let reached = (0..self.procedures.len())
            .filter(|&id| id == root || self.procedures[root].reaches[id]);
        let procedures = reached
            .map(|id| &self.procedures[id])
            .filter(|it| it.kind == JudgmentKind::Declared && !self.theory.judgment(it.op).is_aid);
        procedures.flat_map(|it| it.clauses.iter().map(move |clause| (it, clause))).any(
            |(procedure, clause)| {
                let source = &clause.source;
                let subject = source.conclusion.args.get(procedure.indexed_arg);
                let is_grown = |variable: usize| {
                    let atoms = source.premises.iter().filter_map(|premise| premise.0.atom());
                    let mut atoms = atoms
                        .filter(|atom| self.theory.judgment(atom.op).kind != JudgmentKind::Subsort);
                    atoms.any(|atom| {
                        let mut subjects = self.subjects(atom.op);
                        self.theory.judgment(atom.op).kind != JudgmentKind::Function
                            && subjects.any(|at| atom.args[at].variables().any(|it| it == variable))
                    })
                };
                // A lookup that skips an entry passes its parts to no premise at all.
                let is_passed_on = |variable: usize| {
                    let mut judged = source.premises.iter().filter(|it| it.0.atom().is_some());
                    judged.any(|it| it.0.variables().any(|other| other == variable))
                };
                let parts = subject.into_iter().flat_map(Pattern::variables);
                let mut parts = parts.filter(|&variable| source.variables[variable].sort == sort);
                source.generates
                    && parts.any(|it| !is_grown(it) && (clause.search == root || is_passed_on(it)))
            },
        )
    }

    /// Makes the plans for the usual modes now, so that the first cases do not wait for them.
    pub fn prepare(&self) {
        let usual = |(search, it): (u32, &Procedure)| [(search, it.inputs), (search, it.all)];
        self.prepare_routines((0..).zip(&self.procedures).flat_map(usual).collect());
        for procedure in &self.procedures {
            for known in [procedure.inputs, procedure.all] {
                for clause in &procedure.clauses {
                    self.plan(clause, known, Purpose::Derive);
                    self.plan(clause, known & !procedure.subjects, Purpose::Derive);
                    if procedure.waits {
                        self.plan(clause, known & !procedure.subjects, Purpose::Generate);
                    }
                }
            }
        }
    }
}
