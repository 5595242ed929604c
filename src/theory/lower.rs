//! Lowers a parsed line to plain conditions: each call, substitution and subsort becomes a premise.

use super::line::{Entry, Line};
use super::load::Loader;
use super::rule::{
    Atom, Builtin, Condition, JudgmentKind, Pattern, Premise, Reason, Rule, Variable, WrittenLine,
};
use super::syntax::{MOST_ARGUMENTS, Sugar, Suspect};
use crate::logic;
use crate::notation::{Cause, Mode, Options, ParseError, split_production};
use crate::source::Diagnostic;
use crate::term::{OpId, SortId, Store, Term, View};
use rustc_hash::FxHashMap;

/// Patterns are walked recursively everywhere, so their size is bounded here.
const LARGEST_LINE: u32 = 1000;

/// The variables of one rule or property, and the conditions that its lines have lowered to.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub variables: Vec<Variable>,
    pub names: FxHashMap<String, Pattern>,
    /// Subsort conditions that an earlier line already imposes.
    pub imposed: Vec<Atom>,
    pub conditions: Vec<Condition>,
}

impl Scope {
    /// A scope in which these variables are known, and known to be in their subsorts.
    pub fn of(variables: &[Variable], premises: &[Premise]) -> Scope {
        let name = |(index, variable): (usize, &Variable)| {
            (variable.name.clone(), Pattern::Variable(index as u32))
        };
        Scope {
            variables: variables.to_vec(),
            names: variables.iter().enumerate().map(name).collect(),
            imposed: premises
                .iter()
                .filter_map(|premise| premise.condition.atom().cloned())
                .collect(),
            conditions: vec![],
        }
    }

    fn add(&mut self, name: String, sort: SortId) -> Pattern {
        self.variables.push(Variable { name, sort });
        Pattern::Variable(self.variables.len() as u32 - 1)
    }

    pub fn anonymous(&mut self, sort: SortId) -> Pattern {
        self.add(format!("_{}", self.variables.len()), sort)
    }

    fn impose(&mut self, subsort: OpId, pattern: &Pattern) {
        let atom = Atom { op: subsort, args: vec![pattern.clone()] };
        if !self.imposed.contains(&atom) {
            self.imposed.push(atom.clone());
            self.conditions.push(Condition::Holds(atom));
        }
    }

    pub fn take_premises(&mut self, reason: Reason) -> impl Iterator<Item = Premise> {
        self.conditions.drain(..).map(move |condition| Premise { condition, reason })
    }
}

/// The metavariables of a term, once for each occurrence.
pub(super) fn metavariables(store: &Store, term: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        found.extend(matches!(store.view(term), View::Meta(_)).then_some(term));
        pending.extend(store.args(term).iter().rev());
    }
    found
}

impl Loader {
    pub fn parse(&mut self, line: &Line, sort: SortId) -> Option<Term> {
        self.parse_as(line, sort, None)
    }

    pub fn parse_as(&mut self, line: &Line, sort: SortId, root: Option<OpId>) -> Option<Term> {
        let options = Options { mode: Mode::Rule, root, ..Options::default() };
        let error = match self.notation.parser().parse(&mut self.store, &line.text, sort, &options)
        {
            Ok(term) if self.store.size(term) <= LARGEST_LINE => return Some(term),
            Ok(_) => line
                .error(format!("a line of a rule may have {LARGEST_LINE} symbols at most"))
                .past_limit(),
            Err(error) => self.parse_error(line, &error)?,
        };
        self.errors.push(error);
        None
    }

    /// The message for a line that does not parse, unless a reported production is the cause.
    fn parse_error(&self, line: &Line, error: &ParseError) -> Option<Diagnostic> {
        let message = error.at(&line.place);
        let pieces = split_production(&line.text, &|_| true);
        let has = |token: &String| pieces.iter().any(|piece| piece.text == *token);
        let mut suspects = self.syntax.suspects.iter().filter(|suspect| {
            suspect.tokens.iter().all(has) && error.cause != Cause::UndeclaredMetavariable
        });
        if suspects.clone().any(|suspect| suspect.is_reported) {
            return None;
        }
        let is_expected = |word: &Line| {
            let quoted = format!("`{}`", word.text);
            [&error.message].into_iter().chain(&error.notes).any(|text| text.contains(&quoted))
        };
        Some(
            match suspects
                .find(|it| !it.tokens.is_empty() && !has(&it.word.text) && is_expected(&it.word))
            {
                Some(Suspect { word, .. }) => message.note(format!(
                    "`{}` at {} is a keyword, because no sort has that name",
                    word.text, word.place
                )),
                None => message,
            },
        )
    }

    /// Parses a premise, with its `@each`.
    pub fn parse_premise(&mut self, entry: &Entry) -> Option<WrittenLine> {
        let term = self.parse(&entry.line, self.syntax.judgment_sort);
        let bindings: Vec<Line> = entry.all("each").flat_map(|each| each.split(",")).collect();
        let each: Vec<_> = bindings.iter().map(|binding| self.parse_each(binding)).collect();
        Some(WrittenLine {
            line: entry.line.clone(),
            term: term?,
            each: each.into_iter().collect::<Option<_>>()?,
        })
    }

    fn parse_each(&mut self, binding: &Line) -> Option<(Term, Term)> {
        let sides = binding.split_once("∈").or_else(|| binding.split_once(" in "));
        let element = sides.as_ref().and_then(|(element, _)| self.syntax.stem(&element.text));
        let (Some((element_line, sequence_line)), Some(element)) = (sides, element) else {
            self.errors.push(
                binding
                    .error("expected a metavariable and a sequence")
                    .help("write it like `@each e ∈ e⃗`"),
            );
            return None;
        };
        let lists =
            self.syntax.user_sorts().filter(|&sort| self.list_ops(sort, element.sort).is_some());
        let lists: Vec<SortId> = lists.collect();
        let parsed = lists.iter().find_map(|&sort| {
            self.notation.parse(&mut self.store, &sequence_line.text, sort, Mode::Rule).ok()
        });
        if parsed.is_none() {
            self.errors.push(
                sequence_line.error(format!("this is not a sequence of `{}`", element_line.text)),
            );
        }
        Some((self.parse(&element_line, element.sort)?, parsed?))
    }

    /// The empty list and the way to extend it, if this sort is a list of just such elements.
    fn list_ops(&self, list: SortId, element: SortId) -> Option<(OpId, OpId)> {
        let shape = self.syntax.grammar.list_shape(&self.syntax.signature, list)?;
        let [extend] = shape.extend[..] else { return None };
        (self.syntax.signature.op(extend).args == [list, element]).then_some((shape.empty, extend))
    }

    pub fn sugar(&self, term: Term) -> Option<Sugar> {
        self.syntax.sugar.get(&self.store.op(term)?).copied()
    }

    fn args(&self, term: Term, scope: &mut Scope) -> Vec<Pattern> {
        self.store.args(term).iter().map(|&arg| self.pattern(arg, scope)).collect()
    }

    pub fn pattern(&self, term: Term, scope: &mut Scope) -> Pattern {
        let sort = self.store.sort(term);
        match self.store.view(term) {
            View::Integer(value) => Pattern::Integer(self.syntax.computed_sort(sort), value),
            View::String(value) => {
                Pattern::String(self.syntax.computed_sort(sort), value.to_owned())
            }
            View::Meta(name) | View::Name(name) => {
                let pattern = match scope.names.get(name) {
                    Some(known) => known.clone(),
                    None if name.starts_with('_') => scope.anonymous(sort),
                    None => scope.add(name.to_owned(), sort),
                };
                if !name.starts_with('_') {
                    scope.names.insert(name.to_owned(), pattern.clone());
                }
                if let Some(subsort) = self.syntax.stem(name).and_then(|stem| stem.subsort) {
                    scope.impose(subsort, &pattern);
                }
                pattern
            }
            View::Apply(op, args) => match self.sugar(term) {
                None => Pattern::Apply(op, self.refined_args(op, term, scope)),
                Some(Sugar::Wrapper) => self.pattern(args[0], scope),
                Some(_) => {
                    self.call(term, scope, |scope| scope.anonymous(self.syntax.computed_sort(sort)))
                }
            },
        }
    }

    fn refined_args(&self, op: OpId, term: Term, scope: &mut Scope) -> Vec<Pattern> {
        let args = self.args(term, scope);
        for &(index, subsort) in self.syntax.refinements.get(&op).into_iter().flatten() {
            scope.impose(subsort, &args[index]);
        }
        args
    }

    /// Adds the condition that a call, substitution or computation has this result.
    fn call(
        &self,
        term: Term,
        scope: &mut Scope,
        result: impl FnOnce(&mut Scope) -> Pattern,
    ) -> Pattern {
        let (sugar, mut args) = match (self.sugar(term), self.store.args(term)) {
            (Some(Sugar::Substitution), &[body, replacement]) => {
                let mut args = vec![self.pattern(body, scope)];
                args.extend(self.args(replacement, scope));
                (self.sugar(replacement), args)
            }
            (sugar, _) => (sugar, self.args(term, scope)),
        };
        let result = result(scope);
        let at = if matches!(sugar, Some(Sugar::Call(_))) { args.len() } else { 0 };
        args.insert(at, result.clone());
        scope.conditions.push(match sugar {
            Some(Sugar::Call(op)) => Condition::Holds(Atom { op, args }),
            Some(Sugar::Replacement(replace)) => {
                Condition::Builtin(Builtin::Substitute(replace), args)
            }
            Some(Sugar::Primitive(primitive)) => {
                Condition::Builtin(Builtin::Compute(primitive), args)
            }
            _ => unreachable!("only calls, substitutions and computations stand for terms"),
        });
        result
    }

    fn is_call(&self, term: Term) -> bool {
        matches!(self.sugar(term), Some(Sugar::Call(_) | Sugar::Substitution | Sugar::Primitive(_)))
    }

    fn has_wildcard(&self, term: Term) -> bool {
        let is_wild = |&meta: &Term| matches!(self.store.view(meta), View::Meta(name) if name.starts_with('_'));
        metavariables(&self.store, term).iter().any(is_wild)
    }

    fn shape(&self, term: Term, scope: &mut Scope) -> Pattern {
        match self.store.view(term) {
            View::Meta(name) if name.starts_with('_') => Pattern::Any,
            View::Apply(op, args) if self.sugar(term).is_none() && self.has_wildcard(term) => {
                Pattern::Apply(op, args.iter().map(|&arg| self.shape(arg, scope)).collect())
            }
            _ => self.pattern(term, scope),
        }
    }

    /// A judgment that a rule concludes.
    pub fn conclusion(&self, op: OpId, term: Term, scope: &mut Scope) -> Atom {
        Atom { op, args: self.refined_args(op, term, scope) }
    }

    /// Adds what a line lowers to. The line's own condition comes last.
    pub fn condition(&self, term: Term, scope: &mut Scope) {
        let View::Apply(op, args) = self.store.view(term) else { return };
        let condition = match (self.sugar(term), args) {
            (Some(Sugar::Builtin(Builtin::Equal)), &[a, b])
                if self.is_call(a) || self.is_call(b) =>
            {
                let (call, other) = if self.is_call(b) { (b, a) } else { (a, b) };
                self.call(call, scope, |scope| self.pattern(other, scope));
                return;
            }
            (Some(Sugar::Builtin(Builtin::Differ)), &[a, b]) => {
                let (term, shape) = if self.has_wildcard(a) { (b, a) } else { (a, b) };
                Condition::Builtin(
                    Builtin::Differ,
                    vec![self.pattern(term, scope), self.shape(shape, scope)],
                )
            }
            (Some(Sugar::Builtin(builtin)), _) => {
                Condition::Builtin(builtin, self.args(term, scope))
            }
            (Some(Sugar::Not), &[inner]) => {
                // What is first named under `not` means nothing outside it.
                let outer = (
                    std::mem::take(&mut scope.conditions),
                    scope.names.clone(),
                    scope.imposed.clone(),
                );
                self.condition(inner, scope);
                (scope.names, scope.imposed) = (outer.1, outer.2);
                Condition::Not(std::mem::replace(&mut scope.conditions, outer.0))
            }
            _ => Condition::Holds(Atom { op, args: self.args(term, scope) }),
        };
        scope.conditions.push(condition);
    }

    /// Adds what a premise lowers to. `shared` has the metavariables of all the rule's lines.
    pub fn premise(&mut self, line: &WrittenLine, shared: &[Term], scope: &mut Scope) {
        if line.each.is_empty() {
            return self.condition(line.term, scope);
        }
        let own = metavariables(&self.store, line.term);
        let count =
            |terms: &[Term], meta: Term| terms.iter().filter(|&&other| other == meta).count();
        let mut parameters: Vec<Term> = Vec::new();
        for &meta in &own {
            let is_element = line.each.iter().any(|binding| binding.0 == meta);
            if !is_element
                && count(shared, meta) > count(&own, meta)
                && !parameters.contains(&meta)
                && !self.has_wildcard(meta)
            {
                parameters.push(meta);
            }
        }
        if parameters.len() + line.each.len() > MOST_ARGUMENTS {
            let message =
                format!("a line with `@each` may have {MOST_ARGUMENTS} metavariables at most");
            self.errors.push(line.line.error(message).past_limit());
        }
        let op = self.define_each(line, &parameters);
        let args = parameters.iter().chain(line.each.iter().map(|binding| &binding.1));
        let args = args.map(|&arg| self.pattern(arg, scope)).collect();
        scope.conditions.push(Condition::Holds(Atom { op, args }));
    }

    /// Declares the judgment "this premise holds of each element", and its two rules.
    fn define_each(&mut self, line: &WrittenLine, parameters: &[Term]) -> OpId {
        let lists = line.each.iter().map(|binding| binding.1);
        let sorts =
            parameters.iter().copied().chain(lists).map(|term| self.store.sort(term)).collect();
        let op = self.syntax.add_op("each", self.syntax.lowered_sort, sorts);
        let is_output = |meta: Term| {
            let judgment = self.store.op(line.term).and_then(|op| self.syntax.judgments.get(&op));
            let args = self.store.args(line.term).iter().enumerate();
            let mut places = args
                .filter(|&(_, &arg)| metavariables(&self.store, arg).contains(&meta))
                .peekable();
            places.peek().is_some()
                && places.all(|(index, _)| judgment.is_some_and(|judgment| judgment.outputs[index]))
        };
        let outputs = parameters
            .iter()
            .chain(line.each.iter().map(|binding| &binding.0))
            .map(|&meta| is_output(meta))
            .collect();
        self.syntax
            .add_judgment(op, JudgmentKind::Each(line.each.len()), &line.line.place)
            .outputs = outputs;
        for extends in [false, true] {
            let mut scope = Scope::default();
            let mut whole: Vec<Pattern> =
                parameters.iter().map(|&meta| self.pattern(meta, &mut scope)).collect();
            let mut rest = whole.clone();
            for &(element, list) in &line.each {
                let Some((empty, extend)) =
                    self.list_ops(self.store.sort(list), self.store.sort(element))
                else {
                    continue;
                };
                if extends {
                    let earlier = scope.anonymous(self.store.sort(list));
                    whole.push(Pattern::Apply(
                        extend,
                        vec![earlier.clone(), self.pattern(element, &mut scope)],
                    ));
                    rest.push(earlier);
                } else {
                    whole.push(Pattern::Apply(empty, vec![]));
                }
            }
            let mut premises: Vec<Premise> = scope.take_premises(Reason::Within(None)).collect();
            if extends {
                premises.push(Premise {
                    condition: Condition::Holds(Atom { op, args: rest }),
                    reason: Reason::Within(None),
                });
                self.condition(line.term, &mut scope);
                premises.extend(line_premises(&mut scope, 0));
            }
            self.add_rule(Rule {
                logic: logic::Rule {
                    name: String::new(),
                    variables: scope.variables,
                    premises,
                    conclusion: Atom { op, args: whole },
                },
                place: line.line.place.clone(),
                written_premises: extends
                    .then(|| WrittenLine { each: vec![], ..line.clone() })
                    .into_iter()
                    .collect(),
                written_conclusion: None,
            });
        }
        op
    }

    /// The metavariables of these lines, once for each occurrence that an `@each` does not bind.
    pub fn shared_metavariables<'l>(
        &self,
        lines: impl IntoIterator<Item = &'l WrittenLine>,
    ) -> Vec<Term> {
        let of_line = |line: &WrittenLine| {
            let mut found = metavariables(&self.store, line.term);
            found.retain(|meta| line.each.iter().all(|binding| binding.0 != *meta));
            found
                .extend(line.each.iter().flat_map(|binding| metavariables(&self.store, binding.1)));
            found
        };
        lines.into_iter().flat_map(of_line).collect()
    }
}

/// The conditions that the line with this index has just lowered to.
pub(super) fn line_premises(scope: &mut Scope, index: usize) -> Vec<Premise> {
    let mut premises: Vec<Premise> = scope.take_premises(Reason::Within(Some(index))).collect();
    if let Some(own) = premises.last_mut() {
        own.reason = Reason::Written(index);
    }
    premises
}
