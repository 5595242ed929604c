//! Reads the rules and equations of a merged file, once its notation is known.

use super::file::{File, RuleText};
use super::line::{Entry, Line};
use super::lower::{Scope, line_premises, metavariables};
use super::rule::{Condition, Judgment, JudgmentKind, Premise, Reason, Rule, RuleId, WrittenLine};
use super::syntax::Syntax;
use crate::logic;
use crate::notation::{Cause, Mode, Notation};
use crate::source::Diagnostic;
use crate::term::{OpId, SortId, Store, Term, View};
use std::sync::Arc;

/// The engine keeps a set of premises in one word.
const MOST_PREMISES: usize = 63;

pub(super) struct Loader {
    pub syntax: Syntax,
    pub notation: Notation,
    /// The terms of the file's lines.
    pub store: Store,
    pub rules: Vec<Rule>,
    pub errors: Vec<Diagnostic>,
    /// Rules that were removed or did not load, so that citing one is no second error.
    pub absent: Vec<String>,
}

impl Loader {
    pub fn new(syntax: Syntax, file: &File) -> Loader {
        let signature = Arc::new(syntax.signature.clone());
        Loader {
            notation: Notation::new(signature.clone(), syntax.grammar.clone()),
            store: Store::new(signature),
            syntax,
            rules: vec![],
            errors: vec![],
            absent: file.removes.iter().map(|name| name.text.clone()).collect(),
        }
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
        let found = self.rules.iter().position(|rule| rule.name == name.text);
        if found.is_none() && !self.absent.contains(&name.text) {
            let error = name.error(format!("there is no rule named `{}`", name.text));
            self.errors
                .push(error.suggest(&name.text, self.rules.iter().map(|rule| rule.name.as_str())));
        }
        found
    }

    pub fn read_rules(&mut self, file: &File) {
        for (function, op) in file.functions.iter().zip(self.syntax.functions.clone()) {
            for equation in &function.items {
                let conditions =
                    equation.all("if").map(|line| Entry { line: line.clone(), attributes: vec![] });
                let name = equation.get("name").unwrap_or(&equation.line);
                self.read_rule(&conditions.collect::<Vec<_>>(), equation, &equation.line, name, op);
            }
        }
        for RuleText { above, bar, below } in &file.rules {
            self.read_rule(above, bar, &below[0].line, &bar.line, None);
        }
    }

    /// Reads a rule, or with `function` one of its equations. `options` has `@any` and `@shadow`.
    fn read_rule(
        &mut self,
        above: &[Entry],
        options: &Entry,
        line: &Line,
        name: &Line,
        function: Option<OpId>,
    ) {
        let premises: Vec<_> = above.iter().map(|entry| self.parse_premise(entry)).collect();
        let sort =
            if function.is_some() { self.syntax.equation_sort } else { self.syntax.judgment_sort };
        let term = self.parse_conclusion(line, sort, function);
        let op = term.and_then(|term| self.store.op(term));
        let is_concludable =
            |op| function.map_or(self.syntax.judgments.contains_key(&op), |own| own == op);
        if op.is_some_and(|op| !is_concludable(op)) {
            self.errors.push(match function {
                Some(_) => line.error("this equation is for another function"),
                None => line.error("a rule must conclude a declared judgment"),
            });
        }
        let premises: Option<Vec<WrittenLine>> = premises.into_iter().collect();
        let (Some(premises), Some(term), Some(op)) =
            (premises, term, op.filter(|&op| is_concludable(op)))
        else {
            return self.absent.push(name.text.clone());
        };
        let written = WrittenLine { line: line.clone(), term, each: vec![] };
        let shared = self.shared_metavariables(premises.iter().chain([&written]));
        self.check_modes(op, &premises, &written, &shared, options);

        let mut scope = Scope::default();
        let conclusion = self.conclusion(op, term, &mut scope);
        let mut lowered: Vec<Premise> = scope.take_premises(Reason::Within(None)).collect();
        for (index, premise) in premises.iter().enumerate() {
            self.premise(premise, &shared, &mut scope);
            if !self.syntax.judgments[&op].is_aid {
                self.check_certifiable(&scope.conditions, &premise.line, false);
            }
            lowered.extend(line_premises(&mut scope, index));
        }
        if !self.syntax.judgments[&op].is_aid {
            let within: Vec<_> =
                lowered.iter().filter(|premise| premise.reason == Reason::Within(None)).collect();
            self.check_certifiable(within.iter().map(|premise| &premise.condition), line, false);
        }
        if !options.has("shadow") {
            self.apply_convention(&premises, term, &conclusion, &mut scope);
            lowered.extend(scope.take_premises(Reason::VariableConvention));
        }
        if lowered.len() > MOST_PREMISES {
            let message = format!("a rule may have {MOST_PREMISES} premises at most");
            let note = "each call, substitution and metavariable of a subsort counts as one";
            self.errors.push(name.error(message).note(note).past_limit());
        }
        let is_named = function.is_none() || options.has("name");
        let taken = is_named && self.rules.iter().any(|rule| rule.name == name.text);
        if taken {
            self.errors.push(
                name.error(format!("duplicate name `{}`: an equation already has it", name.text)),
            );
        }
        self.add_rule(Rule {
            logic: logic::Rule {
                name: if is_named { name.text.clone() } else { String::new() },
                variables: scope.variables,
                premises: lowered,
                conclusion,
            },
            place: name.place.clone(),
            written_premises: premises,
            written_conclusion: Some(written),
        });
    }

    /// An equation is for its own function. A conclusion that fits several judgments, as
    /// `· : ·` may, is of the one that is declared last before it.
    fn parse_conclusion(
        &mut self,
        line: &Line,
        sort: SortId,
        function: Option<OpId>,
    ) -> Option<Term> {
        let is_ambiguous = self
            .notation
            .parse(&mut self.store, &line.text, sort, Mode::Rule)
            .is_err_and(|error| error.cause == Cause::Ambiguity);
        let is_earlier = |judgment: &&Judgment| {
            judgment.kind == JudgmentKind::Declared
                && Arc::ptr_eq(&judgment.place.source, &line.place.source)
                && judgment.place.span.start < line.place.span.start
        };
        let heading = self
            .syntax
            .judgments
            .values()
            .filter(is_earlier)
            .max_by_key(|judgment| judgment.place.span.start);
        self.parse_as(
            line,
            sort,
            function.or(heading.filter(|_| is_ambiguous).map(|judgment| judgment.op)),
        )
    }

    /// What the kernel is to check can use neither an aid nor, outside a property, `not`.
    pub fn check_certifiable<'c>(
        &mut self,
        conditions: impl IntoIterator<Item = &'c Condition>,
        line: &Line,
        may_negate: bool,
    ) {
        for condition in conditions {
            match condition {
                Condition::Not(_) if !may_negate => {
                    let error = line.error("a rule cannot use `not`: no certificate shows that something is not derivable");
                    self.errors
                        .push(error.help("use `≠`, or give rules for the opposite judgment"));
                }
                Condition::Holds(atom) => {
                    let judgment = &self.syntax.judgments[&atom.op];
                    if judgment.is_aid {
                        self.errors.push(line.error("only a search may use what is marked `@aid`"));
                    } else if let JudgmentKind::Each(_) = judgment.kind {
                        let rules =
                            judgment.rules.iter().flat_map(|&rule| &self.rules[rule].premises);
                        let inner = rules.filter(|premise| premise.reason != Reason::Within(None));
                        let inner: Vec<Condition> =
                            inner.map(|premise| premise.condition.clone()).collect();
                        self.check_certifiable(&inner, line, false);
                    }
                }
                _ => {}
            }
        }
    }

    fn spelling(&self, meta: Term) -> &str {
        match self.store.view(meta) {
            View::Meta(name) => name,
            _ => "",
        }
    }

    /// The last place in a line where a metavariable stands.
    fn find(&self, line: &Line, meta: Term) -> Line {
        let mut tokens = self.notation.metavariables(&line.text).into_iter();
        tokens
            .rfind(|(name, _)| name == self.spelling(meta))
            .map_or_else(|| line.clone(), |(_, span)| line.part(span))
    }

    /// The metavariables in the inputs, or the outputs, of a judgment.
    fn in_mode(&self, judgment: Term, output: bool) -> Vec<Term> {
        let Some(declared) = self.store.op(judgment).and_then(|op| self.syntax.judgments.get(&op))
        else {
            return vec![];
        };
        let args = self.store.args(judgment).iter().zip(&declared.outputs);
        args.filter(|&(_, &mode)| mode == output)
            .flat_map(|(&arg, _)| metavariables(&self.store, arg))
            .collect()
    }

    fn is_binder(&self, term: Term, meta: Term) -> bool {
        let args = self.store.args(term);
        let binders =
            self.store.op(term).map_or(&[][..], |op| &self.syntax.signature.op(op).binders);
        binders.iter().any(|binder| args[binder.arg] == meta)
            || args.iter().any(|&arg| self.is_binder(arg, meta))
    }

    fn check_modes(
        &mut self,
        op: OpId,
        premises: &[WrittenLine],
        conclusion: &WrittenLine,
        shared: &[Term],
        options: &Entry,
    ) {
        let any = options.words("any");
        let is_excused = |meta: Term| {
            self.spelling(meta).starts_with('_')
                || any.iter().any(|name| name.text == self.spelling(meta))
        };
        let mut determined = self.in_mode(conclusion.term, false);
        determined.extend(self.shared_metavariables(premises));
        let mut errors = Vec::new();
        for meta in self.in_mode(conclusion.term, true) {
            if determined.contains(&meta)
                || is_excused(meta)
                || self.is_binder(conclusion.term, meta)
            {
                continue;
            }
            determined.push(meta);
            let name = self.spelling(meta);
            let place = if self.syntax.judgments[&op].kind == JudgmentKind::Function {
                "equation"
            } else {
                "rule's name"
            };
            errors.push(
                self.find(&conclusion.line, meta)
                    .error(format!("nothing determines the output `{name}`"))
                    .note("it is in no input of the conclusion and in no premise")
                    .help(format!("if it is no slip and may be anything, write `@any {name}` after the {place}")),
            );
        }
        for premise in premises.iter().filter(|premise| premise.each.is_empty()) {
            for meta in self.in_mode(premise.term, false) {
                if shared.iter().filter(|&&other| other == meta).count() == 1 && !is_excused(meta) {
                    let name = self.spelling(meta);
                    let warning = self
                        .find(&premise.line, meta)
                        .error(format!("the input `{name}` occurs nowhere else in this rule"));
                    errors.push(
                        warning
                            .help(format!("is it mistyped? If it may be anything, write `_{name}`"))
                            .warning(),
                    );
                }
            }
        }
        self.errors.extend(errors);
    }
}
