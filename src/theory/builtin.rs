//! The notation that every calculus gets: side conditions, substitution, joins and arithmetic.

use super::rule::{Builtin, JudgmentKind, Primitive};
use super::syntax::{Sugar, Syntax, items};
use crate::notation::{Fixity, Item};
use crate::term::{OpId, Replace, SortId, SortKind};

/// What a built-in form costs, so that a user's form with the same notation wins.
const BUILT_IN: u32 = 10;

impl Syntax {
    pub(super) fn add_builtins(&mut self) {
        self.add_conditions();
        self.add_substitution();
        self.add_joins();
        self.add_primitives();
    }

    fn sorts_of(&self, kind: SortKind) -> Vec<SortId> {
        self.user_sorts().filter(|&sort| self.signature.sort(sort).kind == kind).collect()
    }

    fn condition(&mut self, sugar: Sugar, template: &str, args: Vec<SortId>) {
        self.add_sugar(sugar, items(template), self.judgment_sort, args, Fixity::Open).cost =
            BUILT_IN;
    }

    fn wrapper(&mut self, template: &str, sort: SortId, arg: SortId) {
        self.add_sugar(Sugar::Wrapper, items(template), sort, vec![arg], Fixity::Open);
    }

    /// Whether a term of this sort can declare a name.
    pub(super) fn declares_names(&self, sort: SortId) -> bool {
        !super::convention::declared_sorts(&self.signature, sort).is_empty()
    }

    fn add_conditions(&mut self) {
        let binder = self.inner_sort("name", true);
        let free = self.inner_sort("fv(…)", true);
        for sort in self.user_sorts() {
            self.condition(Sugar::Builtin(Builtin::Equal), "_ = _", vec![sort, sort]);
            self.condition(Sugar::Builtin(Builtin::Differ), "_ ≠ _", vec![sort, sort]);
            self.wrapper("fv~(~_~)", free, sort);
            if self.declares_names(sort) {
                self.wrapper("_", binder, sort);
            }
        }
        self.condition(Sugar::Builtin(Builtin::Fresh), "_ ∉ _", vec![binder, free]);
        for names in self.sorts_of(SortKind::Names) {
            self.condition(Sugar::Builtin(Builtin::Occurs), "_ ∈ _", vec![names, free]);
        }
        self.condition(Sugar::Not, "not _", vec![self.judgment_sort]);
    }

    /// The operator that makes a variable of `sort` from a name, preferring an invisible one.
    fn variable_op(&self, names: SortId, sort: SortId) -> Option<OpId> {
        let candidates = self.grammar.productions.iter().filter(|production| {
            let op = self.signature.op(production.op);
            !production.rules_only
                && op.sort == sort
                && op.args == [names]
                && op.declares.is_empty()
                && op.binders.is_empty()
        });
        candidates.min_by_key(|production| production.items.len()).map(|production| production.op)
    }

    /// The sequence sorts whose elements have this sort.
    fn sequences_of(&self, element: SortId) -> Vec<SortId> {
        let sequences = self
            .declared
            .iter()
            .filter(|declared| declared.is_sequence)
            .map(|declared| declared.sort);
        sequences
            .filter(|&sort| {
                self.signature.ops.iter().any(|op| op.sort == sort && op.args == [sort, element])
            })
            .collect()
    }

    fn add_substitution(&mut self) {
        let replacement = self.inner_sort("substitution", true);
        let data = self.sorts_of(SortKind::Data);
        for names in self.sorts_of(SortKind::Names) {
            let variables = data.iter().filter_map(|&sort| {
                Some((sort, Replace::Variables(self.variable_op(names, sort)?)))
            });
            for (sort, replace) in variables.chain([(names, Replace::Names)]).collect::<Vec<_>>() {
                let mut pairs = vec![vec![names, sort]];
                for from in self.sequences_of(names) {
                    pairs.extend(self.sequences_of(sort).into_iter().map(|to| vec![from, to]));
                }
                for args in pairs {
                    self.add_sugar(
                        Sugar::Replacement(replace),
                        items("[~_ ↦ _~]"),
                        replacement,
                        args,
                        Fixity::Open,
                    );
                }
            }
        }
        if self.signature.ops.iter().any(|op| op.sort == replacement) {
            for sort in data {
                self.add_sugar(
                    Sugar::Substitution,
                    items("_~_"),
                    sort,
                    vec![sort, replacement],
                    Fixity::Tightest,
                );
            }
        }
    }

    fn add_joins(&mut self) {
        for sort in self.sorts_of(SortKind::Data) {
            let Some(shape) =
                self.grammar.list_shape(&self.signature, sort).filter(|shape| shape.grows_right)
            else {
                continue;
            };
            let production =
                self.grammar.productions.iter().find(|production| production.op == shape.extend[0]);
            let declared = self
                .declared
                .iter()
                .find(|declared| declared.sort == sort && declared.parent.is_none());
            let (Some(production), Some(declared)) = (production, declared) else { continue };
            let separator =
                production.items.get(1).filter(|item| matches!(item, Item::Token { .. })).cloned();
            let notation =
                [Some(Item::Slot { spaced: false }), separator, Some(Item::Slot { spaced: true })];
            let place = declared.productions[0].0.line.place.clone();
            let notation = notation.into_iter().flatten().collect();
            self.add_call(notation, vec![sort; 3], JudgmentKind::Append, Fixity::Left(0), &place);
        }
    }

    /// Arithmetic has a sort of its own, so that `i + j` anywhere else is the calculus's own `+`.
    fn add_primitives(&mut self) {
        let (integers, strings) =
            (self.sorts_of(SortKind::Integers), self.sorts_of(SortKind::Strings));
        let mut computed = Vec::new();
        for &sort in integers.iter().chain(&strings) {
            let expression =
                self.inner_sort(&format!("computed {}", self.signature.sort(sort).name), false);
            self.wrapper("_", expression, sort);
            self.condition(Sugar::Builtin(Builtin::Equal), "_ = _", vec![sort, expression]);
            self.condition(Sugar::Builtin(Builtin::Less), "_ < _", vec![expression; 2]);
            self.condition(Sugar::Builtin(Builtin::AtMost), "_ ≤ _", vec![expression; 2]);
            computed.push(expression);
        }
        let (numbers, texts) = computed.split_at(integers.len());
        let mut add = |primitive, template, sort, args: &[SortId], fixity| {
            self.add_sugar(
                Sugar::Primitive(primitive),
                items(template),
                sort,
                args.to_vec(),
                fixity,
            );
        };
        for &number in numbers {
            add(Primitive::Add, "_ + _", number, &[number; 2], Fixity::Left(1));
            add(Primitive::Subtract, "_ - _", number, &[number; 2], Fixity::Left(1));
            add(Primitive::Multiply, "_ * _", number, &[number; 2], Fixity::Left(2));
            add(Primitive::Divide, "_ / _", number, &[number; 2], Fixity::Left(2));
            add(Primitive::Modulo, "_ % _", number, &[number; 2], Fixity::Left(2));
        }
        for &text in texts {
            add(Primitive::Concatenate, "_ ^ _", text, &[text; 2], Fixity::Left(1));
        }
        if let (Some(&number), Some(&text)) = (numbers.first(), texts.first()) {
            add(Primitive::Length, "@length~(~_~)", number, &[text], Fixity::Open);
            add(Primitive::Code, "@code~(~_~, _~)", number, &[text, number], Fixity::Open);
            add(Primitive::Decimal, "@decimal~(~_~)", text, &[number], Fixity::Open);
            add(Primitive::Character, "@char~(~_~)", text, &[number], Fixity::Open);
        }
    }

    /// The sort of integers or strings that a sort of computed expressions yields.
    pub(super) fn computed_sort(&self, expression: SortId) -> SortId {
        let wraps = |op: &OpId| {
            self.signature.op(*op).sort == expression && self.sugar.get(op) == Some(&Sugar::Wrapper)
        };
        self.signature.op_ids().find(wraps).map_or(expression, |op| self.signature.op(op).args[0])
    }
}
