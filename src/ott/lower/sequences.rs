//! Sequence sorts, and the functions on them that list forms need.

use super::Lowering;
use super::lists::plus;
use super::names::{self, Names};
use crate::notation::is_identifier;
use crate::ott::calculus::built_in::{ADD, EQUAL, LESS, SUBTRACT};
use crate::ott::calculus::*;
use crate::ott::grammar::{Element, List, ProductionId};

const ARROW: char = '\u{20D7}';

impl Lowering<'_> {
    /// The sort of a list in a production. Only a constructor's must keep its separator.
    pub fn list_sort(
        &mut self,
        id: ProductionId,
        argument: usize,
        list: &List,
        is_syntax: bool,
    ) -> SortId {
        let element = match &list.elements[..] {
            [Element::Slot(only)] => self.sort(only.category),
            _ => self.entry_sort(id, argument, list),
        };
        let whole = self.out.whole(element);
        let sort = match self.sequences_of(whole).next() {
            Some(sort) if !is_syntax => sort,
            _ => self.sequence_of(whole, list.separator.as_deref().map(names::token)),
        };
        self.subsequence(sort, element)
    }

    /// A sort with one production, for the entries of a list such as `l1 = t1, .., ln = tn`.
    fn entry_sort(&mut self, id: ProductionId, argument: usize, list: &List) -> SortId {
        let mut elements = list.elements.clone();
        for element in &mut elements {
            if let Element::Slot(symbol) = element {
                symbol.suffix.clear();
            }
        }
        let items = self.items(id, &elements, true);
        let declared = self.bindings.declared_in_list(id, argument);
        let shape = items.iter().map(|item| match item {
            Item::Token(text) => text.clone(),
            Item::Slot(slot) => format!("{:?}", slot.sort),
        });
        let key = format!("{:?} {declared:?}", shape.collect::<Vec<_>>());
        if let Some(&sort) = self.entry_sorts.get(&key) {
            return sort;
        }
        let roots = elements.iter().filter_map(|element| match element {
            Element::Slot(symbol) => Some(self.stems[&symbol.root].as_str()),
            _ => None,
        });
        let stem = self.unused_word(&roots.collect::<Vec<_>>().join("_"));
        let sort = self.out.add_sort(vec![stem.clone()], SortKind::Syntax);
        let form =
            self.out.add_form(Role::Constructor, &format!("{stem}_entry"), items, Some(sort));
        let slots: Vec<&str> = self.out[form].slots().map(|slot| slot.name.as_str()).collect();
        let declared: Vec<&str> = declared.iter().map(|&index| slots[index]).collect();
        let attribute = (!declared.is_empty()).then(|| format!("@declares {}", declared.join(" ")));
        self.out[form].attributes.extend(attribute);
        self.entry_sorts.insert(key, sort);
        sort
    }

    fn sequences_of(&self, element: SortId) -> impl Iterator<Item = SortId> + use<> {
        let has_element = |&sort: &SortId| matches!(&self.out[sort].kind, SortKind::Sequence(it) if it.element == element);
        self.out.sort_ids().filter(has_element).collect::<Vec<_>>().into_iter()
    }

    pub fn any_sequence_of(&mut self, element: SortId) -> SortId {
        self.sequences_of(element)
            .next()
            .unwrap_or_else(|| self.sequence_of(element, Some(",".to_owned())))
    }

    /// A stem for a new sort of sequences of `element`.
    fn new_sequence_stem(&self, element: SortId) -> String {
        let mut stem = self.variable(&mut Names::default(), element).name;
        while self.is_metavariable(&format!("{stem}{ARROW}")) {
            stem = self.unused_word(&format!("{stem}s"));
        }
        format!("{stem}{ARROW}")
    }

    pub fn sequence_of(&mut self, element: SortId, separator: Option<String>) -> SortId {
        let separates =
            |&sort: &SortId| self.out.sequence(sort).is_some_and(|it| it.separator == separator);
        if let Some(sort) = self.sequences_of(element).find(separates) {
            return sort;
        }
        let sort = self.out.add_sort(vec![self.new_sequence_stem(element)], SortKind::Syntax);
        self.make_sequence(sort, element, separator);
        sort
    }

    pub fn make_sequence(&mut self, sort: SortId, element: SortId, separator: Option<String>) {
        let [front, last, back] = self.variables(&mut Names::default(), [sort, element, sort]);
        let mut add = |items| self.out.add_form(Role::BuiltIn, "", items, Some(sort));
        let notation = |right: Variable| {
            let items = [
                Some(Item::Slot(front.clone())),
                separator.clone().map(Item::Token),
                Some(Item::Slot(right)),
            ];
            items.into_iter().flatten().collect()
        };
        let (empty, extend, join) =
            (add(vec![Item::Token(EMPTY.to_owned())]), add(notation(last)), add(notation(back)));
        self.out[sort].kind =
            SortKind::Sequence(Sequence { element, separator, empty, extend, join });
    }

    /// The sequences of `whole` whose elements are all in `element`, which may be a subsort.
    pub fn subsequence(&mut self, whole: SortId, element: SortId) -> SortId {
        let Some(sequence) = self.out.sequence(whole).filter(|it| it.element != element).cloned()
        else {
            return whole;
        };
        let key = format!("{whole:?} of {element:?}");
        if let Some(&sort) = self.entry_sorts.get(&key) {
            return sort;
        }
        let sort =
            self.out.add_sort(vec![self.new_sequence_stem(element)], SortKind::Subsort { whole });
        let parts = self.variables(&mut Names::default(), [sort, element]).map(Term::Variable);
        let patterns =
            [Term::Apply(sequence.empty, vec![]), Term::Apply(sequence.extend, parts.into())];
        self.out[sort].patterns = patterns.map(|pattern| self.bare_rule(vec![], pattern)).into();
        self.entry_sorts.insert(key, sort);
        sort
    }

    /// The stem of a sequence sort that is most like the root of its elements: `S⃗` for `S1 .. Sn`.
    pub fn sequence_stem(&mut self, sort: SortId, elements: &[Element]) -> String {
        if let [Element::Slot(only)] = elements {
            let stem = format!("{}{ARROW}", self.stems[&only.root]);
            if !self.is_metavariable(&stem) && is_identifier(&stem) {
                self.out[sort].stems.push(stem.clone());
            }
            if self.out[sort].stems.contains(&stem) {
                return stem;
            }
        }
        self.out[sort].stems[0].clone()
    }

    /// The sort of a term that is a sequence, and its constructors.
    pub fn sequence_in(&self, term: &Term) -> (SortId, Sequence) {
        let sort = self.out.sort_of(term).expect("a sequence has a sort");
        (sort, self.out.sequence(sort).expect("it is a sequence").clone())
    }

    pub fn length(&mut self, list: Term) -> Term {
        let ((sort, sequence), index) = (self.sequence_in(&list), self.index_sort());
        let form = self.helper(format!("length {sort:?}"), |this| {
            let [front, last, count] =
                this.variables(&mut Names::default(), [sort, sequence.element, index]);
            let items = this.call_notation("length", std::slice::from_ref(&front));
            let form = this.add_helper("length", items, index, "");
            let [front, last, count] = [front, last, count].map(Term::Variable);
            this.add_equation(
                form,
                vec![Term::Apply(sequence.empty, vec![])],
                Term::Integer(0),
                vec![],
            );
            let sum =
                Term::Apply(ADD, vec![Term::Apply(form, vec![front.clone()]), Term::Integer(1)]);
            let condition = Term::Apply(EQUAL, vec![count.clone(), sum]);
            this.add_equation(
                form,
                vec![Term::Apply(sequence.extend, vec![front, last])],
                count,
                vec![condition],
            );
            form
        });
        Term::Apply(form, vec![list])
    }

    /// The element at an index, where the first has the index `lower`.
    pub fn nth(&mut self, list: Term, position: Term, lower: i64) -> Term {
        let ((sort, sequence), index) = (self.sequence_in(&list), self.index_sort());
        let form = self.helper(format!("nth {sort:?} {lower}"), |this| {
            let [front, last, at] =
                this.variables(&mut Names::default(), [sort, sequence.element, index]);
            let token = |text: &str| Item::Token(text.to_owned());
            let mut items =
                vec![Item::Slot(front.clone()), token("["), Item::Slot(at.clone()), token("]")];
            if lower != 1 {
                items.splice(3..3, [token(&this.unused_word("from")), token(&lower.to_string())]);
            }
            let remark = format!("the element with this index, counting from {lower}");
            let form = this.add_helper("nth", items, sequence.element, &remark);
            let [front, last, at] = [front, last, at].map(Term::Variable);
            let arguments = vec![
                Term::Apply(sequence.extend, vec![front.clone(), last.clone()]).grouped(),
                at.clone(),
            ];
            let sides = vec![at.clone(), plus(this.length(front.clone()), lower)];
            let [is_last, is_earlier] = [EQUAL, LESS].map(|form| Term::Apply(form, sides.clone()));
            this.add_equation(form, arguments.clone(), last, vec![is_last]);
            this.add_equation(
                form,
                arguments,
                Term::Apply(form, vec![front, at]),
                vec![is_earlier],
            );
            form
        });
        Term::Apply(form, vec![list, position])
    }

    /// The sequence of `count` indices that starts with `lower`.
    pub fn indices(&mut self, lower: i64, count: Term) -> Term {
        let index = self.index_sort();
        let sort = self.any_sequence_of(index);
        let form = self.helper(format!("indices {lower}"), |this| {
            let sequence = this.out.sequence(sort).expect("it is a sequence").clone();
            let [count, fewer, last] = this.variables(&mut Names::default(), [index; 3]);
            let items =
                this.call_notation(&format!("indices_from_{lower}"), std::slice::from_ref(&count));
            let form = this.add_helper("indices", items, sort, "so many indices, in order");
            let [count, fewer, last] = [count, fewer, last].map(Term::Variable);
            this.add_equation(
                form,
                vec![Term::Integer(0)],
                Term::Apply(sequence.empty, vec![]),
                vec![],
            );
            let conditions = vec![
                Term::Apply(LESS, vec![Term::Integer(0), count.clone()]),
                Term::Apply(
                    EQUAL,
                    vec![
                        fewer.clone(),
                        Term::Apply(SUBTRACT, vec![count.clone(), Term::Integer(1)]),
                    ],
                ),
                Term::Apply(EQUAL, vec![last.clone(), plus(fewer.clone(), lower)]),
            ];
            let all = Term::Apply(sequence.extend, vec![Term::Apply(form, vec![fewer]), last]);
            this.add_equation(form, vec![count], all, conditions);
            form
        });
        Term::Apply(form, vec![count])
    }

    /// The list of `body` for each element. It is written as `body` is, with sequences in it.
    pub fn map(&mut self, sort: SortId, body: &Term, each: &[(Variable, Term)]) -> Term {
        let mut template = Template { each, ..Template::default() };
        let mut entry = self.abstracted(body, &mut template);
        for (element, _) in each.iter().filter(|it| body.variables().all(|used| *used != it.0)) {
            template.items.push(Item::Token(self.unused_word("for")));
            self.abstracted(&element.into(), &mut template);
        }
        let Template { items, slots, .. } = template;
        let sorts: Vec<SortId> = slots.iter().map(|slot| slot.parameter.sort).collect();
        entry = entry.ungrouped().clone();
        let form = self.helper(format!("map {sort:?} {sorts:?} {entry:?}"), |this| {
            let form = this.add_helper("each", items, sort, "an entry for each element");
            let sequence = this.out.sequence(sort).expect("it is a sequence").clone();
            let parameters: Vec<Term> = slots.iter().map(|slot| (&slot.parameter).into()).collect();
            let steps: Vec<_> =
                slots.iter().map(|slot| (slot.parameter.clone(), slot.element.clone())).collect();
            let [empty, longer] = this.unfolded(&steps);
            this.add_equation(form, empty, Term::Apply(sequence.empty, vec![]), vec![]);
            let all =
                Term::Apply(sequence.extend, vec![Term::Apply(form, parameters).grouped(), entry]);
            this.add_equation(form, longer, all, vec![]);
            form
        });
        Term::Apply(form, slots.into_iter().map(|slot| slot.argument).collect())
    }

    /// The arguments of a recursion on sequences, when they are empty and when they have a last
    /// element. A parameter with no element is passed along unchanged.
    pub fn unfolded(&self, parameters: &[(Variable, Option<Variable>)]) -> [Vec<Term>; 2] {
        let is_alone = parameters.len() == 1;
        let cases = parameters.iter().map(|(parameter, element)| {
            match element.as_ref().zip(self.out.sequence(parameter.sort)) {
                Some((element, sequence)) => {
                    let longer =
                        Term::Apply(sequence.extend, vec![parameter.into(), element.into()]);
                    (
                        Term::Apply(sequence.empty, vec![]),
                        if is_alone { longer } else { longer.grouped() },
                    )
                }
                None => (parameter.into(), parameter.into()),
            }
        });
        let (empty, longer) = cases.unzip();
        [empty, longer]
    }

    /// A term with a parameter for each element, and for each largest part that has none.
    fn abstracted(&self, term: &Term, template: &mut Template) -> Term {
        let each = template.each;
        let sequence =
            |variable: &Variable| each.iter().find(|it| it.0 == *variable).map(|it| &it.1);
        let is_fixed = term.variables().all(|variable| sequence(variable).is_none());
        let argument = match term.variable().and_then(sequence) {
            Some(sequence) => Some(sequence),
            None => Some(term).filter(|_| is_fixed && term.variables().next().is_some()),
        };
        if let Some((argument, sort)) = argument.and_then(|it| Some((it, self.out.sort_of(it)?))) {
            let parameter = self.variable(&mut template.names, sort);
            let element = self.out.sequence(sort).filter(|_| !is_fixed).map(|it| it.element);
            let element = element.map(|sort| self.variable(&mut template.names, sort));
            let inside = Term::from(element.as_ref().unwrap_or(&parameter));
            template.items.push(Item::Slot(parameter.clone()));
            template.slots.push(Slot { parameter, element, argument: argument.clone() });
            return inside;
        }
        match term {
            Term::Grouped(inner) => {
                template.items.push(Item::Token("(".to_owned()));
                let inner = self.abstracted(inner, template);
                template.items.push(Item::Token(")".to_owned()));
                inner
            }
            Term::Apply(form, children) => {
                let (mut children, mut lowered) = (children.iter(), Vec::new());
                for item in &self.out[*form].items {
                    match item {
                        Item::Token(_) => template.items.push(item.clone()),
                        Item::Slot(_) => {
                            lowered.extend(children.next().map(|it| self.abstracted(it, template)))
                        }
                    }
                }
                Term::Apply(*form, lowered)
            }
            Term::Integer(value) | Term::Literal(value, _) => {
                template.items.push(Item::Token(value.to_string()));
                term.clone()
            }
            Term::Variable(_) => term.clone(),
        }
    }
}

/// The notation of a function that builds a list, as far as it has been made.
#[derive(Default)]
struct Template<'a> {
    each: &'a [(Variable, Term)],
    names: Names,
    items: Vec<Item>,
    slots: Vec<Slot>,
}

struct Slot {
    parameter: Variable,
    /// If the parameter is a sequence to go through, the variable for its last element.
    element: Option<Variable>,
    argument: Term,
}
