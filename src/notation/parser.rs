//! Reads a term: on one stack while the automaton offers no choice, and by [`fork`] when it does.
//!
//! [`fork`]: super::fork

use super::automaton::{Automaton, Language, StateId, Step};
use super::dots::{indexed_pieces, is_dots, respellings};
use super::errors::{Failure, ParseError};
use super::fork::{Ambiguity, Graph};
use super::forms::{Argument, Edges, Form, Meaning};
use super::lexer::{Class, Lexer, Token, unquote};
use super::names::Names;
use super::precedence::INJECTION;
use super::surface::Completion;
use super::words::run_length;
use super::{Mode, Notation};
use crate::term::{OpId, SortId, Store, Term, Terms};
use rustc_hash::FxHashMap;
use std::sync::PoisonError;

/// A parser whose automaton has more states than this starts afresh, to bound its memory.
const STATES_KEPT: usize = 200_000;
/// How often a text is read again because binders disagreed with the guesses at its names' sorts.
const REREADINGS: usize = 4;

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    pub mode: Mode,
    /// The judgment form to take, wherever the text can be read as that one.
    pub root: Option<OpId>,
    /// The sorts of free names, by spelling, for where several would fit.
    pub hints: Option<&'a FxHashMap<String, SortId>>,
    /// What each `$name` stands for. The keys include the `$`.
    pub abbreviations: Option<&'a FxHashMap<String, Term>>,
    /// The values of the parameters that the text leaves out.
    pub parameters: &'a [Term],
    /// Whether `by` may be a name. It is tried when a prefix cannot be read otherwise.
    pub by_is_name: bool,
}

/// A phrase or a token that has been read.
#[derive(Clone, Copy)]
pub(super) struct Value {
    /// Meaningless for a token.
    pub term: Term,
    /// One more than the index of an ambiguity inside it, or 0.
    pub ambiguity: u32,
    pub start: usize,
    pub cost: u64,
    pub marks: Edges,
}

impl Value {
    pub fn new(term: Term, start: usize) -> Self {
        Self { term, ambiguity: 0, start, cost: 0, marks: Edges::default() }
    }

    pub fn token(start: usize) -> Self {
        Self::new(Term(0), start)
    }
}

/// Everything that is worth keeping from one parse to the next.
#[derive(Default)]
pub(super) struct Workspace {
    /// For terms, and for rules.
    automata: [Automaton; 2],
    buffers: Buffers,
    pub names: Names,
    /// Where the printer reads its text back.
    pub scratch: Option<Store>,
}

#[derive(Default)]
pub(super) struct Buffers {
    /// The stack: a state, and the value that led to it.
    pub states: Vec<StateId>,
    pub values: Vec<Value>,
    pub graph: Graph,
    pub ambiguities: Vec<Ambiguity>,
}

/// Parses many texts with one set of buffers.
pub(crate) struct Parser<'n> {
    pub(super) notation: &'n Notation,
    pub(super) workspace: Workspace,
}

impl Notation {
    pub fn parser(&self) -> Parser<'_> {
        let workspace = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Parser { notation: self, workspace: workspace.unwrap_or_default() }
    }

    pub(super) fn language(&self, mode: Mode) -> Language<'_> {
        let dialect = self.dialect(mode);
        Language { forms: self.forms(), tables: &dialect.tables, lexicon: &dialect.lexicon }
    }
}

impl Drop for Parser<'_> {
    fn drop(&mut self) {
        let workspace = std::mem::take(&mut self.workspace);
        self.notation.idle.lock().unwrap_or_else(PoisonError::into_inner).push(workspace);
    }
}

/// What to parse.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub is_prefix: bool,
    pub sort: SortId,
    pub options: &'a Options<'a>,
}

impl<'a> Request<'a> {
    pub fn lexer(&self, language: Language<'a>) -> Lexer<'a> {
        let mut lexer = Lexer::new(language.lexicon, self.text, self.offset, self.options.mode);
        (lexer.is_prefix, lexer.abbreviations) = (self.is_prefix, self.options.abbreviations);
        lexer.by_is_name = self.options.by_is_name;
        lexer
    }
}

impl Parser<'_> {
    /// Parses the whole of a text.
    pub fn parse(
        &mut self,
        store: &mut Store,
        text: &str,
        sort: SortId,
        options: &Options,
    ) -> Result<Term, ParseError> {
        let request = Request { text, offset: 0, is_prefix: false, sort, options };
        match self.read(store, request) {
            Ok((term, _)) => Ok(term),
            Err(error) if options.mode == Mode::Rule => self.read_indexed(store, request, error),
            Err(error) => Err(error),
        }
    }

    /// Reads a rule's line with its dot forms and indices, once it has failed to parse as it is.
    fn read_indexed(
        &mut self,
        store: &mut Store,
        request: Request,
        mut error: ParseError,
    ) -> Result<Term, ParseError> {
        let lexicon = self.notation.language(Mode::Rule).lexicon;
        let is_metavariable = |word: &str| lexicon.metavariable(word).is_some();
        let mut shown = request.text.to_owned();
        for respelling in
            respellings(request.text, &is_metavariable, &|it| lexicon.find(it).is_some())
        {
            shown = respelling.apply(request.text);
            error = match self.read(store, Request { text: &shown, ..request }) {
                Ok((term, _)) => return Ok(term),
                Err(error) => ParseError { span: respelling.original(&error.span), ..error },
            };
        }
        if indexed_pieces(&shown, &is_metavariable).iter().any(|piece| is_dots(&piece.text)) {
            error.help = Some(
                "dots stand between a first item and a last, as in `l1 = e1, …, ln = en`; \
                 single out an element as in `v⃗, e, e⃗`"
                    .into(),
            );
        }
        Err(error)
    }

    /// Parses from `offset` up to a `by`, `?` or `;`, or the end of the text, and gives the offset
    /// of what it stopped at. If the grammar has such tokens, the longest parse is taken. The
    /// span of an error is in the whole text.
    pub fn parse_prefix(
        &mut self,
        store: &mut Store,
        text: &str,
        offset: usize,
        sort: SortId,
        options: &Options,
    ) -> Result<(Term, usize), ParseError> {
        let request = Request { text, offset, is_prefix: true, sort, options };
        let language = self.notation.language(options.mode);
        let ends_well = |read: &Result<(Term, usize), ParseError>| {
            read.as_ref().is_ok_and(|&(_, offset)| {
                text[offset..].starts_with(['?', ';'])
                    || Request { offset, ..request }.lexer(language).cites_rule()
            })
        };
        let read = self.read(store, request);
        if ends_well(&read) {
            return read;
        }
        let options = &Options { by_is_name: true, ..*options };
        let again = self.read(store, Request { options, ..request });
        let is_better = |&(_, end): &(Term, usize)| {
            !text[end..].starts_with(';') || !language.forms.sort(sort).is_phrase
        };
        if ends_well(&again) && again.as_ref().is_ok_and(is_better) { again } else { read }
    }

    fn read(&mut self, store: &mut Store, request: Request) -> Result<(Term, usize), ParseError> {
        self.workspace.names.known.clear();
        let mut outcome = self.attempt(store, request);
        for _ in 0..REREADINGS {
            let (Ok((term, _)) | Err(Failure::Ambiguous(term, _))) = outcome else { break };
            if !self.workspace.names.learn_from_binders(store, request, term) {
                break;
            }
            outcome = self.attempt(store, request);
        }
        let (mut term, end) = outcome.map_err(|failure| self.explain(store, request, failure))?;
        let grammar = &self.notation.grammar;
        if !grammar.is_literal() {
            let (options, done) = (request.options, FxHashMap::default());
            let mut completion = Completion { grammar, options, done, missing: None };
            term = completion.complete(store, term);
            if let Some(parameter) = completion.missing {
                return Err(ParseError::missing_parameter(request.offset..end, parameter));
            }
        }
        Ok(match &self.notation.derived {
            Some(derived) => (derived.expand(store, term, &mut FxHashMap::default()), end),
            None => (term, end),
        })
    }

    pub(super) fn automaton(&self, mode: Mode) -> &Automaton {
        &self.workspace.automata[usize::from(mode.has_sugar())]
    }

    /// Reads the text once, with what is known so far of its names.
    pub(super) fn attempt(
        &mut self,
        store: &mut Store,
        request: Request,
    ) -> Result<(Term, usize), Failure> {
        let Workspace { automata, buffers, names, .. } = &mut self.workspace;
        let mode = request.options.mode;
        let (language, automaton) =
            (self.notation.language(mode), &mut automata[usize::from(mode.has_sugar())]);
        if automaton.state_count() > STATES_KEPT {
            *automaton = Automaton::default();
        }
        buffers.states.clear();
        buffers.states.push(automaton.start(language, request.sort));
        buffers.values.clear();
        buffers.values.push(Value::token(request.offset));
        buffers.ambiguities.clear();
        names.restart();
        let mut lexer = request.lexer(language);
        let token = lexer.next_in(store);
        let mut run = Run {
            notation: self.notation,
            kind: automaton.kind(language, &token),
            language,
            automaton,
            buffers,
            names,
            store,
            request,
            lexer,
            token,
            previous: Token { start: request.offset, end: request.offset, ..token },
            unknowns: 0,
            accepted: None,
            work: 0,
        };
        if let (Class::End, Some(empty)) = (token.class, language.forms.sort(request.sort).default)
        {
            let term = run.store.apply(empty, &[]);
            run.accept(Value::new(term, token.start));
        }
        let outcome = run.run();
        match (outcome, run.accepted) {
            (Err(failure @ Failure::TooAmbiguous(_)), _) | (Err(failure), None) => Err(failure),
            (_, Some((value, end))) => match value.ambiguity.checked_sub(1) {
                Some(index) => {
                    Err(Failure::Ambiguous(value.term, buffers.ambiguities[index as usize].clone()))
                }
                None => Ok((value.term, end)),
            },
            (Ok(()), None) => Err(run.stuck(Vec::new())),
        }
    }
}

/// One reading of a text.
pub(super) struct Run<'a> {
    pub notation: &'a Notation,
    pub language: Language<'a>,
    pub automaton: &'a mut Automaton,
    pub buffers: &'a mut Buffers,
    pub names: &'a mut Names,
    pub store: &'a mut Store,
    pub request: Request<'a>,
    lexer: Lexer<'a>,
    pub token: Token,
    pub kind: usize,
    pub previous: Token,
    /// The number of the latest bare `?`, which is given when it is first read as a term.
    unknowns: usize,
    /// The longest parse so far, and where it stops.
    accepted: Option<(Value, usize)>,
    /// How many steps have been taken while forked.
    pub work: usize,
}

impl Run<'_> {
    fn run(&mut self) -> Result<(), Failure> {
        let language = self.language;
        let mut state = self.buffers.states[0];
        loop {
            let actions = self.automaton.actions(language, state, &self.token, self.kind);
            let value;
            (state, value) = match self.automaton.steps[actions] {
                [Step::Shift(next, _)] => {
                    self.advance();
                    (next, Value::token(self.previous.start))
                }
                [Step::Atom(next, sort)] => {
                    let value = self.atom(sort)?;
                    self.advance();
                    (next, value)
                }
                [Step::Reduce(form)] => {
                    let form = &language.forms.all[form as usize];
                    let kept = self.buffers.values.len() - form.parts.len();
                    let parts = &self.buffers.values[kept..];
                    let Some(value) = build(self.store, self.request.text, form, parts)? else {
                        return Err(Failure::Ungrouped(parts[0].start..self.previous.end));
                    };
                    if form.meaning == Meaning::Accept {
                        self.accept(value);
                        return Ok(());
                    }
                    self.buffers.values.truncate(kept);
                    self.buffers.states.truncate(kept);
                    (
                        self.automaton.after(language, self.buffers.states[kept - 1], form.sort),
                        value,
                    )
                }
                [] => {
                    if self.shorten_token(&[state]) {
                        continue;
                    }
                    return Err(self.stuck(vec![state]));
                }
                _ => self.fork()?,
            };
            self.buffers.states.push(state);
            self.buffers.values.push(value);
        }
    }

    #[inline]
    pub fn advance(&mut self) {
        if matches!(self.token.class, Class::Name | Class::Abbreviation(_))
            && self.language.forms.name_sorts.len() > 1
        {
            self.names.tokens.push(self.token);
        }
        self.previous = self.token;
        self.token = self.lexer.next_in(self.store);
        self.kind = self.automaton.kind(self.language, &self.token);
    }

    /// Where a symbol fits no state, takes a shorter one that does: `<a, b>= c` holds no `>=`.
    pub fn shorten_token(&mut self, states: &[StateId]) -> bool {
        let mut token = self.token;
        while token.class == Class::Plain
            && let Some((entry, length)) = (self.language.lexicon)
                .symbol(&self.request.text[token.start..], token.end - token.start)
        {
            token = Token { entry, end: token.start + length, ..token };
            let kind = self.automaton.kind(self.language, &token);
            let rest = self.language.lexicon.symbol(&self.request.text[token.end..], usize::MAX);
            let mut fits =
                |&state| !self.automaton.actions(self.language, state, &token, kind).is_empty();
            if rest.is_some() && states.iter().any(&mut fits) {
                (self.token, self.kind, self.lexer.at) = (token, kind, token.end);
                return true;
            }
        }
        false
    }

    pub fn accept(&mut self, value: Value) {
        self.accepted = Some((value, self.token.start));
    }

    pub fn stuck(&self, states: Vec<StateId>) -> Failure {
        Failure::Stuck { found: self.token, previous: self.previous, states }
    }

    /// The token as a term of a sort that its class allows.
    #[inline]
    pub fn atom(&mut self, sort: SortId) -> Result<Value, Failure> {
        let token = self.token;
        let text = &self.request.text[token.span()];
        let term = match token.class {
            Class::Name => self.store.name(sort, text),
            Class::Number => match text.parse() {
                Ok(value) => self.store.integer(sort, value),
                Err(_) => return Err(Failure::Overflow(token.span())),
            },
            Class::String => {
                self.store.string(sort, &unquote(text).ok_or(Failure::Escape(token.span()))?)
            }
            Class::Unknown if text == "?" => {
                let spelling = format!("?{}", self.number_unknown());
                self.store.meta(sort, &spelling)
            }
            Class::Abbreviation(_) => {
                let term = self.request.options.abbreviations.and_then(|table| table.get(text));
                *term.ok_or_else(|| self.stuck(Vec::new()))?
            }
            _ => match self.language.lexicon.metavariable(text) {
                Some((spelling, _)) => self.store.meta(sort, &spelling),
                None => self.store.meta(sort, text),
            },
        };
        Ok(Value::new(term, token.start))
    }

    /// Numbers the bare `?`s in order, passing over the numbers that the text gives itself.
    fn number_unknown(&mut self) -> usize {
        if self.names.last_unknown.replace(self.token.start) != Some(self.token.start) {
            if self.unknowns == 0 {
                let labels = self.request.text[self.request.offset..].split('?').skip(1);
                let number = |label: &str| label[..digits_length(label)].parse::<usize>().ok();
                self.names.numbers_taken.extend(labels.filter_map(number));
            }
            self.unknowns += 1;
            while self.names.numbers_taken.contains(&self.unknowns) {
                self.unknowns += 1;
            }
        }
        self.unknowns
    }
}

fn digits_length(text: &str) -> usize {
    run_length(text, |c| c.is_ascii_digit())
}

/// The phrase that a form makes of its parts, unless a guard refuses one.
#[inline]
pub(super) fn build(
    store: &mut Store,
    text: &str,
    form: &Form,
    parts: &[Value],
) -> Result<Option<Value>, Failure> {
    let (first, last) = (parts[0], parts[parts.len() - 1]);
    let mut value = Value::new(first.term, first.start);
    value.cost = form.cost;
    for (part, read) in form.parts.iter().zip(parts) {
        if part.guard.meets(read.marks) {
            return Ok(None);
        }
        value.cost = value.cost.saturating_add(read.cost);
        if value.ambiguity == 0 {
            value.ambiguity = read.ambiguity;
        }
    }
    value.marks.left = form.marks.left | first.marks.left & !INJECTION;
    value.marks.right = form.marks.right | last.marks.right;
    match form.meaning {
        Meaning::Apply(op) => {
            let mut arguments = Terms::new();
            for argument in &form.arguments {
                arguments.push(match *argument {
                    Argument::Part(index) => parts[index].term,
                    Argument::Omitted(empty) => store.apply(empty, &[]),
                });
            }
            value.term = store.apply(op, &arguments);
        }
        Meaning::Group => value.term = parts[1].term,
        Meaning::Negative => {
            let end = last.start + digits_length(&text[last.start..]);
            let magnitude = text[last.start..end].parse().ok();
            let number = magnitude.and_then(|magnitude| 0_i64.checked_sub_unsigned(magnitude));
            let number = number.ok_or(Failure::Overflow(first.start..end))?;
            value.term = store.integer(form.sort, number);
        }
        Meaning::Accept => value.marks = Edges::default(),
    }
    Ok(Some(value))
}
