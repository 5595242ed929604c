//! Says why a text did not parse, in the user's terms.

use super::automaton::{Bits, StateId};
use super::fork::Ambiguity;
use super::forms::{DIGITS, END, Symbol, Terminal, atom};
use super::lexer::{Class, Fault, Token};
use super::parser::{Parser, Request};
use super::spellings::look_alikes;
use super::{Mode, Options};
use crate::source::{Diagnostic, Place, Span, closest};
use crate::term::{SortId, SortKind, Store, Term, View};

/// A longer text is not parsed again to see whether it has another sort.
const RETRIED_LENGTH: usize = 4096;
const LISTED_EXPECTATIONS: usize = 8;
const QUOTED_CHARACTERS: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ParseError {
    /// In the text that was parsed.
    pub span: Span,
    pub message: String,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub cause: Cause,
}

/// What a caller may want to know of an error, besides its message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The text has more than one parse.
    Ambiguity,
    UndeclaredMetavariable,
    /// Following all its parses would take too long.
    Limit,
    Other,
}

impl ParseError {
    fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), notes: Vec::new(), help: None, cause: Cause::Other }
    }

    pub(super) fn open_comment(start: usize) -> Self {
        Self::new(start..start + 2, "this comment is never closed")
            .help("end it with `*)`; comments nest")
    }

    pub(super) fn missing_parameter(span: Span, parameter: &str) -> Self {
        Self::new(span, format!("the parameter `{parameter}` has no value"))
            .help("write `given (VALUE)` before this")
    }

    fn cause(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(meant) => self.help(format!("did you mean `{meant}`?")),
            None => self,
        }
    }

    /// The error, given the place of the text that was parsed.
    pub fn at(&self, place: &Place) -> Diagnostic {
        let diagnostic = Diagnostic::at(&place.part(self.span.clone()), self.message.as_str());
        Diagnostic {
            notes: self.notes.clone(),
            help: self.help.clone(),
            is_limit: self.cause == Cause::Limit,
            ..diagnostic
        }
    }
}

/// Why a reading stopped, before any work is spent on a message.
pub(super) enum Failure {
    Stuck {
        found: Token,
        previous: Token,
        states: Vec<StateId>,
    },
    /// One of the parses, and where they differ.
    Ambiguous(Term, Ambiguity),
    TooAmbiguous(Span),
    /// No grouping of these operators is allowed.
    Ungrouped(Span),
    Overflow(Span),
    Escape(Span),
}

/// Some of a user's text, on one line and in backquotes.
fn quoted(text: &str) -> String {
    let mut shown: String = text.chars().take(QUOTED_CHARACTERS).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    format!("`{}`", shown.replace(char::is_control, " "))
}

fn character(c: char) -> String {
    let point = format!("U+{:04X}", u32::from(c));
    if c.is_control() { point } else { format!("`{c}` ({point})") }
}

fn one_of(mut choices: Vec<String>) -> String {
    if choices.len() > LISTED_EXPECTATIONS {
        let more = choices.split_off(LISTED_EXPECTATIONS - 1).len();
        choices.push(format!("one of {more} others"));
    }
    match choices.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => choices.pop().unwrap_or_else(|| "nothing".into()),
    }
}

impl Parser<'_> {
    pub(super) fn explain(
        &mut self,
        store: &mut Store,
        request: Request,
        failure: Failure,
    ) -> ParseError {
        let shown = |span: &Span| quoted(&request.text[span.clone()]);
        match failure {
            Failure::Stuck { found, previous, states } => self
                .look_alike(request, found)
                .or_else(|| self.fault(store, request, found))
                .unwrap_or_else(|| {
                    let error = self.unexpected(request, found, previous, &states);
                    self.wrong_sort(store, request, found)
                        .or_else(|| self.wrong_metavariable(store, request, found))
                        .unwrap_or(error)
                }),
            Failure::Ambiguous(_, ambiguity) => {
                let message = format!("{} can be read in two ways", shown(&ambiguity.span));
                self.ambiguous(store, ambiguity.terms, ParseError::new(ambiguity.span, message))
            }
            Failure::TooAmbiguous(span) => {
                ParseError::new(span, "the text up to here can be read in too many ways")
                    .cause(Cause::Limit)
                    .help(
                        "add parentheses, or give the productions levels with `@left` or `@right`",
                    )
            }
            Failure::Ungrouped(span) => {
                let message = format!("the operators of {} do not group", shown(&span));
                ParseError::new(span, message).help("add parentheses")
            }
            Failure::Overflow(span) => {
                let message = format!("the integer {} is out of range", shown(&span));
                ParseError::new(span, message).note(format!(
                    "integers run from {} to {}",
                    i64::MIN,
                    i64::MAX
                ))
            }
            Failure::Escape(span) => ParseError::new(span, "this string has an unknown escape")
                .help(r#"the escapes are \n, \t, \r, \\, \" and \u{3BB}"#),
        }
    }

    fn ambiguous(&self, store: &Store, mut terms: [Term; 2], mut error: ParseError) -> ParseError {
        let mut texts = terms.map(|term| self.notation.print_grouped(store, term));
        if texts[0] == texts[1] {
            while store.op(terms[0]) == store.op(terms[1])
                && let [a, b] = terms.map(|term| store.args(term))
                && let Some((&a, &b)) = a.iter().zip(b).find(|(a, b)| a != b)
            {
                terms = [a, b];
            }
            for (text, term) in texts.iter_mut().zip(terms) {
                let part = quoted(&self.notation.print_grouped(store, term));
                let sort = &store.signature().sort(store.sort(term)).name;
                *text = match store.view(term) {
                    View::Apply(op, _) => {
                        let name = &store.signature().op(op).name;
                        format!("{text}, with {part} by the production `{name}` of {sort}")
                    }
                    _ => format!("{text}, with {part} of sort {sort}"),
                };
            }
            error = error.help("write the two productions differently");
        } else {
            error = error
                .help("add parentheses, or give the productions levels with `@left` or `@right`");
        }
        texts.sort();
        error.cause = Cause::Ambiguity;
        error.note(format!("one is   {}", texts[0])).note(format!("another  {}", texts[1]))
    }

    /// Finds a character, up to the token that failed, that only looks like one of the grammar's.
    fn look_alike(&self, request: Request, found: Token) -> Option<ParseError> {
        let language = self.notation.language(request.options.mode);
        let lexicon = language.lexicon;
        let mut lexer = request.lexer(language);
        let tokens = std::iter::from_fn(|| Some(lexer.next()).filter(|t| t.start < t.end));
        let mut suspects = tokens.take_while(|token| token.start <= found.start).filter(|token| {
            let is_known = token.entry != 0 || lexicon.stem(&request.text[token.span()]).is_some();
            !is_known
                && matches!(
                    token.class,
                    Class::Name | Class::Fault(Fault::Character | Fault::Undeclared)
                )
        });
        suspects.find_map(|token| {
            let word = &request.text[token.span()];
            let mut odd = word.char_indices().take(QUOTED_CHARACTERS).filter(|c| !c.1.is_ascii());
            odd.find_map(|(at, written)| {
                let is_meant = |&meant: &char| {
                    let mended = word.replace(written, meant.encode_utf8(&mut [0; 4]));
                    let in_symbol = !meant.is_ascii_alphanumeric()
                        && lexicon.entries.iter().any(|entry| entry.text.contains(meant));
                    let is_plain = meant.is_ascii_alphanumeric() || "\"'".contains(meant);
                    lexicon.find(&mended).is_some()
                        || in_symbol
                        || token.class != Class::Name
                            && (lexicon.stem(&mended).is_some() || is_plain)
                };
                let meant = look_alikes(written).into_iter().find(is_meant)?;
                let (written_as, meant_as) = (character(written), character(meant));
                let span = token.start + at..token.start + at + written.len_utf8();
                let error =
                    ParseError::new(span, format!("{written_as} only looks like {meant_as}"));
                Some(error.help(format!("replace it with `{meant}`")))
            })
        })
    }

    fn fault(&mut self, store: &mut Store, request: Request, found: Token) -> Option<ParseError> {
        let Class::Fault(fault) = found.class else { return None };
        let word = &request.text[found.span()];
        let error = |message: String| ParseError::new(found.span(), message);
        Some(match fault {
            // An ASCII character reads better with a list of what was expected.
            Fault::Character if word.starts_with(|c: char| c.is_ascii_graphic()) => return None,
            Fault::Character => {
                error(format!("{} is not part of this notation", character(word.chars().next()?)))
            }
            Fault::OpenComment => ParseError::open_comment(found.start),
            Fault::OpenString => error("this string is not closed on its line".into()),
            Fault::Undefined => {
                let mut defined: Vec<_> = request.options.abbreviations?.keys().collect();
                defined.sort();
                error(format!("the abbreviation {} is not defined", quoted(word)))
                    .suggest(word, defined.into_iter().map(String::as_str))
            }
            Fault::Undeclared => {
                let fitting = self.fitting_sorts(store, request, found);
                let stems = self.notation.grammar.stems.iter();
                let stems = stems.filter(|(_, sort)| fitting.is_empty() || fitting.contains(sort));
                let stems = stems.map(|(stem, _)| stem.as_str());
                let suffix = &word[super::words::bare_length(word)..];
                let variants: Vec<_> = stems.clone().map(|s| format!("{s}{suffix}")).collect();
                let entries = &self.notation.language(Mode::Rule).lexicon.entries;
                let keywords = entries.iter().filter(|entry| entry.own.is_some());
                let candidates = variants.iter().chain(keywords.map(|entry| &entry.text));
                let declared: Vec<_> = stems.filter(|stem| !stem.is_empty()).collect();
                error(format!("undeclared metavariable {}", quoted(word)))
                    .cause(Cause::UndeclaredMetavariable)
                    .help(format!("declare it with a sort, or use one of {}", declared.join(", ")))
                    .suggest(word, candidates.map(String::as_str))
            }
        })
    }

    /// The sorts whose metavariables would make a rule's text parse, in place of one token.
    fn fitting_sorts(&mut self, store: &mut Store, request: Request, token: Token) -> Vec<SortId> {
        if request.text.len() > RETRIED_LENGTH {
            return Vec::new();
        }
        let (before, after) = (&request.text[..token.start], &request.text[token.end..]);
        let mut stems: Vec<_> = self.notation.grammar.stems.iter().collect();
        stems.sort_by_key(|(_, sort)| *sort);
        stems.dedup_by_key(|(_, sort)| *sort);
        stems.retain(|(stem, _)| {
            let text = format!("{before} {stem} {after}");
            self.attempt(store, Request { text: &text, ..request }).is_ok()
        });
        stems.into_iter().map(|(_, sort)| *sort).collect()
    }

    /// Finds a metavariable, at or shortly before the token that failed, whose sort is the fault.
    fn wrong_metavariable(
        &mut self,
        store: &mut Store,
        request: Request,
        found: Token,
    ) -> Option<ParseError> {
        if request.options.mode != Mode::Rule {
            return None;
        }
        let mut lexer = request.lexer(self.notation.language(Mode::Rule));
        let tokens = std::iter::from_fn(|| Some(lexer.next()).filter(|t| t.start < t.end));
        let tokens: Vec<_> = tokens.take_while(|token| token.start <= found.start).collect();
        tokens.into_iter().rev().take(LISTED_EXPECTATIONS).find_map(|token| {
            let Class::Metavariable(own) = token.class else { return None };
            let (fitting, forms) =
                (self.fitting_sorts(store, request, token), self.notation.forms());
            let is_widest = |&sort: &SortId| {
                fitting.iter().all(|&other| other == sort || !forms.fits(sort, other))
            };
            let widest: Vec<_> = fitting.iter().copied().filter(is_widest).collect();
            let (word, own) = (quoted(&request.text[token.span()]), self.describe(own));
            let needed = self.describe_all(&widest);
            let message = format!("sort error: {word} is {own}, but {needed} is needed");
            (!widest.is_empty()).then(|| ParseError::new(token.span(), message))
        })
    }

    /// Sees whether the whole text is a term of some other sort.
    fn wrong_sort(&mut self, store: &mut Store, request: Request, at: Token) -> Option<ParseError> {
        let text = request.text.trim();
        if request.is_prefix || text.len() > RETRIED_LENGTH || text.is_empty() {
            return None;
        }
        let forms = self.notation.forms();
        // One name can be many things, so it is more likely the start of something unfinished.
        let hints = None;
        let options = Options { hints, ..*request.options };
        let mut sorts: Vec<_> = self.notation.signature.sort_ids().collect();
        sorts.retain(|&sort| sort != request.sort);
        sorts.sort_by_key(|&sort| std::cmp::Reverse(forms.sort(sort).fits.len()));
        let mut parses = |&sort: &SortId| {
            self.attempt(store, Request { sort, options: &options, ..request }).is_ok()
        };
        let sort = sorts.into_iter().find(&mut parses)?;
        if forms.sort(sort).kind == SortKind::Names && at.class == Class::End {
            return None;
        }
        let start = request.text.len() - request.text.trim_start().len();
        let (found, needed) = (self.describe(sort), self.describe(request.sort));
        let message = format!("sort error: {} is {found}, but {needed} is needed", quoted(text));
        Some(ParseError::new(start..start + text.len(), message))
    }

    fn describe(&self, sort: SortId) -> String {
        let facts = self.notation.forms().sort(sort);
        let name = &self.notation.signature.sort(sort).name;
        match facts.kind {
            SortKind::Data if facts.is_phrase && name.starts_with(['a', 'e', 'i', 'o']) => {
                format!("an {name}")
            }
            SortKind::Data if facts.is_phrase => format!("a {name}"),
            SortKind::Data => format!("a term of sort {name}"),
            SortKind::Names => format!("a name of sort {name}"),
            SortKind::Integers => "an integer".into(),
            SortKind::Strings => "a string".into(),
        }
    }

    fn describe_all(&self, sorts: &[SortId]) -> String {
        one_of(sorts.iter().map(|&sort| self.describe(sort)).collect())
    }

    /// The fewest sorts, and then tokens, that cover what some states could have read.
    fn expectations(&self, request: Request, states: &[StateId]) -> (Vec<SortId>, Vec<String>) {
        let language = self.notation.language(request.options.mode);
        let mut expected = Bits::default();
        for &state in states {
            expected.add(&self.automaton(request.options.mode).expected(language, state));
        }
        let first = |sort: SortId| &language.tables.first[sort.index()];
        let mut sorts: Vec<_> = self.notation.signature.sort_ids().collect();
        sorts.retain(|&sort| expected.contains(atom(sort) as usize));
        sorts.sort_by_key(|&sort| std::cmp::Reverse(first(sort).iter().count()));
        // A list is described by its entries.
        let entries: Vec<_> =
            sorts.iter().filter(|&&sort| language.forms.sort(sort).list.is_none()).collect();
        let has_entries =
            |&sort: &SortId| entries.iter().any(|&&e| e != sort && language.forms.fits(e, sort));
        let lists: Vec<_> = sorts.iter().copied().filter(has_entries).collect();
        sorts.sort_by_key(|sort| lists.contains(sort) && language.forms.sort(*sort).is_silent);
        let mut covered = Bits::default();
        sorts.retain(|&sort| {
            let is_hidden = lists.contains(&sort) && language.forms.sort(sort).is_silent;
            let is_new = !covered.contains(atom(sort) as usize);
            covered.add(first(sort));
            is_new && !is_hidden
        });
        let tokens = expected.iter().filter(|&terminal| !covered.contains(terminal));
        let mut tokens: Vec<_> = tokens.map(|terminal| terminal as Terminal).collect();
        // What would finish a form is more likely missing than an operator is.
        let is_operator = |terminal: &Terminal| {
            language.forms.all.iter().any(|form| {
                form.slot(0) == Some(form.sort)
                    && form.parts.get(1).is_some_and(|p| p.symbol == Symbol::Token(*terminal))
            })
        };
        tokens.sort_by_key(is_operator);
        let shown = tokens.into_iter().filter_map(|terminal| match terminal {
            END if request.is_prefix && language.forms.sort(request.sort).is_phrase => {
                Some("`by`".into())
            }
            END if request.is_prefix => Some("`;`".into()),
            END => Some("the end of the text".into()),
            DIGITS => Some("a number".into()),
            _ => language.forms.text(terminal).filter(|it| !super::SPREAD.contains(it)).map(quoted),
        });
        (sorts, shown.collect())
    }

    fn unexpected(
        &self,
        request: Request,
        found: Token,
        previous: Token,
        states: &[StateId],
    ) -> ParseError {
        let (sorts, tokens) = self.expectations(request, states);
        let word = &request.text[found.span()];
        let described = sorts.iter().map(|&sort| self.describe(sort));
        let expected = one_of(described.chain(tokens.iter().cloned()).collect());
        if word.is_empty() {
            let message = format!("expected {expected}, found the end of the text");
            return ParseError::new(previous.end..previous.end, message);
        }
        let error =
            ParseError::new(found.span(), format!("expected {expected}, found {}", quoted(word)));
        if let Some(message) = self.sort_clash(request, found, &sorts) {
            return ParseError::new(found.span(), message).note(error.message);
        }
        let language = self.notation.language(request.options.mode);
        let is_keyword = found.class == Class::Plain && super::is_identifier(word);
        let wants_name = sorts.iter().any(|&s| language.forms.sort(s).kind == SortKind::Names);
        if self.is_ungrouped(request, found, states) {
            error.help("operators of this level do not group with each other: add parentheses")
        } else if is_keyword && wants_name && request.options.mode != Mode::Rule {
            error.note(format!("{} is a keyword, so it cannot be a name", quoted(word)))
        } else if found.class == Class::Name {
            error.suggest(word, tokens.iter().map(|token| token.trim_matches('`')))
        } else {
            self.misspelt_keyword(request, found, error)
        }
    }

    /// A misspelt keyword is read as a name, and the parse fails some way after it.
    fn misspelt_keyword(&self, request: Request, found: Token, error: ParseError) -> ParseError {
        let language = self.notation.language(request.options.mode);
        let keywords = language.lexicon.entries.iter().filter(|entry| entry.own.is_some());
        let keywords: Vec<_> = keywords.map(|entry| entry.text.as_str()).collect();
        let mut lexer = request.lexer(language);
        let tokens = std::iter::repeat_with(|| lexer.next()).take_while(|t| t.start < found.start);
        let names = tokens.filter(|token| token.class == Class::Name && token.span().len() > 2);
        let names: Vec<_> = names.map(|token| &request.text[token.span()]).collect();
        for &name in names.iter().rev().take(LISTED_EXPECTATIONS) {
            let is_near = |meant: &&str| strsim::osa_distance(name, meant) == 1 && meant.len() > 3;
            if let Some(meant) = closest(name, keywords.iter().copied()).filter(is_near) {
                return error.help(format!("`{name}` was read as a name; did you mean `{meant}`?"));
            }
        }
        error
    }

    /// The terminals that a token may stand for.
    fn symbols(&self, request: Request, token: Token) -> Vec<Symbol> {
        let entry = self.notation.language(request.options.mode).lexicon.entry(token.entry);
        entry.own.iter().chain(&entry.respelt).map(|&terminal| Symbol::Token(terminal)).collect()
    }

    fn is_ungrouped(&self, request: Request, found: Token, states: &[StateId]) -> bool {
        let (forms, automaton) = (self.notation.forms(), self.automaton(request.options.mode));
        let items = states.iter().flat_map(|&state| automaton.kernel(state));
        let finished = items.filter(|item| item.done == forms.all[item.form].parts.len());
        let finished: Vec<_> = finished.map(|item| forms.all[item.form].sort).collect();
        let symbols = self.symbols(request, found);
        forms.all.iter().any(|form| {
            form.parts[0].guard.right != 0
                && form.parts.get(1).is_some_and(|part| symbols.contains(&part.symbol))
                && finished.iter().any(|&sort| forms.fits(sort, form.sort))
        })
    }

    /// The message for a token that is, or can only start, a term of the wrong sort for its place.
    fn sort_clash(&self, request: Request, found: Token, wanted: &[SortId]) -> Option<String> {
        let forms = self.notation.forms();
        let symbols = self.symbols(request, found);
        let in_force =
            forms.all.iter().filter(|f| request.options.mode == Mode::Rule || !f.rules_only);
        // For each use of the token, the sort that it starts, if it starts one.
        let mut uses = Vec::new();
        for form in in_force {
            let places =
                (0..form.parts.len()).filter(|&at| symbols.contains(&form.parts[at].symbol));
            uses.extend(places.map(|at| (at == 0).then_some(form.sort)));
        }
        uses.dedup();
        let (verb, sort) = match (found.class, uses.as_slice()) {
            (Class::Metavariable(sort) | Class::Abbreviation(sort), _) => ("is", sort),
            (_, &[Some(sort)]) if !forms.sort(sort).is_phrase => ("starts", sort),
            _ => return None,
        };
        let (word, own) = (quoted(&request.text[found.span()]), self.describe(sort));
        let needed = self.describe_all(wanted);
        (!wanted.is_empty())
            .then(|| format!("sort error: {word} {verb} {own}, but {needed} is needed"))
    }
}
