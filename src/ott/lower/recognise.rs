//! The usual formulas, known by their words and the sorts of their arguments.

use super::Lowering;
use super::formulas::Formula;
use super::names::Names;
use crate::ott::calculus::built_in::{DIFFER, EQUAL, FREE_NAMES, FRESH, OCCURS};
use crate::ott::calculus::*;
use crate::ott::grammar::{Production, ProductionId};

/// What the terminals of a formula say. A formula with any other word is not a usual one.
#[derive(Default)]
struct Wording {
    is_membership: bool,
    is_negative: bool,
    is_freshness: bool,
    has_domain: bool,
    has_free_names: bool,
    has_equals: bool,
    is_distinct: bool,
    is_index: bool,
}

impl Wording {
    fn of(production: &Production, free_name_functions: &[String]) -> Option<Wording> {
        let mut wording = Wording::default();
        let text = production
            .terminals()
            .collect::<Vec<_>>()
            .join(" ")
            .replace(['(', ')', '\\', '`'], " ");
        for word in text.split_whitespace() {
            match word.to_lowercase().as_str() {
                "in" | "isin" | "elem" | "mem" | "member" | "∈" => wording.is_membership = true,
                "notin" | "not_in" | "nin" | "∉" | "#" | "fresh" => {
                    (wording.is_membership, wording.is_negative) = (true, true);
                    wording.is_freshness = word == "#" || word.eq_ignore_ascii_case("fresh");
                }
                "not" | "~" | "¬" => wording.is_negative = true,
                "dom" | "domain" => wording.has_domain = true,
                "fv" | "fvs" | "ftv" | "fn" | "free" => wording.has_free_names = true,
                _ if free_name_functions.iter().any(|name| name == word) => {
                    wording.has_free_names = true
                }
                "distinct" | "all_distinct" | "nodup" | "uniq" | "unique" => {
                    wording.is_distinct = true
                }
                "indexes" => wording.is_index = true,
                "=" | "==" => wording.has_equals = true,
                ":" | "::" | "," | "|->" | "↦" | "->" | "<:" | ":=" | "[" | "]" | "{" | "}" => {}
                "for" | "is" | "are" | "of" | "lookup" => {}
                _ => return None,
            }
        }
        Some(wording)
    }
}

impl Lowering<'_> {
    /// What a formula says of these terms, and that in words.
    pub fn recognise(
        &mut self,
        id: ProductionId,
        terms: &[Term],
    ) -> Option<(Formula, &'static str)> {
        let production = &self.grammar[id];
        let wording = Wording::of(production, &self.grammar.spec.free_variables)?;
        let mut terms = terms.to_vec();
        if let Some(list) = terms.last().cloned().and_then(|last| self.unwrapped(&last)) {
            terms.splice(terms.len() - 1.., [list]);
        }
        let terms = &terms[..];
        let sorts: Vec<SortId> =
            terms.iter().map(|term| self.out.sort_of(term)).collect::<Option<_>>()?;
        let element = sorts.last().and_then(|&last| self.out.sequence(last)).map(|it| it.element);
        let (formula, meaning) = match terms {
            [list] if wording.is_distinct && element.is_some() => {
                (self.distinct(list), "says that no two are equal")
            }
            [environment] if wording.is_distinct => {
                let mut keys: Vec<SortId> = self
                    .entry_sorts_of(sorts[0])?
                    .iter()
                    .filter_map(|it| it.first().copied())
                    .collect();
                keys.sort_by_key(|key| key.0);
                keys.dedup();
                let domains: Vec<Term> =
                    keys.into_iter().filter_map(|key| self.domain(environment, key)).collect();
                let all = domains.iter().map(|domain| self.distinct(domain)).collect();
                (Formula::All(all), "says that no two entries have the same key")
            }
            [index, list]
                if wording.is_index && element.is_some() && sorts[0] == self.index_sort() =>
            {
                let (found, element) =
                    (self.nth(list.clone(), index.clone(), 1), self.temporary(element?));
                let equation = Formula::relation(EQUAL, found, (&element).into());
                (
                    Formula::Exists(vec![element], Box::new(equation)),
                    "says that the list has this index",
                )
            }
            [item, list]
                if wording.is_membership
                    && !wording.has_free_names
                    && element == Some(sorts[0]) =>
            {
                (self.member(item, list), "is about membership of the list")
            }
            [name, term]
                if wording.has_free_names
                    && wording.is_membership
                    && self.out.is_names(sorts[0]) =>
            {
                (occurs(name, term), "is about the free names of a term")
            }
            [key, whole] if wording.is_membership && !wording.has_free_names => {
                match self.domain(whole, sorts[0]) {
                    Some(keys) => (self.member(key, &keys), "is about the keys of the entries"),
                    None if wording.is_freshness
                        && !wording.has_domain
                        && self.out.is_names(sorts[0]) =>
                    {
                        (occurs(key, whole), "is about the free names of a term")
                    }
                    None => return None,
                }
            }
            [_, _, _, ..]
                if !wording.has_domain && (wording.is_membership || wording.has_equals) =>
            {
                self.looked_up(production, terms, &sorts)?
            }
            _ => return None,
        };
        Some((if wording.is_negative { formula.negated() } else { formula }, meaning))
    }

    /// `x : T in G` or `G(x) = T`.
    fn looked_up(
        &mut self,
        production: &Production,
        terms: &[Term],
        sorts: &[SortId],
    ) -> Option<(Formula, &'static str)> {
        let without = |at: usize| [&sorts[..at], &sorts[at + 1..]].concat();
        let has_entry = |&at: &usize| {
            self.entry_sorts_of(sorts[at]).is_some_and(|all| all.contains(&without(at)))
        };
        let at = (0..terms.len()).find(has_entry)?;
        let is_membership = |word: &str| {
            ["In", "List.In", "MEM", "binds", "List.mem", "List.elem", "set"].contains(&word)
        };
        let is_any_entry = production.written.annotations.prover_homs().any(|hom| {
            let mut words = hom.text.split(|c: char| !c.is_alphanumeric() && c != '.');
            // A text that also speaks of other entries says which of them counts.
            words.any(is_membership) && !hom.text.contains(['~', '?'])
        });
        let form = self.lookup(sorts[at], &without(at), !is_any_entry)?;
        let mut arguments = terms.to_vec();
        arguments[..=at].rotate_right(1);
        let value = arguments.pop()?;
        let found = Formula::relation(EQUAL, Term::Apply(form, arguments.clone()), value.clone());
        let keys = self
            .entry_sorts_of(sorts[at])?
            .iter()
            .filter(|it| it.first() == without(at).first())
            .count();
        let mut formula = Formula::Partial(Box::new(found.clone()));
        if !is_any_entry && arguments.len() == 2 && keys == 1 {
            let domain = self.domain(&arguments[0], without(at)[0])?;
            let absent = self.member(&arguments[1], &domain).negated();
            let other = Formula::relation(DIFFER, Term::Apply(form, arguments), value);
            formula = Formula::Decided(Box::new([found, Formula::Any(vec![absent, other])]));
        }
        let meaning = if is_any_entry {
            "finds any entry for a key"
        } else {
            "finds the newest entry for a key"
        };
        Some((formula, meaning))
    }

    /// That a sequence has this element.
    pub fn member(&mut self, item: &Term, list: &Term) -> Formula {
        let (sort, sequence) = self.sequence_in(list);
        if self.out.is_names(sequence.element) {
            return occurs(item, list);
        }
        let [front, back] = [sort; 2].map(|sort| self.temporary(sort));
        let through = Term::Apply(sequence.extend, vec![(&front).into(), item.clone()]);
        let split = Formula::relation(
            EQUAL,
            list.clone(),
            Term::Apply(sequence.join, vec![through, (&back).into()]),
        );

        Formula::Decided(Box::new([
            Formula::Exists(vec![front, back], Box::new(split)),
            self.differs_from_each(item, list),
        ]))
    }

    fn differs_from_each(&mut self, item: &Term, list: &Term) -> Formula {
        let other = self.temporary(self.sequence_in(list).1.element);
        let differs = Formula::relation(DIFFER, item.clone(), (&other).into());
        Formula::Each(vec![(other, list.clone())], Box::new(differs))
    }

    fn distinct(&mut self, list: &Term) -> Formula {
        let (sort, sequence) = self.sequence_in(list);
        let form = self.helper(format!("distinct {sort:?}"), |this| {
            let mut names = Names::default();
            let [front, last] = this.variables(&mut names, [sort, sequence.element]);

            let form = this.add_condition("distinct", std::slice::from_ref(&front), "");
            // `∉` would take an element that is not yet known for a name to make up.
            let conditions = this.with_names(names, |this| {
                let is_new = this.differs_from_each(&(&last).into(), &(&front).into());
                this.conditions(is_new)
            });
            let truth = this.truth();
            let result = Term::Apply(form, vec![(&front).into()]);
            let [none, some] = this.unfolded(&[(front, Some(last))]);
            this.add_equation(form, none, truth, vec![]);
            this.add_equation(form, some, result, conditions);

            form
        });
        Formula::Partial(Box::new(Formula::Atom(self.holds(form, vec![list.clone()]))))
    }
}

fn occurs(name: &Term, term: &Term) -> Formula {
    let free = Term::Apply(FREE_NAMES, vec![term.clone()]);
    Formula::Decided(Box::new(
        [OCCURS, FRESH].map(|form| Formula::relation(form, name.clone(), free.clone())),
    ))
}
