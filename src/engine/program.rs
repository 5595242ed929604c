//! A calculus, analysed once for all the sessions that run it.

use super::direct::Routines;
use super::plan::{Aids, Plans, Procedures};
use super::proof::KernelNames;
use crate::logic::RuleId;
use crate::logic::analysis::modes::members;
use crate::logic::analysis::sorts::Sorts;
use crate::term::OpId;
use crate::theory::Theory;
use std::sync::{Arc, OnceLock};

pub(crate) struct Program {
    routines: Routines,
    kernel_names: KernelNames,
    without_aids: OnceLock<Box<Program>>,
}

impl Program {
    pub fn new(theory: Arc<Theory>) -> Self {
        Program::with(theory, Aids::Followed)
    }

    fn with(theory: Arc<Theory>, aids: Aids) -> Self {
        Program {
            kernel_names: KernelNames::new(&theory),
            routines: Routines::new(Plans::new(Procedures::new(theory, aids))),
            without_aids: OnceLock::new(),
        }
    }

    /// The same calculus, searched by its declared rules alone.
    pub(super) fn without_aids(&self) -> &Program {
        self.without_aids.get_or_init(|| Program::with(self.theory().clone(), Aids::Ignored).into())
    }

    /// Makes the plans for the usual modes now, so that the first cases do not wait for them.
    pub fn prepare(&self) {
        self.routines.prepare();
        for procedure in self.procedures().iter() {
            for known in [procedure.inputs, procedure.all] {
                for clause in &procedure.clauses {
                    self.plans().derivation(clause, known);
                    self.plans().derivation(clause, known & !procedure.subjects);
                }
            }
        }
    }

    #[inline]
    pub fn theory(&self) -> &Arc<Theory> {
        self.procedures().theory()
    }

    #[inline]
    pub fn sorts(&self) -> &Sorts {
        self.procedures().sorts()
    }

    #[inline]
    pub fn procedures(&self) -> &Procedures {
        self.plans().procedures()
    }

    #[inline]
    pub fn plans(&self) -> &Plans {
        self.routines.plans()
    }

    #[inline]
    pub(super) fn routines(&self) -> &Routines {
        &self.routines
    }

    pub(super) fn kernel_names(&self) -> &KernelNames {
        &self.kernel_names
    }

    /// The number of a rule's premise among the premises of all rules.
    pub fn premise_number(&self, rule: RuleId, premise: usize) -> usize {
        self.procedures().premise_number(rule, premise) as usize
    }

    /// The arguments of a judgment that most of its rules take apart.
    pub fn subjects(&self, judgment: OpId) -> impl Iterator<Item = usize> + use<> {
        let procedure = self.procedures().usual(judgment);
        members(procedure.subjects, procedure.arity)
    }
}
