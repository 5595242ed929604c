//! `Derivation.v`: a derivation that the kernel has checked, as a proof for Rocq to check again.

use super::lower::{self, Rule};
use super::model::Model;
use super::print::applied;
use super::term::{Term, Var};
use crate::logic::RuleId;
use crate::term::{self, SortId, Store, View, recurse};
use rustc_hash::FxHashMap;

/// One use of a rule.
pub(crate) struct Use {
    pub rule: RuleId,
    /// A term for each variable of the rule.
    pub values: Vec<term::Term>,
    /// An earlier use for each premise that is a judgment.
    pub cited: Vec<usize>,
}

pub(crate) struct Derivation<'s> {
    pub store: &'s Store,
    pub uses: Vec<Use>,
    /// Judgments, each with the use that concludes it.
    pub claims: Vec<(term::Term, usize)>,
}

struct Writer<'a> {
    model: &'a Model<'a>,
    store: &'a Store,
    inhabitants: Vec<Term>,
    defined: FxHashMap<term::Term, Term>,
    /// How many names of each sort have been met.
    names: FxHashMap<SortId, usize>,
    out: String,
}

impl Writer<'_> {
    fn value(&mut self, term: term::Term) -> Term {
        let sort = self.store.sort(term);
        match self.store.view(term) {
            View::Apply(op, args) => {
                let args: Vec<Term> =
                    args.iter().map(|&arg| recurse(|| self.define(arg))).collect();
                self.model.apply(op, &args)
            }
            View::Integer(value) => lower::integer(sort, value),
            View::String(value) => lower::string(sort, value),
            View::Name(_) | View::Meta(_) => {
                let count = self.names.entry(sort).or_default();
                *count += 1;
                self.model.name_literal(sort, *count - 1)
            }
        }
    }

    /// Each term is defined once, so that the proof shares what the derivation does.
    fn define(&mut self, term: term::Term) -> Term {
        if let Some(known) = self.defined.get(&term) {
            return known.clone();
        }
        let value = self.value(term);
        let name = Var::new(&format!("t{}", self.defined.len()), self.store.sort(term));
        self.out += &format!("Definition {} := {}.\n", name.name, self.model.term(&value));
        self.defined.insert(term, name.term());
        name.term()
    }

    fn step(&mut self, rule: &Rule, used: &Use) -> String {
        let value = |(var, origin): (&Var, &Option<usize>)| match origin {
            Some(index) => (var.clone(), self.define(used.values[*index])),
            None => (var.clone(), self.inhabitants[var.sort.index()].clone()),
        };
        let values: Vec<(Var, Term)> = rule.vars.iter().zip(&rule.origins).map(value).collect();
        let mut cited = used.cited.iter().map(|step| format!("step{step}"));
        let premise = |premise: &Term| match premise.judgment() {
            Some(_) => format!("ltac:(by_running {})", cited.next().unwrap_or_default()),
            None => "ltac:(by_computation)".into(),
        };
        let args = values.iter().map(|(_, value)| self.model.argument(value));
        applied(&rule.name, args.chain(rule.premises.iter().map(premise)))
    }
}

impl Model<'_> {
    pub(super) fn replay(&self, derivation: &Derivation) -> String {
        let (defined, names, out) = Default::default();
        let mut writer = Writer {
            model: self,
            store: derivation.store,
            inhabitants: self.inhabitants(),
            defined,
            names,
            out,
        };
        for (index, used) in derivation.uses.iter().enumerate() {
            let proof = writer.step(&self.rules[&used.rule], used);
            writer.out += &format!("Definition step{index} := {proof}.\n");
        }
        for (index, &(judgment, step)) in derivation.claims.iter().enumerate() {
            let claim = self.term(&writer.value(judgment));
            writer.out +=
                &format!("\nTheorem claim{index} : {claim}.\nProof. by_running step{step}. Qed.\n");
        }
        writer.out
    }
}
