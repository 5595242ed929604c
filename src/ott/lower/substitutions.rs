//! The functions that Ott's `substitutions` section declares.
//!
//! Where variables are names whose binders are all imported, these are the rule language's own
//! substitutions. Otherwise they are written out as Ott writes them: by recursion on terms,
//! stopping at a binder of the variable.

use super::Lowering;
use super::binding::Binder;
use super::names::Names;
use crate::ott::calculus::built_in::{DIFFER, REPLACEMENT, SUBSTITUTE};
use crate::ott::calculus::*;

/// The sort of the variables that a substitution replaces, and that of the terms that it puts in.
type Sorts = [SortId; 2];

impl Lowering<'_> {
    /// The constructor that makes a term of a variable.
    fn variable_form(&self, [variables, terms]: Sorts) -> Option<FormId> {
        let is_variable = |&form: &FormId| {
            self.out.slot_sorts(form) == [variables]
                && !self.out[form].attributes.iter().any(|it| it.starts_with("@declares"))
        };
        self.out[terms].constructors.iter().copied().find(is_variable)
    }

    fn is_built_in(&self, sorts @ [variables, terms]: Sorts) -> bool {
        let has_lost_binder = self.bindings.dropped().any(|it| self.may_give(it, variables));
        self.out.is_names(variables)
            && !has_lost_binder
            && (terms == variables || self.variable_form(sorts).is_some())
    }

    /// Whether a binder may have variables of this sort among its names.
    fn may_give(&self, binder: &Binder, variables: SortId) -> bool {
        self.sorts
            .get(&binder.category)
            .is_some_and(|&sort| self.holds_sort(self.out.whole(sort), variables))
    }

    /// Whether a term of `sort` can be or contain one of `part`.
    fn holds_sort(&self, sort: SortId, part: SortId) -> bool {
        let (mut reached, mut next) = (vec![sort], 0);
        while let Some(&sort) = reached.get(next) {
            for inner in self.constructors(sort).into_iter().flat_map(|it| self.out.slot_sorts(it))
            {
                reached.extend((!reached.contains(&inner)).then_some(inner));
            }
            next += 1;
        }
        reached.contains(&part)
    }

    fn constructors(&self, sort: SortId) -> Vec<FormId> {
        self.out
            .sequence(sort)
            .map_or_else(|| self.out[sort].constructors.clone(), |it| vec![it.empty, it.extend])
    }

    pub fn substitution(
        &mut self,
        body: &Term,
        variable: &Term,
        replacement: &Term,
    ) -> Option<Term> {
        let [within, variables, terms] =
            [body, variable, replacement].map(|it| self.out.sort_of(it));
        let (within, sorts) =
            (within.filter(|&it| self.out[it].kind == SortKind::Syntax)?, [variables?, terms?]);
        if self.is_built_in(sorts) {
            return Some(built_in(body, variable.clone(), replacement.clone()));
        }
        self.variable_form(sorts)?;
        let form = self.recursion(within, sorts);
        Some(Term::Apply(form, vec![body.clone(), variable.clone(), replacement.clone()]))
    }

    /// A simultaneous substitution, where `pairs` holds variables and their terms in turn.
    pub fn simultaneous(&mut self, body: &Term, pairs: &Term, sorts: Sorts) -> Option<Term> {
        let sort = self.out.sort_of(pairs)?;
        if !self.is_built_in(sorts) || sorts[0] == sorts[1] || !self.holds_only_pairs(sort, sorts) {
            return None;
        }
        let lists = sorts.map(|sort| self.sequence_of(sort, Some(",".to_owned())));
        let is_zip = pairs.form().is_some_and(|form| {
            self.out[form].role == Role::Helper && self.out.slot_sorts(form) == lists
        });
        let [variables, terms] = [0, 1].map(|side| match is_zip {
            true => pairs.children()[side].clone(),
            false => Term::Apply(self.collection(sort, lists[side], sorts), vec![pairs.clone()]),
        });
        Some(built_in(body, variables, terms))
    }

    fn holds_only_pairs(&self, sort: SortId, sorts: Sorts) -> bool {
        let (mut reached, mut next) = (vec![sort], 0);
        while let Some(&sort) = reached.get(next) {
            let forms = self.constructors(sort);
            for slots in forms.iter().map(|&form| self.out.slot_sorts(form)) {
                let [variables, terms] =
                    sorts.map(|side| slots.iter().filter(|&&it| it == side).count());
                if variables != terms {
                    return false;
                }
                for inner in slots.into_iter().filter(|it| !sorts.contains(it)) {
                    reached.extend((!reached.contains(&inner)).then_some(inner));
                }
            }
            if forms.is_empty() || sorts.contains(&sort) {
                return false;
            }
            next += 1;
        }
        true
    }

    /// Declares a function that may call itself, unless it is declared. Says whether it is new.
    fn declare_once(
        &mut self,
        description: String,
        items: Vec<Item>,
        sort: SortId,
        remark: &str,
    ) -> (FormId, bool) {
        let is_new = !self.helpers.contains_key(&description);
        let tag = description.split(' ').next().unwrap_or_default().to_owned();
        (self.helper(description, |this| this.add_helper(&tag, items, sort, remark)), is_new)
    }

    /// A constructor applied to new variables, and those variables.
    fn general(&self, form: FormId, names: &Names) -> (Term, Vec<Term>) {
        let mut names = names.clone();
        let variable = |sort| Term::Variable(self.variable(&mut names, sort));
        let parts: Vec<Term> = self.out.slot_sorts(form).into_iter().map(variable).collect();
        (Term::Apply(form, parts.clone()), parts)
    }

    /// These elements and sequences, one after another, as a sequence of the sort `list`.
    pub fn in_turn(&self, list: SortId, parts: Vec<Term>) -> Term {
        let sequence = self.out.sequence(list).expect("it is a sequence");
        parts.into_iter().fold(Term::Apply(sequence.empty, vec![]), |before, part| {
            match self.out.sort_of(&part) {
                Some(sort) if sort != list => Term::Apply(sequence.extend, vec![before, part]),
                _ if before.form() == Some(sequence.empty) => part,
                _ => Term::Apply(sequence.join, vec![before, part]),
            }
        })
    }

    /// The function that lists the variables, or the terms, of a substitution.
    fn collection(&mut self, sort: SortId, list: SortId, sorts: Sorts) -> FormId {
        let wanted = self.out.sequence(list).expect("it is a sequence").element;
        let name = if wanted == sorts[0] { "variables" } else { "replacements" };
        let items = self.call_notation(name, &[self.variable(&mut Names::default(), sort)]);
        let (form, is_new) =
            self.declare_once(format!("{name} {sort:?} {list:?}"), items, list, "");
        for constructor in self.constructors(sort).into_iter().filter(|_| is_new) {
            let (pattern, parts) = self.general(constructor, &Names::default());
            let mut found = Vec::new();
            for (part, sort) in parts.into_iter().zip(self.out.slot_sorts(constructor)) {
                if !sorts.contains(&sort) {
                    found.push(Term::Apply(self.collection(sort, list, sorts), vec![part]));
                } else if sort == wanted {
                    found.push(part);
                }
            }
            self.add_equation(form, vec![pattern], self.in_turn(list, found), vec![]);
        }
        form
    }

    /// `t{x ↦ t'}`, with room before its last token for more.
    fn notation(&self, names: &mut Names, sort: SortId, sorts: Sorts) -> (Vec<Item>, [Term; 3]) {
        let [variable, replacement, body] = self.variables(names, [sorts[0], sorts[1], sort]);
        let [open, arrow, close] = ["{", "↦", "}"].map(|text| Item::Token(text.to_owned()));
        let terms = [&body, &variable, &replacement].map(Term::from);
        (
            vec![
                Item::Slot(body),
                open,
                Item::Slot(variable),
                arrow,
                Item::Slot(replacement),
                close,
            ],
            terms,
        )
    }

    /// The substitution in terms of one sort.
    fn recursion(&mut self, sort: SortId, sorts: Sorts) -> FormId {
        let mut names = Names::default();
        let (items, [_, variable, replacement]) = self.notation(&mut names, sort, sorts);
        let (form, is_new) = self.declare_once(
            format!("subst {sort:?} {sorts:?}"),
            items,
            sort,
            "substitution, as Ott defines it",
        );
        let arguments = |body: Term| vec![body.grouped(), variable.clone(), replacement.clone()];
        for constructor in self.constructors(sort).into_iter().filter(|_| is_new) {
            let (pattern, parts) = self.general(constructor, &names);
            if Some(constructor) == self.variable_form(sorts) {
                self.add_equation(
                    form,
                    arguments(Term::Apply(constructor, vec![variable.clone()])),
                    replacement.clone(),
                    vec![],
                );
                let differs = Term::Apply(DIFFER, vec![variable.clone(), parts[0].clone()]);
                self.add_equation(form, arguments(pattern.clone()), pattern, vec![differs]);
                continue;
            }
            let mut results = Vec::new();
            for (index, (part, inner)) in
                parts.iter().zip(self.out.slot_sorts(constructor)).enumerate()
            {
                let mut arguments = vec![part.clone(), variable.clone(), replacement.clone()];
                let binders = self.lost_binders(constructor, index);
                results.push(if !self.holds_sort(inner, sorts[1]) {
                    part.clone()
                } else if let Some(bound) = self.bound_by(&binders, &parts, sorts[0]) {
                    arguments.push(bound);
                    Term::Apply(self.under_binders(inner, sorts), arguments)
                } else {
                    Term::Apply(self.recursion(inner, sorts), arguments)
                });
            }
            self.add_equation(form, arguments(pattern), Term::Apply(constructor, results), vec![]);
        }
        form
    }

    /// The substitution in a term in which some variables are bound.
    fn under_binders(&mut self, sort: SortId, sorts: Sorts) -> FormId {
        let (mut names, list) = (Names::default(), self.any_sequence_of(sorts[0]));
        let (mut items, [body, variable, replacement]) = self.notation(&mut names, sort, sorts);
        let bound = self.variable(&mut names, list);
        items.splice(5..5, [Item::Token(self.unused_word("unless")), Item::Slot(bound.clone())]);
        let (form, is_new) = self.declare_once(
            format!("subst_unless {sort:?} {sorts:?}"),
            items,
            sort,
            "no change if the variable is one of these",
        );
        if is_new {
            let arguments = vec![body.clone(), variable.clone(), replacement];
            let changed = Term::Apply(self.recursion(sort, sorts), arguments.clone());
            let arguments = [arguments, vec![(&bound).into()]].concat();
            self.with_names(names, |this| {
                let is_bound = this.member(&variable, &(&bound).into());
                for (result, condition) in [(body, is_bound.clone()), (changed, is_bound.negated())]
                {
                    let conditions = this.conditions(condition);
                    this.add_equation(form, arguments.clone(), result, conditions);
                }
            });
        }
        form
    }

    /// The sequence of the variables of one sort that these binders give, if they can give any.
    fn bound_by(&mut self, binders: &[Binder], parts: &[Term], variables: SortId) -> Option<Term> {
        let (list, mut found) = (self.any_sequence_of(variables), Vec::new());
        for binder in binders {
            let is_variable = self.sorts.get(&binder.category) == Some(&variables);
            if is_variable || binder.function.is_some() && self.may_give(binder, variables) {
                found.push(self.given_by(binder, &parts[binder.position.0], list));
            }
        }
        (!found.is_empty()).then(|| self.in_turn(list, found))
    }

    /// The variable, or the sequence of them, that a binder takes from this argument.
    fn given_by(&mut self, binder: &Binder, argument: &Term, list: SortId) -> Term {
        let sort = self.out.sort_of(argument).expect("a variable has a sort");
        let name = match (&binder.function, binder.position.1) {
            (None, None) => return argument.clone(),
            (function, _) => function.as_deref().unwrap_or("bound"),
        };
        let items = self.call_notation(name, &[self.variable(&mut Names::default(), sort)]);
        let description = format!("{name} {sort:?} {:?} {list:?}", binder.position.1);
        let (form, is_new) =
            self.declare_once(description, items, list, "the variables that it binds");
        let variables = self.out.sequence(list).expect("it is a sequence").element;
        for constructor in self.constructors(sort).into_iter().filter(|_| is_new) {
            let mut names = Names::default();
            let (mut pattern, parts) = self.general(constructor, &names);
            let result = match (binder.position.1, &parts[..]) {
                (Some(inner), [front, last]) => {
                    names.0.extend(pattern.variables().map(|it| it.name.clone()));
                    let element = self.out.slot_sorts(constructor)[1];
                    let mut named = last.clone();
                    if self.sorts.get(&binder.category).map(|&it| self.out.whole(it))
                        != Some(element)
                    {
                        let (entry, fields) =
                            self.general(self.out[element].constructors[0], &names);
                        (pattern, named) = (
                            Term::Apply(constructor, vec![front.clone(), entry]),
                            fields[inner].clone(),
                        );
                    }
                    let own = self.given_by(
                        &Binder { position: (0, None), ..binder.clone() },
                        &named,
                        list,
                    );
                    Some(self.in_turn(list, vec![Term::Apply(form, vec![front.clone()]), own]))
                }
                _ => self.bound_by(&self.function_clause(constructor, name), &parts, variables),
            };
            self.add_equation(
                form,
                vec![pattern],
                result.unwrap_or_else(|| self.in_turn(list, vec![])),
                vec![],
            );
        }
        Term::Apply(form, vec![argument.clone()])
    }
}

fn built_in(body: &Term, variables: Term, terms: Term) -> Term {
    Term::Apply(SUBSTITUTE, vec![body.clone(), Term::Apply(REPLACEMENT, vec![variables, terms])])
}
