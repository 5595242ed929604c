//! Dot forms and comprehensions in rules.
//!
//! Each symbol that a list form indexes becomes a sequence: `t1 .. tn` is `t⃗`, and `tj` is `t⃗[j]`.
//! A list whose entries have more in them is a call that builds it from those sequences.

use super::Lowering;
use super::formulas::Formula;
use crate::ott::calculus::*;
use crate::ott::grammar::{Element, List};
use crate::ott::symbol::{Range, Suffix, Symbol};
use crate::ott::tree::{Entry, Tree};

/// A symbol that a list form of the current rule indexes.
pub(super) struct ListVariable {
    symbol: Symbol,
    /// The item of its suffix that is the index.
    at: usize,
    range: Range,
    /// The variables for one element and for them all, once a line has needed them.
    variables: Option<(Variable, Variable)>,
}

/// A list form or a quantifier over indices, whose body is being lowered.
pub(super) struct Iteration {
    index: String,
    range: Range,
    /// Each element that the body has used, with its sequence.
    each: Vec<(Variable, Term)>,
    /// The variable for the index itself, if the body has used it.
    counter: Option<Variable>,
}

impl Lowering<'_> {
    pub fn find_lists(&mut self, tree: &Tree) {
        let lists = tree.parts().filter_map(|part| match part {
            Tree::List(entries) => Some(entries.iter()),
            _ => None,
        });
        for entry in lists.flatten() {
            let Some((index, range)) = &entry.repeats else { continue };
            for symbol in entry.children.iter().flat_map(Tree::symbols) {
                let at = symbol
                    .suffix
                    .iter()
                    .position(|it| matches!(it, Suffix::Index(name) if name == index));
                if let Some(at) = at.filter(|_| self.position_in_list(symbol).is_none()) {
                    let (symbol, range) = (symbol.clone(), range.clone());
                    self.scope.lists.push(ListVariable { symbol, at, range, variables: None });
                }
            }
        }
    }

    /// Which list variable a symbol is an element of, and the index that picks it.
    pub fn position_in_list(&self, symbol: &Symbol) -> Option<(usize, Suffix)> {
        self.scope.lists.iter().enumerate().find_map(|(number, list)| {
            let (known, index) = (&list.symbol, symbol.suffix.get(list.at)?);
            let is_index = match index {
                Suffix::Mark(_) => false,
                Suffix::Number(digits) => {
                    !self.scope.is_pattern
                        && digits.parse().is_ok_and(|it: i64| it >= list.range.lower)
                }
                _ => true,
            };
            let agrees = known.root == symbol.root
                && known.suffix[..list.at] == symbol.suffix[..list.at]
                && known.suffix[list.at + 1..] == symbol.suffix[list.at + 1..];
            (agrees && is_index).then(|| (number, index.clone()))
        })
    }

    /// The variables of a list. A new one has the sort `wanted`, if there is one.
    fn list_variables(&mut self, number: usize, wanted: Option<SortId>) -> (Variable, Variable) {
        if let Some(known) = &self.scope.lists[number].variables {
            return known.clone();
        }
        let symbol = self.scope.lists[number].symbol.clone();
        let (element, name) = (self.sort(symbol.category), self.plain_name(&symbol));
        let whole = wanted.unwrap_or_else(|| self.any_sequence_of(self.out.whole(element)));
        let sort = self.subsequence(whole, element);
        let stem = self.sequence_stem(sort, &[Element::Slot(symbol.clone())]);
        let sequence = format!("{stem}{}", &name[self.stems[&symbol.root].len()..]);
        let variables =
            (self.scope.names.fresh(&name, element), self.scope.names.fresh(&sequence, sort));
        self.scope.lists[number].variables = Some(variables.clone());
        variables
    }

    /// The term for a symbol that is an element of a list.
    pub fn list_element(&mut self, symbol: &Symbol) -> Option<Term> {
        let (number, index) = self.position_in_list(symbol)?;
        let (element, sequence) = self.list_variables(number, None);
        let range = self.scope.lists[number].range.clone();
        let position = match &index {
            Suffix::Index(name) => {
                let iteration = self.scope.iterations.iter_mut().rfind(|it| it.index == *name);
                // Ott takes a symbol's range from the first list form that has it.
                let is_dots = self.grammar.indices.iter().all(|index| index != name);
                if let Some(iteration) = iteration.filter(|it| is_dots || it.range == range) {
                    if iteration.each.iter().all(|known| known.0 != element) {
                        iteration.each.push((element.clone(), (&sequence).into()));
                    }
                    return Some((&element).into());
                }
                self.index(name)
            }
            other => self.bound(other),
        };
        Some(self.nth((&sequence).into(), position, range.lower))
    }

    /// The variables that a symbol depends on, inside something that is not lowered.
    pub fn variables_of(&mut self, symbol: &Symbol) -> Vec<Variable> {
        let is_current = |name: &String| self.scope.iterations.iter().any(|it| it.index == *name);
        match self.position_in_list(symbol) {
            Some((number, Suffix::Index(name))) if !is_current(&name) => {
                vec![self.list_variables(number, None).1]
            }
            _ => self.term(&Tree::Variable(symbol.clone())).variables().cloned().collect(),
        }
    }

    /// The term for an index variable.
    pub fn index(&mut self, name: &str) -> Term {
        let sort = self.index_sort();
        let Some(at) = self.scope.iterations.iter().rposition(|it| it.index == name) else {
            self.scope.used_indices.push(name.to_owned());
            return match self.grammar.symbol(name) {
                Some(symbol) => (&self.plain_variable(&symbol)).into(),
                None => (&self.temporary(sort)).into(),
            };
        };
        if self.scope.iterations[at].counter.is_none() {
            let counter = match self.stems.get(name) {
                Some(stem) => self.scope.names.fresh(stem, sort),
                None => self.temporary(sort),
            };
            self.scope.iterations[at].counter = Some(counter);
        }
        self.scope.iterations[at].counter.as_ref().map(Term::from).expect("it has just been set")
    }

    /// The number that an index or the end of a range stands for.
    fn bound(&mut self, bound: &Suffix) -> Term {
        match bound {
            Suffix::Index(name) => self.index(name),
            Suffix::Previous(name) => {
                let difference =
                    Term::Apply(built_in::SUBTRACT, vec![self.index(name), Term::Integer(1)]);
                let sort = self.index_sort();
                let value = Term::from(&self.temporary(sort));
                self.scope
                    .conditions
                    .push(Term::Apply(built_in::EQUAL, vec![value.clone(), difference]).into());
                value
            }
            Suffix::Number(digits) => Term::Integer(digits.parse().unwrap_or(i64::MAX)),
            Suffix::Mark(_) => Term::Integer(0),
        }
    }

    /// The first sequence of the rule that has this range.
    fn sequence_with(&mut self, range: &Range) -> Option<(Variable, Variable)> {
        let number = self.scope.lists.iter().position(|list| list.range == *range)?;
        Some(self.list_variables(number, None))
    }

    /// Lowers the body of a list form, and gives the elements that it ranges over.
    pub fn iterate<T>(
        &mut self,
        index: &str,
        range: &Range,
        body: impl FnOnce(&mut Self) -> T,
    ) -> (T, Vec<(Variable, Term)>) {
        let (index, each) = (index.to_owned(), vec![]);
        self.scope.iterations.push(Iteration { index, range: range.clone(), each, counter: None });
        let body = body(self);
        let Iteration { mut each, counter, .. } =
            self.scope.iterations.pop().expect("it was pushed");
        if each.is_empty() && counter.is_none() {
            each.extend(self.sequence_with(range).map(|(element, all)| (element, (&all).into())));
        }
        self.scope.linked.push(each.iter().filter_map(|it| it.1.variable().cloned()).collect());
        if each.is_empty() || counter.is_some() {
            let sort = self.index_sort();
            let counter = counter.unwrap_or_else(|| self.temporary(sort));
            let count = match self.sequence_with(range) {
                Some((_, sequence)) => self.length((&sequence).into()),
                None => self.count(range),
            };
            each.push((counter, self.indices(range.lower, count)));
        }
        (body, each)
    }

    /// How many indices a range has.
    fn count(&mut self, range: &Range) -> Term {
        let upper = self.bound(&range.upper);
        if range.lower == 1 {
            return upper;
        }
        let sort = self.index_sort();
        let count = Term::from(&self.temporary(sort));
        let value = plus(upper, 1 - range.lower);
        self.scope.conditions.push(Term::Apply(built_in::EQUAL, vec![count.clone(), value]).into());
        count
    }

    /// A list of the sequence sort `sort`, which is no subsort.
    pub fn list(&mut self, sort: SortId, list: &List, entries: &[Entry]) -> Term {
        let sequence = self.out.sequence(sort).expect("a list has a sequence sort").clone();
        let mut whole: Option<Term> = None;
        for entry in entries {
            let Some((index, range)) = &entry.repeats else {
                let before = whole.unwrap_or(Term::Apply(sequence.empty, vec![]));
                let element = self.entry(&sequence, list, &entry.children);
                whole = Some(Term::Apply(sequence.extend, vec![before, element]));
                continue;
            };
            if let ([Element::Slot(_)], [Tree::Variable(only)]) =
                (&list.elements[..], &entry.children[..])
                && let Some((number, _)) = self.position_in_list(only)
            {
                self.list_variables(number, Some(sort));
            }
            let (body, each) =
                self.iterate(index, range, |this| this.entry(&sequence, list, &entry.children));
            let part = match &each[..] {
                [(element, all)]
                    if body.variable() == Some(element) && self.out.sort_of(all) == Some(sort) =>
                {
                    all.clone()
                }
                _ => self.map(sort, &body, &each),
            };
            whole = Some(match whole {
                Some(before) => Term::Apply(sequence.join, vec![before, part]),
                None => part,
            });
        }
        whole.unwrap_or(Term::Apply(sequence.empty, vec![]))
    }

    fn entry(&mut self, sequence: &Sequence, list: &List, children: &[Tree]) -> Term {
        match &list.elements[..] {
            [Element::Slot(_)] => self.term(&children[0]),
            _ => {
                let form = self.out[sequence.element].constructors[0];
                Term::Apply(form, children.iter().map(|child| self.term(child)).collect())
            }
        }
    }

    /// A list of formulas, which must all hold.
    pub fn formula_list(&mut self, entries: &[Entry]) -> Formula {
        let formula = |entry: &Entry| match &entry.repeats {
            None => self.formula(&entry.children[0]),
            Some((index, range)) => {
                let (body, each) =
                    self.iterate(index, range, |this| this.formula(&entry.children[0]));
                Formula::Each(each, Box::new(body))
            }
        };
        Formula::All(entries.iter().map(formula).collect())
    }

    /// That sequences with one range are equally long, and that its upper bound is their last index.
    pub fn length_conditions(&mut self) -> Vec<Premise> {
        let lists = self.scope.lists.iter();
        let lists: Vec<(Range, Variable)> = lists
            .filter_map(|list| Some((list.range.clone(), list.variables.clone()?.1)))
            .collect();
        let mut conditions = Vec::new();
        for (number, (range, sequence)) in lists.iter().enumerate() {
            let first = lists[..number].iter().find(|earlier| earlier.0 == *range);
            let sides = match first {
                Some((_, first)) if !self.are_linked(first, sequence) => {
                    self.scope.linked.push(vec![first.clone(), sequence.clone()]);
                    Some([first, sequence].map(|it| self.length(it.into())))
                }
                Some(_) => None,
                None => self.upper_bound(range, sequence, &lists),
            };
            conditions.extend(sides.map(|sides| Term::Apply(built_in::EQUAL, sides.into()).into()));
        }
        conditions
    }

    /// The equation between a range's upper bound and a length, if anything else uses that bound.
    fn upper_bound(
        &mut self,
        range: &Range,
        sequence: &Variable,
        lists: &[(Range, Variable)],
    ) -> Option<[Term; 2]> {
        let name_in = |range: &Range| match &range.upper {
            Suffix::Index(name) | Suffix::Previous(name) => Some(name.clone()),
            _ => None,
        };
        let Some(name) = name_in(range) else {
            return Some([self.count(range), self.length(sequence.into())]);
        };
        let is_shared = lists
            .iter()
            .any(|other| other.0 != *range && name_in(&other.0).as_ref() == Some(&name));
        let is_used = self.scope.used_indices.contains(&name);
        (is_shared || is_used).then(|| {
            let offset = range.lower - 1 + i64::from(matches!(range.upper, Suffix::Previous(_)));
            [self.index(&name), plus(self.length(sequence.into()), offset)]
        })
    }

    fn are_linked(&self, first: &Variable, second: &Variable) -> bool {
        let mut reached = vec![first];
        while let Some(group) = self.scope.linked.iter().find(|group| {
            group.iter().any(|it| reached.contains(&it))
                && group.iter().any(|it| !reached.contains(&it))
        }) {
            reached.extend(group);
        }
        reached.contains(&second)
    }
}

pub(super) fn plus(number: Term, offset: i64) -> Term {
    match offset {
        0 => number,
        1.. => Term::Apply(built_in::ADD, vec![number, Term::Integer(offset)]),
        _ => Term::Apply(built_in::SUBTRACT, vec![number, Term::Integer(-offset)]),
    }
}
