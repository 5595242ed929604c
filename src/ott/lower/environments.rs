//! Nonterminals that are lists by their productions, such as `G ::= empty | G, x:T`.

use super::Lowering;
use super::names::Names;
use crate::ott::Standing;
use crate::ott::calculus::built_in::{DIFFER, EQUAL};
use crate::ott::calculus::*;
use crate::ott::grammar::{CategoryId, Element, ProductionId};

/// The productions that make a nonterminal a list.
pub(super) struct ListEnds {
    empty: ProductionId,
    extend: Vec<ProductionId>,
    /// The shorter list comes first, as in `G, x:T`.
    grows_right: bool,
}

/// How a production joins lists of its own nonterminal.
pub(super) enum Join {
    /// `G1, G2`.
    Two,
    /// `G1, x:T, G2`, with the production that adds such an entry.
    Around(ProductionId),
    /// `G1, .., Gn`.
    Many,
}

/// One way to extend an environment.
struct Extension {
    /// The longer environment, made of `rest` and `parts`.
    pattern: Term,
    parts: Vec<Variable>,
}

impl Lowering<'_> {
    fn is_own(&self, id: ProductionId, element: &Element) -> bool {
        let top = |category: CategoryId| self.grammar[category].top;
        matches!(element, Element::Slot(it) if top(it.category) == top(self.grammar[id].category))
    }

    /// Whether a production has its own nonterminal at both ends, or is a list of it.
    fn looks_like_join(&self, id: ProductionId) -> bool {
        match &self.grammar[id].elements[..] {
            [Element::List(list)] => matches!(&list.elements[..], [only] if self.is_own(id, only)),
            [first, .., last] => self.is_own(id, first) && self.is_own(id, last),
            _ => false,
        }
    }

    pub fn list_ends(&self, category: CategoryId) -> Option<ListEnds> {
        let grammar = self.grammar;
        // Where a prover's type stands for the nonterminal, no production is a constructor.
        let is_represented = grammar[category].annotations.prover_homs().next().is_some();
        let builds = |&id: &ProductionId| {
            let production = &grammar[id];
            let is_other = production.written.is_meta
                || production.definition.is_some()
                || grammar.is_grouping(id);
            !(is_other || is_represented && self.looks_like_join(id))
        };
        let productions = grammar[category].productions.iter().copied().filter(builds);
        let (empty, extend): (Vec<_>, Vec<_>) =
            productions.partition(|&id| grammar[id].arguments().next().is_none());
        let (&[empty], [_, ..]) = (&empty[..], &extend[..]) else { return None };
        [true, false].into_iter().find_map(|grows_right| {
            let extends = |&id: &ProductionId| {
                let elements = &grammar[id].elements;
                let end = if grows_right { elements.first() } else { elements.last() };
                end.is_some_and(|end| self.is_own(id, end))
                    && elements.iter().filter(|it| self.is_own(id, it)).count() == 1
            };
            extend.iter().all(extends).then(|| ListEnds {
                empty,
                extend: extend.clone(),
                grows_right,
            })
        })
    }

    pub fn join_shape(&self, id: ProductionId) -> Option<Join> {
        let (grammar, production) = (self.grammar, &self.grammar[id]);
        let ends = self.looks_like_join(id).then(|| self.list_ends(production.category))??;
        let words = ["++", "@", "app", "concat", "flat"];
        let mut homs = production.written.annotations.prover_homs().peekable();
        let has_text = homs.peek().is_some();
        if production.definition.is_some()
            || has_text
                && !homs.any(|hom| words.iter().any(|it| hom.text.to_lowercase().contains(it)))
        {
            return None;
        }
        let is_separator = |text: &str| has_text || [",", ";", "++", "@"].contains(&text);
        match &production.elements[..] {
            [Element::List(_)] => Some(Join::Many),
            [_, _] => Some(Join::Two),
            [_, Element::Terminal(text), _] => is_separator(text).then_some(Join::Two),
            [front @ .., Element::Terminal(_), _] if ends.grows_right => ends
                .extend
                .into_iter()
                .find(|&it| grammar.is_case(front, &grammar[it].elements))
                .map(Join::Around),
            [_, Element::Terminal(_), back @ ..] => ends
                .extend
                .into_iter()
                .find(|&it| grammar.is_case(back, &grammar[it].elements))
                .map(Join::Around),
            _ => None,
        }
    }

    /// The term for a production that joins lists.
    pub fn joined(&mut self, id: ProductionId, arguments: &[Term]) -> Option<Term> {
        let (shape, category) = (self.join_shape(id)?, self.grammar[id].category);
        let ends = self.list_ends(category)?;
        let append = self.append(category, &ends)?;
        self.note_on(Standing::Recognised, id, "joins lists");
        let (last, front) = arguments.split_last()?;
        Some(match shape {
            Join::Two => Term::Apply(append, arguments.to_vec()),
            Join::Around(extend) if ends.grows_right => Term::Apply(
                append,
                vec![Term::Apply(self.forms[&extend], front.to_vec()), last.clone()],
            ),
            Join::Around(extend) => {
                let back = Term::Apply(self.forms[&extend], arguments[1..].to_vec());
                Term::Apply(append, vec![arguments[0].clone(), back])
            }
            Join::Many => {
                self.concatenated(last, append, Term::Apply(self.forms[&ends.empty], vec![]))
            }
        })
    }

    /// The function that joins two lists, written with the separator of their entries.
    fn append(&mut self, category: CategoryId, ends: &ListEnds) -> Option<FormId> {
        let (sort, empty) = (self.sort(category), *self.forms.get(&ends.empty)?);
        let extend: Vec<FormId> =
            ends.extend.iter().filter_map(|it| self.forms.get(it).copied()).collect();
        Some(self.helper(format!("append {sort:?}"), |this| {
            let mut names = Names::default();
            names.0.extend(this.out[sort].stems.iter().cloned());
            let [front, back] = this.variables(&mut names, [sort; 2]);
            let items = &this.out[extend[0]].items;
            let separator = if ends.grows_right { items.get(1) } else { items.iter().nth_back(1) };
            let separator = separator.filter(|it| matches!(it, Item::Token(_))).cloned();
            let items =
                [Some(Item::Slot(front.clone())), separator, Some(Item::Slot(back.clone()))];
            let form = this.add_helper(
                "join",
                items.into_iter().flatten().collect(),
                sort,
                "joins two lists",
            );
            let (kept, walked) = if ends.grows_right { (&front, &back) } else { (&back, &front) };
            let with = |other: Term| {
                let mut pair = vec![kept.into(), other];
                if !ends.grows_right {
                    pair.reverse();
                }
                pair
            };
            this.add_equation(form, with(Term::Apply(empty, vec![])), kept.into(), vec![]);
            for &constructor in &extend {
                let longer = this.extension(constructor, walked, &mut names.clone()).pattern;
                let joined = Term::Apply(form, with(walked.into())).grouped();
                let result = longer.replace(&mut |it| (it == walked).then(|| joined.clone()));
                this.add_equation(form, with(longer.grouped()), result, vec![]);
            }
            form
        }))
    }

    /// The join of a sequence of lists.
    fn concatenated(&mut self, lists: &Term, append: FormId, empty: Term) -> Term {
        let (sort, sequence) = self.sequence_in(lists);
        match lists.ungrouped() {
            Term::Apply(form, _) if *form == sequence.empty => return empty,
            Term::Apply(form, parts)
                if *form == sequence.extend && parts[0].form() == Some(sequence.empty) =>
            {
                return parts[1].clone();
            }
            Term::Apply(form, parts) if *form == sequence.extend => {
                return Term::Apply(
                    append,
                    vec![self.concatenated(&parts[0], append, empty), parts[1].clone()],
                );
            }
            _ => {}
        }
        let form = self.helper(format!("concat {sort:?}"), |this| {
            let [front, last] = this.variables(&mut Names::default(), [sort, sequence.element]);
            let items = this.call_notation("concat", std::slice::from_ref(&front));
            let form = this.add_helper("concat", items, sequence.element, "joins the lists");
            let result =
                Term::Apply(append, vec![Term::Apply(form, vec![(&front).into()]), (&last).into()]);
            let [none, some] = this.unfolded(&[(front, Some(last))]);
            this.add_equation(form, none, empty, vec![]);
            this.add_equation(form, some, result, vec![]);
            form
        });
        Term::Apply(form, vec![lists.clone()])
    }

    /// A constructor applied to new variables, and to `rest` where it takes that sort.
    fn extension(&self, form: FormId, rest: &Variable, names: &mut Names) -> Extension {
        let variable = |sort: SortId| {
            if sort == rest.sort { rest.clone() } else { self.variable(names, sort) }
        };
        let arguments: Vec<Variable> =
            self.out.slot_sorts(form).into_iter().map(variable).collect();
        let pattern = Term::Apply(form, arguments.iter().map(Term::from).collect());
        Extension { pattern, parts: arguments.into_iter().filter(|it| it != rest).collect() }
    }

    /// The empty environment and the ways to extend `rest`. An entry that is a nonterminal of its
    /// own, as in `G, entry`, gives a way for each of its productions.
    fn extensions(&self, rest: &Variable, names: &Names) -> Option<(Term, Vec<Extension>)> {
        let category =
            self.grammar.category_ids().find(|id| self.sorts.get(id) == Some(&rest.sort))?;
        let (ends, mut found) = (self.list_ends(category)?, Vec::new());
        for id in &ends.extend {
            let outer = self.extension(*self.forms.get(id)?, rest, &mut names.clone());
            match &outer.parts[..] {
                [entry] if self.out[entry.sort].kind == SortKind::Syntax => {
                    for &form in &self.out[entry.sort].constructors {
                        let mut names = names.clone();
                        let parts: Vec<_> = self
                            .out
                            .slot_sorts(form)
                            .into_iter()
                            .map(|it| self.variable(&mut names, it))
                            .collect();
                        let inner = Term::Apply(form, parts.iter().map(Term::from).collect());
                        let pattern =
                            outer.pattern.replace(&mut |it| (it == entry).then(|| inner.clone()));
                        found.push(Extension { pattern, parts });
                    }
                }
                _ => found.push(outer),
            }
        }
        Some((Term::Apply(*self.forms.get(&ends.empty)?, vec![]), found))
    }

    /// The sorts of the parts of each kind of entry, if this sort is an environment.
    pub fn entry_sorts_of(&self, sort: SortId) -> Option<Vec<Vec<SortId>>> {
        let mut names = Names::default();
        let (_, extensions) = self.extensions(&self.variable(&mut names, sort), &names)?;
        Some(extensions.iter().map(|it| it.parts.iter().map(|part| part.sort).collect()).collect())
    }

    /// The condition that an environment has an entry with these parts. If `is_newest`, no later
    /// entry of that kind has the same first part.
    pub fn lookup(
        &mut self,
        environment: SortId,
        parts: &[SortId],
        is_newest: bool,
    ) -> Option<FormId> {
        let mut names = Names::default();
        let rest = self.variable(&mut names, environment);
        let wanted: Vec<Variable> =
            parts.iter().map(|&sort| self.variable(&mut names, sort)).collect();
        let (_, extensions) = self.extensions(&rest, &names)?;
        let (result, keys) = wanted.split_last()?;
        Some(self.helper(format!("lookup {environment:?} {parts:?} {is_newest}"), |this| {
            let mut items = this.call_notation("lookup", keys);
            items[0] = Item::Slot(rest.clone());
            let remark =
                if is_newest { "from the newest entry for it" } else { "from any entry for it" };
            let form = this.add_helper("lookup", items, result.sort, remark);
            let arguments = |environment: Term| {
                [environment.grouped()].into_iter().chain(keys.iter().map(Term::from)).collect()
            };
            for Extension { pattern, parts: own } in extensions {
                let (mut earlier, mut conditions) =
                    (Term::Apply(form, arguments((&rest).into())), vec![]);
                if own.iter().map(|part| part.sort).eq(parts.iter().copied()) {
                    let position = |variable: &Variable| own.iter().position(|it| it == variable);
                    let found =
                        pattern.replace(&mut |it| position(it).map(|at| (&wanted[at]).into()));
                    this.add_equation(form, arguments(found), result.into(), vec![]);
                    conditions.push(if is_newest {
                        Term::Apply(DIFFER, vec![(&wanted[0]).into(), (&own[0]).into()])
                    } else {
                        // As a condition, this shows that the second result is meant.
                        Term::Apply(
                            EQUAL,
                            vec![std::mem::replace(&mut earlier, result.into()), result.into()],
                        )
                    });
                }
                this.add_equation(form, arguments(pattern), earlier, conditions);
            }
            form
        }))
    }

    /// The sequence of the first parts of an environment's entries, for those of the sort `key`.
    pub fn domain(&mut self, environment: &Term, key: SortId) -> Option<Term> {
        let (sort, mut names) = (self.out.sort_of(environment)?, Names::default());
        let rest = self.variable(&mut names, sort);
        let (empty, extensions) = self.extensions(&rest, &names)?;
        let has_key = |it: &Extension| it.parts.first().is_some_and(|first| first.sort == key);
        let keys = extensions.iter().any(has_key).then(|| self.any_sequence_of(key))?;
        let is_only_key = extensions.iter().all(|it| it.parts.is_empty() || has_key(it));
        let form = self.helper(format!("domain {sort:?} {key:?}"), |this| {
            let sequence = this.out.sequence(keys).expect("it is a sequence").clone();
            let key_name = this.variable(&mut Names::default(), key).name;
            let name = if is_only_key {
                "dom".to_owned()
            } else {
                super::names::word(&format!("dom_{key_name}"))
            };
            let form = this.add_helper(
                "dom",
                this.call_notation(&name, std::slice::from_ref(&rest)),
                keys,
                "",
            );
            this.add_equation(form, vec![empty], Term::Apply(sequence.empty, vec![]), vec![]);
            for extension in &extensions {
                let mut result = Term::Apply(form, vec![(&rest).into()]);
                if has_key(extension) {
                    result =
                        Term::Apply(sequence.extend, vec![result, (&extension.parts[0]).into()]);
                }
                this.add_equation(form, vec![extension.pattern.clone()], result, vec![]);
            }
            form
        });
        Some(Term::Apply(form, vec![environment.clone()]))
    }
}
