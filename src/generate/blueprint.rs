//! What the generator reads off a calculus once, for all its threads.

use super::growth::Growth;
use super::measure::Ruler;
use super::templates::{Template, binding_forms, templates};
use crate::engine::Program;
use crate::engine::plan::{Cache, Clause};
use crate::logic::Pattern;
use crate::logic::analysis::modes::Mask;
use crate::term::{OpId, SortId, SortKind};

/// What decides how often a constructor is drawn.
#[derive(Clone, Copy)]
pub(super) struct ConstructorTraits {
    /// Its arguments have a bounded size.
    pub is_leaf: bool,
    /// The sort of its first argument that is a name.
    pub name: Option<SortId>,
    /// It asks that an argument be in a subsort.
    pub is_refined: bool,
}

pub(crate) struct Blueprint {
    ruler: Ruler,
    declared_rules: usize,
    templates: Vec<Vec<Template>>,
    binding_forms: Vec<Vec<Pattern>>,
    constructors: Vec<ConstructorTraits>,
    /// By clause, for each set of known arguments.
    growths: Vec<Cache<Mask, Growth>>,
}

impl Blueprint {
    pub fn new(program: &Program) -> Self {
        let (theory, sorts) = (program.theory(), program.sorts());
        let traits = |op: OpId| {
            let mut args = sorts.op(op).args.iter().copied();
            ConstructorTraits {
                is_leaf: args.clone().all(|arg| sorts.is_flat(arg)),
                name: args.find(|&arg| sorts.kind(arg) == SortKind::Names),
                is_refined: !theory.refinements(op).is_empty(),
            }
        };
        let templates = templates(theory);
        let blueprint = Blueprint {
            ruler: Ruler::new(program),
            declared_rules: (0..theory.rules.len()).filter(|&it| theory.is_declared(it)).count(),
            binding_forms: binding_forms(sorts, &templates),
            templates,
            constructors: theory.signature.op_ids().map(traits).collect(),
            growths: Cache::many(program.procedures().clause_count()),
        };
        // The plans for the usual modes are made now, so that the first cases do not wait for them.
        for procedure in program.procedures().iter().filter(|it| it.waits) {
            for known in [procedure.inputs, procedure.all] {
                for clause in &procedure.clauses {
                    blueprint.growth(program, clause, known & !procedure.subjects);
                }
            }
        }
        blueprint
    }

    pub fn ruler(&self) -> &Ruler {
        &self.ruler
    }

    /// How many rules with a bar the calculus has.
    pub fn declared_rules(&self) -> usize {
        self.declared_rules
    }

    pub(super) fn templates(&self, sort: SortId) -> &[Template] {
        &self.templates[sort.index()]
    }

    /// The forms that give a name a value in a body, such as a `let` or a redex.
    pub(super) fn binding_forms(&self, sort: SortId) -> &[Pattern] {
        &self.binding_forms[sort.index()]
    }

    #[inline]
    pub(super) fn constructor(&self, op: OpId) -> ConstructorTraits {
        self.constructors[op.index()]
    }

    #[inline]
    pub(super) fn growth(&self, program: &Program, clause: &Clause, known: Mask) -> &Growth {
        self.growths[clause.number].get(known, || Growth::new(program, clause, known))
    }
}
