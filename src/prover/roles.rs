//! Reads from the shapes of rules what part each judgment plays. Nothing here is trusted.

use super::formulas::{atoms, constructor};
use crate::rocq::{Formula, Head, Model, Rule, Term};
use crate::term::{OpId, SortId};
use indexmap::{IndexMap, IndexSet};

/// A judgment and one of its arguments.
pub(super) type Position = (OpId, usize);

pub(super) struct Roles<'m> {
    model: &'m Model<'m>,
    keys: IndexMap<OpId, Vec<usize>>,
    /// The arguments that are lists which rules only pass on, extend, and look things up in. Each
    /// has the lookups that it reaches.
    pub contexts: IndexMap<Position, Vec<Position>>,
}

/// Where a rule's premises that are judgments mention a variable.
fn mentions<'r>(rule: &'r Rule, variable: &'r Term) -> impl Iterator<Item = Position> + 'r {
    let of = move |premise: &'r Term| {
        let places =
            premise.args().iter().enumerate().filter(move |(_, arg)| arg.contains(variable));
        places.filter_map(|(place, _)| Some((premise.judgment()?, place)))
    };
    rule.premises.iter().flat_map(of)
}

/// What can be reached from `start`, with `start` first.
fn closure<T: Copy + Eq + std::hash::Hash>(
    start: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Vec<T>,
) -> IndexSet<T> {
    let (mut reached, mut done) = (IndexSet::from_iter(start), 0);
    while let Some(&from) = reached.get_index(done) {
        reached.extend(next(from));
        done += 1;
    }
    reached
}

impl<'m> Roles<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        let keys_of = |op: OpId| {
            let is_key = |&place: &usize| {
                let patterns =
                    || model.rules_of(op).map(move |rule| &rule.conclusion.args()[place]);
                patterns().any(|it| constructor(it).is_some())
                    && patterns().all(|it| constructor(it).is_some() || it.var().is_some())
            };
            (op, (0..model.signature.op(op).args.len()).filter(is_key).collect())
        };
        let mut roles = Roles {
            model,
            keys: model.judgments().map(keys_of).collect(),
            contexts: IndexMap::new(),
        };
        let positions = model
            .judgments()
            .flat_map(|op| (0..model.signature.op(op).args.len()).map(move |place| (op, place)));
        for position in positions.collect::<Vec<_>>() {
            let reached = roles.reached_from(position);
            let (lookups, rest): (Vec<_>, Vec<_>) =
                reached.into_iter().partition(|&it| roles.is_lookup(it));
            if roles.is_passed_on(position)
                && !lookups.is_empty()
                && rest.iter().all(|&it| roles.is_passed_on(it))
            {
                roles.contexts.insert(position, lookups);
            }
        }
        roles
    }

    pub fn sort(&self, (op, place): Position) -> SortId {
        self.model.signature.op(op).args[place]
    }

    /// The arguments whose constructor tells the rules of a judgment apart.
    pub fn keys(&self, op: OpId) -> &[usize] {
        &self.keys[&op]
    }

    fn is_list(&self, sort: SortId) -> bool {
        let constructors =
            self.model.theory.constructors(sort).iter().map(|&op| self.model.signature.op(op));
        let tails: Vec<usize> = constructors
            .map(|op| op.args.iter().filter(|&&arg| arg == sort).count() + 2 * op.binders.len())
            .collect();
        tails.contains(&1) && tails.iter().all(|&count| count <= 1)
    }

    /// Whether every rule takes this list apart.
    pub fn is_lookup(&self, position: Position) -> bool {
        let mut patterns =
            self.model.rules_of(position.0).map(|rule| &rule.conclusion.args()[position.1]);
        self.is_list(self.sort(position)) && patterns.all(|pattern| constructor(pattern).is_some())
    }

    fn is_passed_on(&self, (op, place): Position) -> bool {
        let is_free = |rule: &Rule| {
            let arg = &rule.conclusion.args()[place];
            arg.var().is_some() && rule.conclusion.parts().filter(|part| *part == arg).count() == 1
        };
        self.is_list(self.sort((op, place)))
            && !self.model.theory.judgment(op).outputs[place]
            && self.model.rules_of(op).all(is_free)
    }

    /// The arguments that the value of this one is handed to, up to the lookups.
    pub fn reached_from(&self, position: Position) -> IndexSet<Position> {
        closure([position], |(op, place)| {
            let rules = self.model.rules_of(op).filter(|_| self.is_passed_on((op, place)));
            rules.flat_map(|rule| mentions(rule, &rule.conclusion.args()[place])).collect()
        })
    }

    pub fn contexts_of(&self, op: OpId) -> Vec<usize> {
        self.contexts
            .keys()
            .filter(|position| position.0 == op)
            .map(|position| position.1)
            .collect()
    }

    /// The rules that look something up in this context, as the rule for variables does.
    pub fn variable_rules(&self, position: Position) -> Vec<&'m Rule> {
        let passing =
            self.reached_from(position).into_iter().filter(|it| self.contexts.contains_key(it));
        let of = |(op, place): Position| {
            self.model.rules_of(op).filter(move |rule| {
                mentions(rule, &rule.conclusion.args()[place]).any(|it| self.is_lookup(it))
            })
        };
        passing.flat_map(of).collect()
    }

    /// Whether it is like typing: its cases are worth telling apart only for a known term.
    pub fn follows_terms(&self, op: OpId) -> bool {
        !self.contexts_of(op).is_empty() && self.model.premises_of(op).contains(&op)
    }

    /// The rules that fit every goal and recur, as subsumption and transitivity do.
    pub fn structural_rules(&self, op: OpId) -> impl Iterator<Item = &'m Rule> + use<'m> {
        let recurs =
            move |rule: &&Rule| rule.premises.iter().any(|premise| premise.judgment() == Some(op));
        self.model
            .rules_of(op)
            .filter(recurs)
            .filter(|rule| rule.conclusion.args().iter().all(|arg| arg.var().is_some()))
    }

    /// Whether inversion alone would go round in circles.
    pub fn needs_induction(&self, op: OpId) -> bool {
        self.structural_rules(op).next().is_some()
    }

    /// The judgments that a formula mentions, and those that their rules do.
    pub fn judgments_under(&self, formula: &Formula) -> IndexSet<OpId> {
        closure(atoms(formula).into_iter().filter_map(Term::judgment), |op| {
            self.model.premises_of(op)
        })
    }

    /// The sorts of the names that a derivation of this goal may have to make up, such as locations.
    pub fn allocated(&self, goal: &Formula) -> IndexSet<SortId> {
        let mut sorts = IndexSet::new();
        for op in self.judgments_under(goal) {
            let outputs = &self.model.theory.judgment(op).outputs;
            for rule in self.model.rules_of(op) {
                let is_given = |name| {
                    rule.conclusion
                        .args()
                        .iter()
                        .zip(outputs)
                        .any(|(arg, is_output)| !is_output && arg.contains(name))
                };
                let names = rule
                    .premises
                    .iter()
                    .filter(|premise| premise.head() == Some(&Head::Fresh))
                    .map(|premise| &premise.args()[0]);
                sorts.extend(
                    names.filter(|name| !is_given(name)).map(|name| self.model.sort_of(name)),
                );
            }
        }
        sorts
    }
}
