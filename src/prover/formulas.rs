//! Substitution in formulas, and comparisons of terms that bind nothing.

use crate::rocq::{Formula, Head, Term, Var};

/// Replaces free variables. A bound variable that would capture one gets a prime.
pub(super) fn substitute(formula: &Formula, values: &[(Var, Term)]) -> Formula {
    let bound = formula.layer().0;
    if bound.is_empty() {
        return rebuild(formula, vec![], &|atom| atom.substitute(values), &|part| {
            substitute(part, values)
        });
    }
    let free = formula.free_variables();
    let mut values: Vec<(Var, Term)> =
        values.iter().filter(|pair| free.contains(&pair.0)).cloned().collect();
    let incoming: Vec<Var> = values.iter().flat_map(|pair| variables(&pair.1)).collect();
    let mut renamed = Vec::new();
    for var in bound {
        let mut new = var.clone();
        let is_named = |vars: &[Var], name: &str| vars.iter().any(|it| &*it.name == name);
        if is_named(&incoming, &var.name) {
            while [&incoming, &free, bound, &renamed].iter().any(|vars| is_named(vars, &new.name)) {
                new.name = format!("{}'", new.name).into();
            }
            values.push((var.clone(), new.term()));
        }
        renamed.push(new);
    }
    rebuild(formula, renamed, &Term::clone, &|part| substitute(part, &values))
}

/// Changes each atom, with no regard for binders.
pub(super) fn map_atoms(formula: &Formula, change: &dyn Fn(&Term) -> Term) -> Formula {
    rebuild(formula, formula.layer().0.to_vec(), change, &|part| map_atoms(part, change))
}

fn rebuild(
    formula: &Formula,
    bound: Vec<Var>,
    atom: &dyn Fn(&Term) -> Term,
    part: &dyn Fn(&Formula) -> Formula,
) -> Formula {
    let parts = |parts: &[Formula]| parts.iter().map(part).collect();
    match formula {
        Formula::Atom(term) => Formula::Atom(atom(term)),
        Formula::And(all) => Formula::And(parts(all)),
        Formula::Or(all) => Formula::Or(parts(all)),
        Formula::Exists(_, body) => Formula::Exists(bound, part(body).into()),
        Formula::All(_, premises, conclusion) => {
            Formula::All(bound, parts(premises), part(conclusion).into())
        }
    }
}

pub(crate) fn atoms(formula: &Formula) -> Vec<&Term> {
    match formula {
        Formula::Atom(atom) => vec![atom],
        _ => formula.layer().1.into_iter().flat_map(atoms).collect(),
    }
}

pub(super) fn as_atom(formula: &Formula) -> Option<&Term> {
    match formula {
        Formula::Atom(atom) => Some(atom),
        _ => None,
    }
}

pub(super) fn judgment_of(formula: &Formula) -> Option<crate::term::OpId> {
    as_atom(formula)?.judgment()
}

pub(super) fn variables(term: &Term) -> Vec<Var> {
    term.parts().filter_map(Term::var).cloned().collect()
}

pub(super) fn constructor(term: &Term) -> Option<crate::term::OpId> {
    match term.head()? {
        Head::Constructor(op) => Some(*op),
        _ => None,
    }
}

/// Whether two terms have different constructors at some place outside every binder.
pub(super) fn clash(left: &Term, right: &Term) -> bool {
    match (left.head(), right.head()) {
        (
            Some(Head::Constructor(a) | Head::Judgment(a)),
            Some(Head::Constructor(b) | Head::Judgment(b)),
        ) => a != b || left.args().iter().zip(right.args()).any(|(left, right)| clash(left, right)),
        _ => false,
    }
}

/// Finds values for the variables of a pattern that make it the term.
pub(super) fn matches(pattern: &Term, term: &Term, values: &mut Vec<(Var, Term)>) -> bool {
    let Term::Var(var) = pattern else {
        let mut args = pattern.args().iter().zip(term.args());
        return pattern.head() == term.head()
            && args.all(|(pattern, term)| matches(pattern, term, values));
    };
    match values.iter().find(|pair| pair.0 == *var) {
        Some(pair) => pair.1 == *term,
        None => {
            values.push((var.clone(), term.clone()));
            true
        }
    }
}

pub(super) fn with_argument(atom: &Term, position: usize, new: Term) -> Term {
    let mut args = atom.args().to_vec();
    args[position] = new;
    atom.head().map_or_else(|| atom.clone(), |head| Term::new(head.clone(), args))
}

/// The universal closure of an implication.
pub(super) fn closed(premises: Vec<Formula>, conclusion: Formula) -> Formula {
    let vars = Formula::All(vec![], premises.clone(), conclusion.clone().into()).free_variables();
    Formula::all(vars, premises, conclusion)
}

/// The variables, premises and conclusion of any formula.
pub(crate) fn implication(formula: &Formula) -> (&[Var], &[Formula], &Formula) {
    match formula {
        Formula::All(vars, premises, conclusion) => (vars, premises, conclusion),
        _ => (&[], &[], formula),
    }
}
