//! Mode analysis: which arguments a condition needs, and which variables then become known.

use crate::logic::condition::{Builtin, Condition};
use crate::logic::pattern::Pattern;
use crate::logic::rule::{Judgment, JudgmentKind};
use crate::term::OpId;

/// A set of argument positions.
pub(crate) type Mask = u64;

#[inline]
pub(crate) fn bit(index: usize) -> Mask {
    1 << (index % 64)
}

pub(crate) fn mask(members: impl IntoIterator<Item = usize>) -> Mask {
    members.into_iter().fold(0, |mask, index| mask | bit(index))
}

/// The positions below `arity` that are in a set.
#[inline]
pub(crate) fn members(set: Mask, arity: usize) -> impl Iterator<Item = usize> {
    (0..arity).filter(move |&index| set & bit(index) != 0)
}

/// The positions that are not outputs.
pub(crate) fn inputs(outputs: &[bool]) -> Mask {
    mask((0..outputs.len()).filter(|&index| !outputs[index]))
}

/// Each occurrence of a variable in the chosen arguments.
pub(crate) fn variables_in<'a>(
    args: impl IntoIterator<Item = &'a Pattern>,
    chosen: Mask,
) -> Vec<usize> {
    let args = args.into_iter().enumerate().filter(|(index, _)| chosen & bit(*index) != 0);
    args.flat_map(|(_, arg)| arg.variables()).collect()
}

/// The sets of operands that each leave a side condition one solution at most. A test has none.
pub(crate) fn functional_directions(builtin: Builtin) -> &'static [Mask] {
    match builtin {
        Builtin::Equal => &[0b01, 0b10],
        Builtin::Substitute(_) | Builtin::Compute(_) => &[!1],
        Builtin::Differ | Builtin::Fresh | Builtin::Occurs | Builtin::Less | Builtin::AtMost => &[],
    }
}

/// The sets of arguments from each of which a condition can find the others, the usual one first.
pub(crate) fn directions<'j>(
    condition: &Condition,
    judgment: impl Fn(OpId) -> &'j Judgment,
) -> Vec<Mask> {
    match condition {
        Condition::Holds(atom) => {
            let judgment = judgment(atom.op);
            let inputs = inputs(&judgment.outputs);
            match judgment.kind {
                JudgmentKind::Plug | JudgmentKind::Append => vec![inputs, !inputs],
                _ => vec![inputs],
            }
        }
        // A known term has finitely many free names.
        Condition::Builtin(Builtin::Occurs, _) => vec![0b10],
        Condition::Builtin(builtin, _) => functional_directions(*builtin).to_vec(),
        Condition::Not(_) => vec![],
    }
}

/// The variables of a rule that are known, closed under what some of them determine.
#[derive(Clone)]
pub(crate) struct Dataflow {
    known: Vec<bool>,
    /// Once the first variables are known, so are the second.
    pending: Vec<[Vec<usize>; 2]>,
}

impl Dataflow {
    pub fn new(variable_count: usize) -> Self {
        Dataflow { known: vec![false; variable_count], pending: vec![] }
    }

    pub fn is_known(&self, variable: usize) -> bool {
        self.known[variable]
    }

    pub fn knows(&self, variables: &[usize]) -> bool {
        variables.iter().all(|&variable| self.known[variable])
    }

    pub fn learn(&mut self, variables: impl IntoIterator<Item = usize>) {
        variables.into_iter().for_each(|variable| self.known[variable] = true);
        while let Some(at) = self.pending.iter().position(|[from, _]| self.knows(from)) {
            let [_, determined] = self.pending.swap_remove(at);
            determined.into_iter().for_each(|variable| self.known[variable] = true);
        }
    }

    /// Notes that the arguments in `direction` determine the others.
    pub fn add_flow(&mut self, args: &[Pattern], direction: Mask) {
        self.pending.push([direction, !direction].map(|side| variables_in(args, side)));
        self.learn([]);
    }

    /// Notes all that a side condition determines.
    pub fn add_builtin(&mut self, builtin: Builtin, operands: &[Pattern]) {
        functional_directions(builtin).iter().for_each(|&it| self.add_flow(operands, it));
    }
}
