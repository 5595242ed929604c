//! Inversion lemmas: the ways to derive a judgment that has a given constructor in one argument.
//!
//! Rocq's `inversion` invents names that a script cannot predict. These lemmas are stated in full.

use super::formulas::{self, clash, constructor, matches, substitute};
use crate::logic::RuleId;
use crate::rocq::{Formula, Head, LIST, Model, Rule, Term, Var, applied, binding};
use crate::term::OpId;
use std::rc::Rc;

/// A judgment, and perhaps an argument with the constructor that it has.
pub(super) type Shape = (OpId, Option<(usize, OpId)>);

/// Alternatives, each with the rule that it comes from.
pub(super) type Cases = Vec<(Option<RuleId>, Formula)>;

#[derive(Clone)]
pub(super) struct Inversion {
    pub name: Rc<str>,
    /// Its variables are those of the lemma. If the lemma has a list to avoid, that comes first.
    pub judgment: Term,
    pub cases: Cases,
}

pub(super) fn avoided() -> Var {
    Var::new("Avoid", LIST)
}

impl Inversion {
    pub fn conclusion(&self) -> Formula {
        Formula::or(self.cases.iter().map(|case| case.1.clone()).collect())
    }

    pub fn variables(&self) -> Vec<Var> {
        let list = self.conclusion().free_variables().into_iter().filter(|var| var.sort == LIST);
        list.chain(Formula::Atom(self.judgment.clone()).free_variables()).collect()
    }

    pub fn statement(&self) -> Formula {
        Formula::all(self.variables(), vec![self.judgment.clone().into()], self.conclusion())
    }

    pub fn applies_to(&self, fact: &Term) -> bool {
        matches(&self.judgment, fact, &mut vec![])
    }

    /// The lemma applied to the arguments of a fact, and its cases for that fact.
    pub fn instance(&self, model: &Model, fact: &Term, avoiding: Term) -> (String, Cases) {
        let mut values = vec![(avoided(), avoiding)];
        matches(&self.judgment, fact, &mut values);
        let args =
            self.variables().into_iter().map(|var| model.argument(&var.term().substitute(&values)));
        (
            applied(&self.name, args),
            self.cases.iter().map(|(rule, case)| (*rule, substitute(case, &values))).collect(),
        )
    }
}

/// Whether a case has an equation that constructors alone refute.
pub(super) fn is_impossible(case: &Formula) -> bool {
    let is_refuted =
        |atom: &&Term| atom.head() == Some(&Head::Equal) && clash(&atom.args()[0], &atom.args()[1]);
    formulas::atoms(case).iter().any(is_refuted)
}

/// The most general judgment of a shape. A field is one variable, or with `opens`, a name and a body.
pub(super) fn general(model: &Model, (judgment, key): Shape, opens: bool) -> Term {
    let mut taken: Vec<String> = Vec::new();
    let mut variable = |sort| {
        let name = model
            .names
            .local(&format!("{}0", model.stem(sort)), |name| taken.iter().any(|it| it == name));
        taken.push(name.clone());
        Var::new(&name, sort).term()
    };
    let mut args: Vec<Term> = Vec::new();
    for (position, &sort) in model.signature.op(judgment).args.iter().enumerate() {
        args.push(match key.filter(|key| key.0 == position) {
            Some((_, op)) if opens => model.apply(
                op,
                &Vec::from_iter(model.signature.op(op).args.iter().map(|&sort| variable(sort))),
            ),
            Some((_, op)) => Term::new(
                Head::Constructor(op),
                model.fields(op).iter().map(|field| variable(field.sort)),
            ),
            None => variable(sort),
        });
    }
    Term::new(Head::Judgment(judgment), args)
}

/// What it takes for a rule to conclude a general judgment.
pub(super) struct Case {
    /// The rule's variables that remain unknown, each with its name in the parts.
    witnesses: Vec<(usize, Var)>,
    equations: usize,
    pub parts: Vec<Formula>,
}

impl Case {
    /// Its variables are named unlike those of the judgment, and those that are `reserved`.
    pub fn new(model: &Model, rule: &Rule, judgment: &Term, reserved: &[Var]) -> Option<Case> {
        if clash(&rule.conclusion, judgment) {
            return None;
        }
        let mut values: Vec<(Var, Term)> = Vec::new();
        let mut equations: Vec<(&Term, &Term)> = Vec::new();
        let mut pairs: Vec<(&Term, &Term)> =
            judgment.args().iter().zip(rule.conclusion.args()).collect();
        pairs.sort_by_key(|pair| constructor(pair.0).is_none());
        for (given, pattern) in pairs {
            let fields = given.args().iter().zip(pattern.args());
            let is_alike = constructor(given).is_some() && given.head() == pattern.head();
            for (given, pattern) in if is_alike { fields.collect() } else { vec![(given, pattern)] }
            {
                match pattern.var().filter(|var| values.iter().all(|pair| pair.0 != **var)) {
                    Some(var) => values.push((var.clone(), given.clone())),
                    None => equations.push((given, pattern)),
                }
            }
        }
        let mut taken = [&formulas::variables(judgment), reserved].concat();
        let mut witnesses = Vec::new();
        for (index, var) in rule.vars.iter().enumerate() {
            if values.iter().all(|pair| pair.0 != *var) {
                let new = Var::new(
                    &model.names.local(&var.name, |name| taken.iter().any(|it| &*it.name == name)),
                    var.sort,
                );
                taken.push(new.clone());
                values.push((var.clone(), new.term()));
                witnesses.push((index, new));
            }
        }
        let avoidance = rule
            .movable
            .iter()
            .map(|(var, _)| Term::pair(Head::Avoids, &var.term(), &avoided().term()));
        let premises = rule
            .premises
            .iter()
            .cloned()
            .chain(avoidance)
            .map(|premise| premise.substitute(&values));
        let equal = equations
            .iter()
            .map(|(given, pattern)| Term::pair(Head::Equal, given, &pattern.substitute(&values)));
        Some(Case {
            witnesses,
            equations: equations.len(),
            parts: equal.chain(premises).map(Formula::from).collect(),
        })
    }

    /// `more` are variables to quantify besides the rule's own.
    pub fn formula(&self, more: &[Var]) -> Formula {
        let vars = self.witnesses.iter().map(|pair| pair.1.clone()).chain(more.iter().cloned());
        Formula::exists(vars.collect(), Formula::and(self.parts.clone()))
    }
}

/// The tactics that choose one of the alternatives of a disjunction.
pub(super) fn choice(index: usize, count: usize) -> Vec<String> {
    let mut tactics = vec!["right".to_owned(); index];
    tactics.extend((index + 1 < count).then(|| "left".to_owned()));
    tactics
}

/// The inversion lemma of a shape, and its text.
pub(super) fn derive(model: &Model, name: Rc<str>, shape: Shape) -> (Inversion, String) {
    let judgment = general(model, shape, false);
    let ids = &model.theory.judgment(shape.0).rules;
    let cases: Vec<(RuleId, Case)> = ids
        .iter()
        .filter_map(|id| Some((*id, Case::new(model, &model.rules[id], &judgment, &[])?)))
        .collect();
    let inversion = Inversion {
        name,
        judgment,
        cases: cases.iter().map(|(id, case)| (Some(*id), case.formula(&[]))).collect(),
    };
    let group = model
        .judgment_groups()
        .into_iter()
        .find(|group| group.contains(&shape.0))
        .unwrap_or_default();
    let holes = " _".repeat(group.len() + 1);
    let mut branches = String::new();
    for (index, (id, case)) in cases.iter().enumerate() {
        let rule = &model.rules[id];
        let count = rule.vars.len() + rule.premises.len() + rule.movable.len();
        let bound: Vec<String> = (0..count).map(|number| format!("H{number}")).collect();
        let keyed = shape.1.and_then(|(position, _)| {
            rule.vars.iter().position(|var| rule.conclusion.args()[position] == var.term())
        });
        let mut tactics = Vec::from_iter(keyed.map(|var| format!("destruct H{var}; try exact I")));
        tactics.extend(choice(index, cases.len()));
        tactics.extend(case.witnesses.iter().map(|(var, _)| format!("exists H{var}")));
        let proofs = std::iter::repeat_n("eq_refl".to_owned(), case.equations)
            .chain(bound[rule.vars.len()..].iter().cloned());
        tactics.push(format!(
            "exact {}",
            proofs
                .rev()
                .reduce(|rest, first| format!("(conj {first} {rest})"))
                .unwrap_or("I".into())
        ));
        branches += &format!(
            "  | {} => ltac:({})\n",
            applied(&format!("{}_case{holes}", rule.name), bound),
            tactics.join("; ")
        );
    }
    // Rocq reads a match that has only a wildcard as no match at all.
    if let Some(rule) = model.rules_of(shape.0).next().filter(|_| cases.is_empty()) {
        let count = rule.vars.len() + rule.premises.len() + rule.movable.len();
        branches += &format!("  | {}_case{holes}{} => I\n", rule.name, " _".repeat(count));
    }
    if cases.len().max(1) < ids.len() {
        branches += "  | _ => I\n";
    }
    let conclusion = model.formula(&inversion.conclusion());
    let args = inversion.judgment.args();
    let indices = args.iter().map(|arg| arg.var().map_or("Far", |var| &var.name));
    let result = match shape.1 {
        Some((position, op)) => {
            let others = if model.theory.constructors(model.signature.op(op).sort).len() > 1 {
                " | _ => True"
            } else {
                ""
            };
            format!("match Far with {} => {conclusion}{others} end", model.term(&args[position]))
        }
        None => conclusion.clone(),
    };
    let vars = inversion.variables();
    let list = if vars.contains(&avoided()) { "Avoid" } else { "nil" };
    let (vars, family) =
        (applied("", vars.iter().map(|var| &*var.name)), &model.op_names[&shape.0]);
    let text = format!(
        "Lemma {} : {}{} -> {conclusion}.\nProof.\n  exact (fun{vars} Der =>\n  match {} Der {list} in {} return {result} with\n{branches}  end).\nQed.\n",
        inversion.name,
        binding("forall", &vars),
        model.term(&inversion.judgment),
        applied(&format!("{family}_cases"), args.iter().map(|arg| model.argument(arg))),
        applied(&format!("{family}_rule{holes}"), indices),
    );
    (inversion, text)
}
