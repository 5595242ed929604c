//! Turns plans into code. Wherever an unknown would have to be kept, the code gives up.

use super::code::{
    Answers, Call, Decomposition, Imposition, Instruction, Routine, Rule, Script, Stage, WHOLE,
    Work,
};
use super::registers::{Hole, Register};
use crate::engine::machine::Slot;
use crate::engine::plan::{Action, Clause, Operation, Plan, Plans, Procedure, Procedures};
use crate::engine::proof::StepId;
use crate::logic::analysis::modes::{Mask, bit, mask, members};
use crate::logic::{Builtin, Condition, JudgmentKind, Pattern};
use crate::term::SortKind;
use crate::theory::SearchId;

#[derive(Clone)]
struct Compiler<'a> {
    procedures: &'a Procedures,
    slots: &'a [Slot],
    /// The patterns whose terms are in registers.
    held: Vec<(Pattern, Register)>,
    used: usize,
    cited: Vec<Register<StepId>>,
    /// The sides of equations that wait for one of them to be known.
    equations: Vec<&'a [Pattern]>,
    /// The contexts whose holes are known, but which have not been built.
    contexts: Vec<Context>,
    /// This is for the production of a context, which leaves the walk to its caller.
    is_layer: bool,
}

#[derive(Clone, Copy)]
struct Context {
    variable: usize,
    hole: Register<Hole>,
    citation: Option<usize>,
}

type Code = Vec<Instruction>;

impl<'a> Compiler<'a> {
    fn new(procedures: &'a Procedures, slots: &'a [Slot], plan: &Plan) -> Self {
        let cited = vec![Register::UNKNOWN; plan.citations];
        Compiler {
            procedures,
            slots,
            held: vec![],
            used: 0,
            cited,
            equations: vec![],
            contexts: vec![],
            is_layer: false,
        }
    }

    /// The first of `count` new registers. With too few left, the code gives up here.
    fn allocate<T>(&mut self, count: usize, code: &mut Code) -> Register<T> {
        self.used += count;
        if Register::<T>::nth(self.used).is_none() {
            code.push(Instruction::GiveUp);
        }
        Register::nth(self.used - count).unwrap_or(Register::UNKNOWN)
    }

    fn holder(&self, pattern: &Pattern) -> Option<Register> {
        self.held.iter().find(|(held, _)| held == pattern).map(|&(_, register)| register)
    }

    fn variable(&self, variable: usize) -> Option<Register> {
        self.holder(&Pattern::Variable(variable as u32))
    }

    fn knows(&self, pattern: &Pattern) -> bool {
        pattern.variables().all(|variable| self.variable(variable).is_some())
    }

    fn build(&mut self, pattern: &Pattern, code: &mut Code) -> Register {
        if let Some(register) = self.holder(pattern) {
            return register;
        }
        let args = pattern.args().iter().map(|arg| self.build(arg, code)).collect();
        let to = self.allocate(1, code);
        code.push(match pattern {
            Pattern::Apply(op, _) => Instruction::Build { op: *op, args, to },
            Pattern::Variable(_) | Pattern::Any => Instruction::GiveUp,
            _ => Instruction::Literal { pattern: Box::new(pattern.clone()), to },
        });
        self.held.push((pattern.clone(), to));
        to
    }

    fn build_variables(
        &mut self,
        variables: impl Iterator<Item = usize>,
        code: &mut Code,
    ) -> Box<[Register]> {
        variables.map(|variable| self.build(&Pattern::Variable(variable as u32), code)).collect()
    }

    /// Matches the term in a register against a pattern.
    fn take_apart(&mut self, pattern: &Pattern, from: Register, code: &mut Code) {
        let has_named_binder = pattern.op().is_some_and(|op| {
            let binders = self.procedures.sorts().op(op).binders.iter();
            let mut bound = binders.flat_map(|binder| pattern.args()[binder.arg].variables());
            bound.any(|variable| self.variable(variable).is_some())
        });
        match pattern {
            Pattern::Variable(_) if !self.knows(pattern) => {}
            Pattern::Apply(op, args) if !has_named_binder && self.holder(pattern).is_none() => {
                let to: Register = self.allocate(args.len(), code);
                code.push(Instruction::Unpack { from, op: *op, to });
                for (index, arg) in args.iter().enumerate() {
                    self.take_apart(arg, to.after(index), code);
                }
            }
            _ if self.knows(pattern) => {
                let wanted = self.build(pattern, code);
                return code.push(Instruction::Equal(wanted, from));
            }
            _ => {
                let other = Pattern::Variable(self.slots.len() as u32);
                self.held.push((other.clone(), from));
                self.impose(Builtin::Equal, &[pattern.clone(), other.clone()], code);
                self.held.retain(|(held, _)| *held != other);
            }
        }
        self.held.push((pattern.clone(), from));
    }

    fn impose(&mut self, builtin: Builtin, operands: &[Pattern], code: &mut Code) {
        let (mut given, mut sought) = (Vec::new(), Vec::new());
        let mut variables: Vec<usize> = operands.iter().flat_map(Pattern::variables).collect();
        variables.sort_unstable();
        variables.dedup();
        for variable in variables {
            match self.variable(variable) {
                Some(register) => given.push((variable, register)),
                None => sought.push((variable, self.allocate(1, code))),
            }
        }
        let found = sought.iter().map(|&(variable, to)| (Pattern::Variable(variable as u32), to));
        self.held.extend(found);
        // One more slot holds the term that is being matched.
        let slots = self.slots.iter().chain(self.slots.first()).copied().collect();
        let imposition = Imposition { builtin, operands: operands.to_vec(), slots, given, sought };
        code.push(Instruction::Impose(Box::new(imposition)));
    }

    fn is_name(&self, pattern: &Pattern) -> bool {
        let sort = pattern.variable().map(|variable| self.slots[variable].sort);
        sort.is_some_and(|sort| self.procedures.sorts().kind(sort) == SortKind::Names)
    }

    fn builtin(&mut self, builtin: Builtin, operands: &'a [Pattern], code: &mut Code) {
        let is_whole = |pattern: &Pattern| {
            self.knows(pattern) && pattern.parts().all(|part| *part != Pattern::Any)
        };
        match (builtin, operands) {
            (Builtin::Equal, _) => self.equations.push(operands),
            (Builtin::Differ, [left, right]) if is_whole(left) && is_whole(right) => {
                let (left, right) = (self.build(left, code), self.build(right, code));
                code.push(Instruction::Differ(left, right));
            }
            (Builtin::Fresh, [name, term]) if self.is_name(name) => {
                let (name, term) = (self.build(name, code), self.build(term, code));
                code.push(Instruction::Fresh(name, term));
            }
            (Builtin::Substitute(replace), [result, term, name, value]) if self.is_name(name) => {
                let operands = [term, name, value].map(|operand| self.build(operand, code));
                let to = self.allocate(1, code);
                code.push(Instruction::Substitute { replace, operands, to });
                self.take_apart(result, to, code);
            }
            _ => self.impose(builtin, operands, code),
        }
    }

    fn solve_equations(&mut self, code: &mut Code) {
        let is_ready = |this: &Self, sides: &[Pattern]| sides.iter().any(|side| this.knows(side));
        while let Some(at) = self.equations.iter().position(|sides| is_ready(self, sides)) {
            let sides = self.equations.remove(at);
            let known = usize::from(!self.knows(&sides[0]));
            let from = self.build(&sides[known], code);
            self.take_apart(&sides[1 - known], from, code);
        }
    }

    /// The arguments to call a search with, if leaving the others wholly unknown loses no answer.
    fn mode(&self, callee: &Procedure, args: &[Pattern]) -> Option<Mask> {
        let known = mask((0..args.len()).filter(|&index| self.knows(&args[index])));
        let is_plain = |index: usize| {
            let mut others = args.iter().enumerate().filter(|&(other, _)| other != index);
            args[index].variable().is_some() && others.all(|(_, other)| *other != args[index])
        };
        let is_plain = (0..args.len()).all(|index| known & bit(index) != 0 || is_plain(index))
            && self.equations.is_empty();
        let whole = bit(args.len().saturating_sub(1));
        let has_inputs = callee.inputs & !known == 0;
        match callee.kind {
            _ if has_inputs && callee.is_functional => Some(callee.inputs),
            _ if has_inputs => (is_plain || !callee.heeds_outputs).then_some(known),
            // All the ways to split a term serve every rule that looks for one.
            JudgmentKind::Plug if known & whole != 0 && known & 1 == 0 => Some(whole),
            JudgmentKind::Plug | JudgmentKind::Append if known & whole != 0 => Some(known),
            _ => (is_plain && !callee.commits && callee.subjects & known != 0).then_some(known),
        }
    }

    fn call(&mut self, search: SearchId, patterns: &[Pattern], citation: Option<usize>) -> Work {
        let Some(known) = self.mode(&self.procedures[search], patterns) else {
            return Work::Test([Instruction::GiveUp].into());
        };
        let (mut code, mut fit) = (Code::new(), Code::new());
        let arg = |(index, pattern)| match known & bit(index) {
            0 => Register::UNKNOWN,
            _ => self.build(pattern, &mut code),
        };
        let args = patterns.iter().enumerate().map(arg).collect();
        let outputs = patterns.len() - known.count_ones() as usize;
        let to: Register<StepId> = self.allocate(1 + outputs, &mut code);
        citation.into_iter().for_each(|citation| self.cited[citation] = to);
        for (offset, index) in (1..).zip(members(!known, patterns.len())) {
            self.take_apart(&patterns[index], to.after(offset), &mut fit);
        }
        self.solve_equations(&mut fit);
        let call = Call { search: search as u32, known, args, to, outputs, fit: fit.into() };
        Work::Call(code.into(), call)
    }

    /// A walk in place of a call, if this asks for a context and what it holds.
    fn decompose(
        &mut self,
        search: SearchId,
        args: &[Pattern],
        citation: Option<usize>,
    ) -> Option<Work> {
        let variable = args.first()?.variable().filter(|_| !self.knows(&args[0]))?;
        let is_alone = args[1..].iter().flat_map(Pattern::variables).all(|it| it != variable);
        if self.is_layer
            || !is_walkable(self.procedures, search)
            || !self.knows(&args[WHOLE])
            || !is_alone
            || !self.equations.is_empty()
        {
            return None;
        }
        let (mut code, mut fit) = (Code::new(), Code::new());
        let whole = self.build(&args[WHOLE], &mut code);
        let hole: Register<Hole> = self.allocate(3, &mut code);
        self.take_apart(&args[1], hole.filling(), &mut fit);
        self.contexts.push(Context { variable, hole, citation });
        let how =
            Decomposition { search: search as u32, whole, hole, fit: fit.into(), local: None };
        Some(Work::Decompose(code.into(), how))
    }

    /// Builds the contexts that are wanted.
    fn enclose(&mut self, is_wanted: impl Fn(usize) -> bool, stages: &mut Vec<Stage>) {
        let wanted: Vec<Context> =
            self.contexts.extract_if(.., |it| is_wanted(it.variable)).collect();
        for Context { variable, hole, citation } in wanted {
            let mut code = Code::new();
            let to: Register<StepId> = self.allocate(2, &mut code);
            stages.extend(Stage::of(code));
            stages.push(Stage { work: Work::Enclose { hole, to }, premise: None });
            citation.into_iter().for_each(|citation| self.cited[citation] = to);
            self.held.push((Pattern::Variable(variable as u32), to.after(1)));
        }
    }

    /// For an action that may decompose a term: see [`Decomposition::local`].
    fn local_actions(&self, action: &Action, later: &[Action]) -> Option<usize> {
        let Operation::Call { search, args, .. } = &action.operation else { return None };
        let [context, hole, _] = &args[..] else { return None };
        if self.procedures[*search].kind != JudgmentKind::Plug || !self.contexts.is_empty() {
            return None;
        }
        let known = self.held.iter().filter_map(|(pattern, _)| pattern.variable());
        let outside: Vec<usize> = known.chain(context.variables()).collect();
        let is_local = |it: &&Action| {
            !matches!(it.operation, Operation::NewName(_))
                && !outside.iter().any(|&variable| it.mentions(variable))
        };
        (!hole.variables().any(|it| outside.contains(&it)))
            .then(|| later.iter().take_while(is_local).count())
    }

    fn stages(&mut self, actions: &'a [Action]) -> Vec<Stage> {
        let mut stages = Vec::new();
        for (index, action) in actions.iter().enumerate() {
            self.enclose(|variable| action.mentions(variable), &mut stages);
            let local = self.local_actions(action, &actions[index + 1..]);
            let mut stage = self.stage(action);
            if let Work::Decompose(_, how) = &mut stage.work {
                how.local = local;
            }
            stages.push(stage);
        }
        self.enclose(|_| true, &mut stages);
        stages
    }

    fn stage(&mut self, action: &'a Action) -> Stage {
        let work = match &action.operation {
            Operation::Call { search, args, citation, .. } => self
                .decompose(*search, args, *citation)
                .unwrap_or_else(|| self.call(*search, args, *citation)),
            Operation::Not(denied) if self.equations.is_empty() => {
                let mut inner = Compiler { contexts: vec![], ..self.clone() };
                let mut stages = inner.stages(denied);
                stages.extend(inner.finish(Code::new()));
                Work::Not(stages.into())
            }
            _ => Work::Test(self.test(action)),
        };
        Stage { work, premise: action.premise }
    }

    fn test(&mut self, action: &'a Action) -> Box<[Instruction]> {
        let mut code = Code::new();
        match &action.operation {
            Operation::Builtin(builtin, operands) => self.builtin(*builtin, operands, &mut code),
            Operation::NewName(variable) if self.variable(*variable).is_some() => {}
            Operation::NewName(variable) => {
                let to = self.allocate(1, &mut code);
                code.push(Instruction::NewName { sort: self.slots[*variable].sort, to });
                self.held.push((Pattern::Variable(*variable as u32), to));
            }
            Operation::Call { .. } | Operation::Not(_) => code.push(Instruction::GiveUp),
        }
        self.solve_equations(&mut code);
        code.into()
    }

    fn finish(&self, mut code: Code) -> Option<Stage> {
        code.extend(self.equations.first().map(|_| Instruction::GiveUp));
        Stage::of(code)
    }
}

/// Whether this is a context, each of whose productions only asks that some parts be in subsorts.
fn is_walkable(procedures: &Procedures, search: SearchId) -> bool {
    let is_part = |(condition, _): &(Condition, _)| {
        let kind = condition.atom().map(|atom| procedures.usual(atom.op).kind);
        matches!(kind, Some(JudgmentKind::Plug | JudgmentKind::Subsort))
    };
    let reached = procedures.graph().closure(search).map(|it| &procedures[it]);
    let mut productions =
        reached.filter(|it| it.kind == JudgmentKind::Plug).flat_map(|it| &it.clauses);
    procedures[search].kind == JudgmentKind::Plug
        && productions.all(|clause| clause.source.premises.iter().all(is_part))
}

pub(super) fn routine(plans: &Plans, procedure: &Procedure, known: Mask) -> Routine {
    let sorts = plans.procedures().sorts();
    let applies = |clause: &&Clause| {
        clause.source.derives
            && (clause.must_be_known & !known | clause.must_be_unknown & known) == 0
    };
    let mut clauses: Vec<&Clause> = procedure.clauses.iter().filter(applies).collect();
    // The solver rations these, so it too finds the other rules' derivations first.
    clauses.sort_by_key(|clause| clause.is_rationed);
    let op_at = |clause: &Clause, arg: usize| clause.source.conclusion.args[arg].op();
    let scrutiny = |&arg: &usize| clauses.iter().filter_map(|it| op_at(it, arg)).count();
    let indexed = members(known, procedure.arity).max_by_key(scrutiny);
    let sort = indexed.map(|arg| sorts.op(procedure.op).args[arg]);
    let constructors = sort.map_or(&[][..], |sort| sorts.constructors(sort));
    let candidates = |op| {
        let fits = |&at: &u32| {
            let own = indexed.and_then(|arg| op_at(clauses[at as usize], arg));
            own.is_none() || own == op
        };
        (0..clauses.len() as u32).filter(fits).collect()
    };
    let is_determined = procedure.is_functional && procedure.inputs & !known == 0;
    Routine {
        indexed: indexed.and_then(Register::nth).unwrap_or(Register::UNKNOWN),
        index: constructors.iter().copied().map(Some).chain([None]).map(candidates).collect(),
        rules: clauses.iter().map(|clause| rule(plans, clause, known)).collect(),
        commits: procedure.commits,
        is_structural: matches!(
            procedure.kind,
            JudgmentKind::Plug | JudgmentKind::Append | JudgmentKind::Subsort
        ),
        answers: match procedure.kind {
            _ if procedure.commits || is_determined || known == procedure.all => Answers::One,
            JudgmentKind::Plug | JudgmentKind::Append => Answers::Distinct,
            _ => Answers::Any,
        },
    }
}

fn rule(plans: &Plans, clause: &Clause, known: Mask) -> Rule {
    let (procedures, plan) = (plans.procedures(), plans.derivation(clause, known));
    let args = &clause.source.conclusion.args;
    let mut compiler = Compiler::new(procedures, &clause.slots, plan);
    let (mut head, mut end) = (Code::new(), Code::new());
    compiler.is_layer = procedures[clause.search].kind == JudgmentKind::Plug;
    let first: Register = compiler.allocate(args.len(), &mut head);
    for &(index, _) in plan.head.iter().filter(|(index, _)| known & bit(*index) != 0) {
        compiler.take_apart(&args[index], first.after(index), &mut head);
    }
    let (guards, rest) = plan.actions.split_at(plan.guards);
    let guards = guards.iter().map(|guard| (compiler.test(guard), guard.premise)).collect();
    let mut body = compiler.stages(rest);
    let count =
        clause.source.rule.map_or(0, |rule| procedures.theory().rules[rule].variables.len());
    let values = compiler.build_variables(0..count, &mut end);
    let outputs =
        members(!known, args.len()).map(|index| compiler.build(&args[index], &mut end)).collect();
    body.extend(compiler.finish(end));
    Rule {
        rule: clause.source.rule,
        head: head.into(),
        guards,
        binds: clause.binders.binds,
        chooses_names: !clause.binders.significant.is_empty(),
        body: body.into(),
        values,
        cited: compiler.cited.into(),
        outputs,
    }
}

pub(super) fn script(
    procedures: &Procedures,
    plan: &Plan,
    slots: &[Slot],
    given: &[usize],
    sought: &[usize],
) -> Option<Script> {
    let (mut compiler, mut end) = (Compiler::new(procedures, slots, plan), Code::new());
    Register::<()>::nth(given.len())?;
    for &variable in given {
        let register = compiler.allocate(1, &mut end);
        compiler.held.push((Pattern::Variable(variable as u32), register));
    }
    let mut body = compiler.stages(&plan.actions);
    let sought = compiler.build_variables(sought.iter().copied(), &mut end);
    body.extend(compiler.finish(end));
    Some(Script { body: body.into(), sought, cited: compiler.cited.into() })
}
