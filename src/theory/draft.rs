//! A calculus while it is being loaded. Each step of [`load`](super::load) reads it and adds to it.

use super::file::File;
use super::line::Line;
use super::rule::{Rule, RuleId};
use super::syntax::{Sugar, Syntax};
use crate::notation::Notation;
use crate::source::Diagnostic;
use crate::term::{OpId, Store, Term, View};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Draft {
    pub syntax: Syntax,
    pub notation: Notation,
    /// The terms of the file's lines.
    pub store: Store,
    pub rules: Vec<Rule>,
    pub errors: Vec<Diagnostic>,
    /// Rules that were removed or did not load, so that citing one is no second error.
    pub absent: Vec<String>,
    /// The [auxiliary](super::auxiliary) judgments so far, by name.
    pub auxiliaries: FxHashMap<String, OpId>,
    /// For a sequence's metavariable that stands where an element is wanted, the sequence.
    pub lifted: FxHashMap<Term, Term>,
    /// Pairs of equations of which the second applies only if the first does not.
    pub exclusive: Vec<(RuleId, RuleId)>,
}

impl Draft {
    pub fn new(mut syntax: Syntax, file: &File) -> Draft {
        let signature = Arc::new(syntax.signature.clone());
        Draft {
            notation: Notation::new(signature.clone(), syntax.grammar.clone()),
            store: Store::new(signature),
            errors: std::mem::take(&mut syntax.errors),
            syntax,
            rules: vec![],
            absent: file.removes.iter().map(|removal| removal.line.text.clone()).collect(),
            auxiliaries: FxHashMap::default(),
            lifted: FxHashMap::default(),
            exclusive: vec![],
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors.iter().any(|message| !message.is_warning)
    }

    pub fn add_rule(&mut self, mut rule: Rule) {
        let judgment = &mut self.syntax.judgments[&rule.conclusion.op];
        judgment.rules.push(self.rules.len());
        if rule.name.is_empty() {
            rule.name =
                format!("{}/{}", self.syntax.signature.op(judgment.op).name, judgment.rules.len());
        }
        self.rules.push(rule);
    }

    pub fn rule_named(&mut self, name: &Line) -> Option<RuleId> {
        let bare = name.unbracketed();
        let find = |name: &Line| self.rules.iter().position(|rule| rule.name == name.text);
        let found = find(name).or_else(|| find(&bare));
        if found.is_none() && !self.absent.contains(&bare.text) {
            let error = name.error(format!("there is no rule named `{}`", name.text));
            self.errors
                .push(error.suggest(&name.text, self.rules.iter().map(|rule| rule.name.as_str())));
        }
        found
    }

    pub fn sugar(&self, term: Term) -> Option<Sugar> {
        self.syntax.sugar.get(&self.store.op(term)?).copied()
    }

    /// How a metavariable is spelt. Any other term has no spelling.
    pub fn spelling(&self, meta: Term) -> &str {
        match self.store.view(meta) {
            View::Meta(name) => name,
            _ => "",
        }
    }

    pub fn is_wildcard(&self, meta: Term) -> bool {
        self.spelling(meta).starts_with('_')
    }

    /// The metavariables of a term, once for each occurrence. A lifted one counts as its sequence.
    pub fn metavariables(&self, term: Term) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            if let View::Meta(_) = self.store.view(term) {
                found.push(self.lifted.get(&term).copied().unwrap_or(term));
            }
            pending.extend(self.store.args(term).iter().rev());
        }
        found
    }

    /// A term with each outermost subterm replaced for which `replace` gives one.
    pub fn rewrite(
        &mut self,
        term: Term,
        replace: &mut impl FnMut(&mut Draft, Term) -> Option<Term>,
    ) -> Term {
        replace(self, term).unwrap_or_else(|| {
            let Some(op) = self.store.op(term) else { return term };
            let mut args = self.store.args(term).to_vec();
            args.iter_mut().for_each(|arg| *arg = self.rewrite(*arg, replace));
            self.store.apply(op, &args)
        })
    }
}
