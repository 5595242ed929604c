//! A calculus as Rocq is to see it: sorts with their fields, and rules and properties as formulas.

use super::lower::{Rule, Statement};
use super::names::{self, Names};
use super::term::{Head, LIST, Term};
use crate::logic::{Builtin, Condition, JudgmentKind, RuleId};
use crate::term::{OpId, Replace, Signature, SortId, SortKind};
use crate::theory::Theory;
use indexmap::{IndexMap, IndexSet};
use std::collections::BTreeSet;
use std::hash::Hash;

/// An argument of a constructor, unless it is a name that the constructor binds.
pub(crate) struct Field {
    pub arg: usize,
    pub sort: SortId,
    /// The arguments that bind in it, the outermost first.
    pub binders: Vec<usize>,
}

pub(crate) struct Model<'t> {
    pub theory: &'t Theory,
    pub signature: &'t Signature,
    pub names: Names,
    pub sort_names: Vec<String>,
    /// Those of constructors and judgments.
    pub op_names: IndexMap<OpId, String>,
    /// The constructors of the variables that something is substituted for.
    pub variable_ops: Vec<OpId>,
    /// For each sort, the kinds and sorts of the names that its terms can hold.
    pub kinds: Vec<BTreeSet<(usize, SortId)>>,
    pub rules: IndexMap<RuleId, Rule>,
    pub properties: Vec<Statement>,
}

/// The strongly connected components of a graph, each after those that it reaches.
pub(crate) fn components<T: Copy + Eq + Hash>(
    nodes: &[T],
    next: impl Fn(T) -> Vec<T>,
) -> Vec<Vec<T>> {
    let edges: IndexMap<T, Vec<T>> = nodes.iter().map(|&node| (node, next(node))).collect();
    let reach = |node: T| {
        let (mut reached, mut done) = (IndexSet::from([node]), 0);
        while let Some(&from) = reached.get_index(done) {
            reached.extend(edges[&from].iter().copied());
            done += 1;
        }
        (node, reached)
    };
    let reached: IndexMap<T, IndexSet<T>> = nodes.iter().map(|&node| reach(node)).collect();
    let (mut order, mut groups) = (nodes.to_vec(), Vec::<Vec<T>>::new());
    order.sort_by_key(|node| reached[node].len());
    for node in order {
        let joins = |other: &T| reached[&node].contains(other) && reached[other].contains(&node);
        match groups.iter_mut().find(|group| joins(&group[0])) {
            Some(group) => group.push(node),
            None => groups.push(vec![node]),
        }
    }
    groups
}

fn substituted_variables(condition: &Condition, found: &mut Vec<OpId>) {
    match condition {
        Condition::Builtin(Builtin::Substitute(Replace::Variables(op)), _)
            if !found.contains(op) =>
        {
            found.push(*op)
        }
        Condition::Not(inner) => inner.iter().for_each(|it| substituted_variables(it, found)),
        _ => {}
    }
}

impl<'t> Model<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        let mut model = Model {
            theory,
            signature: &theory.signature,
            names: Names::new(),
            sort_names: vec![],
            op_names: IndexMap::new(),
            variable_ops: vec![],
            kinds: vec![],
            rules: IndexMap::new(),
            properties: vec![],
        };
        let rules: Vec<RuleId> =
            model.judgments().flat_map(|op| theory.judgment(op).rules.clone()).collect();
        let premises =
            rules.iter().flat_map(|&rule| &theory.rules[rule].premises).map(|it| &it.condition);
        let lines = theory
            .properties
            .iter()
            .flat_map(|it| it.hypotheses.iter().chain(it.alternatives.iter().flatten()));
        for condition in premises.chain(lines.flat_map(|line| &line.conditions)) {
            substituted_variables(condition, &mut model.variable_ops);
        }
        model.find_kinds();
        // The user's own names are given out first, and variables last, as they must hide none.
        let mut claim = |name: &str| model.names.claim(name, &["_proof", "_checked", "_by_hand"]);
        let property_names: Vec<String> =
            theory.properties.iter().map(|it| claim(&it.name)).collect();
        model.name_sorts_and_operators();
        let rule_names: Vec<String> = rules.iter().map(|&rule| model.name_rule(rule)).collect();
        for (rule, name) in rules.into_iter().zip(rule_names) {
            model.rules.insert(rule, model.lower_rule(rule, name));
        }
        let properties = theory.properties.iter().zip(property_names);
        model.properties =
            properties.map(|(property, name)| model.lower_property(property, name)).collect();
        model
    }

    fn find_kinds(&mut self) {
        let own = |sort| BTreeSet::from_iter(self.is_name(sort).then_some((0, sort)));
        let mut kinds: Vec<_> = self.theory.user_sorts().map(own).collect();
        for group in self.sort_groups() {
            let mut held = BTreeSet::new();
            for &op in group.iter().flat_map(|&sort| self.theory.constructors(sort)) {
                for field in self.fields(op) {
                    match self.variable_kind(op) {
                        Some(kind) => held.extend([(kind, field.sort)]),
                        None => held.extend(&kinds[field.sort.index()]),
                    }
                }
            }
            group.iter().for_each(|sort| kinds[sort.index()] = held.clone());
        }
        self.kinds = kinds;
    }

    fn name_sorts_and_operators(&mut self) {
        let stem = |sort| names::identifier(&self.signature.sort(sort).name);
        let tokens = |op| {
            let items = self.theory.notation.production(op).map_or(&[][..], |it| &it.items);
            names::of_tokens(&items.iter().filter_map(|item| item.token()).collect::<Vec<_>>())
        };
        let substitutions: Vec<String> =
            (1..=self.variable_ops.len()).map(|kind| format!("_sub{kind}")).collect();
        let mut suffixes =
            ["_enc", "_ren", "_inj", "_renames", "_kinds", "_nom"].map(String::from).to_vec();
        suffixes.extend(
            substitutions.iter().flat_map(|it| ["", "_ok", "_is"].map(|end| format!("{it}{end}"))),
        );
        let [suffixes, substitutions] =
            [&suffixes, &substitutions].map(|all| Vec::from_iter(all.iter().map(String::as_str)));
        for sort in self.theory.user_sorts() {
            self.sort_names.push(self.names.claim(&format!("T{}", stem(sort)), &suffixes));
            for &op in self.theory.constructors(sort) {
                let args = &self.signature.op(op).args;
                let is_list = self.theory.sorts.iter().any(|it| it.sort == sort && it.is_sequence);
                let word = match (tokens(op), &args[..]) {
                    (_, []) if is_list => "nil".into(),
                    _ if is_list => "snoc".into(),
                    (Some(word), _) => word,
                    (None, [only]) => stem(*only),
                    (None, []) => "nothing".into(),
                    (None, _) => "apply".into(),
                };
                self.op_names.insert(
                    op,
                    self.names.claim(&format!("{}_{word}", stem(sort)), &substitutions),
                );
            }
        }
        for op in self.judgments() {
            let declared = self.signature.op(op);
            let first = declared.args.first().map(|&sort| stem(sort)).unwrap_or_default();
            let wanted = match (self.theory.judgment(op).kind, tokens(op)) {
                (JudgmentKind::Subsort, _) => declared.name.clone(),
                (JudgmentKind::Plug, _) => format!("fill_{first}"),
                (JudgmentKind::Append, _) => format!("join_{first}"),
                (JudgmentKind::Each(_), _) => "each".into(),
                (_, Some(word)) if word == "in" => "member".into(),
                (_, Some(word)) if word == "parens" || word == "brackets" => {
                    format!("apply_{first}")
                }
                (_, word) => word.unwrap_or_else(|| "holds".into()),
            };
            let suffixes = [
                "_rule", "_strong", "_cases", "_ren", "_both", "_forget", "_fold", "_lift",
                "_move", "_renamed", "_section",
            ];
            self.op_names.insert(op, self.names.claim(&wanted, &suffixes));
        }
    }

    fn name_rule(&mut self, rule: RuleId) -> String {
        let declared = &self.theory.rules[rule];
        let judgment = self.signature.op(declared.conclusion.op);
        let wanted = match declared.name.strip_prefix(&format!("{}/", judgment.name)) {
            Some(number) => format!("{}_{number}", self.op_names[&declared.conclusion.op]),
            None => declared.name.clone(),
        };
        self.names.claim(&wanted, &["_case"])
    }

    /// The judgments of the core theory.
    pub fn judgments(&self) -> impl Iterator<Item = OpId> + use<'t> {
        self.theory.judgments.values().filter(|it| !it.is_aid).map(|it| it.op)
    }

    pub fn rules_of(&self, judgment: OpId) -> impl Iterator<Item = &Rule> {
        self.theory.judgment(judgment).rules.iter().map(|rule| &self.rules[rule])
    }

    /// The judgments that the rules of this one have as premises.
    pub fn premises_of(&self, judgment: OpId) -> Vec<OpId> {
        self.rules_of(judgment).flat_map(|rule| &rule.premises).filter_map(Term::judgment).collect()
    }

    /// The judgments that are defined together, each group after those that it uses.
    pub fn judgment_groups(&self) -> Vec<Vec<OpId>> {
        components(&self.judgments().collect::<Vec<_>>(), |op| self.premises_of(op))
    }

    /// The sorts with constructors that the fields of this one have.
    pub fn parts_of(&self, sort: SortId) -> Vec<SortId> {
        let args =
            self.theory.constructors(sort).iter().flat_map(|&op| &self.signature.op(op).args);
        args.copied().filter(|&arg| self.is_data(arg)).collect()
    }

    pub fn sort_groups(&self) -> Vec<Vec<SortId>> {
        let sorts: Vec<SortId> =
            self.theory.user_sorts().filter(|&sort| self.is_data(sort)).collect();
        components(&sorts, |sort| self.parts_of(sort))
    }

    /// How the metavariables of a sort are spelt.
    pub fn stem(&self, sort: SortId) -> String {
        names::identifier(&self.signature.sort(sort).name)
    }

    /// What a reader knows a rule by: its name, or the text that it was lowered from.
    pub fn rule_label(&self, rule: RuleId) -> String {
        let declared = &self.theory.rules[rule];
        let is_lowered = matches!(
            self.theory.judgment(declared.conclusion.op).kind,
            JudgmentKind::Subsort | JudgmentKind::Plug
        );
        if is_lowered { declared.place.text().trim().to_owned() } else { declared.name.clone() }
    }

    /// Whether the names that `variable` holds stand nowhere else in a term of this sort, so that
    /// renaming one makes no difference once it is substituted for.
    pub fn respects_alpha(&self, sort: SortId, variable: OpId) -> bool {
        let names = self.signature.op(variable).args[0];
        self.kinds[sort.index()]
            .iter()
            .all(|&(kind, held)| held != names || Some(kind) == self.variable_kind(variable))
    }

    pub fn is_name(&self, sort: SortId) -> bool {
        sort != LIST && self.signature.sort(sort).kind == SortKind::Names
    }

    pub fn is_data(&self, sort: SortId) -> bool {
        sort != LIST && self.signature.sort(sort).kind == SortKind::Data
    }

    /// The number that Rocq knows a sort of names by.
    pub fn names_number(&self, sort: SortId) -> usize {
        (0..sort.0).filter(|&earlier| self.is_name(SortId(earlier))).count()
    }

    /// The kind that a name has inside this constructor, if it makes variables.
    pub fn variable_kind(&self, op: OpId) -> Option<usize> {
        self.variable_ops.iter().position(|&known| known == op).map(|index| index + 1)
    }

    /// Whether a name of the sort `names` can be free in a term of this sort.
    pub fn holds_names(&self, sort: SortId, names: SortId) -> bool {
        sort == LIST || self.kinds[sort.index()].iter().any(|kind| kind.1 == names)
    }

    /// Whether a term of this sort can hold the constructor `variable`.
    pub fn holds_variable(&self, sort: SortId, variable: OpId) -> bool {
        self.kinds[sort.index()].iter().any(|kind| Some(kind.0) == self.variable_kind(variable))
    }

    pub fn fields(&self, op: OpId) -> Vec<Field> {
        let op = self.signature.op(op);
        let is_bound_name =
            |arg| self.is_name(op.args[arg]) && op.binders.iter().any(|it| it.arg == arg);
        let field = |arg| {
            let binders =
                op.binders.iter().filter(|binder| binder.covers(arg)).map(|binder| binder.arg);
            Field { arg, sort: op.args[arg], binders: binders.collect() }
        };
        (0..op.args.len()).filter(|&arg| !is_bound_name(arg)).map(field).collect()
    }

    /// A constructor or judgment, applied to arguments as the rule file gives them.
    pub fn apply(&self, op: OpId, args: &[Term]) -> Term {
        if self.theory.judgments.contains_key(&op) {
            return Term::new(Head::Judgment(op), args.iter().cloned());
        }
        let bind = |body, &binder: &usize| {
            let head = if self.is_name(self.signature.op(op).args[binder]) {
                Head::Bind
            } else {
                Head::Binds
            };
            Term::new(head, [args[binder].clone(), body])
        };
        let close = |field: Field| field.binders.iter().rev().fold(args[field.arg].clone(), bind);
        Term::new(Head::Constructor(op), self.fields(op).into_iter().map(close))
    }

    /// The sort of a term, or of its body if it is a scope.
    pub fn sort_of(&self, term: &Term) -> SortId {
        match term {
            Term::Var(var) => var.sort,
            Term::Unknown(_, sort) => *sort,
            Term::Apply(Head::Constructor(op), _) => self.signature.op(*op).sort,
            Term::Apply(Head::Literal(sort, _), _) => *sort,
            Term::Apply(Head::Bind | Head::Binds | Head::Sub(_) | Head::Swap, args) => {
                self.sort_of(&args[args.len() - 1])
            }
            Term::Apply(..) => LIST,
        }
    }

    /// Some closed term of each sort. The loader refuses a sort that has none.
    pub fn inhabitants(&self) -> Vec<Term> {
        let literal = |sort: SortId| match self.signature.sort(sort).kind {
            SortKind::Data => None,
            SortKind::Names => Some(self.name_literal(sort, 0)),
            SortKind::Integers => Some(super::lower::integer(sort, 0)),
            SortKind::Strings => Some(super::lower::string(sort, "")),
        };
        let mut found: Vec<Option<Term>> = self.theory.user_sorts().map(literal).collect();
        for _ in 0..found.len() {
            for sort in self.theory.user_sorts() {
                let build = |&op: &OpId| {
                    let args =
                        self.signature.op(op).args.iter().map(|arg| found[arg.index()].clone());
                    Some(self.apply(op, &args.collect::<Option<Vec<_>>>()?))
                };
                let built = || {
                    self.theory
                        .constructors(sort)
                        .iter()
                        .filter_map(build)
                        .min_by_key(|it| it.parts().count())
                };
                found[sort.index()] = found[sort.index()].clone().or_else(built);
            }
        }
        found.into_iter().map(|term| term.unwrap_or_else(|| Term::new(Head::List, []))).collect()
    }

    pub fn name_literal(&self, sort: SortId, index: usize) -> Term {
        Term::new(
            Head::Literal(sort, format!("(@Name {} {index})", self.names_number(sort)).into()),
            [],
        )
    }
}
