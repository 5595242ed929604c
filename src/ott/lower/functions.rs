//! Functions: those that the import adds, those that Ott's `funs` define, and the missing ones.

use super::names::Names;
use super::{Lowering, one_line};
use crate::ott::Standing;
use crate::ott::calculus::built_in::{DIFFER, EQUAL};
use crate::ott::calculus::*;
use crate::ott::grammar::ProductionId;
use crate::source::Place;

impl Lowering<'_> {
    /// The form with this description, which `make` adds the first time.
    pub fn helper(
        &mut self,
        description: String,
        make: impl FnOnce(&mut Self) -> FormId,
    ) -> FormId {
        if let Some(&form) = self.helpers.get(&description) {
            return form;
        }
        let form = make(self);
        self.helpers.insert(description, form);
        form
    }

    pub fn add_helper(
        &mut self,
        tag: &str,
        items: Vec<Item>,
        sort: SortId,
        remark: &str,
    ) -> FormId {
        let form = self.out.add_form(Role::Helper, tag, items, Some(sort));
        self.out[form].remarks.beside = Some(remark.to_owned()).filter(|it| !it.is_empty());
        form
    }

    pub fn bare_rule(&self, premises: Vec<Premise>, conclusion: Term) -> Rule {
        Rule {
            name: String::new(),
            premises,
            conclusion,
            comments: vec![],
            place: self.place.clone(),
        }
    }

    pub fn add_equation(
        &mut self,
        form: FormId,
        arguments: Vec<Term>,
        result: Term,
        conditions: Vec<Term>,
    ) {
        let conclusion = Term::Apply(EQUAL, vec![Term::Apply(form, arguments), result]);
        let equation =
            self.bare_rule(conditions.into_iter().map(Premise::from).collect(), conclusion);
        self.out[form].rules.push(equation);
    }

    /// The one value of the functions that only say whether something holds.
    pub fn truth(&mut self) -> Term {
        let form = self.helper("truth".to_owned(), |this| {
            let sort = this.out.add_sort(vec![this.unused_word("truth")], SortKind::Syntax);
            this.out[sort].remarks.beside = Some("what a condition gives when it holds".to_owned());
            let items = vec![Item::Token(this.unused_word("holds"))];
            this.out.add_form(Role::Constructor, "truth", items, Some(sort))
        });
        Term::Apply(form, vec![])
    }

    /// A function that gives [`Self::truth`] or nothing.
    pub fn add_condition(&mut self, name: &str, parameters: &[Variable], remark: &str) -> FormId {
        let truth = self.truth();
        let sort = self.out.sort_of(&truth).expect("a constructor has a sort");
        self.add_helper(name, self.call_notation(name, parameters), sort, remark)
    }

    /// The premise that a condition holds of these arguments.
    pub fn holds(&mut self, condition: FormId, arguments: Vec<Term>) -> Term {
        Term::Apply(EQUAL, vec![Term::Apply(condition, arguments), self.truth()])
    }

    /// `stem` with a number that no other added form has.
    pub fn numbered(&self, stem: &str) -> String {
        let is_taken = |name: &String| self.out.forms.iter().any(|form| form.tag == *name);
        (1..)
            .map(|number| format!("{stem}_{number}"))
            .find(|name| !is_taken(name))
            .unwrap_or_default()
    }

    pub fn mark_missing(&mut self, form: FormId, place: &Place, what: &str) {
        self.out[form].is_missing = true;
        self.out[form].remarks.above.insert(0, format!("MISSING: {what} ({place})"));
        self.note(Standing::Missing, place, what);
    }

    /// Declares a production that has no meaning here, with the prover text that the user may follow.
    pub fn add_missing(&mut self, id: ProductionId, role: Role) -> FormId {
        let (form, written) = (self.add_form(id, role), &self.grammar[id].written);
        let homs: Vec<String> = written
            .annotations
            .prover_homs()
            .map(|hom| format!("{}: {}", hom.name, one_line(&hom.text)))
            .collect();
        let why =
            if homs.is_empty() { "has no definition" } else { "is defined only in prover text" };
        self.out[form].remarks.above.extend(homs);
        self.mark_missing(form, &written.place, &format!("`{}` {why}", written.text()));
        form
    }

    /// The clauses of a `fun` are tried in order, and equations are not. So each equation gets the
    /// conditions under which no earlier clause applies.
    pub fn order_clauses(&mut self) {
        let grammar = self.grammar;
        for id in grammar.production_ids().filter(|&id| grammar[id].definition.is_some()) {
            let Some(form) = self.forms.get(&id).copied().filter(|&it| self.out[it].is_function())
            else {
                continue;
            };
            let clauses = std::mem::take(&mut self.out[form].rules);
            for (number, clause) in clauses.iter().enumerate() {
                let mut cases = vec![clause.clone()];
                for earlier in &clauses[..number] {
                    let Some(ways) = self.ways_to_differ(clause, earlier) else { continue };
                    let with = |case: &Rule, way: &Term| {
                        let mut case = case.clone();
                        if case.premises.iter().all(|known| known.line != *way) {
                            case.premises.push(way.clone().into());
                        }
                        case
                    };
                    cases = cases
                        .iter()
                        .flat_map(|case| ways.iter().map(|way| with(case, way)))
                        .collect();
                    cases.sort_by_key(|case| case.premises.len());
                    cases = without_subsumed(cases);
                }
                if cases.is_empty() {
                    self.note(Standing::LeftOut, &clause.place, "a clause that earlier ones cover");
                }
                self.out[form].rules.extend(cases);
            }
        }
    }

    /// Conditions of which one holds just if `earlier` does not apply. Nothing, if it never does.
    fn ways_to_differ(&self, clause: &Rule, earlier: &Rule) -> Option<Vec<Term>> {
        let [own, other] = [clause, earlier].map(|it| it.conclusion.children()[0].children());
        let mut pending: Vec<(&Term, &Term)> = own.iter().zip(other).rev().collect();
        let mut ways = Vec::new();
        while let Some((own, other)) = pending.pop() {
            match (own.ungrouped(), other.ungrouped()) {
                (_, Term::Variable(_)) => {}
                (Term::Variable(_), shape) => {
                    ways.push(Term::Apply(DIFFER, vec![own.clone(), self.shape(shape, |_| true)]))
                }
                (Term::Apply(f, left), Term::Apply(g, right)) if f == g => {
                    pending.extend(left.iter().zip(right).rev())
                }
                (left, right) if left == right => {}
                _ => return None,
            }
        }
        Some(ways)
    }

    /// A term in which the chosen variables may be anything.
    pub fn shape(&self, term: &Term, is_chosen: impl Fn(&Variable) -> bool) -> Term {
        term.replace(&mut |variable| {
            let Variable { name, sort } =
                self.variable(&mut Names::default(), self.out.whole(variable.sort));
            is_chosen(variable).then(|| Term::Variable(Variable { name: format!("_{name}"), sort }))
        })
    }
}

/// Drops each case that has all the conditions of an earlier one.
fn without_subsumed(cases: Vec<Rule>) -> Vec<Rule> {
    let mut kept: Vec<Rule> = Vec::new();
    for case in cases {
        let has = |premise: &Premise| case.premises.iter().any(|own| own.line == premise.line);
        if !kept.iter().any(|earlier| earlier.premises.iter().all(has)) {
            kept.push(case);
        }
    }
    kept
}
