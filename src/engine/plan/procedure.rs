//! A search with its clauses indexed, so that a goal meets only those that may fit it.

use super::clause::Clause;
use crate::engine::machine::{Machine, Value};
use crate::logic::JudgmentKind;
use crate::logic::analysis::modes::{Mask, bit, inputs, mask};
use crate::logic::analysis::sorts::Sorts;
use crate::term::OpId;
use crate::theory::{Search, Theory};
use smallvec::SmallVec;

/// Positions among a procedure's clauses.
pub(crate) type Candidates = SmallVec<[u32; 32]>;

/// Which of a goal's arguments have no unknown in them, and which are just an unknown.
#[derive(Clone, Copy)]
pub(crate) struct Modes {
    pub ground: Mask,
    pub unknown: Mask,
}

impl Modes {
    #[inline]
    pub fn of(args: &[Value]) -> Modes {
        let mut modes = Modes { ground: 0, unknown: 0 };
        for arg in args.iter().rev() {
            modes.ground = modes.ground << 1 | Mask::from(arg.term().is_some());
            modes.unknown = modes.unknown << 1 | Mask::from(arg.is_unknown());
        }
        modes
    }
}

/// A clause in the index, with what is quick to test of a goal before entering it.
struct Candidate {
    clause: u32,
    /// Two more arguments whose operators its conclusion fixes. The rest are left to unification.
    keys: [Option<(u16, OpId)>; 2],
    must_be_known: Mask,
    must_be_unknown: Mask,
}

pub(crate) struct Procedure {
    pub op: OpId,
    pub kind: JudgmentKind,
    pub arity: usize,
    pub all: Mask,
    pub inputs: Mask,
    /// The arguments that most of its rules take apart.
    pub subjects: Mask,
    /// The arguments that an alternative needs to be known.
    pub asked_about: Mask,
    /// It is `@first`: one answer is as good as any.
    pub commits: bool,
    /// Its own alternatives leave out no derivation.
    pub is_complete: bool,
    /// With no subject known it has endless answers, so it had better wait.
    pub waits: bool,
    /// It can lead to an aid that asks whether its subjects are unknown, so when it runs matters.
    pub is_timed: bool,
    /// Its inputs leave it one answer at most.
    pub is_functional: bool,
    /// It can lead to an aid whose answer depends on how much of an output is known.
    pub heeds_outputs: bool,
    /// If it joins lists that bind nothing, their empty one.
    pub empty_list: Option<OpId>,
    pub clauses: Vec<Clause>,
    pub indexed_arg: usize,
    /// The clauses for each constructor of that argument, and last for any other value: those for
    /// deriving, and those for generating.
    index: Vec<[Vec<Candidate>; 2]>,
}

impl Procedure {
    /// All that does not depend on other procedures.
    pub(super) fn new(
        theory: &Theory,
        sorts: &Sorts,
        search: &Search,
        mut clauses: Vec<Clause>,
    ) -> Self {
        let (arity, kind) = (search.outputs.len(), theory.judgment(search.op).kind);
        let takes_apart = |index: usize| {
            let alternatives = search.alternatives.iter();
            alternatives.filter(|it| it.conclusion.args[index].variable().is_none()).count()
        };
        let counts: Vec<usize> = (0..arity).map(takes_apart).collect();
        let splits = matches!(kind, JudgmentKind::Plug | JudgmentKind::Append);
        let eligible = || (0..arity).filter(|&index| splits || !search.outputs[index]);
        let most = eligible().map(|index| counts[index]).max().unwrap_or(0);
        let indexed_arg = eligible().max_by_key(|&index| (counts[index], splits.then_some(index)));
        for clause in &mut clauses {
            clause.indexed_op = indexed_arg.and_then(|arg| clause.source.conclusion.args[arg].op());
        }
        let sort = indexed_arg.map(|index| sorts.op(search.op).args[index]);
        let constructors = sort.map_or(&[][..], |sort| sorts.constructors(sort));
        let ops = constructors.iter().copied().map(Some).chain([None]);
        let entry =
            |op| [false, true].map(|generates| candidates(&clauses, indexed_arg, op, generates));
        Procedure {
            op: search.op,
            kind,
            arity,
            all: mask(0..arity),
            inputs: inputs(&search.outputs),
            subjects: mask(eligible().filter(|&index| counts[index] * 2 >= most.max(1))),
            asked_about: clauses.iter().fold(0, |all, clause| all | clause.must_be_known),
            commits: search.first,
            is_complete: super::searches::is_complete(theory, search),
            waits: false,
            is_timed: false,
            is_functional: false,
            heeds_outputs: false,
            empty_list: empty_list(theory, search),
            indexed_arg: indexed_arg.unwrap_or(0),
            index: ops.map(entry).collect(),
            clauses,
        }
    }

    /// The arguments of a goal that premises can count on.
    #[inline]
    pub fn known(&self, modes: Modes) -> Mask {
        modes.ground | self.inputs & !modes.unknown
    }

    #[inline(always)]
    fn indexed(&self, machine: &Machine, args: &[Value]) -> &[Vec<Candidate>; 2] {
        let op = args.get(self.indexed_arg).and_then(|&arg| machine.op_of(arg));
        &self.index[machine.sorts.position(op).min(self.index.len() - 1)]
    }

    /// Whether the index alone shows that no clause fits a goal.
    #[inline(always)]
    pub fn rules_out(&self, machine: &Machine, args: &[Value]) -> bool {
        self.indexed(machine, args).iter().all(Vec::is_empty)
    }

    /// Adds the clauses whose conclusions have the goal's outermost operators.
    #[inline]
    pub fn find_candidates(
        &self,
        machine: &Machine,
        args: &[Value],
        modes: Modes,
        generates: bool,
        found: &mut Candidates,
    ) {
        let fits = |key: Option<(u16, OpId)>| {
            key.is_none_or(|(arg, op)| {
                modes.unknown & bit(arg.into()) != 0
                    || machine.op_of(args[usize::from(arg)]) == Some(op)
            })
        };
        for it in &self.indexed(machine, args)[usize::from(generates)] {
            let unmet = it.must_be_known & !modes.ground | it.must_be_unknown & !modes.unknown;
            if unmet == 0 && fits(it.keys[0]) && fits(it.keys[1]) {
                found.push(it.clause);
            }
        }
    }
}

fn candidates(
    clauses: &[Clause],
    indexed_arg: Option<usize>,
    op: Option<OpId>,
    generates: bool,
) -> Vec<Candidate> {
    let fits = |(_, Clause { source, indexed_op, .. }): &(u32, &Clause)| {
        (if generates { source.generates } else { source.derives })
            && (op.is_none() || indexed_op.is_none() || *indexed_op == op)
    };
    let candidate = |(position, clause): (u32, &Clause)| {
        let args = clause.source.conclusion.args.iter().enumerate();
        let args = args.filter(|(at, _)| Some(*at) != indexed_arg);
        let mut keys = args.filter_map(|(at, arg)| Some((at as u16, arg.op()?)));
        Candidate {
            clause: position,
            keys: [keys.next(), keys.next()],
            must_be_known: clause.must_be_known,
            must_be_unknown: clause.must_be_unknown,
        }
    };
    (0..).zip(clauses).filter(fits).map(candidate).collect()
}

fn empty_list(theory: &Theory, search: &Search) -> Option<OpId> {
    if theory.judgment(search.op).kind != JudgmentKind::Append || search.is_aid {
        return None;
    }
    let mut backs = search.alternatives.iter().filter_map(|each| each.conclusion.args[1].op());
    let empty = backs.next()?;
    backs.all(|op| theory.signature.op(op).binders.is_empty()).then_some(empty)
}
