//! Declares sorts, with their metavariables and constructors.

use super::derived::DerivedText;
use super::file::{File, SortText};
use super::line::{Entry, Line};
use super::rule::JudgmentKind;
use super::syntax::{DeclaredSort, Stem, Sugar, Syntax, is_sequence, items, spelt};
use crate::notation::{Fixity, Item, split_production};
use crate::term::{Binder, OpId, Sort, SortId};

impl Syntax {
    fn add_stems(&mut self, text: &SortText, stem: Stem) {
        for name in &text.stems {
            let pieces = split_production(&name.text, &|_| true);
            if pieces.len() != 1 || !name.text.starts_with(char::is_alphabetic) {
                self.errors.push(
                    name.error(format!("`{}` cannot name a sort", name.text))
                        .help("use a word or a Greek letter"),
                );
            } else if self.stems.insert(pieces[0].text.clone(), stem).is_some() {
                self.errors.push(
                    name.error(format!("duplicate name `{}`: a sort already has it", name.text)),
                );
            }
        }
    }

    /// Gives each declaration its sort, and each subsort its judgment.
    pub fn declare_sorts(&mut self, file: &File) -> Vec<(SortId, Option<OpId>)> {
        let is_subsort = |text: &SortText| text.parent.is_some() && !text.is_context;
        let mut found = vec![None; file.sorts.len()];
        for (text, found) in file.sorts.iter().zip(&mut found).filter(|(text, _)| !is_subsort(text))
        {
            let stems: Vec<String> = text.stems.iter().map(|stem| stem.text.clone()).collect();
            let sort =
                self.signature.add_sort(Sort { name: stems[0].clone(), kind: text.kind, stems });
            self.add_stems(text, Stem { sort, subsort: None });
            self.shadowing.extend(text.header.has("shadow").then_some(sort));
            self.grammar.capitalised.extend(text.header.has("capitalised").then_some(sort));
            *found = Some((sort, None));
        }
        self.judgment_sort = self.inner_sort("judgment", true);
        self.equation_sort = self.inner_sort("equation", true);
        self.lowered_sort = self.inner_sort("side condition", true);
        self.state_sort = self.inner_sort("term to reduce", true);
        // A subsort's parent may be a subsort that is declared later.
        for _ in &file.sorts {
            for (text, found) in
                file.sorts.iter().zip(&mut found).filter(|(_, found)| found.is_none())
            {
                let Some(&Stem { sort, .. }) =
                    text.parent.as_ref().and_then(|parent| self.stems.get(&parent.text))
                else {
                    continue;
                };
                let name = &text.stems[0];
                let op = self.add_op(&format!("is-{}", name.text), self.lowered_sort, vec![sort]);
                self.add_production(op, items(&format!("_ ∈ {}", name.text)), Fixity::Open)
                    .rules_only = true;
                self.add_judgment(op, JudgmentKind::Subsort, &name.place);
                self.add_stems(text, Stem { sort, subsort: Some(op) });
                *found = Some((sort, Some(op)));
            }
        }
        found.into_iter().map(|found| found.unwrap_or((self.judgment_sort, None))).collect()
    }

    fn named_sort(&mut self, name: &Line) -> Option<Stem> {
        let stem = self.stem(&name.text);
        if stem.is_none() {
            self.is_broken = true;
            let error = name.error(format!("undeclared sort `{}`", name.text));
            self.errors.push(error.suggest(&name.text, self.stems.keys().map(String::as_str)));
        }
        stem
    }

    pub fn define_sort(&mut self, text: &SortText, sort: SortId, mut judgment: Option<OpId>) {
        let parent = text.parent.as_ref().and_then(|parent| self.named_sort(parent));
        let name = &text.stems[0];
        if text.is_context && text.parent.is_none() {
            self.is_broken = true;
            let error = name.error("a context must say which sort it is part of");
            self.errors.push(error.help(format!("write `context {} ⊂ e ::=`", name.text)));
        }
        if let Some(whole) = parent.filter(|_| text.is_context) {
            let hole =
                text.header.get("hole").and_then(|hole| self.named_sort(hole)).unwrap_or(whole);
            let sorts = vec![sort, hole.sort, whole.sort];
            judgment = Some(self.add_call(
                items("_~[~_~]"),
                sorts,
                JudgmentKind::Plug,
                Fixity::Open,
                &name.place,
            ));
        }
        let is_sequence = text.productions.iter().any(|entry| is_sequence(&entry.line.text));
        let mut productions = Vec::new();
        for entry in &text.productions {
            let op = match &text.parent {
                None if is_sequence => self.define_sequence(text, entry, sort),
                None => Some(self.define_constructor(entry, sort)),
                Some(_) if text.is_context => Some(self.define_frame(entry, sort)),
                Some(_) => None,
            };
            productions.push((entry.clone(), op));
        }
        self.declared.push(DeclaredSort {
            sort,
            place: name.place.clone(),
            stems: text.stems.iter().map(|stem| stem.text.clone()).collect(),
            parent: text.parent.as_ref().map(|parent| parent.text.clone()),
            judgment,
            is_context: text.is_context,
            is_sequence,
            productions,
        });
    }

    /// A context binds nothing: filling its hole may capture.
    fn define_frame(&mut self, entry: &Entry, sort: SortId) -> OpId {
        let mut form = self.form(&entry.line);
        let op = self.add_op(
            &format!("{}.{}", self.signature.sort(sort).name, spelt(&form.items)),
            sort,
            form.sorts(),
        );
        // Rules name contexts by metavariables. The cost keeps other readings of their text first.
        self.add_production(op, std::mem::take(&mut form.items), Fixity::Open).cost = 20;
        op
    }

    fn define_constructor(&mut self, entry: &Entry, sort: SortId) -> OpId {
        let (op, form) = self.add_form(entry, sort);
        if let Some(meaning) = entry.get("means").cloned() {
            let parameters = form.slots.iter().map(|slot| slot.0.clone()).collect();
            self.derived.push(DerivedText { op, parameters, meaning });
            self.sugar.insert(op, Sugar::Derived);
        }
        let mut binders: Vec<Binder> = Vec::new();
        for bind in entry.all("bind") {
            let Some((names, scope)) = bind.split_once(" in ") else {
                self.errors.push(bind.error("expected `in`").help("write it as `@bind x in e`"));
                continue;
            };
            let scope = self.slots(&form, &scope.words());
            for arg in self.slots(&form, &names.words()) {
                let scope = scope.iter().copied().filter(|&index| index != arg);
                match binders.iter_mut().find(|binder| binder.arg == arg) {
                    Some(binder) => binder.scope.extend(scope),
                    None => binders.push(Binder { arg, scope: scope.collect() }),
                }
            }
        }
        for binder in &mut binders {
            binder.scope.sort_unstable();
            binder.scope.dedup();
        }
        let mut declares = self.slots(&form, &entry.words("declares"));
        declares.sort_unstable();
        declares.dedup();
        let in_scope = |arg: usize| binders.iter().any(|binder| binder.scope.contains(&arg));
        let nested = binders.iter().map(|binder| binder.arg).find(|&arg| in_scope(arg));
        let covered =
            declares.iter().copied().find(|&arg| binders.iter().any(|binder| binder.covers(arg)));
        if let Some(arg) = nested.or(covered) {
            let name = &form.slots[arg].0;
            self.errors.push(
                name.error(format!("`{}` binds names, so no other binder may cover it", name.text)),
            );
        }
        let declared = &mut self.signature.ops[op.index()];
        (declared.binders, declared.declares) = (binders, declares);
        op
    }

    fn define_sequence(&mut self, text: &SortText, entry: &Entry, sort: SortId) -> Option<OpId> {
        let line = &entry.line;
        let form = self.form(&line.part(0..line.text.find(['…', '.']).unwrap_or_default()));
        let ([(_, element)], [_]) = (&form.slots[..], &text.productions[..]) else {
            let error =
                line.error("a sequence has elements of one declared sort, and no other production");
            self.errors.push(error.help("write it like `syntax τ⃗ ::= τ1, …, τn`"));
            return None;
        };
        let name = self.signature.sort(sort).name.clone();
        let empty = self.add_op(&format!("{name}.nil"), sort, vec![]);
        self.add_production(empty, items("·"), Fixity::Open).silent = true;
        let extend = self.add_op(&format!("{name}.snoc"), sort, vec![sort, element.sort]);
        self.signature.ops[extend.index()].declares = vec![0, 1];
        self.refinements
            .insert(extend, element.subsort.map(|subsort| (1, subsort)).into_iter().collect());
        let separator = form.items.get(1).cloned();
        let notation =
            [Some(Item::Slot { spaced: false }), separator, Some(Item::Slot { spaced: true })];
        self.add_production(extend, notation.into_iter().flatten().collect(), Fixity::Open);
        None
    }
}
