//! The variables of one rule or property, and the conditions that its lines have lowered to.

use super::rule::{Atom, Builtin, Condition, Pattern, Premise, Reason, Rule, Variable};
use crate::logic;
use crate::source::Place;
use crate::term::{OpId, SortId, Term};
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub(super) struct Scope {
    /// The line that is being lowered.
    pub place: Place,
    pub variables: Vec<Variable>,
    pub names: FxHashMap<String, Pattern>,
    /// Subsort conditions that an earlier line already imposes.
    pub imposed: Vec<Atom>,
    pub conditions: Vec<Condition>,
    /// The metavariables of all the lines, once for each occurrence.
    pub shared: Vec<Term>,
    /// The metavariables that have a value by now, reading from the conclusion's inputs down.
    pub known: Vec<Term>,
    /// Whether the term that is being lowered takes a value apart, or builds one.
    pub is_matching: bool,
    /// What the names that are bound inside a dot form must be fresh for.
    pub avoided: Vec<Term>,
    /// What each dot form has lowered to, and each list that is held as columns to its binder.
    pub spreads: FxHashMap<Term, Pattern>,
    pub binders: FxHashMap<Term, Vec<Pattern>>,
}

impl Scope {
    pub fn new(place: &Place) -> Scope {
        Scope {
            place: place.clone(),
            variables: vec![],
            names: FxHashMap::default(),
            imposed: vec![],
            conditions: vec![],
            shared: vec![],
            known: vec![],
            is_matching: false,
            avoided: vec![],
            spreads: FxHashMap::default(),
            binders: FxHashMap::default(),
        }
    }

    /// A scope in which these variables are known, and known to be in their subsorts.
    pub fn of(place: &Place, variables: &[Variable], premises: &[Premise]) -> Scope {
        let name = |(index, variable): (usize, &Variable)| {
            (variable.name.clone(), Pattern::Variable(index as u32))
        };
        Scope {
            variables: variables.to_vec(),
            names: variables.iter().enumerate().map(name).collect(),
            imposed: premises.iter().filter_map(|it| it.condition.atom().cloned()).collect(),
            ..Scope::new(place)
        }
    }

    pub fn add(&mut self, name: String, sort: SortId) -> Pattern {
        self.variables.push(Variable { name, sort });
        Pattern::Variable(self.variables.len() as u32 - 1)
    }

    pub fn anonymous(&mut self, sort: SortId) -> Pattern {
        self.add(format!("_{}", self.variables.len()), sort)
    }

    pub fn all_anonymous(&mut self, sorts: &[SortId]) -> Vec<Pattern> {
        sorts.iter().map(|&sort| self.anonymous(sort)).collect()
    }

    pub fn impose(&mut self, subsort: OpId, pattern: &Pattern) {
        let atom = Atom { op: subsort, args: vec![pattern.clone()] };
        if !self.imposed.contains(&atom) {
            self.imposed.push(atom.clone());
            self.conditions.push(Condition::Holds(atom));
        }
    }

    pub fn holds<'p>(&mut self, op: OpId, args: impl IntoIterator<Item = &'p Pattern>) {
        self.conditions
            .push(Condition::Holds(Atom { op, args: args.into_iter().cloned().collect() }));
    }

    pub fn builtin(&mut self, builtin: Builtin, left: &Pattern, right: &Pattern) {
        self.conditions.push(Condition::Builtin(builtin, vec![left.clone(), right.clone()]));
    }

    /// Runs `lower` on terms that take a value apart, or on terms that build one.
    pub fn matching<T>(&mut self, is_matching: bool, lower: impl FnOnce(&mut Scope) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_matching, is_matching);
        let result = lower(self);
        self.is_matching = outer;
        result
    }

    pub fn take_premises(&mut self, reason: Reason) -> impl Iterator<Item = Premise> {
        self.conditions.drain(..).map(move |condition| Premise { condition, reason })
    }

    /// The conditions that the line with this index has just lowered to. Its own is the last.
    pub fn take_line(&mut self, index: usize) -> Vec<Premise> {
        let mut premises: Vec<Premise> = self.take_premises(Reason::Within(Some(index))).collect();
        if let Some(own) = premises.last_mut() {
            own.reason = Reason::Written(index);
        }
        premises
    }

    /// A rule that nobody wrote, whose premises are the conditions so far.
    pub fn into_rule(mut self, conclusion: Atom) -> Rule {
        let premises = self.take_premises(Reason::Within(None)).collect();
        let (name, variables) = (String::new(), self.variables);
        Rule {
            logic: logic::Rule { name, variables, premises, conclusion },
            place: self.place,
            written_premises: vec![],
            written_conclusion: None,
            is_fallback: false,
        }
    }
}
