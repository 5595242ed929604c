//! A naive solver for core theories, to compare gavel with. It shares no code with gavel.
//!
//! It keeps a table of calls and their answers, and applies every rule to every call until the table
//! stops growing. It has no unifier: an argument is a whole term, or unknown. Wherever a rule needs
//! a name, it tries each one in use and a new one, so it assumes no variable convention.
//!
//! Another test binary includes it with `#[path = "../reference/solver/mod.rs"] mod solver;`.

mod term;
mod theory;

pub use term::Term;
pub use theory::Theory;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use term::{Names, choices};
use theory::{Pattern, Premise, Rule};

/// Rules may have no end of calls or answers, so the solver gives up past these.
const MOST_STEPS: usize = 20_000;
const LARGEST_TERM: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Derivable,
    NotDerivable,
    Undecided,
}

/// A judgment, named as in the core theory. An argument that is `None` is unknown.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    pub judgment: Rc<str>,
    pub args: Vec<Option<Term>>,
}

impl Call {
    /// The call that asks whether this very judgment is derivable.
    pub fn of(judgment: &Term) -> Call {
        let Term::Apply(op, args) = judgment else { panic!("{judgment:?} is no judgment") };
        Call { judgment: op.clone(), args: args.iter().cloned().map(Some).collect() }
    }

    fn names(&self) -> Names {
        self.args.iter().flatten().flat_map(Term::free_names).collect()
    }
}

#[derive(Default)]
struct Entry {
    /// A name that is in an answer and not in the call stands for any such name.
    answers: BTreeSet<Vec<Term>>,
    /// A rule left a term undetermined, so the answers may not be all.
    flounders: bool,
}

/// The values that a rule's variables have so far, and all the names that it has met.
#[derive(Clone)]
struct Instance {
    values: Vec<Option<Term>>,
    names: Names,
}

impl Instance {
    fn with(&self, variable: usize, value: Term) -> Instance {
        let mut next = self.clone();
        next.names.extend(value.free_names());
        next.values[variable] = Some(value);
        next
    }
}

struct PastLimit;

struct Solver<'t> {
    theory: &'t Theory,
    table: BTreeMap<Call, Entry>,
    has_grown: bool,
    steps: usize,
}

/// Whether some instance of the goal is derivable.
pub fn solve(theory: &Theory, goal: &Call) -> Verdict {
    let table = BTreeMap::from([(goal.clone(), Entry::default())]);
    let mut solver = Solver { theory, table, has_grown: true, steps: 0 };
    let mut is_past_limit = false;
    while solver.has_grown && !is_past_limit && solver.table[goal].answers.is_empty() {
        is_past_limit = solver.round().is_err();
    }
    match &solver.table[goal] {
        entry if !entry.answers.is_empty() => Verdict::Derivable,
        entry if entry.flounders || is_past_limit => Verdict::Undecided,
        _ => Verdict::NotDerivable,
    }
}

impl Solver<'_> {
    fn round(&mut self) -> Result<(), PastLimit> {
        self.has_grown = false;
        for call in self.table.keys().cloned().collect::<Vec<_>>() {
            for rule in self.theory.rules.iter().filter(|rule| rule.judgment == call.judgment) {
                let start = Instance { values: vec![None; rule.sorts.len()], names: call.names() };
                let known = rule.conclusion.iter().zip(&call.args);
                let known = known.filter_map(|(pattern, arg)| Some((pattern, arg.as_ref()?)));
                for instance in self.match_all(rule, known, start) {
                    self.complete(&call, rule, rule.premises.iter().collect(), instance)?;
                }
            }
        }
        Ok(())
    }

    /// Satisfies the remaining premises in every way, and enters the conclusions.
    fn complete(
        &mut self,
        call: &Call,
        rule: &Rule,
        mut premises: Vec<&Premise>,
        instance: Instance,
    ) -> Result<(), PastLimit> {
        self.steps += 1;
        let is_large = instance.values.iter().flatten().any(|it| it.size() > LARGEST_TERM);
        if self.steps > MOST_STEPS || is_large {
            return Err(PastLimit);
        }
        premises.sort_by_key(|premise| match premise {
            Premise::Judgment(_, args) => {
                1 + args.iter().filter(|arg| self.build(arg, &instance).is_none()).count()
            }
            _ => 0,
        });
        for at in 0..premises.len() {
            if let Some(ways) = self.satisfy(rule, premises[at], &instance) {
                premises.remove(at);
                let mut ways = ways.into_iter();
                return ways.try_for_each(|way| self.complete(call, rule, premises.clone(), way));
            }
        }
        let is_open_name = |&at: &usize| {
            instance.values[at].is_none() && self.theory.name_sorts.contains(&rule.sorts[at])
        };
        if let Some(at) = (0..rule.sorts.len()).find(is_open_name) {
            return choices(&rule.sorts[at], &instance.names).into_iter().try_for_each(|name| {
                self.complete(call, rule, premises.clone(), instance.with(at, Term::Free(name)))
            });
        }
        let answer: Option<_> =
            rule.conclusion.iter().map(|it| self.build(it, &instance)).collect();
        let entry = self.table.get_mut(call).expect("the call is in the table");
        self.has_grown |= match answer.filter(|_| premises.is_empty()) {
            Some(answer) => entry.answers.insert(answer),
            None => !std::mem::replace(&mut entry.flounders, true),
        };
        Ok(())
    }

    /// The ways in which a premise holds, or `None` if too little of it is known.
    fn satisfy(&mut self, rule: &Rule, premise: &Premise, at: &Instance) -> Option<Vec<Instance>> {
        let only_if = |holds: bool| if holds { vec![at.clone()] } else { vec![] };
        let is_free = |name: &Pattern, term: &Pattern| {
            let Term::Free(name) = self.build(name, at)? else { panic!("not a single name") };
            Some(self.build(term, at)?.free_names().contains(&name))
        };
        Some(match premise {
            Premise::Judgment(judgment, args) => return self.consult(rule, judgment, args, at),
            Premise::Equal(left, right) => match self.build(left, at) {
                Some(term) => self.matches(rule, right, &term, at.clone()),
                None => self.matches(rule, left, &self.build(right, at)?, at.clone()),
            },
            Premise::Differ(term, shape) => {
                only_if(!self.fits(shape, &self.build(term, at)?, at)?)
            }
            Premise::Fresh(name, term) => only_if(!is_free(name, term)?),
            Premise::Occurs(name, term) => only_if(is_free(name, term)?),
            Premise::Substitute(constructor, [result, body, name, value]) => {
                let mut old = self.build(name, at)?;
                if let Some(constructor) = constructor {
                    old = self.theory.apply(constructor, vec![old]);
                }
                let term = self.build(body, at)?.replace(&old, &self.build(value, at)?);
                self.matches(rule, result, &term, at.clone())
            }
        })
    }

    /// Matches a premise with each answer that its call has so far.
    fn consult(
        &mut self,
        rule: &Rule,
        judgment: &Rc<str>,
        args: &[Pattern],
        instance: &Instance,
    ) -> Option<Vec<Instance>> {
        let known = args.iter().map(|arg| self.build(arg, instance)).collect();
        let call = Call { judgment: judgment.clone(), args: known };
        self.has_grown |= !self.table.contains_key(&call);
        self.table.entry(call.clone()).or_default();
        let entry = Some(&self.table[&call]).filter(|entry| !entry.flounders)?;
        let fixed = call.names();
        let answers = entry.answers.iter().flat_map(|it| renamings(it, &fixed, &instance.names));
        let matched = |answer: Vec<Term>| {
            let mut instance = instance.clone();
            instance.names.extend(answer.iter().flat_map(Term::free_names));
            self.match_all(rule, args.iter().zip(&answer), instance)
        };
        Some(answers.flat_map(matched).collect())
    }

    fn build(&self, pattern: &Pattern, instance: &Instance) -> Option<Term> {
        match pattern {
            Pattern::Variable(variable) => instance.values[*variable].clone(),
            Pattern::Apply(op, args) => {
                let args = args.iter().map(|arg| self.build(arg, instance));
                Some(self.theory.apply(op, args.collect::<Option<_>>()?))
            }
            Pattern::Wildcard => None,
        }
    }

    /// Whether a term has a shape, or `None` if that depends on a variable with no value.
    fn fits(&self, shape: &Pattern, term: &Term, instance: &Instance) -> Option<bool> {
        match (self.build(shape, instance), shape, term) {
            (Some(whole), ..) => Some(whole == *term),
            (_, Pattern::Wildcard, _) => Some(true),
            (_, Pattern::Variable(_), _) => None,
            (_, Pattern::Apply(op, shapes), Term::Apply(other, args)) if op == other => {
                let mut pairs = shapes.iter().zip(args.iter());
                pairs.try_fold(true, |all, (it, arg)| Some(all & self.fits(it, arg, instance)?))
            }
            _ => Some(false),
        }
    }

    fn match_all<'a>(
        &self,
        rule: &Rule,
        pairs: impl Iterator<Item = (&'a Pattern, &'a Term)>,
        start: Instance,
    ) -> Vec<Instance> {
        pairs.fold(vec![start], |ways, (pattern, term)| {
            ways.into_iter().flat_map(|way| self.matches(rule, pattern, term, way)).collect()
        })
    }

    /// Every way to extend an instance so that the pattern stands for the term.
    fn matches(&self, rule: &Rule, pattern: &Pattern, term: &Term, at: Instance) -> Vec<Instance> {
        match (self.build(pattern, &at), pattern, term) {
            (Some(whole), ..) => Vec::from_iter((whole == *term).then_some(at)),
            (_, Pattern::Variable(variable), _) => vec![at.with(*variable, term.clone())],
            (_, Pattern::Apply(op, patterns), Term::Apply(other, args)) if op == other => {
                let Some(binder) = self.theory.binders.get(op) else {
                    return self.match_all(rule, patterns.iter().zip(args.iter()), at);
                };
                let Pattern::Variable(bound) = patterns[binder.name] else {
                    panic!("{op} binds something other than a name")
                };
                let mut names = choices(&rule.sorts[bound], &at.names);
                names.retain(|it| binder.scope.iter().all(|&i| !args[i].free_names().contains(it)));
                let opened = |name: Term| {
                    let mut args = args.to_vec();
                    binder.scope.iter().for_each(|&index| args[index] = args[index].open(&name));
                    args[binder.name] = name;
                    self.match_all(rule, patterns.iter().zip(&args), at.clone())
                };
                names.into_iter().map(Term::Free).flat_map(opened).collect()
            }
            _ => vec![],
        }
    }
}

/// An answer, with its names that are not `fixed` changed one to one, in every way, into others
/// that are in use or new.
fn renamings(answer: &[Term], fixed: &Names, in_use: &Names) -> Vec<Vec<Term>> {
    let names: Names = answer.iter().flat_map(Term::free_names).collect();
    let mut maps = vec![BTreeMap::new()];
    for old in names.difference(fixed) {
        let extended = |map: BTreeMap<_, _>| {
            let taken: Names = map.values().chain(fixed).cloned().collect();
            let others = choices(&old.sort, &(in_use | &taken)).into_iter();
            let others = others.filter(move |new| !taken.contains(new));
            others.map(move |new| map.clone().into_iter().chain([(old, new)]).collect())
        };
        maps = maps.into_iter().flat_map(extended).collect();
    }
    let renamed = |map: BTreeMap<_, _>| {
        let rename = |part: &Term, _| match part {
            Term::Free(name) => map.get(name).cloned().map(Term::Free),
            _ => None,
        };
        answer.iter().map(|term| term.rewrite(0, &rename)).collect()
    };
    maps.into_iter().map(renamed).collect()
}
