//! Turns the conditions of rules and properties into formulas.

use super::fresh::{Freshness, Known};
use super::model::Model;
use super::term::{Formula, Head, Side, Term, Var};
use crate::logic::{Atom, Builtin, Condition, Pattern, Primitive, RuleId, Variable};
use crate::term::{Replace, SortId, SortKind};
use crate::theory::Property;

pub(crate) struct Rule {
    pub name: String,
    pub vars: Vec<Var>,
    /// The place of each among the core rule's variables. One that stands for a wildcard has none.
    pub origins: Vec<Option<usize>>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
    /// The bound names that are fresh for the whole conclusion, and so may be chosen freely. Each
    /// has a proof of that for each argument, in which premise `n` is `Hn`.
    pub movable: Vec<(Var, Vec<String>)>,
}

impl Rule {
    pub fn formula(&self) -> Formula {
        let premises = self.premises.iter().cloned().map(Formula::from).collect();
        Formula::all(self.vars.clone(), premises, self.conclusion.clone().into())
    }
}

pub(crate) struct Statement {
    pub name: String,
    pub formula: Formula,
}

pub(super) fn integer(sort: SortId, value: i64) -> Term {
    Term::new(Head::Literal(sort, format!("({value})%Z").into()), [])
}

pub(super) fn string(sort: SortId, value: &str) -> Term {
    let points: String = value.chars().map(|c| format!("{}%Z :: ", u32::from(c))).collect();
    Term::new(Head::Literal(sort, format!("(Text ({points}nil)%list)").into()), [])
}

fn function(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Add => "int_add",
        Primitive::Subtract => "int_sub",
        Primitive::Multiply => "int_mul",
        Primitive::Divide => "int_div",
        Primitive::Modulo => "int_mod",
        Primitive::Concatenate => "text_concat",
        Primitive::Length => "text_length",
        Primitive::Decimal => "text_decimal",
        Primitive::Character => "text_char",
        Primitive::Code => "text_code",
    }
}

fn has_wildcard(pattern: &Pattern) -> bool {
    pattern.parts().any(|part| *part == Pattern::Any)
}

struct Lowering<'m> {
    model: &'m Model<'m>,
    declared: &'m [Variable],
    /// The declared variables, and then one for each wildcard.
    vars: Vec<Var>,
    /// The substitutions that stand in place of the variables that held their results.
    inlined: Vec<(Var, Term)>,
}

impl<'m> Lowering<'m> {
    fn new(model: &'m Model<'m>, declared: &'m [Variable]) -> Self {
        let mut lowering = Lowering { model, declared, vars: vec![], inlined: vec![] };
        for variable in declared {
            let is_generated = variable.name.starts_with('_') || variable.name.ends_with("0000");
            let taken: Vec<&str> =
                declared.iter().map(|it| it.name.as_str()).filter(|_| is_generated).collect();
            let stem = &model.signature.sort(variable.sort).name;
            lowering.add(if is_generated { stem } else { &variable.name }, variable.sort, &taken);
        }
        lowering
    }

    fn add(&mut self, wanted: &str, sort: SortId, taken: &[&str]) -> Term {
        let is_used =
            |name: &str| taken.contains(&name) || self.vars.iter().any(|var| &*var.name == name);
        let var = Var::new(&self.model.names.local(wanted, is_used), sort);
        self.vars.push(var.clone());
        var.term()
    }

    fn term(&mut self, pattern: &Pattern, sort: SortId) -> Term {
        match pattern {
            Pattern::Variable(index) => self.vars[*index as usize].term(),
            Pattern::Apply(op, args) => self.atom(&Atom { op: *op, args: args.clone() }),
            Pattern::Integer(sort, value) => integer(*sort, *value),
            Pattern::String(sort, value) => string(*sort, value),
            Pattern::Any => self.add("ignored", sort, &[]),
        }
    }

    fn atom(&mut self, atom: &Atom) -> Term {
        let sorts = &self.model.signature.op(atom.op).args;
        let args: Vec<Term> =
            atom.args.iter().zip(sorts).map(|(arg, &sort)| self.term(arg, sort)).collect();
        self.model.apply(atom.op, &args)
    }

    /// Which parts of a shape count.
    fn mask(&self, shape: &Pattern) -> String {
        match shape {
            Pattern::Apply(op, _)
                if has_wildcard(shape) && self.model.variable_kind(*op).is_some() =>
            {
                "Head".into()
            }
            Pattern::Apply(op, args) if has_wildcard(shape) => {
                let fields = self.model.fields(*op).into_iter();
                fields.fold("Head".into(), |mask, field| {
                    format!("(Argument {mask} {})", self.mask(&args[field.arg]))
                })
            }
            Pattern::Any => "Ignore".into(),
            _ => "Whole".into(),
        }
    }

    /// None for a substitution whose result is written in its place.
    fn builtin(&mut self, builtin: Builtin, operands: &[Pattern]) -> Option<Term> {
        // Only a shape can be a wildcard, and it has the sort of the operand before it.
        let first = self.term(&operands[0], SortId(0));
        let sort = self.model.sort_of(&first);
        let rest: Vec<Term> =
            operands[1..].iter().map(|operand| self.term(operand, sort)).collect();
        let are_integers = self.model.signature.sort(sort).kind == SortKind::Integers;
        let side = match builtin {
            Builtin::Equal => return Some(Term::pair(Head::Equal, &first, &rest[0])),
            Builtin::Differ if has_wildcard(&operands[1]) => {
                Side::Unlike(self.mask(&operands[1]).into())
            }
            Builtin::Differ => return Some(Term::pair(Head::Differ, &first, &rest[0])),
            Builtin::Fresh if self.model.is_name(sort) => {
                return Some(Term::pair(Head::Fresh, &first, &rest[0]));
            }
            Builtin::Fresh => Side::AllFresh,
            Builtin::Occurs => Side::Occurs,
            Builtin::Substitute(Replace::Variables(op))
                if self.model.is_name(self.model.sort_of(&rest[1])) =>
            {
                let result = Term::new(Head::Sub(op), [1, 2, 0].map(|index| rest[index].clone()));
                return self.define(&operands[0], first, result);
            }
            Builtin::Substitute(Replace::Variables(op)) => {
                Side::Substituted(self.model.variable_kind(op)?)
            }
            Builtin::Substitute(Replace::Names) => Side::Renamed,
            Builtin::Less => Side::Compares(if are_integers { "int_less" } else { "text_less" }),
            Builtin::AtMost => {
                Side::Compares(if are_integers { "int_at_most" } else { "text_at_most" })
            }
            Builtin::Compute(primitive) => Side::Computes(function(primitive)),
        };
        Some(Term::new(Head::Side(side), [first].into_iter().chain(rest)))
    }

    fn define(&mut self, operand: &Pattern, result: Term, value: Term) -> Option<Term> {
        let is_generated =
            operand.variable().is_some_and(|it| self.declared[it].name.starts_with('_'));
        let is_new =
            !self.inlined.iter().any(|(var, term)| var.term() == result || term.contains(&result));
        match result.var() {
            Some(var) if is_generated && is_new && !value.contains(&result) => {
                self.inlined.push((var.clone(), value.substitute(&self.inlined)));
                None
            }
            _ => Some(Term::pair(Head::Equal, &result, &value)),
        }
    }

    /// A negation binds the variables that are not `known` outside it.
    fn formulas(&mut self, conditions: &[&Condition], known: &[Var]) -> Vec<Formula> {
        let lower = |lowering: &mut Self, condition: &Condition| match condition {
            Condition::Holds(atom) => Some(lowering.atom(atom)),
            Condition::Builtin(builtin, operands) => lowering.builtin(*builtin, operands),
            Condition::Not(_) => None,
        };
        let atoms: Vec<Option<Term>> =
            conditions.iter().map(|condition| lower(self, condition)).collect();
        let atoms: Vec<Option<Formula>> =
            atoms.into_iter().map(|atom| Some(atom?.substitute(&self.inlined).into())).collect();
        let mut known = known.to_vec();
        known.extend(atoms.iter().flatten().flat_map(Formula::free_variables));
        let complete = |(atom, condition): (Option<Formula>, &&Condition)| match condition {
            Condition::Not(inner) => {
                let inner = self.formulas(&inner.iter().collect::<Vec<_>>(), &known);
                Some(Formula::all(new_variables(&inner, &known), inner, Formula::FALSE))
            }
            _ => atom,
        };
        atoms.into_iter().zip(conditions).filter_map(complete).collect()
    }
}

fn new_variables(formulas: &[Formula], known: &[Var]) -> Vec<Var> {
    let mut found = Formula::And(formulas.to_vec()).free_variables();
    found.retain(|var| !known.contains(var));
    found
}

impl Model<'_> {
    pub(super) fn lower_rule(&self, id: RuleId, name: String) -> Rule {
        let rule = &self.theory.rules[id];
        let mut lowering = Lowering::new(self, &rule.variables);
        let conditions: Vec<&Condition> =
            rule.premises.iter().map(|premise| &premise.condition).collect();
        let atom = |formula| if let Formula::Atom(atom) = formula { Some(atom) } else { None };
        let premises: Vec<Term> =
            lowering.formulas(&conditions, &[]).into_iter().filter_map(atom).collect();
        let conclusion = lowering.atom(&rule.conclusion).substitute(&lowering.inlined);
        let is_kept = |(_, var): &(usize, Var)| lowering.inlined.iter().all(|pair| pair.0 != *var);
        let kept = lowering.vars.iter().cloned().enumerate().filter(is_kept);
        let (origins, vars) =
            kept.map(|(index, var)| ((index < rule.variables.len()).then_some(index), var)).unzip();
        let movable = self.movable(&premises, &conclusion);
        Rule { name, vars, origins, premises, conclusion, movable }
    }

    fn movable(&self, premises: &[Term], conclusion: &Term) -> Vec<(Var, Vec<String>)> {
        let known = premises
            .iter()
            .enumerate()
            .filter_map(|(index, premise)| Known::of(self, premise, &format!("H{index}")));
        let known: Vec<Known> = known.collect();
        let freshness = Freshness { model: self, known: &known, explains: true };
        let mut movable: Vec<(Var, Vec<String>)> = Vec::new();
        for scope in conclusion.parts().filter(|part| part.head() == Some(&Head::Bind)) {
            let name = &scope.args()[0];
            let is_opened = scope
                .parts()
                .any(|part| part.var().is_some() && premises.iter().any(|it| it.contains(part)));
            let proofs = conclusion.args().iter().map(|arg| freshness.prove(name, arg));
            if let Some(var) =
                name.var().filter(|var| is_opened && movable.iter().all(|it| it.0 != **var))
            {
                movable.extend(proofs.collect::<Option<_>>().map(|proofs| (var.clone(), proofs)));
            }
        }
        movable
    }

    pub(super) fn lower_property(&self, property: &Property, name: String) -> Statement {
        let mut lowering = Lowering::new(self, &property.variables);
        let above: Vec<&Condition> =
            property.hypotheses.iter().flat_map(|line| &line.conditions).collect();
        let premises = lowering.formulas(&above, &[]);
        let universal = new_variables(&premises, &[]);
        let mut alternatives = Vec::new();
        for lines in &property.alternatives {
            let below: Vec<&Condition> = lines.iter().flat_map(|line| &line.conditions).collect();
            let parts = lowering.formulas(&below, &universal);
            alternatives
                .push(Formula::exists(new_variables(&parts, &universal), Formula::and(parts)));
        }
        Statement { name, formula: Formula::all(universal, premises, Formula::or(alternatives)) }
    }
}
