//! Writes an elaborated program as a term of `gmu-ml`, or of `gmu-objects` if it has classes.

mod bindings;
mod expressions;
mod matches;
mod types;

use super::target::Target;
use super::typed::{Expression, Program, Variable};
use super::types::{Constructor, Head, HeadKind, Type};
use crate::term::Term;
use rustc_hash::FxHashMap;

/// The claim `Σ ⊢ program e : τ`, and what is needed to read its values back.
pub(super) struct Emitted {
    pub claim: Term,
    pub term: Term,
    /// The source's constructors, by their spellings in the term.
    pub constructors: FxHashMap<String, Constructor>,
    /// The source's names for functions, by the spellings of their outermost parameters.
    pub functions: FxHashMap<String, String>,
}

pub(super) fn calculus(program: &Program) -> &'static str {
    let mut kinds = program.types.heads().map(|head| &program.types.head(head).kind);
    if kinds.any(|kind| *kind == HeadKind::Class) { "gmu-objects" } else { "gmu-ml" }
}

pub(super) fn emit(program: &Program, target: &mut Target) -> Emitted {
    let mut emitter = Emitter {
        program,
        target,
        aliases: program.aliases.iter().copied().collect(),
        variables: FxHashMap::default(),
        heads: FxHashMap::default(),
        constructors: FxHashMap::default(),
        type_variables: FxHashMap::default(),
        types: FxHashMap::default(),
        slots: FxHashMap::default(),
        uses: Vec::new(),
        is_trial: false,
    };
    let signature = emitter.signature();
    let nothing = emitter.target.make("τ", "1", &[]);
    let (term, type_) = emitter.bindings(&program.bindings, &Expression::UNIT, nothing);
    let Emitter { target, constructors, variables, .. } = emitter;
    let function = |(parameter, name): &(Variable, String)| {
        Some((target.text(*variables.get(parameter)?).to_owned(), name.clone()))
    };
    Emitted {
        functions: program.functions.iter().filter_map(function).collect(),
        constructors: constructors
            .into_iter()
            .map(|(c, name)| (target.text(name).to_owned(), c))
            .collect(),
        claim: target.make("judgment", "_⊢program_:_", &[signature, term, type_]),
        term,
    }
}

struct Emitter<'a, 'p> {
    program: &'a Program,
    target: &'a mut Target<'p>,
    aliases: FxHashMap<Variable, Variable>,
    variables: FxHashMap<Variable, Term>,
    heads: FxHashMap<Head, Term>,
    constructors: FxHashMap<Constructor, Term>,
    type_variables: FxHashMap<Type, Term>,
    types: FxHashMap<Type, Term>,
    /// The variables that are packed in a tuple.
    slots: FxHashMap<Term, bindings::Slot>,
    /// Whether terms are being made only to list, in `uses`, the variables that they use.
    is_trial: bool,
    uses: Vec<Term>,
}

impl Emitter<'_, '_> {
    fn variable(&mut self, sort: &str, variable: Variable) -> Term {
        let variable = self.aliases.get(&variable).copied().unwrap_or(variable);
        if let Some(&name) = self.variables.get(&variable) {
            return name;
        }
        let name = self.target.fresh(sort, &self.program.variables[variable.0]);
        self.variables.insert(variable, name);
        name
    }

    /// Tuples and records are pairs nested to the right, in expressions, patterns and types.
    fn nest(
        &mut self,
        sort: &'static str,
        [empty, pair]: [&'static str; 2],
        items: &[Term],
    ) -> Term {
        let Some((&last, rest)) = items.split_last() else {
            return self.target.make(sort, empty, &[]);
        };
        rest.iter().rev().fold(last, |right, &left| self.target.make(sort, pair, &[left, right]))
    }

    fn tuple(&mut self, items: &[Term]) -> Term {
        self.nest("e", ["⟨⟩", "⟨_,_⟩"], items)
    }
}
