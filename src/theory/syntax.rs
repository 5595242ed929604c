//! The signature and the grammar of a calculus, as its declarations add to them.

use super::binders::BindText;
use super::collections::{Keyed, Operation};
use super::derived::DerivedText;
use super::file::Group;
use super::forms::OtherSpelling;
use super::line::{Entry, Line};
use super::rule::{Builtin, Judgment, JudgmentKind, Primitive};
use crate::notation::{Fixity, Grammar, Hidden, Implicit, Item, ListShape, Production, stem_of};
use crate::source::{Diagnostic, Place};
use crate::term::{Op, OpId, Replace, Signature, Sort, SortId, SortKind};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

pub(super) const MOST_ARGUMENTS: usize = 32;

/// What an operator that only rules may use stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sugar {
    /// The last argument of this judgment, given the others.
    Call(OpId),
    Builtin(Builtin),
    /// The same, with its operands exchanged.
    Converse(Builtin),
    Collection(Operation),
    Primitive(Primitive),
    /// A term and a [`Sugar::Replacement`].
    Substitution,
    /// This [`Sugar::Substitution`], with its arguments exchanged.
    Prefixed(OpId),
    Replacement(Replace),
    /// This replacement of sequences, given in two parts.
    TwoReplacements(OpId),
    /// A list that repeats an entry, which this operator would add once.
    Spread(OpId),
    /// A premise that is a dot form.
    Repeated,
    /// See [`Columns`](crate::notation::Columns).
    Columns,
    /// See [`Implicit`].
    Placeholder,
    /// It only serves the parser, and stands for its argument.
    Wrapper,
    /// A production with `@means`. Terms may use it too, and the parser expands it.
    Derived,
    Not,
}

/// What some [`Sugar`] means in a goal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Call {
    /// The last argument of this judgment, given the others.
    Judgment(OpId),
    /// With the sort of its result.
    Primitive(Primitive, SortId),
    /// Its own argument.
    Identity,
    OnlyInRules,
}

impl Call {
    pub(super) fn new(sugar: Sugar, sort: SortId, computed: &[(SortId, SortId)]) -> Call {
        let yielded = computed.iter().find(|pair| pair.0 == sort).map_or(sort, |pair| pair.1);
        match sugar {
            Sugar::Call(op) => Call::Judgment(op),
            Sugar::Primitive(primitive) => Call::Primitive(primitive, yielded),
            Sugar::Wrapper => Call::Identity,
            _ => Call::OnlyInRules,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stem {
    pub sort: SortId,
    /// The judgment that picks out its terms, if it names a subsort.
    pub subsort: Option<OpId>,
}

/// A sort as the rule file declares it.
#[derive(Clone, Debug)]
pub(crate) struct DeclaredSort {
    pub sort: SortId,
    pub place: Place,
    pub stems: Vec<String>,
    /// The sort that a subsort or context is part of.
    pub parent: Option<String>,
    /// The judgment that a subsort or context lowers to.
    pub judgment: Option<OpId>,
    pub is_context: bool,
    pub is_sequence: bool,
    /// It is a `map` or a `set`, whose productions are its entries.
    pub is_collection: bool,
    /// The file only implies it, as `e⃗` implies the sequences of `e`.
    pub is_implied: bool,
    /// Each as written, with its constructor unless this is a subsort or a sequence.
    pub productions: Vec<(Entry, Option<OpId>)>,
}

/// A keyword that may have been meant as a metavariable.
pub(super) struct Suspect {
    pub word: Line,
    /// The other tokens of its form.
    pub tokens: Vec<String>,
    /// It is an error already.
    pub is_reported: bool,
}

#[derive(Default)]
pub(super) struct Syntax {
    pub signature: Signature,
    /// The names that operators have, each with the last number that was tried after it.
    op_names: FxHashMap<String, usize>,
    pub grammar: Grammar,
    pub stems: IndexMap<String, Stem>,
    pub declared: Vec<DeclaredSort>,
    pub judgments: IndexMap<OpId, Judgment>,
    pub sugar: FxHashMap<OpId, Sugar>,
    /// The arguments that must be in a subsort.
    pub refinements: FxHashMap<OpId, Vec<(usize, OpId)>>,
    pub derived: Vec<DerivedText>,
    pub other_spellings: Vec<OtherSpelling>,
    pub binds: Vec<BindText>,
    /// The lists inside productions, each with its sort.
    pub groups: Vec<(Group, SortId)>,
    /// Each with its placeholder.
    pub parameters: Vec<(Line, Stem, OpId)>,
    /// The sorts that are lists, and grow to the right.
    pub lists: FxHashMap<SortId, ListShape>,
    /// For each of those, the call that joins two.
    pub joins: FxHashMap<SortId, OpId>,
    /// For each operator that adds an entry to one, its [`Sugar::Spread`].
    pub spreads: FxHashMap<OpId, OpId>,
    pub keyed: IndexMap<SortId, Keyed>,
    /// The sorts that can hold a set or an unordered map.
    pub unordered: Vec<SortId>,
    /// Each sort of computed expressions, with the sort that it yields.
    pub computed: Vec<(SortId, SortId)>,
    pub shadowing: Vec<SortId>,
    /// The judgment of each of the file's functions.
    pub functions: Vec<Option<OpId>>,
    /// The `@step` judgment, and the form of its inputs.
    pub step: Option<(OpId, OpId)>,
    /// Sorts before this one are the user's.
    pub judgment_sort: SortId,
    pub equation_sort: SortId,
    /// Judgments that are printed but never read.
    pub lowered_sort: SortId,
    pub state_sort: SortId,
    pub errors: Vec<Diagnostic>,
    pub suspects: Vec<Suspect>,
    /// An error makes the grammar unfit to parse rules with.
    pub is_broken: bool,
}

/// Items from a template in which `_` is a slot, `~` joins and a space separates.
pub(super) fn items(template: &str) -> Vec<Item> {
    let words = template.split(' ').enumerate();
    let parts = words.flat_map(|(n, word)| {
        word.split('~').enumerate().map(move |(m, part)| (n > 0 && m == 0, part))
    });
    let item = |(spaced, part): (bool, &str)| match part {
        "_" => Item::Slot { spaced },
        text => Item::Token { text: text.to_owned(), spaced },
    };
    parts.map(item).collect()
}

pub(super) fn spelt(items: &[Item]) -> String {
    let mut name = String::new();
    for item in items {
        match item {
            Item::Slot { .. } => name.push('_'),
            Item::Token { text, .. } => {
                if name.ends_with(char::is_alphanumeric) && text.starts_with(char::is_alphanumeric)
                {
                    name.push('-');
                }
                name.push_str(text);
            }
        }
    }
    name
}

impl Syntax {
    pub fn stem(&self, word: &str) -> Option<Stem> {
        let word = word.strip_prefix('_').unwrap_or(word);
        stem_of(word, self.stems.keys().map(String::as_str)).map(|stem| self.stems[stem])
    }

    pub fn user_sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.judgment_sort.0).map(SortId)
    }

    pub fn inner_sort(&mut self, name: &str, is_phrase: bool) -> SortId {
        let sort = self.signature.add_sort(Sort {
            name: name.to_owned(),
            kind: SortKind::Data,
            stems: vec![],
        });
        self.grammar.phrase_sorts.extend(is_phrase.then_some(sort));
        sort
    }

    /// Adds an operator named after its notation, and its sorts too if that name is taken.
    pub fn add_op(&mut self, notation: &str, sort: SortId, args: Vec<SortId>) -> OpId {
        let signature = &self.signature;
        let owner = if sort < self.judgment_sort || args.is_empty() { sort } else { args[0] };
        let qualified = format!("{}.{notation}", signature.sort(owner).name);
        let injection = args
            .first()
            .map(|&arg| format!("{}.{}", signature.sort(sort).name, signature.sort(arg).name));
        let plain = injection.filter(|_| notation == "_").unwrap_or_else(|| notation.to_owned());
        let mut name = if self.op_names.contains_key(&plain) { qualified.clone() } else { plain };
        while self.op_names.contains_key(&name) {
            let tried = self.op_names.entry(qualified.clone()).or_insert(1);
            *tried += 1;
            name = format!("{qualified}.{tried}");
        }
        self.op_names.insert(name.clone(), 1);
        self.signature.add_op(Op { name, sort, args, binders: vec![], declares: vec![] })
    }

    pub fn add_production(
        &mut self,
        op: OpId,
        items: Vec<Item>,
        fixity: Fixity,
    ) -> &mut Production {
        let index = self.grammar.productions.len();
        self.grammar.productions.push(Production {
            op,
            items,
            fixity,
            rules_only: false,
            cost: 0,
            silent: false,
            fixed: vec![],
        });
        &mut self.grammar.productions[index]
    }

    pub fn add_judgment(&mut self, op: OpId, kind: JudgmentKind, place: &Place) -> &mut Judgment {
        let arity = self.signature.op(op).args.len();
        let computes =
            matches!(kind, JudgmentKind::Function | JudgmentKind::Plug | JudgmentKind::Append);
        let outputs = (0..arity).map(|index| computes && index + 1 == arity).collect();
        self.judgments.entry(op).or_insert(Judgment {
            logic: crate::logic::Judgment { op, kind, outputs, rules: vec![] },
            place: place.clone(),
            parameters: vec![],
            call: None,
            is_side: kind != JudgmentKind::Declared,
            is_aid: false,
            is_auxiliary: false,
            search: 0,
        })
    }

    /// Adds a call that is written as `items`, and the judgment that it lowers to.
    pub fn add_call(
        &mut self,
        mut items: Vec<Item>,
        sorts: Vec<SortId>,
        kind: JudgmentKind,
        fixity: Fixity,
        place: &Place,
    ) -> OpId {
        let written = items.clone();
        items.extend([Item::Token { text: "=".into(), spaced: true }, Item::Slot { spaced: true }]);
        let is_function = kind == JudgmentKind::Function;
        let phrase = if is_function { self.equation_sort } else { self.lowered_sort };
        let judgment = self.add_op(&spelt(&items), phrase, sorts.clone());
        self.add_production(judgment, items, Fixity::Open).rules_only = true;
        self.add_judgment(judgment, kind, place);
        if let [args @ .., result] = sorts.as_slice() {
            let cost = if is_function { 0 } else { 1 };
            let call =
                self.add_sugar(Sugar::Call(judgment), written, *result, args.to_vec(), fixity);
            call.cost = cost;
            self.judgments[&judgment].call = Some(call.op);
        }
        judgment
    }

    pub fn add_sugar(
        &mut self,
        sugar: Sugar,
        items: Vec<Item>,
        sort: SortId,
        args: Vec<SortId>,
        fixity: Fixity,
    ) -> &mut Production {
        let name = format!("{} in rules {}", spelt(&items), self.signature.ops.len());
        let op = self.signature.add_op(Op { name, sort, args, binders: vec![], declares: vec![] });
        self.sugar.insert(op, sugar);
        let production = self.add_production(op, items, fixity);
        production.rules_only = true;
        production
    }

    /// Adds something that texts leave out, and gives its placeholder.
    pub fn add_implicit(&mut self, spelling: &str, sort: SortId, is_name: bool) -> OpId {
        let placeholder = self.add_op(&format!("implicit {spelling}"), sort, vec![]);
        self.sugar.insert(placeholder, Sugar::Placeholder);
        let default = self.lists.get(&sort).map(|list| list.empty);
        self.grammar.implicits.push(Implicit {
            placeholder,
            spelling: spelling.to_owned(),
            is_name,
            default,
        });
        placeholder
    }

    pub fn hide(&mut self, op: OpId, arguments: &[(usize, OpId)]) {
        let hidden =
            arguments.iter().map(|&(index, placeholder)| Hidden { op, index, placeholder });
        self.grammar.hidden.extend(hidden);
    }

    /// The placeholder of a fixed name, such as `this`.
    pub fn fixed_name(&self, word: &str) -> Option<OpId> {
        let mut implicits = self.grammar.implicits.iter();
        implicits.find(|it| it.is_name && it.spelling == word).map(|it| it.placeholder)
    }

    pub fn constructors(&self, sort: SortId) -> impl Iterator<Item = OpId> {
        let own = self.signature.op_ids().filter(move |&op| self.signature.op(op).sort == sort);
        own.filter(|op| !self.sugar.contains_key(op))
    }

    /// The sort of a list's entries, if each is just one term.
    pub fn element_of(&self, sort: SortId) -> Option<SortId> {
        let [extend] = self.lists.get(&sort)?.extend[..] else { return None };
        let [_, element] = self.signature.op(extend).args[..] else { return None };
        Some(element)
    }

    /// The notation of a longer list, as the shorter list with its separator, and the entry.
    pub fn list_items(&self, extend: OpId) -> (&[Item], &[Item]) {
        let production = self.grammar.productions.iter().find(|it| it.op == extend);
        production.map_or((&[], &[]), |it| it.items.split_at(it.entry_start(&self.signature)))
    }

    pub fn entry_items(&self, extend: OpId) -> Vec<Item> {
        let mut items = self.list_items(extend).1.to_vec();
        if let Some(Item::Token { spaced, .. } | Item::Slot { spaced }) = items.first_mut() {
            *spaced = false;
        }
        items
    }

    /// The sorts that a term of `sort` can hold, itself included, through the arguments that `follow` picks.
    pub fn reachable(&self, sort: SortId, follow: impl Fn(&Op, usize) -> bool) -> Vec<SortId> {
        let (mut reached, mut next) = (vec![sort], 0);
        while let Some(&sort) = reached.get(next) {
            for op in self.constructors(sort).map(|op| self.signature.op(op)) {
                for (index, &arg) in op.args.iter().enumerate() {
                    if follow(op, index) && !reached.contains(&arg) {
                        reached.push(arg);
                    }
                }
            }
            next += 1;
        }
        reached
    }

    pub fn can_hold(&self, sort: SortId, parts: &[SortId]) -> bool {
        !parts.is_empty()
            && self.reachable(sort, |_, _| true).iter().any(|part| parts.contains(part))
    }

    /// The sorts of names that a term of this sort can declare.
    pub fn declared_names(&self, sort: SortId) -> Vec<SortId> {
        let mut sorts = self.reachable(sort, |op, index| op.declares.contains(&index));
        sorts.retain(|&sort| self.signature.sort(sort).kind == SortKind::Names);
        sorts
    }

    /// Those of them that the variable convention is on for.
    pub fn convention_names(&self, sort: SortId) -> Vec<SortId> {
        let mut sorts = self.declared_names(sort);
        sorts.retain(|sort| !self.shadowing.contains(sort));
        sorts
    }

    /// The sort of integers or strings that a sort of computed expressions yields. Any other is itself.
    pub fn computed_sort(&self, expression: SortId) -> SortId {
        self.computed.iter().find(|pair| pair.0 == expression).map_or(expression, |pair| pair.1)
    }
}
